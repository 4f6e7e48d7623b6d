"""Changes to a table's columns: adding and removing them, names, units, rules for u, repeats."""

from dataclasses import replace
from itertools import count

import numpy as np

from eivwidgets.data.recipes import require_complete, symbol, with_axes, with_rule
from eivwidgets.data.repeats import as_repeat_columns, repeats_of
from eivwidgets.data.resolver import Resolver, parts_of, resolve
from eivwidgets.data.table import Column, Recipe, Table
from eivwidgets.errors import InputError, refusal
from eivwidgets.messages import Message
from eivwidgets.session.column_roles import (
    check_u_units,
    heading_of,
    released,
    set_role,
    tidied,
    with_roles,
    without_column,
)
from eivwidgets.session.edits import with_rows_moved
from eivwidgets.session.headings import Heading, Part, headings, u_column_of, used_columns
from eivwidgets.session.plot_axes import axis_formulas, set_axes
from eivwidgets.session.renames import renamed
from eivwidgets.session.series_points import MeasuredPoints, plot_units
from eivwidgets.session.state import State, WhatIf
from eivwidgets.session.whatifs import with_table

__all__ = [
    "Heading",
    "add_column",
    "axis_formulas",
    "headings",
    "merge_repeats",
    "relabel",
    "remove_column",
    "set_axes",
    "set_pooled",
    "set_role",
    "set_rule",
    "used_columns",
]

MAX_COLUMNS = 1000


def _checked(state: State, table: Table) -> Table:
    """The table, unless it would lose a point that is now in the fit."""
    require_complete(table, resolve(table), MeasuredPoints(state.shown, plot_units(state)).rows)
    return table


def add_column(state: State, name: str = "", role: str = "unused", of: int | None = None) -> State:
    """A blank column, after the other measured ones. One of uncertainties starts as they are."""
    table = state.table
    if len(table.columns) >= MAX_COLUMNS:
        raise refusal("session_use.too_many_columns", most=MAX_COLUMNS)
    values, unit = np.full(len(table), np.nan), ""
    wanted = (f"c{n}" for n in count(sum(not column.formula for column in table.columns) + 1))
    if role in ("u", "repeat") and of is not None:
        owner = heading_of(table, of)
        first, unit = len(repeats_of(table, of)) + 2, owner.unit
        wanted = (_repeat_name(owner.name, n) for n in count(first))
        if role == "u":
            wanted = (f"u({owner.name}){n if n > 1 else ''}" for n in count(1))
            u = Resolver(table).quantity(of).u
            values = values if u is None else u
    taken = {heading.name for heading in headings(table)}
    name = name.strip() or next(each for each in wanted if each not in taken)
    place = sum(not column.formula for column in table.columns)
    table = tidied(replace(table, columns=(*table.columns, Column(name, unit, values))))
    return set_role(state.with_series(table=table), place, role, of)


def _repeat_name(name: str, number: int) -> str:
    return f"{name}_{number}" if name[-1:].isdigit() else f"{name}{number}"


def remove_column(state: State, column: int, part: Part = "value") -> State:
    """Delete a column. That is logged if the points depended on numbers in it."""
    old = state.table
    heading = heading_of(old, column, part)
    if heading.role == "formula":
        x, y = axis_formulas(old)
        return set_axes(
            state, "" if column == old.plotted[0] else x, "" if column == old.plotted[1] else y
        )
    table, index = released(old, heading)
    was_used = heading in used_columns(old) and np.isfinite(table.columns[index].values).any()
    log = [Message("session.column_removed", name=heading.name)] if was_used else []
    bad_cells = tuple(
        replace(bad, cell=replace(bad.cell, column=bad.cell.column - 1))
        if part == "value" and bad.cell.column > column
        else bad
        for bad in state.bad_cells
        if not (
            bad.cell.part == part
            if part == "rho"
            else bad.cell.column == column and part in ("value", bad.cell.part)
        )
    )
    state = state.with_series(bad_cells=bad_cells, log=(*state.log, *log))
    return with_roles(state, without_column(table, index))


def relabel(state: State, column: int, name: str, unit: str) -> State:
    """Rename a column and set its unit. Measured numbers stay, and a formula's are converted.

    Repeats and uncertainties that had its unit get the new one, and formulas follow the name, as
    do repeats named after it. The x or y of other series follows too, if it is from the same file
    or has no unit yet.
    """
    role = heading_of(state.table, column).role
    old = state.table.columns[column]
    changed = _relabel(state, column, name, unit)
    if changed is state:
        return state
    for number, place in enumerate(repeats_of(state.table, column), start=2):
        repeat, wanted = changed.table.columns[place], _repeat_name(name.strip(), number)
        is_free = all(each.name != wanted for each in changed.table.columns)
        if repeat.name == _repeat_name(old.name, number) and is_free:
            changed = _relabel(changed, place, wanted, repeat.unit)
    together = state.of_the_same_file()
    for index, other in enumerate(state.series if role in ("x", "y") else ()):
        place = other.table.x if role == "x" else other.table.y
        theirs = other.table.columns[place]
        is_other = other.original != state.shown.original and not other.copy_of
        if is_other and theirs.unit == old.unit and (index in together or not old.unit):
            own_name = name if theirs.name == old.name else theirs.name
            changed = _relabel(replace(changed, active=index), place, own_name, unit)
    changed = replace(changed, active=state.active)
    model, first = state.settings.model, state.series[0].table
    x_names = (each.columns[each.plotted[0]].name for each in (first, changed.series[0].table))
    was, now = map(symbol, x_names)
    return _with_variable(changed, model, was, now) if isinstance(model, str) else changed


