"""The minimum of S turned into a line with a covariance, in the user's units."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.data import Data, SharedError
from eivwidgets.errors import InputError
from eivwidgets.fitting.line.centred import Line, SharedEffect
from eivwidgets.fitting.line.points import THINNEST, THINNEST_TILTED, Points, Real, Sums
from eivwidgets.fitting.line.problem import Problem, pose
from eivwidgets.fitting.line.search import Minimum, global_minimum
from eivwidgets.fitting.settings import SCATTER_METHODS, Convention, Settings


class PointTerms(NamedTuple):
    """For each fitted point, in the scaled coordinates. The value is that at the centre."""

    residual: FloatArray
    normalized: FloatArray
    adjusted_x: FloatArray
    adjusted_y: FloatArray
    slope_by_x: FloatArray
    slope_by_y: FloatArray
    value_by_x: FloatArray
    value_by_y: FloatArray


@dataclass
class Solution:
    """A solved problem. The fit believes the scaled uncertainties times `noise`."""

    settings: Settings
    problem: Problem
    minimum: Minimum
    scaled: bool
    noise: float
    n: int

    @property
    def centre(self) -> tuple[Real, Real]:
        """The weighted centre, in the scaled coordinates."""
        sums, anchor = self.minimum.sums, self.minimum.anchor
        a, b = sums.centre_x + anchor[0], sums.centre_y + anchor[1]
        return (b, a) if self.minimum.swapped else (a, b)

    @cached_property
    def terms(self) -> PointTerms:
        with np.errstate(all="ignore"):
            return _point_terms(self.minimum)

    def for_all_rows(self, values: FloatArray, exact: FloatArray | float = 0.0) -> FloatArray:
        """`values` for the fitted points, with `exact` in the rows of exact points."""
        if self.problem.rows is None:
            return frozen(values)
        full = np.zeros(self.n) + exact
        full[self.problem.rows] = values
        return frozen(full)


def solve(data: Data, settings: Settings) -> Solution:
    """The global minimum. The caller silences NumPy's warnings."""
    problem = pose(data, settings)
    scaled = problem.method in SCATTER_METHODS or bool(settings.scale)
    if scaled and problem.dof < 1:
        count = (
            "one point" if len(data) == 1 else "two points" if len(data) == 2 else "these points"
        )
        raise InputError(
            f"Too few points: the line passes exactly through {count}, which leaves no scatter to "
            "take the uncertainty from. Add a row, or state the uncertainties and use a method "
            "that believes them."
        )
    minimum = _checked(global_minimum(problem.points))
    noise = math.sqrt(minimum.sums.s / problem.dof) if scaled else problem.frame.unit_u
    return Solution(settings, problem, minimum, scaled, noise, len(data.x))


def _checked(minimum: Minimum | None) -> Minimum:
    if minimum is None:
        raise InputError(
            "No line fits: the uncertainties forbid every slope. Check for uncertainties that are "
            "zero, and correlations that are ±1, by mistake."
        )
    sums = minimum.sums
    if not sums.curvature > 1e-13 * (sums.xx + sums.rr):
        raise InputError(
            "The points favour no direction: lines of many slopes fit them equally well. Measure "
            "over a range of x that is wider than u(x)."
        )
    if minimum.swapped:
        spread = math.sqrt(sums.s * sums.xx) / sums.curvature
        if abs(sums.slope) <= 1e-13 * spread + 100 * THINNEST:
            raise InputError(
                "The best line is vertical, so it has no slope: x does not vary with y by more "
                "than its uncertainty allows. Exchange x and y, or measure over a wider range of x."
            )
    return minimum


def variances(sums: Sums, convention: Convention, swapped: bool) -> tuple[Real, Real, Real]:
    """var(value at the weighted centre), its covariance with the slope, and var(slope)."""
    mean_q = sums.q * sums.var_centre
    if convention == "adjusted":
        pivot, covariance, var_slope = mean_q, 0.0, 1 / sums.adjusted_spread
    elif convention == "curvature":
        pivot, covariance, var_slope = 2 * mean_q, 0.0, 1 / sums.curvature
    else:
        curvature = sums.curvature
        pivot, covariance = 2 * mean_q, -mean_q / curvature
        var_slope = (sums.xx + 2 * sums.xq + sums.rr) / curvature / curvature
    var_value = sums.var_centre + pivot * (pivot * var_slope - 2 * covariance)
    covariance = covariance - pivot * var_slope
    if swapped:
        m = 1 / sums.slope
        return var_value * m**2, covariance * m**3, var_slope * m**4
    return var_value, covariance, var_slope


def lies_along_error_bars(solution: Solution) -> bool:
    """Whether the line runs along an error bar of no width, which then pins it."""
    sums, points = solution.minimum.sums, solution.problem.points
    if not (sums.stiffness > 1e16 and isinstance(points, Points)):
        return False
    reach = sums.stiffness**-0.5
    if reach < 100 * THINNEST and not points.var_y.all():
        return True
    return points.rho is not None and bool(reach < 100 * THINNEST_TILTED * abs(sums.slope))


