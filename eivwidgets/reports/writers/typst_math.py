"""Mathematics for Typst, written from the same tree as the MathML.

Each character is an escape or part of a string, so nothing that a user types can become code, and
a formula that HTML can show cannot stop the PDF.
"""

import re

from eivwidgets.reports.document import printable
from eivwidgets.reports.writers.mathml import Node, is_accent, tree_of

_ACCENTS = {"¯": "macron", "^": "hat", "~": "tilde", "˙": "dot", "¨": "dot.double", "→": "arrow"}
_SCRIPTS = {
    **dict.fromkeys(("msub", "munder"), ("b",)),
    **dict.fromkeys(("msup", "mover"), ("t",)),
    **dict.fromkeys(("msubsup", "munderover"), ("b", "t")),
}


def string(text: str) -> str:
    """A Typst string literal."""
    return '"' + re.sub(r'[\\"\n\t]', lambda found: _escape(found[0]), printable(text)) + '"'


def typst_math(latex: str) -> str | None:
    """What goes between the dollar signs, or None for what does not convert."""
    tree = tree_of(latex)
    return None if tree is None else _math(tree)


def _escape(character: str) -> str:
    return f"\\u{{{ord(character):x}}}"


def _math(node: Node) -> str:
    if node.tag == "mtable":
        rows = (
            ",".join(f"display({_math(cell)})" for cell in row.children) or '""'
            for row in node.children
        )
        return f"mat(delim:#none,align:#left,row-gap:#0.5em,{';'.join(rows) or string('')})"
    parts = [_math(child) for child in node.children]
    match node.tag:
        case "mi" | "mn" | "mo" | "mtext" | "mspace":
            return _token(node)
        case "mfrac" if ("linethickness", "0") in node.attributes:
            return f"vec(delim:#none,{parts[0]},{parts[1]})"
        case "mfrac":
            return f"frac({parts[0]},{parts[1]})"
        case "mroot":
            return f"root({parts[1]},{parts[0]})"
        case "msqrt":
            return f"sqrt({_row(node, parts)})"
        case "mphantom":
            return f"#hide(${_row(node, parts)}$);"
        case "mover" if is_accent(node):
            return f"{_ACCENTS.get(node.children[1].text, 'overline')}({parts[0]})"
        case "msup" if set(node.children[1].text) == {"′"}:
            return parts[0] + parts[1]
        case tag if tag in _SCRIPTS:
            base = f"limits({parts[0]})" if "under" in tag or tag == "mover" else parts[0]
            scripts = (f"{at}:{part}" for at, part in zip(_SCRIPTS[tag], parts[1:], strict=True))
            return f"attach({base},{','.join(scripts)})"
    return _row(node, parts)


def _row(node: Node, parts: list[str]) -> str:
    children = node.children
    if not children:
        return '""'
    if ("fence", "true") in children[0].attributes:
        return f"lr({''.join(parts)})"
    return "".join(parts)


def _token(node: Node) -> str:
    text, attributes = node.text, dict(node.attributes)
    if node.tag == "mspace":
        width = re.fullmatch(r"-?\d(?:\.\d+)?em", attributes.get("width", ""))
        return f"#h({width[0] if width else '0.2em'});"
    if node.tag == "mo" and len(text) > 1:
        return f"op({string(text)})"
    if len(text) != 1 or node.tag in ("mn", "mtext"):
        return string(text)
    is_upright = attributes.get("mathvariant") == "normal"
    return f"upright({_escape(text)})" if is_upright else _escape(text)
