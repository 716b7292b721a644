"""Each kind of sheet's columns. The reader, the blank templates and the docs all come from here."""

from typing import Literal

from hardpan.job.sheets import check_columns as gauges
from hardpan.job.sheets.check_columns import CHECK_COLUMNS, CheckKind
from hardpan.job.sheets.declaration import Column, shared

Kind = (
    Literal[
        "moisture",
        "proctor",
        "field",
        "standard-counts",
        "days",
        "oversize",
        "tares",
        "gauge-notes",
    ]
    | CheckKind
)

_DATE = shared("date", "date", "The day of the test.")
_PLACE = (
    shared("location", "text", "Where the soil is from."),
    Column("depth", "position", "Depth, kept as written."),
)
_TECHNICIAN = shared("technician", "text", "Who did the test.")
_RECORD = (
    shared("description", "text", "What the soil looks like."),
    _TECHNICIAN,
    Column("equipment_used", "text", "The balance, oven, mold or rammer, for the report."),
    Column("equipment_overdue", "text", "Any that was overdue for its check. It gives a warning."),
)
_STANDARD = shared("standard", "text", "The method that was run. It outranks `[methods]`.")
_RECEIVED = shared("received_on", "text", "The day that the laboratory received it.")
_SAMPLING = shared("sampling_method", "text", "How the field sample was taken.")
_CONTAINER = Column("container", "text", "The container's number.")
_TARE = Column("tare_g", "mass", "The empty container.")
_MASSES = (
    _CONTAINER,
    _TARE,
    Column("wet_plus_tare_g", "mass", "Container and moist soil."),
    Column(
        "dry_plus_tare_g",
        "mass",
        "Container and dry soil; blank while it is in the oven. Later weighings are "
        "`dry_plus_tare_2_g`, `dry_plus_tare_3_g` and so on.",
    ),
    Column("wet_g", "mass", "Moist soil alone, in place of the gross mass."),
    Column("dry_g", "mass", "Dry soil alone. Later weighings are `dry_2_g` and so on."),
    Column("second_tare_g", "mass", "A ring, lid or filter that was weighed with the container."),
    Column("dry_tare_g", "mass", "The container for the dry weighing, if it was another."),
    shared("oven_temp_c", "temperature", "The drying temperature."),
    shared("balance_g", "mass", "The balance's readability, such as 0.01."),
    shared("max_particle_mm", "sieve", "The largest particle."),
    shared("lid_used", "yes-no", "The container had a close-fitting lid."),
    shared("desiccator_used", "yes-no", "The specimen cooled in a desiccator."),
)
_WATER = Column(
    "water_content_pct",
    "percent",
    "On dry mass. Beside oven masses it is the sheet's own result, and is checked.",
)
_OVERSIZE = (
    shared("oversize_pct", "percent", "Oversize, by dry mass."),
    shared("oversize_sieve_mm", "sieve", "The sieve that it was taken on."),
    shared("oversize_gravity", "number", "Its bulk specific gravity."),
    shared("oversize_water_pct", "percent", "Its moisture content."),
)
_DEGRADES = shared("oversize_degrades", "yes-no", "The oversize breaks down under rolling.")
_DENSITIES = (
    Column("wet_density", "density", "Wet (bulk) density."),
    Column("dry_density", "density", "Dry density. Beside a wet one it is checked, not used."),
)
_PEAK = (
    shared(
        "max_dry_density", "density", "The maximum dry density (MDD), where there are no points."
    ),
    shared("optimum_water_pct", "percent", "Its optimum moisture content."),
    shared(
        "corrected_max_dry_density",
        "density",
        "A maximum that is already corrected for rock. It is not corrected again.",
    ),
    shared("corrected_optimum_water_pct", "percent", "Its corrected optimum."),
)
_SAMPLE = Column("sample_id", "text", "The sample. Rows that share it are replicates.")

