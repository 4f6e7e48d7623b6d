"""The reasons not to trust a fit. docs/methods.md lists each code with its rule."""

import math
from collections.abc import Iterator

import numpy as np

from eivwidgets.data.data import rows_of
from eivwidgets.errors import Notice
from eivwidgets.fitting.band import coverage_factor
from eivwidgets.fitting.diagnostics import residual_checks
from eivwidgets.fitting.diagnostics.deletion import deletions
from eivwidgets.fitting.fit import Fit
from eivwidgets.fitting.line.problem import is_stated
from eivwidgets.fitting.line.search import minima
from eivwidgets.fitting.line.solution import lies_along_error_bars
from eivwidgets.fitting.matrices import is_diagonal
from eivwidgets.fitting.phrases import rough, rows_named
from eivwidgets.fitting.simulation.simulate import transform_bias
from eivwidgets.messages import Message


@np.errstate(all="ignore")
def warnings_of(fit: Fit) -> tuple[Message, ...]:
    """The data's own warnings, then those of the settings, then those of the result."""
    notices = [*fit.data.warnings, *_ignored(fit), *_units(fit), *_exact_points(fit)]
    notices += _rounded_values(fit)
    degenerate = list(_degenerate(fit))
    if degenerate:
        return (*notices, *degenerate)
    if fit.dof == 0:
        message = (
            "There are no degrees of freedom: the line passes through the points whatever they "
            "are, so nothing checks it or the stated uncertainties. Measure more points."
        )
        notices.append(Notice("no_degrees_of_freedom", message))
    effects = deletions(fit._solution.minimum)
    notices += residual_checks.scatter_notices(fit)
    notices += residual_checks.pattern_notices(fit, effects)
    notices += residual_checks.leverage_notices(fit, effects)
    return (*notices, *_second_minimum(fit), *_interval(fit), *_transform(fit))


def _ignored(fit: Fit) -> Iterator[Message]:
    data = fit.data
    stated = [name for name, u in (("u(x)", data.ux), ("u(y)", data.uy)) if is_stated(u)]
    correlated = data.rho is not None and bool(data.rho.any())
    if correlated and len(stated) < 2:
        yield Notice(
            "ignored_correlation",
            "rho has no effect, because it correlates the errors of x and y, and the data do not "
            "state both. Give ux and uy, or leave rho out.",
        )
    if fit.method == "york" or not stated or (fit.method == "wls" and stated == ["u(y)"]):
        return
    what = "the stated " + ("u(x)" if fit.method == "wls" else " and ".join(stated))
    if fit.method == "deming" and fit._solution.settings.ratio is None:
        what = f"all of {what} but one overall ratio"
    matrices = (fit.cov_x,) if fit.method == "wls" else (fit.cov_x, fit.cov_y)
    if correlated or any(c is not None and not is_diagonal(c) for c in matrices):
        what += ", and the correlations"
    yield Notice(
        "ignored_uncertainty",
        f'The method {fit.method!r} ignores {what}. Use method="auto" for a fit that uses all '
        "that is stated.",
    )


def _units(fit: Fit) -> Iterator[Message]:
    data = fit.data
    if fit.method == "orthogonal" and data.x_unit != data.y_unit:
        x, y = (f"1 {unit}".strip() for unit in (data.x_unit, data.y_unit))
        yield Notice(
            "orthogonal_units",
            f"An orthogonal fit counts an error of {x} in x the same as one of {y} in y, so its "
            "line changes with the choice of units. State the uncertainties, or use "
            'method="deming" with their ratio.',
        )


def _exact_points(fit: Fit) -> Iterator[Message]:
    fitted = fit._solution.problem.rows
    if fitted is not None:
        rows = tuple(np.setdiff1d(np.arange(len(fit.data)), fitted).tolist())
        verb, them = ("has", "it") if len(rows) == 1 else ("have", "them")
        yield Notice(
            "exact_point",
            f"{rows_named(rows_of(fit.data, rows)).capitalize()} {verb} no uncertainty"
            f"{' in y' * (fit.method == 'wls')}, so the line is forced through {them}. If that is "
            f"not meant, give {them} an uncertainty.",
            rows,
        )


