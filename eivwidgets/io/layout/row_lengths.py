"""Lines of text with too many cells or too few, whose numbers may stand in the wrong columns."""

import re
from dataclasses import replace

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.io.cells.cell import Kind
from eivwidgets.io.cells.scan import Scan, is_numeric
from eivwidgets.io.layout.body import Body
from eivwidgets.io.layout.header import Header
from eivwidgets.io.questions import ChoiceNeeded, choice
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.sources.grid import as_text, quick
from eivwidgets.messages import Mend, Message


def check_row_lengths(scan: Scan, body: Body, header: Header, options: ReadOptions) -> Body:
    """The body, with warnings for the lines that are short, and without one that is cut off."""
    grid, rows = scan.grid, body.rows
    if not grid.separator:
        return body
    widths = scan.widths[quick(rows)]
    _refuse_long(scan, body, header)
    if options.header is None:
        _refuse_one_column(scan, body, header)
    # Columns that many rows leave out, such as a u given once, do not count.
    short = rows[widths <= body.core[-1]]
    if grid.separator == " " and len(short):
        row = int(short[0])
        raise refusal("read_errors.short_line", place=grid.place(row), text=grid.line(row))
    warnings = list(body.warnings)
    if len(short):
        warnings.append(Message("read.short_rows", place=grid.places(short.tolist())))
    elif grid.ends_mid_line and rows[-1] == len(grid) - 1 and _lost_digits(scan, body):
        warnings.append(Message("read.cut_off", place=grid.place(int(rows[-1]))))
    return replace(body, warnings=tuple(warnings))


def _refuse_long(scan: Scan, body: Body, header: Header) -> None:
    grid, rows = scan.grid, body.rows
    width = header.width or int(np.bincount(scan.widths[quick(rows)]).argmax())
    if width >= len(scan.kinds):
        return
    is_long = is_numeric(scan.kinds[width, quick(rows)])
    # After a label, the number is part of a note.
    is_long &= scan.kinds[width - 1, quick(rows)] < Kind.WORD.value
    if is_long.any():
        row = int(rows[is_long.argmax()])
        mends = [Mend("read.advice.quote_commas")] if grid.separator == "," else []
        if header.row is not None and is_long.all():
            mends.append(choice("no_header", {"header": False}))
        raise refusal(
            "read_errors.long_line" if header.row is None else "read_errors.long_line.for_header",
            mends,
            place=grid.place(row),
            text=grid.line(row),
            n=scan.widths[row],
            width=width,
        )


def _refuse_one_column(scan: Scan, body: Body, header: Header) -> None:
    """One heading over lines such as 12,5 is a title over two columns, or heads a single one."""
    grid, first = scan.grid, int(body.rows[0])
    is_under_one_cell = first > 0 and scan.widths[first - 1] == 1 and scan.kinds[0, first - 1]
    if is_under_one_cell and header.row is None and grid.separator == ",":
        lines = (grid.line(row).strip() for row in body.rows[:100].tolist())
        if all(re.fullmatch(r"-?\d+,\d+", line) for line in lines):
            mends = [choice("two_under_title", {"header": False})]
            place, text = grid.place(first), grid.line(first)
            raise ChoiceNeeded(
                Message("read_errors.one_or_two", mends=mends, place=place, text=text)
            )


def _lost_digits(scan: Scan, body: Body) -> bool:
    column = int(scan.widths[body.rows[-1]]) - 1
    texts = [as_text(cell) for cell in scan.grid.column(column, body.rows[-10:])]
    places = [len(match[1]) if (match := re.search(r"[.,](\d*)$", text)) else 0 for text in texts]
    return (
        len(places) > 4
        and len(set(places[:-1])) == 1
        and places[-1] < places[0]
        and bool(texts[-1])
    )
