"""Turning what a caller passes into arrays of floats, or saying what is wrong with it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.errors import InputError, Notice
from eivwidgets.messages import Message

_LABELS = {"x": "x", "y": "y", "ux": "u(x)", "uy": "u(y)", "rho": "rho"}


def as_column(values: Any, name: str, length: int | None = None) -> FloatArray:
    """A private copy of `values`, unchecked. One u or rho serves all `length` rows."""
    label = _LABELS.get(name, name)
    array = _as_floats(values, label)
    if array.ndim != 1:
        if array.ndim == 0 and length is not None and name != "y":
            return np.full(length, array)
        if array.ndim != 2 or 1 not in array.shape:
            given = f"has the shape {array.shape}" if array.ndim else f"is just {values!r}"
            mend = "Give one number for each point, as a flat list."
            if array.ndim == 2:
                mend += " Data.with_uncertainty takes repeated readings, a list for each point."
            raise InputError(f"{label} {given}. {mend}")
        array = array.ravel()
    if length is not None and len(array) != length:
        short = label if len(array) < length else "x"
        single = "" if name == "y" else f", or one number as the {label} of all"
        raise InputError(
            f"The lengths differ: x has {length} values and {label} has {len(array)}, so row "
            f"{min(length, len(array)) + 1} has no {short}. Give one value for each point{single}."
        )
    return array


def _as_floats(values: Any, label: str) -> FloatArray:
    if hasattr(values, "units") or hasattr(values, "to_value"):
        raise InputError(
            f"{label} carries a unit of another library, which would be lost. Pass the bare "
            "numbers to eiv.Data, with x_unit= and y_unit=."
        )
    if isinstance(values, Iterator):
        values = list(values)
    try:
        array = np.array(values)
    except (TypeError, ValueError):
        array = np.array(values, dtype=object)
    kind = array.dtype.kind
    if kind in "fiub":
        return array.astype(np.float64, copy=False)
    if kind in "Mm":
        raise InputError(
            f"{label} holds dates or times, which have no unit as numbers. Give seconds since the "
            "first, such as (t - t[0]) / np.timedelta64(1, 's')."
        )
    floats = [_as_float(item, label, row, array.ndim) for row, item in enumerate(array.flat)]
    return np.array(floats, dtype=np.float64).reshape(array.shape)


def _as_float(item: Any, label: str, row: int, dimensions: int) -> float:
    item = item.item() if isinstance(item, np.generic) else item
    if dimensions and (item is None or type(item).__name__ == "NAType"):
        return np.nan
    try:
        return float(item)
    except (TypeError, ValueError, OverflowError):
        place = f"{label}, row {row + 1}" if dimensions else label
        raise InputError(
            f"{place}: {repr(item)[:60]} is not a real number. Give numbers here; eiv.read reads "
            "files, and Data.with_uncertainty reads uncertainties such as '2 %'."
        ) from None


def masked_rows(arguments: tuple[Any, ...], length: int) -> BoolArray | None:
    """The rows that any masked array among the arguments masks."""
    # Asking for the attribute spares every other caller the import of numpy.ma.
    masks = [a.mask for a in arguments if isinstance(a, np.ndarray) and hasattr(a, "mask")]
    if not masks:
        return None
    masked = np.zeros(length, dtype=bool)
    for mask in masks:
        masked |= np.ravel(mask)
    return masked if masked.any() else None


def index_notices(x: Any, others: dict[str, Any]) -> tuple[Message, ...]:
    """A warning if a pandas column labels its rows otherwise than the column x does."""
    for name, column in others.items():
        if hasattr(column, "iloc") and not column.index.equals(x.index):
            message = (
                f"x and {_LABELS[name]} have different pandas indices, and are paired by position. "
                "Sort and filter the whole frame before taking its columns, or use .to_numpy() "
                "if the order is right."
            )
            return (Notice("different_indices", message),)
    return ()


def check_column(array: FloatArray, name: str, rows: IntArray | None = None) -> None:
    """Refuse the first value that a column of this role cannot hold. `rows` renumbers them."""
    if name in ("x", "y"):
        good = np.isfinite(array)
    elif name == "rho":
        good = np.abs(array) <= 1
    else:
        good = (array >= 0) & (array < np.inf)
    if np.count_nonzero(good) < len(good):
        index = int(np.argmin(good))
        row = index if rows is None else int(rows[index])
        raise InputError(f"{_LABELS[name]}, row {row + 1}: {fault(float(array[index]), name)}")


def fault(value: float, name: str) -> str:
    """What is wrong with this value in a column of this role, and the mend; empty if nothing."""
    if not np.isfinite(value):
        what = "the value is missing (NaN)" if np.isnan(value) else f"the value is {value}"
        return f"{what}. Give a finite number there, or remove that point."
    if name == "rho" and abs(value) > 1:
        return f"{value:g} cannot be a correlation coefficient. Give a number from -1 to 1."
    if name.startswith("u") and value < 0:
        return f"{value:g} is negative, and an uncertainty cannot be. Remove the minus sign."
    return ""
