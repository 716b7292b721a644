"""Bringing stored figures up to date with the readings, and with all that they rest on."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, replace
from itertools import islice
from typing import Any, cast

from django.db.models import Count, QuerySet
from django.utils import timezone

from hardpan.core.results import Result
from hardpan.job.results.field.retests import with_retests
from hardpan.methods.field.acceptance import FieldTest
from hardpan.methods.moisture.sample import Sample
from hardpan.methods.proctor.result import Proctor
from hardpan.web.models import REVIEWED, Equipment, Project, Record, Upload, live_records
from hardpan.web.store import progress
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.dependencies import Dependencies, is_one_point_record
from hardpan.web.store.calculation.effects import RESULTS, is_tracked, latest_outline, note_effect
from hardpan.web.store.calculation.figures import digest_of, figures_of, outline_of
from hardpan.web.store.calculation.other_tests import are_twins, materials_for, names_in
from hardpan.web.store.calculation.protection import users_of
from hardpan.web.store.calculation.specification import judging_tables, settings_of
from hardpan.web.store.writing import RefusedError

_RECALCULATED = (
    "figures",
    "result",
    "is_open",
    "cleared_by",
    "is_open_approved",
    "cleared_by_approved",
    "revised_result",
    *("result_now", "kept_despite", "has_failed", "improvements", "authors"),
)
VERDICTS = ("pass", "fail", "undetermined")
_AT_A_TIME = 400
_put_off: ContextVar[int | None] = ContextVar("put_off", default=None)
_UNFINISHED = ("peak-not-bracketed", "one-point-refused")


def batches(items: Iterable[Any]) -> Iterable[list[Any]]:
    rest = iter(items)
    while batch := list(islice(rest, _AT_A_TIME)):
        yield batch


def relatives_of(project: Project, tests: Sequence[Record]) -> list[Record]:
    """The other tests in these tests' chains of retests."""
    every = live_records().filter(project=project, kind="field")
    known, found, newest = {test.key for test in tests}, [], list(tests)
    while newest:
        near: dict[str, Record] = {}
        for batch in batches(newest):
            originals = {test.retest_key for test in batch if test.retest_key} - known
            near |= {r.key: r for r in every.filter(retest_key__in=[t.key for t in batch])}
            near |= {r.key: r for r in every.filter(key__in=originals)}
        newest = [record for key, record in near.items() if key not in known]
        known |= near.keys()
        found += newest
    return found


def chained(
    dependencies: Dependencies, tests: Sequence[Record]
) -> tuple[list[FieldTest], list[FieldTest]]:
    """Whole chains, judged: as they stand, and as they stand if only approved retests count."""
    dependencies.load_snapshots(tests)
    judged = [cast(FieldTest, dependencies.result(t)) for t in progress.through("Judging", tests)]
    if not any(test.retest_key for test in tests):
        return judged, judged
    rows = [result.source for result in judged if result.source]
    trusted = [
        result if test.is_approved else replace(result, verdict="undetermined")
        for test, result in zip(tests, judged, strict=True)
    ]
    return with_retests(judged, rows), with_retests(trusted, rows)


def judged_in_chain(dependencies: Dependencies, test: Record) -> FieldTest:
    return chained(dependencies, [test, *relatives_of(dependencies.project, [test])])[0][0]


def as_of_now(dependencies: Dependencies, test: Record) -> FieldTest | None:
    """An approved test by today's rules and all that it rests on, if they tell another story."""
    if not test.approval:
        return None
    # Both are calculated afresh, so that a stored message's wording counts for nothing.
    then, now = (
        cast(FieldTest, dependencies.result_by(test, b))
        for b in (dependencies.of(test), dependencies.now(test))
    )
    approved = outline_of(test.approval["figures"])
    if outline_of(figures_of(now)) != approved:
        return now
    reasons = {(own.density_reason, own.water_reason) for own in (then, now)}
    return now if len(reasons) > 1 and outline_of(figures_of(then)) == approved else None


