"""Repeating a measurement in the coordinates in which it was made."""

from dataclasses import replace

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data.data import Data, table_of
from eivwidgets.data.repeats import repeats_of
from eivwidgets.data.resolver import Resolver, parts_of, resolve, states_u
from eivwidgets.data.table import Column


def is_transformed(data: Data) -> bool:
    """Whether either axis is a formula of the measured columns."""
    table = table_of(data)
    return any(table.columns[index].formula for index in table.plotted)


def redraw(
    data: Data, trials: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray, FloatArray]:
    """x, y, u(x), u(y) and rho, each of shape (trials, n), with new errors in the measured columns.

    The uncertainties are carried through the axes' formulas at the new values, as they would be
    in a repeated experiment. A value is NaN where a formula has none.
    """
    table = table_of(data)
    shape = (trials, len(table))
    resolver = Resolver(table)
    repeated = table.map_arrays(lambda array: np.tile(array, trials))
    measured = table.measured_columns()
    draws: dict[int, FloatArray] = {}
    columns = list(repeated.columns)
    for index, column in enumerate(table.columns):
        if column.repeat_of is not None:
            columns[index] = replace(columns[index], repeat_of=None)
        elif index in measured or (column.formula and states_u(column)):
            quantity = resolver.quantity(index)
            values = np.tile(quantity.values, (trials, 1))
            for source, error in quantity.errors.items():
                if source not in draws:
                    draws[source] = rng.standard_normal(shape)
                values += error * draws[source]
            kinds = {part.kind for part in parts_of(column)}
            is_mean = "readings" in kinds or repeats_of(table, index)
            if kinds and not is_mean and not column.formula:
                # A rule such as sqrt(N) or 2 % would be applied to the new readings.
                columns[index] = replace(columns[index], values=values.ravel())
                continue
            u = None if quantity.u is None else np.tile(quantity.u, trials)
            columns[index] = Column(quantity.name, quantity.unit, values.ravel(), u)
    new = resolve(replace(repeated, columns=tuple(columns)))

    def shaped(array: FloatArray | None) -> FloatArray:
        return np.zeros(shape) if array is None else array.reshape(shape)

    x, y = new.x, new.y
    return shaped(x.values), shaped(y.values), shaped(x.u), shaped(y.u), shaped(new.rho)
