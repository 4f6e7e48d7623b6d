"""Data frames, read by the rules for files."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eivwidgets.data import Data, Source
from eivwidgets.errors import InputError
from eivwidgets.io import limits
from eivwidgets.io.capitals import with_case_restored
from eivwidgets.io.cells import Cell
from eivwidgets.io.fields import read_fields
from eivwidgets.io.grid import CellGrid
from eivwidgets.io.header import Header
from eivwidgets.io.headings import heading_from
from eivwidgets.io.layout import Body
from eivwidgets.io.opening import Opened
from eivwidgets.io.options import options_from
from eivwidgets.io.read import points_of
from eivwidgets.io.scanning import Scan
from eivwidgets.io.vocabulary import GENERIC, plain
from eivwidgets.io.workbooks import as_cell

_NAME = "The data frame"
_OF_FILES = ("sheet", "separator", "encoding", "header", "lines")


def is_frame(value: object) -> bool:
    """Whether this is a pandas or polars data frame, or an astropy or Arrow table."""
    return hasattr(type(value), "columns") or hasattr(type(value), "colnames")


def read_frame(frame: Any, **arguments: Any) -> Data:
    """As `read`, for a pandas or polars data frame, or a mapping of headings to columns.

    A pandas index that has a name, or holds times, comes first among the default columns. It has
    no position of its own, so positions are those of `frame.columns`.
    """
    options = options_from(arguments)
    if misplaced := [key for key in options.given() if key in _OF_FILES]:
        raise InputError(f"{misplaced[0]}= is for files, not for a data frame. Leave it out.")
    named = _columns_of(frame)
    if leading := _index_of(frame):
        named = leading + named
        shifted = {k: v + len(leading) for k, v in options.given().items() if type(v) is int}
        options = options_from(options.given() | shifted)
    columns = [_cells(column) for _, column in named]
    if len({len(column) for column in columns}) != 1 or not columns[0]:
        raise InputError(f"{_NAME} needs columns of one length, with a point in each row.")
    limits.check_shape(_NAME, len(columns[0]), len(columns))
    texts = [_heading(label) for label, _ in named]
    header = Header(tuple(heading_from(text, others=texts) for text in texts), width=len(texts))
    header, recased, guessed = with_case_restored(header, _NAME)
    grid = CellGrid(_NAME, list(zip(*columns, strict=True)))
    body = Body(np.arange(len(grid)), list(range(len(columns))))
    with np.errstate(all="ignore"):
        scan = Scan(grid, options.decimal, has_comments=False)
        scan.widen(len(columns))
        fields, _ = read_fields(scan, body, header, body.core, options)
        source = Source("data frame", arguments=options_from(arguments).given())
        return points_of(Opened(grid, body.rows, fields, recased, guessed), source, options)


def _columns_of(frame: Any) -> list[tuple[Any, Any]]:
    if isinstance(frame, Mapping) or (hasattr(frame, "iloc") and hasattr(frame, "columns")):
        return list(frame.items())
    if hasattr(frame, "columns"):
        return [(name, frame[name]) for name in getattr(frame, "column_names", frame.columns)]
    raise InputError(f"A {type(frame).__name__} is no data frame. Use eiv.Data(x, y, ux, uy).")


def _index_of(frame: Any) -> list[tuple[Any, Any]]:
    """The levels of a pandas index that have a name or hold times."""
    index: Any = getattr(frame, "index", None)
    levels = [index.get_level_values(at) for at in range(getattr(index, "nlevels", 0))]
    return [(own.name or "time", own) for own in levels if own.name or own.dtype.kind in "Mm"]


def _heading(label: Any) -> str:
    """Columns that are only numbered have no headings. Two levels are a name and a unit."""
    if isinstance(label, tuple) and len(label) == 2:
        name, unit = (str(part).strip("()[]") for part in label)
        is_no_unit = not unit or unit.startswith("Unnamed") or plain(unit) in GENERIC
        return name if is_no_unit else f"{label[0]} ({unit})"
    return "" if isinstance(label, int | np.integer) else str(label)


def _cells(column: Any) -> list[Cell]:
    if isinstance(column, np.ma.MaskedArray):
        column = column.tolist()
    array = np.asarray(column, dtype=None if hasattr(column, "dtype") else object)
    if array.ndim != 1:
        raise InputError(f"{_NAME} has a column that is no list. Give one cell for each row.")
    if array.dtype.kind in "fiu":
        return list(array.astype(float).tolist())
    if array.dtype.kind in "Mm":
        array = array.astype(f"{array.dtype.kind}8[us]")
    return [as_cell(value) for value in array.tolist()]
