"""The second derivatives of S, and the covariances that follow. See docs/curves.md.

Everything is worked in the basis T of `Linearised.bases`, in which Σ w·J·Jᵀ is the identity.
"""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.curve.linearised import Linearised
from eivwidgets.fitting.curve.tangents import CurvePoints, Tangents


class Response(NamedTuple):
    """gx and gy, with a row for each parameter, and these points' part of H."""

    by_x: FloatArray
    by_y: FloatArray
    hessian: FloatArray

    def propagated(self, points: CurvePoints) -> FloatArray:
        """The covariance of Σ (gx·δx + gy·δy)."""
        total = summed(self.by_y * points.var_y, self.by_y)
        if points.var_x is not None:
            total += summed(self.by_x * points.var_x, self.by_x)
        if points.cov is not None:
            cross = summed(self.by_x * points.cov, self.by_y)
            total += cross + cross.swapaxes(0, 1)
        return total


@cache
def second_derivatives(varied: tuple[int, ...]) -> tuple[tuple[int, ...], ...]:
    """What `response_of` takes: m, J, K, and the upper half of ∂²f/∂p²."""
    own = [i + 1 for i in varied]
    pairs = [(own[i], own[j]) for i, j in _pairs(len(own))]
    return ((0,), *((i,) for i in own), *((0, i) for i in own), *pairs)


@cache
def _pairs(count: int) -> list[tuple[int, int]]:
    return [(i, j) for i in range(count) for j in range(i, count)]


def summed(a: FloatArray, b: FloatArray) -> FloatArray:
    """Σ a·bᵀ over the points, for each trial if there are trials."""
    return np.asarray(a.dot(b.T) if a.ndim == 2 else np.einsum("inb,jnb->ijb", a, b))


def in_basis(basis: FloatArray, rows: Sequence[Any], shape: tuple[int, ...]) -> FloatArray:
    """Tᵀ times the rows, each of which may be a mere number."""
    stacked = np.empty((len(rows), *shape))
    for i, row in enumerate(rows):
        stacked[i] = row
    if len(shape) == 1:
        return basis.T.dot(stacked)  # type: ignore[no-any-return]
    return np.tensordot(basis.T, stacked, 1)


def response_of(
    points: CurvePoints, tangents: Tangents, derivatives: Sequence[Any], basis: FloatArray
) -> Response:
    """How the conditions of the minimum change with each reading, and with the parameters."""
    count, pull, w = len(basis), tangents.pull, tangents.weight
    gradient = in_basis(basis, derivatives[1 : count + 1], pull.shape)
    twist = in_basis(basis, derivatives[count + 1 : 2 * count + 1], pull.shape)
    twist *= pull
    if points.var_x is None:
        by_y = w * gradient
        by_x, hessian = twist - derivatives[0] * by_y, summed(by_y, gradient)
    else:
        m, curl, cov = tangents.slope, pull * tangents.bend, points.cov
        inverse = w / (1 - w * curl * points.det)
        a21, a22 = (m, points.var_y) if cov is None else (m - curl * cov, points.var_y - m * cov)
        by_x = (a22 * twist - a21 * gradient) * inverse
        by_y = ((1 - curl * points.var_x) * gradient + tangents.lean * twist) * inverse
        hessian = summed(by_y, gradient if cov is None else gradient - cov * twist)
        hessian -= summed(by_x * points.var_x, twist)
    second = np.zeros(hessian.shape)
    for (i, j), derivative in zip(_pairs(count), derivatives[2 * count + 1 :], strict=True):
        if derivative.ndim == pull.ndim == 1:
            second[i, j] = second[j, i] = pull.dot(derivative)
        elif derivative.ndim or derivative:
            second[i, j] = second[j, i] = (pull * derivative).sum(axis=0)
    hessian -= (
        basis.T.dot(second).dot(basis) if second.ndim == 2 else (basis.T @ second.T @ basis).T
    )
    return Response(by_x, by_y, hessian)


class Curvature:
    """H and the covariance at one place. With `flat`, the terms in λ are left out.

    That is the "adjusted" convention, and all that is left where S has no smooth minimum.
    """

    def __init__(self, linearised: Linearised, flat: bool = False) -> None:
        self.objective, self.place = linearised.objective, linearised.place
        self.bases, self.flat = linearised.bases, flat

    def responses_for(self, varied: tuple[int, ...], bases: FloatArray) -> list[Response]:
        """One for each block."""
        model, wanted, responses = self.objective.model, second_derivatives(varied), []
        for block, tangents in zip(self.objective.blocks, self.place.tangents, strict=True):
            if self.flat:
                tangents = tangents._replace(pull=0 * tangents.pull)
            values = list(self.objective.values_of(self.place.vector, block.series))
            for program in (model.program, model.mended):
                derivatives = program(wanted)(tangents.adjusted, values)
                response = response_of(block.points, tangents, derivatives, bases[block.series])
                if not math.isnan(
                    0 * (np.vdot(response.by_x, response.by_y) + sum(response.hessian.flat))
                ):
                    break
            responses.append(response)
        return responses

    @cached_property
    def responses(self) -> list[Response]:
        return self.responses_for(tuple(self.objective.varied.tolist()), self.bases)

    @cached_property
    def inverse_root(self) -> FloatArray | None:
        """L with L·Lᵀ = H⁻¹, or None if this is no minimum."""
        try:
            lower = np.linalg.cholesky(self._assembled([r.hessian for r in self.responses]))
        except np.linalg.LinAlgError:
            return None
        return np.linalg.inv(lower.T) if min(lower.diagonal().tolist()) > 1e-4 else None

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
        pairs = zip(self.responses, self.objective.blocks, strict=True)
        middle = self._assembled([response.propagated(block.points) for response, block in pairs])
        return np.asarray(self.inverse.dot(np.linalg.cholesky(middle)))

    def newton_step(self, descent: FloatArray) -> FloatArray | None:
        """The step to the minimum of S's quadratic form, if that has one."""
        if self.inverse_root is None:
            return None
        basis = np.zeros((self.objective.size, self.objective.size))
        for columns, own in zip(self.objective.columns, self.bases, strict=True):
            basis[np.ix_(columns, columns)] = own
        return np.asarray(basis @ (self.inverse @ (descent @ basis)))

    def _assembled(self, parts: list[FloatArray]) -> FloatArray:
        if len(self.objective.series) == 1:
            return sum(parts[1:], parts[0])
        whole = np.zeros((self.objective.size, self.objective.size))
        for block, part in zip(self.objective.blocks, parts, strict=True):
            columns = self.objective.columns[block.series]
            whole[np.ix_(columns, columns)] += part
        return whole
