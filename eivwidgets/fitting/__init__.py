"""The line, its covariance, checks of its health, and simulation."""

from eivwidgets.fitting.fit import Fit, fit

__all__ = ["Fit", "fit"]
