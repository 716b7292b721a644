"""Results as flat records. These names are the JSON keys and the CSV headers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from hardpan.core.numbers import percent
from hardpan.core.results import Result
from hardpan.core.units import Density
from hardpan.job.results.job_result import JobResult

if TYPE_CHECKING:
    from hardpan.methods.field.acceptance import FieldTest
    from hardpan.methods.proctor.point import PointResult

Getter = Callable[[Any], Any]
Fields = Mapping[str, Getter]


def _path(path: str) -> Getter:
    """An attribute, or one of an attribute that may be None."""
    owner, _, name = path.rpartition(".")
    if not owner:
        return attrgetter(name)
    get_owner = _path(owner)
    return lambda result: None if (held := get_owner(result)) is None else getattr(held, name)


def _own(names: str) -> Fields:
    return {path.rpartition(".")[2]: _path(path) for path in names.split()}


def _as_read(keys: str) -> Fields:
    def getter(key: str) -> Getter:
        return lambda result: result.source.values.get(key) if result.source else None

    return {key: getter(key) for key in keys.split()}


def method_of(test: FieldTest) -> str | None:
    if test.measurement and test.measurement.method:
        return test.measurement.method
    row = test.source
    stated, depth = (row.text("method"), row.decimal("probe_depth_mm")) if row else ("", None)
    if stated in ("", "nuclear") and depth is not None:
        return "direct-transmission" if depth else "backscatter"
    return stated or None


def acceptances(result: Result) -> list[str]:
    """Each hold that was lifted, with who lifted it and why."""
    said = (f"{own.title}. {own.acceptance.text}" for own in result.flags if own.acceptance)
    return list(dict.fromkeys(said))


def _water_limit(end: int) -> Getter:
    limits = _path("zone.water_limits_pct")
    return lambda test: ends[end] if (ends := limits(test)) else None


def _in_unit(name: str) -> Getter:
    get_density = _path(name)

    def get(result: Any) -> Density | None:
        density: Density | None = get_density(result)
        if density is None or result.density_unit in (None, density.unit):
            return density
        return density.to(result.density_unit).reported()

    return get


_ID = {"id": attrgetter("id")}
PLACE = {
    "row": _path("source.number"),
    **_own("source.column source.origin.worksheet source.origin.file"),
}
_OVERSIZE = {
    "oversize_pct": lambda result: result.oversize and percent(result.oversize.oversize_pct),
    **_own("oversize.oversize_sieve_mm oversize.oversize_gravity oversize.oversize_water_pct"),
}
_MEASURED = ("wet_density_spread", "moisture_spread", "unadjusted_wet_density")
FIELDS: dict[str, Fields] = {
    "moisture": {
        **_ID,
        **_as_read("sample_id container date location depth description technician"),
        **_own("specimen.tare_g specimen.wet_plus_tare_g"),
        "dry_plus_tare_g": lambda r: (
            next(reversed(r.specimen.weighings_g), None) if r.specimen else None
        ),
        **_own("water_content_pct reported_to_pct volumetric_water_pct specimen.fraction"),
        **_own("uncorrected_water_pct site_correction_pct standard status"),
        **_as_read("material time collected_by sample_temp_c air_temp_c"),
        **PLACE,
        "standard_as_typed": _path("specimen.standard"),
    },
    "samples": {
        **_ID,
        **_as_read("date location depth"),
        "specimens": lambda sample: len(sample.specimens),
        **_own("water_content_pct range_pct_of_mean finer_water_pct oversize_water_pct"),
        **_own("oversize_pct status"),
        **PLACE,
    },
    "proctors": {
        **_ID,
        **_own("max_dry_density optimum_water_pct"),
        **_own("corrected_max_dry_density corrected_optimum_water_pct min_index_density"),
        "reported_max_dry_density": _in_unit("reported_max_dry_density"),
        **_own("reported_optimum_water_pct density_unit fit procedure.standard procedure.method"),
        **_own("specific_gravity gravity_assumed saturation_pct next_water_pct"),
        **_OVERSIZE,
        **_as_read("date location depth sample_id description technician"),
        **_own("status"),
        **PLACE,
        **_own("procedure.standard_as_typed"),
        "source": lambda curve: curve.supplied_by or None,
        **_own("fitted_max_dry_density fitted_optimum_water_pct"),
        "chosen_reason": lambda curve: curve.chosen_reason or None,
        "family": lambda curve: curve.family or None,
        **_own("interpolation max_dry_density_within optimum_within_pct"),
    },
    "points": {
        **_ID,
        **_own("water_content_pct wet_density dry_density saturated_dry_density excluded status"),
        **PLACE,
    },
    "field": {
        **_ID,
        **_as_read("date location depth elevation easting northing zone proctor_id gauge"),
        **_as_read("sample_id retest_of lift_number lot material description technician"),
        **_own("wet_density moisture dry_density water_content_pct water_source"),
        **_own("finer_dry_density finer_water_pct reference_dry_density reference_optimum_pct"),
        **_own("uncorrected_max_dry_density uncorrected_optimum_pct oversize_pct density_unit"),
        **_own("specification.basis compaction_pct zone.min_compaction_pct"),
        **_own("relative_density_pct zone.min_relative_density_pct water_from_optimum_pct"),
        "min_water_from_optimum_pct": _water_limit(0),
        "max_water_from_optimum_pct": _water_limit(1),
        **_own("verdict density_verdict water_verdict density_reason water_reason cleared_by"),
        "method": method_of,
        **_own("measurement.readings measurement.volume_cm3"),
        **_own("measurement.density_ratio measurement.moisture_ratio"),
        **{name: _in_unit(f"measurement.{name}") for name in _MEASURED},
        **_own("measurement.unadjusted_water_pct"),
        "adjustments": lambda test: (
            (test.measurement and "; ".join(test.measurement.adjustments)) or None
        ),
        **PLACE,
        "accepted": lambda test: " ".join(acceptances(test)) or None,
        **_own("standard_as_typed air_voids_pct zone.max_air_voids_pct moisture_ratio_pct"),
        "proctor_source": lambda test: (test.reference and test.reference.supplied_by) or None,
        **_as_read(
            "chainage offset time remarks latitude longitude gauge_record position_accuracy"
        ),
    },
    "standard_counts": {
        **_own("id gauge date verdict reason rule is_used"),
        **_own("density_count density_mean density_low density_high"),
        **_own("moisture_count moisture_mean moisture_low moisture_high"),
        **PLACE,
    },
    "findings": {
        **_own("id code subject"),
        "tests": lambda found: ", ".join(found.tests),
        **_own("message"),
    },
    "lots": {
        **_own("id by quantity count limit_pct mean_pct standard_deviation_pct"),
        **_own("quality_index within_limits_pct"),
    },
    "corrections": {
        **_ID,
        **_own("corrected_to dry_density water_content_pct"),
        **_own("corrected_dry_density corrected_water_content_pct"),
        "density_unit": _path("dry_density.unit"),
        **_OVERSIZE,
        **PLACE,
    },
}


def record(fields: Fields, result: Result) -> dict[str, Any]:
    """A density becomes its number: the unit has a key of its own."""
    return {
        name: value.value if type(value := get(result)) is Density else value
        for name, get in fields.items()
    }


def point_records(outcome: JobResult) -> Iterable[tuple[PointResult, dict[str, Any]]]:
    for curve in outcome.proctors:
        for point in curve.points:
            own = record(FIELDS["points"], point)
            yield point, {"proctor_id": curve.id, "density_unit": curve.density_unit} | own
