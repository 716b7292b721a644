"""What the web app stores. Readings are text, as typed; figures come from `hardpan.job`."""

import datetime
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models import PROTECT, Index, Q, UniqueConstraint
from django.urls import reverse
from django.utils import timezone
from simple_history.models import HistoricalRecords

LONGEST_NAME = 100
REVIEWED = ("proctor", "moisture", "field")  # In the order in which they rest on each other.
DAY_NOTES = "days"
NAMES_USED = ("gauge_key", "material", "proctor_key")
# Worked out from the readings, so they have no history of their own.
DERIVED = (
    *("changed_at", "figures", "result", "is_open", "cleared_by", "revised_result"),
    *("is_open_approved", "cleared_by_approved", "result_now", "has_failed", "improvements"),
    *("zone_key", "proctor_key", "sample_key", "gauge_key", "retest_key", "material", "words"),
)


def _link(to: Any, *, null: bool = False, name: str = "+", index: bool = False) -> Any:
    return models.ForeignKey(to, PROTECT, null=null, blank=null, related_name=name, db_index=index)


def _text(length: int = 200) -> "models.CharField[str, str]":
    return models.CharField(max_length=length, blank=True, default="")


class Versioned(models.Model):
    """Every save is a new version, with who made it and why."""

    version = models.PositiveIntegerField(default=0)

    class Meta:
        abstract = True

    def store(self, user: "User | None", reason: str = "") -> None:
        self.version += 1
        self._history_user, self._change_reason = user, reason
        self.save()


class Local(Versioned):
    time_zone = models.CharField(max_length=64, default="UTC")

    class Meta:
        abstract = True

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def today(self) -> datetime.date:
        return timezone.localdate(timezone=self.zone)


class User(AbstractUser, Versioned):
    class Role(models.TextChoices):
        GUEST = "guest"
        TECHNICIAN = "technician"
        REVIEWER = "reviewer"
        ADMINISTRATOR = "administrator"

    name = _text(LONGEST_NAME)
    role = models.CharField(max_length=20, choices=Role, default=Role.TECHNICIAN)
    title = _text(LONGEST_NAME)
    licence = _text(LONGEST_NAME)
    signature = _link("File", null=True)  # Only its owner sets it.
    history = HistoricalRecords(excluded_fields=["password", "last_login"])

    def __str__(self) -> str:
        return self.name or self.username

    def is_at_least(self, role: str) -> bool:
        return self.Role.values.index(self.role) >= self.Role.values.index(role)

    @property
    def can_enter(self) -> bool:
        return self.is_at_least(self.Role.TECHNICIAN)

    @property
    def can_review(self) -> bool:
        return self.is_at_least(self.Role.REVIEWER)

    @property
    def can_administer(self) -> bool:
        return self.role == self.Role.ADMINISTRATOR

    def save(self, *args: Any, **options: Any) -> None:
        if options.get("update_fields") == ["last_login"]:
            User.objects.filter(pk=self.pk).update(last_login=self.last_login)
        else:
            super().save(*args, **options)


class File(models.Model):
    """Named by its SHA-256 and never changed, so that a backup can copy it at any moment."""

    name = models.CharField(max_length=80, primary_key=True)

    @property
    def sha256(self) -> str:
        return self.name[:64]

    @property
    def suffix(self) -> str:
        return self.name[64:]


class Lab(Local):
    """There is one. Its row is also the lock that puts all writes in order."""

    name = _text()
    address = _text()
    logo = _link(File, null=True)
    accreditation = _text()
    accreditation_mark = _link(File, null=True)
    paper = _text(10)
    count_rule = models.CharField(max_length=20, default="statistical")
    allows_self_approval = models.BooleanField(default=False)
    worked_out_by = _text(40)  # The version of Hardpan that the unapproved figures are from.
    history = HistoricalRecords(excluded_fields=["worked_out_by"])


class Project(Local):
    name = models.CharField(max_length=200)
    number = _text(50)
    client = _text()
    location = _text()
    note = _text(300)
    client_address = _text(300)
    practice = _text(10)
    opinion = models.TextField(blank=True, default="")
    limitations = models.TextField(blank=True, default="")
    units = models.CharField(max_length=10, default="pcf")
    # The tables of job.toml that a result depends on, and those that only the audit does.
    specification = models.JSONField(default=dict, db_column="terms")
    audit_settings = models.JSONField(default=dict, db_column="audit_terms")
    keeps_counts = models.BooleanField(default=False)
    tests_numbered = models.PositiveIntegerField(default=0)
    names_used = models.JSONField(default=dict)  # See `other_tests.names_in`.
    history = HistoricalRecords(excluded_fields=["keeps_counts", "tests_numbered", "names_used"])

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])


class Membership(Versioned):
    project = _link(Project, name="memberships")
    user = _link(User, name="memberships", index=True)
    is_current = models.BooleanField(default=True)
    history = HistoricalRecords()

    class Meta:
        constraints: ClassVar = [
            UniqueConstraint(fields=["project", "user"], name="one_membership")
        ]


class Equipment(Versioned):
    class Kind(models.TextChoices):
        GAUGE = "gauge"
        BALANCE = "balance"
        OVEN = "oven"
        MOLD = "mold"
        RAMMER = "rammer"
        CONTAINER = "container"

    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=LONGEST_NAME)
    key = _text()
    details = models.JSONField(default=dict)
    months = models.PositiveSmallIntegerField(null=True, blank=True)
    is_retired = models.BooleanField(default=False)
    history = HistoricalRecords()

    class Meta:
        constraints: ClassVar = [UniqueConstraint(fields=["kind", "key"], name="one_of_a_name")]

    def get_absolute_url(self) -> str:
        return reverse("item", args=[self.pk])


