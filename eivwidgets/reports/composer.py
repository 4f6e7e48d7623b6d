"""From a Markdown template to the blocks of a document.

Besides Markdown, a template has the methods of `Composer`, such as

    {% call table("data", [("Row", rows), (name | over(unit), x | measured(ux))]) %}
    The caption.
    {% endcall %}
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from eivwidgets.errors import refusal
from eivwidgets.formatting import Style
from eivwidgets.reports import document as doc
from eivwidgets.reports.document import MARK, Blocks, Cell, Line, Span
from eivwidgets.reports.markdown_reader import parse, parse_line
from eivwidgets.reports.numbers import PrintedColumn, PrintedValue
from eivwidgets.reports.phrasebook import filled
from eivwidgets.reports.quotes import markdown_text
from eivwidgets.reports.templates import Templates

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_MARKDOWN = 200_000
# For folding a table: the width of a page and of a column's margins, in letters.
_LETTERS_IN_A_LINE, _GAP = 108, 2
_FEWEST_ROWS = 4

Caller = Callable[[], str] | None


def compose(
    template: str,
    templates: Templates,
    style: Style,
    *,
    max_rows: int | None = doc.MAX_ROWS,
    **context: Any,
) -> Blocks:
    """The blocks of a `.md.j2` template. Its tables stop at `max_rows`, and say so."""
    composer = Composer(templates, max_rows)
    tools = {name: getattr(composer, name) for name in vars(Composer) if not name.startswith("_")}
    text = templates.render(template, style, **tools, words=composer.words, **context)
    return parse(text, composer.attached)


class Composer:
    def __init__(self, templates: Templates, max_rows: int | None) -> None:
        self.words = templates.words()
        self.attached: list[Blocks] = []
        self._max_rows = max_rows
        self._counts = {"table": 0, "figure": 0}

    def table(
        self,
        name: str,
        columns: Sequence[tuple[str, Any] | None],
        fold: bool = False,
        caller: Caller = None,
    ) -> Markup:
        """Each column is (heading, cells), and is dropped if its cells are None or False.

        A heading or a cell is plain text, unless it is marked `| safe`: then it is Markdown.
        With `fold`, a narrow table is cut into pieces that stand side by side: one for each
        label in its first column, if there is room.
        """
        kept = [c for c in columns if c and c[1] is not None and c[1] is not False]
        total = len(kept[0][1])
        shown = min(total, self._max_rows or total)
        note = ""
        if shown < total:
            note = filled(self.words["captions"]["cut"], shown=shown, total=total)
        made = tuple(_column(heading, cells[:shown]) for heading, cells in kept)
        made = _folded(made) if fold else made
        return self.attach(doc.TableBlock(made, self._caption("table", caller, note), name))

    def picture(
        self,
        draw: Callable[[], "Figure"],
        code: str = "",
        live: Callable[[], str] | None = None,
        caller: Caller = None,
    ) -> Markup:
        """The figure that `draw` makes. `document.Picture` explains the other two."""
        return self.attach(doc.Picture(draw, self._caption("figure", caller), code, live))

    def markdown(self, text: str, under: int = 2) -> Markup:
        """A user's own Markdown, kept apart so that it cannot reach into what follows it."""
        if len(text) > MAX_MARKDOWN:
            raise refusal("report.too_long.markdown", n=len(text), most=MAX_MARKDOWN)
        return self.attach(*parse(text, under=under))

    def code(self, text: str) -> Markup:
        """Letters and digits, such as a hash, in a typewriter font."""
        return Markup(f"`{text}`") if text.isalnum() else markdown_text(text)

    def room(self, lines: int, prompt: str = "") -> Markup:
        return self.attach(doc.Room(lines, prompt))

    def page_break(self) -> Markup:
        return self.attach(doc.PageBreak())

    def attach(self, *blocks: doc.Block) -> Markup:
        """Blocks that were made in Python, such as a notebook's cells."""
        self.attached.append(blocks)
        return Markup(f"\n\n{MARK}{len(self.attached) - 1}\n\n")

    def _caption(self, kind: str, caller: Caller, note: str = "") -> Line:
        """Only what has a caption has a number."""
        ending = (Span("text", f" {note}"),) if note else ()
        if caller is None:
            return ending
        self._counts[kind] += 1
        label = filled(self.words["captions"][kind], number=self._counts[kind])
        number = Span("strong", children=(Span("text", label),))
        return (number, Span("text", " "), *parse_line(caller()), *ending)


def _folded(columns: tuple[doc.TableColumn, ...]) -> tuple[doc.TableColumn, ...]:
    total = len(columns[0].cells)
    letters = sum(
        _GAP + max(len(doc.plain_text(cell)) for cell in (column.heading, *column.cells))
        for column in columns
    )
    pieces = max(1, min(_LETTERS_IN_A_LINE // (letters + _GAP), total // _FEWEST_ROWS))
    starts = list(range(0, total, math.ceil(total / pieces) or 1))
    labels = () if columns[0].numeric else columns[0].cells
    groups = [row for row, label in enumerate(labels) if not row or label != labels[row - 1]]
    if 1 < len(groups) <= pieces:
        starts = groups
    spans = list(pairwise([*starts, total]))
    height = max((end - start for start, end in spans), default=0)
    folded: list[doc.TableColumn] = []
    for start, end in spans:
        folded += [doc.TableColumn((), [""] * height)] if start else []
        blanks = [""] * (height - end + start)
        folded += (replace(each, cells=[*each.cells[start:end], *blanks]) for each in columns)
    return tuple(folded) or columns


def _column(heading: str, cells: Sequence[Any]) -> doc.TableColumn:
    title = _cell(heading)
    line = (Span("text", title),) if isinstance(title, str) else title
    if isinstance(cells, PrintedColumn):
        return doc.TableColumn(line, list(cells), numeric=True)
    made = [_cell(cell) for cell in cells]
    is_numeric = all(isinstance(cell, PrintedValue) or cell == "" for cell in made)
    return doc.TableColumn(line, made, is_numeric)


def _cell(value: Any) -> Cell:
    if isinstance(value, Markup):
        return parse_line(value)
    return value if isinstance(value, PrintedValue) else " ".join(doc.printable(str(value)).split())
