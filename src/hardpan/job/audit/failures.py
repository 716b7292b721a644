"""Failures that stand, and retests that may not test what failed."""

import datetime
import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, product

from hardpan.core.errors import HardpanError
from hardpan.job.audit.survey import Seen, Survey, finding, grouped, named, proctor_of
from hardpan.job.check import Finding
from hardpan.methods.acceptance import FieldTest, field_test

_OVERSIZE = ("oversize_pct", "oversize_sieve_mm", "oversize_gravity", "oversize_water_pct")
_HIGHER_BY_M = 0.075  # Half of a 6 in lift: less than this is the same surface.


def _why(test: FieldTest) -> str:
    parts = ((test.density_verdict, test.density_reason), (test.water_verdict, test.water_reason))
    return " ".join(reason for verdict, reason in parts if verdict == "fail")


def _lift(seen: Seen) -> float | None:
    return int(seen.lift) if seen.lift.isdecimal() and len(seen.lift) < 9 else None


def _height(seen: Seen, by_lift: bool) -> float | None:
    return _lift(seen) if by_lift else seen.place.elevation


class _Column:
    """Tests by day, with the highest from each day on."""

    def __init__(self, tests: Sequence[Seen], by_lift: bool) -> None:
        ordered = sorted(tests, key=lambda seen: seen.day or datetime.date.max)
        self._days = [seen.day or datetime.date.max for seen in ordered]

        def higher(first: Seen, second: Seen) -> Seen:
            return max(second, first, key=lambda seen: _height(seen, by_lift) or 0)

        self._highest = list(accumulate(reversed(ordered), higher))[::-1]

    def highest_since(self, day: datetime.date | None) -> Seen | None:
        at = bisect_left(self._days, day or datetime.date.min)
        return self._highest[at] if at < len(self._days) else None


class _Cover:
    """Finds a later test that is over a failure. Tests are kept in cells, so it takes no search."""

    def __init__(self, survey: Survey, by_lift: bool) -> None:
        self._by_lift, self._reach = by_lift, float(survey.limits.same_place_m)
        self._tests: dict[object, list[Seen]] = {}
        self._columns: dict[object, _Column] = {}
        for seen in survey.tests:
            if _height(seen, by_lift) is not None:
                for cell in (*self._cells(seen, (0,)), ("zone", seen.zone)):
                    self._tests.setdefault(cell, []).append(seen)

    def _cells(self, seen: Seen, steps: Sequence[int]) -> Iterator[tuple[object, ...]]:
        place, size = seen.place, self._reach / 2
        zone = seen.zone if self._by_lift else ""  # Each zone numbers its own lifts.
        if place.point:
            east, north = (math.floor(value / size) for value in place.point)
            yield from (("plan", zone, east + x, north + y) for x, y in product(steps, steps))
        if place.station is not None:
            yield from (("line", zone, math.floor(place.station / size) + x) for x in steps)
        if place.name:
            yield ("name", zone, place.name)

    def _higher(self, failure: Seen, cell: object) -> Seen | None:
        if cell not in self._tests:
            return None
        if cell not in self._columns:
            self._columns[cell] = _Column(self._tests[cell], self._by_lift)
        found = self._columns[cell].highest_since(failure.day)
        return found if found and self._rise(failure, found) > _HIGHER_BY_M else None

    def _rise(self, failure: Seen, later: Seen) -> float:
        return (_height(later, self._by_lift) or 0) - (_height(failure, self._by_lift) or 0)

    def _how_high(self, failure: Seen, later: Seen) -> str:
        on = f", on {later.day}" if later.day else ""
        if self._by_lift:
            return f"lift {later.lift}, over its lift {failure.lift}{on}"
        return f"{failure.place.said(self._rise(failure, later), 2)} higher{on}"

    def over(self, failure: Seen) -> str:
        found = filter(
            None, (self._higher(failure, cell) for cell in self._cells(failure, range(-2, 3)))
        )
        near = [
            seen for seen in found if (failure.place.distance_to(seen.place) or 0) <= self._reach
        ]
        if near:
            top = max(near, key=lambda seen: self._rise(failure, seen))
            return (
                f"Later lifts have covered it: {top.id} is at the same place, "
                f"{self._how_high(failure, top)}. "
                "Find the retest, or have the engineer decide whether to dig down to it."
            )
        if other := self._higher(failure, ("zone", failure.zone)):
            return (
                f"Later lifts may have covered it: {other.id}, elsewhere in its zone, is "
                f"{self._how_high(failure, other)}. Check whether it can still be reached, and "
                "retest it."
            )
        return "No later test is higher, so it may still be exposed. Rework it and retest it."


