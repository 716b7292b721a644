"""Who waits for whom. SQLite has one writer at a time; on PostgreSQL these locks decide.

They are always taken in one order, so that no two writes can wait for each other: the lab, its
people, equipment by name, projects by number, and last the numbering of reports.
"""

import sqlite3
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.db.models import F

from hardpan.core.errors import squashed
from hardpan.core.names import loosely
from hardpan.web.models import Acceptance, Equipment, Project, Use

Item = tuple[str, str]  # A piece of equipment's kind and name. It need not exist yet.
_LAB, _PEOPLE, _EQUIPMENT, _PROJECT, _REPORT_NUMBERS, _WORK = range(0x48500001, 0x48500007)
# A test only reads these. It adds to a mold's or a rammer's fillings, and occupies a container.
_SHARED = (Equipment.Kind.GAUGE, Equipment.Kind.BALANCE, Equipment.Kind.OVEN)


@dataclass(frozen=True)
class Needs:
    """What a write touches. With none of these, it is about people or a new project."""

    project: int | None = None
    uses: Collection[Item] = ()
    changes: Collection[Item] = ()  # Every project that uses one of these is locked too.


def items_in(readings: Iterable[tuple[str, object]]) -> set[Item]:
    """The equipment that these headers and cells name. A form's row may prefix a header."""
    found = ((header.rpartition("-")[2].removeprefix("used:"), cell) for header, cell in readings)
    return {(kind, str(cell)) for kind, cell in found if cell and kind in Equipment.Kind.values}


def _alike(name: str) -> str:
    """G1 and G-1 share a lock, since a test of one may be held for the other's offsets."""
    return squashed(loosely(name.strip()))


def _number(text: str) -> int:
    return zlib.crc32(text.encode(errors="replace")) >> 1


def _lock(group: int, number: int = 0, *, is_shared: bool = False) -> None:
    if connection.vendor == "postgresql":
        function = "pg_advisory_xact_lock" + "_shared" * is_shared
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s, %s)", [group, number])


def _projects_using(items: Collection[Item]) -> set[int]:
    gauges = {_alike(name) for kind, name in items if kind == Equipment.Kind.GAUGE}
    named = Project.objects.values_list("pk", "names_used") if gauges else ()
    found = {pk for pk, names in named if gauges & set(map(_alike, names.get("gauges", ())))}
    for kind, name in items:
        key = loosely(name.replace("\0", "").strip())[:200]
        if kind == Equipment.Kind.GAUGE:
            accepted = Acceptance.objects.filter(kind__in=("gauge", "standard-count"), key=key)
            found.update(accepted.values_list("project", flat=True))
        else:
            uses = Use.objects.filter(equipment__kind=kind, equipment__key=key)
            found.update(uses.values_list("record__project", flat=True).distinct())
    return found


def take(needs: Needs | None) -> None:
    """Until the transaction ends."""
    _lock(_LAB, is_shared=needs is not None)
    if needs is None:
        Project.objects.update(writes=F("writes") + 1)
        return
    if needs == Needs():
        _lock(_PEOPLE)
    is_shared = {_number(f"{kind} {_alike(name)}"): kind in _SHARED for kind, name in needs.uses}
    is_shared |= {_number(f"{kind} {_alike(name)}"): False for kind, name in needs.changes}
    for number in sorted(is_shared):
        _lock(_EQUIPMENT, number, is_shared=is_shared[number])
    projects = sorted(_projects_using(needs.changes) | set(filter(None, [needs.project])))
    for number in projects:
        _lock(_PROJECT, number)
    Project.objects.filter(pk__in=projects).update(writes=F("writes") + 1)


def writes_in(project: int) -> int:
    return Project.objects.values_list("writes", flat=True).get(pk=project)


def take_report_numbers() -> None:
    _lock(_REPORT_NUMBERS)


def work_file(name: str) -> Path:
    return Path(settings.DATA_FOLDER, "locks", name)


@contextmanager
def claimed(name: str) -> Iterator[bool]:
    """Gives whether nobody else is doing this work. The claim ends with its process, however."""
    if connection.vendor == "postgresql":
        key = [_WORK, _number(name)]
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", key)
            is_ours = cursor.fetchone()[0]
        try:
            yield is_ours
        finally:
            if is_ours:
                with connection.cursor() as cursor:
                    cursor.execute("SELECT pg_advisory_unlock(%s, %s)", key)
        return
    work_file(name).parent.mkdir(parents=True, exist_ok=True)
    # An empty database is a file lock that works on every system.
    with closing(sqlite3.connect(work_file(name), timeout=0, isolation_level=None)) as file:
        try:
            is_ours = bool(file.execute("BEGIN EXCLUSIVE"))
        except sqlite3.OperationalError:
            is_ours = False
        yield is_ours
