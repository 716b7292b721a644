"""Oversize corrections, D4718-87."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from hardpan.core.errors import HardpanError
from hardpan.core.flags import Flag, flag
from hardpan.core.numbers import Number, exact, plain, positive, to_decimal, trimmed
from hardpan.core.readings import Reading, Required
from hardpan.core.results import Result, Step, step
from hardpan.core.units import Density, DensityUnit, soil_density
from hardpan.methods import standards
from hardpan.methods.phase_relations import dry_from_wet
from hardpan.methods.specification import Specification
from hardpan.methods.standards import OversizeEdition
from hardpan.methods.standards.compaction import (
    NO_4_MM,
    THREE_EIGHTHS_MM,
    THREE_QUARTER_MM,
    ReportedTo,
)

Direction = Literal["total", "finer"]
USUAL = ReportedTo()

PAST_LIMIT, NOT_CORRECTED = "oversize-past-limit", "oversize-not-corrected"
NO_GRAVITY = "oversize-gravity-missing"
CORRECTION_CODES = {
    *(PAST_LIMIT, NOT_CORRECTED, NO_GRAVITY, "oversize-sieve-unusual", "oversize-degrades"),
    *("oversize-gravity-low", "oversize-water-missing"),
}


@dataclass(frozen=True, kw_only=True)
class Oversize:
    """The particles that were sieved off: their percent of the dry mass, and their properties.

    `oversize_gravity` is their bulk specific gravity. `oversize_standard` names the correction.

    >>> Oversize(oversize_pct=20, oversize_sieve_mm=4.75, oversize_gravity=2.65).oversize_pct
    Decimal('20')
    """

    oversize_pct: Required = Required(most="99.9")
    oversize_sieve_mm: Reading = Reading(above=0)
    oversize_gravity: Reading = Reading(least=1, most=5)
    oversize_water_pct: Reading = Reading(most=100)
    oversize_degrades: bool = False
    oversize_standard: str | None = None

    @property
    def edition(self) -> OversizeEdition:
        return standards.find(OversizeEdition, self.oversize_standard or "") or standards.OVERSIZE

    def needs_correction(self, specification: Specification) -> bool:
        share, least = self.oversize_pct, specification.min_oversize_pct
        return share > least or (0 < share == least and self.edition.corrects_at_minimum)


@dataclass(frozen=True, kw_only=True)
class Correction(Result):
    """Values before and after correction. Where none was applied, the corrected ones are None."""

    corrected_to: Direction | None = None
    dry_density: Density | None = None
    water_content_pct: Decimal | None = None
    corrected_dry_density: Density | None = None
    corrected_water_content_pct: Decimal | None = None
    oversize: Oversize | None = None
    is_needed: bool = False
    within_limit: bool = True


def sieve_size(size_mm: Decimal) -> Decimal:
    """The standard size, where a sieve is named by a near one such as 3/4 in (19.05 mm)."""
    for standard in (NO_4_MM, THREE_EIGHTHS_MM, THREE_QUARTER_MM):
        if abs(size_mm - standard) <= standard / 100:
            return standard
    return size_mm


def percent_from_masses(
    finer_wet_g: Decimal, finer_pct: Decimal, oversize_wet_g: Decimal, oversize_pct: Decimal
) -> tuple[Decimal, list[Step]]:
    finer, coarse = dry_from_wet(finer_wet_g, finer_pct), dry_from_wet(oversize_wet_g, oversize_pct)
    share = trimmed(100 * coarse / (finer + coarse))
    drying = "100 x {moist} / (100 + {w})"
    return share, [
        step(
            "Dry finer mass",
            standards.OVERSIZE.cite("dry-mass"),
            drying,
            finer,
            "g",
            moist=finer_wet_g,
            w=finer_pct,
        ),
        step(
            "Dry oversize mass",
            standards.OVERSIZE.cite("dry-mass"),
            drying,
            coarse,
            "g",
            moist=oversize_wet_g,
            w=oversize_pct,
        ),
        step(
            "Oversize",
            standards.OVERSIZE.cite("percent"),
            "100 x {M_DC} / ({M_DF} + {M_DC})",
            share,
            "%",
            M_DC=coarse,
            M_DF=finer,
        ),
    ]


def _water(value: Number, quantity: str) -> Decimal:
    number = to_decimal(value, quantity)
    if number < 0:
        raise HardpanError(f"{plain(number)} cannot be negative", quantity)
    return number


@exact
def oversize_percent(
    *,
    finer_wet_g: Number,
    oversize_wet_g: Number,
    oversize_water_pct: Number,
    finer_water_pct: Number | None = None,
    total_water_pct: Number | None = None,
) -> Decimal:
    """The oversize as a percent of the dry mass, unrounded, from the fractions' moist masses.

    D4718-87 equations 1 to 3. Give the moisture content of the finer fraction or of the total.

    >>> share = oversize_percent(finer_wet_g=8960, finer_water_pct=12,
    ...                          oversize_wet_g=2040, oversize_water_pct=2)
    >>> share == 20
    True
    """
    finer_g = positive(finer_wet_g, "finer_wet_g")
    coarse_g = _water(oversize_wet_g, "oversize_wet_g")
    coarse_pct = _water(oversize_water_pct, "oversize_water_pct")
    if finer_water_pct is not None:
        finer_pct = _water(finer_water_pct, "finer_water_pct")
        return percent_from_masses(finer_g, finer_pct, coarse_g, coarse_pct)[0]
    if total_water_pct is None:
        raise HardpanError(
            "moist masses need a moisture content", "finer_water_pct", "missing-value"
        )
    total_g = dry_from_wet(finer_g + coarse_g, _water(total_water_pct, "water_content_pct"))
    return trimmed(100 * dry_from_wet(coarse_g, coarse_pct) / total_g)


def total_water(finer_pct: Decimal, coarse_pct: Decimal, share: Decimal) -> tuple[Decimal, Step]:
    value = (finer_pct * (100 - share) + coarse_pct * share) / 100
    return value, step(
        "Moisture content of the total",
        standards.OVERSIZE.cite("total-water"),
        "({w_F} x {P_F} + {w_C} x {P_C}) / 100",
        value,
        "%",
        w_F=finer_pct,
        P_F=100 - share,
        w_C=coarse_pct,
        P_C=share,
    )


def finer_water(total_pct: Decimal, coarse_pct: Decimal, share: Decimal) -> tuple[Decimal, Step]:
    value = (100 * total_pct - coarse_pct * share) / (100 - share)
    if trimmed(value) < 0:
        raise HardpanError(
            f"{plain(share, 1)} % of oversize at {plain(coarse_pct)} % holds more water than the "
            f"whole soil at {plain(total_pct)} %",
            "water_content_pct",
        )
    return value, step(
        "Moisture content of the finer fraction", standards.OVERSIZE.cite("finer-water"),
        "(100 x {w} - {w_C} x {P_C}) / {P_F}",
        value, "%", w=total_pct, w_C=coarse_pct, P_C=share, P_F=100 - share,
    )  # fmt: skip


def water_weight_in(unit: DensityUnit, edition: OversizeEdition) -> Decimal:
    same = (own for own in edition.water if own.unit == unit.replace("t/", "Mg/"))
    return next(same, edition.water[0]).to(unit).value


def total_density(
    finer: Density, gravity: Decimal, share: Decimal, edition: OversizeEdition = standards.OVERSIZE
) -> tuple[Density, Step]:
    water, rest = water_weight_in(finer.unit, edition), 100 - share
    value = 100 * finer.value * gravity * water / (finer.value * share + gravity * water * rest)
    total = Density(value, finer.unit)
    return total, step(
        "Dry density of the total", standards.OVERSIZE.cite("total-density"),
        "100 x {finer} x {G} x {water} / ({finer} x {P_C} + {G} x {water} x {P_F})",
        total, finer=finer, G=gravity, water=water, P_C=share, P_F=rest,
    )  # fmt: skip


def finer_density(
    total: Density, gravity: Decimal, share: Decimal, edition: OversizeEdition = standards.OVERSIZE
) -> tuple[Density, Step]:
    water, rest = water_weight_in(total.unit, edition), 100 - share
    room = 100 * gravity * water - total.value * share
    if room <= 0:
        raise HardpanError(
            f"at {total}, {plain(share, 1)} % of oversize of specific gravity {gravity} leaves no "
            "room for the finer fraction",
            "oversize_pct",
        )
    finer = Density(total.value * gravity * water * rest / room, total.unit)
    return finer, step(
        "Dry density of the finer fraction", standards.OVERSIZE.cite("finer-density"),
        "{total} x {G} x {water} x {P_F} / (100 x {G} x {water} - {total} x {P_C})",
        finer, total=total, G=gravity, water=water, P_C=share, P_F=rest,
    )  # fmt: skip


def _practices_limit(oversize: Oversize) -> Decimal:
    """The practice gives a figure for two sieves. Any other takes the lower one."""
    limits = oversize.edition.most_pct
    return limits.get(
        sieve_size(oversize.oversize_sieve_mm or THREE_QUARTER_MM), min(limits.values())
    )


def greatest_percent(oversize: Oversize, specification: Specification) -> Decimal:
    """The most rock that can be corrected for."""
    most, specified = _practices_limit(oversize), specification.max_oversize_pct
    return most if specified is None else min(most, specified)


def limit_flags(oversize: Oversize, specification: Specification) -> list[Flag]:
    """Whether the correction is valid for this much oversize on this sieve (1.3 to 1.6)."""
    share, flags = oversize.oversize_pct, []
    sieve = None if oversize.oversize_sieve_mm is None else sieve_size(oversize.oversize_sieve_mm)
    edition, most = oversize.edition, _practices_limit(oversize)
    clause = edition.cite("limit")
    where = f"on the {plain(sieve)} mm sieve" if sieve else "when oversize_sieve_mm is not given"
    if sieve is not None and sieve > THREE_QUARTER_MM and sieve not in edition.ordinary_sieves_mm:
        message = (
            f"The practice gives no limit for the {plain(sieve)} mm sieve; {most} % was used. "
            "Set max_oversize_pct if the specification allows less."
        )
        flags.append(flag("oversize-sieve-unusual", message, clause))
    if specification.max_oversize_pct is not None and specification.max_oversize_pct < most:
        most, clause, where = (
            specification.max_oversize_pct,
            standards.OVERSIZE.cite("agency-limit"),
            "in this specification",
        )
    if share > most:
        message = (
            f"{plain(share, 2)} % is oversize; the correction holds to {plain(most)} % {where}. "
            "Do not accept fill on it; control this material another way."
        )
        flags.append(flag(PAST_LIMIT, message, clause))
    if oversize.oversize_degrades:
        message = "The oversize breaks down under compaction. Measure it after rolling."
        flags.append(flag("oversize-degrades", message))
    return flags


def _with_assumptions(
    oversize: Oversize, specification: Specification
) -> tuple[Oversize, list[Flag]]:
    """What the method or the specification lets stand for a property that was not measured."""
    said = []
    if oversize.oversize_gravity is None and (gravity := specification.assumed_oversize_gravity):
        oversize = replace(oversize, oversize_gravity=gravity)
        said.append(f"Its bulk specific gravity was taken as {gravity}, as specified.")
    if oversize.oversize_water_pct is None and (water := oversize.edition.assumed_water_pct):
        oversize = replace(oversize, oversize_water_pct=water)
        said.append(f"Its moisture content was taken as {water} %, as the method allows.")
    return oversize, [flag("oversize-assumed", " ".join(said))] * bool(said)


@exact
def correct(
    direction: Direction,
    dry_density: Density,
    water_pct: Number | None,
    oversize: Oversize,
    specification: Specification,
    reported_to: ReportedTo = USUAL,
) -> Correction:
    soil_density(dry_density, "dry_density")
    water = None if water_pct is None else _water(water_pct, "water_content_pct")
    share, ties = oversize.oversize_pct, specification.ties
    flags = limit_flags(oversize, specification)
    working = []
    density = corrected_water = None
    if is_needed := oversize.needs_correction(specification):
        oversize, assumed = _with_assumptions(oversize, specification)
        flags += assumed
    if not is_needed:
        if share:
            message = (
                f"{plain(share, 2)} % of oversize is not over "
                f"{plain(specification.min_oversize_pct)} %, so no correction was applied."
            )
            flags.append(flag("oversize-not-applied", message))
    elif oversize.oversize_gravity is None:
        message = (
            f"{plain(share, 2)} % is oversize, but with no oversize_gravity it cannot be corrected "
            "for. Give its bulk specific gravity."
        )
        flags.append(flag(NO_GRAVITY, message))
    else:
        to_total = direction == "total"
        equation = total_density if to_total else finer_density
        density, line = equation(dry_density, oversize.oversize_gravity, share, oversize.edition)
        density = reported_to.maximum(soil_density(density, "oversize_pct"), ties)
        working.append(line)
        water_weight = water_weight_in(dry_density.unit, oversize.edition)
        if oversize.oversize_gravity * water_weight < dry_density.value:
            message = (
                f"Rock of specific gravity {oversize.oversize_gravity} is lighter than the "
                "soil, so "
                "the correction runs the other way and favours the fill. Check oversize_gravity."
            )
            flags.append(flag("oversize-gravity-low", message))
        if water is not None and oversize.oversize_water_pct is not None:
            balance = total_water if to_total else finer_water
            value, line = balance(water, oversize.oversize_water_pct, share)
            corrected_water = reported_to.optimum(value, ties)
            working.append(line)
        elif water is not None:
            message = "With no oversize_water_pct, the moisture content was not corrected. Give it."
            flags.append(flag("oversize-water-missing", message))
    return Correction(
        corrected_to=direction,
        dry_density=dry_density,
        water_content_pct=water,
        corrected_dry_density=density,
        corrected_water_content_pct=corrected_water,
        oversize=oversize,
        is_needed=is_needed,
        within_limit=all(raised.code != PAST_LIMIT for raised in flags),
        flags=tuple(flags),
        working=tuple(working),
    )


def correct_to_total(
    dry_density: Density,
    water_content_pct: Number | None,
    oversize: Oversize,
    specification: Specification = Specification(),
) -> Correction:
    """From the finer fraction, as in a Proctor, to the total material. D4718-87 4.1.

    >>> rock = Oversize(oversize_pct=20, oversize_gravity=2.65, oversize_water_pct=2)
    >>> total = correct_to_total(Density(120, "pcf"), 12, rock)
    >>> print(total.corrected_dry_density, total.corrected_water_content_pct)
    127.0 pcf 10.0
    """
    return correct("total", dry_density, water_content_pct, oversize, specification)


def correct_to_finer(
    dry_density: Density,
    water_content_pct: Number | None,
    oversize: Oversize,
    specification: Specification = Specification(),
) -> Correction:
    """From the total material, as in the field, to its finer fraction. D4718-87 4.2.

    >>> rock = Oversize(oversize_pct=20, oversize_gravity=2.65, oversize_water_pct=2)
    >>> finer = correct_to_finer(Density(125, "pcf"), 9.5, rock)
    >>> print(finer.corrected_dry_density, finer.corrected_water_content_pct)
    117.8 pcf 11.4
    """
    return correct("finer", dry_density, water_content_pct, oversize, specification)
