"""χ² against the slope, for showing how an iteration finds its floor."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.line.iterations import unit_of_chi
from eivwidgets.fitting.line.line_fit import Fit
from eivwidgets.fitting.line.points import Points


class Valley(NamedTuple):
    """χ² at ascending slopes, each with its own best intercept."""

    slopes: FloatArray
    chi2: FloatArray


def chi2_at(fit: Fit, slopes: ArrayLike) -> FloatArray:
    """χ² of the best line at each slope, on the scale of `Steps.chi2`."""
    points, frame = fit._solution.problem.points, fit._solution.problem.frame
    with np.errstate(all="ignore"):
        rise = np.array(slopes, dtype=np.float64, ndmin=1) * (frame.unit_x / frame.unit_y)
        seen = points.widened() if isinstance(points, Points) else points
        unit = unit_of_chi(fit._solution)
        return seen.profile(np.column_stack([np.ones_like(rise), rise])) / unit / unit


def intercept_at(fit: Fit, slope: float) -> float:
    """The intercept of the best line with this slope."""
    points, frame = fit._solution.problem.points, fit._solution.problem.frame
    with np.errstate(all="ignore"):
        seen = points.widened() if isinstance(points, Points) else points
        sums = seen.sums(np.float64(slope * frame.unit_x / frame.unit_y))
    x, y = frame.x0 + frame.unit_x * sums.centre_x, frame.y0 + frame.unit_y * sums.centre_y
    return float(y - slope * x)


def chi2_curve(fit: Fit, count: int = 201) -> Valley:
    """χ² over the fit ± 3·u, widened to take in the OLS slope and the first steps from it."""
    own = fit.line.u_slope or 1e-3 * abs(fit.slope) or 1.0
    ols, *steps = fit.york_steps().slopes[:6]
    reach = 3 * max(abs(ols - fit.slope), own)
    shown = [fit.slope - 3 * own, fit.slope + 3 * own, ols]
    shown += [slope for slope in steps if abs(slope - fit.slope) < reach]
    margin = (max(shown) - min(shown)) / 10
    slopes = np.linspace(min(shown) - margin, max(shown) + margin, count)
    slopes[np.abs(slopes - fit.slope).argmin()] = fit.slope
    return Valley(slopes, chi2_at(fit, slopes))
