"""A calibration sheet's rows, as fitted curves."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from hardpan.core.errors import HardpanError, needed
from hardpan.core.numbers import mean
from hardpan.core.rows import Row
from hardpan.core.units import Density
from hardpan.job.from_rows import at_row, repeats
from hardpan.job.row_groups import attempt, given, grouped, having, one_value
from hardpan.methods import calibration_fits as fits
from hardpan.methods.calibration import (
    AirGapLine,
    Calibration,
    DensityCurve,
    MoistureLine,
    depth_name,
)
from hardpan.methods.calibration_fits import CalibrationFit, CountPoint


def by_depth(rows: Sequence[Row]) -> dict[Decimal | None, list[Row]]:
    depths: dict[Decimal | None, list[Row]] = {}
    for row in rows:
        depths.setdefault(row.decimal("probe_depth_mm"), []).append(row)
    return depths


def _are_sites(rows: Sequence[Row]) -> bool:
    on_sites = {bool(row.text("site_id")) for row in rows}
    if len(on_sites) > 1:
        cause = "a curve is from blocks or from sites. Give every row a site_id, or none"
        raise HardpanError(cause, "site_id", "conflicting-values")
    return on_sites.pop()


def _ratios(row: Row, channel: str) -> list[Decimal]:
    counts = needed(repeats(row, f"{channel}_count") or None, f"{channel}_count")
    if channel == "air_gap":
        standard = mean(needed(repeats(row, "density_count") or None, "density_count"))
    else:
        standard = given(row, f"{channel}_standard_count")
    return [count / standard for count in counts]


def _known(row: Row, channel: str) -> Density | None:
    if channel != "moisture":
        return row.density("known_density")
    wet, water = row.density("known_density"), row.decimal("oven_water_pct")
    prepared = fits.moisture_of(wet, water) if wet and water is not None else None
    return row.density("known_moisture") or prepared


def _points(rows: Sequence[Row], channel: str) -> list[CountPoint]:
    places: dict[str, list[Row]] = {}
    for row in rows:
        places.setdefault(row.text("block_id") or row.text("site_id") or row.label, []).append(row)
    points = []
    for name, own in places.items():
        ratios = []
        for row in own:
            with at_row(row):
                ratios += _ratios(row, channel)
        with at_row(own[0]):
            knowns = [known for row in own if (known := _known(row, channel))]
            unit = needed(
                next(iter(knowns), None),
                "known_moisture" if channel == "moisture" else "known_density",
            ).unit
            points.append(
                CountPoint(
                    name=name,
                    known=Density(mean([known.to(unit).value for known in knowns]), unit),
                    ratio=round(mean(ratios), 15),
                    material=one_value(own, "material") or name,
                    readings=len(ratios),
                    wet_density=own[0].density("known_density")
                    if "oven_water_pct" in own[0].values
                    else None,
                )
            )
    return points


def _density(depth_mm: Decimal | None, rows: Sequence[Row]) -> CalibrationFit:
    depth = needed(depth_mm, "probe_depth_mm", "give the probe's depth, or 0 for backscatter")
    fit = fits.calibrate_density_from_sites if _are_sites(rows) else fits.calibrate_density
    return fit(_points(rows, "density"), depth)


def _moisture(rows: Sequence[Row]) -> CalibrationFit:
    return fits.calibrate_moisture(_points(rows, "moisture"), from_sites=_are_sites(rows))


def _air_gap(rows: Sequence[Row]) -> CalibrationFit:
    return fits.calibrate_air_gap(_points(rows, "air_gap"))


def calibration_results(every: Sequence[Row]) -> Iterator[CalibrationFit]:
    fit = partial(attempt, CalibrationFit)
    for gauge, rows in grouped(every, "gauge"):
        gapped = having(rows, "air_gap_count")
        # A row with no count at all goes with the densities, where it is named as an error.
        others = {*gapped, *having(rows, "moisture_count")} - {*having(rows, "density_count")}
        for depth, own in by_depth(
            [r for r in rows if r not in others and r not in gapped]
        ).items():
            yield fit(
                "density", f"{gauge} {depth_name(depth)}".strip(), own, partial(_density, depth)
            )
        if gapped:
            yield fit("air-gap", f"{gauge} air gap".strip(), gapped, _air_gap)
        if moist := having(rows, "moisture_count"):
            yield fit("moisture", f"{gauge} moisture".strip(), moist, _moisture)


def as_calibration(results: Sequence[CalibrationFit], rows: Sequence[Row]) -> Calibration:
    """The fitted curves of one gauge, dated by the earliest of its rows."""
    gauges = {row.text("gauge") for row in rows} - {""}
    dates: list[datetime.date] = list(filter(None, (row.date() for row in rows)))
    if len(gauges) != 1 or not dates:
        cause = (
            "a saved calibration is of one gauge, and dated. Fill in the gauge and date columns."
        )
        raise HardpanError(cause, "--save", "missing-value")
    curves = [result.for_use() for result in results]
    return Calibration(
        gauge=gauges.pop(),
        date=min(dates),
        density=tuple(curve for curve in curves if isinstance(curve, DensityCurve)),
        air_gap=next((curve for curve in curves if isinstance(curve, AirGapLine)), None),
        moisture=next((curve for curve in curves if isinstance(curve, MoistureLine)), None),
    )
