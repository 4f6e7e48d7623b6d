"""Using a fitted line: reading it forwards, backwards, and through a formula."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from eivwidgets.errors import InputError
from eivwidgets.fitting.band import line_of, scatter_of
from eivwidgets.fitting.fit import Fit
from eivwidgets.formulas.by_hand import is_ice_point
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.formulas.tree import Formula, Number, Sum, names_under, walk
from eivwidgets.uncertainty import Estimate, propagate
from eivwidgets.uncertainty.estimate import as_estimate, converted, from_lineage, in_unit_of
from eivwidgets.uncertainty.lineage import Distribution, ErrorSource, Lineage, combined, new_source
from eivwidgets.uncertainty.propagate import checked_inputs
from eivwidgets.uncertainty.stated import finite_number
from eivwidgets.units.algebra import Unit, as_named, factor_between, is_difference
from eivwidgets.units.spelling import parse_unit

LINE_NAMES = ("slope", "intercept")


class _Line(NamedTuple):
    """The line passes through (x_c, y_c) at its weighted centre. `scatter` is a source of it."""

    slope: Estimate
    intercept: Estimate
    x_c: Estimate
    y_c: Estimate
    scatter: ErrorSource


# All results of one fit must rest on the same sources, or they would lose their covariance.
_LINES: WeakKeyDictionary[Fit, _Line] = WeakKeyDictionary()


def line_estimates(fit: Fit) -> tuple[Estimate, Estimate]:
    """The slope and the intercept, correlated with each other and with all results of this fit."""
    line = _line(fit)
    return line.slope, line.intercept


def predict(fit: Fit, x: Any, ux: Any = 0) -> Estimate:
    line = _line(fit)
    if _is_sequence(x):
        raise InputError("predict takes one x. For several, write [fit.predict(x) for x in xs].")
    at = _reading(x, ux, line.x_c, "x")
    inputs = {"y_c": line.y_c, "slope": line.slope, "x": at, "x_c": line.x_c}
    return propagate("y_c + slope * (x - x_c)", inputs)


def invert(fit: Fit, y: Any, uy: Any = None) -> Estimate:
    line = _line(fit)
    if fit.slope == 0:
        raise InputError("The line is level, so no x belongs to a given y. Check the data.")
    inputs = {"x_c": line.x_c, "y": _mean_reading(fit, y, uy), "y_c": line.y_c, "slope": line.slope}
    return propagate("x_c + (y - y_c) / slope", inputs)


def derive(
    fit: Fit,
    formula: str,
    inputs: Mapping[str, Any] | None = None,
    correlations: Iterable[tuple[str, str, float]] | None = None,
) -> Estimate:
    line, given = _line(fit), checked_inputs(inputs)
    for name in LINE_NAMES:
        if name in given:
            raise InputError(
                f'Input "{name}" is the name of the fit\'s own {name}. Choose another.'
            )
    inputs = {"slope": line.slope, "intercept": line.intercept, **given}
    if line.x_c._unit.on_scale:
        return _on_temperature_axis(formula, inputs, correlations, line.x_c._unit)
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
    assert result._working
    step = Unit(axis.powers)
    size = factor_between(result._unit, step)
    moved = -inputs["slope"].value * result._working.sensitivities.get("intercept", 0.0)
    # A result that moves with the origin of x, as −intercept/slope does, is a place on that axis.
    if size is None or result._unit.on_scale or not math.isclose(moved * size, 1):
        return result
    used = result._working.inputs
    if places := [name for name, each in used.items() if as_named(each._unit, name).on_scale]:
        readings = {name: converted(used[name].to(str(axis)), step) for name in places}
        if factor_between(inputs["intercept"]._unit, step) is None:
            distance = propagate(formula, inputs | readings, correlations)
            assert distance._working
            if math.isclose(sum(distance._working.sensitivities[n] for n in places), -1):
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
    return names - set(LINE_NAMES)


def _line(fit: Fit) -> _Line:
    if fit not in _LINES:
        _LINES[fit] = _new_line(fit)
    return _LINES[fit]


def _new_line(fit: Fit) -> _Line:
    line = line_of(fit)
    x_unit = as_named(parse_unit(fit.data.x_unit), fit.data.x_name)
    y_unit = as_named(parse_unit(fit.data.y_unit), fit.data.y_name)
    shape: Distribution = "normal" if line.dof == math.inf else "t"
    first = new_source(shape, line.dof)
    sources = [first, new_source(shape, line.dof, group=first.group)]
    sources += [new_source(shared=effect.name) for effect in line.shared]
    effects = dict(zip(sources, line.sources(), strict=True))
    height = {source: value for source, (value, _) in effects.items() if value}
    slope = {source: tilt for source, (_, tilt) in effects.items() if tilt}
    intercept = combined([(1, height), (-line.centre, slope)])
    return _Line(
        from_lineage(Lineage(fit.slope, slope), y_unit / x_unit),
        from_lineage(Lineage(fit.intercept, intercept), y_unit),
        from_lineage(Lineage(line.centre, {}), x_unit),
        from_lineage(Lineage(line.value, height), y_unit),
        first,
    )


def _uncertainty(given: Any, axis: Estimate, name: str, value: float) -> float:
    """A number in the axis's unit, or a text such as "3 mm", or "2 %" of the value."""
    if given is None:
        return 0.0
    if isinstance(given, str | Estimate):
        stated = as_estimate(given, name)
        if stated.u:
            raise InputError(f"{name} is {stated}, but an uncertainty is one number.")
        if stated.unit in ("%", "‰", "ppm") and stated.unit != axis.unit:
            given = stated.to("").value * abs(value)
        else:
            given = in_unit_of(stated, converted(axis, Unit(axis._unit.powers)), name).value
    u = finite_number(given, name)
    if u < 0:
        raise InputError(f"{name} is {u:g}, but an uncertainty cannot be negative. Drop the sign.")
    return u


