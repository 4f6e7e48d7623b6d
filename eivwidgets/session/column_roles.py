"""Giving a column another role. No number is lost, so each change can be taken back by another."""

from dataclasses import replace

import numpy as np

from eivwidgets.data.recipes import kept_rule, pruned, renumbered
from eivwidgets.data.table import Column, Recipe, Table
from eivwidgets.errors import refusal
from eivwidgets.messages import Doubt
from eivwidgets.session.headings import (
    Heading,
    Part,
    formula_name,
    headings,
    percentage_rule,
    u_column_of,
    without_stated_u,
)
from eivwidgets.session.series_points import resolved_once
from eivwidgets.session.state import State, WhatIf
from eivwidgets.session.whatifs import with_table

ROLES = ("x", "y", "u", "repeat", "rho", "unused")
# A reader's doubt whose readings differ in these is answered by choosing a role.
_ROLE_ARGUMENTS = {"x", "y", "ux", "uy", "rho", "repeats"}


def heading_of(table: Table, column: int, part: Part = "value") -> Heading:
    for heading in headings(table):
        if heading.part == part and (heading.column == column or part == "rho"):
            return heading
    raise refusal("session_use.unknown_column", column=column)


def set_role(
    state: State, column: int, role: str, of: int | None = None, part: Part = "value"
) -> State:
    """Make a column x, y, the u or a repeat `of` another, the correlation, or unused.

    Whichever column had that role becomes unused, but x and y change places. When x or y takes
    another role, the first unused column steps in. Series that were read from the same file in the
    same way follow.
    """
    before = headings(state.table)
    changed = _set_role(state, column, role, of, part)
    if changed is state:
        return state
    for index in state.of_the_same_file():
        other = state.series[index]
        if other.original != state.shown.original and headings(other.table) == before:
            changed = _set_role(replace(changed, active=index), column, role, of, part)
    return replace(changed, active=state.active)


def _set_role(state: State, column: int, role: str, of: int | None, part: Part) -> State:
    old = state.table
    heading = heading_of(old, column, part)
    if role not in ROLES:
        raise refusal("session_use.unknown_role", role=str(role), roles=ROLES)
    of = of if role in ("u", "repeat") else None
    if (heading.role, heading.of) == (role, of):
        return state
    if heading.role == "formula":
        raise refusal("session_use.formula_column", name=heading.name)
    if role == "rho" and state.bad_cells:
        raise refusal("session_use.mend_cells_first", row=state.bad_cells[0].cell.row + 1)
    if role in ("u", "repeat"):
        _check_owner(old, heading, of)
    if {heading.role, role} == {"x", "y"}:
        axes = old.axes and (old.axes[1], old.axes[0])
        table = replace(old, x=old.y, y=old.x, axes=axes)
    else:
        table, index = released(old, heading, sparing=of)
        table = _with_role(table, index, role, of)
    warnings = tuple(each for each in table.warnings if not _is_about_roles(each))
    return with_roles(state, replace(table, warnings=warnings))


def with_roles(state: State, table: Table) -> State:
    """The state on a table whose axes may be other columns, with the formulas last."""
    table = tidied(table)
    had, has = ({(h.column, h.part) for h in headings(each)} for each in (state.table, table))
    gone = {(column, part) for column, part in had - has if part != "value"}
    if stale := [bad for bad in state.bad_cells if (bad.cell.column, bad.cell.part) in gone]:
        state = state.with_series(bad_cells=tuple(b for b in state.bad_cells if b not in stale))
    before, after = resolved_once(state.table), resolved_once(table)
    pairs = ((before.x, after.x), (before.y, after.y))
    moved = [old.name != new.name or old.unit != new.unit for old, new in pairs]
    if not any(moved):
        return with_table(state, table)
    state = state.with_series(table=table, what_if=WhatIf())
    if not moved[0]:
        return state
    own = state.shown.original
    series = tuple(replace(s, range=None) if s.original == own else s for s in state.series)
    return replace(state, series=series)


def tidied(table: Table) -> Table:
    """The table with its measured columns first, and without the formulas that nothing uses."""
    order = sorted(range(len(table.columns)), key=lambda i: table.columns[i].formula is not None)
    return pruned(renumbered(table, order))


def _is_about_roles(message: object) -> bool:
    mends = message.mends if isinstance(message, Doubt) else ()
    return any(_ROLE_ARGUMENTS & mend.arguments.keys() for mend in mends)


def _check_owner(table: Table, heading: Heading, of: int | None) -> None:
    if of is None or not 0 <= of < len(table.columns):
        raise refusal("session_use.role_of_what", name=heading.name)
    owner = table.columns[of]
    is_itself = of == heading.column and heading.part == "value"
    if is_itself or owner.formula or owner.repeat_of is not None:
        raise refusal("session_use.bad_owner", name=heading.name, owner=owner.name)


