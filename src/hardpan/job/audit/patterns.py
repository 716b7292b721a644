"""Patterns in the numbers that scatter alone seldom gives."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby, pairwise
from statistics import fmean

from hardpan.core.numbers import plain
from hardpan.core.units import Density
from hardpan.job.audit.survey import Seen, Survey, finding, grouped, named
from hardpan.job.check import Finding
from hardpan.methods import chances

# The least scatter that is assumed, as a gauge's own is about this: of the density, and in points.
_LEAST_DENSITY_SCATTER, _LEAST_WATER_SCATTER = 0.008, 0.5
_STRETCH = 200  # Tests that are not neighbours are compared only within this many.
_WAYS, _ENOUGH_TO_SHOW_STEP = 4, 8
_LEAST_OVER, _OVER_FOR_EACH_UNDER = 6, 4
_SHARE_OVER = (0.5, 0.9)


def _readings(seen: Seen) -> tuple[Density, Density | Decimal | None]:
    """As they were written; or, from counts and volumes, as they are reported."""
    test, reading = seen.test, seen.test.reading
    assert reading and test.dry_density
    if test.measurement:
        return test.wet_density or test.dry_density, test.water_content_pct
    water = reading.moisture or reading.water_content_pct
    return (
        reading.wet_density or reading.dry_density or test.dry_density,
        water or test.water_content_pct,
    )


def _step(values: set[Decimal]) -> float:
    """The step that they were written to: whole numbers repeat ten times as often as tenths."""
    places = min(6, max(-int(value.as_tuple().exponent) for value in values))
    steps = math.gcd(*(round(value.scaleb(places)) for value in values))
    return (steps if len(values) >= _ENOUGH_TO_SHOW_STEP else 1) * 10.0**-places


@dataclass(frozen=True)
class _Scatter:
    """Steps and deviations of one soil's readings. A water with no deviation tells nothing."""

    density: tuple[float, float]
    water: tuple[float, float] | None

    @classmethod
    def of(cls, tests: dict[Seen, tuple[Density, Density | Decimal | None]]) -> "_Scatter":
        densities = {density.value for density, _ in tests.values()}
        unit = next(iter(tests.values()))[0].unit
        distinct = {pair: seen.test for seen, pair in tests.items()}.values()
        dry = [float(test.dry_density.to(unit).value) for test in distinct if test.dry_density]
        density = (
            _step(densities),
            max(chances.core_deviation(dry), _LEAST_DENSITY_SCATTER * fmean(dry)),
        )
        waters = {getattr(water, "value", water) for _, water in tests.values() if water}
        if not waters or len(densities) > 3 * len(waters) < 45:
            return cls(density, None)  # One oven result, say, stands for many tests.
        percents = [float(test.water_content_pct or 0) for test in distinct]
        spread = max(chances.core_deviation(percents), _LEAST_WATER_SCATTER)
        is_by_volume = isinstance(next(iter(tests.values()))[1], Density)
        return cls(density, (_step(waters), spread * (fmean(dry) / 100 if is_by_volume else 1)))  # type: ignore[arg-type]

    def log_alike(self, count: int, *, with_water: bool = True) -> float:
        of_water = chances.log_all_alike(count, *self.water) if self.water and with_water else 0
        return chances.log_all_alike(count, *self.density) + of_water


def _repeats(
    readings: dict[Seen, tuple[Density, object]], scatter: _Scatter
) -> Iterator[tuple[float, list[Seen], str]]:
    """Each repeat, with the log of how many such would be expected among one test's worth."""

    def both(seen: Seen) -> str:
        density, water = readings[seen]
        return f"{density}" + (f" and {water}{' %' * isinstance(water, Decimal)}" if water else "")

    tests = list(readings)
    for _, group in groupby(tests, readings.__getitem__):
        if len(run := list(group)) > 1:
            yield (
                scatter.log_alike(len(run)),
                run,
                f"{len(run):,} tests in a row read {both(run[0])}",
            )
    for density, group in groupby(tests, lambda seen: readings[seen][0]):
        if len(run := list(group)) > 2:
            yield (
                scatter.log_alike(len(run), with_water=False),
                run,
                f"{len(run):,} tests in a row read {density}",
            )
    for start in range(0, len(tests), _STRETCH):
        stretch = tests[start : start + _STRETCH]
        alike = grouped(stretch, readings.__getitem__)
        for own in (own for own in alike.values() if len(own) > 2):
            choices = math.log(math.comb(len(stretch), len(own)) / len(stretch))
            yield (
                choices + scatter.log_alike(len(own)),
                own,
                f"{len(own):,} tests read {both(own[0])}",
            )
        at = {seen: index for index, seen in enumerate(stretch)}
        lags = sorted((at[b] - at[a], at[a]) for own in alike.values() for a, b in pairwise(own))
        for (lag, _), copies in groupby(
            enumerate(lags), lambda pair: (pair[1][0], pair[1][1] - pair[0])
        ):
            firsts = [index for _, (_, index) in copies]
            if lag > 1 and len(firsts) > 1:
                twins = [stretch[index + shift] for shift in (0, lag) for index in firsts]
                expected = math.log(len(stretch) / 2) + len(firsts) * scatter.log_alike(2)
                yield (
                    expected,
                    twins,
                    f"{len(firsts)} tests in a row repeat the readings of {len(firsts)} earlier "
                    "ones, in order",
                )


