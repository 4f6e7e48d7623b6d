"""LaTeX as MathML that holds mathematics and nothing else."""

import html
import re
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from eivwidgets.reports.document import printable

MAX_LENGTH = 4000

# These link, style, load or define. A formula that uses one is shown as it was typed.
_NOT_MATHEMATICS = re.compile(
    r"`|\\(?:href|url|style|class|cssId|html\w*|data|require|unicode|mmlToken|include\w*|input"
    r"|bbox|[egx]?def|let|(?:re)?new(?:command|environment)|DeclareMathOperator)(?![a-zA-Z])"
)
_TOKENS = {"mi", "mn", "mo", "mtext", "mspace"}
_ARGUMENTS = {
    **dict.fromkeys(("mfrac", "mroot", "msub", "msup", "munder", "mover"), 2),
    **dict.fromkeys(("msubsup", "munderover"), 3),
}
_GROUPS = {"mrow", "msqrt", "mphantom", "mtable", "mtr", "mtd"}
_ONLY_STYLE = {"math", "mstyle", "mpadded"}
_ATTRIBUTES = ("mathvariant", "stretchy", "fence", "form", "accent", "linethickness", "width")
_CLOSING = (")", "]", "}", "|", "‖")
_FENCE = (("stretchy", "true"), ("fence", "true"))
_ACCENTS = "¯―^~˙¨→ˇ˘´`"


class Node(NamedTuple):
    tag: str
    text: str = ""
    attributes: tuple[tuple[str, str], ...] = ()
    children: tuple["Node", ...] = ()


@lru_cache(maxsize=512)
def tree_of(latex: str) -> Node | None:
    """None for what does not convert."""
    if len(latex) > MAX_LENGTH or _NOT_MATHEMATICS.search(latex):
        return None
    latex = re.sub(r"\\(begin|end)\{(?:aligned|align\*?)\}", r"\\\1{split}", latex)
    # latex2mathml leaves a single letter in italics unless it is a group of its own.
    latex = re.sub(r"\\mathrm\{(\w)\}", r"\\mathrm{{\1}}", latex)
    try:
        return _node(convert_to_element(latex, display="block"))
    except Exception:  # latex2mathml has a class of its own for each fault, and no common base.
        return None


def mathml(latex: str, *, display: bool = False) -> str | None:
    tree = tree_of(latex)
    if tree is None:
        return None
    return ('<math display="block">' if display else "<math>") + _markup(tree) + "</math>"


def width_of(node: Node) -> float:
    """Roughly how many em the formula takes, erring on the wide side."""
    parts = [width_of(child) for child in node.children]
    if node.tag in ("mfrac", "mover", "munder", "munderover", "mtable"):
        return max(parts, default=0) + 0.3
    if node.tag in ("msub", "msup", "msubsup"):
        return parts[0] + 0.7 * max(parts[1:])
    if node.tag == "mspace":
        width = re.fullmatch(r"(\d+(?:\.\d+)?)em", dict(node.attributes).get("width", ""))
        return float(width[1]) if width else 0.0
    spaced = node.tag == "mo" and node.text in ("=", "+", "−", "×")
    return sum(parts) + (1.2 if spaced else 0.52 * len(node.text)) + (node.tag == "msqrt")


def is_accent(node: Node) -> bool:
    return node.tag == "mover" and len(mark := node.children[1].text) == 1 and mark in _ACCENTS


def _node(element: Element) -> Node:
    tag = "mrow" if element.tag in _ONLY_STYLE else element.tag
    attributes = {
        name: value
        for name in _ATTRIBUTES
        if re.fullmatch(r"-?[a-z0-9.]{1,10}", value := element.get(name, ""))
    }
    if tag in _TOKENS:
        text = element.text or ""
        if tag != "mtext" and (re.match(r"\\.", text) or text == "&"):
            raise ValueError(f"{text} is unknown")
        text = re.sub("&#x([0-9A-F]{1,5});", lambda found: chr(int(found[1], 16)), text)
        if tag == "mi" and len(text) > 1:
            tag = "mo"
        if tag == "mo" and len(text) > 1:
            attributes.update(lspace="0.167em", rspace="0.167em")
        elif text == "/":
            attributes.update(lspace="0", rspace="0")
        elif tag == "mi" and "Α" <= text <= "Ω":
            attributes["mathvariant"] = "normal"
        return Node(tag, printable(text), tuple(attributes.items()))
    children = [_node(child) for child in element]
    if tag not in _GROUPS and len(children) != _ARGUMENTS[tag]:
        raise ValueError(f"{tag} lacks an argument")
    node = Node(tag, "", tuple(attributes.items()), tuple(children))
    if is_accent(node):
        return node._replace(attributes=(("accent", "true"),))
    return node._replace(children=_joined(children)) if tag in _GROUPS else node


def _joined(nodes: list[Node]) -> tuple[Node, ...]:
    """With 0{,}5 as one number, and upright letters as one word, so that no gaps open in them."""
    joined: list[Node] = []
    for node in nodes:
        last = joined[-1] if joined else Node("")
        if last.tag == "mn" and [child.text for child in node.children] == [","]:
            joined[-1] = last._replace(text=last.text + ",")
        elif (last.tag == node.tag == "mn" and last.text.endswith(",")) or (
            last.tag == node.tag == "mi"
            and last.attributes == node.attributes == (("mathvariant", "normal"),)
        ):
            joined[-1] = last._replace(text=last.text + node.text)
        elif node.text in _CLOSING and _is_stack(last) and joined[-2:-1] and joined[-2].tag == "mo":
            # Brackets grow only with what is in their own group.
            opening = joined[-2]._replace(attributes=_FENCE)
            joined[-2:] = [Node("mrow", children=(opening, last, node._replace(attributes=_FENCE)))]
        elif node.text == "−" and last.tag == "mo" and last.text in "(=×+,":
            # A browser would otherwise space this sign as if it were a subtraction.
            joined.append(node._replace(attributes=(("form", "prefix"),)))
        else:
            joined.append(node)
    return tuple(joined)


def _is_stack(node: Node) -> bool:
    return node.tag == "mtable" or ("linethickness", "0") in node.attributes


def _markup(node: Node) -> str:
    if node.tag == "mrow" and len(node.children) == 1:
        return _markup(node.children[0])
    attributes = "".join(f' {name}="{value}"' for name, value in node.attributes)
    inside = html.escape(node.text) + "".join(map(_markup, node.children))
    return f"<{node.tag}{attributes}>{inside}</{node.tag}>"
