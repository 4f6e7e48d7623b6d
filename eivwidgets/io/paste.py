"""A typed cell, and a block of cells pasted from a spreadsheet. A bad cell is never fatal."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from eivwidgets.errors import InputError
from eivwidgets.io import size_limits
from eivwidgets.io.cells.cell import Kind, Mark, content_of, why_not_a_number
from eivwidgets.io.cells.scan import Scan, is_numeric
from eivwidgets.io.cells.text_grid import TextGrid
from eivwidgets.io.columns.capitals import with_case_restored
from eivwidgets.io.columns.field import Field, read_fields
from eivwidgets.io.columns.roles import find_roles
from eivwidgets.io.layout.body import Body
from eivwidgets.io.layout.header import Header, find_header
from eivwidgets.io.layout.name_and_unit import ColumnHeading, heading_from
from eivwidgets.io.read_options import options_from
from eivwidgets.io.sources.grid import as_text
from eivwidgets.io.sources.text_lines import TextLines
from eivwidgets.messages import Message

_NAME = Message("read.pasted")


@dataclass(frozen=True)
class Entry:
    """One cell. `value` is NaN if it is blank, or if it is bad, which `problem` then explains.

    `u` is that of "1.27 ± 0.03" or "1.27(3)", and `unit` that of "1.27 V" or "2 %".
    """

    text: str
    value: float = math.nan
    u: float | None = None
    unit: str = ""
    problem: Message | None = None


@dataclass(frozen=True)
class PastedBlock:
    """Pasted cells in their places: all `rows` have one length, and none is dropped but empty ones.

    `headings` (each with .text, .name and .unit) is None if the block has no header. If it has one
    that settles the columns, `roles` maps "x", "y" and any of "ux", "uy" and "rho" to positions,
    and the values of ux and uy are standard uncertainties in the units of x and y. Else `roles` is
    empty, and with a header `question` says why. In a column of times or of cells with units, the
    values are in the unit of its heading.
    """

    rows: tuple[tuple[Entry, ...], ...]
    headings: tuple[ColumnHeading, ...] | None
    roles: Mapping[str, int]
    question: Message | None = None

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


def _either(text: str) -> Message:
    small, large = sorted((content_of(text, mark).value for mark in ".,"), key=abs)
    return Message("read.bad_cell.mark_or_group", text=text, small=small, large=large)


def parse_block(text: str, *, decimal: str | None = None) -> PastedBlock:
    """A block as spreadsheets copy it, or lines of a CSV file. Only too large a one is refused.

    `decimal` settles cells such as 1,234, if the other cells do not.
    """
    size_limits.check_file_size(_NAME, len(text))
    options = options_from({})
    grid = TextGrid(TextLines(text, _NAME), "\t" if "\t" in text or _is_one_column(text) else None)
    with np.errstate(all="ignore"):
        scan = Scan(grid, None, has_comments=False)
        if decimal and not np.isin(scan.marks, (Mark.POINT, Mark.COMMA)).any():
            scan = Scan(grid, decimal, has_comments=False)
        rows, header = _rows_and_header(scan)
        width = int(scan.widths[rows].max(initial=0))
        if not width:
            return PastedBlock((), None, {})
        scan.widen(width)
        header = with_case_restored(header, _NAME)[0]
        body = Body(rows, list(range(width)))
        fields = {f.index: f for f in read_fields(scan, body, header, body.core, options)[0]}
        roles, question = _roles(fields) if header.headings else ({}, None)
    columns = [_entries(scan, body, column, fields.get(column)) for column in range(width)]
    headings = tuple(fields[c].heading if c in fields else header.heading(c) for c in range(width))
    return PastedBlock(
        tuple(zip(*columns, strict=True)), headings if header.headings else None, roles, question
    )


def _is_one_column(text: str) -> bool:
    """One column of a spreadsheet has no tabs, and its commas and blanks are parts of numbers."""
    lines = [line.strip() for line in text[:10_000].splitlines() if line.strip()]
    is_number = [content_of(line).kind <= Kind.TIME for line in lines]
    if len(lines) > 1 and not is_number[0] and "," in lines[0]:
        # "x,y" heads two columns, and "Length, cm" one.
        return bool(", " in lines[0] and heading_from(lines[0]).unit) and any(is_number)
    return any(is_number) and 2 * sum(is_number) >= len(lines) - 1


def _rows_and_header(scan: Scan) -> tuple[np.ndarray, Header]:
    """Empty rows are kept in one column, where they hold the others in place."""
    is_filled = np.asarray(scan.kinds.any(axis=0))
    if not is_filled.any():
        return np.arange(len(scan.grid)), Header()
    numeric = is_numeric(scan.kinds)
    has_data = (numeric | (scan.kinds == Kind.TYPO.value)).any(axis=0)
    first, header = int(has_data.argmax()), Header()
    if has_data.any() and is_filled[:first].any():
        core = [int(c) for c in np.flatnonzero(numeric.any(axis=1))] or [0]
        header = find_header(scan, Body(np.flatnonzero(has_data), core), options_from({}))
    rows = np.arange(first if header.headings else 0, len(scan.grid))
    return (rows[is_filled[rows]] if header.headings and len(scan.kinds) > 1 else rows), header


def _roles(fields: dict[int, Field]) -> tuple[dict[str, int], Message | None]:
    """The roles, having put the values of the uncertainty columns in `fields` right."""
    roles = find_roles(list(fields.values()), options_from({}))
    if roles.question:
        return {}, Message("read_errors.in_file", file=_NAME, question=roles.question)
    scaled = {}
    for value in (roles.chosen["x"], roles.chosen["y"]):
        if pair := roles.u_of.get(value):
            u = pair.u
            try:
                sizes = pair.scaling(_NAME).apply(u.values, value.values)
            except InputError as error:
                return {}, error.reason
            scaled[u.index] = replace(u, values=sizes, heading=replace(u.heading, unit=value.unit))
    fields.update(scaled)
    if roles.is_covariance:
        del roles.chosen["rho"]
    return {role: field.index for role, field in roles.chosen.items()}, None


def _entries(scan: Scan, body: Body, column: int, field: Field | None) -> list[Entry]:
    """With no `field`, the column holds times of day that went into the dates on its left."""
    entries = []
    cells = scan.grid.column(column, body.rows)
    for at, (row, cell) in enumerate(zip(body.rows.tolist(), cells, strict=True)):
        text, kind = as_text(cell), scan.kinds[column, row]
        if field is None or kind <= Kind.MISSING:
            entries.append(Entry(text))
        elif not math.isnan(field.values[at]):
            u = None if field.u is None or math.isnan(field.u[at]) else float(field.u[at])
            unit = field.unit if kind == Kind.QUANTITY else ""
            entries.append(Entry(text, float(field.values[at]), u, unit))
        elif scan.marks[column, row] in (Mark.POINT_OR_GROUP, Mark.COMMA_OR_GROUP):
            entries.append(Entry(text, problem=_either(text)))
        elif kind == Kind.TIME:
            entries.append(Entry(text, problem=Message("read.bad_cell.open_time", text=text)))
        elif kind == Kind.QUANTITY:
            entries.append(Entry(text, problem=Message("read.bad_cell.other_unit", text=text)))
        else:
            entries.append(parse_cell(text))
    return entries
