"""The elementary errors behind an estimate.

Every estimate is, to first order, its value plus a sum over sources of unit variance. Two estimates
that share a source are correlated, however many formulas lie between.
"""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import refusal
from eivwidgets.formulas.tree import Node

Distribution = Literal["normal", "rectangular", "triangular", "t"]


class ErrorSource(NamedTuple):
    """Sources of one `group` got their size from the same scatter, as slope and intercept do.

    `shared` names an error that all readings of an instrument have in common.
    """

    key: bytes
    group: bytes
    distribution: Distribution
    dof: float
    shared: str = ""


Terms = Mapping[ErrorSource, float]
# Each pair stands in both orders.
Correlations = Mapping[tuple[ErrorSource, ErrorSource], float]


@dataclass(frozen=True, eq=False)
class Lineage:
    """A value with its first-order `terms`, and the formula of other values that gave it."""

    value: float
    terms: Terms
    correlations: Correlations = field(default_factory=dict)
    formula: Node | None = None
    inputs: Mapping[str, "Lineage"] = field(default_factory=dict)


def new_source(
    distribution: Distribution = "normal",
    dof: float = math.inf,
    *,
    group: bytes | None = None,
    shared: str = "",
) -> ErrorSource:
    # A random key, unlike an object's identity, survives copying and pickling.
    key = os.urandom(16)
    return ErrorSource(key, group or key, distribution, dof, shared)


def uncertainty(terms: Terms, correlations: Correlations) -> float:
    # Scaled, because the square of 10⁻²⁰⁰ is not a float.
    size = math.hypot(*terms.values())
    if not (size and correlations):
        return size
    return size * math.sqrt(max(0.0, _product(terms, size, terms, size, correlations)))


def correlation(one: Terms, other: Terms, correlations: Correlations) -> float:
    """The correlation coefficient of two estimates, or zero if either is exact."""
    u_one, u_other = uncertainty(one, correlations), uncertainty(other, correlations)
    if not (u_one and u_other):
        return 0.0
    return min(1.0, max(-1.0, _product(one, u_one, other, u_other, correlations)))


def combined(weighted: Iterable[tuple[float, Terms]]) -> dict[ErrorSource, float]:
    total: dict[ErrorSource, float] = {}
    for weight, terms in weighted:
        for source, size in terms.items():
            total[source] = total.get(source, 0.0) + weight * size
    return total


def components(
    sources: Iterable[ErrorSource], correlations: Correlations
) -> list[list[ErrorSource]]:
    """The sources in sets that are independent of each other."""
    sets: dict[bytes, list[ErrorSource]] = {}
    for source in sources:
        sets.setdefault(source.group, []).append(source)
    for one, other in correlations:
        first, second = sets.get(one.group), sets.get(other.group)
        if first and second and first is not second:
            first += second
            sets.update((source.group, first) for source in second)
    return list({id(members): members for members in sets.values()}.values())


def effective_dof(terms: Terms, correlations: Correlations) -> float:
    """Welch–Satterthwaite. A correlated set counts once, with the fewest degrees in it."""
    if all(source.dof == math.inf for source in terms):
        return math.inf
    total = uncertainty(terms, correlations)
    inverse = 0.0
    for members in components((s for s, size in terms.items() if size), correlations):
        part = uncertainty({source: terms[source] for source in members}, correlations)
        dof = min(source.dof for source in members)
        if part == total > 0:
            return dof
        inverse += (part / total) ** 4 / dof if total else 0.0
    return 1 / inverse if inverse else math.inf


def matrix_of(sources: Sequence[ErrorSource], correlations: Correlations) -> FloatArray:
    matrix = np.eye(len(sources))
    index = {source: i for i, source in enumerate(sources)}
    for (one, other), r in correlations.items():
        if one in index and other in index:
            matrix[index[one], index[other]] = r
    return matrix


def merged(lineages: Mapping[str, Lineage]) -> Correlations:
    """All the correlations that were stated on the way to these inputs."""
    total: dict[tuple[ErrorSource, ErrorSource], float] = {}
    for name, lineage in lineages.items():
        for pair, r in lineage.correlations.items():
            if abs(total.setdefault(pair, r) - r) > 1e-9:
                raise refusal("estimate.correlations.conflict", name=name)
    return total


def _product(
    one: Terms, scale_one: float, other: Terms, scale_other: float, correlations: Correlations
) -> float:
    own = [size / scale_one * (other.get(s, 0.0) / scale_other) for s, size in one.items()]
    crossed = [
        r * (one[a] / scale_one) * (other[b] / scale_other)
        for (a, b), r in correlations.items()
        if a in one and b in other
    ]
    return math.fsum(own + crossed)
