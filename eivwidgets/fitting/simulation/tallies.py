"""What a simulation's slopes say, and how far chance alone could have moved that."""

import math
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.fit import Fit
from eivwidgets.fitting.simulation.simulate import Repeat

# The standard errors of the median and of the spread of n normal values, in units of σ/√n.
_MEDIAN_ERROR = math.sqrt(math.pi / 2)
_SPREAD_ERROR = 0.962


class Tally(NamedTuple):
    """The median of some slopes, and the ends of their middle 68.3 %."""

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


def tally(slopes: FloatArray) -> Tally:
    low, median, high = np.quantile(slopes, [0.158655, 0.5, 0.841345]).tolist()
    return Tally(low, median, high, len(slopes))


def promised_u(fit: Fit, run: Repeat) -> float:
    """The u(slope) to hold the spread against: the fit's, or at another noise the trials' median.

    The fit's own, times the noise, would be too small: with errors in x, u grows faster than that.
    """
    if run.noise == 1:
        return fit.u_slope
    shared = math.hypot(*(effect.slope for effect in fit._line.shared))
    own = max(float(np.median(run.u_slopes)) ** 2 - shared**2, 0.0)
    if fit.scaled:
        from scipy.special import chdtri

        # A variance from the scatter is right on average, and so too small in most trials.
        own *= fit.dof / float(chdtri(fit.dof, 0.5))
    return math.sqrt(own + shared**2)


def u_share(share: float, trials: int) -> float:
    """The standard error of the observed share of trials, where `share` is the true one."""
    return math.sqrt(share * (1 - share) / trials)
