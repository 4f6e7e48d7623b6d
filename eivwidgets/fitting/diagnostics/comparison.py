"""The same data by every method, and the same line by every convention for its uncertainty."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.fitting.band import adjusted_points
from eivwidgets.fitting.fit import Fit, fit_with
from eivwidgets.fitting.line.linked import LinkedPoints
from eivwidgets.fitting.line.problem import is_stated, root_mean_square
from eivwidgets.fitting.line.solution import line_of_solution
from eivwidgets.fitting.matrices import is_diagonal
from eivwidgets.fitting.settings import SCATTER_METHODS, Convention, Method

LABELS: dict[Method, str] = {
    "ols": "Ordinary least squares",
    "wls": "Weighted least squares",
    "deming": "Deming",
    "orthogonal": "Orthogonal",
    "york": "York",
}

ASSUMPTIONS: dict[Method, str] = {
    "ols": "x is exact, and all points have the same unknown u(y).",
    "wls": "x is exact, and each point has its stated u(y).",
    "deming": "All points have the same u(x) and the same u(y), in a known ratio.",
    "orthogonal": "All points have one uncertainty, the same number for x and for y.",
    "york": "Each point has its stated u(x), u(y) and correlation.",
}

_PROGRAMS: dict[tuple[Convention, bool], str] = {
    ("propagation", False): "GTC, ISO 6143",
    ("adjusted", False): "York 2004, ISO/TS 28037, IsoplotR, ODRPACK's cov_beta",
    ("curvature", False): "χ² minimisers, such as Minuit",
    ("propagation", True): "Reed 1992",
    ("adjusted", True): "ODRPACK's sd_beta (scipy.odr, odrpack)",
}

_DESCRIPTIONS: dict[Convention, str] = {
    "propagation": "Each point's uncertainties, propagated through the fit",
    "adjusted": "Weighted least squares at the adjusted points",
    "curvature": "The curvature of χ² at its minimum",
}

# Uncertainties within this factor of each other weight the points nearly alike.
_ALIKE = 1.25


class MethodRow(NamedTuple):
    """One method on these data.

    `fit` is None where the method cannot be used. `met` says whether the data meet what it
    `assumes`, and is None where they cannot tell. `verdict` is a sentence that says why, in each
    case. `current` marks the method of the fit that was asked about.
    """

    method: Method
    label: str
    assumes: str
    met: bool | None
    verdict: str
    fit: Fit | None
    current: bool


class ConventionRow(NamedTuple):
    """The uncertainties that `fit(..., uncertainty=, scale=)` gives, and who prints them.

    `programs` may be empty. `current` marks the convention of the fit that was asked about.
    """

    uncertainty: Convention
    scaled: bool
    description: str
    programs: str
    u_slope: float
    u_intercept: float
    current: bool


def compare_methods(fit: Fit, ratio: float | None = None) -> tuple[MethodRow, ...]:
    """OLS, WLS, Deming, orthogonal and York, with the fit's fixed point and convention.

    `ratio` is for Deming's method, where that is not the fit's own.
    The max–min gradient is no fit: `fit.max_min_gradient()` gives it, or raises an InputError.
    """
    rows = []
    for method, label in LABELS.items():
        settings = fit._solution.settings._replace(
            method=method, ratio=ratio if method == "deming" else None
        )
        if method in SCATTER_METHODS:
            settings = settings._replace(scale=None)
        other, current = None, method == fit.method
        try:
            other = fit if current else fit_with(fit.data, settings)
            met, verdict = suitability(other)
        except InputError as error:
            met, verdict = False, str(error).split(". ")[0] + "."
        rows.append(MethodRow(method, label, ASSUMPTIONS[method], met, verdict, other, current))
    return tuple(rows)


def compare_conventions(fit: Fit) -> tuple[ConventionRow, ...]:
    """The three conventions as stated and, with a degree of freedom, scaled by the scatter.

    A method that uses no stated uncertainty has the scaled rows alone.
    """
    scales = [True] if fit.chi2 is None else [False, True] if fit.dof else [False]
    solution, rows = fit._solution, []
    for scaled in scales:
        stated, s = solution.problem.frame.unit_u, solution.minimum.sums.s
        noise = float(s / fit.dof) ** 0.5 if scaled else stated
        for convention, description in _DESCRIPTIONS.items():
            with np.errstate(all="ignore"):
                line = line_of_solution(replace(solution, noise=noise), fit.data, convention)
            _, u_slope, u_intercept, _ = line.summary()
            rows.append(
                ConventionRow(
                    *(convention, scaled, description + ", scaled by the scatter" * scaled),
                    _PROGRAMS.get((convention, scaled), ""),
                    *(u_slope, u_intercept, (convention, scaled) == (fit.uncertainty, fit.scaled)),
                )
            )
    return tuple(rows)


def suitability(fit: Fit) -> tuple[bool | None, str]:
    """Whether the stated uncertainties meet what the fit's method assumes, and a sentence why."""
    data = fit.data
    if fit.method == "york":
        return True, "It uses all that the data state."
    if not (is_stated(data.ux) or is_stated(data.uy)):
        return None, "The data state no uncertainties to check this against."
    ux, uy = (np.zeros(len(data)) if u is None else u for u in (data.ux, data.uy))
    if fit.method in ("ols", "wls"):
        faults = _faults_of_exact_x(fit, ux, uy)
        met = "u(x) is too small to matter" if ux.any() else "No u(x) is stated"
        if fit.method == "ols":
            faults += _unequal("u(y)", uy)
            met += ", and the points have nearly the same u(y)"
    else:
        faults = _unequal("u(x)", ux) + _unequal("u(y)", uy) + _faults_of_ratio(fit, ux, uy)
        met = "The points have nearly the same uncertainties, in that ratio"
        if data.rho is not None and np.abs(data.rho * (ux > 0) * (uy > 0)).max() > 0.1:
            faults.append("the errors of x and y are correlated")
    used = isinstance(fit._solution.problem.points, LinkedPoints)
    if not used and any(c is not None and not is_diagonal(c) for c in (fit.cov_x, fit.cov_y)):
        faults.append("the errors are correlated between points")
    if not faults:
        return True, met + "."
    return False, "Here " + ", and ".join(faults) + "."


