"""What a simulation's values say, and how far chance alone could have moved that."""

import math
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray

# The standard errors of the median and of the spread of n normal values, in units of σ/√n.
_MEDIAN_ERROR = math.sqrt(math.pi / 2)
_SPREAD_ERROR = 0.962


class Tally(NamedTuple):
    """The median of some values, and the ends of their middle 68.3 %."""

    low: float
    median: float
    high: float
    trials: int

    @property
    def spread(self) -> float:
        return (self.high - self.low) / 2

    @property
    def u_median(self) -> float:
        return _MEDIAN_ERROR * self.spread / math.sqrt(self.trials)

    @property
    def relative_u_spread(self) -> float:
        return _SPREAD_ERROR / math.sqrt(self.trials)


def tally(values: FloatArray) -> Tally:
    low, median, high = np.quantile(values, [0.158655, 0.5, 0.841345]).tolist()
    return Tally(low, median, high, len(values))


def u_share(share: float, trials: int) -> float:
    """The standard error of the observed share of trials, where `share` is the true one."""
    return math.sqrt(share * (1 - share) / trials)
