"""The ways of passing points to `fit`: as a Data, a frame, columns, or a dict of series."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data, with_warnings
from eivwidgets.data.data import with_points
from eivwidgets.data.foreign_columns import on_the_clock
from eivwidgets.errors import refusal
from eivwidgets.fitting.matrices import checked_matrix
from eivwidgets.fitting.methods import is_stated


def gathered(
    x: Any, y: Any, ux: Any, uy: Any, rho: Any, cov_x: Any, cov_y: Any
) -> tuple[Data, FloatArray | None, FloatArray | None]:
    """The data and the checked matrices. The data's u are the roots of the matrices' diagonals."""
    if isinstance(x, Data):
        data = _completed(x, y, ux, uy, rho)
    elif y is not None and not isinstance(y, str):
        data = Data(x, y, ux, uy, rho)
    elif _is_table(x):
        if y is not None or ux is not None or uy is not None:
            raise refusal("fit_input.beside_frame")
        data = _completed(_read(x), y, ux, uy, rho)
    else:
        raise refusal("fit_input.y_missing", kind=type(x).__name__)
    if cov_x is None and cov_y is None:
        return data, None, None

    if any(notice.code == "masked_points" for notice in data.warnings):
        raise refusal("fit_input.masked_with_matrices")
    cov_x, cov_y = _matrix(cov_x, "x", data.ux, len(data)), _matrix(cov_y, "y", data.uy, len(data))
    ux = data.ux if cov_x is None else np.sqrt(cov_x.diagonal())
    uy = data.uy if cov_y is None else np.sqrt(cov_y.diagonal())
    if not (np.array_equal(ux, data.ux) and np.array_equal(uy, data.uy)):  # type: ignore[arg-type]
        data = _changed(data, ux, uy, data.rho)
    if cov_y is not None and any(notice.code == "correlated_points" for notice in data.warnings):
        data = with_warnings(data, (n for n in data.warnings if n.code != "correlated_points"))
    return data, cov_x, cov_y


def is_series(given: Any) -> bool:
    """Whether it is a dict of series. A dict of plain columns is one table."""
    if not isinstance(given, Mapping):
        return False
    return not given or not all(map(_is_column, given.values()))


def gathered_series(given: Mapping[Any, Any], beside: Mapping[str, Any]) -> dict[str, Data]:
    for name, value in beside.items():
        if value is not None:
            raise refusal("fit_input.beside_series", name=name)
    series = {}
    for name, each in given.items():
        if not (isinstance(each, Data) or _is_table(each)):
            raise refusal("fit_input.series_not_data", name=str(name), kind=type(each).__name__)
        series[name] = each if isinstance(each, Data) else _read(each)
    return series


def places_on(data: Data, x: Any) -> FloatArray:
    """Values of x as numbers in the unit of the data's axis."""
    if type(x) in (float, int) or (type(x) is np.ndarray and x.dtype.kind in "fiu"):
        return np.asarray(x, dtype=np.float64)
    from eivwidgets.units import for_name, value_conversion
    from eivwidgets.units.foreign import taken_apart

    foreign = taken_apart(x)
    if foreign is None:
        try:
            return np.asarray(x, dtype=np.float64)
        except (TypeError, ValueError):
            raise refusal("fit_input.places_not_numbers", given=repr(x)) from None
    if foreign.is_time:
        foreign = on_the_clock(foreign, data.x_name, data.warnings)
    own = for_name(data.x_unit, data.x_name)
    found = value_conversion(foreign.unit, own) if foreign.unit else (1.0, 0.0)
    if found is None:
        raise refusal("fit_input.places_in_other_unit", unit=foreign.unit, own=data.x_unit)
    return foreign.values * found[0] + found[1]


def _is_column(given: Any) -> bool:
    if isinstance(given, list | tuple):
        return not (given and isinstance(given[0], list | tuple | np.ndarray))
    return len(getattr(given, "shape", ())) == 1 and not _is_table(given)


def _is_table(given: Any) -> bool:
    from eivwidgets.io import is_frame

    return isinstance(given, Mapping) or is_frame(given)


def _read(frame: Any) -> Data:
    from eivwidgets.io import read_frame

    return read_frame(frame)


def _completed(data: Data, y: Any, ux: Any, uy: Any, rho: Any) -> Data:
    if y is not None or ux is not None or uy is not None:
        name = "y" if y is not None else "ux" if ux is not None else "uy"
        raise refusal("fit_input.beside_data", name=name)
    if rho is None:
        return data
    if data.rho is not None:
        raise refusal("fit_input.rho_twice")
    return _changed(data, data.ux, data.uy, rho)


def _changed(data: Data, ux: Any, uy: Any, rho: Any) -> Data:
    return with_points(data, data.x, data.y, ux, uy, rho, warnings=data.warnings)


def _matrix(given: Any, axis: str, u: FloatArray | None, n: int) -> FloatArray | None:
    if given is None:
        return None
    matrix = checked_matrix(given, f"cov_{axis}", n)
    # Agreement is allowed so that a fit's own data and matrices can be fitted again.
    if u is not None and is_stated(u) and not np.array_equal(u, np.sqrt(matrix.diagonal())):
        raise refusal("fit_input.u_and_matrix", axis=axis)
    return matrix
