"""The global minimum of S for many trials at once: the search of `search.py`, on arrays."""

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.fitting.line.covariance import variances
from eivwidgets.fitting.line.directions import Grid
from eivwidgets.fitting.line.points import Points, Real, Sums
from eivwidgets.fitting.line.search import (
    PROVEN,
    SHARP,
    STEEP,
    AnyPoints,
    global_minimum,
    grid_for,
    is_settled,
    parabola_vertex,
    valley_floor,
)

# The rows of a table of results, which has a column for each trial.
SLOPE, CENTRE_X, CENTRE_Y, S, VAR_SLOPE = range(5)

_MOST_SAMPLES = 2**17


def refit_all(points: Points, start: float, convention: str) -> FloatArray:
    """The table of results for a batch, whose slopes are expected near `start`."""
    count = points.x.shape[1]
    if count == 1:
        return refit_one(points.trials(0), start, convention)[:, None]
    results = np.full((5, count), np.nan)
    _prove(points, start, convention, results)
    unproven = np.flatnonzero(np.isnan(results[S]))
    if len(unproven):
        rest = points.trials(unproven).widened()
        results[:, unproven] = _scan(rest, convention)
    for trial in np.flatnonzero(~np.isfinite(results[S])).tolist():
        results[:, trial] = refit_one(points.trials(trial), start, convention)
    return results


def refit_one(points: AnyPoints, start: float, convention: str) -> FloatArray:
    """One column of the table of results."""
    minimum = global_minimum(points, np.float64(start))
    if minimum is None:
        return np.full(5, np.nan)
    sums, (a, b) = minimum.sums, minimum.anchor
    sums = sums._replace(centre_x=sums.centre_x + a, centre_y=sums.centre_y + b)
    return _tabulated(sums, minimum.swapped, convention)


def _tabulated(sums: Sums, swapped: bool, convention: str) -> FloatArray:
    line = (sums.slope, sums.centre_x, sums.centre_y)
    if swapped:
        line = (1 / sums.slope, sums.centre_y, sums.centre_x)
    return np.array(np.broadcast_arrays(*line, sums.s, variances(sums, convention, swapped)[2]))


def _prove(points: Points, start: float, convention: str, results: FloatArray) -> None:
    """Fill in the trials for which Newton's method reaches a provably global minimum."""
    swapped = abs(start) > STEEP and bool(points.var_x.any())
    if swapped:
        points, start = points.swapped(), 1 / start
    trials = np.arange(results.shape[1])
    slope, previous = np.full(len(trials), start), np.full(len(trials), np.inf)
    for _ in range(12):
        sums = points.sums(slope)
        bound = np.where(sums.stiffness < SHARP, PROVEN * sums.xx, np.nan)
        step = sums.descent / sums.curvature
        settled = is_settled(sums, step, previous)
        done = settled & (sums.s * sums.stiffness < bound)
        if done.any():
            results[:, trials[done]] = _tabulated(sums, swapped, convention)[:, done]
        hopeful = (sums.s - sums.xr * sums.xr / sums.xx) * sums.stiffness < bound
        going = np.flatnonzero(hopeful & ~settled)
        if not len(going):
            return
        if len(going) < len(trials):
            points = points.trials(going)
        trials, slope, previous = trials[going], (slope + step)[going], np.abs(step)[going]


