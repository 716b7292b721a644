"""One list of results as CSV, with the user's own columns carried through."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, TextIO

from hardpan.core.results import Result
from hardpan.core.rows import Origin
from hardpan.job.check import JobResult
from hardpan.job.moisture_stream import LABELS, Shortcut
from hardpan.job.sheets import Sheet
from hardpan.methods.water_content import WaterContent
from hardpan.reports.records import FIELDS, point_records, record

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
        self._writer = csv.writer(out, lineterminator="\r\n")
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
        self._writer.writerows(self._streamed(sheet, items))

    def _streamed(
        self, sheet: Sheet, items: Iterable[WaterContent | Shortcut]
    ) -> Iterator[list[Any]]:
        """A shortcut's row is that of the result like it, with its own cells put in."""
        names, headings = self._names, sheet.origin.headings
        labels = [
            (names.index(key), headings[key].index, sheet.cell_readers[key])
            for key in LABELS
            if key in sheet.cell_readers
        ]
        labels += [
            (len(names) + self._carried.index(heading.text), heading.index, str)
            for heading in sheet.origin.carried
        ]
        id_at, sample_at, container_at, tare_at, row_at = map(
            names.index, ("id", "sample_id", "container", "tare_g", "row")
        )
        masses = slice(tare_at, tare_at + 4)  # Tare, wet, dry and water content stand together.
        patterns: dict[int, list[Any]] = {}
        for item in items:
            if isinstance(item, WaterContent):
                yield self._cells(item, record(FIELDS["moisture"], item))
                continue
            number, cells, values, alike = item
            if (row := patterns.get(id(alike))) is None:
                row = patterns[id(alike)] = self._cells(alike, record(FIELDS["moisture"], alike))
            for to, index, read in labels:
                value = read(cells[index])
                row[to] = value if type(value) is str and value[:1].isalnum() else _cell(value)
            row[masses], row[row_at] = values, number
            row[id_at] = row[sample_at] or row[container_at] or f"row {number}"
            yield row


def write_csv(outcome: JobResult, out: TextIO, which: str) -> None:
    names: Sequence[str] = list(FIELDS[which])
    pairs: Iterable[tuple[Result, dict[str, Any]]]
    if which == "points":
        names, pairs = ["proctor_id", "density_unit", *names], list(point_records(outcome))
        results: Sequence[Result] = [point for point, _ in pairs]
    else:
        results = getattr(outcome, which)
        pairs = ((result, record(FIELDS[which], result)) for result in results)
    # A sample has many rows, so no one row's cells stand for it.
    origins = [] if which == "samples" else [r.source.origin for r in results if r.source]
    report = CsvReport(out, names, dict.fromkeys(origins))
    for result, values in pairs:
        report.write(result, values)
