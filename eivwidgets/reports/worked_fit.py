"""The fit, worked through as on a calculator.

Each step starts from the rounded numbers that the report prints, and digits are added until the
last step gives the report's result. So the printed working cannot disagree with itself. The symbols
are those of templates/sections/working.md.j2.
"""

import math
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.fitting import Fit
from eivwidgets.fitting.methods import method_of
from eivwidgets.formatting import Style, format_pair
from eivwidgets.reports.numbers import undusted

_DIGITS = range(5, 16)

Values = dict[str, float]


class Terms(NamedTuple):
    """For the points with an uncertainty, which `kept` marks. dx and dy are about the centre."""

    kept: BoolArray
    ux: FloatArray
    uy: FloatArray
    c: FloatArray
    w: FloatArray
    dx: FloatArray
    dy: FloatArray
    r: FloatArray
    q: FloatArray
    centre: tuple[float, float]


class Effect(NamedTuple):
    name: str
    slope: float
    intercept: float


class Working(NamedTuple):
    """`values` is None where no number of digits leads to the result, and for linked points."""

    exact_x: bool
    linked: bool
    correlated: bool
    closed_form: bool
    digits: int
    terms: Terms
    values: Values | None
    shared: list[Effect]


def working_of(fit: Fit, style: Style) -> Working:
    effects, linked = _effects(fit), fit.is_linked
    with np.errstate(all="ignore"):
        terms = _terms(fit)
        sums = _sums(fit, terms)
        exact_x = not terms.ux.any()
        closed_form = fit.chi2 is None and not exact_x and bool(sums["sxy"])
        found = Working(exact_x, linked, bool(terms.c.any()), closed_form, 5, terms, None, effects)
        for digits in () if linked else _DIGITS:
            shared = [Effect(n, _kept(m, digits), _kept(b, digits)) for n, m, b in effects]
            trial = found._replace(digits=digits, shared=shared)
            values = _steps(fit, trial, sums)
            if _gives_the_result(values, fit, style):
                return trial._replace(values={name: float(v) for name, v in values.items()})
    return found


def _effects(fit: Fit) -> list[Effect]:
    line, width = fit.line, float(np.ptp(fit.data.x)) or 1.0
    found = []
    for error in line.shared:
        slope = undusted(error.slope, error.value / width)
        found.append(
            Effect(error.name, slope, undusted(error.value - slope * line.centre, error.value))
        )
    return found


def _assumed(fit: Fit) -> tuple[FloatArray, FloatArray, FloatArray]:
    """u(x), u(y) and ρ as the method takes them, before any scaling by the scatter."""
    data = fit.data
    zeros, ones = np.zeros(len(data)), np.ones(len(data))
    ux, uy, rho = (zeros if array is None else array for array in (data.ux, data.uy, data.rho))
    method = method_of(fit)
    if method.believes_stated:
        uy = np.hypot(uy, fit.scatter or 0.0)
        with np.errstate(all="ignore"):
            # The extra scatter widens u(y), and leaves the covariance of a point as it is.
            rho = np.nan_to_num(rho * (zeros if data.uy is None else data.uy) / uy)
        return (ux, uy, rho) if method.x_uncertain else (zeros, uy, zeros)
    if not method.x_uncertain or fit.ratio == math.inf:
        return zeros, ones, zeros
    return ones, ones * (1.0 if fit.ratio is None else fit.ratio), zeros


def _terms(fit: Fit) -> Terms:
    ux, uy, rho = _assumed(fit)
    kept = (ux > 0) | (uy > 0)
    x, y, ux, uy, rho, r = (a[kept] for a in (fit.data.x, fit.data.y, ux, uy, rho, fit.residuals))
    r = np.zeros(len(r)) if fit.has_no_scatter else r
    m, c = fit.slope, rho * ux * uy
    w = 1 / (np.square(m * ux - rho * uy) + (1 - rho * rho) * uy * uy)
    x0, y0 = fit.through or (x[0], y[0])
    # The means are taken about one of the points, so that timestamps keep their digits.
    a, b = (0, 0) if fit.through else (w @ (x - x0) / w.sum(), w @ (y - y0) / w.sum())
    q = w * r * (m * ux * ux - c)
    return Terms(kept, ux, uy, c, w, x - x0 - a, y - y0 - b, r, q, (x0 + a, y0 + b))


def _sums(fit: Fit, terms: Terms) -> Values:
    _, ux, _, _, w, dx, dy, r, q, _ = terms

    def total(parts: FloatArray) -> float:
        return np.float64(undusted(parts.sum(), np.abs(parts).sum()))

    mean_q = 0.0 if fit.through else total(w * q) / w.sum()
    return {
        "W": w.sum(),
        "Sxx": w @ (dx * dx),
        "Sxy": total(w * dx * dy),
        "Sqx": total(w * q * dx),
        "Sqy": total(w * q * dy),
        "Sqq": w @ np.square(q - mean_q),
        "Srr": np.square(w * r * ux).sum(),
        "S": w @ (r * r),
        "mean_q": mean_q,
        "sxx": dx @ dx,
        "syy": dy @ dy,
        "sxy": total(dx * dy),
    }


