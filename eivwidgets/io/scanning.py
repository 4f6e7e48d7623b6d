"""The kind and the value of every cell of a grid, as arrays."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import FloatArray
from eivwidgets.io import limits
from eivwidgets.io.bulk import plain_column, plain_kinds
from eivwidgets.io.cells import SPREADSHEET_ERROR, Cell, Content, Kind, Mark, content_of
from eivwidgets.io.grid import CHUNK, Grid

# These rows are looked at cell by cell, as they tell the decimal mark of those read in bulk.
_HEAD = 64
_COMMENT_STARTS = ("#", "%", "//", "!", "```", "~~~")
_MAY_BE_COMMENT = re.compile(r"\n[^\S\n]*(?:[#%/!`~=_*─:|]|[-+]-)")
_RULE = re.compile(r"[\s,;|+:]*(?:[-=_*─]{3}|:-|-:)[-=_*─\s,;|+:]*")


class Scan:
    """`kinds`, `marks` and `values` are indexed [column, row].

    `u` and `units` hold what cells such as "1.2 ± 0.1 V" add, for the columns that have any.
    `widths` counts each row's cells, empty ones included.
    """

    def __init__(self, grid: Grid, decimal: str | None, *, has_comments: bool = True) -> None:
        self.grid, self._decimal, self._has_comments = grid, decimal, has_comments
        length = len(grid)
        self.kinds: NDArray[np.int8] = np.zeros((0, length), np.int8)
        self.marks: NDArray[np.int8] = np.zeros((0, length), np.int8)
        self.values: FloatArray = np.zeros((0, length))
        self.u: dict[int, FloatArray] = {}
        self.units: dict[int, NDArray[np.object_]] = {}
        self.widths = np.zeros(length, np.int32)
        self.is_comment = np.zeros(length, bool)
        self._read_rows(0, min(_HEAD, length), in_bulk=False)
        for start in range(_HEAD, length, CHUNK):
            self._read_chunk(start, min(start + CHUNK, length))

    def put(self, column: int, row: int, content: Content) -> None:
        self.kinds[column, row] = content.kind
        self.values[column, row] = content.value
        self.marks[column, row] = content.mark
        if content.u is not None:
            if column not in self.u:
                self.u[column] = np.full(len(self.grid), np.nan)
            self.u[column][row] = content.u
        if content.unit:
            if column not in self.units:
                self.units[column] = np.full(len(self.grid), "", dtype=object)
            self.units[column][row] = content.unit

    def widen(self, width: int) -> None:
        if width > len(self.kinds):
            limits.check_shape(self.grid.name, len(self.grid), width)
            self.kinds, self.marks = _wider(self.kinds, width, 0), _wider(self.marks, width, 0)
            self.values = _wider(self.values, width, np.nan)

    def _agrees(self, mark: Mark) -> bool:
        """Whether numbers read in bulk with this mark are as the caller's `decimal` has them."""
        contrary = {".": Mark.COMMA_UNSEEN, ",": Mark.POINT_UNSEEN}
        return mark != contrary.get(self._decimal or "")

    def _read_chunk(self, start: int, stop: int) -> None:
        bulk = self.grid.numbers(start, stop)
        if bulk is None or not self._agrees(bulk[1]):
            self._read_rows(start, stop, in_bulk=True)
            return
        width = bulk[0].shape[1]
        self.widen(width)
        self.values[:width, start:stop] = bulk[0].T
        self.kinds[:width, start:stop] = Kind.NUMBER
        self.marks[:width, start:stop] = bulk[1]
        self.widths[start:stop] = width

    def _columns(self, start: int, stop: int) -> list[Sequence[Cell]]:
        """These rows as columns, with the comments among them marked and emptied."""
        columns = self.grid.columns(start, stop)
        if columns and not _MAY_BE_COMMENT.search("\n" + "\n".join(map(str, columns[0]))):
            self.widths[start:stop] = len(columns)
            return list(columns)
        rows = list(self.grid.rows(start, stop))
        self.widths[start:stop] = list(map(len, rows))
        for at, row in enumerate(rows):
            if self._has_comments and _is_comment(row):
                self.is_comment[start + at], rows[at] = True, ()
            elif len(row) > limits.MAX_COLUMNS:
                filled = (i for i in reversed(range(len(row))) if row[i] != "")
                rows[at] = row[: next(filled, -1) + 1]
                limits.check_shape(self.grid.name, 1, len(rows[at]))
        return list(zip_longest(*rows, fillvalue=""))

    def _read_rows(self, start: int, stop: int, *, in_bulk: bool) -> None:
        columns = self._columns(start, stop)
        while columns and not any(columns[-1]) and 0 not in columns[-1]:
            columns.pop()
        self.widen(len(columns))
        for column, cells in enumerate(columns):
            bulk = plain_column(cells) if in_bulk else None
            if bulk is not None and self._agrees(bulk[1]):
                is_number = ~np.isnan(bulk[0])
                self.values[column, start:stop] = bulk[0]
                self.kinds[column, start:stop] = is_number * Kind.NUMBER
                self.marks[column, start:stop] = is_number * bulk[1]
            elif in_bulk and (kinds := plain_kinds(cells)) is not None:
                self.kinds[column, start:stop] = kinds
            else:
                self._read_cells(column, start, cells)

    def _read_cells(self, column: int, start: int, cells: Sequence[Cell]) -> None:
        distinct: dict[Cell, int] = {}
        which = np.array([distinct.setdefault(cell, len(distinct)) for cell in cells])
        contents = [content_of(cell, self._decimal) for cell in distinct]
        kinds, values, marks, u, units = zip(*contents, strict=True)
        rows = slice(start, start + len(cells))
        self.kinds[column, rows] = np.array(kinds, np.int8)[which]
        self.marks[column, rows] = np.array(marks, np.int8)[which]
        self.values[column, rows] = np.array(values)[which]
        if any(units) or u.count(None) < len(u):
            for row, at in enumerate(which.tolist(), start):
                self.put(column, row, contents[at])


def _wider(array: NDArray[Any], width: int, fill: float) -> NDArray[Any]:
    wider = np.full((width, array.shape[1]), fill, array.dtype)
    wider[: len(array)] = array
    return wider


def _is_comment(row: Sequence[Cell]) -> bool:
    first = row[0].lstrip() if row and isinstance(row[0], str) else ""
    if not first or first[0].isalnum():
        return False
    if first.startswith(_COMMENT_STARTS):
        return not SPREADSHEET_ERROR.fullmatch(first) or first.startswith("###") > any(row[1:])
    return not first[-1].isdigit() and bool(_RULE.fullmatch(" ".join(map(str, row))[:500]))
