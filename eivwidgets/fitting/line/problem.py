"""From data and settings to the centred, scaled points whose S is minimised.

Every method is the one S with particular uncertainties, so the methods differ only here.
"""

import math
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data import Data
from eivwidgets.data.data import rows_of
from eivwidgets.errors import InputError
from eivwidgets.fitting.line.few import MOST_FEW, FewPoints
from eivwidgets.fitting.line.linked import LinkedPoints
from eivwidgets.fitting.line.points import Points
from eivwidgets.fitting.line.search import AnyPoints
from eivwidgets.fitting.matrices import check_together, is_diagonal
from eivwidgets.fitting.settings import SCATTER_METHODS, Method, Settings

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
    method: Method
    ratio: float | None
    through: tuple[float, float] | None
    rows: IntArray | None

    @property
    def dof(self) -> int:
        return len(self.points.x) - (1 if self.points.fixed else 2)


def is_stated(u: FloatArray | None) -> bool:
    """Whether a column of uncertainties holds any that is not zero."""
    return u is not None and len(u) > 0 and bool(u[0] or u.any())


def root_mean_square(values: FloatArray | None) -> float:
    """Without overflow or underflow. A missing column counts as zero."""
    largest = 0.0 if values is None else float(np.abs(values).max())
    if values is None or largest == 0:
        return 0.0
    return largest * math.sqrt(np.mean(np.square(values / largest)))


def pose(data: Data, settings: Settings) -> Problem:
    """The problem for these data, or an InputError that says why they give no line."""
    x, y, through = data.x, data.y, settings.through
    if len(x) < (2 if through is None else 1):
        raise InputError(
            f"Too few points: a line needs at least two, and there {_count(len(x))}. Add more rows."
        )
    method, ratio, ux, uy = _assumed(data, settings)
    rho = data.rho if method == "york" and data.rho is not None and data.rho.any() else None
    unit_x, unit_y = _units(x, y, ux, uy, through)
    ux, uy = _divided(ux, unit_x, len(x)), _divided(uy, unit_y, len(x))
    size = ux + uy
    best, rows = size.argmin(), None
    if size[best] == 0:
        through = _exact_point(data, np.flatnonzero(size == 0), through, method)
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
    if isinstance(points, Points) and (settings.cov_x is not None or settings.cov_y is not None):
        cov_x = settings.cov_x if method == "york" else None
        cov_y = settings.cov_y if method in ("york", "wls") else None
        points = _linked(points, cov_x, cov_y, frame, rows)
    return Problem(points, frame, method, ratio, through, rows)


def _count(n: int) -> str:
    return "is one" if n else "are none"


_Sizes = FloatArray | float


def _assumed(data: Data, settings: Settings) -> tuple[Method, float | None, _Sizes, _Sizes]:
    """The method, Deming's ratio, and the u(x) and u(y) that the method assumes."""
    ux = data.ux if data.ux is not None and is_stated(data.ux) else 0.0
    uy = data.uy if data.uy is not None and is_stated(data.uy) else 0.0
    has_ux, has_uy = not isinstance(ux, float), not isinstance(uy, float)
    method = settings.method
    if method == "auto":
        method = "york" if has_ux else "wls" if has_uy else "ols"
    if method in SCATTER_METHODS and settings.scale is False:
        raise InputError(
            f"scale=False needs stated uncertainties, and the method {method!r} takes their size "
            'from the scatter. Leave scale out, or give uncertainties and use method="auto".'
        )
    if method == "york" and (has_ux or has_uy):
        return method, None, ux, uy
    if method == "wls" and has_uy:
        return method, None, 0.0, uy
    if method == "ols":
        return method, None, 0.0, 1.0
    if method == "orthogonal":
        return method, None, 1.0, 1.0
    if method == "deming" and settings.ratio is not None:
        return method, settings.ratio, 1.0, settings.ratio
    if method == "deming" and (has_ux or has_uy):
        ux, uy = root_mean_square(data.ux), root_mean_square(data.uy)
        return method, uy / ux if ux else math.inf, ux, uy
    needs, mend = {
        "york": ("u(x) or u(y)", "Give ux and uy"),
        "wls": ("u(y)", "Give uy"),
        "deming": ("the ratio u(y)/u(x)", "Give ratio=, or ux and uy"),
    }[method]
    raise InputError(
        f"The method {method!r} needs {needs}, and the data state none. {mend}, or use "
        'method="auto".'
    )


def _units(
    x: FloatArray, y: FloatArray, ux: _Sizes, uy: _Sizes, through: tuple[float, float] | None
) -> tuple[float, float]:
    x0, y0 = through or (x[0], y[0])
    span_x = max(x[x.argmax()], x0) - min(x[x.argmin()], x0)
    span_y = max(y[y.argmax()], y0) - min(y[y.argmin()], y0)
    if span_x == 0:
        also = "" if through is None else ", and so is that of the fixed point"
        raise InputError(
            f"All x are equal: every row, from row 1 to row {len(x)}, has x = {x0:g}{also}. That "
            "gives no slope. Measure at two or more values of x, or check which column is x."
        )
    if span_y == 0:
        span_y = (np.max(uy) * (span_x / np.max(ux) if np.any(ux) else 1)) or 1
    for name, span in (("x", span_x), ("y", span_y)):
        if not 1e-300 < span < 1e300:
            raise InputError(
                f"{name} spans {span:g}, which is at the limit of floating-point numbers. "
                f"Give {name} in another unit."
            )
    return _power_of_two(span_x), _power_of_two(span_y)


def _power_of_two(value: float) -> float:
    return math.ldexp(1.0, math.frexp(value)[1])


def _divided(u: _Sizes, unit: float, n: int) -> FloatArray:
    return np.full(n, u / unit) if isinstance(u, float) else u * (1 / unit)


def _unit_of_size(data: Data, size: FloatArray, best: np.intp, rows: IntArray | None) -> float:
    worst = size.argmax()
    least, greatest = size[best], size[worst]
    if least > 1e-20 and greatest < 1e20:
        return 1.0
    if not greatest / least < WIDEST_RATIO:
        small, large = rows_of(data, (int(i if rows is None else rows[i]) for i in (best, worst)))
        raise InputError(
            f"The uncertainty in row {large + 1} is too large to compute with, beside the spread "
            f"of the points and the uncertainty in row {small + 1}. Leave out a point that should "
            "not count, and give 0 for one that is exact."
        )
    return _power_of_two(math.sqrt(least) * math.sqrt(greatest))


def _exact_point(
    data: Data, exact: IntArray, through: tuple[float, float] | None, method: str
) -> tuple[float, float]:
    x, y = data.x, data.y
    point = through or (float(x[exact[0]]), float(y[exact[0]]))
    others = exact[(x[exact] != point[0]) | (y[exact] != point[1])]
    if not len(others):
        return point
    first, other = rows_of(data, (exact[0], others[0]))
    lacking = "u(y) = 0" if method == "wls" else "u(x) = u(y) = 0"
    if through is None:
        raise InputError(
            f"Row {first + 1} and row {other + 1} both have {lacking}. Two exact points "
            "would fix the line whatever the others say. Give at least one of them an uncertainty."
        )
    raise InputError(
        f"Row {other + 1} has {lacking}, so the line must pass through it as well as through "
        f"({point[0]:g}, {point[1]:g}). Give that row an uncertainty, or free the line."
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
