"""Correlations that a user states between inputs, passed down to the inputs' sources."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.messages import Message
from eivwidgets.uncertainty.lineage import Correlations, Lineage, matrix_of, merged, uncertainty
from eivwidgets.uncertainty.stated import finite_number

_TOLERANCE = 1e-9

Pairs = dict[tuple[str, str], float]


def checked_pairs(stated: Any, names: Iterable[str]) -> Pairs:
    """The coefficients by pair of names, from a list of (name, name, r)."""
    if stated is None:
        return {}
    if isinstance(stated, str | Mapping) or not isinstance(stated, Iterable):
        raise refusal("estimate.correlations", given=repr(stated))
    known, pairs = list(names), Pairs()
    for entry in stated:
        if not isinstance(entry, tuple | list) or len(entry) != 3:
            raise refusal("estimate.correlations.entry", given=repr(entry))
        one, other, given = entry
        place = Message("estimate.place.correlation", one=one, other=other)
        for name in (one, other):
            if not isinstance(name, str) or name not in known:
                raise refusal("estimate.correlations.name", place=place, name=name, names=known)
        r = finite_number(given, place)
        if abs(r) > 1:
            raise refusal("estimate.correlations.range", place=place, r=r)
        if one == other and r != 1:
            raise refusal("estimate.correlations.itself", place=place)
        if pairs.setdefault((min(one, other), max(one, other)), r) != r:
            raise refusal("estimate.correlations.twice", place=place)
    return pairs


def with_pairs(inputs: Mapping[str, Lineage], pairs: Pairs) -> Correlations:
    """The correlations between sources that give the inputs these coefficients.

    With A the inputs' terms and C the sources' correlations, the inputs have R = A·C·Aᵀ. Adding
    P·ΔR·Pᵀ to C, where P = C·Aᵀ·R⁻¹ regresses the sources on the inputs, changes R by ΔR alone.
    """
    inherited = merged(inputs)
    u = {name: uncertainty(lineage.terms, inherited) for name, lineage in inputs.items()}
    pairs = {(a, b): r for (a, b), r in pairs.items() if u[a] and u[b] and a != b}
    if not (pairs or inherited):
        return {}
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    sources = list(dict.fromkeys(source for each in inputs.values() for source in each.terms))
    matrix = matrix_of(sources, inherited)
    if pairs:
        terms = np.array([[inputs[n].terms.get(s, 0.0) / u[n] for s in sources] for n in names])
        present = terms @ matrix @ terms.T
        wanted = present.copy()
        for (one, other), r in pairs.items():
            i, j = names.index(one), names.index(other)
            if abs(present[i, j]) > _TOLERANCE and abs(present[i, j] - r) > 1e-6:
                raise refusal("estimate.correlations.known", one=one, other=other, r=present[i, j])
            wanted[i, j] = wanted[j, i] = r
        regression = matrix @ terms.T @ np.linalg.pinv(present, rcond=1e-14, hermitian=True)
        matrix += regression @ (wanted - present) @ regression.T
        if not np.allclose(terms @ matrix @ terms.T, wanted, rtol=0, atol=1e-6):
            raise refusal("estimate.correlations.impossible", names=names)
    if np.linalg.eigvalsh(matrix)[0] < -_TOLERANCE or np.abs(np.diag(matrix) - 1).max() > 1e-6:
        raise refusal("estimate.correlations.impossible", names=names or list(inputs))
    return {
        (sources[i], sources[j]): float(matrix[i, j])
        for i, j in np.argwhere(np.abs(matrix) > 1e-14)
        if i != j
    }
