"""One list of results as CSV, with the user's own columns carried through."""

import csv
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, TextIO, cast

from hardpan.core.results import Result
from hardpan.core.rows import Origin
from hardpan.job.check import JobResult
from hardpan.job.moisture_stream import LABELS, Shortcut
from hardpan.job.sheets import Sheet
from hardpan.methods.water_content import WaterContent
from hardpan.reports.records import FIELDS, point_records, record

_LINE_END = "\r\n"
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')
_NAMES = frozenset(("sample_id", "container"))
_WEIGHED = ("tare_g", "wet_plus_tare_g", "dry_plus_tare_g", "water_content_pct")
_FORMULA_STARTS = frozenset("=+-@\t\r")
_NUMBER = re.compile(r"[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?%?|-")


def as_text(text: str) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe stops it."""
    is_risky = text.lstrip(" ")[:1] in _FORMULA_STARTS and not _NUMBER.fullmatch(text.strip())
    return f"'{text}" if is_risky else text


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return as_text(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:f}" if isinstance(value, Decimal) else value


class CsvReport:
    def __init__(self, out: TextIO, names: Iterable[str], origins: Iterable[Origin]) -> None:
        self._names = [*names, "flags", "problem"]
        self._carried = list(dict.fromkeys(h.text for origin in origins for h in origin.carried))
        self._writer = csv.writer(out, lineterminator=_LINE_END)
        self._out = out
        theirs = [f"{text} (sheet)" if text in self._names else text for text in self._carried]
        self._writer.writerow([*self._names, *map(as_text, theirs)])

    def _cells(self, result: Result, values: dict[str, Any]) -> list[Any]:
        codes = " ".join(dict.fromkeys(flag.code for flag in result.flags))
        problem = " ".join(flag.message for flag in result.flags if flag.severity == "error")
        carried = result.source.carried if result.source else {}
        return [
            *map(_cell, (*values.values(), codes, problem)),
            *(as_text(carried.get(text, "")) for text in self._carried),
        ]

    def write(self, result: Result, values: dict[str, Any]) -> None:
        self._writer.writerow(self._cells(result, values))

    def write_stream(self, sheet: Sheet, items: Iterable[WaterContent | Shortcut]) -> None:
        """A shortcut's line is that of the result like it, with its own cells put in."""
        readers, headings = sheet.cell_readers, sheet.origin.headings
        keys = [key for key in LABELS if key in readers]
        carried = sorted(sheet.origin.carried, key=lambda h: self._carried.index(h.text))
        labels = [(headings[key].index, readers[key], key in _NAMES) for key in keys]
        others = [heading.index for heading in carried]
        own = {"id", *keys, *_WEIGHED, "row"}
        slots = [at for at, name in enumerate(self._names) if name in own]
        slots += (len(self._names) + self._carried.index(heading.text) for heading in carried)
        names = len(_NAMES.intersection(keys))
        patterns: dict[int, str] = {}
        write = self._out.write
        for item in items:
            if type(item) is not tuple:
                result = cast(WaterContent, item)
                self.write(result, record(FIELDS["moisture"], result))
                continue
            number, cells, weighed, alike = item
            texts = []
            for at, read, is_name in labels:
                text = cells[at]
                is_plain = is_name and text.isalnum() and not text.isalpha()
                texts.append(text if is_plain else _quoted(_cell(read(text))))
            name = (names and (texts[0] or texts[names - 1])) or f"row {number}"
            line = (name, *texts, *weighed, number)
            if others:
                line += tuple(_quoted(as_text(cells[at])) for at in others)
            if (pattern := patterns.get(id(alike))) is None:
                pattern = patterns[id(alike)] = self._pattern(alike, slots)
            write(pattern % line)

    def _pattern(self, result: WaterContent, slots: Sequence[int]) -> str:
        cells = enumerate(self._cells(result, record(FIELDS["moisture"], result)))
        parts = ("%s" if at in slots else _quoted(cell).replace("%", "%%") for at, cell in cells)
        return ",".join(parts) + _LINE_END


def _quoted(value: object) -> str:
    """A cell as the csv module writes it. Its writer is too slow for a million wide rows."""
    text = "" if value is None else str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_csv(outcome: JobResult, out: TextIO, which: str) -> None:
    pairs: Iterable[tuple[Result, dict[str, Any]]]
    results: Sequence[Result] = ()  # Those that are one row each, and so can carry its cells.
    if which == "checks":
        from hardpan.reports.checks import flat_records

        pairs = flat = flat_records(outcome.checks)
        names = list(flat[0][1]) if flat else ["id"]
    elif which == "points":
        names, pairs = ["proctor_id", "density_unit", *FIELDS[which]], list(point_records(outcome))
        results = [point for point, _ in pairs]
    else:
        names, listed = list(FIELDS[which]), getattr(outcome, which)
        pairs = ((result, record(FIELDS[which], result)) for result in listed)
        results = () if which == "samples" else listed
    report = CsvReport(out, names, dict.fromkeys(r.source.origin for r in results if r.source))
    for result, values in pairs:
        report.write(result, values)