def _has_other_result(test: Record, now: FieldTest) -> bool:
    """Whether its result would change, or that on its density or its moisture."""
    figures = (test.approval or {})["figures"]
    return any((getattr(now, name) or "pass") != (figures[name] or "pass") for name in RESULTS)


def revision_mark(result: FieldTest) -> str:
    """What a reviewer decided on. A further change to any of it needs a new decision."""
    zone = asdict(result.zone) if result.zone else {}
    limits = {key: str(limit) for key, limit in zone.items() if limit}
    holds = sorted({found.code for found in result.holds}) * (result.verdict != "fail")
    return digest_of([outline_of(figures_of(result)), limits, holds])


def _compare_with_now(dependencies: Dependencies, test: Record) -> None:
    now = as_of_now(dependencies, test)
    test.result_now = outline_of(figures_of(now)) if now else {}
    if test.kept_despite in VERDICTS:  # All that is known of a decision in the first stored format.
        test.kept_despite = revision_mark(now) if now and now.verdict == test.kept_despite else ""
    is_undecided = now and _has_other_result(test, now) and revision_mark(now) != test.kept_despite
    test.revised_result = now.verdict if now and is_undecided else ""


def status_of(result: Result) -> str:
    if isinstance(result, Proctor):
        codes = {flag.code for flag in result.flags if flag.severity == "error"}
        is_empty = not result.points and result.source and codes == {"missing-value"}
        if is_empty or (codes and codes <= set(_UNFINISHED)):
            return "pending"
    if isinstance(result, Sample) and result.status == "done":
        return "pending" if any(tin.status == "pending" for tin in result.specimens) else "done"
    return str(getattr(result, "verdict", None) or getattr(result, "status", "done"))


def _state(record: Record) -> dict[str, Any]:
    return {name: getattr(record, name) for name in _RECALCULATED}


def _calculated(
    dependencies: Dependencies, records: Sequence[Record]
) -> tuple[list[Result], Callable[[], None]]:
    """It only reads. The function that it gives stores what follows for other records."""
    if records[0].kind != "field":
        results = [dependencies.result(record) for record in records]
        for record, result in zip(records, results, strict=True):
            record.figures, record.result = figures_of(result), status_of(result)
        return results, lambda: None
    relatives = relatives_of(dependencies.project, records)
    tests = [*(record for record in records if not record.is_void), *relatives]
    before, outdating = list(map(_state, relatives)), []
    judged, trusted = chained(dependencies, tests)
    for test, result, as_approved in zip(tests, judged, trusted, strict=True):
        if test.approval and result.verdict != test.approval["figures"]["verdict"]:
            cause = " ".join(flag.message for flag in result.flags if flag.severity == "error")
            raise RefusedError(f"That would undo the approved test {test.name}. {cause}")
        was_cleared, was_undecided = test.cleared_by_approved, test.revised_result
        outline = latest_outline(test)
        test.has_failed |= "fail" in (test.result, result.verdict)
        test.figures, test.result = figures_of(result), result.verdict
        test.is_open, test.cleared_by = result.stands_open, result.cleared_by or ""
        test.cleared_by_approved = as_approved.cleared_by or ""
        if test.is_approved:  # While it is being amended, a guest sees it as it was approved.
            test.is_open_approved = as_approved.stands_open
        _compare_with_now(dependencies, test)
        note_effect(test, outline)
        is_newly_undecided = test.revised_result and not was_undecided and is_tracked()
        if (was_cleared and not test.cleared_by_approved) or is_newly_undecided:
            outdating.append(test)

    def store() -> None:
        _write_changed(relatives, before)
        for test in outdating:
            test.reports.update(is_outdated=True)

    return list(judged), store


def recalculate_batch(dependencies: Dependencies, records: Sequence[Record]) -> list[Result]:
    """Set these records' figures, for the caller to save. Their relatives' are saved here."""
    results, store = _calculated(dependencies, records)
    store()
    return results


