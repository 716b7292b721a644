"""Where a lab keeps its data, and what the environment says of it. Django is not needed here."""

import os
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


def usual_folder(name: str = "lab") -> Path:
    """Not the current folder: a lab must be found again from wherever it is started."""
    return Path(click.get_app_dir("hardpan"), name)


def data_folder() -> Path:
    return Path(os.environ.get("HARDPAN_DATA") or usual_folder()).absolute()


def public_url() -> str:
    url = os.environ.get("HARDPAN_URL", "").rstrip("/")
    parts = urlsplit(url)
    if url and (parts.scheme not in ("http", "https") or not parts.hostname or parts.path):
        raise HardpanError("write it as https://lab.example.com, with no path.", "HARDPAN_URL")
    return url


def sqlite_at(path: Path) -> dict[str, Any]:
    # FULL makes a confirmed save outlast a power cut, not only a crash.
    pragmas = "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL"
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