def _scan(points: Points, convention: str) -> FloatArray:
    """The lowest valley of each trial. NaN marks a trial that needs the care of `refit_one`."""
    count = points.x.shape[1]
    grid = grid_for(points)
    run, rise = grid.T
    step = max(1, _MOST_SAMPLES // len(run))
    found = [
        _valleys(points, np.arange(i, min(i + step, count)), grid) for i in range(0, count, step)
    ]
    trial, node, heights = (np.concatenate(part, axis=-1) for part in zip(*found, strict=True))
    around = np.array([node - 1, node, (node + 1) % len(run)])
    steep = np.abs(rise[node]) > np.abs(run[node])
    slopes = np.where(steep, run[around] / rise[around], rise[around] / run[around])

    polished = np.empty((5, len(trial)))
    for swapped in (False, True):
        chosen = np.flatnonzero(steep == swapped)
        if len(chosen):
            seen = (points.swapped() if swapped else points).trials(trial[chosen])
            valleys = slopes[:, chosen], heights[:, chosen]
            polished[:, chosen] = _polished(seen, swapped, *valleys, convention)

    lowest = np.full(count, np.inf)
    np.minimum.at(lowest, trial, polished[S])
    best = polished[S] == lowest[trial]
    results = np.full((5, count), np.nan)
    results[:, trial[best]] = polished[:, best]
    return results


def _valleys(points: Points, trials: IntArray, grid: Grid) -> tuple[Real, Real, FloatArray]:
    """The trial, the node and the three samples of each valley that could be the lowest."""
    s = _profiles(points.trials(trials), grid)
    ring = np.concatenate([s[-1:], s, s[:1]])
    node, trial = np.divmod(np.flatnonzero((s <= ring[:-2]) & (s <= ring[2:])), len(trials))
    heights = np.array([ring[node + i, trial] for i in range(3)])
    contender = valley_floor(*heights) <= s.min(axis=0)[trial]
    return trials[trial[contender]], node[contender], heights[:, contender]


def _profiles(points: Points, grid: Grid) -> FloatArray:
    """S for each direction (rows) and each trial (columns)."""
    if points.var_x.shape[1] > 1:
        return np.array([_profile(points, *direction) for direction in grid])
    # The trials share their weights, so each sum over the points is one product of matrices.
    w = points.trials(0).weights_along(grid)
    if points.fixed:
        return _shared_profiles(points.x, points.y, w, grid, fixed=True)
    usual = np.argmin(points.var_x + points.var_y)
    anchors = np.where(w.max(axis=1) > 1e4 * w[:, usual], w.argmax(axis=1), usual)
    s = np.empty((len(w), points.x.shape[1]))
    for anchor in np.unique(anchors):
        rows = anchors == anchor
        x, y = points.x - points.x[anchor], points.y - points.y[anchor]
        s[rows] = _shared_profiles(x, y, w[rows], grid[rows], fixed=False)
    return s


def _shared_profiles(
    x: FloatArray, y: FloatArray, w: FloatArray, grid: Grid, fixed: bool
) -> FloatArray:
    run, rise = grid[:, :1], grid[:, 1:]
    products = np.concatenate([y * y, x * y, x * x])
    s = np.hstack([w * run * run, -2 * w * run * rise, w * rise * rise]) @ products
    if not fixed:
        w = w / np.sqrt(w.sum(axis=1, keepdims=True))
        level = np.hstack([w * run, -w * rise]) @ np.concatenate([y, x])
        s -= np.square(level, out=level)
    return s


def _profile(points: Points, run: float, rise: float) -> FloatArray:
    ux, tied, free = points.tilt
    w = 1 / (np.square(rise * ux - run * tied) + run * run * free)
    distance = points.y * run - points.x * rise
    if not points.fixed:
        share = w / w.sum(axis=0)
        # The second pass removes the rounding of the first, which a huge weight would magnify.
        for _ in range(2):
            distance -= (share * distance).sum(axis=0)
    return np.asarray((w * distance * distance).sum(axis=0))


def _polished(
    points: Points, swapped: bool, slopes: FloatArray, heights: FloatArray, convention: str
) -> FloatArray:
    """Newton steps, kept inside each valley by bisection."""
    results = np.full((5, slopes.shape[1]), np.nan)
    valleys = np.arange(slopes.shape[1])
    low, high = slopes.min(axis=0), slopes.max(axis=0)
    slope = parabola_vertex(slopes, heights)
    slope = np.where((low < slope) & (slope < high), slope, slopes[1])
    previous = np.full(len(valleys), np.inf)
    for _ in range(30):
        sums = points.sums(slope)
        descent, curvature = sums.descent, sums.curvature
        step = descent / curvature
        ordinary = sums.stiffness < SHARP
        done = ordinary & (curvature > 0) & is_settled(sums, step, previous)
        if done.any():
            results[:, valleys[done]] = _tabulated(sums, swapped, convention)[:, done]
        going = np.flatnonzero(ordinary & ~done)
        if not len(going):
            break
        low, high = np.where(descent > 0, slope, low), np.where(descent > 0, high, slope)
        target = slope + step
        safe = (curvature > 0) & (low < target) & (target < high) & (np.abs(step) < previous)
        target = np.where(safe, target, (low + high) / 2)
        previous, slope = np.abs(target - slope), target
        if len(going) < len(valleys):
            points = points.trials(going)
            valleys, slope, previous, low, high = (
                array[going] for array in (valleys, slope, previous, low, high)
            )
    return results
