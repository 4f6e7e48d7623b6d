"""What a pasted block does to the table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from eivwidgets.data import Column, Table, data_of
from eivwidgets.data.table import Source
from eivwidgets.errors import InputError
from eivwidgets.io import ChoiceNeeded, Entry, PastedBlock, parse_block, read_bytes
from eivwidgets.messages import Message
from eivwidgets.session import State, series
from eivwidgets.session.columns import add_column, relabel
from eivwidgets.session.state import Cell
from eivwidgets.widgets.table.shown_columns import Shown, shown_columns
from eivwidgets.widgets.table.typed_cells import decimal_mark, enter

NAME = "pasted text"


@dataclass(frozen=True)
class Pasted:
    """The next state and a word on it. With no state, the column picker has to ask.

    `rest` is the first row that a block pasted at the top of a longer table has left as it was.
    """

    state: State | None
    message: Message | None = None
    rest: int | None = None


def paste(state: State, row: int, key: str, text: str) -> Pasted:
    """Paste with the block's corner in this row, and in the shown column of this key."""
    block = parse_block(text, decimal=decimal_mark(state, text))
    if not block.rows:
        return Pasted(state, Message("screen.nothing_to_paste"))
    start = [column.key for column in shown_columns(state.table)].index(key)
    width = len(block.rows[0])
    if state.shown.example and row == start == 0 and width > 1:
        state = series.start_blank(state)
    is_empty = not any(np.isfinite(column.values).any() for column in state.table.columns)
    columns = shown_columns(state.table)[start:]
    if columns[0].locked:
        raise InputError(columns[0].locked)
    free = [column for column in columns if not column.locked]
    if len(state.series) == 1 and start == 0 and width > 1:
        # The third of three columns can be u(x), u(y) or a repeat, so the reader is left to ask.
        is_new = block.headings is not None and (is_empty or row == 0)
        if is_new or (is_empty and width > len(free)):
            return _as_a_file(state, block, text)
    targets = _by_role(state.table, block) if start == 0 else {}
    if not targets:
        for _ in range(width - len(free)):
            state = add_column(state)
        free = [column for column in shown_columns(state.table)[start:] if not column.locked]
        targets = dict(enumerate(free[:width]))
    if row == 0:
        state = _with_headings(state, block, targets)
    names = [column.name for column in targets.values()]
    rest = len(block.rows) if row == 0 and len(block.rows) < len(state.table) else None
    message = Message("screen.pasted", n=len(block.rows), names=names)
    return Pasted(enter(state, _entries(block, row, targets)), message, rest)


def _as_a_file(state: State, block: PastedBlock, text: str) -> Pasted:
    message = Message("screen.pasted_table") if len(state.table) else None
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
        return Pasted(series.open_data(state, data), message)
    return Pasted(cell_by_cell(state, block), message)


def cell_by_cell(state: State, block: PastedBlock, source: Source | None = None) -> State:
    """Start on a block whose header gives the roles, with its bad cells kept for mending."""
    headings = {axis: (block.headings or ())[block.roles[axis]] for axis in "xy"}
    columns = tuple(Column(h.name or a, h.unit, np.empty(0)) for a, h in headings.items())
    table = Table(columns, source=source)
    targets = {block.roles[role]: c for role, c in _roles(table).items() if role in block.roles}
    state = series.open_data(state, data_of(table))
    state = enter(state, _entries(block, 0, targets))
    # These cells are the data as they came, and no changes to them.
    columns = tuple(replace(column, u_note=None) for column in state.table.columns)
    return state.with_series(table=replace(state.table, columns=columns), log=())


def _roles(table: Table) -> dict[str, Shown]:
    roles = {"rho": Shown(0, "rho", "correlation", "", table.rho)}
    for axis, index in (("x", table.x), ("y", table.y)):
        column = table.columns[index]
        roles[axis] = Shown(index, "value", column.name, column.unit, column.values)
        roles[f"u{axis}"] = Shown(index, "u", f"u({column.name})", column.unit, column.u)
    return roles


def _by_role(table: Table, block: PastedBlock) -> dict[int, Shown]:
    """More rows under a header: each column goes where its heading says, whatever their order."""
    if not block.roles or not block.headings:
        return {}
    roles, places = _roles(table), dict(block.roles)
    if [block.headings[places[axis]].name for axis in "yx"] == [roles[a].name for a in "xy"]:
        swapped = {"x": "y", "y": "x", "ux": "uy", "uy": "ux", "rho": "rho"}
        places = {swapped[role]: place for role, place in places.items()}
    if len(places) < len(block.headings) or any(c.repeat_of is not None for c in table.columns):
        return {}
    return {place: roles[role] for role, place in sorted(places.items(), key=lambda p: p[1])}


def _with_headings(state: State, block: PastedBlock, targets: Mapping[int, Shown]) -> State:
    """A heading names a column whose numbers are all being replaced."""
    if block.headings and len(block.rows) >= len(state.table):
        for place, column in targets.items():
            heading = block.headings[place]
            if column.part == "value" and heading.name:
                unit = heading.unit or column.unit
                state = relabel(state, column.column, heading.name, unit)
    return state


def _entries(block: PastedBlock, first: int, targets: Mapping[int, Shown]) -> dict[Cell, Entry]:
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
