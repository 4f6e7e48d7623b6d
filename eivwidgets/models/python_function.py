"""A Python function f(x, a, b, …) as a model.

It is called once with symbols. If it does only arithmetic and NumPy's elementary functions, that
gives its tree, and so the exact derivatives and the search that a formula has.
"""

import inspect
from collections.abc import Callable
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import refusal
from eivwidgets.formulas.functions import function_named
from eivwidgets.formulas.tree import Call, Name, Node, Number, Power, Product, Sum

_NOWHERE = (0, 0)
_MOST_NODES = 400


def name_of(function: Callable[..., Any]) -> str:
    """What messages and reports call the function."""
    name = str(getattr(function, "__name__", "f"))
    return name if name.isidentifier() else "f"


def arguments_of(function: Callable[..., Any], x_name: str) -> tuple[str, ...]:
    """The names of the variable and the parameters."""
    try:
        arguments = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        arguments = []
    names = tuple(a.name for a in arguments if a.kind <= a.POSITIONAL_OR_KEYWORD)
    is_odr_style = len(names) == 2 and names[1] in ("x", x_name) and names[0] not in ("x", x_name)
    if len(names) < 2 or is_odr_style or any(a.kind == a.VAR_POSITIONAL for a in arguments):
        raise refusal("model_input.bad_signature", name=name_of(function))
    return names


def traced(function: Callable[..., Any], names: tuple[str, ...]) -> Node | None:
    """The function's tree, or None if it does anything that a formula cannot."""
    try:
        return _symbol(function(*(_Symbol(Name(_NOWHERE, name)) for name in names))).node
    except Exception:
        return None


def for_arrays(function: Callable[..., Any], x: FloatArray, count: int) -> Callable[..., Any]:
    """The function, or one that calls it for each x if it takes only one x at a time."""
    one_by_one = partial(_one_by_one, function)
    sample, ones = np.resize(x, 5), np.ones(count)
    for candidate in (function, one_by_one):
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(candidate(sample.copy(), *ones))
        except (ArithmeticError, ValueError) as error:
            # Ones may lie outside its domain, which is no fault.
            if candidate is one_by_one or isinstance(error, ArithmeticError):
                return candidate
        except (TypeError, IndexError):
            continue
        else:
            if values.dtype.kind in "fiuc" and values.shape in ((), sample.shape):
                return candidate
    raise refusal("model_input.bad_function", name=name_of(function))


def _one_by_one(function: Callable[..., Any], xs: FloatArray, *parameters: float) -> list[Any]:
    return [function(each, *parameters) for each in xs]


class _Symbol:
    """Stands for a number, and records what is done to it."""

    def __init__(self, node: Node, *inputs: "_Symbol") -> None:
        self.node = node
        self.size: int = 1 + sum(each.size for each in inputs)
        if self.size > _MOST_NODES:
            raise TypeError

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *given: Any) -> "_Symbol":
        inputs = [_symbol(each) for each in given]
        if method != "__call__":
            raise TypeError
        return _Symbol(_node(ufunc.__name__, inputs[0].node, inputs[-1].node), *inputs)

    def __array__(self, *arguments: Any, **keywords: Any) -> Any:
        raise TypeError

    def __bool__(self) -> bool:
        raise TypeError

    def __eq__(self, other: object) -> bool:
        raise TypeError

    def __neg__(self) -> Any:
        return np.negative(self)

    def __abs__(self) -> Any:
        return np.absolute(self)


def _give_operator(name: str, ufunc: np.ufunc) -> None:
    setattr(_Symbol, f"__{name}__", lambda self, other: ufunc(self, other))
    setattr(_Symbol, f"__r{name}__", lambda self, other: ufunc(other, self))


_give_operator("add", np.add)
_give_operator("sub", np.subtract)
_give_operator("mul", np.multiply)
_give_operator("truediv", np.divide)
_give_operator("pow", np.power)


def _symbol(value: Any) -> _Symbol:
    if isinstance(value, _Symbol):
        return value
    if not isinstance(value, Real):
        raise TypeError
    # 2*np.pi arrives as one number, and marks a frequency as being in cycles.
    is_turn = any(value == share * np.pi for share in (0.5, 1, 2, 4, -1, -2))
    return _Symbol(Number(_NOWHERE, float(value), "π" if is_turn else ""))


def _node(operation: str, a: Node, b: Node) -> Node:
    match operation:
        case "add" | "subtract":
            terms = a.parts if isinstance(a, Sum) else ((1, a),)
            return Sum(_NOWHERE, (*terms, (1 if operation == "add" else -1, b)))
        case "multiply" | "divide":
            factors = a.parts if isinstance(a, Product) else ((1, a),)
            return Product(_NOWHERE, (*factors, (1 if operation == "multiply" else -1, b)))
        case "negative":
            return Sum(_NOWHERE, ((-1, a),))
        case "power":
            return Power(_NOWHERE, a, b)
        case "square":
            return Power(_NOWHERE, a, Number(_NOWHERE, 2.0))
        case "radians" | "deg2rad":
            return Product(_NOWHERE, ((1, a), (1, Number(_NOWHERE, np.pi / 180))))
    function = "abs" if operation in ("absolute", "fabs") else function_named(operation)
    if function is None or a is not b:
        raise TypeError
    return Call(_NOWHERE, function, a)
