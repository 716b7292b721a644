"""Under a header: which rows are data, and which are totals, notes or signatures."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from hardpan.core.numbers import mean
from hardpan.job.sheets import Line
from hardpan.readers.cells import is_missing, is_number, written
from hardpan.readers.header_rows import Cells, cell_at
from hardpan.readers.headers import Header
from hardpan.readers.labels import Vocabulary, folded

_NAMES = (
    "test_id",
    "sample_id",
    "proctor_id",
    "container",
    "point",
    "id",
    "gauge",
    "site_id",
    "block_id",
)
_LONGEST_NAME = 4  # In words.


def _shape(name: str) -> str:
    return re.sub(r"\d+", "0", name)


class Body:
    def __init__(self, headers: Sequence[Header], vocabulary: Vocabulary) -> None:
        self.readings = [header.index for header in headers if header.is_reading]
        self._known = [header.index for header in headers if header.key]
        self._span = [header.index for header in headers]
        self._names = [header for header in headers if header.key in _NAMES]
        self._summary = vocabulary.starts_with(
            "summary", "(?:total|min|max|minimum|maximum|optimum|peak):?$"
        )
        # Repeated readings and standard counts are all near their mean.
        self._may_have_totals = not any(h.check or "count" in (h.key or "") for h in headers)
        self._label = vocabulary.label
        self._remark = vocabulary.starts_with("remark")

    def has_numbers(self, cells: Cells) -> bool:
        return any(is_number(cells[index]) for index in self.readings if index < len(cells))

    def is_full(self, cells: Cells) -> bool:
        return all(index < len(cells) and is_number(cells[index]) for index in self.readings)

    def filled(self, cells: Cells) -> list[str]:
        return [cell for index in self._span if (cell := cell_at(cells, index))]

    def is_blank(self, cells: Cells) -> bool:
        """Blank, or an unused row of a template whose formulas give zeros and errors."""
        filled = self.filled(cells)
        if not filled or all(map(is_missing, filled)):
            return True
        return any(cell[0] == "#" for cell in filled) and all(
            c[0] == "#" or c == "0" for c in filled
        )

    def is_aside(self, cells: Cells) -> bool:
        """Whether a row that is not blank calls itself a total or a remark."""
        first, *others = self.filled(cells)
        if self._summary.match(folded(first)) and not (
            self.is_full(cells) and self._label(first).unknown
        ):
            return all(is_number(cell) or cell[0] in "#-" for cell in others)
        return bool(self._remark.match(folded(first))) and not self.is_full(cells)

    def split(self, lines: Sequence[Line]) -> tuple[list[Line], list[Line]]:
        """The rows of data, and the other rows that are not blank."""
        lines = [line for line in lines if not self.is_blank(line[1])]
        aside = {number for number, cells in lines if self.is_aside(cells)}
        weighed = [line for line in lines if line[0] not in aside and self.has_numbers(line[1])]
        if self._may_have_totals and self._totals_the_rest(weighed):
            aside.add(weighed.pop()[0])
        numbers = {number for number, _ in weighed}
        shapes = set()
        if len(numbers) + len(aside) < len(lines):
            shapes = {pair for _, cells in weighed for pair in self._name_shapes(cells)}
        last = max(numbers, default=0)
        for number, cells in lines:
            if number not in numbers and not self._lacks_readings(cells, shapes, number < last):
                aside.add(number)
        return [x for x in lines if x[0] not in aside], [x for x in lines if x[0] in aside]

    def _name_shapes(self, cells: Cells) -> Iterator[tuple[int, str]]:
        for header in self._names:
            if name := cell_at(cells, header.index):
                yield header.index, _shape(name)

    def _lacks_readings(self, cells: Cells, shapes: set[tuple[int, str]], is_within: bool) -> bool:
        """Whether a row with no number is still a specimen, point or test."""
        known = [cell for index in self._known if (cell := cell_at(cells, index))]
        if not shapes.isdisjoint(self._name_shapes(cells)):
            return True
        if not known or known[0].endswith(":") or ": " in known[0]:
            return False
        is_name = len(known[0].split()) <= _LONGEST_NAME
        starts_curve = any(h.key == "proctor_id" and cell_at(cells, h.index) for h in self._names)
        has_junk = any(not is_missing(cell_at(cells, index)) for index in self.readings)
        is_numbered = any(character.isdigit() for character in known[0])
        return len(known) >= 3 or (
            is_name
            and ((starts_curve and is_within) or (len(known) == 2 and (has_junk or is_numbered)))
        )

    def _totals_the_rest(self, lines: Sequence[Line]) -> bool:
        """Whether the last row, which has no name, is the sum or the mean of those above."""
        if len(lines) < 3 or any(self._name_shapes(lines[-1][1])):
            return False
        is_named = all(any(self._name_shapes(cells)) for _, cells in lines[:-1])
        sums, means = [], []
        for index in self.readings:
            if is_number(cell_at(lines[-1][1], index)):
                *above, last = (_rough(cell_at(cells, index)) for _, cells in lines)
                sums.append(abs(sum(above) - last) <= abs(last) / 2000 and last > max(above))
                means.append(abs(mean(above) - last) <= abs(last) / 500)
        return all(sums) or (is_named and all(means))

    def tail(self, lines: Iterator[Line], width: int) -> Iterator[tuple[Line, bool]]:
        """For a long sheet: each row that is not blank, and whether it is plainly data."""
        first, reading, summary = self._span[0], self.readings[0], self._summary.match
        for line in lines:
            cells = line[1]
            if len(cells) < width:
                line = line[0], (cells := [*cells, *[""] * (width - len(cells))])
            if cells[reading][-1:].isdigit() and (
                ((name := cells[first])[-1:].isdigit() and " " not in name)
                or (name and not summary(name))
            ):
                yield line, True
            elif not self.is_blank(cells):
                yield line, self.has_numbers(cells) and not self.is_aside(cells)


def _rough(cell: str) -> Decimal:
    number = written(cell)
    if number is None or number.power or len(number.digits) > 12:
        return Decimal(0)
    return number.value("," if "," in number.digits else ".")
