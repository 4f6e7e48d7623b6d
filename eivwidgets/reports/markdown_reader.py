"""Markdown with mathematics, read into the blocks of a document.

Raw HTML stays text, an image becomes a link, and a link leads only to the web or to an address.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from eivwidgets.reports import document as doc
from eivwidgets.reports.document import MARK, NUMBER, Block, Blocks, Line, Span

_LINK = re.compile(r"(?:https?://|mailto:)[\w\-.~:/?#@!&*+,;=%()]+", re.I | re.A)
_DEEPEST_HEADING = 4
# Scripts that set no blanks between words are left out, as there it is how a word is stressed.
_OF_A_FORMULA = "0-9A-Za-zµ-ω"
_TIMES = re.compile(rf"(?<=[{_OF_A_FORMULA})²³°])\*\*?(?=[{_OF_A_FORMULA}(√]|-\d)")


def _times(state: StateInline, silent: bool) -> bool:
    """The asterisks of 2*pi*r and x**2 are signs, and stress nothing."""
    if not (found := _TIMES.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.pending += found[0]
    state.pos = found.end()
    return True


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.inline.ruler.before("emphasis", "times", _times)
    return parser.use(
        dollarmath_plugin,
        allow_labels=False,
        allow_space=False,
        allow_digits=False,
        allow_blank_lines=False,
        double_inline=True,
    )


def parse(text: str, attached: Sequence[Blocks] = (), under: int = 0) -> Blocks:
    """The blocks of a text. Its headings are put `under` so many levels."""
    root = SyntaxTreeNode(_parser().parse(doc.printable(text.replace("\r\n", "\n"))))
    return _blocks(root, attached, under)


def parse_line(text: str) -> Line:
    root = SyntaxTreeNode(_parser().parseInline(" ".join(doc.printable(text).split())))
    return _line(root.children[0]) if root.children else ()


def _blocks(parent: SyntaxTreeNode, attached: Sequence[Blocks], under: int) -> Blocks:
    return tuple(block for node in parent.children for block in _block(node, attached, under))


def _block(node: SyntaxTreeNode, attached: Sequence[Blocks], under: int) -> Iterator[Block]:
    match node.type:
        case "paragraph":
            mark = re.fullmatch(rf"{MARK}(\d+)", node.children[0].content)
            yield from attached[int(mark[1])] if mark and attached else _prose(node.children[0])
        case "heading":
            level = min(int(node.tag[1]) + under, _DEEPEST_HEADING)
            yield doc.SectionHeading(level, _line(node.children[0]))
        case "math_block":
            yield doc.Equation(node.content.strip())
        case "fence" | "code_block":
            yield doc.Verbatim(node.content.rstrip("\n"))
        case "blockquote":
            yield doc.Quote(_blocks(node, attached, under))
        case "bullet_list" | "ordered_list":
            items = tuple(_blocks(item, attached, under) for item in node.children)
            numbered = node.type == "ordered_list"
            yield doc.Items(items, int(node.attrs.get("start", 1)) if numbered else None)
        case "table":
            yield _table(node)


def _prose(inline: SyntaxTreeNode) -> Iterator[Block]:
    """A paragraph, broken at each displayed equation in it."""
    spans: list[Span] = []
    for node in [*inline.children, None]:
        if node is not None and node.type != "math_inline_double":
            spans += _spans(node) if spans or node.type != "softbreak" else ()
            continue
        if doc.plain_text(tuple(spans)).strip():
            yield doc.Paragraph(tuple(spans))
        spans = []
        if node is not None:
            yield doc.Equation(node.content.strip())


def _table(node: SyntaxTreeNode) -> doc.TableBlock:
    rows = [row.children for part in node.children for row in part.children]
    return doc.TableBlock(
        tuple(
            doc.TableColumn(
                _line(head.children[0]),
                [_line(cell.children[0]) for cell in cells],
                numeric="right" in str(head.attrs.get("style", "")),
            )
            for head, *cells in zip(*rows, strict=True)
        )
    )


def _line(parent: SyntaxTreeNode) -> Line:
    return tuple(span for node in parent.children for span in _spans(node))


def _spans(node: SyntaxTreeNode) -> Line:
    if node.type != "text":
        return (_span(node),)
    pieces = enumerate(doc.printable(node.content).split(NUMBER))
    return tuple(Span("number" if index % 2 else "text", text) for index, text in pieces if text)


def _span(node: SyntaxTreeNode) -> Span:
    match node.type:
        case "math_inline" | "math_inline_double":
            return Span("math", node.content)
        case "code_inline":
            return Span("code", node.content)
        case "em":
            return Span("em", children=_line(node))
        case "strong":
            return Span("strong", children=_line(node))
        case "softbreak":
            return Span("text", " ")
        case "hardbreak":
            return Span("break")
        case "link" | "image":
            address = str(node.attrs.get("href") or node.attrs.get("src") or "")
            label = doc.plain_text(_line(node)) or address
            if _LINK.fullmatch(address):
                return Span("link", address, (Span("text", label),))
            return Span("text", label if label == address else f"{label} ({address})")
    return Span("text", doc.printable(node.content))
