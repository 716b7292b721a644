"""A day on site: its notes, submitting its tests, and approving it in one pass."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass

from django.db import transaction
from django.db.models import QuerySet

from hardpan.web.models import DAY_NOTES, REVIEWED, Project, Record, User, live_records
from hardpan.web.store import review, saving
from hardpan.web.store.calculation import recalculation
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.calculation.figures import digest_of
from hardpan.web.store.outcomes import Scope, records_in
from hardpan.web.store.writing import RefusedError

LONGEST_NARRATIVE = 20_000


def notes_of(project: Project) -> QuerySet[Record]:
    return live_records().filter(project=project, kind=DAY_NOTES).order_by("-day", "-id")


def _merged(header: str, held: str, seen: str, given: str) -> str:
    """Where two people have written in one place, both are kept."""
    if given == seen:
        return held
    if held in (seen, given) or not held:
        return given
    if seen and seen in held:
        return held.replace(seen, given, 1).strip("; \n")
    return ("\n" if header == "narrative" else "; ").join(filter(None, (held, given)))


def add_notes(
    project: Project,
    day: datetime.date,
    given: Mapping[str, str],
    seen: Mapping[str, str],
    user: User,
) -> Record:
    """`seen` is what its writer took the notes to be. One that is seen and not given is removed."""
    record = notes_of(project).filter(day=day).first()
    record = record or Record(project=project, kind=DAY_NOTES, name=str(day))
    held = record.head
    head = held | {
        header: _merged(
            header, held.get(header, ""), seen.get(header, "") * bool(held), given.get(header, "")
        )
        for header in (*given, *seen)
    }
    record.head = {header: cell for header, cell in head.items() if cell} | {"date": str(day)}
    return record if record.head == held else saving.save(record, user)


def submit_own(project: Project, day: datetime.date, user: User) -> tuple[list[str], list[str]]:
    """Gives the names of the drafts that were submitted, and the cause for each that was not."""
    drafts = project.records.filter(kind="field", day=day, status=Record.Status.DRAFT)
    names, causes = [], []
    for test in drafts.filter(entered_by=user).order_by("pk"):
        try:
            review.submit(test, user)
            names.append(test.name)
        except RefusedError as refusal:
            causes.append(str(refusal))
    return names, causes


@dataclass(frozen=True)
class Day:
    """Its tests and what they rest on, in the order in which they can be approved."""

    records: list[Record]
    notes: list[Record]

    @classmethod
    def of(cls, project: Project, day: datetime.date) -> "Day":
        records, dependencies = records_in(project, Scope(day, day)), Dependencies(project)
        curves = [own for record in records for own in dependencies.family_of(record)]
        records = sorted(
            dict.fromkeys((*curves, *records)), key=lambda own: REVIEWED.index(own.kind)
        )
        return cls(records, list(notes_of(project).filter(day=day)))

    @property
    def waiting(self) -> list[Record]:
        return [own for own in self.records if own.status == Record.Status.SUBMITTED]

    @property
    def unsubmitted(self) -> list[Record]:
        return [
            own
            for own in self.records
            if own.status in (Record.Status.DRAFT, Record.Status.RETURNED)
        ]

    @property
    def mark(self) -> str:
        seen = [(own.pk, review.seen_mark(own)) for own in self.records]
        return digest_of([seen, [(own.pk, own.version) for own in self.notes]])[:16]


@transaction.atomic
def approve(project: Project, day: datetime.date, mark: str, user: User) -> None:
    """All of it or none, and only as its reviewer saw it."""
    with tracked(None):
        recalculation.recalculate(
            Record.objects.filter(pk__in=[r.pk for r in Day.of(project, day).waiting])
        )
    if (found := Day.of(project, day)).mark != mark:
        raise RefusedError("This day changed after you opened the page. Look at it again.")
    for record in found.waiting:
        record.refresh_from_db()
        review.approve(record, user)
