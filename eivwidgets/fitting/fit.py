"""`fit` and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.fitting.given_points import gathered
from eivwidgets.fitting.line.centred import Line
from eivwidgets.fitting.line.solution import Solution, line_of_solution, solve
from eivwidgets.fitting.settings import (
    SCATTER_METHODS,
    Convention,
    Method,
    Settings,
    checked_settings,
)
from eivwidgets.messages import Message
from eivwidgets.notebook_display import Displayed

if TYPE_CHECKING:
    from eivwidgets.fitting.line.steps import MaxMin, Steps
    from eivwidgets.fitting.simulation.simulate import Simulation
    from eivwidgets.uncertainty import Estimate


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Displayed):
    """The line y = intercept + slope·x, with standard uncertainties. Immutable.

    `covariance` is that of slope and intercept. `scaled` says that the size of the uncertainties
    came from the scatter, so that coverage factors are Student's. `chi2` is None where the method
    used no stated uncertainty. `through` is the point at which the line is held, whether it was
    asked for or is an exact point of the data. `ratio` is Deming's u(y)/u(x), and is infinite where
    the data state u(y) alone.
    """

    slope: float
    intercept: float
    u_slope: float
    u_intercept: float
    covariance: float
    chi2: float | None
    dof: int
    method: Method
    uncertainty: Convention
    scaled: bool
    through: tuple[float, float] | None
    ratio: float | None
    data: Data
    _line: Line
    _solution: Solution

    @property
    def cov_x(self) -> FloatArray | None:
        """The covariance matrix of x, if one was given. `data.ux` is the root of its diagonal."""
        return self._solution.settings.cov_x

    @property
    def cov_y(self) -> FloatArray | None:
        """The covariance matrix of y, if one was given. `data.uy` is the root of its diagonal."""
        return self._solution.settings.cov_y

    @cached_property
    def p_value(self) -> float | None:
        """The chance of a χ² at least this large if the line and the uncertainties are right."""
        if self.chi2 is None or self.dof == 0:
            return None
        from scipy.special import chdtrc

        return float(chdtrc(self.dof, self.chi2))

    @cached_property
    def residuals(self) -> FloatArray:
        """y − intercept − slope·x for each point."""
        solution = self._solution
        return solution.for_all_rows(solution.terms.residual * solution.problem.frame.unit_y)

    @cached_property
    def normalized_residuals(self) -> FloatArray:
        """Each residual over its uncertainty: the stated one, or else that from the scatter."""
        solution = self._solution
        unit = solution.noise if self.chi2 is None else solution.problem.frame.unit_u
        return solution.for_all_rows(solution.terms.normalized / (unit or 1.0))

    @cached_property
    def influence(self) -> FloatArray:
        """Each point's part of the propagated u(slope)². Shared errors are no point's part."""
        from eivwidgets.fitting.diagnostics.influence import influence_of

        return influence_of(self).total

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        """Reasons not to trust the result, each with a stable `code` and a `message`."""
        from eivwidgets.fitting.diagnostics.health import warnings_of

        return warnings_of(self)

    def slope_interval(self, level: float = 0.95) -> tuple[float, float]:
        """An interval that holds the true slope with this probability, also for noisy data.

        It is lopsided where the uncertainties are large, and (−inf, inf) where the data do not
        bound the slope.
        """
        from eivwidgets.fitting.line.score_interval import slope_interval

        return slope_interval(self._solution, self._line, level)

    def predict(self, x: Any, ux: Any = 0) -> "Estimate":
        """The y of the line at x, where x has the standard uncertainty `ux`."""
        from eivwidgets.fitting.predict import predict

        return predict(self, x, ux)

    def invert(self, y: Any, uy: Any = None) -> "Estimate":
        """The x at which the line reaches y. A sequence is repeated readings of one unknown.

        `uy` is that of each reading, and may be left out where the fit is `scaled`.
        """
        from eivwidgets.fitting.predict import invert

        return invert(self, y, uy)

    def derive(
        self,
        formula: str,
        inputs: Mapping[str, Any] | None = None,
        correlations: Sequence[tuple[str, str, float]] = (),
    ) -> "Estimate":
        """A formula of `slope`, `intercept` and further inputs, with their covariance kept."""
        from eivwidgets.fitting.predict import derive

        return derive(self, formula, inputs, correlations)

    def simulate(
        self, trials: int = 10_000, seed: int | None = 1, *, progress: bool = True
    ) -> "Simulation":
        """Repeat the experiment about the fitted line, and refit each trial by the same method.

        The spread of the `slopes` checks `u_slope`. A long run shows a progress bar.
        """
        from eivwidgets.fitting.simulation.simulate import simulate

        return simulate(self, trials, seed, progress)

    def york_steps(self) -> "Steps":
        """The slopes that York's iteration visits from the OLS slope. It can fail to settle."""
        from eivwidgets.fitting.line.steps import york_steps

        return york_steps(self)

    def effective_variance_steps(self) -> "Steps":
        """The slopes that re-weighting alone visits. It is a common mistake, and misses the fit."""
        from eivwidgets.fitting.line.steps import effective_variance_steps

        return effective_variance_steps(self)

    def max_min_gradient(self) -> "MaxMin":
        """The steepest and the shallowest line through the first and the last error box."""
        from eivwidgets.fitting.line.steps import max_min_gradient

        return max_min_gradient(self)

    def __repr__(self) -> str:
        from eivwidgets.fitting.summary import summary_of

        return summary_of(self)


