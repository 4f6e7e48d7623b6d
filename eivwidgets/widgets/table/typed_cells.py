"""From what is typed in the table's cells to the next state."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from eivwidgets import units
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError, refusal
from eivwidgets.io import Entry, parse_cell
from eivwidgets.session import State, edits
from eivwidgets.session.state import BadCell, Cell
from eivwidgets.widgets.table.shown_columns import Shown

_SHARES = {"%": 100, "‰": 1000, "ppm": 1e6}


def decimal_mark(state: State, text: str) -> str | None:
    """What settles 1.234 and 1,234. Each must read back as the table itself would write it."""
    if "," not in text:
        return "."
    return "," if state.style.decimal == "," and "." not in text else None


def fill(state: State, rows: Sequence[int], columns: Sequence[Shown], text: str) -> State:
    """Put one text in each of these cells. An empty one clears them."""
    free = [column for column in columns if not column.locked]
    if not free:
        raise InputError(columns[0].locked)
    entry = parse_cell(text, decimal=decimal_mark(state, text))
    if _is_blank(entry):
        rows = [row for row in rows if row < len(state.table)]
        used = state.table.measured_columns()
        values = {f"value:{index}" for index in used}
        if rows and values <= {column.key for column in free}:
            return _emptied(state, rows)
    return enter(state, {column.cell(row): entry for row in rows for column in free})


def _emptied(state: State, rows: Sequence[int]) -> State:
    """Blanking all of a point is no slip, so it leaves the fit. The rows below stay in place."""
    length = len(state.table)
    state = delete_rows(state, rows)
    if rows[-1] + 1 == length:
        return state
    return edits.insert_rows(state, rows[0], len(rows))


def delete_rows(state: State, rows: Sequence[int]) -> State:
    """With its last row a table loses its columns of u, or the next points would need theirs."""
    state = edits.delete_rows(state, rows)
    if len(state.table) or not rows:
        return state
    columns = tuple(
        replace(column, u=None, u_note=None) if column.rule is None else column
        for column in state.table.columns
    )
    return state.with_series(table=replace(state.table, columns=columns, rho=None, warnings=()))


def enter(state: State, entries: Mapping[Cell, Entry]) -> State:
    """Put parsed cells in the table, in their columns' units. "1.27 ± 0.03" fills two cells."""
    table = _with_first_units(state.table, entries)
    numbers: dict[Cell, float | BadCell] = {}
    # Values go first, as a u in per cent is worked out from them.
    for cell, entry in sorted(entries.items(), key=lambda item: item[0].part != "value"):
        try:
            numbers |= _numbers(table, cell, entry, numbers)
        except InputError as error:
            numbers[cell] = BadCell(cell, entry.text.strip(), error.reason)
    marked = {bad.cell for bad in state.bad_cells}
    changes = {
        cell: number
        for cell, number in numbers.items()
        if isinstance(number, BadCell)
        or not math.isnan(number)
        or cell in marked
        or _can_be_cleared(table, cell)
    }
    after = edits.set_cells(state.with_series(table=table), changes)
    return state if after.table is state.table and after.bad_cells == state.bad_cells else after


def _is_blank(entry: Entry) -> bool:
    return math.isnan(entry.value) and not entry.problem


def _can_be_cleared(table: Table, cell: Cell) -> bool:
    column = table.columns[cell.column]
    has_u = column.u is not None or column.rule is not None
    return cell.row < len(table) and (cell.part != "u" or has_u)


def _with_first_units(table: Table, entries: Mapping[Cell, Entry]) -> Table:
    """A new table takes its units from the first cells that have them."""
    for cell, entry in () if len(table) > 1 else entries.items():
        column = table.columns[cell.column]
        is_new = not column.unit and all(map(math.isnan, column.values))
        if entry.unit and cell.part == "value" and is_new:
            table = table.with_column(cell.column, unit=entry.unit)
    return table


def _numbers(
    table: Table, cell: Cell, entry: Entry, earlier: Mapping[Cell, float | BadCell]
) -> dict[Cell, float]:
    if entry.problem:
        raise InputError(entry.problem)
    if _is_blank(entry):
        # The u of "1.27 ± 0.03" stands, though the cell beside it is empty.
        return {} if cell in earlier else {cell: math.nan}
    column = table.columns[cell.column]
    if cell.part == "value":
        value, u = _converted(entry, column.unit)
        return {cell: value} if u is None else {cell: value, replace(cell, part="u"): u}
    if entry.u is not None or (cell.part == "rho" and entry.unit):
        raise refusal("typed_cells.one_number", text=entry.text.strip())
    if entry.unit in _SHARES and entry.unit != column.unit:
        stored = column.values[cell.row] if cell.row < len(table) else math.nan
        whole = earlier.get(replace(cell, part="value"), stored)
        if isinstance(whole, BadCell) or math.isnan(whole):
            raise refusal("typed_cells.share_of_what", text=entry.text.strip(), name=column.name)
        return {cell: _tidy(abs(whole) * entry.value / _SHARES[entry.unit])}
    if entry.unit in ("", column.unit):
        return {cell: entry.value}
    return {cell: _tidy(entry.value * _factor(entry, column.unit))}


def _converted(entry: Entry, unit: str) -> tuple[float, float | None]:
    if entry.unit in ("", unit):
        return entry.value, entry.u
    from eivwidgets.uncertainty import Estimate

    factor = _factor(entry, unit)
    # Unlike the factor, this knows that 0 °C is not 0 K.
    value = Estimate(entry.value, 0, unit=entry.unit).to(unit).value
    return _tidy(value), None if entry.u is None else _tidy(entry.u * factor)


def _factor(entry: Entry, unit: str) -> float:
    factor = units.difference_factor(entry.unit, unit) if unit else None
    if factor is None:
        text, given = entry.text.strip(), units.display(entry.unit)
        if not unit:
            raise refusal("typed_cells.other_unit.none", text=text, given=given)
        raise refusal("typed_cells.other_unit", text=text, given=given, unit=units.display(unit))
    return factor


def _tidy(value: float) -> float:
    """Without the noise of a conversion: 30 mV is 0.03 V."""
    return float(f"{value:.15g}")
