"""A field test's figures, each compared with its zone's limit."""

from collections.abc import Sequence
from decimal import Decimal
from sys import intern

from hardpan.core.numbers import Ties, percent, plain
from hardpan.core.results import Step, Verdict, step
from hardpan.core.units import Density
from hardpan.methods.oversize import Oversize
from hardpan.methods.proctor import saturation
from hardpan.methods.proctor.result import Proctor
from hardpan.methods.specification import Zone

WORST_FIRST: tuple[Verdict, ...] = ("fail", "undetermined", "pass")
NO_GRAVITY = "Air voids cannot be judged: the Proctor has no specific gravity."
Judged = tuple[Verdict, str]


def air_voids(
    dry: Density,
    water_pct: Decimal,
    reference: Proctor,
    rock: Oversize | None,
    ties: Ties,
    working: list[Step] | None,
) -> Decimal | None:
    """Of the whole fill. None with no specific gravity, since a guess could hide 3 % of air."""
    gravity = reference.specific_gravity
    if gravity is None or reference.procedure.specific_gravity is None:
        return None
    if rock and rock.oversize_gravity and not reference.procedure.replaces_oversize:
        share = rock.oversize_pct
        gravity = 100 / ((100 - share) / gravity + share / rock.oversize_gravity)
    water = saturation.WATER if dry.unit == "pcf" else Density(1, "Mg/m3").to(dry.unit)
    value = 100 * (1 - dry.value / water.value * (1 / gravity + water_pct / 100))
    if working is not None:
        template = "100 x (1 - {dry} / {water} x (1 / {Gs} + {w} / 100))"
        working.append(
            step(
                "Air voids", "", template, value, "%", dry=dry, water=water, Gs=gravity, w=water_pct
            )
        )
    return percent(value, ties)


def _worst(parts: Sequence[Judged]) -> Judged:
    """Tests that have the same reason share its text, to save memory."""
    if len(parts) == 1:
        return parts[0][0], intern(parts[0][1])
    worst = min((verdict for verdict, _ in parts), key=WORST_FIRST.index)
    return worst, intern(" ".join(reason for verdict, reason in parts if verdict == worst))


def _at_least(name: str, found: Decimal, least: Decimal) -> Judged:
    if found >= least:
        return "pass", f"{name} {found} % meets the {plain(least)} % required."
    return "fail", f"{name} {found} % is under the {plain(least)} % required."


def _voids(found: Decimal | None, most: Decimal, has_water: bool) -> Judged:
    if found is None:
        no_water = "Air voids cannot be judged: there is no moisture content."
        return "undetermined", NO_GRAVITY if has_water else no_water
    if found <= most:
        return "pass", f"Air voids of {found} % are within the maximum of {plain(most)} %."
    return "fail", f"Air voids of {found} % are over the maximum of {plain(most)} %."


def judge_density(
    compaction: Decimal | None,
    relative: Decimal | None,
    voids: Decimal | None,
    zone: Zone | None,
    obstacle: str,
    *,
    has_water: bool,
) -> Judged:
    if obstacle or compaction is None:
        return "undetermined", f"Density cannot be judged: {obstacle}."
    if zone is None:
        return "undetermined", "Density cannot be judged: no zone says what is required."
    parts = []
    if relative is not None and zone.min_relative_density_pct is not None:
        parts.append(_at_least("Relative density", relative, zone.min_relative_density_pct))
    elif zone.min_compaction_pct is not None:
        parts.append(_at_least("Compaction", compaction, zone.min_compaction_pct))
    elif zone.min_relative_density_pct is not None:
        reason = "Relative density cannot be judged: there are no index densities."
        parts.append(("undetermined", reason))
    if zone.max_air_voids_pct is not None:
        parts.append(_voids(voids, zone.max_air_voids_pct, has_water))
    return _worst(parts)


def _within(found: Decimal, ends: tuple[Decimal, Decimal], said: str, allowed: str) -> Judged:
    if ends[0] <= found <= ends[1]:
        return "pass", f"Moisture is {said} optimum, within {allowed}."
    return "fail", f"Too {'dry' if found < ends[0] else 'wet'}: {said} optimum, outside {allowed}."


def judge_water(
    offset: Decimal | None,
    ratio: Decimal | None,
    water: Decimal | None,
    zone: Zone | None,
    obstacle: str,
) -> tuple[Verdict | None, str]:
    if zone is None:
        return "undetermined", "Moisture cannot be judged: no zone says what is required."
    if zone.water_limits_pct is None and zone.ratio_limits_pct is None:
        return None, "The zone sets no limit on moisture content."
    if obstacle or offset is None or ratio is None:
        lacking = "moisture content" if water is None else "optimum on the same basis"
        return "undetermined", f"Moisture cannot be judged: {obstacle or f'there is no {lacking}'}."
    parts = []
    if ends := zone.water_limits_pct:
        side = f"{abs(offset)} points {'wet' if offset > 0 else 'dry'} of" if offset else "at"
        parts.append(_within(offset, ends, side, f"{ends[0]:+} to {ends[1]:+}"))
    if ends := zone.ratio_limits_pct:
        parts.append(_within(ratio, ends, f"{ratio} % of", f"{ends[0]} to {ends[1]} %"))
    return _worst(parts)