def _kept(value: float, digits: int) -> float:
    """A NumPy float, so that a division by zero is no exception."""
    return np.float64(f"{value:.{digits - 1}e}")


def _centre(value: float, offsets: FloatArray, digits: int) -> float:
    """To the last place of the points' distances from it."""
    widest = float(np.abs(offsets).max())
    if not (0 < widest < math.inf and math.isfinite(value)):
        return value
    return round(float(value), digits - 1 - math.floor(math.log10(widest)))


def _steps(fit: Fit, working: Working, sums: Values) -> Values:
    terms, digits = working.terms, working.digits
    v = {name: _kept(value, digits) for name, value in sums.items()}

    def put(**results: float) -> None:
        v.update({name: _kept(value, digits) for name, value in results.items()})

    v["mean_x"], v["mean_y"] = fit.through or (
        _centre(terms.centre[0], terms.dx, digits),
        _centre(terms.centre[1], terms.dy, digits),
    )
    put(trial=fit.slope, ux=terms.ux[0], uy=terms.uy[0], c=terms.c[0])
    stated = 0.0 if fit.data.uy is None else fit.data.uy[terms.kept][0]
    put(scatter=fit.scatter or 0.0, stated_uy=stated if fit.scatter else terms.uy[0])
    if working.closed_form:
        put(D=(v["syy"] - v["uy"] ** 2 * v["sxx"]) / (2 * v["sxy"]))
        root = np.copysign(np.hypot(v["D"], v["uy"]), v["sxy"])
        # Where the signs differ the sum would cancel, and its other form does not.
        put(m=v["uy"] ** 2 / (root - v["D"]) if (v["D"] < 0) != (root < 0) else v["D"] + root)
        v["trial"] = v["m"]
    else:
        put(m=(v["Sxy"] + v["Sqy"]) / (v["Sxx"] + v["Sqx"]))
    in_y = v["stated_uy"] ** 2 + v["scatter"] ** 2
    put(w=1 / (in_y + (v["trial"] * v["ux"]) ** 2 - 2 * v["trial"] * v["c"]))
    put(b=v["mean_y"] - v["m"] * v["mean_x"])
    if abs(v["b"]) <= 4 * np.spacing(abs(v["mean_y"])):
        v["b"] = 0.0
    if fit.through and fit.through[0] == 0:
        v["b"] = fit.through[1]
    put(s=np.sqrt(v["S"] / fit.dof) if fit.scaled else 1.0)

    put(H=v["Sxx"] + 4 * v["Sqx"] + 4 * v["Sqq"] - v["Srr"])
    convention = "adjusted" if working.exact_x else fit.uncertainty
    if convention == "propagation":
        put(u_m=v["s"] * np.sqrt(v["Sxx"] + 2 * v["Sqx"] + v["Srr"]) / v["H"])
    elif convention == "adjusted":
        put(u_m=v["s"] / np.sqrt(v["Sxx"] + 2 * v["Sqx"] + v["Sqq"]))
    else:
        put(u_m=v["s"] / np.sqrt(v["H"]))
    v["pivot"] = v["mean_x"]
    if not (working.exact_x or fit.through):
        shift = (1 if convention == "adjusted" else 2) * v["mean_q"]
        v["pivot"] = _centre(v["mean_x"] + shift, terms.dx, digits)
    put(kappa=v["s"] ** 2 * v["mean_q"] / v["H"] if convention == "propagation" else 0.0)
    level = 0.0 if fit.through else v["s"] ** 2 / v["W"]
    put(u_b=np.sqrt(level + (v["pivot"] * v["u_m"]) ** 2 + 2 * v["pivot"] * v["kappa"]))
    put(cov=-v["pivot"] * v["u_m"] ** 2 - v["kappa"])
    put(
        whole_u_m=math.hypot(v["u_m"], *(e.slope for e in working.shared)),
        whole_u_b=math.hypot(v["u_b"], *(e.intercept for e in working.shared)),
        whole_cov=v["cov"] + sum(e.slope * e.intercept for e in working.shared),
    )
    return v


def _gives_the_result(v: Values, fit: Fit, style: Style) -> bool:
    if not all(map(math.isfinite, v.values())):
        return False
    pairs = (
        (v["m"], v["whole_u_m"], fit.slope, fit.u_slope),
        (v["b"], v["whole_u_b"], fit.intercept, fit.u_intercept),
        # The reader works out the points' terms from this slope, so it must be as good.
        (v["trial"], fit.u_slope, fit.slope, fit.u_slope),
    )
    return all(
        format_pair(value, u, style=style) == format_pair(true, true_u, style=style)
        and abs(value - true) <= (0.005 * true_u or 1e-12 * abs(true))
        and abs(u - true_u) <= 0.001 * true_u
        for value, u, true, true_u in pairs
    )
