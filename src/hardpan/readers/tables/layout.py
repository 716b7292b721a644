"""Finding the tables in a grid: under titles, side by side, one over another, or sideways."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby, islice

from hardpan.core.rows import column_letters
from hardpan.core.units import GRAMS_PER
from hardpan.job.inputs import Line, batches
from hardpan.job.sheets.ledger import Block, block_at
from hardpan.readers.files.grid import MOST_COLUMNS, Grid, refusal
from hardpan.readers.headers.header_rows import (
    MOST_CAPTION_ROWS,
    Cells,
    HeaderRows,
    cell_at,
    could_be_headers,
    headers_at,
)
from hardpan.readers.headers.kinds import DENSITIES, Kinds, in_company, kinds_of
from hardpan.readers.headers.meanings import DRY, TARE, WET, Header, HeaderReader
from hardpan.readers.headers.saved_answers import ANSWERS_FILE, saved_mappings
from hardpan.readers.headers.titles import stated_values
from hardpan.readers.proof.examination import Examiner
from hardpan.readers.proof.prover import Proof
from hardpan.readers.tables.body import Body
from hardpan.readers.tables.printed_forms import Form, forms_in
from hardpan.readers.values.cells import is_missing, is_number

HELD_ROWS = 20_000  # A moisture sheet longer than this is read from its file as it is used.
_MOST_TRIES = 300  # Rows of text to try as a header before giving up.
_BOX_ROWS = 30
_ALIGNED = 0.6
_WEIGHED = (TARE, WET, DRY, "wet_plus_mold_g", "excavated_g")
_OF_ONE_RECORD = ("moisture", "field")


@dataclass
class Table:
    """`stated` holds the values written once beside a label, as in a title block."""

    grid: Grid
    headers: list[Header]
    header_row: int
    width: int
    kinds: Kinds
    body: Body
    lines: list[Line] = field(default_factory=list)
    stated: list[tuple[Header, str]] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    accounted: list[Block] = field(default_factory=list)  # For the ledger: other cells' fates.
    aside: list[Line] = field(default_factory=list)  # Its totals and notes.
    aside_later: dict[int, str] = field(default_factory=dict)  # Those of a long sheet's rest.
    added: list[int] = field(default_factory=list)  # The indexes of columns that the grid lacks.
    header_depth: int = 1
    mass_unit: str | None = None  # From a title such as "All masses in kg".
    is_sideways: bool = False
    is_last: bool = False
    is_long: bool = False
    proof: Proof = field(default_factory=lambda: Proof([]))

    def cells(self, header: Header) -> list[str]:
        """The column's cells that are not blank."""
        at = header.index
        return [row[at] for _, row in self.lines if at < len(row) and not is_missing(row[at])]

    def __iter__(self) -> Iterator[Line]:
        rest = batches(islice(self.grid.lines(), HELD_ROWS, None)) if self.is_long else ()
        return chain(self.lines, chain.from_iterable(map(self._data_among, rest)))

    def _data_among(self, lines: list[Line]) -> Iterable[Line]:
        return lines if self.body.are_all_data(lines, self.width) else self._sifted(lines)

    def _sifted(self, lines: Iterable[Line]) -> Iterator[Line]:
        own = [header.text for header in self.headers]
        for line, is_data in self.body.tail(lines, self.width):
            if is_data:
                yield line
                continue
            texts = [" ".join(cell_at(line[1], header.index).split()) for header in self.headers]
            words = [
                cell for at in self.body.readings if not is_missing(cell := cell_at(line[1], at))
            ]
            if texts == own:
                self.aside_later[line[0]] = "the headers again"
            elif self.body.is_blank(line[1]):
                self.aside_later[line[0]] = "an unused row"
            elif self.body.is_aside(line[1]) and not (why := self.body.why_aside(line[1]))[1]:
                self.aside_later[line[0]] = why[0]
                note = f"Row {line[0]} holds no readings, and was not read."
                if len(self.aside_later) <= 5 and note not in self.assumed:
                    self.assumed.append(note)
            elif len(words) == len(self.body.readings) and all(len(w) > 2 for w in words):
                cause = "another table seems to start here. In so long a file, give it its own."
                raise refusal(f"{self.grid}, row {line[0]}", cause)
            else:
                yield line


