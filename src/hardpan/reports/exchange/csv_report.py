"""One list of results as CSV, with the user's own columns carried through."""

import csv
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from operator import mod
from typing import Any, TextIO

from hardpan.core.results import Result
from hardpan.job.inputs import Sheet
from hardpan.job.results.job_result import JobResult
from hardpan.job.results.moisture_stream import LABELS, Batch
from hardpan.methods.moisture.water_content import WaterContent
from hardpan.reports.exchange.flat_lists import FlatList, flat_list
from hardpan.reports.exchange.records import FIELDS, record

_LINE_END = "\r\n"
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')
_NAMES = frozenset(("sample_id", "container"))
_WEIGHED = ("tare_g", "wet_plus_tare_g", "dry_plus_tare_g", "water_content_pct")
_FORMULA_STARTS = frozenset("=+-@\t\r")
_NUMBER = re.compile(r"[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?%?|-")


def as_text(text: str) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe stops it."""
    if text[:1].isalnum():
        return text
    is_risky = text.lstrip(" ")[:1] in _FORMULA_STARTS and not _NUMBER.fullmatch(text.strip())
    return f"'{text}" if is_risky else text


def _cell(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, str):
        return as_text(value)
    return ("yes" if value else "no") if isinstance(value, bool) else value


class CsvReport:
    def __init__(self, out: TextIO, flat: FlatList) -> None:
        self._out, self._flat = out, flat
        self._names, self._carried = flat.names, flat.carried
        self._writer = csv.writer(out, lineterminator=_LINE_END)
        self._writer.writerow(map(as_text, flat.headers))

    def _cells(self, result: Result, values: dict[str, Any]) -> list[Any]:
        cells = self._flat.cells(result, values) + self._flat.carried_cells(result)
        return [None if value is None else _cell(value) for value in cells]

    def write(self, result: Result, values: dict[str, Any]) -> None:
        self._writer.writerow(self._cells(result, values))

    def write_stream(self, sheet: Sheet, items: Iterable[WaterContent | Batch]) -> None:
        """A shortcut's line is that of the result like it, with its own cells put in."""
        carried = sorted(sheet.origin.carried, key=lambda h: self._carried.index(h.text))
        own = {"id", *(key for key in LABELS if key in sheet.cell_readers), *_WEIGHED, "row"}
        slots = [at for at, name in enumerate(self._names) if name in own]
        slots += (len(self._names) + self._carried.index(heading.text) for heading in carried)
        patterns: dict[int, str] = {}  # The results that are their keys last as long as the stream.
        for item in items:
            if not isinstance(item, Batch):
                self.write(item, record(FIELDS["moisture"], item))
                continue
            kinds = list(map(id, item.alike))
            for kind in set(kinds) - patterns.keys():
                alike = item.alike[kinds.index(kind)]
                patterns[kind] = self._pattern(alike, slots) if alike else "%s" * len(slots)
            columns = [*_labels(sheet, item), *item.figures, item.numbers]
            columns += (_as_texts(item.columns[heading.index]) for heading in carried)
            lines = list(map(mod, map(patterns.__getitem__, kinds), zip(*columns, strict=True)))
            start = 0
            for at, result in item.in_full.items():
                self._out.write("".join(lines[start:at]))
                self.write(result, record(FIELDS["moisture"], result))
                start = at + 1
            self._out.write("".join(lines[start:]))

    def _pattern(self, result: WaterContent, slots: Sequence[int]) -> str:
        cells = enumerate(self._cells(result, record(FIELDS["moisture"], result)))
        parts = ("%s" if at in slots else _quoted(cell).replace("%", "%%") for at, cell in cells)
        return ",".join(parts) + _LINE_END


def _labels(sheet: Sheet, batch: Batch) -> list[Sequence[str]]:
    """The shortcuts' ids, and then each of their labels that the sheet has."""
    labels: dict[str, Sequence[str]] = {}
    for key in (key for key in LABELS if key in sheet.cell_readers):
        cells, read = batch.columns[sheet.origin.headings[key].index], sheet.cell_readers[key]
        if (
            key in _NAMES
            and all(cells)
            and "".join(cells).isalnum()
            and not any(map(str.isalpha, cells))
        ):
            labels[key] = cells
            continue
        labels[key] = [
            cell
            if alike is None or (key in _NAMES and cell.isalnum() and not cell.isalpha())
            else _quoted(_cell(read(cell)))
            for cell, alike in zip(cells, batch.alike, strict=True)
        ]
    names = [own for key, own in labels.items() if key in _NAMES]
    if names and all(names[0]):
        return [names[0], *labels.values()]
    rows = zip(*names, (f"row {number}" for number in batch.numbers), strict=True)
    return [[next(filter(None, row)) for row in rows], *labels.values()]


def _as_texts(cells: Sequence[str]) -> list[str]:
    texts = {cell: _quoted(as_text(cell)) for cell in set(cells)}
    return list(map(texts.__getitem__, cells))


def _quoted(value: object) -> str:
    """A cell as the csv module writes it. Its writer is too slow for a million wide rows."""
    text = "" if value is None else str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_csv(outcome: JobResult, out: TextIO, which: str) -> None:
    flat = flat_list(outcome, which)
    report = CsvReport(out, flat)
    for result, values in flat.rows:
        report.write(result, values)
