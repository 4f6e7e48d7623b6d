"""Changes to what the columns mean: names, units, rules for u, the axes, or other data."""

import hashlib
from dataclasses import replace

import numpy as np

from eivwidgets.arrays import IntArray
from eivwidgets.data import Data, table_of
from eivwidgets.data.recipes import pruned, require_complete, with_axes, with_rule
from eivwidgets.data.resolver import resolve
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError
from eivwidgets.session.edits import with_table
from eivwidgets.session.state import State, WhatIf
from eivwidgets.session.whatifs import points_of


def _fitted_rows(state: State) -> IntArray:
    return np.flatnonzero(points_of(state).used[: len(state.table)])


def _checked(state: State, table: Table) -> Table:
    """The table, unless it would lose a point that is now in the fit."""
    require_complete(table, resolve(table), _fitted_rows(state))
    return table


def relabel(state: State, column: int, name: str, unit: str) -> State:
    """Rename a column and set its unit. Measured numbers stay, and a formula's are converted."""
    old = state.table.columns[column]
    name, unit = name.strip(), unit.strip()
    if not name:
        raise InputError(f'The column "{old.name}" needs a name. Type one.')
    if (name, unit) == (old.name, old.unit):
        return state
    table = _checked(state, state.table.with_column(column, name=name, unit=unit))
    is_correction = old.unit and unit != old.unit and not old.formula
    sentence = (
        f'The unit of {name} was changed from "{old.unit}" to "{unit}", with the numbers kept.'
    )
    return with_table(state, table, sentence if is_correction else "")


def set_rule(state: State, column: int, text: str) -> State:
    """Say where a column's uncertainty comes from. With no text, its stated numbers apply."""
    old = state.table.columns[column]
    table = with_rule(state.table, column, text)
    rule = table.columns[column].rule
    if rule == old.rule:
        return state
    how = f'given as "{rule.text}"' if rule else "returned to the numbers in its column"
    sentence = f"u({old.name}) was {how}." if old.u is not None else ""
    return with_table(state, _checked(state, table), sentence)


def set_axes(state: State, x: str = "", y: str = "") -> State:
    """Plot formulas of the measured columns; an empty one is the measured axis itself.

    The what-ifs are dropped, as they were made in the old coordinates.
    """
    old = state.table
    texts = [text.strip() for text in (x, y)]
    now = axis_formulas(old)
    if texts == list(now):
        return state
    new_x, new_y = (
        text if text and text != was else None for text, was in zip(texts, now, strict=True)
    )
    table = with_axes(replace(old, axes=None), new_x, new_y)
    axes = [
        kept if text == was else new
        for text, was, kept, new in zip(texts, now, old.plotted, table.plotted, strict=True)
    ]
    table = pruned(replace(table, axes=(axes[0], axes[1])))
    return replace(state, table=_checked(state, table), what_if=WhatIf())


def axis_formulas(table: Table) -> tuple[str, str]:
    """The texts that `set_axes` would be given to leave the axes as they are."""

    def text(index: int, measured: int) -> str:
        column = table.columns[index]
        if column.formula:
            return column.formula.text
        return "" if index == measured else column.name

    return text(table.plotted[0], table.x), text(table.plotted[1], table.y)


def open_data(state: State, data: Data, *, keep_recipes: bool = False) -> State:
    """Start on other data, with the same settings, pins, derived quantities and report text.

    With `keep_recipes`, for a newer version of the same file, the rules for u and the formulas of
    the axes carry over if the columns are still the same ones.
    """
    table = table_of(data)
    origin = replace(state.origin, opened=digest(table))
    table = _with_recipes_of(state.table, table) if keep_recipes else table
    return replace(
        state, table=table, left_out={}, what_if=WhatIf(), bad_cells=(), log=(), origin=origin
    )


def _with_recipes_of(old: Table, new: Table) -> Table:
    measured = [column for column in old.columns if not column.formula]
    is_plain = new.axes is None and not any(column.rule for column in new.columns)
    same = [(c.name, c.unit) for c in measured] == [(c.name, c.unit) for c in new.columns]
    if not (is_plain and same and (old.x, old.y) == (new.x, new.y)):
        return new
    columns = [replace(c, rule=was.rule) for c, was in zip(new.columns, measured, strict=True)]
    columns += [replace(c, u=None, u_note="") for c in old.columns if c.formula]
    return replace(new, columns=tuple(columns), axes=old.axes)


def digest(table: Table) -> str:
    """A SHA-256 of all in a table that bears on a result."""
    sha = hashlib.sha256(ascii((table.x, table.y, table.plotted)).encode())
    arrays = [table.rho]
    for column in table.columns:
        texts = [recipe and recipe.text for recipe in (column.rule, column.formula)]
        sha.update(ascii((column.name, column.unit, *texts)).encode())
        arrays += [column.values, column.u]
    for array in arrays:
        if array is None:
            sha.update(b"none")
        else:
            sha.update(np.where(np.isnan(array), np.inf, array).astype("<f8").tobytes())
    return sha.hexdigest()
