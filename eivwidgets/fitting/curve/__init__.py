"""The solver for curves, and for several series with shared parameters. See docs/curves.md.

solver.py          from data and settings to solutions
constraints.py     start, fixed and bounds as numbers
minimum.py         the lowest minimum for one series; joint.py, for several
starts.py          the search, with guesses.py and swarm.py
equal_minima.py    the choice among parameters that give one curve
descent.py         damped steps, with objective.py, tangents.py and linearised.py
curvature.py       second derivatives and covariances
diagnoses.py       why there is no result, and the warnings about one
profile.py         intervals
refits.py          many trials at once
curve_solution.py  all this as the rest of fitting/ sees it; curve_fit.py, as the user does
"""

from eivwidgets.fitting.curve.curve_fit import CurveFit
from eivwidgets.fitting.curve.solver import solve_curve, solve_jointly

__all__ = ["CurveFit", "solve_curve", "solve_jointly"]
