"""Coverage factors. They stand apart so that a fit can use them without loading the formulas."""

import math
from numbers import Real
from typing import Any

from eivwidgets.errors import refusal


def checked_level(level: Any) -> float:
    """A coverage probability."""
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise refusal("unit.level", given=repr(level))
    return float(level)


def coverage_factor(level: float, dof: float = math.inf, distribution: str = "normal") -> float:
    """k for which value ± k·u has this probability. It is Student's for finite `dof`."""
    outside = 1 - checked_level(level)
    if dof < math.inf:
        from scipy.special import stdtrit

        return -float(stdtrit(dof, outside / 2))
    if distribution == "rectangular":
        return math.sqrt(3) * (1 - outside)
    if distribution == "triangular":
        return math.sqrt(6) * (1 - math.sqrt(outside))
    from statistics import NormalDist

    return -NormalDist().inv_cdf(outside / 2)
