"""The minimum of S turned into a line with a covariance, in the user's units."""

import math
from functools import cached_property

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, frozen
from eivwidgets.data import Data, SharedError, shared_errors_of
from eivwidgets.data.data import with_points
from eivwidgets.errors import refusal
from eivwidgets.fitting.line.centred import Line, SharedEffect
from eivwidgets.fitting.line.covariance import ScaledTerms, scaled_terms, variances
from eivwidgets.fitting.line.intercept_interval import intercept_margins
from eivwidgets.fitting.line.points import THINNEST, THINNEST_TILTED, Points, Real
from eivwidgets.fitting.line.problem import pose
from eivwidgets.fitting.line.refitter import Refitter
from eivwidgets.fitting.line.score_interval import slope_limits
from eivwidgets.fitting.line.search import Minimum, global_minimum
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solution import Errors, PointTerms, SharedShift, Solution, Spread
from eivwidgets.probability import coverage_factor


class LineSolution(Solution):
    """The global minimum for a line. It believes the scaled uncertainties times `scaled_noise`."""

    names = ("slope", "intercept")

    def __init__(self, data: Data, settings: Settings) -> None:
        self.data, self.settings = data, settings
        with np.errstate(all="ignore"):
            self.problem = problem = pose(data, settings)
            self.weights, self.dof = problem.weights, problem.dof
            if self.dof < 1 and self.scaled:
                key = "two" if len(data) == 2 else "no_scatter"
                raise refusal(f"fit.too_few_points.{key}", n=len(data))
            self.minimum = _checked(global_minimum(problem.points))
            s, unit_u = float(self.minimum.sums.s), problem.frame.unit_u
            self.scaled_noise = math.sqrt(s / self.dof) if self.scaled else unit_u
            self.s, self.noise = s / unit_u / unit_u, self.scaled_noise / unit_u
            self.line = self._centred(settings.convention(self.weights.method))

    @cached_property
    def values(self) -> FloatArray:  # type: ignore[override]
        return frozen(np.array([self.line.slope, self.line.intercept]))

    @cached_property
    def free(self) -> BoolArray:  # type: ignore[override]
        through = self.problem.through
        return np.array([True, through is None or through[0] != 0])

    @cached_property
    def units(self) -> tuple[str, ...]:  # type: ignore[override]
        from eivwidgets import units

        data = self.data
        return units.of_slope(data.y_unit, data.x_unit), units.display(data.y_unit)

    @cached_property
    def spread(self) -> Spread:  # type: ignore[override]
        value, slope = np.array(self.line.sources()).T
        root = np.array([slope, value - slope * self.line.centre])
        shared = (SharedShift(e.name, root[:, 2 + i]) for i, e in enumerate(self.line.shared))
        return Spread(root[:, :2], tuple(shared))

    @cached_property
    def scaled_terms(self) -> ScaledTerms:
        with np.errstate(all="ignore"):
            return scaled_terms(self.minimum)

    @cached_property
    @np.errstate(all="ignore")
    def terms(self) -> PointTerms:  # type: ignore[override]
        terms, frame = self.scaled_terms, self.problem.frame
        variance = self.problem.points.effective_variance(self.minimum.slope)
        return PointTerms(
            self.for_all_rows(terms.normalized / frame.unit_u),
            self.for_all_rows((np.sqrt(variance) * frame.unit_y * frame.unit_u) ** -2, math.inf),
            self.for_all_rows(frame.x0 + frame.unit_x * terms.adjusted_x, self.data.x),
            self.for_all_rows(frame.y0 + frame.unit_y * terms.adjusted_y, self.data.y),
        )

    @cached_property
    def residuals(self) -> FloatArray:
        return self.for_all_rows(self.scaled_terms.residual * self.problem.frame.unit_y)

    def at(self, x: FloatArray) -> FloatArray:
        return self.line.at(x)

    def slope_at(self, x: FloatArray) -> FloatArray:
        return np.full_like(x, self.line.slope)

    def gradient_at(self, x: FloatArray) -> FloatArray:
        return np.column_stack([x, np.ones_like(x)])

    def shifts_at(self, x: FloatArray) -> FloatArray:
        value, slope = np.array(self.line.sources()).T
        return np.asarray(value + np.outer(x - self.line.centre, slope))

    @np.errstate(all="ignore")
    def sensitivities(self, index: int) -> tuple[FloatArray, FloatArray]:
        terms, frame = self.scaled_terms, self.problem.frame
        by_x, by_y = terms.slope_by_x / frame.unit_x, terms.slope_by_y / frame.unit_x
        if index == 1:
            by_x = terms.value_by_x - self.line.centre * by_x
            by_y = terms.value_by_y - self.line.centre * by_y
        if self.is_pinned and self.line.u_slope == 0:
            by_x = by_y = np.zeros_like(by_x)
        return self.for_all_rows(by_x * (frame.unit_y / frame.unit_x)), self.for_all_rows(by_y)

    def limits(self, index: int, level: float) -> tuple[float, float]:
        line, through = self.line, self.problem.through
        k = coverage_factor(level, line.dof)
        if index == 0:
            dof = line.dof if self.scaled else math.inf
            return slope_limits(self.problem, self.minimum, line, k, dof, self.scaled_noise)
        if through is not None:
            low, high = sorted(through[1] - slope * through[0] for slope in self.limits(0, level))
            return low, high
        below = above = k * math.hypot(*self.spread.own[1])
        if self.problem.points.var_x.any() and line.u_slope > 1e-10 * abs(line.slope):
            below, above = intercept_margins(self.problem, line, k, self.scaled_noise)
        return line.intercept - below, line.intercept + above

    def refit(self, data: Data, settings: Settings) -> "LineSolution":
        return LineSolution(data, settings)

    def refit_trials(self, errors: Errors) -> tuple[FloatArray, FloatArray]:
        refits = self._own_refitter(errors)
        intercepts = refits.values - refits.slopes * self.line.centre
        u = np.column_stack([refits.u_slopes, np.full_like(intercepts, np.nan)])
        return np.column_stack([refits.slopes, intercepts]), u

    @cached_property
    def _own_refitter(self) -> Refitter:
        return self.refitter(self.settings)

    def refitter(
        self, settings: Settings, noise: float = 1.0, level: float | None = None
    ) -> Refitter:
        """What fits the adjusted points, with errors added, by these settings."""
        data, terms, line = self.data, self.terms, self.line
        truth = with_points(data, terms.adjusted_x, terms.adjusted_y, data.ux, data.uy, data.rho)
        with np.errstate(all="ignore"):
            problem = pose(truth, settings)
        method = problem.weights.method
        scaled = not method.believes_stated or bool(settings.scale)
        convention = settings.convention(method)
        return Refitter(problem, line.slope, line.centre, scaled, convention, noise, level)

    def for_all_rows(self, values: FloatArray, exact: FloatArray | float = 0.0) -> FloatArray:
        """`values` for the fitted points, with `exact` in the rows of exact points."""
        if self.problem.rows is None:
            return frozen(values)
        full = np.zeros(len(self.data)) + exact
        full[self.problem.rows] = values
        return frozen(full)

    @property
    def through(self) -> tuple[float, float] | None:
        return self.problem.through

    @property
    def is_pinned(self) -> bool:
        """Whether the line runs along an error bar of no width."""
        sums, points = self.minimum.sums, self.problem.points
        if not (sums.stiffness > 1e16 and isinstance(points, Points)):
            return False
        reach = sums.stiffness**-0.5
        if reach < 100 * THINNEST and not points.var_y.all():
            return True
        return points.rho is not None and bool(reach < 100 * THINNEST_TILTED * abs(sums.slope))

    def _centred(self, convention: str) -> Line:
        minimum, (x0, y0, unit_x, unit_y, _) = self.minimum, self.problem.frame
        var_value, covariance, var_slope = variances(minimum.sums, convention, minimum.swapped)
        if self.is_pinned:
            var_value = covariance = 0.0
            if not minimum.sums.curvature < 1e-12 * minimum.sums.stiffness:
                var_slope = 0.0

        slope = minimum.slope
        centre_x, centre_y = _centre_of(minimum)
        centre = x0 + unit_x * centre_x
        # With timestamps the centre is rounded noticeably, and the rest has to follow it.
        rounding = (centre - x0) / unit_x - centre_x
        var_value += rounding * (2 * covariance + rounding * var_slope)
        covariance += rounding * var_slope
        u_value, u_slope = math.sqrt(max(var_value, 0)), math.sqrt(max(var_slope, 0))
        correlation = covariance / u_value / u_slope if u_value and u_slope else 0.0

        per_unit = unit_y / unit_x
        line = Line(
            slope=float(slope * per_unit) + 0.0,
            centre=float(centre),
            value=float(y0 + unit_y * (centre_y + slope * rounding)),
            u_value=u_value * self.scaled_noise * unit_y,
            u_slope=u_slope * self.scaled_noise * per_unit,
            correlation=min(1.0, max(-1.0, float(correlation))),
            dof=self.u_dof,
        )
        if not (
            1e-305 < per_unit < 1e305 and math.isfinite(line.u_slope + line.slope * line.centre)
        ):
            raise refusal("fit.slope_at_limit")
        shared = shared_errors_of(self.data)
        if not shared:
            return line
        return line._replace(shared=tuple(self._effect(error, line) for error in shared))

    def _effect(self, error: SharedError, line: Line) -> SharedEffect:
        """A gain stretches the line about its centre, with the error bars; the rest is a shift."""
        dx = error.x_offset + error.x_gain * line.centre
        dy = error.y_offset + error.y_gain * line.value
        slope = line.slope * (error.y_gain - error.x_gain)
        data, problem, value = self.data, self.problem, 0.0
        if self.settings.through is None:
            # The whole line can follow a common shift. An exact point is a reading, and moves too.
            lead = 0
            if problem.rows is not None:
                lead = np.setdiff1d(np.arange(len(data)), problem.rows)[0]
            common_x, common_y = (np.broadcast_to(d, len(data))[lead] for d in (dx, dy))
            value = common_y - line.slope * common_x
            dx, dy = dx - common_x, dy - common_y
        if np.any(dx) or np.any(dy):
            frame, terms = problem.frame, self.scaled_terms
            rows = slice(None) if problem.rows is None else problem.rows
            dx = np.broadcast_to(dx, len(data))[rows] / frame.unit_x
            dy = np.broadcast_to(dy, len(data))[rows] / frame.unit_y
            value += frame.unit_y * (terms.value_by_x @ dx + terms.value_by_y @ dy)
            slope += frame.unit_y / frame.unit_x * (terms.slope_by_x @ dx + terms.slope_by_y @ dy)
        return SharedEffect(error.name, float(value), float(slope))


def _centre_of(minimum: Minimum) -> tuple[Real, Real]:
    """The weighted centre, in the scaled coordinates."""
    a, b = minimum.sums.centre_x + minimum.anchor[0], minimum.sums.centre_y + minimum.anchor[1]
    return (b, a) if minimum.swapped else (a, b)


def _checked(minimum: Minimum | None) -> Minimum:
    if minimum is None:
        raise refusal("fit.no_line_fits")
    sums = minimum.sums
    if not sums.curvature > 1e-13 * (sums.xx + sums.rr):
        raise refusal("fit.no_direction")
    if minimum.swapped:
        spread = math.sqrt(sums.s * sums.xx) / sums.curvature
        if abs(sums.slope) <= 1e-13 * spread + 100 * THINNEST:
            raise refusal("fit.vertical_line")
    return minimum
