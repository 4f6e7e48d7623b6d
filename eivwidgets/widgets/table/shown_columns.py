"""Which columns the Data tab shows for a table."""

from dataclasses import dataclass
from typing import Literal

from eivwidgets.arrays import FloatArray
from eivwidgets.data.repeats import repeats_of
from eivwidgets.data.resolver import Resolver, parts_of, resolve
from eivwidgets.data.table import Table
from eivwidgets.messages import Message
from eivwidgets.session.columns import Heading, headings
from eivwidgets.session.state import Cell
from eivwidgets.widgets.notices import word


@dataclass(frozen=True, eq=False)
class Shown:
    """A column on the screen. One that is worked out is `locked`, for the reason given.

    A mean, or a u that is worked out, has no `heading` in the session.
    """

    column: int
    part: Literal["value", "u", "rho"]
    name: str
    unit: str
    values: FloatArray | None
    heading: Heading | None = None
    locked: Message | None = None

    @property
    def key(self) -> str:
        return f"{self.part}:{self.column}{':locked' if self.locked else ''}"

    @property
    def is_worked_out(self) -> bool:
        return self.locked is not None

    def cell(self, row: int) -> Cell:
        return Cell(row, self.column, self.part)


def shown_columns(table: Table) -> list[Shown]:
    """Those that can be typed in, and then those that follow from them."""
    resolver = Resolver(table)
    typed, means, formulas = [], [], []
    for heading in headings(table):
        index, column = heading.column, table.columns[heading.column]
        values = {"value": column.values, "u": column.u, "rho": table.rho}[heading.part]
        if heading.role == "formula":
            why = Message("screen.locked.formula", name=column.name)
            formulas += _worked_out(resolver, index, column.name, why, heading)
            continue
        typed.append(Shown(index, heading.part, heading.name, heading.unit, values, heading))
        if heading.part == "value" and _is_a_mean(table, index):
            why = Message("screen.locked.mean", name=column.name)
            means += _worked_out(resolver, index, word("screen.mean", name=column.name), why)
    if formulas and (rho := resolve(table).rho) is not None:
        why = Message("screen.locked.formula", name="ρ")
        formulas.append(Shown(0, "rho", word("screen.rho_of_axes"), "", rho, None, why))
    # Values come first, so that a block of x and y that is pasted in the first cell fills those.
    return [*sorted(typed, key=lambda shown: shown.part != "value"), *means, *formulas]


def _is_a_mean(table: Table, index: int) -> bool:
    by_rule = any(part.kind == "readings" for part in parts_of(table.columns[index]))
    return by_rule or bool(repeats_of(table, index))


def _worked_out(
    resolver: Resolver, index: int, name: str, why: Message, heading: Heading | None = None
) -> list[Shown]:
    quantity = resolver.quantity(index)
    value = Shown(index, "value", name, quantity.unit, quantity.values, heading, why)
    if quantity.u is None:
        return [value]
    return [value, Shown(index, "u", f"u({quantity.name})", quantity.unit, quantity.u, None, why)]
