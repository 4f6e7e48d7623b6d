"""`CurveFit`: the result of a fit with a model."""

from dataclasses import dataclass

from eivwidgets.fitting.curve.constraints import Constraints
from eivwidgets.fitting.curve.curve_solution import CurveSolution
from eivwidgets.fitting.result import FitResult
from eivwidgets.models import Model


@dataclass(frozen=True, eq=False, repr=False)
class CurveFit(FitResult):
    """A fitted curve, with standard uncertainties. Immutable.

    It has all that a `FitResult` has. Its `parameters` are those of the model, the fixed ones too.

    Examples
    --------
    >>> import eivwidgets as eiv
    >>> volts = [5.02, 3.05, 1.82, 1.13, 0.66, 0.42]
    >>> data = eiv.Data(range(6), volts, 0.02, 0.02, x_name="t", x_unit="s", y_unit="V")
    >>> fit = eiv.fit(data, model="V0*exp(-t/tau)")
    >>> print(fit.parameters["tau"])
    1.993 ± 0.021 s
    """

    _solution: CurveSolution

    @property
    def model(self) -> Model:
        """The model as it was read, with its `label`, its `formula` and its parameters' `units`."""
        return self._solution.model

    @property
    def constraints(self) -> Constraints:
        """`start`, `fixed` and `bounds` as arrays, in the order and units of the parameters."""
        return self._solution.whole.objective.constraints
