"""The data folder as a Django storage, in which a file is whole and on disk, or is not there."""

import os
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.storage import FileSystemStorage


def sync(descriptor: int) -> None:
    if sys.platform == "darwin":
        import fcntl

        # There, fsync leaves the data in the drive's own cache. Some drives refuse this call.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync(descriptor)
        finally:
            os.close(descriptor)


def write_whole(path: Path, blocks: Iterable[bytes]) -> None:
    made = [folder for folder in path.parents if not folder.exists()]
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, name = tempfile.mkstemp(".part", dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as draft:
            draft.writelines(blocks)
            draft.flush()
            sync(descriptor)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
    for entry in (path, *made):
        sync_folder(entry.parent)


class FolderStorage(FileSystemStorage):
    @property
    def base_location(self) -> str:
        return str(settings.DATA_FOLDER)

    location = base_location

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        """Two people who store one file at once write the same bytes, so either may win."""
        return name

    def _save(self, name: str, content: Any) -> str:
        write_whole(Path(self.path(name)), content.chunks())
        return name
