"""A job that was uploaded as a zip file, checked before any of it is written."""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path

from hardpan.web.store.writing import RefusedError

MOST_FILES, MOST_UNPACKED_BYTES = 500, 200_000_000
_DEVICE = re.compile(
    r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE
)
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"|?*\\]|[. ]$')
_LONGEST_PART, _DEEPEST = 120, 6
_BROKEN = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    ValueError,
    OSError,
)


def names_a_device(name: str) -> bool:
    """On Windows, `aux.csv` is a device in every folder."""
    return any(map(_DEVICE.fullmatch, name.split("/")))


def is_safe_name(name: str) -> bool:
    """Whether it is a plain path inside a folder, on Windows as elsewhere."""
    parts = name.split("/")
    return len(parts) <= _DEEPEST and not any(
        not 0 < len(part.encode(errors="replace")) <= _LONGEST_PART
        or _NOT_IN_A_NAME.search(part)
        or _DEVICE.fullmatch(part)
        for part in parts
    )


def name_on_disk(name: str) -> str:
    """For one uploaded file, which is renamed where a job's file would be refused."""
    name = _NOT_IN_A_NAME.sub("_", name.replace("/", "_").strip(". ")) or "sheet"
    return f"_{name}" if names_a_device(name) else name


def as_one_zip(sent: Mapping[str, bytes]) -> bytes:
    if len(sent) == 1 and next(iter(sent)).casefold().endswith(".zip"):
        return next(iter(sent.values()))
    with zipfile.ZipFile(made := io.BytesIO(), "w") as archive:
        for name, content in sent.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return made.getvalue()


def files_in(content: bytes) -> dict[str, bytes]:
    """zipfile reads no more of a member than its stated size, so those sizes can be trusted."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [own for own in archive.infolist() if not own.is_dir()]
            _check([own.filename for own in members], sum(own.file_size for own in members))
            wanted = (own for own in members if not own.filename.startswith("__MACOSX/"))
            return {own.filename: archive.read(own) for own in wanted}
    except RefusedError:
        raise
    except _BROKEN:
        raise RefusedError("This is not a whole zip file, or it has a password.") from None


def _check(names: list[str], size: int) -> None:
    if len(names) > MOST_FILES or size > MOST_UNPACKED_BYTES:
        limits = f"{MOST_FILES} files, and {MOST_UNPACKED_BYTES // 10**6} MB when unpacked"
        raise RefusedError(f"A job may have at most {limits}.")
    folded = [name.casefold() for name in names]
    for name, own in zip(names, folded, strict=True):
        if not is_safe_name(name):
            raise RefusedError(f"{name[:120]!r} cannot be the name of a file in a job. Rename it.")
        if folded.count(own) > 1 or any(other.startswith(f"{own}/") for other in folded):
            raise RefusedError(f"Two files are both named {name}. Keep one.")


def unpack(content: bytes, folder: Path) -> Path:
    """Gives the job's own folder, which a zip file often has one level down."""
    for name, own in files_in(content).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(own)
    while (
        len(inside := [p for p in folder.iterdir() if p.name[0] != "."]) == 1 and inside[0].is_dir()
    ):
        folder = inside[0]
    return folder
