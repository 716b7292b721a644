"""The command line. Commands gather options, call the library and choose an exit status."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from typing import Any, cast

import click

from hardpan.core.errors import HardpanError
from hardpan.core.version import VERSION
from hardpan.reports.output import printable

REFUSED = 2
ARGUMENTS = "hardpan.arguments"  # Where the command as it was typed is kept, in click's context.
# Each command, and the module that holds it. Only the one that is called is loaded.
_MODULES = {
    **dict.fromkeys(("check", "new", "moisture", "proctor", "field"), "commands"),
    "oversize": "oversize",
    "forms": "forms",
    **dict.fromkeys(("gauge", "mold", "equipment", "sand", "prepare", "compare"), "checks"),
    **dict.fromkeys(("serve", "backup", "restore", "reset-password", "token"), "lab"),
    "worker": "worker",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = import_module(f"hardpan.cli.{_MODULES[cmd_name]}")
        return cast(click.Command, getattr(module, cmd_name.replace("-", "_")))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[ARGUMENTS] = tuple(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        # Results live to the end of the run, so looking for garbage among them is wasted time.
        gc.set_threshold(100_000, 50, 1000)
        atexit.register(gc.freeze)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="replace", newline="")
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except HardpanError as problem:
            message = str(problem)
        except OSError as problem:
            message = f"{problem.filename or 'output'}: {problem.strerror}."
        except Exception as problem:
            if os.environ.get("HARDPAN_DEBUG"):
                raise
            message = (
                f"Hardpan has a fault ({type(problem).__name__}: {problem}). Please report it, "
                "with the details that HARDPAN_DEBUG=1 shows."
            )
        for line in message.splitlines():
            click.echo(f"Error: {printable(line)}", err=True)
        raise click.exceptions.Exit(REFUSED)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="hardpan")
def main() -> None:
    """Moisture contents, compaction curves and pass or fail results from raw readings.

    \b
    To try it:  hardpan new job --example
                hardpan check job

    Exit status: 0 all is well; 1 a row could not be calculated, or a field test is an outstanding
    failure or on hold; 2 the input or the call was refused.
    """
