"""A result's working in LaTeX. A user's names are quoted, so that none can act as a command."""

import re
import unicodedata
from collections.abc import Collection
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from eivwidgets.errors import InputError
from eivwidgets.formatting import Style, format_pair, latex_unit
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.tree import Call, Name, Node, Number, Power, Product, Sum
from eivwidgets.uncertainty.lineage import correlation

if TYPE_CHECKING:
    from eivwidgets.uncertainty.estimate import Estimate

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", _GREEK_NAMES.split(), strict=True))
_FUNCTIONS = {
    "log10": r"\log_{10}",
    "log2": r"\log_{2}",
    **{f"a{name}": rf"\arc{name}" for name in ("sin", "cos", "tan")},
    **{f"a{name}": rf"\mathrm{{ar{name}}}" for name in ("sinh", "cosh", "tanh")},
}


class Typeset(NamedTuple):
    """Whole equations, each with its left-hand side.

    `u` has ∂f/∂x in it, and `u_written_out` the derivatives themselves. A formula that is too large
    has no `derivatives`, and then the two are the same. `variance_terms` add up to u², and are
    for a page on which one root would be too wide.
    """

    formula: str
    derivatives: dict[str, str]
    u: str
    u_written_out: str
    variance_terms: tuple[str, ...] = ()


def typeset(estimate: "Estimate", name: str = "f") -> Typeset:
    from eivwidgets.formulas.derivatives import derivatives_of

    result, working = latex_name(name), estimate._working
    if working is None:
        value = format_pair(estimate.value, estimate.u, estimate.unit, Style(notation="latex"))
        return Typeset(f"{result} = {value}", {}, f"u({result})", f"u({result})")
    partial = {
        n: rf"\frac{{\partial {result}}}{{\partial {latex_name(n)}}}" for n in working.inputs
    }
    trees = {
        each: tree
        for each, text in derivatives_of(working.formula)
        if (tree := _tree(text, working.inputs))
    }
    terms = _variance_terms(estimate, partial)
    written_out = partial | {each: _factor(tree) for each, tree in trees.items()}
    return Typeset(
        f"{result} = {latex_of(working.formula.root)}",
        {each: f"{partial[each]} = {latex_of(tree)}" for each, tree in trees.items()},
        _root(result, terms),
        _root(result, _variance_terms(estimate, written_out)),
        terms,
    )


def latex_name(name: str) -> str:
    """R_0, R0 and R₀ have a subscript, rho and ρ are Greek, and a word is upright."""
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
        case Name():
            return latex_name(node.name)
        case Sum():
            terms = (f"{'+' if sign > 0 else '-'} {_factor(part)}" for sign, part in node.parts)
            return " ".join(terms).removeprefix("+ ")
        case Product():
            return _product(node)
        case Power():
            base = latex_of(node.base)
            simple = isinstance(node.base, Name | Number) and not re.search(r"['^]", base)
            return f"{base if simple else _bracketed(base)}^{{{latex_of(node.exponent)}}}"
        case Call(function="sqrt"):
            return rf"\sqrt{{{latex_of(node.argument)}}}"
        case Call(function="cbrt"):
            return rf"\sqrt[3]{{{latex_of(node.argument)}}}"
        case Call(function="abs"):
            return rf"\left|{latex_of(node.argument)}\right|"
        case Call():
            command = _FUNCTIONS.get(node.function, "\\" + node.function)
            return command + _bracketed(latex_of(node.argument))


def _variance_terms(estimate: "Estimate", factors: dict[str, str]) -> tuple[str, ...]:
    inputs = estimate._working.inputs if estimate._working else {}
    known = estimate._lineage.correlations
    terms = {name: each._lineage.terms for name, each in inputs.items() if each.u}

    def times(*parts: str) -> str:
        return r" \cdot ".join(part for part in parts if part != "1")

    parts = [_bracketed(times(factors[n], f"u({latex_name(n)})")) + "^{2}" for n in terms]
    parts += [
        times("2", factors[a], factors[b], rf"\mathrm{{cov}}({latex_name(a)}, {latex_name(b)})")
        for a, b in combinations(terms, 2)
        if abs(correlation(terms[a], terms[b], known)) > 1e-12
    ]
    return tuple(parts)


def _root(result: str, terms: tuple[str, ...]) -> str:
    return f"u({result}) = " + (rf"\sqrt{{{' + '.join(terms)}}}" if terms else "0")


def _tree(text: str, names: Collection[str]) -> Node | None:
    try:
        tree = parse_formula(text, names)
    except InputError:
        return None
    return tree.root if set(tree.names) <= set(names) else None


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
    return text + latex_unit("°") * node.text.endswith("°")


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
    first, *others = map(_factor, factors)
    # Without a dot, 2·3 would read as 23, and 2·½ as two and a half.
    return first + "".join(
        (r" \cdot " if re.match(r"[0-9.]|\\frac", text) else r" \, ") + text for text in others
    )


def _factor(node: Node) -> str:
    text = latex_of(node)
    return _bracketed(text) if isinstance(node, Sum) or text.startswith("-") else text


def _bracketed(text: str) -> str:
    return rf"\left({text}\right)"
