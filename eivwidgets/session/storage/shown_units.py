"""In format 1 a formula took an earlier quantity in the unit in which that was shown."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from eivwidgets.errors import InputError
from eivwidgets.session.analysis import Analysis
from eivwidgets.session.derived import Outcome
from eivwidgets.session.state import Derived, State

if TYPE_CHECKING:
    from eivwidgets.uncertainty import Estimate


def with_shown_units_written_out(state: State) -> tuple[Derived, ...]:
    """The quantities, with that reading spelt out wherever it changed a number or its unit."""
    done: list[Derived] = []
    if not any(derived.unit for derived in state.derived[:-1]):
        return state.derived
    analysis = Analysis(state)

    def outcomes(last: Derived) -> tuple[Outcome, ...]:
        return Analysis(replace(state, derived=(*done, last)), analysis).measured_derived

    for derived in state.derived:
        *earlier, now = outcomes(derived)
        units = {
            each.derived.name: (each.as_worked_out.unit, each.estimate.unit)
            for each in earlier
            if each.estimate is not None
            and each.as_worked_out is not None
            and each.estimate.unit != each.as_worked_out.unit
            and each.derived.name not in derived.inputs
        }
        spelt_out = _spelt_out(derived, [each.name for each in done], units)
        if spelt_out != derived:
            old = outcomes(spelt_out)[-1]
            derived = _least_changed(derived, spelt_out, now, old)
        done.append(derived)
    return tuple(done)


def _spelt_out(derived: Derived, earlier: list[str], units: dict[str, tuple[str, str]]) -> Derived:
    from eivwidgets.formulas.rewrite import with_shown_units

    try:
        formula = with_shown_units(derived.formula, [*derived.inputs, *earlier], units)
    except InputError:
        return derived
    return replace(derived, formula=formula) if units else derived


def _least_changed(derived: Derived, spelt_out: Derived, now: Outcome, old: Outcome) -> Derived:
    """The author's formula stays where it gives the old result, if need be in the old unit."""
    if old.estimate is None:
        return derived
    if now.estimate is None or not _is_same(now.estimate, old.estimate):
        return spelt_out
    if now.estimate.unit == old.estimate.unit:
        return derived
    return replace(derived, unit=old.estimate.unit)


def _is_same(now: "Estimate", old: "Estimate") -> bool:
    try:
        now = now.to(old.unit)
    except InputError:
        return False
    pairs = ((now.value, old.value), (now.u, old.u))
    return all(math.isclose(one, other, rel_tol=1e-12) for one, other in pairs)
