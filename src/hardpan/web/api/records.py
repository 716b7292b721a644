"""Records as the API gives them, and as it takes them."""

from collections.abc import Mapping, Sequence
from typing import Any

from hardpan.core.results import Result
from hardpan.reports.exchange.json_report import entry_of, proctor_entry
from hardpan.web.api.bodies import ROWS_OF
from hardpan.web.models import LONGEST_NAME, Equipment, Project, Record, User
from hardpan.web.store import bench, field_tests, outcomes, saving
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.dependencies import Dependencies, key_of
from hardpan.web.store.record_layouts import key_of_header
from hardpan.web.store.uploads import head_and_rows
from hardpan.web.store.writing import RefusedError

Cells = Mapping[str, Any]
COUNT = equipment_status.COUNT
_LIST_OF = {"field": "field", "moisture": "samples", COUNT: "standard_counts"}


def _results(project: Project, records: Sequence[Record], user: User) -> list[Result]:
    if not records or records[0].kind == COUNT:
        return list(outcomes.count_results(records))
    dependencies = Dependencies(project)
    dependencies.load_snapshots(records)
    tests = [own for own in records if own.kind == "field" and not own.is_void]
    judged = outcomes.judged(dependencies, tests, only_approved_clear=not user.can_enter)
    by_number = {test.pk: result for test, result in zip(tests, judged, strict=True)}
    return [by_number.get(own.pk) or dependencies.result(own) for own in records]


def _for_guests(entry: dict[str, Any]) -> dict[str, Any]:
    flags = [own for own in entry["flags"] if own["effect"] in ("hold", "report")]
    parts = {
        key: list(map(_for_guests, entry[key]))
        for key in ROWS_OF.values()
        if isinstance(entry.get(key), list)
    }
    return entry | parts | {"flags": flags}


def items(project: Project, records: Sequence[Record], user: User) -> list[dict[str, Any]]:
    """The command line's keys, and what the web app knows besides."""
    readable = [own for own in records if user.can_enter or own.is_approved]
    results = dict(zip(readable, _results(project, readable, user), strict=True))
    found = []
    for record in records:
        entry: dict[str, Any] = {"id": record.name}
        if (result := results.get(record)) is not None:
            entry = (
                proctor_entry(result)
                if record.kind == "proctor"
                else entry_of(_LIST_OF[record.kind], result)
            )
            entry = entry if user.can_enter else _for_guests(entry)
            entry["readings"] = record.head | (
                {ROWS_OF.get(record.kind, "rows"): record.rows} if record.rows else {}
            )
        own = {"record_id": record.pk, "version": record.version, "review_status": record.status}
        own |= {"is_void": record.is_void, "revised_result": record.revised_result or None}
        own["awaits_recalculation"] = project.awaits_recalculation and record.kind != COUNT
        found.append(entry | own | {"changed_at": record.changed_at})
    return found


def _cells(kind: str, given: Cells) -> dict[str, str]:
    cells = {header: cell for header, cell in given.items() if isinstance(cell, str)}
    first: dict[str, str] = {}
    for header in cells:
        if (other := first.setdefault(key_of_header(kind, header), header)) != header:
            raise RefusedError(places={(0, header): f"{other} gives this too. Give one."})
    for header in cells.keys() & {*saving.NAMED_BY.values(), "container", "gauge"}:
        if len(cells[header]) > LONGEST_NAME:
            raise RefusedError(
                places={(0, header): f"A name may be {LONGEST_NAME} characters at most."}
            )
    return cells


def _checked(record: Record) -> Record:
    """A sheet may have a date that is not whole, and is flagged. A program is told at once."""
    for at, entry in enumerate(record.entries):
        if "date" in entry and not saving.day_in(entry):
            raise RefusedError(places={(at, "date"): "Write a whole date, as 2026-03-31."})
    return record


def _needed(cells: Cells, *names: str) -> None:
    if lacking := {(0, name): "This is needed." for name in names if name not in cells}:
        raise RefusedError(places=lacking)


def _new_count(project: Project, head: dict[str, str], user: User) -> Record:
    _needed(head, "gauge", "density_count")
    gauge = Equipment.objects.filter(kind=Equipment.Kind.GAUGE, key=key_of(head["gauge"])).first()
    if not gauge:
        raise RefusedError(places={(0, "gauge"): "Add this gauge under Equipment first."})
    _checked(Record(head=head))
    return field_tests.add_count(gauge, {"date": str(project.today())} | head, user)


def create(project: Project, kind: str, body: Cells, user: User) -> Record:
    head = _cells(kind, body)
    if kind == COUNT:
        return _new_count(project, head, user)
    rows = [_cells(kind, row) for row in body.get(ROWS_OF.get(kind, "")) or ()]
    _checked(Record(head=head, rows=rows))
    if kind == "field":
        return field_tests.add_test(project, {"date": str(project.today())} | head, user)
    _needed(head, name := saving.NAMED_BY[kind])
    head = {"technician": str(user)} | head
    # As a sheet's rows would be, since a body may also be one flat row.
    head, rows = head_and_rows(saving.sheet_kind(kind), [head | row for row in rows] or [head])
    record = Record(project=project, kind=kind, name=body[name], head=head, rows=rows)
    if kind == "moisture" and bench.named(project, kind, record.name):
        raise RefusedError(places={(0, name): f"This project already has {record.name}."})
    return saving.save(record, user)


def amend(record: Record, body: Cells, user: User) -> Record:
    """A reading that is given replaces the one that is there, in any unit. A null removes it."""
    kind = record.kind
    changes = {
        h: cell for h, cell in body.items() if h not in ("version", "reason", ROWS_OF.get(kind))
    }
    name = saving.NAMED_BY.get(kind, "gauge")
    if changes.pop(name, record.name) != record.name:
        raise RefusedError(
            places={(0, name): "This cannot change. Void the record, and enter it again."}
        )
    replaced = {key_of_header(kind, header) for header in changes}

    def kept(cells: Mapping[str, str]) -> dict[str, str]:
        return {h: cell for h, cell in cells.items() if key_of_header(kind, h) not in replaced}

    before = record.entries
    if (rows := body.get(ROWS_OF.get(kind, ""))) is not None:
        record.rows = [_cells(kind, row) for row in rows]
    elif len(record.rows) == 1:
        in_row = {key_of_header(kind, header) for header in record.rows[0]}
        own = {h: changes.pop(h) for h in list(changes) if key_of_header(kind, h) in in_row}
        record.rows = [kept(record.rows[0]) | _cells(kind, own)]
    elif shadowed := [h for row in record.rows for h in row if h not in kept(row)]:
        raise RefusedError(places={(0, shadowed[0]): "Each row has its own. Send all the rows."})
    record.head = bench.revised_head(record, kept(record.head) | _cells(kind, changes))
    if record.entries == before:
        return record
    return saving.save(_checked(record), user, body.get("reason", ""))
