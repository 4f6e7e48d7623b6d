"""The figure and the tables of a report, alone, for one's own document."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from numbers import Real
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eivwidgets.errors import refusal
from eivwidgets.figures import FIGURE_FORMATS, figure_bytes
from eivwidgets.formatting import Style
from eivwidgets.io import csv_text
from eivwidgets.messages import unannounced
from eivwidgets.reports import document as doc
from eivwidgets.reports.illustrations import Illustrations
from eivwidgets.reports.numbers import PrintedValue
from eivwidgets.reports.outline import blocks_of
from eivwidgets.reports.overview import Overview
from eivwidgets.reports.report_options import (
    PathName,
    checked_choice,
    checked_path,
    language_of,
    style_of,
)
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.latex_table import label_of, table_latex
from eivwidgets.reports.writers.markdown import blocks_markdown

_SECTION_OF = {
    **dict.fromkeys(("result", "parameters", "correlations"), "result"),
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
    path: PathName | None = None,
    *,
    size: tuple[float, float] = (6.3, 4.2),
    level: float | None = None,
    residuals: bool = True,
    decimal: str | None = None,
    language: PathName | None = None,
    ax: Axes | tuple[Axes, Axes] | None = None,
) -> Figure:
    """Draw the report's figure with matplotlib.

    Parameters
    ----------
    source
        An explorer, a `Session`, the result of `fit`, `Data`, or a dict of `Data`.
    path
        A .pdf, .svg or .png file to write it to as well.
    size
        The width and the height in inches.
    level
        The probability of the band; by default the session's, or 0.95.
    residuals
        Whether they are drawn below the plot.
    decimal, language
        As for `report`.
    ax
        Axes of your own to draw in, which keep their fonts and their size. The residuals are drawn
        only if there is a pair, in the second.

    Returns
    -------
    matplotlib.figure.Figure
        A new one, or that of `ax`.

    Examples
    --------
    >>> import eivwidgets as eiv
    >>> data = eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2, y_name="U", y_unit="V")
    >>> eiv.figure(data).axes[0].get_ylabel()
    'U / V'
    """
    target = None if path is None else checked_path(path, FIGURE_FORMATS)
    _check_size(size)
    subject = Subject(source)
    templates = Templates(language=language_of(subject, language))
    style = style_of(subject, decimal, templates.language)
    with unannounced():
        labels = templates.words()["figure"]
        plot = Illustrations(subject, Overview(subject, style), labels, style).plot
        if level is not None:
            plot = replace(plot, level=level)
        if ax is None:
            made = plot.figure(size, residuals)
        else:
            top, *below = _checked_axes(ax)
            plot.draw_on(top, below[0] if below and residuals else None)
            made = top.figure.figure  # That of a subfigure is the whole one.
    if target:
        subject.write(target[0], figure_bytes(made, target[1], dpi=300))
    return made


def _check_size(size: Any) -> None:
    is_pair = isinstance(size, tuple | list) and len(size) == 2
    if not is_pair or not all(
        isinstance(s, Real) and 1.5 <= float(s) <= _LARGEST_INCHES for s in size
    ):
        raise refusal("report.bad_size", given={"size": size}, most=_LARGEST_INCHES)


def _checked_axes(ax: Any) -> list[Axes]:
    found = list(ax) if isinstance(ax, Iterable) else [ax]
    if not 1 <= len(found) <= 2 or not all(isinstance(each, Axes) for each in found):
        raise refusal("report.not_axes")
    return found


def table(
    source: Any,
    name: str = "data",
    *,
    format: str = "markdown",
    decimal: str | None = None,
    language: PathName | None = None,
) -> str:
    """Give one of the report's tables as text, with all its rows.

    Parameters
    ----------
    source
        An explorer, a `Session`, the result of `fit`, `Data`, or a dict of `Data`.
    name
        "result", "parameters", "correlations", "data", "readings", "working", "sums", "shared",
        "residuals", "influence", "methods", "conventions", "left_out", "pins", or "budget of NAME"
        for a derived quantity. Where each series has its own, add its name: "residuals (thin)".
    format
        "markdown", "latex" (for siunitx and booktabs) or "csv". CSV has each uncertainty in a
        column of its own, and all but the sums unrounded.
    decimal, language
        As for `report`.

    Examples
    --------
    >>> import eivwidgets as eiv
    >>> print(eiv.table(eiv.fit([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2), "result"), end="")
    | Quantity | Value | Unit |
    | :--- | ---: | ---: |
    | slope | 1.940 ± 0.089 |  |
    | intercept | 0.15 ± 0.24 |  |
    """
    checked_choice("format", format, _TABLE_FORMATS)
    subject = Subject(source)
    templates = Templates(language=language_of(subject, language))
    style = style_of(subject, decimal, templates.language)
    columns = table_block(subject, templates, style, name).columns
    if format == "csv":
        unrounded = [each for column in columns for each in _unrounded(column)]
        return csv_text(zip(*unrounded, strict=True), decimal=style.decimal)
    if format == "latex":
        return table_latex(columns, style)
    return blocks_markdown((doc.TableBlock(columns),)) + "\n"


def tables_in(
    subject: Subject, templates: Templates, style: Style, sections: Iterable[str]
) -> dict[str, doc.TableBlock]:
    blocks = blocks_of(subject, templates, style, sections, parts=True)
    return {b.name: b for b in blocks if isinstance(b, doc.TableBlock) and b.name}


def table_block(subject: Subject, templates: Templates, style: Style, name: str) -> doc.TableBlock:
    section = _SECTION_OF.get(str(name).split(" ")[0])
    if section is None:
        raise refusal("report.unknown_table", name=repr(name), choices=list(_SECTION_OF))
    tables = tables_in(subject, templates, style, [section])
    if name == "budget" and len(tables) == 1:
        (name,) = tables
    if name in tables:
        return tables[name]
    if tables:
        raise refusal("report.absent_table.others", name=repr(name), others=map(repr, tables))
    raise refusal("report.absent_table", name=repr(name))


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
