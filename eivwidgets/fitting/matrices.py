"""Checks on the covariance matrices that a caller passes."""

from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.errors import refusal

# Each slope tried costs a factorisation, so the time grows as the cube of the size.
MOST_LINKED_POINTS = 1000

# Matrices computed in floating point are asymmetric and indefinite by a few roundings.
_ROUNDING = 1e-10


def checked_matrix(given: Any, name: str, n: int) -> FloatArray:
    """A private, symmetric copy of a covariance matrix for n points."""
    if n > MOST_LINKED_POINTS:
        raise refusal("fit_input.matrix_too_large", name=name, most=MOST_LINKED_POINTS, n=n)
    matrix = _as_square(given, name, n)
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        raise refusal(
            "fit_input.matrix_not_finite",
            name=name,
            row=row + 1,
            column=column + 1,
            value=matrix[row, column],
        )
    variance = matrix.diagonal()
    if (variance < 0).any():
        row = variance.argmin()
        raise refusal("fit_input.negative_variance", name=name, row=row + 1, value=variance[row])
    bound = np.outer(np.sqrt(variance), np.sqrt(variance))
    lopsided = np.abs(matrix - matrix.T) > _ROUNDING * bound
    if lopsided.any():
        row, column = np.argwhere(lopsided)[0]
        raise refusal(
            "fit_input.matrix_not_symmetric",
            name=name,
            row=row + 1,
            column=column + 1,
            one=matrix[row, column],
            other=matrix[column, row],
        )
    matrix = matrix / 2 + matrix.T / 2
    excessive = np.abs(matrix) > (1 + _ROUNDING) * bound
    if excessive.any():
        row, column = np.argwhere(excessive)[0]
        raise refusal("fit_input.correlation_beyond_one", name=name, row=row + 1, column=column + 1)
    if not is_diagonal(matrix) and not is_definite(matrix, _ROUNDING):
        raise refusal("fit_input.matrix_not_definite", name=name)
    return frozen(matrix)


def check_together(cov_x: FloatArray, cov_y: FloatArray, c: FloatArray) -> None:
    """Refuse matrices that are possible one by one, but not together or with these rho."""
    if not is_definite(cov_x + cov_y, -1e-13):
        raise refusal("fit_input.matrices_singular")
    if c.any() and not is_definite(np.block([[cov_x, np.diag(c)], [np.diag(c), cov_y]]), _ROUNDING):
        raise refusal("fit_input.matrices_not_definite")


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
        raise refusal("fit_input.matrix_not_numbers", name=name, n=n) from None
    raise refusal(
        "fit_input.matrix_shape", name=name, shape=str(matrix.shape), n=n, u=f"u{name[-1]}"
    )
