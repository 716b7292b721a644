"""Many records, in transactions so short that a save elsewhere hardly waits."""

import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from django.db import connection

from hardpan.web.store import progress
from hardpan.web.store.locks import Needs, writes_in
from hardpan.web.store.writing import writing

T = TypeVar("T")
# On PostgreSQL, only those who share the project or its gauges wait.
_LONGEST_S = {"sqlite": 0.04, "postgresql": 0.2}
_FEWEST, _MOST = 5, 400


def in_batches(
    step: str,
    items: Sequence[T],
    needs: Callable[[Sequence[T]], Needs],
    prepare: Callable[[Sequence[T]], Callable[[], object]],
) -> None:
    """`prepare` does a batch's work with no lock held, and gives the function that stores it."""
    done, size = 0, 4 * _FEWEST
    while batch := items[done : done + size]:
        progress.tell(step, done, len(items))
        wanted, began = needs(batch), time.monotonic()
        assert wanted.project
        writes, store = writes_in(wanted.project), prepare(batch)
        prepared = time.monotonic()
        with writing(wanted):
            locked = time.monotonic()
            if writes_in(wanted.project) != writes + 1:  # What it read may have changed.
                store = prepare(batch)
            store()
        held = time.monotonic() - locked
        done += len(batch)
        wished = size * _LONGEST_S[connection.vendor] / max(held, 0.001)
        size = max(_FEWEST, min(round((size + wished) / 2), 2 * size, _MOST))
        if connection.vendor == "sqlite":  # Those who wait for it only look now and then.
            time.sleep(max(0, min(held, _LONGEST_S["sqlite"]) - (prepared - began)))