def _relabel(state: State, column: int, name: str, unit: str) -> State:
    table, old = state.table, state.table.columns[column]
    name, unit = name.strip(), unit.strip()
    if not name:
        raise refusal("session_use.column_without_name", name=old.name)
    if (name, unit) == (old.name, old.unit):
        return state
    changed = table.with_column(column, name=name, unit=unit)
    for other in (*repeats_of(table, column), u_column_of(table, column)):
        if other is not None and table.columns[other].unit == old.unit:
            changed = changed.with_column(other, unit=unit)
    check_u_units(changed)
    changed = _followed(table, _checked(state, changed), column)
    # Typing a table is not done until its headings are right.
    is_correction = state.shown.is_from_a_file and old.unit not in ("", unit) and not old.formula
    entry = Message("session.unit_changed", name=name, old=old.unit, new=unit)
    return with_table(state, changed, entry if is_correction else None)


def _with_variable(state: State, model: str, old: str, new: str) -> State:
    """The model follows the name of x, unless a parameter has that name, and it then says x."""
    from eivwidgets.models import NAMED_MODELS

    if model in NAMED_MODELS or old in ("x", new):
        return state
    is_free = new.isidentifier() and renamed(model, {new: f"{new}_"}) == model
    followed = renamed(model, {old: new if is_free else "x"})
    return replace(state, settings=replace(state.settings, model=followed))


def _followed(before: Table, table: Table, column: int) -> Table:
    """The table with a column's new name in rules, formulas and the labels made of those."""
    new = symbol(table.columns[column].name)

    def rewritten(recipe: Recipe | None) -> Recipe | None:
        if recipe is None or recipe.columns.get(new, column) != column:
            return recipe
        names = {old: new for old, place in recipe.columns.items() if place == column}
        names = {
            old: new for old in names if old not in ("x", "y") or old == before.columns[column].name
        }
        places = {names.get(old, old): place for old, place in recipe.columns.items()}
        return Recipe(renamed(recipe.text, names), places)

    columns = (
        replace(c, rule=rewritten(c.rule), formula=rewritten(c.formula)) for c in table.columns
    )
    followed = replace(table, columns=tuple(columns))
    followed = followed if _is_alike(table, followed) else table
    for index, (old, now) in enumerate(zip(before.columns, followed.columns, strict=True)):
        is_label = index != column and old.formula and old.name == _label(before, old)
        if is_label and followed is not table:
            followed = followed.with_column(index, name=_label(followed, now) or old.name)
    return followed


def _label(table: Table, column: Column) -> str:
    """What an axis of this column's formula would be called."""
    try:
        table = with_axes(table, column.formula.text if column.formula else None, None)
    except InputError:
        return ""
    return table.columns[table.plotted[0]].name


def _is_alike(table: Table, other: Table) -> bool:
    """A name can be a word of the rules, or a unit, and would then change what a text says."""
    try:
        kinds = [
            [part.kind for c in each.columns for part in parts_of(c)] for each in (table, other)
        ]
        ours, theirs = resolve(table), resolve(other)
    except (InputError, KeyError):
        return False
    pairs = ((ours.x, theirs.x), (ours.y, theirs.y))
    arrays = [pair for a, b in pairs for pair in ((a.values, b.values), (a.u, b.u))]
    return kinds[0] == kinds[1] and all(
        a is b or (a is not None and b is not None and np.array_equal(a, b, equal_nan=True))
        for a, b in arrays
    )


def set_rule(state: State, column: int, text: str) -> State:
    """Say where a column's uncertainty comes from. With no text, its stated numbers apply.

    This is measured data. It is logged only where it overrides numbers from the source.
    """
    heading_of(state.table, column)
    old = state.table.columns[column]
    table = with_rule(state.table, column, text)
    rule = table.columns[column].rule
    if rule == old.rule:
        return state
    entry = None
    if old.u is None:
        table = table.with_column(column, u_note=None)
    elif rule:
        entry = Message("session.rule_given", name=old.name, rule=rule.text)
    else:
        entry = Message("session.rule_removed", name=old.name)
    return with_table(state, _checked(state, table), entry)


def set_pooled(state: State, pooled: bool) -> State:
    """Whether the scatter of repeated readings is pooled over all rows."""
    if pooled == state.table.pooled:
        return state
    return with_table(state, _checked(state, replace(state.table, pooled=bool(pooled))))


def merge_repeats(state: State) -> State:
    """Make one row of the rows that have the same x, with their y as repeats. No reading is lost.

    A row that is left out stays one of its own.
    """
    table = state.table
    if state.bad_cells:
        raise refusal("session_use.mend_cells_first", row=state.bad_cells[0].cell.row + 1)
    x, apart = table.columns[table.x].values, list(state.left_out)
    hidden = x.copy()
    hidden[apart] = np.nan
    merged, new_row = as_repeat_columns(table.with_column(table.x, values=hidden))
    shown = merged.columns[merged.x].values.copy()
    shown[new_row[apart]] = x[apart]
    merged = merged.with_column(merged.x, values=shown)
    entry = Message(
        "session.rows_merged",
        before=len(table),
        after=len(merged),
        name=table.columns[table.x].name,
    )
    state = state.with_series(what_if=WhatIf(), log=(*state.log, entry))
    return with_rows_moved(state, tidied(merged), new_row)
