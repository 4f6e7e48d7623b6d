"""The table's headings and rows, as frontend/src/workspace/table/sheet.ts takes them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from eivwidgets.data.recipes import why_incomplete
from eivwidgets.session import Analysis, State
from eivwidgets.widgets.notices import word
from eivwidgets.widgets.table.cell_texts import aligned, exact
from eivwidgets.widgets.table.heading_menus import heading_of
from eivwidgets.widgets.table.shown_columns import Shown

PAGE = 50
REASON = "out"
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
    headings = [
        heading_of(state.table, column, _longest(texts))
        for column, texts in zip(columns, cells, strict=True)
    ]
    if state.left_out:
        cells.append(reasons(state, rows))
        headings.append({"key": REASON, "name": word("screen.reasons"), "unit": "", "width": 18})
    unfinished = np.intersect1d(analysis.unfinished_rows, rows).tolist()
    return {
        "count": count,
        "page": PAGE,
        "columns": headings,
        "rows": {str(row): line for row, *line in zip(rows, *cells, strict=True)},
        "unfinished": {
            str(row): _why_unfinished(state, row) if place < _ROWS_EXPLAINED else ""
            for place, row in enumerate(unfinished)
        },
        "bad": _first_bad_cell(state, columns),
    }


def _longest(cells: Sequence[Texts]) -> int:
    return max((len(shown) for shown, _, *bad in cells if not bad), default=0)


def _why_unfinished(state: State, row: int) -> str:
    return word("screen.unfinished", row=row + 1, why=why_incomplete(state.table, row))


def texts_of(state: State, column: Shown, rows: Sequence[int]) -> list[Texts]:
    values = [np.nan] * len(rows) if column.values is None else column.values[rows].tolist()
    digits = (4 if column.part == "value" else 2) if column.is_worked_out else 8
    if column.part != "value" and not column.is_worked_out:
        digits = 4
    bad = {} if column.locked else {bad.cell: bad for bad in state.bad_cells}
    mark, cells = state.style.decimal, []
    for row, value, text in zip(rows, values, aligned(values, digits), strict=True):
        shown = text.replace(".", mark).replace("-", "−")
        if bad and (fault := bad.get(column.cell(row))):
            key = "screen.bad_cell.counted" if text else "screen.bad_cell"
            cells.append([fault.text, fault.text, word(key, why=fault.reason, value=shown)])
        else:
            full = text if text and float(text) == value else exact(value)
            cells.append([shown, full.replace(".", mark)])
    return cells


def reasons(state: State, rows: Sequence[int]) -> list[Texts]:
    left_out, none = state.left_out, word("screen.no_reason")
    return [[left_out[r] or none, left_out[r]] if r in left_out else ["", ""] for r in rows]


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
    row, place, reason = min(found, key=lambda each: each[:2])
    name = columns[place].name
    message = word("screen.bad_cells", n=len(found), row=row + 1, name=name, why=reason)
    return {"row": row, "column": place, "message": message}


def rows_in(runs: Sequence[Sequence[int]], count: int) -> list[int]:
    """The rows below `count` of runs, each of which is its first row and the one after its last."""
    return [row for first, end in runs for row in range(max(first, 0), min(end, count))]
