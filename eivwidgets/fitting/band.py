"""What the other layers need in order to draw a fit and to compute with it."""

import math

from numpy.typing import ArrayLike

import eivwidgets.probability as probability
from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.fit import Fit
from eivwidgets.fitting.line import centred as line
from eivwidgets.fitting.line.problem import root_mean_square
from eivwidgets.fitting.settings import Settings


def line_of(fit: Fit) -> line.Line:
    """The line about its weighted centre, with each shared error's effect kept apart."""
    return fit._line


def settings_of(fit: Fit) -> Settings:
    """The keywords that were given, for fitting other data in the same way."""
    return fit._solution.settings


def band(fit: Fit, x: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """The line's height at each x, and its standard uncertainty with the shared errors."""
    return fit._line.at(x), fit._line.u_at(x)


def coverage_factor(fit: Fit, level: float = 0.95) -> float:
    """k for slope ± k·u and for the band: Student's if the fit is scaled, otherwise normal.

    Shared errors add degrees of freedom, by the Welch–Satterthwaite formula for the slope.
    """
    own = fit._line
    if not fit.scaled or own.u_slope == 0 or not own.shared:
        return probability.coverage_factor(level, own.dof)
    return probability.coverage_factor(level, own.dof * min(fit.u_slope / own.u_slope, 1e6) ** 4)


def scatter_of(fit: Fit) -> tuple[float, float] | None:
    """The u(x) and u(y) of one point that a scaled fit infers, as root-mean-square values.

    None where the fit believes the stated uncertainties.
    """
    if not fit.scaled:
        return None
    ux, uy = believed_uncertainties(fit)
    return root_mean_square(ux), root_mean_square(uy)


def believed_uncertainties(fit: Fit) -> tuple[FloatArray, FloatArray]:
    """Each point's u(x) and u(y) as the fit takes them: stated, ignored or from the scatter."""
    solution = fit._solution
    points, frame = solution.problem.points, solution.problem.frame
    return (
        solution.for_all_rows(points.var_x**0.5 * (solution.noise * frame.unit_x)),
        solution.for_all_rows(points.var_y**0.5 * (solution.noise * frame.unit_y)),
    )


def adjusted_points(fit: Fit) -> tuple[FloatArray, FloatArray]:
    """The likeliest true position (X, Y) of each point, which lies on the line."""
    solution = fit._solution
    terms, frame = solution.terms, solution.problem.frame
    return (
        solution.for_all_rows(frame.x0 + frame.unit_x * terms.adjusted_x, fit.data.x),
        solution.for_all_rows(frame.y0 + frame.unit_y * terms.adjusted_y, fit.data.y),
    )


def correlation_of(fit: Fit) -> float:
    """The correlation coefficient of slope and intercept, or 0 where either is exact."""
    if not (fit.u_slope and fit.u_intercept):
        return 0.0
    own = fit._line
    r = math.fsum(
        slope / fit.u_slope * ((value - slope * own.centre) / fit.u_intercept)
        for value, slope in own.sources()
    )
    return min(1.0, max(-1.0, r))
