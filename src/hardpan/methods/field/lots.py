"""A lot's mean, standard deviation and percent within limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from hardpan.core.errors import HardpanError
from hardpan.core.numbers import PERCENT_STEP, Number, at_step, exact, mean, percent, to_decimal
from hardpan.core.results import Result, step
from hardpan.methods.field.acceptance import FieldTest
from hardpan.methods.statistics.beta import incomplete_beta

LEAST_TESTS = 3


@dataclass(frozen=True, kw_only=True)
class Lot(Result):
    """`by` is "zone", "lift" or "lot". With under three tests there is no percent within limits."""

    by: str = ""
    quantity: str = "compaction"
    count: int = 0
    limit_pct: Decimal | None = None
    mean_pct: Decimal | None = None
    standard_deviation_pct: Decimal | None = None
    quality_index: Decimal | None = None
    within_limits_pct: Decimal | None = None


@exact
def percent_within_limits(quality_index: Number, count: int) -> Decimal:
    """The percent of a lot that is estimated to meet its limit, to 0.1 %.

    `quality_index` is Q = (mean - limit) / s, from `count` tests.

    >>> percent_within_limits("0.60", 4)
    Decimal('70.0')
    """
    if count < LEAST_TESTS or count != int(count):
        raise HardpanError(f"it takes {LEAST_TESTS} tests or more, not {count}", "count")
    index = to_decimal(quality_index, "quality_index")
    x = Decimal("0.5") - index * Decimal(count).sqrt() / (2 * (count - 1))
    outside = incomplete_beta(count / 2 - 1, count / 2 - 1, float(x))
    return at_step(100 * (1 - Decimal(outside)), "0.1")


def compaction_for_lot(test: FieldTest) -> Decimal:
    """To 0.1 % at the coarsest, since results in whole percents lose their scatter."""
    dry, maximum = test.finer_dry_density or test.dry_density, test.reference_dry_density
    assert dry and maximum and test.specification and test.compaction_pct is not None
    if test.specification.round_to <= PERCENT_STEP:
        return test.compaction_pct
    return percent(100 * dry.value / maximum.value, test.specification.ties)


@exact
def lot_of(results_pct: Sequence[Decimal], limit_pct: Decimal) -> Lot:
    count, average = len(results_pct), mean(results_pct)
    spread = index = within = None
    working = [step("Mean", "", "{total} / {n}", average, "%", total=average * count, n=count)]
    if count > 1:
        squares = sum(((value - average) ** 2 for value in results_pct), Decimal(0))
        spread = (squares / (count - 1)).sqrt()
        working.append(
            step(
                "Standard deviation",
                "",
                "√({squares} / ({n} - 1))",
                spread,
                squares=squares,
                n=count,
            )
        )
    if count >= LEAST_TESTS and spread:
        index = (average - limit_pct) / spread
        within = percent_within_limits(round(index, 12), count)
        beta = "100 x (1 - I_x({n}/2 - 1, {n}/2 - 1)), x = 1/2 - {Q} x √{n} / (2 x ({n} - 1))"
        working += [
            step(
                "Quality index",
                "",
                "({mean} - {limit}) / {s}",
                index,
                mean=average,
                limit=limit_pct,
                s=spread,
            ),
            step("Percent within limits", "", beta, within, "%", n=count, Q=index),
        ]
    elif count >= LEAST_TESTS:
        within = Decimal("100.0" if average >= limit_pct else "0.0")
    return Lot(
        count=count,
        limit_pct=limit_pct,
        mean_pct=at_step(average, "0.1"),
        standard_deviation_pct=None if spread is None else at_step(spread, "0.01"),
        quality_index=None if index is None else at_step(index, "0.01"),
        within_limits_pct=within,
        working=tuple(working),
    )
