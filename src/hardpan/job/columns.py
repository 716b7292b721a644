"""Each kind of sheet's columns. The reader, the blank templates and the docs all come from here."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["moisture", "proctor", "field", "oversize", "tares"]
Measure = Literal[
    "text", "date", "yes-no", "position", "number", "percent", "mass", "length", "sieve",
    "volume", "density", "temperature", "hours",
]  # fmt: skip
UNIT_IN_KEY = ("percent", "mass", "length", "sieve", "volume", "temperature", "hours")


@dataclass(frozen=True)
class Column:
    """`key` names the value in a row. A `shared` value may be written once, above the table."""

    key: str
    measure: Measure
    description: str
    shared: bool = False

    @property
    def stem(self) -> str:
        """The header without its unit."""
        return self.key.rpartition("_")[0] if self.measure in UNIT_IN_KEY else self.key

    def header(self, density_suffix: str = "pcf") -> str:
        return f"{self.key}_{density_suffix}" if self.measure == "density" else self.key


def _shared(key: str, measure: Measure, description: str) -> Column:
    return Column(key, measure, description, shared=True)


_DATE = _shared("date", "date", "The day of the test.")
_PLACE = (
    _shared("location", "text", "Where the soil is from."),
    Column("depth", "position", "Depth, kept as written."),
)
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
    Column("dry_tare_g", "mass", "The container for the dry weighing, if it was another."),
    _shared("oven_temp_c", "temperature", "The drying temperature."),
    _shared("balance_g", "mass", "The balance's readability, such as 0.01."),
    _shared("max_particle_mm", "sieve", "The largest particle."),
)
_WATER = Column(
    "water_content_pct",
    "percent",
    "On dry mass. Beside oven masses it is the sheet's own result, and is checked.",
)
_OVERSIZE = (
    _shared("oversize_pct", "percent", "Oversize, by dry mass."),
    _shared("oversize_sieve_mm", "sieve", "The sieve that it was taken on."),
    _shared("oversize_gravity", "number", "Its bulk specific gravity."),
    _shared("oversize_water_pct", "percent", "Its water content."),
)
_DEGRADES = _shared("oversize_degrades", "yes-no", "The oversize breaks down under rolling.")
_DENSITIES = (
    Column("wet_density", "density", "Wet (bulk) density."),
    Column("dry_density", "density", "Dry density. Beside a wet one it is checked, not used."),
)
_PEAK = (
    _shared("max_dry_density", "density", "A maximum dry density from elsewhere."),
    _shared("optimum_water_pct", "percent", "Its optimum water content."),
)
_SAMPLE = Column("sample_id", "text", "The sample. Rows that share it are replicates.")

MOISTURE = (
    _SAMPLE,
    _DATE,
    *_PLACE,
    *_MASSES,
    _WATER,
    _shared("method", "text", "`oven` (the default) or `direct-heat`."),
    _shared("retaining_sieve_mm", "sieve", "Direct heating: the sieve that retains over 10 %."),
    Column("intact_rock", "yes-no", "The specimen is a piece of rock."),
    _shared("storage_temp_c", "temperature", "The temperature at which the sample was kept."),
    _shared("weighing_interval_h", "hours", "The time between the last two dry weighings."),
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
    Column("dry_density", "density", "Gives the water content by volume."),
)
PROCTOR = (
    _shared("proctor_id", "text", "The curve. It may be left blank under its first point."),
    Column("point", "text", "The point's own name or number."),
    _DATE,
    *_PLACE,
    _shared("standard", "text", "D1557-78, D1557-12, D698-12, T 99 or T 180."),
    _shared("method", "text", "The standard's method letter."),
    _shared("effort", "text", "Such as standard or modified. Each effort is its own curve."),
    _shared("mold_volume_cm3", "volume", "The mold's measured volume."),
    _shared("mold_g", "mass", "The empty mold."),
    Column("wet_plus_mold_g", "mass", "Mold and compacted soil."),
    Column("compacted_soil_g", "mass", "The compacted soil alone, in place of those two."),
    *_DENSITIES,
    *_MASSES,
    _WATER,
    Column("exclude", "text", "A reason to leave this point out."),
    _shared("specific_gravity", "number", "Of the solids. With none, 2.65 is assumed."),
    _shared("gravity_assumed", "yes-no", "The specific gravity given was not measured."),
    _shared("gravel_gravity", "number", "Of the part over 4.75 mm, for a weighted average."),
    _shared("gravel_pct", "percent", "That part's share of the compacted soil."),
    *_OVERSIZE,
    _DEGRADES,
    _shared("retained_no_4_pct", "percent", "Of the field sample, on 4.75 mm."),
    _shared("retained_19_mm_pct", "percent", "Of the field sample, on 19 mm."),
    _shared("soil_group", "text", "The Unified symbol, such as CL."),
    _shared("preparation", "text", "`dry` or `moist`."),
    _shared("predrying_temp_c", "temperature", "The temperature of any drying beforehand."),
    _shared("standing_h", "hours", "How long the wetted soil stood."),
    _shared("material_g", "mass", "The soil prepared for the whole test."),
    _shared("layers", "number", "Layers in the mold."),
    _shared("blows", "number", "Blows on each layer."),
    *_PEAK,
    _shared("min_index_density", "density", "Cohesionless soil: the loosest state."),
    _shared("max_index_density", "density", "Cohesionless soil: the densest state."),
)
FIELD = (
    Column("test_id", "text", "The test. No two may share it."),
    _DATE,
    *_PLACE,
    Column("elevation", "position", "Kept as written."),
    Column("easting", "position", "Kept as written."),
    Column("northing", "position", "Kept as written."),
    _shared("zone", "text", "One of job.toml's zones."),
    _shared("proctor_id", "text", "The curve to judge it by."),
    _shared("gauge", "text", "The gauge's name or serial number."),
    Column("lift_mm", "length", "The loose lift's thickness. The header must give the unit."),
    Column("retest_of", "text", "The test that this one repeats."),
    *_DENSITIES,
    _WATER,
    Column("moisture", "density", "Water as a mass per volume. It outranks a percent."),
    Column("sample_id", "text", "An oven sample, which outranks the gauge."),
    *_MASSES,
    *_OVERSIZE,
    *_PEAK,
    _shared("min_compaction_pct", "percent", "The requirement, on a sheet with no zones."),
    Column("compaction_pct", "percent", "The sheet's own result, which is checked."),
    Column("verdict", "text", "The sheet's own pass or fail, which is checked."),
)
OVERSIZE = (
    Column("sample_id", "text", "The row's name."),
    Column("dry_density", "density", "Of the material to correct from."),
    Column("water_content_pct", "percent", "Of the same material."),
    *_OVERSIZE,
    _DEGRADES,
    Column("finer_wet_g", "mass", "The moist finer fraction, in place of `oversize_pct`."),
    Column("oversize_wet_g", "mass", "The moist oversize fraction."),
)
COLUMNS: dict[Kind, dict[str, Column]] = {
    "moisture": {column.key: column for column in MOISTURE},
    "proctor": {column.key: column for column in PROCTOR},
    "field": {column.key: column for column in FIELD},
    "oversize": {column.key: column for column in OVERSIZE},
    "tares": {column.key: column for column in (_CONTAINER, _TARE)},
}
EVERY_COLUMN = {key: column for kind in COLUMNS.values() for key, column in kind.items()}

# What a blank sheet offers. Any other column may be added to it.
TEMPLATES: dict[Kind, str] = {
    "moisture": "sample_id date container tare_g wet_plus_tare_g dry_plus_tare_g method "
    "max_particle_mm oven_temp_c balance_g",
    "proctor": "proctor_id standard method mold_volume_cm3 mold_g wet_plus_mold_g tare_g "
    "wet_plus_tare_g dry_plus_tare_g specific_gravity oversize_pct oversize_sieve_mm "
    "oversize_gravity oversize_water_pct exclude",
    "field": "test_id date location elevation zone proctor_id gauge lift_mm wet_density "
    "water_content_pct moisture sample_id oversize_pct retest_of",
}


def weighing_key(number: int, *, gross: bool = True) -> str:
    """The key of a dry weighing, counted from 1."""
    stem = "dry_plus_tare" if gross else "dry"
    return f"{stem}_g" if number == 1 else f"{stem}_{number}_g"
