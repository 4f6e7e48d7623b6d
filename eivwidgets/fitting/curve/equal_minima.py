"""One choice among parameters that give the very same curve.

The sign of a width, a phase plus 2π and the order of two like terms are the data's to leave open.
Without a start the choice is positive, ordered and principal. With one it is the start's. Changes
are proposed from the formula's tree, and kept only if the curve stays as it was.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.fitting.curve.constraints import Constraints
from eivwidgets.models import Model

# Uneven, so that no two waves agree at all of them by chance.
_SHARES = (np.arange(1, 48) * 0.6180339887498949) % 1


def conventional(
    model: Model,
    constraints: Constraints,
    x: FloatArray,
    values: FloatArray,
    wish: FloatArray,
    free: BoolArray | None = None,
) -> FloatArray:
    """The parameters of the same curve that are most like `wish`, which may hold NaN.

    It is `values` itself if there are no better ones.
    """
    if not (model.angles or model.has_like_terms) and all(v > 0 for v in (values * wish).tolist()):
        return values
    choice = _Choice(model, constraints, x, wish, constraints.free if free is None else free)
    for _ in range(40):
        better = choice.better_than(values)
        if better is None:
            break
        values = better
    return values


class _Choice:
    def __init__(
        self, model: Model, limits: Constraints, x: FloatArray, wish: FloatArray, free: BoolArray
    ) -> None:
        self.model, self.limits, self.wish = model, limits, wish
        self.x = x.min() + np.ptp(x) * _SHARES
        varied = tuple(free.nonzero()[0].tolist())
        self.linear = list(model.linear_among(varied, x))
        self.phases = {
            i: angle
            for angle in model.angles
            for i in varied
            if i + 1 in angle.variables_in(()) and not angle.variables_in((i + 1,)) & {0, i + 1}
        }
        self.signed = [i for i in varied if i not in self.linear and i not in self.phases]
        self.signs = np.where(wish < 0, -1.0, 1.0)
        self.exchanges = [
            pairs for pairs in model.exchanges(tuple(self.linear)) if free[np.array(pairs)].all()
        ]

    def better_than(self, values: FloatArray) -> FloatArray | None:
        cost = self._cost(values)
        if not any(cost[:-1]) and cost[-1] <= (0.125 if np.isnan(self.wish).any() else 0.25):
            return None
        curve = self.model.value(self.x, list(values))
        if not np.isfinite(curve).any():
            return None
        by_each = tuple((i + 1,) for i in range(len(values)))
        effects = np.abs(self.model.derivatives(by_each, self.x, list(values))).T @ np.abs(values)
        # A phase of many turns has few digits left.
        slack = 1e-6 * np.ptp(curve[np.isfinite(curve)]) + 1e-14 * np.fmax.reduce(effects)
        for proposal in self._proposals(values):
            same = self._matched(proposal, curve, slack)
            if same is not None and self._cost(same) < cost:
                return same
        return None

    def _cost(self, values: FloatArray) -> tuple[float, ...]:
        """Wrong signs, terms out of order, and the turns by which the phases are off."""
        is_wrong = (values * self.signs < 0).tolist()
        # Where one of two must be negative, it is the later.
        shapes, amplitudes = (
            sum(is_wrong[i] * (1 + 2.0**-i / 4) for i in among)
            for among in (self.signed, self.linear)
        )
        pairs = [exchange[0] for exchange in self.exchanges]
        is_started = any(abs(self.wish[a] - self.wish[b]) > 0 for a, b in pairs)
        disorder = sum(self._is_out_of_order(values, a, b) for a, b in pairs)
        turns = round(sum(abs(self._turns(values, i)[0]) for i in self.phases), 9)
        if is_started:
            return int(shapes), disorder, shapes, amplitudes, turns
        return (
            int(shapes),
            sum(is_wrong[i] for i in self.linear),
            disorder,
            shapes,
            amplitudes,
            turns,
        )

    def _is_out_of_order(self, values: FloatArray, one: int, other: int) -> bool:
        """The lower value comes first, and of two waves the slower, unless the start says not."""
        if abs(self.wish[one] - self.wish[other]) > 0:
            return bool((values[one] > values[other]) != (self.wish[one] > self.wish[other]))
        for lone, rest in ((one, other), (other, one)):
            if not math.isnan(self.wish[lone]) and math.isnan(self.wish[rest]):
                off = np.abs(values[[lone, rest]] - self.wish[lone])
                return bool(off[0] > off[1])
        return self._rank(values, one) > self._rank(values, other)

    def _rank(self, values: FloatArray, index: int) -> float:
        for angle in self.model.angles:
            if index + 1 in angle.variables_in((0,)):
                return float(abs(angle.program(((0,),))(self.x[0], list(values))[0]))
        return float(values[index])

    def _turns(self, values: FloatArray, phase: int) -> tuple[float, float]:
        """How many periods a phase is from where it should be, and its period."""
        wanted = ((phase + 1,), (0,))
        rate, speed = self.phases[phase].program(wanted)(self.x[0], list(values))
        home = self.wish[phase]
        if math.isnan(home):
            # In sin(ω·(x − x0)) the phase is a place, and belongs near the points.
            is_place = math.isclose(rate, -speed, rel_tol=1e-12)
            home = np.clip(0.0, self.x.min(), self.x.max()) if is_place else 0.0
        period = math.tau / abs(rate)
        return float((values[phase] - home) / period), float(period)

    def _proposals(self, values: FloatArray) -> Iterator[FloatArray]:
        yield from self._shifted(values)
        for exchange in self.exchanges:
            one, other = np.array(exchange).T
            swapped = values.copy()
            swapped[one], swapped[other] = values[other], values[one]
            yield swapped
        wrong = {i for i in self.signed if values[i] * self.signs[i] < 0}
        sets = [*combinations(self.signed, 1), *combinations(self.signed, 2), tuple(wrong)]
        is_amplitude_wrong = any(values[i] * self.signs[i] < 0 for i in self.linear)
        for chosen in sets:
            if wrong.intersection(chosen) or (is_amplitude_wrong and len(chosen) == 1):
                flipped = values.copy()
                flipped[list(chosen)] *= -1
                yield flipped
                yield from self._shifted(flipped, mirrored=True)

    def _shifted(self, values: FloatArray, mirrored: bool = False) -> Iterator[FloatArray]:
        """With one phase brought home in quarters of a period, which are halves for a square."""
        for phase in self.phases:
            start = values.copy()
            start[phase] *= -1 if mirrored else 1
            turns, period = self._turns(start, phase)
            if not math.isfinite(turns):
                continue
            for quarters in range(math.floor(4 * turns) - 1, math.floor(4 * turns) + 3):
                shifted = start.copy()
                shifted[phase] -= quarters * period / 4
                yield shifted

    def _matched(self, values: FloatArray, curve: FloatArray, slack: float) -> FloatArray | None:
        """The values with the linear ones that give this curve, if any do."""
        has_value = np.isfinite(curve)
        x, curve, values = self.x[has_value], curve[has_value], values.copy()
        values[self.linear] = 0.0
        wanted = ((), *((i + 1,) for i in self.linear))
        rows = np.array(np.broadcast_arrays(x, *self.model.program(wanted)(x, list(values))))[1:]
        if not np.isfinite(rows).all():
            return None
        left = curve - rows[0]
        if self.linear:
            sizes = np.abs(rows[1:]).max(axis=1) + 1e-300
            found = np.linalg.lstsq(rows[1:].T / sizes, left, rcond=None)[0] / sizes
            values[self.linear], left = found, left - found @ rows[1:]
        is_same = np.abs(left).max() <= slack
        is_inside = ((self.limits.low <= values) & (values <= self.limits.high)).all()
        return values if is_same and is_inside else None
