"""Many new rows at once, each of which then knows its id; and taking them out again."""

from collections.abc import Sequence
from typing import TypeVar

from django.db import connection, models, transaction

M = TypeVar("M", bound=models.Model)


def insert_with_ids(model: type[M], rows: Sequence[M]) -> None:
    with transaction.atomic(savepoint=False):
        model._default_manager.bulk_create(rows)
        if rows and rows[0].pk is None:
            # SQLite before 3.35 returns no ids. It has one writer at a time, so ours are the last.
            newest = model._default_manager.order_by("-pk").values_list("pk", flat=True)
            for row, number in zip(rows, sorted(newest[: len(rows)]), strict=True):
                row.pk = number


def delete_unseen(model: type[models.Model], numbers: Sequence[int]) -> None:
    """Rows that nobody has seen, with no entry in their history to say that they were deleted."""
    with connection.cursor() as cursor:
        marks = ", ".join(["%s"] * len(numbers))
        cursor.execute(f"DELETE FROM {model._meta.db_table} WHERE id IN ({marks})", list(numbers))
