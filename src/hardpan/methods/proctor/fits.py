"""Curves through compaction points, and their peaks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from hardpan.methods.proctor.piecewise import (
    Floats,
    Piecewise,
    chord_slopes,
    hermite_spline,
    least_squares,
    natural_spline,
)

DEFAULT_FIT = "limited-spline"


def _catmull_rom_slopes(x: Floats, y: Floats) -> list[float]:
    spans = [(max(i - 1, 0), min(i + 1, len(x) - 1)) for i in range(len(x))]
    return [(y[after] - y[before]) / (x[after] - x[before]) for before, after in spans]


def _catmull_rom(x: Floats, y: Floats) -> Piecewise:
    return hermite_spline(x, y, _catmull_rom_slopes(x, y))


def _limited_spline(x: Floats, y: Floats) -> Piecewise:
    """Catmull-Rom, held monotone along each flank so that it makes no hump of its own there."""
    slopes = _catmull_rom_slopes(x, y)
    for i, (before, after) in enumerate(pairwise(chord_slopes(x, y)), 1):
        if before * after > 0:
            # A cubic is monotone while its end slopes are within three times its chord's.
            slopes[i] = min(slopes[i], 3 * before, 3 * after, key=abs)
    return hermite_spline(x, y, slopes)


def _akima(x: Floats, y: Floats) -> Piecewise:
    """Each slope leans to the chord on its straighter and flatter side."""
    chords = chord_slopes(x, y)
    for _ in range(2):
        chords = [2 * chords[0] - chords[1], *chords, 2 * chords[-1] - chords[-2]]
    bends = [abs(after - before) + abs(after + before) / 2 for before, after in pairwise(chords)]
    slopes = []
    for i, (before, after) in enumerate(pairwise(chords[1:-1])):
        both = bends[i] + bends[i + 2]
        slopes.append(before + bends[i] / both * (after - before) if both else 0.0)
    return hermite_spline(x, y, slopes)


def _regression_spline(x: Floats, y: Floats) -> Piecewise:
    """A least-squares natural spline with three degrees of freedom: knots at the tertiles."""
    places = (divmod(third * (len(x) - 1), 3) for third in (1, 2))
    knots = [x[0], *(x[i] + (x[i + 1] - x[i]) * thirds / 3 for i, thirds in places), x[-1]]
    basis = (natural_spline(knots, [float(knot == own) for knot in knots]) for own in knots)
    return natural_spline(knots, least_squares([list(map(own.at, x)) for own in basis], y))


def _polynomial(x: Floats, y: Floats, degree: int) -> Piecewise:
    powers = [[(own - x[0]) ** power for own in x] for power in range(degree + 1)]
    return Piecewise([x[0], x[-1]], [least_squares(powers, y) + [0.0] * (3 - degree)])


def _top_three(x: Floats, y: Floats) -> Piecewise:
    top = max(range(1, len(x) - 1), key=y.__getitem__)
    return _polynomial(x[top - 1 : top + 2], y[top - 1 : top + 2], 2)


def _straight_lines(x: Floats, y: Floats) -> Piecewise:
    return Piecewise(x, [(y[i], chord, 0.0, 0.0) for i, chord in enumerate(chord_slopes(x, y))])


@dataclass(frozen=True)
class Fit:
    description: str
    build: Callable[[Floats, Floats], Piecewise]
    least_points: int = 3
    through_points: bool = True


FITS = {
    DEFAULT_FIT: Fit("Catmull-Rom spline, held monotone on its flanks", _limited_spline),
    "catmull-rom": Fit("Catmull-Rom spline", _catmull_rom),
    "akima": Fit("modified Akima spline", _akima),
    "natural-spline": Fit("natural cubic spline", natural_spline),
    "top-three": Fit("parabola through the highest point and its neighbours", _top_three),
    "highest-point": Fit("the highest point, with no curve", _straight_lines),
    "parabola": Fit("least-squares parabola", lambda x, y: _polynomial(x, y, 2), 3, False),
    "cubic": Fit("least-squares cubic", lambda x, y: _polynomial(x, y, 3), 4, False),
    "regression-spline": Fit("least-squares natural spline, 3 df", _regression_spline, 4, False),
}


def _decimal(value: float) -> Decimal:
    # Ten digits drop the floating-point noise, so that a tie rounds alike on every machine.
    return Decimal(f"{value:.10g}")


class Curve:
    """A fit to points of strictly rising moisture content."""

    def __init__(self, fit: str, points: Sequence[tuple[Decimal, Decimal]]) -> None:
        self._pieces = FITS[fit].build([float(w) for w, _ in points], [float(d) for _, d in points])

    def peak(self) -> tuple[Decimal, Decimal] | None:
        """The highest place, as moisture content and density, unless that is at an end."""
        knots, level = self._pieces.knots, self._pieces.level_places()
        inner = sorted(w for w in (*level, *knots) if knots[0] < w < knots[-1])
        if not inner:
            return None
        best = max(inner, key=self._height)
        if self._height(best) < max(self._height(knots[0]), self._height(knots[-1])):
            return None
        return _decimal(best), self._height(best)

    def trace(self, count: int = 81) -> list[tuple[Decimal, Decimal]]:
        """Evenly spaced places along the curve, for drawing it."""
        first, last = self._pieces.knots[0], self._pieces.knots[-1]
        places = (min(last, first + (last - first) * i / (count - 1)) for i in range(count))
        return [(_decimal(water), self._height(water)) for water in places]

    def _height(self, water_pct: float) -> Decimal:
        return _decimal(self._pieces.at(water_pct))
