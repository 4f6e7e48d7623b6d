"""Rows of cells, wherever they come from."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import IntArray
from eivwidgets.io.questions import FileName
from eivwidgets.messages import Message

CHUNK = 16384


@dataclass(frozen=True)
class TypedCell:
    """A cell whose source says what it is, so that nothing is left to guess."""

    value: float
    unit: str = ""
    u: float | None = None
    is_duration: bool = False

    def __str__(self) -> str:
        spread = "" if self.u is None else f" ± {self.u:.15g}"
        return f"{self.value:.15g}{spread} {self.unit}".rstrip()


Cell = str | float | TypedCell


class Grid(ABC):
    """`name` starts each message, and `noun` is what a row is called in it.

    `zero_formulas` holds the row and the column of each formula whose stored value is 0.
    """

    name: FileName
    noun = "row"
    separator = ""
    is_file = True
    ends_mid_line = False
    zero_formulas: frozenset[tuple[int, int]] = frozenset()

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
        return chain.from_iterable(self._cells(column, own) for own in in_chunks(rows))

    def encoded(self, column: int, rows: IntArray) -> NDArray[np.bytes_]:
        """The same as an array of texts in UTF-8, for cells that are known to be short."""
        return np.array([as_text(c).encode(errors="replace") for c in self.column(column, rows)])

    def _cells(self, column: int, rows: IntArray) -> Sequence[Cell]:
        start = int(rows[0])
        whole = self.rows(start, int(rows[-1]) + 1)
        own = (whole[at] for at in (rows - start).tolist())
        return [row[column] if column < len(row) else "" for row in own]

    def place(self, row: int, column: Message | None = None) -> Message:
        return self.places([row], column)

    def places(self, rows: Sequence[int], column: Message | None = None) -> Message:
        numbers = [row + 1 for row in rows]
        where = Message(f"read.numbered.{self.noun}", n=len(rows), numbers=_some(numbers))
        if column is None:
            return Message("read.place", file=self.name, where=where)
        return Message("read.place.in_column", file=self.name, where=where, column=column)

    def span(self, first: int, last: int) -> Message:
        if first == last:
            return Message(f"read.numbered.{self.noun}", n=1, numbers=[first + 1])
        return Message(f"read.span.{self.noun}", first=first + 1, last=last + 1)


class CellGrid(Grid):
    """Cells that are already apart, as in a workbook."""

    def __init__(self, name: FileName, rows: Sequence[Sequence[Cell]], noun: str = "row") -> None:
        self.name, self._rows, self.noun = name, rows, noun

    def __len__(self) -> int:
        return len(self._rows)

    def rows(self, start: int, stop: int) -> Sequence[Sequence[Cell]]:
        return self._rows[start:stop]


def _some(numbers: Sequence[int], most: int = 10) -> list[int | Message]:
    """A message is stored, and so does not hold more than it shows."""
    if len(numbers) <= most:
        return list(numbers)
    return [*numbers[: most - 1], Message("common.more", n=len(numbers) - most + 1)]


def in_chunks(rows: IntArray) -> Iterator[IntArray]:
    """Ascending rows in parts, none of which spans more than a chunk."""
    while len(rows):
        own, rows = np.split(rows, [np.searchsorted(rows, rows[0] + CHUNK)])
        yield own


def quick(rows: IntArray) -> IntArray | slice:
    """Ascending rows as an index. A slice, where they have no gap, spares a copy."""
    is_run = len(rows) > 0 and rows[-1] - rows[0] == len(rows) - 1
    return slice(int(rows[0]), int(rows[-1]) + 1) if is_run else rows


def as_text(cell: Cell) -> str:
    return str(cell).strip() if isinstance(cell, str | TypedCell) else f"{cell:.15g}"