def _first(seen: Seen, known: dict[Seen, Seen]) -> Seen:
    chain = [seen]
    while chain[-1] not in known and chain[-1].original:
        chain.append(chain[-1].original)
    first = known.get(chain[-1], chain[-1])
    known.update(dict.fromkeys(chain, first))
    return first


def uncleared(survey: Survey) -> Iterator[Finding]:
    failures = (s for s in survey.tests if s.test.verdict == "fail" and s.test.stands_open)
    firsts: dict[Seen, Seen] = {}
    covers: dict[bool, _Cover] = {}
    for chain in grouped(failures, lambda seen: _first(seen, firsts)).values():
        last = max(reversed(chain), key=lambda seen: seen.day or datetime.date.min)
        placed = next(
            (s for s in chain if s.place.elevation is not None or _lift(s) is not None), None
        )
        cover = (
            "With no elevation or lift number, it is not known whether it is covered. Find out, "
            "and retest it."
        )
        if placed:
            by_lift = placed.place.elevation is None
            if by_lift not in covers:
                covers[by_lift] = _Cover(survey, by_lift)
            cover = covers[by_lift].over(placed)
        said = f"{named(chain)} failed, with no passing retest."
        yield finding(chain[0].id, chain, said, _why(last.test), cover)


def changed_proctor(survey: Survey) -> Iterator[Finding]:
    firsts: dict[Seen, Seen] = {}
    for retest in survey.retests:
        test = retest.test
        if test.verdict != "pass" or not (retest.original and test.reading and test.specification):
            continue
        for failure in dict.fromkeys((_first(retest, firsts), retest.original)):
            before = failure.test
            changes = []
            if proctor_of(retest) != proctor_of(failure):
                changes.append((proctor_of(retest), proctor_of(failure)))
            if test.zone != before.zone:
                names = (
                    f"zone {seen.zone}" if seen.zone else "its own requirement"
                    for seen in (retest, failure)
                )
                changes.append((next(names), next(names)))
            reading = test.reading
            if before.reading and before.reading.oversize_pct and reading.oversize_pct is None:
                reading = replace(
                    reading, **{key: getattr(before.reading, key) for key in _OVERSIZE}
                )
                changes.append(("no oversize of its own", f"{before.oversize_pct} % oversize"))
            if not changes or before.verdict == "pass" or not (before.reference and before.zone):
                continue
            try:
                again = field_test(
                    reading,
                    before.reference,
                    before.zone,
                    test.specification,
                    units=test.density_unit,
                )
            except HardpanError:
                continue
            if again.verdict == "fail":
                now, then = (" and ".join(side) for side in zip(*changes, strict=True))
                yield finding(
                    retest.id,
                    (failure, retest),
                    f"{retest.id} passes at {test.compaction_pct} % on {now}, where {failure.id} "
                    f"was judged on {then}.",
                    f"On that it would fail. {_why(again)}",
                    "Check that the soil or the zone really differs, and that the engineer agreed.",
                )
                break


def elsewhere(survey: Survey) -> Iterator[Finding]:
    limits = survey.limits
    for retest in survey.retests:
        if not (failure := retest.original):
            continue
        place, found = retest.place, []
        if (apart := place.distance_to(failure.place)) and apart > float(
            limits.same_place_m
        ) + 1e-6:
            found.append(
                f"is {place.said(apart)} away from it, over the "
                f"{place.said(float(limits.same_place_m))} allowed"
            )
        if place.elevation is not None and failure.place.elevation is not None:
            rise = place.elevation - failure.place.elevation
            if abs(rise) > float(limits.same_level_m) + 1e-6:
                found.append(f"is {place.said(abs(rise), 2)} {'above' if rise > 0 else 'below'} it")
        if retest.lift and failure.lift and retest.lift != failure.lift:
            found.append(f"is on lift {retest.lift}, not lift {failure.lift}")
        if retest.day and failure.day and retest.day < failure.day:
            found.append(f"is dated {retest.day}, before its {failure.day}")
        if found:
            said = f"{retest.id}, the retest of {failure.id}, {', and '.join(found)}."
            yield finding(
                retest.id,
                (failure, retest),
                said,
                "Check both rows, and that the place which failed was the one reworked.",
            )
