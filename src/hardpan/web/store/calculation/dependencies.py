"""What a record rests on: as things stand now, or as they stood when it was approved."""

import datetime
import math
from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any

from hardpan.core.names import loosely
from hardpan.core.results import Result
from hardpan.job.results.proctors import is_one_point
from hardpan.methods.gauge.standardization import BACK_IN_USE
from hardpan.methods.proctor.result import Proctor
from hardpan.readers.rows.from_form import rows_from
from hardpan.web.models import Acceptance, Equipment, Project, Record, Snapshot, live_records
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.calculator import Basis, Calculator, Part, as_on_a_sheet, used_by
from hardpan.web.store.calculation.figures import as_approved, digest_of
from hardpan.web.store.calculation.other_tests import are_twins, materials_for, site_of
from hardpan.web.store.calculation.specification import gauge_table, judging_tables, offsets_in

_MOST_SUGGESTED, _MOST_REMEMBERED = 50, 1_000


def key_of(name: str) -> str:
    return loosely(name.strip())[:200]


def _family_key(record: Record) -> str:
    return key_of(next(filter(None, (entry.get("family") for entry in record.entries)), ""))


def is_one_point_record(record: Record) -> bool:
    if record.kind != "proctor" or not _family_key(record):
        return False
    return is_one_point(rows_from("proctor", record.name, record.entries))


def is_under(test: Record, acceptance: Acceptance) -> bool:
    """Whether an acceptance could bear on this test. One that names no gauge may be of any."""
    keys = {"test": test.key, "proctor": test.proctor_key, "sample": test.sample_key}
    if acceptance.kind in keys:
        return acceptance.key == keys[acceptance.kind]
    if test.gauge_key not in ("", acceptance.key):
        return False
    is_since = acceptance.day and acceptance.day < test.day and acceptance.code == BACK_IN_USE
    return acceptance.day in (None, test.day) or bool(is_since)


