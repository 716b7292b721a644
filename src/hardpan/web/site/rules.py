"""All that a phone needs for a provisional result: a project's limits, and the core's constants.

Whatever does not depend on a test's readings is decided here, by the core. The arithmetic that is
left is in static/lab/site/provisional.js.
"""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, cast

from hardpan.core.errors import HardpanError
from hardpan.core.flags import Acceptance, Flag, RecordName, rested_on, with_acceptances
from hardpan.core.numbers import PERCENT_STEP, exact, plain
from hardpan.core.units import (
    DENSITY_STEPS,
    HEAVIEST_SOIL,
    LIGHTEST_FILL,
    MILLIMETRES_PER,
    Density,
    DensityUnit,
)
from hardpan.job.results.own_results import DIFFERS
from hardpan.job.settings.job_settings import Settings
from hardpan.job.sheets.lookup import Lookup
from hardpan.methods import standards
from hardpan.methods.density.in_place import FieldReading
from hardpan.methods.field import objections
from hardpan.methods.field.comparison_basis import compared
from hardpan.methods.oversize import (
    CORRECTION_CODES,
    NOT_CORRECTED,
    Oversize,
    greatest_percent,
    sieve_size,
    water_weight_in,
)
from hardpan.methods.proctor import saturation
from hardpan.methods.proctor.point import MOST_FILL_WATER_PCT
from hardpan.methods.proctor.procedure import gradation_flags
from hardpan.methods.proctor.recorded_oversize import with_properties
from hardpan.methods.proctor.result import Proctor
from hardpan.methods.specification import Specification, Zone
from hardpan.web.models import Project, live_records
from hardpan.web.site import gauge_rules
from hardpan.web.site.gauge_rules import cause_of, offsets_of
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.other_tests import materials_for
from hardpan.web.store.calculation.specification import judging_tables, settings_of
from hardpan.web.store.record_layouts import headers_in

DAYS_AHEAD = 7  # Older than this, a copy gives no result: too much may have changed.
_HEADERS = {"wet": "wet_density_{d}", "moisture": "moisture_{d}"}
_HEADERS |= {"lift": "lift_{l}", "depth": "probe_depth_{l}"}
_ALSO_UNDERSTOOD = (
    "water_content_pct zone proctor_id gauge material offsets_applied sample_id oversize_pct "
    "oversize_gravity oversize_water_pct test_id date time location elevation_{p} remarks "
    "retest_of chainage_{p} offset_{p} easting northing latitude longitude position_accuracy_m "
    "lift_number lot description"
)


def _as_text(value: Any) -> Any:
    """A JSON number would be a floating-point one on the phone."""
    if isinstance(value, Mapping):
        return {str(key): _as_text(own) for key, own in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_text, value))
    return f"{value:f}" if isinstance(value, Decimal) else value


def _method_limit(curve: Proctor, sieve_mm: Decimal) -> dict[str, Any] | None:
    """The least percent of rock that the Proctor's method objects to. The limits are whole."""
    raised = {found.code for found in curve.holds}

    def objects(share: Decimal) -> bool:
        flags = gradation_flags(curve.procedure, {sieve_mm: share})
        return any(found.holds and found.code not in raised for found in flags)

    for share in map(Decimal, range(100)):
        if objects(share + Decimal("0.5")):
            return {"pct": share, "is_allowed": not objects(share)}
    return None


def _rock(rock: Oversize, rules: Specification, unit: DensityUnit) -> dict[str, Any]:
    return {
        "pct": rock.oversize_pct,
        "gravity": rock.oversize_gravity,
        "water_pct": rock.oversize_water_pct,
        "most_pct": greatest_percent(rock, rules),
        "corrects_at_minimum": rock.edition.corrects_at_minimum,
        "assumed_water_pct": rock.edition.assumed_water_pct,
        "water_weight": water_weight_in(unit, rock.edition),
        "hold": "The rock breaks down under rolling." * rock.oversize_degrades,
    }


def _tests_rock(curve: Proctor, rules: Specification, unit: DensityUnit) -> dict[str, Any] | None:
    """What holds for rock that a test gives as its own, where it is on the Proctor's sieve."""
    rock = with_properties(Oversize(oversize_pct=0), curve.oversize, curve.procedure)
    sieve, wanted = rock.oversize_sieve_mm, curve.procedure.sieve_mm
    if curve.is_supplied_corrected or (
        sieve and wanted and sieve_size(sieve) != sieve_size(wanted)
    ):
        return None
    is_limited = sieve and not curve.procedure.replaces_oversize
    limit = _method_limit(curve, sieve_size(sieve)) if sieve and is_limited else None
    return _rock(rock, rules, unit) | {"method_limit": limit}


