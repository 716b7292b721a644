"""A gauge's calibration: the curves that turn count ratios into densities."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from hardpan.core.errors import HardpanError, one_of
from hardpan.core.flags import Flag, flag
from hardpan.core.numbers import Number, exact, plain, to_decimal
from hardpan.core.readings import Required
from hardpan.core.results import Step, step
from hardpan.core.units import Density, DensityUnit, density_unit
from hardpan.methods import standards

FORMAT = 1  # Of a saved calibration.
EQUATIONS = ("A exp(-B density) - C", "A exp(-B density) + C")
AIR_GAP_RATIOS = ("air-gap / backscatter", "backscatter / air-gap")
SAME_DEPTH_MM = Decimal("0.02")  # As a share: makers call the 6 in notch 150 mm.
TYPICAL = Density(125, "pcf")
# B times a soil's density is near 1 to 3 on real gauges. This catches B typed as B x 1000.
_EXPONENT = (Decimal("0.02"), Decimal(15))


@dataclass(frozen=True, kw_only=True)
class _Curve:
    units: DensityUnit
    range: Sequence[Number] | None = None
    doubt: str = ""  # What was wrong with its fit. It goes with every reading.

    def __post_init__(self) -> None:
        object.__setattr__(self, "units", density_unit(self.units))
        if self.range is None:
            return
        is_pair = isinstance(self.range, list | tuple) and len(self.range) == 2
        ends = tuple(to_decimal(end, "range") for end in self.range) if is_pair else ()
        if not ends or ends[0] >= ends[1]:
            raise HardpanError("give the lowest and the highest, such as [100, 170]", "range")
        object.__setattr__(self, "range", ends)

    def flags_for(self, found: Density) -> Iterator[Flag]:
        if self.doubt:
            yield flag("calibration-doubtful", f"Of the calibration: {self.doubt}")
        if self.range and not Decimal(self.range[0]) <= found.reported().value <= Decimal(
            self.range[1]
        ):
            yield flag(
                "outside-calibration",
                f"{found.reported()} is outside the calibration's range, {self.range[0]} to "
                f"{self.range[1]} {self.units}. Confirm it by another method.",
                standards.GAUGE.cite("moisture-calibration")
                if isinstance(self, MoistureLine)
                else None,
            )


@dataclass(frozen=True, kw_only=True)
class DensityCurve(_Curve):
    """ratio = A exp(-B density) - C, at one probe depth. A depth of 0 is backscatter.

    >>> curve = DensityCurve(depth_mm=150, a=10, b="0.016", c="0.05", units="pcf")
    >>> print(curve.density(Decimal("1.3034"))[0].reported())
    125.0 pcf
    """

    depth_mm: Required = Required(most=400)
    a: Required = Required(above=0)
    b: Required = Required(above=0)
    c: Required = Required(least=None)

    @exact
    def __post_init__(self) -> None:
        super().__post_init__()
        typical = TYPICAL.to(self.units).value
        if not _EXPONENT[0] <= self.b * typical <= _EXPONENT[1]:
            cause = f"{self.b} is not a gauge's B per {self.units}. Is it printed as B x 1000?"
            raise HardpanError(cause, "b")
        if self.ratio(typical) <= 0:
            raise HardpanError("these constants give no counts at a soil's density", "c")

    @property
    def equation(self) -> str:
        sign = "-" if self.c >= 0 else "+"
        return f"ratio = {self.a:f} exp(-{self.b:f} density) {sign} {abs(self.c):f}"

    @exact
    def ratio(self, density: Decimal) -> Decimal:
        return self.a * (-self.b * density).exp() - self.c

    @exact
    def slope(self, density: Decimal) -> Decimal:
        """How fast the ratio falls."""
        return self.b * (self.ratio(density) + self.c)

    @exact
    def density(self, ratio: Decimal) -> tuple[Density, Step]:
        if ratio + self.c <= 0:
            cause = f"a ratio of {plain(ratio, 4)} is beyond the end of the calibration curve"
            raise HardpanError(cause, "density_count")
        found = Density((self.a / (ratio + self.c)).ln() / self.b, self.units)
        return found, step(
            "Wet density",
            standards.GAUGE.cite("backscatter")
            if not self.depth_mm
            else standards.GAUGE.cite("direct-transmission"),
            "ln({A} / ({ratio} + {C})) / {B}",
            found,
            A=plain(self.a),
            B=plain(self.b),
            C=plain(self.c),
            ratio=ratio,
        )


@dataclass(frozen=True, kw_only=True)
class AirGapLine(_Curve):
    """density = intercept + slope x ratio. D2922-81 Note 13 allows the ratio either way up.

    >>> line = AirGapLine(intercept=20, slope=50, units="pcf")
    >>> print(line.density(Decimal(2))[0])
    120 pcf
    """

    intercept: Required = Required(least=None)
    slope: Required = Required(least=None)
    ratio: str = AIR_GAP_RATIOS[0]

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "ratio", one_of(self.ratio, AIR_GAP_RATIOS, "ratio"))
        if not self.slope or (self.slope > 0) != (self.ratio == AIR_GAP_RATIOS[0]):
            raise HardpanError(f"it has the wrong sign for the ratio {self.ratio}", "slope")

    @property
    def equation(self) -> str:
        return f"density = {self.intercept:f} + {self.slope:f} ratio"

    @exact
    def density(self, gap_over_backscatter: Decimal) -> tuple[Density, Step]:
        ratio = (
            gap_over_backscatter if self.ratio == AIR_GAP_RATIOS[0] else 1 / gap_over_backscatter
        )
        found = Density(self.intercept + self.slope * ratio, self.units)
        return found, step(
            "Wet density",
            standards.GAUGE.cite("air-gap"),
            "{intercept} + {slope} x {ratio}",
            found,
            intercept=plain(self.intercept),
            slope=plain(self.slope),
            ratio=ratio,
        )


@dataclass(frozen=True, kw_only=True)
class MoistureLine(_Curve):
    """ratio = E + F x moisture.

    >>> print(MoistureLine(e="0.02", f="0.015", units="pcf").density(Decimal("0.2"))[0])
    12 pcf
    """

    e: Required = Required(least=None)
    f: Required = Required(above=0)

    @exact
    def __post_init__(self) -> None:
        super().__post_init__()
        if not Decimal("0.02") <= self.f * Density(1, "Mg/m3").to(self.units).value <= 50:
            cause = f"{self.f} is not a gauge's F per {self.units}. Is it printed as F x 1000?"
            raise HardpanError(cause, "f")

    @property
    def equation(self) -> str:
        return f"ratio = {self.e:f} + {self.f:f} moisture"

    @exact
    def density(self, ratio: Decimal) -> tuple[Density, Step]:
        found = Density((ratio - self.e) / self.f, self.units)
        return found, step(
            "Moisture", standards.GAUGE.cite("moisture"), "({ratio} - {E}) / {F}", found,
            ratio=ratio, E=plain(self.e), F=plain(self.f),
        )  # fmt: skip


def depth_name(depth_mm: Decimal | None) -> str:
    return "" if depth_mm is None else f"{plain(depth_mm, 1)} mm" if depth_mm else "backscatter"


def is_same_depth(first_mm: Decimal, second_mm: Decimal) -> bool:
    return abs(first_mm - second_mm) <= SAME_DEPTH_MM * max(first_mm, second_mm)


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """One gauge's curves, as of one date.

    >>> Calibration(gauge="G1", date=datetime.date(2026, 1, 10)).curve_at(Decimal(0)) is None
    True
    """

    gauge: str
    date: datetime.date
    density: Sequence[DensityCurve] = ()
    air_gap: AirGapLine | None = None
    moisture: MoistureLine | None = None

    def __post_init__(self) -> None:
        for curve in self.density:
            if self.curve_at(curve.depth_mm) is not curve:
                raise HardpanError(
                    f"there are two curves for {plain(curve.depth_mm)} mm", "density"
                )

    def curve_at(self, depth_mm: Decimal) -> DensityCurve | None:
        return next((c for c in self.density if is_same_depth(c.depth_mm, depth_mm)), None)

    def age_flags(self, day: datetime.date | None) -> Iterator[Flag]:
        if day and day < self.date:
            message = f"The calibration is dated {self.date}, after the test. Give the one before."
            yield flag("calibration-after-test", message)
        elif day and (day.year - 1, day.month, day.day) > (
            self.date.year,
            self.date.month,
            self.date.day,
        ):
            message = f"The calibration of {self.date} is over a year old. Check it, or renew it."
            yield flag("calibration-old", message)


def display_flags(
    calibrations: Sequence[Calibration],
    day: datetime.date | None,
    depth_mm: Decimal | None,
    wet: Density | None,
) -> list[Flag]:
    """What a gauge's calibrations, oldest first, say of a density that it displayed."""
    in_force = [own for own in calibrations if day is None or own.date <= day] or calibrations[:1]
    flags = list(in_force[-1].age_flags(day))
    curves = (own.curve_at(depth_mm) for own in reversed(in_force) if depth_mm is not None)
    if wet and (curve := next(filter(None, curves), None)):
        flags += curve.flags_for(wet.to(curve.units))
    return flags
