"""A job as it was read: its settings and its sheets of rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any

from hardpan.core.rows import Origin, Row, Value
from hardpan.job.settings.job_settings import Settings
from hardpan.job.sheets.columns import Kind
from hardpan.job.sheets.ledger import Account

if TYPE_CHECKING:
    from hardpan.methods.gauge.calibration import Calibration

Line = tuple[int, Sequence[str]]  # The row's number, as the user sees it, and its cells.
CellReader = Callable[[str], Value | None]
UNCALCULATED = "=formula"  # The cell of a formula that has no saved result.
Watcher = Callable[[Iterable[Any], str], Iterable[Any]]  # Passes items on, to show progress.
_LINES_IN_A_BATCH = 500


def batches(lines: Iterable[Line]) -> Iterator[list[Line]]:
    rest = iter(lines)
    while batch := list(islice(rest, _LINES_IN_A_BATCH)):
        yield batch


@dataclass(frozen=True, eq=False)
class Sheet:
    """One table of readings. Its lines become rows only when asked, so a long one can stream.

    `cell_readers` is given where a row's values follow from its own `width` cells.
    """

    kind: Kind
    origin: Origin
    lines: Iterable[Line]
    to_row: Callable[[int, Sequence[str]], Row]
    cell_readers: Mapping[str, CellReader] = field(default_factory=dict)
    width: int = 0
    assumed: list[str] = field(default_factory=list)
    guessed: frozenset[str] = frozenset()  # The quantities whose headers did not spell them out.
    # The decimal mark of each quantity whose plain digits are its value, with no unit to convert.
    plain_numbers: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_long(self) -> bool:
        """Whether its lines are read from the file each time, not held in memory."""
        return not isinstance(self.lines, Sequence)

    def rows(self) -> Iterator[Row]:
        return (self.to_row(number, cells) for number, cells in self.lines)


@dataclass(frozen=True)
class Job:
    """Readings and the specification to judge them by. `read_job` makes one.

    `unread` says what was set aside that a user should hear of. `ledger` accounts for every file
    and filled cell.

    >>> from hardpan import job_from_records
    >>> job = job_from_records([{"tare_g": 20, "wet_plus_tare_g": 132, "dry_plus_tare_g": 120}])
    >>> [sheet.kind for sheet in job.sheets]
    ['moisture']
    """

    settings: Settings = field(default_factory=Settings)
    sheets: tuple[Sheet, ...] = ()
    unread: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    calibrations: tuple["Calibration", ...] = ()
    ledger: tuple[Account, ...] = field(default=(), repr=False)

    @property
    def has_unread_readings(self) -> bool:
        """Whether anything that was set aside looks like a test or a reading."""
        return any(block.is_doubtful for account in self.ledger for block in account.blocks)

    def of_kind(self, kind: Kind) -> list[Sheet]:
        return [sheet for sheet in self.sheets if sheet.kind == kind]

    def rows_of(self, kind: Kind) -> list[Row]:
        return [row for sheet in self.of_kind(kind) for row in sheet.rows()]
