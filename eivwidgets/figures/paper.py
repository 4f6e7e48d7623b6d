"""Points with no fit, and graph paper."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoMinorLocator, MaxNLocator

from eivwidgets.data import Data
from eivwidgets.figures.axes import dress, padded
from eivwidgets.figures.canvas import new_axes, new_figure
from eivwidgets.figures.frame import finish
from eivwidgets.figures.marks import draw_points, reach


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
    figure = new_figure(size)
    axes = new_axes(figure)
    if points:
        draw_points(axes, data)
    if grid:
        x_limits, y_limits = _round(x_limits), _round(y_limits)
    dress(axes.xaxis, x_limits, data.x_name, data.x_unit, decimal)
    finish(figure, dress(axes.yaxis, y_limits, data.y_name, data.y_unit, decimal))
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