def _rounded_values(fit: Fit) -> Iterator[Message]:
    """Beyond 2⁵³ floats skip whole numbers, such as a clock's nanoseconds."""
    for axis, values in (("x", fit.data.x), ("y", fit.data.y)):
        step = float(np.spacing(np.abs(values).max()))
        if step > 1 and 0 < np.ptp(values) < 1e5 * step:
            yield Notice(
                "rounded_values",
                f"The values of {axis} are so large that they are held only to the nearest "
                f"{rough(step, 3)}, and they span just {rough(np.ptp(values), 3)}. Subtract the "
                "first from all of them, while they are still whole numbers.",
            )


def _degenerate(fit: Fit) -> Iterator[Message]:
    if fit.scaled and residual_checks.has_no_scatter(fit):
        yield Notice(
            "no_scatter",
            "The points lie exactly on a line, so the uncertainty taken from their scatter is "
            "zero, which no measurement achieves. State the uncertainties of the readings, such as "
            "their resolution, and use them unscaled.",
        )
    elif fit._line.u_slope == 0 and lies_along_error_bars(fit._solution):
        yield Notice(
            "line_along_errors",
            "The line runs exactly along error bars that have no width (u(y) = 0, or a correlation "
            "of ±1). They pin it, so that the slope has no uncertainty at all. Give those points "
            "an uncertainty of their own in y.",
        )


def _second_minimum(fit: Fit) -> Iterator[Message]:
    solution = fit._solution
    points, frame, best = solution.problem.points, solution.problem.frame, solution.minimum
    if not points.var_x.any():
        return
    # Where the points scatter more than stated, a difference in S is worth that much less.
    variance = max(solution.noise * solution.noise, best.sums.s / max(fit.dof, 1))
    margin = coverage_factor(fit) ** 2 * variance
    for other in minima(points, best, margin):
        sums, slope = other.sums, other.slope * frame.unit_y / frame.unit_x
        is_valley = sums.curvature > 1e-9 * (sums.xx + sums.rr)
        apart = abs(slope - fit.slope) > 1e-3 * fit._line.u_slope + 1e-9 * abs(fit.slope)
        if is_valley and apart and sums.s < best.sums.s + margin:
            vertical = abs(other.slope) > 1e12
            line = "A vertical line" if vertical else f"A line of slope {rough(slope, 3)}"
            yield Notice(
                "second_minimum",
                f"{line} fits nearly as well as this one, of slope {rough(fit.slope, 3)}, and "
                "u(slope) does not allow for it. Look for a wrong point, or measure more "
                "points to decide between the two.",
            )
            return


def _interval(fit: Fit) -> Iterator[Message]:
    low, high = fit.slope_interval(0.95)
    if math.isinf(high):
        yield Notice(
            "unbounded_slope",
            "These data do not bound the slope: at 95 % even a vertical line is possible, so "
            "slope ± u is misleading. Measure over a range of x that is much wider than u(x).",
        )
        return
    short, long = sorted((fit.slope - low, high - fit.slope))
    usual = coverage_factor(fit) * fit.u_slope
    if short > 1e-12 * abs(fit.slope) and long > 1.5 * min(short, usual):
        digits = 2 + max(0, math.ceil(math.log10(max(abs(low), abs(high)) / (high - low))))
        shape = "lopsided" if long > 1.5 * short else "wider than u suggests"
        yield Notice(
            "lopsided_interval",
            f"Slope ± u is misleading here: the 95 % interval, from {rough(low, digits)} to "
            f"{rough(high, digits)}, is {shape}. Quote that interval (slope_interval), or measure "
            "over a wider range.",
        )


def _transform(fit: Fit) -> Iterator[Message]:
    found = transform_bias(fit)
    if found is None or not fit.u_slope:
        return
    if abs(found.bias) > max(0.25 * fit.u_slope, 3 * found.u_bias):
        fault = (
            f"bias the slope by about {rough(found.bias)}, which is "
            f"{rough(abs(found.bias) / fit.u_slope)} times u(slope)"
        )
    elif found.lost * len(fit.data) > 0.05:
        fault = f"have no value for {rough(100 * found.lost)} % of the readings"
    else:
        return
    yield Notice(
        "transform_bias",
        "The uncertainties are too large to carry through the axes' formulas to first order: in "
        f"{found.trials} simulated repeats of the measurement, the formulas {fault}. Leave out the "
        "points of largest relative uncertainty, or fit the curve itself with a nonlinear method.",
    )
