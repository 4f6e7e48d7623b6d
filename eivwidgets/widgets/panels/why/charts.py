"""Descriptions of charts, which frontend/src/charts/chart.ts draws, and of strips in tables."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.widgets.panels.why.markup import Content, classes, element

Range = tuple[float, float]
Mark = dict[str, Any]

# The order of the colours and dashes of the methods' lines on the main plot.
SHORT_NAMES = {
    "ols": "OLS",
    "wls": "WLS",
    "deming": "Deming",
    "orthogonal": "Orthogonal",
    "york": "York",
    "max_min": "Max–min",
}


class Axis(NamedTuple):
    name: str
    unit: str
    range: Range


def range_of(values: ArrayLike, margin: float = 0.08) -> Range:
    """A range that holds the finite values, and is wide enough for floating point to draw."""
    array = np.asarray(values, dtype=np.float64)
    finite = array[np.isfinite(array)]
    low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 0.0)
    room = max((high - low) * margin, 1e-12 * abs(low)) if high > low else abs(low) / 10 or 1.0
    return low - room, high + room


def stroke(x: ArrayLike, y: ArrayLike) -> list[list[float]]:
    """Points to join. Those that are not finite are dropped, as JSON has no way to write them."""
    points = np.column_stack([np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64)])
    kept: list[list[float]] = points[np.isfinite(points).all(axis=1)].tolist()
    return kept


def lines(look: str, strokes: Iterable[list[list[float]]]) -> Mark:
    return {"look": classes(look), "strokes": [points for points in strokes if points]}


def line(look: str, x: ArrayLike, y: ArrayLike) -> Mark:
    return lines(look, [stroke(x, y)])


def dots(look: str, x: ArrayLike, y: ArrayLike) -> Mark:
    return lines(f"dot {look}", ([point] for point in stroke(x, y)))


def chart(label: str, x: Axis, y: Axis, *marks: Mark) -> Content:
    """`label` is what a screen reader says in the picture's place."""
    return {"chart": {"label": label, "x": x._asdict(), "y": y._asdict(), "marks": list(marks)}}


def keys(*entries: tuple[str, str]) -> Content:
    """What each look stands for."""
    return element(
        "span",
        "keys",
        *(element("span", "key", element("i", look), text) for look, text in entries),
    )


def swatch(method: str) -> Content:
    """A piece of the method's line, as the main plot draws it."""
    return {"swatch": list(SHORT_NAMES).index(method)}


def strip(
    shown: Range, centre: float, band: float, spot: float, reach: Range | None, method: str = ""
) -> Content:
    """A spot with its bar, against `centre` ± `band`. A spot beyond the range sits at the edge."""

    def place(value: float) -> float:
        return min(100.0, max(0.0, 100 * (value - shown[0]) / (shown[1] - shown[0])))

    def between(look: str, low: float, high: float) -> Content:
        style = f"left:{place(low):.2f}%;width:{place(high) - place(low):.2f}%"
        return element("i", look, style=style)

    parts = [
        between("band", centre - band, centre + band),
        element("i", "centre", style=f"left:{place(centre):.2f}%"),
    ]
    if reach is not None and math.isfinite(sum(reach)):
        parts.append(between("reach", *reach))
    if math.isfinite(spot):
        parts.append(element("i", "spot", style=f"left:{min(98, max(2, place(spot))):.2f}%"))
    colour = f"color:var(--eiv-line-{list(SHORT_NAMES).index(method)})" if method else None
    return element("div", "strip", *parts, style=colour, aria_hidden="true")
