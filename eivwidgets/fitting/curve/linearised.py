"""The linear least-squares problem of one step.

Each series is reduced to one small triangle R, with RᵀR = Σ w·(J, r)(J, r)ᵀ. The series' own
parameters are then eliminated one series at a time, so a step takes time linear in their number.
"""

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.fitting.curve.objective import Objective, Standpoint
from eivwidgets.fitting.curve.once import cached_property
from eivwidgets.fitting.curve.small_matrices import cholesky, inverted

# Sums of squares lose twice the digits that QR does, so beyond this inflation of a variance they
# are not used.
_WELL_POSED = 1e6
# Keeps a step finite along a direction that the points do not determine.
_RIDGE = 1e-12


class Linearised:
    """`norms` are the lengths of the columns of √w·J, and `descent` is Σ w·r·J."""

    def __init__(self, objective: Objective, place: Standpoint) -> None:
        self.objective, self.place = objective, place
        self._basis: FloatArray | None = None
        grams = [rows.dot(rows.T) for rows in place.rows]
        if len(objective.series) == 1:
            gram = sum(grams[1:], grams[0])
            squares, self.descent = gram.diagonal()[:-1], gram[-1, :-1]
            self._basis = _inverse_root(gram[:-1, :-1], squares)
        else:
            squares, self.descent = np.zeros(objective.size), np.zeros(objective.size)
            for block, gram in zip(objective.blocks, grams, strict=True):
                squares[objective.columns[block.series]] += gram.diagonal()[:-1]
                self.descent[objective.columns[block.series]] += gram[-1, :-1]
        self.norms = np.sqrt(squares)

    @property
    def is_finite(self) -> bool:
        return self._basis is not None or bool(np.isfinite(self.norms).all())

    @property
    def is_well_posed(self) -> bool:
        """True only if every parameter is certainly determined."""
        return self._basis is not None

    def step(
        self, damping: FloatArray | None = None, held: BoolArray | None = None
    ) -> tuple[FloatArray, float]:
        """The step that minimises S + |damping·step|², and the fall in S that it promises."""
        if damping is None and held is None and self._basis is not None:
            along = self.descent.dot(self._basis)
            return self._basis.dot(along), float(along.dot(along))
        own, (each, common) = self.objective.own, self._eliminated(damping, held)
        shared = np.linalg.solve(common[:, :-1], common[:, -1])
        rest = each[:, :, -1] - each[:, :, own:-1] @ shared
        step = np.append(np.linalg.solve(each[:, :, :own], rest[:, :, None]), shared)
        return step, self.gain(step)

    def gain(self, step: FloatArray) -> float:
        """The fall in S that a step promises."""
        change = self._triangles[:, :, :-1] @ step[self.objective.columns][:, :, None]
        return float(np.sum(change * (2 * self._triangles[:, :, -1:] - change)))

    @cached_property
    def bases(self) -> FloatArray:
        """For each series, T with T·Tᵀ = (Σ w·J·Jᵀ)⁻¹ of the whole, in its rows and columns.

        J·T is orthonormal, so what is computed in this basis does not cancel.
        """
        if self._basis is not None:
            return self._basis[None]
        own, (each, common) = self.objective.own, self._eliminated(None, None)
        count = len(self.objective.varied)
        whole = np.zeros((len(each), count, count))
        whole[:, :own], whole[:, own:, own:] = each[:, :, :-1], common[:, :-1]
        return np.asarray(np.linalg.inv(whole), dtype=np.float64)

    @cached_property
    def _triangles(self) -> FloatArray:
        count = len(self.objective.varied) + 1
        triangles = np.zeros((len(self.objective.series), count, count))
        for block, rows in zip(self.objective.blocks, self.place.rows, strict=True):
            triangles[block.series] = _triangle(np.vstack([triangles[block.series], rows.T]))
        return triangles

    def _eliminated(
        self, damping: FloatArray | None, held: BoolArray | None
    ) -> tuple[FloatArray, FloatArray]:
        """The rows of R for each series' own parameters, and those for the shared ones."""
        columns, own = self.objective.columns, self.objective.own
        count = columns.shape[1]
        extra = _RIDGE * self.norms if damping is None else _RIDGE * self.norms + damping
        extra[extra == 0] = 1.0
        stack = np.zeros((len(columns), count + 1 + own, count + 1))
        stack[:, : count + 1] = self._triangles
        if held is not None:
            stack[:, :, :-1] *= ~held[columns][:, None, :]
        stack[:, count + 1 + np.arange(own), np.arange(own)] = extra[columns[:, :own]]
        each = _triangle(stack)
        if own == count:
            return each[:, :own], np.zeros((0, 1))
        ridge = np.eye(count - own, count - own + 1) * extra[columns[0, own:], None]
        rest = np.vstack([*each[:, own:, own:], ridge])
        return each[:, :own], _triangle(rest)[:-1]


def _triangle(matrix: FloatArray) -> FloatArray:
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def _inverse_root(gram: FloatArray, squares: FloatArray) -> FloatArray | None:
    basis = inverted(cholesky(gram).T)
    return basis if sum(squares.dot(basis * basis).tolist()) < _WELL_POSED else None
