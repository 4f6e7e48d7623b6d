"""A formula of a fit's parameters."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from eivwidgets.data import Data
from eivwidgets.errors import refusal
from eivwidgets.fitting.estimates import axis_unit
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.tree import Formula, Number, Sum, names_under, walk
from eivwidgets.messages import announce, unannounced
from eivwidgets.uncertainty import Estimate, propagate
from eivwidgets.uncertainty.bare_estimate import known_warnings
from eivwidgets.uncertainty.estimate import converted, derivation_of, unit_read
from eivwidgets.uncertainty.propagate import checked_inputs
from eivwidgets.units.algebra import Unit, as_named, factor_between, is_difference, says_temperature
from eivwidgets.units.symbols import is_ice_point

_OF_A_LINE = {"slope", "intercept"}
_ALWAYS = 24


def derive(
    parameters: Mapping[str, Estimate],
    data: Data,
    formula: str,
    inputs: Mapping[str, Any] | None = None,
    correlations: Iterable[tuple[str, str, float]] | None = None,
    ambiguous: Mapping[str, str] | None = None,
) -> Estimate:
    """`ambiguous` gives, for a name that several series have, one series' name for it."""
    given = checked_inputs(inputs)
    for name in given:
        if name in parameters:
            raise refusal("fit_reading.input_is_parameter", name=name)
    # Of very many series only the parameters that may be meant are worked out.
    meant = [name for i, name in enumerate(parameters) if i < _ALWAYS or name in str(formula)]
    inputs = {**{name: parameters[name] for name in meant}, **given}
    if ambiguous:
        for name in parse_formula(formula, [*inputs, *ambiguous]).names:
            if name in ambiguous and name not in inputs:
                raise refusal("fit_series.which_series", name=name, example=ambiguous[name])
    axis = axis_unit(data, "x")
    if axis.symbol == "K" and set(parameters) == _OF_A_LINE:
        # In intercept + slope·T a temperature is a place on the axis, whatever its scale.
        for name in _read_forwards(parse_formula(formula, inputs)) & given.keys():
            meaning = data.x_name if name == "x" else name
            is_place = says_temperature(meaning) and not is_difference(data.x_name)
            if is_place and unit_read(given[name]).on_scale:
                inputs[name] = given[name].to("K")
    if axis.on_scale and set(parameters) == _OF_A_LINE:
        with unannounced():
            result = _on_temperature_axis(formula, inputs, correlations, axis)
        heard = [warning for each in given.values() for warning in known_warnings(each)]
        announce(warning for warning in known_warnings(result) if warning not in heard)
        return result
    return propagate(formula, inputs, correlations)


def _on_temperature_axis(
    formula: str, inputs: dict[str, Estimate], correlations: Any, axis: Unit
) -> Estimate:
    """With x in °C or °F, units alone cannot tell a place on that axis from a distance along it."""
    correlations = list(correlations) if isinstance(correlations, Iterator) else correlations
    parsed = parse_formula(formula, inputs)
    for name in _read_forwards(parsed) & inputs.keys():
        if inputs[name].unit == "K" and not is_difference(name):
            inputs[name] = inputs[name].to(str(axis))
    result = propagate(formula, inputs, correlations)
    working = derivation_of(result)
    assert working
    step = Unit(axis.powers)
    size = factor_between(unit_read(result), step)
    moved = -inputs["slope"].value * working.sensitivities.get("intercept", 0.0)
    # A result that moves with the origin of x, as −intercept/slope does, is a place on that axis.
    if size is None or unit_read(result).on_scale or not math.isclose(moved * size, 1):
        return result
    used = working.inputs
    if places := [name for name, each in used.items() if as_named(unit_read(each), name).on_scale]:
        readings = {name: converted(inputs[name].to(str(axis)), step) for name in places}
        if factor_between(unit_read(inputs["intercept"]), step) is None:
            distance = propagate(formula, inputs | readings, correlations)
            along = derivation_of(distance)
            assert along
            if math.isclose(sum(along.sensitivities[n] for n in places), -1):
                return distance
        if "intercept" not in places:
            return result
    numbers = [node.value for node in walk(parsed.root) if isinstance(node, Number)]
    numbers += [each.value for each in used.values() if each.unit == "K" and not each.u]
    if any(map(is_ice_point, numbers)):
        return result.to("K")
    return converted(result, axis, size)


def _read_forwards(formula: Formula) -> set[str]:
    """The names that stand for x in intercept + slope·x."""
    names = set()
    for node in walk(formula.root):
        terms = [set(names_under(term)) for _, term in node.parts] if isinstance(node, Sum) else []
        if {"intercept"} in terms:
            names |= {name for term in terms if "slope" in term and len(term) == 2 for name in term}
    return names - _OF_A_LINE
