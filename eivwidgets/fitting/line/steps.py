"""MOVED to iterations.py, max_min.py and valley.py."""

from eivwidgets.fitting.line.iterations import MOST_STEPS, Steps
from eivwidgets.fitting.line.line_fit import Fit
from eivwidgets.fitting.line.max_min import MaxMin
from eivwidgets.fitting.line.valley import chi2_at, chi2_curve, intercept_at

max_min_gradient = Fit.max_min_gradient
__all__ = ["MOST_STEPS", "MaxMin", "Steps", "chi2_at", "chi2_curve", "intercept_at"]
