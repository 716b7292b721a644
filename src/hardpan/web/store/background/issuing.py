"""Issuing a report. It is set with no lock held, and stored only if nothing in it has changed."""

import datetime
from collections.abc import Sequence

from django.db.models import Count, Max, Q, QuerySet, Sum
from django.urls import reverse

from hardpan.web.models import (
    DAY_NOTES,
    PHOTO,
    PIN,
    PLAN,
    Acceptance,
    BackgroundJob,
    Lab,
    Project,
    Record,
    Report,
    User,
    unfinished_jobs,
)
from hardpan.web.store import files, outbox, progress, reporting
from hardpan.web.store.background import jobs
from hardpan.web.store.locks import Needs, take_report_numbers, writes_in
from hardpan.web.store.outcomes import Scope, is_long
from hardpan.web.store.writing import RefusedError, writing

_ATTEMPTS = 3


def start(
    project: Project,
    scope: Scope,
    user: User,
    *,
    replaces: Report | None = None,
    reason: str = "",
    mails_to: Sequence[str] = (),
) -> BackgroundJob:
    """The report's number is printed in it, so it is set aside now."""
    reporting.check_issuable(project, scope, replaces, reason)
    days = [day and str(day) for day in (scope.first, scope.last)]
    job = jobs.start(
        "issue", "Issuing a report", user, project, reverse("reports", args=[project.pk]),
        is_short=not is_long(project, scope), days=days, record=scope.record,
        replaces=replaces and replaces.pk, reason=reason, mails_to=list(mails_to),
    )  # fmt: skip
    take_report_numbers()
    # In this order, since a job that ends meanwhile has by then stored its report.
    taken = [
        own.aggregate(last=Max("serial"))["last"] or 0
        for own in (unfinished_jobs(), Report.objects)
    ]
    jobs.update(job, serial=max(taken) + 1)
    return job


def _bearing_on(project: Project, scope: Scope) -> QuerySet[Record]:
    """Other work must not count, or a busy project could never issue a report."""
    every = project.records.all()
    if scope.is_whole:
        return every.exclude(kind=PHOTO)
    of_its_days = Q(kind__in=("field", DAY_NOTES), day__range=scope.days)
    own = every.filter(Q(pk=scope.record) if scope.record else of_its_days)
    bears = Q(pk__in=own) | Q(parent__in=own, kind=PIN) | Q(kind=PLAN)
    if (tests := own.filter(kind="field")).exists():
        bears |= ~Q(retest_key="")
        for kind, link in (("proctor", "proctor"), ("moisture", "sample"), ("field", "retest")):
            bears |= Q(kind=kind, key__in=tests.values(f"{link}_key"))
    return every.filter(bears)


def _state(project: Project, scope: Scope) -> object:
    """It changes whenever the report could."""
    records = _bearing_on(project, scope).aggregate(Count("pk"), Sum("version"), Max("changed_at"))
    decisions = Acceptance.history.filter(project=project).count(), project.closings.count()
    own = Project.objects.values_list("version", "is_importing").get(pk=project.pk)
    return records, decisions, own, Lab.objects.get().version


def run(job: BackgroundJob) -> None:
    given = job.arguments
    first, last = (day and datetime.date.fromisoformat(day) for day in given["days"])
    scope, replaces = (
        Scope(first, last, given["record"]),
        Report.objects.filter(pk=given["replaces"]).first(),
    )
    for _ in range(_ATTEMPTS):
        progress.tell("Gathering the tests")
        project = Project.objects.get(pk=job.project_id)
        state = _state(project, scope)
        report = Report(
            project=project,
            serial=job.serial or 0,
            issued_by=job.user,
            replaces=replaces,
            reason=given["reason"],
        )
        content, records = reporting.as_issued(report, scope)
        progress.tell("Storing the report")
        report.file = files.store(content, ".pdf")
        with writing(Needs(project.pk)):
            if writes_in(project.pk) != project.writes + 1 and _state(project, scope) != state:
                continue
            reporting.check_not_replaced(replaces)
            report.save()
            report.records.add(*records)
            outbox.add(report, given["mails_to"], job.user)
            said = f"Issued {report.number}" + (
                f", which replaces {replaces.number}." if replaces else "."
            )
            jobs.finish(job, said + " It is in the outbox." * bool(given["mails_to"]))
            return
    raise RefusedError("Its tests kept changing while the report was made. Nothing was issued.")
