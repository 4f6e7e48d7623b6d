"""The kind and the value of every cell of a grid, as arrays."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.io import size_limits
from eivwidgets.io.cells.bulk_numbers import plain_numbers
from eivwidgets.io.cells.cell import SPREADSHEET_ERROR, Content, Kind, content_of
from eivwidgets.io.cells.shapes import shapes_of
from eivwidgets.io.cells.spans import Spans, spans_of
from eivwidgets.io.cells.text_grid import FEW, TextGrid
from eivwidgets.io.sources.grid import CHUNK, Cell, Grid, quick

_COMMENT_STARTS = ("#", "%", "//", "!", "```", "~~~")
# The first bytes of the lines that may be comments or rules, but for the minus sign.
_MAY_START_COMMENT = np.isin(np.arange(256), list("#%/!`~=_*─:|\t".encode()))
_PLAIN = re.compile(r"[-+0-9.,eE]*")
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
        # Titles and headings are irregular, and would slow the whole first chunk.
        self._read_rows(0, min(FEW, length))
        for start in range(FEW, length, CHUNK):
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
            size_limits.check_shape(self.grid.name, len(self.grid), width)
            self.kinds, self.marks = _wider(self.kinds, width, 0), _wider(self.marks, width, 0)
            self.values = _wider(self.values, width, np.nan)

    def _read_chunk(self, start: int, stop: int) -> None:
        columns = self.grid.columns(start, stop) if isinstance(self.grid, TextGrid) else None
        if columns is None or _may_hold_comment(columns[0]):
            self._read_rows(start, stop)
            return
        self.widths[start:stop] = len(columns)
        while columns and (columns[-1].starts == columns[-1].ends).all():
            columns.pop()
        self.widen(len(columns))
        for column, cells in enumerate(columns):
            self._read_spans(column, start, cells)

    def _columns(self, start: int, stop: int) -> list[Sequence[Cell]]:
        """These rows as columns, with the comments among them marked and emptied."""
        rows = list(self.grid.rows(start, stop))
        self.widths[start:stop] = list(map(len, rows))
        for at, row in enumerate(rows):
            if self._has_comments and _is_comment(row):
                self.is_comment[start + at], rows[at] = True, ()
            elif len(row) > size_limits.MAX_COLUMNS:
                filled = (i for i in reversed(range(len(row))) if row[i] != "")
                rows[at] = row[: next(filled, -1) + 1]
                size_limits.check_shape(self.grid.name, 1, len(rows[at]))
        return list(zip_longest(*rows, fillvalue=""))

    def _read_rows(self, start: int, stop: int) -> None:
        columns = self._columns(start, stop)
        while columns and not any(columns[-1]) and 0 not in columns[-1]:
            columns.pop()
        self.widen(len(columns))
        for column, cells in enumerate(columns):
            types = set(map(type, cells)) if len(cells) > FEW else set()
            if types == {str} and (spans := spans_of(cast("Sequence[str]", cells))):
                self._read_spans(column, start, spans.stripped())
            elif types == {float} and np.isfinite(values := np.array(cells)).all():
                self.values[column, start:stop], self.kinds[column, start:stop] = (
                    values,
                    Kind.NUMBER,
                )
            else:
                self._read_cells(column, np.arange(start, stop), cells)

    def _read_spans(self, column: int, start: int, cells: Spans) -> None:
        """Numbers at once, times and labels by their shapes, and the rest one by one."""
        is_open = cells.ends > cells.starts
        samples = (cells.text(at) for at in (0, len(cells) // 2, -1))
        if any(_PLAIN.fullmatch(text) for text in samples):
            numbers, rows = plain_numbers(cells, self._decimal), slice(start, start + len(cells))
            numbers.values[~numbers.is_plain] = np.nan
            self.values[column, rows] = numbers.values
            self.kinds[column, rows] = numbers.is_plain * np.int8(Kind.NUMBER)
            self.marks[column, rows] = numbers.is_plain * numbers.marks
            is_open &= ~numbers.is_plain
        rest = np.flatnonzero(is_open)
        if len(rest) and (texts := cells[quick(rest)].encoded()) is not None:
            shapes, which = shapes_of(texts)
            kinds = np.array(list(map(_kind_of_shape, shapes)), np.int8)[which]
            self.kinds[column, quick(start + rest)] = kinds
            rest = rest[kinds == Kind.NUMBER.value]
        if len(rest):
            self._read_cells(column, start + rest, cells[rest].texts())

    def _read_cells(self, column: int, rows: IntArray, cells: Sequence[Cell]) -> None:
        distinct: dict[Cell, int] = {}
        which = np.array([distinct.setdefault(cell, len(distinct)) for cell in cells])
        contents = [content_of(cell, self._decimal) for cell in distinct]
        kinds, values, marks, u, units = zip(*contents, strict=True)
        self.kinds[column, rows] = np.array(kinds, np.int8)[which]
        self.marks[column, rows] = np.array(marks, np.int8)[which]
        self.values[column, rows] = np.array(values)[which]
        if any(units) or u.count(None) < len(u):
            for row, at in zip(rows.tolist(), which.tolist(), strict=True):
                self.put(column, row, contents[at])


def is_numeric(kinds: NDArray[np.int8]) -> BoolArray:
    return (kinds >= Kind.NUMBER.value) & (kinds <= Kind.TIME.value)


def _kind_of_shape(shape: str) -> Kind:
    """That of all texts of this shape, or NUMBER if each has to be read."""
    kind = content_of(shape).kind
    is_label = kind >= Kind.WORD and shape.lstrip()[:1].isalpha()
    return kind if is_label or kind in (Kind.BLANK, Kind.MISSING, Kind.TIME) else Kind.NUMBER


def _may_hold_comment(cells: Spans) -> bool:
    first, second = cells.codes.take(cells.starts), cells.codes[1:].take(cells.starts)
    is_rule = (second == ord("-")) & (first < ord("0")) & (cells.ends > cells.starts + 1)
    return bool(
        (_MAY_START_COMMENT.take(first) & (cells.ends > cells.starts)).any() or is_rule.any()
    )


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
