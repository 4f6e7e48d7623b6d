"""The functions that a formula may call, and nothing else."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray

_OfOne = Callable[[FloatArray], FloatArray]


class Function(NamedTuple):
    """`kind` says what the function does to a unit, and `written` is the derivative's text."""

    kind: Literal["root", "same", "logarithm", "pure", "of_angle", "to_angle"]
    value: _OfOne
    derivative: _OfOne
    written: str


FUNCTIONS = {
    "sqrt": Function("root", np.sqrt, lambda x: 0.5 / np.sqrt(x), "1/(2*sqrt(x))"),
    "cbrt": Function("root", np.cbrt, lambda x: 1 / (3 * np.cbrt(x) ** 2), "1/(3*cbrt(x)^2)"),
    "abs": Function("same", np.abs, np.sign, "x/abs(x)"),
    "exp": Function("pure", np.exp, np.exp, "exp(x)"),
    "ln": Function("logarithm", np.log, lambda x: 1 / x, "1/x"),
    "log10": Function("logarithm", np.log10, lambda x: 1 / (x * math.log(10)), "1/(x*ln(10))"),
    "log2": Function("logarithm", np.log2, lambda x: 1 / (x * math.log(2)), "1/(x*ln(2))"),
    "sin": Function("of_angle", np.sin, np.cos, "cos(x)"),
    "cos": Function("of_angle", np.cos, lambda x: -np.sin(x), "-sin(x)"),
    "tan": Function("of_angle", np.tan, lambda x: 1 / np.cos(x) ** 2, "1/cos(x)^2"),
    "cot": Function(
        "of_angle", lambda x: 1 / np.tan(x), lambda x: -1 / np.sin(x) ** 2, "-1/sin(x)^2"
    ),
    "asin": Function("to_angle", np.arcsin, lambda x: 1 / np.sqrt(1 - x * x), "1/sqrt(1 - x^2)"),
    "acos": Function("to_angle", np.arccos, lambda x: -1 / np.sqrt(1 - x * x), "-1/sqrt(1 - x^2)"),
    "atan": Function("to_angle", np.arctan, lambda x: 1 / (1 + x * x), "1/(1 + x^2)"),
    "sinh": Function("pure", np.sinh, np.cosh, "cosh(x)"),
    "cosh": Function("pure", np.cosh, np.sinh, "sinh(x)"),
    "tanh": Function("pure", np.tanh, lambda x: 1 / np.cosh(x) ** 2, "1/cosh(x)^2"),
    "asinh": Function("pure", np.arcsinh, lambda x: 1 / np.hypot(x, 1), "1/sqrt(1 + x^2)"),
    "acosh": Function("pure", np.arccosh, lambda x: 1 / np.sqrt(x * x - 1), "1/sqrt(x^2 - 1)"),
    "atanh": Function("pure", np.arctanh, lambda x: 1 / (1 - x * x), "1/(1 - x^2)"),
}


class FunctionOfTwo(NamedTuple):
    """`partials` and `written` are the derivatives by the first argument, x, and the second, y."""

    value: Callable[[FloatArray, FloatArray], FloatArray]
    partials: Callable[[FloatArray, FloatArray], tuple[FloatArray, FloatArray]]
    written: tuple[str, str]


def _shares(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The derivatives of the larger of two. At a tie, each has half."""
    sign = np.sign(x - y)
    return (1 + sign) / 2, (1 - sign) / 2


def _of_angle(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    length = np.hypot(x, y)
    return y / length / length, -x / length / length


_LARGER, _SMALLER = "(1 + (x - y)/abs(x - y))/2", "(1 - (x - y)/abs(x - y))/2"

FUNCTIONS_OF_TWO = {
    "atan2": FunctionOfTwo(np.arctan2, _of_angle, ("y/(x^2 + y^2)", "-x/(x^2 + y^2)")),
    "hypot": FunctionOfTwo(
        np.hypot,
        lambda x, y: (x / np.hypot(x, y), y / np.hypot(x, y)),
        ("x/hypot(x, y)", "y/hypot(x, y)"),
    ),
    "max": FunctionOfTwo(np.maximum, _shares, (_LARGER, _SMALLER)),
    "min": FunctionOfTwo(np.minimum, lambda x, y: _shares(y, x), (_SMALLER, _LARGER)),
}

# The explicit spellings: those of temperatures, with their units, and those that are given a unit.
OF_A_TEMPERATURE = {"kelvin": "K", "celsius": "°C", "fahrenheit": "°F", "difference": "Δ°C"}
WITH_A_UNIT = ("number", "quantity")

# The variant of the message "formula.undefined" that says where a function has a value.
DOMAINS = {
    "sqrt": "root",
    "acosh": "from_one",
    "cot": "pole",
    **dict.fromkeys(("ln", "log10", "log2"), "logarithm"),
    **dict.fromkeys(("asin", "acos", "atanh"), "within_one"),
}

SYNONYMS = {
    "log": "ln",
    "lg": "log10",
    "log₁₀": "log10",
    "√": "sqrt",
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")},
}


def function_named(word: str) -> str | None:
    """The key in `FUNCTIONS` for a word, in any case: spreadsheets teach SQRT and LN."""
    name = SYNONYMS.get(word.lower(), word.lower())
    return name if name in FUNCTIONS else None


def function_of_two_named(word: str) -> str | None:
    name = SYNONYMS.get(word.lower(), word.lower())
    return name if name in FUNCTIONS_OF_TWO else None
