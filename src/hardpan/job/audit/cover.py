"""Whether later lifts lie over a failure."""

import datetime
import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, product

from hardpan.job.audit.survey import Seen, Survey, grouped

_HIGHER_BY_M = 0.075  # Half of a 6 in lift: less than this is the same surface.
_MOST_SCANNED = 50


def _height(seen: Seen, by_lift: bool) -> float | None:
    return seen.lift_number if by_lift else seen.place.elevation


def _day(seen: Seen) -> datetime.date:
    return seen.day or datetime.date.max


class _Column:
    """Tests by day, with the highest from each day on."""

    def __init__(self, tests: Sequence[Seen], by_lift: bool) -> None:
        self._ordered = sorted(tests, key=_day)

        def higher(first: Seen, second: Seen) -> Seen:
            return max(second, first, key=lambda seen: _height(seen, by_lift) or 0)

        self._highest = list(accumulate(reversed(self._ordered), higher))[::-1]

    def since(self, day: datetime.date | None) -> list[Seen]:
        """The highest; and the next ones made, as the highest may be just out of reach."""
        at = bisect_left(self._ordered, day or datetime.date.min, key=_day)
        return self._highest[at : at + 1] + self._ordered[at : at + _MOST_SCANNED]


class _Heights:
    """By elevation or by lift. Tests are kept in cells, so finding one takes no search."""

    def __init__(self, survey: Survey, by_lift: bool) -> None:
        self._by_lift, self._reach = by_lift, float(survey.limits.same_place_m)
        cells: dict[object, list[Seen]] = {}
        for seen in survey.tests:
            if _height(seen, by_lift) is not None:
                for cell in (*self._cells(seen, (0,)), ("zone", seen.zone)):
                    cells.setdefault(cell, []).append(seen)
        self._column = cache(lambda cell: _Column(cells.get(cell, ()), by_lift))

    def _cells(self, seen: Seen, steps: Sequence[int]) -> Iterator[tuple[object, ...]]:
        place, size = seen.place, self._reach
        zone = seen.zone if self._by_lift else ""  # Each zone numbers its own lifts.
        if place.point:
            east, north = (math.floor(value / size) for value in place.point)
            yield from (("plan", zone, east + x, north + y) for x, y in product(steps, steps))
        if place.station is not None:
            yield from (("line", zone, math.floor(place.station / size) + x) for x in steps)
        if place.name:
            yield ("name", zone, place.name)

    def _rise(self, failure: Seen, later: Seen) -> float:
        return (_height(later, self._by_lift) or 0) - (_height(failure, self._by_lift) or 0)

    def _higher(self, failure: Seen, cell: object) -> Iterator[Seen]:
        later = self._column(cell).since(failure.day)
        if later and self._rise(failure, later[0]) > _HIGHER_BY_M:
            yield from (seen for seen in later if self._rise(failure, seen) > _HIGHER_BY_M)

    def _how_high(self, failure: Seen, later: Seen) -> str:
        on = f", on {later.day}" if later.day else ""
        if self._by_lift:
            return f"lift {later.lift}, over its lift {failure.lift}{on}"
        return f"{failure.place.said(self._rise(failure, later), 2)} higher{on}"

    def over(self, failure: Seen) -> str:
        def is_near(seen: Seen) -> bool:
            return (failure.place.distance_to(seen.place) or 0) <= self._reach

        each = (
            next(filter(is_near, self._higher(failure, cell)), None)
            for cell in self._cells(failure, (-1, 0, 1))
        )
        if not (near := list(filter(None, each))):
            return ""
        top = max(near, key=lambda seen: self._rise(failure, seen))
        return (
            f"Later lifts have covered it: {top.id} is at the same place, "
            f"{self._how_high(failure, top)}. "
            "Find the retest, or have the engineer decide whether to dig down to it."
        )

    def elsewhere_in_zone(self, failure: Seen) -> str:
        if not (other := next(self._higher(failure, ("zone", failure.zone)), None)):
            return ""
        return (
            f"Later lifts may have covered it: {other.id}, elsewhere in its zone, is "
            f"{self._how_high(failure, other)}. Check whether it can still be reached, and "
            "retest it."
        )


def _scales(seen: Seen) -> tuple[bool, ...]:
    return tuple(by_lift for by_lift in (False, True) if _height(seen, by_lift) is not None)


class Cover:
    def __init__(self, survey: Survey) -> None:
        self._heights = cache(lambda by_lift: _Heights(survey, by_lift))

        @cache
        def last_without(scales: tuple[bool, ...]) -> dict[str, Seen]:
            unknown = (s for s in survey.tests if all(_height(s, by) is None for by in scales))
            zones = grouped(unknown, lambda seen: seen.zone)
            return {zone: max(own, key=_day) for zone, own in zones.items()}

        self._last_without = last_without

    def of(self, chain: Sequence[Seen]) -> str:
        """What is known of the fill over a failure and its failed retests."""
        if not (failure := next(filter(_scales, chain), None)):
            return (
                "With no elevation or lift number, it is not known whether it is covered. Find "
                "out, and retest it."
            )
        scales = _scales(failure)
        for look, by_lift in product((_Heights.over, _Heights.elsewhere_in_zone), scales):
            if said := look(self._heights(by_lift), failure):
                return said
        other = self._last_without(scales).get(failure.zone)
        if other and other not in chain and _day(other) >= (failure.day or datetime.date.min):
            return (
                f"It is not known whether it is covered: {other.id}, in its zone, has no height to "
                "compare. Find out, and retest it."
            )
        return "No later test is higher, so it may still be exposed. Rework it and retest it."
