"""The commands that run the web app, and look after it."""

import gc
import os
import secrets
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import click

from hardpan.cli.presenting import tell
from hardpan.core.errors import HardpanError
from hardpan.web import environment

data_option = click.option(
    "--data",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="HARDPAN_DATA",
    help="The lab's folder. By default it is in your profile.",
)


def _open(data: Path, *, creates: bool) -> None:
    from hardpan.web.server import startup

    startup.configure(data, creates=creates)
    if saved := startup.open_lab():
        tell(f"The lab was upgraded. As it was before, it is in {saved}.")


@click.command(short_help="Run the web app, for the bench and the site.")
@data_option
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, metavar="N")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--example", is_flag=True, help="Load the example job, whose readings are made up.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def serve(data: Path | None, port: int, host: str, example: bool, no_browser: bool) -> None:
    """Run the web app, for the bench and the site.

    The first time, it makes the data folder and gives a link that creates the administrator.
    """
    gc.set_threshold(10_000, 10, 10)  # A server, unlike a command, must collect its garbage.
    data = data or environment.usual_folder("example" if example else "lab")
    from hardpan.web.server.listening import link_to, plain_host

    host = os.environ["HARDPAN_HOST"] = plain_host(host)
    _open(data, creates=True)
    from hardpan.web.accounts.views import setup_path
    from hardpan.web.background.worker import OwnWorker
    from hardpan.web.projects.example import load_example
    from hardpan.web.server import serving
    from hardpan.web.store import files

    if files.seem_to_be_elsewhere():
        tell(
            "Warning: the lab's photographs and reports are not in its file store. Check "
            "HARDPAN_FILES_URL and --data, or move them there by a backup and a restore."
        )
    if example:
        load_example()
    path, public = setup_path(), environment.public_url()

    def announce(own_port: int) -> None:
        url = (public or link_to(host, own_port)) + (path or "/")
        tell(f"The lab's data is in {data}. Ctrl+C stops the server.")
        if host not in environment.LOOPBACK and not public.startswith("https:"):
            tell("Warning: other machines can reach it without HTTPS. See docs/web/deployment.md.")
        click.echo(f"{'To create the administrator, open' if path else 'Open'} {url}")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()

    @contextmanager
    def with_a_worker(own_port: int) -> Iterator[None]:
        with closing(OwnWorker()):
            announce(own_port)
            yield

    serving.serve(host, port, with_a_worker)


@click.command(short_help="Write all of the web app's records to one file.")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_option
def backup(file: Path, data: Path | None) -> None:
    """Write all of the web app's records to one zip file, with its photographs and reports.

    The server may go on running. The exit status is 1 if a stored file was missing or altered.
    """
    from hardpan.web.server import startup

    startup.configure(data or environment.usual_folder(), creates=False)
    from hardpan.web.server.backups import back_up

    lost = back_up(file)
    tell(f"Wrote {file}.")
    for name in lost:
        tell(f"Error: {name} is missing or has been altered. Keep your older backups.")
    raise click.exceptions.Exit(int(bool(lost)))


@click.command(short_help="Restore a backup into an empty lab.")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_option
def restore(file: Path, data: Path | None) -> None:
    """Check a backup, then restore it into a lab that holds no records."""
    from hardpan.web.server import startup

    data = data or environment.usual_folder()
    startup.configure(data, creates=True)
    from hardpan.web.server import backups

    backups.restore(file)
    tell(f"Restored {file} into {data}.")


def _user(username: str, data: Path | None) -> Any:
    _open(data or environment.usual_folder(), creates=False)
    from hardpan.web.models import User

    if not (user := User.objects.filter(username__iexact=username).first()):
        known = ", ".join(User.objects.values_list("username", flat=True)[:20]) or "none"
        raise HardpanError(f"nobody signs in as '{username}'. Known: {known}.")
    return user


@click.command(short_help="Print a new token for the HTTP API.")
@click.argument("username")
@click.option("--read-only", is_flag=True, help="It may not write.")
@data_option
def token(username: str, read_only: bool, data: Path | None) -> None:
    """Print a new token for the HTTP API. Its user can revoke it on their account page."""
    if not (user := _user(username, data)).is_active:
        raise HardpanError(f"{user.username} may not sign in, so a token would not work.")
    from hardpan.web.store.tokens import new_token

    click.echo(new_token(user, "From the command line", is_read_only=read_only))


@click.command("reset-password", short_help="Give someone a new password.")
@click.argument("username")
@data_option
def reset_password(username: str, data: Path | None) -> None:
    """Give someone a new password, print it, and lift any lock-out."""
    user = _user(username, data)
    from hardpan.web.accounts.views import set_password

    password = secrets.token_urlsafe(12)
    set_password(user, password, None)
    tell(f"The new password of {user.username}, who should now change it:")
    click.echo(password)
