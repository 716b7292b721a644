"""The one way in for a record: checked, worked out, kept with its history, and passed on."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext

from django.db import transaction

from hardpan.core.flags import Flag
from hardpan.core.results import Result
from hardpan.core.rows import Row
from hardpan.job.sheets.columns import COLUMNS, Kind
from hardpan.readers.rows.from_form import row_from, rows_from
from hardpan.web.models import DAY_NOTES, Lab, Project, Record, Tin, Use, User, Word, live_records
from hardpan.web.store import holds, oven, search
from hardpan.web.store.calculation import equipment_status, recalculation
from hardpan.web.store.calculation.calculator import used_by
from hardpan.web.store.calculation.dependencies import Dependencies, key_of
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.calculation.figures import figures_of, values_of
from hardpan.web.store.calculation.other_tests import is_among
from hardpan.web.store.calculation.protection import protected
from hardpan.web.store.nouns import noun_within
from hardpan.web.store.writing import Place, RefusedError

NAMED_BY = {
    "sample": "sample_id",
    "moisture": "sample_id",
    "proctor": "proctor_id",
    "field": "test_id",
}
UNIQUELY_NAMED = ("sample", "proctor", "field")
_READ_AS: dict[str, Kind] = {"sample": "moisture", equipment_status.CERTIFICATE: "proctor"}
_LINKS = {
    **{"zone_key": "zone", "proctor_key": "proctor_id", "sample_key": "sample_id"},
    **{"gauge_key": "gauge", "retest_key": "retest_of"},
}


def sheet_kind(kind: str) -> Kind:
    """The kind of sheet whose columns a record's readings are under."""
    return _READ_AS.get(kind) or next((own for own in COLUMNS if own == kind), "moisture")


def prepare(record: Record, today: datetime.date) -> None:
    """Fill in what follows from the readings alone."""
    # What only a later reading of a test states holds for the test.
    first = {header: cell for entry in reversed(record.entries) for header, cell in entry.items()}
    row = row_from(sheet_kind(record.kind), first)
    if record.kind in NAMED_BY:
        record.key = key_of(row.text(NAMED_BY[record.kind]))
        record.words = search.words_of(record)
    record.day = row.date() or record.day or today
    record.material = row.text("material")[:200] if record.is_reviewed else ""
    for name, key in _LINKS.items() if record.kind == "field" else ():
        setattr(record, name, key_of(row.text(key)))


def day_in(entry: Mapping[str, str]) -> datetime.date | None:
    return row_from("field", {"date": entry.get("date", "")}).date()


def sentence(cause: str) -> str:
    return cause[:1].upper() + cause[1:] + ("" if cause.endswith((".", "?")) else ".")


def _errors(result: Result) -> Iterator[Flag]:
    yield from (flag for flag in result.flags if flag.severity == "error")
    for part in (*getattr(result, "points", ()), *getattr(result, "specimens", ())):
        yield from _errors(part)


def _placed(rows: Sequence[Row], kind: Kind, messages: set[str]) -> dict[Place, str]:
    """The errors that name a reading, by its row and key."""
    places = {}
    for at, row in enumerate(rows if messages else ()):
        for key in (*row.origin.headings, *COLUMNS[kind], ""):
            start = f"{row.place(key)}: "
            for message in (own for own in messages if own.startswith(start)):
                places[at, key] = sentence(message.removeprefix(start))
    return places


def _refuse_new_errors(record: Record, results: Sequence[Result], before: set[str]) -> None:
    """An imported row may hold an error already. That must not stop work on the others."""
    kind = sheet_kind(record.kind)
    rows = rows_from(kind, record.name, record.entries)
    messages = {row.flag(problem).message for row in rows for problem in row.problems}
    if record.kind == "tares" and (tare := rows[0].decimal("tare_g")) is not None and tare < 0:
        messages.add(f"{rows[0].place('tare_g')}: a mass cannot be less than zero")
    if record.result != "pending" or record.rows:
        messages |= {flag.message for result in results for flag in _errors(result)}
    elif record.kind == "proctor":
        no_points = f"{rows[0].place('max_dry_density')}: a Proctor needs"
        messages |= {f.message for f in _errors(results[0]) if not f.message.startswith(no_points)}
    if places := _placed(rows, kind, messages - before):
        raise RefusedError(places=places)
    if messages - before and record.kind in equipment_status.WORKED_OUT:
        raise RefusedError(" ".join(sorted(messages - before)))


