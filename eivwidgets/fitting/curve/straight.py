"""A formula that is a straight line starts from the line's own solver.

With u(x), a line's S can have several minima, and that solver is sure to find the lowest.
"""

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.errors import InputError
from eivwidgets.fitting.curve.descent import descend
from eivwidgets.fitting.curve.diagnoses import is_sound
from eivwidgets.fitting.curve.minimum import Lowest, minimum_of
from eivwidgets.fitting.curve.objective import Objective
from eivwidgets.fitting.curve.tangents import CurvePoints
from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solution import Solution


def from_the_line(
    objective: Objective, data: Data, settings: Settings
) -> tuple[Solution, Lowest] | None:
    """The line, and the parameters that give it. None if the formula cannot give every line, or
    every line through one point.
    """
    if objective.size > 2 or objective.constraints.is_bounded or settings.through is not None:
        return None
    through = _pivot(objective) if objective.size == 1 else None
    if objective.size == 1 and through is None:
        return None
    plain = settings._replace(model=None, start=None, fixed=None, shared=(), through=through)
    try:
        line = LineSolution(data, plain)
    except InputError:
        return None
    x = np.linspace(data.x.min(), data.x.max(), 3)
    on_the_line = objective.with_series([CurvePoints(x, line.at(x), None, np.ones(3), None, None)])
    if objective.linear.all():
        vector = descend(on_the_line, np.zeros(objective.size)).vector
    else:
        vector = minimum_of(on_the_line).landing.vector
    landing = descend(objective, vector, _adjusted(objective, line))
    is_the_line = abs(landing.place.s - line.s) <= 1e-6 * line.s + 1e-20 or not line.chi2
    return (line, Lowest(landing, ())) if is_sound(objective, landing) and is_the_line else None


def _pivot(objective: Objective) -> tuple[float, float] | None:
    """The point about which the one free parameter turns the line."""
    by = int(objective.varied[0]) + 1
    pivots = []
    for trial in (0.7, 1.3):
        values = list(objective.values_of(np.array([trial])))
        shift, turn = objective.model.derivatives(((by,), (0, by)), 0.0, values)
        x = -shift / turn + 0.0
        pivots.append((float(x), float(objective.model.value(x, values))))
    return (
        pivots[0]
        if np.isfinite(pivots).all() and np.allclose(pivots[0], pivots[1], 1e-12, 0)
        else None
    )


def _adjusted(objective: Objective, line: Solution) -> list[FloatArray]:
    ends = np.cumsum([len(block.points.x) for block in objective.blocks])
    if objective.series[0].var_x is None:
        return [block.points.x for block in objective.blocks]
    return np.split(line.terms.adjusted_x, ends[:-1])
