"""Supposing that the points were otherwise. Points are numbered as in `Plotted`."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data.checks import as_column, check_column
from eivwidgets.data.recipes import kept_rule, with_rule, with_u_of_points
from eivwidgets.data.resolver import Resolver
from eivwidgets.data.table import Table
from eivwidgets.errors import refusal
from eivwidgets.messages import Message
from eivwidgets.session.plotted import typical
from eivwidgets.session.series_points import plot_units, points_of, resolved_once
from eivwidgets.session.state import FIELDS, AddedPoint, Changes, Field, State, WhatIf

SLID = Message("session.u_slid")


def as_indices(points: ArrayLike, count: int) -> IntArray:
    """One index or several, checked against the number of points."""
    indices = np.ravel(points)
    if len(indices) and indices.dtype.kind not in "iu":
        raise refusal("session_use.not_points", given=repr(points))
    if len(outside := indices[(indices < 0) | (indices >= count)]):
        raise refusal("session_use.unknown_point", index=outside[0], n=count)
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
        raise refusal("session_use.not_a_point_yet", row=unfinished[0] + 1)
    now = dict(shown.current)
    for name, given in zip(FIELDS, (x, y, ux, uy), strict=True):
        if given is not None:
            is_one = not isinstance(given, list | tuple) and np.ndim(given) == 0
            each = np.full(len(indices), given) if is_one else given
            values = as_column(each, name, len(indices))
            check_column(values, name, indices)
            now[name] = now[name].copy()
            now[name][indices] = values
    changed = [n for n in FIELDS if (now[n][indices] != shown.current[n][indices]).any()]
    if not changed:
        return state
    what_if = state.what_if
    for name in changed:
        rows = np.flatnonzero((shown.complete & (now[name] != shown.measured[name]))[: shown.rows])
        what_if = what_if.with_changes(name, Changes(rows, now[name][rows]))
    added = zip(*(now[name][shown.rows :].tolist() for name in FIELDS), strict=True)
    what_if = replace(what_if, added=tuple(AddedPoint(*point) for point in added))
    return state.with_series(what_if=what_if)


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


def slide_u(state: State, column: int, size: float) -> State:
    """Give a column, measured or plotted, this typical uncertainty in its own unit.

    Where it had none, or only what a slider gave it, that is measured data. It goes to the column
    that was measured, and so outlasts any formula of the axes. Otherwise it is a what-if.
    """
    sizes = as_column(size, "uy", 1)
    check_column(sizes, "uy")
    table, size = state.table, float(sizes[0])
    formula = table.columns[column].formula
    inputs = set(formula.columns.values()) if formula else {column}
    source = inputs.pop() if len(inputs) == 1 else column
    used = points_of(state).used[: len(table)]

    def size_in(changed: Table) -> float:
        u = Resolver(changed).quantity(column).u
        return 0.0 if u is None else typical(u[used])

    is_slid = table.columns[source].u_note == SLID and table.columns[source].u is None
    if is_slid or Resolver(table).quantity(source).u is None:
        per_unit = size_in(_with_slid(table, source, 1.0))
        slid = _with_slid(table, source, size / (per_unit or 1.0))
        return with_table(state, slid)
    if column in table.plotted:
        axis = "xy"[table.plotted.index(column)]
        name: Field = "ux" if axis == "x" else "uy"
        return set_typical_u(state, name, size * _plot_scale(state, axis))
    return _with_scaled_u(state, column, size)


def _with_slid(table: Table, index: int, size: float) -> Table:
    own = f"{size:.12g}" if size else ""
    text = "; ".join(filter(None, (own, kept_rule(table.columns[index], shared=True))))
    return with_rule(table, index, text).with_column(index, u_note=SLID if size else None)


def _with_scaled_u(state: State, column: int, size: float) -> State:
    """The what-if that a column which the axes' formulas use had this typical uncertainty."""
    table, shown = state.table, points_of(state)
    rows = np.flatnonzero(shown.used[: shown.rows])
    u = Resolver(table).quantity(column).u
    assert u is not None
    now = typical(u[rows])
    if np.isclose(size, now, rtol=1e-12, atol=0):
        scaled = u
    else:
        scaled = u * size / now if now else np.full(len(u), size)
    scaled = np.where(np.isfinite(scaled), scaled, np.nan)
    supposed = points_of(state.with_series(table=with_u_of_points(table, column, scaled, None)))
    ux, uy = (
        supposed.measured[name][rows] if column in table.needed_by([axis]) else None
        for name, axis in zip(FIELDS[2:], table.plotted, strict=True)
    )
    return suppose(state, rows, ux=ux, uy=uy)


