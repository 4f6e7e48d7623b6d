"""Points with their error bars or ellipses, at a cost that does not grow with their number."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data import Data
from eivwidgets.figures.canvas import INK

# Above this many points the bars would hide each other, and the points become a bitmap of dots.
MAX_WITH_BARS = 1000
MAX_WITH_CAPS = 60
_CELLS = (400, 250)
# Those of points that are left out, and of what-ifs.
_OPEN_MARKERS = ("x", "D")


def has_ellipses(data: Data) -> bool:
    """Whether correlated errors are drawn, as ellipses of one standard uncertainty."""
    stated = all(array is not None and array.any() for array in (data.ux, data.uy, data.rho))
    return stated and len(data) <= MAX_WITH_BARS


def has_tiny_bars(data: Data) -> bool:
    """Whether a typical point's bars are too short to show from behind it."""
    pairs = ((data.ux, data.x), (data.uy, data.y))
    return all(u is None or np.median(u) < 0.012 * np.ptp(values) for u, values in pairs)


def reach(data: Data) -> tuple[FloatArray, FloatArray]:
    """The x and the y of both ends of all that is drawn."""
    ux, uy = (0 if u is None or len(data) > MAX_WITH_BARS else u for u in (data.ux, data.uy))
    return np.append(data.x - ux, data.x + ux), np.append(data.y - uy, data.y + uy)


def draw_line(axes: Axes, x: Any, y: Any, colour: str, width: float, **more: Any) -> Line2D:
    """A line that takes nothing of its look from matplotlib's global settings."""
    look: dict[str, Any] = {"linestyle": "-", "marker": "", "markeredgecolor": colour, **more}
    return axes.plot(x, y, color=colour, linewidth=width, **look)[0]


def draw_points(
    axes: Axes, data: Data, colour: str = INK, marker: str = "o", behind: bool = False
) -> Line2D:
    """The dots with their bars. Those `behind` are covered by all others."""
    first = len(axes.lines)
    if len(data) <= MAX_WITH_BARS:
        _draw_errors(axes, data, colour)
    dots = draw_dots(axes, data.x, data.y, colour, marker)
    for line in axes.lines[first:] if behind else ():
        line.set_zorder(1.5)
    return dots


def draw_dots(
    axes: Axes, x: FloatArray, y: FloatArray, colour: str = INK, marker: str = "o"
) -> Line2D:
    many = len(x) > MAX_WITH_BARS
    rows = _one_in_each_cell(axes, x, y) if many else slice(None)
    size = 1.3 if many else 2.8 if len(x) <= MAX_WITH_CAPS else 2.2
    is_open = marker in _OPEN_MARKERS
    return draw_line(
        axes,
        x[rows],
        y[rows],
        colour,
        0,
        linestyle="none",
        marker=marker,
        markersize=size if marker in "os" else 1.5 * size,
        markerfacecolor="none" if is_open else colour,
        markeredgewidth=0.9 if is_open else 0,
        rasterized=many,
        zorder=2 if many else 4,
    )


def _one_in_each_cell(axes: Axes, x: FloatArray, y: FloatArray) -> IntArray:
    """Thins only where dots would cover each other, so that no outlier is lost."""
    x, y = axes.xaxis.get_transform().transform(x), axes.yaxis.get_transform().transform(y)
    column, row = (
        ((values - values.min()) / (np.ptp(values) or 1) * cells).astype(np.intp)
        for values, cells in zip((x, y), _CELLS, strict=True)
    )
    return np.unique(column * (_CELLS[1] + 1) + row, return_index=True)[1]


def _draw_errors(axes: Axes, data: Data, colour: str) -> None:
    x, y = data.x[:, None], data.y[:, None]
    few = len(data) <= MAX_WITH_CAPS
    width, height = (0.7, 3) if few else (0.4, 2)

    def stroke(xs: FloatArray, ys: FloatArray, cap: str = "") -> None:
        # One path with gaps is far smaller and quicker than a path for each point.
        gap = np.full((len(xs), 1), np.nan)
        xs, ys = (np.hstack([a, gap]).ravel() for a in np.broadcast_arrays(xs, ys))
        caps = {"marker": cap if few else "", "markersize": 2.6, "markeredgewidth": 0.6}
        draw_line(axes, xs, ys, colour, width, zorder=height, **caps)

    if has_ellipses(data):
        assert data.ux is not None and data.uy is not None and data.rho is not None
        turn = np.linspace(0, 2 * np.pi, 49 if few else 17)
        lag = np.arccos(data.rho)[:, None]
        stroke(x + data.ux[:, None] * np.cos(turn), y + data.uy[:, None] * np.cos(turn - lag))
        return
    ends = np.array([-1.0, 1.0])
    if data.ux is not None and (has := data.ux > 0).any():
        stroke(x[has] + data.ux[has, None] * ends, y[has], "|")
    if data.uy is not None and (has := data.uy > 0).any():
        stroke(x[has], y[has] + data.uy[has, None] * ends, "_")
