"""What can speak against a field test's pass, in its own readings or in its Proctor."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from hardpan.core.errors import HardpanError
from hardpan.core.flags import Flag, RecordName, flag
from hardpan.core.frozen import once_for_each
from hardpan.core.numbers import plain
from hardpan.core.units import MILLIMETRES_PER, Density
from hardpan.methods.density.in_place import FieldReading
from hardpan.methods.oversize import Oversize, finer_density, finer_water
from hardpan.methods.proctor.named_standards import any_edition, is_edition_of
from hardpan.methods.proctor.result import Proctor
from hardpan.methods.proctor.saturation import saturation_flags
from hardpan.methods.specification import Specification, Zone

# Rollers seldom beat the laboratory by more than two laboratories differ (4 %, D1557-78 Table 3).
HIGHEST_LIKELY_PCT = 105
LOWEST_LIKELY_WATER_PCT = 1
# Looser limits than these are likelier to be slips, such as 59 for 95 or 25 for 2.5.
LOOSEST_USUAL_PCT, WIDEST_USUAL_POINTS = 80, 10


def lift_flags(
    reading: FieldReading, zone: Zone | None, rules: Specification, density_unit: str
) -> Iterator[Flag]:
    if reading.lift_mm is None:
        return
    rule = zone if zone and zone.thickest_lift_mm else rules
    if (most := rule.thickest_lift_mm) is not None and reading.lift_mm > most:
        unit = "in" if rule.max_lift_in and density_unit == "pcf" else "mm"
        found, limit = (plain(mm / MILLIMETRES_PER[unit], 2) for mm in (reading.lift_mm, most))
        message = (
            f"The loose lift is {found} {unit}; the maximum is {limit} {unit}. The test may not "
            "reach its bottom."
        )
        yield flag("lift-too-thick", message)


@once_for_each
def requirement_flags(zone: Zone | None) -> tuple[Flag, ...]:
    return tuple(_unusual_limits(zone))


def _unusual_limits(zone: Zone | None) -> Iterator[Flag]:
    if zone and zone.min_compaction_pct and zone.min_compaction_pct < LOOSEST_USUAL_PCT:
        message = f"Only {plain(zone.min_compaction_pct)} % is required. Check that figure."
        yield flag("requirement-unusual", message)
    ends = zone and zone.water_limits_pct
    if ends and max(map(abs, ends)) > WIDEST_USUAL_POINTS:
        message = (
            f"Moisture may be {ends[0]:+} to {ends[1]:+} points from optimum. Check those figures."
        )
        yield flag("requirement-unusual", message)


def standard_flags(reference: Proctor, zone: Zone | None, rules: Specification) -> Iterator[Flag]:
    required = (zone and zone.proctor_standard) or rules.proctor_standard
    if not required or (reference.min_index_density and zone and zone.min_relative_density_pct):
        return
    procedure = reference.procedure
    own = procedure.standard_as_typed or procedure.effort or ""
    said = filter(None, (own, procedure.standard, None if any_edition(own) else procedure.effort))
    if not any(is_edition_of(words, name) for words in said for name in required):
        subject = f"Proctor {reference.id}" if reference.id else "the maximum dry density"
        found = f"is by {own}" if own else "does not say which standard it is by"
        message = f"The specification requires {' or '.join(required)}, and {subject} {found}."
        yield flag("wrong-proctor-standard", message).on(RecordName("proctor", reference.id))


def compaction_flags(compaction_pct: Decimal | None) -> Iterator[Flag]:
    if compaction_pct is not None and compaction_pct > HIGHEST_LIKELY_PCT:
        message = (
            f"{compaction_pct} % is over {HIGHEST_LIKELY_PCT} %, which rolling seldom reaches. "
            "Check the reading, the oversize, and that the Proctor is for this soil."
        )
        yield flag("compaction-high", message)


def low_water_flags(water_pct: Decimal | None) -> Iterator[Flag]:
    if water_pct is not None and water_pct < LOWEST_LIKELY_WATER_PCT:
        message = f"The moisture content is {water_pct} %. It may be a fraction, or a blank."
        yield flag("water-content-low", message)


def finer_state(
    dry: Density, water_pct: Decimal, rock: Oversize | None, reference: Proctor | None
) -> tuple[Density, Decimal]:
    """The part of the fill that a Proctor's specific gravity is of."""
    if not (rock and rock.oversize_pct and rock.oversize_gravity):
        return dry, water_pct
    if reference and reference.procedure.replaces_oversize:
        return dry, water_pct
    try:
        finer = finer_density(dry, rock.oversize_gravity, rock.oversize_pct)[0]
        if rock.oversize_water_pct is None:
            return finer, water_pct
        return finer, finer_water(water_pct, rock.oversize_water_pct, rock.oversize_pct)[0]
    except HardpanError:
        return dry, water_pct


