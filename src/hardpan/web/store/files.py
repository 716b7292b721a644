"""Photographs, uploads and issued reports, under their SHA-256 in Django's default storage."""

import hashlib
import io
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.files import File as Content
from django.core.files.storage import FileSystemStorage, default_storage

from hardpan.web.environment import CACHE, FILES, FONTS
from hardpan.web.models import File
from hardpan.web.store.folder_storage import write_whole
from hardpan.web.store.writing import RefusedError


def key_of(name: str) -> str:
    """Where a file is in the store, and in a backup."""
    return f"{FILES}/{name[:2]}/{name}"


def _is_local() -> bool:
    return isinstance(default_storage, FileSystemStorage)


def fetch(key: str) -> bytes | None:
    try:
        with default_storage.open(key) as stored:
            return bytes(stored.read())
    except (FileNotFoundError, IsADirectoryError):
        return None


def put(key: str, source: IO[bytes]) -> None:
    # A storage that does not overwrite would save it under another name.
    if default_storage.get_available_name(key) != key:
        default_storage.delete(key)
    default_storage.save(key, Content(source))


def store(content: bytes, suffix: str = "") -> File:
    """It is safely stored before any row can name it."""
    name = hashlib.sha256(content).hexdigest() + suffix
    if not default_storage.exists(key_of(name)):
        put(key_of(name), io.BytesIO(content))
    return File.objects.get_or_create(name=name)[0]


def read(file: File) -> bytes:
    content = fetch(key_of(file.name))
    if content is None or hashlib.sha256(content).hexdigest() != file.sha256:
        raise RefusedError("The stored file is missing or has been altered. Restore a backup.")
    return content


def local_path(file: File) -> Path:
    """For code that needs a path. It is a cached copy where the store is elsewhere."""
    if _is_local():
        return Path(default_storage.path(key_of(file.name)))
    copy = Path(settings.DATA_FOLDER, CACHE, key_of(file.name))
    if not copy.is_file():
        write_whole(copy, [read(file)])
    return copy


def seem_to_be_elsewhere() -> bool:
    """Whether the store lacks all of a sample of the lab's files. A store that is down raises."""
    font_keys()  # A list, unlike a look for one file, tells a missing bucket from an empty one.
    names = File.objects.values_list("name", flat=True)[:5]
    return bool(names) and not any(default_storage.exists(key_of(name)) for name in names)


def font_keys() -> list[str]:
    try:
        return sorted(f"{FONTS}/{name}" for name in default_storage.listdir(FONTS)[1])
    except (FileNotFoundError, NotADirectoryError):
        return []


def font_path(key: str) -> Path:
    if _is_local():
        return Path(default_storage.path(key))
    # A font, unlike the other files, may be replaced under its name.
    version = hashlib.sha256(f"{key} {default_storage.get_modified_time(key)}".encode())
    copy = Path(settings.DATA_FOLDER, CACHE, FONTS, version.hexdigest()[:32] + key[-4:])
    if not copy.is_file():
        write_whole(copy, [fetch(key) or b""])
    return copy
