"""Starting a background job, running it, and ending it."""

import logging
import time
from typing import Any

from django.db import OperationalError, connection
from django.utils import timezone
from django.utils.module_loading import import_string
from django_tasks import task

from hardpan.core.errors import HardpanError
from hardpan.core.numbers import exact
from hardpan.web.models import BackgroundJob, Project, User, unfinished_jobs
from hardpan.web.store import progress
from hardpan.web.store.locks import claimed

Status = BackgroundJob.Status
# Each is called with its job. It may be called again after a crash, and ends by calling `finish`.
_WORK = {
    "import": "hardpan.web.store.background.imports.run",
    "recalculation": "hardpan.web.store.background.recalculating.run",
    "issue": "hardpan.web.store.background.issuing.run",
    "closing": "hardpan.web.store.background.closing.run",
    "page": "hardpan.web.background.long_pages.run",
}
_MOST_ATTEMPTS = 10  # Work that kills its worker, as by using all the memory, must not go on so.
_TELL_EVERY_S = 0.5


def start(
    kind: str,
    title: str,
    user: User,
    project: Project,
    url: str,
    *,
    is_short: bool = False,
    **arguments: Any,
) -> BackgroundJob:
    """A short job is left for its own request to run, once that has released its locks."""
    job = BackgroundJob.objects.create(
        kind=kind,
        title=title[:300],
        user=user,
        project=project,
        url=url,
        is_short=is_short,
        arguments=arguments,
    )
    if not is_short:
        run_job.enqueue(job.pk)
    return job


def update(job: BackgroundJob, **values: Any) -> None:
    BackgroundJob.objects.filter(pk=job.pk).update(**values)
    vars(job).update(values)


def finish(job: BackgroundJob, message: str, status: str = Status.DONE, url: str = "") -> None:
    """Call it in the transaction that makes the job's result count, so that it is made once."""
    update(job, status=status, message=message, url=url or job.url, ended_at=timezone.now())


def cancel(job: BackgroundJob) -> None:
    unfinished_jobs().filter(pk=job.pk, can_be_cancelled=True).update(is_cancelling=True)


def check_not_cancelled(job: BackgroundJob) -> None:
    if unfinished_jobs().filter(pk=job.pk, is_cancelling=True, can_be_cancelled=True).exists():
        raise progress.CancelledError


def _listener(job: BackgroundJob) -> progress.Listener:
    told_at, depth = 0.0, len(connection.atomic_blocks)

    def listen(step: str, done: int, total: int) -> None:
        nonlocal told_at
        is_due = step != job.step or time.monotonic() - told_at > _TELL_EVERY_S
        if is_due and len(connection.atomic_blocks) == depth:
            told_at = time.monotonic()
            update(job, step=step, done=done, total=total)
            check_not_cancelled(job)

    return listen


def _attempt(job: BackgroundJob) -> None:
    update(job, status=Status.RUNNING, attempts=min(job.attempts + 1, 999), step="")
    if is_given_up := job.attempts > _MOST_ATTEMPTS:
        cancel(job)
    try:
        with progress.told_to(_listener(job)):
            exact(import_string(_WORK[job.kind]))(job)
    except progress.CancelledError:
        cause = "It stopped many times before its end. The server may have too little memory."
        said = cause if is_given_up else "It was cancelled, and has changed nothing."
        finish(job, said, Status.FAILED if is_given_up else Status.CANCELLED)
    except HardpanError as refusal:
        finish(job, str(refusal), Status.FAILED)
    except OperationalError:
        raise  # The database is out of reach or full, so the job is left to be tried again.
    except Exception as fault:
        logging.getLogger("hardpan").exception("Background job %s failed", job.pk)
        cause = (
            "A file could not be stored or read"
            if isinstance(fault, OSError)
            else "Hardpan has a fault"
        )
        finish(job, f"{cause}. The server's log has the details.", Status.FAILED)


def run(number: int) -> None:
    with claimed(f"job-{number}") as is_ours:
        if is_ours and (job := unfinished_jobs().filter(pk=number).first()):
            _attempt(job)


@task
def run_job(number: int) -> None:
    run(number)
