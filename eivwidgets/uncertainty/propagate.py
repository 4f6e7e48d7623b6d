"""`propagate`: a formula's value with its uncertainty."""

from collections.abc import Iterable, Mapping
from typing import Any

from eivwidgets.errors import refusal
from eivwidgets.messages import Message, announce
from eivwidgets.uncertainty.bare_estimate import known_warnings
from eivwidgets.uncertainty.estimate import Estimate, as_estimate
from eivwidgets.uncertainty.law import propagated

MAX_INPUTS = 500


def propagate(
    formula: str,
    inputs: Mapping[str, Any] | None = None,
    correlations: Iterable[tuple[str, str, float]] | None = None,
) -> Estimate:
    """The value of a formula with its standard uncertainty, to first order.

    Where the formula could be meant in a way that gives another number, it warns, with both numbers
    and a way to write each.

    Parameters
    ----------
    formula
        Such as "pi * d^2 / 4". It is parsed, and never run as code.
    inputs
        For each name an Estimate, (value, u), a text such as "0.40 ± 0.01 mm", an exact number, a
        quantity of pint or astropy, or a value of `uncertainties`. Earlier results keep the
        correlations that they have through common inputs.
    correlations
        Further correlation coefficients, as [(name, name, r), ...].

    Returns
    -------
    Estimate
        The result, with its `budget` and its `warnings`.

    Examples
    --------
    >>> propagate("V / I", {"V": "4.99 ± 0.03 V", "I": "19.7 ± 0.2 mA"})
    253.3 ± 3.0 Ω
    >>> propagate("331.3 + 0.606 * celsius(T)", {"T": "20.0 ± 0.5 °C"})
    343.42 ± 0.30
    """
    result = propagated(formula, checked_inputs(inputs), correlations)
    announce(known_warnings(result)[len(result._notes) :])
    return Estimate._of(result)


def checked_inputs(inputs: Any) -> dict[str, Estimate]:
    if inputs is None:
        return {}
    if not isinstance(inputs, Mapping) or not all(isinstance(name, str) for name in inputs):
        raise refusal("estimate.not_inputs")
    if len(inputs) > MAX_INPUTS:
        raise refusal("estimate.many_inputs", n=len(inputs), limit=MAX_INPUTS)
    return {
        name: as_estimate(given, Message("estimate.place.input", name=name))
        for name, given in inputs.items()
    }
