"""The law of propagation for one parameter, point by point."""

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.solution import Solution


@np.errstate(all="ignore")
def variance_terms(solution: Solution, index: int) -> tuple[FloatArray, float]:
    """Rows of each point's x, y and correlation term, and the u whose square is their unit."""
    (by_x, by_y), (ux, uy) = solution.sensitivities(index), solution.believed()
    x, y = by_x * ux, by_y * uy
    unit = float(max(np.abs(x).max(), np.abs(y).max())) or 1.0
    x, y, weights = x / unit, y / unit, solution.weights
    rho = 0.0 if weights.rho is None else weights.rho
    terms = [x * _linked(x, weights.cov_x), y * _linked(y, weights.cov_y), 2 * rho * x * y]
    return np.array(terms), unit


def _linked(moves: FloatArray, covariance: FloatArray | None) -> FloatArray:
    """The correlation matrix of the points, times `moves`."""
    if covariance is None:
        return moves
    u = np.sqrt(np.where(covariance.diagonal() > 0, covariance.diagonal(), 1.0))
    return (covariance / u / u[:, None]) @ moves
