"""A formula with its values put in, each as it was taken: 293.15 K for a T given as 20 °C."""

import math
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eivwidgets.formatting import DEFAULT_STYLE, Style, format_value
from eivwidgets.formulas.evaluation import with_gradients
from eivwidgets.formulas.functions import WITH_A_UNIT
from eivwidgets.formulas.latex import Written, bracketed, latex_of
from eivwidgets.formulas.tree import (
    BinaryCall,
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Reading,
    Sum,
)
from eivwidgets.uncertainty.bare_estimate import BareEstimate, Derivation


class PutIn(NamedTuple):
    """The right-hand side, as plain text and in LaTeX."""

    text: str
    latex: str


def values_put_in(estimate: BareEstimate, style: Style = DEFAULT_STYLE) -> PutIn:
    plain, latex = replace(style, notation="pm"), replace(style, notation="latex")
    working = estimate._working
    if working is None:
        value, u, unit = estimate.value, estimate.u, estimate.unit
        return PutIn(format_value(value, u, unit, plain), format_value(value, u, unit, latex))
    text, tex = (_Filler(working, each).filled(working.formula.root) for each in (plain, latex))
    return PutIn(_text_of(text, style), latex_of(tex))


class _Filler:
    def __init__(self, working: Derivation, style: Style) -> None:
        self.inputs, self.style = working.inputs, style
        self.values = {name: np.array(each.value) for name, each in working.inputs.items()}
        self.taken = {term.typed: term for term in working.resolved.taken}

    def filled(self, node: Node, parent: Node | None = None) -> Node:
        term = self.taken.get(node)
        is_leaf = isinstance(node.argument if isinstance(node, Reading) else node, Name | Number)
        if term and is_leaf and (term.unit or not isinstance(node, Number)):
            value, gradients = with_gradients(term.node, self.values)
            u = math.hypot(*(float(c) * self.inputs[name].u for name, c in gradients.items()))
            unit = str(term.unit) if term.unit.symbol not in ("°C", "°F") else term.unit.symbol
            return self.leaf(node, parent, float(value), u, unit)
        if isinstance(node, Name):
            given = self.inputs[node.name]
            return self.leaf(node, parent, given.value, given.u, given.unit)
        inner = self.with_filled_parts(node)
        is_shifted = term and term.unit.symbol == "K" and not isinstance(node, Reading)
        return Reading(node.span, "kelvin", inner, "K") if is_shifted else inner

    def with_filled_parts(self, node: Node) -> Node:
        match node:
            case Sum() | Product():
                return replace(node, parts=tuple((n, self.filled(p, node)) for n, p in node.parts))
            case Power():
                base, exponent = self.filled(node.base, node), self.filled(node.exponent, node)
                return replace(node, base=base, exponent=exponent)
            case Call() | Reading():
                return replace(node, argument=self.filled(node.argument))
            case BinaryCall():
                return replace(node, first=self.filled(node.first), second=self.filled(node.second))
        return node

    def leaf(self, node: Node, parent: Node | None, value: float, u: float, unit: str) -> Written:
        text = format_value(value, u, unit, self.style)
        is_plain = re.fullmatch("[0-9.,{}]+", text) or (isinstance(parent, Sum) and value >= 0)
        if parent and not is_plain:
            text = bracketed(text) if self.style.notation == "latex" else f"({text})"
        return Written(node.span, text)


def _text_of(node: Node, style: Style) -> str:
    def part(child: Node, *needing_brackets: type) -> str:
        text = _text_of(child, style)
        return f"({text})" if isinstance(child, needing_brackets) else text

    comma = "; " if style.decimal == "," else ", "
    match node:
        case Number():
            return node.text.replace(".", style.decimal)
        case Name():
            return node.name
        case Sum():
            text = " ".join(f"{'+' if n > 0 else '−'} {part(p, Sum)}" for n, p in node.parts)
            return re.sub("^− ", "−", text.removeprefix("+ "))
        case Product():
            factors = (f"{'×' if n > 0 else '/'} {part(p, Sum, Product)}" for n, p in node.parts)
            return " ".join(factors).removeprefix("× ")
        case Power():
            return "^".join(part(each, Sum, Product, Power) for each in (node.base, node.exponent))
        case BinaryCall():
            return f"{node.function}({part(node.first)}{comma}{part(node.second)})"
        case Reading() if node.function in WITH_A_UNIT:
            return f"{node.function}({part(node.argument)}{comma}{node.unit})"
        case Call() | Reading():
            return f"{node.function}({part(node.argument)})"
