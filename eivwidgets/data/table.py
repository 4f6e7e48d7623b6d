"""The columns as they were measured, and the recipes that turn them into points."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.messages import Message


@dataclass(frozen=True)
class Recipe:
    """A text as the user typed it, and the column that each name in it meant at the time.

    Holding the columns by position lets them be renamed without changing any result.
    """

    text: str
    columns: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Column:
    """One quantity. A blank cell is NaN.

    `u` holds stated standard uncertainties, and `u_note` says where they came from if that was not
    the source. A `rule` (see `rules.py`) takes their place. A column with a `formula` has no values
    of its own, and its `unit` is empty unless the user has asked for one. `repeat_of` is the
    position of the column of which these are further readings. `shared` holds, by name, how far one
    standard uncertainty of an error that the rows have in common moves each of them.
    """

    name: str
    unit: str
    values: FloatArray
    u: FloatArray | None = None
    u_note: Message | None = None
    rule: Recipe | None = None
    formula: Recipe | None = None
    repeat_of: int | None = None
    shared: Mapping[str, FloatArray] = field(default_factory=dict)


@dataclass(frozen=True)
class Source:
    """Where a table came from. `description` says, a line each, how it was read."""

    name: str
    sha256: str = ""
    path: str = ""
    arguments: Mapping[str, Any] = field(default_factory=dict)
    description: tuple[Message, ...] = ()


@dataclass(frozen=True, eq=False)
class Table:
    """All the columns, used or not.

    `x` and `y` are the positions of the two measured columns, and `rho` is the correlation of their
    errors. `axes` gives the positions of the plotted columns where those are others. Repeats have
    one standard deviation for all rows if they are `pooled`, and otherwise each row has its own.
    """

    columns: tuple[Column, ...]
    x: int = 0
    y: int = 1
    rho: FloatArray | None = None
    source: Source | None = None
    warnings: tuple[Message, ...] = ()
    axes: tuple[int, int] | None = None
    pooled: bool = True

    def __len__(self) -> int:
        return len(self.columns[self.x].values)

    @property
    def plotted(self) -> tuple[int, int]:
        return self.axes or (self.x, self.y)

    def axis(self, name: str) -> int:
        """The position of the column that is plotted along "x" or "y"."""
        return self.plotted[("x", "y").index(name)]

    def with_column(self, index: int, **changes: Any) -> "Table":
        columns = list(self.columns)
        columns[index] = replace(columns[index], **changes)
        return replace(self, columns=tuple(columns))

    def map_arrays(self, change: Callable[[FloatArray], FloatArray]) -> "Table":
        """The table with the same change of rows made to each of its arrays."""
        columns = tuple(
            replace(
                column,
                values=column.values if column.formula else change(column.values),
                u=None if column.u is None else change(column.u),
                shared={name: change(sizes) for name, sizes in column.shared.items()},
            )
            for column in self.columns
        )
        return replace(self, columns=columns, rho=None if self.rho is None else change(self.rho))

    def take(self, rows: IntArray | BoolArray) -> "Table":
        return self.map_arrays(lambda array: array[rows])

    def measured_columns(self) -> list[int]:
        """The positions of the columns of numbers that the points depend on, in order."""
        return [i for i in self.needed_by(self.plotted) if not self.columns[i].formula]

    def needed_by(self, columns: Iterable[int]) -> list[int]:
        """These columns and all that their formulas, rules and means use, in order."""
        found: set[int] = set()
        waiting = list(columns)
        while waiting:
            index = waiting.pop()
            if index not in found:
                found.add(index)
                waiting.extend(i for i, c in enumerate(self.columns) if c.repeat_of == index)
                for recipe in (self.columns[index].formula, self.columns[index].rule):
                    waiting.extend(recipe.columns.values() if recipe else ())
        return sorted(found)


def empty_table() -> Table:
    return Table((Column("x", "", np.empty(0)), Column("y", "", np.empty(0))))
