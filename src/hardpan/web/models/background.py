"""Work that is done after the request that asked for it: long jobs, and mail."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from hardpan.web.models.decisions import Report
from hardpan.web.models.fields import link, text
from hardpan.web.models.lab import Project, User


class BackgroundJob(models.Model):
    """This row is the job. Its task in the queue only wakes a worker, and can be made again."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    project = link(Project, name="jobs", index=True)
    user = link(User)
    kind = text(20)
    title = text(300)
    arguments = models.JSONField(default=dict)
    is_short = models.BooleanField(default=False)  # The request that starts it runs it too.
    serial = models.PositiveIntegerField(null=True)  # The number of the report that it will issue.
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    can_be_cancelled = models.BooleanField(default=True)
    is_cancelling = models.BooleanField(default=False)
    step = text()
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    message = models.TextField(blank=True, default="")
    url = models.TextField(blank=True, default="")  # Where its outcome is seen.
    made_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("background-job", args=[self.pk])


def unfinished_jobs() -> "models.QuerySet[BackgroundJob]":
    states = (BackgroundJob.Status.WAITING, BackgroundJob.Status.RUNNING)
    return BackgroundJob.objects.filter(status__in=states)


class Mail(models.Model):
    """One issued report for one address. It stays, as the record of what was sent to whom."""

    report = link(Report, name="mails", index=True)
    address = text(254)
    subject = text(500)
    body = models.TextField()
    message_id = text(300)  # The same at each attempt, so that a mail program can drop a repeat.
    entered_by = link(User)
    entered_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(null=True, db_index=True)  # None once it is sent or given up.
    sent_at = models.DateTimeField(null=True)
    problem = models.TextField(blank=True, default="")
