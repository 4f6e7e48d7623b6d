"""Undamped steps with no safeguards, which are all that a good start needs.

With few points the time goes on NumPy's calls and not on arithmetic, and a step here makes half as
many as a safe one. `descend` checks the result, and takes over if these steps go astray.
"""

from functools import cache

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.curve.descent import ARRIVED
from eivwidgets.fitting.curve.objective import Objective
from eivwidgets.fitting.curve.small_matrices import solved

_MOST_STEPS = 10


def sprint(objective: Objective, vector: FloatArray) -> tuple[FloatArray, list[FloatArray] | None]:
    """A vector nearer to the minimum, and its X. They are the start and None if S did not fall."""
    if len(objective.blocks) > 1 or objective.constraints.is_bounded:
        return vector, None
    x, y, var_x, var_y, cov, _ = objective.series[0]
    varied = objective.varied.tolist()
    run = objective.model.program(_wanted(tuple(varied), var_x is not None))
    values, count = objective.numbers_of(vector), len(varied)
    rows, at, shift, variance = np.empty((count + 1, len(x))), x, None, var_y
    weighted, gram = np.empty(rows.shape), np.empty((count + 1, count + 1))
    # These views are made once, and see what each step writes.
    residual, columns, pulls = rows[count], rows.T, weighted[count]
    normal, descent, gradient = gram[:count, :count], gram[count, :count], weighted[:count]
    each, before, last = range(count), np.inf, np.inf
    for _ in range(_MOST_STEPS):
        found = run(at, values)
        for i in each:
            rows[i] = found[i + 1]
        np.subtract(y, found[0], residual)
        if var_x is not None:
            slope = found[-1]
            if shift is not None:
                residual += slope * shift
            lean = slope * var_x if cov is None else slope * var_x - cov
            variance = var_y + slope * (lean if cov is None else lean - cov)
        np.divide(rows, variance, weighted).dot(columns, gram)
        step = solved(normal, descent)
        s, gain = gram.item(-1), float(step.dot(descent))
        # S itself is not exact until X has settled.
        if not (s <= 1.01 * last and 0 <= gain <= 1.001 * s):
            return vector, None
        for i in each:
            values[varied[i]] += step[i]
        if var_x is not None:
            shift = lean * (pulls - step.dot(gradient))
            at = x + shift
        is_slow = 0.1 * before < gain < 1e-3 * s
        if is_slow or gain * max(gain / before, 1e-4) <= ARRIVED * s:
            break
        before, last = gain, s
    return np.array([values[i] for i in varied]), [at]


@cache
def _wanted(varied: tuple[int, ...], with_slope: bool) -> tuple[tuple[int, ...], ...]:
    gradient = ((), *((i + 1,) for i in varied))
    return (*gradient, (0,)) if with_slope else gradient
