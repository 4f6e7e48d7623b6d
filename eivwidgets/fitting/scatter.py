"""Scatter beyond the bars: one variance σ², added to every u(y)², for which S = dof.

It needs nothing of a solver but a refit, so it serves lines, curves and series alike.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.fitting.methods import root_mean_square
from eivwidgets.fitting.settings import USE_ALL
from eivwidgets.fitting.solution import Excess, Solution
from eivwidgets.probability import checked_level

# The solutions that are fitted together, fitted again with this σ.
Widened = Callable[[Sequence[Solution], float], Sequence[Solution]]


def _each_widened(solutions: Sequence[Solution], size: float) -> Sequence[Solution]:
    return [each.refit(each.data, each.settings._replace(added=size)) for each in solutions]


def with_scatter(
    stated: Sequence[Solution], widened: Widened = _each_widened
) -> Sequence[Solution]:
    """The solutions with the σ that they need, given those for the stated uncertainties alone.

    Several are the series of a fit with shared parameters, and have one σ.
    """
    first, method = stated[0], stated[0].weights.method
    if first.dof < 1:
        raise refusal("fit.too_few_points.no_scatter", n=len(first.data))
    if method.x_uncertain and not method.believes_stated:
        raise refusal("fit.scatter_with_method", [USE_ALL], method=method.label)
    size = _size_for(stated, widened, first.dof)
    solutions = widened(stated, size) if size and method.believes_stated else stated
    for solution, plain in zip(solutions, stated, strict=True):
        solution.excess = Excess(size, plain.s, partial(_interval, stated, widened))
    return solutions


def _interval(stated: Sequence[Solution], widened: Widened, level: float) -> tuple[float, float]:
    """The σ at which S lies between its two quantiles."""
    from scipy.special import chdtri

    tail = (1 - checked_level(level)) / 2
    upper, lower = chdtri(stated[0].dof, [tail, 1 - tail])
    return _size_for(stated, widened, upper), _size_for(stated, widened, lower)


def _size_for(stated: Sequence[Solution], widened: Widened, wanted: float) -> float:
    """The σ at which S has this value, or 0 if S is already smaller."""
    from scipy.optimize import brentq

    s = math.fsum(each.s for each in stated)
    if not stated[0].weights.method.believes_stated:
        # With no u(y) stated, all the scatter is beyond the bars.
        return float(stated[0].noise * math.sqrt(stated[0].dof / wanted))
    if s <= wanted:
        return 0.0
    terms = [each.terms for each in stated]
    with np.errstate(all="ignore"):
        distances = np.concatenate([each.normalized / np.sqrt(each.weight) for each in terms])
    if not (np.isfinite(distances).all() and distances.any()):
        distances = np.concatenate([each.residuals for each in stated])
    unit = root_mean_square(distances) * math.sqrt(len(distances) / wanted)
    latest = stated

    # 1/S is nearly a straight line in σ², so that the root takes few refits.
    def surplus(share: float) -> float:
        nonlocal latest
        if share == 0:
            return wanted / s - 1
        latest = widened(latest, unit * math.sqrt(share))
        return wanted / math.fsum(each.s for each in latest) - 1

    most = 1.0
    while surplus(most) < 0:
        most *= 4
    return unit * math.sqrt(brentq(surplus, 0, most, xtol=1e-300, rtol=1e-12, disp=False))
