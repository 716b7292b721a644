"""The settings of gauges and materials, with the offsets that are in force on a day."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from hardpan.core.errors import HardpanError, needed
from hardpan.core.readings import Reading
from hardpan.core.units import Density
from hardpan.job.settings.audit_settings import check_date, texts

_NAMES = ("density_offset", "density_factor", "moisture_offset", "k_factor")
_MOST_OFFSET_MG_M3 = Decimal("0.3")


@dataclass(frozen=True, kw_only=True)
class _Offsets:
    """An offset, or the factor that stands for it. `offsets` replace it from their own dates."""

    offsets: Sequence[tuple[datetime.date, Any]] = ()

    def _check(self, name: str, other: str) -> None:
        days = [needed(day, "from", "a dated offset needs this") for day, _ in self.offsets]
        for day in days:
            check_date(day, "from")
            if days.count(day) > 1:
                raise HardpanError(f"two offsets apply from {day}. Give one", "offsets")
        if (offset := getattr(self, name)) is None:
            return
        if not isinstance(offset, Density):
            raise HardpanError(f"give its unit, as in {name}_pcf or {name}_kg_m3", name)
        if getattr(self, other) is not None:
            raise HardpanError(f"this and {other} correct the same thing. Give one", name)
        if abs(offset.to("Mg/m3").value) > _MOST_OFFSET_MG_M3:
            raise HardpanError(f"{offset} is too large for an offset. Check its unit", name)

    def offsets_on(self, day: datetime.date | None) -> dict[str, Any]:
        """Those in force on the day, as `adjust_reading` takes them."""
        begun = self.offsets and [pair for pair in self.offsets if day and pair[0] <= day]
        given = vars(max(begun, key=lambda pair: pair[0])[1] if begun else self)
        return {name: given[name] for name in _NAMES if given.get(name) is not None}

    @property
    def has_offsets(self) -> bool:
        return bool(self.offsets or self.offsets_on(None))


@dataclass(frozen=True, kw_only=True)
class DensityOffset(_Offsets):
    density_offset: Density | None = None
    density_factor: Reading = Reading(least="0.8", most="1.2")

    def __post_init__(self) -> None:
        self._check("density_offset", "density_factor")


@dataclass(frozen=True, kw_only=True)
class MoistureOffset(_Offsets):
    moisture_offset: Density | None = None
    k_factor: Reading = Reading(least=-200, most=200)

    def __post_init__(self) -> None:
        self._check("moisture_offset", "k_factor")


@dataclass(frozen=True, kw_only=True)
class GaugeSettings(DensityOffset):
    calibration: Sequence[str] = ()
    make: str = ""
    model: str = ""
    serial: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "calibration", texts(self.calibration, "calibration"))


@dataclass(frozen=True, kw_only=True)
class MaterialSettings(MoistureOffset):
    direct_heat_correction_pct: Reading = Reading(least=-10, most=10)
    direct_heat_recheck_by: datetime.date | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_date(self.direct_heat_recheck_by, "direct_heat_recheck_by")
