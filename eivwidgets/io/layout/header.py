"""The headings above the data, and their row of units."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.io.cells.cell import Kind
from eivwidgets.io.cells.scan import Scan, is_numeric
from eivwidgets.io.layout.body import Body
from eivwidgets.io.layout.header_cells import (
    HeaderRow,
    cells_as_headings,
    header_row,
    is_bracketed,
    is_unit_row,
)
from eivwidgets.io.layout.name_and_unit import ColumnHeading, heading_from, unit_from
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.vocabulary import (
    GENERIC,
    SPELT_UNITS,
    UNCERTAINTY,
    looks_like_unit,
    plain,
    words_of,
)

_MOST_ROWS_ABOVE = 40
_REPEAT = re.compile(r"[^\W\d]*[ #]*\d+")
_UNIT_IN_TEXT = re.compile(r"[(\[]([^()\[\]]+)[)\]]|(?:\bin |/ ?)(\S+)")


@dataclass(frozen=True)
class Header:
    """`width` counts the header's cells, empty ones included. With no header it is 0.

    `passed` is a row that may hold the headings, and is not used.
    """

    headings: tuple[ColumnHeading, ...] = ()
    row: int | None = None
    unit_row: int | None = None
    width: int = 0
    passed: int | None = None

    def heading(self, column: int) -> ColumnHeading:
        return self.headings[column] if column < len(self.headings) else ColumnHeading()


def find_header(scan: Scan, body: Body, options: ReadOptions) -> Header:
    if options.header is False:
        return Header()
    first = int(body.rows[0])
    if options.header:
        return _given_header(scan, body, options.header - 1, first)
    ceiling = 0 if options.lines else body.ceiling
    above = range(first - 1, max(ceiling, first - _MOST_ROWS_ABOVE) - 1, -1)
    found = [c for row in above if (c := header_row(scan, body, row))]
    if not found and options.lines:
        top = reversed(range(min(first, _MOST_ROWS_ABOVE)))
        found = [c for row in top if (c := header_row(scan, body, row))]
    groups = [
        _nearest_group(scan, [c for c in found if c.is_comment == is_comment], body.core)
        for is_comment in (False, True)
    ]
    group = max(groups, key=lambda own: max((c.covered for c in own), default=0))
    if len(group) == 1 and is_unit_row(group[0].cells, body.core):
        # Names in a comment over plain units, or the other way round.
        group = sorted(groups[0][-1:] + groups[1][-1:], key=lambda candidate: candidate.row)
    elif group and groups[1] and groups[1][0].row == group[-1].row + 1:
        # Plain names over units in a comment.
        group = group + [c for c in groups[1][:1] if is_unit_row(c.cells, body.core)]
    if not group:
        return Header(passed=_uncut_row(scan, above))
    if _ends_settings(scan, group[-1]):
        return Header(passed=group[-1].row)
    header = _header_of(_with_channels(scan, group, body.core), body.core)
    unused = (c for c in found if c.row not in (header.row, header.unit_row))
    return replace(
        header, passed=next((c.row for c in unused if _tells_more(c, header, body.core)), None)
    )


def header_over_repeats(scan: Scan, body: Body) -> Header:
    """The headings two rows above the data, over a row that numbers the repeats."""
    row = int(body.rows[0]) - 2
    texts, merged = [], ColumnHeading()
    for above, number in zip_longest(scan.grid.texts(row), scan.grid.texts(row + 1), fillvalue=""):
        merged = heading_from(above) if above else merged
        unit = f" ({merged.unit})" if merged.unit else ""
        texts.append(f"{merged.name} {number}{unit}" if number else above)
    return Header(tuple(heading_from(text, others=texts) for text in texts), row, None, len(texts))


def _uncut_row(scan: Scan, above: range) -> int | None:
    """The nearest row, if it speaks of units or uncertainties, though not column by column."""
    for row in above[:3]:
        if text := scan.grid.line(row).strip()[:500]:
            units = sum(looks_like_unit("".join(found)) for found in _UNIT_IN_TEXT.findall(text))
            has_number = re.search(r"[=:]\s*-?\d", text)
            return row if units + speaks_of_u(text) > 1 and not has_number else None
    return None


def _ends_settings(scan: Scan, last: HeaderRow) -> bool:
    """Whether a row ends a list of names with their values, which a gap parts from the data."""
    rows = slice(max(0, last.row - 3), last.row + 1)
    is_apart = not scan.kinds[:, last.row + 1].any() and not scan.is_comment[last.row + 1]
    if not is_apart or last.row < 2 or len(scan.kinds) != 2 or _telling(last):
        return False
    is_list = (scan.kinds[0, rows] >= Kind.WORD.value).all() and scan.kinds[1, rows].all()
    return bool(is_list and is_numeric(scan.kinds[1, : last.row]).any())


def _with_channels(scan: Scan, group: list[HeaderRow], core: list[int]) -> list[HeaderRow]:
    """Over "second, Volt", an oscilloscope's "x-axis, 1" are names, though one is a number."""
    units = group[0]
    symbols = [SPELT_UNITS.get(cell.lower().removesuffix("s")) for cell in units.cells if cell]
    if len(group) > 1 or not units.row or not all(symbols):
        return group
    names = scan.grid.texts(units.row - 1)
    if not np.all(scan.kinds[core, units.row - 1]):
        return group
    cells = [SPELT_UNITS.get(cell.lower().removesuffix("s"), "") for cell in units.cells]
    names = [f"channel {name}" if name.isdigit() else name for name in names]
    return [replace(units, row=units.row - 1, cells=names), replace(units, cells=cells)]


