"""Whether a verdict would flip under another reasonable fit, basis or rounding rule."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from hardpan.core.errors import HardpanError
from hardpan.core.flags import Flag, flag
from hardpan.core.numbers import HUNDRED, ONE, PERCENT_STEP, Ties, exact, percent
from hardpan.core.units import Density, DensityUnit
from hardpan.methods import standards
from hardpan.methods.field.acceptance import FieldTest, judged_again
from hardpan.methods.proctor.fits import FITS, Curve
from hardpan.methods.proctor.maximum import Pair
from hardpan.methods.proctor.result import Proctor
from hardpan.methods.specification import Specification

# A fit is reasonable if its peak differs by no more than two laboratories may (D1557-78 Table 3).
_DENSITY_WITHIN, _OPTIMUM_WITHIN = (
    within[1] / 100
    for within in (standards.COMPACTION.maximum_within_pct, standards.COMPACTION.optimum_within_pct)
)
_SLACK = Decimal("0.2")  # What rounding the densities and moisture contents can add to a shift.
Peak = tuple[Density, Decimal]


@lru_cache(maxsize=256)
def _other_peaks(
    pairs: tuple[Pair, ...], unit: DensityUnit, ties: Ties, own: Peak
) -> dict[Peak, list[str]]:
    peaks: dict[Peak, list[str]] = {}
    for name, fit in FITS.items():
        is_curve = name != "highest-point" and len(pairs) >= fit.least_points
        if is_curve and (top := Curve(name, pairs).peak()):
            peak = Density(top[1], unit).reported(ties), percent(top[0], ties)
            is_near = abs(peak[0].value / own[0].value - 1) <= _DENSITY_WITHIN
            if is_near and abs(peak[1] - own[1]) <= own[1] * _OPTIMUM_WITHIN and peak != own:
                peaks.setdefault(peak, []).append(name)
    return peaks


def _margins(test: FieldTest) -> tuple[Decimal, Decimal]:
    """How far it is from its limits of density and of water, in points."""
    assert test.zone and test.compaction_pct is not None
    limits, offset = test.zone.water_limits_pct, test.water_from_optimum_pct
    water = HUNDRED
    if limits and offset is not None:
        water = min(abs(offset - limits[0]), abs(offset - limits[1]))
    if test.zone.moisture_ratio_pct:
        water = Decimal(0)
    if test.relative_density_pct is not None and test.zone.min_relative_density_pct:
        return Decimal(0), water  # It moves several times as fast as the density, so always look.
    return abs(test.compaction_pct - (test.zone.min_compaction_pct or 0)), water


def _alternatives(
    test: FieldTest, curve: Proctor, rules: Specification
) -> Iterator[tuple[str, Proctor, Specification]]:
    """Only those that could reach a limit are judged in full."""
    density, water = _margins(test)
    slack = rules.round_to + _SLACK
    own = curve.max_dry_density, curve.optimum_water_pct
    could_reach = (
        density <= 110 * _DENSITY_WITHIN + slack
        or water <= (own[1] or 0) * _OPTIMUM_WITHIN + _SLACK
    )
    if could_reach and curve.fitted and own[0] and own[1]:
        for (maximum, optimum), names in _other_peaks(
            curve.fitted, own[0].unit, curve.ties, own
        ).items():
            shift = 110 * abs(maximum.value / own[0].value - 1)
            if density <= shift + slack or water <= abs(optimum - own[1]) + _SLACK:
                other = replace(curve, max_dry_density=maximum, optimum_water_pct=optimum)
                yield f"by the {' or '.join(names)} fit ({maximum} at {optimum} %)", other, rules
    if (stated := curve.reported_max_dry_density) and own[0]:
        optimum = curve.reported_optimum_water_pct or own[1] or Decimal(0)
        other = replace(curve, max_dry_density=stated, optimum_water_pct=optimum)
        yield f"by the stated maximum ({stated} at {optimum} %)", other, rules
    if test.oversize:
        on_total = rules.basis == "total"
        words = "on the finer fraction" if on_total else "on the total material"
        yield words, curve, replace(rules, basis="finer" if on_total else "total")
    if density <= ONE:
        is_whole = rules.round_to == ONE
        words = f"with compaction rounded to {'0.1' if is_whole else '1'} %"
        yield words, curve, replace(rules, round_to=PERCENT_STEP if is_whole else ONE)
    if density <= slack or water <= _SLACK:
        is_even = rules.ties == "half-even"
        words = f"with exact ties rounded {'up' if is_even else 'to the even digit'}"
        yield words, curve, replace(rules, ties="half-up" if is_even else "half-even")


@exact
def close_call_flags(test: FieldTest) -> list[Flag]:
    if test.verdict == "undetermined" or not (
        test.reading and test.reference and test.specification
    ):
        return []
    flipped, ways = "pass" if test.verdict == "fail" else "fail", []
    for words, curve, rules in _alternatives(test, test.reference, test.specification):
        try:
            other = judged_again(test, reference=curve, specification=rules)
        except HardpanError:
            continue  # The other basis is impossible for these readings.
        ways += [words] * (other.verdict == flipped)
    return (
        [flag("close-call", f"A close call: it would {flipped} {'; or '.join(ways)}.")]
        if ways
        else []
    )
