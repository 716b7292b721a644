"""Who may call the API, and what keeps a request from being stored twice."""

from django.db import models
from django.utils import timezone

from hardpan.web.models.fields import LONGEST_NAME, link, text
from hardpan.web.models.lab import User


class Receipt(models.Model):
    """A form that was saved, so that sending it again stores nothing more."""

    token = models.CharField(max_length=32, db_index=True)
    digest = models.CharField(max_length=64, primary_key=True)
    url = models.CharField(max_length=500)
    at = models.DateTimeField(default=timezone.now)


class Token(models.Model):
    """A user's key to the API. Only its SHA-256 is stored."""

    user = link(User, name="tokens", index=True)
    name = text(LONGEST_NAME)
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
