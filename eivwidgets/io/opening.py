"""From a file's bytes to its columns, before any has a role."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from eivwidgets.errors import InputError
from eivwidgets.io import limits
from eivwidgets.io.capitals import with_case_restored
from eivwidgets.io.cells import Kind
from eivwidgets.io.decoding import decode
from eivwidgets.io.fields import Field, read_fields, table_columns
from eivwidgets.io.grid import CellGrid, Grid, as_text
from eivwidgets.io.header import Header, find_header
from eivwidgets.io.headings import heading_from
from eivwidgets.io.layout import Body, find_body, is_numeric
from eivwidgets.io.options import Options
from eivwidgets.io.questions import listed, quoted
from eivwidgets.io.row_lengths import check_row_lengths
from eivwidgets.io.scanning import Scan
from eivwidgets.io.text import SEPARATORS, TextGrid
from eivwidgets.io.u_names import claims_of
from eivwidgets.io.vocabulary import looks_like_unit
from eivwidgets.io.workbooks import Workbook, is_workbook
from eivwidgets.messages import Message

_MOST_SIDEWAYS_ROWS = 12


@dataclass(frozen=True)
class Opened:
    """A table's columns, its `rows` in the grid, and how it was found."""

    grid: Grid
    rows: np.ndarray
    fields: list[Field]
    description: tuple[str, ...] = ()
    warnings: tuple[Message, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None


def grids_in(content: bytes, name: str, options: Options) -> Iterator[Opened]:
    """The text, or the sheets that may hold the table, with no columns found yet."""
    limits.check_file_size(name, len(content))
    no_rows = np.empty(0, np.intp)
    if not is_workbook(content):
        if options.sheet not in (None, 0, "0"):
            raise InputError(f"{name} is a text file, and has no sheets. Leave sheet= out.")
        text, encoding = decode(content, name, options.encoding)
        if (
            text[:200]
            .lstrip()
            .lower()
            .startswith(("<!doctype", "<html", "<?xml", "<table", '{"', "{\n", "[{"))
        ):
            raise InputError(f"{name} is HTML, XML or JSON, not a table. Save it as CSV or xlsx.")
        grid = TextGrid(text, name, options.separator)
        separator = SEPARATORS.get(grid.separator) or quoted(grid.separator)
        yield Opened(grid, no_rows, [], (f"Encoding: {encoding}.", f"Separator: {separator}."))
        return
    book = Workbook(content, name)
    if not book.sheets:
        raise InputError(f"{name} has no sheet of cells. Save the table as xlsx or CSV.")
    wanted = book.visible or book.sheets if options.sheet is None else [book.find(options.sheet)]
    for sheet in wanted:
        others = listed(quoted(other) for other in book.sheets if other != sheet)
        line = f"Sheet: {quoted(sheet)} of an {book.format} workbook"
        line += f", which also has {others}." if others else "."
        yield Opened(book.grid(sheet), no_rows, [], (line,), (), tuple(book.sheets), sheet)


def open_table(content: bytes, name: str, options: Options) -> Opened:
    """The table of a file; in a workbook, that of the first sheet with a table of some size."""
    outcomes: list[tuple[int, Opened | InputError]] = []
    for opened in grids_in(content, name, options):
        scan = Scan(opened.grid, options.decimal)
        if _is_labelled_with_hashes(scan):
            scan = Scan(opened.grid, options.decimal, has_comments=False)
        size = int(np.count_nonzero(is_numeric(scan.kinds).sum(axis=0, dtype=np.int16) >= 2))
        try:
            outcomes.append((size, _with_fields(opened, scan, options)))
        except InputError as error:
            outcomes.append((size, error))
        if size >= 3:
            break
    outcome = max(outcomes, key=lambda pair: pair[0])[1]
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _is_labelled_with_hashes(scan: Scan) -> bool:
    """Whether the rows that start with #1, #2 and so on are the data, and no comments."""
    comments = np.flatnonzero(scan.is_comment)[:10].tolist()
    starts = {scan.grid.texts(row)[0] for row in comments}
    return {"#1", "#2"} <= starts and not is_numeric(scan.kinds).any()


def _with_fields(opened: Opened, scan: Scan, options: Options) -> Opened:
    description = list(opened.description)
    if not options.header and not options.lines and (sideways := _sideways(scan)):
        scan = Scan(sideways, options.decimal)
        description.append("Layout: each quantity is a row, and each point a column.")
    if options.header is None and not options.lines and _counts_columns(scan):
        options = replace(options, header=1)
    body = find_body(scan, options)
    header = find_header(scan, body, options)
    body = check_row_lengths(scan, body, header, options)
    header, recased, guessed = with_case_restored(header, scan.grid.name)
    fields, decimal = read_fields(scan, body, header, table_columns(scan, body, header), options)
    if decimal:
        description.append(f"Decimal mark: {decimal}.")
    description += [*_layout_in_words(scan, body, header), *recased]
    return replace(
        opened,
        grid=scan.grid,
        rows=body.rows,
        fields=fields,
        description=tuple(description),
        warnings=(*body.warnings, *guessed),
    )


def _counts_columns(scan: Scan) -> bool:
    """Whether the first line is the 0, 1, 2 that pandas writes over columns with no names."""
    cells = scan.grid.texts(0) if len(scan.grid) > 2 and scan.grid.separator else []
    is_indexed = cells[:1] == [""]
    numbers = cells[is_indexed:]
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
    heading = heading_from(text)
    return looks_like_unit(heading.unit) or any(not claim.symbol for claim in claims_of(heading))


def _layout_in_words(scan: Scan, body: Body, header: Header) -> list[str]:
    grid, first, last = scan.grid, int(body.rows[0]), int(body.rows[-1])
    where = "none" if header.row is None else grid.span(header.row, header.row)
    if header.unit_row is not None:
        where += f", with units in {grid.span(header.unit_row, header.unit_row)}"
    lines = [f"Header: {where}.", f"Data: {grid.span(first, last)}."]
    is_skipped = scan.kinds.any(axis=0) | scan.is_comment
    is_skipped[body.rows] = False
    is_skipped[[row for row in (header.row, header.unit_row) if row is not None]] = False
    skipped = np.flatnonzero(is_skipped).tolist()
    if skipped:
        shown = [f"{row + 1} {quoted(grid.line(row), 30)}" for row in skipped[:5]] + skipped[5:]
        lines.append(f"Other {grid.noun}s, not read: {listed(shown, 5)}.")
    return lines
