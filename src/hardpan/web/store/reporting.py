"""Reports to download, and reports that are issued: numbered, and stored for good."""

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hardpan.core.errors import HardpanError
from hardpan.core.flags import flag
from hardpan.core.numbers import exact
from hardpan.job.results.job_result import JobResult
from hardpan.reports.documents import document
from hardpan.reports.exchange.csv_report import write_csv
from hardpan.reports.exchange.json_report import write_json
from hardpan.reports.pdf import pdf_report
from hardpan.reports.pdf.document import ReportStatus
from hardpan.reports.wording import result_word
from hardpan.web.models import Project, Record, Report
from hardpan.web.store import amendments, auditing, plans, progress
from hardpan.web.store.calculation.protection import named
from hardpan.web.store.calculation.recalculation import VERDICTS
from hardpan.web.store.outcomes import (
    Scope,
    check_recalculated,
    chosen_by,
    outcome_of,
    path_of,
    records_in,
    voided_in,
)
from hardpan.web.store.voiding import why_a_reviewer
from hardpan.web.store.writing import RefusedError


def _as_reported(outcome: JobResult, **values: Any) -> JobResult:
    settings = outcome.job.settings
    report = replace(settings.report, **values)
    return replace(outcome, job=replace(outcome.job, settings=replace(settings, report=report)))


def _reviewers(records: Sequence[Record]) -> str:
    return "; ".join(dict.fromkeys(str(own.approved_by) for own in records if own.approved_by))


def _own_approvals(records: Sequence[Record]) -> list[str]:
    own = [record for record in records if record.approval and record.approval["is_own"]]
    said = (
        "Approved by the person who entered them or changed what they rest on, as this laboratory "
        f"allows: {named(own)}."
    )
    return [said] if own else []


def _voided(project: Project, scope: Scope) -> list[Sequence[str]]:
    """Those that had failed or had been submitted. A slip that nobody relied on is no result."""
    tests = [test for test in voided_in(project, scope) if why_a_reviewer(test)]
    voidings = amendments.voidings_of(tests)
    return [
        (
            *(test.name, str(test.day), test.head.get("location", ""), result_word(test.result)),
            *_signature(project, voidings[test.pk]),
        )
        for test in tests
    ]


def _signature(project: Project, edit: amendments.Edit) -> tuple[str, ...]:
    return edit.who, str(edit.at.astimezone(project.zone).date()), edit.reason


def _amended(
    outcome: JobResult, records: Sequence[Record], replaces: Report
) -> tuple[JobResult, list[Sequence[str]]]:
    """The results with a mark on each that changed, and the table of the changes."""
    changes = amendments.changes_since(replaces, records)
    changed = {(record.kind, record.name) for record, _, _ in changes if record}
    mark = flag("amended", f"Changed or added since {replaces.number}: see the changes.")

    def marked(kind: str, results: Sequence[Any]) -> Any:
        def name(own: Any) -> str:
            return str(own.source.text("sample_id") if kind == "moisture" else own.id)

        return tuple(r.flagged([mark]) if (kind, name(r)) in changed else r for r in results)

    outcome = replace(
        outcome,
        field=marked("field", outcome.field),
        proctors=marked("proctor", outcome.proctors),
        moisture=marked("moisture", outcome.moisture),
    )
    return outcome, [
        (subject, what, was or "(blank)", now or "(blank)", *_signature(replaces.project, edit))
        for _, subject, edit in changes
        for what, was, now in edit.values
    ]


