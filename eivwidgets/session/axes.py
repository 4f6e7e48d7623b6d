"""The former home of this name."""

from eivwidgets.session.plot_axes import axis_formulas

__all__ = ["axis_formulas"]
