"""What a specification asks of the fill, and how it is to be judged."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from hardpan.core.errors import HardpanError, one_of
from hardpan.core.numbers import ARITHMETIC, TIES, Number, Ties, to_decimal
from hardpan.core.readings import Reading, Required
from hardpan.core.units import MILLIMETRES_PER

BASES = ("total", "finer")
RECORDS = ("standard-counts", "calibration")


def _names(value: object, quantity: str) -> tuple[str, ...]:
    listed = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(name, str) for name in listed):
        raise HardpanError("give a name in quotes, or a list of names", quantity, "bad-value")
    return tuple(filter(None, (str(name).strip() for name in listed)))


@dataclass(frozen=True, kw_only=True)
class _Limits:
    """What the specification sets for the whole job, and a zone may set for itself."""

    proctor_standard: str | Sequence[str] = ()
    max_lift_in: Reading = Reading(above=0)
    max_lift_mm: Reading = Reading(above=0)

    def __post_init__(self) -> None:
        standards = _names(self.proctor_standard, "proctor_standard")
        object.__setattr__(self, "proctor_standard", standards)
        if self.max_lift_in is not None and self.max_lift_mm is not None:
            raise HardpanError("give it in inches or in millimetres, not both", "max_lift_mm")

    @property
    def thickest_lift_mm(self) -> Decimal | None:
        if self.max_lift_in is None:
            return self.max_lift_mm
        return ARITHMETIC.multiply(self.max_lift_in, MILLIMETRES_PER["in"])


@dataclass(frozen=True, kw_only=True)
class Specification(_Limits):
    """The rules that hold for a whole job: job.toml's [specification].

    >>> Specification(basis="finer", round_to=1, ties="half-up").min_oversize_pct
    Decimal('5')
    """

    name: str = ""
    basis: Literal["total", "finer"] = "total"
    round_to: Required = Required("0.1", least="0.0001", most=1)
    ties: Ties = "half-even"
    min_oversize_pct: Required = Required("5", most=40)  # D4718-87 1.5
    max_oversize_pct: Reading = Reading(most=40)
    assumed_oversize_gravity: Reading = Reading(least=2, most="3.2")
    readings_within_pcf: Reading = Reading(above=0, most=3)  # Those of one gauge test.
    readings_within_kg_m3: Reading = Reading(least=5, most=50)
    require: str | Sequence[str] = ()  # Records without which a gauge test is on hold.

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "basis", one_of(self.basis, BASES, "basis"))
        object.__setattr__(self, "ties", one_of(self.ties, TIES, "ties"))
        required = (one_of(name, RECORDS, "require") for name in _names(self.require, "require"))
        object.__setattr__(self, "require", tuple(required))


@dataclass(frozen=True, kw_only=True)
class Zone(_Limits):
    """What one part of the work must reach. The water range is in points from optimum.

    >>> Zone(min_compaction_pct=95, water_range_pct=(-2, 2)).water_limits_pct
    (Decimal('-2'), Decimal('2'))
    """

    # The lower bounds refuse 0.95 for 95 %, which would pass everything.
    min_compaction_pct: Reading = Reading(least=50, most=110)
    min_relative_density_pct: Reading = Reading(least=10, most=100)
    water_range_pct: Sequence[Number] | None = None
    max_air_voids_pct: Reading = Reading(least=1, most=25)
    moisture_ratio_pct: Sequence[Number] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.min_compaction_pct or self.min_relative_density_pct or self.max_air_voids_pct):
            cause = "a zone needs this, min_relative_density_pct or max_air_voids_pct"
            raise HardpanError(cause, "min_compaction_pct", "missing-value")
        self._check_range("water_range_pct", "[-2, 2]")
        self._check_range("moisture_ratio_pct", "[85, 115]")
        if (ends := self.ratio_limits_pct) and not 30 <= ends[0] < ends[1] <= 200:
            cause = "give percents of the optimum, such as [85, 115]"
            raise HardpanError(cause, "moisture_ratio_pct")

    def _check_range(self, name: str, example: str) -> None:
        if (ends := getattr(self, name)) is None:
            return
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise HardpanError(f"give two numbers, such as {example}", name, "bad-value")
        low, high = (to_decimal(end, name) for end in ends)
        if low > high:
            raise HardpanError(f"the dry end, {low}, is over the wet end, {high}", name)
        if low == high:
            side = "takes a minus" if "-" in example else "is the lower"
            raise HardpanError(f"both ends are {low}. The dry side {side}, as in {example}", name)
        object.__setattr__(self, name, (low, high))

    @property
    def water_limits_pct(self) -> tuple[Decimal, Decimal] | None:
        return self.water_range_pct  # type: ignore[return-value]  # `_check_range` made it so.

    @property
    def ratio_limits_pct(self) -> tuple[Decimal, Decimal] | None:
        return self.moisture_ratio_pct  # type: ignore[return-value]
