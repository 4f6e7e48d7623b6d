"""`FitResult`: what every fit offers, be it a line or a curve."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.data import Data
from eivwidgets.errors import refusal
from eivwidgets.fitting.given_points import places_on
from eivwidgets.fitting.parameters import Parameters, index_of
from eivwidgets.fitting.scatter import with_scatter
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solution import Solution, length, p_value_of
from eivwidgets.messages import PYTHON, Mend, Message, Voice
from eivwidgets.notebook_display import Displayed

if TYPE_CHECKING:
    from eivwidgets.fitting.simulation.simulate import Simulation
    from eivwidgets.uncertainty import Estimate


class Parameter(NamedTuple):
    """A parameter as plain numbers, with its unit as it is displayed."""

    name: str
    value: float
    u: float
    unit: str
    fixed: bool


@dataclass(frozen=True, eq=False, repr=False)
class FitResult(Displayed):
    """The result of `fit`, with standard uncertainties. Immutable.

    Examples
    --------
    >>> import eivwidgets as eiv
    >>> fit = eiv.fit([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2)
    >>> for name, estimate in fit.parameters.items():
    ...     print(name, estimate)
    slope 1.940 ± 0.089
    intercept 0.15 ± 0.24
    """

    _solution: Solution

    @property
    def data(self) -> Data:
        """The points that were fitted."""
        return self._solution.data

    @property
    def settings(self) -> Settings:
        """The keywords that were given. `settings.keywords()` repeats the fit."""
        return self._solution.settings

    @property
    def method(self) -> str:
        """The name of the method that was used, which is never "auto"."""
        return self._solution.weights.method.name

    @property
    def uncertainty(self) -> str:
        """The convention for the covariance: "propagation", "adjusted" or "curvature"."""
        return self.settings.convention(self._solution.weights.method)

    @property
    def scaled(self) -> bool:
        """Whether the size of the uncertainties came from the scatter of the points."""
        return self._solution.scaled

    @property
    def chi2(self) -> float | None:
        """χ² of the stated uncertainties, or None where the method used none."""
        return self._solution.chi2

    @property
    def dof(self) -> int:
        """The degrees of freedom: the points, less the parameters that they determine."""
        return self._solution.own_dof

    @cached_property
    def p_value(self) -> float | None:
        """The chance of a χ² at least this large if the model and the uncertainties are right."""
        return p_value_of(self.chi2, self.dof)

    @cached_property
    def r_squared(self) -> float:
        """R², unweighted, as a spreadsheet has it. It is no test of the fit. NaN if y is level."""
        total = length(self.data.y - self.data.y.mean())
        return 1 - float(length(self.residuals) / total) ** 2 if np.ptp(self.data.y) else math.nan

    @cached_property
    def parameters(self) -> Mapping[str, "Estimate"]:
        """Each parameter by its name: an `Estimate` with its unit, correlated with the others."""
        return Parameters({name: (self._solution, name) for name in self._solution.names})

    @cached_property
    def plain_parameters(self) -> tuple[Parameter, ...]:
        """The name, value, u and unit of each parameter, and whether it was fixed."""
        own = self._solution
        values, u, fixed = own.values.tolist(), own.u.tolist(), (~own.free).tolist()
        return tuple(map(Parameter, own.names, values, u, own.units, fixed))

    @cached_property
    def covariance_matrix(self) -> FloatArray:
        """The covariances of the parameters, in the order of `parameters`."""
        root = self._solution.spread.root
        return frozen(root @ root.T)

    @cached_property
    def correlation_matrix(self) -> FloatArray:
        """Their correlation coefficients. An exact parameter is correlated with no other."""
        u = self._solution.u
        root = self._solution.spread.root / np.where(u > 0, u, 1.0)[:, None]
        matrix = np.clip(root @ root.T, -1.0, 1.0)
        np.fill_diagonal(matrix, 1.0)
        return frozen(matrix)

    @property
    def residuals(self) -> FloatArray:
        """For each point, y less the height of the fit at x."""
        return self._solution.residuals

    @cached_property
    def normalized_residuals(self) -> FloatArray:
        """Each residual over its uncertainty: the stated one, or else that from the scatter."""
        noise = self._solution.noise if self.chi2 is None else 1.0
        return frozen(self._solution.terms.normalized / (noise or 1.0))

    @property
    def has_no_scatter(self) -> bool:
        """Whether the points lie on the fit to within the rounding of the numbers."""
        return self._solution.has_no_scatter

    @property
    def adjusted_points(self) -> tuple[FloatArray, FloatArray]:
        """The likeliest true x and y of each point, which lie on the fit."""
        return self._solution.terms.adjusted_x, self._solution.terms.adjusted_y

    @property
    def believed_uncertainties(self) -> tuple[FloatArray, FloatArray]:
        """Each point's u(x) and u(y) as the fit takes them: stated, ignored, scaled or widened."""
        return self._solution.believed()

    @property
    def scatter(self) -> float | None:
        """The standard deviation σ that `scatter=True` added to each u(y), or else None."""
        excess = self._solution.excess
        return None if excess is None else excess.size

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        """Reasons not to trust the result, each with a stable `code` and a `message`."""
        from eivwidgets.fitting.diagnostics.health import warnings_of

        return warnings_of(self._solution)

    def interval(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """An interval for one parameter, which follows χ² and so can be lopsided.

        Parameters
        ----------
        name
            One of `parameters`.
        level
            The probability that it holds the true value.

        Returns
        -------
        low, high
            A side on which the data set no limit is infinite.
        """
        return self._solution.interval(index_of(self._solution, name), level)

    def scatter_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The interval of `scatter`, for a fit with `scatter=True`.

        Parameters
        ----------
        level
            The probability that it holds the true σ.
        """
        if self._solution.excess is None:
            raise refusal(
                "fit_input.no_scatter_fitted", [Mend("fit.add", "fit", {"scatter": True})]
            )
        return self._solution.excess.interval(level)

    def curve(self, x: ArrayLike) -> FloatArray:
        """The height of the fit, as an array of the shape of x.

        Parameters
        ----------
        x
            Numbers in the unit of the x axis.
        """
        places = places_on(self.data, x)
        with np.errstate(all="ignore"):
            return self._solution.at(places.ravel()).reshape(places.shape)[()]

    def u_curve(self, x: ArrayLike) -> FloatArray:
        """The standard uncertainty of `curve`.

        Parameters
        ----------
        x
            Numbers in the unit of the x axis.
        """
        places = places_on(self.data, x)
        with np.errstate(all="ignore"):
            return length(self._solution.shifts_at(places.ravel())).reshape(places.shape)[()]

    def band(self, x: ArrayLike, level: float = 0.95) -> tuple[FloatArray, FloatArray]:
        """The lower and the upper edge of the band around `curve`.

        Parameters
        ----------
        x
            Numbers in the unit of the x axis.
        level
            The probability that the band holds the true curve at any one x.
        """
        height, margin = self.curve(x), self.coverage_factor(level) * self.u_curve(x)
        return height - margin, height + margin

    def coverage_factor(self, level: float = 0.95) -> float:
        """k for value ± k·u: Student's where the scatter set the size of u, and otherwise normal.

        Parameters
        ----------
        level
            The probability that is wanted.
        """
        return self._solution.coverage_factor(level)

    def predict(self, x: Any, ux: Any = 0) -> "Estimate":
        """The y of the fit at one x.

        Parameters
        ----------
        x
            A number in the unit of the axis, a text such as "30 ± 1 cm", or an `Estimate`.
        ux
            The standard uncertainty of x.

        Examples
        --------
        >>> import eivwidgets as eiv
        >>> eiv.fit([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2).predict(2.5)
        5.00 ± 0.10
        """
        from eivwidgets.fitting.predict import predict

        return predict(self._solution, x, ux)

    def invert(self, y: Any, uy: Any = None, *, near: float | None = None) -> "Estimate":
        """The x at which the fit reaches y.

        Parameters
        ----------
        y
            One reading, or a sequence of repeated readings of one unknown.
        uy
            The standard uncertainty of each reading. It may be left out where the fit is `scaled`.
        near
            Chooses the answer nearest to this x, where a curve reaches y more than once.

        Examples
        --------
        >>> import eivwidgets as eiv
        >>> eiv.fit([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2).invert([4.9, 5.1], 0.2)
        2.500 ± 0.089
        """
        from eivwidgets.fitting.predict import invert

        return invert(self._solution, y, uy, near)

    def derive(
        self,
        formula: str,
        inputs: Mapping[str, Any] | None = None,
        correlations: Sequence[tuple[str, str, float]] = (),
    ) -> "Estimate":
        """A formula of the parameters and of further inputs, with their covariance kept.

        Parameters
        ----------
        formula
            It uses the names of `parameters`: `slope` and `intercept` for a line.
        inputs, correlations
            As for `propagate`.

        Examples
        --------
        >>> import eivwidgets as eiv
        >>> fit = eiv.fit([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2)
        >>> fit.derive("slope * d", {"d": "0.50 ± 0.01 mm"})
        0.970 ± 0.049 mm
        """
        from eivwidgets.fitting.derived_quantity import derive

        return derive(self.parameters, self.data, formula, inputs, correlations)

    def simulate(
        self, trials: int = 10_000, seed: int | None = 1, *, progress: bool = True
    ) -> "Simulation":
        """Repeat the experiment about the fit, and refit each trial in the same way.

        The spread of each parameter over the trials checks its u.

        Parameters
        ----------
        trials
            How many times.
        seed
            The same seed gives the same trials, and None fresh ones.
        progress
            Whether a long run shows a progress bar.
        """
        from eivwidgets.fitting.simulation.simulate import simulate

        return simulate(self._solution, trials, seed, progress)

    def refit(self, data: Data) -> Self:
        """Other points fitted in the same way. A curve starts from this one.

        Parameters
        ----------
        data
            Points in the same units.
        """
        solution = self._solution.refit(data, self.settings._replace(added=0.0))
        return type(self)(with_scatter([solution])[0] if self.settings.scatter else solution)

    def summary(self, voice: Voice = PYTHON) -> str:
        """The rounded result with its warnings, as `print` shows it.

        Parameters
        ----------
        voice
            Whose words the mends are in: Python's, or a shell's.
        """
        from eivwidgets.fitting.summary import summary_of

        return summary_of(self._solution, self.warnings, voice)

    def __repr__(self) -> str:
        return self.summary()
