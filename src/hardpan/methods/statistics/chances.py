"""How likely a pattern is to arise by chance. They are floats, and no result comes from them."""

import math
import statistics
from collections.abc import Collection, Sequence
from decimal import Decimal

from hardpan.methods.statistics.beta import incomplete_beta


def middle_is_crowded(low: int, middle: int, high: int, width: float) -> float:
    """That three neighbouring bands, each `width` deviations wide, have so many in the middle.

    It is exact among the tallies with the same total and the same lean, as those do not depend on
    where the mean lies. So a heap cannot explain itself away by moving the mean.
    """
    bend = width**2 / (1 + width**2 / 12) / 2  # How far a normal curve stands over its chord.
    shifts = range(-min(low, high), middle // 2 + 1)
    logs = [
        bend * (middle - 2 * shift)
        - sum(math.lgamma(count + 1) for count in (low + shift, middle - 2 * shift, high + shift))
        for shift in shifts
    ]
    most = max(logs)
    weights = [math.exp(own - most) for own in logs]
    return math.fsum(weights[: min(low, high) + 1]) / math.fsum(weights)


def mean_is_zero(values: Sequence[float]) -> float:
    """Student's two-sided test: that a mean so far from zero comes from scatter alone."""
    average, spread = statistics.fmean(values), deviation(values)
    if not spread:
        return float(not average)
    freedom, t_squared = len(values) - 1, (average / spread) ** 2 * len(values)
    return incomplete_beta(freedom / 2, 0.5, freedom / (freedom + t_squared))


def deviation(values: Sequence[float]) -> float:
    average = statistics.fmean(values)
    return math.sqrt(
        math.fsum((value - average) ** 2 for value in values) / max(len(values) - 1, 1)
    )


def core_deviation(values: Sequence[float]) -> float:
    """The deviation, or its estimate from the quartiles if outliers make that less."""
    if len(values) < 8:
        return deviation(values)
    low, _, high = statistics.quantiles(values)
    return min(deviation(values), (high - low) / 1.349)


def common_step(values: Collection[Decimal], *, is_shown: bool = True) -> float:
    """The step that they were written to. Unless enough values show it, it is their last place."""
    places = min(6, max(-int(value.as_tuple().exponent) for value in values))
    steps = math.gcd(*(round(value.scaleb(places)) for value in values)) if is_shown else 1
    return (steps or 1) * 10.0**-places


def log_all_alike(count: int, step: float, spread: float) -> float:
    """That so many readings of a normal scatter, written to this step, are all the same."""
    each = min(1.0, step / (spread * math.sqrt(2 * math.pi)))
    return min(0.0, (count - 1) * math.log(each) - math.log(count) / 2) if each < 1 else 0.0
