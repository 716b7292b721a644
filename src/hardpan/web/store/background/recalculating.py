"""Judging a large project again, after its specification has changed."""

import logging
from collections.abc import Callable, Sequence

from django.db import OperationalError
from django.db.models import QuerySet

from hardpan.web.models import REVIEWED, BackgroundJob, Project, Record, User, live_records
from hardpan.web.store import progress
from hardpan.web.store.background import jobs
from hardpan.web.store.background.batches import in_batches
from hardpan.web.store.calculation import recalculation
from hardpan.web.store.calculation.dependencies import is_one_point_record
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.locks import Needs
from hardpan.web.store.writing import writing

MOST_AT_ONCE = 200  # More records than this are recalculated in the background.


def recalculate_slowly(project: Project, records: QuerySet[Record]) -> None:
    """It passes nothing on, so what rests on these records must be among them."""

    def prepare(numbers: Sequence[int]) -> Callable[[], None]:
        return recalculation.prepared(project.pk, numbers)

    live = records.exclude(status=Record.Status.VOID).order_by("pk")
    curves = sorted(live.filter(kind="proctor"), key=is_one_point_record)
    ordered = [[curve.pk for curve in curves]]
    ordered += (list(live.filter(kind=kind).values_list("pk", flat=True)) for kind in REVIEWED[1:])
    for numbers in ordered:
        in_batches("Recalculating", numbers, lambda _: Needs(project.pk), prepare)


def start(project: Project, user: User, reason: str, before: dict[str, object]) -> BackgroundJob:
    """Call it in the transaction that stores the new specification."""
    Project.objects.filter(pk=project.pk).update(awaits_recalculation=True)
    title, url = "Recalculating by the new specification", project.get_absolute_url()
    return jobs.start("recalculation", title, user, project, url, reason=reason, before=before)


def _put_back(job: BackgroundJob) -> None:
    with writing(Needs(job.project_id)):
        project = Project.objects.get(pk=job.project_id)
        project.specification = job.arguments["before"]
        project.store(job.user, "The change of specification was cancelled.")
        jobs.update(job, can_be_cancelled=False)


def run(job: BackgroundJob) -> None:
    every = live_records().filter(project=job.project)
    try:
        if job.can_be_cancelled:
            progress.tell("Starting")
            with tracked(job.user, "the specification", job.arguments["reason"]):
                recalculate_slowly(job.project, every)
    except OperationalError:
        raise
    except Exception as problem:
        _put_back(job)
        if not isinstance(problem, progress.CancelledError):
            logging.getLogger("hardpan").exception("A recalculation failed")
            jobs.update(job, message="The new specification could not be applied. ")
    if not job.can_be_cancelled:
        with tracked(None):
            recalculate_slowly(job.project, every)
    with writing(Needs(job.project_id)):
        Project.objects.filter(pk=job.project_id).update(awaits_recalculation=False)
        if job.can_be_cancelled:
            jobs.finish(job, "Every test has been judged by the new specification.")
        else:
            status = BackgroundJob.Status.FAILED if job.message else BackgroundJob.Status.CANCELLED
            jobs.finish(job, f"{job.message}The earlier specification is back.", status)
