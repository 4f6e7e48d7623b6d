"""The raw readings behind the points: those that were taken, and new ones about a true curve."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Column, Table
from eivwidgets.data.repeats import readings_of, repeats_of
from eivwidgets.data.resolver import Resolver, parts_of
from eivwidgets.data.table import Recipe
from eivwidgets.errors import refusal
from eivwidgets.reports.handouts.printed_digits import as_shown_by, to_digits, to_place

_MOST_STEPS = 60

Curve = Callable[[FloatArray], FloatArray]


class Taken(NamedTuple):
    """The readings of one quantity, a row of `values` for each repeat, with NaN for a blank.

    `u` is there if the repeats state different ones. `scatter` is their standard deviation, if the
    uncertainty of a mean comes from that.
    """

    values: FloatArray
    u: FloatArray | None = None
    scatter: float | None = None


@dataclass(frozen=True, eq=False)
class Bench:
    """`means` is the table with each quantity's mean in the place of its readings.

    A true curve decides the column that `responds`, and the others stay as they were set.
    """

    means: Table
    taken: Mapping[int, Taken]
    responds: int

    def measured(self) -> Table:
        readings = {index: each.values for index, each in self.taken.items()}
        return self._table(readings, self.means, digits=3)

    def carried(self) -> Table:
        """The same with no uncertainties but those of the readings."""
        table = self.measured()
        columns = (replace(each, u=None) if each.formula else each for each in table.columns)
        return replace(table, columns=tuple(columns))

    def drawn(
        self,
        curve: Curve,
        shift: FloatArray,
        closeness: FloatArray,
        rng: np.random.Generator,
        quiet_row: int | None,
    ) -> Table:
        """New readings whose points scatter about y = curve(x) + shift, but for one `quiet_row`.

        `closeness` is the size of each point's errors in y.
        """
        values, gain = self._solved(curve, shift, closeness)
        true = self.means.with_column(self.responds, values=values)
        resolver, readings = Resolver(true), {}
        draws = {i: rng.standard_normal(each.values.shape) for i, each in self.taken.items()}
        if true.rho is not None and {true.x, true.y} <= draws.keys():
            draws[true.y] = true.rho * draws[true.x][0] + np.sqrt(1 - true.rho**2) * draws[true.y]
        for index, taken in self.taken.items():
            quantity = resolver.quantity(index)
            own = np.zeros(len(true)) if quantity.u is None else to_digits(quantity.u, 2)
            size = own if taken.u is None else np.nan_to_num(taken.u)
            errors = size * draws[index]
            if taken.scatter is not None:
                # Repeating does not reduce the part that the column's own rule adds.
                size = np.full(len(true), taken.scatter)
                errors = size * draws[index] + own * rng.standard_normal(len(true))
            errors = errors + 0 * taken.values
            if quiet_row is not None:
                errors[:, quiet_row] -= np.nanmean(errors[:, quiet_row])
            if index == self.responds and not size.any():
                size = to_digits(closeness / np.abs(gain), 2)
            readings[index] = self._rounded(index, quantity.values + errors, size)
            true = true.with_column(index, values=np.nanmean(readings[index], axis=0))
        # A rule such as 2 % or sqrt(N) is applied to the new readings.
        return self._table(readings, true, digits=2)

    def _rounded(self, index: int, readings: FloatArray, size: FloatArray) -> FloatArray:
        parts = parts_of(self.means.columns[index])
        if any(part.kind == "counts" and not part.names for part in parts):
            instrument = self.taken[index].values
            if not np.nansum(instrument % 1):
                return np.maximum(readings.round(), 0.0)
        if not size.any():
            return readings
        flat = as_shown_by(self.taken[index].values, readings.ravel(), size.ravel())
        return flat.reshape(readings.shape)

    def _solved(
        self, curve: Curve, shift: FloatArray, closeness: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """The responding column's true values, by Newton's method, and how y changes with them."""
        columns = (replace(each, u=None, rule=None) for each in self.means.columns)
        bare = replace(self.means, columns=tuple(columns))

        def miss(values: FloatArray) -> FloatArray:
            resolver = Resolver(bare.with_column(self.responds, values=values))
            x, y = (resolver.quantity(index).values for index in bare.plotted)
            return y - curve(x) - shift

        values = bare.columns[self.responds].values
        span = float(np.ptp(values) or np.abs(values).max() or 1)
        missed, damping = miss(values), np.ones(len(values))
        with np.errstate(all="ignore"):
            for _ in range(_MOST_STEPS):
                step = 1e-6 * np.where(values == 0, span, np.minimum(np.abs(values), span))
                gain = (miss(values + step) - missed) / step
                if (np.abs(missed) <= 1e-3 * closeness.max()).all():
                    return values, gain
                tried = values - damping * missed / gain
                after = miss(tried)
                is_better = np.abs(after) <= np.abs(missed)
                values = np.where(is_better, tried, values)
                missed = np.where(is_better, after, missed)
                damping = np.where(is_better, 1.0, damping / 2)
        raise refusal("handout.no_readings", name=bare.columns[self.responds].name)

    def _table(self, readings: Mapping[int, FloatArray], means: Table, digits: int) -> Table:
        """The table of these readings, with each rule replaced by the numbers that it gives."""
        resolver, further = Resolver(means), []
        columns = [replace(each, rule=None) for each in means.columns]
        for index in means.needed_by(means.plotted):
            column = means.columns[index]
            has_own = not column.formula or column.u is not None or column.rule is not None
            u = resolver.quantity(index).u if has_own else None
            columns[index] = replace(columns[index], u=None if u is None else to_digits(u, digits))
            if index not in readings:
                continue
            taken, (first, *others) = self.taken[index], readings[index]
            us = [None] * len(taken.values) if taken.u is None else list(taken.u)
            rule = Recipe("repeats; stated") if u is not None and taken.scatter else None
            own = columns[index].u if us[0] is None else us[0]
            columns[index] = replace(columns[index], values=first, u=own, rule=rule)
            further += [
                Column(f"{column.name} {n + 1}", column.unit, values, us[n], repeat_of=index)
                for n, values in enumerate(others, start=1)
            ]
        rho = None if means.rho is None else to_place(means.rho, -3)
        return replace(means, columns=(*columns, *further), rho=rho)


def bench_of(table: Table, x_uncertain: bool) -> Bench | None:
    """None if the points are the readings. A method that is not `x_uncertain` gets an exact x."""
    table = _with_repeat_columns(table)
    needed = [table.columns[index] for index in table.needed_by(table.plotted)]
    if not any(each.formula or each.repeat_of is not None for each in needed):
        return None
    resolver = Resolver(table)
    loose = (replace(each, repeat_of=None, rule=_random(each), shared={}) for each in table.columns)
    means = replace(table, columns=tuple(loose), source=None, warnings=())
    bare = replace(means, columns=tuple(replace(each, rule=None) for each in means.columns))
    of_x, of_y = (bare.needed_by([axis]) for axis in table.plotted)
    taken = {}
    for index in bare.measured_columns():
        values = resolver.quantity(index).values
        means = means.with_column(index, values=values)
        taken[index] = Taken(values[None, :])
        if not x_uncertain and index not in of_y:
            means = means.with_column(index, u=None, rule=None)
        elif repeats_of(table, index):
            has_own = Resolver(means).quantity(index).u is not None
            taken[index] = _repeats(table, index, has_own)
    responds = min(taken, key=lambda i: (i not in of_y, i in of_x, i != table.y))
    return Bench(means, taken, responds)


def _repeats(table: Table, index: int, has_own_u: bool) -> Taken:
    found = readings_of(table, index)
    group = [index, *repeats_of(table, index)]
    is_read = np.isfinite([table.columns[each].values for each in group])
    values, u = np.full((2, *is_read.shape), np.nan)
    values[is_read] = found.means.values
    if found.means.u is not None:
        u[is_read] = to_digits(found.means.u, 2)
        return Taken(values, u)
    uses_scatter = found.adds_scatter or not has_own_u
    return Taken(values, scatter=found.means.pooled_s if uses_scatter and found.means.dof else None)


def _random(column: Column) -> Recipe | None:
    """The rule without the errors that all readings share, and without the scatter of repeats."""
    parts = [part for part in parts_of(column) if not part.shared and part.kind != "repeats"]
    if column.rule is None or not parts:
        return None
    return replace(column.rule, text="; ".join(part.text for part in parts))


def _with_repeat_columns(table: Table) -> Table:
    """A rule such as "readings t1, t2, t3" says the same as repeats that are not pooled."""
    for index, column in enumerate(table.columns):
        parts = parts_of(column)
        listed = next((part for part in parts if part.kind == "readings"), None)
        if listed is None or column.rule is None:
            continue
        first, *others = (table.columns[column.rule.columns[name]] for name in listed.names)
        text = "; ".join("repeats" if part is listed else part.text for part in parts)
        table = table.with_column(index, values=first.values, rule=replace(column.rule, text=text))
        further = (Column(each.name, column.unit, each.values, repeat_of=index) for each in others)
        table = replace(table, columns=(*table.columns, *further), pooled=False)
    return table
