"""The verdict on a field test. `field_test` is the one function that gives it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Self

from hardpan.core.errors import HardpanError, needed
from hardpan.core.flags import Acceptance, Flag, RecordName, flag, rested_on, with_acceptances
from hardpan.core.frozen import changed, compacted, once_for_each
from hardpan.core.numbers import Ties, exact, percent, rounder
from hardpan.core.results import OnDemand, Result, Step, Verdict, deferred, rounding_step, step
from hardpan.core.units import Density, DensityUnit, density_unit, soil_density
from hardpan.methods import standards
from hardpan.methods.density.in_place import FieldReading, WaterSource, in_place
from hardpan.methods.density.measurement import Measurement
from hardpan.methods.field import limits, objections
from hardpan.methods.field.comparison_basis import Comparison, compared
from hardpan.methods.gauge.standardization import Standardization
from hardpan.methods.oversize import CORRECTION_CODES, NO_GRAVITY, PAST_LIMIT, Oversize
from hardpan.methods.proctor.procedure import NO_METHOD
from hardpan.methods.proctor.result import Proctor
from hardpan.methods.specification import Specification, Zone

CLAUSE = "specification"
# Under these holds the maximum is not the fill's, so a low result proves no more than a high one.
_NO_REFERENCE = (NO_METHOD, NO_GRAVITY, PAST_LIMIT)


@dataclass(frozen=True, kw_only=True)
class FieldTest(Result):
    """A field test, judged. Every value is as reported.

    `dry_density` and `water_content_pct` are always the total material's. On the finer basis, the
    `finer_` values are the ones compared with the reference. `water_verdict` is None where the
    zone has no water limit. `cleared_by` is the id of the passing retest, within a job. A test
    that is on hold has the verdict "undetermined", and `holds` gives the causes.
    """

    verdict: Verdict = "undetermined"
    density_verdict: Verdict = "undetermined"
    water_verdict: Verdict | None = "undetermined"
    density_reason: str = "The row could not be calculated."
    water_reason: str = "The row could not be calculated."
    wet_density: Density | None = None
    dry_density: Density | None = None
    water_content_pct: Decimal | None = None
    moisture: Density | None = None
    water_source: WaterSource | None = None
    finer_dry_density: Density | None = None
    finer_water_pct: Decimal | None = None
    reference_dry_density: Density | None = None
    reference_optimum_pct: Decimal | None = None
    uncorrected_max_dry_density: Density | None = None
    uncorrected_optimum_pct: Decimal | None = None
    oversize_pct: Decimal | None = None
    compaction_pct: Decimal | None = None
    relative_density_pct: Decimal | None = None
    water_from_optimum_pct: Decimal | None = None
    air_voids_pct: Decimal | None = None
    moisture_ratio_pct: Decimal | None = None
    density_unit: DensityUnit | None = None
    cleared_by: str | None = None
    is_nuclear: bool = False
    standard_as_typed: str | None = None
    reference: Proctor | None = field(default=None, repr=False)
    oversize: Oversize | None = field(default=None, repr=False)
    standardization: Standardization | None = field(default=None, repr=False)
    measurement: Measurement | None = field(default=None, repr=False)
    zone: Zone | None = field(default=None, repr=False)
    specification: Specification | None = field(default=None, repr=False)
    reading: FieldReading | None = field(default=None, repr=False)

    @property
    def stands_open(self) -> bool:
        """Whether it stands failed or undetermined, with no retest to clear it."""
        return self.has_error or (self.verdict != "pass" and self.cleared_by is None)

    def flagged(self, flags: Iterable[Flag]) -> Self:
        more = tuple(flags)
        return changed(self, flags=self.flags + more) if more else self


FieldTest.working = OnDemand()  # type: ignore[assignment]
_BLANK = compacted(FieldTest())


@exact
def relative_density(
    dry_density: Density, min_index_density: Density, max_index_density: Density
) -> Decimal:
    """Relative density in percent, unrounded, from the index densities of D4253.

    >>> densities = [Density(value, "Mg/m3") for value in (1.72, 1.54, 1.81)]
    >>> round(relative_density(*densities))
    70
    """
    dry = soil_density(dry_density, "dry_density").value
    loosest = soil_density(min_index_density, "min_index_density").to(dry_density.unit).value
    densest = soil_density(max_index_density, "max_index_density").to(dry_density.unit).value
    if loosest >= densest:
        cause = f"{min_index_density} is not less than the maximum, {max_index_density}"
        raise HardpanError(cause, "min_index_density")
    return 100 * densest * (dry - loosest) / (dry * (densest - loosest))


@exact
def field_test(
    reading: FieldReading,
    reference: Proctor | None,
    zone: Zone | None,
    specification: Specification = Specification(),
    *,
    units: DensityUnit | None = None,
    withheld: str = "",
    test_id: str = "",
    accepted: Sequence[Acceptance] = (),
) -> FieldTest:
    """Judge a field test against its Proctor and its zone's requirement.

    A test that would pass is "undetermined" while any flag on it or on its Proctor holds it, unless
    that flag is `accepted`. So is one that lacks what it needs, or has a reason to be `withheld`.

    >>> from hardpan import known_peak
    >>> reading = FieldReading(wet_density=Density(132, "pcf"), moisture=Density(12, "pcf"))
    >>> test = field_test(reading, known_peak(Density(125, "pcf"), 11), Zone(min_compaction_pct=95))
    >>> print(test.dry_density, test.compaction_pct, test.verdict)
    120.0 pcf 96.0 pass
    """
    unit, accepted = density_unit(units or reading.unit), tuple(accepted)

    def judged(curve: Proctor | None) -> FieldTest:
        return _by_its_figures(
            reading, curve, zone, specification, unit, withheld, test_id, accepted
        )

    result = judged(reference)
    if reference and result.verdict != "fail":
        for words, other in objections.other_peaks(reference):
            against = failure_flags(judged(other), words, RecordName("proctor", reference.id))
            result = result.flagged(_decided(against, accepted, test_id))
        if result.verdict == "pass" and reference.max_dry_density_within:
            others = map(judged, objections.within_one_points_error(reference))
            if any(other.verdict == "fail" for other in others):
                result = result.flagged([objections.one_point_flag(reference)])
    return _held(result)


def judged_again(
    test: FieldTest, accepted: Sequence[Acceptance] | None = None, **changes: Any
) -> FieldTest:
    """The same test, with another `reading`, `reference`, `zone` or `specification`."""
    own = {name: getattr(test, name) for name in ("reading", "reference", "zone", "specification")}
    if accepted is None:
        accepted = [found.acceptance for found in test.flags if found.acceptance]
    return field_test(**own | changes, units=test.density_unit, test_id=test.id, accepted=accepted)


def with_flags(test: FieldTest, flags: Sequence[Flag], accepted: Sequence[Acceptance]) -> FieldTest:
    """The same test, with flags that could be raised only once its figures were known."""
    if not flags:
        return test
    if not any(found.holds for found in flags):
        return test.flagged(_decided(flags, accepted, test.id))
    reading = needed(test.reading, "reading")
    return judged_again(test, accepted, reading=replace(reading, flags=(*reading.flags, *flags)))


def failure_flags(other: FieldTest, words: str, *records: RecordName) -> list[Flag]:
    """A flag if the test fails when it is judged on a figure that was given and not used."""
    if other.verdict != "fail":
        return []
    reason = other.density_reason if other.density_verdict == "fail" else other.water_reason
    return [flag("fails-on-other-figure", f"It fails on {words}. {reason}").on(*records)]


def meets(test: FieldTest, zone: Zone) -> bool:
    """Whether a test that passed would also pass in another zone."""
    return judged_again(test, zone=zone).verdict == "pass"


def _decided(flags: Iterable[Flag], accepted: Sequence[Acceptance], test_id: str) -> Iterable[Flag]:
    return with_acceptances(flags, accepted, RecordName("test", test_id)) if accepted else flags


def _held(test: FieldTest) -> FieldTest:
    """A pass is earned: while anything holds the test, no part of it passes. A failure stands."""
    if not (holds := test.holds):
        return test
    reason = f"On hold: {'. '.join(dict.fromkeys(found.title for found in holds))}."
    if test.density_verdict == "pass":
        test = changed(test, density_verdict="undetermined", density_reason=reason)
    if test.water_verdict == "pass":
        test = changed(test, water_verdict="undetermined", water_reason=reason)
    return changed(test, verdict="fail" if test.verdict == "fail" else "undetermined")


@exact
def _calculations(*given: Any) -> list[Step]:
    """A test is judged once more to show them, so that they cannot differ from what was done."""
    working: list[Step] = []
    _by_its_figures(*given, working=working)  # type: ignore[misc]
    return working


@once_for_each
def _against_proctor(reference: Proctor, zone: Zone | None, rules: Specification) -> list[Flag]:
    # The Proctor's oversize flags are raised again for each test, for its own oversize.
    own = [found for found in reference.flags if found.code not in CORRECTION_CODES]
    flags = rested_on(own, _name(reference), RecordName("proctor", reference.id))
    return [*flags, *objections.standard_flags(reference, zone, rules)]


def _by_its_figures(
    reading: FieldReading,
    reference: Proctor | None,
    zone: Zone | None,
    specification: Specification,
    unit: DensityUnit,
    withheld: str,
    test_id: str,
    accepted: Sequence[Acceptance],
    working: list[Step] | None = None,
) -> FieldTest:
    state, ties = in_place(reading, unit, working), specification.ties
    dry = state.dry and state.dry.reported(ties)
    water = None if state.water_pct is None else percent(state.water_pct, ties)
    if working is not None and state.dry and dry:
        working.append(rounding_step("Dry density, reported", state.dry, dry, ties))
    flags = [*reading.flags, *objections.lift_flags(reading, zone, specification, unit)]
    flags += objections.requirement_flags(zone)
    flags += objections.low_water_flags(None if state.water_source == "sample" else water)

    comparison, obstacle = None, ""
    if dry is None:
        obstacle = "there is no moisture content to give a dry density"
    elif reference is None:
        obstacle = "there is no Proctor to compare it with"
    elif reference.status != "done":
        state_of = "is not finished" if reference.status == "pending" else "has an error"
        obstacle = f"{_name(reference)} {state_of}"
        flags.append(flag("no-proctor", f"{obstacle}."))
    else:
        comparison = compared(dry, water, reading, reference, specification)
        if working is not None:
            working += comparison.working
        flags += comparison.flags
        flags += _against_proctor(reference, zone, specification)
        if water is not None:
            flags += objections.impossible_water_flags(dry, water, comparison.oversize, reference)

    flags = list(_decided(flags, accepted, test_id))
    if unfit := [found for found in flags if found.code in _NO_REFERENCE and found.holds]:
        obstacle = unfit[0].title[0].lower() + unfit[0].title[1:]
    is_shown = comparison and (comparison.correction or not unfit)
    compaction, relative = _percents(comparison if is_shown else None, specification, working)
    flags += _decided(objections.compaction_flags(compaction), accepted, test_id)
    obstacle, voids = withheld or obstacle, None
    offset, ratio = _from_optimum(comparison, zone, ties, working)
    if comparison and reference and dry and water is not None:
        shown = working if zone and zone.max_air_voids_pct else None
        voids = limits.air_voids(dry, water, reference, comparison.oversize, ties, shown)

    density_verdict, density_reason = limits.judge_density(
        compaction, relative, voids, zone, obstacle, has_water=water is not None
    )
    water_verdict, water_reason = limits.judge_water(offset, ratio, water, zone, obstacle)
    if density_verdict == "undetermined" and zone and zone.max_air_voids_pct and not obstacle:
        flags.append(flag("no-air-voids", density_reason))
    if water_verdict == "undetermined" and zone and not obstacle:
        flags.append(flag("no-optimum", water_reason))
    given = (reading, reference, zone, specification, unit, withheld, test_id, accepted)
    moisture = state.moisture
    result = changed(
        _BLANK,
        id=test_id,
        verdict=min(density_verdict, water_verdict or "pass", key=limits.WORST_FIRST.index),
        density_verdict=density_verdict,
        water_verdict=water_verdict,
        density_reason=density_reason,
        water_reason=water_reason,
        wet_density=state.wet and state.wet.reported(ties),
        dry_density=dry,
        water_content_pct=water,
        moisture=moisture and moisture.reported(ties),
        water_source=state.water_source,
        reference=reference,
        compaction_pct=compaction,
        relative_density_pct=relative,
        water_from_optimum_pct=offset,
        air_voids_pct=voids,
        moisture_ratio_pct=ratio,
        density_unit=unit,
        zone=zone,
        specification=specification,
        reading=reading,
        flags=tuple(flags),
        working=deferred(_calculations, *given),
    )
    return _with_reference(result, comparison) if comparison else result


def _name(reference: Proctor) -> str:
    return f"Proctor {reference.id}".strip()


def _with_reference(result: FieldTest, comparison: Comparison) -> FieldTest:
    correction, rock = comparison.correction, comparison.oversize
    is_finer = correction and correction.corrected_to == "finer"
    return changed(
        result,
        reference_dry_density=comparison.maximum,
        reference_optimum_pct=comparison.optimum_pct,
        uncorrected_max_dry_density=comparison.uncorrected_maximum,
        uncorrected_optimum_pct=comparison.uncorrected_optimum_pct,
        finer_dry_density=comparison.dry if is_finer else None,
        finer_water_pct=comparison.water_pct if is_finer else None,
        oversize=rock,
        oversize_pct=percent(rock.oversize_pct) if rock else None,
    )


def _from_optimum(
    comparison: Comparison | None, zone: Zone | None, ties: Ties, working: list[Step] | None
) -> tuple[Decimal | None, Decimal | None]:
    """The moisture content less the optimum, and as a percent of it."""
    if comparison is None or comparison.water_pct is None or comparison.optimum_pct is None:
        return None, None
    water, optimum = comparison.water_pct, comparison.optimum_pct
    offset, ratio = water - optimum, percent(100 * water / optimum, ties) if optimum else None
    if working is not None:
        terms = {"w": water, "optimum": optimum}
        working.append(
            step("Moisture from optimum", CLAUSE, "{w} - {optimum}", offset, "points", **terms)
        )
        if ratio is not None and zone and zone.moisture_ratio_pct:
            template = "100 x {w} / {optimum}"
            working.append(step("Moisture ratio", CLAUSE, template, ratio, "%", **terms))
    return offset, ratio


def _percents(
    comparison: Comparison | None, specification: Specification, working: list[Step] | None
) -> tuple[Decimal | None, Decimal | None]:
    """Percent compaction and relative density, at the specification's step."""
    if comparison is None:
        return None, None
    rounded, ties = rounder(specification.round_to, specification.ties), specification.ties
    dry, maximum = comparison.dry, comparison.maximum
    ratio = 100 * dry.value / maximum.value
    if working is not None:
        working += [
            step("Compaction", CLAUSE, "100 x {dry} / {reference}", ratio, "%",
                 dry=dry, reference=maximum),
            rounding_step("Compaction, reported", ratio, rounded(ratio), ties, "%"),
        ]  # fmt: skip
    if comparison.loosest is None:
        return rounded(ratio), None
    relative = relative_density(dry, comparison.loosest, maximum)
    if working is not None:
        working += [
            step("Relative density", standards.RELATIVE_DENSITY,
                 "100 x {max} x ({dry} - {min}) / ({dry} x ({max} - {min}))",
                 relative, "%", dry=dry, min=comparison.loosest, max=maximum),
            rounding_step("Relative density, reported", relative, rounded(relative), ties, "%"),
        ]  # fmt: skip
    return rounded(ratio), rounded(relative)
