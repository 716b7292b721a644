"""Tests and other records, and the tables that follow from their readings."""

from typing import ClassVar

from django.db import models
from django.db.models import Index, Q, UniqueConstraint
from django.urls import reverse
from django.utils import timezone
from simple_history.models import HistoricalRecords

from hardpan.web.models.fields import Versioned, link, text
from hardpan.web.models.lab import Equipment, File, Project, User

REVIEWED = ("proctor", "moisture", "field")  # In the order in which they rest on each other.
DAY_NOTES, PHOTO, PLAN, PIN = "days", "photo", "plan", "pin"
NAMES_USED = ("gauge_key", "material", "proctor_key")
# Worked out from the readings, so they have no history of their own.
DERIVED = (
    *("changed_at", "figures", "result", "is_open", "cleared_by", "revised_result"),
    *("is_open_approved", "cleared_by_approved", "result_now", "has_failed", "improvements"),
    *("zone_key", "proctor_key", "sample_key", "gauge_key", "retest_key", "material", "words"),
)


class Upload(Versioned):
    project = link(Project, name="uploads", index=True)
    file = link(File)
    name = text()
    options = models.JSONField(default=dict)
    entered_by = link(User, null=True)
    entered_at = models.DateTimeField(default=timezone.now)
    added = models.PositiveIntegerField(null=True)  # None until it is imported.
    history = HistoricalRecords()


class Record(Versioned):
    """A test, a sample, a check of equipment, or a note on one of those.

    `head` holds the readings of the whole, and `rows` those of each specimen or point. Equipment's
    records belong to no project.
    """

    class Status(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted"
        RETURNED = "returned"
        APPROVED = "approved"
        VOID = "void"

    project = link(Project, null=True, name="records")
    equipment = link(Equipment, null=True, name="records")
    parent = link("self", null=True, name="notes")
    upload = link(Upload, null=True, name="records")
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=200)
    key = text()
    day = models.DateField()  # Of the test; failing that, of its entry.
    head = models.JSONField(default=dict)
    rows = models.JSONField(default=list)
    entered_by = link(User, null=True)
    entered_at = models.DateTimeField(default=timezone.now)

    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    comment = models.TextField(blank=True, default="")  # Why it was returned, amended or voided.
    revision = models.PositiveIntegerField(default=1)
    authors = models.JSONField(default=list)
    approved_by = link(User, null=True)
    approved_at = models.DateTimeField(null=True)
    approval = models.JSONField(null=True)  # The figures, and the snapshots that they rest on.
    kept_despite = text(64)
    imported_as = text(64)  # A digest of its readings as a sheet had them.

    changed_at = models.DateTimeField(auto_now=True)  # Its readings, its review or its result.
    figures = models.JSONField(default=dict)
    result = models.CharField(max_length=20, blank=True, default="", db_column="standing")
    is_open = models.BooleanField(default=False)
    cleared_by = text()
    is_open_approved = models.BooleanField(default=False)  # As a guest sees it.
    cleared_by_approved = text()
    # Of an approved test whose result would now differ, until a reviewer decides.
    revised_result = models.CharField(max_length=20, blank=True, default="", db_column="would_be")
    result_now = models.JSONField(default=dict)  # Of an approved test, where it would now differ.
    has_failed = models.BooleanField(default=False)  # At any time, whatever it was changed to.
    improvements = models.JSONField(default=list)  # Each change that bettered its result.
    zone_key = text()
    proctor_key = text()
    sample_key = text()
    gauge_key = text()
    retest_key = text()
    material = text()
    words = models.TextField(blank=True, default="")
    history = HistoricalRecords(excluded_fields=list(DERIVED), no_db_index=["project"])

    class Meta:
        constraints: ClassVar = [
            UniqueConstraint(
                fields=["project", "kind", "key"],
                condition=Q(kind__in=["sample", "proctor", "field"]) & ~Q(status="void"),
                name="one_record_of_a_name",
            )
        ]
        indexes: ClassVar = [
            Index(fields=["project", "kind", "day", "id"], name="by_day"),
            *(
                Index(fields=["project", "kind", name, "day", "id"], name=f"by_{name}")
                for name in ("key", "status", "zone_key", "proctor_key", "sample_key", "retest_key")
            ),
            Index(fields=["project", "kind", "result", "day", "id"], name="by_standing"),
            Index(fields=["project", "kind", "revised_result", "day", "id"], name="by_would_be"),
            *(
                Index(
                    fields=["project", "kind", "day", "id"], condition=Q(**{name: True}), name=name
                )
                for name in ("is_open", "is_open_approved")
            ),
            Index(fields=["project", "kind", "entered_by", "id"], name="by_author"),
            Index(fields=["project", "kind", *NAMES_USED, "status"], name="by_names"),
            Index(fields=["gauge_key", "kind", "day"], name="by_gauge"),
            Index(fields=["equipment", "kind", "day"], name="by_equipment"),
            Index(fields=["project", "kind", "changed_at"], name="by_change"),
            Index(fields=["imported_as"], name="by_import"),
            Index(fields=["parent"], name="by_parent"),
        ]

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.pk])

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.APPROVED

    @property
    def is_void(self) -> bool:
        return self.status == self.Status.VOID

    @property
    def is_reviewed(self) -> bool:
        return self.kind in REVIEWED

    @property
    def entries(self) -> list[dict[str, str]]:
        return [self.head | row for row in self.rows] or [dict(self.head)]


def live_records() -> "models.QuerySet[Record]":
    return Record.objects.exclude(status=Record.Status.VOID)


class Snapshot(models.Model):
    """Something that approved tests were judged by, stored once under its SHA-256."""

    digest = models.CharField(max_length=64, primary_key=True)
    content = models.JSONField()


class Tin(models.Model):
    """A container in the oven. The key keeps it out of a second open test."""

    key = models.CharField(max_length=200, primary_key=True)
    name = text()
    record = link(Record, name="tins", index=True)
    row = models.PositiveIntegerField()
    since = models.DateTimeField()
    ready_at = models.DateTimeField()


class Use(models.Model):
    record = link(Record, index=True)
    equipment = link(Equipment, index=True)
    day = models.DateField()
    fillings = models.PositiveIntegerField()


class Word(models.Model):
    """The search index."""

    term = models.CharField(max_length=100, db_index=True)
    record = link(Record, index=True)
