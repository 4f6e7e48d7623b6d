"""Derivatives by differences, for a Python function that cannot be traced."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.models.graph import Derivative, Program

# How much the slope may change over a step. With five points, errors are then near 1e-11.
_BEND = 3e-3


class Differences:
    """The same service as a `Graph` gives, to some ten digits."""

    def __init__(self, function: Callable[..., Any], count: int) -> None:
        self.function, self.count = function, count

    def variables_in(self, derivative: Derivative) -> frozenset[int]:
        """All of them, as nothing is known of the function."""
        return frozenset(range(self.count))

    def program(self, wanted: Sequence[Derivative]) -> Program:
        """The function that works out these derivatives."""

        def run(x: Any, parameters: Sequence[Any]) -> list[FloatArray]:
            if not any(np.ndim(value) for value in parameters):
                return self._derivatives(np.asarray(x), list(parameters), wanted)
            # The function is promised one list of x and plain numbers, as scipy promises it.
            sets = np.broadcast_shapes(*(np.shape(value) for value in parameters))
            shape = np.broadcast_shapes(np.shape(x), sets)
            sets = (1,) * (len(shape) - len(sets)) + sets
            xs = np.broadcast_to(x, shape)
            columns = np.array([np.broadcast_to(value, sets) for value in parameters])
            results = np.empty((len(wanted), *shape))
            for index in np.ndindex(sets):
                part = tuple(i if n > 1 else slice(None) for i, n in zip(index, sets, strict=True))
                values = list(columns[:, *index])
                results[:, *part] = self._derivatives(xs[part], values, wanted)
            return list(results)

        return run

    def _derivatives(
        self, x: FloatArray, parameters: list[Any], wanted: Sequence[Derivative]
    ) -> list[FloatArray]:
        point = [x.ravel(), *parameters]
        centre = self._at(point, {})
        steps: dict[int, float] = {}
        found: dict[Derivative, FloatArray] = {(): centre}
        for i in {variable for derivative in wanted for variable in derivative}:
            steps[i], odd, even = self._step(point, i, centre)
            h = steps[i]
            far = self._at(point, {i: 2 * h}) - self._at(point, {i: -2 * h})
            found[i,] = (8 * odd - far) / (12 * h)
            found[i, i] = even / h / h
        for derivative in set(wanted) - set(found):
            i, j = derivative
            h, k = steps[i], steps[j]
            signs = ((1, 1), (1, -1), (-1, 1), (-1, -1))
            corners = [a * b * self._at(point, {i: a * h, j: b * k}) for a, b in signs]
            found[derivative] = np.sum(corners, axis=0) / (4 * h) / k
        return [found[derivative].reshape(x.shape) for derivative in wanted]

    def _step(
        self, point: list[Any], variable: int, centre: FloatArray
    ) -> tuple[float, FloatArray, FloatArray]:
        """A step that suits how f varies, with f's first and second difference over it."""
        size, largest = _largest(point[variable]) or 1.0, _largest(centre)
        wish = 1e-4 * size
        for _ in range(8):
            # A power of two is added without rounding.
            step = float(2.0 ** np.round(np.log2(wish)))
            ahead, behind = self._at(point, {variable: step}), self._at(point, {variable: -step})
            odd, even = ahead - behind, ahead + behind - 2 * centre
            change, bend = _largest(odd), _largest(even)
            if bend > 3 * _BEND * change + 1e-13 * largest:
                wish = step * max(_BEND * change / bend, 1e-3)
            elif change < 1e-7 * largest and bend <= 0.01 * _BEND * change + 1e-15 * largest:
                wish = step * 100
            else:
                break
        return step, odd, even

    def _at(self, point: list[Any], moves: dict[int, float]) -> FloatArray:
        moved = [value + moves.get(i, 0.0) for i, value in enumerate(point)]
        try:
            values = np.asarray(self.function(*moved))
        except (ArithmeticError, ValueError):
            # The math module raises where NumPy gives NaN.
            return np.full(len(point[0]), np.nan)
        if np.iscomplexobj(values):
            values = np.where(values.imag == 0, values.real, np.nan)
        return np.asarray(values + np.zeros(len(point[0])), dtype=np.float64)


def _largest(values: Any) -> float:
    return float(np.fmax.reduce(np.abs(values), axis=None, initial=0.0))
