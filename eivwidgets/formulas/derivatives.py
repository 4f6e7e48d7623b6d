"""Derivatives as formulas, for people to read. No number of a result comes from here.

An expression is held as a sum of terms, each a coefficient times powers of factors. Like terms and
like factors are collected, and nothing is multiplied out, so the result keeps the typed order.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.formulas.functions import FUNCTIONS, FUNCTIONS_OF_TWO, function_named
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.rewrite import without_brackets
from eivwidgets.formulas.terms import free_names
from eivwidgets.formulas.tokens import NAME
from eivwidgets.formulas.tree import (
    BinaryCall,
    Call,
    Formula,
    Name,
    Node,
    Number,
    Power,
    Product,
    Reading,
    Sum,
    children,
    walk,
)

MAX_NODES = 120
MAX_DEPTH = 10
# Beyond these a number is left as it was typed, so that (2*x)^999999999 is not worked out.
_MAX_EXPONENT = 12
_MAX_COEFFICIENT = 10**6


class _Monomial(NamedTuple):
    """Each factor is a text that can stand under a power. A float coefficient was a decimal."""

    coefficient: Fraction | float
    factors: Mapping[str, Fraction]


_Expression = list[_Monomial]
_ONE: _Expression = [_Monomial(Fraction(1), {})]
_MINUS_ONE: _Expression = [_Monomial(Fraction(-1), {})]


@lru_cache(maxsize=256)
def derivatives_of(formula: Formula) -> tuple[tuple[str, str], ...]:
    """Each name with its derivative, or nothing if the formula is too large to be read."""
    nodes = list(walk(formula.root))
    if len(nodes) > MAX_NODES or _depth(formula.root) > MAX_DEPTH:
        return ()
    # Whether quantity(d, mm) converts a unit or gives one is not known from the text.
    quantities = (n for n in nodes if isinstance(n, Reading) and n.function == "quantity")
    if any(free_names(node.argument) for node in quantities):
        return ()
    return tuple((name, _text(_derivative(formula.root, name))) for name in formula.names)


def _depth(node: Node) -> int:
    return 1 + max(map(_depth, children(node)), default=0)


def _value(node: Node, bound: Mapping[str, _Expression]) -> _Expression:
    """`bound` has what the x and y of a function's written derivative stand for."""
    inner = [_value(child, bound) for child in children(node)]
    match node:
        case Number():
            return _number(node)
        case Name() if node.name in bound:
            return bound[node.name]
        case Name():
            name = node.name
            is_plain = NAME.fullmatch(name) and not function_named(name) and name != "pi"
            return _factor(name if is_plain or name in CONSTANTS else f"`{name}`")
        case Sum():
            return _signed_sum(node, inner)
        case Product():
            signs = (Fraction(sign) for sign, _ in node.parts)
            return _product(map(_power, inner, signs))
        case Power():
            return _raised(inner[0], inner[1])
        case Call(function="sqrt"):
            return _power(inner[0], Fraction(1, 2))
        case Reading(function="number" | "quantity"):
            return _factor(f"{node.function}({_text(inner[0])}, {node.unit})")
        case Call() | BinaryCall() | Reading():
            return _factor(f"{node.function}({', '.join(map(_text, inner))})")


def _derivative(node: Node, name: str) -> _Expression:
    if isinstance(node, Name):
        return _ONE if node.name == name else []
    slopes = [_derivative(child, name) for child in children(node)]
    if isinstance(node, Sum):
        return _signed_sum(node, slopes)
    return _sum(_product([_partial(node, i), slope]) for i, slope in enumerate(slopes) if slope)


def _partial(node: Node, index: int) -> _Expression:
    """The derivative of a node by one of its children."""
    inner = [_value(child, {}) for child in children(node)]
    match node:
        case Product():
            powers = [Fraction(sign) for sign, _ in node.parts]
            sign = _ONE if powers[index] > 0 else _MINUS_ONE
            powers[index] -= 1
            return _product([sign, *map(_power, inner, powers)])
        case Power() if index == 0:
            return _product([inner[1], _raised(inner[0], _sum([inner[1], _MINUS_ONE]))])
        case Power():
            return _product([_value(node, {}), _factor(f"ln({_text(inner[0])})")])
        case Reading(function="number" | "quantity"):
            power = Fraction(-1 if node.function == "number" else 1)
            return _power(_factor(f"quantity(1, {node.unit})"), power)
        case Call():
            written = FUNCTIONS[node.function].written
        case BinaryCall():
            written = FUNCTIONS_OF_TWO[node.function].written[index]
        case _:
            return _ONE
    return _value(parse_formula(written).root, dict(zip("xy", inner, strict=False)))


