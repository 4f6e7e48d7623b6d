"""Rows of cells, wherever they come from."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.io.cells import Cell, Mark

CHUNK = 8192


class Grid(ABC):
    """`name` starts each message, and `noun` is what a row is called in it."""

    name: str
    noun = "row"
    separator = ""
    ends_mid_line = False

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def rows(self, start: int, stop: int) -> Sequence[Sequence[Cell]]: ...

    def row(self, index: int) -> Sequence[Cell]:
        return self.rows(index, index + 1)[0]

    def texts(self, index: int) -> list[str]:
        return [as_text(cell) for cell in self.row(index)]

    def line(self, index: int) -> str:
        """A row as one text."""
        return " ".join(filter(None, self.texts(index)))

    def cell(self, row: int, column: int) -> Cell:
        cells = self.row(row)
        return cells[column] if column < len(cells) else ""

    def column(self, column: int, rows: IntArray) -> Iterator[Cell]:
        """The cells of one column, in the given rows, which ascend."""
        return chain.from_iterable(self._column_in_chunks(column, rows))

    def _column_in_chunks(self, column: int, rows: IntArray) -> Iterator[Sequence[Cell]]:
        while len(rows):
            own, rows = np.split(rows, [np.searchsorted(rows, rows[0] + CHUNK)])
            start, stop = int(own[0]), int(own[-1]) + 1
            whole = self.columns(start, stop) or ()
            if column < len(whole):
                cells = whole[column]
            else:
                cells = [r[column] if column < len(r) else "" for r in self.rows(start, stop)]
            yield cells if len(cells) == len(own) else [cells[at] for at in (own - start).tolist()]

    def numbers(self, start: int, stop: int) -> tuple[FloatArray, Mark] | None:
        """These rows at once, if they hold plain numbers and nothing else."""
        return None

    def columns(self, start: int, stop: int) -> Sequence[Sequence[Cell]] | None:
        """These rows as columns, if there is a quicker way to those than through the rows."""
        return None

    def place(self, row: int, heading: str = "") -> str:
        return f"{self.name}, {self.noun} {row + 1}" + (f", column {heading}" if heading else "")

    def span(self, first: int, last: int) -> str:
        if first == last:
            return f"{self.noun} {first + 1}"
        return f"{self.noun}s {first + 1} to {last + 1}"


class CellGrid(Grid):
    """Cells that are already apart, as in a workbook."""

    def __init__(self, name: str, rows: Sequence[Sequence[Cell]], noun: str = "row") -> None:
        self.name, self._rows, self.noun = name, rows, noun

    def __len__(self) -> int:
        return len(self._rows)

    def rows(self, start: int, stop: int) -> Sequence[Sequence[Cell]]:
        return self._rows[start:stop]


def quick(rows: IntArray) -> IntArray | slice:
    """Ascending rows as an index. A slice, where they have no gap, spares a copy."""
    is_run = len(rows) > 0 and rows[-1] - rows[0] == len(rows) - 1
    return slice(int(rows[0]), int(rows[-1]) + 1) if is_run else rows


def as_text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"