class Dependencies:
    """It remembers what it has read, so make a new one after any write that could matter."""

    def __init__(self, project: Project) -> None:
        self.project, self.calculator = project, Calculator()
        self._records = live_records().filter(project=project)
        self._settings = Part.of(judging_tables(project))
        self._snapshots: dict[str, Part] = {}
        self._proctor, self._samples = cache(self._read_proctor), cache(self._read_samples)
        self._gauge, self._counts = cache(self._read_gauge), cache(self._read_counts)
        self._item, self._fault = cache(_item), cache(equipment_status.fault_on)
        self._sharing, self._gauges = cache(self._read_sharing), cache(self._read_gauges)
        self._has_counts = cache(lambda gauge: equipment_status.counts_of(gauge).exists())
        self._every_count, self._first_days = cache(_counts_by_day), dict[str, datetime.date]()
        self._results: dict[str, Result] = {}
        self._withdrawn = cache(equipment_status.withdrawn_values)

    def now(self, record: Record) -> Basis:
        basis = {"settings": self._settings, "overdue": Part.of(self._overdue(record))}
        if curves := self.family_of(record):
            basis["family"] = Part.of(list(map(self.held, curves)))
        if record.kind != "field":
            return basis
        if others := self._other_tests(record):
            basis["others"] = Part.of(others)
        if not self._gauge(record.gauge_key).content and self._gauges(record.day).content:
            basis["gauges"] = self._gauges(record.day)
        if accepted := self.acceptances_for(record):
            basis["accepted"] = Part.of([own.table for own in accepted])
        return basis | {
            "proctor": self._proctor(record.proctor_key),
            "samples": self._samples(record.sample_key),
            "gauge": self._gauge(record.gauge_key),
            "counts": self._counts(record.gauge_key, record.day),
        }

    def reference(self, key: str) -> Proctor:
        """A Proctor of the project, as a new field test would rest on it."""
        return self.calculator.proctors({"proctor": self._proctor(key)})[0]

    def family_of(self, record: Record) -> list[Record]:
        """The full curves that a one-point Proctor may be read against."""
        if not is_one_point_record(record):
            return []
        key, others = _family_key(record), self._records.filter(kind="proctor").order_by("pk")
        named = (own for own in others.exclude(pk=record.pk) if key in (own.key, _family_key(own)))
        return [own for own in named if not is_one_point_record(own)]

    @cached_property
    def acceptances(self) -> list[Acceptance]:
        return list(self.project.acceptances.filter(is_withdrawn=False).order_by("pk"))

    def acceptances_for(self, test: Record) -> list[Acceptance]:
        return [own for own in self.acceptances if is_under(test, own)]

    @cached_property
    def _names(self) -> Any:
        return Project.objects.values_list("names_used", flat=True).get(pk=self.project.pk)

    @cached_property
    def _unused_with_offsets(self) -> list[Equipment]:
        gauges = Equipment.objects.filter(kind=Equipment.Kind.GAUGE).order_by("key")
        unused = gauges.exclude(key__in=self._names.get("gauges", ()))
        return [gauge for gauge in unused if offsets_in(gauge.details)]

    def twins_of(self, key: str) -> list[Equipment]:
        """The gauges with offsets that a name with no settings of its own may be a slip for."""
        own = self._gauge(key).content
        if not key or (own and (gauge_table(own["details"]) or own["calibrations"])):
            return []
        return [gauge for gauge in self._unused_with_offsets if are_twins(gauge.key, key)]

    def _other_tests(self, test: Record) -> dict[str, Any]:
        settings = self.calculator.settings({"settings": self._settings})
        found: dict[str, Any] = {}
        if settings.materials and not test.material:
            found |= materials_for(test.proctor_key, self._names, settings)
        if not test.gauge_key and (named := list(filter(None, self._names.get("gauges", ())))):
            found["gauge_names"] = named
        if twins := self.twins_of(test.gauge_key):
            found["twins"] = [gauge.name for gauge in twins]
        if sites := {pk: s for pk, s in self._sharing(test.sample_key).items() if pk != test.pk}:
            # One that is not stored yet has no number, and comes last.
            every = sorted((sites | {test.pk or math.inf: site_of(test)}).items())
            found["sharing"] = [site for _, site in every]
        return found

    def _read_sharing(self, key: str) -> dict[float, dict[str, str]]:
        tests = self._records.filter(kind="field", sample_key=key) if key else ()
        return {test.pk: site_of(test) for test in tests}

    def _read_gauges(self, day: datetime.date) -> Part:
        """The project's gauges, for a test that names none of them."""
        gauges = (self._item(Equipment.Kind.GAUGE, key) for key in self._names.get("gauges", ()))
        return Part.of(
            [
                self._gauge(gauge.key).content
                | {
                    "counts": self._counts(gauge.key, day).content
                    if self._has_counts(gauge)
                    else {}
                }
                for gauge in gauges
                if gauge
            ]
        )

    def load_snapshots(self, records: Iterable[Record]) -> None:
        wanted = {d for r in records if r.approval for d in r.approval["basis"].values()}
        for digest, snapshot in Snapshot.objects.in_bulk(wanted - self._snapshots.keys()).items():
            self._snapshots[digest] = Part(digest, snapshot.content)

    def of(self, record: Record) -> Basis:
        if not record.approval:
            return self.now(record)
        self.load_snapshots([record])
        return {name: self._snapshots[digest] for name, digest in record.approval["basis"].items()}

    def result_by(self, record: Record, basis: Basis) -> Result:
        what = (record.kind, record.name, record.entries)
        key = digest_of([what, {name: part.digest for name, part in basis.items()}])
        if key not in self._results:
            if len(self._results) >= _MOST_REMEMBERED:
                self._results.clear()
            self._results[key] = self.calculator.result(*what, basis)
        return self._results[key]

    def result(self, record: Record) -> Result:
        result = self.result_by(record, self.of(record))
        return as_approved(result, record.approval["figures"]) if record.approval else result

    def sheet_entries(self, record: Record) -> list[dict[str, str]]:
        """An approved Proctor or sample still takes on what is later found of its equipment."""
        basis = self.of(record) if record.kind == "field" else self.now(record)
        return as_on_a_sheet(record.entries, basis["overdue"].content)

    def held(self, record: Record) -> dict[str, Any]:
        """A laboratory test, whole, as a field test rests on it."""
        basis = self.of(record)
        return ({"family": basis["family"].content} if "family" in basis else {}) | {
            "name": record.name,
            "record": record.pk,
            "revision": record.revision,
            "entries": self.sheet_entries(record),
            "settings": basis["settings"].content,
            "figures": record.approval and record.approval["figures"],
        }

    def _read_proctor(self, key: str) -> Part:
        proctors = self._records.filter(kind="proctor")
        if found := next(iter(proctors.filter(key=key)), None):
            return Part.of(self.held(found))
        names = proctors.order_by("-day", "-id").values_list("name", flat=True)
        return Part.of({"others": list(names[:_MOST_SUGGESTED])})

    def _read_samples(self, key: str) -> Part:
        both = self._records.filter(kind__in=("moisture", "sample"))
        named = sorted(both.filter(key=key), key=lambda record: record.pk) if key else []
        found = [self.held(record) for record in named if record.kind == "moisture"]
        # A bagged sample is awaited. A name that no sample has is a mistake, once there are any.
        awaited = [record.name for record in named] or ["?"] * bool(key and both.exists())
        return Part.of({"found": found, "awaited": [] if found else awaited})

    def _read_gauge(self, key: str) -> Part:
        if not (gauge := self._item(Equipment.Kind.GAUGE, key)):
            return Part.of({})
        calibrations = equipment_status.calibration_texts(gauge)
        return Part.of({"name": gauge.name, "details": gauge.details, "calibrations": calibrations})

    def _read_counts(self, key: str, day: datetime.date) -> Part:
        if not self.project.keeps_counts:
            return Part.of({})
        gauge = self._item(Equipment.Kind.GAUGE, key)
        if not gauge:
            return Part.of({"gauge": "", "checks": []})
        # One test needs one day's. Once a second day is asked for, more are likely to be.
        if self._first_days.setdefault(key, day) == day:
            checks = equipment_status.counts_of(gauge).filter(day=day)
            return Part.of(
                {"gauge": gauge.name, "checks": list(checks.values_list("figures", flat=True))}
            )
        return Part.of({"gauge": gauge.name, "checks": self._every_count(gauge).get(day, [])})

    def used(self, record: Record) -> dict[Equipment, list[dict[str, str]]]:
        """Each piece of equipment that it names, with the rows that do."""
        found: dict[Equipment, list[dict[str, str]]] = {}
        for entry in record.entries:
            for kind, name in (*used_by(entry).items(), ("container", entry.get("container", ""))):
                if item := self._item(kind, key_of(name)):
                    found.setdefault(item, []).append(entry)
        return found

    def _overdue(self, record: Record) -> str:
        gauge = self._item(Equipment.Kind.GAUGE, record.gauge_key)
        faults = []
        used = self.used(record)
        if gauge:
            used.setdefault(gauge, [])
        for item, entries in used.items():
            name = f"{item.kind.capitalize()} {item.name}"
            if item.kind != Equipment.Kind.CONTAINER and (fault := self._fault(item, record.day)):
                faults.append(f"{name}: {fault}")
            if item.kind in equipment_status.TAKEN:
                taken = {equipment_status.taken_value(item, entry) for entry in entries}
                what = "volume" if item.kind == Equipment.Kind.MOLD else "tare"
                wrong = sorted(self._withdrawn(item) & taken)
                faults += (
                    f"{name}: the {what} that this test has, {value}, was withdrawn"
                    for value in wrong
                )
        return "; ".join(faults)


def _counts_by_day(gauge: Equipment) -> dict[datetime.date, list[Any]]:
    found: dict[datetime.date, list[Any]] = {}
    for day, figures in equipment_status.counts_of(gauge).values_list("day", "figures"):
        found.setdefault(day, []).append(figures)
    return found


def _item(kind: str, key: str) -> Equipment | None:
    return next(iter(Equipment.objects.filter(kind=kind, key=key)), None) if key else None
