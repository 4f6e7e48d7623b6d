"""The global minimum of S for one set of points.

Newton steps from a closed-form start settle most data, and a bound then proves that no other slope
is better. Where the bound is silent, S is scanned over the half circle and each valley that could
be the lowest is polished. Callers silence NumPy's warnings: infinite weights are met on the way.
"""

import math
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from eivwidgets.arrays import BoolArray
from eivwidgets.fitting.line.directions import Grid, tilted_grid, upright_grid
from eivwidgets.fitting.line.linked import LinkedPoints
from eivwidgets.fitting.line.points import Points, Real, Sums

AnyPoints: TypeAlias = Points | LinkedPoints

# A stationary point with S/(L²·Σw·x²) below this is the global minimum (docs/methods.md).
PROVEN = 0.025
# Beyond this slope the curvature of S cancels, and x is fitted against y instead.
STEEP = 4.0
# Beyond this 1/L² one weight may dwarf the rest, and distances are taken from that point.
SHARP = 1e6


class Minimum(NamedTuple):
    """A minimum of S, with the points as they were seen when it was polished.

    Those have x and y exchanged if `swapped`, and then `anchor` subtracted.
    """

    points: AnyPoints
    sums: Sums
    swapped: bool
    anchor: tuple[float, float] = (0.0, 0.0)

    @property
    def slope(self) -> Real:
        return 1 / self.sums.slope if self.swapped else self.sums.slope


class _NewtonStep(NamedTuple):
    step: Real
    curvature: Real
    settled: bool


def global_minimum(points: AnyPoints, start: Real = None) -> Minimum | None:
    """The lowest minimum of S, or None where S is nowhere finite."""
    if start is None:
        start = pooled_slope(points)
    swapped = bool(abs(start) > STEEP) and bool(points.var_x.any())
    seen = points.swapped() if swapped else points
    sums = seen.sums(1 / start if swapped else start)
    last = None
    for _ in range(12):
        bound = PROVEN * sums.xx
        least = sums.s - sums.xr * sums.xr / sums.xx
        if not (sums.stiffness < SHARP and least * sums.stiffness < bound):
            break
        last = _next_step(sums, last)
        if last.settled:
            if sums.s * sums.stiffness < bound:
                return Minimum(seen, sums, swapped)
            break
        sums = seen.sums(sums.slope + last.step)
    found = minima(points, Minimum(seen, sums, swapped))
    return found[0] if found else None


def pooled_slope(points: AnyPoints) -> Real:
    """The slope if all points shared their mean variances, which has a closed form."""
    x, y, n = points.x, points.y, len(points)
    xx, xy, yy = x.dot(x), x.dot(y), y.dot(y)
    total = np.add.reduce
    if not points.fixed:
        sx, sy = total(x), total(y)
        xx, xy, yy = xx - sx * sx / n, xy - sx * sy / n, yy - sy * sy / n
    var_x, var_y = total(points.var_x), total(points.var_y)
    half = (xx * var_y - yy * var_x) / 2
    root = math.hypot(half, xy * math.sqrt(var_x) * math.sqrt(var_y))
    slope = xy * var_y / (half + root) if half > 0 else (root - half) / (xy * var_x)
    return slope if math.isfinite(slope) else np.float64(1)


def _next_step(sums: Sums, last: _NewtonStep | None) -> _NewtonStep:
    """Newton's step, allowing for how the curvature changed over the last one."""
    curvature = sums.curvature
    step = sums.descent / curvature
    if last is None:
        return _NewtonStep(step, curvature, is_settled(sums, step, math.inf))
    if is_settled(sums, step, abs(last.step)):
        return _NewtonStep(step, curvature, True)
    change = (1 - last.curvature / curvature) * step / last.step
    return _NewtonStep(step / (1 + change / 2) if abs(change) < 0.5 else step, curvature, False)


def is_settled(sums: Sums, step: Real, previous: Real) -> Real:
    """Whether a Newton step is too small to matter, or is rounding noise that no longer shrinks."""
    size, slope = abs(step), abs(sums.slope)
    spread = (sums.s / (sums.xx + sums.s * sums.stiffness)) ** 0.5
    stalled = (size > previous / 2) & (size < 1e-10 * spread + 1e-14 * slope)
    return stalled | (size <= 1e-13 * spread + 3e-16 * slope)


