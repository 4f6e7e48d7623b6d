"""Lines of text with too many cells or too few, whose numbers may stand in the wrong columns."""

import re
from dataclasses import replace

import numpy as np

from eivwidgets.errors import InputError, Notice
from eivwidgets.io.cells import Kind
from eivwidgets.io.grid import as_text, quick
from eivwidgets.io.header import Header
from eivwidgets.io.layout import Body, is_numeric
from eivwidgets.io.options import Options
from eivwidgets.io.questions import Answer, ChoiceNeeded, listed, offer, quoted
from eivwidgets.io.scanning import Scan


def check_row_lengths(scan: Scan, body: Body, header: Header, options: Options) -> Body:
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
        raise InputError(
            f"{grid.place(int(short[0]))}: {quoted(grid.line(int(short[0])))} has fewer cells than "
            "the other lines, and blanks do not show which is missing. Complete it, write nan for "
            "what is missing, or remove it."
        )
    warnings = list(body.warnings)
    if len(short):
        warnings.append(
            Notice(
                "short_rows",
                f"{grid.name}, line{'s' * (len(short) > 1)} {listed((short + 1).tolist())}: fewer "
                "cells than in the other lines, and the last ones are taken as blank. Check that "
                "none is missing in the middle, and that the line was not cut off.",
            )
        )
    elif grid.ends_mid_line and rows[-1] == len(grid) - 1 and _lost_digits(scan, body):
        warnings.append(
            Notice(
                "cut_off",
                f"{grid.place(int(rows[-1]))}: the file ends in a number with fewer digits than "
                "those above it. If it was cut off, remove that line.",
            )
        )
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
        others = "the other lines have" if header.row is None else f"line {header.row + 1} has"
        mend = "Remove the extra cell, or give it a heading."
        if grid.separator == ",":
            mend = f"If a comma is a decimal mark, put its number in quotes. Else: {mend.lower()}"
        if header.row is not None and is_long.all():
            mend += f" If line {header.row + 1} is no header, add header=False."
        raise InputError(
            f"{grid.place(row)}: {quoted(grid.line(row))} has {scan.widths[row]} cells, but "
            f"{others} {width}. {mend}"
        )


def _refuse_one_column(scan: Scan, body: Body, header: Header) -> None:
    """One heading over lines such as 12,5 is a title over two columns, or heads a single one."""
    grid, first = scan.grid, int(body.rows[0])
    is_under_one_cell = first > 0 and scan.widths[first - 1] == 1 and scan.kinds[0, first - 1]
    if is_under_one_cell and header.row is None and grid.separator == ",":
        lines = (grid.line(row).strip() for row in body.rows[:100].tolist())
        if all(re.fullmatch(r"-?\d+,\d+", line) for line in lines):
            answers = [Answer("x and y under a title", {"header": False})]
            raise ChoiceNeeded(
                f"{grid.place(first)}: {quoted(grid.line(first))} may be 2 cells, or one number "
                f"with a decimal comma, in which case a column is missing. {offer(answers)}",
                answers,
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
