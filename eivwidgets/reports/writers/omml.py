"""Mathematics for Word (OMML), written from the same tree as the MathML."""

import re
from collections.abc import Sequence
from xml.sax.saxutils import escape, quoteattr

from eivwidgets.reports.writers.mathml import Node, is_accent, tree_of, width_of

_NAMESPACES = (
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
)
_PAIRS = {"(": ")", "[": "]", "{": "}", "⟨": "⟩", "|": "|", "‖": "‖"}
_ACCENTS = {"^": "\u0302", "~": "\u0303", "˙": "\u0307", "¨": "\u0308", "→": "\u20d7"}
_LARGE = ("∑", "∏", "∫")
_BREAKS = ("=", "+", "−", "≈")
_SCRIPTS = {
    "msub": ("sSub", "sub"),
    "msup": ("sSup", "sup"),
    "msubsup": ("sSubSup", "sub", "sup"),
    "munder": ("limLow", "lim"),
    "mover": ("limUpp", "lim"),
    "munderover": ("sSubSup", "sub", "sup"),
}
# The em that a line of the page holds. LibreOffice never breaks an equation by itself.
_LINE = 38


def inline_omml(latex: str) -> str | None:
    """An oMath element, or None for what does not convert."""
    tree = tree_of(latex)
    return None if tree is None else f"<m:oMath {_NAMESPACES}>{_row([tree])}</m:oMath>"


def display_omml(latex: str) -> list[str] | None:
    """An oMathPara element for each line of an equation, or None for what does not convert."""
    tree = tree_of(latex)
    if tree is None:
        return None
    nodes = _flat([tree])
    rows = [nodes]
    if len(nodes) == 1 and nodes[0].tag == "mtable":
        rows = [
            _flat([n for cell in row.children for n in cell.children]) for row in nodes[0].children
        ]
    return [
        f"<m:oMathPara {_NAMESPACES}><m:oMath>{_row(line)}</m:oMath></m:oMathPara>"
        for row in rows
        for line in _lines(_bracketed(row))
    ]


def _lines(nodes: Sequence[Node]) -> list[list[Node]]:
    """A row broken before a sign or at a wide space, wherever it would pass the margin."""
    pieces: list[list[Node]] = [[]]
    for node in nodes:
        is_gap = node.tag == "mspace" and width_of(node) >= 1
        follows_sign = bool(pieces[-1]) and _is_sign(pieces[-1][-1])
        if is_gap or (node.tag == "mo" and node.text in _BREAKS and not follows_sign):
            pieces.append([])
        pieces[-1].append(node)
    lines: list[list[Node]] = [[]]
    for piece in pieces:
        if lines[-1] and sum(map(width_of, lines[-1] + piece)) > _LINE:
            lines.append([])
        lines[-1] += piece
    return lines


def _flat(nodes: Sequence[Node]) -> list[Node]:
    """The nodes without their grouping, which OMML has no element for."""
    return [
        inner
        for node in nodes
        for inner in (_flat(node.children) if node.tag == "mrow" else [node])
    ]


def _bracketed(nodes: Sequence[Node]) -> list[Node]:
    """The row with each pair of brackets as one node, which any script on the closing one takes.

    LibreOffice shows a script on a bare bracket as an error.
    """
    done: list[Node] = []
    opened: list[int] = []
    for node in _flat(nodes):
        base = node.children[0] if node.tag in _SCRIPTS else node
        sign = base.text if base.tag == "mo" else ""
        if opened and sign == _PAIRS[done[opened[-1]].text]:
            start = opened.pop()
            pair = Node("fenced", done[start].text + sign, children=tuple(done[start + 1 :]))
            done[start:] = [
                pair if base is node else node._replace(children=(pair, *node.children[1:]))
            ]
            continue
        if sign in _PAIRS and base is node:
            opened.append(len(done))
        done.append(node)
    return done


def _row(nodes: Sequence[Node]) -> str:
    row = _bracketed(nodes)
    parts = []
    # LibreOffice takes a sign with nothing on one side for an error.
    if row and _is_sign(row[0]) and row[0].text not in "+−±":
        parts.append(_text(""))
    for place, node in enumerate(row):
        base = node.children[0] if node.tag in _SCRIPTS else node
        if base.text in _LARGE:
            end = next((i for i in range(place + 1, len(row)) if _ends_term(row[i])), len(row))
            return "".join(
                [*parts, _large(node, base.text, row[place + 1 : end]), _after(row[end:])]
            )
        parts.append(_element(node))
    if row and _is_sign(row[-1]):
        parts.append(_text(""))
    return "".join(parts)


