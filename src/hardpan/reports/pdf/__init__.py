"""Results as a PDF report."""

import zlib
from dataclasses import replace

from hardpan.core.numbers import exact
from hardpan.job.results.job_result import JobResult
from hardpan.reports.charts.site_plan import plan_chart
from hardpan.reports.pdf import final_report, gauge_sheets, laboratory_sheets
from hardpan.reports.pdf.audit_sheet import audit_sheet
from hardpan.reports.pdf.cells import recorded
from hardpan.reports.pdf.changes_sheet import changes_sheet
from hardpan.reports.pdf.daily_report import as_known_that_day, daily_report, day_of
from hardpan.reports.pdf.document import Document, ReportStatus
from hardpan.reports.pdf.typesetting import typeset

__all__ = ["ReportStatus", "pdf_report"]
_PLAN_HEIGHT_IN = 5.0


def _number_for(outcome: JobResult) -> str:
    """Where none is given: one that no other report has, and that this one has each time."""
    settings = outcome.job.settings
    rows = [(own.id, own.source and own.source.values) for own in outcome.results()]
    check = zlib.crc32(repr((settings.project, outcome.period, rows)).encode(errors="replace"))
    return f"{settings.report.date:%Y%m%d}-{check % 16**5:05X}"


@exact
def pdf_report(
    outcome: JobResult, *, is_whole_job: bool, status: ReportStatus | None = None
) -> bytes:
    if day := day_of(outcome, is_whole_job=is_whole_job):
        outcome = as_known_that_day(outcome)
        outcome = replace(outcome, moisture=(), samples=(), proctors=())
    settings = outcome.job.settings
    report = replace(settings.report, number=settings.report.number or _number_for(outcome))
    document = Document(replace(settings, report=report), outcome, status)
    if day:
        daily_report(document, outcome, day)
    elif is_whole_job or not any(outcome.results()):
        final_report.cover_letter(document, outcome)
    changes_sheet(document)
    if outcome.field and not day:
        final_report.field_report(document, outcome)
    _plan_sheets(document, outcome)
    if document.is_internal:
        audit_sheet(document, outcome)
    if not day:
        _laboratory_sheets(document, outcome, is_whole_job)
    return typeset(document)


def _plan_sheets(document: Document, outcome: JobResult) -> None:
    for chart in filter(None, (plan_chart(own, outcome.field) for own in document.status.plans)):
        tested_by = recorded(outcome.field, "technician")
        sheet = document.sheet("Test locations", "", tested_by, landscape=True)
        sheet.charts([chart], _PLAN_HEIGHT_IN)


def _laboratory_sheets(document: Document, outcome: JobResult, is_whole_job: bool) -> None:
    for curve in outcome.proctors:
        # Beside field tests, one that has no points is whole in their table of Proctors.
        if curve.points or curve.has_error or not outcome.field:
            laboratory_sheets.proctor_sheet(document, curve)
    if outcome.moisture:
        laboratory_sheets.moisture_sheet(document, outcome)
    if outcome.corrections:
        laboratory_sheets.oversize_sheet(document, outcome.corrections)
    if document.is_internal or not outcome.field:
        gauge_sheets.standardization_records(document, outcome.standard_counts)
    for calibration in outcome.job.calibrations if is_whole_job and document.is_internal else ():
        gauge_sheets.saved_calibration(document, calibration)
    gauge_sheets.certificates(document, outcome.checks)
