"""HTML for pasting into a word processor, which drops style sheets and most MathML."""

from html import escape

from eivwidgets.reports.document import Cell, Span, TableBlock
from eivwidgets.reports.writers.mathml import Node, tree_of

_RULE = "1px solid black"


def table_html(table: TableBlock) -> str:
    def row(tag: str, cells: tuple[Cell, ...], style: str) -> str:
        sides = ("right" if column.numeric else "left" for column in table.columns)
        inside = "".join(
            f'<{tag} style="padding: 1px 8px; text-align: {side}{style}">{line_html(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{inside}</tr>"

    head = row("th", tuple(column.heading for column in table.columns), f"; border-bottom: {_RULE}")
    body = "".join(row("td", cells, "") for cells in table.rows())
    style = f"border-collapse: collapse; border-top: {_RULE}; border-bottom: {_RULE}"
    return f'<table style="{style}">{head}{body}</table>'


def line_html(line: Cell) -> str:
    return escape(line) if isinstance(line, str) else "".join(map(_span, line))


def _span(span: Span) -> str:
    if span.kind == "math" and (tree := tree_of(span.text)):
        return _math(tree)
    if span.kind in ("em", "strong"):
        return f"<{span.kind}>{line_html(span.children)}</{span.kind}>"
    return "<br>" if span.kind == "break" else line_html(span.children or span.text)


def _math(node: Node) -> str:
    parts = [_math(child) for child in node.children]
    match node.tag:
        case "mi" if ("mathvariant", "normal") not in node.attributes:
            return f"<i>{escape(node.text)}</i>"
        case "mo" if node.text in "=+−±×" and ("form", "prefix") not in node.attributes:
            return f" {node.text} "
        case "mspace":
            return "\N{THIN SPACE}"
        case "msub":
            return f"{parts[0]}<sub>{parts[1]}</sub>"
        case "msup":
            return f"{parts[0]}<sup>{parts[1]}</sup>"
        case "msubsup":
            return f"{parts[0]}<sub>{parts[1]}</sub><sup>{parts[2]}</sup>"
        case "mfrac":
            pairs = zip(parts, node.children, strict=True)
            return "/".join(f"({p})" if len(child.children) > 1 else p for p, child in pairs)
        case "msqrt":
            return f"√({''.join(parts)})"
        case "mroot":
            return f"<sup>{parts[1]}</sup>√({parts[0]})"
    return escape(node.text) + "".join(parts)
