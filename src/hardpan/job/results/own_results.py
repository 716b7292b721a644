"""Checking the results that a sheet worked out for itself."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, cast

from hardpan.core.flags import Flag, flag
from hardpan.core.numbers import plain
from hardpan.core.rows import Row
from hardpan.core.units import DENSITY_STEPS, Density
from hardpan.methods.moisture.specimen import Specimen
from hardpan.methods.moisture.water_content import WaterContent
from hardpan.methods.phase_relations import water_percent, wet_basis_percent

if TYPE_CHECKING:
    from hardpan.methods.field.acceptance import FieldTest

DIFFERS = "sheet-result-differs"
_MAXIMUMS = ("corrected_max_dry_density", "max_dry_density")
_WET_SHARE = Decimal("0.005")
_HALF_A_STEP_PCT = Decimal("0.05")
# A sheet that carries unrounded densities into its percent lands this far from ours.
_ROUNDING_IN_COMPACTION_PCT = Decimal("0.15")


def agrees(theirs: Decimal, ours: Decimal, within: Decimal = _HALF_A_STEP_PCT) -> bool:
    """Whether their figure could be ours, rounded to the digits that they show."""
    gap = abs(theirs - ours)
    last_digit = min(cast(int, theirs.as_tuple().exponent), 0) if gap > within else None
    return last_digit is None or 2 * gap <= Decimal(1).scaleb(last_digit)


def _is_near(theirs: Decimal, ours: Decimal) -> bool:
    return agrees(theirs, ours, _ROUNDING_IN_COMPACTION_PCT)


def _mistakes(specimen: Specimen, ours: Decimal) -> Iterator[tuple[Decimal, str]]:
    wet, dry, tare = specimen.wet_plus_tare_g, specimen.weighings_g[-1], specimen.drying_tare_g
    yield wet_basis_percent(ours), "It is on the wet basis; moisture content is on dry mass."
    if tare:
        yield water_percent(wet, dry), "The tare was not subtracted."
        both = "It is on the wet basis, and the tare was not subtracted."
        yield 100 * (wet - dry) / wet, both
    for earlier in specimen.weighings_g[:-1]:
        yield water_percent(specimen.moist_g, earlier - tare), "It uses an earlier weighing."
    yield ours / 100, "It is a fraction among percents."


def water_flags(
    row: Row, specimen: Specimen, ours: Decimal, above: Decimal | None = None
) -> Iterator[Flag]:
    """`above` is the sheet's result in the row before."""
    yield from _net_mass_flags(row, specimen)
    theirs = row.decimal("water_content_pct")
    if theirs is None or agrees(theirs, ours):
        return
    why = next((why for value, why in _mistakes(specimen, ours) if agrees(theirs, value)), None)
    if why is None and theirs == above:
        why = "It is the same as the row above, so it may have been pasted."
    why = why or "It does not follow from the masses; it may have been typed or pasted."
    message = f"The sheet has {plain(theirs, 2)} %; the masses give {plain(ours, 2)} %. {why}"
    yield flag(DIFFERS, message)


def unexplained_water(result: WaterContent) -> Decimal | None:
    """The sheet's own result, if neither the masses nor a known mistake of formula gives it."""
    theirs = result.source.decimal("water_content_pct") if result.source else None
    if theirs is None or result.specimen is None or result.unrounded_pct is None:
        return None
    ours = result.unrounded_pct - (result.site_correction_pct or 0)
    known = (ours, *(value for value, _ in _mistakes(result.specimen, ours)))
    return None if any(agrees(theirs, value) for value in known) else theirs


def _net_mass_flags(row: Row, specimen: Specimen) -> Iterator[Flag]:
    for name, tare in (("wet", specimen.tare_g), ("dry", specimen.drying_tare_g)):
        gross, net = row.decimal(f"{name}_plus_tare_g"), row.decimal(f"{name}_g")
        if gross is None or net is None or (name == "dry" and specimen.later_weighings_g):
            continue
        if not agrees(net, gross - tare, Decimal("0.011")):
            message = (
                f"The sheet has {plain(net, 3)} g of {name} soil; gross less tare is "
                f"{plain(gross - tare, 3)} g, which was used."
            )
            yield flag(DIFFERS, message)


