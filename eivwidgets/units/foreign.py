"""Other libraries' numbers, taken apart with nothing dropped.

A value can be an instance of a library's class only if that library is loaded, so each is looked
for among the loaded modules and none is imported.
"""

import datetime
import math
import sys
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.errors import refusal
from eivwidgets.units.algebra import Unit, conversion, single, unit_of
from eivwidgets.units.spelling import parse_unit
from eivwidgets.units.symbols import ABSOLUTE_ZERO, long_name, short_symbol

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_ESTIMATE = ("eivwidgets.uncertainty.estimate", "Estimate")
_UFLOAT = ("uncertainties", "UFloat")
_SYMBOLS = {
    "degree_Celsius": "°C", "delta_degree_Celsius": "°C", "degree_Fahrenheit": "°F",
    "delta_degree_Fahrenheit": "°F", "revolutions_per_minute": "rpm", "turn": "rev",
    "revolutions_per_second": "rps", "millimeter_Hg": "mmHg", "decibel": "dB",
    "decibelmilliwatt": "dBm", "permille": "‰", "ppm": "ppm", "british_thermal_unit": "Btu",
    "annum": "yr", "unified_atomic_mass_unit": "u",
}  # fmt: skip

Errors = Mapping[Hashable, float]


class Foreign(NamedTuple):
    """Numbers with all that came with them. The arrays have no dimensions for a single value.

    `mask` is true where there is no reading. With `is_time`, the values are POSIX seconds.
    `errors` has, for each value in turn, the size of each elementary error in it, by a key that is
    the same wherever that error occurs.
    """

    values: FloatArray
    u: FloatArray | None = None
    unit: str = ""
    mask: BoolArray | None = None
    is_time: bool = False
    errors: tuple[Errors, ...] | None = None


def taken_apart(given: Any) -> Foreign | None:
    """A quantity, an uncertain or masked number, a time, or a sequence of them. Else None."""
    if isinstance(given, str | bytes | Mapping | Real) and not isinstance(given, np.timedelta64):
        return None
    if _is(given, *_ESTIMATE):
        errors = (given._lineage.terms,)
        return Foreign(np.array(given.value), np.array(given.u), given.unit, errors=errors)
    if _is(given, *_UFLOAT):
        slopes = given.derivatives.items()
        terms: Errors = {Variable(v): c * v.std_dev for v, c in slopes if v.std_dev}
        return Foreign(np.array(given.nominal_value), np.array(given.std_dev), errors=(terms,))
    if isinstance(given, datetime.date | datetime.timedelta):
        return _of_datetime(given)
    if _is(given, "pint.facets.plain", "PlainQuantity"):
        names = dict(given.unit_items())
        is_reading = not any(name.startswith("delta_") for name in names)
        unit = _unit_named([([name], power) for name, power in names.items()], is_reading)
        return _numbers(given.magnitude)._replace(unit=unit)
    if _is(given, "astropy.time", "TimeDelta"):
        return _numbers(given.sec)._replace(unit="s")
    if _is(given, "astropy.time", "Time"):
        return _numbers(given.unix)._replace(unit="s", is_time=True)
    if _is(given, "astropy.units", "Quantity"):
        found = _numbers(given.value)
        if getattr(given, "uncertainty", None):
            found = found._replace(u=np.array(given.uncertainty))
        return _in_astropy_unit(found, given.unit)
    if _is(given, "astropy.table", "Column") and given.unit is not None:
        return _in_astropy_unit(_numbers(given.data), given.unit)
    if _is(given, "astropy.utils.masked", "Masked"):
        return _masked(given.unmasked, given.mask)
    if _is(given, "numpy.ma", "MaskedArray"):
        return _masked(np.asarray(given), np.ma.getmaskarray(given))
    return _of_sequence(given)


def covariance_of(given: Any) -> FloatArray | None:
    """The covariance matrix of a sequence of uncertain values, or None if they share no error."""
    found = taken_apart(given)
    if found is None or found.errors is None or found.u is None:
        return None
    keys = [key for errors in found.errors for key in errors]
    index = {key: i for i, key in enumerate(dict.fromkeys(keys))}
    if len(index) == len(keys):
        return None
    sizes = np.zeros((len(found.errors), len(index)))
    for row, errors in enumerate(found.errors):
        sizes[row, [index[key] for key in errors]] = list(errors.values())
    matrix = sizes @ sizes.T
    np.fill_diagonal(matrix, found.u.ravel() ** 2)
    return matrix


class Variable:
    """An independent variable of `uncertainties`, as a key. Its own == compares values."""

    def __init__(self, variable: Any) -> None:
        self.variable = variable

    def __hash__(self) -> int:
        return id(self.variable)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variable) and other.variable is self.variable


def _is(given: Any, module: str, name: str) -> bool:
    return isinstance(given, getattr(sys.modules.get(module), name, ()))


def _numbers(given: Any) -> Foreign:
    found = taken_apart(given)
    if found is not None:
        return found
    try:
        if np.iscomplexobj(given):
            raise TypeError
        return Foreign(np.array(given, dtype=np.float64))
    except (TypeError, ValueError, OverflowError):
        raise refusal("unit.not_numbers", given=repr(given)) from None


