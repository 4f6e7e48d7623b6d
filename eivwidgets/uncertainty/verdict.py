"""The comparison of a result with an accepted value, beside the factors that expand its u."""

import math
from typing import Any

from eivwidgets.formatting import DEFAULT_STYLE, Style, format_number, format_pair
from eivwidgets.probability import coverage_factor

__all__ = ["Comparison", "coverage_factor", "verdict"]


class Comparison(float):
    """(result − accepted)/u, where u is that of the difference. It prints as a sentence.

    `p_value` is the chance of a difference at least this large if both values are right.
    """

    difference: float
    u: float
    unit: str
    dof: float

    def __new__(cls, difference: float, u: float, unit: str, dof: float) -> "Comparison":
        beyond = math.copysign(math.inf, difference) if difference else 0.0
        self = super().__new__(cls, difference / u if u else beyond)
        vars(self).update(difference=difference, u=u, unit=unit, dof=dof)
        return self

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A comparison cannot be changed.")

    def __reduce__(self) -> tuple[Any, ...]:
        return Comparison, (self.difference, self.u, self.unit, self.dof)

    @property
    def p_value(self) -> float:
        if self.dof == math.inf:
            return math.erfc(abs(self) / math.sqrt(2))
        from scipy.special import stdtr

        return 2 * float(stdtr(self.dof, -abs(self)))

    def __repr__(self) -> str:
        return verdict(self)


def verdict(comparison: Comparison, style: Style = DEFAULT_STYLE) -> str:
    """The comparison in a sentence. The thresholds are those of 2 and 3 normal deviations."""
    if not comparison.difference:
        return "The result equals the accepted value."
    size = format_pair(abs(comparison.difference), comparison.u, comparison.unit, style)
    side = f"The result is {size} {'above' if comparison > 0 else 'below'} the accepted value"
    if not comparison.u:
        return f"{side}, and the difference has no uncertainty."
    p = comparison.p_value
    judgement = (
        "they agree" if p > 0.0455 else "agreement is doubtful" if p > 0.0027 else "they disagree"
    )
    times = format_number(abs(comparison), 2, style)
    return f"{side}, which is {times} times the combined uncertainty: {judgement}."
