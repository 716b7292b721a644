"""What an edition of a Proctor standard can say."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar, NamedTuple

from hardpan.core.numbers import PERCENT_STEP, Ties, rounder
from hardpan.core.units import DENSITY_STEPS, Density, DensityUnit
from hardpan.methods.standards.edition import Edition

NO_4_MM, THREE_EIGHTHS_MM, THREE_QUARTER_MM = Decimal("4.75"), Decimal("9.5"), Decimal("19.0")


@dataclass(frozen=True)
class Mold:
    """Each capacity is stated twice, and the two tolerances differ a little."""

    name: str
    volume_cm3: Decimal
    tolerance_cm3: Decimal
    volume_ft3: Decimal
    tolerance_ft3: Decimal
    blows: int


FOUR_INCH = Mold("4 in", Decimal(944), Decimal(11), Decimal("0.033333"), Decimal("0.0004"), 25)
SIX_INCH = Mold("6 in", Decimal(2124), Decimal(25), Decimal("0.075"), Decimal("0.0009"), 56)


@dataclass(frozen=True)
class Method:
    mold: Mold
    sieve_mm: Decimal
    most_retained_pct: int | None = None
    replaces_oversize: bool = False


class ChoiceByGravel(NamedTuple):
    """Percents retained from which a coarser method is called for, and from which none applies."""

    coarse_method: str
    coarse_from_pct: int  # On 4.75 mm.
    replacing_method: str
    replacing_from_pct: int  # On 19 mm.
    none_from_pct: int  # On 19 mm.


@dataclass(frozen=True, kw_only=True)
class ReportedTo:
    """How finely a maximum and an optimum are reported, where that is not the usual."""

    density: Density | None = None
    water_pct: Decimal | None = None
    water_figures: int | None = None

    def step_in(self, unit: DensityUnit) -> Decimal:
        """A step that is stated in one system of units means nothing in the other."""
        if self.density is None or (self.density.unit == "pcf") != (unit == "pcf"):
            return DENSITY_STEPS[unit]
        return self.density.to(unit).value.normalize() + 0

    def maximum(self, found: Density, ties: Ties) -> Density:
        return Density(rounder(self.step_in(found.unit), ties)(found.value), found.unit)

    def optimum(self, found: Decimal, ties: Ties) -> Decimal:
        if self.water_figures:
            last_digit = Decimal(1).scaleb(min(0, found.adjusted() + 1 - self.water_figures))
            rounded = rounder(last_digit, ties)(found)
            # 9.96 rounds to 10, which has a figure more before the point.
            return (
                rounded if rounded.adjusted() == found.adjusted() else self.optimum(rounded, ties)
            )
        return rounder(self.water_pct or PERCENT_STEP, ties)(found)


class CompactionEdition(Edition):
    """The flags' own clauses serve an edition whose whole text is held. Others cite their scope."""

    designation = ""  # The name without its year. Every year's effort and layers are the same.
    effort = ""
    layers = 0  # 0, like a blank list of methods, where the rule is not held.
    methods: ClassVar[Mapping[str, Method]] = {}
    least_points = 4
    spacing_pct = Decimal(2)  # The usual step between points. Twice this is a wide gap.
    choice_by_gravel: ChoiceByGravel | None = None
    is_held_whole = False
    reported_to = ReportedTo()
    air_voids_lines_pct: tuple[int, ...] = ()  # Drawn beside the saturation line.
