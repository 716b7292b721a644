"""Results to their destination; notices, errors and progress to standard error."""

import sys
from collections.abc import Iterable, Iterator, Sequence, Sized
from itertools import islice
from typing import Any, NoReturn

import click

from hardpan.cli.asking import read_asking
from hardpan.cli.options import Options
from hardpan.core.errors import HardpanError
from hardpan.core.numbers import exact
from hardpan.core.results import error_messages
from hardpan.job.inputs import Job
from hardpan.job.results.job_result import JobResult
from hardpan.job.results.moisture_stream import Batch, stream_specimens
from hardpan.readers.job_folders import refuse_if_sheet
from hardpan.readers.jobs import Request, check_rows
from hardpan.reports import output
from hardpan.reports.exchange.csv_report import CsvReport, write_csv
from hardpan.reports.exchange.flat_lists import FlatList
from hardpan.reports.exchange.records import FIELDS
from hardpan.reports.ledger import ledger_lines, notice_lines

_MOST_ERRORS_TOLD = 20
_QUICK_ROWS = 3_000  # Fewer than this are done before a progress bar could be read.


def tell(text: str) -> None:
    click.echo(output.printable(text), err=True)


def watch(items: Iterable[Any], name: str) -> Iterable[Any]:
    return _with_progress(items, name) if sys.stderr.isatty() else items


def _with_progress(items: Iterable[Any], name: str) -> Iterator[Any]:
    total, rest = len(items) if isinstance(items, Sized) else None, iter(items)
    yield from islice(rest, _QUICK_ROWS)
    if not (batch := list(islice(rest, 1))):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    columns = (name, BarColumn(), "{task.completed:,.0f} rows", TimeElapsedColumn())
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(name, total=total, completed=_QUICK_ROWS)
        while batch:
            yield from batch
            bar.advance(task, len(batch))
            batch = list(islice(rest, 500))


def tell_how_read(job: Job, options: Options) -> None:
    for line in (ledger_lines if options.get("ledger") else notice_lines)(job):
        tell(line)


def load(request: Request, options: Options) -> Job:
    """Everything that can be refused is refused here, before any output."""
    chosen = output.format_for(options["output"], options["format"])
    if options["explain"] and chosen != "table":
        raise HardpanError(f"calculations are text, so they cannot be {chosen}.", "--explain")
    if options.get("list") and chosen != "csv":
        raise HardpanError("it chooses what a CSV holds. Add --format csv.", "--list")
    if options["chart"] and chosen not in ("svg", "png"):
        raise HardpanError("a chart needs -o FILE.svg or -o FILE.png.", "--chart")
    job = read_asking(request)
    output.refuse_if_input(options["output"], job.files)
    refuse_if_sheet(options["output"], job.settings)
    is_streamed = request.wanted == "moisture" and can_stream(job, options)
    if not is_streamed:
        check_rows(job)
    if not (is_streamed and options.get("ledger")):  # A stream's ledger is whole only at its end.
        tell_how_read(job, options)
    return job


def _tell_errors(messages: Sequence[str], count: int) -> None:
    for message in messages[:_MOST_ERRORS_TOLD]:
        tell(f"Error: {message}")
    if count > _MOST_ERRORS_TOLD:
        tell(f"And {count - _MOST_ERRORS_TOLD:,} more errors, which are in the results.")


def present(
    outcome: JobResult,
    options: Options,
    csv_list: str,
    *,
    is_whole_job: bool = False,
    is_amiss: bool = False,
) -> NoReturn:
    """Each format's writer is imported only if it is used, to keep short runs short."""
    if options["explain"]:
        _explain(outcome, options)
    chosen = output.format_for(options["output"], options["format"])
    for notice in outcome.notices:
        tell(notice)
    is_on_screen = False
    if chosen in output.DOCUMENTS:
        from hardpan.reports.documents import document

        content, notices = document(
            outcome,
            chosen,
            is_whole_job=is_whole_job,
            chart=options["chart"],
            signs=options["sign"],
        )
        output.write_bytes(options["output"], content)
        for notice in notices:
            tell(notice)
        if options["output"] not in (None, "-"):
            tell(f"Wrote {options['output']}.")
    else:
        is_on_screen = _write_text(outcome, options, chosen, csv_list, is_whole_job)
    if not is_on_screen:
        errors = error_messages(outcome.results())
        _tell_errors(errors, len(errors))
    raise click.exceptions.Exit(int(is_amiss or not outcome.ok))


def _write_text(
    outcome: JobResult, options: Options, chosen: str, csv_list: str, is_whole_job: bool
) -> bool:
    """Gives whether the user is looking at a table of the results."""
    with output.opened(options["output"]) as out:
        is_on_screen = chosen == "table" and out.isatty()
        if chosen == "csv":
            write_csv(outcome, out, options.get("list") or csv_list)
        elif chosen == "json":
            from hardpan.reports.exchange.json_report import write_json

            write_json(outcome, out, is_whole_job=is_whole_job)
        else:
            from hardpan.reports.terminal.attention import write_report

            write_report(
                outcome, out, is_whole_job=is_whole_job, shows_all=options.get("shows_all", True)
            )
    return is_on_screen


def _explain(outcome: JobResult, options: Options) -> NoReturn:
    from hardpan.reports.terminal.explain import results_named, write_calculations

    results = results_named(outcome, options["explain"])
    with output.opened(options["output"]) as out:
        write_calculations(results, out)
    raise click.exceptions.Exit(int(any(result.stands_open for result in results)))


def can_stream(job: Job, options: Options) -> bool:
    is_csv = output.format_for(options["output"], options["format"]) == "csv"
    return is_csv and options["list"] != "samples" and any(sheet.is_long for sheet in job.sheets)


@exact
def stream_moisture(job: Job, options: Options) -> NoReturn:
    sheets = job.of_kind("moisture")
    notices = {
        "So long a sheet is streamed, and replicates are not compared: --list samples does.": None
    }
    errors: list[str] = []
    count = 0

    def noting_errors(items: Iterable[Any]) -> Iterator[Any]:
        nonlocal count
        for item in items:
            for result in item.in_full.values() if isinstance(item, Batch) else [item]:
                if result.has_error:
                    count += 1
                    errors.extend(error_messages([result]) if count <= _MOST_ERRORS_TOLD else ())
            yield item

    with output.opened(options["output"]) as out:
        report = CsvReport(out, FlatList(FIELDS["moisture"], (sheet.origin for sheet in sheets)))
        for sheet in sheets:
            told = len(sheet.assumed)
            items = noting_errors(stream_specimens(sheet, job.settings, notices, watch))
            report.write_stream(sheet, items)
            notices |= dict.fromkeys(sheet.assumed[told:])
    if options.get("ledger"):
        tell_how_read(job, options)
    for notice in notices:
        tell(notice)
    _tell_errors(errors, count)
    raise click.exceptions.Exit(int(count > 0 or job.has_unread_readings))
