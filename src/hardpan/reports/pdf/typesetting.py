"""From a document's data to the bytes of a PDF."""

import datetime
import json
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typst

from hardpan.core.errors import HardpanError
from hardpan.core.version import VERSION
from hardpan.job.settings.job_settings import Settings
from hardpan.reports.charts.canvas import render
from hardpan.reports.fonts import load_fonts
from hardpan.reports.pdf.cells import text
from hardpan.reports.pdf.document import Document
from hardpan.reports.pdf.long_tables import free_memory, set_long_tables
from hardpan.reports.wording import date_text

_PICTURE_TYPES = (".png", ".jpg", ".jpeg", ".svg")
_OF_A_SHEET = ("title", "standard", "rule", "signatures", "landscape", "is_one_page")
_MOST_TAGGED_BYTES = 150_000  # Tags help screen readers, but double the time of a long report.


def _strings(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list | tuple):
        for item in data.values() if isinstance(data, dict) else data:
            yield from _strings(item)


def _picture(path: str, setting: str, folder: Path) -> str:
    """Its name in the folder that the template can reach."""
    if not path:
        return ""
    source = Path(path)
    if source.suffix.casefold() not in _PICTURE_TYPES or not source.is_file():
        raise HardpanError(f"{source} is not a PNG, JPEG or SVG file.", setting)
    return shutil.copyfile(source, folder / f"{setting.split()[1]}{source.suffix.casefold()}").name


def _check_drawn(name: str, path: str, setting: str, folder: Path) -> None:
    trial = folder / "trial.typ"
    trial.write_text(f'#image("{name}")' * bool(name))
    try:
        typst.compile(trial, root=folder, font_paths=typst.Fonts(False, False, []))
    except typst.TypstError as problem:
        raise HardpanError(f"{path} cannot be drawn: {problem.message}", setting) from None


def _pictures(document: Document) -> dict[str, str]:
    laboratory, report = document.settings.laboratory, document.settings.report
    is_signed = any(own["signed"] for sheet in document.sheets for own in sheet.signatures)
    return {
        "[laboratory] logo": laboratory.logo,
        "[laboratory] accreditation_mark": laboratory.accreditation_mark,
        "[report] signature": report.signature if is_signed else "",
    }


def _laboratory(settings: Settings, unnamed: str) -> dict[str, Any]:
    laboratory = settings.laboratory
    return {
        "name": text(laboratory.name) or unnamed,
        "address": text(", ".join(filter(None, laboratory.address.splitlines()))),
        "accreditation": text(laboratory.accreditation),
    }


def paper_for(document: Document) -> str:
    paper = document.settings.paper or ("letter" if document.units == "pcf" else "a4")
    return "us-letter" if paper == "letter" else paper


def typeset(document: Document, *, is_blank: bool = False) -> bytes:
    settings = document.settings
    report, fonts = settings.report, load_fonts(settings.report.fonts)
    assert report.date
    with tempfile.TemporaryDirectory() as scratch:
        # The template can reach only this folder, and it holds only what the report shows.
        folder, sheets, count = Path(scratch), [], 0
        for sheet in document.sheets:
            blocks = [dict(block) for block in sheet.blocks]
            if not any(block["kind"] == "notes" for block in blocks):
                blocks.append({"kind": "notes"})
            for block in blocks:
                charts, block["files"] = block.get("files", ()), []
                for count, chart in enumerate(charts, count + 1):  # noqa: B020
                    block["files"].append(f"{count}.svg")
                    (folder / f"{count}.svg").write_bytes(
                        render(chart, fonts, "svg", block["size"], in_pdf=True)
                    )
            own = {name: getattr(sheet, name) for name in _OF_A_SHEET}
            sheets.append(own | {"blocks": blocks, "notes": list(sheet.notes)})
        day, pictures = date_text(report.date, settings), _pictures(document)
        about = () if is_blank else (f"Report {text(report.number)}", day)
        data = {
            "title": f"{document.sheets[0].title}: {text(settings.project.name)}".strip(": "),
            "footer": "  ·  ".join((*about, f"Hardpan {VERSION}")),
            "date": day,
            "end": "" if is_blank else "End of report",
            "internal": "Internal copy: not for issue" * (document.is_internal and not is_blank),
            "laboratory": _laboratory(settings, "" if is_blank else "Laboratory not recorded"),
            "pictures": {
                key.split()[1]: _picture(path, key, folder) for key, path in pictures.items()
            },
            "paper": paper_for(document),
            "watermark": document.status.watermark,
            "fonts": fonts.families,
            "sheets": sheets,
        }
        fonts.check(_strings(data))
        for number, font in enumerate(fonts.paths):
            shutil.copyfile(font, folder / f"font{number}{font.suffix}")
        for template in Path(__file__).parent.glob("*.typ"):
            shutil.copyfile(template, folder / template.name)
        loaded = typst.Fonts(False, False, [folder])
        is_tagged = len(json.dumps(data)) < _MOST_TAGGED_BYTES
        if not is_tagged:  # Screen readers could not follow a table in strips.
            set_long_tables(data, folder, loaded)
        try:
            made = typst.compile(
                folder / "report.typ",
                root=folder,
                font_paths=loaded,
                sys_inputs={"data": json.dumps(data)},
                timestamp=datetime.datetime.combine(report.date, datetime.time(), datetime.UTC),
                pdf_tags=is_tagged,
            )
        except typst.TypstError:
            for setting, path in pictures.items():
                _check_drawn(_picture(path, setting, folder), path, setting, folder)
            raise
        if not is_tagged:
            free_memory(loaded)
    assert isinstance(made, bytes)
    return made
