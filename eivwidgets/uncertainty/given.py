"""An estimate from what a user gives: numbers, a text, readings, or another library's value."""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.messages import Message
from eivwidgets.uncertainty import lineage as sources
from eivwidgets.uncertainty.bare_estimate import BareEstimate, bare_estimate, rescaled_estimate
from eivwidgets.uncertainty.lineage import Correlations, ErrorSource, Lineage
from eivwidgets.uncertainty.stated import (
    DISTRIBUTIONS,
    Stated,
    finite_number,
    mean_of,
    parse_stated,
)
from eivwidgets.units.algebra import conversion, factor_between
from eivwidgets.units.foreign import Foreign, taken_apart
from eivwidgets.units.spelling import parse_unit

# A variable of `uncertainties` must be the same error each time, or its correlations would be lost.
_SOURCES: dict[Hashable, ErrorSource] = {}


def from_arguments(value: Any, u: Any, unit: Any, distribution: Any, dof: Any) -> BareEstimate:
    """What the arguments of `Estimate` describe."""
    own = _whole(value)
    if own is None:
        stated = parse_stated(value) if isinstance(value, str) else Stated(value)
    else:
        stated = Stated(own.value, own.u, own.unit, own.distribution, own.dof)
    if not isinstance(unit, str) and (named := _unit_of_library(unit)) is not None:
        unit = named
    if (stated.u and u is not None) or (stated.unit and unit):
        raise refusal("estimate.given_twice", given=value)
    unit = stated.unit or unit
    if own is not None and u is None and distribution is None and dof is None:
        return own if own.unit == unit else rescaled_estimate(own, parse_unit(unit))
    size, unit = (stated.u, unit) if u is None else _uncertainty(u, unit)
    return from_stated(
        Stated(
            finite_number(stated.value, Message("estimate.place.value")),
            size,
            unit,
            _distribution(stated.distribution if distribution is None else distribution),
            _degrees(stated.dof if dof is None else dof),
            stated.doubts,
        )
    )


def from_stated(stated: Stated) -> BareEstimate:
    if stated.u < 0:
        raise refusal("estimate.negative_u", u=stated.u)
    source = sources.new_source(stated.distribution, stated.dof)
    lineage = Lineage(stated.value, {source: stated.u} if stated.u else {})
    estimate = bare_estimate(lineage, parse_unit(stated.unit), notes=stated.doubts)
    return replace(estimate, distribution=stated.distribution, dof=stated.dof)


@cache
def physical_constant(name: str) -> BareEstimate:
    """A constant of CODATA, which is the same measurement wherever it is used."""
    constant = CONSTANTS[name]
    return from_stated(Stated(constant.value, constant.u, constant.unit))


def from_sequence(given: Iterable[Any], place: Message | str = "") -> list[BareEstimate]:
    """Each value of a sequence that is not masked, in the unit of the first."""
    items = _held(given)
    found = taken_apart(items)
    if found is None:
        return [from_stated(Stated(number)) for number in _plain_numbers(items, place)]
    if found.values.ndim != 1:
        raise refusal("estimate.not_readings", given=repr(given))
    ours = [each for each in items if isinstance(each, BareEstimate)] if found.errors else []
    known = sources.merged({str(i): each._lineage for i, each in enumerate(ours, start=1)})
    kept = range(len(found.values)) if found.mask is None else np.flatnonzero(~found.mask)
    return [_element(found, int(i), _reading(int(i), place), known) for i in kept]


