"""The job's lots: each zone, each lift of a zone, and each lot that the sheets name."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from hardpan.core.numbers import plain
from hardpan.job.audit.survey import Seen, Survey, grouped
from hardpan.job.lookup import loosely
from hardpan.methods.lots import Lot, lot_of

_NAMES: dict[str, Callable[[Seen], str]] = {
    "zone": lambda seen: seen.zone or "no zone",
    "lift": lambda seen: seen.lift and f"{seen.zone} lift {seen.lift}".strip(),
    "lot": lambda seen: seen.text("lot"),
}


def lots_of(survey: Survey) -> Iterator[Lot]:
    """A test that was retested gives way to its retest: a lot is the fill as it was left."""
    standing = [seen for seen in survey.tests if seen.measure and not seen.is_retested]
    for by, name_of in _NAMES.items():
        lots: dict[str, list[Seen]] = {}
        for spelling, own in grouped(standing, name_of).items():
            lots.setdefault(loosely(spelling), []).extend(own if spelling else ())
        for tests in filter(None, lots.values()):
            limits = grouped(
                tests, lambda seen: seen.measure and (seen.measure[0], seen.measure[2])
            )
            for key, own in limits.items():
                assert key
                name = name_of(tests[0]) + f", at {plain(key[1])} %" * (len(limits) > 1)
                lot = lot_of([seen.measure[1] for seen in own if seen.measure], key[1])
                yield replace(lot, id=name, by=by, quantity=key[0])
