"""Turning what a caller passes into arrays of floats, or saying what is wrong with it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray, frozen
from eivwidgets.errors import refusal
from eivwidgets.messages import Mend, Message

LABELS = {"x": "x", "y": "y", "ux": "u(x)", "uy": "u(y)", "rho": "rho"}

_LARGEST = float(np.finfo(np.float64).max)
_RANGES = {"x": (-_LARGEST, _LARGEST), "y": (-_LARGEST, _LARGEST), "rho": (-1.0, 1.0)}


def checked_columns(
    bare: Mapping[str, Any], given: Mapping[str, Any]
) -> tuple[dict[str, FloatArray], tuple[Message, ...]]:
    """The read-only arrays of a Data and their warnings, from the `bare` numbers of the `given`."""
    arrays = {"x": as_column(bare["x"], "x")}
    length = len(arrays["x"])
    for name in ("y", "ux", "uy", "rho"):
        if name == "y" or bare[name] is not None:
            arrays[name] = as_column(bare[name], name, length)
    masked = masked_rows(bare.values(), length)
    rows = None if masked is None else np.flatnonzero(~masked)
    for name, array in arrays.items():
        arrays[name] = frozen(array if rows is None else array[rows])
        check_column(arrays[name], name, rows)
    warnings = _index_warnings(given)
    if masked is not None:
        left_out = np.flatnonzero(masked) + 1
        warnings += (Message("data.masked_points", mends=[Mend("data.unmask")], rows=left_out),)
    return arrays, warnings


def as_column(values: Any, name: str | Message, length: int | None = None) -> FloatArray:
    """A private copy of `values`, unchecked. One u or rho serves all `length` rows."""
    label = LABELS.get(name, name) if isinstance(name, str) else name
    array = _as_floats(values, label)
    if array.ndim != 1:
        if array.ndim == 0 and length is not None and name != "y":
            return np.full(length, array)
        if array.ndim == 0:
            raise refusal("points.not_a_column.single", label=label, given=repr(values))
        if array.ndim != 2 or 1 not in array.shape:
            mends = [Mend("points.give_readings")] if array.ndim == 2 else []
            raise refusal("points.not_a_column", mends, label=label, shape=str(array.shape))
        array = array.ravel()
    if length is not None and len(array) != length:
        raise refusal(
            "points.lengths_differ" if name == "y" else "points.lengths_differ.of_u",
            label=label,
            wanted=length,
            given=len(array),
            row=min(length, len(array)) + 1,
            short=label if len(array) < length else "x",
        )
    return array


def _as_floats(values: Any, label: str | Message) -> FloatArray:
    if type(values) is np.ndarray and values.dtype.kind in "fiub":
        return values.astype(np.float64)
    if hasattr(values, "units") or getattr(values, "unit", None) is not None:
        raise refusal("points.has_unit", label=label)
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
        raise refusal("points.dates", label=label)
    floats = [_as_float(item, label, row, array.ndim) for row, item in enumerate(array.flat)]
    return np.array(floats, dtype=np.float64).reshape(array.shape)


def _as_float(item: Any, label: str | Message, row: int, dimensions: int) -> float:
    item = item.item() if isinstance(item, np.generic) else item
    if dimensions and (item is None or type(item).__name__ == "NAType"):
        return np.nan
    try:
        return float(item)
    except (TypeError, ValueError, OverflowError):
        key = "points.not_a_number" if dimensions else "points.not_a_number.single"
        raise refusal(key, label=label, row=row + 1, given=repr(item)[:60]) from None


def masked_rows(arguments: Iterable[Any], length: int) -> BoolArray | None:
    """The rows that any masked array among the arguments masks."""
    # Asking for the attribute spares every other caller the import of numpy.ma.
    masks = [a.mask for a in arguments if isinstance(a, np.ndarray) and hasattr(a, "mask")]
    if not masks:
        return None
    masked = np.zeros(length, dtype=bool)
    for mask in masks:
        masked |= np.ravel(mask)
    return masked if masked.any() else None


def _index_warnings(columns: Mapping[str, Any]) -> tuple[Message, ...]:
    """A warning if a pandas column labels its rows otherwise than the column x does."""
    x = columns["x"]
    for name, column in columns.items() if hasattr(x, "iloc") else ():
        if hasattr(column, "iloc") and not column.index.equals(x.index):
            mends = [Mend("data.align_indices")]
            return (Message("data.different_indices", mends=mends, label=LABELS[name]),)
    return ()


def check_column(array: FloatArray, name: str, rows: IntArray | None = None) -> None:
    """Refuse the first value that a column of this role cannot hold. `rows` renumbers them."""
    low, high = _RANGES.get(name, (0.0, _LARGEST))
    # Both argmin and argmax stop at a NaN, and are quicker than any test of each value.
    if not array.size or (low <= array.item(array.argmin()) and array.item(array.argmax()) <= high):
        return
    index = int(np.argmin((array >= low) & (array <= high)))
    row = index if rows is None else int(rows[index])
    reason = fault(float(array[index]), name)
    raise refusal("data.bad_value", label=LABELS[name], row=row + 1, reason=reason)


def fault(value: float, name: str) -> Message | None:
    """What is wrong with this value in a column of this role, and the mend."""
    if np.isnan(value):
        return Message("data.bad_value.missing")
    if np.isinf(value):
        return Message("data.bad_value.infinite", value=f"{value:g}")
    if name == "rho" and abs(value) > 1:
        return Message("data.bad_value.correlation", value=f"{value:g}")
    if name.startswith("u") and value < 0:
        return Message("data.bad_value.negative", value=f"{value:g}")
    return None
