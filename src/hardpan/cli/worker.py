"""The command that runs background jobs."""

import gc
import os
from pathlib import Path

import click

from hardpan.cli.lab import data_option
from hardpan.cli.presenting import tell
from hardpan.web import environment


@click.command(short_help="Run the web app's background jobs on one more machine.")
@data_option
@click.option("--of-a-server", is_flag=True, hidden=True)
def worker(data: Path | None, of_a_server: bool) -> None:
    """Run the web app's imports, recalculations, long reports and mail.

    A server starts a worker itself. Use this to add one, with the same settings as the server's.
    """
    from hardpan.web.server import startup

    gc.set_threshold(50_000, 10, 10)
    startup.configure(
        data or environment.usual_folder(), creates=bool(os.environ.get("HARDPAN_DATABASE_URL"))
    )
    from hardpan.web.background.worker import work

    if not of_a_server:
        tell("Waiting for background jobs. Ctrl+C stops the worker, and another takes up its jobs.")
    work(until_input_ends=of_a_server)
