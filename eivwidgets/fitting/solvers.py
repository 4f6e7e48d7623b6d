"""Which solver fits what. The one for curves is loaded only when it is needed."""

from eivwidgets.data import Data
from eivwidgets.fitting.line.line_fit import Fit
from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.result import FitResult
from eivwidgets.fitting.scatter import with_scatter
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solution import Solution


def fit_with(data: Data, settings: Settings) -> FitResult:
    """The fit for settings that are already checked. The data's u match any matrices in them."""
    solution = solve(data, settings)
    return result_of(with_scatter([solution])[0] if settings.scatter else solution)


def solve(data: Data, settings: Settings, near: Solution | None = None) -> Solution:
    """A curve starts from `near`, if that is given, with no search."""
    if settings.is_plain_line:
        return LineSolution(data, settings)
    from eivwidgets.fitting.curve import solve_curve

    return solve_curve(data, settings, near)


def result_of(solution: Solution) -> FitResult:
    if isinstance(solution, LineSolution):
        return Fit(solution)
    from eivwidgets.fitting.curve import CurveFit
    from eivwidgets.fitting.curve.curve_solution import CurveSolution
    from eivwidgets.fitting.tied_line import TiedLine

    assert isinstance(solution, CurveSolution)
    return TiedLine(solution) if solution.settings.model is None else CurveFit(solution)
