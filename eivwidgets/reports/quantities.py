"""What the templates say about a derived quantity, a value read off, or a crossing."""

from functools import cached_property
from typing import NamedTuple

from markupsafe import Markup

from eivwidgets.formatting import Style
from eivwidgets.messages import Doubt, Message
from eivwidgets.reports.notation import Notation
from eivwidgets.reports.numbers import undusted
from eivwidgets.reports.subject import Subject
from eivwidgets.session.derived import Outcome
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.bare_estimate import BareEstimate
from eivwidgets.uncertainty.budget import BudgetRow, sensitivity_unit
from eivwidgets.uncertainty.estimate import (
    as_estimate,
    derivation_of,
    in_unit_of,
    input_correlations,
    readings_of,
)
from eivwidgets.uncertainty.montecarlo import beyond_limits
from eivwidgets.uncertainty.typeset import latex_name, typeset, values_put_in
from eivwidgets.uncertainty.verdict import coverage_factor, verdict_of

_LEVEL = 0.95
_MOST_CORRELATIONS = 10


class Equations(NamedTuple):
    """In the report's symbols. `put_in` is the formula's right-hand side with the values."""

    formula: Markup
    put_in: Markup
    u: Markup
    derivatives: list[Markup]


class DerivedFacts:
    """Without an `estimate` it has only the `reason` for that.

    `series` is the name of the series that it belongs to, if it has a value for each.
    """

    def __init__(self, outcome: Outcome, subject: Subject, notation: Notation, style: Style):
        self._outcome, self._notation, self._style = outcome, notation, style
        self.derived, self.estimate, self.reason = outcome.derived, outcome.estimate, outcome.reason
        self.as_worked_out = outcome.as_worked_out
        self.series = subject.name if outcome.per_series else ""
        self.tag = subject.tag if outcome.per_series else ""
        self.symbol = Markup(latex_name(self.derived.name))

    @property
    def _value(self) -> Estimate:
        assert self.estimate is not None
        return self.estimate

    @property
    def inputs(self) -> dict[str, BareEstimate]:
        derivation = derivation_of(self._value)
        return dict(derivation.inputs) if derivation else {}

    @property
    def reading(self) -> BareEstimate | None:
        """For a value that was read off, what was given of the other axis, as it was taken."""
        read_off = self.derived.read_off
        if read_off is None:
            return None
        return self.inputs.get("y" if read_off.axis == "x" else "x")

    @cached_property
    def latex(self) -> Equations:
        made, names = typeset(self._value, self.derived.name), tuple(self.inputs)
        formula, u, *derivatives = (
            self._notation.within(latex, names)
            for latex in (made.formula, made.u, *made.derivatives.values())
        )
        put_in = Markup(values_put_in(self._value, self._style).latex)
        return Equations(formula, put_in, u, derivatives)

    @cached_property
    def budget(self) -> list[BudgetRow]:
        """With zero for an input that cancels from the formula but for rounding."""
        return [
            row._replace(contribution=0.0, sensitivity=row.sensitivity and 0.0, share=0.0)
            if row.contribution and not undusted(row.contribution, self._value.u)
            else row
            for row in self._value.budget
            # Of the steps inside a crossing or a reading, only those that count mean anything.
            if self.derived.formula or row.name in ("x", "y") or abs(row.share) > 1e-12
        ]

    def sensitivity_unit(self, row: BudgetRow) -> str:
        return sensitivity_unit(row, self._value)

    @property
    def k(self) -> float:
        return coverage_factor(_LEVEL, self._value.dof, self._value.distribution)

    @cached_property
    def monte_carlo(self) -> Message | None:
        """The interval that holds where k·u passes the limits of an input."""
        return beyond_limits(self._value, _LEVEL, self._style)

    @property
    def accepted(self) -> Estimate:
        return in_unit_of(as_estimate(self.derived.accepted, ""), self._value, "")

    @property
    def agreement(self) -> str:
        """One of "agree", "doubtful" and "disagree", or "" if it is compared with nothing."""
        comparison = self._outcome.comparison
        return "" if comparison is None else comparison.agreement

    @property
    def comparison(self) -> Message | None:
        comparison = self._outcome.comparison
        return None if comparison is None else verdict_of(comparison, self._style)

    @property
    def readings(self) -> tuple[Message, ...]:
        return tuple(readings_of(self._value))

    @property
    def correlations(self) -> list[tuple[str, str, float]]:
        """The strongest correlations between the inputs, stated or inherited."""
        pairs = sorted(input_correlations(self._value), key=lambda pair: -abs(pair[2]))
        listed = {row.name for row in self.budget}
        kept = [pair for pair in pairs if abs(pair[2]) >= 0.0005 and {*pair[:2]} <= listed]
        return kept[:_MOST_CORRELATIONS]

    @property
    def doubts(self) -> list[Message]:
        return [each for each in self._outcome.warnings if isinstance(each, Doubt)]

    @property
    def warnings(self) -> list[Message]:
        return [each for each in self._outcome.warnings if not isinstance(each, Doubt)]
