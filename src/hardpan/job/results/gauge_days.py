"""A job's standard counts, and whether a gauge could be used on a given day."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from hardpan.core.errors import HardpanError, needed
from hardpan.core.flags import Flag, RecordName, flag, rested_on
from hardpan.core.frozen import once_for_each
from hardpan.core.names import loosely
from hardpan.core.numbers import exact, mean
from hardpan.core.rows import Row
from hardpan.job.settings.job_settings import Settings
from hardpan.job.sheets.from_rows import error_flags, repeats
from hardpan.job.sheets.lookup import Lookup
from hardpan.methods import standards
from hardpan.methods.gauge.standardization import (
    BACK_IN_USE,
    CHANNELS,
    MOST_SCATTER,
    StandardCount,
    Standardization,
    standardize,
)

NOT_STANDARDIZED = "gauge-not-standardized"


def _readings(row: Row, channel: str) -> list[Decimal]:
    return repeats(row, f"{channel}_count") or repeats(row, f"{channel}_standard_count")


def _few_readings(row: Row) -> Iterator[Flag]:
    """One figure is taken for the mean of four readings, or for one that was four times as long."""
    for channel in CHANNELS:
        if 1 < (count := len(_readings(row, channel))) < standards.GAUGE.standard_readings:
            message = (
                f"The {channel} count has {count} readings. It takes "
                f"{standards.GAUGE.standard_readings}, or one "
                "that is four times as long."
            )
            yield flag("standard-count-readings", message)


def _count(row: Row, gauge: str) -> StandardCount:
    if row.problems:
        raise row.problems[0]
    means = {}
    for channel in CHANNELS:
        key = f"{channel}_count"
        counts = _readings(row, channel)
        if not counts and not {key, f"{channel}_standard_count"}.isdisjoint(row.origin.headings):
            raise HardpanError("a check needs each of its counts", key, "missing-value")
        if counts and max(counts) - min(counts) > MOST_SCATTER * min(counts):
            raise HardpanError("its readings are too far apart to be one check's", key)
        means[key] = mean(counts) if counts else None
    return StandardCount(
        gauge=needed(gauge or None, "gauge"),
        date=needed(row.date(), "date", "a check needs a whole date, such as 2026-03-31"),
        density_count=means["density_count"],
        moisture_count=means["moisture_count"],
        prescale=row.decimal("prescale"),
        restart=bool(row.values.get("restart")),
        at_calibration=bool(row.values.get("at_calibration")),
    )


@exact
def count_results(rows: Sequence[Row], settings: Settings) -> list[Standardization]:
    # "g1" and "G1" are one gauge, and share one history.
    spellings: dict[str, str] = {}
    counts, results = {}, {}
    for at, row in enumerate(rows):
        gauge = spellings.setdefault(loosely(row.text("gauge")), row.text("gauge"))
        try:
            counts[at] = _count(row, gauge)
        except HardpanError as problem:
            results[at] = Standardization(
                id=f"{gauge} {row.date() or row.label}".strip(),
                verdict="undetermined",
                gauge=gauge or None,
                date=row.date(),
                flags=error_flags(row, problem),
            )
    rules = settings.standardization
    judged = standardize(list(counts.values()), rule=settings.count_rule, factor=rules.factor)
    first_seen: dict[object, datetime.date] = {}
    for (at, count), result in zip(counts.items(), judged, strict=True):
        results[at] = result.flagged(_few_readings(rows[at]))
        day = first_seen.setdefault(
            (count.gauge, count.density_count, count.moisture_count), count.date
        )
        # A gauge goes on writing its last count into every record until it is given a new one.
        if day != count.date and rows[at].text("gauge_record"):
            message = f"Both counts are those of {day}. The gauge may not have been checked since."
            results[at] = results[at].flagged([flag("standard-count-unchanged", message)])
    return [replace(results[at], source=row) for at, row in enumerate(rows)]


def gauges_out_of_use(checks: Sequence[Standardization]) -> list[str]:
    """The gauges whose latest check is a miss."""
    by_date = sorted(checks, key=lambda check: check.date or datetime.date.min)
    latest = {check.gauge: check for check in by_date}
    return [gauge for gauge, check in latest.items() if gauge and check.verdict == "fail"]


class GaugeDays:
    def __init__(self, checks: Sequence[Standardization]) -> None:
        days: dict[str, dict[datetime.date | None, list[Standardization]]] = {}
        for check in checks:
            days.setdefault(check.gauge or "", {}).setdefault(check.date, []).append(check)
        self._days, self.are_kept, self.gauges = Lookup(days), bool(checks), list(days)

    def has_counts(self, gauge: str) -> bool:
        return self._days.get(gauge) is not None

    def failed(self, gauge: str, day: datetime.date | None) -> bool:
        """Whether a count failed on that day, or left the gauge out of use by then."""
        checks = (self._days.get(gauge) or {}).get(day, ()) if day else ()
        return any(check.verdict == "fail" or check.holds for check in checks)

    def check_for(
        self, gauge: str, day: datetime.date | None
    ) -> tuple[Standardization | None, list[Flag]]:
        """The check that the day's tests rest on, if there is one, and what to say of it."""
        days = self._days.get(gauge) if gauge else None
        checks = days.get(day, []) if days and day else []
        used = [check for check in checks if check.is_used]
        if used and not (checks[-1].is_out_of_use or checks[-1].has_error):
            return used[-1], [*_flags_for_tests(used[-1], checks[-1])]
        if not gauge or not day:
            found = (
                f"The test has no {'date' if gauge else 'gauge'}, so its standard count cannot be "
                "found."
            )
        elif days is None:
            found = f"Gauge {gauge} has no standard counts. {self._days.suggestion(gauge)}"
        elif checks and checks[-1].has_error:
            found = f"Gauge {gauge}'s last check on {day} has an error. Mend its row."
        elif checks:
            found = (
                f"Gauge {gauge} did not pass its check on {day}. Test again with a gauge that has."
            )
        else:
            found = f"Gauge {gauge} has no standard count on {day}. Add it, or test again."
        records = RecordName("standard-count", f"{gauge} {day}"), RecordName("gauge", gauge)
        return None, [flag(NOT_STANDARDIZED, found).on(*records if gauge else ())]


@once_for_each
def _flags_for_tests(used: Standardization, last: Standardization) -> list[Flag]:
    gauge, day = used.gauge or "", used.date
    flags = rested_on(used.flags, f"Gauge {gauge}")
    if any(found.code == "standard-history-short" for found in used.flags):
        message = f"Gauge {gauge} had too little history for its check of {day} to be judged."
        flags.append(flag("standard-history-short", message))
    if last.verdict == "fail":
        message = f"Gauge {gauge} passed on {day}, then failed, with no repeat. Check it again."
        clause = next((f.clause for f in last.flags if f.code == "standard-count-repeat"), None)
        flags.append(flag("standard-count-missed", message, clause))
    own = RecordName("standard-count", f"{gauge} {day}"), RecordName("gauge", gauge)
    # Accepting the count that followed two failures serves the days after it as well.
    since = RecordName("standard-count", f"{gauge} {used.failed_twice_on}")
    return [
        found.on(*own, *[since] * (found.code == BACK_IN_USE and used.failed_twice_on != day))
        for found in flags
    ]
