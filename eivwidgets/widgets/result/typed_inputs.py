"""An input's value, distribution and degrees of freedom, which the session keeps as one text."""

import math

from eivwidgets.errors import InputError, refusal
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.stated import is_mean, split_options
from eivwidgets.units import in_words
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import choice, word

# The distribution, and whether the number after ± is its half-width and not its u.
_SHAPES = {
    "normal": ("", False),
    "student": ("t", False),
    "rectangular": ("rectangular", False),
    "triangular": ("triangular", False),
    "rectangular_limits": ("rectangular", True),
    "triangular_limits": ("triangular", True),
}


def field(name: str, text: str) -> Json:
    parts = split_options(text)
    is_settled = is_mean(parts.quantity)
    shape = (parts.distribution or ("rectangular" if parts.half_width else ""), parts.half_width)
    shapes = [choice(key, word(f"screen.shape.{key}")) for key in _SHAPES]
    return {
        "name": name,
        "text": text if is_settled else parts.quantity,
        "reading": _reading(text),
        "shape": next((key for key, each in _SHAPES.items() if each == shape), "normal"),
        "shapes": shapes if text and not is_settled else [],
        "dof": parts.dof,
    }


def changed(name: str, old: str, part: str, text: str) -> str:
    """The whole text after its `part`, "text", "shape" or "dof", has been typed anew."""
    parts = split_options(old)
    if part == "shape":
        distribution, half_width = _SHAPES[text]
        return str(parts._replace(distribution=distribution, half_width=half_width))
    if part == "dof":
        dof = text.strip().replace(",", ".")
        if dof and split_options(f"0, dof {dof}").dof != dof:
            raise refusal("screen.not_a_dof", name=name, text=text)
        return str(parts._replace(dof=dof))
    typed = split_options(text)
    has_options = typed.distribution or typed.half_width or typed.dof
    if not typed.quantity or has_options or is_mean(typed.quantity) or is_mean(parts.quantity):
        return text.strip()
    return str(parts._replace(quantity=typed.quantity))


def _reading(text: str) -> str:
    """How the text was understood. Why it was not is said beside the result."""
    try:
        read = Estimate(text)
    except InputError:
        return ""
    extras = [] if read.u else [word("screen.input.exact")]
    if not read.unit:
        extras.append(word("screen.input.no_unit"))
    elif (words := in_words(read.unit)) != read.unit:
        extras.append(words)
    if read.dof < math.inf:
        extras.append(word("screen.input.dof", dof=read.dof))
    return " · ".join([word("screen.input.read", value=str(read)), *extras])
