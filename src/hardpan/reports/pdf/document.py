"""A report as a list of sheets, each of which says whose job it is and who signs it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from hardpan.core.errors import squashed
from hardpan.job.results.job_result import JobResult
from hardpan.job.settings.job_settings import Settings
from hardpan.methods import standards
from hardpan.reports.charts.site_plan import SitePlan
from hardpan.reports.pdf.cells import required, text
from hardpan.reports.pdf.sheet import Sheet
from hardpan.reports.wording import decision_rule, units_used

_ONLY_THESE = (
    "The results relate only to the places and samples tested. This report may be copied only in "
    "full."
)
_UNREAD = "Some of the records supplied could not be read, and are not in this report."


@dataclass(frozen=True)
class ReportStatus:
    """What a record-keeper says of a report: a word across each page, and lines atop each sheet.

    `changes` and `voided` are the rows of the tables in `changes_sheet`. Only an amended report has
    `changes`, though they may be none.
    """

    watermark: str = ""
    statements: Sequence[str] = ()
    changes: Sequence[Sequence[str]] | None = None
    voided: Sequence[Sequence[str]] = ()
    is_signed: bool = False  # The owner of the signature's image issued it.
    plans: Sequence[SitePlan] = ()


def _typed_methods(settings: Settings, outcome: JobResult | None) -> Iterator[str | None]:
    yield from vars(settings.methods).values()
    if outcome:
        curves = (*outcome.proctors, *(test.reference for test in outcome.field if test.reference))
        yield from (curve.procedure.standard_as_typed for curve in curves)
        yield from (test.standard_as_typed for test in outcome.field)
        yield from (tin.specimen.standard for tin in outcome.moisture if tin.specimen)


def _editions_among(typed: Iterable[str | None]) -> list[str]:
    said = [squashed(name) for name in set(typed) if name]
    every = standards.editions_of(standards.Edition)
    return [own.name for own in every if any(squashed(own.name) in name for name in said)]


class Document:
    def __init__(
        self,
        settings: Settings,
        outcome: JobResult | None = None,
        status: ReportStatus | None = None,
    ) -> None:
        self.status = status or ReportStatus()
        self.settings, self.sheets = settings, list[Sheet]()
        self.is_internal = settings.report.copy == "internal"
        self.units = units_used(outcome) if outcome else ""
        self.statements = list(self.status.statements)
        if replaced := settings.report.replaces:
            self.statements.append(f"Amended report. It replaces {replaced}.")
        if outcome and outcome.job.has_unread_readings:
            self.statements.append(_UNREAD)
        self._files = outcome.job.files if outcome else ()
        self._editions = _editions_among(_typed_methods(settings, outcome))

    def sheet(
        self,
        title: str,
        standard: str,
        tested_by: str = "",
        *,
        landscape: bool = False,
        units: str = "",
        how_judged: str = "",
    ) -> Sheet:
        """A new page, which opens on whose job it is. `how_judged` replaces the decision rule."""
        settings = self.settings
        project, report, specification = settings.project, settings.report, settings.specification
        named = specification.name and f"Specification: {specification.name}."
        rule = (how_judged or f"{named} {decision_rule(specification)}", _ONLY_THESE, project.note)
        sheet = Sheet(settings, title, text(standard), text(" ".join(rule).strip()))
        sheet.landscape, sheet.files, sheet.editions = landscape, self._files, self._editions
        licence = report.licence and f"{sheet.label('License')} {report.licence}"
        reviewer = ", ".join(filter(None, (report.reviewed_by, report.title, licence)))
        is_signed = self.status.is_signed and bool(report.signature) and not self.is_internal
        sheet.signatures = [
            {"role": "Tested by", "name": text(tested_by or report.tested_by), "signed": False},
            {"role": sheet.label("Authorized by"), "name": text(reviewer), "signed": is_signed},
        ]
        client = ", ".join(filter(None, (project.client, *project.client_address.splitlines())))
        sheet.facts(
            [
                ("Project", required(", ".join(filter(None, (project.name, project.location)))), 2),
                ("Client", required(client), 2),
                *([("Project number", project.number)] if project.number else []),
                ("Report number", report.number),
                ("Date of issue", report.date),
                ("Units", units or ", ".join(filter(None, (self.units, "%")))),
            ],
            8 if landscape else 4,
            keeps=True,
        )
        for statement in self.statements:
            sheet.paragraph(statement, "strong")
        self.sheets.append(sheet)
        return sheet
