"""A site plan, with a pin for each test."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hardpan.methods.field.acceptance import FieldTest
from hardpan.reports.charts.canvas import MARKS, Chart, not_drawn, plot, short

_MOST_LABELLED = 80
# A failure lies under its retest, so it is drawn first and larger.
_SIZES = {"Passed on retest": 11, "Pass": 5.5, "On hold": 6.5, "Fail": 9}


@dataclass(frozen=True)
class SitePlan:
    """`pins` has each test's place by id, as shares of the width and height from the top left."""

    name: str
    picture: bytes
    pins: Mapping[str, tuple[float, float]]


def _state(test: FieldTest) -> str:
    if test.verdict == "pass":
        return "Pass"
    return (
        "Passed on retest" if test.cleared_by else "Fail" if test.verdict == "fail" else "On hold"
    )


def _label_sides(places: Sequence[tuple[float, float]], span: float) -> list[tuple[int, int]]:
    """The least crowded corner of each pin. `span` is about the page's width, in plan pixels."""
    taken, sides = list(places), []
    for x, y in places:
        middles = {
            (right, up): (x + right * 0.03 * span, y - up * 0.015 * span)
            for right, up in ((1, 1), (1, -1), (-1, 1), (-1, -1))
        }
        crowds = {
            side: sum(abs(a - mx) < 0.028 * span and abs(b - my) < 0.02 * span for a, b in taken)
            for side, (mx, my) in middles.items()
        }
        sides.append(min(crowds, key=crowds.__getitem__))
        taken.append(middles[sides[-1]])
    return sides


def plan_chart(plan: SitePlan, every: Sequence[FieldTest]) -> Chart:
    tests = [test for test in every if test.id in plan.pins]
    is_labelled = len(tests) <= _MOST_LABELLED

    def draw(axes: Any) -> None:
        from PIL import Image

        with Image.open(io.BytesIO(plan.picture)) as picture:
            width, height = picture.size
            axes.imshow(picture, extent=(0, width, height, 0), interpolation="none")
        axes.set(xticks=[], yticks=[], autoscale_on=False)
        at = {name: (x * width, y * height) for name, (x, y) in plan.pins.items()}
        for state, size in _SIZES.items():
            own = (at[test.id] for test in tests if _state(test) == state)
            plot(axes, own, state, **MARKS[state] | {"markersize": size, "clip_on": False})
        names: dict[tuple[float, float], list[str]] = {}
        for test in tests if is_labelled else ():
            names.setdefault(at[test.id], []).append(short(test.id))
        behind = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85}
        sides = _label_sides(list(names), max(width, 1.6 * height))
        for (place, own_names), (right, up) in zip(names.items(), sides, strict=True):
            # Under the pins, since a name must never hide a result.
            axes.annotate(
                ", ".join(own_names), place, (6 * right, 6 * up), textcoords="offset points",
                ha="left" if right > 0 else "right", va="center", size=7, bbox=behind, zorder=1,
            )  # fmt: skip

    caption = not_drawn(len(tests), len(every), "pin on this plan")
    return Chart(
        plan.name,
        draw if tests else None,
        caption=caption + "There are too many pins to name." * (not is_labelled),
    )
