"""Many guesses that take damped steps together, with x as exact and the weights held.

The parameters in which the curve is linear are solved for after each step (variable projection),
so only the others have to be near.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.fitting.curve.constraints import Constraints
from eivwidgets.models import Model

# The numbers in one array of guesses by points, which should stay in the processor's cache.
_CHUNK = 16_000


class Guesses(NamedTuple):
    """All of the model's parameters, with a row for each guess, and the S of each."""

    values: FloatArray
    s: FloatArray

    def rows(self, chosen: IntArray | BoolArray) -> "Guesses":
        return Guesses(self.values[chosen], self.s[chosen])

    def best(self, count: int, apart: float = 1e-6) -> IntArray:
        """The rows with the least S. Those with the same S are mostly one minimum, found again."""
        order = np.argsort(self.s, kind="stable")
        s = self.s[order]
        is_new = np.append(True, s[1:] > s[:-1] * (1 + apart))
        return np.asarray(order[is_new[: len(s)] & np.isfinite(s)][:count])

    def joined(self, other: "Guesses") -> "Guesses":
        return Guesses(np.vstack([self.values, other.values]), np.append(self.s, other.s))


class Swarm:
    """`fastest` is the highest angular frequency that a guess may have."""

    def __init__(
        self,
        model: Model,
        constraints: Constraints,
        points: tuple[FloatArray, FloatArray, FloatArray],
        varied: Sequence[int],
        fastest: float,
    ) -> None:
        self.model, self.constraints, self.fastest = model, constraints, fastest
        self.x, self.y, self.root = points
        self.linear = list(model.linear_among(tuple(varied), self.x))
        self.nonlinear = [i for i in varied if i not in self.linear]

    def scored(self, values: FloatArray) -> Guesses:
        """The guesses with their linear parameters solved for. S is infinite for a useless one."""
        values = values.copy()
        size = max(1, _CHUNK // len(self.x))
        s = np.concatenate([self._solve(values[i : i + size]) for i in range(0, len(values), size)])
        s[~(s < np.inf) | too_fast(self.model, self.x, values, self.fastest)] = np.inf
        return Guesses(values, s)

    def improved(self, guesses: Guesses, rounds: Sequence[tuple[int, int]]) -> Guesses:
        """In each round, so many of the best take so many steps."""
        damping = np.full(len(guesses.s), 1e-2)
        for at, (count, steps) in enumerate(rounds):
            chosen = guesses.best(count, 1e-4 if at else 1e-9)
            guesses, damping = guesses.rows(chosen), damping[chosen]
            moving = np.arange(len(chosen) if self.nonlinear else 0)
            for _ in range(steps):
                if not len(moving):
                    break
                trial = self.scored(self._stepped(guesses.values[moving], damping[moving]))
                is_lower = trial.s < guesses.s[moving]
                is_done = np.abs(trial.s - guesses.s[moving]) <= 1e-7 * guesses.s[moving]
                guesses.values[moving[is_lower]] = trial.values[is_lower]
                guesses.s[moving[is_lower]] = trial.s[is_lower]
                is_done &= ~is_lower | (damping[moving] < 1e-8)
                damping[moving] *= np.where(is_lower, 0.1, 12)
                moving = moving[~is_done | ~np.isfinite(trial.s)]
        return guesses.rows(guesses.best(len(guesses.s)))

    def _rows(self, values: FloatArray, by: list[int]) -> FloatArray:
        """For each guess, √w·∂f/∂p for these parameters, and then √w·r."""
        wanted = ((), *((i + 1,) for i in by))
        value, *gradient = self.model.program(wanted)(self.x, list(values.T[:, :, None]))
        rows = np.empty((len(by) + 1, len(values), len(self.x)))
        for row, derivative in zip(rows, [*gradient, self.y - value], strict=True):
            np.multiply(derivative, self.root, out=row)
        return rows.transpose(1, 0, 2)

    def _solve(self, values: FloatArray) -> FloatArray:
        """Write the best linear parameters into `values`, and give S."""
        values[:, self.linear] = 0.0
        rows = self._rows(values, self.linear)
        residual = rows[:, -1]
        if self.linear:
            found = _least_squares(rows, 0.0)
            if self.constraints.is_bounded:
                found = self._within_bounds(rows, found)
            values[:, self.linear] = found
            residual = residual - (found[:, None] @ rows[:, :-1])[:, 0]
        return np.asarray(np.einsum("bn,bn->b", residual, residual))

    def _within_bounds(self, rows: FloatArray, found: FloatArray) -> FloatArray:
        low, high = self.constraints.low[self.linear], self.constraints.high[self.linear]
        inside, rows = np.clip(found, low, high), rows.copy()
        rows[:, -1] -= (inside[:, None] @ rows[:, :-1])[:, 0]
        others = _least_squares(rows, np.where(inside == found, 0.0, 1e20))
        return np.asarray(np.clip(inside + others, low, high))

    def _stepped(self, values: FloatArray, damping: FloatArray) -> FloatArray:
        by = self.linear + self.nonlinear
        rows = self._rows(values, by)
        if not np.isfinite(rows.sum()):
            rows[~np.isfinite(rows)] = 0.0
        extra = np.zeros((len(values), len(by)))
        extra[:, len(self.linear) :] = damping[:, None]
        moved = values.copy()
        moved[:, by] += _least_squares(rows, extra)
        return np.asarray(np.clip(moved, self.constraints.low, self.constraints.high))


def too_fast(model: Model, x: FloatArray, values: FloatArray, fastest: float) -> BoolArray:
    """For each row of values, whether a wave has a higher angular frequency than this."""
    found = np.zeros(len(values), dtype=bool)
    quartiles = x[[len(x) // 4, len(x) // 2, -1 - len(x) // 4]]
    for angle in model.angles:
        (rate,) = angle.program(((0,),))(quartiles, list(values.T[:, :, None]))
        found |= np.broadcast_to(np.abs(rate), (len(values), 3)).min(axis=1) > fastest
    return found


def _least_squares(rows: FloatArray, damping: FloatArray | float) -> FloatArray:
    """For each guess, the multiples of the other rows that come nearest to the last."""
    gram = rows[:, :-1] @ rows.transpose(0, 2, 1)
    each = np.arange(gram.shape[1])
    scale = 1 / np.sqrt(gram[:, each, each])
    scale[~np.isfinite(scale)] = 0.0
    matrix = gram[:, :, :-1] * scale[:, :, None] * scale[:, None, :]
    matrix[~np.isfinite(matrix)] = 0.0
    matrix[:, each, each] = 1 + 1e-13 + damping
    try:
        found = np.linalg.solve(matrix, (gram[:, :, -1] * scale)[:, :, None])
    except np.linalg.LinAlgError:
        found = np.linalg.pinv(matrix) @ (gram[:, :, -1] * scale)[:, :, None]
    return np.asarray(found[:, :, 0] * scale)
