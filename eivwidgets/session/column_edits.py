"""The former home of these names."""

from eivwidgets.session.columns import relabel, set_rule
from eivwidgets.session.digest import digest
from eivwidgets.session.plot_axes import axis_formulas, set_axes
from eivwidgets.session.series import open_data

__all__ = ["axis_formulas", "digest", "open_data", "relabel", "set_axes", "set_rule"]
