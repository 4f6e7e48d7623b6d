"""What limits a parameter: each point's part, the fit without it, and what would help.

Where no parameter is named, it is the slope, or a curve's first free one.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, frozen
from eivwidgets.data.data import with_points
from eivwidgets.errors import InputError
from eivwidgets.fitting.diagnostics.deletion import deletions
from eivwidgets.fitting.diagnostics.variance_terms import variance_terms
from eivwidgets.fitting.line.line_fit import Fit
from eivwidgets.fitting.methods import WLS, is_stated
from eivwidgets.fitting.parameters import index_of
from eivwidgets.fitting.result import FitResult
from eivwidgets.fitting.solution import Solution, length
from eivwidgets.probability import checked_level


class Influence(NamedTuple):
    """Each point's terms in the propagated u², whatever the fit's convention.

    `total` is `x + y + correlation`, and `share` is `total` over its sum. Where `correlated` is
    true the three terms can be huge and cancel, so show `share` alone; with matrices a share can be
    negative. Otherwise `share_x + share_y = share`. `shared` is the part of the whole u²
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
    """A parameter with each point left out in turn; NaN where the rest give no fit.

    `refitted` marks the values that come from a whole refit: all of them up to 300 points of a line
    (60 with matrices or for a curve), and beyond that those which change most. The others come from
    one Newton step.
    """

    values: FloatArray
    refitted: BoolArray


class Halving(NamedTuple):
    """The share by which a u falls when the data are refitted with u(x), or u(y), halved.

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


def influence_of(fit: FitResult, name: str | None = None) -> Influence:
    """The terms of the law of propagation, point by point."""
    solution = fit._solution
    index = index_of(solution, name)
    (x, y, correlation), unit = variance_terms(solution, index)
    total = x + y + correlation
    whole, u = total.sum() or 1.0, solution.u[index]
    shifts = [error.shifts[index] for error in solution.spread.shared]
    with np.errstate(all="ignore"):
        return Influence(
            x=frozen(x * unit * unit),
            y=frozen(y * unit * unit),
            correlation=frozen(correlation * unit * unit),
            total=frozen(total * unit * unit),
            share=frozen(total / whole),
            share_x=frozen(x / whole),
            share_y=frozen(y / whole),
            correlated=solution.weights.rho is not None or (isinstance(fit, Fit) and fit.is_linked),
            shared=math.fsum((shift / u) ** 2 for shift in shifts if shift),
        )


def values_without(fit: FitResult, name: str | None = None) -> WithoutEach:
    """The value without each point, in a time that grows only in proportion to their number."""
    solution, n = fit._solution, len(fit.data)
    index = index_of(solution, name)
    values, refitted = np.full(n, solution.values[index]), np.zeros(n, dtype=bool)
    if not solution.free[index]:
        return WithoutEach(frozen(values), refitted)
    changes = np.full(n, np.nan)
    with np.errstate(all="ignore"):
        effects = deletions(solution)
        changes[effects.rows] = effects.changes(index)
        if not solution.own[index]:
            terms, by_y = solution.terms, solution.sensitivities(index)[1]
            changes = -by_y * terms.normalized / np.sqrt(terms.weight)
    values += changes
    affordable = 100_000 if isinstance(fit, Fit) and not fit.is_linked else 4000
    most = max(3, affordable // max(n, solution.dof))
    refitted[np.argsort(-np.nan_to_num(np.abs(changes), nan=np.inf))[:most]] = True
    for row in np.flatnonzero(refitted).tolist():
        values[row] = _value_without(solution, index, row)
    return WithoutEach(frozen(values), refitted)


def _value_without(solution: Solution, index: int, row: int) -> float:
    data, settings = solution.data, solution.settings
    kept = np.delete(np.arange(len(data)), row)
    ux, uy, rho = (None if a is None else a[kept] for a in (data.ux, data.uy, data.rho))
    cov_x, cov_y = (
        None if c is None else c[np.ix_(kept, kept)] for c in (settings.cov_x, settings.cov_y)
    )
    settings = settings._replace(scale=None, cov_x=cov_x, cov_y=cov_y)
    if solution.chi2 is None and solution.dof == 1 and not settings.shared:
        # No scatter is left for an uncertainty, but the fit through the rest is still known.
        settings, uy = (
            settings._replace(method=WLS.name, ratio=None, cov_y=None),
            np.ones(len(kept)),
        )
    with suppress(InputError):
        rest = with_points(data, data.x[kept], data.y[kept], ux, uy, rho, shared=())
        return float(solution.refit(rest, settings).values[index])
    return math.nan


def halving_gains(fit: FitResult, name: str | None = None) -> Halving:
    """What measuring x, or y, twice as well would gain."""
    solution, data = fit._solution, fit.data
    index, method = index_of(solution, name), solution.weights.method
    if not method.believes_stated or solution.u[index] == 0:
        return Halving(None, None)
    x = _gain(solution, index, 0.5, 1.0) if method.x_uncertain and is_stated(data.ux) else None
    return Halving(x, _gain(solution, index, 1.0, 0.5) if is_stated(data.uy) else None)


def _gain(solution: Solution, index: int, for_x: float, for_y: float) -> float | None:
    def times(array: FloatArray | None, factor: float) -> FloatArray | None:
        return None if array is None else array * factor

    data, settings = solution.data, solution.settings
    cov_x, cov_y = times(settings.cov_x, for_x**2), times(settings.cov_y, for_y**2)
    better = with_points(
        data, data.x, data.y, times(data.ux, for_x), times(data.uy, for_y), data.rho
    )
    try:
        spread = solution.refit(
            better, settings._replace(scale=None, cov_x=cov_x, cov_y=cov_y)
        ).spread
    except InputError:
        return None
    own = length(spread.own[index]) * solution.noise
    return 1 - math.hypot(own, *(e.shifts[index] for e in spread.shared)) / float(solution.u[index])


def joint_ellipse(fit: Fit, level: float = 0.95, count: int = 121) -> Ellipse:
    """The region of slope and intercept: from χ² with two degrees of freedom, or F if scaled.

    For a line through a fixed point it is a segment, with the k of one parameter.
    """
    line, tail = fit.line, 1 - checked_level(level)
    if fit.through is not None and not line.shared:
        k = fit.coverage_factor(level)
    elif line.dof < math.inf:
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
