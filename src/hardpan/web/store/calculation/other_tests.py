"""What the rest of a project says that bears on any one field test, as a whole job would."""

from collections.abc import Mapping, Sequence
from typing import Any

from hardpan.core.errors import squashed
from hardpan.core.names import loosely
from hardpan.job.results.field.other_tests import OtherTests, unmatched
from hardpan.job.settings.job_settings import Settings
from hardpan.readers.rows.from_form import row_from
from hardpan.web.models import NAMES_USED, Project, Record, live_records
from hardpan.web.store.calculation.equipment_status import COUNT

Names = Mapping[str, Any]
_OF_A_SITE = ("test_id", "date", "location", "retest_of")


def names_in(project: Project, coming: Sequence[Record] = ()) -> dict[str, Any]:
    """The gauges and materials that its tests name. The project keeps this, to see it change."""
    records = live_records().filter(project=project)
    tests = list(records.filter(kind="field").values_list(*NAMES_USED).distinct())
    tests += {tuple(getattr(test, name) for name in NAMES_USED) for test in coming}
    weighed = records.filter(kind="moisture", material__gt="").values_list("material", flat=True)
    curves = records.filter(kind="proctor").values_list("key", flat=True)
    by_proctor: dict[str, set[str]] = {}
    for _, material, proctor in tests:
        by_proctor.setdefault(proctor, set()).update([material] * bool(material))
    materials = {*weighed.distinct(), *curves, *by_proctor}.union(*by_proctor.values())
    # The standard counts that came with a project's sheets are of its gauges too.
    counts = live_records().filter(kind=COUNT, upload__in=project.uploads.values("pk"))
    counted = counts.filter(project=None).values_list("equipment__key", flat=True).distinct()
    return {
        "gauges": sorted({*counted, *(gauge for gauge, _, _ in tests)}),
        "proctors": sorted(by_proctor),
        "materials": sorted(materials - {""}),
        "by_proctor": {proctor: sorted(own) for proctor, own in by_proctor.items() if own},
    }


def is_among(test: Record, names: Names) -> bool:
    """Whether this test adds nothing to what `names_in` found."""
    return (
        test.gauge_key in names.get("gauges", ())
        and test.proctor_key in names.get("proctors", ())
        and test.material in ("", *names.get("by_proctor", {}).get(test.proctor_key, ()))
    )


def materials_for(proctor_key: str, names: Names, settings: Settings) -> dict[str, list[str]]:
    """Those whose offset a test on this Proctor, naming no material, may have missed."""
    offsets = [name for name, own in settings.materials.items() if own.has_offsets]
    if not offsets:
        return {}
    found = {
        "of_its_proctor": names.get("by_proctor", {}).get(proctor_key, []),
        "unmatched": unmatched(offsets, [*names.get("materials", ()), proctor_key]),
    }
    return {key: own for key, own in found.items() if own}


def are_twins(first: str, second: str) -> bool:
    """Whether two gauges' keys differ only as G1 and G-1 do."""
    return first != second and squashed(first) == squashed(second)


def site_of(test: Record) -> dict[str, str]:
    """What tells whether two tests may share a sample."""
    first = {header: cell for entry in reversed(test.entries) for header, cell in entry.items()}
    return {key: first[key] for key in _OF_A_SITE if key in first}


def other_tests_from(held: Mapping[str, Any], entries: list[dict[str, str]]) -> OtherTests:
    def named(key: str) -> str:
        return loosely(next((entry[key].strip() for entry in entries if key in entry), ""))

    sharing = [row_from("field", site) for site in held.get("sharing", ())]
    return OtherTests(
        by_sample={named("sample_id"): sharing},
        materials_by_proctor={named("proctor_id"): held.get("of_its_proctor", ())},
        gauges=held.get("gauge_names", ()),
        unmatched_gauges=held.get("twins", ()),
        unmatched_materials=held.get("unmatched", ()),
    )
