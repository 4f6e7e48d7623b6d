"""Ways to a slope that are worth showing: the two iterations, and the max–min gradient."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.fitting.fit import Fit
from eivwidgets.fitting.line.points import Points, Real, Sums
from eivwidgets.fitting.line.problem import is_stated

MOST_STEPS = 50

Corner = tuple[float, float]


@dataclass(frozen=True)
class Steps:
    """The slopes that an iteration visits, from the OLS slope on, and χ² at each.

    `converged` says that it settled within 50 steps, and `reaches_fit` that it settled on the
    fitted slope. For a method with no χ², the values are S over the variance from the scatter.
    """

    slopes: tuple[float, ...]
    chi2: tuple[float, ...]
    converged: bool
    reaches_fit: bool


@dataclass(frozen=True)
class MaxMin:
    """The max–min gradient: `slope` is midway between the two lines, `u_slope` half their gap.

    The error boxes reach one standard uncertainty each way. Each line is given by the two corners,
    as (x, y), that it joins.
    """

    slope: float
    u_slope: float
    steepest: float
    shallowest: float
    steepest_line: tuple[Corner, Corner]
    shallowest_line: tuple[Corner, Corner]


class Curve(NamedTuple):
    """χ² at ascending slopes, each with its own best intercept."""

    slopes: FloatArray
    chi2: FloatArray


def york_steps(fit: Fit) -> Steps:
    """Solve Σw·r·X = 0 for the slope with w and X held, and repeat."""
    return _iterated(fit, lambda sums: sums.descent / (sums.xx + sums.xq))


def effective_variance_steps(fit: Fit) -> Steps:
    """Fit by weighted least squares with w held, and repeat."""
    return _iterated(fit, lambda sums: sums.xr / sums.xx)


def chi2_at(fit: Fit, slopes: ArrayLike) -> FloatArray:
    """χ² of the best line at each slope, on the scale of `Steps.chi2`."""
    points, frame = fit._solution.problem.points, fit._solution.problem.frame
    with np.errstate(all="ignore"):
        rise = np.array(slopes, dtype=np.float64, ndmin=1) * (frame.unit_x / frame.unit_y)
        seen = points.widened() if isinstance(points, Points) else points
        return seen.profile(np.column_stack([np.ones_like(rise), rise])) / _noise(fit) / _noise(fit)


def intercept_at(fit: Fit, slope: float) -> float:
    """The intercept of the best line with this slope."""
    points, frame = fit._solution.problem.points, fit._solution.problem.frame
    with np.errstate(all="ignore"):
        seen = points.widened() if isinstance(points, Points) else points
        sums = seen.sums(np.float64(slope * frame.unit_x / frame.unit_y))
    x, y = frame.x0 + frame.unit_x * sums.centre_x, frame.y0 + frame.unit_y * sums.centre_y
    return float(y - slope * x)


def chi2_curve(fit: Fit, count: int = 201) -> Curve:
    """χ² over the fit ± 3·u, widened to take in the OLS slope and the first steps from it."""
    own = fit._line.u_slope or 1e-3 * abs(fit.slope) or 1.0
    ols, *steps = york_steps(fit).slopes[:6]
    reach = 3 * max(abs(ols - fit.slope), own)
    shown = [fit.slope - 3 * own, fit.slope + 3 * own, ols]
    shown += [slope for slope in steps if abs(slope - fit.slope) < reach]
    margin = (max(shown) - min(shown)) / 10
    slopes = np.linspace(min(shown) - margin, max(shown) + margin, count)
    slopes[np.abs(slopes - fit.slope).argmin()] = fit.slope
    return Curve(slopes, chi2_at(fit, slopes))


def max_min_gradient(fit: Fit) -> MaxMin:
    """From the boxes of least and greatest x, or from the fixed point to the farthest box."""
    data, through = fit.data, fit._solution.settings.through
    if not (is_stated(data.ux) or is_stated(data.uy)):
        raise InputError(
            "The max–min gradient needs error bars, and there are none. Give ux or uy."
        )

    def box(row: np.intp) -> list[Corner]:
        ux, uy = (0.0 if u is None else float(u[row]) for u in (data.ux, data.uy))
        x, y = float(data.x[row]), float(data.y[row])
        return list(product((x - ux, x + ux), (y - uy, y + uy)))

    if through is None:
        first, last = box(data.x.argmin()), box(len(data) - 1 - data.x[::-1].argmax())
    else:
        first, last = sorted(([through], box(np.abs(data.x - through[0]).argmax())))
    if first[-1][0] >= last[0][0]:
        raise InputError(
            "The first and the last error box overlap in x, so the steepest line is vertical. "
            "Measure over a wider range of x."
        )
    lines = sorted(((b[1] - a[1]) / (b[0] - a[0]), (a, b)) for a, b in product(first, last))
    (shallow, shallow_line), (steep, steep_line) = lines[0], lines[-1]
    if abs(shallow) > abs(steep):
        (shallow, shallow_line), (steep, steep_line) = lines[-1], lines[0]
    middle, half_gap = (steep + shallow) / 2, abs(steep - shallow) / 2
    return MaxMin(middle, half_gap, steep, shallow, steep_line, shallow_line)


def _noise(fit: Fit) -> float:
    solution = fit._solution
    return (solution.noise or 1.0) if fit.chi2 is None else solution.problem.frame.unit_u


def _iterated(fit: Fit, step_from: Callable[[Sums], Real]) -> Steps:
    points, frame = fit._solution.problem.points, fit._solution.problem.frame
    per_unit, noise = frame.unit_y / frame.unit_x, _noise(fit)
    tolerance = 1e-9 * fit._line.u_slope / per_unit + 1e-14 * abs(fit.slope) / per_unit
    slopes, chi2, converged = [], [], False
    with np.errstate(all="ignore"):
        x = (fit.data.x - frame.x0) / frame.unit_x
        if fit._solution.settings.through is None:
            x -= x.mean()
        slope = x @ ((fit.data.y - frame.y0) / frame.unit_y) / (x @ x)
        seen = points.widened() if isinstance(points, Points) else points
        for _ in range(MOST_STEPS + 1):
            sums = seen.sums(slope)
            slopes.append(float(slope * per_unit))
            chi2.append(float(sums.s / noise / noise))
            step = step_from(sums)
            converged = bool(abs(step) <= tolerance)
            if converged or not np.isfinite(step):
                break
            slope = slope + step
    reaches_fit = converged and abs(slopes[-1] - fit.slope) <= 1e3 * tolerance * per_unit
    return Steps(tuple(slopes), tuple(chi2), converged, reaches_fit)
