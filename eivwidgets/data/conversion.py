"""One series in the units of another."""

from dataclasses import replace

import numpy as np

from eivwidgets.data.data import Data, data_of, is_supposed, rows_of, table_of, with_rows
from eivwidgets.data.table import Column, Recipe, Table
from eivwidgets.errors import refusal


def in_units_of(data: Data, first: Data, series: str) -> Data:
    """The points of a series in the units of the `first`."""
    own, wanted = (data.x_unit, data.y_unit), (first.x_unit, first.y_unit)
    if own == wanted:
        return data
    converted = data_of(table_in_units(table_of(data), own, wanted, series))
    rows = np.array(rows_of(data, range(len(data))), dtype=np.intp)
    return with_rows(converted, rows, is_supposed(data))


def table_in_units(
    table: Table, own: tuple[str, str], wanted: tuple[str, str], series: str
) -> Table:
    """The table whose axes, which are in the units `own`, are in the units `wanted`."""
    from eivwidgets.units import for_name, value_conversion

    axes = list(table.plotted)
    for place, (old, new) in enumerate(zip(own, wanted, strict=True)):
        index = axes[place]
        column = table.columns[index]
        if old == new:
            continue
        if not (old and new):
            raise refusal(
                "points.unlike_series.no_unit", series=series, name=column.name, unit=old or new
            )
        found = value_conversion(for_name(old, column.name), for_name(new, column.name))
        if found is None:
            raise refusal(
                "points.unlike_series", series=series, name=column.name, own=old, unit=new
            )
        if _stands_alone(table, index):
            table = _scaled(table, index, new, found)
        else:
            # Rules and formulas were written for the old unit, so the column stays as it is.
            shown = Column(column.name, new, np.empty(0), formula=Recipe("value", {"value": index}))
            axes[place] = len(table.columns)
            table = replace(table, columns=(*table.columns, shown), axes=(axes[0], axes[1]))
    return table


def _stands_alone(table: Table, index: int) -> bool:
    others = [i for i in range(len(table.columns)) if i != index]
    column = table.columns[index]
    is_used = index in table.needed_by(others) or table.needed_by([index]) != [index]
    return not (is_used or column.rule or column.formula)


def _scaled(table: Table, index: int, unit: str, conversion: tuple[float, float]) -> Table:
    column, (scale, shift) = table.columns[index], conversion
    return table.with_column(
        index,
        unit=unit,
        values=column.values * scale + shift,
        u=None if column.u is None else column.u * scale,
        shared={name: sizes * scale for name, sizes in column.shared.items()},
    )
