"""From data and their weights to the centred, scaled points whose S is minimised."""

import math
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data import Data
from eivwidgets.data.data import rows_of
from eivwidgets.errors import refusal
from eivwidgets.fitting.line.few import MOST_FEW, FewPoints
from eivwidgets.fitting.line.linked import LinkedPoints
from eivwidgets.fitting.line.points import Points
from eivwidgets.fitting.line.search import AnyPoints
from eivwidgets.fitting.matrices import check_together, is_diagonal
from eivwidgets.fitting.methods import Sizes, Weights
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.weights import weights_of
from eivwidgets.messages import Mend, Message

# Beyond this ratio between two points' uncertainties, products of weights would overflow.
WIDEST_RATIO = 1e120


class Frame(NamedTuple):
    """x = x0 + unit_x·x′ and u(x) = unit_u·unit_x·u′(x), and likewise for y.

    The units are powers of two, so that scaling rounds nothing.
    """

    x0: float
    y0: float
    unit_x: float
    unit_y: float
    unit_u: float


class Problem(NamedTuple):
    """What is minimised. `rows` says which points of the data these are; None means all."""

    points: AnyPoints
    frame: Frame
    weights: Weights
    through: tuple[float, float] | None
    rows: IntArray | None

    @property
    def dof(self) -> int:
        return len(self.points.x) - (1 if self.points.fixed else 2)


def pose(data: Data, settings: Settings) -> Problem:
    """The problem for these data, or an InputError that says why they give no line."""
    x, y, through = data.x, data.y, settings.through
    if len(x) < (2 if through is None else 1):
        raise refusal("fit.too_few_points" if len(x) else "fit.too_few_points.none")
    weights = weights_of(data, settings)
    ux, uy, rho = weights.ux, weights.uy, weights.rho
    unit_x, unit_y = _units(x, y, ux, uy, through)
    ux, uy = _divided(ux, unit_x, len(x)), _divided(uy, unit_y, len(x))
    size = ux + uy
    best, rows = size.argmin(), None
    if size[best] == 0:
        through = _exact_point(data, np.flatnonzero(size == 0), through, weights)
        rows = np.flatnonzero(size)
        x, y, ux, uy, size = (array[rows] for array in (x, y, ux, uy, size))
        rho = None if rho is None else rho[rows]
        best = size.argmin()
    unit_u = _unit_of_size(data, size, best, rows)
    if unit_u != 1:
        ux, uy = ux / unit_u, uy / unit_u

    # With the best-known point as the origin, its large weight multiplies no rounding error.
    x0, y0 = through or (float(x[best]), float(y[best]))
    frame = Frame(x0, y0, unit_x, unit_y, unit_u)
    x, y = x - x0, y - y0
    x *= 1 / unit_x
    y *= 1 / unit_y
    ux *= ux
    uy *= uy
    kind = FewPoints if len(x) <= MOST_FEW and rho is None and through is None else Points
    points: AnyPoints = kind(x, y, ux, uy, rho, through is not None)
    if isinstance(points, Points) and (weights.cov_x is not None or weights.cov_y is not None):
        points = _linked(points, weights.cov_x, weights.cov_y, frame, rows)
    return Problem(points, frame, weights, through, rows)


def _units(
    x: FloatArray, y: FloatArray, ux: Sizes, uy: Sizes, through: tuple[float, float] | None
) -> tuple[float, float]:
    x0, y0 = through or (x[0], y[0])
    span_x = max(x[x.argmax()], x0) - min(x[x.argmin()], x0)
    span_y = max(y[y.argmax()], y0) - min(y[y.argmin()], y0)
    if span_x == 0:
        key = "fit.all_x_equal" if through is None else "fit.all_x_equal.through"
        raise refusal(key, rows=len(x), x=x0)
    if span_y == 0:
        span_y = (np.max(uy) * (span_x / np.max(ux) if np.any(ux) else 1)) or 1
    for name, span in (("x", span_x), ("y", span_y)):
        if not 1e-300 < span < 1e300:
            raise refusal("fit.span_at_limit", axis=name, span=span)
    return _power_of_two(span_x), _power_of_two(span_y)


def _power_of_two(value: float) -> float:
    return math.ldexp(1.0, math.frexp(value)[1])


def _divided(u: Sizes, unit: float, n: int) -> FloatArray:
    return np.full(n, u / unit) if isinstance(u, float) else u * (1 / unit)


def _unit_of_size(data: Data, size: FloatArray, best: np.intp, rows: IntArray | None) -> float:
    worst = size.argmax()
    least, greatest = size[best], size[worst]
    if least > 1e-20 and greatest < 1e20:
        return 1.0
    if not greatest / least < WIDEST_RATIO:
        small, large = rows_of(data, (int(i if rows is None else rows[i]) for i in (best, worst)))
        raise refusal("fit.uncertainties_too_unlike", large=large + 1, small=small + 1)
    return _power_of_two(math.sqrt(least) * math.sqrt(greatest))


def _exact_point(
    data: Data, exact: IntArray, through: tuple[float, float] | None, weights: Weights
) -> tuple[float, float]:
    x, y = data.x, data.y
    point = through or (float(x[exact[0]]), float(y[exact[0]]))
    others = exact[(x[exact] != point[0]) | (y[exact] != point[1])]
    if not len(others):
        return point
    first, other = rows_of(data, (exact[0], others[0]))
    lacking = Message("fit.exact.both" if weights.method.x_uncertain else "fit.exact.y")
    if through is None:
        raise refusal("fit.two_exact_points", first=first + 1, other=other + 1, lacking=lacking)
    free = Mend("fit.free_the_line", "fit", {"through": None})
    raise refusal(
        "fit.two_exact_points.through",
        [free],
        row=other + 1,
        lacking=lacking,
        x=point[0],
        y=point[1],
    )


def _linked(
    points: Points,
    cov_x: FloatArray | None,
    cov_y: FloatArray | None,
    frame: Frame,
    rows: IntArray | None,
) -> AnyPoints:
    if all(matrix is None or is_diagonal(matrix) for matrix in (cov_x, cov_y)):
        return points

    def scaled(matrix: FloatArray | None, variance: FloatArray, unit: float) -> FloatArray:
        if matrix is None:
            return np.diag(variance)
        unit *= frame.unit_u
        return (matrix if rows is None else matrix[np.ix_(rows, rows)]) / unit / unit

    cov_x = scaled(cov_x, points.var_x, frame.unit_x)
    cov_y = scaled(cov_y, points.var_y, frame.unit_y)
    ux, tied, _ = points.tilt
    check_together(cov_x, cov_y, ux * tied)
    return LinkedPoints(points.x, points.y, cov_x, cov_y, ux * tied, points.fixed)
