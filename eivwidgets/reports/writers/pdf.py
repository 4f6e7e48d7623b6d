"""A document as a PDF, set by Typst. All text reaches Typst inside string literals."""

from itertools import pairwise
from pathlib import Path

import matplotlib
from markupsafe import Markup

from eivwidgets.figures import figure_bytes
from eivwidgets.figures.fonts import warn_of_boxes
from eivwidgets.reports import document as doc
from eivwidgets.reports.document import Block, Blocks, Cell, Document, Span
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.typesetter import typeset
from eivwidgets.reports.writers.typst_math import string, typst_math
from eivwidgets.speedups import apart, is_in_a_kernel


def to_pdf(document: Document, templates: Templates) -> bytes:
    words = templates.words()
    body = _Body(words["page"]["font"])
    logo = f"logo.{document.logo.format}" if document.logo else ""
    source = templates.render(
        "page.typ.j2",
        title=document.title,
        author=document.author,
        date=document.date,
        logo=logo,
        body=Markup(body.blocks(document.blocks)),
        words=words,
    )
    files = {**body.pictures, "main.typ": source.encode("utf-8")}
    warn_of_boxes("".join(content.decode("utf-8") for content in files.values()))
    if document.logo:
        files[logo] = document.logo.content
    fonts = str(Path(matplotlib.get_data_path(), "fonts", "ttf"))
    if is_in_a_kernel() and not document.is_one_of_many:
        pdf: bytes = apart(typeset.__module__, typeset.__name__, files, fonts)
        return pdf
    return typeset(files, fonts)


class _Body:
    """Blocks as Typst, and the files of their pictures."""

    def __init__(self, font: str) -> None:
        self._font = font
        self.pictures: dict[str, bytes] = {}

    def blocks(self, blocks: Blocks) -> str:
        codes = list(map(self._block, blocks))
        for i, (block, following) in enumerate(pairwise(blocks)):
            if isinstance(block, doc.Paragraph) and isinstance(following, doc.Equation):
                # A line that leads up to an equation stays on its page.
                codes[i] = f"block(sticky: true, {codes[i]})"
        return "\n\n".join(f"#{code}" for code in codes if code)

    def _block(self, block: Block) -> str:
        """A Typst expression. page.typ.j2 defines the functions that Typst itself does not have."""
        match block:
            case doc.SectionHeading(level, line):
                return f"heading(level: {max(level - 1, 1)}, {_line(line)})"
            case doc.Paragraph(line):
                return f"par({_line(line)})"
            case doc.Equation(latex):
                math = typst_math(latex)
                return (
                    f"fitted($ {math} $)" if math else f"raw({string(f'$${latex}$$')}, block: true)"
                )
            case doc.Verbatim(text):
                return f"raw({string(text)}, block: true)"
            case doc.Quote(blocks):
                return f"callout[{self.blocks(blocks)}]"
            case doc.Items(items, start):
                inside = "".join(f"[{self.blocks(item)}], " for item in items)
                return f"list({inside})" if start is None else f"enum(start: {start}, {inside})"
            case doc.TableBlock(columns, caption):
                numeric = "".join(f"{str(column.numeric).lower()}, " for column in columns)
                head = "".join(f"{_line(column.heading)}, " for column in columns)
                rows = "".join(f"({', '.join(map(_line, row))},),\n" for row in block.rows())
                return f"ruled({_caption(caption)}, ({numeric}), ({head}), (\n{rows}))"
            case doc.Picture(draw, caption):
                name = f"figure{len(self.pictures)}.svg"
                self.pictures[name] = figure_bytes(draw(), "svg", font=f"'{self._font}'")
                return f"picture({string(name)}, {_caption(caption)})"
            case doc.Room(lines):
                return f"room({lines})"
            case doc.PageBreak():
                return "pagebreak(weak: true)"
        return ""


def _caption(caption: doc.Line) -> str:
    return _line(caption) if caption else "none"


def _line(line: Cell) -> str:
    if isinstance(line, str):
        return string(line)
    return "[" + "".join(f"#{_span(span)};" for span in line) + "]"


def _span(span: Span) -> str:
    match span.kind:
        case "math":
            math = typst_math(span.text)
            return f"(${math}$)" if math else f"raw({string(f'${span.text}$')})"
        case "code":
            return f"raw({string(span.text)})"
        case "em":
            return f"emph({_line(span.children)})"
        case "strong":
            return f"strong({_line(span.children)})"
        case "link":
            return f"link({string(span.text)}, {_line(span.children)})"
        case "number":
            return f"box({string(span.text)})"
        case "break":
            return "linebreak()"
        case "text":
            return string(span.text)
