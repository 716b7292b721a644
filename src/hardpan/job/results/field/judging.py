"""A field sheet's rows, each joined to its Proctor, zone and oven sample, and judged."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from hardpan.core.errors import HardpanError
from hardpan.core.flags import Acceptance, Flag, flag
from hardpan.core.frozen import changed
from hardpan.core.names import loosely
from hardpan.core.numbers import HUNDRED, exact, plain
from hardpan.core.results import Step, deferred, steps_of
from hardpan.core.rows import Row
from hardpan.core.units import Density
from hardpan.job.results import own_results
from hardpan.job.results.field.displayed_figures import as_the_sheet_has_it
from hardpan.job.results.field.gauge_targets import matching, target_flag
from hardpan.job.results.field.measurements import Measured, Measurer, as_one_row
from hardpan.job.results.field.other_figures import other_figure_flags
from hardpan.job.results.field.samples import SampleFinder, about_sample, rock_in, sample_working
from hardpan.job.results.proctors import procedure_of
from hardpan.job.settings.job_settings import Settings
from hardpan.job.sheets.from_rows import build, error_flags, overdue_flags
from hardpan.job.sheets.lookup import Lookup
from hardpan.methods.density.in_place import FieldReading, in_place
from hardpan.methods.density.measurement import REFERENCE_METHODS, Measurement, field_method
from hardpan.methods.field.acceptance import (
    FieldTest,
    failure_flags,
    field_test,
    judged_again,
    with_flags,
)
from hardpan.methods.field.close_calls import close_call_flags
from hardpan.methods.field.samples import sample_flags
from hardpan.methods.gauge.paired_readings import pair_flags
from hardpan.methods.gauge.readings import adjust_reading
from hardpan.methods.moisture.sample import Sample
from hardpan.methods.oversize import Oversize
from hardpan.methods.proctor.result import Proctor
from hardpan.methods.proctor.supplied import known_corrected_peak, known_peak
from hardpan.methods.specification import Zone

_EXPLAIN_NO_WATER = ("sample-not-used", "no-proctor", "no-zone")
_DENSITY_COLUMNS = ("wet_density", "dry_density", "density_count")


@dataclass(frozen=True, kw_only=True)
class FieldDefaults:
    """What options give in place of a Proctor or a zone."""

    max_dry_density: Density | None = None
    optimum_water_pct: Decimal | None = None
    min_compaction_pct: Decimal | None = None
    water_range_pct: tuple[Decimal, Decimal] | None = None

    def __post_init__(self) -> None:
        """Refuse a bad value now, not once for each row."""
        least = HUNDRED if self.min_compaction_pct is None else self.min_compaction_pct
        Zone(min_compaction_pct=least, water_range_pct=self.water_range_pct)
        if self.max_dry_density:
            known_peak(self.max_dry_density, self.optimum_water_pct)


class FieldJudge:
    def __init__(
        self,
        settings: Settings,
        proctors: Sequence[Proctor],
        samples: Sequence[Sample],
        measurer: Measurer,
        defaults: FieldDefaults,
    ) -> None:
        self._measurer, self.has_nuclear_tests = measurer, False
        self.oven_less_gauge: dict[str, Decimal] = {}
        self._settings, self._defaults = settings, defaults
        self._proctors = Lookup({result.id: result for result in proctors})
        self._curves, self._has_proctors = proctors, bool(proctors)
        self._zones = Lookup(settings.zones)
        self._samples = SampleFinder(samples, settings, measurer.others)
        self._accepted_for_all = [own for own in settings.accepted if own.kind != "test"]
        self._accepted: dict[str, list[Acceptance]] = {}
        for own in settings.accepted:
            self._accepted.setdefault(loosely(own.id), []).append(own)

    @exact
    def judge(self, rows: Sequence[Row]) -> FieldTest:
        """A test is one row, or one for each of its readings."""
        row, flags = rows[0], tuple([f for own in rows if own.problems for f in error_flags(own)])
        name = row.text("test_id") or row.label
        try:
            row = row if flags else as_one_row(rows)
            result = FieldTest(flags=flags) if flags else self._judged(name, row, rows)
        except HardpanError as problem:
            result = FieldTest(flags=error_flags(row, problem))
        if result.reference and result.reference.id and not row.text("proctor_id"):
            row = replace(row, values={**row.values, "proctor_id": result.reference.id})
        return changed(result, id=name, source=row)

    def _judged(self, name: str, row: Row, rows: Sequence[Row]) -> FieldTest:
        flags = overdue_flags([row])
        if cause := row.text("held_because"):
            flags.append(flag("held-on-record", cause))
        named = self._accepted.get(loosely(name), ()) if self._accepted else ()
        accepted = (*named, *self._accepted_for_all)
        sample = self._samples.find(row, flags)
        measured = self._measurer.measure(row, rows, has_sample=sample is not None)
        self.has_nuclear_tests |= measured.is_nuclear
        if measured.lacks_standard_count:
            reason = "It cannot be calculated: the gauge has no usable standard count for that day."
            flags += measured.flags
            return FieldTest(
                density_reason=reason, water_reason=reason, is_nuclear=True, flags=tuple(flags)
            )
        measurement = measured.measurement
        reference, zone = self._reference(row, flags), self._zone(row, flags)
        is_explained = any(own.code in _EXPLAIN_NO_WATER for own in flags)
        if row.text("date"):
            message = f"{row.place('date')}: this is not a whole date. Write it as 2026-03-31."
            flags.append(flag("date-not-read", message))
        flags += [*measured.flags, *(measurement.flags if measurement else ())]
        standard = _standard_of(row, measured, self._settings.methods.field)
        if measurement and measured.is_nuclear:
            is_turned = bool(row.values.get("gauge_turned"))
            flags += pair_flags(measurement, standard, self._settings.specification, is_turned)
        rock = (
            rock_in(sample, reference.procedure.sieve_mm if reference else None) if sample else {}
        )
        reading = _reading(row, sample, rock, measurement, flags)
        rules, units = self._settings.specification, self._settings.project.units
        result = field_test(
            reading, reference, zone, rules, units=units, test_id=name, accepted=accepted
        )
        if result.dry_density is None and not is_explained:
            cause = "a wet density needs a moisture content, a moisture or a sample_id"
            column = "moisture" if "moisture" in row.origin.headings else "water_content_pct"
            raise HardpanError(cause, column, "missing-value")
        result = changed(result, measurement=measurement) if measurement else result
        later = [*self._against_sheet(row, rows, result, sample)]
        if sample and result.compaction_pct is not None:
            gauge_pct = _gauge_water(reading, measured)
            later += about_sample([*_against_sample(result, sample, rock, gauge_pct)], row)
            if gauge_pct is not None and reading.sample_water_pct is not None:
                self.oven_less_gauge[name] = reading.sample_water_pct - gauge_pct
        result = with_flags(result, later, accepted)
        working = vars(result)["working"]  # As it is held, not yet built.
        if sample or measurement:
            working = deferred(_calculations, sample, measurement, working)
        return changed(
            result,
            measurement=measurement,
            standardization=measured.standardization,
            is_nuclear=measured.is_nuclear,
            standard_as_typed=standard,
            flags=(*result.flags, *close_call_flags(result)),
            working=working,
        )

    def _against_sheet(
        self, row: Row, rows: Sequence[Row], test: FieldTest, sample: Sample | None
    ) -> Iterator[Flag]:
        found = test.measurement
        if found and found.method and len(rows) == 1 and not row.values.get("offsets_applied"):
            ours = found.unadjusted_wet_density or found.wet_density
            yield from own_results.wet_density_flags(row, ours)
        yield from own_results.maximum_flags(row, test)
        if stage := as_the_sheet_has_it(row, test):
            yield from own_results.field_flags(row, stage)
            yield from own_results.verdict_flags(row, test)
        samples = self._samples.on_a_sheet(row) if sample else []
        yield from other_figure_flags(row, test, samples, stage)

    def _reference(self, row: Row, flags: list[Flag]) -> Proctor | None:
        name = row.text("proctor_id")
        if name and (found := self._proctors.get(name)):
            return found
        target = row.density("max_dry_density") if row.text("gauge_record") else None
        if target and not name and self._has_proctors:
            if len(curves := matching(target, self._curves)) == 1:
                return curves[0]
            flags.append(target_flag(target, curves))
        # In a job that has Proctors, a mistyped name must not fall back on some other figure.
        is_unknown = bool(name) and self._has_proctors
        if stated := self._stated(row, None if is_unknown else self._defaults.max_dry_density):
            if is_unknown:
                message = f"The job has no Proctor {name}, so the row's own maximum was used."
                flags.append(flag("no-proctor", f"{message} {self._proctors.suggestion(name)}"))
            return stated
        if not name:
            message = "Give a proctor_id or a max_dry_density, or use --max-density."
        elif self._has_proctors:
            message = f"{row.place('proctor_id')}: {self._proctors.suggestion(name)}"
        else:
            message = f"No Proctor sheet was read. Give the one that holds {name}, or use --job."
        flags.append(flag("no-proctor", message))
        return None

    def _stated(self, row: Row, fallback: Density | None) -> Proctor | None:
        """The maximum and optimum that the row itself, or an option, gives."""
        rules, maximum = self._settings.specification, row.density("max_dry_density")
        optimum, procedure = row.decimal("optimum_water_pct"), procedure_of({}, self._settings)
        if corrected := row.density("corrected_max_dry_density"):
            return known_corrected_peak(
                (corrected, row.decimal("corrected_optimum_water_pct")),
                (maximum, optimum),
                procedure,
                oversize=build(Oversize, row.values) if "oversize_pct" in row.values else None,
                units=None,
                specification=rules,
            )
        if fallback and row.text("gauge_record"):  # The gauge may hold an old job's target.
            maximum = max(filter(None, (maximum, fallback)), key=lambda own: own.to("Mg/m3").value)
        if maximum := maximum or fallback:
            optimum = optimum or self._defaults.optimum_water_pct
            return known_peak(maximum, optimum, procedure, specification=rules)
        return None

    def _zone(self, row: Row, flags: list[Flag]) -> Zone | None:
        """Of two requirements, the stricter stands, wherever it was given."""
        name, defaults, zones = row.text("zone"), self._defaults, self._settings.zones
        given = (row.decimal("min_compaction_pct"), defaults.min_compaction_pct)
        asked = [least for least in given if least is not None]
        zone = self._zones.get(name) if name else None
        # A mistyped zone would lose its moisture limits, so nothing else may stand in for it.
        if zone is None and (not asked or (name and zones)):
            if name and zones:
                message = f"{row.place('zone')}: {self._zones.suggestion(name)}"
            elif zones:
                message = f"No zone is given. Write one of {', '.join(zones)}."
            else:
                message = "Give zones in job.toml, or a min_compaction_pct, or --min-compaction."
            flags.append(flag("no-zone", message))
            return None
        zone = zone or Zone(min_compaction_pct=asked[0])
        if asked and {*asked} != {zone.min_compaction_pct}:
            asked += filter(None, [zone.min_compaction_pct])
            listed = " % and ".join(map(plain, sorted(set(asked))))
            message = f"{listed} % are asked for here. The stricter was used."
            flags += [flag("requirement-differs", message)] * (len(set(asked)) > 1)
            zone = replace(zone, min_compaction_pct=max(asked))
        if ends := defaults.water_range_pct:
            own = zone.water_limits_pct or ends
            zone = replace(zone, water_range_pct=(max(own[0], ends[0]), min(own[1], ends[1])))
        return zone


@exact
def _calculations(
    sample: Sample | None, measurement: Measurement | None, own: tuple[Step, ...]
) -> list[Step]:
    before = sample_working(sample) if sample else []
    return [*before, *(measurement.working if measurement else ()), *steps_of(own)]


def _standard_of(row: Row, measured: Measured, jobs: str) -> str | None:
    """The job's method is not printed over a test that was plainly made another way."""
    method = (measured.measurement and measured.measurement.method) or row.text("method")
    named = field_method(jobs)
    made = method if method in REFERENCE_METHODS else "nuclear" * measured.is_nuclear
    is_other = named != made if named and made else method in REFERENCE_METHODS and not named
    return row.text("standard") or (None if is_other else jobs or None)