MOISTURE = (
    _SAMPLE,
    _DATE,
    *_PLACE,
    *_RECORD,
    *_MASSES,
    _WATER,
    shared(
        "method",
        "text",
        "`oven` (the default), `direct-heat` or `microwave`; or D2216's `A` or `B`.",
    ),
    _STANDARD,
    shared("retaining_sieve_mm", "sieve", "Direct heating: the sieve that retains over 10 %."),
    gauges.MATERIAL,
    Column("time", "text", "When the sample was collected."),
    shared("collected_by", "text", "Who collected it."),
    _RECEIVED,
    Column("sample_temp_c", "temperature", "Its temperature then."),
    shared("air_temp_c", "temperature", "The air's."),
    Column("intact_rock", "yes-no", "The specimen is a piece of rock."),
    shared("storage_temp_c", "temperature", "The temperature at which the sample was kept."),
    shared("weighing_interval_h", "hours", "The time between the last two dry weighings."),
    Column("open_flame", "yes-no", "A flame touched the soil."),
    Column("layered", "yes-no", "The specimen held more than one material."),
    Column("excluded_material", "text", "What was left out of the specimen."),
    Column(
        "contains",
        "text",
        "Any of gypsum, organic, salts, cement, halloysite, mica, montmorillonite, contaminant, "
        "flammable.",
    ),
    Column("fraction", "text", "`finer` or `oversize`, for a sample that was split."),
    Column("fraction_wet_g", "mass", "The moist mass of that whole fraction."),
    Column("oversize_pct", "percent", "The split sample's oversize, in place of those masses."),
    shared("oversize_sieve_mm", "sieve", "The sieve on which the sample was split."),
    Column("dry_density", "density", "Gives the moisture content by volume."),
)
PROCTOR = (
    shared("proctor_id", "text", "The curve. It may be left blank under its first point."),
    Column("point", "text", "The point's own name or number."),
    _DATE,
    *_PLACE,
    *_RECORD,
    _STANDARD,
    shared("method", "text", "The standard's method letter."),
    shared("sample_id", "text", "The sample that it was run on."),
    shared("sampled_on", "text", "The day that it was taken, for the report."),
    _RECEIVED,
    _SAMPLING,
    shared("rammer", "text", "`manual` or `mechanical`."),
    Column(
        "curve_fit",
        "text",
        "This curve's own [fit](../methods/proctor.md), which outranks the job's.",
    ),
    shared("effort", "text", "Such as standard or modified. Each effort is its own curve."),
    shared("mold_volume_cm3", "volume", "The mold's measured volume."),
    shared("mold_g", "mass", "The empty mold."),
    Column("wet_plus_mold_g", "mass", "Mold and compacted soil."),
    Column("compacted_soil_g", "mass", "The compacted soil alone, in place of those two."),
    *_DENSITIES,
    *_MASSES,
    _WATER,
    Column("exclude", "text", "A reason to leave this point out."),
    shared("specific_gravity", "number", "Of the solids. With none, 2.65 is assumed."),
    shared("gravity_assumed", "yes-no", "The specific gravity given was not measured."),
    shared("gravel_gravity", "number", "Of the part over 4.75 mm, for a weighted average."),
    shared("gravel_pct", "percent", "That part's share of the compacted soil."),
    *_OVERSIZE,
    _DEGRADES,
    shared("retained_no_4_pct", "percent", "Of the field sample, on 4.75 mm."),
    shared("retained_19_mm_pct", "percent", "Of the field sample, on 19 mm."),
    shared("soil_group", "text", "The Unified symbol, such as CL."),
    shared("preparation", "text", "`dry` or `moist`."),
    shared("predrying_temp_c", "temperature", "The temperature of any drying beforehand."),
    shared("standing_h", "hours", "How long the wetted soil stood."),
    shared("material_g", "mass", "The soil prepared for the whole test."),
    shared("layers", "number", "Layers in the mold."),
    shared("blows", "number", "Blows on each layer."),
    *_PEAK,
    shared("source", "text", "The laboratory that supplied this Proctor, if it is not yours."),
    shared("chosen_max_dry_density", "density", "The engineer's MDD, in place of the fitted one."),
    shared("chosen_optimum_water_pct", "percent", "The engineer's OMC."),
    shared("chosen_reason", "text", "Why the engineer chose them. A choice needs one."),
    shared(
        "family",
        "text",
        "A curve's family. For one point, the family or the curve to read it against.",
    ),
    shared("min_index_density", "density", "Cohesionless soil: the loosest state."),
    shared("max_index_density", "density", "Cohesionless soil: the densest state."),
)
FIELD = (
    Column("test_id", "text", "The test. No two may share it."),
    _DATE,
    *_PLACE,
    *_RECORD,
    Column("elevation", "position", "Kept as written."),
    Column(
        "chainage", "position", "The distance along the work. With no location, it is that too."
    ),
    Column("offset", "position", "The distance from the centre line, such as `3.5 L`."),
    Column("easting", "position", "Kept as written."),
    Column("northing", "position", "Kept as written."),
    Column("latitude", "position", "In signed degrees."),
    Column("longitude", "position", "In signed degrees."),
    Column("position_accuracy", "position", "How far off those may be. Kept as written."),
    shared("zone", "text", "One of job.toml's zones."),
    shared("proctor_id", "text", "The curve to judge it by."),
    gauges.GAUGE,
    Column("lift_mm", "length", "The loose lift's thickness. The header must give the unit."),
    Column("lift_number", "text", "Which lift of its zone it is on, for the [audit](audit.md)."),
    Column("lot", "text", "The lot that it belongs to, for percent within limits."),
    Column("retest_of", "text", "The test that this one repeats."),
    Column("time", "text", "The time of the test."),
    Column("remarks", "text", "Printed under the test, in every copy of a report."),
    *_DENSITIES,
    _WATER,
    Column("moisture", "density", "Water as a mass per volume. It outranks a percent."),
    Column("sample_id", "text", "An oven sample, which outranks the gauge."),
    *_MASSES,
    *_OVERSIZE,
    *_PEAK,
    shared("min_compaction_pct", "percent", "The requirement, on a sheet with no zones."),
    Column("compaction_pct", "percent", "The sheet's own result, which is checked."),
    Column("verdict", "text", "The sheet's own pass or fail, which is checked."),
    shared(
        "method",
        "text",
        "`backscatter`, `direct-transmission`, `air-gap`, `nuclear`, `sand-cone`, `rubber-balloon` "
        "or `drive-cylinder`. The other columns usually show it.",
    ),
    _STANDARD,
    Column("gauge_turned", "yes-no", "The gauge was turned 90° between its readings."),
    Column("reading", "text", "Numbers the rows of one test, whose readings are averaged."),
    gauges.MATERIAL,
    gauges.PROBE,
    *gauges.DENSITY_COUNTS,
    *gauges.MOISTURE_COUNTS,
    *gauges.AIR_GAP_COUNTS,
    *gauges.STANDARD_COUNTS,
    Column("trench_moisture_count", "number", "The moisture standard count, taken in the trench."),
    Column(
        "trench_offset", "number", "In place of that: the offset in counts, as the maker signs it."
    ),
    shared("offsets_applied", "yes-no", "The gauge's display already holds the offsets."),
    Column("applied_density_offset", "text", "The gauge's own density offset, if it applied one."),
    Column("applied_moisture_offset", "text", "Its own moisture offset or K."),
    Column("applied_trench_offset", "text", "Its own trench offset."),
    Column("gauge_record", "text", "The record of a [gauge's file](gauge-files.md) that this is."),
    Column("held_because", "text", "Anything here puts the test on hold."),
    Column("hole_depth_mm", "length", "The depth of the probe's hole."),
    Column("vertical_face_mm", "length", "The distance to the nearest wall or trench side."),
    Column("filler_depth_mm", "length", "The depth of the fines under the gauge."),
    Column("filler_area_pct", "percent", "How much of the base they lie under."),
    Column("recess_depth_mm", "length", "How far the gauge sat below the surface around it."),
    Column("recess_area_ratio", "number", "That recess's area, over the area of the gauge's base."),
    Column("other_source_mm", "length", "The distance to another gauge, such as `other_source_m`."),
    Column(
        "contains", "text", "What upsets a moisture reading: see [Gauges](../methods/gauges.md)."
    ),
    Column("excavated_g", "mass", "Sand cone and balloon: the moist soil from the hole."),
    Column("sand_before_g", "mass", "The jar of sand, before."),
    Column("sand_after_g", "mass", "The jar of sand, after."),
    Column("sand_used_g", "mass", "In place of those two, their difference."),
    shared("cone_sand_g", "mass", "The sand that fills the cone and plate."),
    shared("sand_density", "density", "The poured sand's density."),
    Column("balloon_initial_cm3", "volume", "The balloon's reading on the surface."),
    Column("balloon_final_cm3", "volume", "Its reading in the hole."),
    shared("drive_cylinder_volume_cm3", "volume", "The drive cylinder's volume."),
    shared("drive_cylinder_g", "mass", "The empty cylinder."),
    Column("wet_plus_drive_cylinder_g", "mass", "The cylinder and its trimmed core."),
)
STANDARD_COUNTS = (
    gauges.GAUGE,
    _DATE,
    *gauges.DENSITY_COUNTS,
    *gauges.MOISTURE_COUNTS,
    *(Column(c.key, "number", "Another name for the count.") for c in gauges.STANDARD_COUNTS),
    gauges.PRESCALE,
    _TECHNICIAN,
    Column("restart", "yes-no", "This check begins a new history, as after a repair."),
    Column("gauge_record", "text", "The record of a gauge's file that it came with."),
    Column("at_calibration", "yes-no", "This is the count that the calibration was made with."),
)
DAYS = (
    shared("date", "date", "The day. Its notes are printed on its daily report."),
    shared("technician", "text", "Who was on site."),
    shared("contractor", "text", "Who did the earthwork."),
    Column("weather", "text", "The weather."),
    Column("arrived", "text", "When the technician arrived."),
    Column("left", "text", "When the technician left."),
    Column("notified", "text", "Who was told of the results."),
    Column("narrative", "text", "What was done and seen."),
)
OVERSIZE = (
    Column("sample_id", "text", "The row's name."),
    Column("dry_density", "density", "Of the material to correct from."),
    Column("water_content_pct", "percent", "Of the same material."),
    *_OVERSIZE,
    _DEGRADES,
    shared("standard", "text", "How the sample was compacted."),
    _SAMPLING,
    _TECHNICIAN,
    Column("finer_wet_g", "mass", "The moist finer fraction, in place of `oversize_pct`."),
    Column("oversize_wet_g", "mass", "The moist oversize fraction."),
)
NOT_KNOWN_TO_A_GAUGE = (
    *("test_id", "zone", "proctor_id", "location", "elevation", "chainage", "offset", "easting"),
    *("northing", "lift_mm", "lift_number", "lot", "retest_of", "sample_id", "material", "remarks"),
    *(column.key for column in _OVERSIZE),
)
GAUGE_NOTES = (
    Column("record", "text", "A record of a gauge's file. The other columns are added to it."),
    shared("gauge", "text", "Needed only if two gauges have a record of that number."),
    shared("date", "date", "Needed only if the gauge used that number on two days."),
    *(column for column in FIELD if column.key in NOT_KNOWN_TO_A_GAUGE),
)
COLUMNS: dict[Kind, dict[str, Column]] = {
    "moisture": {column.key: column for column in MOISTURE},
    "proctor": {column.key: column for column in PROCTOR},
    "field": {column.key: column for column in FIELD},
    "standard-counts": {column.key: column for column in STANDARD_COUNTS},
    "days": {column.key: column for column in DAYS},
    "gauge-notes": {column.key: column for column in GAUGE_NOTES},
    "oversize": {column.key: column for column in OVERSIZE},
    "tares": {column.key: column for column in (_CONTAINER, _TARE)},
}
# A check's sheet is read only by its own command, so its words do not crowd those of the others.
JOB_COLUMNS = {key: column for kind in COLUMNS.values() for key, column in kind.items()}
COLUMNS |= {kind: {c.key: c for c in columns} for kind, columns in CHECK_COLUMNS.items()}
EVERY_COLUMN = {key: c for kind in COLUMNS.values() for key, c in kind.items()} | JOB_COLUMNS

# What a blank sheet offers. Any other column may be added to it.
TEMPLATES: dict[Kind, str] = {
    "moisture": "sample_id date container tare_g wet_plus_tare_g dry_plus_tare_g method "
    "max_particle_mm oven_temp_c balance_g location description technician",
    "proctor": "proctor_id standard method mold_volume_cm3 mold_g wet_plus_mold_g tare_g "
    "wet_plus_tare_g dry_plus_tare_g specific_gravity oversize_pct oversize_sieve_mm "
    "oversize_gravity oversize_water_pct exclude date location description preparation rammer "
    "technician",
    "field": "test_id date location elevation zone proctor_id gauge lift_mm wet_density "
    "water_content_pct moisture sample_id oversize_pct retest_of probe_depth_mm technician "
    "time remarks",
    "standard-counts": "gauge date density_count moisture_count prescale",
    "days": " ".join(column.key for column in DAYS),
}


def weighing_key(number: int, *, gross: bool = True) -> str:
    """The key of a dry weighing, counted from 1."""
    stem = "dry_plus_tare" if gross else "dry"
    return f"{stem}_g" if number == 1 else f"{stem}_{number}_g"
