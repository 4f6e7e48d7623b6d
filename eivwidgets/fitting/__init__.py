"""The line, its covariance, checks of its health, and simulation."""

from eivwidgets.fitting.result import Fit, fit

__all__ = ["Fit", "fit"]
