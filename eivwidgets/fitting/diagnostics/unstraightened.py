"""The curve through the measured columns that a line on transformed axes stands for.

All is in bare numbers, in each column's own unit, with the two measured columns called x and y.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eivwidgets.data import Data, Table, data_of, shared_errors_of, table_of
from eivwidgets.data.data import with_points
from eivwidgets.data.resolver import Resolver
from eivwidgets.fitting.axis_value import varying_behind
from eivwidgets.formulas.dimensions import resolve
from eivwidgets.formulas.evaluation import value_of
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.tree import (
    BinaryCall,
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    children,
    names_under,
)
from eivwidgets.units import value_conversion
from eivwidgets.units.spelling import parse_unit

_INVERSES = {
    "ln": "exp({})", "log10": "10^({})", "log2": "2^({})", "exp": "ln({})",
    "sqrt": "({})^2", "cbrt": "({})^3", "abs": "({})", "cot": "atan(1/({}))",
    "sin": "asin({})", "cos": "acos({})", "tan": "atan({})",
    "asin": "sin({})", "acos": "cos({})", "atan": "tan({})",
    "sinh": "asinh({})", "cosh": "acosh({})", "tanh": "atanh({})",
    "asinh": "sinh({})", "acosh": "cosh({})", "atanh": "tanh({})",
}  # fmt: skip
_XY = {"x": "x", "y": "y"}


class Unstraightened(NamedTuple):
    data: Data
    model: str


@np.errstate(all="ignore")
def unstraightened(data: Data, through: tuple[float, float] | None) -> Unstraightened | None:
    """None unless two measured columns vary, and the y axis can be solved for one of them."""
    table = table_of(data)
    along, up = (varying_behind(table, index) for index in table.plotted)
    if len(along) != 1 or len(up - along) != 1 or set(table.plotted) == along | up:
        return None
    (x,), (y,) = along, up - along
    x_axis, y_axis = (_bare_formula(table, index, {x: "x", y: "y"}) for index in table.plotted)
    measured = _bare_data(table, x, y)
    columns = {"x": measured.x, "y": measured.y, "axis": data.y}
    root = parse_formula(y_axis, columns).root
    for sign in ("", "-"):
        solved = _solved(root, "axis", sign)
        if solved is None:
            return None
        # This finds out a branch that the inverse does not take, as for an angle beyond 90°.
        if np.allclose(value_of(parse_formula(solved, columns).root, columns), measured.y, 1e-7, 0):
            line = f"intercept + slope*{x_axis}"
            if through is not None:
                line = f"({through[1]!r}) + slope*({x_axis} - ({through[0]!r}))"
            return Unstraightened(measured, solved.replace("axis", f"({line})"))
    return None


def _bare_data(table: Table, x: int, y: int) -> Data:
    data = data_of(replace(table, axes=(x, y)))
    bare = Data(data.x, data.y)
    return with_points(bare, data.x, data.y, data.ux, data.uy, data.rho, shared_errors_of(data))


def _bare_formula(table: Table, index: int, names: Mapping[int, str]) -> str:
    resolver, formula = Resolver(table), table.columns[index].formula
    if formula is None:
        return names.get(index) or f"({float(resolver.quantity(index).values[0])!r})"
    inputs = {name: resolver.quantity(source) for name, source in formula.columns.items()}
    values = {name: each.values for name, each in inputs.items()}
    units = {name: parse_unit(each.unit) for name, each in inputs.items()}
    resolved = resolve(parse_formula(formula.text, values), units, values=values, of_columns=True)
    texts = {name: _bare_formula(table, source, names) for name, source in formula.columns.items()}
    text = _written(resolved.formula.root, texts)
    factor, offset = value_conversion(str(resolved.unit), resolver.quantity(index).unit) or (1, 0)
    return text if (factor, offset) == (1, 0) else f"({text}*{factor!r} + ({offset!r}))"


def _written(node: Node, names: Mapping[str, str]) -> str:
    """As text that can stand anywhere without further brackets."""
    inner = [_written(child, names) for child in children(node)]
    match node:
        case Number():
            return f"({float(node.value)!r})"
        case Name():
            return names[node.name]
        case Sum() | Product():
            text, signs = (
                ("0", {1: "+", -1: "-"}) if isinstance(node, Sum) else ("1", {1: "*", -1: "/"})
            )
            for (sign, _), part in zip(node.parts, inner, strict=True):
                text += signs[sign] + part
            return f"({text})"
        case Power():
            return f"({inner[0]}^{inner[1]})"
    assert isinstance(node, Call | BinaryCall)
    return f"{node.function}({', '.join(inner)})"


def _solved(node: Node, value: str, sign: str) -> str | None:
    """y, given that the node has this value. `sign` is that of a root."""
    if isinstance(node, Name):
        return value
    holders = [child for child in children(node) if "y" in names_under(child)]
    if len(holders) != 1:
        return None
    (inner,) = holders
    match node:
        case Sum() | Product():
            (power,) = (power for power, part in node.parts if part is inner)
            others = tuple(pair for pair in node.parts if pair[1] is not inner)
            rest = _written(type(node)(node.span, others), _XY)
            if isinstance(node, Sum):
                value = f"({value} - {rest})" if power > 0 else f"({rest} - {value})"
            else:
                value = f"({value}/{rest})" if power > 0 else f"({rest}/{value})"
        case Power() if inner is node.base:
            value = f"({sign}({value}^(1/{_written(node.exponent, _XY)})))"
        case Power():
            value = f"(ln({value})/ln({_written(node.base, _XY)}))"
        case Call() if node.function in _INVERSES:
            value = f"({_INVERSES[node.function].format(value)})"
        case _:
            return None
    return _solved(inner, value, sign)
