"""The values that a user gives for parameters, as numbers or with units."""

import math
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

from eivwidgets import units
from eivwidgets.errors import refusal

if TYPE_CHECKING:
    from eivwidgets.uncertainty import Estimate


class GivenValue(NamedTuple):
    """`estimate` is None for a plain number, which is in the unit of its parameter."""

    value: float
    estimate: "Estimate | None" = None

    @property
    def unit(self) -> str:
        return self.estimate.unit if self.estimate else ""

    def in_unit(self, unit: str, keyword: str, name: str) -> tuple[float, float]:
        """The value and its u. Where the parameter has no unit, nothing can be converted."""
        if self.estimate is None:
            return self.value, 0.0
        found = units.value_conversion(self.unit, unit) if self.unit else (1.0, 0.0)
        if found is None:
            key = "model.given_unit" if unit else "model.given_unit.none"
            raise refusal(key, keyword=keyword, name=name, given=self.unit, unit=unit)
        return self.value * found[0] + found[1], self.estimate.u * found[0]


def given_value(given: Any, keyword: str, name: str) -> GivenValue:
    """From a number, a text such as "100 ± 1 ohm", an `Estimate`, or another library's quantity."""
    if type(given) is float or (isinstance(given, Real) and not isinstance(given, bool)):
        if not math.isfinite(given):
            raise refusal("model.not_finite", keyword=keyword, name=name)
        return GivenValue(float(given))
    from eivwidgets.uncertainty.estimate import as_estimate

    estimate = as_estimate(given, name)
    return GivenValue(estimate.value, estimate)
