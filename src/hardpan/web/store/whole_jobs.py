"""A whole job as a new project, with its specification, gauges and calibrations: all or nothing."""

import datetime
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from hardpan.core import flags
from hardpan.core.errors import HardpanError
from hardpan.core.numbers import exact
from hardpan.job.check import check_job
from hardpan.job.results.job_result import JobResult
from hardpan.job.settings import audit_settings
from hardpan.job.settings.job_settings import Settings
from hardpan.job.settings.to_tables import table_of
from hardpan.readers.jobs import Request, check_rows, read
from hardpan.reports.exchange.calibration_file import calibration_text
from hardpan.reports.ledger import notice_lines
from hardpan.reports.wording import result_word
from hardpan.web.models import (
    Acceptance,
    Equipment,
    File,
    Lab,
    Membership,
    Project,
    Record,
    Upload,
    User,
)
from hardpan.web.store import archives, files, importing, saving
from hardpan.web.store.calculation import equipment_status, recalculation
from hardpan.web.store.calculation.dependencies import key_of
from hardpan.web.store.calculation.figures import values_of
from hardpan.web.store.calculation.specification import (
    as_typed,
    calibration_of,
    gauge_table,
    settings_of,
)
from hardpan.web.store.nouns import noun_of
from hardpan.web.store.uploads import drafts_of
from hardpan.web.store.writing import RefusedError

MOST_ROWS = 20_000  # A whole job goes in as one transaction.
_JUDGING = ("specification", "zones", "materials", "methods", "proctor", "moisture")


@dataclass
class Imported:
    """What was done, in words for the page that comes before it is done for good."""

    project: Project
    counts: Counter[str] = field(default_factory=Counter)
    results: Counter[str] = field(default_factory=Counter)
    equipment: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)


def _within(folder: Path, settings: Settings) -> Settings:
    """A job from elsewhere must not have the server's own files read to it."""
    for name in (own for gauge in settings.gauges.values() for own in gauge.calibration):
        if "\0" in name or not Path(name).resolve().is_relative_to(folder.resolve()):
            raise RefusedError("A gauge's calibration file must be among the job's own files.")
    return settings


def _project(outcome: JobResult, name: str, user: User) -> Project:
    settings = outcome.job.settings

    def tables(names: Any) -> dict[str, Any]:
        return {key: as_typed(own) for key in names if (own := table_of(getattr(settings, key)))}

    units = (own.density_unit for own in (*outcome.field, *outcome.proctors))  # type: ignore[attr-defined]
    about = {"name": name, "units": next(filter(None, units), "pcf")} | table_of(settings.project)
    project = Project(
        **about,
        specification=tables(_JUDGING),
        audit_settings=tables(audit_settings.TABLES),
        opinion=settings.report.opinion,
        limitations=settings.report.limitations,
        time_zone=Lab.objects.get().time_zone,
    )
    try:
        project.clean_fields(exclude={"specification", "audit_settings", "names_used"})
    except ValidationError as problem:
        said = (f"[project] {key}: {' '.join(own)}" for key, own in problem.message_dict.items())
        raise RefusedError(" ".join(said)) from None
    project.store(user, f"Imported from {name}")
    Membership(project=project, user=user).store(user)
    return project


def _offsets(table: dict[str, Any]) -> dict[str, Any]:
    own = table_of(settings_of({"gauges": {"own": table}}).gauges["own"])
    return {key: value for key, value in own.items() if key.startswith(("density", "offsets"))}


def _gauges(outcome: JobResult, user: User) -> Iterator[str]:
    """A gauge is shared between projects, so a job may add to it, and may not change it."""
    job, reason = outcome.job, "From an imported job"
    for name, own in job.settings.gauges.items():
        details = {k: v for k, v in as_typed(table_of(own)).items() if k != "calibration"}
        if held := Equipment.objects.filter(kind="gauge", key=key_of(name)).first():
            is_other = held.details.get("serial", own.serial) != (
                own.serial or held.details.get("serial", "")
            )
            if is_other or _offsets(gauge_table(held.details)) != _offsets(details):
                raise RefusedError(
                    f"The laboratory has a gauge {held.name} with other offsets or another serial "
                    "number. Make the two agree, or rename the gauge in the job."
                )
            continue
        gauge = importing.item_named("gauge", name, user, reason)
        gauge.details = details
        gauge.store(user, reason)
        recalculation.recalculate_users(gauge)
        yield f"Gauge {name} is added{', with its offsets' * own.has_offsets}."
    for calibration in job.calibrations:
        gauge = importing.item_named("gauge", calibration.gauge, user, reason)
        text = calibration_text(calibration)
        held_texts = (
            calibration_text(calibration_of(own))
            for own in equipment_status.calibration_texts(gauge)
        )
        if text not in held_texts:
            head = {"date": str(calibration.date), "text": text}
            kind = equipment_status.CALIBRATION
            saving.save(Record(equipment=gauge, kind=kind, name=gauge.name, head=head), user)
            yield f"Gauge {gauge.name} gains its calibration of {calibration.date}."


