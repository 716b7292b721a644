"""How a field test was measured: by a gauge's counts or display, or by a reference method."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from hardpan.core.errors import HardpanError, needed
from hardpan.core.flags import Flag, RecordName, flag
from hardpan.core.numbers import ZERO, plain
from hardpan.core.rows import Row
from hardpan.core.units import Density, DensityUnit
from hardpan.job.inputs import Job
from hardpan.job.results import own_results
from hardpan.job.results.field.displayed_figures import DISPLAYED
from hardpan.job.results.field.gauge_offsets import (
    NO_MATERIAL,
    Offsets,
    in_gauge_flags,
    not_yet_applied,
)
from hardpan.job.results.field.other_tests import OtherTests
from hardpan.job.results.gauge_days import GaugeDays
from hardpan.job.settings.offsets import GaugeSettings
from hardpan.job.sheets.from_rows import RowError, at_row, build, field_names, repeats
from hardpan.methods.density import measurement as methods
from hardpan.methods.density import reference_methods
from hardpan.methods.density.in_place import FieldReading, in_place
from hardpan.methods.density.measurement import Measurement
from hardpan.methods.gauge.calibration import Calibration, display_flags
from hardpan.methods.gauge.readings import (
    GaugeCounts,
    adjust_reading,
    average_readings,
    calibration_for,
    measure_counts,
)
from hardpan.methods.gauge.site import GaugeSite, site_flags
from hardpan.methods.gauge.standardization import BACK_IN_USE, CHANNELS, Standardization

_OF_METHOD = {
    methods.SAND_CONE: ("sand_used_g", "sand_before_g", "sand_after_g"),
    methods.BALLOON: ("balloon_initial_cm3", "balloon_final_cm3"),
    methods.DRIVE_CYLINDER: ("wet_plus_drive_cylinder_g",),
}
_BY_VOLUME = frozenset(key for keys in _OF_METHOD.values() for key in keys)
_OF_A_READING = re.compile(
    "|".join(
        (*DISPLAYED, "reading", "compaction_pct", "verdict", r"(density|moisture|air_gap)_count.*")
    )
)
_OF_A_GAUGE = frozenset(
    (
        *("gauge", "gauge_record", "moisture", "moisture_count"),
        *("probe_depth_mm", "offsets_applied"),
        *("density_standard_count", "moisture_standard_count", "trench_offset"),
        *("trench_moisture_count", "vertical_face_mm", "filler_depth_mm", "filler_area_pct"),
        *("other_source_mm", "recess_depth_mm", "recess_area_ratio"),
    )
)
_APPLIED = {kind: f"applied_{kind}_offset" for kind in ("density", "moisture", "trench")}
_STANDARD_COUNTS = {f"{name}_standard_count": f"{name}_count" for name in CHANNELS}
_SAND_ROUNDING = Decimal("0.002")
_TRENCH_SIGNS = {"troxler": 1, "cpn": -1}
_SITE = field_names(GaugeSite) - {"lift_mm"}


@dataclass(slots=True)
class Measured:
    """`measurement` is None where the row's densities stand as they were typed."""

    measurement: Measurement | None = None
    flags: list[Flag] = field(default_factory=list)
    is_nuclear: bool = False
    lacks_standard_count: bool = False
    standardization: Standardization | None = None
    moisture_offsets: dict[str, Any] = field(default_factory=dict)  # Even if a sample outranks it.


def by_test(rows: Sequence[Row]) -> list[list[Row]]:
    """Rows that share a test_id, each under its own `reading` number, are one test."""
    tests: list[list[Row]] = []
    numbered: dict[tuple[object, str], list[Row]] = {}
    for row in rows:
        name, reading = (row.origin, row.text("test_id")), row.text("reading")
        own = numbered.get(name) if reading else None
        if own and all(other.text("reading") != reading for other in own):
            own.append(row)
            continue
        tests.append([row])
        if reading and row.text("test_id"):
            numbered[name] = tests[-1]
    return tests


def as_one_row(rows: Sequence[Row]) -> Row:
    """The first row, with whatever only the later readings state."""
    values = dict(rows[0].values)
    for row in rows[1:]:
        for key, value in row.values.items():
            if values.setdefault(key, value) != value and not _OF_A_READING.fullmatch(key):
                cause = f"{rows[0].label}, a reading of the same test, has another value"
                raise RowError(row, HardpanError(cause, key, "conflicting-values"))
    return replace(rows[0], values=values) if len(rows) > 1 else rows[0]


