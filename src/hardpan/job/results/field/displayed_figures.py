"""A field row's own results, which may have been worked out before an offset or an oven sample."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from hardpan.core.errors import HardpanError
from hardpan.core.rows import Row
from hardpan.job.results import own_results
from hardpan.methods.field.acceptance import FieldTest, judged_again

DISPLAYED = ("wet_density", "dry_density", "moisture", "water_content_pct")


def as_the_sheet_has_it(row: Row, test: FieldTest) -> FieldTest | None:
    """The test at the stage that explains most of the row's own results.

    None if they cannot be of the same reading as ours.
    """
    found = test.measurement
    if found and (found.readings > 1 or (found.method and found.adjustments)):
        return None
    has_results = "compaction_pct" in row.values or len(row.values.keys() & DISPLAYED) > 2
    # A moisture content that an offset has since corrected is a reading, and not a wrong result.
    if not (has_results or (found and found.adjustments)) or not any(
        own_results.field_flags(row, test)
    ):
        return test
    stages = [*_earlier_stages(row, test), test]
    return min(stages, key=lambda stage: len([*own_results.field_flags(row, stage)]))


def _earlier_stages(row: Row, test: FieldTest) -> Iterator[FieldTest]:
    reading, found = test.reading, test.measurement
    assert reading
    readings = [reading]
    if found and found.adjustments:
        displayed = {key: row.values.get(key) for key in DISPLAYED}
        readings.insert(0, replace(reading, **displayed))  # type: ignore[arg-type]
    if reading.sample_water_pct is not None:
        readings[:0] = [replace(own, sample_water_pct=None) for own in readings]
    for own in readings[:-1]:
        with suppress(HardpanError):
            if (stage := judged_again(test, reading=own)).dry_density:
                yield stage