def _accept(project: Project, outcome: JobResult, user: User) -> Iterator[str]:
    """Each stands under the name that the job gives. One that lifts nothing is left out."""
    lifted: dict[flags.Acceptance, tuple[flags.RecordName, str]] = {}
    for test in outcome.field:
        for found in test.flags:
            if own := found.acceptance:
                records = (flags.RecordName("test", test.id), *found.records)
                lifted.setdefault(own, (next(filter(own.is_for, records)), found.message))
    for own, ((kind, name), message) in lifted.items():
        gauge, _, day = name.rpartition(" ") if kind == "standard-count" else (name, "", "")
        if len(own.by) > 200 or len(name) > 200:
            raise RefusedError(f"The acceptance of {name[:60]} has a name that is too long.")
        Acceptance(
            project=project, kind=kind, name=name, key=key_of(gauge), code=own.code, by=own.by,
            day=datetime.date.fromisoformat(day) if day[:1].isdigit() else None, reason=own.reason,
            message=message.removesuffix(own.text).strip(), entered_by=user,
        ).store(user, "From an imported job")  # fmt: skip
        yield f"A hold on {name} is accepted. {own.text}"


def _differences(project: Project, outcome: JobResult) -> Iterator[str]:
    stored = dict(project.records.filter(kind="field").values_list("name", "figures"))
    for test in outcome.field:
        own = values_of(stored.get(test.id, {}))
        here = own.get("verdict", test.verdict), own.get("compaction_pct", test.compaction_pct)
        if here != (test.verdict, test.compaction_pct):
            yield (
                f"Test {test.id} gives {result_word(here[0])} at {here[1]} % here, and "
                f"{result_word(test.verdict)} at {test.compaction_pct} % in the job alone."
            )


def _others_results() -> dict[int, tuple[str, ...]]:
    tests = Record.objects.filter(kind="field").exclude(gauge_key="")
    return {pk: tuple(own) for pk, *own in tests.values_list("pk", "result", "revised_result")}


def _imported(folder: Path, file: File, name: str, user: User) -> Imported:
    job = read(Request(paths=[str(folder)], adjust=lambda own: _within(folder, own)))
    check_rows(job)
    if sum(1 for sheet in job.sheets for _ in sheet.lines) > MOST_ROWS:
        raise RefusedError(
            f"It has over {MOST_ROWS:,} rows, the limit for a whole job. Import its field "
            "sheets afterwards, in the project."
        )
    if job.has_unread_readings:
        raise RefusedError(" ".join(("Some of its readings would be lost.", *job.unread)))
    outcome, before = check_job(job), _others_results()
    done = Imported(_project(outcome, Path(name).stem, user), notices=list(notice_lines(job)))
    done.equipment += _gauges(outcome, user)
    done.notices += _accept(done.project, outcome, user)
    upload = Upload(project=done.project, file=file, name=name, entered_by=user)
    upload.store(user)
    items = set(Equipment.objects.all())
    drafts = [d for own in job.sheets for d in drafts_of(own, Path(own.origin.file).stem)]
    added = importing.add_drafts(upload, drafts, user).new
    new_items = sorted(set(Equipment.objects.all()) - items, key=lambda item: item.pk)
    done.equipment += (f"{own.kind.capitalize()} {own.name} is added." for own in new_items)
    done.counts.update(noun_of(draft.record.kind) for draft in added)
    done.results.update(done.project.records.filter(kind="field").values_list("result", flat=True))
    if (
        job.settings.count_rule != (rule := Lab.objects.get().count_rule)
        and outcome.standard_counts
    ):
        done.notices.append(f"Standard counts are judged by the laboratory's {rule} rule here.")
    done.notices += (
        f"{own.id} comes in with an error, to be mended here. {found.message}"
        for own in (*outcome.moisture, *outcome.proctors, *outcome.field)
        for found in own.flags
        if found.severity == "error"
    )
    done.differences += _differences(done.project, outcome)
    after = _others_results()
    if changed := sum(after[number] != was for number, was in before.items()):
        done.differences.append(f"It changes the result of {changed:,} tests of other projects.")
    return done


@exact
@transaction.atomic
def import_job(file: File, name: str, user: User) -> Imported:
    """Call it inside `writing`."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = archives.unpack(files.read(file), Path(scratch))

        def tidy(text: str) -> str:
            return text.replace(str(folder / "x")[:-1], "").replace(str(folder), "The job")

        try:
            done = _imported(folder, file, name, user)
        except HardpanError as problem:
            raise RefusedError(tidy(str(problem))) from None
    done.notices = list(map(tidy, done.notices))
    return done