def repeated_readings(survey: Survey) -> Iterator[Finding]:
    total = math.log(max(1, sum(map(len, survey.by_proctor.values()))))
    for name, tests in survey.by_proctor.items():
        for own in grouped(tests, lambda seen: _readings(seen)[0].unit).values():
            readings = {seen: _readings(seen) for seen in own}
            if len({density for density, _ in readings.values()}) == len(own):
                continue
            told: set[Seen] = set()
            found = sorted(
                _repeats(dict(readings), _Scatter.of(readings)), key=lambda repeat: repeat[0]
            )
            for expected, repeat, words in found:
                if total + expected > math.log(survey.chance / _WAYS):
                    break
                if 2 * len(told.intersection(repeat)) <= len(repeat):
                    told.update(repeat)
                    odds = math.exp(min(-total - expected, 14))
                    often = (
                        "under one job in a million"
                        if odds > 1e6
                        else f"about one job in {float(f'{odds:.1g}'):,.0f}"
                    )
                    yield finding(
                        repeat[0].id,
                        repeat,
                        f"On {name}, {words} ({named(repeat)}). Chance gives that in {often} of "
                        "this size.",
                        "Compare them with the field book or the gauge's memory: a row may have "
                        "been copied.",
                    )


def _cluster(
    survey: Survey, where: str, zones: Sequence[dict[Seen, float]], chance: float
) -> Finding | None:
    step, widest = (
        float(survey.settings.specification.round_to),
        float(survey.limits.near_limit_pct),
    )
    widths = {step * max(1, round(widest / parts / step)) for parts in (1, 2)}
    margins = {seen: margin for zone in zones for seen, margin in zone.items()}
    for width in sorted(widths, reverse=True):
        edges = [edge - step / 2 for edge in (-width, 0, width)]
        over = [seen for seen, margin in margins.items() if edges[1] < margin < edges[2]]
        under = sum(edges[0] < margin < edges[1] for margin in margins.values())
        if len(over) < _LEAST_OVER or len(over) < _OVER_FOR_EACH_UNDER * under:
            continue
        # Good work has more results just over a limit than just under, so that much is expected.
        expected = [chances.expected_between(list(zone.values()), edges) for zone in zones]
        below, above = map(math.fsum, zip(*expected, strict=True))
        share = min(max(above / (above + below or 1), _SHARE_OVER[0]), _SHARE_OVER[1])
        if chances.at_least(len(over), len(over) + under, share) <= chance / len(widths):
            near = plain(Decimal(f"{width:.4f}"))
            return finding(
                where,
                over,
                f"In {where}, {len(over):,} results are within {near} point{'s' * (near != '1')} "
                "over their limit and "
                f"{under:,} within as much under it, where the scatter would put about "
                f"{(1 - share) * (len(over) + under):,.0f} ({named(over)}).",
                "Check whether low readings go unrecorded while rolling goes on, and witness a "
                "few tests.",
            )
    return None


def clustered_at_limit(survey: Survey) -> Iterator[Finding]:
    """A retest follows more rolling, and so is expected just over the limit."""
    firsts = (
        s for s in survey.tests if s.measure and s.measure[0] == "compaction" and not s.original
    )
    zones = {
        name: {seen: float(seen.measure[1] - seen.measure[2]) for seen in own if seen.measure}
        for name, own in grouped(firsts, lambda seen: seen.zone).items()
    }
    chance = survey.chance / min(2, len(zones) or 1)
    each = [
        f
        for name, own in zones.items()
        if len(zones) > 1 and (f := _cluster(survey, f"zone {name}", [own], chance / len(zones)))
    ]
    yield from each or filter(None, [_cluster(survey, "the job", list(zones.values()), chance)])
