"""A formula of whole columns, for a transformed axis or an uncertainty."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.formulas.dimensions import UnitFormula, resolve
from eivwidgets.formulas.evaluation import value_of, with_gradients
from eivwidgets.formulas.meanings import Amount, choices_of, questions_of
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
    formula: str,
    values: Mapping[str, FloatArray],
    units: Mapping[str, str],
    titles: Mapping[str, str] | None = None,
) -> ColumnResult:
    """The formula for each row, in the columns' own units: cm², not m².

    A row for which it has no value comes back NaN or infinite, for the caller to name. `titles` are
    the names of the columns that the formula calls x or y. A doubt gives the numbers of one row.
    """
    parsed = parse_formula(formula, values)
    check_names(parsed, values, noun="column")
    used = {name: np.asarray(values[name], dtype=np.float64) for name in parsed.names}
    read = {name: parse_unit(units.get(name, "")) for name in used}
    shape = np.broadcast_shapes(*(np.shape(column) for column in (used or values).values()))

    def resolved_from(text: str) -> UnitFormula:
        tree = parsed if text == formula else parse_formula(text, values)
        return resolve(tree, read, values=used, titles=titles, of_columns=True)

    def result_of(text: str) -> Amount:
        found = resolved_from(text)
        return Amount(np.broadcast_to(value_of(found.formula.root, used), shape), found.unit)

    resolved = resolved_from(formula)
    result, gradients = with_gradients(resolved.formula.root, used)
    questions = questions_of(choices_of(resolved), result_of)
    return ColumnResult(
        np.broadcast_to(result, shape).copy(),
        {name: np.broadcast_to(gradients[name], shape).copy() for name in used},
        str(resolved.unit),
        # An axis says in its label which unit a logarithm was divided by, so that is no warning.
        tuple(question.doubt(resolved.unit) for question in questions),
    )
