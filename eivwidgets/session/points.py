"""The former home of this name."""

from eivwidgets.session.series_points import points_of

__all__ = ["points_of"]
