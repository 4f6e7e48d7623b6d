"""Which columns the Data tab shows for a table."""

from dataclasses import dataclass
from typing import Literal

from eivwidgets.arrays import FloatArray
from eivwidgets.data.resolver import Resolver, parts_of, resolve
from eivwidgets.data.table import Table
from eivwidgets.session.state import Cell


@dataclass(frozen=True, eq=False)
class Shown:
    """A column on the screen. `values` is None for uncertainties that nobody has given yet.

    `locked` says why it cannot be typed in, if so. A u by rule `is_worked_out`, but is not locked.
    """

    column: int
    part: Literal["value", "u", "rho"]
    name: str
    unit: str
    values: FloatArray | None
    is_worked_out: bool = False
    locked: str = ""

    @property
    def key(self) -> str:
        return f"{self.part}:{self.column}{':locked' * bool(self.locked)}"

    def cell(self, row: int) -> Cell:
        return Cell(row, self.column, self.part)


def quantities(table: Table) -> list[int]:
    """The measured columns that the points depend on, those of x first, then any formula axes."""
    axes = [index for index in table.plotted if table.columns[index].formula]
    needed = [i for axis in table.plotted for i in (axis, *table.needed_by([axis]))]
    return list(dict.fromkeys([*(i for i in needed if not table.columns[i].formula), *axes]))


def uncertain(table: Table) -> set[int]:
    """The columns whose uncertainty reaches the points. One that only a rule uses is not such."""
    found = set(table.plotted)
    # A formula uses only earlier columns, so one pass from the last finds them all.
    for index in reversed(range(len(table.columns))):
        if index in found and (formula := table.columns[index].formula):
            found.update(formula.columns.values())
    return found


def shown_columns(table: Table) -> list[Shown]:
    """In the order of `fit`'s arguments: x, y, u(x), u(y), rho. Formula axes follow."""
    resolver, has_u = Resolver(table), uncertain(table)
    measured = [i for i in quantities(table) if not table.columns[i].formula]
    shown = [column for index in measured for column in _values(table, resolver, index)]
    shown += [_u(table, resolver, index) for index in measured if index in has_u]
    if table.rho is not None and {table.x, table.y} <= has_u:
        shown.append(Shown(0, "rho", "correlation", "", table.rho))
    return shown + _formula_axes(table, resolver)


def _readings(table: Table, index: int) -> list[int]:
    column = table.columns[index]
    names = [name for part in parts_of(column) if part.kind == "readings" for name in part.names]
    return [column.rule.columns[name] for name in names] if column.rule else []


def _values(table: Table, resolver: Resolver, index: int) -> list[Shown]:
    column, readings = table.columns[index], _readings(table, index)
    own = Shown(index, "value", column.name, column.unit, column.values)
    if not readings:
        return [own]
    why = "This is the mean of the readings. Edit those."
    values = resolver.quantity(index).values
    mean = Shown(index, "value", f"mean {column.name}", column.unit, values, True, why)
    return [own, mean] if index in readings else [mean]


def _u(table: Table, resolver: Resolver, index: int) -> Shown:
    column = table.columns[index]
    by_rule = any(not part.shared for part in parts_of(column))
    why = "This comes from the readings. Edit those." if _readings(table, index) else ""
    u = resolver.quantity(index).u
    return Shown(index, "u", f"u({column.name})", column.unit, u, by_rule, why)


def _formula_axes(table: Table, resolver: Resolver) -> list[Shown]:
    axes = {i: resolver.quantity(i) for i in table.plotted if table.columns[i].formula}
    why = "This is worked out by a formula. Edit the columns that it uses."
    shown = [Shown(i, "value", q.name, q.unit, q.values, True, why) for i, q in axes.items()]
    shown += [
        Shown(i, "u", f"u({q.name})", q.unit, q.u, True, why)
        for i, q in axes.items()
        if q.u is not None
    ]
    if axes and (rho := resolve(table).rho) is not None:
        shown.append(Shown(0, "rho", "correlation of the axes", "", rho, True, why))
    return shown
