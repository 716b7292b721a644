"""The sheets that check molds, equipment, sand and results, or plan a Proctor, as results."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial

from hardpan.core.errors import needed
from hardpan.core.numbers import cylinder_cm3, positive
from hardpan.core.results import Check
from hardpan.core.rows import Row
from hardpan.core.units import GRAMS_PER, DensityUnit
from hardpan.job.from_rows import build, repeats
from hardpan.job.row_groups import attempt, each, given, grouped, having, one_value
from hardpan.methods import comparisons, equipment
from hardpan.methods.comparisons import Comparison, SiteCorrection
from hardpan.methods.equipment import EquipmentCheck
from hardpan.methods.molds import MoldCheck, check_mold
from hardpan.methods.preparation import Preparation, Soil, prepare_proctor
from hardpan.methods.reference_methods import SandCalibration, calibrate_sand

Rows = Sequence[Row]
_COMPARED = {
    "water-content": "water_pct",
    "max-dry-density": "max_dry_density",
    "optimum": "optimum_pct",
}
_HEATED = ("direct_heat_water_pct", "oven_water_pct")


def _own_or_shared(row: Row, rows: Rows, key: str) -> Decimal:
    own = row.decimal(key)
    return needed(one_value(rows, key) if own is None else own, key)


def _mold(rows: Rows) -> MoldCheck:
    def filling(row: Row) -> tuple[Decimal, Decimal]:
        water = row.decimal("water_g") or given(row, "water_plus_mold_g") - _own_or_shared(
            row, rows, "mold_g"
        )
        return positive(water, "water_g"), _own_or_shared(row, rows, "water_temp_c")

    return check_mold(
        water_fillings=each(having(rows, "water_g", "water_plus_mold_g"), filling),
        diameters_mm=[value for row in rows for value in repeats(row, "diameter_mm")],
        heights_mm=[value for row in rows for value in repeats(row, "height_mm")],
        fillings=one_value(rows, "fillings"),
    )


def mold_checks(every: Rows) -> Iterator[Check]:
    for name, rows in grouped(every, "mold_id", "date"):
        yield attempt(MoldCheck, "mold", rows[0].text("mold_id") or name, rows, _mold)


def _rammer(rows: Rows) -> EquipmentCheck:
    grams, heading = (
        needed(one_value(rows, "rammer_g"), "rammer_g"),
        rows[0].origin.headings["rammer_g"],
    )
    # The clause's two figures differ, so the mass is held to the one in its own unit.
    in_pounds = heading.read_as.endswith("_lb")
    return equipment.check_rammer(
        rammer_lb=grams / GRAMS_PER["lb"] if in_pounds else None,
        rammer_kg=None if in_pounds else grams / GRAMS_PER["kg"],
        **{key: one_value(rows, key) for key in ("drop_mm", "face_mm", "fillings")},
    )


def _balance(rows: Rows) -> EquipmentCheck:
    return equipment.check_balance(
        each(rows, lambda row: (given(row, "reference_weight_g"), given(row, "indicated_g"))),
        balance_g=needed(
            one_value(rows, "balance_g"), "balance_g", "give the balance's readability"
        ),
        tolerance_g=one_value(rows, "tolerance_g"),
    )


def _oven(rows: Rows) -> EquipmentCheck:
    found = each(rows, lambda row: (given(row, "thermometer_c"), row.decimal("reference_temp_c")))
    return equipment.check_oven(
        [shown for shown, _ in found],
        set_c=one_value(rows, "oven_temp_c") or equipment.OVEN_C,
        against_reference_c=[(shown, true) for shown, true in found if true is not None],
    )


def equipment_checks(every: Rows) -> Iterator[Check]:
    for _, rows in grouped(every, "equipment_id", "date"):
        balances = having(rows, "reference_weight_g", "indicated_g")
        ovens = having(rows, "thermometer_c", "reference_temp_c")
        rammers = [
            r for r in rows if having([r], "rammer_g", "drop_mm") or r not in (*balances, *ovens)
        ]
        for check, own, work in (
            ("rammer", rammers, _rammer),
            ("balance", balances, _balance),
            ("oven", ovens, _oven),
        ):
            if own:
                yield attempt(EquipmentCheck, check, rows[0].text("equipment_id"), own, work)


def _sand(units: DensityUnit | None, rows: Rows) -> SandCalibration:
    def filling(row: Row) -> tuple[Decimal, Decimal]:
        shared = partial(_own_or_shared, row, rows)
        if having(rows, "container_volume_cm3") or not having(rows, "diameter_mm"):
            volume = shared("container_volume_cm3")
        else:
            volume = cylinder_cm3(shared("diameter_mm"), shared("height_mm"))
        sand = given(row, "sand_plus_container_g") - shared("container_g")
        return positive(sand, "sand_plus_container_g"), volume

    def cone(row: Row) -> Decimal:
        return positive(given(row, "sand_before_g") - given(row, "sand_after_g"), "sand_after_g")

    in_pounds = any(h.read_as.endswith(("_lb", "_ft3")) for h in rows[0].origin.headings.values())
    return calibrate_sand(
        each(having(rows, "sand_plus_container_g"), filling),
        each(having(rows, "sand_before_g", "sand_after_g"), cone),
        units=units or ("pcf" if in_pounds else "kg/m3"),
    )


def sand_checks(every: Rows, units: DensityUnit | None) -> Iterator[Check]:
    for name, rows in grouped(every, "sand_id"):
        yield attempt(SandCalibration, "sand", name, rows, partial(_sand, units))


def preparations(every: Rows) -> Iterator[Check]:
    def work(rows: Rows) -> Preparation:
        return prepare_proctor(build(Soil, rows[0].values))

    for row in every:
        yield attempt(Preparation, "preparation", row.text("sample_id") or row.label, [row], work)


def _compared(quantity: str, rows: Rows) -> Comparison:
    first, second = (
        given(rows[0], f"{which}_{_COMPARED[quantity]}") for which in ("first", "second")
    )
    return comparisons.compare_results(
        quantity, first, second, laboratories=rows[0].decimal("laboratories")
    )


def _heated(recheck_days: int, rows: Rows) -> SiteCorrection:
    pairs = each(
        rows,
        lambda row: (
            positive(given(row, _HEATED[0]), _HEATED[0]),
            positive(given(row, _HEATED[1]), _HEATED[1]),
        ),
    )
    latest = max(filter(None, (row.date() for row in rows)), default=None)
    return comparisons.site_correction(pairs, date=latest, recheck_days=recheck_days)


def comparison_checks(every: Rows, recheck_days: int) -> Iterator[Check]:
    heated = having(every, *_HEATED)
    for row in every:
        found = [
            q for q, key in _COMPARED.items() if having([row], f"first_{key}", f"second_{key}")
        ]
        for quantity in found or (() if row in heated else ["water-content"]):
            name = f"{row.text('sample_id') or row.label} {quantity}"
            yield attempt(Comparison, "comparison", name, [row], partial(_compared, quantity))
    # D4959 10.3: a correction is particular to all four of these.
    for name, rows in grouped(heated, "material", "location", "technician", "heat_source"):
        yield attempt(SiteCorrection, "site-correction", name, rows, partial(_heated, recheck_days))
