"""Derivatives as formulas, for people to read. No number of a result comes from here.

SymPy works eagerly and exactly, so a short formula such as (2*x)^999999999 could keep it busy for
hours. It is therefore given only small trees, small exponents, and functions that it knows nothing
about but their derivatives.
"""

from functools import lru_cache
from typing import Any

import sympy

from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.formulas.functions import FUNCTIONS, FUNCTIONS_OF_TWO, function_named
from eivwidgets.formulas.parser import parse_formula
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
_MAX_EXPONENT = 64


@lru_cache(maxsize=256)
def derivatives_of(formula: Formula) -> tuple[tuple[str, str], ...]:
    """Each name with its derivative, or nothing if the formula is too large to be read."""
    if sum(1 for _ in walk(formula.root)) > MAX_NODES or _depth(formula.root) > MAX_DEPTH:
        return ()
    # Whether quantity(…) converts a unit or gives one is not known from the text.
    if any(isinstance(n, Reading) and n.function == "quantity" for n in walk(formula.root)):
        return ()
    expression = _expression(formula.root, 1.0)
    return tuple((name, _text(expression.diff(_symbol(name)))) for name in formula.names)


def _depth(node: Node) -> int:
    return 1 + max(map(_depth, children(node)), default=0)


def _text(expression: Any) -> str:
    return str(_Printer({"full_prec": False}).doprint(expression)).replace("**", "^")


class _Printer(sympy.printing.StrPrinter):  # type: ignore[misc]
    def _print_Pow(self, expr: Any, rational: bool = False) -> Any:
        """1/x^2, and not x^(-2)."""
        if expr.exp.is_Integer and expr.exp < -1:
            return "1/" + self._print(expr.base**-expr.exp)
        return super()._print_Pow(expr, rational)


def _symbol(name: str) -> Any:
    plain = NAME.fullmatch(name) and not function_named(name) and name not in ("pi", "π")
    return sympy.Symbol(name if plain or name in CONSTANTS else f"`{name}`")


def _expression(node: Node, raised: float) -> Any:
    """`raised` is the product of the exponents that this node stands under."""
    match node:
        case Number(text="π"):
            return sympy.pi
        case Number() if node.text.endswith("°"):
            return sympy.Symbol(node.text)
        case Number():
            whole = node.value.is_integer() and node.value <= 10_000
            return sympy.Integer(int(node.value)) if whole else sympy.Float(node.value)
        case Name():
            return _symbol(node.name)
        case Sum():
            return sympy.Add(*(sign * _expression(part, raised) for sign, part in node.parts))
        case Product():
            return sympy.Mul(*(_expression(part, raised) ** power for power, part in node.parts))
        case Power():
            return _power(node.base, _expression(node.exponent, 1.0), raised)
        case Call(function="sqrt"):
            return _power(node.argument, sympy.Rational(1, 2), raised)
        case Call():
            return _function(node.function)(_expression(node.argument, 1.0))
        case BinaryCall():
            first, second = _expression(node.first, 1.0), _expression(node.second, 1.0)
            return _function(node.function)(first, second)
        case Reading():
            unit = node.unit if node.function == "number" else ""
            return _function(node.function, unit)(_expression(node.argument, 1.0))


def _power(base: Node, exponent: Any, raised: float) -> Any:
    if exponent.is_Number and exponent.is_finite:
        size = max(abs(exponent.p), exponent.q) if exponent.is_Rational else abs(exponent)
        if raised * size <= _MAX_EXPONENT:
            inner = _expression(base, raised * max(1.0, float(size)))
            # The root of a number would be factorised, and that of a negative one be imaginary.
            if inner.is_Number and not exponent.is_Integer:
                inner = sympy.Symbol(f"({_text(inner)})")
            return inner**exponent
    return _Raised(_expression(base, 1.0), exponent)


class _Raised(sympy.Function):  # type: ignore[misc]
    """A power that SymPy leaves as it is."""

    def fdiff(self, argindex: int = 1) -> Any:
        base, exponent = self.args
        if argindex == 1:
            return exponent * _Raised(base, exponent - 1)
        return self * _function("ln")(base)

    def _eval_evalf(self, prec: int) -> None:
        return None

    def _sympystr(self, printer: Any) -> str:
        base, exponent = (
            printer.doprint(part) if part.is_Symbol else f"({printer.doprint(part)})"
            for part in self.args
        )
        return f"({base}^{exponent})"


class _Opaque(sympy.Function):  # type: ignore[misc]
    """A function of which SymPy knows the derivative, and no value."""

    name: str
    unit: str

    def fdiff(self, argindex: int = 1) -> Any:
        if self.name in FUNCTIONS_OF_TWO:
            written = FUNCTIONS_OF_TWO[self.name].written[argindex - 1]
        elif self.name in FUNCTIONS:
            written = FUNCTIONS[self.name].written
        else:
            return 1 / sympy.Symbol(f"quantity(1, {self.unit})") if self.unit else sympy.Integer(1)
        arguments = dict(zip(map(_symbol, "xy"), self.args, strict=False))
        return _expression(parse_formula(written).root, 1.0).xreplace(arguments)

    def _eval_evalf(self, prec: int) -> None:
        return None

    def _sympystr(self, printer: Any) -> str:
        arguments = [*map(printer.doprint, self.args), self.unit]
        return f"{self.name}({', '.join(filter(None, arguments))})"


@lru_cache(maxsize=256)
def _function(name: str, unit: str = "") -> Any:
    return type(f"_Opaque_{name}_{unit}", (_Opaque,), {"name": name, "unit": unit})
