"""Stored records as a job's results, for the same reports and charts as the command line makes."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

from django.db.models import QuerySet

from hardpan.core.flags import Acceptance, flag
from hardpan.core.results import Check, Result
from hardpan.job.inputs import Job, Sheet
from hardpan.job.results.accounting import absences, marked
from hardpan.job.results.job_result import JobResult
from hardpan.job.results.odd_years import with_odd_years_flagged
from hardpan.job.settings.job_settings import Settings
from hardpan.methods.field.acceptance import FieldTest
from hardpan.methods.gauge.standardization import Standardization
from hardpan.methods.moisture.sample import Sample
from hardpan.methods.oversize import Correction
from hardpan.methods.proctor.result import Proctor
from hardpan.readers.rows.from_form import row_from
from hardpan.reports.wording import decision_rule
from hardpan.web.models import (
    DAY_NOTES,
    REVIEWED,
    Equipment,
    File,
    Lab,
    Project,
    Record,
    live_records,
)
from hardpan.web.store import files
from hardpan.web.store.calculation import equipment_status, recalculation
from hardpan.web.store.calculation.calculator import NOTHING
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.figures import with_figures
from hardpan.web.store.calculation.specification import (
    calibration_of,
    gauge_table,
    settings_of,
    whole_tables,
)
from hardpan.web.store.writing import RefusedError

R = TypeVar("R", bound=Result)
MOST_AT_ONCE = 300  # A report or an audit of more records than this is a background job.
_NOT_APPROVED = flag("not-approved", "This is a draft: it has not been approved.")


@dataclass(frozen=True)
class Scope:
    """One record; or the field tests of some days, with what they rest on; or everything."""

    first: datetime.date | None = None
    last: datetime.date | None = None
    record: int | None = None

    @property
    def is_whole(self) -> bool:
        return not (self.first or self.last or self.record)

    @property
    def days(self) -> tuple[datetime.date, datetime.date]:
        return self.first or datetime.date.min, self.last or datetime.date.max


def fonts() -> list[str]:
    keys = (key for key in files.font_keys() if key.casefold().endswith((".ttf", ".otf")))
    return [str(files.font_path(key)) for key in keys]


def path_of(file: File | None) -> str:
    return str(files.local_path(file)) if file else ""


def _day_notes(project: Project, scope: Scope) -> tuple[Sheet, ...]:
    if scope.first is None:
        return ()
    notes = live_records().filter(project=project, kind=DAY_NOTES, day=scope.first)
    rows = [row_from("days", own.head, own.name) for own in notes.order_by("pk")]
    lines = [(at, ()) for at in range(len(rows))]
    return (Sheet("days", rows[0].origin, lines, lambda at, _: rows[at]),) if rows else ()


def report_settings(project: Project | None, gauges: Iterable[Equipment] = ()) -> Settings:
    lab = Lab.objects.select_related("logo").get()
    tables = whole_tables(project or Project(), lab)
    settings = settings_of(tables | {"gauges": {g.name: gauge_table(g.details) for g in gauges}})
    pictures = {name: path_of(getattr(lab, name)) for name in ("logo", "accreditation_mark")}
    return replace(
        settings,
        laboratory=replace(settings.laboratory, **pictures),
        report=replace(settings.report, date=(project or lab).today(), fonts=fonts()),
    )


def chosen_by(project: Project, scope: Scope) -> QuerySet[Record]:
    every = live_records().filter(project=project, kind__in=REVIEWED)
    if scope.first or scope.last:
        return every.filter(kind="field", day__range=scope.days)
    return every.filter(pk=scope.record) if scope.record else every


def is_long(project: Project, scope: Scope) -> bool:
    return chosen_by(project, scope)[MOST_AT_ONCE:].exists()


def check_recalculated(project: Project) -> None:
    if project.awaits_recalculation:
        raise RefusedError(
            "The project's tests await recalculation. Try again when that has ended."
        )


def records_in(project: Project, scope: Scope) -> list[Record]:
    check_recalculated(project)
    # There are few reviewers, and a join would make a copy of one for each test.
    records = list(chosen_by(project, scope).order_by("day", "id").prefetch_related("approved_by"))
    tests = [] if scope.is_whole else [record for record in records if record.kind == "field"]
    for kind, link in (("proctor", "proctor_key"), ("moisture", "sample_key")):
        own = live_records().filter(project=project, kind=kind)
        keys = recalculation.batches({getattr(test, link) for test in tests} - {""})
        found = (record for batch in keys for record in own.filter(key__in=batch))
        records += sorted(found, key=lambda record: (record.day, record.pk))
    return records


def voided_in(project: Project, scope: Scope) -> list[Record]:
    tests = project.records.filter(kind="field", status=Record.Status.VOID, day__range=scope.days)
    return [] if scope.record else list(tests.order_by("day", "id"))


def judged(
    dependencies: Dependencies, tests: Sequence[Record], *, only_approved_clear: bool = False
) -> list[FieldTest]:
    """These tests' results, each cleared by its retest whether or not that is among them."""
    chains = [*tests, *recalculation.relatives_of(dependencies.project, tests)]
    as_they_stand, as_approved = recalculation.chained(dependencies, chains)
    return (as_approved if only_approved_clear else as_they_stand)[: len(tests)]