def _known_errors(record: Record) -> set[str]:
    values = values_of(record.figures)
    parts = [values, *values.get("points", ()), *values.get("specimens", ())]
    return {f.message for part in parts for f in part.get("flags", ()) if f.severity == "error"}


def calculate(record: Record, dependencies: Dependencies | None) -> Sequence[Result]:
    if dependencies and record.is_reviewed:
        return recalculation.recalculate_batch(dependencies, [record])[:1]
    if record.kind == equipment_status.COUNT:
        return equipment_status.judged_counts(record.equipment, [record])
    if record.kind not in equipment_status.WORKED_OUT:
        record.result = record.head.get("verdict", "pass")
        return []
    results = equipment_status.check_results(record)
    verdicts = {recalculation.status_of(result) for result in results}
    record.figures = figures_of(results[0]) if results else {}
    record.result = next((v for v in ("fail", "undetermined", "pass") if v in verdicts), "done")
    return results


def list_uses(dependencies: Dependencies, records: Sequence[Record]) -> None:
    def fillings(record: Record, kind: str, key: str) -> int:
        filled = (e for e in record.entries if any("mold_" in h and "plus" in h for h in e))
        return sum(key_of(used_by(entry).get(kind, "")) == key for entry in filled)

    Use.objects.bulk_create(
        Use(
            record=record,
            equipment=item,
            day=record.day,
            fillings=fillings(record, item.kind, item.key),
        )
        for record in records
        if not record.is_void
        for item in dependencies.used(record)
    )


def note_gauges(project: Project, tests: Sequence[Record]) -> None:
    if not project.keeps_counts:
        keys = {test.gauge_key for test in tests if test.gauge_key}
        if live_records().filter(kind=equipment_status.COUNT, equipment__key__in=keys).exists():
            recalculation.begin_requiring_counts(Project.objects.filter(pk=project.pk))
            project.keeps_counts = True


def review_gauges(project: Project, *, kept_counts: bool) -> None:
    """After an import is undone, its gauges no longer make the project need standard counts."""
    used = live_records().filter(
        kind=equipment_status.COUNT, equipment__key__in=project.names_used.get("gauges", ())
    )
    Project.objects.filter(pk=project.pk).update(keeps_counts=kept_counts or used.exists())


def pass_on(record: Record, old: Record) -> None:
    """Bring up to date whatever rests on this record."""
    days = [record.day, old.day]
    if record.kind == "field":
        tests = record.project.records.filter(kind="field")
        if old.retest_key not in ("", record.retest_key):
            recalculation.recalculate(tests.filter(key=old.retest_key))
        if keys := {old.sample_key, record.sample_key} - {""}:
            recalculation.recalculate(tests.filter(sample_key__in=keys).exclude(pk=record.pk))
        recalculation.recalculate_names(record.project)
        record.refresh_from_db()
    elif record.kind == equipment_status.COUNT:
        recalculation.recalculate_gauge(record.equipment, days)
        record.refresh_from_db()
    elif record.equipment:
        recalculation.recalculate_users(record.equipment)
    elif record.kind == DAY_NOTES:
        record.project.reports.filter(first=record.day, last=record.day).update(is_outdated=True)
    elif record.kind in ("proctor", "moisture", "sample"):
        recalculation.recalculate_dependants(record.project, [record])
        samples = live_records().filter(project=record.project, kind__in=("moisture", "sample"))
        if record.kind != "proctor" and len(samples.values("pk")[:2]) < 2:
            recalculation.recalculate(
                record.project.records.filter(kind="field", sample_key__gt="")
            )


def _changes_no_other(new: Record) -> bool:
    """Most new field tests share no sample, and name only what others have named."""
    if new.kind != "field" or new.sample_key:
        return False
    stored = Project.objects.values_list("names_used", flat=True).get(pk=new.project.pk)
    return is_among(new, stored)