def _number(node: Number) -> _Expression:
    if node.text == "π" or node.text.endswith("°"):
        return _factor(node.text.replace("π", "pi"))
    is_whole = node.value.is_integer() and node.value <= _MAX_COEFFICIENT
    return _sum([[_Monomial(Fraction(node.value) if is_whole else node.value, {})]])


def _factor(text: str) -> _Expression:
    return [_Monomial(Fraction(1), {text: Fraction(1)})]


def _signed_sum(node: Sum, parts: list[_Expression]) -> _Expression:
    return _sum(
        [term._replace(coefficient=sign * term.coefficient) for term in part]
        for (sign, _), part in zip(node.parts, parts, strict=True)
    )


def _sum(parts: Iterable[_Expression]) -> _Expression:
    terms: dict[frozenset[tuple[str, Fraction]], _Monomial] = {}
    for term in (term for part in parts for term in part):
        like = frozenset(term.factors.items())
        so_far = terms.get(like, term._replace(coefficient=Fraction(0)))
        terms[like] = so_far._replace(coefficient=so_far.coefficient + term.coefficient)
    return [term for term in terms.values() if term.coefficient]


def _product(parts: Iterable[_Expression]) -> _Expression:
    others = [part for part in parts if part != _ONE]
    if len(others) == 1 or not all(others):
        return min(others, key=len)
    coefficient: Fraction | float = Fraction(1)
    factors: dict[str, Fraction] = {}
    for part in others:
        (term,) = part if len(part) == 1 else _factor(_base(part))
        coefficient *= term.coefficient
        for text, power in term.factors.items():
            factors[text] = factors.get(text, Fraction(0)) + power
    return [_Monomial(coefficient, {text: power for text, power in factors.items() if power})]


def _size(coefficient: Fraction | float) -> Fraction | float:
    return -coefficient if coefficient < 0 else coefficient


def _power(base: _Expression, exponent: Fraction) -> _Expression:
    if exponent in (0, 1):
        return base if exponent else _ONE
    if len(base) == 1 and exponent.denominator == 1 and abs(exponent) <= _MAX_EXPONENT:
        coefficient, factors = base[0]
        if exponent == -1 or 1 / _MAX_COEFFICIENT <= _size(coefficient) <= _MAX_COEFFICIENT:
            raised = {text: power * exponent for text, power in factors.items()}
            return [_Monomial(coefficient ** int(exponent), raised)]
    return [_Monomial(Fraction(1), {_base(base): exponent})]


def _raised(base: _Expression, exponent: _Expression) -> _Expression:
    if not exponent:
        return _ONE
    if len(exponent) == 1 and not exponent[0].factors and _size(exponent[0].coefficient) < 1000:
        ratio = Fraction(exponent[0].coefficient).limit_denominator(12)
        if float(ratio) == float(exponent[0].coefficient):
            return _power(base, ratio)
    return _factor(f"({_base(base)}^{_base(exponent)})")


def _base(expression: _Expression) -> str:
    """The text, in brackets unless it is one name, number or call."""
    text = _text(expression)
    if len(expression) == 1 and expression[0].coefficient == 1 and text in expression[0].factors:
        return text
    return text if text.replace(".", "").isdigit() else f"({text})"


def _text(expression: _Expression) -> str:
    terms = (f"{'+' if term.coefficient > 0 else '-'} {_unsigned(term)}" for term in expression)
    text = " ".join(terms).removeprefix("+ ") or "0"
    return "-" + text[2:] if text.startswith("- ") else text


def _unsigned(term: _Monomial) -> str:
    size = _size(term.coefficient)
    is_ratio = isinstance(size, Fraction)
    above = [str(Fraction(size).numerator) if is_ratio else f"{size:.15g}"]
    below = [str(Fraction(size).denominator) if is_ratio else "1"]
    for text, power in term.factors.items():
        (above if power > 0 else below).append(_power_text(text, abs(power)))
    above, below = ([text for text in texts if text != "1"] for texts in (above, below))
    under = f"({'*'.join(below)})" if len(below) > 1 else "".join(below)
    return "/".join(filter(None, ["*".join(above) or "1", under]))


def _power_text(text: str, power: Fraction) -> str:
    if power == Fraction(1, 2):
        start, end = without_brackets(text, (0, len(text)))
        return f"sqrt({text[start:end]})"
    if power == 1:
        return text
    return f"{text}^{power}" if power.denominator == 1 else f"{text}^({power})"
