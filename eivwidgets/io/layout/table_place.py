"""Where the table is in a grid, and which way round."""

from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from eivwidgets.io.cells.cell import Kind
from eivwidgets.io.cells.scan import Scan, is_numeric
from eivwidgets.io.layout.body import Body, find_body
from eivwidgets.io.layout.header import Header, find_header, header_over_repeats, speaks_of_u
from eivwidgets.io.layout.header_cells import cells_as_headings
from eivwidgets.io.layout.name_and_unit import heading_from
from eivwidgets.io.layout.row_lengths import check_row_lengths
from eivwidgets.io.questions import choice
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.sources.grid import CellGrid, Grid, as_text, quick
from eivwidgets.io.vocabulary import looks_like_unit
from eivwidgets.messages import Doubt, Mend, Message
from eivwidgets.messages.voice import one_line

_MOST_SIDEWAYS_ROWS = 12
_ROWS_LISTED = 5


@dataclass(frozen=True)
class TablePlace:
    """`scan` is that of the turned grid, if each quantity was a row."""

    scan: Scan
    body: Body
    header: Header
    account: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()


def find_table(scan: Scan, options: ReadOptions) -> TablePlace:
    account = []
    if not options.header and not options.lines and (sideways := _sideways(scan)):
        scan = Scan(sideways, options.decimal)
        account.append(Message("read.turned"))
    if options.header is None and not options.lines and _counts_columns(scan):
        options = replace(options, header=1)
    body = find_body(scan, options)
    if not options.lines and _numbers_repeats(scan, int(body.rows[0])) and len(body.rows) > 1:
        body = replace(body, rows=body.rows[1:])
        header = header_over_repeats(scan, body)
    else:
        header = find_header(scan, body, options)
    body = check_row_lengths(scan, body, header, options)
    account += _account(scan, body, header)
    warnings = (*body.warnings, *_passed_header(scan, body, header))
    return TablePlace(scan, body, header, tuple(account), warnings)


def _numbers_repeats(scan: Scan, row: int) -> bool:
    """Whether a row only numbers 1, 2, 3 the columns over which a heading is merged."""
    cells = scan.grid.texts(row)
    filled = [column for column, cell in enumerate(cells) if cell]
    if not row or len(filled) < 2 or filled[0] == 0:
        return False
    is_count = [cells[column] for column in filled] == [str(n + 1) for n in range(len(filled))]
    above = scan.kinds[filled, row - 1]
    return is_count and bool(above[0] >= Kind.WORD.value and not above[1:].any())


def _counts_columns(scan: Scan) -> bool:
    """Whether the first line is the 0, 1, 2 that pandas writes over columns with no names."""
    cells = scan.grid.texts(0) if len(scan.grid) > 2 and scan.grid.separator else []
    is_indexed = cells[:1] == [""]
    numbers = cells[1:] if is_indexed else cells
    if len(numbers) < 2 or numbers != list(map(str, range(len(numbers)))):
        return False
    is_whole = (scan.values[: len(cells), 1:3] % 1 == 0).all(axis=1)
    return bool(is_whole[0] if is_indexed else len(numbers) > 2 and not is_whole.any())


def _sideways(scan: Scan) -> Grid | None:
    """The table turned, if each of its rows is the name of a quantity and then its numbers."""
    if len(scan.grid) > 10 * _MOST_SIDEWAYS_ROWS:
        return None
    counts = is_numeric(scan.kinds).sum(axis=0)
    rows = np.flatnonzero(counts >= 2)
    if not 2 <= len(rows) <= _MOST_SIDEWAYS_ROWS or counts[rows].min() < 3:
        return None
    is_word = scan.kinds >= Kind.WORD.value
    first = int((scan.kinds[:, rows] != 0).any(axis=1).argmax())
    has_header = (is_word[first + 1 :, : rows[0]].sum(axis=0) >= 2).any() or scan.is_comment[
        : rows[0]
    ].any()
    if has_header or not is_word[first, rows].all():
        return None
    cells = [scan.grid.row(row) for row in rows.tolist()]
    # Three or four numbers may be the x, y and u of a labelled point.
    is_short = len(rows) > 2 and counts[rows].min() < 5
    if is_short and not any(_names_quantity(as_text(row[first])) for row in cells):
        return None
    return CellGrid(scan.grid.name, list(zip_longest(*cells, fillvalue="")), noun="column")


def _names_quantity(text: str) -> bool:
    return looks_like_unit(heading_from(text).unit) or speaks_of_u(text)


def _passed_header(scan: Scan, body: Body, header: Header) -> list[Message]:
    if header.passed is None:
        return []
    row, grid = header.passed, scan.grid
    can_be_cut = cells_as_headings(scan, body, row) is not None
    mends = [
        choice("header", {"header": row + 1}) if can_be_cut else Mend("read.advice.quote_headings"),
        choice("keep", {"header": False if header.row is None else header.row + 1}),
    ]
    text = grid.line(row)[:100]
    return [Doubt("read.passed_header", mends=mends, place=grid.place(row), text=text)]


def _account(scan: Scan, body: Body, header: Header) -> list[Message]:
    grid = scan.grid
    used = [row for row in (header.row, header.unit_row) if row is not None]
    spans = dict(zip(("where", "units"), (grid.span(row, row) for row in used), strict=False))
    key = ("read.header.none", "read.header", "read.header.with_units")[len(used)]
    whole = grid.span(int(body.rows[0]), int(body.rows[-1]))
    lines = [Message(key, spans), Message("read.data_rows", where=whole)]
    is_skipped = scan.kinds.any(axis=0) | scan.is_comment
    is_skipped[quick(body.rows)] = is_skipped[used] = False
    skipped = np.flatnonzero(is_skipped)
    if len(skipped):
        shown = [
            Message("read.other_row", number=row + 1, text=one_line(grid.line(row), 30))
            for row in skipped[:_ROWS_LISTED].tolist()
        ]
        if len(skipped) > _ROWS_LISTED:
            shown.append(Message("common.more", n=len(skipped) - _ROWS_LISTED))
        lines.append(Message(f"read.other_rows.{grid.noun}", rows=shown))
    return lines
