"""A fit's numbers as `Estimate`s, all resting on the same sources so that they stay correlated."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.fitting.solution import Solution
from eivwidgets.messages import Message, announce, unannounced
from eivwidgets.uncertainty import Estimate, propagate
from eivwidgets.uncertainty.bare_estimate import known_warnings
from eivwidgets.uncertainty.estimate import derivation_of, from_lineage, lineage_of, unit_read
from eivwidgets.uncertainty.lineage import (
    Distribution,
    ErrorSource,
    Lineage,
    Terms,
    combined,
    merged,
)
from eivwidgets.units.algebra import Unit, as_named
from eivwidgets.units.spelling import parse_unit


def axis_unit(data: Data, axis: str) -> Unit:
    """The unit of "x" or "y"."""
    unit, name = (data.x_unit, data.x_name) if axis == "x" else (data.y_unit, data.y_name)
    return as_named(parse_unit(unit), name)


def exact(value: float, unit: Unit) -> Estimate:
    return from_lineage(Lineage(float(value), {}), unit)


def parameter_estimate(solution: Solution, index: int) -> Estimate:
    if solution.settings.model is None:
        x_unit, y_unit = axis_unit(solution.data, "x"), axis_unit(solution.data, "y")
        unit = (y_unit / x_unit, y_unit)[index]
    else:
        unit = parse_unit(solution.units[index])
    return _estimate(solution, solution.values[index], solution.spread.root[index], unit)


def height_estimate(solution: Solution, x: float) -> Estimate:
    """The height of the fit at an exact x."""
    place = np.array([x])
    with np.errstate(all="ignore"):
        height, shifts = solution.at(place)[0], solution.shifts_at(place)[0]
    return _estimate(solution, height, shifts, axis_unit(solution.data, "y"))


def linear(parts: Iterable[tuple[float, Estimate]], value: float, unit: Unit) -> Estimate:
    """The estimate that has this value, and moves as the weighted sum of the parts does."""
    lineages = [(weight, lineage_of(part)) for weight, part in parts]
    terms = combined((weight, lineage.terms) for weight, lineage in lineages)
    known = merged({str(i): lineage for i, (_, lineage) in enumerate(lineages)})
    return from_lineage(Lineage(float(value), terms, known), unit)


def worked_out(
    formula: str, inputs: Mapping[str, Estimate], warnings: Iterable[Message]
) -> Estimate:
    """One of our own formulas, which means what it says whatever the units. It announces doubts."""
    with unannounced():
        result = propagate(formula, inputs)
    working, own = derivation_of(result), tuple(warnings)
    assert working
    announce(own)
    inherited = [warning for each in inputs.values() for warning in known_warnings(each)]
    working = replace(working, warnings=(*inherited, *own))
    return from_lineage(lineage_of(result), unit_read(result), working)


def own_source(solution: Solution, key: bytes) -> ErrorSource:
    """A source whose size came from the same points as the fit's, and so has its dof."""
    shape: Distribution = "normal" if solution.u_dof == math.inf else "t"
    return ErrorSource(key, solution.origin.points, shape, solution.u_dof)


def _estimate(solution: Solution, value: float, shifts: FloatArray, unit: Unit) -> Estimate:
    """The quantity that each source of the fit's spread moves by so much."""
    origin, spread = solution.origin, solution.spread
    sources: list[Terms] = [
        {own_source(solution, origin.points + b"%d" % column): 1.0}
        for column in range(spread.own.shape[1])
    ]
    given = {}
    for error in spread.shared:
        key = origin.instruments + error.name.encode()
        if error.given is None:
            sources.append({ErrorSource(key, key, "normal", math.inf, error.name): 1.0})
        elif isinstance((solution.settings.fixed or {})[error.name], str | tuple | list):
            # Each series reads the text anew, and it is still one quantity.
            sources.append({ErrorSource(key, key, error.given.distribution, error.given.dof): 1.0})
        else:
            given[error.name] = lineage = lineage_of(error.given)
            sources.append(combined([(1 / error.given.u, lineage.terms)]))
    terms = combined(pair for pair in zip(shifts.tolist(), sources, strict=True) if pair[0])
    return from_lineage(Lineage(float(value), terms, merged(given)), unit)
