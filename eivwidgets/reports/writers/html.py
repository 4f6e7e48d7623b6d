"""A document as one HTML file, which asks nothing of the network."""

import base64
import re
from functools import cache
from html import escape

from markupsafe import Markup

from eivwidgets.bundles import bundle
from eivwidgets.figures import figure_bytes
from eivwidgets.reports import document as doc
from eivwidgets.reports.document import Block, Blocks, Cell, Document, Span
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.mathml import mathml, tree_of, width_of

# A longer table may run over the foot of a printed page.
SHORT_TABLE = 12
# That of page.css. A picture cannot inherit it.
FONT = "Charter, 'Bitstream Charter', Cambria, 'Liberation Serif', 'Times New Roman', serif"


def to_html(document: Document, templates: Templates) -> bytes:
    live = any(isinstance(block, doc.Picture) and block.live for block in document.blocks)
    logo = document.logo
    page = templates.render(
        "page.html.j2",
        title=document.title,
        author=document.author,
        date=document.date,
        logo=logo and data_url(logo.content, logo.format),
        body=Markup(blocks_html(document.blocks)),
        plot_script=Markup(_embedded("report.js") if live else ""),
        plot_style=Markup(_embedded("report.css") if live else ""),
        words=templates.words(),
    )
    return page.encode("utf-8")


def data_url(content: bytes, format: str) -> str:
    kind = "svg+xml" if format == "svg" else format
    return f"data:image/{kind};base64,{base64.b64encode(content).decode('ascii')}"


def blocks_html(blocks: Blocks) -> str:
    return "\n".join(filter(None, map(_block, blocks)))


@cache
def _embedded(name: str) -> str:
    """A built file, with nothing in it that would end its element."""
    return re.sub(r"(?i)</(script|style)", r"<\\/\1", bundle(name))


def _block(block: Block) -> str:
    match block:
        case doc.SectionHeading(level, line):
            return f"<h{level}>{_line(line)}</h{level}>"
        case doc.Paragraph(line):
            return f"<p>{_line(line)}</p>"
        case doc.Equation(latex):
            return _equation(latex)
        case doc.Verbatim(text):
            return f"<pre>{escape(text)}</pre>"
        case doc.Quote(blocks):
            return f"<blockquote>\n{blocks_html(blocks)}\n</blockquote>"
        case doc.Items(items, start):
            inside = "".join(f"<li>{blocks_html(item)}</li>\n" for item in items)
            return (
                f"<ul>\n{inside}</ul>" if start is None else f'<ol start="{start}">\n{inside}</ol>'
            )
        case doc.TableBlock():
            return _table(block)
        case doc.Picture():
            return _picture(block)
        case doc.Room(lines):
            return f'<div class="room">{"<div></div>" * lines}</div>'
        case doc.PageBreak():
            return '<div class="page-break"></div>'
        case doc.Code():
            return ""


def _equation(latex: str) -> str:
    """The style sheet shrinks a formula that is wider than the page, as MathML breaks no lines."""
    tree = tree_of(latex)
    if tree is None:
        return f"<pre>$${escape(latex)}$$</pre>"
    width = max(width_of(tree), 1)
    return f'<div class="equation" style="--em: {width:.0f}">{mathml(latex, display=True)}</div>'


def _picture(picture: doc.Picture) -> str:
    source = data_url(figure_bytes(picture.draw(), "svg", font=FONT), "svg")
    alternative = escape(doc.plain_text(picture.caption[:1]))
    image = f'<img src="{source}" alt="{alternative}">'
    if picture.live:
        payload = f'<script type="application/json">{picture.live()}</script>'
        image = f"<div data-eiv-plot>{payload}{image}</div>"
    return f"<figure>{image}{_caption(picture.caption)}</figure>"


def _caption(caption: doc.Line) -> str:
    return f"<figcaption>{_line(caption)}</figcaption>" if caption else ""


def _table(table: doc.TableBlock) -> str:
    kinds = [' class="number"' if column.numeric else "" for column in table.columns]

    def row(tag: str, cells: tuple[Cell, ...]) -> str:
        pairs = zip(kinds, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{_line(cell)}</{tag}>' for kind, cell in pairs)}</tr>"

    head = row("th", tuple(column.heading for column in table.columns))
    rows = [row("td", cells) for cells in table.rows()]
    kind = "table long" if len(rows) > SHORT_TABLE else "table"
    return "\n".join(
        [
            f'<figure class="{kind}">{_caption(table.caption)}',
            f'<div class="scroll"><table><thead>{head}</thead><tbody>',
            *rows,
            "</tbody></table></div></figure>",
        ]
    )


def _line(line: Cell) -> str:
    return escape(line, quote=False) if isinstance(line, str) else "".join(map(_span, line))


def _span(span: Span) -> str:
    match span.kind:
        case "math":
            return mathml(span.text) or f"<code>${escape(span.text)}$</code>"
        case "code":
            return f"<code>{escape(span.text)}</code>"
        case "em" | "strong":
            return f"<{span.kind}>{_line(span.children)}</{span.kind}>"
        case "link":
            return f'<a href="{escape(span.text)}" rel="noreferrer">{_line(span.children)}</a>'
        case "number":
            return f'<span class="whole">{_line(span.text)}</span>'
        case "break":
            return "<br>"
        case "text":
            return _line(span.text)
