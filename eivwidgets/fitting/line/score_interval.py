"""The score interval: the stretch of slopes around the fit in which K stays under its quantile."""

import math
from collections.abc import Callable

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.fitting.line.centred import Line
from eivwidgets.fitting.line.points import Points
from eivwidgets.fitting.line.problem import Problem
from eivwidgets.fitting.line.search import Minimum

# For some trials and an angle for each: √K over its quantile, and the reach L in radians.
Overshoot = Callable[[IntArray, FloatArray], tuple[FloatArray, FloatArray]]

_VERTICAL = math.pi / 2 - 1e-12


def slope_limits(
    problem: Problem, minimum: Minimum, line: Line, k: float, dof: float, noise: float
) -> tuple[float, float]:
    """The interval for one fit. `dof` is infinite unless the fit is scaled."""
    below = above = k * line.u_slope
    frame = problem.frame
    per_unit = frame.unit_y / frame.unit_x
    # With x exact K is a parabola. So it is within rounding where the interval is very narrow.
    if problem.points.var_x.any() and above > 1e-12 * abs(line.slope):
        seen = minimum.points.swapped() if minimum.swapped else minimum.points
        points = seen.widened().as_batch() if isinstance(seen, Points) else seen

        def excess(_: IntArray, angle: FloatArray) -> tuple[FloatArray, FloatArray]:
            score, s, reach = points.score(angle)
            return root_excess(score, s, k, dof, noise), reach

        with np.errstate(all="ignore"):
            slope = np.array([minimum.slope])
            low, high = score_limits(excess, slope, np.array([above / per_unit]))
        below, above = float((slope - low)[0]) * per_unit, float((high - slope)[0]) * per_unit
    return line.slope - below, line.slope + above


def root_excess(score: FloatArray, s: FloatArray, k: float, dof: float, noise: float) -> FloatArray:
    """√K over its quantile: of χ² for stated uncertainties, and of F for those from the scatter."""
    if dof == math.inf:
        return np.asarray(np.sqrt(score) / (k * noise))
    return np.asarray(np.sqrt(dof * score / np.maximum(s - score, 1e-30 * s)) / k)


def score_limits(
    excess: Overshoot, slopes: FloatArray, half_widths: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Both limits for each trial, or (−inf, inf). `half_widths` are k·u, and only set the pace."""
    angles = np.arctan(slopes)
    pace = np.clip(np.nan_to_num(half_widths / (1 + slopes * slopes), nan=1.0), 1e-25, 1.0)
    everyone = np.arange(len(slopes))
    low, high = np.full(len(slopes), -np.inf), np.full(len(slopes), np.inf)
    upper = _first_crossing(excess, everyone, angles, pace, +1)
    bounded = everyone[~np.isnan(upper)]
    lower = _first_crossing(excess, bounded, angles[bounded], pace[bounded], -1)
    bounded, lower = bounded[~np.isnan(lower)], lower[~np.isnan(lower)]
    low[bounded], high[bounded] = np.tan(lower), np.tan(upper[bounded])
    return low, high


def _first_crossing(
    excess: Overshoot, trials: IntArray, start: FloatArray, pace: FloatArray, direction: int
) -> FloatArray:
    """The angle at which K first passes its quantile, or NaN if the vertical comes first.

    K falls again towards a maximum of S, so the walk takes steps too short to miss its peak.
    """
    if not len(trials):
        return start
    inside, outside = start.copy(), np.full(len(start), np.nan)
    at_inside, at_outside = np.zeros((2, len(start)))
    reach = excess(trials, start)[1]
    walking = np.arange(len(start))
    while len(walking):
        here = inside[walking]
        stride = np.maximum(pace[walking] / 3, np.abs(here - start[walking]) / 4)
        stride = np.fmin(stride, np.fmax(reach / 5, stride / 100))
        stride *= np.where(at_inside[walking] > 0.85, 0.25, 1.0)
        stride = np.maximum(stride, 4 * np.spacing(np.abs(here)))
        there = np.clip(here + direction * stride, -_VERTICAL, _VERTICAL)
        value, reach = excess(trials[walking], there)
        crossed = value >= 1
        outside[walking[crossed]], at_outside[walking[crossed]] = there[crossed], value[crossed]
        going = ~crossed & (direction * there < _VERTICAL)
        walking, reach = walking[going], reach[going]
        inside[walking], at_inside[walking] = there[going], np.nan_to_num(value[going])

    found = np.flatnonzero(~np.isnan(outside))
    outside[found] = _root(
        excess,
        trials[found],
        inside[found],
        outside[found],
        at_inside[found] - 1,
        at_outside[found] - 1,
    )
    return outside


def _root(
    excess: Overshoot,
    trials: IntArray,
    a: FloatArray,
    b: FloatArray,
    fa: FloatArray,
    fb: FloatArray,
) -> FloatArray:
    """Regula falsi, in its Illinois form, for all trials at once."""
    roots, open_ = b.copy(), np.arange(len(b))
    for _ in range(100):
        if not len(open_):
            break
        c = b - fb * (b - a) / (fb - fa)
        c = np.where(np.isfinite(c) & (np.abs(fb) < 1e3), c, (a + b) / 2)
        fc = excess(trials[open_], c)[0] - 1
        flipped = (fc < 0) != (fb < 0)
        a, fa = np.where(flipped, b, a), np.where(flipped, fb, fa / 2)
        roots[open_] = c
        going = (np.abs(fc) > 1e-12) & (np.abs(c - a) > 2 * np.spacing(np.abs(c)))
        open_, a, fa, b, fb = open_[going], a[going], fa[going], c[going], fc[going]
    return roots