def _check_name(record: Record) -> None:
    if record.kind in UNIQUELY_NAMED and not record.pk:
        place = (0, NAMED_BY[record.kind])
        if not record.key:
            raise RefusedError(places={place: "This cannot be a name. Choose another."})
        if live_records().filter(project=record.project, kind=record.kind, key=record.key).exists():
            raise RefusedError(places={place: f"This project already has {record.name}."})


def unlock(record: Record, reason: str) -> None:
    """Approved work becomes a new revision, which needs a new review."""
    if not reason.strip():
        raise RefusedError(places={(0, "reason"): "This is approved. Say why it must change."})
    record.approval = record.approved_by = record.approved_at = None
    record.revision, record.comment, record.kept_despite = record.revision + 1, reason, ""
    record.status = Record.Status.DRAFT
    record.reports.update(is_outdated=True)


def commit(record: Record, user: User | None, reason: str, *, is_strict: bool = False) -> None:
    with tracked(user, f"{noun_within(record.kind)} {record.name}", reason):
        _store(record, user, reason, is_strict=is_strict)


def _store(record: Record, user: User | None, reason: str, *, is_strict: bool) -> None:
    old = Record.objects.get(pk=record.pk) if record.pk else None
    project, before = record.project, _known_errors(record)
    prepare(record, (project or Lab.objects.get()).today())
    _check_name(record)
    is_changed = not old or record.is_void or old.entries != record.entries
    no_longer_accepted = holds.lapse(old or record, user) if is_changed else []
    if project:
        note_gauges(project, [record])
    dependencies = Dependencies(project) if project else None
    results = calculate(record, dependencies)
    if is_strict:
        _refuse_new_errors(record, results, before)
    record.has_failed |= record.result == "fail"
    if record.is_void:
        record.is_open, record.is_open_approved, record.revised_result = False, False, ""
    record.store(user, reason)
    if old:
        Tin.objects.filter(record=record).delete()
        Use.objects.filter(record=record).delete()
    if old and old.words != record.words:
        Word.objects.filter(record=record).delete()
    if not old or old.words != record.words:
        search.index([record])
    oven.occupy([record])
    if dependencies and record.is_reviewed:
        list_uses(dependencies, [record])
        if record.kind == "proctor":  # Its own fillings count against its mold.
            recalculation.recalculate(Record.objects.filter(pk=record.pk))
            record.refresh_from_db()
    if old or not _changes_no_other(record):
        pass_on(record, old or record)
    for tests in no_longer_accepted:
        recalculation.recalculate(tests)


@transaction.atomic
def save(record: Record, user: User | None, reason: str = "") -> Record:
    """Store new or changed readings. Call it inside `writing`."""
    if record.is_void:
        raise RefusedError("This is void, and cannot be changed.")
    if record.is_approved:
        unlock(record, reason)
    elif record.pk and record.equipment_id and not reason.strip():
        raise RefusedError(
            places={(0, "reason"): "Tests may rest on this. Say why it must change."}
        )
    if record.status == Record.Status.SUBMITTED:
        record.status = Record.Status.DRAFT
    if not record.pk:
        record.entered_by = user
    if user and user.pk not in record.authors:
        record.authors = [*record.authors, user.pk]
    # A test's own amendment goes through review. Equipment's does not, so it takes a reviewer.
    old = Record.objects.get(pk=record.pk) if record.pk and record.equipment else None
    with protected(user, old) if user and old else nullcontext():
        commit(record, user, reason, is_strict=True)
    return record


def next_test_name(project: Project) -> str:
    taken = Record.objects.filter(project=project, kind="field")
    while True:
        names = [f"T{project.tests_numbered + step:02}" for step in range(1, 201)]
        keys = set(taken.filter(key__in=map(key_of, names)).values_list("key", flat=True))
        for name in names:
            project.tests_numbered += 1
            if key_of(name) not in keys:
                Project.objects.filter(pk=project.pk).update(tests_numbered=project.tests_numbered)
                return name