def _marked(result: R, record: Record) -> R:
    return result if record.is_approved else result.flagged([_NOT_APPROVED])


def earlier_name(held: Mapping[str, Any], curves: Mapping[int, Record]) -> str:
    """A name for the Proctor that a test rests on; empty if that is one of these, as it stands."""
    if (
        "record" not in held
        or getattr(curves.get(held["record"]), "revision", 0) == held["revision"]
    ):
        return ""
    return f"{held['name']}, revision {held['revision']}" + f" of record {held['record']}" * (
        held["record"] not in curves
    )


def _as_judged(
    dependencies: Dependencies, test: Record, result: FieldTest, curves: Mapping[int, Record]
) -> FieldTest:
    """An approved test says where it rests on something that has since been revised."""
    basis, said = dependencies.of(test), []
    if result.reference and (name := earlier_name(basis["proctor"].content, curves)):
        result = replace(result, reference=replace(result.reference, id=name))
        said.append(
            f"It was approved against Proctor {name}, which has since been revised or voided."
        )
    rules = (
        [
            decision_rule(dependencies.calculator.settings(own).specification)
            for own in (basis, dependencies.now(test))
        ]
        if test.approval
        else []
    )
    if len(set(rules)) > 1:
        said.append(f"It was approved under an earlier rule: {rules[0]}")
    if test.result_now and (now := recalculation.as_of_now(dependencies, test)):
        reasons = " ".join(dict.fromkeys((now.density_reason, now.water_reason)))
        said.append(f"Judged again today, it would give: {reasons}")
        said += [test.comment] * (test.kept_despite == recalculation.revision_mark(now))
    if test.approval and (accepted := dependencies.acceptances_for(test)):
        then = basis.get("accepted", NOTHING).content
        raised = {
            found.code for found in dependencies.result_by(test, dependencies.now(test)).flags
        }
        said += (
            f"Since it was approved: {own.message} Accepted by {own.by}: {own.reason}"
            for own in accepted
            if own.table not in then and own.code in raised
        )
    return result.flagged(flag("judged-as-approved", words) for words in said)


def count_results(counts: Iterable[Record]) -> list[Standardization]:
    return [
        with_figures(Standardization(source=row_from("standard-counts", c.head, c.name)), c.figures)
        for c in counts
    ]


def outcome_of(
    project: Project, records: Sequence[Record], scope: Scope, *, only_approved_clear: bool = False
) -> JobResult:
    dependencies = Dependencies(project)
    dependencies.load_snapshots(records)
    proctors, moisture, tests = ([r for r in records if r.kind == kind] for kind in REVIEWED)
    gauges = list(Equipment.objects.filter(kind="gauge", key__in={t.gauge_key for t in tests}))
    settings = report_settings(project, gauges)
    curves = {curve.pk: curve for curve in proctors}
    results = judged(dependencies, tests, only_approved_clear=only_approved_clear)
    field = [
        _marked(_as_judged(dependencies, t, r, curves), t)
        for t, r in zip(tests, results, strict=True)
    ]
    earlier = {
        t.reference.id: t.reference
        for t in field
        if t.reference and ", revision " in t.reference.id
    }
    samples = [(record, cast(Sample, dependencies.result(record))) for record in moisture]
    days = {(test.gauge_key, test.day) for test in tests}
    counts = [c for g in gauges for c in equipment_status.counts_of(g) if (g.key, c.day) in days]
    used = (dependencies.of(test)["gauge"].content for test in tests)
    texts = {text: own["name"] for own in used for text in own.get("calibrations", ())}
    calibrations = tuple(replace(calibration_of(text), gauge=name) for text, name in texts.items())
    accepted = [Acceptance(**own.table) for own in dependencies.acceptances]
    tins = (_marked(tin, record) for record, own in samples for tin in own.specimens)
    curves_now = (_marked(cast(Proctor, dependencies.result(r)), r) for r in proctors)
    outcome = JobResult(
        job=Job(settings, _day_notes(project, scope), calibrations=calibrations),
        moisture=marked(tins, "sample", accepted),
        samples=marked((own for record, own in samples if record.key), "sample", accepted),
        proctors=(*marked(curves_now, "proctor", accepted), *earlier.values()),
        standard_counts=marked(count_results(counts), "standard-count", accepted),
        field=tuple(with_odd_years_flagged(field) if scope.is_whole else field),
        period=(scope.first, scope.last),
    )
    return replace(outcome, notices=tuple(absences(outcome.results())))


def outcome_of_check(record: Record) -> JobResult:
    results = equipment_status.check_results(record)
    return JobResult(
        job=Job(report_settings(record.project, Equipment.objects.filter(kind="gauge"))),
        checks=tuple(result for result in results if isinstance(result, Check)),
        corrections=tuple(result for result in results if isinstance(result, Correction)),
    )
