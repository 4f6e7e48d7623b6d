"""Which solver fits what. The one for curves is loaded only when it is needed."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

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
    return _curves().solve(data, settings, near)


def result_of(solution: Solution) -> FitResult:
    if isinstance(solution, LineSolution):
        return Fit(solution)
    curves = _curves()
    return curves.line(solution) if solution.settings.model is None else curves.fit(solution)


class _Curves(NamedTuple):
    solve: Callable[[Data, Settings, Solution | None], Solution]
    fit: Callable[[Any], FitResult]
    line: Callable[[Any], FitResult]


@cache
def _curves() -> _Curves:
    from eivwidgets.fitting.curve import CurveFit, solve_curve
    from eivwidgets.fitting.tied_line import TiedLine

    return _Curves(solve_curve, CurveFit, TiedLine)
