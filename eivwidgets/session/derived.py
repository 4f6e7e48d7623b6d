"""Working out a session's derived quantities from their texts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from eivwidgets.errors import InputError
from eivwidgets.fitting import Fit
from eivwidgets.propagation.columns import names_in
from eivwidgets.session.state import Derived

if TYPE_CHECKING:
    from eivwidgets.propagation import Estimate


@dataclass(frozen=True, eq=False)
class Outcome:
    """A derived quantity's result, or the reason why it has none.

    If only the accepted value is at fault, there is both an `estimate` and an `error`.
    """

    derived: Derived
    estimate: "Estimate | None" = None
    error: str = ""


def work_out(quantities: Sequence[Derived], fit: Fit) -> tuple[Outcome, ...]:
    """Each quantity in turn. One that fails does not stop those that do not use it."""
    outcomes: dict[str, Outcome] = {}
    for derived in quantities:
        estimate = None
        try:
            value = fit.derive(derived.formula, _inputs(derived, outcomes), derived.correlations)
            estimate = value.to(derived.unit) if derived.unit else value
            if derived.accepted:
                estimate.compare(derived.accepted)
            outcomes[derived.name] = Outcome(derived, estimate)
        except InputError as error:
            outcomes[derived.name] = Outcome(derived, estimate, str(error))
    return tuple(outcomes.values())


def _inputs(derived: Derived, earlier: Mapping[str, Outcome]) -> dict[str, Any]:
    inputs: dict[str, Any] = {}
    for name in names_in(derived.formula, [*derived.inputs, *earlier]):
        if name in derived.inputs:
            inputs[name] = derived.inputs[name]
        elif name in earlier:
            if earlier[name].estimate is None:
                raise InputError(f'"{name}" has no value yet. Mend that quantity first.')
            inputs[name] = earlier[name].estimate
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
    texts = {key: _text(value) for key, value in inputs.items()}
    pairs = tuple((a, b, float(r)) for a, b, r in correlations)
    return Derived(name, formula, texts, pairs, unit, _text(accepted))


def _text(value: Any) -> str:
    return " ± ".join(map(str, value)) if isinstance(value, tuple) else str(value)
