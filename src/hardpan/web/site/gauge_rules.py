"""What a phone must know of each gauge: its offsets, its holds, and its history of counts."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, cast

from hardpan.core.flags import Acceptance, Flag, RecordName, with_acceptances
from hardpan.core.units import DENSITY_STEPS, MILLIMETRES_PER, Density, DensityUnit
from hardpan.job.results.gauge_days import GaugeDays
from hardpan.methods import standards
from hardpan.methods.gauge.calibration import Calibration, display_flags
from hardpan.methods.gauge.site import GaugeSite, site_flags
from hardpan.methods.gauge.standardization import CHANNELS, HALF_LIFE_DAYS, MAKERS_PCT
from hardpan.methods.specification import Specification
from hardpan.readers.rows.from_form import row_from
from hardpan.web.models import Equipment, Lab, Record
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.figures import values_of
from hardpan.web.store.calculation.specification import calibration_of, gauge_table, settings_of
from hardpan.web.store.outcomes import count_results

Days = Sequence[datetime.date]
_DEPTHS = {"in": range(13), "mm": range(0, 301, 25)}  # The notches on gauges' index rods.


def cause_of(flags: Iterable[Flag]) -> str:
    return next((f"{found.title}." for found in flags if found.holds), "")


def offsets_of(offsets: Mapping[str, Any], unit: DensityUnit) -> dict[str, Decimal]:
    return {
        k: own.to(unit).value if isinstance(own, Density) else own for k, own in offsets.items()
    }


def count_rules() -> dict[str, Any]:
    return {
        "rule": Lab.objects.get().count_rule,
        "factor": Decimal(standards.GAUGE.standard_factor),
        "history": standards.GAUGE.standard_history,
        "makers_pct": MAKERS_PCT,
    }


class _History:
    """Where the gauge's stored counts have left it, for the next to be judged from."""

    used: dict[str, list[tuple[datetime.date, Decimal]]]
    calibrated: dict[str, tuple[datetime.date, Decimal]]
    misses: int

    def __init__(self, counts: Sequence[Record]) -> None:
        self.prescale: Decimal | None = None
        self._begin()
        for count in counts:
            row, figures = row_from("standard-counts", count.head), values_of(count.figures)
            if any(found.severity == "error" for found in figures["flags"]):
                continue
            if row.values.get("restart") or row.values.get("at_calibration"):
                self._begin()
            self.prescale = row.decimal("prescale") or self.prescale
            taken = {c: (count.day, n) for c in CHANNELS if (n := figures[f"{c}_count"])}
            if row.values.get("at_calibration"):
                self.calibrated = taken
            elif figures["is_used"]:
                self.misses = 0
                for channel, own in taken.items():
                    self.used[channel].append(own)
            else:
                self.misses += 1
                self.has_failed_twice |= self.misses > 1

    def _begin(self) -> None:
        self.used = {own: [] for own in CHANNELS}
        self.calibrated = {}
        self.misses, self.has_failed_twice = 0, False

    def after_decay(self, day: datetime.date, rule: str) -> dict[str, Decimal]:
        first = {c: used[0] for c, used in self.used.items() if used and rule == "decay"}
        return {
            channel: count * Decimal("0.5") ** ((day - since).days / HALF_LIFE_DAYS[channel])
            for channel, (since, count) in (first | self.calibrated).items()
        }


def _depths(calibrations: Sequence[Calibration], days: Days, unit: DensityUnit) -> list[Any]:
    length, found = "in" if unit == "pcf" else "mm", []
    eras = {tuple(n for n, own in enumerate(calibrations) if own.date <= day) for day in days}
    for depth in _DEPTHS[length]:
        mm = depth * MILLIMETRES_PER[length]
        curves = [
            curve
            for era in eras
            for own in [[calibrations[n] for n in reversed(era)] or calibrations[:1]]
            if (curve := next(filter(None, (each.curve_at(mm) for each in own)), None))
        ]
        hold = cause_of(site_flags(GaugeSite(probe_depth_mm=mm)))
        if any(curve.doubt for curve in curves):
            hold = "The calibration did not meet its own checks."
        ranges = [
            {
                "per": Density(1, unit).to(curve.units).value,
                "step": DENSITY_STEPS[curve.units],
                "ends": list(map(Decimal, curve.range)),
            }
            for curve in curves
            if curve.range
        ]
        found.append({"depth": depth, "hold": hold, "ranges": ranges})
    return found


def _gauge(
    gauge: Equipment,
    rules: Specification,
    unit: DensityUnit,
    days: Days,
    accepted: Sequence[Acceptance],
) -> dict[str, Any]:
    own = settings_of({"gauges": {gauge.name: gauge_table(gauge.details)}}).gauges[gauge.name]
    texts = equipment_status.calibration_texts(gauge)
    calibrations = sorted(map(calibration_of, texts), key=lambda found: found.date)
    counts, rule = list(equipment_status.counts_of(gauge)), Lab.objects.get().count_rule
    history, checks = _History(counts), GaugeDays(count_results(c for c in counts if c.day in days))

    def cause(flags: Iterable[Flag]) -> str:
        return cause_of(with_acceptances(flags, accepted, RecordName("test", "")))

    def hold_on(day: datetime.date) -> str:
        is_required = "calibration" in rules.require
        if fault := equipment_status.fault_on(gauge, day):
            return f"Gauge {gauge.name}: {fault}."
        if not calibrations:
            return "The gauge has no calibration on record." * is_required
        return cause(
            found.on(RecordName("gauge", gauge.name))
            for found in display_flags(calibrations, day, None, None)
            if is_required or found.code != "calibration-after-test"
        )

    def count_hold_on(day: datetime.date) -> str:
        check, flags = checks.check_for(gauge.name, day)
        lacks_moisture = bool(check and check.moisture_count is None)
        return cause(flags) or "The day's standard count has no moisture count." * lacks_moisture

    prescale = row_from("standard-counts", gauge.details).decimal("prescale")
    state = {
        "used": {
            channel: [count for _, count in used[-standards.GAUGE.standard_history :]]
            for channel, used in history.used.items()
        },
        "misses": history.misses,
        "has_failed_twice": history.has_failed_twice,
        "last_day": str(counts[-1].day) if counts else "",
    }
    # A first prescale has every earlier count judged again.
    is_known = not (counts and prescale and not history.prescale)
    return {
        "name": gauge.name,
        "prescale": prescale or history.prescale,
        "history": state if is_known else None,
        "last_count": max((count.pk for count in counts), default=0),
        "depths": _depths(calibrations, days, unit),
        "days": {
            day: {
                "offsets": offsets_of(own.offsets_on(day), unit),
                "hold": hold_on(day),
                "count_hold": count_hold_on(day),
                "expected": history.after_decay(day, rule),
            }
            for day in days
        },
    }


def gauges_for(
    dependencies: Dependencies, rules: Specification, days: Days, accepted: Sequence[Acceptance]
) -> list[dict[str, Any]]:
    unit = cast(DensityUnit, dependencies.project.units)
    gauges = Equipment.objects.filter(kind=Equipment.Kind.GAUGE, is_retired=False).order_by("key")
    return [
        _gauge(gauge, rules, unit, days, accepted)
        | {"could_be_another": bool(dependencies.twins_of(gauge.key))}
        for gauge in gauges
    ]
