"""Columns that hold further readings of another column."""

from dataclasses import dataclass, replace

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.data.means import Means
from eivwidgets.data.rules import parse_rule
from eivwidgets.data.table import Column, Table
from eivwidgets.errors import refusal
from eivwidgets.messages import Message

MAX_REPEATS = 50


def repeats_of(table: Table, index: int) -> list[int]:
    """The positions of the columns that repeat this one."""
    return [i for i, column in enumerate(table.columns) if column.repeat_of == index]


def readings_per_point(table: Table) -> float:
    """How many readings a typical point's y is the mean of."""
    for index in table.needed_by(table.plotted[1:]):
        if repeats := repeats_of(table, index):
            counts = np.isfinite([table.columns[i].values for i in (index, *repeats)]).sum(axis=0)
            if counts.any():
                return float(1 / np.mean(1 / counts[counts > 0]))
    return 1.0


@dataclass(frozen=True, eq=False)
class Readings:
    """All the readings of one column. `rule` holds the texts of its rule's random parts."""

    means: Means
    rule: tuple[str, ...]
    adds_scatter: bool
    pooled: bool

    @property
    def mean(self) -> FloatArray:
        return self.means.mean

    def uncertainty(
        self, own: FloatArray | None
    ) -> tuple[FloatArray | None, Message, tuple[Message, ...]]:
        """The u of the means, how it was got, and any warnings, from the column's `own` u."""
        means = self.means
        if means.u is not None:
            return means.stated_u, means.account("weighted"), means.stated_warnings(means.u)
        if own is not None and not self.adds_scatter:
            warnings = means.stated_warnings(own[means.group])
            return own / np.sqrt(means.count), means.account("stated"), warnings
        scatter = means.scatter_u(self.pooled)
        if scatter is None:
            return own, means.account("plain"), ()
        account = means.account("pooled" if self.pooled else "own")
        odd = means.odd_reading() if self.pooled else ()
        if own is None:
            return scatter, account, means.scatter_warnings() + odd
        account = Message("data.mean.with_rule", mean=account, rule="; ".join(self.rule))
        return np.hypot(scatter, own), account, odd


def readings_of(table: Table, index: int, used: BoolArray | None = None) -> Readings:
    first = table.columns[index]
    columns = [first, *(_in_unit_of(first, table.columns[i]) for i in repeats_of(table, index))]
    parts = [p for p in parse_rule(first.rule.text if first.rule else "") if not p.shared]
    stack = np.array([column.values for column in columns])
    is_read = np.isfinite(stack)
    u = None
    if not parts and first.u is not None and any(c.u is not None for c in columns[1:]):
        u = np.array([first.u if c.u is None else c.u for c in columns])[is_read]
    means = Means(first.name, first.unit, stack[is_read], is_read.nonzero()[1], len(table), u, used)
    rule = tuple(part.text for part in parts if part.kind != "repeats")
    return Readings(means, rule, len(rule) < len(parts), table.pooled)


def _in_unit_of(first: Column, repeat: Column) -> Column:
    if repeat.unit in ("", first.unit):
        return repeat
    from eivwidgets.units import value_conversion

    found = value_conversion(repeat.unit, first.unit) if first.unit else None
    if found is None:
        raise refusal(
            "points.unlike_repeat",
            repeat=repeat.name,
            own=repeat.unit,
            name=first.name,
            unit=first.unit or "1",
        )
    scale, shift = found
    u = None if repeat.u is None else repeat.u * scale
    return replace(repeat, values=repeat.values * scale + shift, u=u)


def groups_of(x: FloatArray) -> tuple[IntArray, IntArray]:
    """The first row of each value of x, in the order of the rows, and the group of each row."""
    _, firsts, group = np.unique(x, return_index=True, return_inverse=True, equal_nan=False)
    order = np.argsort(firsts)
    return firsts[order], np.argsort(order)[group]


def as_repeat_columns(table: Table) -> tuple[Table, IntArray]:
    """The table with the rows of one x side by side, and the new row of each old one."""
    x = table.columns[table.x]
    firsts, group = groups_of(x.values)
    count = np.bincount(group, minlength=1)
    if count.max() < 2:
        raise refusal("points.nothing_to_merge", name=x.name)
    if count.max() > MAX_REPEATS:
        value = x.values[firsts[count.argmax()]]
        raise refusal(
            "points.too_many_repeats",
            count=count.max(),
            name=x.name,
            value=value,
            limit=MAX_REPEATS,
        )
    if table.rho is not None or any(map(_has_own_structure, table.columns)):
        raise refusal("points.cannot_merge")
    # rows[k, g] is the row of the k-th reading in group g, or the blank row after the last.
    order = np.argsort(group, kind="stable")
    place = np.arange(len(group)) - np.repeat(np.cumsum(count) - count, count)
    rows = np.full((count.max(), len(firsts)), len(group))
    rows[place, group[order]] = order
    columns = list(table.take(firsts).columns)
    for index, column in enumerate(table.columns):
        if column.formula or index == table.x:
            continue
        is_setting = np.array_equal(column.values, column.values[firsts][group], equal_nan=True)
        if index == table.y or not is_setting:
            columns += [_repeat(column, index, k + 1, rows[k]) for k in range(1, len(rows))]
    merged = replace(table, columns=tuple(columns))
    warnings = (w.changed(points=sorted(set(group[list(w.points)]))) for w in table.warnings)
    return replace(merged, warnings=tuple(warnings)), group


def _has_own_structure(column: Column) -> bool:
    parts = parse_rule(column.rule.text if column.rule else "")
    has_readings = any(part.kind == "readings" for part in parts)
    return has_readings or column.repeat_of is not None or bool(column.shared)


def _repeat(column: Column, index: int, number: int, rows: IntArray) -> Column:
    u = None if column.u is None else np.append(column.u, np.nan)[rows]
    values = np.append(column.values, np.nan)[rows]
    return Column(f"{column.name} {number}", column.unit, values, u, repeat_of=index)
