"""Photographs, uploads and issued reports, on disk under their SHA-256."""

import hashlib
import os
import tempfile
from pathlib import Path

from hardpan.web.models import File
from hardpan.web.store.writing import RefusedError


def sync_folder(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def store(content: bytes, suffix: str = "") -> File:
    """It is safely on disk before any row can name it."""
    file = File(hashlib.sha256(content).hexdigest() + suffix)
    if not file.path.exists():
        file.path.parent.mkdir(parents=True, exist_ok=True)
        descriptor, name = tempfile.mkstemp(".part", dir=file.path.parent)
        try:
            with os.fdopen(descriptor, "wb") as draft:
                draft.write(content)
                draft.flush()
                os.fsync(descriptor)
            Path(name).replace(file.path)
            sync_folder(file.path.parent)
        finally:
            Path(name).unlink(missing_ok=True)
    return File.objects.get_or_create(name=file.name)[0]


def read(file: File) -> bytes:
    content = file.path.read_bytes() if file.path.is_file() else None
    if content is None or hashlib.sha256(content).hexdigest() != file.sha256:
        raise RefusedError("The stored file is missing or has been altered. Restore a backup.")
    return content
