"""The figure and the tables of a report, alone, for one's own document."""

import math
import os
from collections.abc import Iterator
from numbers import Real
from typing import TYPE_CHECKING, Any

from eivwidgets.errors import InputError
from eivwidgets.figures import FIGURE_FORMATS, figure_bytes
from eivwidgets.io.output import csv_text
from eivwidgets.reports import document as doc
from eivwidgets.reports.numbers import PrintedValue
from eivwidgets.reports.outline import blocks_of, main_figure, style_of
from eivwidgets.reports.subject import Subject, checked_path
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.latex import label_of, table_latex
from eivwidgets.reports.writers.markdown import blocks_markdown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECTION_OF = {
    "result": "result",
    **dict.fromkeys(("data", "readings"), "data"),
    **dict.fromkeys(("working", "sums", "shared"), "method"),
    "residuals": "goodness",
    **dict.fromkeys(("influence", "methods", "conventions"), "limits"),
    "budget": "derived",
    **dict.fromkeys(("left_out", "pins"), "what_ifs"),
}
_TABLE_FORMATS = ("markdown", "latex", "csv")
_LARGEST_INCHES = 30


def figure(
    source: Any,
    path: str | os.PathLike[str] | None = None,
    *,
    size: tuple[float, float] = (6.3, 4.2),
    level: float | None = None,
    residuals: bool = True,
    decimal: str | None = None,
) -> "Figure":
    """The report's figure of an explorer, a Session, a Fit or Data, as a matplotlib Figure.

    path: a .pdf, .svg or .png file to write it to as well.
    size: the width and the height in inches.
    level: the probability of the band; by default the session's, or 0.95.
    """
    target = None if path is None else checked_path(path, FIGURE_FORMATS)
    if not (
        isinstance(size, tuple | list)
        and len(size) == 2
        and all(isinstance(side, Real) and 1.5 <= float(side) <= _LARGEST_INCHES for side in size)
    ):
        raise InputError(
            f"size={size!r}: give the width and the height in inches, each from 1.5 to "
            f"{_LARGEST_INCHES}, such as (3.4, 2.8)."
        )
    subject = Subject(source)
    made = main_figure(
        subject,
        Templates().words()["figure"],
        style_of(subject, decimal).decimal,
        size=size,
        residuals=residuals,
        **({} if level is None else {"level": level}),
    )
    if target:
        subject.write(target[0], figure_bytes(made, target[1], dpi=300))
    return made


def table(
    source: Any, name: str = "data", *, format: str = "markdown", decimal: str | None = None
) -> str:
    """One of the report's tables with all its rows, as "markdown", "latex" (siunitx) or "csv".

    name: "result", "data", "readings", "working", "sums", "shared", "residuals", "influence",
        "methods", "conventions", "left_out", "pins", or "budget of NAME" for a derived quantity.

    CSV has each uncertainty in a column of its own, and all but the sums unrounded.
    """
    if format not in _TABLE_FORMATS:
        raise InputError(f"format={format!r} is not known. Use {', '.join(_TABLE_FORMATS)}.")
    section = _SECTION_OF.get(str(name).split(" ")[0])
    if section is None:
        raise InputError(f"There is no table {name!r}. Choose one of {', '.join(_SECTION_OF)}.")
    subject = Subject(source)
    style = style_of(subject, decimal)
    blocks = blocks_of(subject, Templates(), style, [section], parts=True)
    tables = {block.name: block for block in blocks if isinstance(block, doc.TableBlock)}
    if name == "budget" and len(tables) == 1:
        (name,) = tables
    if name not in tables:
        others = ", ".join(repr(other) for other in tables if other)
        mend = f"Its section has {others}." if others else "Choose another."
        raise InputError(f"The report of these data has no table {name!r}. {mend}")
    columns = tables[name].columns
    if format == "csv":
        unrounded = [each for column in columns for each in _unrounded(column)]
        return csv_text(zip(*unrounded, strict=True), decimal=style.decimal)
    if format == "latex":
        return table_latex(columns, style)
    return blocks_markdown((doc.TableBlock(columns),)) + "\n"


def _unrounded(column: doc.TableColumn) -> Iterator[list[object]]:
    """The column under its heading, and then that of its uncertainties if it has any."""
    heading = label_of(column.heading)
    yield [heading, *map(_value, column.cells)]
    us = [cell.u if isinstance(cell, PrintedValue) else None for cell in column.cells]
    if any(u is not None for u in us):
        name, slash, unit = heading.partition(" / ")
        yield [f"u({name}){slash}{unit}", *us]


def _value(cell: doc.Cell) -> object:
    if not isinstance(cell, PrintedValue):
        return label_of(cell)
    return (
        int(cell)
        if cell.isdecimal() and math.isclose(int(cell), cell.value, rel_tol=0)
        else cell.value
    )
