"""The functions that a formula may call, and nothing else."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray

_OfOne = Callable[[FloatArray], FloatArray]


class Function(NamedTuple):
    """`kind` says what the function does to a unit, and `domain` what it needs of a value."""

    value: _OfOne
    derivative: _OfOne
    kind: Literal["root", "same", "logarithm", "pure", "of_angle", "to_angle"]
    domain: str = ""


_POSITIVE = "a logarithm needs a value above zero"
_UNIT_RANGE = "it needs a value between −1 and 1"

FUNCTIONS = {
    "sqrt": Function(
        np.sqrt, lambda x: 0.5 / np.sqrt(x), "root", "a square root needs a value of zero or more"
    ),
    "cbrt": Function(np.cbrt, lambda x: 1 / (3 * np.cbrt(x) ** 2), "root"),
    "abs": Function(np.abs, np.sign, "same"),
    "exp": Function(np.exp, np.exp, "pure"),
    "ln": Function(np.log, lambda x: 1 / x, "logarithm", _POSITIVE),
    "log10": Function(np.log10, lambda x: 1 / (x * math.log(10)), "logarithm", _POSITIVE),
    "log2": Function(np.log2, lambda x: 1 / (x * math.log(2)), "logarithm", _POSITIVE),
    "sin": Function(np.sin, np.cos, "of_angle"),
    "cos": Function(np.cos, lambda x: -np.sin(x), "of_angle"),
    "tan": Function(np.tan, lambda x: 1 / np.cos(x) ** 2, "of_angle"),
    "cot": Function(lambda x: 1 / np.tan(x), lambda x: -1 / np.sin(x) ** 2, "of_angle"),
    "asin": Function(np.arcsin, lambda x: 1 / np.sqrt(1 - x * x), "to_angle", _UNIT_RANGE),
    "acos": Function(np.arccos, lambda x: -1 / np.sqrt(1 - x * x), "to_angle", _UNIT_RANGE),
    "atan": Function(np.arctan, lambda x: 1 / (1 + x * x), "to_angle"),
    "sinh": Function(np.sinh, np.cosh, "pure"),
    "cosh": Function(np.cosh, np.sinh, "pure"),
    "tanh": Function(np.tanh, lambda x: 1 / np.cosh(x) ** 2, "pure"),
    "asinh": Function(np.arcsinh, lambda x: 1 / np.hypot(x, 1), "pure"),
    "acosh": Function(
        np.arccosh, lambda x: 1 / np.sqrt(x * x - 1), "pure", "it needs a value of 1 or more"
    ),
    "atanh": Function(np.arctanh, lambda x: 1 / (1 - x * x), "pure", _UNIT_RANGE),
}

SYNONYMS = {
    "log": "ln",
    "lg": "log10",
    "log₁₀": "log10",
    "√": "sqrt",
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
}


def function_named(word: str) -> str | None:
    """The key in `FUNCTIONS` for a word, in any case: spreadsheets teach SQRT and LN."""
    name = SYNONYMS.get(word.lower(), word.lower())
    return name if name in FUNCTIONS else None
