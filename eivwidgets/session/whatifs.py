"""Supposing that the points were otherwise. Points are numbered as in `Plotted`."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data.checks import as_column, check_column
from eivwidgets.data.recipes import with_stated_u
from eivwidgets.data.resolver import Resolved, resolve
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError
from eivwidgets.session.plotted import Plotted, plotted, typical
from eivwidgets.session.state import FIELDS, AddedPoint, Changes, Field, State, WhatIf

# Gestures leave the table as it is. Only the last is kept, as undo keeps many tables alive.
_LAST_RESOLVED: WeakKeyDictionary[Table, Resolved] = WeakKeyDictionary()


def points_of(state: State) -> Plotted:
    resolved = _LAST_RESOLVED.get(state.table)
    if resolved is None:
        _LAST_RESOLVED.clear()
        resolved = _LAST_RESOLVED[state.table] = resolve(state.table)
    return plotted(state, resolved)


def as_indices(points: ArrayLike, count: int) -> IntArray:
    """One index or several, checked against the number of points."""
    indices = np.ravel(points)
    if len(indices) and indices.dtype.kind not in "iu":
        raise InputError(f"{points!r} does not name points. Give their indices, counted from 0.")
    if len(outside := indices[(indices < 0) | (indices >= count)]):
        raise InputError(
            f"There is no point with the index {outside[0]}: there are {count}, counted from 0."
        )
    return indices.astype(np.intp)


def suppose(
    state: State,
    points: ArrayLike,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    ux: ArrayLike | None = None,
    uy: ArrayLike | None = None,
) -> State:
    """Give these points other values: one number for all of them, or one each."""
    shown = points_of(state)
    indices = as_indices(points, len(shown))
    if len(unfinished := indices[~shown.complete[indices]]):
        raise InputError(f"Row {unfinished[0] + 1} is not a point yet. Fill it in first.")
    now = dict(shown.current)
    for name, given in zip(FIELDS, (x, y, ux, uy), strict=True):
        if given is not None:
            is_one = not isinstance(given, list | tuple) and np.ndim(given) == 0
            each = np.full(len(indices), given) if is_one else given
            values = as_column(each, name, len(indices))
            check_column(values, name, indices)
            now[name] = now[name].copy()
            now[name][indices] = values
    changed = [n for n in FIELDS if not np.array_equal(now[n], shown.current[n], equal_nan=True)]
    if not changed:
        return state
    what_if = state.what_if
    for name in changed:
        rows = np.flatnonzero((shown.complete & (now[name] != shown.measured[name]))[: shown.rows])
        what_if = what_if.with_changes(name, Changes(rows, now[name][rows]))
    added = zip(*(now[name][shown.rows :].tolist() for name in FIELDS), strict=True)
    what_if = replace(what_if, added=tuple(AddedPoint(*point) for point in added))
    return replace(state, what_if=what_if)


def set_typical_u(state: State, name: Field, size: float, points: ArrayLike | None = None) -> State:
    """What a slider does to "ux" or "uy" of these points, or of all that are in the fit.

    Their uncertainties are scaled in proportion until the root mean square is `size`. Where all
    are zero, the measured ones give the proportions, and failing those all are set alike.
    """
    shown = points_of(state)
    indices = np.flatnonzero(shown.used) if points is None else as_indices(points, len(shown))
    sizes = as_column(size, name, 1)
    check_column(sizes, name)
    shapes = (shown.current[name][indices], np.nan_to_num(shown.measured[name][indices]))
    shape = next((u for u in shapes if u.any()), np.ones(len(indices)))
    values = shape / (typical(shape) or 1.0) * sizes[0]
    # Rounding must not leave a what-if behind when a slider returns to the measured value.
    values = np.where(np.isclose(values, shapes[1], rtol=1e-12, atol=0), shapes[1], values)
    return suppose(state, indices, **{name: values})


def add_point(
    state: State, x: float, y: float, ux: float | None = None, uy: float | None = None
) -> State:
    """A point that was not measured. Unless told otherwise, it has the typical uncertainties."""
    shown = points_of(state)
    values = []
    for name, given in zip(FIELDS, (x, y, ux, uy), strict=True):
        use_typical = given is None and name.startswith("u")
        value = typical(shown.current[name][shown.used]) if use_typical else given
        column = as_column([value], name)
        check_column(column, name, np.array([len(shown)]))
        values.append(float(column[0]))
    added = (*state.what_if.added, AddedPoint(*values))
    return replace(state, what_if=replace(state.what_if, added=added))


def reset(state: State) -> State:
    return replace(state, what_if=WhatIf()) if state.what_if else state


def keep_uncertainties(state: State) -> State:
    """Make the supposed uncertainties the measured ones. Moved and added points stay what-ifs."""
    shown = points_of(state)
    table, log = state.table, state.log
    for axis, name in zip("xy", FIELDS[2:], strict=True):
        if changes := state.what_if.of(name):
            index = table.axis(axis)
            u = shown.current[name][: shown.rows]
            before, after = (typical(a[changes.rows]) for a in (shown.measured[name], u))
            column = table.columns[index]
            if not shown.measured[name][: shown.rows].any():
                # Otherwise a point that is put back later would count as exact.
                u = _filled(u, list(state.left_out), typical(u[shown.used[: shown.rows]]))
            table = with_stated_u(table, index, u, "set by hand in the explorer")
            which = f"row {changes.rows[0] + 1}" if len(changes) == 1 else f"{len(changes)} points"
            log += (
                f"u({column.name}) of {which} was set by hand and kept as measured: typically "
                f"{after:.3g}, where it was {before:.3g}.",
            )
    if table is state.table:
        return state
    what_if = replace(state.what_if, ux=Changes(), uy=Changes())
    return replace(state, table=table, log=log, what_if=what_if)


def _filled(u: FloatArray, rows: list[int], size: float) -> FloatArray:
    filled = u.copy()
    filled[rows] = np.where(u[rows] == 0, size, u[rows])
    return filled


def without(what_if: WhatIf, name: Field, rows: ArrayLike) -> WhatIf:
    """The what-ifs, less those on one field of these rows."""
    changes = what_if.of(name)
    kept = ~np.isin(changes.rows, rows)
    return what_if.with_changes(name, Changes(changes.rows[kept], changes.values[kept]))
