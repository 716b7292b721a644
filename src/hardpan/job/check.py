"""Checking a job: calculating its rows, judging its field tests and auditing the whole."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from hardpan.job.inputs import Job, Watcher
from hardpan.job.results import accounting
from hardpan.job.results.field.other_tests import NamesUsed, other_tests
from hardpan.job.results.job_result import UNREAD, UNUSED, Finding, JobResult
from hardpan.job.results.moisture import said_once, specimen_results, with_samples
from hardpan.job.settings.job_settings import Settings
from hardpan.methods.moisture.sample import Sample
from hardpan.methods.moisture.water_content import WaterContent

if TYPE_CHECKING:
    from hardpan.job.results.field.judging import FieldDefaults


def check_job(job: Job) -> JobResult:
    """Calculate every row of a job, judge every field test, and audit the whole.

    >>> from hardpan import job_from_records
    >>> job = job_from_records(
    ...     [{"proctor_id": "P1", "max_dry_density_pcf": 125, "optimum_water_pct": 11}],
    ...     [{"test_id": "T1", "zone": "road", "proctor_id": "P1", "dry_density_pcf": 120}],
    ...     settings={"zones": {"road": {"min_compaction_pct": 95}}},
    ... )
    >>> result = check_job(job)
    >>> result.field[0].compaction_pct, result.field[0].verdict, result.ok
    (Decimal('96.0'), 'pass', True)
    """
    return with_audit(calculate(job, lambda items, _: items))


def with_audit(outcome: JobResult) -> JobResult:
    settings = outcome.job.settings
    if not (outcome.field or settings.hold_points or settings.frequency):
        return outcome
    from hardpan.job.audit import audited

    return audited(outcome)


def calculate(job: Job, watch: Watcher, defaults: FieldDefaults | None = None) -> JobResult:
    specimens: list[WaterContent] = []
    samples: list[Sample] = []
    notices: dict[str, None] = {}
    for sheet in job.of_kind("moisture"):
        results = watch(specimen_results(sheet, job.settings), "Moisture contents")
        of_sheet, combined = with_samples([said_once(result, notices) for result in results])
        specimens += of_sheet
        samples += combined
    outcome = JobResult(
        job=job,
        moisture=tuple(specimens),
        samples=tuple(samples),
        findings=tuple(
            Finding(id=f"finding {number}", code=UNREAD, message=message)
            for number, message in enumerate(job.unread, 1)
        ),
        notices=tuple(notices),
    )
    if all(sheet.kind in ("moisture", "tares", "days") for sheet in job.sheets):
        return _accounted(outcome, job.settings, None)
    return _with_compaction(outcome, watch, defaults)


def _with_compaction(
    outcome: JobResult, watch: Watcher, defaults: FieldDefaults | None
) -> JobResult:
    # Imported here because they take longer to load than a sheet of moisture contents takes to do.
    from hardpan.job.results.field.judging import FieldDefaults, FieldJudge
    from hardpan.job.results.field.like_tests import with_doubts_from_like_tests
    from hardpan.job.results.field.measurements import Measurer, by_test
    from hardpan.job.results.field.retests import with_retests
    from hardpan.job.results.gauge_days import count_results
    from hardpan.job.results.odd_years import with_odd_years_flagged
    from hardpan.job.results.proctors import proctor_results

    job, groups = outcome.job, by_test(outcome.job.rows_of("field"))
    settings = accounting.narrowed(job.settings, (rows[0].text("test_id") for rows in groups))
    proctors = proctor_results(job.of_kind("proctor"), settings)
    counts = count_results(job.rows_of("standard-counts"), settings)
    others = (own.source for own in (*outcome.moisture, *counts) if own.source)
    rows = [*(row for own in groups for row in own), *others]
    named = NamesUsed.of(rows, [curve.id for curve in proctors])
    measurer = Measurer(job, counts, other_tests(job, groups, named))
    judge = FieldJudge(settings, proctors, outcome.samples, measurer, defaults or FieldDefaults())
    tests = [judge.judge(own) for own in watch(groups, "Field tests")]
    tests = with_doubts_from_like_tests(tests, judge.oven_less_gauge)
    tests, counts = with_odd_years_flagged(tests), with_odd_years_flagged(counts)
    notices = outcome.notices
    if judge.has_nuclear_tests and not counts:
        notices += (
            "There are no standard counts, so the gauges' daily checks were not looked at.",
        )
    outcome = replace(
        outcome,
        proctors=tuple(proctors),
        standard_counts=accounting.marked(counts, "standard-count", settings.accepted),
        field=tuple(with_retests(tests, [test.source for test in tests if test.source])),
        notices=notices,
    )
    if tests and defaults is None:  # One day's sheet is not expected to reach every zone.
        outcome = replace(outcome, notices=(*notices, *accounting.unused_zones(settings, named)))
    return _accounted(outcome, settings, named if tests else None)


def _accounted(outcome: JobResult, settings: Settings, named: NamesUsed | None) -> JobResult:
    """With what the settings gave in vain. `named` is None where there are no field tests."""
    outcome = replace(
        outcome,
        moisture=accounting.marked(outcome.moisture, "sample", settings.accepted),
        samples=accounting.marked(outcome.samples, "sample", settings.accepted),
    )
    laboratory = (*outcome.moisture, *outcome.proctors, *outcome.standard_counts)
    notices = [*outcome.notices, *accounting.absences((*laboratory, *outcome.field))]
    findings = list(outcome.findings)
    if named:
        unused = (
            accounting.unused_settings(outcome.job, named),
            accounting.unused_acceptances(
                settings.accepted, (*outcome.samples, *outcome.results())
            ),
        )
        for code, found in zip(UNUSED, unused, strict=True):
            for subject, message in found:
                name = f"finding {len(findings) + 1}"
                findings.append(Finding(id=name, code=code, subject=subject, message=message))
                notices.append(message)
    return replace(outcome, findings=tuple(findings), notices=tuple(notices))
