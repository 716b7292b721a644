"""A project's audit, and the notes with which reviewers close its findings."""

from collections.abc import Iterator
from dataclasses import replace

from hardpan.core.flags import Acceptance
from hardpan.job.check import with_audit
from hardpan.job.results.accounting import unused_acceptances, unused_settings
from hardpan.job.results.field.other_tests import NamesUsed
from hardpan.job.results.job_result import UNUSED, Finding, JobResult
from hardpan.web.models import Closing, Project, Record, User, live_records
from hardpan.web.store import progress
from hardpan.web.store.amendments import voidings_of
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.figures import digest_of
from hardpan.web.store.calculation.protection import named
from hardpan.web.store.outcomes import Scope, check_recalculated, outcome_of, voided_in
from hardpan.web.store.writing import RefusedError

_BY_COUNT = "too-few-tests"
VOIDED, VOIDED_FAILURE = "voided-tests", "voided-failure"


def mark_of(found: Finding) -> str:
    return digest_of([found.code, found.subject, found.tests, found.message])[:16]


def _covers(closing: Closing, found: Finding) -> bool:
    """A note is on what its reviewer saw. A lift with no test shows only in the message."""
    if found.code == _BY_COUNT:
        return closing.message == found.message
    return set(found.tests) <= set(closing.tests)


def latest_closings(project: Project) -> dict[tuple[str, str], Closing]:
    every = project.closings.select_related("entered_by").order_by("pk")
    return {(closing.code, closing.subject): closing for closing in every}


def _voided_tests(project: Project, others: int) -> Iterator[Finding]:
    """A job folder has no voided tests, so only the web app can find these."""
    tests = voided_in(project, Scope())
    failures = [test for test in tests if test.has_failed or test.result == "fail"]
    voidings = voidings_of(failures)
    for test in failures:
        voiding, place = voidings[test.pk], test.head.get("location")
        message = (
            f"{test.name}, of {test.day}{f' at {place}' if place else ''}, had failed, and "
            f"{voiding.who} voided it: '{voiding.reason}'. Check that the place was tested again."
        )
        yield Finding(
            code=VOIDED_FAILURE, subject=str(test.pk), message=message, tests=(test.name,)
        )
    if rest := [test for test in tests if test.pk not in voidings]:
        message = (
            f"The project has voided {len(tests):,} of its {len(tests) + others:,} field tests. Of "
            f"those, {named(rest)} had not failed. Check the reason for each."
        )
        yield Finding(code=VOIDED, message=message, tests=tuple(test.name for test in rest))


def audited(project: Project, outcome: JobResult) -> JobResult:
    progress.tell("Auditing")
    outcome, closings = with_audit(outcome), latest_closings(project)
    voided = enumerate(_voided_tests(project, len(outcome.field)), len(outcome.findings) + 1)
    findings = (*outcome.findings, *(replace(own, id=f"finding {n}") for n, own in voided))

    def with_closing(found: Finding) -> Finding:
        own = closings.get((found.code, found.subject))
        if not own or own.reopens or not _covers(own, found):
            return found
        day = own.entered_at.astimezone(project.zone).date()
        return replace(found, closing=f"Closed by {own.entered_by} on {day}: {own.note}")

    return replace(outcome, findings=tuple(map(with_closing, findings)))


def _given_in_vain(project: Project, outcome: JobResult, tests: list[Record]) -> Iterator[Finding]:
    """Materials that no test names, and acceptances that lift nothing."""
    dependencies, names = Dependencies(project), project.names_used
    used = NamesUsed(names.get("gauges", ()), names.get("materials", ()), ())
    # An approved test's stored flags do not show what has been accepted since.
    accepted = [Acceptance(**own.table) for own in dependencies.acceptances]
    since = [
        dependencies.result_by(t, dependencies.now(t))
        for t in tests
        if dependencies.acceptances_for(t)
    ]
    unused = (
        unused_settings(outcome.job, used) if tests else (),
        unused_acceptances(accepted, [*outcome.results(), *since]),
    )
    for code, found in zip(UNUSED, unused, strict=True):
        yield from (Finding(code=code, subject=subject, message=said) for subject, said in found)


def audit_of(project: Project) -> tuple[JobResult, list[Record]]:
    """The audit of its field tests, and those tests."""
    check_recalculated(project)
    every = live_records().filter(project=project).order_by("day", "id")
    tests = list(every.filter(kind="field"))
    outcome = outcome_of(project, [*every.filter(kind="proctor"), *tests], Scope())
    outcome = replace(outcome, findings=tuple(_given_in_vain(project, outcome, tests)))
    return audited(project, outcome), tests


def closing_for(project: Project, mark: str, user: User, note: str, *, reopens: bool) -> Closing:
    """It is not yet saved."""
    found = next((own for own in audit_of(project)[0].findings if mark_of(own) == mark), None)
    if found is None:
        raise RefusedError("That finding has changed since you opened this page. Read it again.")
    if bool(found.closing) != reopens:
        raise RefusedError(found.closing or "That finding is open already.")
    if not note.strip():
        raise RefusedError("Say what was checked, and what was found.")
    return Closing(
        project=project,
        code=found.code,
        subject=found.subject,
        message=found.message,
        tests=found.tests,
        note=note.strip(),
        reopens=reopens,
        entered_by=user,
    )
