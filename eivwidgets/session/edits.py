"""Changes to the measured data's cells and rows. Each that alters a number is logged."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data.checks import fault
from eivwidgets.data.recipes import why_incomplete, with_stated_u
from eivwidgets.data.resolver import Resolver, parts_of, resolve
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError
from eivwidgets.session.state import FIELDS, BadCell, Cell, Changes, State, WhatIf
from eivwidgets.session.whatifs import as_indices, points_of, without

# More changes than this at once are logged as one sentence.
_LOGGED_SINGLY = 12
# Nobody mends more rows than this one by one, and finding each reason works through the table.
MAX_BROKEN_ROWS = 200


def set_cells(state: State, entries: Mapping[Cell, float | BadCell]) -> State:
    """Put numbers in cells, NaN being a blank. Rows are added where the cells lie past the end.

    A `BadCell`, a number that its cell cannot hold, and one that would take a point out of the fit
    are kept aside for mending, and leave the cell as it was. The first u typed in a column that
    has none is given to every row. Blanking a whole column of u removes it.
    """
    if not entries:
        return state
    missing = max(cell.row for cell in entries) + 1 - len(state.table)
    state = insert_rows(state, len(state.table), missing) if missing > 0 else state
    bad = {cell: entry for cell, entry in entries.items() if isinstance(entry, BadCell)}
    numbers = {}
    for cell, entry in entries.items():
        if not isinstance(entry, BadCell):
            if not np.isnan(entry) and (why := fault(entry, cell.part)):
                bad[cell] = BadCell(cell, repr(entry), why)
            else:
                numbers[cell] = entry
    table = _written(state.table, numbers)
    broken = resolve(state.table).complete() & ~resolve(table).complete()
    if np.count_nonzero(broken) > MAX_BROKEN_ROWS:
        row = int(broken.argmax())
        raise InputError(
            f"That would take {np.count_nonzero(broken):,} points out of the fit, so nothing was "
            f"changed. Row {row + 1} is the first: {why_incomplete(table, row)}"
        )
    if breaking := [cell for cell in numbers if broken[cell.row]]:
        reasons = {row: why_incomplete(table, row) for row in {cell.row for cell in breaking}}
        for cell in breaking:
            value = numbers.pop(cell)
            bad[cell] = BadCell(cell, "" if np.isnan(value) else repr(value), reasons[cell.row])
        table = _written(state.table, numbers)
    kept = tuple(old for old in state.bad_cells if old.cell not in entries)
    edited = replace(state, table=table, bad_cells=(*kept, *bad.values()))
    log = state.log + _sentences(state.table, table, numbers)
    return replace(edited, what_if=_surviving(state, edited), log=log)


def _array(table: Table, column: int, part: str) -> FloatArray | None:
    if part == "rho":
        return table.rho
    quantity = Resolver(table).quantity(column)
    return quantity.u if part == "u" else table.columns[column].values


def _grouped(numbers: Mapping[Cell, float]) -> dict[tuple[int, str], dict[int, float]]:
    groups: dict[tuple[int, str], dict[int, float]] = defaultdict(dict)
    # Values go first, as an uncertainty by rule is worked out from them.
    for cell, value in sorted(numbers.items(), key=lambda item: item[0].part != "value"):
        groups[cell.column, cell.part][cell.row] = value
    return groups


def _written(table: Table, numbers: Mapping[Cell, float]) -> Table:
    for (column, part), cells in _grouped(numbers).items():
        if part == "value" and table.columns[column].formula:
            raise InputError(
                f'"{table.columns[column].name}" is worked out by a formula. Edit the columns '
                "that the formula uses."
            )
        old = _array(table, column, part)
        rows, values = list(cells), list(cells.values())
        if old is not None:
            new = old.copy()
        elif part == "rho":
            new = np.zeros(len(table))
        else:
            new = np.full(len(table), values[0] if len(values) == 1 else np.nan)
        new[rows] = values
        if old is not None and np.array_equal(new, old, equal_nan=True):
            continue
        is_blank = bool(np.isnan(new).all())
        if part == "value":
            table = table.with_column(column, values=new)
        elif part == "rho":
            table = replace(table, rho=None if is_blank else new)
        else:
            table = with_stated_u(table, column, new, _note_after_typing(table, column))
            table = table.with_column(column, u=None, u_note="") if is_blank else table
    return table


def _note_after_typing(table: Table, index: int) -> str:
    column = table.columns[index]
    if rule := "; ".join(part.text for part in parts_of(column) if not part.shared):
        return f'worked out as "{rule}", then edited in the table'
    return column.u_note if column.u is not None else "typed in the table"


def _sentences(before: Table, after: Table, numbers: Mapping[Cell, float]) -> tuple[str, ...]:
    sentences = []
    for (index, part), cells in _grouped(numbers).items():
        name = after.columns[index].name
        label = {"value": name, "u": f"u({name})", "rho": "the correlation"}[part]
        old, new = _array(before, index, part), _array(after, index, part)
        if old is None or new is None:
            if old is not new and (before.source or new is None):
                sentences.append(
                    f"The column {label} was {'typed in' if old is None else 'removed'}."
                )
            continue
        for row, value in cells.items():
            typed = "a blank" if np.isnan(value) else repr(value)
            if np.isnan(old[row]):
                # Filling in a table that never came from a file is entry, not alteration.
                if before.source and not np.isnan(value):
                    sentences.append(f"Row {row + 1}: {label} = {typed} was typed in.")
            elif old[row] != value:
                was = f"{old[row]:.15g}"
                sentences.append(f"Row {row + 1}: {label} was changed from {was} to {typed}.")
    if len(sentences) > _LOGGED_SINGLY:
        rows = [cell.row + 1 for cell in numbers]
        return (f"{len(sentences)} cells of rows {min(rows)} to {max(rows)} were entered anew.",)
    return tuple(sentences)


def _surviving(before: State, after: State) -> WhatIf:
    """The what-ifs, less any that would hide a number which has just been measured otherwise."""
    what_if = before.what_if
    if what_if:
        old, new = points_of(before).measured, points_of(after).measured
        for name in FIELDS:
            what_if = without(what_if, name, np.flatnonzero(old[name] != new[name]))
    return what_if


def with_table(state: State, table: Table, sentence: str = "") -> State:
    """The state with another table of the same rows and axes, and a sentence for the log."""
    changed = replace(state, table=table, log=(*state.log, sentence) if sentence else state.log)
    return replace(changed, what_if=_surviving(state, changed))


def insert_rows(state: State, before: int, count: int = 1) -> State:
    """Blank rows, placed before this one. A u that all rows share is given to them too."""
    length = len(state.table)
    place = int(as_indices(before, length + 1)[0])
    table = state.table.map_arrays(lambda array: np.insert(array, place, np.full(count, np.nan)))
    for index, column in enumerate(state.table.columns):
        if column.u is not None and length and (column.u == column.u[0]).all():
            table = table.with_column(index, u=np.full(length + count, column.u[0]))
    rows = np.arange(length)
    return _renumbered(state, table, np.where(rows < place, rows, rows + count))


def delete_rows(state: State, rows: ArrayLike) -> State:
    table = state.table
    kept = np.ones(len(table), dtype=bool)
    kept[as_indices(rows, len(table))] = False
    if kept.all():
        return state
    resolved = resolve(table)
    x, y = resolved.x, resolved.y
    points = np.flatnonzero(~kept & resolved.complete())
    log = [
        f"Row {row + 1} ({x.name} = {x.values[row]:.15g}, {y.name} = {y.values[row]:.15g}) was "
        "deleted."
        for row in points[: _LOGGED_SINGLY + 1]
    ]
    if len(points) > _LOGGED_SINGLY:
        log = [f"{len(points)} rows from {points[0] + 1} to {points[-1] + 1} were deleted."]
    state = replace(state, log=(*state.log, *log))
    return _renumbered(state, table.take(kept), np.where(kept, np.cumsum(kept) - 1, -1))


def _renumbered(state: State, table: Table, new_row: IntArray) -> State:
    """The state on a table whose rows have moved. `new_row` is -1 for one that has gone."""

    def moved(changes: Changes) -> Changes:
        rows = new_row[changes.rows]
        return Changes(rows[rows >= 0], changes.values[rows >= 0])

    x, y, ux, uy = (moved(state.what_if.of(name)) for name in FIELDS)
    return replace(
        state,
        table=table,
        left_out={int(new_row[r]): why for r, why in state.left_out.items() if new_row[r] >= 0},
        what_if=WhatIf(x, y, ux, uy, state.what_if.added),
        bad_cells=tuple(
            replace(bad, cell=replace(bad.cell, row=int(new_row[bad.cell.row])))
            for bad in state.bad_cells
            if new_row[bad.cell.row] >= 0
        ),
    )


def leave_out(state: State, points: ArrayLike, reason: str = "") -> State:
    """Take points out of the fit, or change the reason. An added point is simply removed."""
    if not isinstance(reason, str):
        raise InputError(f"The reason {reason!r} is not a text. Put it in quotes.")
    rows, added = len(state.table), state.what_if.added
    indices = set(as_indices(points, rows + len(added)).tolist())
    left_out = {**state.left_out, **{row: reason for row in indices if row < rows}}
    if left_out != state.left_out:
        state = replace(state, left_out=dict(sorted(left_out.items())))
    kept = tuple(point for index, point in enumerate(added, rows) if index not in indices)
    return state if kept == added else replace(state, what_if=replace(state.what_if, added=kept))


def put_back(state: State, points: ArrayLike) -> State:
    indices = set(as_indices(points, len(state.table) + len(state.what_if.added)).tolist())
    left_out = {row: why for row, why in state.left_out.items() if row not in indices}
    return state if left_out == state.left_out else replace(state, left_out=left_out)