def fit(
    x: Data | ArrayLike,
    y: ArrayLike | None = None,
    ux: ArrayLike | None = None,
    uy: ArrayLike | None = None,
    *,
    rho: ArrayLike | None = None,
    cov_x: ArrayLike | None = None,
    cov_y: ArrayLike | None = None,
    method: str = "auto",
    uncertainty: str = "propagation",
    scale: bool | None = None,
    through: Sequence[float] | None = None,
    ratio: float | None = None,
) -> Fit:
    """Fit a straight line to a `Data`, or to x and y with standard uncertainties ux and uy.

    rho: the correlation of each point's two errors. One u or rho serves all points.
    cov_x, cov_y: covariance matrices between points, in the place of ux and uy.
    method: "york", "wls", "ols", "deming" or "orthogonal". "auto" uses all that is stated.
    uncertainty: the convention for the covariance: "propagation", "adjusted" or "curvature".
    scale: True multiplies the covariance by χ²/dof. Stated uncertainties are otherwise believed.
    through: a point (x, y) that the line must pass through.
    ratio: u(y)/u(x) for method="deming"; by default that of the root-mean-square values.
    """
    settings = checked_settings(method, uncertainty, scale, through, ratio)
    data, matrix_x, matrix_y = gathered(x, y, ux, uy, rho, cov_x, cov_y)
    if matrix_x is not None or matrix_y is not None:
        settings = settings._replace(cov_x=matrix_x, cov_y=matrix_y)
    return fit_with(data, settings)


def fit_with(data: Data, settings: Settings) -> Fit:
    """The fit for settings that are already checked. The data's u match any matrices in them."""
    with np.errstate(all="ignore"):
        solution = solve(data, settings)
        line = line_of_solution(solution, data, settings.uncertainty)
    problem = solution.problem
    unit_u = problem.frame.unit_u
    chi2 = float(solution.minimum.sums.s) / unit_u / unit_u if problem.dof else 0.0
    return Fit(
        line.slope,
        *line.summary(),
        chi2=None if problem.method in SCATTER_METHODS else chi2,
        dof=problem.dof,
        method=problem.method,
        uncertainty=settings.uncertainty,
        scaled=solution.scaled,
        through=problem.through,
        ratio=problem.ratio,
        data=data,
        _line=line,
        _solution=solution,
    )
