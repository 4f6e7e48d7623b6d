"""The search for starting values, for one series.

A few thousand guesses are scored, and the best take steps together. Then, from the best so far, one
term at a time is guessed afresh from what the others leave unexplained, for as long as that helps.
The random numbers are always the same, so the same input gives the same result.
"""

import math

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.fitting.curve.constraints import Constraints
from eivwidgets.fitting.curve.guesses import Guesser, Landscape
from eivwidgets.fitting.curve.swarm import Guesses, Swarm, too_fast
from eivwidgets.fitting.curve.tangents import CurvePoints
from eivwidgets.formulas.tree import names_under, walk
from eivwidgets.models import Model

SAMPLE = 256
_MOST_ROUNDS = 8


def starts_for(
    model: Model, constraints: Constraints, points: CurvePoints, wish: FloatArray
) -> Guesses:
    """The lowest minima that were found, roughly, and the lowest first.

    A parameter that is a number in `wish` starts there.
    """
    points = points.rows(np.argsort(points.x, kind="stable"))
    rows = sample_of(points, SAMPLE)
    x, y = points.x[rows], points.y[rows]
    land = Landscape(points.x, points.y)
    if (x == 0).any() and np.isnan(
        model.program(((),))(x[x == 0], list(np.full(len(wish), 0.7)))
    ).any():
        # A formula such as sin(x)/x has no value at 0, and is meant to have its limit.
        x = np.where(x == 0, 1e-9 * land.span, x)
    sample = x, y, _effective_variance(points)[rows] ** -0.5
    varied = constraints.free.nonzero()[0].tolist()
    for fastest in (land.fastest, math.inf):
        swarm = Swarm(model, constraints, sample, varied, fastest)
        found = _Search(swarm, land).run(np.where(constraints.free, wish, constraints.values))
        if len(found.s) or not model.angles:
            break
    return found


def typical_values(model: Model, constraints: Constraints, points: CurvePoints) -> FloatArray:
    """Values of the size that the data suggest, as examples of a start."""
    order = np.argsort(points.x, kind="stable")
    land = Landscape(points.x[order], points.y[order])
    known = np.tile(np.where(constraints.free, np.nan, constraints.values), (201, 1))
    drawn = Guesser(model, constraints, (), land, np.random.default_rng(0), known).drawn(land.y)
    sizes = np.sort(np.nan_to_num(np.abs(drawn), nan=1.0), axis=0)[100]
    return np.asarray(np.clip(sizes, constraints.low, constraints.high))


def is_aliased(model: Model, points: CurvePoints, values: FloatArray) -> bool:
    """Whether the curve waves faster than the points can follow.

    With u(x), such a curve passes near every point, and S falls without end as it gets faster.
    """
    if not model.angles:
        return False
    x = np.sort(points.x)
    return bool(too_fast(model, x, values[None], Landscape(x, x).fastest)[0])


def sample_of(points: CurvePoints, size: int) -> IntArray:
    """Rows spread unevenly, so that no wave hides between them, and some that stand out."""
    count = len(points.x)
    if count <= size:
        return np.arange(count)
    random = np.random.default_rng(0)
    even, marked = size * 3 // 4, size // 4
    spread = ((np.arange(even) + 0.999 * random.random(even)) * (count / even)).astype(np.intp)
    shares = (np.arange(marked) + 0.5) / marked
    middle = np.median(points.y[spread])
    weight = np.cumsum((points.y - middle) ** 2)
    features = np.searchsorted(weight, shares * weight[-1])
    return np.unique(np.minimum(np.append(spread, features), count - 1))


def _effective_variance(points: CurvePoints) -> FloatArray:
    """With the slope that the points themselves have, over a stretch wide enough for u(x)."""
    if points.var_x is None:
        variance = points.var_y
    else:
        each, reach = np.arange(len(points.x)), 3 * np.sqrt(points.var_x)
        step = max(1, len(each) // 40)
        first = np.minimum(np.searchsorted(points.x, points.x - reach) - 1, each - step)
        last = np.maximum(np.searchsorted(points.x, points.x + reach, "right"), each + step)
        squares = []
        for end in (np.maximum(first, 0), np.minimum(last, len(each) - 1)):
            run = points.x[end] - points.x
            squares.append(np.where(run == 0, np.nan, (points.y[end] - points.y) / run) ** 2)
        ahead, behind = np.array(squares)
        square = np.nan_to_num(np.sqrt(np.fmax(ahead, behind) * (np.fmin(ahead, behind))))
        variance = points.var_y + square * points.var_x
    # A point that is all but exact would leave the others no say in the first steps.
    neighbours = np.concatenate([variance[1:2], variance, variance[-2:-1]])
    if len(variance) < 2:
        return variance
    return np.asarray(np.maximum(variance, 0.03 * np.minimum(neighbours[:-2], neighbours[2:])))


class _Search:
    def __init__(self, swarm: Swarm, land: Landscape) -> None:
        self.swarm, self.land = swarm, land
        self.random = np.random.default_rng(0)

    def run(self, known: FloatArray) -> Guesses:
        swarm = self.swarm
        unknown = [i for i in swarm.nonlinear if math.isnan(known[i])]
        if not unknown:
            return swarm.improved(swarm.scored(known[None]), [(1, 60)])
        count = min(500 * len(unknown), 2500)
        guesses = swarm.scored(self._drawn(np.tile(known, (count, 1)), self.land))
        found = swarm.improved(guesses, [(count // 16, 4), (count // 40, 6), (10, 14)])
        patience = 0 if len(unknown) < 2 else 1 if len(unknown) < 4 else 2
        for _ in range(_MOST_ROUNDS):
            if not patience or not len(found.s):
                break
            varied = swarm.improved(self._varied(found, unknown), [(64, 4), (24, 6), (8, 14)])
            patience -= not (len(varied.s) and varied.s[0] < 0.98 * found.s[0])
            found = found.joined(varied)
            found = found.rows(found.best(10))
        return swarm.improved(found, [(6, 40)])

    def _drawn(self, known: FloatArray, land: Landscape) -> FloatArray:
        swarm = self.swarm
        known[:, swarm.linear] = 1.0
        guesser = Guesser(swarm.model, swarm.constraints, swarm.linear, land, self.random, known)
        return guesser.drawn(self.land.y)

    def _varied(self, found: Guesses, unknown: list[int]) -> Guesses:
        """The best guesses, each with one part of the formula drawn afresh."""
        model, land = self.swarm.model, self.land
        left = np.nan_to_num(land.y - model.value(land.x, list(found.values[0])))
        parts = {frozenset([i]): None for i in unknown}
        for node in walk(model.tree) if model.tree else ():
            names = names_under(node)
            parts[frozenset(i for i in unknown if model.names[i] in names)] = None
        groups = [sorted(part) for part in parts if part]
        total, drawn = sum(len(group) for group in groups), []
        for group, each in ((group, each) for group in groups for each in (0, 1)):
            count = 500 * len(group) // total + 1
            parents = np.minimum(self.random.geometric(0.6, count), len(found.s)) - 1
            known = found.values[parents]
            known[:, group] = np.nan
            drawn.append(self._drawn(known, Landscape(land.x, left) if each else land))
        return self.swarm.scored(np.vstack(drawn))
