"""The global minimum of S for one set of points.

Newton steps from a closed-form start settle most data, and a bound then proves that no other slope
is better. Where the bound is silent, S is scanned over the half circle and each valley that could
be the lowest is polished. Callers silence NumPy's warnings: infinite weights are met on the way.
"""

import math
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.fitting.grid import Grid, tilted_grid, upright_grid
from eivwidgets.fitting.linked import LinkedPoints
from eivwidgets.fitting.points import Points, Real, Sums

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


def global_minimum(points: AnyPoints, start: Real = None) -> Minimum | None:
    """The lowest minimum of S, or None where S is nowhere finite."""
    if start is None:
        start = pooled_slope(points)
    swapped = bool(abs(start) > STEEP) and bool(points.var_x.any())
    seen = points.swapped() if swapped else points
    sums = seen.sums(1 / start if swapped else start)
    previous = math.inf
    for _ in range(12):
        bound = PROVEN * sums.xx
        least = sums.s - sums.xr * sums.xr / sums.xx
        if not (sums.stiffness < SHARP and least * sums.stiffness < bound):
            break
        step = sums.descent / sums.curvature
        if is_settled(sums, step, previous):
            if sums.s * sums.stiffness < bound:
                return Minimum(seen, sums, swapped)
            break
        sums, previous = seen.sums(sums.slope + step), abs(step)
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


def is_settled(sums: Sums, step: Real, previous: Real) -> Real:
    """Whether a Newton step is too small to matter, or is rounding noise that no longer shrinks."""
    size, slope = abs(step), abs(sums.slope)
    spread = (sums.s / (sums.xx + sums.s * sums.stiffness)) ** 0.5
    stalled = (size > previous / 2) & (size < 1e-10 * spread + 1e-14 * slope)
    return (size <= 1e-14 * spread + 3e-16 * slope) | stalled


def minima(points: AnyPoints, known: Minimum, margin: float = 0.0) -> list[Minimum]:
    """The minima of S, lowest first: all within `margin` of the lowest, and perhaps others.

    `known` is any slope already tried. It rules out directions that need not be scanned.
    """
    if isinstance(points, Points):
        points = points.widened()
    run, rise = grid = grid_for(points)
    if isinstance(points, Points) and len(points) < 100:
        s = points.profile(run, rise)
    else:
        wanted = _not_ruled_out(grid, known, known.sums.s + margin)
        s = np.full(len(run), np.nan)
        s[wanted] = points.profile(run[wanted], rise[wanted])

    ring = np.concatenate([s[-1:], s, s[:1]])
    valleys = np.flatnonzero((s <= ring[:-2]) & (s <= ring[2:]) & (s < math.inf)).tolist()
    found: list[Minimum] = []
    ceiling = math.inf
    for node in sorted(valleys, key=s.__getitem__):
        heights = ring[node : node + 3]
        if valley_floor(*heights) >= ceiling:
            continue
        around = (node - 1, node, (node + 1) % len(s))
        swapped = bool(abs(rise[node]) > abs(run[node]))
        slopes = [run[i] / rise[i] if swapped else rise[i] / run[i] for i in around]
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
        return tilted_grid(points.poles(), max(600, 10**7 // len(points)))
    ratio = (points.var_y / points.var_x).ravel()
    return upright_grid(ratio[ratio.argmin()] ** 0.5, ratio[ratio.argmax()] ** 0.5)


def valley_floor(before: Real, lowest: Real, after: Real) -> Real:
    """How low S can be between three samples, of which the middle one is the lowest."""
    return lowest - 4 * (before + after - 2 * lowest)


def parabola_vertex(slopes: Real, heights: Real) -> Real:
    """Where the parabola through three samples is lowest. NaN if they are level."""
    left, right = slopes[0] - slopes[1], slopes[2] - slopes[1]
    a, b = left * (heights[2] - heights[1]), right * (heights[0] - heights[1])
    return slopes[1] + (left * a - right * b) / (2 * (a - b))


def _not_ruled_out(grid: Grid, known: Minimum, ceiling: Real) -> BoolArray:
    """The directions near which S may be under `ceiling`.

    A step δ in the slope divides no weight by more than (1 + |δ|/L)², so S stays above the
    parabola of the frozen weights divided by that.
    """
    sums = known.sums
    a = sums.xx - ceiling * sums.stiffness
    if not (a > 0 and sums.stiffness < SHARP):
        return np.ones(len(grid.run), dtype=bool)
    b = ceiling * sums.stiffness**0.5 + np.array([-sums.xr, sums.xr])
    below, above = (b + np.sqrt(b * b + a * (ceiling - sums.s))) / a
    step: FloatArray = (
        grid.run / grid.rise if known.swapped else grid.rise / grid.run
    ) - sums.slope
    wanted: BoolArray = (step >= -below) & (step <= above)
    wanted[np.abs(np.arctan(step + sums.slope) - np.arctan(sums.slope)).argmin()] = True
    for _ in range(3):
        wanted = wanted | np.roll(wanted, 1) | np.roll(wanted, -1)
    return wanted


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
    previous = math.inf
    for _ in range(100):
        slope, descent, curvature = sums.slope, sums.descent, sums.curvature
        step = descent / curvature
        if descent == 0 or (curvature > 0 and is_settled(sums, step, previous)):
            break
        low, high = (slope, high) if descent > 0 else (low, slope)
        if not (curvature > 0 and low < slope + step < high and abs(step) < previous):
            step = (low + high) / 2 - slope
            if not low < slope + step < high:
                break
        sums, previous = points.sums(slope + step), abs(step)
    return Minimum(points, sums, swapped, anchor)
