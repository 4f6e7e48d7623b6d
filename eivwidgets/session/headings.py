"""What each column of a table is for."""

from dataclasses import dataclass, replace
from typing import Literal

from eivwidgets.data.recipes import symbol
from eivwidgets.data.resolver import parts_of
from eivwidgets.data.table import Column, Table

Part = Literal["value", "u", "rho"]
Role = Literal["x", "y", "u", "repeat", "rho", "input", "unused", "formula"]


@dataclass(frozen=True)
class Heading:
    """A column as the table shows it: the values of `table.columns[column]`, its stated u, or rho.

    `of` is the column of which it is the uncertainty or a repeat. An "input" is used by a formula
    or a rule.
    """

    column: int
    part: Part
    name: str
    unit: str
    role: Role
    of: int | None = None


def headings(table: Table) -> list[Heading]:
    """All the columns in the table's order, each followed by its stated uncertainties."""
    needed = set(table.needed_by(table.plotted))
    owners = {u_column_of(table, index): index for index in range(len(table.columns))}
    found = []
    for index, column in enumerate(table.columns):
        role: Role = "input" if index in needed else "unused"
        of = None
        if column.formula:
            role = "formula"
        elif index in (table.x, table.y):
            role = "x" if index == table.x else "y"
        elif column.repeat_of is not None:
            role, of = "repeat", column.repeat_of
        elif index in owners:
            role, of = "u", owners[index]
        found.append(Heading(index, "value", column.name, column.unit, role, of))
        if column.u is not None:
            role, of = ("u", index) if _uses_stated_u(column) else ("unused", None)
            found.append(Heading(index, "u", f"u({column.name})", column.unit, role, of))
    if table.rho is not None:
        found.append(Heading(0, "rho", "ρ", "", "rho"))
    return found


def used_columns(table: Table) -> list[Heading]:
    """Those that the points really depend on, whatever the reader guessed at first."""
    needed = set(table.needed_by(table.plotted))

    def is_used(heading: Heading) -> bool:
        if heading.part == "rho":
            return {table.x, table.y} <= needed
        return heading.role != "unused" and not needed.isdisjoint((heading.column, heading.of))

    return list(filter(is_used, headings(table)))


def _uses_stated_u(column: Column) -> bool:
    kinds = [part.kind for part in parts_of(column) if not part.shared]
    return not kinds or "stated" in kinds


def u_column_of(table: Table, index: int) -> int | None:
    """The column that holds this one's uncertainties, if its rule is just that column."""
    column = table.columns[index]
    parts = [part for part in parts_of(column) if not part.shared]
    if column.rule is None or len(parts) != 1 or parts[0].kind != "formula":
        return None
    names = {place: name for name, place in column.rule.columns.items()}
    own = names.pop(index, "")
    for place, name in names.items():
        if parts[0].text in (name, percentage_rule(name, own)):
            return place
    return None


def percentage_rule(percentages: str, values: str) -> str:
    return f"{percentages}*abs({values})/100"


def formula_name(column: Column, otherwise: str) -> str:
    """A name for the column that a rule reads as a formula, and as nothing else."""
    from eivwidgets.data.rules import parse_rule
    from eivwidgets.errors import InputError
    from eivwidgets.formulas.column_formula import names_in

    name = symbol(column.name)
    try:
        is_plain = [part.kind for part in parse_rule(name)] == ["formula"]
        return name if is_plain and names_in(name, [name]) == (name,) else otherwise
    except InputError:
        return otherwise


def without_stated_u(table: Table, index: int) -> Table:
    column = table.columns[index]
    text = "; ".join(part.text for part in parts_of(column) if part.kind != "stated")
    rule = replace(column.rule, text=text) if column.rule and text else None
    return table.with_column(index, u=None, u_note=None, rule=rule)
