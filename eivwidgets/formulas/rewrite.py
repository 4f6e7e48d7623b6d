"""A user's formula with explicit spellings put around some of its parts."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.tokens import closing_bracket
from eivwidgets.formulas.tree import Name, Node, Span, walk
from eivwidgets.units.algebra import Unit, conversion, turning_factor
from eivwidgets.units.spelling import parse_unit


class Wrap(NamedTuple):
    span: Span
    before: str
    after: str


def in_call(node: Node, function: str, unit: Unit | None = None) -> Wrap:
    """kelvin(node), or number(node, unit)."""
    return Wrap(node.span, f"{function}(", ")" if unit is None else f", {_typed(unit)})")


def relabelled(node: Node, taken_in: Unit, called: Unit, times: str = "") -> Wrap:
    """The node's number in one unit, under the name of another."""
    after = f", {_typed(taken_in)}){times}, {_typed(called)})"
    return Wrap(node.span, "quantity(number(", after)


def rewritten(text: str, wraps: Iterable[Wrap]) -> str:
    """Of two wraps around the same part, the later is the outer."""
    insertions = []
    for order, wrap in enumerate(dict.fromkeys(wraps)):
        start, end = without_brackets(text, wrap.span)
        insertions.append((start, 1, -end, -order, wrap.before))
        insertions.append((end, 0, -start, order, wrap.after))
    for position, *_, inserted in sorted(insertions, reverse=True):
        text = text[:position] + inserted + text[position:]
    return text


def without_brackets(text: str, span: Span) -> Span:
    start, end = span
    while text[start] == "(" and closing_bracket(text, start + 1) == end - 1:
        start, end = start + 1, end - 1
    return start, end


def with_shown_units(
    formula: str, known: Collection[str], units: Mapping[str, tuple[str, str]]
) -> str:
    """The formula as it reads if names stand for their quantities in the units that are shown.

    `units` has, for each such name, the quantity's own unit and the one in which it is shown.
    """
    wraps = []
    for node in walk(parse_formula(formula, known).root):
        if isinstance(node, Name) and node.name in units:
            own, shown = map(parse_unit, units[node.name])
            if not own:
                wraps.append(relabelled(node, shown, shown))
            elif conversion(own, shown) and turning_factor(own, shown) != 1:
                # `to` puts no 2π between Hz and rad/s.
                wraps += [in_call(node, "quantity", parse_unit("1/s"))]
                wraps += [in_call(node, "quantity", shown)]
            else:
                wraps.append(in_call(node, "quantity", shown))
    return rewritten(formula, wraps)


def _typed(unit: Unit) -> str:
    return "deg" if unit.symbol == "°" else str(unit) or "1"
