"""A fitted line about its weighted centre, where nothing cancels even for timestamps."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray


class SharedEffect(NamedTuple):
    """How far one standard uncertainty of a shared error moves the line's value and slope."""

    name: str
    value: float
    slope: float


class Line(NamedTuple):
    """y = value + slope·(x − centre), where `centre` is an exact number.

    `u_value`, `u_slope` and their `correlation` come from the points' own errors alone, with `dof`
    degrees of freedom (infinite for stated uncertainties). Each of `shared` is a further
    independent input, with infinite degrees of freedom.
    """

    slope: float
    centre: float
    value: float
    u_value: float
    u_slope: float
    correlation: float
    dof: float
    shared: tuple[SharedEffect, ...] = ()

    @property
    def intercept(self) -> float:
        return self.value - self.slope * self.centre

    def at(self, x: ArrayLike) -> FloatArray:
        """The height of the line at each x."""
        return self.value + self.slope * (np.asarray(x, dtype=np.float64) - self.centre)

    def sources(self) -> list[tuple[float, float]]:
        """Independent errors of unit variance, as how far each moves the value and the slope."""
        r = self.correlation
        own = [(self.u_value * math.sqrt(1 - r * r), 0.0), (self.u_value * r, self.u_slope)]
        return own + [(effect.value, effect.slope) for effect in self.shared]

    def uncertainties(self) -> tuple[float, float, float]:
        """The whole u(slope) and u(intercept), and the covariance of the two."""
        u_slope = u_intercept = covariance = 0.0
        for value, slope in self.sources():
            intercept = value - slope * self.centre
            u_slope, u_intercept = math.hypot(u_slope, slope), math.hypot(u_intercept, intercept)
            covariance += slope * intercept
        return u_slope, u_intercept, covariance
