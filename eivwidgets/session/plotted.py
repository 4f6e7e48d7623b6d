"""The points as the plot shows them: every row of the table, then the added points."""

from dataclasses import dataclass

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.data.resolver import Resolved, SharedError
from eivwidgets.data.subsets import within
from eivwidgets.session.state import FIELDS, Field, Range, Series


@dataclass(frozen=True, eq=False)
class Plotted:
    """Arrays with one entry for each point. A missing u or rho is zero. Some are the table's own.

    `measured` is NaN for an added point. `complete` is false for a row that is only partly filled
    in and cannot be drawn. `outside` marks the points beyond the range, and `used` those of the fit
    on the screen. The first `rows` points are the table's.
    """

    current: dict[Field, FloatArray]
    measured: dict[Field, FloatArray]
    rho: FloatArray
    shared: tuple[SharedError, ...]
    complete: BoolArray
    outside: BoolArray
    used: BoolArray
    rows: int

    def __len__(self) -> int:
        return len(self.used)


def plotted(series: Series, resolved: Resolved) -> Plotted:
    rows, added = len(series.table), series.what_if.added
    own = (resolved.x.values, resolved.y.values, resolved.x.u, resolved.y.u)

    def padded(array: FloatArray | None, fill: float) -> FloatArray:
        array = np.zeros(rows) if array is None else array
        return np.append(array, [fill] * len(added)) if added else array

    measured = {name: padded(array, np.nan) for name, array in zip(FIELDS, own, strict=True)}
    current = dict(measured)
    for name in FIELDS:
        changes = series.what_if.of(name)
        if changes or added:
            current[name] = measured[name].copy()
            current[name][changes.rows] = changes.values
            current[name][rows:] = [getattr(point, name) for point in added]
    complete = np.append(resolved.complete(), np.ones(len(added), dtype=bool))
    outside = beyond(current["x"], series.range)
    used = complete & ~outside
    used[list(series.left_out)] = False
    shared = tuple(_reaching(error, current["x"], complete[:rows]) for error in resolved.shared)
    rho = padded(resolved.rho, 0)
    return Plotted(current, measured, rho, shared, complete, outside, used, rows)


def beyond(x: FloatArray, limits: Range | None) -> BoolArray:
    """Which of these x lie outside a range. A blank does not."""
    if limits is None:
        return np.zeros(len(x), dtype=bool)
    return ~within(x, *limits) & ~np.isnan(x)


def _reaching(error: SharedError, x: FloatArray, known: BoolArray) -> SharedError:
    """The error, with its offsets at the added points interpolated from the measured ones."""
    rows = len(known)

    def extended(offset: float | FloatArray) -> float | FloatArray:
        if not isinstance(offset, np.ndarray) or len(x) == rows:
            return offset
        if not known.any():
            return np.zeros(len(x))
        order = np.argsort(x[:rows][known])
        return np.append(offset, np.interp(x[rows:], x[:rows][known][order], offset[known][order]))

    offsets = extended(error.x_offset), extended(error.y_offset)
    return SharedError(error.name, *offsets, error.x_gain, error.y_gain)


def typical(u: FloatArray) -> float:
    """The root mean square, which is what a slider shows."""
    largest = float(u.max(initial=0))
    return largest * float(np.sqrt(np.mean((u / largest) ** 2))) if largest else 0.0
