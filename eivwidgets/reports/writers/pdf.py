"""A document as a PDF, set by Typst. All text reaches Typst inside string literals."""

import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from markupsafe import Markup

from eivwidgets.errors import refusal
from eivwidgets.figures import figure_bytes
from eivwidgets.figures.fonts import warn_of_boxes
from eivwidgets.reports import document as doc
from eivwidgets.reports.document import Block, Blocks, Cell, Document, Span
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.typst_math import string, typst_math
from eivwidgets.speedups import library


def require_typst() -> Any:
    return library("typst", "eivwidgets[pdf]")


def to_pdf(document: Document, templates: Templates) -> bytes:
    typst, words = require_typst(), templates.words()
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
    try:
        # Typst can read only under its root, and that holds nothing but the pictures.
        with tempfile.TemporaryDirectory() as root:
            for name, content in files.items():
                Path(root, name).write_bytes(content)
            pdf: bytes = typst.compile(Path(root, "main.typ"), root=root, font_paths=_fonts())
    except typst.TypstError as error:
        raise refusal("report.typst_failed", cause=error.message) from None
    except OSError as error:
        raise refusal("report.no_room", cause=error.strerror or str(error)) from None
    return pdf


@cache
def _fonts() -> Any:
    """Typst's own fonts, with matplotlib's and the system's for letters that they lack."""
    return require_typst().Fonts(font_paths=[str(Path(matplotlib.get_data_path(), "fonts", "ttf"))])


class _Body:
    """Blocks as Typst, and the files of their pictures."""

    def __init__(self, font: str) -> None:
        self._font = font
        self.pictures: dict[str, bytes] = {}

    def blocks(self, blocks: Blocks) -> str:
        return "\n\n".join(f"#{code}" for code in map(self._block, blocks) if code)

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
