"""A typed cell, and a block of cells pasted from a spreadsheet. A bad cell is never fatal."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from eivwidgets.errors import InputError
from eivwidgets.files import limits
from eivwidgets.files.assembling import scaling_of
from eivwidgets.files.cells import Kind, Mark, content_of, why_not_a_number
from eivwidgets.files.fields import Field, find_fields
from eivwidgets.files.grid import CellGrid, Grid, as_text
from eivwidgets.files.header import Header, find_header
from eivwidgets.files.headings import Heading
from eivwidgets.files.layout import Body, is_numeric
from eivwidgets.files.options import options_from
from eivwidgets.files.questions import quoted
from eivwidgets.files.roles import find_roles
from eivwidgets.files.scanning import Scan
from eivwidgets.files.text import TextGrid

_NAME = "The pasted text"


@dataclass(frozen=True)
class Entry:
    """One cell. `value` is NaN if it is blank, or if it is bad, which `problem` then explains.

    `u` is that of "1.27 ± 0.03" or "1.27(3)", and `unit` that of "1.27 V" or "2 %".
    """

    text: str
    value: float = math.nan
    u: float | None = None
    unit: str = ""
    problem: str = ""


@dataclass(frozen=True)
class Block:
    """Pasted cells in their places: all `rows` have one length, and none is dropped but empty ones.

    `headings` (each with .text, .name and .unit) is None if the block has no header. If it has one
    that settles the columns, `roles` maps "x", "y" and any of "ux", "uy" and "rho" to positions,
    and the values of ux and uy are standard uncertainties in the units of x and y. Else `roles` is
    empty, and with a header `question` says why. In a column of times or of cells with units, the
    values are in the unit of its heading.
    """

    rows: tuple[tuple[Entry, ...], ...]
    headings: tuple[Heading, ...] | None
    roles: Mapping[str, int]
    question: str = ""

    @property
    def bad_cells(self) -> list[tuple[int, int]]:
        """The row and the column, from 0, of each cell that has a problem."""
        return [(i, j) for i, row in enumerate(self.rows) for j, e in enumerate(row) if e.problem]


def parse_cell(text: str, *, decimal: str | None = None) -> Entry:
    """A typed cell, with either decimal mark. 1.234 has a decimal point; 1,234 needs `decimal`."""
    content = content_of(text, decimal)
    if content.kind <= Kind.MISSING:
        return Entry(text)
    if math.isnan(content.value):
        return Entry(text, problem=why_not_a_number(text))
    if content.mark == Mark.COMMA_OR_GROUP:
        return Entry(text, problem=_either(text))
    return Entry(text, content.value, content.u, content.unit)


def _either(text: str) -> str:
    small, large = sorted((content_of(text, mark).value for mark in ".,"), key=abs)
    return f"{quoted(text)} may be {small:.3f} or {large:.0f}. Write the one that is meant."


def parse_block(text: str, *, decimal: str | None = None) -> Block:
    """A block as spreadsheets copy it, or lines of a CSV file. Only too large a one is refused.

    `decimal` settles cells such as 1,234, if the other cells do not.
    """
    limits.check_file_size(_NAME, len(text))
    options = options_from({})
    grid = _grid_of(text)
    with np.errstate(all="ignore"):
        scan = Scan(grid, None, has_comments=False)
        if decimal and not np.isin(scan.marks, (Mark.POINT, Mark.COMMA)).any():
            scan = Scan(grid, decimal, has_comments=False)
        width = int(scan.widths.max(initial=0))
        scan.widen(width)
        rows, header = _rows_and_header(scan)
        if not len(rows):
            return Block((), None, {})
        body = Body(rows, list(range(width)))
        # Each column is given a heading, so that none is taken for a note beside the table.
        headed = Header(
            tuple(
                header.heading(c) if header.heading(c).text else Heading(" ") for c in range(width)
            )
        )
        fields = {f.index: f for f in find_fields(scan, body, headed, options)[0]}
        roles, question = _roles(fields) if header.headings else ({}, "")
    columns = [_entries(scan, body, column, fields.get(column)) for column in range(width)]
    headings = tuple(fields[c].heading if c in fields else header.heading(c) for c in range(width))
    return Block(
        tuple(zip(*columns, strict=True)), headings if header.headings else None, roles, question
    )


def _grid_of(text: str) -> Grid:
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    # One column of a spreadsheet has no tabs, and its commas and blanks are parts of numbers.
    kinds = [content_of(line).kind for line in lines[:200]]
    is_one_column = 2 * sum(Kind.NUMBER <= kind <= Kind.TIME for kind in kinds) >= len(kinds) - 1
    is_one_column &= len(lines) < 2 or any(kind <= Kind.TIME for kind in kinds)
    if len(lines) == 1:
        is_one_column = kinds[0] <= Kind.TIME or not any(s in lines[0] for s in ",; ")
    elif is_one_column and "," in lines[0] and kinds[0] >= Kind.WORD:
        from eivwidgets.files.headings import heading_from

        is_one_column = (
            bool(heading_from(lines[0]).unit) and lines[0].count(",") == 1 and ", " in lines[0]
        )
    grid = TextGrid(text, _NAME, "\t" if "\t" in text or is_one_column else None)
    if grid.separator == " " and lines and content_of(lines[0].split()[0]).kind >= Kind.WORD:
        return grid
    return CellGrid(_NAME, grid.rows(0, len(grid)))


def _rows_and_header(scan: Scan) -> tuple[np.ndarray, Header]:
    """Empty rows are kept in one column, where they hold the others in place."""
    is_filled = scan.kinds.any(axis=0)
    if not is_filled.any():
        return np.arange(len(scan.grid) if len(scan.kinds) else 0), Header()
    numeric = is_numeric(scan.kinds)
    has_data = (numeric | (scan.kinds == Kind.TYPO.value)).any(axis=0)
    first, header = int(has_data.argmax()), Header()
    if has_data.any() and is_filled[:first].any():
        core = [int(c) for c in np.flatnonzero(numeric.any(axis=1))] or [0]
        header = find_header(scan, Body(np.flatnonzero(has_data), core), options_from({}))
    rows = np.arange(first if header.headings else 0, len(scan.grid))
    return (rows[is_filled[rows]] if header.headings and len(scan.kinds) > 1 else rows), header


def _roles(fields: dict[int, Field]) -> tuple[dict[str, int], str]:
    """The roles, having put the values of the uncertainty columns in `fields` right."""
    for index, field in fields.items():
        if field.heading.text == " ":
            fields[index] = replace(field, heading=replace(field.heading, text=""))
    roles = find_roles(list(fields.values()), options_from({}))
    if roles.question:
        return {}, f"{_NAME}: {roles.question}."
    scaled = {}
    for value in (roles.chosen["x"], roles.chosen["y"]):
        if value.index in roles.u_of:
            u, claim = roles.u_of[value.index]
            try:
                sizes = scaling_of(u, claim, value, _NAME).apply(u.values, value.values)
            except InputError as error:
                return {}, str(error)
            scaled[u.index] = replace(u, values=sizes, heading=replace(u.heading, unit=value.unit))
    fields.update(scaled)
    return {role: field.index for role, field in roles.chosen.items()}, ""


def _entries(scan: Scan, body: Body, column: int, field: Field | None) -> list[Entry]:
    entries = []
    cells = scan.grid.column(column, body.rows)
    for at, (row, cell) in enumerate(zip(body.rows.tolist(), cells, strict=True)):
        text = as_text(cell)
        value = float(field.values[at]) if field else math.nan
        if field and not math.isnan(value):
            u = None if field.u is None or math.isnan(field.u[at]) else float(field.u[at])
            has_unit = scan.kinds[column, row] == Kind.QUANTITY
            entries.append(Entry(text, value, u, field.unit if has_unit else ""))
        elif scan.marks[column, row] in (Mark.POINT_OR_GROUP, Mark.COMMA_OR_GROUP):
            entries.append(Entry(text, problem=_either(text)))
        else:
            entry = parse_cell(text)
            is_lost = field is not None and field.problem is None and field.holds == "numbers"
            if (
                not entry.problem
                and entry.text
                and not math.isnan(entry.value)
                and (entry.unit or is_lost)
            ):
                entry = Entry(
                    text, problem=f"{quoted(text)} does not fit its column. Check its unit."
                )
            entries.append(entry)
    return entries
