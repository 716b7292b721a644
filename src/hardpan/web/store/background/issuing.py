"""Issuing a report. It is set with no lock held, and stored only if nothing in it has changed."""

import datetime
from collections.abc import Sequence

from django.db.models import Count, Max, Q
from django.urls import reverse

from hardpan.web.models import (
    Acceptance,
    BackgroundJob,
    Lab,
    Project,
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


def _state(project: Project, scope: Scope) -> object:
    """It changes whenever the report could. Tests of other days do not count, but retests do."""
    of_other_days = ~Q(day__range=scope.days) & Q(kind="field", retest_key="")
    records = project.records.exclude(of_other_days).aggregate(Count("pk"), Max("changed_at"))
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
