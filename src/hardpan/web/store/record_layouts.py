"""Which readings each form asks for, and what it calls them.

In a header, {d} is the project's density unit, {l} its small length and {p} its large one.
"""

from dataclasses import dataclass

from hardpan.job.sheets.columns import COLUMNS, Kind
from hardpan.readers.rows.from_form import CARRIED, slot_of
from hardpan.readers.values.units import suffix_of
from hardpan.reports.wording import unit_text
from hardpan.web.store.calculation.calculator import USED
from hardpan.web.store.nouns import noun_of as noun_of
from hardpan.web.store.saving import sheet_kind


@dataclass(frozen=True)
class Group:
    title: str
    headers: str
    is_folded: bool = True


_OF_THE_GAUGE = ("gauge", "probe_depth_mm", "offsets_applied")
# What a new field test takes from the last one.
REMEMBERED = ("zone", "proctor_id", "lift_mm", "lift_number", "lot", *_OF_THE_GAUGE)
# A retest is of the same soil, and without these it would be judged against other limits.
OF_THE_PLACE = (
    *("location", "elevation", "easting", "northing", "material", "description"),
    *("oversize_pct", "oversize_sieve_mm", "oversize_gravity", "oversize_water_pct"),
    *("max_dry_density", "optimum_water_pct", "min_compaction_pct"),
)
BY_VOLUME = ("excavated_g", "wet_plus_drive_cylinder_g")
_TIN = "container tare_g wet_plus_tare_g dry_plus_tare_g"
_OVERSIZE = "oversize_pct oversize_sieve_mm oversize_gravity oversize_water_pct"
_DRYING = "oven_temp_c balance_g lid_used desiccator_used"
CHOICE = "chosen_max_dry_density_{d} chosen_optimum_water_pct chosen_reason"
_OTHER_MASSES = "wet_g dry_g dry_tare_g second_tare_g"


def _repeats(*counts: str) -> str:
    """Four readings make a standard count (D2922-81 8.4). An imported record may have more."""
    return " ".join(f"{count}_count_{number}" for count in counts for number in (2, 3, 4))


