"""The commands that read sheets, and the one that starts a job."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from hardpan.cli.options import (
    Quantity,
    calibration_option,
    choice,
    fit_option,
    job_option,
    list_option,
    period_options,
    report_to_option,
    request_for,
    shared_options,
    sheets_argument,
    units_option,
    within_period,
)
from hardpan.cli.presenting import can_stream, load, present, stream_moisture, tell, watch
from hardpan.core.errors import HardpanError
from hardpan.core.units import DensityUnit
from hardpan.job.check import calculate, with_audit
from hardpan.job.settings.practices import PRACTICES
from hardpan.methods.specification import BASES
from hardpan.reports.new_job import write_new_job
from hardpan.reports.output import format_for


@click.command(short_help="Calculate a whole job, and say what needs attention.")
@click.argument("path", metavar="JOB")
@fit_option
@report_to_option
@period_options
@calibration_option
@click.option("--all", "shows_all", is_flag=True, help="Print the laboratory's results too.")
@list_option(
    "field", "moisture", "samples", "proctors", "points", "standard_counts", "findings", "lots"
)
@shared_options
def check(path: str, **options: Any) -> None:
    """Calculate a whole job, and say what needs attention.

    JOB is a folder of sheets with a job.toml, or one workbook.
    """
    outcome = calculate(load(request_for([path], None, options), options), watch)
    is_csv = format_for(options["output"], options["format"]) == "csv"
    if not is_csv or options["list"] in ("findings", "lots"):  # No other list shows the audit.
        outcome = with_audit(outcome)
    outcome = within_period(outcome, options)
    fullest = next(
        (name for name in ("field", "proctors", "moisture") if getattr(outcome, name)), "field"
    )
    present(outcome, options, fullest, is_whole_job=True)


@click.command(short_help="Write a blank job to fill in.")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--example", is_flag=True, help="Write a worked job, with made-up readings.")
@choice("--practice", PRACTICES, "Sets the methods, units, paper, dates, words and first limits.")
@units_option
def new(folder: Path, example: bool, units: DensityUnit | None, practice: str | None) -> None:
    """Write a blank job to fill in.

    FOLDER may instead be a name that ends in .xlsx, for the job as one workbook.
    """
    if example and units not in (None, "pcf"):
        raise HardpanError("the example is in pcf. Give --units to 'hardpan check'.", "--units")
    if example and practice:
        raise HardpanError(
            "the example has its own methods. Leave out one of the two.", "--practice"
        )
    names = write_new_job(folder, example=example, units=units, practice=practice)
    tell(f"Wrote {', '.join(names)} in {folder}." if names else f"Wrote {folder}.")
    tell(f"{'Next' if example else 'Fill them in, then run'}: hardpan check {folder}")


@click.command(short_help="Moisture contents, by oven or direct heating.")
@sheets_argument
@report_to_option
@list_option("moisture", "samples")
@job_option
@shared_options
def moisture(sheets: tuple[str, ...], **options: Any) -> None:
    """Moisture contents, by oven (D2216) or direct heating (D4959).

    SHEET is a CSV, workbook or AGS file, or - for standard input.
    """
    job = load(request_for(sheets, "moisture", options), options)
    if can_stream(job, options):
        stream_moisture(job, options)
    present(calculate(job, watch), options, "moisture")


@click.command(short_help="Proctor curves, with their maximum dry density and optimum.")
@sheets_argument
@fit_option
@list_option("proctors", "points")
@job_option
@shared_options
def proctor(sheets: tuple[str, ...], **options: Any) -> None:
    """Maximum dry density (MDD) and optimum moisture content (OMC), from a Proctor's points.

    SHEET is a CSV, workbook or AGS file, or - for standard input.
    """
    job = load(request_for(sheets, "proctor", options), options)
    present(calculate(job, watch), options, "proctors")


@click.command(short_help="Pass or fail results of field density tests.")
@sheets_argument
@click.option("--max-density", type=Quantity("density"), help="For rows with no Proctor: 125pcf.")
@click.option("--optimum", type=Quantity("percent"), help="Its optimum moisture content.")
@click.option(
    "--min-compaction",
    type=Quantity("percent"),
    help="The requirement: 95. A stricter zone outranks it.",
)
@click.option(
    "--water-range",
    type=Quantity("percent"),
    nargs=2,
    metavar="DRY WET",
    help="In points from optimum: -2 2.",
)
@choice("--basis", BASES, "Which material is compared when there is oversize.")
@click.option(
    "--round-to",
    type=Quantity("percent"),
    help="Percent compaction is rounded to the nearest such amount.",
)
@fit_option
@period_options
@calibration_option
@job_option
@shared_options
def field(sheets: tuple[str, ...], **options: Any) -> None:
    """Pass or fail results of field density tests.

    SHEET is a CSV, workbook or AGS file, or - for standard input. Proctor and moisture sheets may
    be given beside it.
    """
    from hardpan.job.results.field.judging import FieldDefaults

    defaults = FieldDefaults(
        max_dry_density=options["max_density"],
        optimum_water_pct=options["optimum"],
        min_compaction_pct=options["min_compaction"],
        water_range_pct=options["water_range"],
    )
    outcome = calculate(load(request_for(sheets, "field", options), options), watch, defaults)
    outcome = within_period(outcome, options)
    present(
        replace(outcome, moisture=(), samples=(), proctors=(), standard_counts=()), options, "field"
    )
