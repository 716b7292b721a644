"""Correcting a name everywhere that it is used. No result may change by it.

An approved test keeps its approval: the copies of what it was judged by take the new name too.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from hardpan.reports.exchange.calibration_file import calibration_text
from hardpan.web.models import (
    Acceptance,
    Equipment,
    Project,
    Record,
    Snapshot,
    Tin,
    Use,
    User,
    Word,
)
from hardpan.web.store import oven, saving, search
from hardpan.web.store.calculation import recalculation
from hardpan.web.store.calculation.calculator import USED, Part
from hardpan.web.store.calculation.dependencies import key_of
from hardpan.web.store.calculation.equipment_status import CALIBRATION
from hardpan.web.store.calculation.figures import outline_of
from hardpan.web.store.calculation.protection import check_may_change, named
from hardpan.web.store.calculation.specification import calibration_of
from hardpan.web.store.outcomes import check_recalculated
from hardpan.web.store.writing import RefusedError

# Under these keys, a reading or a setting holds a name of each kind, or a list of them.
_KEYS = {
    "zone": ("zone", "zones"),
    "test": ("test_id", "retest_of", "cleared_by"),
    "proctor": ("proctor_id", "family"),
    "sample": ("sample_id", "awaited"),
    "gauge": ("gauge", "gauge_names"),
    "container": ("container",),
}
_KIND_OF = {"field": "test", "proctor": "proctor", "moisture": "sample", "sample": "sample"}


def _refusal(cause: str) -> RefusedError:
    return RefusedError(places={(0, "name"): cause})


@dataclass(frozen=True)
class _Renaming:
    kind: str
    old: str
    new: str
    user: User
    reason: str

    @property
    def said(self) -> str:
        noun = "Proctor" if self.kind == "proctor" else self.kind
        return f"The {noun} {self.old} was renamed {self.new}: {self.reason}"

    def of(self, name: str) -> str:
        return self.new if key_of(name) == key_of(self.old) else name

    def of_accepted(self, kind: str, name: str) -> str:
        if (kind, self.kind) == ("standard-count", "gauge"):
            gauge, _, day = name.rpartition(" ")
            return f"{self.of(gauge)} {day}"
        return self.of(name) if kind == self.kind else name

    def within(self, value: Any, key: str = "") -> Any:
        """Readings, settings or figures, with the new name wherever they had the old."""
        keys = _KEYS.get(self.kind, (USED + self.kind, f"{self.kind}_id", "equipment_id"))
        if isinstance(value, list):
            return [self.within(own, key) for own in value]
        if not isinstance(value, Mapping):
            return self.of(value) if isinstance(value, str) and key in keys else value
        found = {self.of(k) if key in keys else k: self.within(own, k) for k, own in value.items()}
        if key == "zones":
            return found
        if {"kind", "id", "code"} <= value.keys():
            found["id"] = self.of_accepted(value["kind"], value["id"])
        elif (
            "entries" in value
            and self.kind in ("proctor", "sample")
            and found["entries"][0].get(keys[0]) == self.new
        ):
            found["name"] = self.of(value["name"])
            found["figures"] = found["figures"] and found["figures"] | {"id": found["name"]}
        elif "calibrations" in value and self.kind == "gauge":
            found["name"] = self.of(value["name"])
        return found


def _rewrite(record: Record, change: _Renaming, snapshots: dict[str, str], *, is_it: bool) -> None:
    before = record.name, record.head, record.rows
    record.head, record.rows = change.within(record.head), change.within(record.rows)
    record.name = change.new if is_it else record.name
    if record.kind == CALIBRATION:
        calibration = replace(calibration_of(record.head["text"]), gauge=change.new)
        record.head["text"] = calibration_text(calibration)
    if before == (record.name, record.head, record.rows):
        return
    if approval := record.approval:
        for snapshot in Snapshot.objects.filter(
            pk__in=set(approval["basis"].values()) - snapshots.keys()
        ):
            part = Part.of(change.within(snapshot.content))
            Snapshot.objects.bulk_create(
                [Snapshot(part.digest, part.content)], ignore_conflicts=True
            )
            snapshots[snapshot.digest] = part.digest
        basis = {name: snapshots[digest] for name, digest in approval["basis"].items()}
        figures = change.within(approval["figures"]) | {"id": record.name}
        record.approval = approval | {"basis": basis, "figures": figures}
    saving.prepare(record, record.day)
    if record.is_void:  # Its last version says who voided it.
        record.save_without_historical_record()  # type: ignore[attr-defined]
    else:
        record.store(change.user, change.said)
    record.reports.update(is_outdated=True)
    for table in (Word, Tin):
        table.objects.filter(record=record).delete()
    search.index([record])
    oven.occupy([record])


def _rename_acceptances(change: _Renaming, acceptances: QuerySet[Acceptance]) -> None:
    for own in acceptances.filter(key=key_of(change.old), is_withdrawn=False):
        if (name := change.of_accepted(own.kind, own.name)) != own.name:
            own.name, own.key = name, key_of(change.new)
            own.store(change.user, change.said)


def _rewrite_all(
    change: _Renaming, own: Sequence[Record], others: Iterable[Record]
) -> list[Record]:
    """Gives the records, with their figures as they were."""
    records, snapshots = list(dict.fromkeys((*own, *others))), dict[str, str]()
    check_may_change(change.user, records)
    for record in records:
        _rewrite(record, change, snapshots, is_it=record in own)
    return records


def _check_unchanged(before: Sequence[Record]) -> None:
    for batch in recalculation.batches(
        own for own in before if own.kind == "field" and not own.is_void
    ):
        recalculation.recalculate(Record.objects.filter(pk__in=[own.pk for own in batch]))
        now = Record.objects.in_bulk([own.pk for own in batch])
        if changed := [own for own in batch if _result(own) != _result(now[own.pk])]:
            raise _refusal(
                f"That name would change the result of {named(changed)}. Choose another."
            )


def _result(test: Record) -> object:
    return outline_of(test.figures), test.revised_result


def _begin(kind: str, old: str, new: str, user: User, reason: str, *, is_taken: bool) -> _Renaming:
    if not key_of(new) or new == old:
        raise _refusal("Give the new name.")
    if is_taken and key_of(new) != key_of(old):
        raise _refusal("Another has this name.")
    if not reason.strip():
        raise RefusedError(places={(0, "reason"): "Say why. The history keeps this."})
    return _Renaming(kind, old, new, user, reason)


@transaction.atomic
def rename_zones(project: Project, names: Mapping[str, str], user: User, reason: str) -> None:
    """It stores the project."""
    for old, new in names.items():
        taken = set(map(key_of, project.specification["zones"]))
        change = _begin("zone", old, new, user, reason, is_taken=key_of(new) in taken)
        project.specification = change.within(project.specification)
        project.audit_settings = change.within(project.audit_settings)
        project.store(user, change.said)
        _check_unchanged(
            _rewrite_all(change, [], project.records.filter(kind="field", zone_key=key_of(old)))
        )


@transaction.atomic
def rename_record(record: Record, new: str, user: User, reason: str) -> None:
    project, kind = record.project, _KIND_OF[record.kind]
    check_recalculated(project)
    every = project.records.filter(kind__in=[own for own in _KIND_OF if _KIND_OF[own] == kind])
    live = every.exclude(status=Record.Status.VOID)
    change = _begin(
        kind, record.name, new, user, reason, is_taken=live.filter(key=key_of(new)).exists()
    )
    if kind == "proctor" and record.key in map(key_of, project.specification.get("materials", ())):
        raise _refusal("A material under Settings has this Proctor's name, and would lose it.")
    own = list(live.filter(key=record.key)) if record.key else [record]
    links = {"test": "retest_key", "proctor": "proctor_key", "sample": "sample_key"}
    users = Q(kind="field", **{links[kind]: record.key}) | Q(kind="proctor")
    others = [r for r in project.records.filter(users) if change.within(r.entries) != r.entries]
    if sum(r.kind == record.kind for r in own) > 1:  # Samples of one name: this one leaves them.
        own, others = [record], []
    else:
        _rename_acceptances(change, project.acceptances.all())
    if not record.key:
        record.head = record.head | {saving.NAMED_BY[record.kind]: new}
    before = _rewrite_all(change, [*own, *Record.objects.filter(parent__in=own)], others)
    recalculation.recalculate_names(project)
    recalculation.recalculate(
        project.records.filter(pk__in=[r.pk for r in before if r.kind != "field"])
    )
    _check_unchanged(before)
    recalculation.recalculate_dependants(
        project, [*own, Record(kind=record.kind, key=key_of(change.old))]
    )


@transaction.atomic
def rename_item(item: Equipment, new: str, user: User, reason: str) -> None:
    is_taken = Equipment.objects.filter(kind=item.kind, key=key_of(new)).exists()
    change, is_gauge = (
        _begin(item.kind, item.name, new, user, reason, is_taken=is_taken),
        item.kind == "gauge",
    )
    used = Q(pk__in=Use.objects.filter(equipment=item).values("record"))
    users = list(Record.objects.filter(Q(gauge_key=item.key, kind="field") if is_gauge else used))
    item.name, item.key = new, key_of(new)
    item.store(user, change.said)
    _rename_acceptances(change, Acceptance.objects.all())
    before = _rewrite_all(change, list(item.records.all()), users)
    for project in Project.objects.filter(pk__in={own.project_id for own in users}):
        recalculation.recalculate_names(project)
    if is_gauge:
        recalculation.recalculate_gauge(item)
    recalculation.recalculate_users(item)
    _check_unchanged(before)
