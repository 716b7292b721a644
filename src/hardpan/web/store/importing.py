"""Adding an upload's records: all of them, or none."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db import transaction

from hardpan.core.numbers import plain
from hardpan.core.units import Density
from hardpan.job.results.field.gauge_targets import matching
from hardpan.readers.gauges.joining import identity as gauge_identity
from hardpan.readers.gauges.joining import long_name
from hardpan.readers.rows.from_form import row_from, rows_from
from hardpan.web.models import (
    LONGEST_NAME,
    REVIEWED,
    Equipment,
    Project,
    Record,
    Upload,
    User,
    live_records,
)
from hardpan.web.store import oven, saving, search
from hardpan.web.store.calculation import equipment_status, recalculation
from hardpan.web.store.calculation.dependencies import Dependencies, key_of
from hardpan.web.store.calculation.figures import digest_of
from hardpan.web.store.inserting import insert_with_ids
from hardpan.web.store.uploads import Draft, read_upload
from hardpan.web.store.writing import RefusedError


@dataclass
class Plan:
    new: list[Draft] = field(default_factory=list)
    known: int = 0  # Records that the lab already has, reading for reading.
    void: int = 0  # Those of them that it has voided.


def _readings(record: Record, *, without: Sequence[str] = ()) -> str:
    """The same for two records whose readings are equal, however they were typed."""
    rows = rows_from(saving.sheet_kind(record.kind), "", record.entries)
    left_out = (
        *without,
        *(
            ("prescale", "technician", "gauge_record")
            if record.kind == equipment_status.COUNT
            else ()
        ),
        # Its names may change from one export to the next, and its time and number do not.
        *(("test_id", "gauge") if record.kind == "field" and "gauge_record" in record.head else ()),
    )
    values = [
        sorted((key, _plainly(value)) for key, value in row.values.items() if key not in left_out)
        for row in rows
    ]
    return digest_of([record.kind, values, record.head.get("text")])


def _plainly(value: object) -> str:
    if isinstance(value, Density):
        return f"{plain(value.value)} {value.unit}"
    return plain(value) if isinstance(value, Decimal) else str(value)


def _identity(record: Record) -> tuple[str, ...] | None:
    """What no two records may share. Samples of one name may differ in day, place or depth."""
    if record.kind == "moisture" and record.key:
        where = sorted(
            cell for h, cell in record.head.items() if h.startswith(("date", "loc", "depth"))
        )
        return (record.kind, record.key, *where)
    return (record.kind, record.key) if record.kind in ("proctor", "field") else None


def _held(project: Project, drafts: Sequence[Draft]) -> list[Record]:
    """The records that these could repeat. A void one counts: it must not come back."""
    held: dict[int, Record] = {}
    for batch in recalculation.batches(drafts):
        records = Record.objects.filter(kind__in={draft.record.kind for draft in batch})
        own = records.filter(project=project, key__in={d.record.key for d in batch if not d.item})
        items = Equipment.objects.filter(key__in={key_of(d.item[1]) for d in batch if d.item})
        twins = Record.objects.filter(imported_as__in=[d.record.imported_as for d in batch])
        held |= {r.pk: r for r in (*own, *records.filter(equipment__in=items))}
        held |= {r.pk: r for r in twins if r.project_id == project.pk}
    # A container that is weighed again may well come back to an earlier tare.
    latest = {
        r.equipment_id: r
        for r in sorted(held.values(), key=lambda r: (r.day, r.pk))
        if r.kind == "tares"
    }
    return [r for r in held.values() if r.kind != "tares" or latest[r.equipment_id] is r]


def _is_another_record(record: Record, held: Sequence[Record]) -> bool:
    """A gauge that was erased, or another gauge, uses the same numbers again."""
    if record.kind != "field" or not {"gauge_record", "gauge", "date"} <= record.head.keys():
        return False
    named = (own for own in held if (own.kind, own.key) == ("field", record.key))
    return all(gauge_identity(own.head) != gauge_identity(record.head) for own in named)


def plan(upload: Upload, drafts: Sequence[Draft]) -> Plan:
    project = upload.project
    twins = project.uploads.filter(file=upload.file, added__isnull=False).exclude(pk=upload.pk)
    done = (
        set(live_records().filter(upload__in=twins).values_list("kind", flat=True))
        if twins
        else set()
    )
    fresh = [draft for draft in drafts if draft.record.kind not in done]
    made = Plan(known=len(drafts) - len(fresh))
    for draft in fresh:
        record, name = draft.record, saving.NAMED_BY.get(draft.record.kind, "")
        saving.prepare(record, project.today())
        # A name that was made from the file's own is no part of the readings.
        record.imported_as = _readings(record, without=() if draft.rows[0].text(name) else [name])
    held = _held(project, fresh)
    alike: dict[str, list[Record]] = {}
    for record in held:
        for digest in {record.imported_as, "" if record.is_void else _readings(record)} - {""}:
            alike.setdefault(digest, []).append(record)
    taken, seen, matched = {_identity(r) for r in held if not r.is_void}, set(), set()
    for draft in fresh:
        record, row = draft.record, draft.rows[0]
        identity = _identity(record)
        place = f"{row.origin.worksheet or upload.name}, {row.label}"
        if identity and identity in seen and record.kind != "moisture":
            raise RefusedError(
                f"{place}: an earlier row is also {record.name}. Give each its own id."
            )
        seen.add(identity)
        if same := next(
            (r for r in alike.get(record.imported_as, ()) if r.pk not in matched), None
        ):
            matched.add(same.pk)
            made.known += 1
            made.void += same.is_void
        elif identity in taken and _is_another_record(record, held):
            record.name = record.head["test_id"] = long_name(record.head)[:LONGEST_NAME]
            saving.prepare(record, project.today())
            made.new.append(draft)
        elif identity and identity in taken:
            cause = "with other readings. Change it on its own page, or rename this one."
            raise RefusedError(f"{place}: the project already has {record.name}, {cause}")
        else:
            made.new.append(draft)
    return made


def reused_samples(project: Project, records: Sequence[Record]) -> list[str]:
    """Names by which a field test knows its oven sample, and that these would give to another."""
    own, names = live_records().filter(project=project), list[str]()
    for keys in recalculation.batches({r.key for r in records if r.kind == "moisture" and r.key}):
        named = own.filter(kind="field", sample_key__in=keys).values("sample_key")
        names += own.filter(kind="moisture", key__in=named).values_list("name", flat=True)
    return sorted(set(names))


def item_named(kind: str, name: str, user: User | None, reason: str) -> Equipment:
    item = Equipment.objects.filter(kind=kind, key=key_of(name)).first()
    if item is None:
        item = Equipment(kind=kind, name=name, key=key_of(name))
        item.store(user, reason)
    return item


def pick_proctors(project: Project, records: Sequence[Record]) -> None:
    """Where a gauge's target is the maximum of just one."""
    tests = [own for own in records if "gauge_record" in own.head and not own.proctor_key]
    if not tests:
        return
    dependencies = Dependencies(project)
    curves: Any = list(
        map(dependencies.result, live_records().filter(project=project, kind="proctor"))
    )
    for test in tests:
        target = row_from("field", test.head).density("max_dry_density")
        if target and len(found := matching(target, curves)) == 1:
            test.head["proctor_id"] = found[0].id
            saving.prepare(test, project.today())


