"""A lab as one zip file: a SQLite database, the files that it names, and their checksums.

A PostgreSQL lab is copied into the same form, so any backup restores to either database.
"""

import hashlib
import json
import re
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from hardpan.core.errors import HardpanError
from hardpan.core.version import VERSION
from hardpan.web.environment import DATABASE_FILE, FILES, FONTS, sqlite_at
from hardpan.web.server.database import alone, database_errors, executor_for
from hardpan.web.store import files
from hardpan.web.store.archives import names_a_device
from hardpan.web.store.folder_storage import sync, sync_folder

FORMAT = 1
_MANIFEST, _COPY = "manifest.json", "copy"
_MEMBER = re.compile(
    rf"{DATABASE_FILE}|{FILES}/[0-9a-f]{{2}}/[0-9a-f]{{64}}(\.[a-z]+)?|{FONTS}/\w[^/\\:]*"
)
# Their rows are made by migrating, and these accounts use no groups or permissions.
_NOT_COPIED = ("lab_user_groups", "lab_user_user_permissions")


@contextmanager
def _connected(path: Path) -> Iterator[None]:
    options = {DEFAULT_DB_ALIAS: sqlite_at(path)}
    connections.settings[_COPY] = connections.configure_settings(options)[DEFAULT_DB_ALIAS]
    try:
        yield
    finally:
        connections[_COPY].close()
        del connections[_COPY], connections.settings[_COPY]


def _tables(executor: MigrationExecutor) -> list[Any]:
    """The lab's models as they were at a database's own migration, which may be an old one."""
    state = executor.loader.project_state(list(executor.loader.applied_migrations))
    models = state.apps.get_models(include_auto_created=True)
    return [m for m in models if m._meta.app_label == "lab" and m._meta.db_table not in _NOT_COPIED]


def _copy_rows(models: list[Any], source: str, target: str) -> None:
    with transaction.atomic(target):
        for model in models:
            rows = model._base_manager.using(source).order_by("pk").iterator(500)
            while batch := list(islice(rows, 500)):
                model._base_manager.using(target).bulk_create(batch)
        with connections[target].cursor() as cursor:
            for statement in connections[target].ops.sequence_reset_sql(no_style(), models):
                cursor.execute(statement)


def _snapshot(path: Path) -> None:
    """The database as it stood at one moment, whatever is being saved meanwhile."""
    connection = connections[DEFAULT_DB_ALIAS]
    executor = executor_for(DEFAULT_DB_ALIAS, "This lab's database")
    if "lab_lab" not in connection.introspection.table_names():
        raise HardpanError("there is no lab in this database.")
    if connection.vendor == "sqlite":
        with closing(sqlite3.connect(path)) as copy:
            connection.connection.backup(copy)
            copy.execute("PRAGMA secure_delete=ON")
            copy.execute("DELETE FROM django_session")
            copy.commit()
        return
    with _connected(path):
        applied = sorted(executor.loader.applied_migrations)
        MigrationExecutor(connections[_COPY]).migrate(
            list({app: (app, n) for app, n in applied}.values())
        )
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            _copy_rows(_tables(executor), DEFAULT_DB_ALIAS, _COPY)


def _files_named(database: Path) -> list[str]:
    with closing(sqlite3.connect(database)) as copy:
        return [files.key_of(name) for (name,) in copy.execute("SELECT name FROM lab_file")]


def _is_member(name: str) -> bool:
    return bool(_MEMBER.fullmatch(name)) and not names_a_device(name)


def _is_as_named(key: str, digest: str | None) -> bool:
    return digest == key.rpartition("/")[2][:64]


