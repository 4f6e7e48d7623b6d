"""What an `Estimate` holds, apart from what it can do. The modules that do the work take this."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from eivwidgets.formatting import format_pair
from eivwidgets.formulas.dimensions import UnitFormula
from eivwidgets.formulas.meanings import Question
from eivwidgets.formulas.terms import rescaled
from eivwidgets.formulas.tree import Formula, Name
from eivwidgets.messages import Mend, Message
from eivwidgets.uncertainty import lineage as sources
from eivwidgets.uncertainty.lineage import Distribution, Lineage
from eivwidgets.uncertainty.stated import finite_number
from eivwidgets.units.algebra import Unit


@dataclass(frozen=True)
class Derivation:
    """How a result was worked out. A sensitivity is in the result's unit per unit of that input.

    `warnings` are all but those of the Monte Carlo check. A formula that `is_arithmetic` was made
    by Python's operators, and nobody typed it.
    """

    formula: Formula
    inputs: Mapping[str, "BareEstimate"]
    sensitivities: Mapping[str, float]
    resolved: UnitFormula
    questions: tuple[Question, ...] = ()
    warnings: tuple[Message, ...] = ()
    is_converted: bool = False
    is_arithmetic: bool = False

    @property
    def readings(self) -> tuple[Message, ...]:
        """What was assumed about units."""
        return self.resolved.readings


@dataclass(frozen=True, eq=False, repr=False)
class BareEstimate:
    """`_notes` are the warnings that do not come from the questions about its own formula."""

    value: float
    u: float
    unit: str
    distribution: Distribution
    dof: float
    _unit: Unit
    _lineage: Lineage
    _working: Derivation | None
    _notes: tuple[Message, ...]

    def __repr__(self) -> str:
        return format_pair(self.value, self.u, self.unit)


def bare_estimate(
    lineage: Lineage, unit: Unit, working: Derivation | None = None, notes: Iterable[Message] = ()
) -> BareEstimate:
    dof = sources.effective_dof(lineage.terms, lineage.correlations)
    distribution: Distribution = "normal" if dof == math.inf else "t"
    if len(lineage.terms) == 1 and working is None:
        distribution = next(iter(lineage.terms)).distribution
    notes = tuple(dict.fromkeys(notes))
    if working:
        doubts = [question.doubt(unit) for question in working.questions]
        if working.is_arithmetic:
            doubts = [doubt.changed(mends=[Mend("estimate.say_which")]) for doubt in doubts]
        working = replace(working, warnings=(*notes, *doubts))
    u = sources.uncertainty(lineage.terms, lineage.correlations)
    return BareEstimate(
        lineage.value + 0.0, u, str(unit), distribution, dof, unit, lineage, working, notes
    )


def rescaled_estimate(
    estimate: BareEstimate, unit: Unit, factor: float = 1.0, offset: float = 0.0
) -> BareEstimate:
    """factor·estimate + offset, under another unit and with the same budget."""
    old, working = estimate._lineage, estimate._working
    lineage = Lineage(
        finite_number(old.value * factor + offset, Message("estimate.place.value_in", unit=unit)),
        sources.combined([(factor, old.terms)]),
        old.correlations,
        rescaled(Name((0, 0), "x"), factor, offset),
        {"x": old},
    )
    if working:
        sensitivities = {name: factor * c for name, c in working.sensitivities.items()}
        working = replace(working, sensitivities=sensitivities, is_converted=True)
    return bare_estimate(lineage, unit, working, estimate._notes)


def with_notes(estimate: BareEstimate, messages: Iterable[Message]) -> BareEstimate:
    notes = (*estimate._notes, *messages)
    noted = bare_estimate(estimate._lineage, estimate._unit, estimate._working, notes)
    return replace(noted, distribution=estimate.distribution, dof=estimate.dof)


def known_warnings(estimate: BareEstimate) -> tuple[Message, ...]:
    """All the warnings that need no Monte Carlo run."""
    return estimate._working.warnings if estimate._working else estimate._notes