class Upload(Versioned):
    project = _link(Project, name="uploads", index=True)
    file = _link(File)
    name = _text()
    options = models.JSONField(default=dict)
    entered_by = _link(User, null=True)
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

    project = _link(Project, null=True, name="records")
    equipment = _link(Equipment, null=True, name="records")
    parent = _link("self", null=True, name="notes")
    upload = _link(Upload, null=True, name="records")
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=200)
    key = _text()
    day = models.DateField()  # Of the test; failing that, of its entry.
    head = models.JSONField(default=dict)
    rows = models.JSONField(default=list)
    entered_by = _link(User, null=True)
    entered_at = models.DateTimeField(default=timezone.now)

    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    comment = models.TextField(blank=True, default="")  # Why it was returned, amended or voided.
    revision = models.PositiveIntegerField(default=1)
    authors = models.JSONField(default=list)
    approved_by = _link(User, null=True)
    approved_at = models.DateTimeField(null=True)
    approval = models.JSONField(null=True)  # The figures, and the snapshots that they rest on.
    kept_despite = _text(64)
    imported_as = _text(64)  # A digest of its readings as a sheet had them.

    changed_at = models.DateTimeField(auto_now=True)  # Its readings, its review or its result.
    figures = models.JSONField(default=dict)
    result = models.CharField(max_length=20, blank=True, default="", db_column="standing")
    is_open = models.BooleanField(default=False)
    cleared_by = _text()
    is_open_approved = models.BooleanField(default=False)  # As a guest sees it.
    cleared_by_approved = _text()
    # Of an approved test whose result would now differ, until a reviewer decides.
    revised_result = models.CharField(max_length=20, blank=True, default="", db_column="would_be")
    result_now = models.JSONField(default=dict)  # Of an approved test, where it would now differ.
    has_failed = models.BooleanField(default=False)  # At any time, whatever it was changed to.
    improvements = models.JSONField(default=list)  # Each change that bettered its result.
    zone_key = _text()
    proctor_key = _text()
    sample_key = _text()
    gauge_key = _text()
    retest_key = _text()
    material = _text()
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
    name = _text()
    record = _link(Record, name="tins", index=True)
    row = models.PositiveIntegerField()
    since = models.DateTimeField()
    ready_at = models.DateTimeField()


class Use(models.Model):
    record = _link(Record, index=True)
    equipment = _link(Equipment, index=True)
    day = models.DateField()
    fillings = models.PositiveIntegerField()


class Word(models.Model):
    """The search index."""

    term = models.CharField(max_length=100, db_index=True)
    record = _link(Record, index=True)


class Report(models.Model):
    """A report as it was issued. It is never changed; an amended one is another."""

    project = _link(Project, name="reports", index=True)
    serial = models.PositiveIntegerField(unique=True)
    title = _text()
    first = models.DateField(null=True)
    last = models.DateField(null=True)
    record = _link(Record, null=True)  # For the report of one test.
    file = _link(File, index=True)
    issued_by = _link(User)
    issued_at = models.DateTimeField(default=timezone.now)
    replaces = models.OneToOneField("self", PROTECT, null=True, related_name="replaced_by")
    reason = models.TextField(blank=True, default="")
    records = models.ManyToManyField(Record, related_name="reports")
    is_outdated = models.BooleanField(default=False)  # A test in it has since been changed.

    @property
    def number(self) -> str:
        return f"R-{self.serial:04}"


class Closing(models.Model):
    """A reviewer's note that closes or reopens a finding. It is never changed; the latest holds."""

    project = _link(Project, name="closings", index=True)
    code = _text(40)
    subject = models.TextField()
    message = models.TextField()
    tests = models.JSONField(default=list)
    note = models.TextField()
    reopens = models.BooleanField(default=False)
    entered_by = _link(User)
    entered_at = models.DateTimeField(default=timezone.now)


class Acceptance(Versioned):
    """A reviewer's word that one hold, on one record, need not stop this project's tests."""

    project = _link(Project, name="acceptances", index=True)
    kind = _text(20)  # With `name` and `code`, as job.toml's [[accepted]] has them.
    name = _text()
    key = _text()  # For a standard count, its gauge's.
    day = models.DateField(null=True)  # Of a standard count.
    code = _text(60)
    message = models.TextField()  # What the reviewer was shown.
    reason = models.TextField()
    by = _text(LONGEST_NAME * 2)
    entered_by = _link(User)
    entered_at = models.DateTimeField(default=timezone.now)
    is_withdrawn = models.BooleanField(default=False)
    history = HistoricalRecords()

    @property
    def table(self) -> dict[str, str]:
        names = {"id": self.name, "kind": self.kind, "code": self.code}
        return names | {"by": self.by, "reason": self.reason}


class Receipt(models.Model):
    """A form that was saved, so that sending it again stores nothing more."""

    token = models.CharField(max_length=32, db_index=True)
    digest = models.CharField(max_length=64, primary_key=True)
    url = models.CharField(max_length=500)
    at = models.DateTimeField(default=timezone.now)


class Token(models.Model):
    """A user's key to the API. Only its SHA-256 is stored."""

    user = _link(User, name="tokens", index=True)
    name = _text(LONGEST_NAME)
    digest = models.CharField(max_length=64, unique=True)
    is_read_only = models.BooleanField(default=False)
    made_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True)


class Answer(models.Model):
    """What the API said to a POST that had an Idempotency-Key, to say again."""

    key = models.CharField(max_length=64, primary_key=True)  # A digest of the user and their key.
    request = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField()
    at = models.DateTimeField(default=timezone.now)
