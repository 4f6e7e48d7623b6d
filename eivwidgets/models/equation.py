"""The text of a model: its two sides, its variable and its parameters."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from eivwidgets.errors import refusal
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.tokens import NAME
from eivwidgets.formulas.tree import (
    BinaryCall,
    Call,
    Formula,
    Name,
    Node,
    Power,
    Product,
    Reading,
    Sum,
)
from eivwidgets.models.named import NAMED_MODELS

_APPLIED = re.compile(rf"({NAME.pattern})\((?:{NAME.pattern})\)")


def split_sides(text: str) -> tuple[str, str]:
    """What stands before and after the "=". The first is empty if there is none."""
    left, equals, right = text.partition("=")
    return (left.strip(), right.strip()) if equals else ("", left.strip())


def check_left_side(left: str, x_name: str, y_name: str, columns: Collection[str]) -> None:
    """Any name will do for y, but not that of another column, nor a formula such as ln(y)."""
    squeezed = "".join(left.split()).strip("`")
    if squeezed in ("", "y") or _plain(squeezed) == _plain(y_name):
        return
    name = squeezed
    if (applied := _APPLIED.fullmatch(squeezed)) and squeezed.endswith(("(x)", f"({x_name})")):
        name = applied[1]
    is_other = name != y_name and name in (x_name, *columns)
    # With T² on the axis, "T = …" is the model of another quantity.
    if not NAME.fullmatch(name) or is_other or name in _parts_of(y_name):
        raise refusal("model.not_solved_for_y", left=left, y=y_name)


def right_side(text: str, x_name: str, fixed: Collection[str]) -> tuple[Formula, str]:
    """The formula, and the one name that its variable has in it."""
    if re.fullmatch(r"[^\W\d_]{4,}(?:[ _-][^\W\d_]{3,})*", text) and text != x_name:
        raise refusal("model_input.unknown_model", given=text, names=list(NAMED_MODELS))
    formula = parse_formula(text, [x_name, *fixed])
    variable = x_name if x_name in formula.names else "x"

    def renamed(node: Node) -> Node | None:
        return replace(node, name=variable) if isinstance(node, Name) and node.name == "x" else None

    return Formula(text, substituted(formula.root, renamed)), variable


def substituted(node: Node, other: Callable[[Node], Node | None]) -> Node:
    """The tree, with each outermost node for which `other` gives one replaced by that."""
    if (found := other(node)) is not None:
        return found
    match node:
        case Sum() | Product():
            return replace(node, parts=tuple((s, substituted(p, other)) for s, p in node.parts))
        case Power():
            return Power(
                node.span, substituted(node.base, other), substituted(node.exponent, other)
            )
        case Call() | Reading():
            return replace(node, argument=substituted(node.argument, other))
        case BinaryCall():
            first, second = substituted(node.first, other), substituted(node.second, other)
            return replace(node, first=first, second=second)
    return node


def _plain(name: str) -> str:
    """T^2 and T² are one name, and so are ln(V) and ln V."""
    return re.sub(r"[\s()^]|\*\*", "", name).translate(str.maketrans("²³", "23"))


def _parts_of(y_name: str) -> list[str]:
    """The quantities of which an axis such as T², 1/R or ln(V) is a formula."""
    return NAME.findall(y_name) if re.search(r"[²³^/√]|^(?:ln|log\w*|sqrt)\b", y_name) else []
