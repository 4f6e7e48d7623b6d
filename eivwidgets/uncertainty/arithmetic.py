"""Python's operators and NumPy's functions on estimates.

Each step is a formula of x1, x2 and so on, which takes in the formulas of the steps before it. So
theta * np.pi / 180 is read as a whole, just as if it had been typed.
"""

import re
from collections.abc import Sequence

from eivwidgets.errors import InputError
from eivwidgets.formulas.functions import FUNCTIONS, FUNCTIONS_OF_TWO, SYNONYMS
from eivwidgets.formulas.tree import Power, Product, Sum
from eivwidgets.messages import Message
from eivwidgets.uncertainty.bare_estimate import BareEstimate, known_warnings
from eivwidgets.uncertainty.law import propagated

# A longer formula becomes one input of the next step, so that a loop takes linear time.
_LONGEST = 120
_MOST_BRACKETS = 12
_SUM, _PRODUCT, _POWER, _ATOM = range(4)

# By the name of NumPy's function: the formula, and what each operand may be without brackets.
OPERATIONS: dict[str, tuple[str, tuple[int, ...]]] = {
    "add": ("{} + {}", (_SUM, _PRODUCT)),
    "subtract": ("{} - {}", (_SUM, _PRODUCT)),
    "multiply": ("{} * {}", (_PRODUCT, _POWER)),
    "divide": ("{} / {}", (_PRODUCT, _POWER)),
    **dict.fromkeys(("power", "float_power"), ("{}^{}", (_ATOM, _ATOM))),
    "negative": ("-{}", (_POWER,)),
    "square": ("{}^2", (_ATOM,)),
    "reciprocal": ("1 / {}", (_POWER,)),
    "exp2": ("2^{}", (_ATOM,)),
    "expm1": ("2 * exp({0} / 2) * sinh({0} / 2)", (_PRODUCT,)),
    "log1p": ("2 * atanh({0} / (2 + {0}))", (_PRODUCT,)),
    **dict.fromkeys(("positive", "conjugate"), ("{}", (_SUM,))),
    **{
        name: (f"{function}({{}})", (_SUM,))
        for name, function in {
            **{name: name for name in (*FUNCTIONS, "radians", "degrees")},
            **{name: SYNONYMS[name] for name in SYNONYMS if SYNONYMS[name] in FUNCTIONS},
            "absolute": "abs",
            "fabs": "abs",
            "deg2rad": "radians",
            "rad2deg": "degrees",
        }.items()
    },
    **{
        name: (f"{function}({{}}, {{}})", (_SUM, _SUM))
        for name, function in zip(
            ("arctan2", "hypot", "maximum", "minimum"), FUNCTIONS_OF_TWO, strict=True
        )
    },
}


def operated(
    operation: str, operands: Sequence[BareEstimate | float]
) -> tuple[BareEstimate, list[Message]]:
    """The result, and those of its warnings that the operands did not have."""
    template, ranks = OPERATIONS[operation]
    names: dict[BareEstimate, str] = {}
    texts = []
    for operand, least in zip(operands, ranks, strict=True):
        text, rank = _written(operand, names)
        texts.append(text if rank >= least else f"({text})")
    text, inputs = template.format(*texts), {name: each for each, name in names.items()}
    try:
        result = propagated(text, inputs, is_arithmetic=True)
    except InputError as error:
        # The sum of two temperatures is a step on the way to their mean.
        if getattr(error.reason.values.get("cause"), "code", "") != "two_temperatures":
            raise
        result = propagated(f"1 * ({text})", inputs, is_arithmetic=True)
    estimates = [each for each in operands if isinstance(each, BareEstimate)]
    old = {message.key for each in estimates for message in known_warnings(each)}
    return result, [message for message in known_warnings(result) if message.key not in old]


def _written(operand: BareEstimate | float, names: dict[BareEstimate, str]) -> tuple[str, int]:
    def named(estimate: BareEstimate) -> str:
        return names.setdefault(estimate, f"x{len(names) + 1}")

    if not isinstance(operand, BareEstimate):
        return repr(operand).removesuffix(".0"), _ATOM if operand >= 0 else _SUM
    working = operand._working
    if not working or not working.is_arithmetic or working.is_converted:
        return named(operand), _ATOM
    formula = working.formula
    if len(formula.text) > _LONGEST or formula.text.count("(") > _MOST_BRACKETS:
        return named(operand), _ATOM
    text = re.sub(r"\bx\d+", lambda name: named(working.inputs[name[0]]), formula.text)
    return text, {Sum: _SUM, Product: _PRODUCT, Power: _POWER}.get(type(formula.root), _ATOM)