def mean_of_readings(given: Any, unit: str) -> BareEstimate:
    """s/√n. Readings that have errors of their own keep them, and add only the scatter beyond."""
    if isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        raise refusal("estimate.not_readings", given=repr(given))
    given = _held(given)
    if taken_apart(given) is None:
        return from_stated(mean_of(_plain_numbers(given, ""), unit))
    readings, wanted = from_sequence(given), parse_unit(unit)
    if readings and readings[0].unit and unit:
        found = conversion(readings[0]._unit, wanted)
        if found is None:
            place = Message("estimate.place.reading", number=1)
            raise refusal("estimate.other_kind", place=place, unit=readings[0].unit, wanted=wanted)
        readings = [rescaled_estimate(each, wanted, found[0], found[1]) for each in readings]
    stated = mean_of(
        [each.value for each in readings], readings[0].unit or unit if readings else unit
    )
    if not any(each.u for each in readings):
        return from_stated(stated)
    n, known = len(readings), readings[0]._lineage.correlations
    terms = sources.combined((1 / n, each._lineage.terms) for each in readings)
    # What s²/n would be on average from the readings' own errors alone.
    mean_square = math.fsum(each.u**2 for each in readings) / n
    expected = (mean_square - sources.uncertainty(terms, known) ** 2) / (n - 1)
    if stated.u**2 > expected:
        terms[sources.new_source("t", n - 1)] = math.sqrt(stated.u**2 - expected)
    return bare_estimate(Lineage(stated.value, terms, known), parse_unit(stated.unit))


def _held(given: Iterable[Any]) -> Any:
    """Something that can be gone through twice, as an iterator cannot."""
    return list(given) if isinstance(given, Iterator) else given


def _plain_numbers(items: Iterable[Any], place: Message | str) -> list[float]:
    return [
        float(each)
        if isinstance(each, float) and math.isfinite(each)
        else finite_number(each, _reading(i, place))
        for i, each in enumerate(items)
    ]


def _whole(value: Any) -> BareEstimate | None:
    """A value that brings its own uncertainty or unit as an object."""
    if isinstance(value, BareEstimate):
        return value
    if isinstance(value, str):
        return physical_constant(value.strip()) if value.strip() in CONSTANTS else None
    found = taken_apart(value)
    if found is None or found.values.ndim:
        return None
    if found.mask:
        raise refusal("estimate.masked")
    return _element(found, 0, Message("estimate.place.value"), {})


def _element(found: Foreign, i: int, place: Message, known: Correlations) -> BareEstimate:
    value = finite_number(found.values.flat[i], place)
    u = 0.0 if found.u is None else finite_number(found.u.flat[i], Message("estimate.place.u"))
    if found.errors is None:
        return from_stated(Stated(value, u, found.unit))
    terms = {_source(key): size for key, size in found.errors[i].items()}
    return bare_estimate(Lineage(value, terms, known), parse_unit(found.unit))


def _source(key: Hashable) -> ErrorSource:
    if isinstance(key, ErrorSource):
        return key
    if key not in _SOURCES:
        _SOURCES[key] = sources.new_source()
    return _SOURCES[key]


def _unit_of_library(unit: Any) -> str | None:
    is_unit = type(unit).__module__.partition(".")[0] in ("pint", "astropy")
    found = taken_apart(np.float64(1) * unit) if is_unit else None
    return found.unit if found and found.values.ndim == 0 and found.values == 1 else None


def _uncertainty(u: Any, unit: str) -> tuple[float, str]:
    """Its size in the value's unit, and that unit, which is its own if the value has none."""
    place = Message("estimate.place.u")
    own = None if isinstance(u, str) else _whole(u)
    if own is None:
        return finite_number(u, place), unit
    if own.u:
        raise refusal("estimate.uncertain_u", given=own)
    if not (unit and own.unit):
        return own.value, unit or own.unit
    factor = factor_between(own._unit, parse_unit(unit))
    if factor is None:
        raise refusal("estimate.other_kind", place=place, unit=own.unit, wanted=unit)
    return own.value * factor, unit


def _distribution(given: Any) -> sources.Distribution:
    if (shape := DISTRIBUTIONS.get(str(given).lower())) is None:
        raise refusal("estimate.distribution", given=repr(given))
    return shape


def _degrees(given: Any) -> float:
    if isinstance(given, float) and given == math.inf:
        return given
    degrees = finite_number(given, Message("estimate.place.argument", name="dof"))
    if degrees < 1:
        raise refusal("estimate.few_dof", dof=degrees)
    return degrees


def _reading(index: int, of: Message | str) -> Message:
    if of:
        return Message("estimate.place.reading.of", number=index + 1, name=of)
    return Message("estimate.place.reading", number=index + 1)