def dry_density_flags(row: Row, ours: Density | None) -> Iterator[Flag]:
    theirs = row.density("dry_density")
    if theirs is None or ours is None:
        return
    # Their moisture content was rounded to 0.1 % first, which moves the density by about a step.
    within = 2 * DENSITY_STEPS[theirs.unit]
    if not agrees(theirs.value, ours.to(theirs.unit).value, within):
        message = f"The sheet has a dry density of {theirs}; its readings give {ours}."
        yield flag(DIFFERS, f"{message} That was used.")


def wet_density_flags(row: Row, ours: Density | None) -> Iterator[Flag]:
    theirs = row.density("wet_density")
    if (
        theirs
        and ours
        and abs(ours.to(theirs.unit).value - theirs.value) > theirs.value * _WET_SHARE
    ):
        message = f"The sheet has a wet density of {theirs}; its readings give {ours.reported()}."
        yield flag(DIFFERS, f"{message} That was used.")


def gauge_water_flags(row: Row, test: FieldTest) -> Iterator[Flag]:
    theirs, ours = row.decimal("water_content_pct"), test.water_content_pct
    if (
        test.water_source == "moisture"
        and theirs
        and ours is not None
        and not _is_near(theirs, ours)
    ):
        message = f"The sheet has {plain(theirs, 2)} % of water; its moisture gives {ours} %."
        yield flag(DIFFERS, f"{message} That was used.")


def differs(row: Row, test: FieldTest) -> bool:
    """Whether the sheet's own percent compaction is not ours."""
    theirs, ours = row.decimal("compaction_pct"), test.compaction_pct
    if not theirs or not ours or _is_near(theirs, ours):
        return False
    # The sheet may have used the maximum that was drawn by hand, which the Proctor answers for.
    drawn = test.reference and test.reference.reported_max_dry_density
    fitted = test.reference and test.reference.max_dry_density
    if drawn and fitted:
        return not _is_near(theirs, ours * fitted.value / drawn.to(fitted.unit).value)
    return True


def other_maximum(row: Row, test: FieldTest) -> Density | None:
    """A maximum on the row that is not that of the Proctor which it names."""
    if row.values.keys().isdisjoint(_MAXIMUMS):
        return None
    curve = test.reference
    ours = [test.reference_dry_density]
    if curve:
        ours += [curve.max_dry_density, curve.corrected_max_dry_density]
        ours.append(curve.reported_max_dry_density)
    for stated in map(row.density, _MAXIMUMS):
        if stated and any(ours):
            values = (own.to(stated.unit).value for own in ours if own)
            if not any(agrees(stated.value, value, Decimal(0)) for value in values):
                return stated
    return None


def maximum_flags(row: Row, test: FieldTest) -> Iterator[Flag]:
    if test.reference and test.reference.id and (stated := other_maximum(row, test)):
        used = test.reference.max_dry_density or test.reference_dry_density
        message = f"The sheet has a maximum of {stated}; Proctor {test.reference.id} has {used}."
        yield flag(DIFFERS, f"{message} That was used.")


def field_flags(row: Row, test: FieldTest) -> Iterator[Flag]:
    """`test` is at the stage at which the sheet worked its results out."""
    yield from dry_density_flags(row, test.dry_density)
    yield from gauge_water_flags(row, test)
    if (theirs := row.decimal("compaction_pct")) and differs(row, test):
        message = (
            f"The sheet has {plain(theirs, 2)} % compaction; this gives {test.compaction_pct} %."
        )
        yield flag(DIFFERS, f"{message} {_compaction_cause(theirs, test)}")


def verdict_flags(row: Row, test: FieldTest) -> Iterator[Flag]:
    said = row.text("verdict")
    if {said, test.verdict} == {"pass", "fail"}:
        yield flag(DIFFERS, f"The sheet says {said}; the readings say {test.verdict}.")


def _compaction_cause(theirs: Decimal, test: FieldTest) -> str:
    for density, maximum, why in (
        (test.dry_density, test.uncorrected_max_dry_density, "It is not corrected for oversize."),
        (test.wet_density, test.reference_dry_density, "It uses the wet density."),
    ):
        ratio = density and maximum and 100 * density.value / maximum.value
        if ratio and _is_near(theirs, ratio):
            return why
    return "Check which Proctor and moisture content it used."
