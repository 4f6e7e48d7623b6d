"""Two iterations that are worth showing: York's, and re-weighting alone."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.line.points import Points, Real, Sums

MOST_STEPS = 50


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


def york_steps(solution: LineSolution) -> Steps:
    """Solve Σw·r·X = 0 for the slope with w and X held, and repeat."""
    return _iterated(solution, lambda sums: sums.descent / (sums.xx + sums.xq))


def effective_variance_steps(solution: LineSolution) -> Steps:
    """Fit by weighted least squares with w held, and repeat."""
    return _iterated(solution, lambda sums: sums.xr / sums.xx)


def unit_of_chi(solution: LineSolution) -> float:
    """The root of what S is divided by, in the scaled coordinates, to be shown as χ²."""
    if solution.chi2 is None:
        return solution.scaled_noise or 1.0
    return solution.problem.frame.unit_u


def _iterated(solution: LineSolution, step_from: Callable[[Sums], Real]) -> Steps:
    points, frame = solution.problem.points, solution.problem.frame
    per_unit, noise = frame.unit_y / frame.unit_x, unit_of_chi(solution)
    tolerance = (
        1e-9 * solution.line.u_slope / per_unit + 1e-14 * abs(solution.line.slope) / per_unit
    )
    slopes, chi2, converged = [], [], False
    with np.errstate(all="ignore"):
        x = (solution.data.x - frame.x0) / frame.unit_x
        if solution.settings.through is None:
            x -= x.mean()
        slope = x @ ((solution.data.y - frame.y0) / frame.unit_y) / (x @ x)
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
    reaches_fit = converged and abs(slopes[-1] - solution.line.slope) <= 1e3 * tolerance * per_unit
    return Steps(tuple(slopes), tuple(chi2), converged, reaches_fit)
