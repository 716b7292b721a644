"""The sheets that check a gauge, as results."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from hardpan.core.errors import HardpanError, needed
from hardpan.core.results import Check
from hardpan.core.rows import Row
from hardpan.job.calibrations import by_depth
from hardpan.job.from_rows import build, repeats
from hardpan.job.lookup import Lookup
from hardpan.job.row_groups import attempt, each, given, grouped, having, one_value
from hardpan.methods import gauge_comparisons, gauge_errors, gauge_geometry
from hardpan.methods.calibration import Calibration, DensityCurve, MoistureLine, depth_name
from hardpan.methods.gauge_comparisons import DensityCheck, MoistureCheck, MoisturePair
from hardpan.methods.gauge_errors import GaugeError, Precision
from hardpan.methods.gauge_geometry import AirGap, SensedDepth

Rows = Sequence[Row]
_ROCKS = [
    f"{rock}_{whose}_density" for rock in ("limestone", "granite") for whose in ("known", "gauge")
]


def density_checks(every: Rows) -> Iterator[Check]:
    def work(rows: Rows) -> DensityCheck:
        pairs = each(
            rows, lambda row: (given(row, "gauge_wet_density"), given(row, "reference_wet_density"))
        )
        return gauge_comparisons.check_gauge_density(pairs)

    for name, rows in grouped(every, "gauge"):
        yield attempt(DensityCheck, "density-check", name, rows, work)


def moisture_checks(every: Rows) -> Iterator[Check]:
    def pair(optimum: Decimal | None, row: Row) -> MoisturePair:
        water = row.decimal("gauge_water_pct")
        if water is None and (moisture := row.density("gauge_moisture")):
            water = round(
                gauge_comparisons.gauge_water_pct(moisture, given(row, "wet_density")), 15
            )
        return build(MoisturePair, row.values, gauge_water_pct=water, optimum_water_pct=optimum)

    def work(rows: Rows) -> MoistureCheck:
        optimum = one_value(rows, "optimum_water_pct")
        return gauge_comparisons.check_gauge_moisture(each(rows, partial(pair, optimum)))

    for name, rows in grouped(every, "gauge", "material"):
        yield attempt(MoistureCheck, "moisture-check", name, rows, work)


def _by_repeats(key: str, depth_mm: Decimal | None, rows: Rows) -> Precision:
    readings = each(rows, lambda row: given(row, key))
    return gauge_errors.precision_by_repeats(
        readings, depth_mm=depth_mm, is_moisture=key == "moisture"
    )


def _by_formula(curve: DensityCurve | MoistureLine | None, key: str, rows: Rows) -> Precision:
    if curve is None:
        raise HardpanError(
            "precision by formula needs the gauge's calibration: use --calibration",
            key,
            "missing-value",
        )
    prescale = needed(
        one_value(rows, "prescale"), "prescale", "give the maker's value, or 1 if there is none"
    )
    return gauge_errors.precision_by_formula(curve, one_value(rows, key), prescale)


def precision_checks(every: Rows, calibrations: Sequence[Calibration]) -> Iterator[Check]:
    latest = {found.gauge: found for found in sorted(calibrations, key=lambda found: found.date)}
    check = partial(attempt, Precision, "precision")
    for gauge, rows in grouped(every, "gauge"):
        for depth, own in by_depth(having(rows, "wet_density")).items():
            yield check(
                f"{gauge} {depth_name(depth)} by repeats".strip(),
                own,
                partial(_by_repeats, "wet_density", depth),
            )
        if own := having(rows, "moisture"):
            yield check(
                f"{gauge} moisture by repeats".strip(), own, partial(_by_repeats, "moisture", None)
            )
        calibration = Lookup(latest).get(gauge or next(iter(latest), ""))
        curves: list[tuple[str, str, DensityCurve | MoistureLine | None]] = [
            (depth_name(curve.depth_mm), "density_standard_count", curve)
            for curve in (calibration.density if calibration else ())
        ] or [("density", "density_standard_count", None)]
        curves.append(
            ("moisture", "moisture_standard_count", calibration.moisture if calibration else None)
        )
        for name, key, curve in curves:
            if own := having(rows, key):
                yield check(
                    f"{gauge} {name} by formula".strip(), own, partial(_by_formula, curve, key)
                )


def error_checks(every: Rows) -> Iterator[Check]:
    def chemical(rows: Rows) -> GaugeError:
        a, b, c, d = (given(rows[0], key) for key in _ROCKS)
        return gauge_errors.chemical_error(
            limestone=(a, b), granite=(c, d), depth_mm=given(rows[0], "probe_depth_mm")
        )

    def roughness(rows: Rows) -> GaugeError:
        flush, raised, depth = (
            given(rows[0], key) for key in ("flush_density", "raised_density", "probe_depth_mm")
        )
        return gauge_errors.roughness_error(flush, raised, depth_mm=depth)

    for row in every:
        name = f"{row.text('gauge')} {depth_name(row.decimal('probe_depth_mm'))}".strip()
        is_raised = having([row], "flush_density", "raised_density")
        if having([row], *_ROCKS) or not is_raised:
            yield attempt(GaugeError, "chemical-error", f"{name} chemical", [row], chemical)
        if is_raised:
            yield attempt(GaugeError, "roughness-error", f"{name} roughness", [row], roughness)


def air_gap_checks(every: Rows) -> Iterator[Check]:
    def readings(row: Row) -> list[tuple[Decimal, Decimal]]:
        counts = needed(repeats(row, "air_gap_count") or None, "air_gap_count")
        return [(given(row, "gap_mm"), count) for count in counts]

    def work(rows: Rows) -> AirGap:
        areas = {
            name: [reading for found in each(own, readings) for reading in found]
            for name, own in grouped(rows, "site_id")
        }
        return gauge_geometry.optimum_air_gap(areas)

    for name, rows in grouped(every, "gauge"):
        yield attempt(AirGap, "air-gap", name, rows, work)


def depth_checks(every: Rows) -> Iterator[Check]:
    def work(rows: Rows) -> SensedDepth:
        return gauge_geometry.sensed_depth(given(rows[0], "moisture"))

    for row in every:
        yield attempt(SensedDepth, "sensed-depth", row.text("site_id") or row.label, [row], work)
