"""Adding an upload's records: all of them, or none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.db import transaction
from simple_history.utils import bulk_create_with_history

from hardpan.readers.entries import rows_from
from hardpan.web.keeping import equipment, oven, saving, search, settling
from hardpan.web.keeping.bases import Bases, key_of
from hardpan.web.keeping.uploads import Draft, read_upload
from hardpan.web.keeping.writing import RefusedError
from hardpan.web.models import (
    REVIEWED,
    Equipment,
    Project,
    Record,
    Upload,
    User,
    standing_records,
)


@dataclass
class Plan:
    new: list[Draft] = field(default_factory=list)
    known: int = 0  # Records that the lab already has, reading for reading.


def _readings(record: Record) -> str:
    """The same for two records whose readings are equal, however they were typed."""
    rows = rows_from(saving.sheet_kind(record.kind), "", record.entries)
    values = [sorted((key, str(value)) for key, value in row.values.items()) for row in rows]
    return repr((values, record.head.get("text")))


def _identity(record: Record) -> tuple[str, ...] | None:
    """What no two records may share. Samples of one name may differ in day, place or depth."""
    if record.kind == "moisture" and record.key:
        where = sorted(
            cell for h, cell in record.head.items() if h.startswith(("date", "loc", "depth"))
        )
        return (record.kind, record.key, *where)
    return (record.kind, record.key) if record.kind in ("proctor", "field") else None


def _held(project: Project, drafts: Sequence[Draft]) -> list[Record]:
    """The records that these could repeat."""
    held: dict[int, Record] = {}
    for batch in settling.batches(drafts):
        records = standing_records().filter(kind__in={draft.record.kind for draft in batch})
        own = records.filter(project=project, key__in={d.record.key for d in batch if not d.item})
        items = Equipment.objects.filter(key__in={key_of(d.item[1]) for d in batch if d.item})
        held |= {r.pk: r for r in (*own, *records.filter(equipment__in=items))}
    return list(held.values())


def plan(upload: Upload, drafts: Sequence[Draft]) -> Plan:
    project, made = upload.project, Plan()
    if (
        twin := project.uploads.filter(file=upload.file, added__isnull=False)
        .exclude(pk=upload.pk)
        .first()
    ):
        is_same_sheet = twin.options.get("kind") in ("", None, upload.options.get("kind"))
        if is_same_sheet and standing_records().filter(upload=twin).exists():
            return Plan(known=len(drafts))
    for draft in drafts:
        saving.prepare(draft.record, project.today())
    held = _held(project, drafts)
    readings = Counter((record.kind, _readings(record)) for record in held)
    taken, seen = {_identity(record) for record in held}, set()
    for draft in drafts:
        record, row = draft.record, draft.rows[0]
        identity, own = _identity(record), (record.kind, _readings(record))
        place = f"{row.origin.worksheet or upload.name}, {row.label}"
        if identity and identity in seen and record.kind != "moisture":
            raise RefusedError(
                f"{place}: an earlier row is also {record.name}. Give each its own id."
            )
        seen.add(identity)
        if readings[own]:
            readings[own] -= 1
            made.known += 1
        elif identity and identity in taken:
            cause = "with other readings. Change it on its own page, or rename this one."
            raise RefusedError(f"{place}: the project already has {record.name}, {cause}")
        else:
            made.new.append(draft)
    return made


def item_named(kind: str, name: str, user: User | None, reason: str) -> Equipment:
    item = Equipment.objects.filter(kind=kind, key=key_of(name)).first()
    if item is None:
        item = Equipment(kind=kind, name=name, key=key_of(name))
        item.keep(user, reason)
    return item


def add_all(project: Project, records: Sequence[Record], user: User | None, reason: str) -> None:
    """The quick way in for many prepared records. Their history is kept as for any other."""

    def insert(batch: list[Record]) -> None:
        for record in batch:
            record.version, record.entered_by = 1, user
            record.authors = [user.pk] if user else []
        bulk_create_with_history(batch, Record, default_user=user, default_change_reason=reason)
        search.index(batch)
        oven.occupy(batch)

    others = [record for record in records if not record.is_reviewed]
    for record in others:
        if record.kind != equipment.COUNT:
            saving.work_out(record, None)
    insert(others)
    for item in {record.equipment for record in others if record.equipment}:
        days = {record.day for record in others if record.equipment == item}
        if item.kind == Equipment.Kind.GAUGE:
            settling.resettle_gauge(item, days)
        settling.resettle_users(item, min(days))
    project.refresh_from_db()
    had_samples = (
        standing_records().filter(project=project, kind__in=("moisture", "sample")).exists()
    )
    for kind in REVIEWED:
        if own := [record for record in records if record.kind == kind]:
            saving.note_gauges(project, own)
            settling.settle(Bases(project), own)
            insert(own)
            settling.resettle_dependants(project, own)
            if kind == "moisture" and not had_samples:
                settling.resettle(project.records.filter(kind="field", sample_key__gt=""))


@transaction.atomic
def import_upload(upload: Upload, user: User | None) -> Plan:
    if upload.added is not None:
        raise RefusedError("This file has been imported already.")
    reading, reason = read_upload(upload), f"Imported from {upload.name}"
    if reading.problem:
        raise RefusedError(reading.problem)
    made, items = plan(upload, reading.drafts), {}
    for draft in made.new:
        draft.record.upload = upload
        if draft.item is None:
            draft.record.project = upload.project
            continue
        if draft.item not in items:
            items[draft.item] = item_named(*draft.item, user, reason)
        draft.record.equipment = items[draft.item]
    add_all(upload.project, [draft.record for draft in made.new], user, reason)
    upload.added = len(made.new)
    upload.keep(user)
    return made
