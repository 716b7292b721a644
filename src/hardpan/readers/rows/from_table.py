"""From a table and its chosen columns to a sheet of rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from hardpan.core.errors import HardpanError
from hardpan.core.rows import Heading, Origin, Row, Value, column_letters
from hardpan.job.inputs import CellReader, Line, Sheet
from hardpan.job.settings.job_settings import ReadingSettings
from hardpan.job.sheets.columns import COLUMNS, Kind
from hardpan.job.sheets.ledger import block_at
from hardpan.readers.columns.choices import choose_columns
from hardpan.readers.columns.date_columns import date_order
from hardpan.readers.columns.missing_units import units_of
from hardpan.readers.columns.numeric_columns import HELD_IN, NUMERIC, NumberReader, Numbers
from hardpan.readers.files.grid import refusal
from hardpan.readers.headers.header_rows import cell_at
from hardpan.readers.headers.meanings import BY_WORDS, MAPPED, Header, measure_of
from hardpan.readers.headers.replicates import Replicate, Unfolded, origins_of
from hardpan.readers.rows.retest_remarks import retests_in
from hardpan.readers.rows.tares import Tares
from hardpan.readers.tables.layout import Table
from hardpan.readers.values.cells import decimal_marks, is_missing, is_number
from hardpan.readers.values.units import UNITS_OF, suffix_of
from hardpan.readers.values.words import date_reader, drying_method, word_reader

# A result or a report depends on the date.
_DATED = ("field", "standard-counts", "days", "gauge-notes", "calibration", "comparison")
_OF_A_TIN = ("container", "wet_g", "dry_g")
_MAY_NAME_A_RETEST = ("remarks", "location", "description")
_DRY_MASSES = ("dry_plus_tare_g", "dry_g")
_MOST_REMEMBERED = 1024


def sheet_from(table: Table, kind: Kind, reading: ReadingSettings, tares: Tares | None) -> Sheet:
    return _Planner(table, kind, reading, tares).sheet()


class _Planner:
    def __init__(
        self, table: Table, kind: Kind, reading: ReadingSettings, tares: Tares | None
    ) -> None:
        self._table, self._kind, self._reading = table, kind, reading
        self._numbers = Numbers(table, reading.decimal)
        self._chosen = choose_columns(table, kind, self._numbers, tares is not None)
        if "location" not in self._chosen and "location" in COLUMNS[kind]:
            for header in (own for own in table.headers if own.key == "chainage"):
                self._chosen["location"] = replace(header, key="location", unit=None)
        has_gross = not {"wet_plus_tare_g", "dry_plus_tare_g"}.isdisjoint(self._chosen)
        self._tares = tares if has_gross and "container" in self._chosen else None
        self._stated = self._stated_once()
        self._plain_numbers: dict[str, str] = {}

    def _stated_once(self) -> dict[str, tuple[Header, str]]:
        """The values of the title block that no column gives."""
        stated: dict[str, tuple[Header, str]] = {}
        for header, cell in self._table.stated:
            key = header.key or ""
            if self._kind == "proctor" and key in ("sample_id", "test_id"):
                key = "proctor_id"
            column = COLUMNS[self._kind].get(key)
            is_of_every_row = column and (column.shared or len(self._table.lines) == 1)
            if key in self._chosen or not column or not is_of_every_row:
                continue
            if key == "method" and self._kind == "moisture" and not drying_method(cell):
                self._table.assumed.append(
                    f"The method in row {header.row}, '{cell}', is not known."
                )
            elif key in stated and stated[key][1] != cell and column.measure in NUMERIC:
                cause = (
                    f"{header} is stated twice, as {stated[key][1]} and {cell}. Give it a column."
                )
                raise refusal(f"{self._table.grid}, row {header.row}", cause)
            elif key not in stated or header.key == "proctor_id":
                stated[key] = replace(header, key=key), cell
        return stated

    def sheet(self) -> Sheet:
        table, chosen = self._table, self._chosen
        headers = {**chosen, **{key: header for key, (header, _) in self._stated.items()}}
        for key, (header, _) in self._stated.items():
            found = self._stated_number(key) if header.measure in NUMERIC else None
            if found and found[1] in UNITS_OF.get(header.measure, ()):
                headers[key] = replace(header, unit=found[1])
        sizes = {key: self._sizes(key, header) for key, header in headers.items()}
        units = units_of(table, headers, self._numbers, sizes, chosen, self._kind)
        readers, headings, constants = {}, {}, {}
        for key, header in headers.items():
            name = "mold_volume_ft3" if key == "mold_volume_cm3" and units[key] == "ft3" else key
            reader = self._reader(key, name, header, units[key])
            if key in chosen:
                readers[name], headings[name] = (
                    reader,
                    Heading(header.index, header.text, header.row, _read_as(name, units[key])),
                )
            elif (value := self._constant(header, self._stated[key][1], reader)) is not None:
                constants[name] = value
        self._oven_temperature_from_header(constants)
        used = {header.index for header in chosen.values()}
        carried = [h for h in table.headers if h.index not in used and h.text]
        origin = Origin(
            table.grid.file,
            table.grid.worksheet,
            headings,
            _distinct(carried),
            frozenset(h.text for h in carried if h.rank == MAPPED and h.key is None),
        )
        origins = origins_of(origin, table.proof.replicates)
        retests = self._retests_in_remarks(carried)
        maker = _RowMaker(table, origins, readers, constants, self._tares, retests)
        if self._tares:
            table.assumed.append(f"A tare that is not on this sheet is looked up in {self._tares}.")
        table.assumed[:0] = table.grid.assumed
        lines: Iterable[Line] = table if table.is_long else table.lines
        if self._kind == "proctor" and "proctor_id" in chosen:
            lines = list(_filled_down(lines, chosen["proctor_id"].index))
        lines = self._unfolded(lines) if table.proof.replicates else lines
        is_plain = not (self._tares or table.is_sideways or table.proof.replicates)
        return Sheet(
            self._kind,
            origin,
            lines,
            maker,
            readers if is_plain else {},
            table.width,
            table.assumed,
            frozenset(key for key, header in chosen.items() if _is_a_guess(header)),
            self._plain_numbers,
        )

    def _unfolded(self, lines: Iterable[Line]) -> Iterable[Line]:
        table, families = self._table, self._table.proof.replicates
        firsts = {family[0].index for family in families}
        readings = {h.index for h in self._chosen.values() if h.is_reading or h.key in _OF_A_TIN}
        weighed = {h.index for key, h in self._chosen.items() if key.startswith(("wet_", "dry_"))}
        unfolded = Unfolded(
            lines, families, frozenset(weighed & firsts), frozenset(readings - firsts)
        )
        table.assumed.append(f"Each row holds {len(families[0])} replicates, side by side.")
        table.accounted += [
            block_at(
                "read", "a replicate", *((h.row or 0, at) if table.is_sideways else (at, h.index))
            )
            for at, _ in table.lines
            for family in families
            for h in family[1:]
        ]
        return unfolded if table.is_long else list(unfolded)

    def _retests_in_remarks(self, carried: Sequence[Header]) -> dict[int, str]:
        names = self._chosen.get("test_id")
        if self._kind != "field" or not names or "retest_of" in self._chosen:
            return {}
        columns = [*carried, *filter(None, map(self._chosen.get, _MAY_NAME_A_RETEST))]
        said = [header for header in columns if header.key or header.rank != MAPPED]
        retests = retests_in(self._table.lines, names, said)
        if retests:
            repeated = ", ".join(list(retests.values())[:8]) + ", ..." * (len(retests) > 8)
            self._table.assumed.append(f"The remarks name retests of: {repeated}.")
        return retests

    def _sizes(self, key: str, header: Header) -> list[Decimal]:
        if header.measure not in NUMERIC or (header.measure == "mass" and header.unit):
            return []
        if key in self._chosen:
            return self._numbers.unitless(header)
        found = self._stated_number(key)
        return [found[0]] if found else []

    def _stated_number(self, key: str) -> tuple[Decimal, str | None] | None:
        header, cell = self._stated[key]
        try:
            return NumberReader(key, header.measure, self._stated_mark(key)).bare(cell)
        except HardpanError:
            return None  # It is refused, with its place, when it is read.

    def _stated_mark(self, key: str) -> str:
        header, cell = self._stated[key]
        return self._numbers.mark_for(header, [cell], decimal_marks([cell]))

    def _reader(self, key: str, name: str, header: Header, unit: str | None) -> CellReader:
        if header.measure == "date":
            return self._date_reader(key, header)
        if header.measure not in NUMERIC:
            cells = self._cells(key, header) if header.measure == "position" else []
            mark = self._numbers.mark_for(header, cells, decimal_marks(cells)) if cells else "."
            return word_reader(key, header.measure, self._kind, mark)
        if key in self._chosen:
            reader = self._numbers.reader(header)
        else:
            reader = NumberReader(key, header.measure, self._stated_mark(key))
        held_in = "ft3" if name != key else HELD_IN.get(header.measure)
        if (
            reader.mark == ","
            and "count" not in key
            and "Numbers have decimal commas." not in self._table.assumed
        ):
            self._table.assumed.append("Numbers have decimal commas.")
        reader = replace(reader, key=name, unit=unit, held_in=held_in)
        if reader.is_plain:
            self._plain_numbers[name] = reader.mark
        return reader.quick()

    def _cells(self, key: str, header: Header) -> list[str]:
        return self._table.cells(header) if key in self._chosen else [self._stated[key][1]]

    def _date_reader(self, key: str, header: Header) -> CellReader:
        table, is_1904 = self._table, self._table.grid.counts_from_1904
        try:
            found = date_order(self._cells(key, header), header.text, self._reading.date_order)
        except HardpanError as doubt:
            if self._kind in _DATED and key in self._chosen:
                raise refusal(table.grid, f"in column {header}, {doubt}.") from None
            table.assumed.append(f"In {header}, {doubt}. Until then they are kept as they stand.")
            return date_reader(None, counts_from_1904=is_1904)
        table.assumed += filter(None, [found.notice])
        return date_reader(found.order, is_swapped=found.is_swapped, counts_from_1904=is_1904)

    def _constant(self, header: Header, cell: str, reader: CellReader) -> Value | None:
        try:
            value = reader(cell)
        except HardpanError as problem:
            cause = (
                f"{header} is stated as '{cell}': {problem.cause}. Mend it, or give it a column."
            )
            raise refusal(f"{self._table.grid}, row {header.row}", cause) from None
        self._table.assumed.append(f"{header.key} is '{cell}' throughout, from row {header.row}.")
        return value

    def _oven_temperature_from_header(self, constants: dict[str, Value]) -> None:
        dry = self._chosen.get("dry_plus_tare_g") or self._chosen.get("dry_g")
        is_given = "oven_temp_c" in self._chosen or "oven_temp_c" in constants
        if dry and dry.label.temperature_c and not is_given:
            constants["oven_temp_c"] = Decimal(dry.label.temperature_c)
            self._table.assumed.append(
                f"The oven was at {dry.label.temperature_c} °C, as {dry} says."
            )


def _is_a_guess(header: Header) -> bool:
    """Whether a number's header has words that are not known, or is one short word or symbol."""
    is_terse = " " not in header.text.strip() and "_" not in header.text and len(header.text) < 6
    is_by_words = header.rank == BY_WORDS and header.measure in NUMERIC
    return is_by_words and bool(header.label.unknown or is_terse)


