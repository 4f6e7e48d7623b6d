"""The table's headings and rows, as frontend/src/table/link.ts takes them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from eivwidgets import units
from eivwidgets.arrays import IntArray
from eivwidgets.data.recipes import why_incomplete
from eivwidgets.session import Analysis, State
from eivwidgets.widgets.panels.table_columns import Shown
from eivwidgets.widgets.panels.table_numbers import aligned, exact

PAGE = 50
REASON = "out"
NO_REASON = "no reason given"
_LONGEST_NAME = 16
# Finding why a row gives no point works through the whole table.
_ROWS_EXPLAINED = 10

# A cell is its text on the screen, its text to edit or copy, and anything that is wrong with it.
Texts = list[str]


def grid_part(analysis: Analysis, columns: Sequence[Shown], pages: set[int]) -> dict[str, Any]:
    """Only the rows of these pages are worked on, so the table's length costs nothing."""
    state = analysis.state
    count = len(state.table)
    rows = [r for page in sorted(pages) for r in range(page * PAGE, min(count, (page + 1) * PAGE))]
    cells = [texts_of(state, column, rows) for column in columns]
    lines = zip(rows, *cells, reasons(state, rows), strict=True)
    unfinished = np.intersect1d(analysis.unfinished_rows, rows).tolist()
    headings = [_heading(column, texts) for column, texts in zip(columns, cells, strict=True)]
    return {
        "count": count,
        "columns": [*headings, {"key": REASON, "name": "left out because", "unit": "", "width": 0}],
        "rows": {str(row): line for row, *line in lines},
        "unfinished": {
            str(row): why_incomplete(state.table, row) if place < _ROWS_EXPLAINED else ""
            for place, row in enumerate(unfinished)
        },
        "leftOut": len(state.left_out),
        "bad": _first_bad_cell(state, columns),
    }


def _heading(column: Shown, texts: Sequence[Texts]) -> dict[str, Any]:
    unit = units.display(column.unit)
    longest = max((len(shown) for shown, _, *bad in texts if not bad), default=0)
    # A pair of brackets is about as wide as one digit.
    name = min(len(column.name) - column.name.count("("), _LONGEST_NAME)
    return {
        "key": column.key,
        "name": column.name,
        "unit": unit,
        "width": max(longest, name + min(len(unit), 20) + 2),
        "locked": column.locked,
        "workedOut": column.is_worked_out,
    }


def texts_of(state: State, column: Shown, rows: Sequence[int]) -> list[Texts]:
    values = [np.nan] * len(rows) if column.values is None else column.values[rows].tolist()
    digits = (5 if column.part == "value" else 2) if column.is_worked_out else 8
    if column.part != "value" and not column.is_worked_out:
        digits = 4
    bad = {} if column.locked else {bad.cell: bad for bad in state.bad_cells}
    mark, cells = state.style.decimal, []
    for row, value, text in zip(rows, values, aligned(values, digits), strict=True):
        shown = text.replace(".", mark).replace("-", "−")
        if bad and (fault := bad.get(column.cell(row))):
            kept = f" Meanwhile the cell counts as {shown}." if text else ""
            cells.append([fault.text, fault.text, _sentence(fault.reason) + kept])
        else:
            full = text if text and float(text) == value else exact(value)
            cells.append([shown, full.replace(".", mark)])
    return cells


def reasons(state: State, rows: Sequence[int]) -> list[Texts]:
    left_out = state.left_out
    return [[left_out[r] or NO_REASON, left_out[r]] if r in left_out else ["", ""] for r in rows]


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:] if text.startswith("the ") else text


def _first_bad_cell(state: State, columns: Sequence[Shown]) -> dict[str, Any] | None:
    """Where to go to mend it, also when it is scrolled out of sight."""
    places = {column.cell(0): place for place, column in enumerate(columns) if not column.locked}
    found = [
        (bad.cell.row, place, bad.reason)
        for bad in state.bad_cells
        for cell, place in places.items()
        if (cell.column, cell.part) == (bad.cell.column, bad.cell.part)
    ]
    if not found:
        return None
    row, place, reason = min(found)
    others = f" ({len(found):,} cells need mending.)" * (len(found) > 1)
    message = f"Row {row + 1}, {columns[place].name}: {reason}{others}"
    return {"row": row, "column": place, "message": message}


def rows_in(runs: Sequence[Sequence[int]], count: int) -> list[int]:
    """The rows below `count` of runs, each of which is its first row and the one after its last."""
    return [row for first, end in runs for row in range(max(first, 0), min(end, count))]


def runs_of(rows: IntArray) -> list[list[int]]:
    """The other way round, for rows in rising order."""
    if not len(rows):
        return []
    breaks = np.flatnonzero(np.diff(rows) != 1)
    firsts, lasts = rows[np.append(0, breaks + 1)], rows[np.append(breaks, -1)]
    runs: list[list[int]] = np.column_stack([firsts, lasts + 1]).tolist()
    return runs
