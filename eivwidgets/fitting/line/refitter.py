"""Fitting a line to each of a block of simulated trials."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.fitting.line import batch
from eivwidgets.fitting.line.linked import LinkedPoints
from eivwidgets.fitting.line.points import Points
from eivwidgets.fitting.line.problem import Problem
from eivwidgets.fitting.line.score_interval import root_excess, score_limits
from eivwidgets.fitting.solution import Errors
from eivwidgets.probability import coverage_factor

# A point for which a formula has no value is given this many times its uncertainty.
_LOST = 1e15


class RefittedLines(NamedTuple):
    """For each trial, in the user's units. `values` are the lines' heights at a common x."""

    slopes: FloatArray
    values: FloatArray
    u_slopes: FloatArray
    low: FloatArray
    high: FloatArray


@dataclass(frozen=True)
class Refitter:
    """Fits a problem, posed on the true points, to those points with errors added.

    `noise` multiplies the stated uncertainties. With a `level`, score intervals are found too.
    """

    problem: Problem
    slope: float
    centre: float
    scaled: bool
    convention: str = "propagation"
    noise: float = 1.0
    level: float | None = None

    def __call__(self, errors: Errors) -> RefittedLines:
        frame = self.problem.frame
        per_unit = frame.unit_y / frame.unit_x
        rows = slice(None) if self.problem.rows is None else self.problem.rows
        x = self.problem.points.x[:, None] + errors.x[rows] / frame.unit_x
        y = self.problem.points.y[:, None] + errors.y[rows] / frame.unit_y
        start, truth = self.slope / per_unit, self.problem.points
        x0 = y0 = np.zeros(1)
        if isinstance(truth, LinkedPoints) and truth.c.any():
            trials = (replace(truth, x=a, y=b) for a, b in zip(x.T, y.T, strict=True))
            points = None
            table = np.array([batch.refit_one(t, start, self.convention) for t in trials]).T
        else:
            points = self._independent(x, y, errors, rows)
            if not points.fixed:
                best = np.argmin((points.var_x + points.var_y).max(axis=1))
                x0, y0 = points.x[best], points.y[best]
                points = replace(points, x=points.x - x0, y=points.y - y0)
            table = batch.refit_all(points, start, self.convention)

        slopes = table[batch.SLOPE]
        run = (self.centre - frame.x0) / frame.unit_x - x0 - table[batch.CENTRE_X]
        values = frame.y0 + frame.unit_y * (y0 + table[batch.CENTRE_Y] + slopes * run)
        noise = np.sqrt(table[batch.S] / self.problem.dof) if self.scaled else self._stated_noise
        u_slopes = noise * np.sqrt(np.maximum(table[batch.VAR_SLOPE], 0))
        low, high = self._limits(points, slopes, u_slopes)
        return RefittedLines(
            slopes * per_unit, values, u_slopes * per_unit, low * per_unit, high * per_unit
        )

    @property
    def _stated_noise(self) -> float:
        return self.noise * self.problem.frame.unit_u

    def _independent(
        self, x: FloatArray, y: FloatArray, errors: Errors, rows: slice | IntArray
    ) -> Points:
        truth, frame = self.problem.points, self.problem.frame
        if isinstance(truth, LinkedPoints):
            return _decorrelated(truth, x, y)
        points = replace(truth.as_batch(), x=x, y=y)
        if errors.stated is None or errors.lost is None:
            return points
        var_x, var_y, rho = points.var_x, points.var_y, points.rho
        if self.problem.weights.method.believes_stated:
            ux, uy, new_rho = (array[rows] for array in errors.stated)
            var_y = np.square(uy / (frame.unit_y * frame.unit_u))
            if self.problem.weights.method.x_uncertain:
                var_x = np.square(ux / (frame.unit_x * frame.unit_u))
                rho = new_rho if new_rho.any() else None
        lost = errors.lost[rows]
        var_x = np.where(lost, _LOST**2 * points.var_x, var_x)
        var_y = np.where(lost, _LOST**2 * points.var_y, var_y)
        return Points(x, y, var_x, var_y, rho, points.fixed)

    def _limits(
        self, points: Points | None, slopes: FloatArray, u_slopes: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        if self.level is None or points is None:
            return np.full_like(slopes, np.nan), np.full_like(slopes, np.nan)
        dof = self.problem.dof if self.scaled else math.inf
        k = coverage_factor(self.level, dof)
        if not points.var_x.any():
            return slopes - k * u_slopes, slopes + k * u_slopes
        widened = points.widened()

        def excess(trials: IntArray, angle: FloatArray) -> tuple[FloatArray, FloatArray]:
            score, s, reach = widened.trials(trials).score(angle)
            return root_excess(score, s, k, dof, self._stated_noise), reach

        return score_limits(excess, slopes, k * u_slopes)


def _decorrelated(linked: LinkedPoints, x: FloatArray, y: FloatArray) -> Points:
    """Weighted means of the points whose errors are independent, and which have the same S."""
    transform, share = linked.modes
    total = np.ones(len(share)) if linked.fixed else transform.sum(axis=1)
    # A combination whose weights add up to nothing is a very distant, very uncertain point.
    total = np.where(total == 0, 1e-20 * np.abs(transform).max(axis=1), total)[:, None]
    var_x, var_y = share[:, None] / total**2, (1 - share[:, None]) / total**2
    return Points(transform @ x / total, transform @ y / total, var_x, var_y, None, linked.fixed)
