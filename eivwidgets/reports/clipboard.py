"""The figure, a table or the result, ready to be pasted into a document."""

import re
from typing import Any

from eivwidgets.figures import figure_bytes
from eivwidgets.formatting import FROM_SUPERSCRIPT
from eivwidgets.reports import document as doc
from eivwidgets.reports.numbers import PrintedValue
from eivwidgets.reports.outline import blocks_of
from eivwidgets.reports.parts import figure, table_block, tables_in
from eivwidgets.reports.report_options import PathName, language_of, style_of
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.html import data_url
from eivwidgets.reports.writers.latex_table import label_of
from eivwidgets.reports.writers.pasted import line_html, table_html

_DPI, _CSS_PIXELS_PER_INCH = 200, 96


def clip(source: Any, what: str, language: PathName | None = None) -> dict[str, str | bytes]:
    """`what` is "figure", "result" or the name of a table. Gives its content by MIME type."""
    subject = Subject(source)
    templates = Templates(language=language_of(subject, language))
    style = style_of(subject, None, templates.language)
    if what == "figure":
        drawn = figure(source, language=language)
        png = figure_bytes(drawn, "png", _DPI)
        width = round(drawn.get_figwidth() * _CSS_PIXELS_PER_INCH)
        image = f'<img src="{data_url(png, "png")}" width="{width}" alt="">'
        return {"image/png": png, "text/html": image, "text/plain": ""}
    if what != "result":
        return _clipped([table_block(subject, templates, style, what)])
    # The whole section, as it tells of any what-if, doubt or point left out.
    chosen = ["result", "derived"]
    blocks = blocks_of(subject, templates, style, chosen, short=True)[1:]
    ends = (i for i, block in enumerate(blocks) if isinstance(block, doc.SectionHeading))
    return _clipped(_flat(blocks[: next(ends, None)]))


def table_names(source: Any) -> list[str]:
    """Those that a short report has, which take no time to make."""
    subject = Subject(source)
    sections = ["result", "data", "derived"]
    names = tables_in(subject, Templates(), style_of(subject, None), sections)
    return [name for name in names if name != "result"]


def _flat(blocks: doc.Blocks) -> list[doc.Paragraph | doc.TableBlock]:
    found: list[doc.Paragraph | doc.TableBlock] = []
    for block in blocks:
        match block:
            case doc.Paragraph() | doc.TableBlock():
                found.append(block)
            case doc.Quote(inner):
                found += _flat(inner)
            case doc.Items(items):
                found += (each for item in items for each in _flat(item))
    return found


def _clipped(blocks: list[doc.Paragraph | doc.TableBlock]) -> dict[str, str | bytes]:
    texts, pieces = [], []
    for block in blocks:
        if isinstance(block, doc.Paragraph):
            texts.append(_text(block.line))
            pieces.append(f"<p>{line_html(block.line)}</p>")
        else:
            rows = [tuple(column.heading for column in block.columns), *block.rows()]
            texts.append("\n".join("\t".join(map(_cell, row)) for row in rows))
            pieces.append(table_html(block))
    return {"text/plain": "\n\n".join(texts), "text/html": "\n".join(pieces)}


def _text(line: doc.Line) -> str:
    return "".join("\n" if span.kind == "break" else label_of((span,)) for span in line)


def _cell(cell: doc.Cell) -> str:
    """For a spreadsheet, which takes only a hyphen for a minus, and must not run a user's text."""
    text = label_of(cell)
    if isinstance(cell, PrintedValue):
        power = re.fullmatch(r"(\S+) × 10(\S+)", text)
        text = f"{power[1]}e{power[2].translate(FROM_SUPERSCRIPT)}" if power else text
        return text if cell.u is not None else text.replace("−", "-")
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
