"""Moisture contents for a sheet too long to hold, at a few microseconds a row.

Rows that share their conditions and a band of mass share their step and their flag codes. The
first of them goes the full way; the rest need only the formula. Any doubt takes the full way too.
The work is done a column of a batch at a time, which keeps most of it out of Python's own loops.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from math import nan
from operator import call
from typing import NamedTuple, cast

from hardpan.core.errors import HardpanError
from hardpan.core.numbers import ZERO, rounder
from hardpan.job.inputs import UNCALCULATED, Line, Sheet, Watcher, batches
from hardpan.job.results import own_results
from hardpan.job.results.moisture import said_once, specimen_result, specimen_results
from hardpan.job.settings.job_settings import Settings
from hardpan.methods.moisture.many_specimens import MassBands, nearest_steps
from hardpan.methods.moisture.specimen import MOST_WATER_PCT
from hardpan.methods.moisture.water_content import WaterContent
from hardpan.methods.phase_relations import water_percent

Mass = Callable[[str], Decimal | None]

LABELS = ("sample_id", "container", "date", "location", "depth", "description", "technician")
_GROSS, _NET = ("tare_g", "wet_plus_tare_g", "dry_plus_tare_g"), ("wet_g", "dry_g")
_OWN = "water_content_pct"
_CONDITIONS = (
    *("material", "collected_by", "time", "air_temp_c", "sample_temp_c"),
    *("method", "max_particle_mm", "retaining_sieve_mm", "oven_temp_c", "storage_temp_c"),
    *("balance_g", "weighing_interval_h", "open_flame", "layered", "excluded_material", "contains"),
    *("lid_used", "desiccator_used", "standard"),
)
_MOST_REMEMBERED = 2_000
# Under 100 kg, to five places at most, and written as a Decimal would write it.
_MASS = r"(?:[1-9][0-9]{0,4}|0)(?:\.[0-9]{1,5})?"
_PLAIN_MASS, _PLAIN_MASSES = re.compile(_MASS), re.compile(rf"(?:{_MASS} )*")
_MARKS_SWAPPED = str.maketrans(",.", ".,")


@dataclass(frozen=True)
class Batch:
    """Some rows, by column. Those `in_full` have their own results, and the rest are shortcuts.

    A shortcut has a result `alike`, and `figures`: its three masses and its moisture content.
    """

    numbers: Sequence[int]
    columns: Sequence[Sequence[str]]
    figures: list[list[str]]
    alike: list[WaterContent | None]
    in_full: dict[int, WaterContent]


class _Kind(NamedTuple):
    """What the rows of one band of mass, and with the same conditions, have in common."""

    result: WaterContent | None
    step_pct: float
    text_of: Callable[[int | None], str]  # Of a count of steps.


_UNKNOWN = _Kind(None, nan, str)


def stream_specimens(
    sheet: Sheet, settings: Settings, notices: dict[str, None], watch: Watcher
) -> Iterator[WaterContent | Batch]:
    """Run this inside `exact`: a generator cannot hold a decimal context of its own."""
    masses = set(sheet.cell_readers) - {*LABELS, *_CONDITIONS, _OWN}
    if masses not in ({*_GROSS}, {*_NET}) or settings.has_site_corrections:
        results = watch(specimen_results(sheet, settings), "Moisture contents")
        return (said_once(result, notices) for result in results)
    shortcuts = _Shortcuts(sheet, settings, notices, _GROSS if "tare_g" in masses else _NET)
    return map(shortcuts.batch, batches(watch(sheet.lines, "Moisture contents")))


class _Shortcuts:
    def __init__(
        self, sheet: Sheet, settings: Settings, notices: dict[str, None], masses: Sequence[str]
    ) -> None:
        self._sheet, self._settings, self._notices, self._masses = sheet, settings, notices, masses
        self._at = {key: sheet.origin.headings[key].index for key in sheet.cell_readers}
        self._conditions = [self._at[key] for key in _CONDITIONS if key in self._at]
        self._bands, self._known = MassBands(), dict[Hashable, _Kind]()

    def batch(self, lines: Sequence[Line]) -> Batch:
        numbers, rows = zip(*lines, strict=True)
        width = self._sheet.width
        if {*map(len, rows)} != {width}:
            rows = tuple(cells if len(cells) == width else [""] * width for cells in rows)
        columns = list(zip(*rows, strict=True))
        texts = [self._plain_masses(key, columns[self._at[key]]) for key in self._masses]
        if len(texts) == len(_NET):
            texts.insert(0, ["0"] * len(rows))
        tares, wets, drys = (list(map(float, column)) for column in texts)
        bands = self._bands.of_many(tares, wets)
        conditions = [columns[at] for at in self._conditions]
        keys = zip(bands, *conditions, strict=True) if conditions else bands
        kinds = map(self._known.get, keys, repeat(_UNKNOWN))
        alike, steps, text_of = zip(*kinds, strict=True)
        counts = nearest_steps(tares, wets, drys, steps)
        batch = Batch(numbers, columns, [*texts, list(map(call, text_of, counts))], [*alike], {})
        is_all_doubtful = _OWN in self._at or any(UNCALCULATED in own for own in columns)
        if is_all_doubtful or None in counts:
            for at, count in enumerate(counts):
                if count is None or is_all_doubtful:
                    self._in_decimal(batch, at, *lines[at])
        return batch

    def _plain_masses(self, key: str, cells: Sequence[str]) -> list[str]:
        """With "nan" for each that is anything but plain digits in grams."""
        if (mark := self._sheet.plain_numbers.get(key)) is None:
            return ["nan"] * len(cells)
        texts = [cell.translate(_MARKS_SWAPPED) for cell in cells] if mark == "," else list(cells)
        joined = " ".join(texts) + " "
        if _PLAIN_MASSES.fullmatch(joined) and joined.count(" ") == len(texts):
            return texts
        return [text if _PLAIN_MASS.fullmatch(text) else "nan" for text in texts]

    def _in_decimal(self, batch: Batch, at: int, number: int, cells: Sequence[str]) -> None:
        key: Hashable = None
        if figures := self._figures(cells):
            tare, wet, dry, water = figures
            key = self._bands.of(wet - tare)
            key = (key, *map(cells.__getitem__, self._conditions)) if self._conditions else key
            if (alike := self._known.get(key, _UNKNOWN).result) and alike.reported_to_pct:
                reported = rounder(alike.reported_to_pct, alike.ties)(water)
                for column, figure in zip(batch.figures, (tare, wet, dry, reported), strict=True):
                    column[at] = f"{figure:f}"
                batch.alike[at] = alike
                return
        row = self._sheet.to_row(number, cells)
        result = batch.in_full[at] = said_once(specimen_result(row, self._settings), self._notices)
        batch.alike[at] = None
        if (
            key is not None
            and (step := result.reported_to_pct)
            and len(self._known) < _MOST_REMEMBERED
        ):
            self._known[key] = _Kind(result, float(step), _multiples_of(step))

    def _figures(self, cells: Sequence[str]) -> tuple[Decimal, Decimal, Decimal, Decimal] | None:
        """The tare, wet mass, dry mass and moisture content, if there is no doubt of any."""
        if len(cells) != self._sheet.width or UNCALCULATED in cells:
            return None
        readers = cast(dict[str, Mass], self._sheet.cell_readers)
        try:
            *tares, wet, dry = [readers[key](cells[self._at[key]]) for key in self._masses]
            own = readers[_OWN](cells[self._at[_OWN]]) if _OWN in readers else None
        except HardpanError:
            return None  # The full way names the cell.
        tare = tares[0] if tares else ZERO
        if tare is None or not (wet and dry and ZERO <= tare < dry <= wet):
            return None
        water = water_percent(wet - tare, dry - tare)
        is_sound = water < MOST_WATER_PCT and (own is None or own_results.agrees(own, water))
        return (tare, wet, dry, water) if is_sound else None


@lru_cache(maxsize=64)
def _multiples_of(step: Decimal) -> Callable[[int | None], str]:
    return lru_cache(maxsize=4096)(lambda count: f"{rounder(step)((count or 0) * step):f}")
