"""The formulas of the two axes, which all series have in common as they share one plot."""

from dataclasses import replace

import numpy as np

from eivwidgets.data.recipes import pruned, require_complete, symbol, with_axes
from eivwidgets.data.resolver import resolve
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError, refusal
from eivwidgets.session.plotted import beyond
from eivwidgets.session.renames import renamed
from eivwidgets.session.series_points import MeasuredPoints, plot_units
from eivwidgets.session.state import Range, Series, State, WhatIf


def axis_formulas(table: Table) -> tuple[str, str]:
    """The texts that `set_axes` would be given to leave the axes as they are."""

    def text(index: int, measured: int) -> str:
        column = table.columns[index]
        if column.formula:
            return column.formula.text
        return "" if index == measured else column.name

    return text(table.plotted[0], table.x), text(table.plotted[1], table.y)


def set_axes(state: State, x: str = "", y: str = "") -> State:
    """Plot formulas of the measured columns; an empty one is the measured axis itself.

    The what-ifs are dropped, as they were made in the old coordinates. A range is carried over to
    hold the same points.
    """
    texts = (x.strip(), y.strip())
    if texts == axis_formulas(state.table):
        return state
    model = _with_formulas(state.table, texts)
    tables = {state.shown.original: model}
    units = plot_units(state)
    rows = [MeasuredPoints(series, units).rows for series in state.series]
    for series, fitted in zip(state.series, rows, strict=True):
        try:
            if series.original not in tables:
                tables[series.original] = _like(model, series.table)
            table = tables[series.original]
            require_complete(table, resolve(table), fitted)
        except InputError as error:
            if len(state.series) == 1:
                raise
            raise refusal("session_use.in_series", name=series.name, reason=error.reason) from None
    none = WhatIf()
    changed = [replace(each, table=tables[each.original], what_if=none) for each in state.series]
    after = replace(state, series=tuple(changed))
    if texts[0] == axis_formulas(state.table)[0]:
        return after
    new_units = plot_units(after)
    ranged = (
        replace(
            new, range=_carried(MeasuredPoints(old, units), old, MeasuredPoints(new, new_units))
        )
        for old, new in zip(state.series, changed, strict=True)
    )
    return replace(after, series=tuple(ranged))


def _with_formulas(old: Table, texts: tuple[str, str]) -> Table:
    now = axis_formulas(old)
    new_x, new_y = (
        text if text and text != was else None for text, was in zip(texts, now, strict=True)
    )
    table = with_axes(replace(old, axes=None), new_x, new_y)
    axes = [
        kept if text == was else new
        for text, was, kept, new in zip(texts, now, old.plotted, table.plotted, strict=True)
    ]
    return pruned(replace(table, axes=(axes[0], axes[1])))


def _like(model: Table, table: Table) -> Table:
    """The table with the model's formulas, read with its own x and y for those of the model."""
    own = {model.x: table.columns[table.x], model.y: table.columns[table.y]}
    texts = []
    for index, text in zip(model.plotted, axis_formulas(model), strict=True):
        formula = model.columns[index].formula
        used = formula.columns if formula else {text: index}
        texts.append(renamed(text, {n: symbol(own[i].name) for n, i in used.items() if i in own}))
    return _with_formulas(table, (texts[0], texts[1]))


def with_axes_of(model: Table, table: Table) -> Table:
    """A new series' table, on the axes of those before it unless it has formulas of its own."""
    if not any(axis_formulas(model)) or any(axis_formulas(table)):
        return table
    return _like(model, table)


def _carried(before: MeasuredPoints, series: Series, after: MeasuredPoints) -> Range | None:
    if series.range is None:
        return None
    old, new = before.resolved.x.values, after.resolved.x.values
    known = np.isfinite(old) & np.isfinite(new)
    outside, new = beyond(old[known], series.range), new[known]
    if outside.all() or not outside.any():
        return None
    limits = float(new[~outside].min()), float(new[~outside].max())
    if (beyond(new, limits) != outside).any():
        raise refusal("session_use.range_not_carried")
    return limits
