"""Lines of text as rows of cells."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import IntArray
from eivwidgets.io import size_limits
from eivwidgets.io.cells.separator import COMMA_AND_BLANK, SEPARATORS, find_separator, split
from eivwidgets.io.cells.spans import Spans, columns_of
from eivwidgets.io.sources.grid import Cell, Grid, in_chunks, quick
from eivwidgets.io.sources.pages import SourcePage
from eivwidgets.io.sources.text_lines import TextLines
from eivwidgets.messages import Message

_DECLARATION = re.compile(r'"?sep=([^"\d.+-])"?[,;\t]*', re.IGNORECASE)
# Between blanks, these may join two words into one cell, or start a comment.
_JOINERS = (b"#", b"+/", b"+-", b"(", b"M", b":", "±".encode())
# Fewer lines than this are quicker split one by one.
FEW = 64


class TextGrid(Grid):
    """Lines, split when they are asked for. The separator " " stands for any run of blanks."""

    noun = "line"

    def __init__(self, lines: TextLines, separator: str | None = None) -> None:
        self.name, self._lines, self.ends_mid_line = lines.name, lines, lines.ends_mid_line
        declared = _DECLARATION.fullmatch(lines[0]) if len(lines) else None
        self._is_declared = declared is not None
        self.separator = separator or (declared[1] if declared else find_separator(lines))

    def __len__(self) -> int:
        return len(self._lines)

    def line(self, index: int) -> str:
        return self._lines[index]

    def rows(self, start: int, stop: int) -> list[list[str]]:
        rows = [split(line, self.separator) for line in self._lines.between(start, stop)]
        return [[], *rows[1:]] if rows and start == 0 and self._is_declared else rows

    def columns(self, start: int, stop: int) -> list[Spans] | None:
        """These lines at once, if they are many and regular."""
        separator = self.separator
        if stop - start < FEW or len(separator.encode()) > 1 or separator == "|":
            return None
        block = self._lines.block(start, stop)
        if separator == " " and any(joiner in block for joiner in _JOINERS):
            return None
        columns = columns_of(block, separator, stop - start)
        if columns is None or len(columns) > size_limits.MAX_COLUMNS:
            return None
        is_padded = separator != " " and b" " in block
        return [column.stripped() for column in columns] if is_padded else columns

    def encoded(self, column: int, rows: IntArray) -> NDArray[np.bytes_]:
        parts = []
        for own in in_chunks(rows):
            spans = self._spans(column, own)
            part = None if spans is None else spans.encoded()
            parts.append(Grid.encoded(self, column, own) if part is None else part)
        return np.concatenate(parts)

    def _cells(self, column: int, rows: IntArray) -> Sequence[Cell]:
        if len(rows) < FEW:
            return [self.cell(row, column) for row in rows.tolist()]
        spans = self._spans(column, rows)
        return super()._cells(column, rows) if spans is None else spans.texts()

    def _spans(self, column: int, rows: IntArray) -> Spans | None:
        columns = self.columns(int(rows[0]), int(rows[-1]) + 1) or []
        return columns[column][quick(rows - rows[0])] if column < len(columns) else None


def grid_of(page: SourcePage, separator: str | None) -> tuple[Grid, tuple[Message, ...]]:
    """A page's cells, and the account of how they were got."""
    if not isinstance(page.content, TextLines):
        return page.content, page.account
    grid = TextGrid(page.content, separator or page.separator)
    name = {**SEPARATORS, COMMA_AND_BLANK: "comma_and_blank"}.get(grid.separator, "other")
    return grid, (*page.account, Message(f"read.separator.{name}", sign=grid.separator))
