"""One list of results as rows and columns, for CSV and Excel, with the user's columns too."""

from collections.abc import Iterable, Sequence
from typing import Any

from hardpan.core.results import Result
from hardpan.core.rows import Heading, Origin
from hardpan.job.results.job_result import JobResult
from hardpan.reports.exchange.records import FIELDS, point_records, record

LISTS = (
    "field",
    "proctors",
    "points",
    "moisture",
    "samples",
    "corrections",
    "standard_counts",
    "checks",
    "findings",
    "lots",
)
# These were once carried through unread, so they still come out under the user's own header.
_ALSO_AS_TYPED: tuple[str, ...] = (
    "time",
    "remarks",
    "chainage",
    "offset",
    "standard",
    "source",
    "family",
)
_ALSO_AS_TYPED += ("latitude", "longitude", "position_accuracy")


class FlatList:
    def __init__(
        self,
        names: Iterable[str],
        origins: Iterable[Origin],
        rows: Sequence[tuple[Result, dict[str, Any]]] = (),
        also: Sequence[str] = (),
    ) -> None:
        self.names, self.rows = [*names, "flags", "problem"], rows
        self._passed = {origin: self._passed_on(origin, also) for origin in origins}
        self.carried = list(dict.fromkeys(h.text for own in self._passed.values() for h in own))

    def _passed_on(self, origin: Origin, also: Sequence[str]) -> list[Heading]:
        read = (origin.headings[key] for key in also if key in origin.headings)
        renamed = (heading for heading in read if heading.text not in self.names)
        return sorted((*origin.carried, *renamed), key=lambda heading: heading.index)

    @property
    def headers(self) -> list[str]:
        return [
            *self.names,
            *(f"{text} (sheet)" if text in self.names else text for text in self.carried),
        ]

    @staticmethod
    def cells(result: Result, values: dict[str, Any]) -> list[Any]:
        if not result.flags:
            return [*values.values(), "", ""]
        codes = " ".join(dict.fromkeys(flag.code for flag in result.flags))
        problem = " ".join(flag.message for flag in result.flags if flag.severity == "error")
        return [*values.values(), codes, problem]

    def carried_cells(self, result: Result) -> list[str]:
        if not self.carried:
            return []
        row = result.source
        own = {h.text: row.cell(h) for h in self._passed.get(row.origin, ())} if row else {}
        return [own.get(text, "") for text in self.carried]


def flat_list(outcome: JobResult, which: str) -> FlatList:
    rows: Sequence[tuple[Result, dict[str, Any]]]
    if which == "checks":
        from hardpan.reports.exchange.checks import flat_records

        rows = flat_records(outcome.checks)
        names = list(rows[0][1]) if rows else ["id"]
    elif which == "points":
        names, rows = ["proctor_id", "density_unit", *FIELDS[which]], list(point_records(outcome))
    else:
        names, rows = (
            list(FIELDS[which]),
            [(r, record(FIELDS[which], r)) for r in getattr(outcome, which)],
        )
    # A sample or a check has many rows, so no one row's cells stand for it.
    sources = () if which in ("samples", "checks") else (result.source for result, _ in rows)
    origins = dict.fromkeys(row.origin for row in sources if row)
    also = [key for key in _ALSO_AS_TYPED if (which, key) != ("proctors", "standard")]
    return FlatList(names, origins, rows, also if which in ("field", "proctors") else ())