def _against_sample(
    test: FieldTest, sample: Sample, rock: dict[str, Any], gauge_pct: Decimal | None
) -> Iterator[Flag]:
    reading = test.reading
    assert reading
    yield from sample_flags(test, sample, gauge_pct)
    if rock and rock["oversize_pct"] != reading.oversize_pct and test.verdict != "fail":
        other = judged_again(test, reading=replace(reading, **rock))
        yield from failure_flags(other, f"the sample's own {rock['oversize_pct']} % of rock")


def _gauge_water(reading: FieldReading, measured: Measured) -> Decimal | None:
    """The moisture content that the row gives without its sample, after the material's offset."""
    try:
        state = in_place(replace(reading, sample_water_pct=None), reading.unit)
        if measured.moisture_offsets and state.moisture:
            found = Measurement(wet_density=state.wet, moisture=state.moisture)
            adjusted = adjust_reading(found, **measured.moisture_offsets).reading()
            state = in_place(adjusted, reading.unit)
    except HardpanError:
        return None
    return state.water_pct or None


def _reading(
    row: Row,
    sample: Sample | None,
    rock: dict[str, Any],
    measurement: Measurement | None,
    flags: Sequence[Flag],
) -> FieldReading:
    values: dict[str, Any] = dict(row.values)
    if rock and "oversize_pct" not in values:
        values = rock | values | {key: rock[key] for key in rock.keys() & {"oversize_sieve_mm"}}
    moisture = row.density("moisture")
    if moisture and not moisture.value and values.get("water_content_pct"):
        del values["moisture"]  # Beside a moisture content, a moisture of zero is a blank.
    if measurement:
        values |= {"wet_density": measurement.wet_density, "dry_density": None}
        values["moisture"] = measurement.moisture or values.get("moisture")
    if not values.get("wet_density") and not values.get("dry_density"):
        column = next(
            (key for key in _DENSITY_COLUMNS if key in row.origin.headings), "wet_density"
        )
        raise HardpanError("a test needs a wet or a dry density", column, "missing-value")
    water = sample.unrounded_pct if sample else None
    return build(FieldReading, values, sample_water_pct=water, flags=tuple(flags))