def _faults_of_exact_x(fit: Fit, ux: FloatArray, uy: FloatArray) -> list[str]:
    if not ux.any():
        return []
    if not uy.any():
        return ["all of the uncertainty is in x"]
    with np.errstate(all="ignore"):
        weight = float(np.nanmax(np.append(abs(fit.slope) * ux / uy, 0)))
    if weight > 0.3:
        size = "far more than" if weight > 100 else f"up to {weight:.2g} times"
        return [f"u(x) times the slope is {size} u(y)"]
    x = adjusted_points(fit)[0]
    flattening = (root_mean_square(ux) / root_mean_square(x - x.mean())) ** 2 if np.ptp(x) else 0
    if flattening * abs(fit.slope) > 0.3 * fit.u_slope:
        return [f"u(x) flattens the slope by about {100 * flattening / (1 + flattening):.2g} %"]
    return []


def _faults_of_ratio(fit: Fit, ux: FloatArray, uy: FloatArray) -> list[str]:
    data = fit.data
    if fit.method == "orthogonal" and data.x_unit != data.y_unit:
        return ["x and y have different units"]
    if fit.method == "deming" and fit._solution.settings.ratio is None:
        return []
    assumed = (fit.ratio or 1.0) * root_mean_square(ux)
    if assumed / _ALIKE <= root_mean_square(uy) <= assumed * _ALIKE:
        return []
    if not (ux.any() and uy.any()):
        return [f"only {'x' if ux.any() else 'y'} is uncertain"]
    return [f"u(y)/u(x) is about {root_mean_square(uy) / root_mean_square(ux):.2g}"]


def _unequal(name: str, u: FloatArray) -> list[str]:
    if u.max() <= _ALIKE * u.min():
        return []
    if u.min() == 0:
        return [f"{name} is zero for some points only"]
    factor = u.max() / u.min()
    return [f"{name} varies by a factor of {float(f'{factor:.2g}'):g}"]
