"""Each point beside the curve's tangent at its adjusted place, where the line's formulas hold.

The symbols are those of docs/curves.md. Points run along the first axis. A second axis, where there
is one, holds the trials of a simulation.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.models import Model

_GRID = np.linspace(-1, 1, 33)[:, None]
# Shares of a reach, on either side, that crowd towards the point.
_INNER = np.outer([-1, 1], 0.7 ** np.arange(1, 13)).reshape(-1, 1)


class CurvePoints(NamedTuple):
    """Points with their variances. `var_x` is None where x is exact, and `cov` where it is zero.

    `det` is u(x)²·u(y)² − c².
    """

    x: FloatArray
    y: FloatArray
    var_x: FloatArray | None
    var_y: FloatArray
    cov: FloatArray | None
    det: FloatArray | None

    def rows(self, chosen: Any) -> "CurvePoints":
        return CurvePoints._make(None if array is None else array[chosen] for array in self)


class Tangents(NamedTuple):
    """`move` is how far X still is from the nearest place on the tangent.

    Where x is exact, `slope`, `bend` (f″), `lean` (m·u(x)² − c) and `move` are None.
    """

    adjusted: FloatArray
    value: FloatArray
    gradient: Sequence[Any]
    weight: FloatArray
    residual: FloatArray
    pull: FloatArray
    slope: Any = None
    bend: Any = None
    lean: Any = None
    move: Any = None

    def adjusted_after(self, points: CurvePoints, change: Any = None) -> FloatArray:
        """The next X, by Newton's method, if the curve is raised by `change` at each point."""
        if self.move is None:
            return self.adjusted
        move = self.move if change is None else self.move - self.weight * self.lean * change
        stiffness = 1 - self.pull * self.bend * self.weight * points.det
        return np.asarray(self.adjusted + move / np.maximum(stiffness, 0.25))


def tangents_at(points: CurvePoints, adjusted: FloatArray, derivatives: Sequence[Any]) -> Tangents:
    """`derivatives` are f, then m and f″ unless x is exact, and then J."""
    if points.var_x is None:
        weight, residual = np.reciprocal(points.var_y), points.y - derivatives[0]
        return Tangents(
            adjusted, derivatives[0], derivatives[1:], weight, residual, weight * residual
        )
    value, slope, bend, *gradient = derivatives
    away = points.x - adjusted
    residual = points.y - value - slope * away
    lean = slope * points.var_x
    if points.cov is None:
        weight = np.reciprocal(points.var_y + slope * lean)
    else:
        lean = lean - points.cov
        weight = np.reciprocal(points.var_y + slope * (lean - points.cov))
    pull = weight * residual
    move = away + pull * lean
    return Tangents(adjusted, value, gradient, weight, residual, pull, slope, bend, lean, move)


def bends_slightly(model: Model, points: CurvePoints, tangents: Tangents) -> bool:
    """Whether even the sharpest bend, over the longest reach, brings no other place near."""
    assert points.var_x is not None
    if model.has_corners:
        return False
    return _largest(tangents.bend) * _largest(tangents.pull * points.var_x) <= 0.25


def doubtful_places(
    model: Model, values: Sequence[Any], points: CurvePoints, tangents: Tangents
) -> IntArray:
    """The points around which the curve bends so much that another place on it may be nearer."""
    assert points.var_x is not None
    square = tangents.pull * tangents.residual
    reach = np.sqrt(square * points.var_x)
    is_bent = _leaves_tangent(model, values, points.x + reach * _GRID[::32], tangents)
    # From a point far above a level background, both ends of the reach miss a peak between them.
    if len(far := np.flatnonzero((square > 4) & ~is_bent)):
        is_bent[far] = _leaves_tangent(
            model, values, points.x[far] + reach[far] * _INNER, tangents, far
        )
    return np.flatnonzero(is_bent)


def _leaves_tangent(
    model: Model, values: Sequence[Any], at: FloatArray, tangents: Tangents, rows: Any = slice(None)
) -> BoolArray:
    """For each of these points, whether the curve is well off its tangent at any of its `at`."""
    (curve,) = model.program(((),))(at, values)
    value, slope = (a[rows] if np.ndim(a) else a for a in (tangents.value, tangents.slope))
    off = curve - value - slope * (at - tangents.adjusted[rows])
    allowed = 0.04 * tangents.residual[rows] ** 2 + 1e-12 / tangents.weight[rows]
    return np.asarray(~(off * off <= allowed).all(axis=0))


def _largest(values: FloatArray) -> float:
    sizes = abs(values)
    return float(sizes.item(sizes.argmax()))


def nearest_places(
    model: Model, values: Sequence[Any], points: CurvePoints, widest: float
) -> FloatArray:
    """The X nearest to each point, by ever finer polygons. It is slow, and hard to mislead.

    It finds the nearer flank of a peak, a corner, and the end of a curve that stops.
    """
    assert points.var_x is not None
    assert points.det is not None
    ux, across = np.sqrt(points.var_x), np.sqrt(points.det / points.var_x)
    tilt = 0.0 if points.cov is None else points.cov / points.var_x
    # No place that is further away in x alone than the curve is in y can be the nearest.
    reach = np.fmin(ux * np.abs(points.y - model.value(points.x, values)) / across, widest)
    centre, each = points.x, np.arange(len(ux))
    for _ in range(9):
        grid = centre + reach * _GRID
        a = (grid - points.x) / ux
        b = (model.value(grid, values) - points.y - tilt * (grid - points.x)) / across
        da, db = np.diff(a, axis=0), np.diff(b, axis=0)
        share = np.clip(-(a[:-1] * da + b[:-1] * db) / (da * da + db * db), 0, 1)
        distance = np.hypot(a[:-1] + share * da, b[:-1] + share * db)
        best = np.where(np.isnan(distance), np.inf, distance).argmin(axis=0)
        found = grid[best, each] + share[best, each] * reach / 16
        centre, reach = np.where(np.isnan(found), centre, found), reach / 12
    return centre


def held_at_corners(points: CurvePoints, tangents: Tangents, stuck: IntArray) -> Tangents:
    """At a corner or an end, the tangent that counts is the one that faces the point."""
    assert points.var_x is not None
    away, above = points.x - tangents.adjusted, points.y - tangents.value
    cov = 0.0 if points.cov is None else points.cov
    facing = (cov * above - points.var_y * away) / (points.var_x * above - cov * away)
    slope, bend = (np.broadcast_to(a, away.shape).copy() for a in (tangents.slope, tangents.bend))
    slope[stuck], bend[stuck] = facing[stuck], 0.0
    return tangents_at(points, tangents.adjusted, [tangents.value, slope, bend, *tangents.gradient])
