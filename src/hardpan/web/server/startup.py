"""Opening a lab: its folder, its secret, and a database at this program's format."""

import atexit
import os
import secrets
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import django
from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, connections

from hardpan.core.errors import HardpanError
from hardpan.core.version import VERSION
from hardpan.web import environment
from hardpan.web.server.database import alone, checkpoint, database_errors, executor_for, is_behind
from hardpan.web.store.folder_storage import sync


def configure(folder: Path, *, creates: bool) -> None:
    """Point Django at a data folder. It can be done once in a process."""
    os.environ["HARDPAN_DATA"] = str(folder.absolute())
    is_sqlite = "sqlite" in environment.database()["ENGINE"]
    if not creates and not (folder / (environment.DATABASE_FILE if is_sqlite else "")).exists():
        raise HardpanError(f"there is no lab in {folder}.", "--data")
    if not is_sqlite:
        _need("postgres", "PostgreSQL", "psycopg")
    if "OPTIONS" in environment.file_store():
        _need("s3", "HARDPAN_FILES_URL", "boto3", "storages")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not environment.secret_key():
        _make_secret(folder / environment.SECRET_FILE)
    if is_sqlite:
        atexit.register(checkpoint, folder.absolute() / environment.DATABASE_FILE)
    os.environ["DJANGO_SETTINGS_MODULE"] = "hardpan.web.settings"
    django.setup()


def _need(extra: str, what: str, *modules: str) -> None:
    try:
        for module in modules:
            import_module(module)
    except ImportError:
        raise HardpanError(f"{what} needs the extra: pip install '.[{extra}]'.") from None


def _make_secret(path: Path) -> None:
    if path.exists():
        return
    # Written aside and then linked, so that servers which start together agree on one.
    descriptor, draft = tempfile.mkstemp(dir=path.parent)
    with os.fdopen(descriptor, "w") as file:
        file.write(secrets.token_urlsafe(50))
        file.flush()
        sync(descriptor)
    try:
        with suppress(FileExistsError):
            os.link(draft, path)
    except OSError:  # A drive with no links.
        Path(draft).replace(path)
    Path(draft).unlink(missing_ok=True)


def open_lab() -> Path | None:
    """Bring the database up to date. Gives the backup that an upgrade made first, if it did."""
    from hardpan.web.models import Lab
    from hardpan.web.server import backups, identity
    from hardpan.web.store.calculation.recalculation import recalculate_all
    from hardpan.web.store.writing import writing

    backup = None
    with database_errors(), alone():
        executor = executor_for(DEFAULT_DB_ALIAS, "This lab's database")
        tables = connections[DEFAULT_DB_ALIAS].introspection.table_names()
        before = (
            Lab.objects.values_list("worked_out_by", flat=True).first()
            if "lab_lab" in tables
            else None
        )
        if before is not None and (is_behind(executor) or before != VERSION):
            backup = backups.before_upgrade()
        if is_behind(executor):
            call_command("migrate", verbosity=0, skip_checks=True)
        if not Lab.objects.exists():
            Lab(pk=1, worked_out_by=VERSION).store(None)
        elif Lab.objects.exclude(worked_out_by=VERSION).exists():  # A migration may ask for it too.
            with writing():
                recalculate_all()
                Lab.objects.update(worked_out_by=VERSION)
        identity.identify()
    return backup
