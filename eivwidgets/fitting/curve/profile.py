"""An interval as the stretch where S, minimised over the other parameters, stays under a limit."""

import math

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.fitting.curve.descent import Landing, descend
from eivwidgets.fitting.curve.objective import Objective


def profile_limit(
    objective: Objective, best: Landing, entry: int, stride: FloatArray, rise: float
) -> float:
    """The value of one entry at which S has risen so much, or else its bound, which may be ±∞.

    `stride` is the change of the whole vector that would do it if S were quadratic.
    """
    side, centre = math.copysign(1, stride[entry]), float(best.vector[entry])
    end = float(objective.high[entry] if side > 0 else objective.low[entry])
    if not rise or not stride[entry] or centre == end:
        return centre
    held = np.arange(objective.size) == entry
    inner, direction = best, stride / stride[entry]
    # Each is a value and its height, which is 1 at the limit and nearly linear in the value.
    below, above = (centre, 0.0), None
    value, nearer_zero, is_slow = centre + float(stride[entry]), 0, False
    for _ in range(80):
        # A width or a time constant must not leap over its pole at zero.
        may_leap = above is not None or objective.linear[entry] or nearer_zero >= 5
        if not may_leap and below[0] and value / below[0] < 0.3:
            value, nearer_zero = 0.3 * below[0], nearer_zero + 1
        value = min(value, end) if side > 0 else max(value, end)
        landing = _held_at(objective, inner, direction, held, value)
        height = math.sqrt(max(landing.place.s - best.place.s, 0) / rise)
        if math.isnan(landing.place.s):
            height = math.inf
        if abs(height - 1) < 1e-7:
            break
        before = below
        if height < 1:
            if value == end or abs(value - centre) > 1e7 * abs(stride[entry]):
                return end
            direction = (landing.vector - inner.vector) / (value - below[0])
            inner, below = landing, (value, height)
        else:
            above = (value, height)
        if above is None:
            rate = (height - before[1]) / (value - before[0])
            ahead = (1 - height) / abs(rate) if rate * side > 0 else math.inf
            value += side * min(ahead, 3 * abs(value - centre) + abs(stride[entry]))
            continue
        if abs(above[0] - below[0]) <= 1e-7 * abs(below[0] - centre) + 1e-15 * abs(centre):
            break
        share = (1 - below[1]) / (above[1] - below[1])
        # Where the heights are far from linear, every other step halves the bracket.
        is_slow = not is_slow and abs(height - 1) > 0.02
        if above[1] > 3 or (is_slow and not 0.2 < share < 0.8 and above[1] > 1.5):
            share = 0.5
        value = below[0] + share * (above[0] - below[0])
    return value


def _held_at(
    objective: Objective, inner: Landing, direction: FloatArray, held: BoolArray, value: float
) -> Landing:
    """The minimum with one entry held, from two starts if the first is no good."""
    landings = []
    for along in (direction, 0 * direction):
        vector = inner.vector + along * (value - inner.vector[held][0])
        vector[held] = value
        landings.append(descend(objective, vector, inner.place.adjusted, held, 1e-8, 60))
        if landings[-1].has_converged:
            break
    return min(landings, key=lambda landing: np.nan_to_num(landing.place.s, nan=np.inf))
