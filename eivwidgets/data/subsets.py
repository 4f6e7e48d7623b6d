"""Tables of fewer rows: a range of x, chosen rows, and one row for each x."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.data.means import Means, with_unit
from eivwidgets.data.recipes import kept_rule
from eivwidgets.data.repeats import groups_of
from eivwidgets.data.resolver import Quantity, resolve
from eivwidgets.data.table import Column, Recipe, Table
from eivwidgets.errors import InputError, refusal
from eivwidgets.messages import Message


def within(x: FloatArray, low: float | None, high: float | None) -> BoolArray:
    """Which x lie in the range. An end is included, also where a formula has rounded it."""
    slack = 4 * np.spacing(np.abs(x))
    low, high = -math.inf if low is None else low, math.inf if high is None else high
    is_within: BoolArray = (x + slack >= low) & (x - slack <= high)
    return is_within


def in_range(table: Table, given: Any) -> Table:
    x = resolve(table).x
    low, high = _ends(given, x, table.warnings)
    if low > high:
        raise refusal("points.reversed_range", low=low, high=high)
    rows = np.flatnonzero(within(x.values, low, high))
    if not len(rows) and len(table):
        least, most = (with_unit(end, x.unit) for end in (x.values.min(), x.values.max()))
        raise refusal("points.empty_range", name=x.name, low=low, high=high, least=least, most=most)
    if len(rows) == len(table):
        return table
    low = low if math.isfinite(low) else x.values.min()
    high = high if math.isfinite(high) else x.values.max()
    counts = {"after": len(rows), "before": len(table)}
    note = Message("data.selected", counts, name=x.name, low=low, high=with_unit(high, x.unit))
    return _noted(_renumbered(table.take(rows), len(table), rows), note)


def _ends(given: Any, x: Quantity, notes: tuple[Message, ...]) -> tuple[float, float]:
    from eivwidgets.data.foreign_columns import in_unit, on_the_clock
    from eivwidgets.units.foreign import taken_apart

    def on_axis(end: Any) -> float:
        if (found := taken_apart(end)) is not None and found.is_time:
            end = (float(on_the_clock(found, x.name, notes).values), 0, found.unit)
        return in_unit(end, x.unit, "x")

    try:
        if isinstance(given, str | bytes):
            raise TypeError
        low, high = given
        low = -math.inf if low is None else on_axis(low)
        high = math.inf if high is None else on_axis(high)
    except InputError:
        raise
    except (TypeError, ValueError):
        low = high = math.nan
    if math.isnan(low) or math.isnan(high):
        raise refusal("points.not_a_range", given=repr(given))
    return low, high


def chosen_rows(count: int, choice: Any) -> IntArray:
    """The rows that a slice, an index, indices or a mask choose."""
    try:
        rows = np.atleast_1d(np.arange(count)[choice])
    except (IndexError, TypeError, ValueError):
        rows = None
    if rows is None or rows.ndim != 1 or choice is None:
        raise refusal("points.not_rows", given=repr(choice)[:60], count=count)
    return rows


def with_only(table: Table, rows: IntArray) -> Table:
    kept = _renumbered(table.take(rows), len(table), rows)
    if len(rows) == len(table):
        return kept
    return _noted(kept, Message("data.sliced", after=len(rows), before=len(table)))


def _renumbered(table: Table, before: int, rows: IntArray) -> Table:
    """Warnings follow their points, and go with the last of them."""
    new = np.full(before, -1)
    new[rows] = np.arange(len(rows))
    warnings = []
    for warning in table.warnings:
        points = [new[point] for point in warning.points if point < before and new[point] >= 0]
        if points or not warning.points:
            warnings.append(warning.changed(points=points))
    return replace(table, warnings=tuple(warnings))


def _noted(table: Table, note: Message) -> Table:
    if table.source is None:
        return table
    description = (*table.source.description, note)
    return replace(table, source=replace(table.source, description=description))


def merged(table: Table) -> Table:
    """One row for each value of the plotted x: see "Repeats" in docs/uncertainties.md."""
    points = resolve(table)
    x, y = points.x, points.y
    firsts, group = groups_of(x.values)
    if len(firsts) == len(table):
        return table
    is_stated = y.u is not None and bool(y.u.any())
    means = Means(y.name, y.unit, y.values, group, len(firsts), y.u if is_stated else None)
    if means.u is None:
        uy, account, warnings = (
            means.scatter_u(True),
            means.account("pooled"),
            means.scatter_warnings() + means.odd_reading(),
        )
        note = Message("data.u_note.pooled", s=means.shown_s())
    else:
        uy, account = means.stated_u, means.account("weighted")
        note, warnings = Message("data.u_note.weighted"), means.stated_warnings(means.u)
    ux = None if x.u is None else np.sqrt(means.total(x.u**2) / means.count)
    rho = None
    if points.rho is not None and means.u is not None and uy is not None:
        with np.errstate(all="ignore"):
            together = means.total(means.share * points.rho * means.u) / uy
        rho = np.clip(np.nan_to_num(together), -1, 1)
    old_x, old_y = (table.columns[index] for index in table.plotted)
    columns = (
        replace(_shared_only(old_x, x, means), values=x.values[firsts], u=ux, u_note=old_x.u_note),
        replace(_shared_only(old_y, y, means), u=uy, u_note=note),
    )
    inherited = dict.fromkeys((*table.warnings, *x.warnings, *y.warnings))
    moved = (each.changed(points=sorted(set(group[list(each.points)]))) for each in inherited)
    new = Table(columns, rho=rho, source=table.source, warnings=(*moved, *warnings))
    counts = {"before": len(table), "after": len(firsts)}
    return _noted(new, Message("data.merged", counts, name=x.name, mean=account))


def _shared_only(column: Column, quantity: Quantity, means: Means) -> Column:
    """The column of the means, with the errors that no repeating reduces."""
    if not (column.formula or column.shared):
        rule = kept_rule(column, shared=True)
        return Column(quantity.name, quantity.unit, means.mean, rule=Recipe(rule) if rule else None)
    shared = {
        name: means.total(means.share * (offset + gain * quantity.values))
        for name, (offset, gain) in quantity.shared.items()
    }
    return Column(quantity.name, quantity.unit, means.mean, shared=shared)
