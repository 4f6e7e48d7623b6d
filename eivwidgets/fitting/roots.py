"""Where a function of x is zero, for reading a curve backwards and for crossing two."""

from collections.abc import Callable, Sequence
from numbers import Real

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import refusal

Function = Callable[[FloatArray], FloatArray]

_STEPS = 2000
_MOST_ROOTS = 50
# How far beyond the points to look, in turn, as a multiple of their span. The first allows for a
# reading just outside the end points.
_REACHES = (0.05, 1.0, 10.0, 1e3, 1e6)


def roots_of(function: Function, x: FloatArray, near: float | None = None) -> list[float]:
    """The roots within the range of the points x, or else the nearest ones outside it.

    With `near`, the one that is nearest to that.
    """
    given: object = near
    if given is not None and not (isinstance(given, Real) and np.isfinite(float(given))):
        raise refusal("fit_reading.near_not_a_number", given=repr(near))
    places = np.unique(x if near is None else np.append(x, near))
    low, high = places[0], places[-1]
    places = places[:: 1 + len(places) // _STEPS]
    for reach in _REACHES:
        margin = reach * ((high - low) or abs(high) or 1.0)
        grid = np.union1d(places, np.linspace(low - margin, high + margin, _STEPS))
        if grid[0] < 0 < grid[-1]:
            # Many formulas end at zero, and change fastest just before it.
            grid = np.union1d(grid, np.outer(grid[[0, -1]], np.geomspace(1e-12, 1, 100)))
        if roots := _between(function, grid, near):
            return roots if near is None else [min(roots, key=lambda root: abs(root - near))]
    return []


@np.errstate(all="ignore")
def _between(function: Function, grid: FloatArray, near: float | None) -> list[float]:
    from scipy.optimize import brentq

    def at(place: float) -> float:
        return float(np.nan_to_num(function(np.array([place]))[0]))

    heights = function(grid)
    # A stretch of zeros is a level curve, or one that has sunk below the smallest float.
    signed = np.flatnonzero(np.isnan(heights) | (heights != 0))
    grid, heights = grid[signed], heights[signed]
    cells = np.flatnonzero(np.sign(heights[:-1]) * np.sign(heights[1:]) < 0)
    if near is not None:
        cells = cells[np.argsort(np.abs(grid[cells] - near))]
    roots = []
    for i in cells[:_MOST_ROOTS]:
        step = 1e-14 * (grid[i + 1] - grid[i]) + 1e-300
        root = float(brentq(at, grid[i], grid[i + 1], xtol=step, disp=False))
        # A pole or a jump changes the sign too.
        if abs(at(root)) <= 0.01 * np.abs(heights[i : i + 2]).max():
            roots.append(root)
    return roots


def told_apart(roots: Sequence[float]) -> list[float]:
    """The roots to as few digits as keep each nearest to its own."""
    for digits in range(4, 18):
        rounded = [float(f"{root:.{digits}g}") for root in roots]
        if np.abs(np.subtract(rounded, roots)).max() < np.diff(roots).min() / 10:
            break
    return rounded
