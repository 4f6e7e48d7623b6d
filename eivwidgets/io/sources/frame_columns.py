"""The columns of a data frame or a table of another library, with all that they carry."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eivwidgets.errors import InputError, refusal
from eivwidgets.io.sources.grid import Cell, TypedCell
from eivwidgets.io.sources.workbook import as_cell, duration
from eivwidgets.io.vocabulary import GENERIC, plain
from eivwidgets.units.foreign import Foreign, taken_apart


@dataclass(frozen=True)
class FrameColumn:
    """`unit` is the one that the column carries. `items` are its values, if those are uncertain."""

    heading: str
    cells: Sequence[Cell]
    unit: str = ""
    items: Sequence[Any] | None = None


def is_frame(value: object) -> bool:
    """Whether this is a pandas or polars data frame, or an astropy or Arrow table."""
    return hasattr(type(value), "columns") or hasattr(type(value), "colnames")


def columns_of_frame(frame: Any) -> list[FrameColumn]:
    if isinstance(frame, Mapping) or (hasattr(frame, "iloc") and is_frame(frame)):
        named = list(frame.items())
    elif is_frame(frame):
        frame = (
            frame.collect()
            if hasattr(type(frame), "collect_schema") and not hasattr(type(frame), "height")
            else frame
        )
        named = [(name, frame[name]) for name in getattr(frame, "column_names", frame.columns)]
    elif getattr(getattr(frame, "dtype", None), "names", None):
        named = [(name, frame[name]) for name in frame.dtype.names]
    else:
        raise refusal("read_errors.no_frame", kind=type(frame).__name__)
    return [_column(label, column) for label, column in named]


def index_of(frame: Any) -> list[FrameColumn]:
    """The levels of a pandas index that have a name or hold times."""
    index: Any = getattr(frame, "index", None)
    levels = [index.get_level_values(at) for at in range(getattr(index, "nlevels", 0))]
    return [
        _column(own.name or "time", own) for own in levels if own.name or own.dtype.kind in "Mm"
    ]


def _heading(label: Any) -> str:
    """Columns that are only numbered have no headings. Two levels are a name and a unit."""
    if isinstance(label, tuple) and len(label) == 2:
        name, unit = (str(part).strip("()[]") for part in label)
        is_no_unit = not unit or unit.startswith("Unnamed") or plain(unit) in GENERIC
        return name if is_no_unit else f"{label[0]} ({unit})"
    return "" if isinstance(label, int | np.integer) else str(label)


def _column(label: Any, column: Any) -> FrameColumn:
    heading = _heading(label)
    if hasattr(type(column), "jd1") and hasattr(column, "unix"):
        column = column.utc.datetime64
    foreign = _numbers_in(column)
    if foreign is None:
        return FrameColumn(heading, _cells(column))
    if foreign.values.ndim != 1:
        raise refusal("read_errors.frame_column")
    values = (
        foreign.values if foreign.mask is None else np.where(foreign.mask, np.nan, foreign.values)
    )
    if foreign.u is None:
        return FrameColumn(heading, values.tolist(), foreign.unit)
    pairs = zip(values.tolist(), foreign.u.tolist(), strict=True)
    cells: list[Cell] = [
        TypedCell(value, u=u) if np.isfinite(value) else value for value, u in pairs
    ]
    return FrameColumn(heading, cells, foreign.unit, list(getattr(column, "magnitude", column)))


def _numbers_in(column: Any) -> Foreign | None:
    """Numbers with units, uncertainties or a mask, but no times, which a float would round."""
    kind = getattr(getattr(column, "dtype", None), "kind", "O")
    if kind in "MmUSb":
        return None
    try:
        foreign = taken_apart(column)
    except InputError:
        return None
    return None if foreign is None or foreign.is_time else foreign


def _cells(column: Any) -> list[Cell]:
    mask = getattr(column, "mask", None)
    array = np.asarray(
        getattr(column, "unmasked", column), None if hasattr(column, "dtype") else object
    )
    if array.ndim != 1:
        raise refusal("read_errors.frame_column")
    cells: list[Cell]
    if array.dtype.kind in "fiu":
        cells = array.astype(float).tolist()
    elif array.dtype.kind == "M":
        texts = np.datetime_as_string(array.astype(np.promote_types(array.dtype, "M8[s]")))
        cells = np.where(np.isnat(array), "", texts).tolist()
    elif array.dtype.kind == "m":
        seconds = (array / np.timedelta64(1, "s")).tolist()
        cells = ["" if np.isnan(own) else duration(own) for own in seconds]
    else:
        cells = list(map(_cell, array.tolist()))
    if isinstance(mask, np.ndarray):
        return ["" if hidden else cell for cell, hidden in zip(cells, mask.tolist(), strict=True)]
    return cells


def _cell(value: object) -> Cell:
    """One value of a column that mixes kinds."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    foreign = None if hasattr(value, "isoformat") or hasattr(value, "days") else taken_apart(value)
    if foreign is None or foreign.values.ndim:
        return as_cell(value)
    u = None if foreign.u is None else float(foreign.u)
    return TypedCell(float(foreign.values), foreign.unit, u) if np.isfinite(foreign.values) else ""
