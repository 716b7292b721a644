"""Where a lab keeps its data, and what the environment says of it. Django is not needed here."""

import errno
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

import click

from hardpan.core.errors import HardpanError

DATABASE_FILE, SECRET_FILE, FILES = "lab.sqlite3", "secret", "files"
FONTS, CACHE = "fonts", "cache"
LOOPBACK = ("127.0.0.1", "localhost", "::1", "[::1]")
MOST_UPLOAD_BYTES = 20_000_000
API_PATH, MOST_API_BYTES = "/api/v1/", 1_000_000
WAIT_S = 120  # How long a save waits for the one before it, which may be a large import.
_FILES_URL = "HARDPAN_FILES_URL"
_BUCKET_URL = re.compile(
    r"s3://(?P<bucket>[\w.-]+)(?P<folder>(/[\w-][\w.-]*)*)/?(\?(?P<options>.*))?", re.ASCII
)
_SHORTEST_SECRET = 32


class StoreError(OSError):
    """The file store did not answer. It is no refusal: the same request may work later."""

    def __init__(self, cause: str) -> None:
        super().__init__(errno.EIO, f"the file store cannot be used: {cause}", _FILES_URL)


def _holds_a_lab(folder: Path) -> bool:
    return any((folder / name).exists() for name in (DATABASE_FILE, SECRET_FILE))


def usual_folder(name: str = "lab") -> Path:
    """Not the current folder: a lab must be found again from wherever it is started.

    Windows copies the Roaming folder between machines, which can damage a database. Earlier
    versions made their labs there.
    """
    local, roaming = (Path(click.get_app_dir("hardpan", roams), name) for roams in (False, True))
    return roaming if _holds_a_lab(roaming) and not _holds_a_lab(local) else local


def data_folder() -> Path:
    return Path(os.environ.get("HARDPAN_DATA") or usual_folder()).absolute()


def _is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def public_url() -> str:
    url = os.environ.get("HARDPAN_URL", "").rstrip("/")
    if url and (not _is_web_address(url) or urlsplit(url).path):
        raise HardpanError("write it as https://lab.example.com, with no path.", "HARDPAN_URL")
    return url


def allowed_hosts() -> list[str]:
    if name := urlsplit(public_url()).hostname:
        return [*LOOPBACK, f"[{name}]" if ":" in name else name]
    return [*LOOPBACK] if os.environ.get("HARDPAN_HOST", "localhost") in LOOPBACK else ["*"]


def secret_key() -> str:
    """It is empty until a new lab has been given its file."""
    if key := os.environ.get("HARDPAN_SECRET_KEY", "").strip():
        if len(key) < _SHORTEST_SECRET:
            cause = f"it needs {_SHORTEST_SECRET} random characters or more."
            raise HardpanError(cause, "HARDPAN_SECRET_KEY")
        return key
    file = data_folder() / SECRET_FILE
    return file.read_text().strip() if file.is_file() else ""


def file_store() -> dict[str, Any]:
    if not (url := os.environ.get(_FILES_URL)):
        return {"BACKEND": "hardpan.web.store.folder_storage.FolderStorage"}
    parts = _BUCKET_URL.fullmatch(url)
    options = dict(parse_qsl(parts["options"] or "", keep_blank_values=True)) if parts else {}
    endpoint, region = options.pop("endpoint", None), options.pop("region", None)
    if (
        not parts
        or options
        or (endpoint is not None and not _is_web_address(endpoint))
        or (region is not None and not re.fullmatch(r"\w([\w-]*\w)?", region))
    ):
        cause = (
            "write it as s3://bucket/folder?endpoint=https://s3.example.com&region=name. All but "
            "the bucket may be left out. The keys go in AWS_ACCESS_KEY_ID and "
            "AWS_SECRET_ACCESS_KEY."
        )
        raise HardpanError(cause, _FILES_URL)
    return {
        "BACKEND": "hardpan.web.store.bucket_storage.BucketStorage",
        "OPTIONS": {
            "bucket_name": parts["bucket"],
            "location": parts["folder"].strip("/"),
            "endpoint_url": endpoint,
            "region_name": region,
        },
    }


def sqlite_at(path: Path) -> dict[str, Any]:
    # FULL makes a confirmed save outlast a power cut, not only a crash. macOS also needs fullfsync.
    pragmas = "PRAGMA fullfsync=ON; PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL"
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": str(path),
        "CONN_MAX_AGE": None,
        "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": WAIT_S, "init_command": pragmas},
    }


def database() -> dict[str, Any]:
    if not (url := os.environ.get("HARDPAN_DATABASE_URL")):
        return sqlite_at(data_folder() / DATABASE_FILE)
    wrong = HardpanError(
        "write it as postgresql://user:password@host/name.", "HARDPAN_DATABASE_URL"
    )
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise wrong from None
    if parts.scheme not in ("postgres", "postgresql") or not parts.path.strip("/"):
        raise wrong
    options = dict(parse_qsl(parts.query))
    return {
        "ENGINE": "hardpan.web.server.postgresql",
        "NAME": unquote(parts.path.strip("/")),
        "USER": unquote(parts.username or options.pop("user", "")),
        "PASSWORD": unquote(parts.password or ""),
        "HOST": unquote(parts.hostname or options.pop("host", "")),
        "PORT": port or options.pop("port", ""),
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
        "OPTIONS": options,
    }
