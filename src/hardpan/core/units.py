"""Units, and the density that carries its own."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Literal, cast

from hardpan.core.errors import HardpanError
from hardpan.core.numbers import ARITHMETIC, ONE, Number, Ties, plain, rounder, to_decimal

DensityUnit = Literal["pcf", "kg/m3", "Mg/m3", "kN/m3", "t/m3"]

PER_MG_M3: dict[DensityUnit, Decimal] = {
    "pcf": Decimal("62.428"),
    "kg/m3": Decimal(1000),
    "Mg/m3": ONE,
    "kN/m3": Decimal("9.8066"),
    "t/m3": ONE,
}
_SPELLINGS = {unit.casefold(): unit for unit in PER_MG_M3}
DENSITY_STEPS: dict[DensityUnit, Decimal] = {
    "pcf": Decimal("0.1"),
    "kg/m3": ONE,
    "Mg/m3": Decimal("0.001"),
    "kN/m3": Decimal("0.02"),
    "t/m3": Decimal("0.001"),
}
GRAMS_PER = {
    "g": ONE,
    "mg": Decimal("0.001"),
    "kg": Decimal(1000),
    "lb": Decimal("453.59237"),
    "oz": Decimal("28.349523125"),
}
MILLIMETRES_PER = {
    "mm": ONE,
    "cm": Decimal(10),
    "m": Decimal(1000),
    "in": Decimal("25.4"),
    "ft": Decimal("304.8"),
}
# Made from the pcf factor, so that pounds over cubic feet come back as exactly that many pcf.
CM3_PER_FT3 = ARITHMETIC.multiply(GRAMS_PER["lb"], PER_MG_M3["pcf"])

# In Mg/m3: from pumice fill to iron ore. Narrow enough to catch a value in the wrong unit.
LIGHTEST_FILL = Decimal("0.4")
HEAVIEST_SOIL = Decimal("3.6")


def density_unit(name: str, quantity: str = "units") -> DensityUnit:
    if unit := _SPELLINGS.get(str(name).casefold().replace("³", "3").replace("_", "/")):
        return unit
    raise HardpanError(f"'{name}' is not one of {', '.join(PER_MG_M3)}", quantity, "bad-value")


@dataclass(frozen=True, slots=True, init=False)
class Density:
    """A density or unit weight, with its unit: pcf, kg/m3, Mg/m3, t/m3 or kN/m3.

    >>> print(Density(120, "pcf").to("kg/m3").reported())
    1922 kg/m3
    """

    value: Decimal
    unit: DensityUnit

    def __init__(self, value: Number, unit: DensityUnit) -> None:
        number = value if type(value) is Decimal and value.is_finite() else None
        object.__setattr__(self, "value", number or to_decimal(value, "density"))
        object.__setattr__(self, "unit", unit if unit in PER_MG_M3 else density_unit(unit))

    def __str__(self) -> str:
        places = -cast(int, self.value.as_tuple().exponent)
        return f"{plain(self.value, 6) if places > 6 else format(self.value, 'f')} {self.unit}"

    def to(self, unit: DensityUnit) -> "Density":
        """The same density in another unit, unrounded."""
        if unit == self.unit:
            return self
        scaled = ARITHMETIC.multiply(
            self.value, PER_MG_M3.get(unit) or PER_MG_M3[density_unit(unit)]
        )
        return Density(ARITHMETIC.divide(scaled, PER_MG_M3[self.unit]), unit)

    def reported(self, ties: Ties = "half-even") -> "Density":
        """Rounded to its unit's reporting step."""
        return _shared(rounder(DENSITY_STEPS[self.unit], ties)(self.value), self.unit)


_shared = lru_cache(maxsize=4096)(Density)  # A large job reports each density many times over.


def with_unit(density: Density, quantity: str) -> Density:
    if not isinstance(density, Density):
        cause = f"{density!r} needs its unit, as in Density({density!r}, 'pcf')"
        raise HardpanError(cause, quantity, "bad-value")
    return density


def soil_density(density: Density, quantity: str, lightest: Decimal = LIGHTEST_FILL) -> Density:
    """The density, if a soil can have it."""
    in_mg_m3 = ARITHMETIC.divide(with_unit(density, quantity).value, PER_MG_M3[density.unit])
    if lightest <= in_mg_m3 <= HEAVIEST_SOIL:
        return density
    low, high = (
        Density(bound, "Mg/m3").to(density.unit).reported() for bound in (lightest, HEAVIEST_SOIL)
    )
    likely = [
        unit for unit in PER_MG_M3 if 1 <= Density(density.value, unit).to("Mg/m3").value <= 3
    ]
    hint = f"Is it in {likely[0]}?" if likely else "Check the value and its unit."
    raise HardpanError(
        f"no soil has a density of {density} (expected {low.value} to {high}). {hint}", quantity
    )


def finely(density: Density) -> Density:
    """A small difference of densities, to one digit more than a density has."""
    step = Decimal(1).scaleb(DENSITY_STEPS[density.unit].adjusted() - 1)
    return Density(rounder(step)(density.value), density.unit)


def stated_in(unit: DensityUnit, pcf: str, kg_m3: str) -> Decimal:
    """A limit that a standard gives in both systems, with figures that differ a little."""
    return Decimal(pcf) if unit == "pcf" else Density(kg_m3, "kg/m3").to(unit).value
