"""What a pasted block does to the table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from eivwidgets.data import Column, Table, data_of
from eivwidgets.data.table import Source
from eivwidgets.errors import InputError
from eivwidgets.io import Block, ChoiceNeeded, Entry, parse_block, read_bytes
from eivwidgets.session import State
from eivwidgets.session import column_edits as recipes
from eivwidgets.session.state import Cell
from eivwidgets.widgets.panels.table_columns import Shown, shown_columns
from eivwidgets.widgets.panels.table_typing import decimal_mark, enter

NAME = "pasted text"


@dataclass(frozen=True)
class Pasted:
    """The next state and a sentence on it. With no state, the column picker has to ask."""

    state: State | None
    message: str = ""


def paste(state: State, row: int, key: str, text: str) -> Pasted:
    """Paste with the block's corner in this row, and in the shown column of this key."""
    block = parse_block(text, decimal=decimal_mark(state, text))
    if not block.rows:
        return Pasted(state, "There was nothing to paste.")
    columns = shown_columns(state.table)
    start = [column.key for column in columns].index(key)
    width = len(block.rows[0])
    is_empty = not any(np.isfinite(column.values).any() for column in state.table.columns)
    if block.headings and width > 1 and (is_empty or row == start == 0):
        # Two columns of u can follow x and y, and are then no table of their own.
        if block.roles or start == 0:
            return _as_a_file(state, block, text)
    elif is_empty and start == 0 and width not in (1, 2, 4):
        # The third of three columns is more often u(y) than u(x), so the reader is left to ask.
        return _as_a_file(state, block, text)
    by_role = _by_role(state.table, block, columns) if start == 0 else {}
    targets = by_role or _by_position(columns[start:], width)
    if row == 0:
        state = _with_headings(state, block, targets)
    names = ", ".join(column.name for column in targets.values())
    message = f"{len(block.rows):,} row{'s' * (len(block.rows) > 1)} went into {names}."
    return Pasted(enter(state, _entries(block, row, targets)), message)


def _as_a_file(state: State, block: Block, text: str) -> Pasted:
    replaced = " It replaces the earlier table, which Undo brings back." * (len(state.table) > 0)
    message = f"The block was read as a file would be.{replaced}"
    # Without tabs the commas may be separators, which the reader is the one to tell.
    decimal = "," if "\t" in text and decimal_mark(state, text) == "," else None
    try:
        data = read_bytes(text.encode(errors="replace"), NAME, decimal=decimal)
    except ChoiceNeeded:
        return Pasted(None)
    except InputError:
        if not block.roles or not block.headings:
            return Pasted(None)
    else:
        return Pasted(recipes.open_data(state, data), message)
    return Pasted(cell_by_cell(state, block), message)


def cell_by_cell(state: State, block: Block, source: Source | None = None) -> State:
    """Start on a block whose header gives the roles, with its bad cells kept for mending."""
    headings = {axis: (block.headings or ())[block.roles[axis]] for axis in "xy"}
    columns = tuple(Column(h.name or a, h.unit, np.empty(0)) for a, h in headings.items())
    table = Table(columns, source=source)
    targets = {block.roles[role]: c for role, c in _roles(table).items() if role in block.roles}
    state = recipes.open_data(state, data_of(table))
    state = enter(state, _entries(block, 0, targets))
    # These cells are the data as they came, and no changes to them.
    columns = tuple(replace(column, u_note="") for column in state.table.columns)
    return replace(state, table=replace(state.table, columns=columns), log=())


def _roles(table: Table) -> dict[str, Shown]:
    roles = {"rho": Shown(0, "rho", "correlation", "", table.rho)}
    for axis, index in (("x", table.x), ("y", table.y)):
        column = table.columns[index]
        roles[axis] = Shown(index, "value", column.name, column.unit, column.values)
        roles[f"u{axis}"] = Shown(index, "u", f"u({column.name})", column.unit, column.u)
    return roles


def _by_role(table: Table, block: Block, columns: list[Shown]) -> dict[int, Shown]:
    """More rows under a header: each column goes where its heading says, whatever their order."""
    if not block.roles or not block.headings:
        return {}
    roles, places = _roles(table), dict(block.roles)
    if [block.headings[places[axis]].name for axis in "yx"] == [roles[a].name for a in "xy"]:
        swapped = {"x": "y", "y": "x", "ux": "uy", "uy": "ux", "rho": "rho"}
        places = {swapped[role]: place for role, place in places.items()}
    free = {column.key for column in columns} | {roles["rho"].key}
    targets = {place: roles[role] for role, place in sorted(places.items(), key=lambda p: p[1])}
    return targets if all(column.key in free for column in targets.values()) else {}


def _by_position(columns: list[Shown], width: int) -> dict[int, Shown]:
    targets = dict(enumerate(columns[:width]))
    free = next((i for i, column in targets.items() if column.locked), len(targets))
    if free == 0:
        raise InputError(f"{columns[0].name}: {columns[0].locked}")
    if free < width:
        raise InputError(
            f"The block has {width} columns, and from {columns[0].name} on there is room for "
            f"{free}. Copy fewer columns, or paste them with their headings in the first cell."
        )
    return targets


def _with_headings(state: State, block: Block, targets: Mapping[int, Shown]) -> State:
    """A heading names a column whose numbers are all being replaced."""
    if block.headings and len(block.rows) >= len(state.table):
        for place, column in targets.items():
            heading = block.headings[place]
            if column.part == "value" and heading.name:
                unit = heading.unit or column.unit
                state = recipes.relabel(state, column.column, heading.name, unit)
    return state


def _entries(block: Block, first: int, targets: Mapping[int, Shown]) -> dict[Cell, Entry]:
    """Each with the unit of its heading, so that it is converted if the column has another."""
    entries = {}
    for place, column in targets.items():
        unit = block.headings[place].unit if block.headings and column.part != "rho" else ""
        for row, cells in enumerate(block.rows, first):
            entry = cells[place]
            if unit and not math.isnan(entry.value):
                entry = replace(entry, unit=unit)
            entries[column.cell(row)] = entry
    return entries
