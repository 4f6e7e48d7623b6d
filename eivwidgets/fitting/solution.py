"""`Solution`: what a solver supplies, and all that the rest of fitting/ needs to know of it.

Health, influence, estimates and simulation are written once, against this class. The symbols are
those of docs/methods.md, and all numbers are in the data's units.
"""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from eivwidgets import probability
from eivwidgets.arrays import BoolArray, FloatArray, frozen
from eivwidgets.data import Data
from eivwidgets.fitting.methods import Weights
from eivwidgets.fitting.settings import Settings
from eivwidgets.messages import Message

if TYPE_CHECKING:
    from eivwidgets.uncertainty import Estimate


class SharedShift(NamedTuple):
    """How far one standard uncertainty of an error that is no point's own moves each parameter.

    It is an error that all readings share, or that of a fixed parameter, which is then `given`.
    """

    name: str
    shifts: FloatArray
    given: "Estimate | None" = None


class Spread(NamedTuple):
    """The parameters' errors, as sums over independent sources of unit variance.

    `own` has a row for each parameter and a column for each source that comes from the points.
    """

    own: FloatArray
    shared: tuple[SharedShift, ...] = ()

    @property
    def root(self) -> FloatArray:
        """All sources, the shared ones last. The covariance is root·rootᵀ."""
        if not self.shared:
            return self.own
        return np.column_stack([self.own, *(error.shifts for error in self.shared)])


class PointTerms(NamedTuple):
    """For each point: r·√w, w, and the likeliest true position. Neither includes `noise`."""

    normalized: FloatArray
    weight: FloatArray
    adjusted_x: FloatArray
    adjusted_y: FloatArray


class Errors(NamedTuple):
    """New errors, with a row for each point and a column for each trial.

    `stated` holds u(x), u(y) and rho where they change with the readings, and `lost` marks the
    readings for which an axis's formula has no value.
    """

    x: FloatArray
    y: FloatArray
    stated: tuple[FloatArray, FloatArray, FloatArray] | None = None
    lost: BoolArray | None = None


class Excess(NamedTuple):
    """Of a fit with scatter=True: σ, S without it, and the interval of σ for a probability."""

    size: float
    stated_s: float
    interval: Callable[[float], tuple[float, float]]


class Origin(NamedTuple):
    """Keys that tell whose errors are the same ones: those of the points, and the shared errors."""

    points: bytes
    instruments: bytes


def new_origin() -> Origin:
    # Random keys, unlike an object's identity, survive copying and pickling.
    return Origin(os.urandom(16), os.urandom(16))