def insert(records: Sequence[Record], user: User | None, reason: str) -> None:
    """The quick way in for many calculated records. Their history is kept as for any other."""
    for record in records:
        record.version, record.entered_by = 1, user
        record.authors = [user.pk] if user else []
        # Equipment is seen by people who are not in this project, so its history names no file.
        record._change_reason = reason if record.project_id else "Imported from a sheet"
    insert_with_ids(Record, list(records))
    Record.history.bulk_history_create(records, default_user=user)
    search.index(records)
    oven.occupy(records)


def add_all(project: Project, records: Sequence[Record], user: User | None, reason: str) -> None:
    others = [record for record in records if not record.is_reviewed]
    for record in others:
        if record.kind != equipment_status.COUNT:
            saving.calculate(record, None)
    insert(others, user, reason)
    for item in {record.equipment for record in others if record.equipment}:
        of_item = [record for record in others if record.equipment == item]
        if item.kind == Equipment.Kind.GAUGE:
            recalculation.recalculate_gauge(item, {record.day for record in of_item})
        if any(record.kind != equipment_status.COUNT for record in of_item):
            recalculation.recalculate_users(item)
    project.refresh_from_db()
    had_samples = live_records().filter(project=project, kind__in=("moisture", "sample")).exists()
    for kind in REVIEWED:
        if own := [record for record in records if record.kind == kind]:
            saving.note_gauges(project, own)
            pick_proctors(project, own)
            recalculation.recalculate_batch(dependencies := Dependencies(project), own)
            insert(own, user, reason)
            saving.list_uses(dependencies, own)
            recalculation.recalculate_dependants(project, own)
            if kind == "moisture" and not had_samples:
                recalculation.recalculate(project.records.filter(kind="field", sample_key__gt=""))


@transaction.atomic
def import_upload(upload: Upload, user: User | None) -> Plan:
    if upload.added is not None:
        raise RefusedError("This file has been imported already.")
    if (reading := read_upload(upload)).problem:
        raise RefusedError(reading.problem)
    return add_drafts(upload, reading.drafts, user)


def add_drafts(
    upload: Upload, drafts: Sequence[Draft], user: User | None, besides: int = 0
) -> Plan:
    """`besides` counts the upload's records that are stored already."""
    made, reason = plan(upload, drafts), f"Imported from {upload.name}"
    items: dict[tuple[str, str], Equipment] = {}
    for draft in made.new:
        draft.record.upload = upload
        if draft.item is None:
            draft.record.project = upload.project
            continue
        if draft.item not in items:
            items[draft.item] = item_named(*draft.item, user, "Named on an imported sheet")
        draft.record.equipment = items[draft.item]
    add_all(upload.project, [draft.record for draft in made.new], user, reason)
    upload.added = len(made.new) + besides
    upload.store(user)
    return made
