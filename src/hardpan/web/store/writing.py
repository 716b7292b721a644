"""A write is whole or not at all; and the ways in which one is refused."""

import datetime
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext

from django.db import connection, transaction
from django.utils import timezone

from hardpan.core.errors import HardpanError
from hardpan.web.models import Project
from hardpan.web.store.locks import Needs, take

Place = tuple[int, str]  # A row's index, and the key or header of one of its readings.
# SQLite makes a second writer sleep and look again. This wakes it as soon as its turn comes.
_IN_THIS_PROCESS = threading.RLock()


class RefusedError(HardpanError):
    """`places` holds the causes that belong beside a field."""

    def __init__(self, cause: str = "", places: Mapping[Place, str] | None = None) -> None:
        self.places = dict(places or {})
        super().__init__(cause or " ".join(self.places.values()))
        self.general = cause

    def at_row(self, at: int) -> "RefusedError":
        return RefusedError(
            self.general, {(at, key): cause for (_, key), cause in self.places.items()}
        )


class BusyError(HardpanError):
    """Nothing is wrong with the request. It can be made again when the project is open."""

    def __init__(self, project: Project) -> None:
        super().__init__("A large import into this project is under way. Try again when it ends.")
        self.project = project


@contextmanager
def writing(needs: Needs | None = None) -> Iterator[None]:
    """A result rests on several records, so writes that share any may not overlap, in any process.

    With no `needs`, it has the whole lab to itself.
    """
    with _IN_THIS_PROCESS if connection.vendor == "sqlite" else nullcontext(), transaction.atomic():
        take(needs)
        yield


def settled_until() -> datetime.datetime:
    """A moment before which every write has ended, since one under way bears an earlier time."""
    if connection.vendor == "sqlite":
        with writing(Needs()):
            return timezone.now()
    now = timezone.now()
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT clock_timestamp() - min(xact_start) FROM pg_stat_activity WHERE datname = "
            "current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
        )
        oldest: datetime.timedelta = cursor.fetchone()[0] or datetime.timedelta()
    return now - oldest