def judge_alone(dependencies: Dependencies, tests: Sequence[Record]) -> None:
    """Set new tests' figures as if none had a retest, or was one."""
    for test in tests:
        result = cast(FieldTest, dependencies.result(test))
        test.figures, test.result = figures_of(result), result.verdict
        test.is_open, test.has_failed = result.stands_open, result.verdict == "fail"


def prepared(project: int, numbers: Sequence[int]) -> Callable[[], None]:
    """Work out records of one kind again, with no lock held. Gives a function to store them."""
    own = list(live_records().filter(pk__in=numbers))
    before = list(map(_state, own))
    store_others = (
        _calculated(Dependencies(Project.objects.get(pk=project)), own)[1] if own else list
    )

    def store() -> None:
        store_others()
        _write_changed(own, before)

    return store


@contextmanager
def put_off_in(project: Project) -> Iterator[None]:
    """For a caller that goes on to recalculate the whole project, a little at a time."""
    token = _put_off.set(project.pk)
    try:
        yield
    finally:
        _put_off.reset(token)


def _write_changed(records: Sequence[Record], before: Sequence[dict[str, Any]]) -> None:
    for record, old in zip(records, before, strict=True):
        if changed := {name: new for name, new in _state(record).items() if new != old[name]}:
            Record.objects.filter(pk=record.pk).update(**changed, changed_at=timezone.now())


def recalculate(records: QuerySet[Record]) -> None:
    """Work these out again, and the field tests that rest on any whose figures change."""
    found = records.filter(kind__in=REVIEWED).exclude(status=Record.Status.VOID)
    found = found.exclude(project=_put_off.get()) if _put_off.get() else found
    groups: dict[tuple[int, int], list[int]] = {}
    for project_id, kind, number in found.values_list("project", "kind", "pk"):
        groups.setdefault((REVIEWED.index(kind), project_id), []).append(number)
    for (_, project_id), numbers in sorted(groups.items()):
        dependencies = Dependencies(Project.objects.get(pk=project_id))
        for batch in batches(sorted(numbers)):
            own = list(Record.objects.filter(pk__in=batch))
            before = list(map(_state, own))
            recalculate_batch(dependencies, own)
            _write_changed(own, before)
            if own[0].kind != "field":
                changed = [r for r, old in zip(own, before, strict=True) if _state(r) != old]
                recalculate_dependants(dependencies.project, changed)


def recalculate_dependants(project: Project, records: Sequence[Record]) -> None:
    if any(own.kind == "proctor" and not is_one_point_record(own) for own in records):
        curves = project.records.filter(kind="proctor")
        recalculate(curves.filter(pk__in=[own.pk for own in curves if is_one_point_record(own)]))
    tests = Record.objects.filter(project=project, kind="field")
    for link, kinds in (("proctor_key", ("proctor",)), ("sample_key", ("moisture", "sample"))):
        for keys in batches({r.key for r in records if r.kind in kinds and r.key}):
            recalculate(tests.filter(**{f"{link}__in": keys}))
    for keys in batches({record.sample_key for record in records} - {""}):
        users = tests.filter(sample_key__in=keys).values("sample_key").annotate(count=Count("pk"))
        recalculate(tests.filter(sample_key__in=users.filter(count__gt=1).values("sample_key")))
    if records:
        recalculate_names(project)


def recalculate_names(project: Project, coming: Sequence[Record] = ()) -> None:
    """A test that names no gauge, or no material, is judged by those that the others name."""
    stored = Project.objects.filter(pk=project.pk)
    old, project.names_used = (
        stored.values_list("names_used", flat=True).get(),
        names_in(project, coming),
    )
    if old == project.names_used:
        return
    stored.update(names_used=project.names_used)
    if changed := set(old.get("gauges", ())) ^ set(project.names_used["gauges"]):
        recalculate(_of_no_known_gauge(project))
        alike = [k for k in project.names_used["gauges"] if any(are_twins(k, c) for c in changed)]
        recalculate(project.records.filter(kind="field", gauge_key__in=alike))
    if project.specification.get("materials"):
        settings = settings_of(judging_tables(project))
        before, after = (
            {key: materials_for(key, names, settings) for key in project.names_used["proctors"]}
            for names in (old, project.names_used)
        )
        for keys in batches(key for key in after if before[key] != after[key]):
            recalculate(project.records.filter(kind="field", material="", proctor_key__in=keys))


