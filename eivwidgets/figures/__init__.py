"""Figures for reports and notebook output, made with matplotlib's object interface."""

from eivwidgets.figures.bare_points import data_figure
from eivwidgets.figures.canvas import FIGURE_FORMATS, figure_bytes
from eivwidgets.figures.plot import Landmark, Plot, Trace

__all__ = [
    "FIGURE_FORMATS",
    "Landmark",
    "Plot",
    "Trace",
    "data_figure",
    "figure_bytes",
]
