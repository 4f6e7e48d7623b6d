"""Undamped steps with no safeguards, which are all that a good start needs.

With few points the time goes on NumPy's calls and not on arithmetic, and a step here makes half as
many as a safe one. `descend` checks the result, and takes over if these steps go astray.
"""

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.curve.descent import ARRIVED
from eivwidgets.fitting.curve.objective import Objective

_MOST_STEPS = 10


def sprint(objective: Objective, vector: FloatArray) -> tuple[FloatArray, list[FloatArray] | None]:
    """A vector nearer to the minimum, and its X. They are the start and None if S did not fall."""
    if len(objective.blocks) > 1 or objective.constraints.is_bounded:
        return vector, None
    x, y, var_x, var_y, cov, _ = objective.series[0]
    varied = objective.varied.tolist()
    gradient = tuple((i + 1,) for i in varied)
    run = objective.model.program(((), *gradient) if var_x is None else ((), *gradient, (0,)))
    values, count = list(objective.values_of(vector)), len(varied)
    rows, at, variance = np.empty((count + 1, len(x))), x, var_y
    before = last = np.inf
    for _ in range(_MOST_STEPS):
        found = run(at, values)
        for i in range(count):
            rows[i] = found[i + 1]
        residual = rows[count]
        np.subtract(y, found[0], residual)
        if var_x is not None:
            slope = found[-1]
            if at is not x:
                residual -= slope * (x - at)
            lean = slope * var_x if cov is None else slope * var_x - cov
            variance = var_y + slope * (lean if cov is None else lean - cov)
        weighted = rows / variance
        gram = weighted.dot(rows.T).tolist()
        s = gram[count][count]
        step, gain = _solved(gram)
        # S itself is not exact until X has settled.
        if not (s <= 1.01 * last and 0 <= gain <= 1.001 * s):
            return vector, None
        for i, change in zip(varied, step, strict=False):
            values[i] = values[i] - change
        if var_x is not None:
            at = x + lean * np.dot(step, weighted)
        is_slow = 0.1 * before < gain < 1e-3 * s
        if is_slow or gain * max(gain / before, 1e-4) <= ARRIVED * s:
            break
        before, last = gain, s
    return np.array([values[i] for i in varied]), [at]


def _solved(gram: list[list[float]]) -> tuple[list[float], float]:
    """(−δp, 1) and the fall in S, by Gauss's elimination. For so few, plain floats are faster."""
    count, gain = len(gram) - 1, 0.0
    for i in range(count):
        row = gram[i]
        if not row[i] > 0:
            return [], np.nan
        gain += row[count] * row[count] / row[i]
        for j in range(i + 1, count):
            below, factor = gram[j], row[j] / row[i]
            for k in range(j, count + 1):
                below[k] -= factor * row[k]
    step = [0.0] * count + [1.0]
    for i in range(count - 1, -1, -1):
        row, total = gram[i], 0.0
        for k in range(i + 1, count + 1):
            total -= row[k] * step[k]
        step[i] = total / row[i]
    return step, gain
