"""Which gauge and material a test is of, and so which offsets and calibration it takes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hardpan.core.flags import Flag, RecordName, flag
from hardpan.core.names import are_numbered_apart, could_be_mistyped, loosely
from hardpan.core.rows import Row
from hardpan.job.inputs import Job
from hardpan.job.results.field.other_tests import OtherTests
from hardpan.job.results.gauge_days import GaugeDays
from hardpan.job.settings.offsets import GaugeSettings, MaterialSettings
from hardpan.job.sheets.lookup import Lookup
from hardpan.methods.gauge.calibration import Calibration

NOT_APPLIED = "offset-not-applied"
NO_MATERIAL, _NO_GAUGE = MaterialSettings(), GaugeSettings()


class Offsets:
    """A name that leads nowhere never drops an offset in silence: the test is held."""

    def __init__(self, job: Job, days: GaugeDays, others: OtherTests) -> None:
        settings, self._days, self._others = job.settings, days, others
        self._gauges, self._materials = Lookup(settings.gauges), Lookup(settings.materials)
        self._has_materials = bool(settings.materials)
        by_gauge: dict[str, list[Calibration]] = {}
        for calibration in sorted(job.calibrations, key=lambda found: found.date):
            by_gauge.setdefault(calibration.gauge, []).append(calibration)
        self._calibrations = Lookup(by_gauge)
        self._only_calibration = next(iter(by_gauge.values())) if len(by_gauge) == 1 else None
        self.adjusted_gauges = [name for name, own in settings.gauges.items() if own.has_offsets]
        known = (*others.gauges, *days.gauges, *by_gauge, *settings.gauges)
        every = {loosely(name): name for name in known if name}
        self.only_gauge = next(iter(every.values())) if len(every) == 1 else ""

    def calibrations(self, gauge: str) -> Sequence[Calibration]:
        return (self._calibrations.get(gauge) if gauge else self._only_calibration) or ()

    def gauge(self, name: str, row: Row, flags: list[Flag]) -> GaugeSettings:
        found = self._gauges.get(name) if name else None
        if found:
            flags += _undated(found, row, f"Gauge {name}")
        elif lost := self._mistaken_for(name):
            own = f"This test's gauge is {name}" if name else "This test names no gauge"
            message = (
                f"{own}, so the settings of gauge {' or '.join(lost)} were not used. If it is "
                "another gauge, give it a [gauges] table of its own."
            )
            flags.append(flag(NOT_APPLIED, message).on(RecordName("gauge", name)))
        return found or _NO_GAUGE

    def _mistaken_for(self, name: str) -> list[str]:
        if not name:
            return self.adjusted_gauges
        unmatched = () if self.calibrations(name) else self._others.unmatched_gauges
        lost = [other for other in unmatched if not are_numbered_apart(name, other)]
        if lost or self._days.has_counts(name):
            return lost
        return [other for other in self.adjusted_gauges if could_be_mistyped(name, other)]

    def material(self, row: Row, flags: list[Flag]) -> MaterialSettings:
        name, proctor = row.text("material"), row.text("proctor_id")
        if found := self._materials.get(name or proctor):
            flags += _undated(found, row, f"Material {name or proctor}")
        elif name and self._has_materials:
            message = f"The job has no material '{name}', so no offset was applied."
            flags.append(flag("material-unknown", f"{message} {self._materials.suggestion(name)}"))
        elif self._has_materials and (lost := self._materials_of(proctor)):
            message = (
                f"This test names no material, so the offset for {' or '.join(lost)} was not "
                "applied. Give its material."
            )
            flags.append(flag(NOT_APPLIED, message).on(RecordName("proctor", proctor)))
        return found or NO_MATERIAL

    def _materials_of(self, proctor: str) -> list[str]:
        """Those that other tests on its Proctor name, and those that no test does."""
        named = sorted(self._others.materials_by_proctor.get(loosely(proctor), ()))
        lost = [name for name in named if (own := self._materials.get(name)) and own.has_offsets]
        unmatched = self._others.unmatched_materials
        return lost + [name for name in unmatched if not are_numbered_apart(name, proctor)]


def _undated(settings: GaugeSettings | MaterialSettings, row: Row, subject: str) -> Iterator[Flag]:
    if settings.offsets and row.date() is None:
        message = f"{subject} has offsets that apply from a date, and this test has no date."
        yield flag(NOT_APPLIED, message)


def not_yet_applied(jobs: Mapping[str, Any], in_gauge: Mapping[str, str]) -> dict[str, Any]:
    """The job's offsets, but for any of a kind that the gauge has applied itself."""
    kinds = {key: "density" if key.startswith("density") else "moisture" for key in jobs}
    return {key: own for key, own in jobs.items() if kinds[key] not in in_gauge}


def in_gauge_flags(in_gauge: Mapping[str, str], passed_over: Mapping[str, Any]) -> list[Flag]:
    if not (in_gauge or passed_over):
        return []
    own = " and ".join(f"a {kind} offset of {value}" for kind, value in in_gauge.items())
    jobs = " and ".join(f"{key.replace('_', ' ')} {value}" for key, value in passed_over.items())
    also = f", so the job's ({jobs}) were not applied" * bool(jobs)
    return [flag("offsets-in-gauge", f"Its readings include {own or 'them'}{also}.")]
