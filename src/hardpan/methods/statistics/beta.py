"""The incomplete beta function, which gives Student's t and a lot's percent within limits.

It is written out because importing SciPy takes longer than checking a small job does. The tests
compare it with SciPy's.
"""

import math


def incomplete_beta(a: float, b: float, x: float) -> float:
    """The regularized I_x(a, b), by the continued fraction of DLMF 8.17.22."""
    if not 0 < x < 1 or a == b == 1:  # With a and b of 1 it is x itself, and a tie stays a tie.
        return min(max(x, 0.0), 1.0)
    if x > (a + 1) / (a + b + 2):  # The fraction converges quickly only on the near side.
        return 1 - _near_side(b, a, 1 - x)
    return _near_side(a, b, x)


def _near_side(a: float, b: float, x: float) -> float:
    fraction = 1.0
    # Summed from its far end. The terms that matter grow in number as the root of a and b does.
    for m in range(40 + 2 * math.isqrt(int(a + b)), -1, -1):
        even = (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        fraction = 1 + odd / (1 + even / fraction)
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta) / (a * fraction)
