"""Random draws of the sources, and of all that was worked out from them."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.formulas.evaluation import value_of
from eivwidgets.uncertainty.lineage import Correlations, ErrorSource, Lineage, components, matrix_of

Draws = dict[ErrorSource, FloatArray]

_NUMBERS_AT_ONCE = 2_000_000


def batches(
    lineage: Lineage, trials: int, rng: np.random.Generator, *, student: bool = True
) -> Iterator[tuple[int, Draws]]:
    """Draws of the sources, a batch at a time. Without `student`, a t is drawn as a normal."""
    sets = components(lineage.terms, lineage.correlations)
    mixers = [_mixer(members, lineage.correlations) for members in sets]
    batch = max(100, _NUMBERS_AT_ONCE // (len(lineage.terms) + len(_in_order(lineage))))
    for start in range(0, trials, batch):
        count, draws = min(batch, trials - start), Draws()
        for members, mixer in zip(sets, mixers, strict=True):
            normal = mixer @ rng.standard_normal((len(members), count))
            # One scatter gave the size of the whole set, so its members share one χ².
            degrees = {s.dof for s in members if student and s.distribution == "t"} - {math.inf}
            stretch = {dof: np.sqrt(dof / rng.chisquare(dof, count)) for dof in sorted(degrees)}
            for source, z in zip(members, normal, strict=True):
                is_t = source.distribution == "t" and source.dof in stretch
                draws[source] = z * stretch[source.dof] if is_t else _SHAPES[source.distribution](z)
        yield count, draws


def outcomes(lineage: Lineage, draws: Draws, count: int) -> FloatArray:
    """The result for each draw, through every formula that led to it."""
    done: dict[Lineage, FloatArray] = {}
    for step in _in_order(lineage):
        if step.formula is None:
            done[step] = step.value + first_order(step, draws, count)
        else:
            done[step] = value_of(step.formula, {n: done[each] for n, each in step.inputs.items()})
    return np.broadcast_to(done[lineage], count)


def first_order(lineage: Lineage, draws: Draws, count: int) -> FloatArray:
    """The change that the linear model gives for each draw."""
    change = np.zeros(count)
    for source, size in lineage.terms.items():
        change += size * draws[source]
    return change


def _in_order(lineage: Lineage) -> list[Lineage]:
    """Each step after its inputs. A loop of a thousand steps is too deep for recursion."""
    ordered: dict[Lineage, None] = {}
    stack = [lineage]
    while stack:
        waiting = [each for each in stack[-1].inputs.values() if each not in ordered]
        if waiting:
            stack += waiting
        else:
            ordered[stack.pop()] = None
    return list(ordered)


def _rectangular(z: FloatArray) -> FloatArray:
    from scipy.special import erf

    return np.asarray(math.sqrt(3) * erf(z / math.sqrt(2)))


def _triangular(z: FloatArray) -> FloatArray:
    from scipy.special import erfc

    outside = erfc(np.abs(z) / math.sqrt(2))
    return np.asarray(math.sqrt(6) * np.copysign(1 - np.sqrt(outside), z))


# Each takes a standard normal to the same quantile of a distribution with unit variance.
_SHAPES: dict[str, Callable[[FloatArray], FloatArray]] = {
    "normal": np.asarray,
    "t": np.asarray,
    "rectangular": _rectangular,
    "triangular": _triangular,
}


def _mixer(members: Sequence[ErrorSource], correlations: Correlations) -> FloatArray:
    """The matrix that makes independent normals into ones whose shapes are rightly correlated."""
    matrix = matrix_of(members, correlations)
    for i, j in np.argwhere(np.tril(matrix, -1)):
        shapes = members[i].distribution, members[j].distribution
        matrix[i, j] = matrix[j, i] = _normal_correlation(matrix[i, j], *shapes)
    variances, axes = np.linalg.eigh(matrix)
    # The symmetric root is unique, so a seed gives the same draws with any linear algebra library.
    root = (axes * np.sqrt(np.clip(variances, 0, None))) @ axes.T
    return np.asarray(root / np.linalg.norm(root, axis=1, keepdims=True))


def _normal_correlation(r: float, one: str, other: str) -> float:
    """The correlation that two normals need in order to have r once they are given these shapes."""
    if {one, other} <= {"normal", "t"} or abs(r) >= 1:
        return r
    z, weights = np.polynomial.hermite_e.hermegauss(32)
    candidates = np.sin(np.linspace(-math.pi / 2, math.pi / 2, 201))
    rho = candidates[:, None, None]
    partner = _SHAPES[other](rho * z[:, None] + np.sqrt(1 - rho**2) * z)
    achieved = (partner @ weights) @ (_SHAPES[one](z) * weights) / weights.sum() ** 2
    return float(np.interp(r, achieved, candidates))
