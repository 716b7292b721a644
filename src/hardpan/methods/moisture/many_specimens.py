"""Reported moisture contents for many specimens at once.

Binary floats only find which multiple of the step is nearest. Where they could be wrong, which is
near a tie or a limit, they give no answer, and the specimen is left to the Decimal arithmetic.
"""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from itertools import repeat
from math import floor
from operator import sub

from hardpan.methods.moisture.specimen_limits import mass_limits_g

# Within these two bounds a float's error is under 1e-8 points, and a step is 1e-4 at the finest.
_MOST_WATER_PCT, _MOST_GROSS_TO_SOLIDS = 1_000.0, 5_000.0
_NEAR_A_TIE = 0.499  # In steps.
_NEAR_A_LIMIT_G = 1e-7  # Of masses under 100 kg.


class MassBands:
    """Within a band of moist mass, specimens that are otherwise alike share their step and flags.

    A mass that is on a limit is in a band of its own, whose number is odd.
    """

    def __init__(self) -> None:
        near = (-_NEAR_A_LIMIT_G, _NEAR_A_LIMIT_G)
        self._limits = mass_limits_g()
        self._edges = [limit + side for limit in self._limits for side in near]

    def of(self, moist_g: Decimal) -> int:
        below = bisect_left(self._limits, moist_g)
        return 2 * below + (moist_g in self._limits[below : below + 1])

    def of_many(self, tares_g: Sequence[float], wets_g: Sequence[float]) -> list[int]:
        """For masses of five decimal places at most, so that what is near a limit is on it."""
        return list(map(bisect_left, repeat(self._edges), map(sub, wets_g, tares_g)))


def nearest_steps(
    tares_g: Sequence[float],
    wets_g: Sequence[float],
    drys_g: Sequence[float],
    steps_pct: Sequence[float],
) -> list[int | None]:
    """Each moisture content as a count of its step. None if in doubt, or if any figure is NaN."""
    return [
        count
        if dry <= wet < _MOST_GROSS_TO_SOLIDS * (solids := dry - tare)
        and (water := 100.0 * (wet - dry) / solids) < _MOST_WATER_PCT
        and (steps := water / step) >= 0.0
        and -_NEAR_A_TIE < steps - (count := floor(steps + 0.5)) < _NEAR_A_TIE
        else None
        for tare, wet, dry, step in zip(tares_g, wets_g, drys_g, steps_pct, strict=True)
    ]
