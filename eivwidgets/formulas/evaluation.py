"""The value of a formula and its exact derivatives, by the chain rule applied to numbers."""

from collections.abc import Mapping

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.formatting import format_exact
from eivwidgets.formulas.functions import DOMAINS, FUNCTIONS, FUNCTIONS_OF_TWO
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
)
from eivwidgets.messages import Message

Gradients = dict[str, FloatArray]


def value_of(node: Node, values: Mapping[str, FloatArray]) -> FloatArray:
    """NaN or infinite where the formula has no value."""
    with np.errstate(all="ignore"):
        return _evaluate(node, values, differentiate=False)[0]


def with_gradients(node: Node, values: Mapping[str, FloatArray]) -> tuple[FloatArray, Gradients]:
    with np.errstate(all="ignore"):
        return _evaluate(node, values, differentiate=True)


def check_defined(formula: Formula, values: Mapping[str, FloatArray]) -> None:
    """Refuses the innermost part of the formula that has no finite value at these numbers."""
    with np.errstate(all="ignore"):
        _checked(formula, formula.root, values)


def check_constants(formula: Formula) -> None:
    """Refuses 9^9^9, 1/0 and ln(−1), which no input can mend."""
    check_defined(formula, {})


def _evaluate(
    node: Node, values: Mapping[str, FloatArray], differentiate: bool
) -> tuple[FloatArray, Gradients]:
    if isinstance(node, Name):
        return values[node.name], {node.name: np.array(1.0)} if differentiate else {}
    results = [_evaluate(child, values, differentiate) for child in children(node)]
    arguments = [value for value, _ in results]
    value = _apply(node, arguments)
    gradients: Gradients = {}
    if any(inner for _, inner in results):
        for (_, inner), partial in zip(results, _partials(node, arguments, value), strict=True):
            for name, gradient in inner.items():
                gradients[name] = gradients.get(name, 0.0) + partial * gradient
    return value, gradients


def _apply(node: Node, arguments: list[FloatArray]) -> FloatArray:
    match node:
        case Number():
            return np.array(node.value)
        case Power():
            return np.power(arguments[0], arguments[1])
        case Call():
            return FUNCTIONS[node.function].value(arguments[0])
        case BinaryCall():
            return FUNCTIONS_OF_TWO[node.function].value(arguments[0], arguments[1])
    assert isinstance(node, Sum | Product), "only a resolved formula has a value"
    total: FloatArray = np.array(0.0 if isinstance(node, Sum) else 1.0)
    for (sign, _), argument in zip(node.parts, arguments, strict=True):
        if isinstance(node, Sum):
            total = total + argument if sign > 0 else total - argument
        else:
            total = total * argument if sign > 0 else total / argument
    return total


def _partials(node: Node, arguments: list[FloatArray], value: FloatArray) -> list[FloatArray]:
    """The derivative of a node with respect to each of its children."""
    match node:
        case Sum():
            return [np.array(float(sign)) for sign, _ in node.parts]
        case Product():
            return _product_partials([sign for sign, _ in node.parts], arguments, value)
        case Power():
            base, exponent = arguments
            return [
                np.where(exponent == 0, 0.0, exponent * np.power(base, exponent - 1)),
                np.where(value == 0, 0.0, value * np.log(base)),
            ]
        case Call():
            return [FUNCTIONS[node.function].derivative(arguments[0])]
        case BinaryCall():
            return list(FUNCTIONS_OF_TWO[node.function].partials(arguments[0], arguments[1]))
    return []


def _product_partials(
    signs: list[int], factors: list[FloatArray], value: FloatArray
) -> list[FloatArray]:
    # Multiplying the other factors, unlike dividing the value by this one, survives a zero.
    before: list[FloatArray] = [np.array(1.0)]
    for sign, factor in zip(signs[:-1], factors, strict=False):
        before.append(before[-1] * factor if sign > 0 else before[-1] / factor)
    partials = []
    after: FloatArray = np.array(1.0)
    for sign, factor, others in zip(signs[::-1], factors[::-1], before[::-1], strict=True):
        partials.append(others * after if sign > 0 else -value / factor)
        after = after * factor if sign > 0 else after / factor
    return partials[::-1]


def _checked(formula: Formula, node: Node, values: Mapping[str, FloatArray]) -> FloatArray | None:
    if isinstance(node, Name):
        return values.get(node.name)
    results = [_checked(formula, child, values) for child in children(node)]
    if isinstance(node, Product):
        for (sign, part), result in zip(node.parts, results, strict=True):
            if sign < 0 and result == 0:
                raise formula.error(part, Message("formula.zero_divisor", part=formula.quote(part)))
    arguments = [result for result in results if result is not None]
    # What a part with a unit comes to is known only once the formula is resolved.
    if len(arguments) < len(results) or isinstance(node, Reading):
        return None
    value = _apply(node, arguments)
    if not np.isfinite(value):
        raise _undefined(formula, node, [float(argument) for argument in arguments])
    return value


def _undefined(formula: Formula, node: Node, arguments: list[float]) -> InputError:
    cause = "large"
    if isinstance(node, Call) and node.function in DOMAINS:
        cause = DOMAINS[node.function]
    elif isinstance(node, Power) and arguments[0] == 0:
        cause = "zero_base"
    elif isinstance(node, Power) and arguments[0] < 0 and not arguments[1].is_integer():
        cause = "negative_base"
    value = format_exact(float(f"{arguments[0]:.6g}")) if arguments else ""
    message = Message(f"formula.undefined.{cause}", part=formula.quote(node), value=value)
    return formula.error(node, message)
