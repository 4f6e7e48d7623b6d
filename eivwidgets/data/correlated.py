"""The correlations that ufloats and Estimates bring into a table."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data.table import Table
from eivwidgets.errors import refusal
from eivwidgets.messages import Doubt, Mend
from eivwidgets.uncertainty import lineage
from eivwidgets.uncertainty.estimate import as_estimate, lineage_of

MAX_SHARED = 20

# For each independent error, how far it moves each (axis, row) that it moves at all.
Moves = dict[Hashable, dict[tuple[int, int], float]]


def with_correlations(table: Table, items: Sequence[Any]) -> Table:
    """The table, whose u are the whole uncertainties of the `items` of x and y, taken apart.

    An error of one row correlates its x and y. One that several rows have is a shared error, like
    the gain of a meter, provided that each point keeps some error of its own.
    """
    moves = _moves(table, items)
    shared = [each for each in moves.values() if len({row for _, row in each}) > 1]
    own = [each for each in moves.values() if len({row for _, row in each}) == 1]
    if not shared:
        return _with_rho(table, _covariances(own, len(table)))
    variances = _covariances(own, len(table))
    stated = sum(
        c.u for c, i in zip(table.columns, items, strict=True) if i is None and c.u is not None
    )
    if len(shared) > MAX_SHARED or not np.all(variances[0] + variances[1] + stated > 0):
        doubt = Doubt("data.correlated_points", mends=[Mend("data.give_covariance")])
        table = replace(table, warnings=(*table.warnings, doubt))
        return _with_rho(table, _covariances(list(moves.values()), len(table)))
    for axis, column_items in enumerate(items):
        if column_items is not None:
            sizes = (_along(each, axis, len(table)) for each in shared)
            named = {f"common {n}": size for n, size in enumerate(sizes, 1) if size.any()}
            table = table.with_column(axis, u=np.sqrt(variances[axis]), shared=named)
    return _with_rho(table, variances)


def _moves(table: Table, items: Sequence[Any]) -> Moves:
    moves: Moves = defaultdict(dict)
    correlations: dict[Any, float] = {}
    for axis, column_items in enumerate(items):
        u = table.columns[axis].u
        for row, item in enumerate(() if column_items is None else column_items):
            estimate = as_estimate(item, f"{'xy'[axis]}[{row}]")
            if estimate.u and u is not None:
                origin = lineage_of(estimate)
                correlations |= origin.correlations
                for source, size in origin.terms.items():
                    if size:
                        moves[source][axis, row] = size * (u[row] / estimate.u)
    return _independent(moves, correlations) if correlations else moves


def _independent(moves: Moves, correlations: lineage.Correlations) -> Moves:
    """The same errors, with each set of correlated sources turned into independent ones."""
    sources: list[Any] = list(moves)
    independent: Moves = {}
    for members in lineage.components(sources, correlations):
        values, vectors = np.linalg.eigh(lineage.matrix_of(members, correlations))
        for source, weights in zip(members, (vectors * np.sqrt(values.clip(0))).T, strict=True):
            total: dict[tuple[int, int], float] = defaultdict(float)
            for member, weight in zip(members, weights, strict=True):
                for place, size in moves[member].items() if weight else ():
                    total[place] += weight * size
            if total:
                independent[source] = total
    return independent


def _along(moves: dict[tuple[int, int], float], axis: int, rows: int) -> FloatArray:
    return np.array([moves.get((axis, row), 0.0) for row in range(rows)])


def _covariances(errors: Sequence[dict[tuple[int, int], float]], rows: int) -> FloatArray:
    """var(x), var(y) and cov(x, y) of each row."""
    sums = np.zeros((3, rows))
    for moves in errors:
        for (axis, row), size in moves.items():
            sums[axis, row] += size * size
            if axis == 0:
                sums[2, row] += size * moves.get((1, row), 0.0)
    return sums


def _with_rho(table: Table, sums: FloatArray) -> Table:
    if not sums[2].any():
        return table
    if table.rho is not None:
        raise refusal("points.rho_twice")
    with np.errstate(all="ignore"):
        rho = np.nan_to_num(sums[2] / np.sqrt(sums[0]) / np.sqrt(sums[1]))
    return replace(table, rho=rho.clip(-1, 1))
