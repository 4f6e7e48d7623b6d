"""What limits the slope: each point's part, the fit without it, and what would help."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, frozen
from eivwidgets.data.data import with_points
from eivwidgets.errors import InputError
from eivwidgets.fitting.band import coverage_factor
from eivwidgets.fitting.diagnostics.deletion import deletions
from eivwidgets.fitting.fit import Fit, fit_with
from eivwidgets.fitting.line.linked import LinkedPoints
from eivwidgets.fitting.line.problem import is_stated
from eivwidgets.fitting.line.solution import lies_along_error_bars
from eivwidgets.fitting.settings import SCATTER_METHODS
from eivwidgets.probability import checked_level


class Influence(NamedTuple):
    """Each point's terms in the propagated u(slope)², whatever the fit's convention.

    `total` is `x + y + correlation`, and `share` is `total` over its sum. Where `correlated` is
    true the three terms can be huge and cancel, so show `share` alone; with matrices a share can be
    negative. Otherwise `share_x + share_y = share`. `shared` is the part of the whole u(slope)²
    that comes from shared errors, which belongs to no point.
    """

    x: FloatArray
    y: FloatArray
    correlation: FloatArray
    total: FloatArray
    share: FloatArray
    share_x: FloatArray
    share_y: FloatArray
    correlated: bool
    shared: float


class WithoutEach(NamedTuple):
    """The slope with each point left out in turn; NaN where the rest give no line.

    `refitted` marks the slopes that come from a whole refit: all of them up to 300 points (60 with
    matrices), and beyond that those which change most. The others come from one Newton step.
    """

    slopes: FloatArray
    refitted: BoolArray


class Halving(NamedTuple):
    """The share by which u(slope) falls when the data are refitted with u(x), or u(y), halved.

    0.41 means 41 %. It can be negative for data that fit badly, and is None for an uncertainty that
    the fit does not use. Shared errors stay as they are, and so does any scaling by the scatter.
    """

    x: float | None
    y: float | None


class Ellipse(NamedTuple):
    """A closed outline that holds the true slope and intercept together with probability `level`.

    It reaches `k` standard uncertainties along each axis.
    """

    slopes: FloatArray
    intercepts: FloatArray
    level: float
    k: float


def influence_of(fit: Fit) -> Influence:
    """The terms of the law of propagation, point by point."""
    solution = fit._solution
    points, frame, terms = solution.problem.points, solution.problem.frame, solution.terms
    unit = solution.noise * frame.unit_y / frame.unit_x
    with np.errstate(all="ignore"):
        x, y, correlation = points.variance_terms(terms.slope_by_x, terms.slope_by_y)
        if lies_along_error_bars(solution) and fit._line.u_slope == 0:
            x = y = correlation = np.zeros(len(points))
        total = x + y + correlation
        whole = total.sum() or 1.0
        parts = [part * unit * unit for part in (x, y, correlation, total)]
    parts += [part / whole for part in (total, x, y)]
    x, y, correlation, total, share, share_x, share_y = map(solution.for_all_rows, parts)
    correlated = isinstance(points, LinkedPoints) or points.rho is not None
    shared = math.fsum((e.slope / fit.u_slope) ** 2 for e in fit._line.shared if e.slope)
    return Influence(x, y, correlation, total, share, share_x, share_y, correlated, shared)


def slopes_without(fit: Fit) -> WithoutEach:
    """The slope without each point, in a time that grows only in proportion to their number."""
    solution, n = fit._solution, len(fit.data)
    frame = solution.problem.frame
    with np.errstate(all="ignore"):
        estimates = deletions(solution.minimum).slopes * (frame.unit_y / frame.unit_x)
    slopes = solution.for_all_rows(estimates, np.nan).copy()
    most = max(3, min(n, 100_000 // n))
    if isinstance(solution.problem.points, LinkedPoints):
        most = max(3, min(n, 4000 // n))
    change = np.nan_to_num(np.abs(slopes - fit.slope), nan=np.inf)
    refitted = np.zeros(n, dtype=bool)
    refitted[np.argsort(-change)[:most]] = True
    for row in np.flatnonzero(refitted).tolist():
        slopes[row] = _slope_without(fit, row)
    return WithoutEach(frozen(slopes), refitted)


def _slope_without(fit: Fit, row: int) -> float:
    data, settings = fit.data, fit._solution.settings
    kept = np.delete(np.arange(len(data)), row)
    x, y = data.x[kept], data.y[kept]
    ux, uy, rho = (None if a is None else a[kept] for a in (data.ux, data.uy, data.rho))
    cov_x, cov_y = (None if c is None else c[np.ix_(kept, kept)] for c in (fit.cov_x, fit.cov_y))
    settings = settings._replace(scale=None, cov_x=cov_x, cov_y=cov_y)
    if fit.method in SCATTER_METHODS and fit.dof == 1:
        # No scatter is left for an uncertainty, but the line through the rest is still known.
        settings, uy = settings._replace(method="wls", ratio=None, cov_y=None), np.ones(len(kept))
    with suppress(InputError):
        return fit_with(with_points(data, x, y, ux, uy, rho, shared=()), settings).slope
    return math.nan


def halving_gains(fit: Fit) -> Halving:
    """What measuring x, or y, twice as well would gain."""
    if fit.method in SCATTER_METHODS or fit.u_slope == 0:
        return Halving(None, None)
    data = fit.data
    x = _gain(fit, 0.5, 1.0) if fit.method == "york" and is_stated(data.ux) else None
    return Halving(x, _gain(fit, 1.0, 0.5) if is_stated(data.uy) else None)


def _gain(fit: Fit, for_x: float, for_y: float) -> float | None:
    data, solution = fit.data, fit._solution
    ux, uy, cov_x, cov_y = (
        None if array is None else array * factor
        for array, factor in (
            *((data.ux, for_x), (data.uy, for_y)),
            *((fit.cov_x, for_x**2), (fit.cov_y, for_y**2)),
        )
    )
    settings = solution.settings._replace(scale=None, cov_x=cov_x, cov_y=cov_y)
    try:
        line = fit_with(with_points(data, data.x, data.y, ux, uy, data.rho), settings)._line
    except InputError:
        return None
    own = line.u_slope * (solution.noise / solution.problem.frame.unit_u)
    return 1 - math.hypot(own, *(effect.slope for effect in line.shared)) / fit.u_slope


def joint_ellipse(fit: Fit, level: float = 0.95, count: int = 121) -> Ellipse:
    """The region of slope and intercept: from χ² with two degrees of freedom, or F if scaled.

    For a line through a fixed point it is a segment, with the k of one parameter.
    """
    line, tail = fit._line, 1 - checked_level(level)
    if fit.through is not None and not line.shared:
        k = coverage_factor(fit, level)
    elif fit.scaled:
        k = math.sqrt(fit.dof * (tail ** (-2 / fit.dof) - 1))
    else:
        k = math.sqrt(-2 * math.log(tail))
    # The value at the centre, split into a part that follows the slope and a part that does not.
    values, slopes = np.array(line.sources()).T
    direction = slopes / (fit.u_slope or 1.0)
    tied = values @ direction
    free = math.hypot(*(values - tied * direction))
    angle = np.linspace(0, 2 * math.pi, count)
    slope, value = fit.u_slope * np.cos(angle), tied * np.cos(angle) + free * np.sin(angle)
    return Ellipse(
        fit.slope + k * slope, fit.intercept + k * (value - slope * line.centre), level, k
    )
