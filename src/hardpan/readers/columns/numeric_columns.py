"""How each column of numbers is written: its decimal mark and its unit."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from hardpan.core.errors import HardpanError
from hardpan.core.numbers import ARITHMETIC, median
from hardpan.core.units import Density, density_unit
from hardpan.job.sheets.declaration import Measure
from hardpan.readers.files.grid import refusal
from hardpan.readers.headers.meanings import Header
from hardpan.readers.tables.layout import Table
from hardpan.readers.values.cells import (
    MISSING,
    NOMINAL_MM,
    decimal_marks,
    named_sieve_mm,
    not_a_number,
    written,
)
from hardpan.readers.values.units import UNITS_OF, converted

NUMERIC = frozenset((*UNITS_OF, "number")) - {"position"}
HELD_IN: dict[Measure, str] = {
    **{"mass": "g", "length": "mm", "sieve": "mm", "volume": "cm3"},
    **{"percent": "%", "temperature": "°C", "hours": "h"},
}
_PART_OF_A_CUBIC_FOOT = re.compile(r"1/([1-9]\d(?:\.\d+)?)\s*(?:ft\^?[3³]|cu\.? ?ft\.?|cf)?")
_COUNT = re.compile(r"_count(?:_\d)?$")
_DURATION = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_NEVER_THOUSANDS = (
    "%",
    "fraction",
    "Mg/m3",
    "t/m3",
    "kN/m3",
    "pcf",
    "ft3",
    "in",
    "kg",
    "lb",
    "°C",
    "°F",
)
_AT_LEAST = re.compile(
    r"(?:min\w*\.?|>=|≥)?\s*(1?\d\d(?:[.,]\d)?)\s*%?\s*(?:\+|min\w*\.?)?\s*%?", re.IGNORECASE
)
_MARKS = {"point": ".", "comma": ","}
_SAMPLED = 2_000  # Cells enough to tell a column's usual size.


def evident_mark(key: str, measure: Measure, unit: str | None, digits: str) -> str | None:
    """The decimal mark of a number such as 1.985, where only one reading is a possible size."""
    own, other = ",." if "," in digits else ".,"
    if _COUNT.search(key):
        return other  # No gauge counts 2.491.
    if unit == "kg/m3" or (unit == "cm3" and key == "mold_volume_cm3"):
        return other if len(digits) == len("1.985") else own
    if key in ("elevation", "depth") and own == "." and len(digits) > len("1.985"):
        return own
    if measure != "position" and (unit in _NEVER_THOUSANDS or measure in ("number", "percent")):
        return own
    return None


@dataclass(frozen=True)
class NumberReader:
    """Reads one column's cells. `usual` is the span of those that can be read only one way."""

    key: str
    measure: Measure
    mark: str
    unit: str | None = None
    held_in: str | None = None
    usual: tuple[Decimal, Decimal] | None = None

    def bare(self, cell: str) -> tuple[Decimal, str | None] | None:
        """The number as it is written, and any unit written with it."""
        if (
            self.mark == "."
            and len(cell) < 12
            and cell.isascii()
            and cell.replace(".", "", 1).isdigit()
        ):
            return Decimal(cell), None
        if cell.strip().casefold() in MISSING:
            return None
        if self.key == "probe_depth_mm" and cell.strip().casefold() in ("bs", "backscatter"):
            return Decimal(0), None
        if self.measure == "volume" and (part := _PART_OF_A_CUBIC_FOOT.fullmatch(cell.strip())):
            return ARITHMETIC.divide(1, Decimal(part[1])), "ft3"
        if self.measure == "hours" and (clock := _DURATION.fullmatch(cell.strip())):
            seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0)
            return ARITHMETIC.divide(seconds, 3600), "h"
        if self.key == "min_compaction_pct" and (least := _AT_LEAST.fullmatch(cell.strip())):
            cell = least[1] + "%"
        number = written(cell)
        if number is None:
            raise not_a_number(cell.strip(), self.key)
        try:
            value = number.value(self.mark)
        except HardpanError:
            raise HardpanError("this is too large or too small", self.key, "bad-value") from None
        if number.mark == "?" and self.mark not in number.digits and self.usual:
            low, high = self.usual
            if low / 2 <= value / 1000 <= high * 2 and value > 100 * high:
                cause = "its separator could mark thousands or decimals. Write it as the others are"
                raise HardpanError(cause, self.key, "bad-value")
        return value, number.unit

    def __call__(self, cell: str) -> Decimal | Density | None:
        if self.measure == "sieve" and (opening := named_sieve_mm(cell)):
            return opening
        found = self.bare(cell)
        if found is None:
            return None
        value, unit = found[0], found[1] or self.unit
        if unit and unit not in UNITS_OF.get(self.measure, ()):
            raise HardpanError(f"{unit} is not a unit for this column", self.key, "bad-value")
        if self.measure == "density":
            return Density(value, density_unit(unit or "", self.key))
        if self.measure == "sieve" and unit == "in" and value in NOMINAL_MM:
            return NOMINAL_MM[value]
        return (
            converted(value, self.measure, unit, self.held_in) if unit and self.held_in else value
        )

    @property
    def is_plain(self) -> bool:
        """Whether plain digits are the value, with no unit to convert."""
        return self.measure != "density" and self.unit == self.held_in

    def quick(self) -> Callable[[str], Decimal | Density | None]:
        """The same, with a short way for plain digits that need no conversion."""
        if not self.is_plain:
            return self
        mark, full_way = self.mark, self.__call__

        def read(cell: str) -> Decimal | Density | None:
            if len(cell) < 12 and cell.replace(mark, "", 1).isdigit() and cell.isascii():
                return Decimal(cell if mark == "." else cell.replace(",", "."))
            return full_way(cell)

        return read