def _read_as(key: str, unit: str | None) -> str:
    measure = measure_of(key)
    if unit and measure == "position":
        return f"{key}_{unit}"
    if unit is None or measure not in NUMERIC:
        return key
    stem = key if measure == "density" else key.rpartition("_")[0]
    return f"{stem}_{suffix_of(unit)}"


def _distinct(headers: Sequence[Header]) -> list[Heading]:
    """Two columns of one name must not become one in the output."""
    seen: set[str] = set()
    headings = []
    for header in headers:
        text = (
            f"{header.text} ({column_letters(header.index)})"
            if header.text in seen
            else header.text
        )
        seen.add(text)
        headings.append(Heading(header.index, text, header.row))
    return headings


def _filled_down(lines: Iterable[Line], index: int) -> Iterator[Line]:
    name = ""
    for number, cells in lines:
        if not is_missing(cell_at(cells, index)):
            name = cells[index]
            yield number, cells
        else:
            before = [*cells[:index], *[""] * (index - len(cells))]
            yield number, [*before, name, *cells[index + 1 :]]


class _RowMaker:
    def __init__(
        self,
        table: Table,
        origins: Sequence[Origin],
        readers: Mapping[str, CellReader],
        constants: Mapping[str, Value],
        tares: Tares | None,
        retests: Mapping[int, str],
    ) -> None:
        self._table, self._origins, self._constants, self._tares = table, origins, constants, tares
        self._retests, origin = retests, origins[0]
        # A column repeats its values, and rows that share one take less time and memory.
        remembering = lru_cache(maxsize=_MOST_REMEMBERED)
        self._readers = [
            (key, origin.headings[key].index, remembering(read), read)
            for key, read in readers.items()
        ]
        has_masses = not {"wet_plus_tare_g", "wet_g"}.isdisjoint(readers)
        # A broken formula in a result that is only being checked must not stop the row.
        self._derived = [
            f"{name}_g"
            for name in ("wet", "dry")
            if {f"{name}_g", f"{name}_plus_tare_g"} <= set(readers)
        ]
        self._derived += ["water_content_pct"] if has_masses else []
        self._only_checked = set(self._derived)
        if not {"wet_density", "wet_plus_mold_g"}.isdisjoint(readers) and (
            has_masses or not {"moisture", "water_content_pct"}.isdisjoint(readers)
        ):
            self._only_checked.add("dry_density")

    def __call__(self, number: int, cells: Sequence[str]) -> Row:
        values, problems = dict(self._constants), []
        for key, index, remembered, read in self._readers:
            if index >= len(cells):
                continue
            try:
                cell = cells[index]  # A workbook's cell may hold more than its text.
                if (value := remembered(cell) if type(cell) is str else read(cell)) is not None:
                    values[key] = value
            except HardpanError as problem:
                is_broken_formula = key in self._only_checked and cells[index].lstrip()[:1] in "#="
                if not is_broken_formula and key != "compaction_pct":
                    problems.append(problem)
        for key in self._derived:
            # An unused row's formulas give zero, or minus the tare.
            is_unweighed = key != "water_content_pct" or values.keys().isdisjoint(_DRY_MASSES)
            if isinstance(value := values.get(key), Decimal) and value <= 0 and is_unweighed:
                del values[key]
        table = self._table
        if (
            len(cells) > table.width
            and table.grid.separator == ","
            and not table.is_sideways
            and is_number(cell_at(cells, table.width))
        ):
            cause = "the row has more cells than the header. Is there a comma within a number?"
            problems.append(HardpanError(cause, code="bad-value"))
        if self._tares and not problems:
            problems += self._tares.fill(values)
        if number in self._retests:
            values["retest_of"] = self._retests[number]
        origin = self._origins[cells.number if isinstance(cells, Replicate) else 0]
        if table.is_sideways:
            column = column_letters(number)
            return Row(origin, table.header_row, values, cells, tuple(problems), column)
        return Row(origin, number, values, cells, tuple(problems))
