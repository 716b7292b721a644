"""Splines and least-squares curves, in floats.

They are written out because importing SciPy takes longer than checking a small job does. The tests
compare them with SciPy's.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import mul
from typing import NamedTuple

Floats = Sequence[float]


class Piecewise(NamedTuple):
    """A cubic between each two knots: its coefficients of (x - first knot) to the 0, 1, 2 and 3."""

    knots: Floats
    pieces: Sequence[Floats]

    def at(self, x: float) -> float:
        index = bisect_right(self.knots, x, 1, len(self.pieces)) - 1
        (a, b, c, d), along = self.pieces[index], x - self.knots[index]
        return a + b * along + c * (along * along) + d * (along * along * along)

    def level_places(self) -> Iterator[float]:
        for (start, end), (_, b, c, d) in zip(pairwise(self.knots), self.pieces, strict=True):
            places = (start + along for along in _roots(b, 2 * c, 3 * d))
            yield from (x for x in places if start <= x <= end)


def _roots(constant: float, linear: float, square: float) -> Iterator[float]:
    discriminant = linear * linear - 4 * square * constant
    if discriminant < 0:
        return
    # This form subtracts no near equals, so it holds as the square term vanishes.
    half = -(linear + math.copysign(math.sqrt(discriminant), linear)) / 2
    for x in (top / bottom for top, bottom in ((constant, half), (half, square)) if bottom):
        # One of Newton's steps polishes it, as in SciPy, so that even a double root agrees.
        miss, slope = constant + linear * x + square * (x * x), linear + square * x * 2
        yield x - miss / slope if abs(miss) < abs(x * slope) else x


def chord_slopes(x: Floats, y: Floats) -> list[float]:
    return [(y[i + 1] - y[i]) / (x[i + 1] - x[i]) for i in range(len(x) - 1)]


def hermite_spline(x: Floats, y: Floats, slopes: Floats) -> Piecewise:
    """Through the points, with these slopes at them."""
    pieces = []
    for i, chord in enumerate(chord_slopes(x, y)):
        width = x[i + 1] - x[i]
        bend = (slopes[i] + slopes[i + 1] - 2 * chord) / width
        pieces.append((y[i], slopes[i], (chord - slopes[i]) / width - bend, bend / width))
    return Piecewise(x, pieces)


def natural_spline(x: Floats, y: Floats) -> Piecewise:
    """Through the points, with no jump in its curvature and none at its ends."""
    chords, weights = chord_slopes(x, y), [1 / (after - before) for before, after in pairwise(x)]
    diagonal, sums = [0.0] * len(x), [0.0] * len(x)
    for i, weight in enumerate(weights):
        for end in (i, i + 1):
            diagonal[end] += 2 * weight
            sums[end] += 3 * weight * chords[i]
    # The slopes' equations are tridiagonal: eliminate downwards, then substitute back.
    for i, weight in enumerate(weights):
        diagonal[i + 1] -= weight * weight / diagonal[i]
        sums[i + 1] -= weight * sums[i] / diagonal[i]
    slopes = [sums[-1] / diagonal[-1]]
    for i in reversed(range(len(weights))):
        slopes.append((sums[i] - weights[i] * slopes[-1]) / diagonal[i])
    return hermite_spline(x, y, slopes[::-1])


def least_squares(columns: Sequence[Floats], y: Floats) -> list[float]:
    """The multiples of independent columns whose sum is nearest to y, by modified Gram-Schmidt."""
    if not columns:
        return []
    first, *rest = columns
    size = math.fsum(map(mul, first, first))
    shares = [math.fsum(map(mul, first, own)) / size for own in (*rest, y)]
    *apart, left = (
        [value - share * along for value, along in zip(own, first, strict=True)]
        for own, share in zip((*rest, y), shares, strict=True)
    )
    others = least_squares(apart, left)
    return [shares[-1] - math.fsum(map(mul, shares, others)), *others]
