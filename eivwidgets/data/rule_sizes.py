"""The standard uncertainty that each part of a rule gives to a column."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data.rules import EXAMPLES, RulePart
from eivwidgets.data.table import Column
from eivwidgets.errors import InputError, refusal
from eivwidgets.messages import Message


def amount(part: RulePart, unit: str) -> float:
    """The part's fixed amount, as a standard uncertainty in the column's unit."""
    return sum(size * factor(own, unit, part.text) for size, own in part.amounts) / part.divisor


def factor(own: str, unit: str, text: str) -> float:
    """What a difference in the unit `own` is multiplied by to be one in `unit`."""
    if own in ("", unit):
        return 1.0
    from eivwidgets.units import difference_factor

    found = difference_factor(own, unit) if unit else None
    if found is None:
        key = "rules.other_unit" if unit else "rules.other_unit.column_has_none"
        raise refusal(key, text=text, own=own, unit=unit)
    return found


def conversion(own: str, unit: str, text: str) -> tuple[float, float]:
    """The factor and the offset that take a value in the unit `own` to `unit`."""
    if own in ("", unit):
        return 1.0, 0.0
    from eivwidgets.units import value_conversion

    return value_conversion(own, unit) or (factor(own, unit, text), 0.0)


def misgiving(part: RulePart, name: str, values: FloatArray) -> Message | None:
    """A warning about a rule that was understood, but is unlikely to be what these values need."""
    if part.kind == "counts" and np.any(values % 1 > 0):
        return Message("data.not_counts", text=part.text)
    count = re.search(r"\+ ?([1-9]) ?\)?$", part.text) if part.kind == "limit" else None
    if count and part.share and np.all(~(5 * part.share * np.abs(values) > int(count[1]))):
        return Message("data.amount_or_digits", count=count[1], text=part.text, name=name)
    return None


def mean_and_standard_error(
    readings: Sequence[Column], unit: str, text: str
) -> tuple[FloatArray, FloatArray]:
    """The mean of each row and s/√n, over the readings that are not blank."""
    for column in readings:
        if column.formula or column.unit not in ("", unit):
            raise refusal("rules.unlike_readings", text=text, name=column.name)
    stack = np.array([column.values for column in readings])
    count = np.isfinite(stack).sum(axis=0)
    mean = np.nansum(stack, axis=0) / count
    squares = np.nansum((stack - mean) ** 2, axis=0)
    return mean, np.where(count > 1, np.sqrt(squares / (count * (count - 1))), np.nan)


def from_formula(
    text: str, values: Mapping[str, FloatArray], units: Mapping[str, str], unit: str
) -> FloatArray:
    """A formula of the columns, in the column's unit.

    People write "0.01*L + 0.1" and mean numbers in the unit of L, so a formula whose columns share
    one unit is read as bare numbers when it makes no sense with that unit.
    """
    from eivwidgets.formulas.column_formula import evaluate
    from eivwidgets.units import as_difference, difference_factor, display

    # 0.3 + 0.005·|T| is of the reading in °C, and 0.01·p + 0.5 is in percentage points.
    is_percent = display(unit) == "%"
    units = {
        n: "" if is_percent and own == unit else as_difference(own) for n, own in units.items()
    }
    try:
        result = evaluate(text, values, units)
        scale = difference_factor(result.unit, unit) if result.unit and unit else None
        if scale is not None:
            return result.values * scale
    except InputError:
        if len(set(units.values())) > 1:
            raise
    else:
        if not result.unit:
            return result.values
    if len(set(units.values())) > 1:
        raise refusal("rules.formula_unit", text=text, unit=result.unit, examples=EXAMPLES)
    return evaluate(text, values, dict.fromkeys(units, "")).values
