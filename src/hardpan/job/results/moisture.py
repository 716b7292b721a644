"""A moisture sheet's rows, as specimens and samples."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from hardpan.core.errors import HardpanError, squashed
from hardpan.core.flags import flag
from hardpan.core.numbers import exact
from hardpan.core.rows import Row
from hardpan.job.inputs import Sheet
from hardpan.job.results import own_results
from hardpan.job.settings.job_settings import Settings
from hardpan.job.sheets.from_rows import error_flags, has_masses, overdue_flags, specimen_from
from hardpan.job.sheets.lookup import Lookup
from hardpan.methods import standards
from hardpan.methods.moisture.sample import DISAGREE, Sample, combine_specimens
from hardpan.methods.moisture.specimen import OVEN
from hardpan.methods.moisture.specimen_limits import NOT_CHECKED, oven_temperature_flags
from hardpan.methods.moisture.water_content import (
    WaterContent,
    water_content,
    water_content_from_elsewhere,
)

# Rows are replicates only if they agree on all of these: a borehole's name may serve as sample_id.
SAMPLE_KEYS = ("sample_id", "date", "location", "depth")


@exact
def specimen_result(row: Row, settings: Settings, above: Decimal | None = None) -> WaterContent:
    """`above` is the sheet's own result in the row before."""
    try:
        if row.problems:
            raise row.problems[0]
        result = _calculated(row, settings, above)
    except HardpanError as problem:
        result = WaterContent(flags=error_flags(row, problem))
    name = row.text("sample_id") or row.text("container") or row.label
    return replace(result, id=name, source=row).flagged(overdue_flags([row]))


def _calculated(row: Row, settings: Settings, above: Decimal | None) -> WaterContent:
    if not has_masses(row):
        if (given := row.decimal("water_content_pct")) is not None:
            return _as_given(row, given)
        return WaterContent(status="pending", flags=(flag("pending", "Not weighed yet."),))
    conditions: dict[str, Any] = {**row.values, **_method_of(row, settings.methods.moisture)}
    conditions["contains"] = re.findall(r"\w+", row.text("contains"))
    try:
        result = _water_content(row, conditions, settings)
    except HardpanError as problem:
        if problem.quantity != "dry_density":
            raise
        # The moisture content by mass does not depend on the density.
        result = _water_content(row, conditions | {"dry_density": None}, settings)
        result = result.flagged([flag("density-not-used", row.flag(problem).message)])
    if result.specimen and result.unrounded_pct is not None:
        from_masses = result.unrounded_pct - (result.site_correction_pct or 0)
        return result.flagged(own_results.water_flags(row, result.specimen, from_masses, above))
    return result


def _method_of(row: Row, jobs: str) -> dict[str, str | None]:
    """How it was dried, and by which standard. The job's is not claimed for another drying."""
    method, own = row.text("method"), row.text("standard")
    typed = own or jobs
    if (letter := squashed(method).removeprefix("method")) in ("a", "b"):
        typed = f"{typed or 'D2216'} method {letter.upper()}"
        return {"method": OVEN, "standard": typed}
    edition = standards.find(standards.MoistureEdition, typed) if typed else None
    drying = edition.drying if edition else OVEN
    if method not in ("", drying) and own and edition:
        cause = f"{own} is not by this way of drying"
        raise HardpanError(cause, "method", "conflicting-values")
    return {
        "method": method or drying,
        "standard": (typed if method in ("", drying) else own) or None,
    }


def _water_content(row: Row, conditions: dict[str, Any], settings: Settings) -> WaterContent:
    specimen, name = specimen_from(row, conditions), row.text("material")
    is_heated = not specimen.edition.uses_oven
    material = Lookup(settings.materials).get(name) if is_heated else None
    result = water_content(
        specimen,
        site_correction_pct=material.direct_heat_correction_pct if material else None,
        report_to=settings.moisture.report_to,
        ties=settings.specification.ties,
        constant_mass_pct=settings.moisture.constant_mass_pct,
        sop_40=settings.moisture.sop_40,
    )
    due, day = material and material.direct_heat_recheck_by, row.date()
    if result.site_correction_pct is not None and (not due or not day or day > due):
        found = (
            f"was due to be checked again by {due}"
            if due and day
            else "has no direct_heat_recheck_by, or the row no date"
        )
        message = f"The correction for {name} {found}. Compare with the oven again."
        return result.flagged([flag("site-correction-overdue", message)])
    if is_heated and material is None and settings.has_site_corrections:
        message = f"job.toml has no material '{name}', so no site correction was applied."
        return result.flagged([flag("material-unknown", message)])
    return result


def _as_given(row: Row, water_pct: Decimal) -> WaterContent:
    return water_content_from_elsewhere(water_pct).flagged(
        oven_temperature_flags(row.decimal("oven_temp_c"), standards.OVEN)
    )


def specimen_results(sheet: Sheet, settings: Settings) -> Iterator[WaterContent]:
    above = None
    for row in sheet.rows():
        yield specimen_result(row, settings, above)
        above = row.decimal("water_content_pct")


class SampleKeys:
    """Tells each row's sample, in the sheet's order. A second tin often leaves the date blank."""

    def __init__(self) -> None:
        self._latest: dict[object, tuple[object, ...]] = {}

    def __call__(self, row: Row) -> tuple[object, ...]:
        name, *others = map(row.values.get, SAMPLE_KEYS)
        # A doubled or a no-break space does not make it another place.
        own = (name, *(" ".join(v.split()) if isinstance(v, str) else v for v in others))
        above = self._latest.get(name)
        if not above or any(mine not in (None, its) for mine, its in zip(own, above, strict=True)):
            self._latest[name] = own
        return self._latest[name]


def with_samples(results: Sequence[WaterContent]) -> tuple[list[WaterContent], list[Sample]]:
    """Combine one sheet's specimens by sample, and tell the replicates that disagree."""
    groups: dict[tuple[object, ...], list[int]] = {}
    sample_of = SampleKeys()
    for index, result in enumerate(results):
        if result.source and result.source.text("sample_id"):
            groups.setdefault(sample_of(result.source), []).append(index)
    specimens, samples = list(results), []
    for indexes in groups.values():
        first = results[indexes[0]]
        sample = combine_specimens([results[index] for index in indexes])
        samples.append(replace(sample, id=first.id, source=first.source))
        disagreement = [raised for raised in sample.flags if raised.code == DISAGREE]
        for index in indexes:
            specimens[index] = specimens[index].flagged(disagreement)
    return specimens, samples


def said_once(result: WaterContent, notices: dict[str, None]) -> WaterContent:
    """Move a note that would stand on every row into the notices."""
    kept = tuple(raised for raised in result.flags if raised.code != NOT_CHECKED)
    if len(kept) == len(result.flags):
        return result
    notices.update((raised.message, None) for raised in result.flags if raised.code == NOT_CHECKED)
    return replace(result, flags=kept)
