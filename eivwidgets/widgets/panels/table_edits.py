"""What each edit of cells and rows does to the session. frontend/src/table/link.ts lists them."""

from collections.abc import Mapping, Sequence
from typing import Any

from eivwidgets.errors import InputError
from eivwidgets.io.limits import MAX_ROWS
from eivwidgets.session import Session, State, edits
from eivwidgets.widgets.panels.table_columns import Shown, shown_columns
from eivwidgets.widgets.panels.table_fields import set_field
from eivwidgets.widgets.panels.table_rows import REASON, reasons, rows_in, texts_of
from eivwidgets.widgets.panels.table_typing import delete_rows, fill

Edit = Mapping[str, Any]

MAX_COPIED_ROWS = 200_000


def perform(session: Session, edit: Edit) -> str:
    """Make the edit as one step for Undo, and say what it did beyond the obvious."""
    before = session.state
    count = len(before.table)
    match edit["kind"]:
        case "set" if edit["keys"] == [REASON]:
            rows, reason = rows_in(edit["runs"], count), edit["text"].strip()
            if reason:
                session.leave_out(rows, reason)
            else:
                session.put_back(rows)
        case "set":
            rows, columns = rows_in(edit["runs"], MAX_ROWS), columns_in(before, edit["keys"])
            session.apply(fill, rows, columns, edit["text"])
            return _side_effects(before, session.state, len(rows))
        case "leaveOut":
            rows = rows_in(edit["runs"], count)
            session.leave_out([row for row in rows if row not in before.left_out])
        case "insert":
            first, end = edit["runs"][0]
            session.apply(edits.insert_rows, min(first, count), end - first)
        case "delete":
            session.apply(delete_rows, rows_in(edit["runs"], count))
        case "field":
            session.apply(set_field, edit["field"], edit["text"])
            if before.what_if and not session.state.what_if and edit["field"].startswith("axis"):
                return "The what-ifs were made on the earlier axes, and have been dropped."
        case "undo":
            session.undo()
        case "redo":
            session.redo()
        case kind:
            raise ValueError(f"unknown edit {kind!r}")
    return ""


def columns_in(state: State, keys: Sequence[str]) -> list[Shown]:
    columns = {column.key: column for column in shown_columns(state.table)}
    if not set(keys) <= {*columns, REASON}:
        raise InputError("That column is no longer in the table. Choose another cell.")
    return [columns[key] for key in keys if key != REASON]


def _side_effects(before: State, after: State, rows: int) -> str:
    sentences = []
    for old, new in zip(before.table.columns, after.table.columns, strict=True):
        if old.rule and old.rule != new.rule:
            now = "The numbers in its column now stand" if new.u is not None else "Nothing stands"
            sentences.append(f'{now} in place of u({new.name}) = "{old.rule.text}".')
        elif old.u is None and new.u is not None and rows == 1 and len(new.u) > 1:
            sentences.append(f"As the first u({new.name}), that was given to every row.")
    return " ".join(sentences)


def copied(state: State, edit: Edit) -> list[tuple[list[str], ...]]:
    """The cells of a range that the browser has not seen all of."""
    rows = rows_in(edit["runs"], len(state.table))
    if len(rows) > MAX_COPIED_ROWS:
        raise InputError(
            f"{len(rows):,} rows are more than the {MAX_COPIED_ROWS:,} that can be copied at "
            "once. Select fewer, or take explorer.session.measured in Python."
        )
    cells = [texts_of(state, column, rows) for column in columns_in(state, edit["keys"])]
    return list(zip(*cells, *[reasons(state, rows)] * (REASON in edit["keys"]), strict=True))
