"""What the tables share."""

import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import PROTECT
from django.utils import timezone

LONGEST_NAME = 100


def link(to: Any, *, null: bool = False, name: str = "+", index: bool = False) -> Any:
    return models.ForeignKey(to, PROTECT, null=null, blank=null, related_name=name, db_index=index)


def text(length: int = 200) -> "models.CharField[str, str]":
    return models.CharField(max_length=length, blank=True, default="")


class Versioned(models.Model):
    """Every save is a new version, with who made it and why."""

    version = models.PositiveIntegerField(default=0)

    class Meta:
        abstract = True

    def store(self, user: models.Model | None, reason: str = "") -> None:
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