# A sheet's columns that no form asks for. Every other is in its form, under "More readings" if
# it has no better place.
NOT_ASKED = {
    "technician": "It is whoever is signed in.",
    **dict.fromkeys(
        ("gauge_record", *(f"applied_{own}_offset" for own in ("density", "moisture", "trench"))),
        "A gauge's own file gives it.",
    ),
    **dict.fromkeys(
        ("equipment_used", "equipment_overdue", "equipment_id", "mold_id", "fillings"),
        "Equipment's own records give it.",
    ),
    **dict.fromkeys(("point", "reading"), "Rows are numbered as they are entered."),
    **dict.fromkeys(("compaction_pct", "verdict"), "It is a sheet's own result."),
    **dict.fromkeys(
        ("density_standard_count", "moisture_standard_count"), "The day's standard count gives it."
    ),
}
_NOT_ASKED_OF = {
    # These come from a Proctor and a zone, which a reviewer has seen.
    "field": (
        *("max_dry_density", "optimum_water_pct", "min_compaction_pct"),
        *("corrected_max_dry_density", "corrected_optimum_water_pct"),
    ),
    "moisture": ("sample_id",),
    # The engineer gives these on a page of their own, beside the curve.
    "proctor": ("chosen_max_dry_density", "chosen_optimum_water_pct", "chosen_reason"),
}
_PLACED: dict[str, tuple[Group, ...]] = {
    "sample": (
        Group(
            "",
            "sample_id date time location depth_{p} description max_particle_mm collected_by",
            False,
        ),
        Group(
            "Position",
            "easting northing utm_zone elevation_{p} latitude longitude accuracy_m "
            "elevation_method "
            "waypoint point_of_location location_assurance",
        ),
        Group(
            "Collection",
            "feature_id media sample_temp_c air_temp_c sampling_method sample_type material "
            "contains "
            "reason_for_sampling location_description location_comments sop_number sop_deviations",
        ),
        Group(
            "Hand specimen",
            "field_description color sorting grain_size hardness alteration structure "
            "grain_angularity "
            "plasticity general_appearance cementation cement_minerals special_features mineralogy "
            "lithology symbol apparent_water comments",
        ),
    ),
    "moisture": (
        Group("", "date location depth_{p} description max_particle_mm", False),
        Group(
            "Conditions to report",
            "material contains storage_temp_c weighing_interval_h layered excluded_material "
            "intact_rock "
            "retaining_sieve_mm open_flame oversize_pct oversize_sieve_mm",
        ),
        Group("Drying", f"method {_DRYING}"),
    ),
    "proctor": (
        Group(
            "",
            "proctor_id date standard method sample_id location depth_{p} description used:mold "
            "mold_volume_cm3 "
            "mold_g specific_gravity family curve_fit",
            False,
        ),
        Group("Oversize", f"{_OVERSIZE} oversize_degrades"),
        Group(
            "Procedure and equipment",
            "preparation rammer used:rammer used:balance used:oven sampling_method soil_group "
            "retained_no_4_pct retained_19_mm_pct max_particle_mm predrying_temp_c material_g "
            f"standing_h layers blows effort {_DRYING} gravity_assumed gravel_gravity gravel_pct",
        ),
        Group(
            "Proctor supplied by others",
            "source max_dry_density_{d} optimum_water_pct corrected_max_dry_density_{d} "
            "corrected_optimum_water_pct min_index_density_{d} max_index_density_{d}",
        ),
    ),
    "field": (
        Group(
            "",
            "location wet_density_{d} moisture_{d} water_content_pct proctor_id zone gauge "
            "elevation_{p} remarks",
            False,
        ),
        Group(
            "Date, depth, sample and position",
            "date test_id probe_depth_{l} lift_{l} sample_id retest_of material offsets_applied "
            "time chainage_{p} offset_{p} easting northing latitude longitude "
            "position_accuracy_m lift_number lot description",
        ),
        Group("Oversize", _OVERSIZE),
        Group(
            "Raw counts",
            "density_count moisture_count air_gap_count trench_moisture_count trench_offset "
            + _repeats("density", "moisture", "air_gap"),
        ),
        Group(
            "Site conditions",
            "hole_depth_{l} vertical_face_{l} filler_depth_{l} filler_area_pct "
            "other_source_{p} recess_depth_{l} recess_area_ratio contains",
        ),
        Group(
            "Sand cone, balloon or cylinder",
            "method excavated_g sand_before_g sand_after_g sand_used_g cone_sand_g "
            "sand_density_{d} "
            "balloon_initial_cm3 balloon_final_cm3 drive_cylinder_volume_cm3 drive_cylinder_g "
            "wet_plus_drive_cylinder_g",
        ),
        Group("Its own oven specimen", f"{_TIN} {_OTHER_MASSES} used:balance {_DRYING}"),
    ),
    "standard-counts": (
        Group("", "gauge density_count moisture_count", False),
        Group("Further readings", _repeats("density", "moisture")),
        Group("Date and history", "date prescale restart at_calibration"),
    ),
    "days": (
        Group("", "date technician contractor weather arrived left notified narrative", False),
    ),
    "tares": (Group("", "tare_g date", False),),
    "certificate": (Group("", "date verdict issued_by certificate_number", False),),
}
ROWS = {
    "moisture": f"{_TIN} dry_plus_tare_2_g fraction fraction_wet_g {_OTHER_MASSES} "
    "water_content_pct dry_density_{d}",
    "proctor": f"wet_plus_mold_g {_TIN} water_content_pct exclude compacted_soil_g "
    f"{_OTHER_MASSES} wet_density_{{d}} dry_density_{{d}}",
}
# The checks that each kind of equipment has: the kind of sheet, its head, its rows, and how many.
CHECKS = {
    "mold": (
        "mold",
        "date mold_g water_plus_mold_g water_g water_temp_c",
        "diameter_{l} height_{l} top_diameter_{l} bottom_diameter_{l}",
        6,
    ),
    "rammer": (
        "equipment",
        "date rammer rammer_{m} drop_{l} face_{l} "
        "sector_radius_{l} clearance_{l} mold_diameter_{l}",
        "",
        0,
    ),
    "balance": (
        "equipment",
        "date balance_g tolerance_g capacity_g",
        "reference_weight_g indicated_g",
        4,
    ),
    "oven": ("equipment", "date oven_temp_c", "thermometer_c reference_temp_c", 4),
    "container": ("tares", "tare_g date", "", 0),
}
_LABELS = {
    "water_content_pct": "Moisture content",
    "optimum_water_pct": "Optimum moisture",
    "oversize_water_pct": "Oversize moisture",
    "chosen_optimum_water_pct": "Chosen optimum moisture",
    "corrected_optimum_water_pct": "Corrected optimum moisture",
    **{"sample_id": "Sample", "proctor_id": "Proctor", "test_id": "Test number"},
    **{
        "max_particle_mm": "Largest particle",
        "exclude": "Excluded because",
        "rammer": "Rammer type",
    },
    **{
        "utm_zone": "UTM zone",
        "sop_number": "SOP number",
        "sop_deviations": "Deviations from the SOP",
    },
    **{
        "accuracy_m": "Accuracy, m",
        "feature_id": "Feature id",
        "apparent_water": "Moisture content, by eye",
    },
    **{
        "oversize_gravity": "Oversize bulk specific gravity",
        "lift_mm": "Loose lift",
        "mold_g": "Empty mold",
    },
    **{"source": "Supplied by", "notified": "Who was told", "standard": "Standard, as run"},
    **{"at_calibration": "This is the count at calibration", "chosen_reason": "Why"},
    **{"second_tare_g": "Ring or lid", "lid_used": "The container had a lid"},
    **{"desiccator_used": "Cooled in a desiccator", "sector_radius_mm": "Or a sector's radius"},
    **{"other_source_mm": "Distance to another gauge", "material_g": "Soil prepared"},
    **{"gravel_gravity": "Gravel's specific gravity", "predrying_temp_c": "Dried beforehand at"},
    **{"wet_plus_mold_g": "Mold + soil", "balance_g": "Readability", "rammer_g": "Mass"},
    **{"gravity_assumed": "Specific gravity is assumed", "restart": "Begins a new history"},
    **{"offsets_applied": "The gauge applied its offsets", "excavated_g": "Soil from the hole"},
    **{
        "fraction_wet_g": "Whole fraction, wet",
        "verdict": "Result",
        "oversize_degrades": "Oversize breaks down",
    },
    **{
        "oven:since": "In the oven since",
        "oven:again": "Back in the oven",
        "standing_h": "Standing time",
    },
}


