"""A file or worksheet as rows of text, and the limits on its size."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from hardpan.core.errors import HardpanError
from hardpan.job.inputs import Line
from hardpan.job.sheets.ledger import Block
from hardpan.readers.files.formulas import Address, Area, Formula

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # How workbooks begin.
MOST_ROWS = 2_000_000
MOST_COLUMNS = 1_000
MOST_LINE_CHARACTERS = 1_000_000
MOST_FILE_BYTES = 250_000_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_WORKBOOK_CELLS = 4_000_000  # Filled ones.
MOST_WORKSHEET_RANGE = 20_000_000
MOST_WORKBOOK_RANGE = 60_000_000
# Of a whole job. Only a moisture sheet that is streamed may be longer.
MOST_HELD_ROWS = 200_000
MOST_HELD_CELLS = 10_000_000
_MOST_BLANK_ROWS = 100  # A longer gap says no more about the layout.
_MOST_SHARED_TEXTS = 50_000


@dataclass(frozen=True, eq=False)
class Grid:
    """`lines` starts again from the top on each call, and may leave out blank rows.

    `merged` holds each merged range with its value, and `left_out` the rows that `lines` omits.
    """

    file: str
    worksheet: str | None
    lines: Callable[[], Iterator[Line]]
    separator: str = ""
    assumed: tuple[str, ...] = ()
    formulas: Mapping[Address, Formula] = field(default_factory=dict)
    merged: Sequence[tuple[Area, str]] = ()
    hidden_rows: Sequence[range] = ()
    left_out: Sequence[Block] = ()
    last_row: int = MOST_ROWS + 1  # No row is further down.
    is_hidden: bool = False
    counts_from_1904: bool = False

    def __str__(self) -> str:
        return f"{self.file}, worksheet {self.worksheet}" if self.worksheet else self.file

    def held_lines(self) -> Iterator[Line]:
        """Its lines, for a caller that keeps them all."""
        cells, texts = 0, dict[str, str]()
        for rows, line in enumerate(self.lines()):
            cells += len(line[1])
            if self.separator:  # A text file's cells repeat, and each need be held only once.
                if len(texts) > _MOST_SHARED_TEXTS:
                    texts.clear()
                line = line[0], list(map(texts.setdefault, line[1], line[1]))
            # Titles, headers and gaps are not known yet, so the exact count comes later.
            check_held(self, rows // 2, cells)
            yield line


def refusal(place: object, cause: str) -> HardpanError:
    return HardpanError(f"{place}: {cause}", code="unreadable")


def without_long_gaps(lines: Iterable[Line]) -> Iterator[Line]:
    blanks = 0
    for line in lines:
        blanks = 0 if any(line[1]) else blanks + 1
        if blanks <= _MOST_BLANK_ROWS:
            yield line


def check_extent(place: object, rows: int, columns: int) -> None:
    if rows > MOST_ROWS + 1:  # The header is not counted.
        raise refusal(place, f"it has over {MOST_ROWS:,} rows, which is the limit. Split it.")
    if columns > MOST_COLUMNS:
        cause = f"it has over {MOST_COLUMNS:,} columns, which is the limit. Delete the unused."
        raise refusal(place, cause)


def check_held(place: object, rows: int, cells: int) -> None:
    if rows > MOST_HELD_ROWS or cells > MOST_HELD_CELLS:
        size = f"{MOST_HELD_ROWS:,} rows" if rows > MOST_HELD_ROWS else f"{MOST_HELD_CELLS:,} cells"
        cause = (
            f"the job has over {size}, which is the limit for one calculation. Split it. A long "
            "moisture sheet can instead be streamed: hardpan moisture SHEET -o results.csv"
        )
        raise refusal(place, cause)
