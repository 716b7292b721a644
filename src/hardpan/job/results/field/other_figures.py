"""Figures that a sheet gave and that were not used. A test must pass on those as well."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from hardpan.core.errors import HardpanError
from hardpan.core.flags import Flag, RecordName, flag
from hardpan.core.numbers import ZERO, plain
from hardpan.core.rows import Row
from hardpan.core.units import Density
from hardpan.job.results import own_results
from hardpan.methods.field.acceptance import FieldTest, failure_flags, judged_again
from hardpan.methods.field.samples import at_water
from hardpan.methods.moisture.sample import Sample
from hardpan.methods.proctor.result import Proctor

_CODE = "fails-on-other-figure"


def other_figure_flags(
    row: Row, test: FieldTest, samples: list[Sample], stage: FieldTest | None
) -> Iterator[Flag]:
    """`stage` is the test as the sheet worked it out, which may be before an offset or a sample."""
    if test.verdict == "fail" or test.compaction_pct is None or test.reference is None:
        return
    if row.text("verdict") == "fail":
        yield flag(_CODE, "The sheet marks it as a failure.")
    for words, changes in (*_of_the_readings(row, test, stage), *_of_the_row(row, test)):
        with suppress(HardpanError):  # A figure that is impossible says nothing.
            yield from failure_flags(judged_again(test, **changes), words)
    stated, least = row.decimal("compaction_pct"), test.zone and test.zone.min_compaction_pct
    # A sheet may give its result as a fraction, or before a correction that it did not make.
    if stated and stated > 2 and least and stage and own_results.differs(row, stage):
        since = test.compaction_pct - (stage.compaction_pct or test.compaction_pct)
        if stated + since < least:
            later = f" ({plain(stated + since, 2)} % once corrected)" if since else ""
            message = f"The sheet gives {plain(stated, 2)} %{later}, under the {least} % required."
            yield flag(_CODE, message)
    record = RecordName("proctor", test.reference.id)
    for words, curve in _of_the_proctor(test.reference):
        yield from failure_flags(judged_again(test, reference=curve), words, record)
    for sample in samples:
        for words, water in _of_the_sample(sample, test):
            yield from failure_flags(at_water(test, water), words, RecordName("sample", sample.id))


def _of_the_readings(
    row: Row, test: FieldTest, stage: FieldTest | None
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The sheet's figure takes whatever correction ours has had since that stage."""
    reading, ours = test.reading, test.dry_density
    if not (reading and ours and stage and stage.dry_density):
        return
    water, dry = row.decimal("water_content_pct"), row.density("dry_density")
    if not (water or dry):
        return
    with suppress(HardpanError):
        if dry and any(own_results.dry_density_flags(row, stage.dry_density)):
            value = dry.to(ours.unit).value + ours.value - stage.dry_density.value
            other = replace(reading, wet_density=None, moisture=None, sample_water_pct=None,
                            dry_density=Density(value, ours.unit),
                            water_content_pct=test.water_content_pct)  # fmt: skip
            yield f"the sheet's own dry density, {dry}", {"reading": other}
    with suppress(HardpanError):
        if (
            water
            and test.water_source != "sample"
            and any(own_results.gauge_water_flags(row, stage))
        ):
            since = (test.water_content_pct or ZERO) - (stage.water_content_pct or ZERO)
            other = replace(reading, sample_water_pct=water + since)
            yield f"the sheet's own moisture content, {water} %", {"reading": other}


def _of_the_row(row: Row, test: FieldTest) -> Iterator[tuple[str, dict[str, Any]]]:
    reading, curve = test.reading, test.reference
    assert reading and curve and test.density_unit
    if (rock := test.oversize) and rock.oversize_gravity and 0 < rock.oversize_pct < 1:
        share = 100 * rock.oversize_pct
        words = f"{plain(share, 2)} % of rock, if {plain(rock.oversize_pct, 4)} is a fraction"
        yield words, {"reading": replace(reading, oversize_pct=min(share, Decimal(99)))}
    if (found := test.measurement) and found.method and found.readings == 1:
        ours, wet = found.unadjusted_wet_density or found.wet_density, row.density("wet_density")
        if not row.values.get("offsets_applied") and any(own_results.wet_density_flags(row, ours)):
            yield (
                f"the sheet's own wet density, {wet}",
                {"reading": replace(reading, wet_density=wet)},
            )
    if row.text("proctor_id") and curve.id:
        optimum = row.decimal("optimum_water_pct") or row.decimal("corrected_optimum_water_pct")
        if (maximum := own_results.other_maximum(row, test)) and maximum.value > 0:
            yield (
                f"the sheet's own maximum, {maximum}",
                {"reference": _as_it_is(test, maximum, None)},
            )
        known = (test.reference_optimum_pct, test.uncorrected_optimum_pct)
        if optimum and not any(own and own_results.agrees(optimum, own) for own in known):
            other_curve = _as_it_is(test, None, optimum)
            yield f"the sheet's own optimum, {optimum} %", {"reference": other_curve}


def _as_it_is(test: FieldTest, maximum: Density | None, optimum: Decimal | None) -> Proctor:
    """A Proctor whose values are compared with the test's as they stand."""
    assert test.reference
    is_total = test.finer_dry_density is None
    maximum, optimum = maximum or test.reference_dry_density, optimum or test.reference_optimum_pct
    return replace(
        test.reference,
        max_dry_density=None if is_total else maximum,
        optimum_water_pct=optimum,
        corrected_max_dry_density=maximum,
        corrected_optimum_water_pct=optimum,
        is_supplied_corrected=is_total,
        oversize=test.oversize,
    )


def _of_the_proctor(curve: Proctor) -> Iterator[tuple[str, Proctor]]:
    if curve.max_dry_density is None or not curve.points or not curve.flags:
        return
    raised = {own.code for own in curve.flags if not own.acceptance}
    rows = [point.source for point in curve.points if point.source and not point.excluded]
    for row in rows if own_results.DIFFERS in raised else ():
        stated = row.density("dry_density")
        if stated and stated.to(curve.max_dry_density.unit).value > curve.max_dry_density.value:
            words = f"the dry density that its Proctor's sheet gives for a point, {stated}"
            yield words, replace(curve, max_dry_density=stated)


def _of_the_sample(sample: Sample, test: FieldTest) -> Iterator[tuple[str, Decimal]]:
    used = test.reading.sample_water_pct if test.reading else None
    if sample.unrounded_pct is not None and sample.unrounded_pct != used:
        yield (
            f"sample {sample.id}'s moisture sheet, {sample.water_content_pct} %",
            sample.unrounded_pct,
        )
    for result in sample.specimens if sample.oversize_pct is None else ():
        if stated := own_results.unexplained_water(result):
            yield f"the moisture content that its sample's sheet gives, {stated} %", stated
