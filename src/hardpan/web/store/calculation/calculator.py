"""From a record's readings and what it rests on, to its result. Nothing here reads the database."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

from hardpan.core.numbers import exact
from hardpan.core.results import Result
from hardpan.job.inputs import Job
from hardpan.job.results.field.judging import FieldDefaults, FieldJudge
from hardpan.job.results.field.measurements import Measurer
from hardpan.job.results.moisture import said_once, specimen_result, with_samples
from hardpan.job.results.proctors import curve_result
from hardpan.job.settings.job_settings import Settings
from hardpan.job.sheets.columns import Kind
from hardpan.methods.gauge.standardization import Standardization
from hardpan.methods.moisture.sample import Sample, combine_specimens
from hardpan.methods.proctor.result import Proctor
from hardpan.readers.rows.from_form import Entry, rows_from
from hardpan.web.store.calculation.figures import digest_of, with_figures
from hardpan.web.store.calculation.other_tests import other_tests_from
from hardpan.web.store.calculation.specification import calibration_of, gauge_table, settings_of

USED = "used:"  # Before the kind of equipment that a row names.
_OVERDUE = "equipment_overdue"
# What approvals in the first stored format say of equipment with no check, which is no hold.
_UNCHECKED = re.compile("(Gauge|Balance|Oven|Mold|Rammer) .+: never checked")


@dataclass(frozen=True)
class Part:
    """One thing that a test rests on: settings, a Proctor, samples, a gauge, or a day's counts."""

    digest: str
    content: Any

    @classmethod
    def of(cls, content: Any) -> "Part":
        return cls(digest_of(content), content)


Basis = Mapping[str, Part]
NOTHING = Part.of([])
# What few tests rest on: other tests, the gauges that one with none could be of, and acceptances.
_IF_ANY = ("others", "gauges", "accepted")


def used_by(entry: Entry) -> dict[str, str]:
    return {
        key.removeprefix(USED): name for key, name in sorted(entry.items()) if key.startswith(USED)
    }


def as_on_a_sheet(entries: list[dict[str, str]], overdue: str) -> list[dict[str, str]]:
    """With what each row used, and what of it was overdue, in the columns that a sheet has."""
    rows = []
    for entry in entries:
        used = ", ".join(f"{kind} {name}" for kind, name in used_by(entry).items())
        faults = "; ".join((entry.get(_OVERDUE, ""), overdue)).split("; ")
        faults = [fault for fault in faults if fault and not _UNCHECKED.fullmatch(fault)]
        said = {"equipment_used": used, _OVERDUE: "; ".join(faults)}
        own = {header: cell for header, cell in entry.items() if header != _OVERDUE}
        rows.append(own | {header: text for header, text in said.items() if text})
    return rows


class Calculator:
    """It remembers what it has worked out, since many tests rest on the same things."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], Any] = {}

    def _once(self, work: Callable[..., Any], *parts: Part) -> Any:
        key = (work.__name__, *(part.digest for part in parts))
        if key not in self._known:
            self._known[key] = work(*(part.content for part in parts))
        return self._known[key]

    def settings(self, basis: Basis) -> Settings:
        return cast(Settings, self._once(settings_of, basis["settings"]))

    def proctors(self, basis: Basis) -> list[Proctor]:
        return cast(list[Proctor], self._once(_proctors, basis["proctor"]))

    @exact
    def result(self, kind: str, name: str, entries: list[dict[str, str]], basis: Basis) -> Result:
        entries = as_on_a_sheet(entries, basis["overdue"].content)
        if kind != "field":
            family = self._once(_family, basis.get("family", NOTHING))
            return _laboratory_result(kind, name, entries, self.settings(basis), family)
        others, gauges, accepted = (basis.get(name, NOTHING) for name in _IF_ANY)
        gauge = NOTHING if "twins" in others.content else basis["gauge"]
        job = self._once(_job, basis["settings"], gauge, gauges, accepted)
        counts = self._once(_counts, basis["counts"], gauges)
        judge = FieldJudge(
            job.settings,
            self.proctors(basis),
            self._once(_samples, basis["samples"]),
            Measurer(job, counts, other_tests_from(others.content or {}, entries)),
            FieldDefaults(),
        )
        return judge.judge(rows_from("field", name, entries))


def _laboratory_result(
    kind: str, name: str, entries: list[dict[str, str]], settings: Settings, family: list[Proctor]
) -> Result:
    rows = rows_from(cast(Kind, kind), name, entries)
    if kind == "proctor":
        return curve_result(name, rows, settings, family)
    specimens, samples = with_samples([said_once(specimen_result(r, settings), {}) for r in rows])
    sample = samples[0] if samples else combine_specimens(specimens)
    return replace(sample, id=name, source=rows[0], specimens=tuple(specimens))


def _rested_on(kind: str, held: Mapping[str, Any]) -> Any:
    """Its figures are those that were approved, and its flags are all that is known today."""
    entries = as_on_a_sheet(held["entries"], "")
    settings, family = settings_of(held["settings"]), _family(held.get("family", []))
    result = _laboratory_result(kind, held["name"], entries, settings, family)
    if not held["figures"] or result.has_error:
        return result
    return replace(with_figures(result, held["figures"]), flags=result.flags)


def _family(curves: list[Mapping[str, Any]]) -> list[Proctor]:
    return [_rested_on("proctor", held) for held in curves]


def _job(
    tables: Mapping[str, Any], own: Mapping[str, Any], others: list[Any], accepted: list[Any]
) -> Job:
    gauges = [own] if own else others
    calibrations = (
        replace(calibration_of(text), gauge=gauge["name"])
        for gauge in gauges
        for text in gauge["calibrations"]
    )
    named = {gauge["name"]: gauge_table(gauge["details"]) for gauge in gauges}
    settings = settings_of({**tables, "gauges": named, "accepted": accepted})
    return Job(settings, calibrations=tuple(calibrations))


def _proctors(held: Mapping[str, Any]) -> list[Proctor]:
    """Where the name is not known, the others' names let the message suggest one."""
    if "others" in held:
        return [Proctor(id=name) for name in held["others"]]
    return [_rested_on("proctor", held)]


def _samples(held: Mapping[str, Any]) -> list[Sample]:
    found = [_rested_on("moisture", own) for own in held["found"]]
    return found or [Sample(id=name, status="pending") for name in held["awaited"]]


def _counts(own: Mapping[str, Any], others: list[Any]) -> list[Standardization]:
    """A check with no date stands for the gauge's other days."""
    found = []
    for held in [gauge["counts"] for gauge in others if gauge["counts"]] or [own] * bool(own):
        checks = (with_figures(Standardization(), figures) for figures in held["checks"])
        found += [Standardization(gauge=held["gauge"]), *checks]
    return found