def headers_in(text: str, units: str) -> list[str]:
    small, large, mass = ("in", "ft", "lb") if units == "pcf" else ("mm", "m", "kg")
    return text.format(d=suffix_of(units), l=small, p=large, m=mass).split()


def key_of_header(kind: str, header: str) -> str:
    slot = slot_of(sheet_kind(kind), header) or (
        slot_of("field", header) if kind == "sample" else None
    )
    return slot.key.replace("_ft3", "_cm3") if slot else header


def label_of(kind: str, header: str) -> str:
    if header.startswith(CARRIED):
        return header.removeprefix(CARRIED)
    slot = slot_of(sheet_kind(kind), header) or slot_of("field", header)
    words = slot.words if slot else header.removeprefix(USED).replace("_", " ")
    label = _LABELS.get(slot.key if slot else header) or words[:1].upper() + words[1:]
    return f"{label}, {unit_text(slot.unit)}" if slot and slot.unit else label


def _with_the_rest(kind: Kind, groups: tuple[Group, ...]) -> tuple[Group, ...]:
    """So that a column which is added to a sheet is in its form at once."""
    placed = " ".join((*(group.headers for group in groups), ROWS.get(kind, "")))
    known = {key_of_header(kind, header) for header in headers_in(placed, "pcf")}
    known |= {*NOT_ASKED, *_NOT_ASKED_OF.get(kind, ())}
    units = {"density": "{d}", "length": "{l}"}
    rest = (
        f"{column.stem}_{units[column.measure]}" if column.measure in units else key
        for key, column in COLUMNS[kind].items()
        if key not in known and column.description
    )
    return (*groups, Group("More readings", " ".join(rest)))


_SHEETS: tuple[Kind, ...] = ("moisture", "proctor", "field", "standard-counts")
HEADS = _PLACED | {kind: _with_the_rest(kind, _PLACED[kind]) for kind in _SHEETS}
