"""Which tables a backup's copy of the database has."""

from typing import Any

from django.db import DEFAULT_DB_ALIAS

QUEUE_APP = "django_tasks_database"


class QueueOnlyInTheLab:
    """The queue's migrations ignore which database they are run on. A backup does not need it."""

    def allow_migrate(self, db: str, app_label: str, **hints: Any) -> bool | None:
        return db == DEFAULT_DB_ALIAS if app_label == QUEUE_APP else None
