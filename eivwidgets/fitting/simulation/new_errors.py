"""Drawing the errors of a repeated experiment."""

from collections.abc import Callable

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.data.redraw import is_transformed, redraw
from eivwidgets.fitting.solution import Errors, Solution

Draw = Callable[[np.random.Generator, int], Errors]


def believed_errors(solution: Solution, noise: float = 1.0) -> Draw:
    """Errors of `noise` times the size that the fit believes."""
    weights = solution.weights
    is_as_stated = noise == 1 and not (solution.scaled or solution.settings.added)
    if is_as_stated and weights.cov_x is weights.cov_y is None and is_transformed(solution.data):
        return measured_errors(solution.data, with_x=weights.method.x_uncertain)
    ux, uy = solution.believed()
    return errors_of_size(noise * ux, noise * uy, weights.rho, weights.cov_x, weights.cov_y)


def errors_of_size(
    ux: FloatArray,
    uy: FloatArray,
    rho: FloatArray | None,
    cov_x: FloatArray | None,
    cov_y: FloatArray | None,
) -> Draw:
    """Normal errors of the sizes ux and uy, correlated as rho and the matrices are."""
    if cov_x is None and cov_y is None:
        return _independent_errors(ux, uy, rho)
    return _linked_errors(ux, uy, rho, cov_x, cov_y)


def _independent_errors(ux: FloatArray, uy: FloatArray, rho: FloatArray | None) -> Draw:
    def draw(rng: np.random.Generator, count: int) -> Errors:
        x, y = rng.standard_normal((2, len(ux), count))
        if rho is not None:
            y = rho[:, None] * x + np.sqrt(1 - rho * rho)[:, None] * y
        return Errors(x * ux[:, None], y * uy[:, None])

    return draw


def _linked_errors(
    ux: FloatArray,
    uy: FloatArray,
    rho: FloatArray | None,
    cov_x: FloatArray | None,
    cov_y: FloatArray | None,
) -> Draw:
    n = len(ux)

    def correlations(matrix: FloatArray | None) -> FloatArray:
        if matrix is None:
            return np.eye(n)
        u = np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), 1.0))
        return matrix / u / u[:, None]

    cross = np.diag(np.zeros(n) if rho is None else rho * (ux > 0) * (uy > 0))
    joint = np.block([[correlations(cov_x), cross], [cross, correlations(cov_y)]])
    variances, vectors = np.linalg.eigh(joint)
    root = np.concatenate([ux, uy])[:, None] * vectors * np.sqrt(np.maximum(variances, 0))

    def draw(rng: np.random.Generator, count: int) -> Errors:
        errors = root @ rng.standard_normal((2 * n, count))
        return Errors(errors[:n], errors[n:])

    return draw


def measured_errors(data: Data, with_x: bool) -> Draw:
    """Errors drawn in the measured columns, and carried through the axes' formulas."""

    def draw(rng: np.random.Generator, count: int) -> Errors:
        x, y, ux, uy, rho = (np.ascontiguousarray(a.T) for a in redraw(data, count, rng))
        lost = ~np.isfinite(x + y + ux + uy + rho)
        x, y = x - data.x[:, None] if with_x else np.zeros_like(x), y - data.y[:, None]
        for array in (x, y, ux, uy, rho):
            array[lost] = 0.0
        return Errors(x, y, (ux, uy, rho), lost)

    return draw
