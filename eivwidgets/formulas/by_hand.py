"""The old home of `is_ice_point`."""

from eivwidgets.units.symbols import is_ice_point

__all__ = ["is_ice_point"]
