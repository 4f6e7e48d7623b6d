"""A column that sorts the rows into groups, which may each be a series of their own."""

from collections.abc import Sequence

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.io.columns.axis_doubts import RoleCase
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.selectors import selector_of
from eivwidgets.io.questions import confirmation
from eivwidgets.io.sources.grid import Grid, as_text
from eivwidgets.messages import Doubt, Mend

_ROWS_JUDGED = 2000
_ROWS_SAMPLED = 60
_MOST_COLUMNS = 6


def labels_of(grid: Grid, rows: IntArray, column: Field) -> list[str]:
    """Each row's label. One that is written only where its group starts holds until the next."""
    labels = [as_text(cell) for cell in grid.column(column.index, rows)]
    written = [label for label in labels if label]
    if labels[0] and len(written) == len(set(written)):
        for at in range(1, len(labels)):
            labels[at] = labels[at] or labels[at - 1]
    return labels


def rows_by_label(labels: Sequence[str]) -> dict[str, IntArray]:
    groups: dict[str, list[int]] = {}
    for at, label in enumerate(labels):
        groups.setdefault(label, []).append(at)
    return {label: np.array(rows) for label, rows in groups.items()}


def groups_doubt(case: RoleCase, grid: Grid, rows: IntArray) -> Doubt | None:
    at = np.flatnonzero(~np.isnan(case.x.values + case.y.values))
    if len(at) > _ROWS_JUDGED:
        at = at[np.sort(np.random.default_rng(0).choice(len(at), _ROWS_SAMPLED, replace=False))]
    if len(at) < 4:
        return None
    texts = [f for f in case.fields if f.holds == "text" and f not in case.roles.chosen.values()]
    numbered = [f for f in (*case.roles.row_numbers, *case.unused) if _has_few_values(f, at)]
    x, y = case.x, case.y
    cases = [(column, x, y) for column in (*texts[:_MOST_COLUMNS], *numbered[:_MOST_COLUMNS])]
    if case.options.x is None and case.options.y is None and case.unused and _has_few_values(x, at):
        cases.append((x, y, case.unused[0]))
    for column, along, up in cases:
        labels = labels_of(grid, rows[at], column)
        groups = rows_by_label(labels)
        is_text = column.holds == "text" and all(grid.column(column.index, rows[at]))
        if "" not in groups and _are_series(
            groups, along.values[at], up.values[at], is_named=is_text
        ):
            arguments = {"by": selector_of(column, case.fields)}
            if column is x:
                arguments |= case.selecting(x=along, y=up)
            split = Mend("read.choose.groups", "read_series", arguments)
            mends = [split, confirmation("groups", case.options)]
            names = [label[:60] for label in groups][:11]
            return Doubt(
                "read.groups", mends=mends, file=case.file, column=column.label, names=names
            )
    return None


def _has_few_values(column: Field, at: IntArray) -> bool:
    distinct = len(set(column.values[at].tolist()))
    return column.holds == "numbers" and 2 <= distinct <= len(at) / 3


def _are_series(
    groups: dict[str, IntArray], x: FloatArray, y: FloatArray, *, is_named: bool
) -> bool:
    """Names in each row are enough. Numbers and notes must also part the points into curves."""
    sizeable = [rows for rows in groups.values() if len(set(x[rows].tolist())) >= 2]
    if len(sizeable) < 2 or sum(map(len, sizeable)) < 0.75 * len(x):
        return False
    if is_named:
        return len(sizeable) == len(groups) or sum(len(rows) > 2 for rows in sizeable) > 1
    covered = sum(np.ptp(x[rows]) for rows in sizeable)
    # Along x, a single curve goes up and down less than several do that are shuffled together.
    apart = np.mean(np.concatenate([_bends(x[rows], y[rows]) for rows in sizeable] + [[0]]))
    return bool(covered > 1.4 * np.ptp(x) and _bends(x, y).mean() > 3 * apart)


def _bends(x: FloatArray, y: FloatArray) -> FloatArray:
    """Each point's distance from the line through its two neighbours in x."""
    order = np.argsort(x, kind="stable")
    x, y = x[order], y[order]
    share = np.nan_to_num((x[1:-1] - x[:-2]) / (x[2:] - x[:-2]), nan=0.5)
    bends: FloatArray = np.abs(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2]))
    return bends
