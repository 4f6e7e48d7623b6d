"""A formula of whole columns, for a transformed axis or an uncertainty."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.formulas.dimensions import resolve
from eivwidgets.formulas.evaluation import with_gradients
from eivwidgets.formulas.parser import check_names, parse_formula
from eivwidgets.messages import Message
from eivwidgets.units.spelling import parse_unit


class ColumnResult(NamedTuple):
    """Each gradient is in the unit of the result per unit of that column."""

    values: FloatArray
    gradients: dict[str, FloatArray]
    unit: str
    warnings: tuple[Message, ...] = ()


def names_in(formula: str, known: Collection[str] = ()) -> tuple[str, ...]:
    """The names that a formula uses, in order. The `known` ones may hold spaces."""
    return parse_formula(formula, known).names


def evaluate(
    formula: str, values: Mapping[str, FloatArray], units: Mapping[str, str]
) -> ColumnResult:
    """The formula for each row, in the columns' own units: cm², not m².

    A row for which it has no value comes back NaN or infinite, for the caller to name.
    """
    parsed = parse_formula(formula, values)
    check_names(parsed, values, noun="column")
    used = {name: np.asarray(values[name], dtype=np.float64) for name in parsed.names}
    read = {name: parse_unit(units.get(name, "")) for name in used}
    resolved = resolve(parsed, read, values=used, of_columns=True)
    result, gradients = with_gradients(resolved.formula.root, used)
    shape = np.broadcast_shapes(*(np.shape(column) for column in (used or values).values()))
    return ColumnResult(
        np.broadcast_to(result, shape).copy(),
        {name: np.broadcast_to(gradients[name], shape).copy() for name in used},
        str(resolved.unit),
        # An axis says in its label which unit a logarithm was divided by.
        tuple(notice for notice in resolved.warnings if notice.code != "depends_on_unit"),
    )