def speaks_of_u(text: str) -> bool:
    return bool(UNCERTAINTY & set(words_of(text))) or text[:2] == "u("


def _tells_more(other: HeaderRow, header: Header, core: list[int]) -> bool:
    """Whether a full row gives a column another unit, or calls an uncertainty what is none."""
    if other.covered < len(core) or len(other.cells) > header.width + 1:
        return False
    for column in core:
        theirs, ours = heading_from(other.cells[column]), header.heading(column)
        if looks_like_unit(theirs.unit) and theirs.unit != ours.unit:
            return True
        is_marked = speaks_of_u(ours.text) or ours.name[:1] in "uUsSdeσΔδ"
        if speaks_of_u(theirs.text) and not is_marked and len(words_of(theirs.text)) < 5:
            return True
    return False


def _given_header(scan: Scan, body: Body, row: int, first: int) -> Header:
    cells = cells_as_headings(scan, body, row)
    if cells is None:
        raise refusal("read_errors.uncut_header", place=scan.grid.place(row))
    group = [HeaderRow(row, cells, len(body.core), is_comment=False)]
    below = header_row(scan, body, row + 1) if row + 1 < first else None
    if below and is_unit_row(below.cells, body.core):
        group.append(below)
    return _header_of(group, body.core)


def _nearest_group(scan: Scan, found: list[HeaderRow], core: list[int]) -> list[HeaderRow]:
    """The candidates next to each other that are nearest the data, from the top down."""
    group = found[:1]
    for candidate in found[1:]:
        is_next = scan.is_comment[candidate.row + 1 : group[-1].row].all()
        wants_names = len(group) == 1 and all(is_bracketed(c) for c in group[0].cells if c)
        if not (is_next or wants_names):
            break
        group.append(candidate)
    return group[::-1]


def _telling(candidate: HeaderRow) -> int:
    """How many cells carry a unit or speak of an uncertainty, as those of a title rarely do."""
    count = sum(bool(heading_from(text).unit) or speaks_of_u(text) for text in candidate.cells)
    return count if count > 1 else 0


def _header_of(group: list[HeaderRow], core: list[int]) -> Header:
    units = next(
        (
            below
            for above, below in pairwise(group)
            if is_unit_row(below.cells, core)
            and above.covered >= below.covered
            and not all(map(is_bracketed, filter(None, above.cells)))
            # Under "Time, Force" and over "s, N", the row "t, F" holds symbols and not units.
            and not any(c.row > below.row and _is_surer(c, below, core) for c in group)
        ),
        None,
    )
    if units is None and len(group) > 1 and _is_plainly_units(group[-2], core):
        units = group[-2]
    rows = [c for c in group if c is not units]
    names = max(rows, key=lambda c: (c.covered, not units or c.row < units.row, _telling(c), c.row))
    upper = next((c.cells for c in reversed(rows) if c.row < names.row), [])
    texts = _with_groups(names.cells, upper)
    unit_cells = [unit_from(cell) for cell in units.cells] if units else _units_of(upper)
    headings = tuple(
        heading_from(
            text,
            unit_cells[column] if column < len(unit_cells) else "",
            others=texts,
            alias=upper[column] if column < len(upper) else "",
        )
        for column, text in enumerate(texts)
    )
    return Header(headings, names.row, units.row if units else None, len(names.cells))


def _is_plainly_units(row: HeaderRow, core: list[int]) -> bool:
    """Above the names, single letters are more likely symbols."""
    return is_unit_row(row.cells, core) and row.covered > 1 and any(len(c) > 1 for c in row.cells)


def _units_of(upper: list[str]) -> list[str]:
    """Those of headings such as "Length (cm)" hold for the symbols below them."""
    units = [heading_from(cell).unit for cell in upper] if sum(map(bool, upper)) > 1 else []
    return [unit if looks_like_unit(unit) else "" for unit in units]


def _is_surer(lower: HeaderRow, upper: HeaderRow, core: list[int]) -> bool:
    def count(candidate: HeaderRow) -> int:
        return sum(looks_like_unit(unit_from(text)) for text in candidate.cells)

    return is_unit_row(lower.cells, core) and count(lower) >= count(upper)


def _with_groups(names: list[str], upper: list[str]) -> list[str]:
    """Under a heading merged over columns, "value" stands for it; and x under "Error" is one."""
    texts, merged = list(names), ""
    is_title = sum(map(bool, upper)) == 1 and bool(upper[0])
    for column, name in enumerate(names):
        group = upper[column] if column < len(upper) else ""
        merged, lower = group or merged, heading_from(name)
        if not is_title and _REPEAT.fullmatch(name) and heading_from(merged).unit:
            texts[column] = f"{name} ({heading_from(merged).unit})"
        elif group and (plain(lower.name) in GENERIC or not lower.name):
            has_unit = lower.unit and not heading_from(group).unit
            texts[column] = f"{group} ({lower.unit})" if has_unit else group
        elif plain(merged) in UNCERTAINTY and name in names[:column]:
            texts[column] = f"{merged} {name}"
    return texts
