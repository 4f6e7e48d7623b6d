"""A caller's values as the texts that a session stores."""

import math
from collections.abc import Iterable, Mapping
from itertools import combinations
from numbers import Real
from typing import Any

from eivwidgets.errors import refusal
from eivwidgets.messages import Message
from eivwidgets.session.state import Axis, Derived, ReadOff


def checked_text(keyword: str, given: Any) -> str:
    if not isinstance(given, str):
        raise refusal("session_use.not_text", keyword=keyword, given=repr(given))
    return given


def stored_text(given: Any, name: str) -> str:
    """An input as a text that reads back with every digit."""
    from eivwidgets.uncertainty.estimate import as_estimate, as_text

    if given is None or isinstance(given, str):
        return given or ""
    return as_text(as_estimate(given, Message("session.input", name=name)))


def stored_value(given: Any, name: str) -> float | str:
    """A number stays one, and anything with a unit or an uncertainty becomes a text."""
    if isinstance(given, Real) and not isinstance(given, bool) and math.isfinite(given):
        return float(given)
    return stored_text(given, name)


def as_formula(
    name: str,
    formula: str,
    inputs: Mapping[str, Any],
    correlations: Iterable[tuple[str, str, float]] | None,
    parameters: Iterable[str],
) -> Derived:
    from eivwidgets.formulas.column_formula import names_in
    from eivwidgets.uncertainty.correlations import checked_pairs
    from eivwidgets.uncertainty.propagate import checked_inputs

    checked_text("formula", formula)
    known = checked_inputs(inputs)
    refuse_hidden_correlations(known)
    listed = list(correlations) if isinstance(correlations, Iterable) else correlations
    checked_pairs(listed, [*known, *parameters, *names_in(formula, known)])
    pairs = tuple((a, b, float(r)) for a, b, r in listed or ())
    return Derived(name, formula, {key: stored_text(inputs[key], key) for key in known}, pairs)


def as_read_off(axis: Axis, at: Any, u: Any, series: str, near: Any = None) -> ReadOff:
    """`at` is one reading, or repeated readings of one unknown."""
    from eivwidgets.uncertainty import Estimate
    from eivwidgets.uncertainty.stated import finite_number

    name = "y" if axis == "x" else "x"
    if isinstance(at, Estimate):
        refuse_hidden_correlations({name: at})
    is_several = isinstance(at, Iterable) and not isinstance(at, str) and getattr(at, "ndim", 1) > 0
    readings = tuple(stored_text(each, name) for each in (at if is_several else [at]))
    place = None if near is None else finite_number(near, "near")
    return ReadOff(axis, readings, stored_text(u, f"u{name}"), series, place)


def refuse_hidden_correlations(estimates: Mapping[str, Any]) -> None:
    """A text cannot say what its value is correlated with."""
    from eivwidgets.uncertainty.estimate import correlation, derivation_of

    worked_out = [name for name, estimate in estimates.items() if derivation_of(estimate)]
    linked = [a for a, b in combinations(estimates, 2) if correlation(estimates[a], estimates[b])]
    if names := worked_out + linked:
        raise refusal("session_use.hidden_correlation", name=names[0])