def released(table: Table, heading: Heading, sparing: int | None = None) -> tuple[Table, int]:
    """The table with this column free of its role, and where its numbers then stand."""
    index = heading.column
    if heading.part == "rho":
        return _rho_set_free(table), len(table.columns)
    if heading.part == "u":
        return _u_set_free(table, index), len(table.columns)
    if heading.role in ("x", "y"):
        free = (h for h in headings(table) if h.role == "unused" and h.part == "value")
        other = next((h.column for h in free if h.column != sparing), None)
        if other is None:
            raise refusal("session_use.axis_needed", name=heading.name, axis=heading.role)
        return _with_axis(table, other, heading.role), index
    if heading.role == "u" and heading.of is not None:
        return _with_random_rule(table, heading.of, Recipe("")), index
    return table.with_column(index, repeat_of=None), index


def _with_role(table: Table, index: int, role: str, of: int | None) -> Table:
    if role in ("x", "y"):
        return _with_axis(table, index, role)
    if role == "rho":
        return _with_rho(table, index)
    if of is None:
        return table
    if role == "u":
        return _with_u_column(table, of, index)
    for other, column in enumerate(table.columns):
        if column.repeat_of == index:
            table = table.with_column(other, repeat_of=of)
    return table.with_column(index, repeat_of=of)


def _with_axis(table: Table, index: int, axis: str) -> Table:
    """The correlation was that of the old pair, and so becomes an unused column."""
    table = _rho_set_free(table)
    if axis == "x":
        return replace(table, x=index, axes=(index, table.plotted[1]))
    return replace(table, y=index, axes=(table.plotted[0], index))


def _appended(table: Table, column: Column) -> Table:
    return replace(table, columns=(*table.columns, column))


def _rho_set_free(table: Table) -> Table:
    if table.rho is None:
        return table
    return replace(_appended(table, Column("ρ", "", table.rho)), rho=None)


def _u_set_free(table: Table, index: int) -> Table:
    column = table.columns[index]
    if column.u is None:
        return table
    free = Column(f"u({column.name})", column.unit, column.u)
    return _appended(without_stated_u(table, index), free)


def _with_rho(table: Table, index: int) -> Table:
    column = table.columns[index]
    _require(~(np.abs(column.values) > 1), "session_use.not_correlations", column)
    if index in table.needed_by(table.plotted):
        return replace(_rho_set_free(table), rho=column.values)
    table = replace(_rho_set_free(table), rho=column.values)
    return without_column(table, index)


def _with_u_column(table: Table, owner: int, index: int) -> Table:
    column, values = table.columns[index], table.columns[owner]
    _require(~(column.values < 0), "session_use.not_uncertainties", column)
    name = formula_name(column, "u")
    recipe = Recipe(name, {name: index})
    if column.unit == "%" and values.unit != "%":
        own = formula_name(values, "v")
        own = f"{own}_1" if own == name else own
        recipe = Recipe(percentage_rule(name, own), {name: index, own: owner})
    elif column.unit not in ("", values.unit):
        _require_convertible(column, values)
    return _with_random_rule(_u_set_free(table, owner), owner, recipe)


def _require_convertible(column: Column, owner: Column) -> None:
    from eivwidgets.units import difference_factor

    if not owner.unit or difference_factor(column.unit, owner.unit) is None:
        raise refusal("session_use.u_unit", name=column.name, unit=column.unit, owner=owner.name)


def check_u_units(table: Table) -> None:
    """Refuse a column of uncertainties whose unit does not convert to that of its values."""
    for index, owner in enumerate(table.columns):
        place = u_column_of(table, index)
        if (
            place is not None
            and owner.unit
            and table.columns[place].unit not in ("", "%", owner.unit)
        ):
            _require_convertible(table.columns[place], owner)


def _require(is_fine: np.ndarray, key: str, column: Column) -> None:
    if not is_fine.all():
        row = int(is_fine.argmin())
        raise refusal(key, name=column.name, row=row + 1, value=column.values[row])


def _with_random_rule(table: Table, index: int, recipe: Recipe) -> Table:
    """The errors that all readings share stay as they are."""
    text = "; ".join(filter(None, (recipe.text, kept_rule(table.columns[index], shared=True))))
    return table.with_column(index, rule=Recipe(text, recipe.columns) if text else None)


def without_column(table: Table, index: int) -> Table:
    """The table without a column that has no role. Its repeats become unused."""
    measured = [i for i, column in enumerate(table.columns) if not column.formula and i != index]
    kept = [other for other in table.needed_by([*table.plotted, *measured]) if other != index]
    for other in kept:
        column = table.columns[other]
        recipes = filter(None, (column.rule, column.formula))
        if any(index in recipe.columns.values() for recipe in recipes):
            raise refusal(
                "session_use.column_in_use", name=table.columns[index].name, by=column.name
            )
        if column.repeat_of == index:
            table = table.with_column(other, repeat_of=None)
    return renumbered(table, kept)
