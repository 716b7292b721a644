"""How likely a pattern is to arise by chance. These are floats: no reported figure comes from them.

SciPy is slow to import, so it is loaded only when it is needed.
"""

import math
import statistics
from collections.abc import Sequence
from itertools import pairwise


def at_least(count: int, trials: int, chance: float) -> float:
    """The binomial tail: that this many of the trials, or more, succeed."""
    from scipy.special import bdtrc

    return float(bdtrc(count - 1, trials, chance))


def mean_is_zero(values: Sequence[float]) -> float:
    """Student's two-sided test: that a mean so far from zero comes from scatter alone."""
    from scipy.special import stdtr

    average, spread = statistics.fmean(values), deviation(values)
    if not spread:
        return float(not average)
    return 2 * float(stdtr(len(values) - 1, -abs(average) / spread * math.sqrt(len(values))))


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


def expected_between(values: Sequence[float], edges: Sequence[float]) -> list[float]:
    """How many would lie between each edge and the next, under a normal curve fitted to them."""
    curve = statistics.NormalDist(statistics.fmean(values), deviation(values) or 1e-9)
    below = [len(values) * curve.cdf(edge) for edge in edges]
    return [after - before for before, after in pairwise(below)]


def log_all_alike(count: int, step: float, spread: float) -> float:
    """That so many readings of a normal scatter, written to this step, are all the same."""
    each = min(1.0, step / (spread * math.sqrt(2 * math.pi)))
    return min(0.0, (count - 1) * math.log(each) - math.log(count) / 2) if each < 1 else 0.0
