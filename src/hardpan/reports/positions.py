"""Depths and elevations, which are kept as written and so may be in different units."""

from collections.abc import Sequence
from decimal import Decimal

from hardpan.core.results import Result
from hardpan.core.units import MILLIMETRES_PER


def position_unit(result: Result, key: str) -> str:
    """The unit in the header of a depth or an elevation, if it gave one."""
    heading = result.source.origin.headings.get(key) if result.source else None
    return heading.read_as.partition("_")[2] if heading else ""


class Positions:
    """One column of several results, ready for a table or an axis."""

    def __init__(self, results: Sequence[Result], key: str) -> None:
        self._key = key
        given = (r for r in results if r.source and key in r.source.values)
        units = list(dict.fromkeys(position_unit(result, key) for result in given))
        self._is_mixed, self._unit = len(units) > 1, next(filter(None, units), "")

    def header(self, name: str) -> str:
        return name if self._is_mixed else self.axis(name)

    def axis(self, name: str) -> str:
        return f"{name}, {self._unit}" if self._unit else name

    def written(self, result: Result) -> str:
        """As it was recorded; with its unit, where the header cannot give one for all."""
        value = result.source.values.get(self._key, "") if result.source else ""
        if not isinstance(value, Decimal):
            return str(value)
        return f"{value:f} {position_unit(result, self._key) * self._is_mixed}".strip()

    def on_axis(self, result: Result) -> Decimal | None:
        value = result.source.decimal(self._key) if result.source else None
        unit = position_unit(result, self._key)
        if value is None or unit == self._unit:
            return value
        return value * MILLIMETRES_PER[unit] / MILLIMETRES_PER[self._unit] if unit else None
