"""Figures for reports and notebook output, made with matplotlib's object interface."""

from eivwidgets.figures.canvas import FIGURE_FORMATS, figure_bytes
from eivwidgets.figures.plot import OtherLine, data_figure, fit_figure, graph_paper

__all__ = [
    "FIGURE_FORMATS",
    "OtherLine",
    "data_figure",
    "figure_bytes",
    "fit_figure",
    "graph_paper",
]
