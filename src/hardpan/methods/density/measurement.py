"""A field density as it was measured, before it is judged."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

from hardpan.core.errors import squashed
from hardpan.core.results import Result
from hardpan.core.units import Density
from hardpan.methods import standards
from hardpan.methods.density.in_place import FieldReading
from hardpan.methods.standards import GaugeEdition

BACKSCATTER, DIRECT, AIR_GAP = "backscatter", "direct-transmission", "air-gap"
SAND_CONE, BALLOON, DRIVE_CYLINDER = "sand-cone", "rubber-balloon", "drive-cylinder"
NUCLEAR_METHODS = (BACKSCATTER, DIRECT, AIR_GAP)
REFERENCE_METHODS = (SAND_CONE, BALLOON, DRIVE_CYLINDER)


@dataclass(frozen=True, kw_only=True)
class Measurement(Result):
    """The wet density and moisture, unrounded and adjusted, and how they came about.

    A spread is the highest reading less the lowest. The `unadjusted_` values are set where an
    offset or a factor changed them.
    """

    method: str | None = None
    wet_density: Density | None = None
    moisture: Density | None = None
    volume_cm3: Decimal | None = None
    density_counts: tuple[Decimal, ...] = ()
    moisture_counts: tuple[Decimal, ...] = ()
    air_gap_counts: tuple[Decimal, ...] = ()
    density_ratio: Decimal | None = None
    moisture_ratio: Decimal | None = None
    readings: int = 1
    wet_density_spread: Density | None = None
    moisture_spread: Density | None = None
    unadjusted_wet_density: Density | None = None
    unadjusted_water_pct: Decimal | None = None
    adjustments: tuple[str, ...] = ()

    def reading(self, **others: Any) -> FieldReading:
        """What `field_test` takes. `others` are its other fields, such as `sample_water_pct`."""
        given = FieldReading(**others)
        flags = (*self.flags, *given.flags)
        return replace(given, wet_density=self.wet_density, moisture=self.moisture, flags=flags)


@lru_cache(maxsize=64)
def field_method(standard: str) -> str:
    """How a test by this standard is made, if its name tells: "nuclear", or a reference method."""
    numbers = {**standards.BY_VOLUME, "nuclear": standards.NUCLEAR}
    typed = squashed(standard)
    found = (way for way, names in numbers.items() if any(squashed(n) in typed for n in names))
    return next(found, "nuclear" if standards.find(GaugeEdition, standard) else "")