class TableFinder:
    def __init__(self, grid: Grid, reader: HeaderReader) -> None:
        saved = saved_mappings(grid)
        self._grid, self._reader = grid, reader.with_saved(saved) if saved else reader
        self._saved = [f"The answers saved in {ANSWERS_FILE} were used."] * bool(saved)
        self._examine = Examiner(grid, self._reader).examine
        self.unrecognised: Table | None = None  # Of no known kind, but the most like a table.
        self.nearest: tuple[int, list[Header]] = (0, [])  # The row most like a header.

    def tables(self) -> list[Table]:
        source = self._grid.held_lines()
        lines = list(islice(source, HELD_ROWS + 1))
        if len(lines) > HELD_ROWS:
            found = self._scan(lines[:HELD_ROWS])
            if not found:
                return []
            if len(found) == 1 and found[0].is_last and found[0].kinds.possible[0] == "moisture":
                found[0].is_long = True
                return found
            lines += source
        upright = self._scan(lines)
        found = [table for table in upright if table.lines]
        if len(lines) <= MOST_COLUMNS and 2 * _numbers_in(found) <= _numbers_among(lines):
            forms = self._forms(lines)
            if _numbers_in(forms) > _numbers_in(found):
                return [*(table for table in found if _stands_apart(table, forms)), *forms]
        return found or upright

    def _classify(self, index: int, text: str, parts: Sequence[str]) -> Header:
        return self._reader.header(index, text, self._grid.file, parts)

    def _headers_at(self, rows: Sequence[Cells], at: int) -> HeaderRows | None:
        # A check may be one column of readings; a lone cell with a colon in it is a title.
        is_lone = self._reader.check and not any(":" in cell for cell in rows[at])
        if not could_be_headers(rows[at], 1 if is_lone else 2):
            return None
        return headers_at(rows[at : at + MOST_CAPTION_ROWS + 3], self._classify)

    def _scan(self, lines: Sequence[Line]) -> list[Table]:
        """Each table found is rubbed out of `rows`, which leaves what stands beside it to find."""
        rows: list[Cells] = [cells for _, cells in lines]
        tables: list[Table] = []
        tries = titles_from = 0
        for at in range(len(rows)):
            if tries > _MOST_TRIES:
                break
            tries += could_be_headers(rows[at])
            if not (found := self._headers_at(rows, at)):
                continue
            if sum(bool(h.key) for h in found.headers) > sum(bool(h.key) for h in self.nearest[1]):
                self.nearest = lines[at][0], found.headers
            start = at + found.depth
            groups = self._side_by_side(found.headers, rows[start : start + 200])
            titles = [(lines[i][0], rows[i]) for i in range(titles_from, at) if any(rows[i])]
            for at_group, headers in enumerate(groups):
                proof = self._proved(headers, lines, rows, start, titles)
                table = self._table(proof, lines[at][0], len(lines[at][1]), titles)
                if not table.kinds:
                    self._keep_if_likelier(table)
                    continue
                groups[at_group], table.header_depth = table.headers, found.depth
                end, titles_from = self._fill(table, lines, rows, start)
                _drop_results_beneath(table)
                table.assumed += _left_beside(groups, table.headers)
                first, last = headers[0].index, headers[-1].index
                for index in range(at, titles_from):
                    row = rows[index]
                    rows[index] = (
                        [*[""] * (last + 1), *row[last + 1 :]] if len(row) > last + 1 else []
                    )
                    if first and any(row[:first]):
                        rows[index] = [*row[:first], *rows[index][first:]]
                table.is_last = end == len(rows)
                tables.append(table)
                tries = 0
        if len(tables) == 1 and tables[0].lines:
            # What is left beside a lone table may be a box of values, such as the mold's.
            first, last = tables[0].header_row, tables[0].lines[:_BOX_ROWS][-1][0]
            beside = [
                (n, row) for (n, _), row in zip(lines, rows, strict=True) if first <= n <= last
            ]
            tables[0].stated += [pair for pair in self._stated(beside) if is_number(pair[1])]
        return tables

    def _proved(
        self,
        headers: Sequence[Header],
        lines: Sequence[Line],
        rows: Sequence[Cells],
        start: int,
        titles: Sequence[Line] = (),
    ) -> Proof:
        under = ((lines[at][0], rows[at]) for at in range(start, min(start + 200, len(rows))))
        return self._examine(headers, under, titles, lambda row, header: (row, header.index))

    def _table(self, proof: Proof, row: int, width: int, titles: Sequence[Line]) -> Table:
        body = Body(proof.headers, self._reader.vocabulary)
        kinds = kinds_of([*proof.headers, *(header for header, _ in proof.stated)])
        table = Table(self._grid, proof.headers, row, width, kinds, body, proof=proof)
        table.assumed = [*self._saved, *proof.notes]
        self._read_titles(table, titles)
        return table

    def _keep_if_likelier(self, table: Table) -> None:
        table.lines = table.proof.sample
        is_table = table.lines or any(header.key for header in table.headers)
        if is_table and (not self.unrecognised or _likeness(table) > _likeness(self.unrecognised)):
            self.unrecognised = table

    def _side_by_side(self, headers: Sequence[Header], rows: Sequence[Cells]) -> list[list[Header]]:
        """A blank column may be a spacer within a table, or the gap between two."""

        def used(group: Sequence[Header]) -> set[int]:
            return {i for i, row in enumerate(rows) if any(cell_at(row, h.index) for h in group)}

        groups: list[list[Header]] = []
        for has_text, run in groupby(headers, key=lambda header: bool(header.text)):
            if not has_text:
                continue
            part = list(run)
            before = groups[-1] if groups else []
            taken = {(h.key, h.basis, h.label.number) for h in before if h.key}
            clashes = any((h.key, h.basis, h.label.number) in taken for h in part)
            ours, theirs = used(before), used(part)
            is_aligned = len(ours & theirs) >= _ALIGNED * max(len(ours), len(theirs))
            is_sparse = theirs <= ours and all(h.key for h in part) and not kinds_of(part)
            is_needed = not kinds_of(before) and not kinds_of(part)
            if before and (is_needed or (not clashes and (is_aligned or is_sparse))):
                before += part
            else:
                groups.append(part)
        return groups

    def _fill(
        self, table: Table, lines: Sequence[Line], rows: Sequence[Cells], start: int
    ) -> tuple[int, int]:
        """Gather the table's rows. Gives where the next table starts, and where its titles do."""
        body, own = table.body, [header.text for header in table.headers]
        keys = {header.key for header in table.headers}
        is_unnamed_curve = table.kinds.possible[0] == "proctor" and "proctor_id" not in keys
        kept: list[Line] = []
        stated: list[Line] = []
        at = after_data = start
        while at < len(rows):
            cells = rows[at]
            first = next(filter(None, cells), "0")
            if not first[-1].isdigit() or (any(cells) and not body.is_full(cells)):
                following = None if body.has_numbers(cells) else self._headers_at(rows, at)
                inside = [h for h in following.headers if h.text] if following else []
                span = range(table.headers[0].index, table.headers[-1].index + 1)
                if following and not kinds_of(inside):
                    inside = self._proved(inside, lines, rows, at + following.depth).headers
                if following and (
                    [h.text for h in following.headers if h.text and h.index in span] == own
                    or (kinds_of(inside) and any(h.key and h.index in span for h in inside))
                ):
                    is_repeat = [h.text for h in inside if h.index in span] == own
                    is_titled = bool(stated) and stated[-1][0] >= lines[after_data][0]
                    if not is_repeat or is_unnamed_curve or is_titled:
                        break
                    at += following.depth
                    continue
                if self._is_stated(cells, table):
                    stated.append((lines[at][0], cells))
                    at += 1
                    continue
            kept.append((lines[at][0], cells))
            at += 1
            after_data = at if body.has_numbers(cells) else after_data
        table.lines, aside = body.split(kept)
        titles_from = at
        if at < len(rows):
            last_row = table.lines[-1][0] if table.lines else table.header_row
            titles_from = next(i for i in range(start, at + 1) if lines[i][0] > last_row)
            aside = [line for line in aside if line[0] < lines[titles_from][0]]
            stated = [line for line in stated if line[0] < lines[titles_from][0]]
        last_row = table.lines[-1][0] if table.lines else 0
        for number, cells in stated:
            if number < last_row:
                cause = (
                    f"'{next(filter(None, cells))}' is stated among the rows, so it is not clear "
                    "which it is for. Give it a column, or repeat the header under it."
                )
                raise refusal(f"{self._grid}, row {number}", cause)
        table.stated += self._stated(stated)
        table.aside = aside
        return at, titles_from

    def _read_titles(self, table: Table, titles: Sequence[Line]) -> None:
        proved = {header.key for header, _ in table.proof.stated}
        worded = [pair for pair in self._stated(titles) if pair[0].key not in proved]
        table.stated = [*worded, *table.proof.stated]
        for _, cells in titles:
            for label in map(self._reader.vocabulary.label, filter(None, cells)):
                if label.meanings - {"remark"} == {"mass"} and label.unit in GRAMS_PER:
                    table.mass_unit = label.unit

    def _is_stated(self, cells: Cells, table: Table) -> bool:
        """Whether the row starts with a label and its value, as "Optimum: 11.2" does."""
        filled = table.body.filled(cells)
        if not filled or is_number(filled[0]) or not (found := self._stated([(0, filled[:2])])):
            return False
        header, is_labelled = found[0][0], ":" in filled[0] or " " in filled[0]
        if table.body.is_full(cells) and not (is_labelled and len(filled) <= 3):
            return False  # A sample may be called SG.
        is_name = header.measure in ("text", "date")
        return not is_name or (header.key in ("proctor_id", "zone") and ":" in filled[0])

    def _stated(self, lines: Sequence[Line]) -> list[tuple[Header, str]]:
        return stated_values(lines, self._classify)

    def _forms(self, lines: Sequence[Line]) -> list[Table]:
        def name(index: int, row: int, cells: Sequence[str]) -> Header:
            return self._reader.labelled(index, row, cells, self._grid.file)

        ways = [list(filter(None, map(self._form, forms))) for forms in forms_in(lines, name)]
        return max(ways, key=lambda tables: sum(len(table.body.readings) for table in tables))

    def _form(self, form: Form) -> Table | None:
        if not form.lines or len(form.headers) < 2:
            return None
        columns = dict(enumerate(column for _, column in form.beside))
        proof = self._examine(
            in_company(form.headers),
            form.lines,
            () if form.beside else form.titles,
            lambda column, header: (header.row or 0, columns.get(header.index, column)),
        )
        first = next((h for h in proof.headers if h.is_reading), proof.headers[0])
        table = self._table(proof, first.row or 0, len(form.headers), form.titles)
        table.is_sideways = True
        if not table.kinds or (form.beside and table.kinds.possible[0] not in _OF_ONE_RECORD):
            self._keep_if_likelier(table)
            return None
        for line in form.lines:
            if _is_a_record(table, line[1]):
                table.lines.append(line)
            elif not form.beside:
                table.accounted += [
                    block_at("set-aside", "an average, or an unused column", h.row or 0, line[0])
                    for h in form.headers
                    if line[1][h.index]
                ]
        table.assumed.insert(0, "It is a sideways form: a column to a record.")
        table.accounted += [block_at("read", "a form's value", *cell) for cell in form.beside]
        return table if table.lines else None