def _of_no_known_gauge(project: Project) -> QuerySet[Record]:
    known = Equipment.objects.filter(kind=Equipment.Kind.GAUGE).values_list("key", flat=True)
    unknown = set(project.names_used.get("gauges", ())) - set(known)
    return Record.objects.filter(project=project, kind="field", gauge_key__in=unknown)


def _perhaps_of(gauge: Equipment) -> Iterator[QuerySet[Record]]:
    """The tests that name no known gauge where this one is used, or name one very like it."""
    for project in Project.objects.only("names_used"):
        keys = project.names_used.get("gauges", ())
        if gauge.key in keys:
            yield _of_no_known_gauge(project)
        if alike := [key for key in keys if are_twins(key, gauge.key)]:
            yield Record.objects.filter(project=project, kind="field", gauge_key__in=alike)


def begin_requiring_counts(projects: QuerySet[Project]) -> None:
    """As in a job folder: once there are standard counts, every gauge test needs its day's."""
    for project in projects.filter(keeps_counts=False):
        Project.objects.filter(pk=project.pk).update(keeps_counts=True)
        recalculate(Record.objects.filter(project=project, kind="field"))


def recalculate_gauge(gauge: Equipment, days: Iterable[datetime.date] = ()) -> None:
    """Judge its standard counts again, and the tests of those days and of any that change."""
    counts = list(equipment_status.counts_of(gauge))
    before = list(map(_state, counts))
    for count, result in zip(counts, equipment_status.judged_counts(gauge, counts), strict=True):
        count.figures, count.result = figures_of(result), status_of(result)
        count.has_failed |= count.result == "fail"
    _write_changed(counts, before)
    changed = {c.day for c, old in zip(counts, before, strict=True) if _state(c) != old}
    tests = Record.objects.filter(gauge_key=gauge.key, kind="field")
    for batch in batches({*days, *changed}):
        for own in (tests, *_perhaps_of(gauge)):
            recalculate(own.filter(day__in=batch))
    uploads = Upload.objects.filter(pk__in={count.upload_id for count in counts})
    for project in Project.objects.filter(pk__in=uploads.values("project")):
        if gauge.key not in project.names_used.get("gauges", ()):
            recalculate_names(project)
    if counts:
        without = Project.objects.filter(keeps_counts=False)
        using = [own.pk for own in without if gauge.key in own.names_used.get("gauges", ())]
        begin_requiring_counts(without.filter(pk__in=using))


def recalculate_users(item: Equipment) -> None:
    """Of every day: a test may rest on a calibration that is later than itself."""
    users = users_of(item)
    for own in (users, *(_perhaps_of(item) if item.kind == Equipment.Kind.GAUGE else ())):
        recalculate(own)
    # An approved Proctor or sample keeps its figures, but its equipment's holds still go with it.
    approved = list(users.filter(status=Record.Status.APPROVED).exclude(kind="field"))
    for project in Project.objects.filter(pk__in={record.project_id for record in approved}):
        recalculate_dependants(project, [r for r in approved if r.project_id == project.pk])


def recalculate_all() -> None:
    """After an upgrade, or a new rule for standard counts. Approved figures stay as they are."""
    for project in Project.objects.all():
        Project.objects.filter(pk=project.pk).update(names_used=names_in(project))
    for gauge in Equipment.objects.filter(kind=Equipment.Kind.GAUGE):
        recalculate_gauge(gauge)
    recalculate(Record.objects.all())