class Measurer:
    def __init__(
        self, job: Job, checks: Sequence[Standardization], others: OtherTests | None = None
    ) -> None:
        self._days, self.others = GaugeDays(checks), others or OtherTests()
        self._units, self._required = job.settings.project.units, job.settings.specification.require
        self._offsets = Offsets(job, self._days, self.others)

    def measure(self, row: Row, rows: Sequence[Row], *, has_sample: bool) -> Measured:
        values, method = row.values, row.text("method")
        used = [] if _BY_VOLUME.isdisjoint(values) else _volume_methods(row)
        if len(used) > 1 or (used and (len(rows) > 1 or method not in ("", used[0]))):
            cause = "a sand cone, balloon or drive cylinder test is one row, by one method"
            raise HardpanError(cause, "method", "conflicting-values")
        if used:
            return Measured(self._by_volume(row, used[0]))
        is_nuclear = method not in methods.REFERENCE_METHODS and bool(
            method or not _OF_A_GAUGE.isdisjoint(values) or repeats(row, "density_count")
        )
        found = Measured(is_nuclear=is_nuclear)
        if is_nuclear:
            self._by_gauge(found, row, rows, has_sample)
        elif len(rows) > 1:
            found.measurement = self._displayed(rows)
        if not is_nuclear and not method:
            found.flags += self._not_named(row, has_sample)
        return found

    def _not_named(self, row: Row, has_sample: bool) -> Iterator[Flag]:
        """Such a test is held only if it would have fared worse as a gauge's."""
        lost: list[Flag] = []
        material = NO_MATERIAL if has_sample else self._offsets.material(row, lost)
        # On a sheet that has no column for gauges, only a count that failed speaks against it.
        is_blank = "gauge" in row.origin.headings or self._required
        gauges = self._days.gauges or [self._offsets.only_gauge]
        for gauge in (own for own in gauges if is_blank or self._days.failed(own, row.date())):
            lost += self._standard_count(gauge, row, has_sample)[1]
            lost += self._calibration_flags(gauge, row, None)
        causes = [found.title for found in lost if found.holds]
        if material.has_offsets or self._offsets.adjusted_gauges:
            causes.append("An offset would apply")
        message = "It names no gauge and no method, so it was taken as not a nuclear test."
        if causes:
            yield flag("gauge-not-named", f"{message} If it was one: {causes[0].lower()}.")
        elif self._days.are_kept:
            yield flag("gauge-not-named", message).as_note()

    def _standard_count(
        self, gauge: str, row: Row, has_sample: bool
    ) -> tuple[Standardization | None, list[Flag]]:
        if not self._days.are_kept and "standard-counts" not in self._required:
            return None, []
        check, flags = self._days.check_for(gauge, day := row.date())
        if check and check.moisture_count is None and not has_sample:
            message = "The day's check has no moisture count, so the gauge's moisture is unchecked."
            records = RecordName("standard-count", check.id), RecordName("gauge", gauge)
            flags.append(flag("moisture-not-standardized", message).on(*records))
        since = check.failed_twice_on if check else None
        if since and day and any(since < c.date <= day for c in self._offsets.calibrations(gauge)):
            flags = [own.as_note() if own.code == BACK_IN_USE else own for own in flags]
        return check, flags

    def _calibration_flags(self, gauge: str, row: Row, wet: Density | None) -> list[Flag]:
        """A displayed density came through the gauge's calibration too."""
        known, is_required = self._offsets.calibrations(gauge), "calibration" in self._required
        if known:
            flags = display_flags(known, row.date(), row.decimal("probe_depth_mm"), wet)
            if not flags and not is_required:
                return flags
            # That the one before it was not filed is only an absence.
            flags = [
                own.as_note() if own.code == "calibration-after-test" and not is_required else own
                for own in flags
            ]
            if is_required and row.date() is None:
                message = "The test has no date, so its calibration cannot be found."
                flags.append(flag("calibration-missing", message))
        else:
            subject = f"Gauge {gauge}" if gauge else "The test's gauge"
            message = f"{subject} has no calibration on record, and the specification requires one."
            flags = [flag("calibration-missing", message)] * is_required
        return [own.on(RecordName("gauge", gauge)) for own in flags]

    def _by_volume(self, row: Row, method: str) -> Measurement:
        def given(key: str) -> Any:
            return needed(row.values.get(key), key)

        in_pounds = _is_in_pounds(row, ("_lb", "_ft3"))
        units: DensityUnit = self._units or ("pcf" if in_pounds else "kg/m3")
        if method == methods.BALLOON:
            initial, final = map(given, _OF_METHOD[method])
            return reference_methods.rubber_balloon(
                initial_cm3=initial, final_cm3=final, excavated_g=given("excavated_g"), units=units
            )
        if method == methods.DRIVE_CYLINDER:
            return reference_methods.drive_cylinder(
                volume_cm3=given("drive_cylinder_volume_cm3"),
                cylinder_g=given("drive_cylinder_g"),
                wet_plus_cylinder_g=given("wet_plus_drive_cylinder_g"),
                units=units,
            )
        used = row.decimal("sand_used_g")
        if used is None or {"sand_before_g", "sand_after_g"} <= row.values.keys():
            stated, used = used, given("sand_before_g") - given("sand_after_g")
            if stated is not None and abs(stated - used) > used * _SAND_ROUNDING:
                cause = f"the jar's two weighings give {plain(used, 1)} g. Mend one or the other"
                raise HardpanError(cause, "sand_used_g", "conflicting-values")
        return reference_methods.sand_cone(
            sand_used_g=used,
            cone_sand_g=given("cone_sand_g"),
            sand_density=given("sand_density"),
            excavated_g=given("excavated_g"),
        )

    def _by_gauge(self, found: Measured, row: Row, rows: Sequence[Row], has_sample: bool) -> None:
        check, found.flags = self._standard_count(row.text("gauge"), row, has_sample)
        found.standardization = check
        name = row.text("gauge") or self._offsets.only_gauge
        gauge = self._offsets.gauge(name, row, found.flags)
        if gauge.has_offsets and not row.text("gauge"):
            message = f"It names no gauge, so it was taken to be by {name}, the job's only one."
            found.flags.append(flag("gauge-assumed", message))
        material = self._offsets.material(row, [] if has_sample else found.flags)
        is_displayed = "wet_density" in row.values or "dry_density" in row.values
        calibrations = self._offsets.calibrations(name)
        standards = self._standards(row, check, found.flags)
        trench, is_applied = None, False  # Counts hold no offset, whatever the gauge was told.
        in_gauge = {
            kind: own
            for kind, key in _APPLIED.items()
            if key in row.values and (own := row.text(key))
        }
        # A gauge's own record stands as it was displayed, with whatever offsets were keyed in.
        is_recounted = calibrations and not (in_gauge or row.text("gauge_record"))
        if (is_recounted or not is_displayed) and repeats(row, "density_count"):
            if self._days.are_kept and not check and standards["density_standard_count"] is None:
                found.lacks_standard_count = True
                return
            trench = _trench_offset(row, standards["moisture_standard_count"], gauge)
            counted = self._from_counts(row, rows, standards, trench, calibrations or None)
            flags = tuple(own.on(RecordName("gauge", name)) for own in counted.flags)
            found.measurement = replace(counted, flags=flags)
        else:
            is_applied = bool(row.values.get("offsets_applied"))
            found.flags += self._calibration_flags(name, row, row.density("wet_density"))
            found.measurement = self._displayed(rows) if len(rows) > 1 else None
        has_trench = "trench_offset" in row.values or "trench_moisture_count" in row.values
        is_counted = trench is not None and repeats(row, "moisture_count")
        if has_trench and row.decimal("trench_offset") != 0 and not (is_counted or is_applied):
            message = (
                "A trench offset is in counts, so it cannot be applied to a displayed moisture."
            )
            unused = flag("trench-offset-not-applied", message)
            found.flags.append(unused.as_note() if has_sample else unused)
        for_moisture = material.offsets_on(row.date())
        found.moisture_offsets = {} if is_applied or "moisture" in in_gauge else for_moisture
        jobs = gauge.offsets_on(row.date()) | ({} if has_sample else for_moisture)
        offsets = {} if is_applied or not jobs else not_yet_applied(jobs, in_gauge)
        if in_gauge or jobs:
            found.flags += in_gauge_flags(in_gauge, {k: jobs[k] for k in jobs if k not in offsets})
        if offsets:
            measured = found.measurement or self._displayed(rows)
            found.measurement = adjust_reading(_with_water(measured, row), **offsets)
        if not _SITE.isdisjoint(row.values):
            words = re.findall(r"\w+", row.text("contains"))
            found.flags += site_flags(
                build(GaugeSite, row.values, contains=words),
                (found.measurement and found.measurement.method) or row.text("method"),
                uses_moisture=not has_sample,
                has_trench_offset=bool(trench) or is_applied or "trench" in in_gauge,
                has_material_offset=is_applied or "moisture" in in_gauge or bool(for_moisture),
                in_inches=self._units == "pcf" if self._units else _is_in_pounds(row),
            )

    @staticmethod
    def _standards(
        row: Row, check: Standardization | None, flags: list[Flag]
    ) -> dict[str, Decimal | None]:
        """The standard-count sheet outranks a count that was copied onto the row."""
        standards = {}
        for key, count in _STANDARD_COUNTS.items():
            own, days = row.decimal(key), getattr(check, count, None)
            if own and days and not own_results.agrees(own, days):
                message = (
                    f"The row's {key} is {plain(own)}; the day's check has {plain(days)}, which "
                    "was used."
                )
                flags.append(flag(own_results.DIFFERS, message))
            standards[key] = days or own
        return standards

    @staticmethod
    def _from_counts(
        row: Row,
        rows: Sequence[Row],
        standards: dict[str, Decimal | None],
        trench: Decimal | None,
        calibrations: Sequence[Calibration] | None,
    ) -> Measurement:
        cause = (
            "counts need a calibration. Name its file under [gauges] in job.toml, or use "
            "--calibration"
        )
        known = needed(calibrations, "gauge", cause)
        for reading_row in rows:
            with at_row(reading_row):
                cause = "this test's other readings are counts, so this one must be too"
                needed(repeats(reading_row, "density_count") or None, "density_count", cause)
        counts: dict[str, Any] = dict(standards)
        counts |= {
            f"{key}s": [count for reading in rows for count in repeats(reading, key)]
            for key in ("density_count", "moisture_count", "air_gap_count")
        }
        depth, method, day = row.decimal("probe_depth_mm"), row.text("method"), row.date()
        if depth is None and method == methods.BACKSCATTER:
            depth = ZERO
        reading = GaugeCounts(**counts, probe_depth_mm=depth, trench_offset=trench, date=day)
        measured = measure_counts(reading, calibration_for(reading, known))
        if method in methods.NUCLEAR_METHODS and method != measured.method:
            cause = f"the row's depth and counts are those of {measured.method}"
            raise HardpanError(cause, "method", "conflicting-values")
        return measured

    @staticmethod
    def _displayed(rows: Sequence[Row]) -> Measurement:
        pairs: list[tuple[Density, Density | None]] = []
        for row in rows:
            with at_row(row):
                reading = build(FieldReading, {key: row.values.get(key) for key in DISPLAYED})
                state = in_place(reading, reading.unit)
                wet = needed(
                    state.wet, "wet_density", "to be averaged or adjusted, a reading needs it"
                )
                pairs.append((wet, state.moisture))
        return average_readings(pairs)