class Numbers:
    """The numbers in one table's columns, as evidence of what the columns are."""

    def __init__(self, table: Table, decimal: str | None) -> None:
        self._table, self._forced = table, _MARKS.get(decimal or "")
        self._marks = cache(lambda header: decimal_marks(set(table.cells(header))))
        self.reader = cache(self._reader)
        self.by_row = cache(self._by_row)

    def _table_marks(self) -> set[str]:
        numeric = [h for h in self._table.headers if h.key and h.measure in NUMERIC]
        stated = decimal_marks(
            cell for header, cell in self._table.stated if header.measure in NUMERIC
        )
        return stated.union(*map(self._marks, numeric)) & {".", ","}

    def mark_for(self, header: Header, cells: Sequence[str], own: set[str]) -> str:
        if own in ({"?."}, {"?,"}) and not self._forced:
            unsure = (n.digits for n in map(written, cells[:_SAMPLED]) if n and n.mark == "?")
            evident = {
                evident_mark(header.key or "", header.measure, header.unit, d) for d in unsure
            }
            if len(evident) == 1 and (mark := evident.pop()):
                return mark
        shown = own & {".", ","} or self._table_marks()
        if self._forced or len(shown) == 1:
            return self._forced or shown.pop()
        if "?," not in own:
            return "."
        if own >= {".", ","}:
            return "."  # Cells that could be either are held against the others, one by one.
        if not shown and self._table.grid.separator == ";" and "?." not in own:
            return ","
        if header.measure == "position":
            return "."  # No result rests on it, so it is not worth a question.
        if header.measure == "density" and header.unit:
            return "." if header.unit == "kg/m3" else ","
        example = next(cell for cell in cells if "?," in decimal_marks([cell]))
        raise refusal(
            self._table.grid,
            f"in column {header}, the comma of '{example.strip()}' could mark decimals or "
            "thousands. Say which is the decimal mark: --decimal comma, or --decimal point.",
        )

    def _reader(self, header: Header) -> NumberReader:
        cells, own = self._table.cells(header), self._marks(header)
        mark = self.mark_for(header, cells, own)
        usual = None
        if own & {"?,", "?."} - {f"?{mark}"} and not self._forced:
            numbers = filter(None, map(written, cells[:_SAMPLED]))
            sure = [
                n.value(mark)
                for n in numbers
                if n.mark != "?" and len(n.digits + n.power) < 12 and not n.power
            ]
            usual = (min(sure), max(sure)) if sure else None
        return NumberReader(header.key or "", header.measure, mark, usual=usual)

    def _by_row(self, header: Header) -> list[tuple[Decimal, str | None] | None]:
        reader, found = self.reader(header), []
        for _, cells in self._table.lines[:_SAMPLED]:
            try:
                found.append(
                    reader.bare(cells[header.index]) if header.index < len(cells) else None
                )
            except HardpanError:
                found.append(None)
        return found

    def values(self, header: Header) -> list[Decimal | None]:
        """Row by row, in the unit that the measure is held in, where the unit is known."""
        held, known = HELD_IN.get(header.measure), UNITS_OF.get(header.measure, ())
        values: list[Decimal | None] = []
        for found in self.by_row(header):
            unit = found and (found[1] or header.unit)
            if found and held and unit and unit in known:
                values.append(converted(found[0], header.measure, unit, held))
            else:
                values.append(found[0] if found else None)
        return values

    def unitless(self, header: Header) -> list[Decimal]:
        """The values above zero that have no unit in their cell."""
        return [
            found[0] for found in self.by_row(header) if found and not found[1] and found[0] > 0
        ]

    def usual_size(self, header: Header) -> Decimal | None:
        values = [value for value in self.values(header) if value and value > 0]
        return median(values) if values else None

    def unit_in_cells(self, header: Header) -> str | None:
        units = {found[1] for found in self.by_row(header) if found and found[1]}
        return (
            units.pop()
            if len(units) == 1 and units <= UNITS_OF.get(header.measure, set())
            else None
        )