def impossible_water_flags(
    dry: Density, water_pct: Decimal, rock: Oversize | None, reference: Proctor
) -> list[Flag]:
    finer, gravity = finer_state(dry, water_pct, rock, reference), reference.highest_gravity
    is_assumed = reference.specific_gravity is None or reference.gravity_assumed
    flags = saturation_flags(*finer, gravity, is_assumed)
    return flags if finer[0] is dry else [own.about("Its finer fraction") for own in flags]


@once_for_each
def other_peaks(reference: Proctor) -> tuple[tuple[str, Proctor], ...]:
    """Each maximum that the Proctor's own record gives, and that was not used."""
    return tuple(_other_peaks(reference))


def _other_peaks(reference: Proctor) -> Iterator[tuple[str, Proctor]]:
    raised = {found.code for found in reference.flags if not found.acceptance}
    heights = [p.dry_density for p in reference.points if p.dry_density and not p.excluded]
    if "peak-under-point" in raised and heights:
        highest = max(heights, key=lambda density: density.value)
        yield f"its Proctor's highest point, {highest}", replace(reference, max_dry_density=highest)
    if "reported-peak-differs" in raised and (stated := reference.reported_max_dry_density):
        optimum = reference.reported_optimum_water_pct or reference.optimum_water_pct
        other = replace(reference, max_dry_density=stated, optimum_water_pct=optimum)
        yield f"the maximum stated for its Proctor, {stated} at {optimum} %", other
    corrected, maximum = reference.corrected_max_dry_density, reference.max_dry_density
    if (
        reference.is_supplied_corrected
        and corrected
        and maximum
        and corrected.value <= maximum.value
    ):
        words = f"its Proctor's uncorrected maximum, {maximum}, and any rock"
        yield words, replace(reference, is_supplied_corrected=False)
    fitted = reference.fitted_max_dry_density
    if fitted and raised & {"chosen-under-point", "chosen-far-from-fit"}:
        optimum = reference.fitted_optimum_water_pct
        other = replace(reference, max_dry_density=fitted, optimum_water_pct=optimum)
        yield f"its Proctor's fitted maximum, {fitted} at {optimum} %", other


def within_one_points_error(reference: Proctor) -> Iterator[Proctor]:
    """The Proctor as a full curve might have found it."""
    maximum, within = reference.max_dry_density, reference.max_dry_density_within
    if maximum and within:
        yield replace(reference, max_dry_density=Density(maximum.value + within.value, within.unit))
    optimum, points = reference.optimum_water_pct, reference.optimum_within_pct
    if optimum and points:
        for end in (optimum - points, optimum + points):
            yield replace(reference, optimum_water_pct=end)


def one_point_flag(reference: Proctor) -> Flag:
    message = (
        f"Proctor {reference.id} is from one point. Its maximum can be off by "
        f"{reference.max_dry_density_within}, and its optimum by {reference.optimum_within_pct} "
        "points."
    )
    return flag("one-point-close", message)
