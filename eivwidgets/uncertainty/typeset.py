"""A result's working in LaTeX."""

from collections.abc import Collection
from itertools import combinations
from typing import NamedTuple

from eivwidgets.errors import InputError
from eivwidgets.formatting import Style, format_pair
from eivwidgets.formulas.derivatives import derivatives_of
from eivwidgets.formulas.latex import as_factor, bracketed, latex_name, latex_of
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.tree import Node
from eivwidgets.uncertainty.bare_estimate import BareEstimate
from eivwidgets.uncertainty.lineage import correlation
from eivwidgets.uncertainty.put_in import values_put_in

__all__ = ["Typeset", "latex_name", "latex_of", "typeset", "values_put_in"]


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


def typeset(estimate: BareEstimate, name: str = "f") -> Typeset:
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
    written_out = partial | {each: as_factor(tree) for each, tree in trees.items()}
    return Typeset(
        f"{result} = {latex_of(working.formula.root)}",
        {each: f"{partial[each]} = {latex_of(tree)}" for each, tree in trees.items()},
        _root(result, terms),
        _root(result, _variance_terms(estimate, written_out)),
        terms,
    )


def _variance_terms(estimate: BareEstimate, factors: dict[str, str]) -> tuple[str, ...]:
    inputs = estimate._working.inputs if estimate._working else {}
    known = estimate._lineage.correlations
    terms = {name: each._lineage.terms for name, each in inputs.items() if each.u}

    def times(*parts: str) -> str:
        return r" \cdot ".join(part for part in parts if part != "1")

    parts = [bracketed(times(factors[n], f"u({latex_name(n)})")) + "^{2}" for n in terms]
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
