"""What opening, backing up and restoring a lab all ask of its database."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.db import DEFAULT_DB_ALIAS, DatabaseError, connections
from django.db.migrations.executor import MigrationExecutor

from hardpan.core.errors import HardpanError
from hardpan.core.version import VERSION

_MIGRATION_LOCK = 0x48415244  # Any number that no other program on the database uses.


@contextmanager
def database_errors() -> Iterator[None]:
    try:
        yield
    except DatabaseError as problem:
        raise HardpanError(
            f"the database cannot be used: {' '.join(str(problem).split())}"
        ) from None


def executor_for(alias: str, what: str) -> MigrationExecutor:
    """It refuses a database that a newer Hardpan has changed."""
    executor = MigrationExecutor(connections[alias])
    loader = executor.loader
    if apps := {app for app, _ in set(loader.applied_migrations) - set(loader.disk_migrations)}:
        cause = f"is from a newer Hardpan than this one, {VERSION}. Upgrade Hardpan"
        if "lab" not in apps and apps <= loader.migrated_apps:
            cause = f"was used with a newer version of the library '{min(apps)}'. Upgrade that"
        raise HardpanError(f"{what} {cause}. Nothing was changed.")
    return executor


def is_behind(executor: MigrationExecutor) -> bool:
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def checkpoint(path: Path) -> None:
    """Move the write-ahead log into SQLite's own file, so that a copy of that file is whole.

    SQLite does so when its last connection closes, but those of a server's threads never close.
    """
    if not path.with_name(f"{path.name}-wal").exists():
        return
    try:
        with closing(sqlite3.connect(path, timeout=2)) as database:
            database.execute("PRAGMA fullfsync=ON")
            _, logged, moved = database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        cause = "it is still in use" if moved < logged else ""
    except sqlite3.Error as problem:
        cause = str(problem)
    if cause:
        logging.getLogger("hardpan").warning(
            "The latest saves are safe, but not yet in %s (%s). Copy it with hardpan backup.",
            path,
            cause,
        )


@contextmanager
def alone() -> Iterator[None]:
    connection = connections[DEFAULT_DB_ALIAS]
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