class Solution(ABC):
    """The minimum of S for some data.

    A subclass sets the attributes below, or makes them cached properties. In a fit of several
    series with shared parameters there is one for each series: `s` is then its own part of S, and
    `dof` and `noise` are those of the whole.
    """

    data: Data
    settings: Settings
    weights: Weights
    names: tuple[str, ...]  # of all parameters, the fixed ones too
    values: FloatArray
    free: BoolArray
    units: tuple[str, ...]
    s: float
    dof: int
    noise: float  # It believes the weights' uncertainties times this: √(S/dof) if scaled, or 1.
    spread: Spread
    terms: PointTerms
    excess: Excess | None = None

    @abstractmethod
    def at(self, x: FloatArray) -> FloatArray:
        """f(x), with NaN where it has no value."""

    @abstractmethod
    def slope_at(self, x: FloatArray) -> FloatArray:
        """∂f/∂x."""

    @abstractmethod
    def gradient_at(self, x: FloatArray) -> FloatArray:
        """∂f/∂p, with a row for each x and a column for each of `names`."""

    @abstractmethod
    def sensitivities(self, index: int) -> tuple[FloatArray, FloatArray]:
        """The derivatives of one parameter with respect to each measured x, and each y."""

    @abstractmethod
    def limits(self, index: int, level: float) -> tuple[float, float]:
        """The interval of one free parameter, without the shared errors."""

    @abstractmethod
    def refit(self, data: Data, settings: Settings) -> "Solution":
        """The solution for data and settings that are much like these."""

    @abstractmethod
    def refit_trials(self, errors: Errors) -> tuple[FloatArray, FloatArray]:
        """The parameters and their u, a row for each trial, for the adjusted points plus errors.

        A trial that fails has NaN, and so may a u that the solver does not work out.
        """

    def notices(self) -> Iterable[Message]:
        """The warnings that only this solver can know of."""
        return ()

    def doubts(self) -> Iterable[Message]:
        """Those of `notices` that a script must hear of at once. They are cheap to know."""
        return ()

    def shifts_at(self, x: FloatArray) -> FloatArray:
        """How far each source of `spread.root` moves the curve, with a row for each x."""
        return self.gradient_at(x) @ self.spread.root

    @cached_property
    def origin(self) -> Origin:
        """Series that are fitted together are given a common one."""
        return new_origin()

    @cached_property
    def residuals(self) -> FloatArray:
        """y − f(x)."""
        return frozen(self.data.y - self.at(self.data.x))

    @cached_property
    def has_no_scatter(self) -> bool:
        """Whether the residuals are no more than the rounding of the numbers."""
        x, y = self.data.x, self.data.y
        rounding = np.abs(y).max() + np.abs(np.nan_to_num(self.slope_at(x) * x, posinf=0)).max()
        # A curve's minimum is found by steps, which stop some roundings short of it.
        roundings = 4 if self.settings.is_plain_line else 1000
        return bool(np.abs(self.residuals).max() <= roundings * np.finfo(float).eps * rounding)

    @property
    def through(self) -> tuple[float, float] | None:
        """The point at which a line is held."""
        return self.settings.through

    @property
    def scaled(self) -> bool:
        """Whether the size of all uncertainties comes from the scatter."""
        return not self.weights.method.believes_stated or bool(self.settings.scale)

    @property
    def u_dof(self) -> float:
        """The degrees of freedom of the points' part of u: finite makes intervals Student's."""
        return self.dof if self.scaled or self.settings.scatter else math.inf

    @property
    def own(self) -> BoolArray:
        """The parameters that these points alone determine."""
        return self.free & ~np.isin(self.names, self.settings.shared)

    @property
    def own_dof(self) -> int:
        """The degrees of freedom that go with `s`."""
        if not self.settings.shared:
            return self.dof
        # A line that is held at x = 0 has its intercept fixed. Held elsewhere, it has it tied.
        is_tied = self.through is not None and self.through[0] != 0 and self.own.any()
        return len(self.data) - int(self.own.sum()) + int(is_tied)

    @property
    def chi2(self) -> float | None:
        """S for the stated uncertainties alone, or None where the method uses none."""
        if not self.weights.method.believes_stated:
            return None
        if self.excess is not None:
            return self.excess.stated_s
        return self.s if self.dof else 0.0

    @cached_property
    def u(self) -> FloatArray:
        """The whole standard uncertainty of each parameter."""
        return frozen(length(self.spread.root))

    @property
    def main(self) -> int:
        """The parameter that is meant where none is named: the slope, or the first free one."""
        return int(self.free.argmax())

    def believed(self) -> tuple[FloatArray, FloatArray]:
        """Each point's u(x) and u(y) as the fit takes them: stated, ignored or from the scatter."""
        each = np.full(len(self.data), self.noise)
        return frozen(each * self.weights.ux), frozen(each * self.weights.uy)

    def coverage_factor(self, level: float = 0.95) -> float:
        """k, with the degrees of freedom that shared errors add to those of the main parameter."""
        dof = self.u_dof
        if dof < math.inf and self.spread.shared and (own := length(self.spread.own)[self.main]):
            dof *= min(self.u[self.main] / own, 1e6) ** 4
        return probability.coverage_factor(level, dof)

    def interval(self, index: int, level: float) -> tuple[float, float]:
        """The limits, with each side widened in quadrature by the shared errors."""
        k, value = probability.coverage_factor(level), float(self.values[index])
        low, high = self.limits(index, level) if self.free[index] else (value, value)
        shared = k * math.hypot(*(error.shifts[index] for error in self.spread.shared))
        return value - math.hypot(value - low, shared), value + math.hypot(high - value, shared)


def length(rows: FloatArray) -> FloatArray:
    """The root of the sum of squares along the last axis, without overflow or underflow."""
    return np.asarray(np.hypot.reduce(rows, axis=-1, initial=0.0))


def p_value_of(chi2: float | None, dof: int) -> float | None:
    """The chance of a χ² at least this large."""
    if chi2 is None or dof < 1:
        return None
    from scipy.special import chdtrc

    return float(chdtrc(dof, chi2))