def minima(points: AnyPoints, known: Minimum, margin: float = 0.0) -> list[Minimum]:
    """The minima of S, lowest first: all within `margin` of the lowest, and perhaps others.

    `known` is any slope already tried. It rules out directions that need not be scanned.
    """
    if isinstance(points, Points):
        points = points.widened()
    grid = grid_for(points)
    if isinstance(points, Points) and len(points.x) < 100:
        s = points.profile(grid)
    else:
        wanted = _not_ruled_out(grid, known, known.sums.s + margin)
        s = np.full(len(grid), np.nan)
        s[wanted] = points.profile(grid[wanted])

    samples = s.tolist()
    ring = [samples[-1], *samples, samples[0]]
    valleys = [i for i, here in enumerate(samples) if ring[i] >= here <= ring[i + 2]]
    found: list[Minimum] = []
    ceiling = math.inf
    for node in sorted(valleys, key=samples.__getitem__):
        heights = ring[node : node + 3]
        if heights[1] == math.inf or valley_floor(*heights) >= ceiling:
            continue
        around = [grid[i].tolist() for i in (node - 1, node, (node + 1) % len(grid))]
        swapped = abs(around[1][1]) > 2 * abs(around[1][0])
        slopes = [run / rise if swapped else rise / run for run, rise in around]
        minimum = _polished(points.swapped() if swapped else points, swapped, slopes, heights)
        if math.isfinite(minimum.sums.s):
            found.append(minimum)
            ceiling = min(ceiling, minimum.sums.s * (1 - 1e-13) + margin)
    return sorted(found, key=lambda minimum: minimum.sums.s)


def grid_for(points: AnyPoints) -> Grid:
    """The directions that resolve S for these points."""
    if isinstance(points, LinkedPoints):
        return tilted_grid(points.poles(), max(200, 20_000 // len(points)))
    if points.rho is not None:
        poles = points.poles()
        return tilted_grid(poles, max(600, 10**7 // len(poles)))
    ratio = (points.var_y / points.var_x).ravel()
    return upright_grid(ratio[ratio.argmin()] ** 0.5, ratio[ratio.argmax()] ** 0.5)


def valley_floor(before: Real, lowest: Real, after: Real) -> Real:
    """How low S can be between three samples, of which the middle one is the lowest."""
    return lowest - 4 * (before + after - 2 * lowest)


def parabola_vertex(slopes: Real, heights: Real) -> Real:
    """Where the parabola through three samples is lowest. NaN if they are level."""
    left, right = slopes[0] - slopes[1], slopes[2] - slopes[1]
    a, b = left * (heights[2] - heights[1]), right * (heights[0] - heights[1])
    return slopes[1] + np.float64(0.5) * (left * a - right * b) / (a - b)


def _not_ruled_out(grid: Grid, known: Minimum, ceiling: Real) -> BoolArray:
    """The directions near which S may be under `ceiling`.

    A step δ in the slope divides no weight by more than (1 + |δ|/L)², so S stays above the
    parabola of the frozen weights divided by that.
    """
    sums = known.sums
    a = sums.xx - ceiling * sums.stiffness
    if not (a > 0 and sums.stiffness < SHARP):
        return np.ones(len(grid), dtype=bool)
    b = ceiling * sums.stiffness**0.5 + np.array([-sums.xr, sums.xr])
    below, above = (b + np.sqrt(b * b + a * (ceiling - sums.s))) / a
    run, rise = grid.T
    slopes = run / rise if known.swapped else rise / run
    wanted: BoolArray = (slopes >= sums.slope - below) & (slopes <= sums.slope + above)
    wanted[np.abs(np.arctan(slopes) - np.arctan(sums.slope)).argmin()] = True
    # The lowest sample of a valley, and its neighbours, can lie just outside.
    ring = np.concatenate([wanted[-3:], wanted, wanted[:3]])
    return np.convolve(ring, np.ones(7), mode="valid") > 0


def _polished(points: AnyPoints, swapped: bool, slopes: list[Real], heights: Real) -> Minimum:
    """Newton steps, kept inside the valley by bisection."""
    low, high = sorted((slopes[0], slopes[2]))
    start = parabola_vertex(slopes, heights)
    sums = points.sums(start if low < start < high else slopes[1])
    anchor = (0.0, 0.0)
    if sums.stiffness >= SHARP and not points.fixed:
        heaviest = points.effective_variance(sums.slope).argmin()
        anchor = (points.x[heaviest], points.y[heaviest])
        points = replace(points, x=points.x - anchor[0], y=points.y - anchor[1])
        sums = points.sums(sums.slope)
    last, was_level = None, False
    for _ in range(100):
        slope, descent = sums.slope, sums.descent
        previous = math.inf if last is None else abs(last.step)
        step, curvature, settled = last = _next_step(sums, last)
        if descent == 0 or (curvature > 0 and settled):
            break
        low, high = (slope, high) if descent > 0 else (low, slope)
        if curvature > 0 and descent * step < 1e-13 * sums.s:
            # Here S is level to rounding, so its samples cannot have bracketed the minimum.
            if was_level and abs(step) > previous / 2:
                break
            was_level = True
        elif not (curvature > 0 and low < slope + step < high and abs(step) < previous):
            last = _NewtonStep((low + high) / 2 - slope, curvature, False)
            if not low < slope + last.step < high:
                break
        sums = points.sums(slope + last.step)
    return Minimum(points, sums, swapped, anchor)
