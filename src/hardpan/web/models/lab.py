"""The laboratory: its people, projects and equipment."""

from typing import Any, ClassVar

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models import UniqueConstraint
from django.urls import reverse
from simple_history.models import HistoricalRecords

from hardpan.web.models.fields import LONGEST_NAME, Local, Versioned, link, text


class User(AbstractUser, Versioned):
    class Role(models.TextChoices):
        GUEST = "guest"
        TECHNICIAN = "technician"
        REVIEWER = "reviewer"
        ADMINISTRATOR = "administrator"

    name = text(LONGEST_NAME)
    role = models.CharField(max_length=20, choices=Role, default=Role.TECHNICIAN)
    title = text(LONGEST_NAME)
    licence = text(LONGEST_NAME)
    signature = link("File", null=True)  # Only its owner sets it.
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
    """There is one."""

    name = text()
    address = text()
    logo = link(File, null=True)
    accreditation = text()
    accreditation_mark = link(File, null=True)
    paper = text(10)
    count_rule = models.CharField(max_length=20, default="statistical")
    allows_self_approval = models.BooleanField(default=False)
    worked_out_by = text(40)  # The version of Hardpan that the unapproved figures are from.
    history = HistoricalRecords(excluded_fields=["worked_out_by"])


class Project(Local):
    name = models.CharField(max_length=200)
    number = text(50)
    client = text()
    location = text()
    note = text(300)
    client_address = text(300)
    practice = text(10)
    opinion = models.TextField(blank=True, default="")
    limitations = models.TextField(blank=True, default="")
    units = models.CharField(max_length=10, default="pcf")
    # The tables of job.toml that a result depends on, and those that only the audit does.
    specification = models.JSONField(default=dict, db_column="terms")
    audit_settings = models.JSONField(default=dict, db_column="audit_terms")
    keeps_counts = models.BooleanField(default=False)
    tests_numbered = models.PositiveIntegerField(default=0)
    names_used = models.JSONField(default=dict)  # See `other_tests.names_in`.
    mailing_list = models.TextField(blank=True, default="")
    writes = models.PositiveBigIntegerField(default=0)  # Work done outside its lock checks this.
    is_importing = models.BooleanField(default=False)  # It is closed until the import is whole.
    awaits_recalculation = models.BooleanField(default=False)
    history = HistoricalRecords(
        excluded_fields=[
            *("keeps_counts", "tests_numbered", "names_used"),
            *("writes", "is_importing", "awaits_recalculation"),
        ]
    )

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])


class Membership(Versioned):
    project = link(Project, name="memberships")
    user = link(User, name="memberships", index=True)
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
    key = text()
    details = models.JSONField(default=dict)
    months = models.PositiveSmallIntegerField(null=True, blank=True)
    is_retired = models.BooleanField(default=False)
    history = HistoricalRecords()

    class Meta:
        constraints: ClassVar = [UniqueConstraint(fields=["kind", "key"], name="one_of_a_name")]

    def get_absolute_url(self) -> str:
        return reverse("item", args=[self.pk])
