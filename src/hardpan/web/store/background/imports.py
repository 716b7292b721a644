"""Importing an upload. A large one goes in a little at a time, with its project closed meanwhile.

Equipment's records are seen by other projects, so they go in last, in the transaction that makes
the import count. Until then, a failure, a crash or a cancellation takes out all that has gone in.
"""

from collections.abc import Callable, Iterable, Sequence

from django.db import OperationalError
from django.db.models import Count
from django.urls import reverse

from hardpan.core.numbers import counted
from hardpan.web.models import REVIEWED, BackgroundJob, Project, Record, Tin, Upload, Use, Word
from hardpan.web.store import importing, progress, saving
from hardpan.web.store.background import jobs
from hardpan.web.store.background.batches import in_batches
from hardpan.web.store.background.recalculating import recalculate_slowly
from hardpan.web.store.calculation import recalculation
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.inserting import delete_unseen
from hardpan.web.store.locks import Needs, items_in
from hardpan.web.store.uploads import Draft, read_upload
from hardpan.web.store.writing import BusyError, RefusedError, writing

MOST_IN_ONE_TRANSACTION = 100


def _needs(project: int, records: Iterable[Record], drafts: Sequence[Draft] = ()) -> Needs:
    cells = (pair for record in records for entry in record.entries for pair in entry.items())
    return Needs(project, items_in(cells), {draft.item for draft in drafts if draft.item})


def _finish(job: BackgroundJob, upload: Upload, known: int) -> None:
    said = f"Imported {counted(upload.added or 0, 'record')}."
    has_gauges_tests = upload.records.filter(kind="field", head__has_key="gauge_record").exists()
    url = reverse("gauge-places", args=[job.project_id]) * has_gauges_tests
    jobs.finish(job, said + f" {known:,} were here already." * bool(known), url=url)


def _reloaded(upload: Upload, job: BackgroundJob) -> Upload:
    upload = Upload.objects.select_related("project").get(pk=upload.pk)
    if upload.added is not None:
        raise RefusedError("This file has been imported already.")
    if upload.version != job.arguments["version"]:
        raise RefusedError("The way in which this file is read was changed. Look it over again.")
    if upload.project.is_importing:
        raise BusyError(upload.project)
    return upload


def _add_field_tests(job: BackgroundJob, tests: Sequence[Record], reason: str) -> None:
    project, needs = job.project, _needs(job.project_id, tests)
    importing.pick_proctors(project, tests)
    with writing(needs):
        project.refresh_from_db()
        saving.note_gauges(project, tests)
        recalculation.recalculate_names(project, tests)

    def prepare(batch: Sequence[Record]) -> Callable[[], None]:
        dependencies = Dependencies(Project.objects.get(pk=project.pk))
        recalculation.judge_alone(dependencies, batch)

        def store() -> None:
            importing.insert(batch, job.user, reason)
            saving.list_uses(dependencies, batch)
            for test in batch:
                test.figures = {}  # They are most of the memory that an import takes.

        return store

    in_batches("Storing field tests", tests, lambda own: _needs(project.pk, own), prepare)
    # Each was judged with no sight of its retests, or of others that name its sample.
    every = project.records.filter(kind="field")
    users = every.filter(sample_key__gt="").values("sample_key").annotate(count=Count("pk"))
    shared = every.filter(sample_key__in=users.filter(count__gt=1).values("sample_key"))
    recalculate_slowly(project, shared | every.filter(retest_key__gt=""))


def _add_own_records(job: BackgroundJob, upload: Upload, records: Sequence[Record]) -> None:
    reason = f"Imported from {upload.name}"
    for record in records:
        record.upload, record.project = upload, job.project
    order = {kind: at for at, kind in enumerate(REVIEWED, 1)}
    others = sorted((r for r in records if r.kind != "field"), key=lambda r: order.get(r.kind, 0))

    def prepare(batch: Sequence[Record]) -> Callable[[], None]:
        return lambda: importing.add_all(job.project, batch, job.user, reason)

    in_batches("Storing laboratory tests", others, lambda own: _needs(job.project_id, own), prepare)
    if tests := [record for record in records if record.kind == "field"]:
        _add_field_tests(job, tests, reason)


def _undo(job: BackgroundJob, upload: Upload) -> None:
    def prepare(numbers: Sequence[int]) -> Callable[[], None]:
        def delete() -> None:
            for table in (Word, Use, Tin):
                table.objects.filter(record__in=numbers).delete()
            Record.history.filter(id__in=numbers).delete()
            delete_unseen(Record, numbers)

        return delete

    def show(step: str, done: int, total: int) -> None:
        jobs.update(job, step="Taking out what was stored", done=done, total=total)

    project, needs = job.project, Needs(job.project_id)
    with progress.told_to(show), tracked(None):
        in_batches("", list(upload.records.values_list("pk", flat=True)), lambda _: needs, prepare)
        with writing(needs), recalculation.put_off_in(project):
            recalculation.recalculate_names(project)
            saving.review_gauges(project, kept_counts=job.arguments["kept_counts"])
        recalculate_slowly(project, project.records.all())
    with writing(needs):
        Project.objects.filter(pk=project.pk).update(is_importing=False)
        jobs.update(job, arguments=job.arguments | {"stage": ""})


def _in_parts(job: BackgroundJob, upload: Upload, drafts: Sequence[Draft]) -> None:
    with writing(Needs(job.project_id)):
        upload = _reloaded(upload, job)
        Project.objects.filter(pk=job.project_id).update(is_importing=True)
        stage = {"stage": "storing", "kept_counts": upload.project.keeps_counts}
        jobs.update(job, arguments=job.arguments | stage)
    of_equipment = [draft for draft in drafts if draft.item]
    try:
        progress.tell("Looking for rows that are here already")
        plan = importing.plan(upload, [draft for draft in drafts if not draft.item])
        _add_own_records(job, upload, [draft.record for draft in plan.new])
        with (
            writing(_needs(job.project_id, (), of_equipment)),
            recalculation.put_off_in(job.project),
        ):
            jobs.check_not_cancelled(job)
            last = importing.add_drafts(upload, of_equipment, job.user, besides=len(plan.new))
            stage = {"stage": "counted", "known": plan.known + last.known, "redo": bool(last.new)}
            jobs.update(job, can_be_cancelled=False, arguments=job.arguments | stage)
    except OperationalError:
        raise
    except Exception:
        _undo(job, upload)
        raise


def run(job: BackgroundJob) -> None:
    upload = Upload.objects.get(pk=job.arguments["upload"])
    if job.arguments.get("stage") == "storing":
        _undo(job, upload)
    with tracked(job.user):
        if job.arguments.get("stage") != "counted":
            progress.tell("Reading the file")
            if (reading := read_upload(upload)).problem:
                raise RefusedError(reading.problem)
            if len(drafts := reading.drafts) <= MOST_IN_ONE_TRANSACTION:
                with writing(_needs(job.project_id, [own.record for own in drafts], drafts)):
                    upload = _reloaded(upload, job)
                    _finish(job, upload, importing.add_drafts(upload, drafts, job.user).known)
                return
            _in_parts(job, upload, drafts)
        if job.arguments["redo"]:
            recalculate_slowly(job.project, job.project.records.all())
    with writing(Needs(job.project_id)):
        Project.objects.filter(pk=job.project_id).update(is_importing=False)
        _finish(job, Upload.objects.get(pk=upload.pk), job.arguments["known"])
