"""Points with no fit."""

from matplotlib.figure import Figure

from eivwidgets.data import Data
from eivwidgets.figures.axes import dress, padded
from eivwidgets.figures.canvas import new_axes, new_figure
from eivwidgets.figures.frame import finish
from eivwidgets.figures.marks import draw_points, reach


def data_figure(
    data: Data, *, decimal: str = ".", size: tuple[float, float] = (6.3, 3.8)
) -> Figure:
    """The points with no line."""
    x_limits, y_limits = (padded(ends) for ends in reach(data))
    figure = new_figure(size)
    axes = new_axes(figure)
    draw_points(axes, data)
    dress(axes.xaxis, x_limits, data.x_name, data.x_unit, decimal)
    finish(figure, dress(axes.yaxis, y_limits, data.y_name, data.y_unit, decimal))
    return figure
