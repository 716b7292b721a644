"""Several processes on one port, since a Python process uses only one core."""

import gc
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.db import connections

from hardpan.core.errors import HardpanError

_USUAL_MOST, _MOST = 4, 64
_STEP_S = 0.002
_TO_FINISH_S = 10


def process_count() -> int:
    asked = os.environ.get("HARDPAN_PROCESSES", "")
    if asked and not (asked.isdecimal() and 1 <= int(asked) <= _MOST):
        raise HardpanError(f"give a whole number from 1 to {_MOST}.", "HARDPAN_PROCESSES")
    if sys.platform != "linux":  # Windows cannot fork, and on macOS it is not safe to.
        return 1
    return int(asked) if asked else min(len(os.sched_getaffinity(0)), _USUAL_MOST)


class Load:
    """The requests that one process has in hand. The less busy a process, the sooner it accepts."""

    def __init__(self, application: WSGIApplication, *, is_first: bool) -> None:
        self._application, self._is_first, self._in_hand = application, is_first, set[int]()

    def __call__(self, request: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        self._in_hand.add(id(request))
        try:
            return self._application(request, start)
        finally:
            self._in_hand.discard(id(request))

    def wait_for_turn(self) -> None:
        # A quiet lab is served by the first process alone, so the others take little memory.
        time.sleep(_STEP_S * (2 * min(len(self._in_hand), 3) + (not self._is_first)))


class SharedListener(socket.socket):
    def __init__(self, listener: socket.socket, load: Load) -> None:
        super().__init__(fileno=listener.detach())
        self._load = load

    def accept(self) -> tuple[socket.socket, Any]:
        self._load.wait_for_turn()
        return super().accept()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
    os._exit(1)


def _as_a_child(serve: Callable[[], None]) -> None:
    # A terminal signals every process. The first stops the others, so that each is told once.
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    serve()


@contextmanager
def further_processes(count: int, serve: Callable[[], None]) -> Iterator[None]:
    """Call it before any thread is started. They end with this process, however it ends."""
    connections.close_all()
    gc.freeze()  # Or each collection would copy the memory that they share.
    children = [
        multiprocessing.get_context("fork").Process(target=_as_a_child, args=[serve], daemon=True)
        for _ in range(count)
    ]
    for child in children:
        child.start()
    try:
        yield
    finally:
        for child in children:
            child.terminate()
        for child in children:
            child.join(_TO_FINISH_S)
            child.kill()
