"""The numbers of small charts and strips, which frontend/src/workspace/why/chart.tsx draws."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.widgets.link import Json

Span = tuple[float, float]


class ChartAxis(NamedTuple):
    name: str
    unit: str
    range: Span


def span_of(values: ArrayLike, margin: float = 0.08) -> Span:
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


def lines(look: str, strokes: Iterable[list[list[float]]], key: str = "") -> Json:
    """`look` names their style in why.css, and `key` is what they stand for."""
    return {"look": look, "strokes": [points for points in strokes if points], "key": key}


def line(look: str, x: ArrayLike, y: ArrayLike, key: str = "") -> Json:
    return lines(look, [stroke(x, y)], key)


def dots(look: str, x: ArrayLike, y: ArrayLike) -> Json:
    return lines(f"dot {look}".strip(), ([point] for point in stroke(x, y)))


def chart(label: str, x: ChartAxis, y: ChartAxis, *marks: Json) -> Json:
    """`label` is what a screen reader says in the picture's place."""
    return {"label": label, "x": x._asdict(), "y": y._asdict(), "marks": list(marks)}


def strip(shown: Span, centre: float, band: float, spot: float, reach: Span | None = None) -> Json:
    """A spot with its bar, against `centre` ± `band`, in per cent of the strip's width."""

    def place(value: float) -> float:
        return round(min(100.0, max(0.0, 100 * (value - shown[0]) / (shown[1] - shown[0]))), 2)

    has_reach = reach is not None and math.isfinite(sum(reach))
    return {
        "centre": place(centre),
        "band": [place(centre - band), place(centre + band)],
        "reach": [place(end) for end in reach] if reach and has_reach else None,
        "spot": min(98, max(2, place(spot))) if math.isfinite(spot) else None,
    }
