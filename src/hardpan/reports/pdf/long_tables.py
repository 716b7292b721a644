"""Long tables are set a part at a time, as typst needs about 16 kB for each cell that it holds.

A part is a PDF whose pages are strips of a few rows. The report places the strips under the table's
header, so its pages still fill and number themselves, and the text is still text.
"""

import json
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import typst

from hardpan.reports.pdf.cells import Cell

Table = dict[str, Any]
_CELLS_IN_A_PART = 4_000
_LINES_IN_A_STRIP = 6  # A page may end short by this much.
_MOST_UNBROKEN_LINES = 12  # A taller row stays with the report, which can break it over pages.
_RUNS_REMEMBERED = 11  # typst frees a run's memory only after this many more.


def _lines(row: Sequence[Cell], remark: Cell, widths: Sequence[float]) -> int:
    """About how tall a row is. The widths are in characters."""
    *lengths, under = (len(own if isinstance(own, str) else own["t"]) for own in (*row, remark))
    tallest = max(length // width for length, width in zip(lengths, widths, strict=True))
    return int(1 + tallest + -(-under // sum(widths)))


def _strips(table: Table) -> Iterator[tuple[slice, int]]:
    """Runs of rows, each with its height in lines."""
    start = height = 0
    for at, (row, remark) in enumerate(zip(table["rows"], table["remarks"], strict=True)):
        lines = _lines(row, remark, table["widths"])
        if height and height + lines > _LINES_IN_A_STRIP:
            yield slice(start, at), height
            start, height = at, 0
        height += lines
    yield slice(start, None), height


def _in_parts(table: Table, names: Iterator[str]) -> dict[str, list[Table]]:
    """Puts strips in place of the table's rows, and gives the strips that each file must hold."""
    rows, remarks, parts = [], [], dict[str, list[Table]]()
    name, cells = "", _CELLS_IN_A_PART
    for run, lines in _strips(table):
        strip = {key: table[key][run] for key in ("rows", "remarks")}
        if lines > _MOST_UNBROKEN_LINES:
            rows += strip["rows"]
            remarks += strip["remarks"]
            continue
        if cells >= _CELLS_IN_A_PART:
            name, cells = next(names), 0
        cells += sum(map(len, strip["rows"]))
        parts.setdefault(name, []).append(strip)
        rows.append({"file": name, "page": len(parts[name])})
        remarks.append("")
    table.update(rows=rows, remarks=remarks)
    return parts


def free_memory(fonts: typst.Fonts) -> None:
    for _ in range(_RUNS_REMEMBERED):
        typst.compile(b"", font_paths=fonts)


def set_long_tables(report: dict[str, Any], folder: Path, fonts: typst.Fonts) -> None:
    """Sets the parts in the folder, and changes the report's data to name them."""
    names = (f"part{number}.pdf" for number in count())
    for sheet in report["sheets"]:
        for table in (block for block in sheet["blocks"] if block["kind"] == "table"):
            if len(table["rows"]) * len(table["widths"]) <= _CELLS_IN_A_PART:
                continue
            shared = {key: report[key] for key in ("fonts", "paper")}
            shared |= {
                "landscape": sheet["landscape"],
                "table": table | {"rows": [], "remarks": []},
            }
            for name, strips in _in_parts(table, names).items():
                inputs = {"data": json.dumps(shared | {"strips": strips})}
                typst.compile(
                    folder / "strips.typ",
                    output=folder / name,
                    root=folder,
                    font_paths=fonts,
                    sys_inputs=inputs,
                    pdf_tags=False,
                )
                free_memory(fonts)
