"""Many repeats of one experiment, fitted together in arrays.

Each starts from the curve that made it, so a few undamped steps in the basis T are enough. The few
trials for which they are not are fitted one by one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.fitting.curve.curvature import (
    Curvature,
    in_basis,
    response_of,
    second_derivatives,
    summed,
)
from eivwidgets.fitting.curve.descent import descend
from eivwidgets.fitting.curve.diagnoses import is_sound
from eivwidgets.fitting.curve.objective import Objective
from eivwidgets.fitting.curve.tangents import CurvePoints, Tangents, tangents_at

# The numbers in one array of points by trials, which should stay in the processor's cache.
_CHUNK = 8000


class Others(NamedTuple):
    """What the other series add to Σ w·J·Jᵀ, and in each trial to Σ w·r·J, in the basis T."""

    gram: FloatArray
    descent: FloatArray


class Refits:
    """`objective` has the one series whose parameters are `values`, and whose T is `basis`."""

    def __init__(
        self,
        objective: Objective,
        values: FloatArray,
        basis: FloatArray,
        convention: str,
        noise: float,
        others: Others | None = None,
    ) -> None:
        self.objective, self.values, self.basis = objective, values, basis
        self.convention, self.noise, self.others = convention, noise, others

    def run(self, points: CurvePoints, usable: BoolArray) -> FloatArray:
        """For each trial, the varied parameters, then their unscaled u, and then S. NaN if none."""
        count, total = len(self.basis), len(usable)
        results = np.full((total, 2 * count + 1), np.nan)
        size, left = max(1, _CHUNK // len(points.x)), np.flatnonzero(usable)
        for most, share in ((10, 0.98), (40, 1.0)):
            for at in range(0, len(left), size):
                chosen = left[at : at + size]
                results[chosen] = self._together(_trials(points, chosen), chosen, most, share)
            left = left[np.isnan(results[left, -1])]
        for trial in left if self.others is None else ():
            results[trial] = self._alone(_trials(points, np.array([trial])))
        return results

    def _together(
        self, points: CurvePoints, trials: IntArray, most: int, share: float
    ) -> FloatArray:
        objective, basis = self.objective, self.basis
        program = objective.model.program(objective.wanted(points))
        along, at = np.zeros((len(basis), len(trials))), points.x
        for count in range(most):
            values = self._values(along)
            derivatives = program(at, values)
            tangents = tangents_at(points, at, derivatives)
            if not np.isfinite(tangents.pull[:, 0].sum() + sum(map(_first, tangents.gradient))):
                program = objective.model.mended(objective.wanted(points))
                tangents = tangents_at(points, at, program(at, values))
            rows = in_basis(basis, tangents.gradient, points.y.shape)
            gram = summed(rows * tangents.weight, rows)
            descent = np.einsum("knb,nb->kb", rows, tangents.pull)
            if self.others is not None:
                gram += self.others.gram[:, :, None]
                descent += self.others.descent[:, trials] - self.others.gram @ along
            step = _solved(gram, descent[:, None])[:, 0]
            along += step
            has_arrived = (step * descent).sum(axis=0) <= 1e-6 * self.noise**2
            if count and (has_arrived.mean() >= share or count == most - 1):
                break
            if points.var_x is not None:
                at = tangents.adjusted_after(points, np.einsum("knb,kb->nb", rows, step))
        s = np.einsum("nb,nb->b", tangents.pull, tangents.residual)
        if tangents.move is not None:
            error = np.abs(tangents.pull * tangents.bend) * tangents.move * tangents.move
            has_arrived &= error.sum(axis=0) <= 1e-5 * self.noise**2
        found = self.values[objective.varied, None] + basis @ along
        low, high = objective.low[:, None], objective.high[:, None]
        has_arrived &= ((low <= found) & (found <= high)).all(axis=0)
        results = np.vstack([found, self._u(points, tangents, values, rows, gram), s]).T
        results[~has_arrived] = np.nan
        return results

    def _values(self, along: FloatArray) -> list[FloatArray]:
        values = list(self.values)
        for i, change in zip(self.objective.varied, self.basis @ along, strict=True):
            values[i] = values[i] + change[None]
        return values

    def _u(
        self,
        points: CurvePoints,
        tangents: Tangents,
        values: Sequence[FloatArray],
        rows: FloatArray,
        gram: FloatArray,
    ) -> FloatArray:
        hessian = middle = gram
        if self.convention != "adjusted" and self.others is None:
            wanted = second_derivatives(tuple(self.objective.varied.tolist()))
            for program in (self.objective.model.program, self.objective.model.mended):
                derivatives = program(wanted)(tangents.adjusted, values)
                response = response_of(points, tangents, rows, derivatives, self.basis)
                if np.isfinite(response.hessian).all():
                    break
            hessian = gram + response.hessian
            middle = hessian if self.convention == "curvature" else gram + response.excess
        reach = _solved(hessian, self.basis.T[:, :, None] + np.zeros(hessian.shape))
        return np.asarray(np.sqrt(np.einsum("ipb,ijb,jpb->pb", reach, middle, reach)))

    def _alone(self, trial: CurvePoints) -> FloatArray | float:
        points = trial.rows((slice(None), 0))
        objective = self.objective.with_series([points])
        landing = descend(objective, self.values[objective.varied], enough=1e-7, most=40)
        if landing.linearised is None or not is_sound(objective, landing):
            return np.nan
        curvature = Curvature(landing.linearised, flat=objective.is_at_bound(landing.vector))
        root = curvature.bases[0] @ curvature.root(self.convention)
        return np.concatenate([landing.vector, np.linalg.norm(root, axis=1), [landing.place.s]])


def _first(derivative: FloatArray) -> float:
    """The sum for the first trial: a derivative that lacks a value mostly does so in all."""
    return float(derivative[:, 0].sum() if derivative.ndim == 2 else derivative)


def _trials(points: CurvePoints, chosen: IntArray) -> CurvePoints:
    return CurvePoints._make(
        array if array is None or array.shape[1] == 1 else array.take(chosen, axis=1)
        for array in points
    )


def _solved(matrix: FloatArray, right: FloatArray) -> FloatArray:
    """Gauss–Jordan for each trial at once. The matrices are near the identity, so no pivots."""
    whole = np.concatenate([matrix, right], axis=1)
    for i in range(len(matrix)):
        row = whole[i] / whole[i, i]
        whole -= whole[:, i, None] * row
        whole[i] = row
    return whole[:, len(matrix) :]