def _volume_methods(row: Row) -> list[str]:
    return [name for name, keys in _OF_METHOD.items() if not row.values.keys().isdisjoint(keys)]


def _is_in_pounds(row: Row, endings: tuple[str, ...] = ("_pcf",)) -> bool:
    return any(heading.read_as.endswith(endings) for heading in row.origin.headings.values())


def _with_water(measured: Measurement, row: Row) -> Measurement:
    """Density counts may stand beside a displayed moisture, which takes the offset too."""
    if measured.moisture is not None or measured.wet_density is None:
        return measured
    water = {key: row.values.get(key) for key in ("moisture", "water_content_pct")}
    wet = measured.wet_density
    state = in_place(build(FieldReading, water, wet_density=wet), wet.unit)
    return replace(measured, moisture=state.moisture)


def _trench_offset(row: Row, standard: Decimal | None, gauge: GaugeSettings) -> Decimal | None:
    """As the trench's standard count less the one in the open."""
    count, offset = row.decimal("trench_moisture_count"), row.decimal("trench_offset")
    if count is not None:
        if offset is not None:
            raise HardpanError("give this or trench_moisture_count, not both", "trench_offset")
        return count - needed(standard, "moisture_standard_count")
    if not offset:
        return None
    cause = (
        'makers give it opposite signs. Set make = "troxler" or "cpn" under [gauges] in job.toml'
    )
    signs = (sign for make, sign in _TRENCH_SIGNS.items() if make in gauge.make.casefold())
    return offset * needed(next(signs, None), "trench_offset", cause)