def line_of_solution(solution: Solution, data: Data, convention: Convention) -> Line:
    """The line about its weighted centre. The caller silences NumPy's warnings."""
    minimum, (x0, y0, unit_x, unit_y, _) = solution.minimum, solution.problem.frame
    var_value, covariance, var_slope = variances(minimum.sums, convention, minimum.swapped)
    if lies_along_error_bars(solution):
        var_value = covariance = 0.0
        var_slope *= minimum.sums.curvature < 1e-12 * minimum.sums.stiffness

    slope = minimum.slope
    centre_x, centre_y = solution.centre
    centre = x0 + unit_x * centre_x
    # With timestamps the centre is rounded noticeably, and the rest has to follow it.
    rounding = (centre - x0) / unit_x - centre_x
    var_value += rounding * (2 * covariance + rounding * var_slope)
    covariance += rounding * var_slope
    u_value, u_slope = math.sqrt(max(var_value, 0)), math.sqrt(max(var_slope, 0))
    correlation = covariance / u_value / u_slope if u_value and u_slope else 0.0

    per_unit = unit_y / unit_x
    line = Line(
        slope=float(slope * per_unit) + 0.0,
        centre=float(centre),
        value=float(y0 + unit_y * (centre_y + slope * rounding)),
        u_value=u_value * solution.noise * unit_y,
        u_slope=u_slope * solution.noise * per_unit,
        correlation=min(1.0, max(-1.0, float(correlation))),
        dof=solution.problem.dof if solution.scaled else math.inf,
    )
    if not (1e-305 < per_unit < 1e305 and math.isfinite(line.u_slope + line.slope * line.centre)):
        raise InputError(
            "The slope or its uncertainty is beyond the range of floating-point numbers. Give x "
            "or y in another unit."
        )
    if not data._shared:
        return line
    return line._replace(
        shared=tuple(_effect(error, solution, line, data) for error in data._shared)
    )


def _point_terms(minimum: Minimum) -> PointTerms:
    points, sums, m = minimum.points, minimum.sums, minimum.sums.slope
    x = points.x - sums.centre_x
    r = points.y - sums.centre_y - m * x
    pull = points.weigh(m, r)
    q = points.shift(m, pull)
    pivot = 2 * sums.q * sums.var_centre
    slope_by_y = points.weigh(m, x + 2 * q - pivot) / sums.curvature
    slope_by_x = pull / sums.curvature - m * slope_by_y
    share = points.weigh(m, np.full(len(x), sums.var_centre))
    value_by_y, value_by_x = share - pivot * slope_by_y, -m * share - pivot * slope_by_x
    normalized = r / np.sqrt(points.effective_variance(m))
    adjusted_x = points.x + q + minimum.anchor[0]
    adjusted_y = points.y - r + m * q + minimum.anchor[1]
    if not minimum.swapped:
        return PointTerms(
            r, normalized, adjusted_x, adjusted_y, slope_by_x, slope_by_y, value_by_x, value_by_y
        )
    m = 1 / m
    return PointTerms(
        *(-m * r, -np.sign(m) * normalized, adjusted_y, adjusted_x),
        *(-m * m * slope_by_y, -m * m * slope_by_x, -m * value_by_y, -m * value_by_x),
    )


def _effect(error: SharedError, solution: Solution, line: Line, data: Data) -> SharedEffect:
    """A gain stretches the line about its centre, with the error bars; the rest is a shift."""
    dx = error.x_offset + error.x_gain * line.centre
    dy = error.y_offset + error.y_gain * line.value
    slope = line.slope * (error.y_gain - error.x_gain)
    problem, value = solution.problem, 0.0
    if solution.settings.through is None:
        # The whole line can follow a common shift. An exact point is a reading, and moves too.
        lead = 0
        if problem.rows is not None:
            lead = np.setdiff1d(np.arange(len(data)), problem.rows)[0]
        common_x, common_y = (np.broadcast_to(d, len(data))[lead] for d in (dx, dy))
        value = common_y - line.slope * common_x
        dx, dy = dx - common_x, dy - common_y
    if np.any(dx) or np.any(dy):
        frame, terms = problem.frame, solution.terms
        rows = slice(None) if problem.rows is None else problem.rows
        dx = np.broadcast_to(dx, len(data))[rows] / frame.unit_x
        dy = np.broadcast_to(dy, len(data))[rows] / frame.unit_y
        value += frame.unit_y * (terms.value_by_x @ dx + terms.value_by_y @ dy)
        slope += frame.unit_y / frame.unit_x * (terms.slope_by_x @ dx + terms.slope_by_y @ dy)
    return SharedEffect(error.name, float(value), float(slope))
