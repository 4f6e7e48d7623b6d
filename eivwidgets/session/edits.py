"""Changes to the measured data's cells and rows. Each that alters a number is logged."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data.checks import fault
from eivwidgets.data.recipes import why_incomplete, with_stated_u
from eivwidgets.data.repeats import repeats_of
from eivwidgets.data.resolver import Resolver, parts_of, resolve
from eivwidgets.data.table import Table
from eivwidgets.errors import refusal
from eivwidgets.messages import Message
from eivwidgets.session.example_data import retyped
from eivwidgets.session.series_points import resolved_once
from eivwidgets.session.state import FIELDS, BadCell, Cell, Changes, Series, State, WhatIf
from eivwidgets.session.texts import checked_text
from eivwidgets.session.whatifs import as_indices, with_table

# More changes than this at once are logged as one entry.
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
    broken = resolved_once(state.table).complete() & ~resolve(table).complete()
    if np.count_nonzero(broken) > MAX_BROKEN_ROWS:
        row = int(broken.argmax())
        why = why_incomplete(table, row)
        raise refusal("session_use.too_many_broken", n=broken.sum(), row=row + 1, why=why)
    if breaking := [cell for cell in numbers if broken[cell.row]]:
        reasons = {row: why_incomplete(table, row) for row in {cell.row for cell in breaking}}
        for cell in breaking:
            value = numbers.pop(cell)
            bad[cell] = BadCell(cell, "" if np.isnan(value) else repr(value), reasons[cell.row])
        table = _written(state.table, numbers)
    kept = tuple(old for old in state.bad_cells if old.cell not in entries)
    log = state.log + _entries(state.shown, table, numbers)
    edited = with_table(state.with_series(bad_cells=(*kept, *bad.values()), log=log), table)
    typed_y = {cell.row for cell in numbers if (cell.column, cell.part) == (table.y, "value")}
    return retyped(edited, typed_y)


def _array(table: Table, column: int, part: str) -> FloatArray | None:
    if part == "rho":
        return table.rho
    if part == "u" and repeats_of(table, column):
        # What is typed is the u of each reading, and not that of their mean.
        return table.columns[column].u
    return Resolver(table).quantity(column).u if part == "u" else table.columns[column].values


def _grouped(numbers: Mapping[Cell, float]) -> dict[tuple[int, str], dict[int, float]]:
    groups: dict[tuple[int, str], dict[int, float]] = defaultdict(dict)
    # Values go first, as an uncertainty by rule is worked out from them.
    for cell, value in sorted(numbers.items(), key=lambda item: item[0].part != "value"):
        groups[cell.column, cell.part][cell.row] = value
    return groups


def _written(table: Table, numbers: Mapping[Cell, float]) -> Table:
    for (column, part), cells in _grouped(numbers).items():
        if part == "value" and table.columns[column].formula:
            raise refusal("session_use.formula_column", name=table.columns[column].name)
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
            table = table.with_column(column, u=None, u_note=None) if is_blank else table
    return table


def _note_after_typing(table: Table, index: int) -> Message | None:
    column = table.columns[index]
    if rule := "; ".join(part.text for part in parts_of(column) if not part.shared):
        return Message("session.u_edited", rule=rule)
    return column.u_note if column.u is not None else Message("session.u_typed")


def _entries(series: Series, after: Table, numbers: Mapping[Cell, float]) -> tuple[Message, ...]:
    """What the log says of these cells. To give numbers where there were none is no change."""
    before, entries = series.table, []
    for (index, part), cells in _grouped(numbers).items():
        name = after.columns[index].name
        label = Message("session.correlation") if part == "rho" else name
        label = f"u({name})" if part == "u" else label
        old, new = _array(before, index, part), _array(after, index, part)
        if old is None:
            continue
        if new is None:
            entries.append(Message("session.column_removed", name=label))
            continue
        # A file that a report names must account for every point, so what is added to it is told.
        is_from_file = series.is_from_a_file and index in (before.x, before.y) and part == "value"
        for row, value in cells.items():
            place = {"row": row + 1, "name": label}
            if np.isnan(old[row]):
                if is_from_file and not np.isnan(value):
                    entries.append(Message("session.cell_added", place, new=_digits(value)))
            elif np.isnan(value):
                entries.append(Message("session.cell_blanked", place, old=_digits(old[row])))
            elif old[row] != value:
                change = {"old": _digits(old[row]), "new": _digits(value)}
                entries.append(Message("session.cell_changed", place | change))
    if len(entries) > _LOGGED_SINGLY:
        rows = [cell.row + 1 for cell in numbers]
        return (Message("session.cells_changed", n=len(entries), first=min(rows), last=max(rows)),)
    return tuple(entries)


def _digits(value: float) -> str:
    return f"{value:.15g}"


def insert_rows(state: State, before: int, count: int = 1) -> State:
    """Blank rows, placed before this one. A u that all rows share is given to them too."""
    length = len(state.table)
    place = int(as_indices(before, length + 1)[0])
    table = state.table.map_arrays(lambda array: np.insert(array, place, np.full(count, np.nan)))
    for index, column in enumerate(state.table.columns):
        if column.u is not None and length and (column.u == column.u[0]).all():
            table = table.with_column(index, u=np.full(length + count, column.u[0]))
        shared = {name: np.nan_to_num(sizes) for name, sizes in table.columns[index].shared.items()}
        table = table.with_column(index, shared=shared) if shared else table
    rows = np.arange(length)
    return with_rows_moved(state, table, np.where(rows < place, rows, rows + count))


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
        Message(
            "session.row_deleted",
            row=row + 1,
            x_name=x.name,
            x=_digits(x.values[row]),
            y_name=y.name,
            y=_digits(y.values[row]),
        )
        for row in points[:_LOGGED_SINGLY]
    ]
    if len(points) > _LOGGED_SINGLY:
        first, last = points[0] + 1, points[-1] + 1
        log = [Message("session.rows_deleted", n=len(points), first=first, last=last)]
    state = state.with_series(log=(*state.log, *log))
    moved = with_rows_moved(state, table.take(kept), np.where(kept, np.cumsum(kept) - 1, -1))
    return retyped(moved, ())


def with_rows_moved(state: State, table: Table, new_row: IntArray) -> State:
    """The state on a table whose rows have moved. `new_row` is -1 for one that has gone."""

    def moved(changes: Changes) -> Changes:
        rows = new_row[changes.rows]
        return Changes(rows[rows >= 0], changes.values[rows >= 0])

    x, y, ux, uy = (moved(state.what_if.of(name)) for name in FIELDS)
    warnings = []
    for warning in state.table.warnings:
        points = {int(new_row[row]) for row in warning.points if row < len(new_row)} - {-1}
        if points or not warning.points:
            warnings.append(warning.changed(points=sorted(points)))
    example_rows = (int(new_row[row]) for row in state.shown.example_rows)
    return state.with_series(
        table=replace(table, warnings=tuple(warnings)),
        example_rows=tuple(sorted({row for row in example_rows if row >= 0})),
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
    checked_text("reason", reason)
    rows, added = len(state.table), state.what_if.added
    indices = set(as_indices(points, rows + len(added)).tolist())
    left_out = {**state.left_out, **{row: reason for row in indices if row < rows}}
    if left_out != state.left_out:
        state = state.with_series(left_out=dict(sorted(left_out.items())))
    kept = tuple(point for index, point in enumerate(added, rows) if index not in indices)
    if kept == added:
        return state
    return state.with_series(what_if=replace(state.what_if, added=kept))


def put_back(state: State, points: ArrayLike) -> State:
    indices = set(as_indices(points, len(state.table) + len(state.what_if.added)).tolist())
    left_out = {row: why for row, why in state.left_out.items() if row not in indices}
    return state if left_out == state.left_out else state.with_series(left_out=left_out)
