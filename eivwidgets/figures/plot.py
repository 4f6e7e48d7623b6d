"""The main figure: points, line, band and residuals."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoMinorLocator, MaxNLocator

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.figures.axes import dress, one_line, padded
from eivwidgets.figures.canvas import FAINT, FIT, WHAT_IF, ShownFigure, look
from eivwidgets.figures.marks import MAX_WITH_CAPS, draw_dots, draw_points, reach
from eivwidgets.fitting import Fit
from eivwidgets.fitting.band import band, coverage_factor

LABELS = {
    "points": "Points",
    "line": "Fit",
    "band": "{level} % band",
    "left_out": "Left out",
    "supposed": "What-if points",
    "residuals": "residual / u",
}
_DASHES = ((5, 2), (1, 1.5), (6, 2, 1, 2), (3, 3), (8, 2, 1, 2, 1, 2))


class OtherLine(NamedTuple):
    """A line that is drawn dashed beside the fit."""

    label: str
    fit: Fit
    what_if: bool = False


def fit_figure(
    fit: Fit,
    *,
    level: float = 0.95,
    left_out: Data | None = None,
    supposed: Data | None = None,
    others: Sequence[OtherLine] = (),
    residuals: bool = True,
    decimal: str = ".",
    size: tuple[float, float] = (6.3, 4.2),
    labels: Mapping[str, str] = LABELS,
) -> Figure:
    """The fit with its band at `level`. `supposed` are what-if points, and `size` is in inches."""
    data = fit.data
    extras = [
        (points, colour, marker, labels[name])
        for points, colour, marker, name in (
            (left_out, FAINT, "x", "left_out"),
            (supposed, WHAT_IF, "D", "supposed"),
        )
        if points is not None and len(points)
    ]
    xs, ys = map(list, zip(*map(reach, [data, *(extra[0] for extra in extras)]), strict=True))
    if fit.through is not None and _is_near(fit.through[0], data.x):
        xs.append(np.array(fit.through[:1]))
        ys.append(np.array(fit.through[1:]))
    x_limits = padded(*xs)
    grid = np.linspace(*x_limits, 81)
    height, u = band(fit, grid)
    half = coverage_factor(fit, level) * u
    low, high = padded(*ys)
    # A wild band is cut off rather than allowed to squeeze the points.
    edges = np.clip([height - half, height + half], 1.2 * low - 0.2 * high, 1.2 * high - 0.2 * low)
    y_limits = padded(*ys, edges, margin=0.03)

    with look():
        figure = ShownFigure(figsize=size)
        residuals = residuals and fit.dof > 0
        rows = figure.add_gridspec(1 + residuals, height_ratios=[3.2, 1][: 1 + residuals])
        top = bottom = figure.add_subplot(rows[0])
        shade = top.fill_between(grid, height - half, height + half, color=FIT, alpha=0.17, lw=0)
        (line,) = top.plot(grid[[0, -1]], height[[0, -1]], color=FIT, linewidth=1.1, zorder=2.5)
        percent = f"{100 * level:.6g}".replace(".", decimal)
        entries: list[tuple[Any, str]] = [
            (draw_points(top, data), labels["points"]),
            (line, labels["line"]),
            (shade, labels["band"].replace("{level}", percent)),
        ]
        entries += [(draw_points(top, *extra[:3]), extra[3]) for extra in extras]
        entries += _other_lines(top, others, grid[[0, -1]])
        _legend(top, entries, "upper left" if fit.slope >= 0 else "upper right")
        if residuals:
            bottom = figure.add_subplot(rows[1], sharex=top)
            top.tick_params(labelbottom=False)
            _residuals(bottom, fit, labels["residuals"], decimal)
        _frame(figure, top, bottom, data, (x_limits, y_limits), decimal)
    return figure


def data_figure(
    data: Data, *, decimal: str = ".", size: tuple[float, float] = (6.3, 3.8), grid: bool = False
) -> Figure:
    """The points with no line, on graph paper if `grid` is set."""
    return _plain(data, decimal, size, grid=grid, points=True)


def graph_paper(
    data: Data, *, decimal: str = ".", size: tuple[float, float] = (6.3, 4.6)
) -> Figure:
    """Empty ruled axes with round limits, on which these points would fit."""
    return _plain(data, decimal, size, grid=True, points=False)


def _plain(
    data: Data, decimal: str, size: tuple[float, float], *, grid: bool, points: bool
) -> Figure:
    x_limits, y_limits = (padded(ends) for ends in reach(data))
    with look():
        figure = ShownFigure(figsize=size)
        axes = figure.add_subplot()
        if points:
            draw_points(axes, data)
        if grid:
            x_limits, y_limits = _round(x_limits), _round(y_limits)
        _frame(figure, axes, axes, data, (x_limits, y_limits), decimal)
        if grid:
            _rule(axes)
    return figure


def _round(limits: tuple[float, float]) -> tuple[float, float]:
    ticks = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(*limits)
    return float(ticks[0]), float(ticks[-1])


def _rule(axes: Axes) -> None:
    """Lines drawn in bulk: a minor tick for each would take longer than all the rest."""
    for axis, rule, across in (
        (axes.xaxis, axes.vlines, axes.get_ylim()),
        (axes.yaxis, axes.hlines, axes.get_xlim()),
    ):
        fine = AutoMinorLocator(10)
        fine.set_axis(axis)
        rule(fine(), *across, color="#d5dde5", linewidth=0.3, zorder=0)
        rule(axis.get_majorticklocs(), *across, color="#9fb0c0", linewidth=0.5, zorder=0)


def _is_near(x: float, xs: FloatArray) -> bool:
    span = float(np.ptp(xs)) or abs(x - xs[0])
    return bool(xs.min() - span <= x <= xs.max() + span)


def _other_lines(axes: Axes, others: Sequence[OtherLine], ends: FloatArray) -> list[Any]:
    entries = []
    for other, dashes in zip(others, _DASHES, strict=False):
        colour = WHAT_IF if other.what_if else "#555555"
        (line,) = axes.plot(ends, band(other.fit, ends)[0], color=colour, lw=1, dashes=dashes)
        entries.append((line, other.label))
    return entries


def _legend(axes: Axes, entries: Sequence[tuple[Any, str]], place: Any) -> None:
    # Labels are set afterwards, as matplotlib drops those that begin with an underscore.
    legend = axes.legend([handle for handle, _ in entries], ["-"] * len(entries), loc=place)
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=one_line(label, 36), parse_math=False, usetex=False)


def _residuals(axes: Axes, fit: Fit, label: str, decimal: str) -> None:
    x, z = fit.data.x, fit.normalized_residuals
    axes.axhspan(-1, 1, color="#000000", alpha=0.06, linewidth=0)
    axes.axhline(0, color=FIT, linewidth=0.9, zorder=2.5)
    if len(x) <= MAX_WITH_CAPS:
        axes.vlines(x, 0, z, color=FAINT, linewidth=0.6)
    draw_dots(axes, x, z)
    largest = max(2.5, 1.2 * float(np.abs(z).max()))
    dress(axes.yaxis, (-largest, largest), label, "", decimal)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], symmetric=True))


def _frame(
    figure: Figure,
    top: Axes,
    bottom: Axes,
    data: Data,
    limits: tuple[tuple[float, float], tuple[float, float]],
    decimal: str,
) -> None:
    """Margins are reckoned, as a layout engine would draw the whole figure a second time."""
    dress(bottom.xaxis, limits[0], data.x_name, data.x_unit, decimal)
    letters = dress(top.yaxis, limits[1], data.y_name, data.y_unit, decimal)
    width, height = figure.get_size_inches()
    left = 0.4 + 0.085 * max(letters, 3 if top is bottom else 4)
    figure.subplots_adjust(left / width, 0.5 / height, 1 - 0.2 / width, 1 - 0.1 / height, 0, 0.1)
    figure.align_ylabels()
