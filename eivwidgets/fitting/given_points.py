"""The two ways of passing points to `fit`: as a Data, or as arrays."""

from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.data.data import with_points
from eivwidgets.errors import InputError
from eivwidgets.fitting.line.problem import is_stated
from eivwidgets.fitting.matrices import checked_matrix


def gathered(
    x: Any, y: Any, ux: Any, uy: Any, rho: Any, cov_x: Any, cov_y: Any
) -> tuple[Data, FloatArray | None, FloatArray | None]:
    """The data and the checked matrices. The data's u are the roots of the matrices' diagonals."""
    if isinstance(x, Data):
        data = _completed(x, y, ux, uy, rho)
    elif y is None:
        raise InputError(
            f"y is missing, and x is a {type(x).__name__}, not a Data. Call fit(x, y, ux, uy), or "
            "fit(eiv.read(...)) for a file."
        )
    else:
        data = Data(x, y, ux, uy, rho)
    if cov_x is None and cov_y is None:
        return data, None, None

    if any(notice.code == "masked_points" for notice in data.warnings):
        raise InputError(
            "Masked points cannot be combined with cov_x or cov_y. Remove those points from the "
            "arrays, and their rows and columns from the matrices."
        )
    cov_x, cov_y = _matrix(cov_x, "x", data.ux, len(data)), _matrix(cov_y, "y", data.uy, len(data))
    ux = data.ux if cov_x is None else np.sqrt(cov_x.diagonal())
    uy = data.uy if cov_y is None else np.sqrt(cov_y.diagonal())
    if not (np.array_equal(ux, data.ux) and np.array_equal(uy, data.uy)):  # type: ignore[arg-type]
        data = _changed(data, ux, uy, data.rho)
    return data, cov_x, cov_y


def _completed(data: Data, y: Any, ux: Any, uy: Any, rho: Any) -> Data:
    if y is not None or ux is not None or uy is not None:
        name = "y" if y is not None else "ux" if ux is not None else "uy"
        raise InputError(
            f"{name} was given beside a Data, which has columns of its own. Pass the Data alone; "
            "data.with_uncertainty(x=..., y=...) changes its uncertainties."
        )
    if rho is None:
        return data
    if data.rho is not None:
        raise InputError("rho was given beside a Data that has its own. Leave one of them out.")
    return _changed(data, data.ux, data.uy, rho)


def _changed(data: Data, ux: Any, uy: Any, rho: Any) -> Data:
    changed = with_points(data, data.x, data.y, ux, uy, rho)
    changed.__dict__["warnings"] = data.warnings
    return changed


def _matrix(given: Any, axis: str, u: FloatArray | None, n: int) -> FloatArray | None:
    if given is None:
        return None
    matrix = checked_matrix(given, f"cov_{axis}", n)
    # Agreement is allowed so that a fit's own data and matrices can be fitted again.
    if u is not None and is_stated(u) and not np.array_equal(u, np.sqrt(matrix.diagonal())):
        raise InputError(
            f"Both u{axis} and cov_{axis} are given, and they differ. Leave u{axis} out, and put "
            f"each point's whole variance on the diagonal of cov_{axis}."
        )
    return matrix
