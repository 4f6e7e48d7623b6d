"""From data and weights to the points whose S is minimised."""

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.data.data import rows_of
from eivwidgets.errors import refusal
from eivwidgets.fitting.curve.tangents import CurvePoints
from eivwidgets.fitting.matrices import is_diagonal
from eivwidgets.fitting.methods import Sizes, Weights

# An exact point is given this share of the others' variance. That keeps its weight finite, and
# changes no result.
PINNED = 1e-11


def points_of(data: Data, weights: Weights, pin: tuple[float, float] | None = None) -> CurvePoints:
    """`pin` is a further, exact point. It comes last."""
    for name, matrix in (("cov_x", weights.cov_x), ("cov_y", weights.cov_y)):
        if matrix is not None and not is_diagonal(matrix):
            raise refusal("model.no_matrices", keyword=name)
    x, y, ux, uy, rho = data.x, data.y, weights.ux, weights.uy, weights.rho
    if pin is not None:
        x, y = np.append(x, pin[0]), np.append(y, pin[1])
        ux, uy = (np.append(np.broadcast_to(u, len(data)), 0.0) for u in (ux, uy))
        rho = None if rho is None else np.append(rho, 0.0)
    points = with_variances(x, y, ux, uy, rho)
    if not points.var_y[points.var_y.argmin()] > 1e-290:
        raise refusal("model.out_of_range")
    return points


def exact_rows(data: Data, weights: Weights) -> list[int]:
    """The points that have no uncertainty at all. They must all be one and the same."""
    if isinstance(weights.uy, float):
        if weights.uy or isinstance(weights.ux, float):
            return []
    elif weights.uy[weights.uy.argmin()]:
        return []
    rows = np.flatnonzero(weights.ux + weights.uy == 0)
    others = rows[(data.x[rows] != data.x[rows[:1]]) | (data.y[rows] != data.y[rows[:1]])]
    if len(others):
        raise refusal("model.exact_points", points=rows_of(data, rows))
    return [int(row) for row in rows]


def with_variances(
    x: FloatArray, y: FloatArray, ux: Sizes, uy: Sizes, rho: FloatArray | None
) -> CurvePoints:
    """For one set of points, or with a column for each trial."""
    shape = (len(x), 1)[: x.ndim]
    var_y = np.full(shape, uy * uy) if isinstance(uy, float) else uy * uy
    var_x = None
    if not isinstance(ux, float):
        var_x = ux * ux
    elif ux:
        var_x = np.full(shape, ux * ux)
    if not var_y.item(var_y.argmin()):
        var_y = _widened(x, y, var_x, var_y)
    if var_x is None:
        return CurvePoints(x, y, None, var_y, None, None)
    if rho is None:
        return CurvePoints(x, y, var_x, var_y, None, var_x * var_y)
    rho = rho * (1 - 1e-12)
    return CurvePoints(x, y, var_x, var_y, rho * ux * uy, var_x * var_y * (1 - rho) * (1 + rho))


def _widened(
    x: FloatArray, y: FloatArray, var_x: FloatArray | None, var_y: FloatArray
) -> FloatArray:
    across = 0 * var_y if var_x is None else var_x * ((np.ptp(y) or 1.0) / (np.ptp(x) or 1.0)) ** 2
    whole = var_y + across
    least = whole[whole > 0].min(initial=np.inf)
    return np.where(var_y > 0, var_y, np.where(across > 0, 1e-16 * across, PINNED * least))