def _drop_results_beneath(table: Table) -> None:
    """Under headers in unknown words, an average is not known by its word either."""
    masses = [h.index for h in table.headers if h.is_proved and h.key in (TARE, WET, DRY)]
    while masses and table.proof.notes and table.lines:
        cells = table.lines[-1][1]
        if any(cell_at(cells, at) for at in masses) or not table.body.has_numbers(cells):
            return
        table.lines.pop()


def _is_a_record(table: Table, cells: Cells) -> bool:
    """A form's column that holds only results is an average, or is not in use."""
    weighed = [header.index for header in table.headers if header.key in _WEIGHED]
    results = [header.index for header in table.headers if header.key == "water_content_pct"]
    raw = weighed or [at for at in table.body.readings if at not in results] or results
    if all(is_missing(cells[at]) or cells[at].strip() == "0" for at in raw):
        # On a field form, a test with a density must not be lost for want of its masses.
        densities = (cells[h.index] for h in table.headers if h.key in DENSITIES)
        return any(
            is_number(cell) and cell.strip("0., ")[:1] not in ("", "-") for cell in densities
        )
    return not (table.body.is_blank(cells) or table.body.is_aside(cells))


def _numbers_among(lines: Iterable[Line]) -> int:
    return sum(is_number(cell) for _, cells in lines for cell in cells)


def _numbers_in(tables: Iterable[Table]) -> int:
    return sum(_numbers_among(table.lines) for table in tables)


def _stands_apart(table: Table, forms: Sequence[Table]) -> bool:
    """Whether an upright table is one in its own right, and not some lines of a form."""
    rows = {header.row for form in forms for header in form.headers}
    is_other_kind = all(form.kinds.possible[0] != table.kinds.possible[0] for form in forms)
    return is_other_kind and rows.isdisjoint((table.header_row, *(row for row, _ in table.lines)))


def _likeness(table: Table) -> tuple[int, float]:
    """Read the right way round, a table has more known headers and its columns are more even."""
    columns = [series.numbers for series in table.proof.unexplained if not series.stated]
    even = sum(len(own) - 1 for own in columns if max(own) < 2 * min(own))
    return sum(header.is_reading for header in table.headers), even + len(columns) / 100


def _left_beside(groups: Sequence[Sequence[Header]], own: Sequence[Header]) -> list[str]:
    others = [group for group in groups if group is not own and not kinds_of(group)]
    return [
        f"The table beside it, from column {column_letters(group[0].index)} ({group[0]}), was not "
        "read."
        for group in others
    ]
