"""The second derivatives of S, and the covariances that follow. See docs/curves.md.

Everything is worked in the basis T of `Linearised.bases`, in which Σ w·J·Jᵀ is the identity.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.fitting.curve.linearised import Linearised
from eivwidgets.fitting.curve.once import cached_property
from eivwidgets.fitting.curve.small_matrices import cholesky, inverted
from eivwidgets.fitting.curve.tangents import CurvePoints, Tangents


class Response(NamedTuple):
    """J and Q, with a row for each parameter, and what these points add to Σ w·J·Jᵀ in H.

    With L = w·(m·u(x)² − c)·J, R = λ·K − λ·f″·L and d = w·(u(x)²·u(y)² − c²), Q is
    R/(1 − λ·f″·d), and the formulas of the docs become

        gy = w·J + w·(m·u(x)² − c)·Q        gx = −m·w·J + w·(u(y)² − m·c)·Q
        H = Σ [ w·J·Jᵀ + (L − d·Q)·Rᵀ + λ·K·Lᵀ − λ·∂²f/∂p² ]

    The covariance of Σ (gx·δx + gy·δy) is Σ w·J·Jᵀ and the `excess`, Σ d·Q·Qᵀ.
    """

    gradient: FloatArray
    twist: FloatArray
    hessian: FloatArray
    excess: FloatArray

    def by_readings(self, points: CurvePoints, tangents: Tangents, slope: Any) -> FloatArray:
        """gx and gy. Where x is exact the tangents lack m, which is then `slope`."""
        w = tangents.weight
        plain = w * self.gradient
        if points.var_x is None:
            return np.array([self.twist - slope * plain, plain])
        a22 = points.var_y if points.cov is None else points.var_y - tangents.slope * points.cov
        twist = w * self.twist
        return np.array([a22 * twist - tangents.slope * plain, plain + tangents.lean * twist])


@cache
def second_derivatives(varied: tuple[int, ...]) -> tuple[tuple[int, ...], ...]:
    """What `response_of` takes: K, and the upper half of ∂²f/∂p²."""
    own = [i + 1 for i in varied]
    return (*((0, i) for i in own), *((own[i], own[j]) for i, j in _pairs(len(own))))


@cache
def _identity(count: int) -> FloatArray:
    return frozen(np.eye(count))


@cache
def _pairs(count: int) -> list[tuple[int, int]]:
    return [(i, j) for i in range(count) for j in range(i, count)]


def summed(a: FloatArray, b: FloatArray) -> FloatArray:
    """Σ a·bᵀ over the points, for each trial if there are trials."""
    total: FloatArray = a.dot(b.T) if a.ndim == 2 else np.einsum("inb,jnb->ijb", a, b)
    return total


def in_basis(basis: FloatArray, rows: Sequence[Any], shape: tuple[int, ...]) -> FloatArray:
    """Tᵀ times the rows, each of which may be a mere number."""
    stacked = np.empty((len(rows), *shape))
    for i, row in enumerate(rows):
        stacked[i] = row
    if len(shape) == 1:
        return basis.T.dot(stacked)  # type: ignore[no-any-return]
    return np.tensordot(basis.T, stacked, 1)


def response_of(
    points: CurvePoints,
    tangents: Tangents,
    gradient: FloatArray,
    derivatives: Sequence[Any],
    basis: FloatArray,
) -> Response:
    """How the conditions of the minimum change. `gradient` is J, already in the basis."""
    count, pull, w = len(basis), tangents.pull, tangents.weight
    twist = in_basis(basis, derivatives[:count], pull.shape)
    twist *= pull
    second = np.zeros((count, count, *pull.shape[1:]))
    for place, (i, j) in enumerate(_pairs(count), count):
        derivative = derivatives[place]
        if derivative.ndim == pull.ndim == 1:
            second[i, j] = second[j, i] = pull.dot(derivative)
        elif derivative.ndim or derivative:
            second[i, j] = second[j, i] = (pull * derivative).sum(axis=0)
    second = basis.T.dot(second).dot(basis) if pull.ndim == 1 else (basis.T @ second.T @ basis).T
    if points.det is None:
        return Response(gradient, twist, -second, np.zeros(second.shape))
    curl, give = pull * tangents.bend, w * points.det
    leaning = w * tangents.lean * gradient
    rest = twist - curl * leaning
    eased = rest / (1.0 - curl * give)
    given = give * eased
    hessian = summed(leaning - given, rest) + summed(twist, leaning) - second
    return Response(gradient, eased, hessian, summed(given, eased))


class Curvature:
    """H and the covariance at one place. With `flat`, the terms in λ are left out.

    That is the "adjusted" convention, and all that is left where S has no smooth minimum.
    """

    def __init__(self, linearised: Linearised, flat: bool = False) -> None:
        self.objective, self.place = linearised.objective, linearised.place
        self.bases, self.flat = linearised.bases, flat

    def responses_for(self, varied: tuple[int, ...], bases: FloatArray) -> list[Response]:
        """One for each block. Fixed parameters may follow the free ones in `varied`."""
        model, wanted, responses = self.objective.model, second_derivatives(varied), []
        for block, (series, points) in enumerate(self.objective.blocks):
            tangents = self.place.tangents[block]
            if self.flat:
                tangents = tangents._replace(pull=0 * tangents.pull)
            at, rows, basis = tangents.adjusted, tangents.gradient, bases[series]
            values = self.objective.numbers_of(self.place.vector, series)
            if fixed := varied[len(rows) :]:
                rows = [*rows, *model.mended(tuple((i + 1,) for i in fixed))(at, values)]
            gradient = in_basis(basis, rows, at.shape)
            for program in (model.program, model.mended):
                derivatives = program(wanted)(at, values)
                response = response_of(points, tangents, gradient, derivatives, basis)
                twist, hessian = response.twist.ravel(), response.hessian.ravel()
                if math.isfinite(twist.dot(twist) + hessian.dot(hessian)):
                    break
            responses.append(response)
        return responses

    @cached_property
    def responses(self) -> list[Response]:
        return self.responses_for(tuple(self.objective.varied.tolist()), self.bases)

    @cached_property
    def inverse_root(self) -> FloatArray | None:
        """L with L·Lᵀ = H⁻¹, or None if this is no minimum."""
        lower = cholesky(self._assembled([r.hessian for r in self.responses]))
        return inverted(lower.T) if min(lower.diagonal().tolist()) > 1e-4 else None

    @cached_property
    def inverse(self) -> FloatArray:
        """H⁻¹."""
        assert self.inverse_root is not None
        return np.asarray(self.inverse_root.dot(self.inverse_root.T))

    def root(self, convention: str) -> FloatArray:
        """A matrix whose product with its transpose is the covariance, in the basis T."""
        if convention == "adjusted" or self.flat or self.inverse_root is None:
            return np.eye(self.objective.size)
        if convention == "curvature":
            return self.inverse_root
        middle = self._assembled([response.excess for response in self.responses])
        return np.asarray(self.inverse.dot(cholesky(middle)))

    def newton_step(self, descent: FloatArray) -> FloatArray | None:
        """The step to the minimum of S's quadratic form, if that has one."""
        if self.inverse_root is None:
            return None
        basis = np.zeros((self.objective.size, self.objective.size))
        for columns, own in zip(self.objective.columns, self.bases, strict=True):
            basis[np.ix_(columns, columns)] = own
        return np.asarray(basis @ (self.inverse @ (descent @ basis)))

    def _assembled(self, parts: list[FloatArray]) -> FloatArray:
        """The parts and Σ w·J·Jᵀ, which is the identity."""
        if len(self.objective.series) == 1:
            return sum(parts, _identity(self.objective.size))
        whole = np.eye(self.objective.size)
        for block, part in zip(self.objective.blocks, parts, strict=True):
            columns = self.objective.columns[block.series]
            whole[np.ix_(columns, columns)] += part
        return whole
