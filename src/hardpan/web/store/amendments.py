"""What has changed: in a test since it was last approved, and in a report since it was issued."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import Any

from hardpan.job.sheets.columns import NOT_KNOWN_TO_A_GAUGE
from hardpan.reports.wording import result_word, title_of
from hardpan.web.models import Acceptance, Record, Report
from hardpan.web.store import history
from hardpan.web.store.calculation import recalculation
from hardpan.web.store.calculation.dependencies import is_under
from hardpan.web.store.calculation.figures import values_of
from hardpan.web.store.nouns import noun_of
from hardpan.web.store.record_layouts import key_of_header, label_of

Difference = tuple[str, str, str]  # What, its old value, and its new.
_HEADLINES = {
    "verdict": "Result",
    "compaction_pct": "Compaction, %",
    "relative_density_pct": "Relative density, %",
    "dry_density": "Dry density",
    "water_content_pct": "Moisture content, %",
    "reference_dry_density": "Maximum dry density",
    "reference_optimum_pct": "Optimum moisture content, %",
    "max_dry_density": "Maximum dry density",
    "optimum_water_pct": "Optimum moisture content, %",
    "corrected_max_dry_density": "Corrected maximum",
}


@dataclass(frozen=True)
class Edit:
    who: str
    at: datetime.datetime
    reason: str
    values: list[Difference]


@dataclass(frozen=True)
class Amendment:
    """`results` sets the figures that were last approved beside those of now."""

    edits: list[Edit]
    results: list[Difference]
    was_approved: bool


def _versions(records: Sequence[Record]) -> dict[int, list[Any]]:
    found: dict[int, list[Any]] = {record.pk: [] for record in records}
    for batch in recalculation.batches(list(found)):
        own = Record.history.filter(id__in=batch).select_related("history_user")
        for version in own.order_by("history_id"):
            found[version.id].append(version)
    return found


def _changed_readings(old: Any, new: Any) -> Iterator[Difference]:
    rows = enumerate(zip_longest(old.rows, new.rows, fillvalue=dict[str, str]()), 1)
    for start, (was, now) in [
        ("", (old.head, new.head)),
        *((f"Row {n}: ", own) for n, own in rows),
    ]:
        for header in sorted(was.keys() | now.keys()):
            if was.get(header) != now.get(header) and not header.startswith("oven:"):
                yield start + label_of(new.kind, header), was.get(header, ""), now.get(header, "")


def changed_results(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Difference]:
    def shown(figures: Mapping[str, Any], name: str) -> str:
        value = values_of({name: figures.get(name)})[name]
        return "" if value is None else result_word(str(value))

    pairs = ((label, shown(old, name), shown(new, name)) for name, label in _HEADLINES.items())
    return [(label, was, now) for label, was, now in pairs if was != now]


def _edit(version: Any, values: list[Difference]) -> Edit:
    who = str(version.history_user or "Hardpan")
    return Edit(who, version.history_date, version.history_change_reason or "", values)


def _edits(versions: Sequence[Any], *, with_additions: bool) -> list[Edit]:
    edits = (
        _edit(new, [own for own in _changed_readings(old, new) if with_additions or own[1]])
        for old, new in pairwise(versions)
    )
    return [edit for edit in edits if edit.values]


def _amendment(record: Record, versions: Sequence[Any]) -> Amendment:
    approved = [at for at, version in enumerate(versions) if version.approval]
    if approved:
        since = versions[approved[-1] :]
        results = changed_results(since[0].approval["figures"], record.figures)
        return Amendment(_edits(since, with_additions=True), results, True)
    # Until it is submitted, to fill in a blank is only the day's work.
    first = next((at for at, v in enumerate(versions) if v.status == "submitted"), len(versions))
    edits = _edits(versions[: first + 1], with_additions=False)
    return Amendment([*edits, *_edits(versions[first:], with_additions=True)], [], False)


def amendments_of(records: Sequence[Record]) -> dict[int, Amendment]:
    """For those that are not approved, and have changes that their reviewer should see."""
    own = [r for r in records if r.is_reviewed and r.version > 1 and not r.approval]
    versions = _versions(own)
    found = {record.pk: _amendment(record, versions[record.pk]) for record in own}
    return {pk: changes for pk, changes in found.items() if changes.edits or changes.results}


def voidings_of(records: Sequence[Record]) -> dict[int, Edit]:
    """Who voided each, when and why. A void record takes no later version."""
    return {pk: _edit(versions[-1], []) for pk, versions in _versions(records).items()}


def _since_issue(record: Record, versions: Sequence[Any], at: datetime.datetime) -> list[Edit]:
    """Of a record that is in both reports."""
    since = versions[max(sum(version.history_date <= at for version in versions) - 1, 0) :]
    edits = _edits(since, with_additions=True)
    old, new = ((own.approval or {}).get("figures", {}) for own in (since[0], record))
    if results := changed_results(old, new):
        reopened = next((version for version in since if not version.approval), since[-1])
        edits.append(_edit(reopened, results))
    return edits + [
        _edit(new, [("Review", "approved", "kept as approved")])
        for old, new in pairwise(since)
        if old.status == new.status == Record.Status.APPROVED and old.head == new.head
    ]


def _decisions_since(
    report: Report, records: Sequence[Record]
) -> Iterator[tuple[Record | None, str, Edit]]:
    """The holds on its tests that have been accepted since, or whose acceptance was withdrawn."""
    since = Acceptance.history.filter(project=report.project, history_date__gt=report.issued_at)
    for version in since.order_by("history_id"):
        if any(is_under(test, version.instance) for test in records if test.kind == "field"):
            states = ("accepted", "withdrawn") if version.is_withdrawn else ("hold", "accepted")
            subject = f"{version.kind.replace('-', ' ').capitalize()} {version.name}"
            yield None, subject, _edit(version, [(title_of(version.code), *states)])


def changes_since(
    report: Report, records: Sequence[Record]
) -> list[tuple[Record | None, str, Edit]]:
    """Each difference between an issued report and one of these records, with what it is of."""
    before, now = {record.pk: record for record in report.records.all()}, {r.pk: r for r in records}
    every = before | now
    failures = [r.key for r in records if r.kind == "field" and r.result != "pass"]
    for keys in recalculation.batches(
        failures
    ):  # A retest of another day changes what is said of one.
        retests = report.project.records.filter(kind="field", retest_key__in=keys)
        every = {retest.pk: retest for retest in retests} | every
    found: list[tuple[Record | None, str, Edit]] = []
    for pk, versions in sorted(_versions(list(every.values())).items()):
        record = every[pk]
        if pk in before and pk in now:
            edits = _since_issue(record, versions, report.issued_at)
        elif pk in before or pk in now:
            state = "added" if pk in now else "voided" if record.is_void else "left out"
            values = [("In the report", "included" if pk in before else "not included", state)]
            edits = [_edit(versions[-1], values)]
        else:
            earlier = [v.status for v in versions if v.history_date <= report.issued_at][-1:]
            was = "approved" if earlier == ["approved"] else "not approved"
            values = [(f"Retest of {record.entries[0].get('retest_of')}", was, record.status)]
            edits = [_edit(versions[-1], values)] * ((was == "approved") != record.is_approved)
        found += ((record, f"{noun_of(record.kind)} {record.name}", edit) for edit in edits)
    return [*found, *_decisions_since(report, records)] + [
        (None, "The project", Edit(change.who, change.at, change.reason, change.values))
        for change in reversed(history.changes(report.project))
        if change.at > report.issued_at and change.values
    ]


def changes_to_a_gauges_readings(test: Record) -> list[tuple[str, str, str]]:
    """Each reading that is no longer what the gauge's file said: its label, and old and new."""
    if test.kind != "field" or "gauge_record" not in test.head or test.version < 2:
        return []
    first = test.history.order_by("history_id").values_list("head", flat=True)[0]
    return [
        (label_of("field", header), first.get(header, ""), test.head.get(header, ""))
        for header in sorted({*first, *test.head})
        if first.get(header, "") != test.head.get(header, "")
        and key_of_header("field", header) not in (*NOT_KNOWN_TO_A_GAUGE, "description")
    ]
