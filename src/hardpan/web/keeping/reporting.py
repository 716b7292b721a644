"""Reports to download, and reports that are issued: numbered, and stored for good."""

import io
from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction
from django.db.models import Max

from hardpan.core.errors import HardpanError
from hardpan.core.numbers import exact
from hardpan.job.check import JobResult
from hardpan.reports.csv_report import write_csv
from hardpan.reports.documents import document
from hardpan.reports.json_report import write_json
from hardpan.reports.pdf import pdf_report
from hardpan.reports.pdf.document import Standing
from hardpan.web.keeping import auditing, files
from hardpan.web.keeping.outcomes import Scope, outcome_of, records_in
from hardpan.web.keeping.writing import RefusedError
from hardpan.web.models import Project, Record, Report, User

_MOST_NAMED = 8


def _named(records: Sequence[Record]) -> str:
    more = f" and {len(records) - _MOST_NAMED:,} more" if len(records) > _MOST_NAMED else ""
    return ", ".join(record.name for record in records[:_MOST_NAMED]) + more


def _signed(outcome: JobResult, records: Sequence[Record], number: str) -> JobResult:
    settings = outcome.job.settings
    reviewers = dict.fromkeys(str(r.approved_by) for r in records if r.approved_by)
    report = replace(settings.report, number=number, reviewed_by="; ".join(reviewers))
    return replace(outcome, job=replace(outcome.job, settings=replace(settings, report=report)))


def _own_approvals(records: Sequence[Record]) -> list[str]:
    own = [record for record in records if record.approval and record.approval["is_own"]]
    said = f"Approved by the person who entered them, as this laboratory allows: {_named(own)}."
    return [said] if own else []


def pdf_of(
    outcome: JobResult, *, is_whole_job: bool = False, standing: Standing | None = None
) -> bytes:
    try:
        return pdf_report(outcome, is_whole_job=is_whole_job, standing=standing)
    except HardpanError as problem:
        hint = " Here, put the font in the data folder's 'fonts'." * (
            problem.code == "missing-glyph"
        )
        raise RefusedError(f"{problem}{hint}") from None


@exact
def download(project: Project, scope: Scope, form: str) -> tuple[bytes, bool]:
    """The file, and whether it is a draft."""
    records = records_in(project, scope)
    drafts = [record for record in records if not record.is_approved]
    outcome = outcome_of(project, records, scope, only_approved_clear=not drafts)
    outcome = auditing.audited(project, outcome) if scope.is_whole else outcome
    outcome = _signed(outcome, () if drafts else records, "not issued")
    if form == "pdf":
        said = [f"Draft. Not yet approved: {_named(drafts)}."] if drafts else []
        standing = Standing("DRAFT" * bool(drafts), [*said, *_own_approvals(records)])
        return pdf_of(outcome, is_whole_job=not scope.record, standing=standing), bool(drafts)
    if form in ("xlsx", "ags"):
        return document(outcome, form, is_whole_job=True)[0], bool(drafts)
    text = io.StringIO()
    if form == "json":
        write_json(outcome, text, is_whole_job=True)
    else:
        write_csv(outcome, text, form.removeprefix("csv-"))
    return text.getvalue().encode(), bool(drafts)


def _title(scope: Scope, records: Sequence[Record]) -> str:
    if scope.record:
        nouns = {"field": "Field test", "proctor": "Proctor", "moisture": "Water content"}
        return f"{nouns[records[0].kind]} {records[0].name}"
    if scope.is_whole:
        return "The whole project"
    if scope.first == scope.last:
        return f"Field tests of {scope.first}"
    return f"Field tests from {scope.first or 'the start'} to {scope.last or 'date'}"


@exact
@transaction.atomic
def issue(
    project: Project, scope: Scope, user: User, replaces: Report | None = None, reason: str = ""
) -> Report:
    if replaces and Report.objects.filter(replaces=replaces).exists():
        raise RefusedError(f"{replaces.number} has been replaced already.")
    if replaces and not reason.strip():
        raise RefusedError(places={(0, "reason"): "Say why it is amended. The report prints this."})
    every = records_in(project, scope)
    # To leave out a field test could hide a failure.
    if waiting := [r for r in every if not r.is_approved and (r.kind == "field" or scope.record)]:
        raise RefusedError(f"Only approved work is issued. Not yet approved: {_named(waiting)}.")
    if undecided := [record for record in every if record.would_be]:
        raise RefusedError(
            f"A revision would change {_named(undecided)}. Decide that first, under Review."
        )
    records = [record for record in every if record.is_approved]
    if not records and not replaces:
        raise RefusedError("There is no approved work to report.")
    report = Report(
        project=project,
        serial=(Report.objects.aggregate(last=Max("serial"))["last"] or 0) + 1,
        title=_title(scope, records) if records or not replaces else replaces.title,
        first=scope.first,
        last=scope.last,
        record_id=scope.record,
        issued_by=user,
        replaces=replaces,
        reason=reason,
    )
    said = [f"Amended report. It replaces {replaces.number}. Reason: {reason}"] if replaces else []
    if left_out := [record for record in every if not record.is_approved]:
        said.append(f"Laboratory tests that are not yet approved are left out: {_named(left_out)}.")
    outcome = outcome_of(project, records, scope, only_approved_clear=True)
    outcome = auditing.audited(project, outcome) if scope.is_whole else outcome
    content = pdf_of(
        _signed(outcome, records, report.number),
        is_whole_job=not scope.record,
        standing=Standing(statements=[*said, *_own_approvals(records)]),
    )
    report.file = files.store(content, ".pdf")
    report.save()
    report.records.add(*records)
    return report
