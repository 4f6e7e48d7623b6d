"""A look at a file for the column picker, also where `read` would have to ask."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from eivwidgets.data import Source
from eivwidgets.errors import InputError
from eivwidgets.io.cells.text_grid import grid_of
from eivwidgets.io.columns.file_points import points_of
from eivwidgets.io.columns.roles import find_roles
from eivwidgets.io.read_options import ROLES, ReadOptions, options_from
from eivwidgets.io.sources.grid import as_text
from eivwidgets.io.sources.pages import SourcePage, pages_of
from eivwidgets.io.stages import first_table
from eivwidgets.messages import Message

_ROWS = 8
_RAW_COLUMNS = 30


@dataclass(frozen=True)
class PreviewColumn:
    """`index` is what x=, y= and the like take. `heading` is empty if the file gives none."""

    index: int
    heading: str
    is_numeric: bool


@dataclass(frozen=True)
class Preview:
    """The first `rows` of a table as written, a text for each of its `columns`.

    `roles` maps "x", "y", "ux", "uy" and "rho" to a column's index, or to None: the columns that
    `read` takes, or our best guess if it has to ask. `problem` is what `read` raises with the same
    arguments, or None. If no table was found, the rows are the file's first and `row_count` is 0.
    """

    columns: tuple[PreviewColumn, ...]
    rows: tuple[tuple[str, ...], ...]
    row_count: int
    roles: Mapping[str, int | None]
    sheets: tuple[str, ...]
    sheet: str | None
    description: tuple[Message, ...]
    problem: InputError | None
    warnings: tuple[Message, ...] = ()


def preview(content: bytes, name: str, **arguments: Any) -> Preview:
    """Takes the arguments of `read`. Raises only if the content is no text and no workbook."""
    options, content = options_from(arguments), bytes(content)
    with np.errstate(all="ignore"):
        page, opened = first_table(pages_of(content, name, options), options)
        if isinstance(opened, InputError):
            return _raw(page, options, opened)
        chosen = find_roles(opened.fields, options).chosen
        description, problem, warnings = opened.account, None, opened.warnings
        try:
            table = points_of(opened, Source(name), options).table
            description = table.source.description if table.source else description
            warnings = table.warnings
        except InputError as error:
            problem = error
    fields = opened.fields
    return Preview(
        tuple(
            PreviewColumn(f.index, f.heading.text, f.holds in ("numbers", "times")) for f in fields
        ),
        tuple(
            tuple(as_text(opened.grid.cell(row, field.index)) for field in fields)
            for row in opened.rows[:_ROWS].tolist()
        ),
        len(opened.rows),
        {role: chosen[role].index if role in chosen else None for role in ROLES},
        page.sheets,
        page.sheet,
        description,
        problem,
        warnings,
    )


def _raw(page: SourcePage, options: ReadOptions, problem: InputError) -> Preview:
    grid, account = grid_of(page, options.separator)
    rows = [grid.texts(row)[:_RAW_COLUMNS] for row in range(min(_ROWS, len(grid)))]
    width = max(map(len, rows), default=0)
    return Preview(
        tuple(PreviewColumn(index, "", False) for index in range(width)),
        tuple((*row, *[""] * (width - len(row))) for row in rows),
        0,
        dict.fromkeys(ROLES),
        page.sheets,
        page.sheet,
        account,
        problem,
    )
