"""What reviewers issue, close and accept."""

from django.db import models
from django.db.models import PROTECT
from django.utils import timezone
from simple_history.models import HistoricalRecords

from hardpan.web.models.fields import LONGEST_NAME, Versioned, link, text
from hardpan.web.models.lab import File, Project, User
from hardpan.web.models.records import Record


class Report(models.Model):
    """A report as it was issued. It is never changed; an amended one is another."""

    project = link(Project, name="reports", index=True)
    serial = models.PositiveIntegerField(unique=True)
    title = text()
    first = models.DateField(null=True)
    last = models.DateField(null=True)
    record = link(Record, null=True)  # For the report of one test.
    file = link(File, index=True)
    issued_by = link(User)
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

    project = link(Project, name="closings", index=True)
    code = text(40)
    subject = models.TextField()
    message = models.TextField()
    tests = models.JSONField(default=list)
    note = models.TextField()
    reopens = models.BooleanField(default=False)
    entered_by = link(User)
    entered_at = models.DateTimeField(default=timezone.now)


class Acceptance(Versioned):
    """A reviewer's word that one hold, on one record, need not stop this project's tests."""

    project = link(Project, name="acceptances", index=True)
    kind = text(20)  # With `name` and `code`, as job.toml's [[accepted]] has them.
    name = text()
    key = text()  # For a standard count, its gauge's.
    day = models.DateField(null=True)  # Of a standard count.
    code = text(60)
    message = models.TextField()  # What the reviewer was shown.
    reason = models.TextField()
    by = text(LONGEST_NAME * 2)
    entered_by = link(User)
    entered_at = models.DateTimeField(default=timezone.now)
    is_withdrawn = models.BooleanField(default=False)
    history = HistoricalRecords()

    @property
    def table(self) -> dict[str, str]:
        names = {"id": self.name, "kind": self.kind, "code": self.code}
        return names | {"by": self.by, "reason": self.reason}