def _copied(source: IO[bytes], target: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while block := source.read(1 << 20):
        digest.update(block)
        target.write(block)
    return digest.hexdigest()


def back_up(target: Path) -> list[str]:
    """Gives the stored files that were missing or altered. The rest is backed up all the same."""
    if target.exists():
        raise HardpanError(f"{target} exists already. Choose another name.")
    if not target.absolute().parent.is_dir():
        raise HardpanError(f"there is no folder {target.parent}.")
    with database_errors(), tempfile.TemporaryDirectory(dir=target.absolute().parent) as scratch:
        database, draft = Path(scratch, DATABASE_FILE), Path(scratch, "backup.zip")
        _snapshot(database)
        stored = [*_files_named(database), *filter(_is_member, files.font_keys())]
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            with (
                database.open("rb") as source,
                archive.open(DATABASE_FILE, "w", force_zip64=True) as out,
            ):
                sums = {DATABASE_FILE: _copied(source, out)}
            for key in stored:
                if (content := files.fetch(key)) is not None:
                    archive.writestr(key, content)
                    sums[key] = hashlib.sha256(content).hexdigest()
            lost = [k for k in stored if k.startswith(FILES) and not _is_as_named(k, sums.get(k))]
            made = timezone.now().isoformat(timespec="seconds")
            manifest = {
                "format": FORMAT,
                "hardpan": VERSION,
                "made": made,
                "sha256": sums,
                "lost": lost,
            }
            archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
        with draft.open("r+b") as written:
            sync(written.fileno())
        draft.chmod(0o600)
        draft.replace(target)
        sync_folder(target.absolute().parent)
    return lost


def before_upgrade() -> Path:
    folder = Path(settings.DATA_FOLDER, "backups")
    folder.mkdir(exist_ok=True)
    target = folder / f"before-{VERSION}-{timezone.now():%Y%m%d-%H%M%S}.zip"
    back_up(target)
    return target


def unpack(backup: Path, folder: Path) -> None:
    """Unpack it, and check every byte."""

    def damaged(cause: str) -> HardpanError:
        return HardpanError(
            f"{backup} is not a whole Hardpan backup: {cause}. Nothing was restored."
        )

    try:
        with zipfile.ZipFile(backup) as archive:
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["format"] > FORMAT:
                raise HardpanError(
                    f"{backup} is from a newer Hardpan, {manifest['hardpan']}. Upgrade Hardpan."
                )
            sums = dict(manifest["sha256"])
            if DATABASE_FILE not in sums or not all(map(_is_member, sums)):
                raise damaged("its list of files is wrong")
            for name, digest in sums.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(name) as source, (folder / name).open("wb") as out:
                    if _copied(source, out) != digest:
                        raise damaged(f"{name} has been altered")
        with closing(sqlite3.connect(folder / DATABASE_FILE)) as database:
            is_sound = database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            if not is_sound or database.execute("PRAGMA foreign_key_check").fetchone():
                raise damaged("its database is damaged")
        if lacking := set(_files_named(folder / DATABASE_FILE)) - {*sums, *manifest["lost"]}:
            raise damaged(f"it lacks {min(lacking)}")
    except HardpanError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        TypeError,
        ValueError,
        sqlite3.Error,
        NotImplementedError,
        RuntimeError,
    ) as problem:
        raise damaged(str(problem).strip("'\".")) from None


def _refuse_if_used() -> None:
    connection = connections[DEFAULT_DB_ALIAS]
    tables = connection.introspection.table_names()
    with connection.cursor() as cursor:
        for table in {"lab_user", "lab_project", "lab_equipment"}.intersection(tables):
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                place = settings.DATA_FOLDER if connection.vendor == "sqlite" else "the database"
                raise HardpanError(f"{place} already holds records. Restore into an empty one.")


def _store_files(unpacked: Path) -> None:
    """A sound file that is there already stays: the backup's may be one that had been altered."""
    for path in (*unpacked.glob(f"{FILES}/*/*"), *unpacked.glob(f"{FONTS}/*")):
        key = path.relative_to(unpacked).as_posix()
        held = files.fetch(key)
        if held is None or not _is_as_named(key, hashlib.sha256(held).hexdigest()):
            with path.open("rb") as source:
                files.put(key, source)
        path.unlink()


def restore(backup: Path) -> None:
    """The rows go in last and in one transaction, so a restore that fails leaves no half a lab."""
    folder = Path(settings.DATA_FOLDER)
    with database_errors(), alone(), tempfile.TemporaryDirectory(dir=folder) as scratch:
        _refuse_if_used()
        unpack(backup, Path(scratch))
        with _connected(Path(scratch, DATABASE_FILE)):
            executor_for(_COPY, str(backup))
            executor_for(DEFAULT_DB_ALIAS, "The database to restore into")
            for alias in (_COPY, DEFAULT_DB_ALIAS):
                call_command("migrate", database=alias, verbosity=0, skip_checks=True)
            _store_files(Path(scratch))
            with transaction.atomic(), connections[DEFAULT_DB_ALIAS].cursor() as cursor:
                _refuse_if_used()
                for table in ("lab_historicallab", "lab_lab", "lab_receipt", "lab_file"):
                    cursor.execute(f"DELETE FROM {table}")
                _copy_rows(_tables(executor_for(_COPY, str(backup))), _COPY, DEFAULT_DB_ALIAS)
