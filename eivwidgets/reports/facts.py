"""What the templates say about one series' fit. Each is worked out only when it is asked for."""

import math
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.errors import InputError
from eivwidgets.fitting import Fit, FitResult
from eivwidgets.fitting.diagnostics.comparison import (
    ConventionRow,
    MethodRow,
    compare_conventions,
    compare_methods,
    suitability,
)
from eivwidgets.fitting.diagnostics.influence import (
    Halving,
    Influence,
    halving_gains,
    influence_of,
    values_without,
)
from eivwidgets.fitting.line.max_min import MaxMin
from eivwidgets.fitting.methods import Method, method_of, root_mean_square
from eivwidgets.fitting.result import Parameter
from eivwidgets.fitting.simulation.rival_methods import affordable_trials
from eivwidgets.fitting.simulation.simulate import Simulation
from eivwidgets.formatting import Style
from eivwidgets.messages import Message
from eivwidgets.reports.numbers import parameters_of
from eivwidgets.reports.origins import Origins
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.worked_fit import Working, working_of

if TYPE_CHECKING:
    from eivwidgets.fitting.curve import CurveFit

SEED = 1
_TRIALS = 10_000
_TRIALS_OF_A_CURVE = 2000
# Fewer trials than this could not tell a wrong uncertainty from a right one.
_FEWEST_TRIALS = 200
# The influence of more points than this is listed for the ten that matter most.
_ALL_LISTED = 20


class Interval(NamedTuple):
    parameter: Parameter
    low: float
    high: float


class Facts:
    """With `everything`, a list of points is never cut down to those that matter most.

    What speaks of one parameter speaks of the first that was fitted, which is a line's slope.
    """

    def __init__(self, subject: Subject, style: Style, everything: bool = False) -> None:
        self._subject, self._style, self._everything = subject, style, everything
        self.seed = SEED

    @property
    def _fit(self) -> FitResult:
        return self._subject.fit

    @property
    def _line(self) -> Fit:
        assert isinstance(self._fit, Fit)
        return self._fit

    @cached_property
    def origins(self) -> Origins:
        return Origins(self._subject)

    @property
    def method(self) -> Method:
        return method_of(self._fit)

    @property
    def ratio(self) -> float:
        """u(y)/u(x), for a method that gives all points the same of each."""
        if isinstance(self._fit, Fit) and self._fit.ratio is not None:
            return self._fit.ratio
        ux, uy = map(root_mean_square, self._fit.believed_uncertainties)
        return uy / ux if ux else math.inf if uy else 1.0

    @property
    def bounds(self) -> list[Interval]:
        if not self._fit.settings.bounds:
            return []
        limits = cast("CurveFit", self._fit).constraints
        found = map(Interval, self._fit.plain_parameters, limits.low, limits.high)
        return [each for each in found if math.isfinite(each.low) or math.isfinite(each.high)]

    @cached_property
    def free(self) -> list[Parameter]:
        """The parameters that were fitted, and have an uncertainty."""
        return [each for each in parameters_of(self._fit) if each.u > 0 and not each.fixed]

    @cached_property
    def intervals(self) -> list[Interval]:
        wanted = self.free[:1] if self._subject.is_plain_line else self.free
        return [Interval(each, *self._fit.interval(each.name, 0.95)) for each in wanted]

    @property
    def correlations(self) -> FloatArray:
        """Those between the `free` parameters."""
        kept = [each in self.free for each in self._fit.plain_parameters]
        matrix: FloatArray = self._fit.correlation_matrix[np.ix_(kept, kept)]
        return matrix

    @cached_property
    def _steepness(self) -> FloatArray:
        """The size of the fit's slope at each point."""
        x = self._fit.adjusted_points[0]
        step = 1e-4 * (float(np.ptp(x)) or abs(x[0]) or 1.0)
        rise = self._fit.curve(x + step) - self._fit.curve(x - step)
        return np.nan_to_num(np.abs(rise) / (2 * step), posinf=0.0)

    @cached_property
    def precision(self) -> tuple[FloatArray | None, FloatArray | None]:
        """How closely x and y matter: their u, or else the other's u carried along the fit."""
        data = self._subject.data
        if self._subject.analysis.measured_failure or self._fit.has_no_scatter:
            return data.ux, data.uy
        ux, uy = self._fit.believed_uncertainties
        ux = data.ux if data.ux is not None and data.ux.any() else ux
        uy = data.uy if data.uy is not None and data.uy.any() else uy
        with np.errstate(all="ignore"):
            along_x = np.minimum(np.nan_to_num(uy / self._steepness), 0.01 * np.ptp(data.x))
        return ux if ux.any() else along_x, uy if uy.any() else ux * self._steepness

    @cached_property
    def suitability(self) -> tuple[bool | None, Message]:
        return suitability(self._line)

    @cached_property
    def x_share(self) -> float:
        """The part of a typical point's effective variance that u(x) makes up, without ρ."""
        ux, uy = self._fit.believed_uncertainties
        with np.errstate(all="ignore"):
            along = self._steepness * ux
            return float(np.median(np.nan_to_num(along / np.hypot(along, uy)) ** 2))

    @cached_property
    def working(self) -> Working:
        return working_of(self._line, self._style)

    @cached_property
    def farthest(self) -> int:
        return int(np.abs(self._fit.normalized_residuals).argmax())

    @cached_property
    def influences(self) -> list[Influence]:
        """On each `free` parameter; for a line, on the slope alone."""
        wanted = self.free[:1] if self._subject.is_plain_line else self.free
        return [influence_of(self._fit, each.name) for each in wanted]

    @cached_property
    def influential(self) -> IntArray:
        share = np.max([np.abs(each.share) for each in self.influences], axis=0)
        if self._everything or len(share) <= _ALL_LISTED:
            return np.arange(len(share))
        return np.argsort(-share, kind="stable")[:10]

    @cached_property
    def values_without(self) -> FloatArray:
        return values_without(self._fit, self.free[0].name).values

    def halving(self, name: str) -> Halving:
        return halving_gains(self._fit, name)

    @cached_property
    def methods(self) -> list[MethodRow]:
        return [row for row in compare_methods(self._line) if row.fit is not None]

    @cached_property
    def max_min(self) -> MaxMin | None:
        with suppress(InputError):
            return self._line.max_min_gradient()
        return None

    @cached_property
    def conventions(self) -> tuple[ConventionRow, ...]:
        return compare_conventions(self._line)

    @cached_property
    def trials(self) -> int:
        """Zero where no Monte Carlo check is made."""
        fit = self._fit
        if not self.free or fit.settings.shared:
            return 0
        wanted = _TRIALS if self._subject.is_plain_line else _TRIALS_OF_A_CURVE
        # Matrices together with ρ are refitted one trial at a time, which allows few trials.
        if self._subject.has_matrices and fit.data.rho is not None and fit.data.rho.any():
            wanted = 500 if len(fit.data) <= 50 else 1
        trials = affordable_trials(fit, wanted)
        return trials if trials >= _FEWEST_TRIALS else 0

    @cached_property
    def simulation(self) -> Simulation:
        return self._fit.simulate(self.trials, SEED, progress=False)
