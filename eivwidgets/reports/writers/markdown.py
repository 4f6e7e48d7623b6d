"""Blocks as the Markdown of a notebook's cell, or of one's own document."""

import re
import textwrap

from eivwidgets.reports import document as doc
from eivwidgets.reports.document import Block, Blocks, Cell, Span
from eivwidgets.reports.writers.mathml import tree_of, width_of

# MathJax looks for its delimiters after Markdown has undone any escape, but not across elements.
_APART = {"$": "<span>&#36;</span>", "\\": "<span>&#92;</span>"}
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "[": "&#91;", "]": "&#93;", "`": "&#96;"}
_SPECIAL = re.compile(r"[$\\<>&\[\]`*|~#]|(?<![^\W_])_|_(?![^\W_])|!$")
_WIDEST_EM = 34


def blocks_markdown(blocks: Blocks) -> str:
    return "\n\n".join(filter(None, map(_block, blocks)))


def text_markdown(text: str) -> str:
    def quoted(found: re.Match[str]) -> str:
        return _APART.get(found[0]) or _ENTITIES.get(found[0]) or "\\" + found[0]

    return _SPECIAL.sub(quoted, re.sub(r"\s", " ", doc.printable(text)))


def line_markdown(line: Cell) -> str:
    return text_markdown(line) if isinstance(line, str) else "".join(map(_span, line))


def paragraph_markdown(line: Cell) -> str:
    """A line that cannot be taken for the start of a list or the underline of a heading."""
    lines = (part.lstrip() for part in line_markdown(line).split("\n"))
    return "\n".join(re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", part) for part in lines)


def _block(block: Block) -> str:
    match block:
        case doc.SectionHeading(level, line):
            return f"{'#' * level} {line_markdown(line)}"
        case doc.Paragraph(line):
            return paragraph_markdown(line)
        case doc.Equation(latex):
            return _math(_broken(latex), "$$")
        case doc.Verbatim(text):
            fence = _fence(text, 3)
            return f"{fence}text\n{text}\n{fence}"
        case doc.Quote(blocks):
            return textwrap.indent(blocks_markdown(blocks), "> ", lambda _: True)
        case doc.Items(items, start):
            marks = ("- " if start is None else f"{start + i}. " for i in range(len(items)))
            return "\n".join(
                mark + textwrap.indent(blocks_markdown(item), " " * len(mark)).lstrip()
                for mark, item in zip(marks, items, strict=True)
            )
        case doc.TableBlock():
            return f"{line_markdown(block.caption)}\n\n{_table(block)}".lstrip()
    return ""


def _table(table: doc.TableBlock) -> str:
    def row(cells: tuple[Cell, ...]) -> str:
        texts = (re.sub(r"(?<!\\)\|", r"\\|", line_markdown(cell)) for cell in cells)
        return f"| {' | '.join(texts)} |"

    rule = "|" + "|".join(" ---: " if c.numeric else " :--- " for c in table.columns) + "|"
    return "\n".join([row(tuple(c.heading for c in table.columns)), rule, *map(row, table.rows())])


def _span(span: Span) -> str:
    match span.kind:
        case "math":
            return _math(span.text, "$")
        case "code":
            fence = _fence(span.text, 1)
            return f"{fence} {span.text} {fence}" if "`" in span.text else f"`{span.text}`"
        case "em":
            return f"*{line_markdown(span.children)}*"
        case "strong":
            return f"**{line_markdown(span.children)}**"
        case "link":
            address = span.text.replace("(", "%28").replace(")", "%29")
            return f"[{line_markdown(span.children)}]({address})"
        case "break":
            return "  \n"
        case "text" | "number":
            return text_markdown(span.text)


def _broken(latex: str) -> str:
    """A wide chain of equalities on several lines, as JupyterLab would cut off its result."""
    tree, sides = tree_of(latex), latex.split(" = ")
    if tree is None or len(sides) < 3 or width_of(tree) <= _WIDEST_EM:
        return latex
    if re.search(r"\\(begin|q?quad|left|\\)", latex) or any(
        s.count("{") != s.count("}") for s in sides
    ):
        return latex
    lines = r" \\ &= ".join(sides[1:])
    return rf"\begin{{aligned}} {sides[0]} &= {lines} \end{{aligned}}"


def _math(latex: str, dollars: str) -> str:
    if tree_of(latex) is None or re.search(r"(?<!\\)(?:\\\\)*\$", latex):
        return text_markdown(dollars + latex + dollars)
    # Spaces mean nothing to LaTeX, and these stop a viewer that knows none from seeing markup.
    spaced = re.sub(r"<(?=\S)|\](?=[(\[:])", r"\g<0> ", " ".join(latex.split()))
    return dollars + spaced.replace(r"\|", r"\Vert ").replace("|", r"\vert ").strip() + dollars


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