def pdf_of(
    outcome: JobResult, *, is_whole_job: bool = False, status: ReportStatus | None = None
) -> bytes:
    progress.tell("Setting the pages")
    try:
        return pdf_report(outcome, is_whole_job=is_whole_job, status=status)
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
    reviewers, copy = "" if drafts else _reviewers(records), form.partition("pdf-")[2] or "client"
    outcome = _as_reported(outcome, number="not issued", reviewed_by=reviewers, copy=copy)
    if form.startswith("pdf"):
        said = [f"Draft. Not yet approved: {named(drafts)}."] if drafts else []
        said += _own_approvals(records)
        status = ReportStatus(
            "DRAFT" * bool(drafts),
            said,
            voided=_voided(project, scope),
            plans=plans.for_a_report(project, records),
        )
        return pdf_of(outcome, is_whole_job=not scope.record, status=status), bool(drafts)
    if form in ("xlsx", "ags", "xml"):
        return document(outcome, form, is_whole_job=True)[0], bool(drafts)
    text = io.StringIO()
    if form == "json":
        write_json(outcome, text, is_whole_job=True)
    else:
        write_csv(outcome, text, form.removeprefix("csv-"))
    return text.getvalue().encode(), bool(drafts)


def _title(scope: Scope, records: Sequence[Record]) -> str:
    if scope.record:
        nouns = {"field": "Field test", "proctor": "Proctor", "moisture": "Moisture content"}
        return f"{nouns[records[0].kind]} {records[0].name}"
    if scope.is_whole:
        return "The whole project"
    if scope.first == scope.last:
        return f"Field tests of {scope.first}"
    return f"Field tests from {scope.first or 'the start'} to {scope.last or 'date'}"


def check_not_replaced(report: Report | None) -> None:
    if report and Report.objects.filter(replaces=report).exists():
        raise RefusedError(f"{report.number} has been replaced already.")


def check_issuable(project: Project, scope: Scope, replaces: Report | None, reason: str) -> None:
    check_recalculated(project)
    check_not_replaced(replaces)
    if replaces and not reason.strip():
        raise RefusedError(places={(0, "reason"): "Say why it is amended. The report prints this."})
    every = chosen_by(project, scope).order_by("day", "id").only("name")
    # To leave out a field test could hide a failure.
    wanted = every if scope.record else every.filter(kind="field")
    if waiting := list(wanted.exclude(status=Record.Status.APPROVED)):
        raise RefusedError(f"Only approved work is issued. Not yet approved: {named(waiting)}.")
    if undecided := list(every.filter(revised_result__in=VERDICTS)):
        raise RefusedError(
            f"A revision would change {named(undecided)}. Decide that first, under Review."
        )
    if not (replaces or every.filter(status=Record.Status.APPROVED).exists()):
        raise RefusedError("There is no approved work to report.")


@exact
def as_issued(report: Report, scope: Scope) -> tuple[bytes, list[Record]]:
    """The PDF of a report that is not yet stored, and its records. It gives it its title."""
    project, user, replaces, reason = (
        report.project,
        report.issued_by,
        report.replaces,
        report.reason,
    )
    check_issuable(project, scope, replaces, reason)
    every = records_in(project, scope)
    records = [record for record in every if record.is_approved]
    report.title = _title(scope, records) if records or not replaces else replaces.title
    report.first, report.last, report.record_id = scope.first, scope.last, scope.record
    said = [f"Amended report. It replaces {replaces.number}. Reason: {reason}"] if replaces else []
    if left_out := [record for record in every if not record.is_approved]:
        said.append(f"Laboratory tests that are not yet approved are left out: {named(left_out)}.")
    outcome = outcome_of(project, records, scope, only_approved_clear=True)
    outcome = auditing.audited(project, outcome) if scope.is_whole else outcome
    outcome, changes = _amended(outcome, records, replaces) if replaces else (outcome, None)
    said += _own_approvals(records)
    if (reviewers := _reviewers(records)) not in ("", str(user)):
        said.append(f"The tests were reviewed by {reviewers}.")
    signer = {"reviewed_by": str(user), "title": user.title, "licence": user.licence}
    content = pdf_of(
        _as_reported(outcome, number=report.number, signature=path_of(user.signature), **signer),
        is_whole_job=not scope.record,
        status=ReportStatus(
            "",
            said,
            changes,
            _voided(project, scope),
            is_signed=True,
            plans=plans.for_a_report(project, records),
        ),
    )
    return content, records
