"""The same data by every method, and the same fit by every convention for its uncertainty."""

from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.fitting.line.line_fit import Fit
from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.matrices import is_diagonal
from eivwidgets.fitting.methods import (
    CONVENTIONS,
    METHODS,
    is_stated,
    method_of,
    root_mean_square,
)
from eivwidgets.fitting.result import FitResult
from eivwidgets.fitting.scatter import with_scatter
from eivwidgets.messages import Message

# Uncertainties within this factor of each other weight the points nearly alike.
_ALIKE = 1.25


class MethodRow(NamedTuple):
    """One method on these data.

    `fit` is None where the method cannot be used. `met` says whether the data meet what it
    `assumes`, and is None where they cannot tell. `verdict` is a sentence that says why, in each
    case. `current` marks the method of the fit that was asked about.
    """

    method: str
    label: Message
    assumes: Message
    met: bool | None
    verdict: Message
    fit: Fit | None
    current: bool


class ConventionRow(NamedTuple):
    """The u of each parameter that `fit(..., uncertainty=, scale=)` gives, and who prints it.

    `current` marks the convention of the fit that was asked about.
    """

    uncertainty: str
    scaled: bool
    description: Message
    programs: Message | None
    u: dict[str, float]
    current: bool

    @property
    def u_slope(self) -> float:
        return self.u["slope"]

    @property
    def u_intercept(self) -> float:
        return self.u["intercept"]


def compare_methods(fit: Fit, ratio: float | None = None) -> tuple[MethodRow, ...]:
    """The line by each method, with the fit's fixed point and convention.

    `ratio` is for Deming's method, where that is not the fit's own.
    The max–min gradient is no fit: `fit.max_min_gradient()` gives it, or raises an InputError.
    """
    rows = []
    for name, method in METHODS.items():
        settings = fit.settings._replace(
            method=name, ratio=ratio if method.takes_ratio else None, added=0.0
        )
        if not method.believes_stated:
            settings = settings._replace(scale=None, scatter=False)
        other, current = None, name == fit.method
        try:
            solution = fit._solution if current else LineSolution(fit.data, settings)
            if settings.scatter and not current:
                (solution,) = with_scatter([solution])  # type: ignore[assignment]
            other = fit if current else Fit(solution)
            met, verdict = suitability(other)
        except InputError as error:
            met, verdict = False, error.reason.changed(mends=())
        rows.append(MethodRow(name, method.label, method.assumes, met, verdict, other, current))
    return tuple(rows)


def compare_conventions(fit: FitResult) -> tuple[ConventionRow, ...]:
    """The three conventions as stated and, with a degree of freedom, scaled by the scatter.

    A method that uses no stated uncertainty has the scaled rows alone, and fitted scatter none.
    """
    solution, rows = fit._solution, []
    may_scale = solution.dof > 0 and not fit.settings.scatter
    for scaled in [True] if fit.chi2 is None else [False, True] if may_scale else [False]:
        for name, description in CONVENTIONS.items():
            other = solution.refit(fit.data, fit.settings._replace(uncertainty=name, scale=scaled))
            u = dict(zip(other.names, other.u.tolist(), strict=True))
            if scaled:
                description = Message("fit_methods.scaled", convention=description)
            current = (name, scaled) == (fit.uncertainty, fit.scaled)
            rows.append(
                ConventionRow(name, scaled, description, _programs(name, scaled), u, current)
            )
    return tuple(rows)


def _programs(convention: str, scaled: bool) -> Message | None:
    if not scaled:
        return Message(f"fit_methods.programs.{convention}")
    return (
        None if convention == "curvature" else Message(f"fit_methods.programs.{convention}.scaled")
    )


def suitability(fit: FitResult) -> tuple[bool | None, Message]:
    """Whether the stated uncertainties meet what the fit's method assumes, and a sentence why."""
    data, method, settings = fit.data, method_of(fit), fit.settings
    if method.uses_correlations:
        return True, Message("fit_methods.met.all")
    if not (is_stated(data.ux) or is_stated(data.uy)):
        return None, Message("fit_methods.met.unknown")
    ux, uy = (np.zeros(len(data)) if u is None else u for u in (data.ux, data.uy))
    if method.x_uncertain:
        faults = _unequal("u(x)", ux) + _unequal("u(y)", uy) + _faults_of_ratio(fit, ux, uy)
        met = "fit_methods.met.ratio"
        if data.rho is not None and np.abs(data.rho[(ux > 0) & (uy > 0)]).max(initial=0) > 0.1:
            faults.append(Message("fit_methods.fault.correlated"))
    else:
        faults = _faults_of_exact_x(fit, ux, uy)
        met = "fit_methods.met.small_ux" if ux.any() else "fit_methods.met.no_ux"
        if not method.believes_stated:
            faults += _unequal("u(y)", uy)
            met += ".same_uy"
    is_linked = any(c is not None and not is_diagonal(c) for c in (settings.cov_x, settings.cov_y))
    if is_linked and not (isinstance(fit, Fit) and fit.is_linked):
        faults.append(Message("fit_methods.fault.linked"))
    return (False, Message("fit_methods.unmet", faults=faults)) if faults else (True, Message(met))


def _faults_of_exact_x(fit: FitResult, ux: FloatArray, uy: FloatArray) -> list[Message]:
    if not ux.any():
        return []
    if not uy.any():
        return [Message("fit_methods.fault.all_in_x")]
    x = fit.adjusted_points[0]
    with np.errstate(all="ignore"):
        weight = float(np.nanmax(np.append(np.abs(fit._solution.slope_at(x)) * ux / uy, 0)))
    if weight > 100:
        return [Message("fit_methods.fault.ux_dwarfs_uy")]
    if weight > 0.3:
        return [Message("fit_methods.fault.ux_matters", factor=weight)]
    flattening = (root_mean_square(ux) / root_mean_square(x - x.mean())) ** 2 if np.ptp(x) else 0
    if isinstance(fit, Fit) and flattening * abs(fit.slope) > 0.3 * fit.u_slope:
        return [Message("fit_methods.fault.flattened", percent=100 * flattening / (1 + flattening))]
    return []


def _faults_of_ratio(fit: FitResult, ux: FloatArray, uy: FloatArray) -> list[Message]:
    method = method_of(fit)
    if method.depends_on_units and fit.data.x_unit != fit.data.y_unit:
        return [Message("fit_methods.fault.units")]
    if method.takes_ratio and fit.settings.ratio is None:
        return []
    assumed = (fit.settings.ratio or 1.0) * root_mean_square(ux)
    if assumed / _ALIKE <= root_mean_square(uy) <= assumed * _ALIKE:
        return []
    if not (ux.any() and uy.any()):
        return [Message("fit_methods.fault.one_axis", axis="x" if ux.any() else "y")]
    return [Message("fit_methods.fault.ratio", ratio=root_mean_square(uy) / root_mean_square(ux))]


def _unequal(name: str, u: FloatArray) -> list[Message]:
    if u.max() <= _ALIKE * u.min():
        return []
    if u.min() == 0:
        return [Message("fit_methods.fault.partly_zero", name=name)]
    return [Message("fit_methods.fault.unequal", name=name, factor=u.max() / u.min())]