def _peak(curve: Proctor, rules: Specification, unit: DensityUnit) -> dict[str, Any]:
    """Empty for a Proctor that only the server can judge a test by."""
    density = curve.max_dry_density or curve.corrected_max_dry_density
    is_supplied = curve.is_supplied_corrected
    if not (density and curve.is_usable) or curve.min_index_density:
        return {}
    if is_supplied and rules.basis != "total":
        return {}
    try:
        reading = FieldReading(dry_density=density)
        found = compared(density.to(unit), None, reading, curve, replace(rules, basis="total"))
    except HardpanError:
        return {}
    maximum = found.maximum if is_supplied else found.uncorrected_maximum
    rounding, procedure = curve.procedure.reported_to, curve.procedure
    uncorrected = [own for own in curve.flags if own.code == NOT_CORRECTED]
    own_rock = _rock(curve.oversize, rules, unit) if curve.oversize else None
    return {
        "maximum": maximum and maximum.value,
        "optimum": found.optimum_pct if is_supplied else found.uncorrected_optimum_pct,
        "maximum_step": plain(rounding.step_in(unit)),
        "optimum_step": plain(rounding.water_pct or PERCENT_STEP),
        "optimum_figures": rounding.water_figures,
        "gravity": curve.specific_gravity if procedure.specific_gravity else None,
        "highest_gravity": curve.highest_gravity,
        "replaces_oversize": procedure.replaces_oversize,
        "is_correctable": not (is_supplied or procedure.replaces_oversize),
        "own_rock": own_rock,
        "rock_hold": cause_of(uncorrected) or (own_rock or {}).get("hold", ""),
        "tests_rock": _tests_rock(curve, rules, unit),
    }


def _proctor(
    curve: Proctor, settings: Settings, unit: DensityUnit, accepted: Sequence[Acceptance]
) -> dict[str, Any]:
    rules = settings.specification

    def cause(flags: Iterable[Flag]) -> str:
        return cause_of(with_acceptances(flags, accepted, RecordName("test", "")))

    own = [found for found in curve.flags if found.code not in CORRECTION_CODES]
    hold = cause(rested_on(own, f"Proctor {curve.id}", RecordName("proctor", curve.id)))
    if curve.points and any(found.code == DIFFERS for found in own):
        hold = hold or "The Proctor's sheet gives other figures, which the server must try."
    return _peak(curve, rules, unit) | {
        "hold": hold,
        "other_peaks": [_peak(other, rules, unit) for _, other in objections.other_peaks(curve)],
        "wrong_for": [
            name
            for name, zone in settings.zones.items()
            if cause(objections.standard_flags(curve, zone, rules))
        ],
    }


def _zone(name: str, zone: Zone, rules: Specification) -> dict[str, Any]:
    return {
        "name": name,
        "min_compaction_pct": zone.min_compaction_pct,
        "max_air_voids_pct": zone.max_air_voids_pct,
        "water_range_pct": zone.water_limits_pct,
        "moisture_ratio_pct": zone.ratio_limits_pct,
        "max_lift_mm": zone.thickest_lift_mm or rules.thickest_lift_mm,
        "is_by_relative_density": zone.min_relative_density_pct is not None
        and zone.min_compaction_pct is None,
    }


def _constants(unit: DensityUnit) -> dict[str, Any]:
    headers = {role: headers_in(header, unit)[0] for role, header in _HEADERS.items()}
    per_metric = Density(1, "Mg/m3").to(unit).value
    return {
        "headers": headers,
        "understood": [*headers.values(), *headers_in(_ALSO_UNDERSTOOD, unit)],
        "step": DENSITY_STEPS[unit],
        "mm_per_length": MILLIMETRES_PER[headers["lift"].rpartition("_")[2]],
        "soil": (LIGHTEST_FILL * per_metric, HEAVIEST_SOIL * per_metric),
        "water_weights": {
            "rock": water_weight_in(unit, standards.OVERSIZE),
            "saturation": saturation.WATER.to(unit).value,
            "voids": saturation.WATER.value if unit == "pcf" else per_metric,
        },
        "limits": {
            "most_water_pct": MOST_FILL_WATER_PCT,
            "least_water_pct": objections.LOWEST_LIKELY_WATER_PCT,
            "most_compaction_pct": objections.HIGHEST_LIKELY_PCT,
        },
    }


@exact
def rules_of(project: Project) -> dict[str, Any]:
    dependencies, settings = Dependencies(project), settings_of(judging_tables(project))
    rules, unit = settings.specification, cast(DensityUnit, project.units)
    days = [project.today() + datetime.timedelta(ahead) for ahead in range(-1, DAYS_AHEAD + 1)]
    accepted = [Acceptance(**own.table) for own in dependencies.acceptances if own.kind != "test"]
    materials = Lookup({name: name for name in settings.materials})
    curves = live_records().filter(project=project, kind="proctor").order_by("key")

    def needs_material(key: str) -> bool:
        found = materials_for(key, project.names_used, settings)
        named = filter(None, map(materials.get, found.get("of_its_proctor", ())))
        return "unmatched" in found or any(settings.materials[own].has_offsets for own in named)

    found = _constants(unit) | {
        "basis": rules.basis,
        "ties": rules.ties,
        "round_to": plain(rules.round_to),
        "min_oversize_pct": rules.min_oversize_pct,
        "assumed_oversize_gravity": rules.assumed_oversize_gravity,
        "zones": [_zone(name, zone, rules) for name, zone in sorted(settings.zones.items())],
        "proctors": [
            _proctor(dependencies.reference(key), settings, unit, accepted)
            | {"name": name, "material": materials.get(name), "needs_material": needs_material(key)}
            for name, key in curves.values_list("name", "key")
        ],
        "materials": [
            {
                "name": name,
                "has_offsets": own.has_offsets,
                "days": {day: offsets_of(own.offsets_on(day), unit) for day in days},
            }
            for name, own in settings.materials.items()
        ],
        "counts": gauge_rules.count_rules(),
        "gauges": gauge_rules.gauges_for(dependencies, rules, days, accepted),
    }
    return cast(dict[str, Any], _as_text(found))