def _after(rest: Sequence[Node]) -> str:
    return _row(rest) if rest else ""


def _is_sign(node: Node) -> bool:
    return node.tag == "mo" and len(node.text) == 1 and node.text in "=+−±×·⋅<>≤≥≈/"


def _ends_term(node: Node) -> bool:
    return node.tag == "mo" and node.text in (*_BREAKS, ",")


def _tag(name: str, *inside: str) -> str:
    return f"<m:{name}>{''.join(inside)}</m:{name}>"


def _setting(name: str, value: str) -> str:
    return f"<m:{name} m:val={quoteattr(value)}/>"


def _argument(name: str, *nodes: Node) -> str:
    return _tag(name, _row(nodes) or _text(""))


def _large(node: Node, sign: str, term: Sequence[Node]) -> str:
    places = {"msub": "b", "munder": "b", "msup": "t", "mover": "t"}.get(node.tag, "bt")
    limits = dict(zip(places, node.children[1:], strict=False))
    hidden = [
        _setting(name, "1") for at, name in (("b", "subHide"), ("t", "supHide")) if at not in limits
    ]
    return _tag(
        "nary",
        _tag("naryPr", _setting("chr", sign), _setting("limLoc", "undOvr"), *hidden),
        _argument("sub", limits["b"]) if "b" in limits else "<m:sub/>",
        _argument("sup", limits["t"]) if "t" in limits else "<m:sup/>",
        _argument("e", *term),
    )


def _element(node: Node) -> str:
    parts = node.children
    match node.tag:
        case "fenced":
            ends = _setting("begChr", node.text[0]), _setting("endChr", node.text[1])
            return _tag("d", _tag("dPr", *ends), _argument("e", *parts))
        case "mfrac":
            is_stack = ("linethickness", "0") in node.attributes
            kind = _tag("fPr", _setting("type", "noBar")) if is_stack else ""
            return _tag("f", kind, _argument("num", parts[0]), _argument("den", parts[1]))
        case "msqrt":
            return _tag(
                "rad", _tag("radPr", _setting("degHide", "1")), "<m:deg/>", _argument("e", *parts)
            )
        case "mroot":
            return _tag("rad", _argument("deg", parts[1]), _argument("e", parts[0]))
        case "mphantom":
            return _tag("phant", _tag("phantPr", _setting("show", "0")), _argument("e", *parts))
        case "mtable":
            return _matrix(parts)
        case "mover" if is_accent(node):
            if mark := _ACCENTS.get(parts[1].text):
                return _tag("acc", _tag("accPr", _setting("chr", mark)), _argument("e", parts[0]))
            return _tag("bar", _tag("barPr", _setting("pos", "top")), _argument("e", parts[0]))
        case tag if tag in _SCRIPTS:
            name, *places = _SCRIPTS[tag]
            return _tag(name, *map(_argument, ("e", *places), parts))
    return _token(node)


def _matrix(rows: Sequence[Node]) -> str:
    width = max((len(row.children) for row in rows), default=0)
    cells = ([*(cell.children for cell in row.children), *[()] * width][:width] for row in rows)
    return _tag("m", *(_tag("mr", *(_argument("e", *cell) for cell in row)) for row in cells))


def _token(node: Node) -> str:
    if node.tag == "mspace":
        width = width_of(node)
        return _text("\u2003" * round(width) or "\u2009" if width else "")
    is_upright = ("mathvariant", "normal") in node.attributes or node.tag == "mtext"
    # Anything but a letter, a number or a known sign could be a command to LibreOffice.
    is_plain = _is_sign(node) or re.fullmatch(r"[^\W\d_]|[\d.]+|,", node.text)
    return _run(node.text) if is_plain and not is_upright else _text(node.text)


def _run(text: str, style: str = "") -> str:
    font = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
    return f'<m:r>{style}{font}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def _text(text: str) -> str:
    """Upright text, in which nothing has a meaning."""
    return _run(text or "\u200b", _tag("rPr", "<m:nor/>"))
