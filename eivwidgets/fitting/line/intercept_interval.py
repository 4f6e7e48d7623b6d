"""The intercepts for which S, with the best slope for each, stays under its limit."""

import math

import numpy as np

from eivwidgets.fitting.line.centred import Line
from eivwidgets.fitting.line.points import Points
from eivwidgets.fitting.line.problem import Problem

# In the scaled coordinates a line this steep is vertical.
_VERTICAL = 1e9


@np.errstate(all="ignore")
def intercept_margins(problem: Problem, line: Line, k: float, noise: float) -> tuple[float, float]:
    """How far the interval reaches below the intercept, and above it.

    For each slope S is a parabola in the intercept, so the search has one dimension.
    """
    from scipy.optimize import brentq, minimize_scalar

    frame, points = problem.frame, problem.points
    points = points.widened() if isinstance(points, Points) else points
    per_unit = frame.unit_y / frame.unit_x
    slope, u = np.float64(line.slope / per_unit), line.u_slope / per_unit
    best, origin = points.sums(slope), -frame.x0 / frame.unit_x
    limit = best.s + (k * noise) ** 2

    def room(step: float) -> float:
        return float(limit - points.sums(slope + step * u).s)

    def edge(side: int) -> float:
        step = side * k / 2
        while abs(step * u) < _VERTICAL and room(step) > 0:
            step *= 1.25
        return math.inf if abs(step * u) >= _VERTICAL else float(brentq(room, 0, step))

    def shortfall(step: float, side: int) -> float:
        sums = points.sums(slope + step * u)
        moved = sums.centre_y - best.centre_y - slope * (sums.centre_x - best.centre_x)
        moved += step * u * (origin - sums.centre_x)
        return float(-side * moved - math.sqrt(max(limit - sums.s, 0) * sums.var_centre))

    steps = edge(-1), edge(+1)
    if math.inf in steps:
        return math.inf, math.inf
    below, above = (
        minimize_scalar(shortfall, bounds=steps, args=(side,), options={"xatol": 1e-9}).fun
        for side in (-1, +1)
    )
    return -float(below) * frame.unit_y, -float(above) * frame.unit_y
