"""`Fits`: the result for several series."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.fitting.parameters import Parameters, UnknownName
from eivwidgets.fitting.result import FitResult
from eivwidgets.fitting.series.names import parameter_places
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solution import Solution, p_value_of
from eivwidgets.messages import PYTHON, Message, Voice
from eivwidgets.notebook_display import Displayed

if TYPE_CHECKING:
    from eivwidgets.fitting.series.agreement import Agreement
    from eivwidgets.uncertainty import Estimate


@dataclass(frozen=True, eq=False, repr=False)
class Fits(Displayed, Mapping[str, FitResult]):
    """The fit of each series, by its name. Immutable.

    Attributes
    ----------
    series
        The `Data` of all series, in the units of the first.
    failures
        For each series that could not be fitted, the reason. The mapping holds the others.
    settings
        The keywords that were given.

    Examples
    --------
    >>> import eivwidgets as eiv
    >>> thin = eiv.Data([1, 2, 3], [2.4, 4.6, 6.4], uy=0.1)
    >>> thick = eiv.Data([1, 2, 3], [1.6, 2.4, 3.5], uy=0.1)
    >>> fits = eiv.fit({"thin": thin, "thick": thick})
    >>> fits["thin"].parameters["slope"]
    2.000 ± 0.071
    >>> fits.derive("slope_thin / slope_thick")
    2.11 ± 0.17
    """

    _fits: Mapping[str, FitResult]
    series: Mapping[str, Data]
    failures: Mapping[str, Message]
    settings: Settings

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __getitem__(self, name: str) -> FitResult:
        if name in self.failures:
            raise UnknownName(failure_of(name, self.failures[name]))
        if name not in self._fits:
            names = [str(each) for each in self]
            raise UnknownName(Message("fit_series.unknown_series", name=str(name), names=names))
        return self._fits[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fits)

    def __len__(self) -> int:
        return len(self._fits)

    @property
    def shared(self) -> tuple[str, ...]:
        """The parameters that have one value for all series."""
        return self.settings.shared

    @property
    def chi2(self) -> float | None:
        """χ² of all series together, or None unless each has one."""
        parts = [fit.chi2 for fit in self.values() if fit.chi2 is not None]
        return math.fsum(parts) if len(parts) == len(self) else None

    @property
    def dof(self) -> int:
        """The degrees of freedom of the whole."""
        each = [solution.dof for solution in self._solutions.values()]
        return each[0] if self.shared else sum(each)

    @property
    def p_value(self) -> float | None:
        """The chance of a χ² at least this large if the model and the uncertainties are right."""
        return p_value_of(self.chi2, self.dof)

    @cached_property
    def parameters(self) -> Mapping[str, "Estimate"]:
        """The parameters of all series, by the names that `derive` knows them by.

        The slope of the series "thin" is `slope_thin`, and also `slope_1` if that is the first. A
        shared one also has its bare name.
        """
        return Parameters(parameter_places(self._solutions, list(self.series), self.shared))

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        """Those about the whole. Each fit has its own, and printing shows both."""
        from eivwidgets.fitting.series.series_checks import joint_notices

        failed = [failure_of(name, reason) for name, reason in self.failures.items()]
        return (*failed, *joint_notices(self._solutions))

    def compare(self, name: str) -> "Agreement":
        """Test whether one parameter is the same in all series.

        Parameters
        ----------
        name
            A parameter that is neither shared nor fixed.

        Returns
        -------
        Agreement
            `chi2`, `dof`, `p_value` and the weighted `mean`. It prints as a sentence.
        """
        from eivwidgets.fitting.series.agreement import agreement_of

        return agreement_of(self._solutions, name)

    def crossing(
        self, first: str, second: str, *, near: float | None = None
    ) -> tuple["Estimate", "Estimate"]:
        """The point at which the fits of two series meet.

        Parameters
        ----------
        first, second
            Their names.
        near
            Chooses the crossing nearest to this x, where two curves have several.

        Returns
        -------
        x, y
            Each is an `Estimate`, correlated with the other and with both fits.
        """
        from eivwidgets.fitting.series.crossing import crossing_of

        return crossing_of(self[first]._solution, self[second]._solution, (first, second), near)

    def collect(
        self, name: str, x: Any = None, ux: Any = None, *, x_name: str = "x", x_unit: str = ""
    ) -> Data:
        """One parameter of every series, as the points of a further fit.

        Parameters
        ----------
        name
            The parameter, which becomes y.
        x
            A value for each series, in their order or as a dict by name. By default the series'
            names are read as values, such as "20 °C".
        ux, x_name, x_unit
            As for `Data`.
        """
        from eivwidgets.fitting.series.collect import collected

        return collected(self._solutions, list(self.series), name, x, ux, x_name, x_unit)

    def covariance_of(self, name: str) -> FloatArray:
        """The covariance matrix of the points that `collect` gives, to pass as `cov_y`.

        Parameters
        ----------
        name
            The parameter.
        """
        from eivwidgets.fitting.series.collect import covariance_between

        return covariance_between(self._solutions, name)

    def derive(
        self,
        formula: str,
        inputs: Mapping[str, Any] | None = None,
        correlations: Sequence[tuple[str, str, float]] = (),
    ) -> "Estimate":
        """A formula of the parameters of any of the series, with their covariance kept.

        Parameters
        ----------
        formula
            It uses the names of `parameters`, such as `slope_thin`.
        inputs, correlations
            As for `propagate`.
        """
        from eivwidgets.fitting.derived_quantity import derive

        first = next(iter(self.values()))
        unshared = [name for name in first.parameters if name not in self.parameters]
        examples = {
            name: next(n for n in self.parameters if n.startswith(f"{name}_")) for name in unshared
        }
        return derive(self.parameters, first.data, formula, inputs, correlations, examples)

    def summary(self, voice: Voice = PYTHON) -> str:
        """The rounded results with all warnings, as `print` shows them.

        Parameters
        ----------
        voice
            Whose words the mends are in: Python's, or a shell's.
        """
        from eivwidgets.fitting.summary import summary_of_series

        named = [
            Message("fit_series.in_series", name=str(name), warning=warning)
            for name, fit in self.items()
            for warning in fit.warnings
        ]
        return summary_of_series(
            self._solutions, self.chi2, self.dof, [*self.warnings, *named], voice
        )

    @cached_property
    def _solutions(self) -> dict[str, Solution]:
        return {name: fit._solution for name, fit in self._fits.items()}

    def __repr__(self) -> str:
        return self.summary()


def failure_of(name: str, reason: Message) -> Message:
    return Message("fit_series.series_not_fitted", name=str(name), reason=reason)
