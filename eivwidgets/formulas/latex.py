"""A formula in LaTeX. A user's names are quoted, so that none can act as a command."""

import re
import unicodedata
from dataclasses import dataclass

from eivwidgets.formatting import latex_unit
from eivwidgets.formulas.constants import CONSTANTS, PREFIX
from eivwidgets.formulas.functions import WITH_A_UNIT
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
from eivwidgets.units import display

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", _GREEK_NAMES.split(), strict=True))
_CONSTANTS = {"hbar": r"\hbar", "R_inf": r"R_{\infty}"}
_FUNCTIONS = {
    "log10": r"\log_{10}",
    "log2": r"\log_{2}",
    **{f"a{name}": rf"\arc{name}" for name in ("sin", "cos", "tan")},
    **{f"a{name}": rf"\mathrm{{ar{name}}}" for name in ("sinh", "cosh", "tanh")},
}


@dataclass(frozen=True)
class Written(Name):
    """A leaf whose `name` is set as it stands."""


def latex_name(name: str) -> str:
    """R_0, R0 and R₀ have a subscript, rho and ρ are Greek, and a word is upright."""
    if name in CONSTANTS:
        name = name.removeprefix(PREFIX)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
    plain = unicodedata.normalize("NFKC", name).replace("′", "'")
    match = re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|([0-9]+))?('*)", plain)
    if not match:
        return latex_unit(name)
    stem, subscript = _word(match[1]), match[2] or match[3]
    return stem + match[4] + (f"_{{{_word(subscript)}}}" if subscript else "")


def latex_of(node: Node) -> str:
    match node:
        case Number():
            return _number(node)
        case Written():
            return node.name
        case Name():
            return latex_name(node.name)
        case Sum():
            terms = (f"{'+' if sign > 0 else '-'} {as_factor(part)}" for sign, part in node.parts)
            return " ".join(terms).removeprefix("+ ")
        case Product():
            return _product(node)
        case Power():
            base = latex_of(node.base)
            simple = isinstance(node.base, Name | Number) and not re.search(r"['^]", base)
            simple |= isinstance(node.base, Written) and base.endswith(r"\right)")
            return f"{base if simple else bracketed(base)}^{{{latex_of(node.exponent)}}}"
        case Call(function="sqrt"):
            return rf"\sqrt{{{latex_of(node.argument)}}}"
        case Call(function="cbrt"):
            return rf"\sqrt[3]{{{latex_of(node.argument)}}}"
        case Call(function="abs"):
            return rf"\left|{latex_of(node.argument)}\right|"
        case Call():
            command = _FUNCTIONS.get(node.function, "\\" + node.function)
            return command + bracketed(latex_of(node.argument))
        case BinaryCall():
            arguments = f"{latex_of(node.first)}, {latex_of(node.second)}"
            return latex_unit(node.function) + bracketed(arguments)
        case Reading():
            unit = (
                rf",\, {latex_unit(display(node.unit)) or 1}"
                if node.function in WITH_A_UNIT
                else ""
            )
            return latex_unit(node.function) + bracketed(latex_of(node.argument) + unit)


def _word(word: str) -> str:
    greek = _GREEK.get(word, word)
    if greek in _GREEK.values():
        return "\\" + greek
    if len(word) == 2 and word[0] in _GREEK:
        return f"{_word(word[0])} {_word(word[1])}"
    return word if len(word) == 1 or word.isdigit() else latex_unit(word)


def _number(node: Number) -> str:
    if node.text == "π":
        return r"\pi"
    digits, _, power = node.text.rstrip("°").lower().replace("−", "-").partition("e")
    text = digits + (rf" \times 10^{{{int(power)}}}" if power else "")
    return text + latex_unit("°") if node.text.endswith("°") else text


def _product(node: Product) -> str:
    parts, sign = list(node.parts), ""
    if isinstance(first := parts[0][1], Sum) and len(first.parts) == 1:
        parts[0], sign = (1, first.parts[0][1]), "- "
    above = [part for power, part in parts if power > 0]
    below = [part for power, part in parts if power < 0]
    if not below:
        return sign + _run(above)
    return rf"{sign}\frac{{{_run(above)}}}{{{_run(below)}}}"


def _run(factors: list[Node]) -> str:
    if len(factors) == 1:
        return latex_of(factors[0])
    first, *others = map(as_factor, factors)
    # Without a dot, 2·3 would read as 23, and 2·½ as two and a half.
    return first + "".join(
        (r" \cdot " if re.match(r"[0-9.]|\\frac", text) else r" \, ") + text for text in others
    )


def as_factor(node: Node) -> str:
    text = latex_of(node)
    return bracketed(text) if isinstance(node, Sum) or text.startswith("-") else text


def bracketed(text: str) -> str:
    return rf"\left({text}\right)"
