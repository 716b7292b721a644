"""Under a header: which rows are data, and which are totals, notes or signatures."""

import re
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter

from hardpan.core.numbers import mean
from hardpan.job.inputs import UNCALCULATED, Line
from hardpan.readers.headers.header_rows import Cells, cell_at
from hardpan.readers.headers.kinds import is_of_days, is_of_gauge_notes
from hardpan.readers.headers.meanings import Header
from hardpan.readers.tables.summaries import Summaries, Wording, rough
from hardpan.readers.values.cells import is_broken, is_missing, is_number
from hardpan.readers.values.labels import Vocabulary, folded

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
_MOST_SUMMED = 2_000  # Rows.


def _shape(name: str) -> str:
    return re.sub(r"\d+", "0", name)


class Body:
    def __init__(self, headers: Sequence[Header], vocabulary: Vocabulary) -> None:
        self.readings = [header.index for header in headers if header.is_reading]
        self._known = [header.index for header in headers if header.key]
        self._span = [header.index for header in headers]
        self._names = [header for header in headers if header.key in _NAMES]
        self._named_by = {header.index for header in self._names}
        self._places = {header.index for header in headers if header.key in ("location", "zone")}
        self._summaries = Summaries(vocabulary, self.readings)
        # Repeated readings and standard counts are all near their mean.
        self._may_have_totals = not any(h.check or "count" in (h.key or "") for h in headers)
        self._is_all_words = is_of_days(headers) or is_of_gauge_notes(headers)
        self._remark = vocabulary.starts_with("remark")

    def has_numbers(self, cells: Cells) -> bool:
        for index in self.readings:  # noqa: SIM110 (any() is twice as slow, on every row)
            if index < len(cells) and is_number(cells[index]):
                return True
        return False

    def count_numbers(self, cells: Cells) -> int:
        return sum(is_number(cell_at(cells, index)) for index in self.readings)

    def is_full(self, cells: Cells) -> bool:
        return all(index < len(cells) and is_number(cells[index]) for index in self.readings)

    def filled(self, cells: Cells) -> list[str]:
        return [cell for index in self._span if (cell := cell_at(cells, index))]

    def _first_filled(self, cells: Cells) -> str:
        for index in self._span:
            if cell := cell_at(cells, index):
                return cell
        return ""

    def is_blank(self, cells: Cells) -> bool:
        """Blank, or an unused row of a template whose formulas give zeros and errors."""
        first = self._first_filled(cells)
        if first[:1] not in "0#=" and not is_missing(first):
            return False
        filled = self.filled(cells)
        if not filled or all(map(is_missing, filled)):
            return True
        is_idle = all(cell in ("0", "0%") or cell[0] == "#" or is_broken(cell) for cell in filled)
        return is_idle and any(cell[0] in "#=" for cell in filled) and not self._is_lost(cells)

    def _is_lost(self, cells: Cells) -> bool:
        """A template's errors are beside blank readings. These stand where the readings were."""
        readings = [cell_at(cells, index) for index in self.readings]
        names = [cell_at(cells, index) for index in self._named_by]
        if "#REF!" in names or (readings and all(cell == "#REF!" for cell in readings)):
            return True
        is_all_formulas = len(self.filled(cells)) == len(self._span)
        return is_all_formulas or (UNCALCULATED in names and set(readings) == {UNCALCULATED})

    def _wording(self, cells: Cells) -> tuple[Wording, str]:
        """How surely the row calls itself a total or an average, and in which words."""
        names = {cell for index in self._named_by if (cell := cell_at(cells, index))}
        # In a row that has a name, only a name or the first cell can say so. Most rows end here.
        if names and not any(map(self._summaries.wording, {*names, cell_at(cells, self._span[0])})):
            return "", ""
        texts = [
            (index, cell)
            for index in self._span
            if (cell := cell_at(cells, index)) and not is_number(cell) and cell[0] not in "#-="
        ]
        for index, cell in texts[:3]:
            is_name = index in self._named_by
            is_label = index == texts[0][0] and index not in self._known and index == self._span[0]
            if (is_name or is_label or not names) and (found := self._summaries.wording(cell)):
                is_apart = index in self._places or is_name or is_label or index == texts[0][0]
                return (found if is_apart else "possible"), cell
        return "", ""

    def is_summary(self, cells: Cells) -> bool:
        """By its words alone. A test that is short of a reading must not pass for one."""
        wording, words = self._wording(cells)
        if wording == "possible" and not self.is_full(cells):
            is_bare = all(c == words or is_number(c) or c[0] in "#-" for c in self.filled(cells))
            return is_bare and not any(cell_at(cells, index) for index in self._places)
        return wording == "sure"

    def _is_remark(self, cells: Cells) -> bool:
        first = self._first_filled(cells)
        if not self._remark.match(folded(first)):
            return False
        is_named = any(cell_at(cells, index) not in ("", first) for index in self._named_by)
        return not self.is_full(cells) and not (is_named and self.has_numbers(cells))

    def is_aside(self, cells: Cells) -> bool:
        """Whether a row that is not blank calls itself a total or a remark."""
        return self.is_summary(cells) or self._is_remark(cells)

    def why_aside(self, cells: Cells) -> tuple[str, bool]:
        """For a row that `split` left out: why, and whether it looks like a test all the same."""
        numbers = self.count_numbers(cells)
        if self._wording(cells)[0] or (numbers and not self._is_remark(cells)):
            return "a total or an average", False
        if numbers > 1:
            return "it starts as a note does, but has readings", True
        return "a note", False

    def _totals_and_remarks(self, lines: Sequence[Line]) -> set[int]:
        aside: set[int] = set()
        above: list[Cells] = []
        places: set[str] = set()
        since = 0
        for number, cells in lines:
            wording, words = self._wording(cells)
            is_total = bool(wording) and self.is_summary(cells)
            if wording and not is_total and words not in places:
                groups = (above[since:], above)
                is_total = any(
                    self._summaries.is_proved(cells, rows[-_MOST_SUMMED:]) for rows in groups
                )
                places |= set() if is_total else {words}
            if is_total or self._is_remark(cells):
                aside.add(number)
                since = len(above) if is_total else since
            else:
                above.append(cells)
        return aside

    def split(self, lines: Sequence[Line]) -> tuple[list[Line], list[Line]]:
        """The rows of data, and the other rows that are not blank."""
        lines = [line for line in lines if not self.is_blank(line[1])]
        if self._is_all_words:
            return lines, []
        aside = self._totals_and_remarks(lines)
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
        if not shapes.isdisjoint(self._name_shapes(cells)) or any(map(is_broken, known[:1])):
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
                *above, last = (rough(cell_at(cells, index)) for _, cells in lines)
                sums.append(abs(sum(above) - last) <= abs(last) / 2000 and last > max(above))
                means.append(abs(mean(above) - last) <= abs(last) / 500)
        return all(sums) or (is_named and all(means))

    def are_all_data(self, lines: Sequence[Line], width: int) -> bool:
        """The first test of `tail`, made on many rows at once."""
        rows = list(map(itemgetter(1), lines))
        if min(map(len, rows)) < width:
            return False
        names, readings = (list(map(itemgetter(at[0]), rows)) for at in (self._span, self.readings))
        if not (all(names) and all(readings)) or " " in "".join(names):
            return False
        return "".join(map(itemgetter(-1), names + readings)).isdigit()

    def tail(self, lines: Iterable[Line], width: int) -> Iterator[tuple[Line, bool]]:
        """For a long sheet: each row that is not empty, and whether it is plainly data."""
        first, reading, summary = self._span[0], self.readings[0], self._summaries.words.search
        for line in lines:
            cells = line[1]
            if len(cells) < width:
                line = line[0], (cells := [*cells, *[""] * (width - len(cells))])
            if cells[reading][-1:].isdigit() and (
                ((name := cells[first])[-1:].isdigit() and " " not in name)
                or (name and not summary(name))
            ):
                yield line, True
            elif any(cells):
                is_data = self.has_numbers(cells) and not self.is_blank(cells)
                yield line, is_data and not self.is_aside(cells)
