"""Lines and curves through points, with their covariance, their health, and simulation.

`fit` checks its keywords (settings.py), takes the weights of a method (methods.py), and hands over
to a solver in line/ or curve/, or to series/. A solver gives a `Solution`, from which a `FitResult`
works out all the rest.
"""

from eivwidgets.fitting.fit import fit
from eivwidgets.fitting.line.line_fit import Fit
from eivwidgets.fitting.result import FitResult
from eivwidgets.fitting.series.fits import Fits

__all__ = ["Fit", "FitResult", "Fits", "fit"]
