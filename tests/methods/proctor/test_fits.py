"""Every fit beside the same curve as SciPy and NumPy make it."""

import random
from decimal import Decimal

import numpy as np
import pytest
from scipy import interpolate

from hardpan.methods.proctor.fits import FITS, Curve


def hermite(x, y, *, is_limited):
    chords = np.diff(y) / np.diff(x)
    inner = (y[2:] - y[:-2]) / (x[2:] - x[:-2])
    if is_limited:
        most = 3 * np.minimum(abs(chords[:-1]), abs(chords[1:]))
        inner = np.where(chords[:-1] * chords[1:] > 0, np.clip(inner, -most, most), inner)
    return interpolate.CubicHermiteSpline(x, y, [chords[0], *inner, chords[-1]])


def natural(x, y):
    return interpolate.CubicSpline(x, y, bc_type="natural")


def polynomial(x, y, degree):
    return interpolate.PPoly(np.polyfit(x - x[0], y, degree)[:, None], [x[0], x[-1]])


def top_three(x, y):
    first = np.argmax(y[1:-1])
    return polynomial(x[first : first + 3], y[first : first + 3], 2)


def regression_spline(x, y):
    knots = np.quantile(x, [0, 1 / 3, 2 / 3, 1])
    return natural(knots, np.linalg.lstsq(natural(knots, np.eye(4))(x), y, rcond=None)[0])


ORACLES = {
    "limited-spline": lambda x, y: hermite(x, y, is_limited=True),
    "catmull-rom": lambda x, y: hermite(x, y, is_limited=False),
    "akima": lambda x, y: interpolate.Akima1DInterpolator(x, y, method="makima"),
    "natural-spline": natural,
    "top-three": top_three,
    "highest-point": lambda x, y: interpolate.PPoly([np.diff(y) / np.diff(x), y[:-1]], x),
    "parabola": lambda x, y: polynomial(x, y, 2),
    "cubic": lambda x, y: polynomial(x, y, 3),
    "regression-spline": regression_spline,
}


def some_points(chance, least):
    """Whole densities at times, so that some neighbours are level."""
    waters = sorted(chance.sample(range(40, 240, 5), chance.randint(least, 8)))
    places, optimum = chance.choice((0, 2)), chance.uniform(10, 18)
    densities = (120 - 0.1 * (w / 10 - optimum) ** 2 + chance.gauss(0, 1) for w in waters)
    return [
        (Decimal(water) / 10, round(Decimal(density), places))
        for water, density in zip(waters, densities, strict=True)
    ]


@pytest.mark.parametrize("fit", FITS)
def test_the_curve_and_its_peak_are_scipys(fit):
    chance = random.Random(fit)
    for _ in range(100):
        points = some_points(chance, FITS[fit].least_points)
        ours, theirs = Curve(fit, points), ORACLES[fit](*np.array(points, float).T)
        waters, densities = np.array(ours.trace(21), float).T
        assert densities == pytest.approx(theirs(waters), rel=1e-8)
        level = theirs.derivative().roots(extrapolate=False)
        highest = np.nanmax(theirs([*level, *theirs.x]))
        water, density = map(float, ours.peak() or (0, max(theirs(theirs.x[[0, -1]]))))
        assert density == pytest.approx(highest, rel=1e-9)
        assert not water or np.nanmin(abs(np.array([*level, *theirs.x]) - water)) < 1e-7
