"""`Fit`: the result for a straight line."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.fitting.line.centred import Line
from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.line.linked import LinkedPoints
from eivwidgets.fitting.result import FitResult

if TYPE_CHECKING:
    from eivwidgets.fitting.line.iterations import Steps
    from eivwidgets.fitting.line.max_min import MaxMin
    from eivwidgets.fitting.simulation.simulate import LineSimulation


@dataclass(frozen=True, eq=False, repr=False)
class Fit(FitResult):
    """The line y = intercept + slope·x, with standard uncertainties. Immutable.

    It has all that every fit has, such as `parameters`, `chi2`, `warnings` and `derive`.

    Examples
    --------
    >>> import eivwidgets as eiv
    >>> fit = eiv.fit([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2)
    >>> print(f"{fit.slope:.3f} {fit.u_slope:.3f}")
    1.940 0.089
    """

    _solution: LineSolution

    @property
    def line(self) -> Line:
        """The line about its weighted centre, with each shared error's effect kept apart."""
        return self._solution.line

    @property
    def slope(self) -> float:
        """The slope, in y's unit per x's."""
        return self._solution.line.slope

    @property
    def intercept(self) -> float:
        """The height of the line at x = 0."""
        return self._solution.line.intercept

    @property
    def u_slope(self) -> float:
        """The standard uncertainty of the slope, shared errors included."""
        line = self._solution.line
        return line.uncertainties()[0] if line.shared else line.u_slope

    @property
    def u_intercept(self) -> float:
        """The standard uncertainty of the intercept, shared errors included."""
        return self._solution.line.uncertainties()[1]

    @property
    def covariance(self) -> float:
        """The covariance of slope and intercept."""
        return self._solution.line.uncertainties()[2]

    @property
    def through(self) -> tuple[float, float] | None:
        """The point at which the line is held: one that was asked for, or an exact point."""
        return self._solution.through

    @property
    def ratio(self) -> float | None:
        """Deming's u(y)/u(x), which is infinite where the data state u(y) alone."""
        return self._solution.weights.ratio

    @property
    def cov_x(self) -> FloatArray | None:
        """The covariance matrix of x, if one was given. `data.ux` is the root of its diagonal."""
        return self.settings.cov_x

    @property
    def cov_y(self) -> FloatArray | None:
        """The covariance matrix of y, if one was given. `data.uy` is the root of its diagonal."""
        return self.settings.cov_y

    @property
    def is_linked(self) -> bool:
        """Whether the fit used covariances between points."""
        return isinstance(self._solution.problem.points, LinkedPoints)

    @cached_property
    def influence(self) -> FloatArray:
        """Each point's part of the propagated u(slope)². Shared errors are no point's part."""
        from eivwidgets.fitting.diagnostics.variance_terms import variance_terms

        terms, unit = variance_terms(self._solution, 0)
        return frozen(terms.sum(axis=0) * unit * unit)

    def slope_interval(self, level: float = 0.95) -> tuple[float, float]:
        """An interval for the slope that keeps its probability also for noisy data.

        Parameters
        ----------
        level
            The probability that it holds the true slope.

        Returns
        -------
        low, high
            Lopsided where the uncertainties are large, and (−inf, inf) where the data do not bound
            the slope.
        """
        return self._solution.interval(0, level)

    def york_steps(self) -> "Steps":
        """The slopes that York's iteration visits from the OLS slope. It can fail to settle."""
        from eivwidgets.fitting.line.iterations import york_steps

        return york_steps(self._solution)

    def effective_variance_steps(self) -> "Steps":
        """The slopes that re-weighting alone visits. It is a common mistake, and misses the fit."""
        from eivwidgets.fitting.line.iterations import effective_variance_steps

        return effective_variance_steps(self._solution)

    def max_min_gradient(self) -> "MaxMin":
        """The steepest and the shallowest line through the first and the last error box."""
        from eivwidgets.fitting.line.max_min import max_min_gradient

        return max_min_gradient(self._solution)

    if TYPE_CHECKING:

        def simulate(
            self, trials: int = 10_000, seed: int | None = 1, *, progress: bool = True
        ) -> "LineSimulation": ...
