"""The command line. Commands gather options, call the library and choose an exit status."""

import io
import os
import sys
from typing import Any

import click

from hardpan.cli.commands import check, field, moisture, new, proctor
from hardpan.cli.oversize import oversize
from hardpan.cli.presenting import tell
from hardpan.core.errors import HardpanError
from hardpan.core.version import VERSION

REFUSED = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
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
            tell(f"Error: {line}")
        raise click.exceptions.Exit(REFUSED)


@click.group(
    cls=_Commands,
    commands=[check, new, moisture, proctor, field, oversize],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="hardpan")
def main() -> None:
    """Water contents, compaction curves and pass or fail verdicts from raw readings.

    \b
    To try it:  hardpan new job --example
                hardpan check job

    Exit status: 0 all is well; 1 a row could not be calculated, or a field test stands failed or
    undetermined; 2 the input or the call was refused.
    """
