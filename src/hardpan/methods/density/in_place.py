"""Dry density and moisture content in place: D2922-81 12.1 and D3017-88 9.1."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from hardpan.core.errors import HardpanError, needed
from hardpan.core.flags import Flag
from hardpan.core.numbers import plain
from hardpan.core.readings import Reading
from hardpan.core.results import Step, step
from hardpan.core.units import Density, DensityUnit, soil_density, with_unit
from hardpan.methods import standards
from hardpan.methods.phase_relations import dry_density_from_wet, dry_from_wet, water_percent
from hardpan.methods.proctor.point import MOST_FILL_WATER_PCT

WaterSource = Literal["sample", "moisture", "given", "densities"]


@dataclass(frozen=True, kw_only=True)
class FieldReading:
    """One test of the fill. `moisture` is a mass per volume, as a nuclear gauge measures it.

    The water comes from `sample_water_pct` (a dried sample), else `moisture`, else
    `water_content_pct`. The oversize fields are needed only where they differ from the Proctor's.
    `flags` are those of whatever the reading rests on, such as its site and its sample.

    >>> FieldReading(wet_density=Density(132, "pcf"), moisture=Density(12, "pcf")).unit
    'pcf'
    """

    wet_density: Density | None = None
    dry_density: Density | None = None
    moisture: Density | None = None
    water_content_pct: Reading = Reading(most=MOST_FILL_WATER_PCT)
    sample_water_pct: Reading = Reading(most=MOST_FILL_WATER_PCT)
    oversize_pct: Reading = Reading(most="99.9")
    oversize_sieve_mm: Reading = Reading(above=0)
    oversize_gravity: Reading = Reading(least=1, most=5)
    oversize_water_pct: Reading = Reading(most=100)
    lift_mm: Reading = Reading(above=0)
    flags: Sequence[Flag] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        for name in ("wet_density", "dry_density"):
            if (density := getattr(self, name)) is not None:
                soil_density(density, name)
        if self.moisture is not None and with_unit(self.moisture, "moisture").value < 0:
            raise HardpanError(f"{self.moisture} cannot be negative", "moisture")

    @property
    def unit(self) -> DensityUnit:
        cause = "a test needs a wet or a dry density"
        return needed(self.wet_density or self.dry_density, "wet_density", cause).unit


@dataclass(slots=True)
class InPlace:
    """The state of the fill, unrounded."""

    wet: Density | None = None
    dry: Density | None = None
    water_pct: Decimal | None = None
    water_source: WaterSource | None = None

    @property
    def moisture(self) -> Density | None:
        """The water, as a mass per volume."""
        return self.wet and self.dry and Density(self.wet.value - self.dry.value, self.wet.unit)


def in_place(
    reading: FieldReading, unit: DensityUnit, working: list[Step] | None = None
) -> InPlace:
    """Its calculations are added to `working`, if that is given."""
    wet = reading.wet_density and reading.wet_density.to(unit)
    dry = reading.dry_density and reading.dry_density.to(unit)
    moisture = reading.moisture and reading.moisture.to(unit)
    state, sample_pct = InPlace(wet, dry), reading.sample_water_pct
    if wet and sample_pct is not None:
        pass  # The gauge's own moisture has no part in the result.
    elif moisture is not None:
        _from_moisture(state, moisture, working)
    elif reading.water_content_pct is not None:
        _from_percent(state, reading.water_content_pct, "given", working)
    elif wet and dry:
        if dry.value > wet.value:
            raise HardpanError(f"{dry} is more than the wet density, {wet}", "dry_density")
        state.water_pct, state.water_source = water_percent(wet.value, dry.value), "densities"
        if working is not None:
            template = "100 x ({wet} - {dry}) / {dry}"
            working.append(_water_step(template, state.water_pct, wet=wet, dry=dry))
    # A dry density read off the gauge holds the gauge's water, so by now it is a wet one again.
    if sample_pct is not None:
        _from_percent(state, sample_pct, "sample", working)
    if state.dry is not None:
        soil_density(state.dry, "moisture" if moisture else "water_content_pct")
    return state


def _water_step(template: str, water_pct: Decimal, **terms: Density) -> Step:
    clause = standards.GAUGE.cite("water-content")
    return step("Moisture content", clause, template, water_pct, "%", **terms)


def _from_moisture(state: InPlace, moisture: Density, working: list[Step] | None) -> None:
    is_from_dry = state.wet is None
    if state.wet is None:
        dry = needed(state.dry, "dry_density")
        wet = state.wet = Density(dry.value + moisture.value, dry.unit)
    else:
        wet = state.wet
        dry = state.dry = Density(wet.value - moisture.value, moisture.unit)
    if moisture.value > dry.value * MOST_FILL_WATER_PCT / 100:
        cause = f"{plain(moisture.value, 3)} of water is too much in a wet density of {wet}"
        raise HardpanError(cause, "moisture")
    state.water_pct, state.water_source = water_percent(wet.value, dry.value), "moisture"
    if working is not None:
        clause = standards.GAUGE.cite("dry-by-moisture")
        working += [
            step("Wet density", clause, "{dry} + {M}", wet, dry=dry, M=moisture)
            if is_from_dry
            else step("Dry density", clause, "{wet} - {M}", dry, wet=wet, M=moisture),
            _water_step("100 x {M} / ({wet} - {M})", state.water_pct, M=moisture, wet=wet),
        ]


def _from_percent(
    state: InPlace, water_pct: Decimal, source: WaterSource, working: list[Step] | None
) -> None:
    state.water_pct, state.water_source = water_pct, source
    if wet := state.wet:
        state.dry = Density(dry_from_wet(wet.value, water_pct), wet.unit)
        if working is not None:
            clause = standards.GAUGE.cite("dry-by-percent")
            working.append(dry_density_from_wet(wet, water_pct, clause)[1])
        return
    dry = needed(state.dry, "dry_density")
    state.wet = Density(dry.value * (100 + water_pct) / 100, dry.unit)
    if working is not None:
        clause, template = standards.GAUGE.cite("dry-by-percent"), "{dry} x (100 + {w}) / 100"
        working.append(step("Wet density", clause, template, state.wet, dry=dry, w=water_pct))