def _reading(given: Any, stated: Any, axis: Estimate, name: str) -> Estimate:
    reading = in_unit_of(as_estimate(given, name), axis, name)
    u = _uncertainty(stated, axis, f"u{name}", reading.value)
    if not u:
        return reading
    if reading.u:
        raise InputError(f"{name} has an uncertainty of its own, {reading}. Leave u{name} out.")
    return from_lineage(Lineage(reading.value, {new_source(): u}), axis._unit)


def _mean_reading(fit: Fit, y: Any, uy: Any) -> Estimate:
    """The mean of the readings of one unknown, with the uncertainty of that mean."""
    line = _line(fit)
    if _is_sequence(y):
        values = [finite_number(each, f"Reading {i} of y") for i, each in enumerate(y, start=1)]
        if not values:
            raise InputError("There is no reading of y. Give one or more.")
    else:
        reading = _reading(y, None if _is_sequence(uy) else uy, line.y_c, "y")
        if reading.u:
            return reading
        values = [reading.value]
    if uy is None:
        scatter = scatter_of(fit)
        if scatter is None:
            raise InputError(
                "uy is missing: this fit believes the stated uncertainties, so it cannot tell that "
                "of a new reading. Give uy, the uncertainty of each reading, or 0 for an exact y."
            )
        # The same scatter sets this uncertainty and the line's, so they share degrees of freedom.
        source = new_source("t", line.scatter.dof, group=line.scatter.group)
        mean, u = _weighted_mean(values, [scatter[1]] * len(values))
    else:
        each = list(uy) if _is_sequence(uy) else [uy] * len(values)
        if len(each) != len(values):
            raise InputError(
                f"uy has {len(each)} values for {len(values)} readings. Give one for each."
            )
        source = new_source()
        # One percentage for all would otherwise give the lower readings more weight.
        sizes = values if _is_sequence(uy) else [math.fsum(values) / len(values)] * len(values)
        stated = [_uncertainty(u, line.y_c, "uy", y) for u, y in zip(each, sizes, strict=True)]
        mean, u = _weighted_mean(values, stated)
    return from_lineage(Lineage(mean, {source: u} if u else {}), line.y_c._unit)


def _weighted_mean(values: list[float], uncertainties: list[float]) -> tuple[float, float]:
    least = min(uncertainties)
    weights = [1.0 if u == least else (least / u) ** 2 for u in uncertainties]
    total = math.fsum(weights)
    mean = math.fsum(w * value for w, value in zip(weights, values, strict=True)) / total
    return mean, least / math.sqrt(total)


def _is_sequence(given: Any) -> bool:
    return (
        isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "ndim", 1) > 0
    )