def _plot_scale(state: State, axis: str) -> float:
    """What a step along an axis in the series' own unit is in the plot's."""
    units = plot_units(state)
    own = getattr(resolved_once(state.table), axis).unit
    if units is None or own in ("", wanted := units["xy".index(axis)]) or not wanted:
        return 1.0
    from eivwidgets.units import difference_factor

    return difference_factor(own, wanted) or 1.0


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
    return state.with_series(what_if=replace(state.what_if, added=added))


def reset(state: State) -> State:
    """Drop the what-ifs of every series."""
    if not state.has_what_ifs:
        return state
    none = WhatIf()
    return replace(state, series=tuple(replace(each, what_if=none) for each in state.series))


def keep_uncertainties(state: State) -> State:
    """Make the supposed uncertainties the measured ones. Moved and added points stay what-ifs."""
    shown = points_of(state)
    table, log = state.table, state.log
    for axis, name in zip("xy", FIELDS[2:], strict=True):
        if changes := state.what_if.of(name):
            index, scale = table.axis(axis), _plot_scale(state, axis)
            u, measured = shown.current[name][: shown.rows], shown.measured[name][: shown.rows]
            before, after = (typical(each[changes.rows]) / scale for each in (measured, u))
            if not measured.any():
                # Otherwise a point that is put back later would count as exact.
                idle = np.flatnonzero(~shown.used[: shown.rows])
                u = _filled(u, idle, typical(u[shown.used[: shown.rows]]))
            u = np.where(np.isfinite(u), u / scale, np.nan)
            table = with_u_of_points(table, index, u, Message("session.u_by_hand"))
            key = "session.u_kept.one" if len(changes) == 1 else "session.u_kept"
            values = {"name": table.columns[index].name, "before": before, "after": after}
            log += (Message(key, values, n=len(changes), row=changes.rows[0] + 1),)
    if table is state.table:
        return state
    what_if = replace(state.what_if, ux=Changes(), uy=Changes())
    return state.with_series(table=table, log=log, what_if=what_if)


def _filled(u: FloatArray, rows: IntArray, size: float) -> FloatArray:
    filled = u.copy()
    filled[rows] = np.where(u[rows] == 0, size, u[rows])
    return filled


def _without(what_if: WhatIf, name: Field, rows: ArrayLike) -> WhatIf:
    """The what-ifs, less those on one field of these rows."""
    changes = what_if.of(name)
    kept = ~np.isin(changes.rows, rows)
    return what_if.with_changes(name, Changes(changes.rows[kept], changes.values[kept]))


def _surviving(before: State, after: State) -> WhatIf:
    """The what-ifs, less any that would hide a number which has just been measured otherwise."""
    what_if = before.what_if
    if what_if:
        old, new = points_of(before).measured, points_of(after).measured
        for name in FIELDS:
            what_if = _without(what_if, name, np.flatnonzero(old[name] != new[name]))
    return what_if


def with_table(state: State, table: Table, entry: Message | None = None) -> State:
    """The state with another table of the same rows and axes, and an entry for the log."""
    changed = state.with_series(table=table, log=(*state.log, entry) if entry else state.log)
    return changed.with_series(what_if=_surviving(state, changed))
