"""Checks on the covariance matrices that a caller passes."""

from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.errors import InputError

# Each slope tried costs a factorisation, so the time grows as the cube of the size.
MOST_LINKED_POINTS = 1000

# Matrices computed in floating point are asymmetric and indefinite by a few roundings.
_ROUNDING = 1e-10


def checked_matrix(given: Any, name: str, n: int) -> FloatArray:
    """A private, symmetric copy of a covariance matrix for n points."""
    if n > MOST_LINKED_POINTS:
        raise InputError(
            f"{name}: covariance matrices are limited to {MOST_LINKED_POINTS} points, and there "
            f"are {n}. Give ux and uy instead, and state what the readings share with "
            'Data.with_uncertainty("offset …") or "gain …".'
        )
    matrix = _as_square(given, name, n)
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        raise InputError(
            f"{name}, row {row + 1}, column {column + 1}: the value is {matrix[row, column]}. "
            "Give a finite number there."
        )
    variance = matrix.diagonal()
    if (variance < 0).any():
        row = variance.argmin()
        raise InputError(
            f"{name} is not positive semi-definite: the variance in row {row + 1} is "
            f"{variance[row]:g}. Put the squared uncertainties on the diagonal."
        )
    bound = np.outer(np.sqrt(variance), np.sqrt(variance))
    lopsided = np.abs(matrix - matrix.T) > _ROUNDING * bound
    if lopsided.any():
        row, column = np.argwhere(lopsided)[0]
        raise InputError(
            f"{name} is not symmetric: row {row + 1}, column {column + 1} holds "
            f"{matrix[row, column]:.12g}, but row {column + 1}, column {row + 1} holds "
            f"{matrix[column, row]:.12g}. Give the whole matrix, with both halves alike."
        )
    matrix = matrix / 2 + matrix.T / 2
    excessive = np.abs(matrix) > (1 + _ROUNDING) * bound
    if excessive.any():
        row, column = np.argwhere(excessive)[0]
        raise InputError(
            f"{name} is not positive semi-definite: row {row + 1}, column {column + 1} implies a "
            "correlation beyond ±1. Check that the matrix holds variances and covariances."
        )
    if not is_diagonal(matrix) and not is_definite(matrix, _ROUNDING):
        raise InputError(
            f"{name} is not positive semi-definite: it gives some combination of the points a "
            "negative variance. Check the correlations, and that they were not rounded too far."
        )
    return frozen(matrix)


def check_together(cov_x: FloatArray, cov_y: FloatArray, c: FloatArray) -> None:
    """Refuse matrices that are possible one by one, but not together or with these rho."""
    if not is_definite(cov_x + cov_y, -1e-13):
        raise InputError(
            "cov_x and cov_y are singular: they leave some combination of the points with no "
            "uncertainty at all. Add each point's own variance to the diagonal."
        )
    if c.any() and not is_definite(np.block([[cov_x, np.diag(c)], [np.diag(c), cov_y]]), _ROUNDING):
        raise InputError(
            "cov_x, cov_y and rho together are not positive semi-definite: errors cannot be "
            "correlated in all of these ways at once. Check rho."
        )


def is_diagonal(matrix: FloatArray) -> bool:
    return bool(np.count_nonzero(matrix) == np.count_nonzero(matrix.diagonal()))


def is_definite(matrix: FloatArray, slack: float) -> bool:
    """Whether the correlation matrix has no eigenvalue below −slack·n."""
    u = np.sqrt(matrix.diagonal())
    u = np.where(u > 0, u, 1.0)
    correlation = matrix / u / u[:, None]
    np.fill_diagonal(correlation, 1 + slack * len(u))
    try:
        np.linalg.cholesky(correlation)
    except np.linalg.LinAlgError:
        return False
    return True


def _as_square(given: Any, name: str, n: int) -> FloatArray:
    try:
        matrix = np.asarray(given)
        if matrix.dtype.kind not in "fiuO" or np.any(getattr(given, "_mask", False)):
            raise TypeError
        if matrix.shape == (n, n):
            return matrix.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} is not a table of real numbers. Give {n} rows of {n} numbers each."
        ) from None
    raise InputError(
        f"{name} has the shape {matrix.shape}, and there are {n} points. Give a {n} × {n} matrix, "
        f"or give standard uncertainties as u{name[-1]}."
    )
