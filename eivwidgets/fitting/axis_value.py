"""What the user gives for x or y, as an `Estimate` on that axis, with any doubt about its unit."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data, Table, table_of
from eivwidgets.data.foreign_columns import on_the_clock
from eivwidgets.data.resolver import Resolver
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.estimates import axis_unit, exact, linear
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.messages import Doubt, Mend, Message, unannounced
from eivwidgets.uncertainty import Estimate, propagate
from eivwidgets.uncertainty.estimate import as_estimate, converted, in_unit_of, unit_read
from eivwidgets.uncertainty.stated import finite_number
from eivwidgets.units import for_name, value_conversion
from eivwidgets.units.algebra import Unit, conversion, is_difference, says_temperature
from eivwidgets.units.foreign import taken_apart

_ACTIONS = {"x": "predict", "y": "invert"}


def is_sequence(given: Any) -> bool:
    return (
        isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "ndim", 1) > 0
    )


def value_on_axis(data: Data, axis: str, given: Any, u: Any) -> tuple[Estimate, list[Message]]:
    """`u` is a standard uncertainty for a value that has none of its own."""
    if (foreign := taken_apart(given)) is not None and foreign.is_time:
        since = on_the_clock(foreign, _name(data, axis), data.warnings)
        given = (float(since.values), 0, since.unit)
    stated = as_estimate(given, axis)
    value = on_axis(data, axis, stated)
    size = uncertainty_on_axis(data, axis, u, value.value)
    if size and value.u:
        raise refusal("fit_reading.u_twice", name=axis, u=f"u{axis}", value=str(value))
    if size:
        value = linear([(size, Estimate(0, 1))], value.value, axis_unit(data, axis))
    return value, list(doubts_about(data, axis, [stated]))


def on_axis(data: Data, axis: str, stated: Estimate) -> Estimate:
    unit = axis_unit(data, axis)
    if is_difference(_name(data, axis)) and unit_read(stated).on_scale:
        stated = converted(stated, Unit(unit_read(stated).powers))
    if stated.unit and conversion(unit_read(stated), unit) is None:
        measured = _through_formula(data, axis, stated)
        if measured is not None:
            mend = _mend("as_measured", axis, [measured])
            raise refusal("fit_reading.not_on_axis", [mend], **_told(data, axis, stated))
    return in_unit_of(stated, exact(0, unit), axis)


def uncertainty_on_axis(data: Data, axis: str, given: Any, value: float) -> float:
    """A number in the axis's unit, a quantity or a text such as "3 mm", or "2 %" of the value."""
    if given is None:
        return 0.0
    name, step = f"u{axis}", exact(0, Unit(axis_unit(data, axis).powers))
    if not isinstance(given, int | float):
        stated = as_estimate(given, name)
        if stated.u:
            raise refusal("fit_reading.u_is_uncertain", name=name, value=str(stated))
        if stated.unit in ("%", "‰", "ppm") and stated.unit != step.unit:
            given = stated.to("").value * abs(value)
        else:
            given = in_unit_of(converted(stated, Unit(unit_read(stated).powers)), step, name).value
    u = finite_number(given, name)
    if u < 0:
        raise refusal("fit_reading.negative_u", name=name, u=u)
    return u


def doubts_about(data: Data, axis: str, stated: list[Estimate]) -> Iterator[Message]:
    """Where the unit of these values allows a second reading. A bare number never does."""
    unit, first = axis_unit(data, axis), stated[0]
    found = conversion(unit_read(first), unit)
    if not first.unit or found is None or unit_read(first) == unit:
        return
    taken = [on_axis(data, axis, each) for each in stated]
    if found[1]:
        if says_temperature(_name(data, axis)) or is_difference(_name(data, axis)):
            return
        kinds = ("as_temperature", "as_difference")
        others = [Estimate(each.value * found[0], each.u * found[0]) for each in stated]
    elif unit:
        return
    elif None not in (measured := [_through_formula(data, axis, each) for each in stated]):
        kinds, others = ("as_axis", "as_measured"), measured  # type: ignore[assignment]
    else:
        kinds, others = ("as_axis", "as_bare"), [Estimate(each.value, each.u) for each in stated]
    one, other = taken[0].value, others[0].value
    points = data.x if axis == "x" else data.y
    is_settled = _distance(points, one) < 0.5 * _distance(points, other)
    if math.isclose(one, other, rel_tol=1e-9) or (is_settled and "as_measured" not in kinds):
        return
    mends = [_mend(kinds[0], axis, taken), _mend(kinds[1], axis, others)]
    values = {**_told(data, axis, first), "one": one, "other": other}
    yield Doubt(f"fit_reading.value_on_axis.{kinds[1]}", values, mends)


def _distance(points: FloatArray, value: float) -> float:
    """How far a value lies outside the points, with their own span allowed on either side."""
    span = np.ptp(points)
    return float(max(points.min() - span - value, value - points.max() - span, 0.0))


def _name(data: Data, axis: str) -> str:
    return data.x_name if axis == "x" else data.y_name


def _told(data: Data, axis: str, stated: Estimate) -> dict[str, Any]:
    return {"given": f"{stated.value:g} {stated.unit}", "name": _name(data, axis)}


def _mend(kind: str, axis: str, values: list[Estimate]) -> Mend:
    """Bare numbers are on the axis as they stand."""
    numbers = [float(f"{each.value:.12g}") for each in values]
    arguments: dict[str, Any] = {axis: numbers if len(values) > 1 else numbers[0]}
    if any(each.u for each in values):
        sizes = [float(f"{each.u:.6g}") for each in values]
        arguments[f"u{axis}"] = sizes if len(values) > 1 else sizes[0]
    return Mend(f"fit_reading.{kind}", _ACTIONS[axis], arguments, {"value": numbers[0]})


def _through_formula(data: Data, axis: str, stated: Estimate) -> Estimate | None:
    """The place on an axis such as sin(r), if `stated` is r. None for any other axis."""
    table = table_of(data)
    index = table.axis(axis)
    with suppress(InputError), unannounced(), np.errstate(all="ignore"):
        if table.columns[index].formula is None:
            return _through_heading(_name(data, axis), stated)
        varying = list(varying_behind(table, index))
        if len(varying) != 1:
            return None
        column = table.columns[varying[0]]
        found = value_conversion(stated.unit, for_name(column.unit, column.name))
        if found is None:
            return None
        alone = table.take(np.array([0]))
        for i in range(len(table.columns)):
            alone = alone.with_column(i, u=None, rule=None, repeat_of=None)
        value, u = stated.value * found[0] + found[1], stated.u * found[0]
        alone = alone.with_column(varying[0], values=np.array([value]), u=np.array([u]))
        place = Resolver(alone).quantity(index)
        return Estimate(float(place.values[0]), 0.0 if place.u is None else float(place.u[0]))
    return None


def varying_behind(table: Table, index: int) -> set[int]:
    """The measured columns, constant ones aside, whose values a column's values depend on."""
    column = table.columns[index]
    if column.formula is None:
        return {index} if np.ptp(column.values) else set()
    return set().union(*(varying_behind(table, each) for each in column.formula.columns.values()))


def _through_heading(heading: str, stated: Estimate) -> Estimate | None:
    """For a column that was worked out before it was read, so that only its heading tells how."""
    formula = re.sub(r"^(sin|cos|tan|ln|log10) +(\w+)$", r"\1(\2)", heading)
    names = list(parse_formula(formula, {}).names)
    if len(names) != 1 or names == [heading]:
        return None
    result = propagate(formula, {names[0]: stated})
    return None if result.unit else result