def _masked(values: Any, mask: Any) -> Foreign:
    mask = np.array(mask, dtype=bool)
    if values.dtype.kind == "O":
        values = np.where(mask, None, values)
    found = _numbers(values)
    return found._replace(values=np.where(mask, math.nan, found.values), mask=mask)


def _of_datetime(given: Any) -> Foreign:
    if isinstance(given, datetime.timedelta):
        return Foreign(np.array(given / datetime.timedelta(seconds=1)), unit="s")
    if given != given:
        return Foreign(np.array(math.nan), unit="s", mask=np.array(True), is_time=True)
    if not isinstance(given, datetime.datetime):
        given = datetime.datetime(given.year, given.month, given.day)
    # A time with no zone is taken as it stands, whatever the computer's own zone is.
    moment = given if given.tzinfo else given.replace(tzinfo=datetime.UTC)
    return Foreign(np.array((moment - _EPOCH).total_seconds()), unit="s", is_time=True)


def _of_sequence(given: Any) -> Foreign | None:
    if isinstance(given, list | tuple):
        return _stacked(given)
    if _is(getattr(given, "dtype", None), "pint_pandas", "PintType"):
        return taken_apart(getattr(given, "array", given).quantity)
    if not hasattr(given, "__array__"):
        return None
    array = np.asarray(given)
    if array.dtype.kind in "mM":
        is_time, missing = array.dtype.kind == "M", np.isnat(array)
        since = array - np.datetime64(0, "s") if is_time else array
        seconds = np.asarray(since / np.timedelta64(1, "s"))
        return Foreign(seconds, None, "s", missing if missing.any() else None, is_time)
    if array.dtype.kind != "O":
        return None
    return _stacked(list(array)) if array.ndim else taken_apart(array.item())


def _stacked(items: list[Any] | tuple[Any, ...]) -> Foreign | None:
    """Values that came one by one, in the unit of the first."""
    if set(map(type, items)) <= {float, int, str, np.float64}:
        return None
    found = [taken_apart(item) for item in items]
    if not any(found):
        return None
    gap = Foreign(np.array(math.nan), mask=np.array(True))
    parts = [
        part or (gap if item is None else _numbers(item))
        for item, part in zip(items, found, strict=True)
    ]
    if len({part.values.shape for part in parts}) > 1:
        return None
    first = next((part for part in parts if np.isfinite(part.values).any()), parts[0])
    parts = [_like(part, first, number) for number, part in enumerate(parts, start=1)]
    shape = first.values.shape
    u = mask = errors = None
    if any(part.u is not None for part in parts):
        u = np.array([np.zeros(shape) if part.u is None else part.u for part in parts])
    if any(part.mask is not None for part in parts):
        mask = np.array([np.zeros(shape, bool) if p.mask is None else p.mask for p in parts])
    if all(part.errors for part in parts if part.u is not None) and u is not None:
        errors = tuple(each for part in parts for each in part.errors or [{}] * part.values.size)
    values = np.array([part.values for part in parts])
    return Foreign(values, u, first.unit, mask, first.is_time, errors)


def _like(part: Foreign, first: Foreign, number: int) -> Foreign:
    is_same_kind = part.is_time == first.is_time
    if (part.unit == first.unit and is_same_kind) or not np.isfinite(part.values).any():
        return part
    found = conversion(parse_unit(part.unit), parse_unit(first.unit))
    if found is None or not is_same_kind:
        raise refusal("unit.mixed", number=number, unit=part.unit or "1", first=first.unit or "1")
    return _rescaled(part, *found)


def _rescaled(part: Foreign, factor: float, offset: float = 0.0) -> Foreign:
    errors = part.errors and tuple(
        {key: factor * size for key, size in each.items()} for each in part.errors
    )
    u = None if part.u is None else np.asarray(part.u * factor)
    return part._replace(values=np.asarray(part.values * factor + offset), u=u, errors=errors)


def _in_astropy_unit(found: Foreign, unit: Any) -> Foreign:
    if _is(unit, "astropy.units", "UnrecognizedUnit"):
        return found._replace(unit=str(unit))
    if not hasattr(unit, "bases"):
        # A magnitude or a level, such as dB(mW), which no factor converts.
        return found._replace(unit=str(single(f"“{unit}”")))
    names = [
        ([*base.long_names, base.name], power)
        for base, power in zip(unit.bases, unit.powers, strict=True)
    ]
    return _rescaled(found, float(unit.scale))._replace(unit=_unit_named(names, True))


def _unit_named(factors: Iterable[tuple[list[str], Any]], is_reading: bool) -> str:
    """Names that are spelled out come first: another library's Gs may be a gigasecond."""
    unit = unit_of(
        (_symbol(names), Fraction(power).limit_denominator(1000)) for names, power in factors
    )
    return str(Unit(unit.powers, is_reading and unit.symbol in ABSOLUTE_ZERO))


def _symbol(names: list[str]) -> str:
    for name in names:
        if symbol := _SYMBOLS.get(name) or short_symbol(name.replace("_", "")) or long_name(name):
            return symbol
    return names[-1]
