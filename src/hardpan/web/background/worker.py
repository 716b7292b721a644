"""The worker's process, and how a server keeps one running."""

import datetime
import logging
import os
import secrets
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from django.core.files.storage import default_storage
from django.db import DEFAULT_DB_ALIAS, connections
from django.utils import timezone
from django_tasks_db.management.commands.db_worker import Worker
from django_tasks_db.models import DBTaskResult

from hardpan.core.errors import HardpanError
from hardpan.core.version import VERSION
from hardpan.web.background.long_pages import key_of
from hardpan.web.models import BackgroundJob, Lab, unfinished_jobs
from hardpan.web.server.database import database_errors, executor_for, is_behind
from hardpan.web.server.identity import identify
from hardpan.web.store import outbox
from hardpan.web.store.background.jobs import run_job
from hardpan.web.store.locks import claimed, work_file

_AT_ONCE = 3  # So that mail and a report need not wait for a long import.
_LOOK_EVERY_S = 1.0
_OWN_REQUESTS_TURN = datetime.timedelta(seconds=3)
_KEPT = datetime.timedelta(days=2)


def _left_jobs() -> list[int]:
    """Those that nobody is running: new ones, and any that a stopped process left."""
    found = []
    for job in unfinished_jobs().filter(made_at__lt=timezone.now() - _OWN_REQUESTS_TURN):
        with claimed(f"job-{job.pk}") as is_free:
            found += [job.pk] * is_free
    return found


def _queue_what_is_left() -> None:
    queued = [(own.task_path, own.args_kwargs["args"]) for own in DBTaskResult.objects.ready()]
    for number in _left_jobs():
        if (run_job.module_path, [number]) not in queued:
            run_job.enqueue(number)
    if outbox.due().exists() and (outbox.send_mail.module_path, []) not in queued:
        with claimed("mail") as is_free:
            pass
        if is_free:
            outbox.send_mail.enqueue()


def _forget_old_work() -> None:
    long_ago = timezone.now() - _KEPT
    for job in BackgroundJob.objects.filter(ended_at__lt=long_ago):
        default_storage.delete(key_of(job))
        work_file(f"job-{job.pk}").unlink(missing_ok=True)
        job.delete()
    DBTaskResult.objects.filter(enqueued_at__lt=long_ago).delete()


@contextmanager
def _logged() -> Iterator[None]:
    """The database or the file store may be out of reach for a while."""
    try:
        yield
    except Exception as problem:
        logging.getLogger("hardpan").error("Background work: %r", problem)
        connections.close_all()
        time.sleep(5)


def _over_and_over(work: Callable[[], object], pause_s: float) -> NoReturn:
    while True:
        with _logged():
            work()
        time.sleep(pause_s)


def _in_a_thread(work: Callable[[], object], pause_s: float) -> None:
    threading.Thread(target=_over_and_over, args=(work, pause_s), daemon=True).start()


def _run_ready_tasks() -> None:
    # The queue's own wait would take SQLite's write lock at every look.
    if DBTaskResult.objects.ready().exists():
        Worker(
            queue_names=["*"], excluded_queue_names=[], interval=0, batch=True, max_tasks=None,
            backend_name="default", startup_delay=False, worker_id=secrets.token_hex(8),
        ).run()  # fmt: skip


def work(*, until_input_ends: bool) -> None:
    """It may be stopped at any moment: a job that it leaves is taken up again."""
    with database_errors():
        is_current = not is_behind(executor_for(DEFAULT_DB_ALIAS, "This lab's database"))
        if not (is_current and Lab.objects.filter(worked_out_by=VERSION).exists()):
            raise HardpanError("start a server of this version of Hardpan first.")
    identify()
    for _ in range(_AT_ONCE):
        _in_a_thread(_run_ready_tasks, _LOOK_EVERY_S / 2)
    _in_a_thread(_queue_what_is_left, 2 * _LOOK_EVERY_S)
    _in_a_thread(_forget_old_work, 3600)
    if until_input_ends:
        sys.stdin.read()
        os._exit(0)
    while True:
        time.sleep(3600)


def _has_work_waited() -> bool:
    """A worker on another machine gets the first chance."""
    waited = timezone.now() - datetime.timedelta(seconds=_LOOK_EVERY_S)
    tasks, mail = DBTaskResult.objects.ready(), outbox.due().filter(due_at__lt=waited)
    return tasks.filter(enqueued_at__lt=waited).exists() or mail.exists() or bool(_left_jobs())


class OwnWorker:
    """A server's worker is started when there is first work, and ends when the server does."""

    def __init__(self) -> None:
        self._closed = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def _watch(self) -> None:
        line = [sys.executable, "-m", "hardpan", "worker", "--of-a-server"]
        process: subprocess.Popen[bytes] | None = None
        while not self._closed.wait(_LOOK_EVERY_S):
            with _logged():
                if not (process and process.poll() is None) and _has_work_waited():
                    process = subprocess.Popen(
                        line, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL
                    )
        connections.close_all()
        if process:
            process.kill()
            process.communicate()

    def close(self) -> None:
        self._closed.set()
        self._watcher.join()
