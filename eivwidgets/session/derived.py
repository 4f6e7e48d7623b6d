"""Working out a session's derived quantities from their texts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from eivwidgets.errors import InputError
from eivwidgets.fitting import Fit
from eivwidgets.formulas.column_formula import names_in
from eivwidgets.session.state import Derived
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.correlations import checked_pairs
from eivwidgets.uncertainty.estimate import as_estimate, as_text, correlation
from eivwidgets.uncertainty.propagate import checked_inputs


@dataclass(frozen=True, eq=False)
class Outcome:
    """A derived quantity's result, or the reason why it has none.

    If only the unit or the accepted value is at fault, there is both an `estimate` and an `error`.
    """

    derived: Derived
    estimate: Estimate | None = None
    error: str = ""


def work_out(quantities: Sequence[Derived], fit: Fit) -> tuple[Outcome, ...]:
    """Each quantity in turn. One that fails does not stop those that do not use it.

    Inputs of the same name and value are one measurement, whichever quantities use them.
    """
    outcomes: dict[str, Outcome] = {}
    measurements: dict[tuple[str, str], Estimate] = {}
    for derived in quantities:
        estimate = None
        try:
            inputs = _inputs(derived, outcomes, measurements)
            estimate = fit.derive(derived.formula, inputs, derived.correlations)
            estimate = estimate.to(derived.unit) if derived.unit else estimate
            if derived.accepted:
                estimate.compare(derived.accepted)
            outcomes[derived.name] = Outcome(derived, estimate)
        except InputError as error:
            outcomes[derived.name] = Outcome(derived, estimate, str(error))
    return tuple(outcomes.values())


def _inputs(
    derived: Derived, earlier: Mapping[str, Outcome], measurements: dict[tuple[str, str], Estimate]
) -> dict[str, Estimate]:
    inputs = {}
    correlated = (name for pair in derived.correlations for name in pair[:2])
    for name in (*names_in(derived.formula, [*derived.inputs, *earlier]), *correlated):
        if name in derived.inputs:
            typed = as_estimate(derived.inputs[name], f'Input "{name}"')
            inputs[name] = measurements.setdefault((name, as_text(typed)), typed)
        elif name in earlier:
            if (estimate := earlier[name].estimate) is None:
                raise InputError(f'"{name}" has no value yet. Mend that quantity first.')
            inputs[name] = estimate
    return inputs


def as_typed(
    name: str,
    formula: str,
    inputs: Mapping[str, Any],
    correlations: Iterable[tuple[str, str, float]],
    unit: str,
    accepted: Any,
) -> Derived:
    """A caller's arguments as the texts that a session stores."""
    for keyword, text in (("name", name), ("formula", formula), ("unit", unit)):
        if not isinstance(text, str):
            raise InputError(f"{keyword}={text!r} is not a text. Put it in quotes.")
    estimates = checked_inputs(inputs)
    _refuse_hidden_correlations(estimates)
    texts = {key: _text(inputs[key], f'Input "{key}"') for key in estimates}
    correlations = list(correlations) if isinstance(correlations, Iterator) else correlations
    checked_pairs(correlations, [*estimates, "slope", "intercept", *names_in(formula, estimates)])
    pairs = tuple((a, b, float(r)) for a, b, r in correlations or ())
    wanted = "" if accepted is None else _text(accepted, "The accepted value")
    return Derived(name, formula, texts, pairs, unit, wanted)


def _refuse_hidden_correlations(estimates: Mapping[str, Estimate]) -> None:
    """A text cannot say what its value is correlated with."""
    worked_out = [name for name, estimate in estimates.items() if estimate._working]
    linked = [a for a, b in combinations(estimates, 2) if correlation(estimates[a], estimates[b])]
    if names := worked_out + linked:
        raise InputError(
            f'Input "{names[0]}" rests on other quantities, and a session would lose that link. '
            "Derive it in the session first and use its name, or give it as a text if it is "
            "independent."
        )


def _text(given: Any, place: str) -> str:
    return given if isinstance(given, str) else as_text(as_estimate(given, place))
