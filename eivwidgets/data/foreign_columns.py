"""Columns that carry more than numbers: units, uncertainties, masks, dates."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data.checks import LABELS, checked_columns, masked_rows
from eivwidgets.data.resolver import Resolver
from eivwidgets.data.table import Column, Table
from eivwidgets.errors import refusal
from eivwidgets.messages import Doubt, Mend, Message

if TYPE_CHECKING:
    from eivwidgets.units.foreign import Foreign

_BARE = frozenset({type(None), int, float, np.float64, np.int64, range})
_SHARES = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6}


def are_plain(columns: Iterable[Any]) -> bool:
    """Whether these are surely bare numbers, judged without loading anything."""
    for column in columns:
        kind = type(column)
        if kind is np.ndarray:
            is_plain = column.dtype.kind in "fiub"
        else:
            is_plain = kind in _BARE or (kind in (list, tuple) and set(map(type, column)) <= _BARE)
        if not is_plain:
            return False
    return True


@dataclass(frozen=True, eq=False)
class _Axis:
    """One axis as bare numbers. `items` are its values, if they have uncertainties of their own."""

    name: str
    unit: str
    values: Any
    u: Any
    items: Any = None
    factor: float = 1.0
    warnings: tuple[Message, ...] = ()


def table_from(given: Mapping[str, Any], labels: Mapping[str, str]) -> Table:
    """The table for the arguments of `Data`, with all that they carry."""
    given = {name: list(c) if isinstance(c, Iterator) else c for name, c in given.items()}
    x, y = (_axis(axis, given, labels[f"{axis}_name"], labels[f"{axis}_unit"]) for axis in "xy")
    rho = _taken_apart(given["rho"])
    bare = {"x": x.values, "y": y.values, "ux": x.u, "uy": y.u}
    bare["rho"] = given["rho"] if rho is None else _masked(rho, _factor(rho.unit, "", "rho"))
    arrays, warnings = checked_columns(bare, given)
    columns = (
        Column(x.name, x.unit, arrays["x"], arrays.get("ux")),
        Column(y.name, y.unit, arrays["y"], arrays.get("uy")),
    )
    table = Table(columns, rho=arrays.get("rho"), warnings=warnings + x.warnings + y.warnings)
    if x.items is None and y.items is None:
        return table
    from eivwidgets.data.correlated import with_correlations

    masked = masked_rows(bare.values(), np.size(x.values))
    kept = slice(None) if masked is None else ~masked
    items = [None if axis.items is None else axis.items[kept] for axis in (x, y)]
    return with_correlations(table, items)


def _taken_apart(given: Any) -> "Foreign | None":
    if are_plain([given]):
        return None
    from eivwidgets.units.foreign import taken_apart

    return taken_apart(given)


def _masked(foreign: "Foreign", scale: Any = 1.0, shift: float = 0.0) -> Any:
    values = foreign.values * scale + shift
    return values if foreign.mask is None else np.ma.array(values, mask=foreign.mask)


def _axis(axis: str, given: Mapping[str, Any], name: str, unit: str) -> _Axis:
    found = _Axis(name, unit, given[axis], given[f"u{axis}"])
    if (foreign := _taken_apart(found.values)) is not None:
        found = _with_values(found, foreign, axis)
    if found.items is not None:
        return found
    foreign = _taken_apart(found.u)
    if found.factor != 1 and found.u is not None and not (foreign and foreign.unit):
        raise refusal("points.u_of_converted", label=LABELS[f"u{axis}"], axis=axis, unit=unit)
    return found if foreign is None else _with_u(found, foreign, axis)


def _with_values(found: _Axis, foreign: "Foreign", axis: str) -> _Axis:
    given, warnings = found.values, found.warnings
    if foreign.is_time:
        foreign, origin = _since_first(foreign)
        warnings = (Message("data.times_as_numbers", name=found.name, origin=origin),)
    unit = found.unit or foreign.unit
    scale, shift = _conversion(foreign.unit, unit, axis)
    # A column of astropy's has a name that belongs with its unit.
    own_name = getattr(given, "name", None) if foreign.unit and hasattr(given, "unit") else None
    name = own_name if found.name == axis and isinstance(own_name, str) else found.name
    found = _Axis(name, unit, _masked(foreign, scale, shift), found.u, None, scale, warnings)
    if foreign.u is None:
        return found
    if found.u is not None:
        raise refusal("points.u_twice", axis=axis, keyword=f"u{axis}")
    items = np.array(list(getattr(given, "magnitude", given)), dtype=object).ravel()
    return replace(found, u=foreign.u * scale, items=items)


def _since_first(times: "Foreign") -> tuple["Foreign", str]:
    seconds = times.values.ravel()
    is_good = np.isfinite(seconds) if times.mask is None else ~times.mask.ravel()
    first = seconds[is_good][0] if is_good.any() else 0.0
    origin = np.datetime_as_string(np.datetime64(round(first * 1e6), "us"), unit="auto")
    # A float of POSIX seconds holds microseconds, and below them only rounding dust.
    since = np.asarray(np.round(times.values - first, 6), dtype=np.float64)
    return times._replace(values=since, unit="s"), str(origin).replace("T", " ")


def _with_u(found: _Axis, foreign: "Foreign", axis: str) -> _Axis:
    label = LABELS[f"u{axis}"]
    if foreign.is_time or foreign.u is not None:
        raise refusal("points.not_a_u", label=label)
    if foreign.unit in _SHARES and found.unit not in _SHARES:
        share = _SHARES[foreign.unit] * np.abs(np.asarray(found.values, dtype=np.float64))
        return replace(
            found, u=_masked(foreign, share) if _fit_together(foreign, share) else found.u
        )
    if foreign.unit and not found.unit:
        mends = [Mend("data.give_unit", "data", {f"{axis}_unit": foreign.unit})]
        doubt = Doubt("data.unit_of_u", mends=mends, name=found.name, unit=foreign.unit)
        return replace(found, u=_masked(foreign), warnings=(*found.warnings, doubt))
    return replace(found, u=_masked(foreign, _factor(foreign.unit, found.unit, label)))


def _fit_together(foreign: "Foreign", share: FloatArray) -> bool:
    return foreign.values.shape in ((), share.shape)


def _conversion(own: str, unit: str, label: str) -> tuple[float, float]:
    if own in ("", unit):
        return 1.0, 0.0
    from eivwidgets.units import value_conversion

    return value_conversion(own, unit) or (_factor(own, unit, label), 0.0)


def _factor(own: str, unit: str, label: str) -> float:
    if own in ("", unit):
        return 1.0
    from eivwidgets.units import difference_factor

    factor = difference_factor(own, unit)
    if factor is None:
        raise refusal("points.other_unit", label=label, own=own, unit=unit or "1")
    return factor


def bare_u(given: Any, table: Table, index: int, role: str) -> Any:
    """Uncertainties that may carry a unit, as bare numbers in the column's."""
    foreign = _taken_apart(given)
    if foreign is None or not foreign.unit:
        return given
    column = Resolver(table).quantity(index)
    found = _with_u(_Axis(column.name, column.unit, column.values, given), foreign, role[1])
    if found.warnings:
        raise refusal("points.other_unit", label=LABELS[role], own=foreign.unit, unit="1")
    return found.u


def on_the_clock(moments: "Foreign", name: str, notes: Iterable[Message]) -> "Foreign":
    """Dates as the seconds since the one that a column counts from, which `notes` must tell."""
    for note in notes:
        if note.key == "data.times_as_numbers" and note.values["name"] == name:
            origin = np.datetime64(note.values["origin"], "us").astype(np.int64) / 1e6
            return moments._replace(values=np.round(moments.values - origin, 6), is_time=False)
    raise refusal("fit_reading.date_on_axis", name=name)


def in_unit(given: Any, unit: str, label: str) -> float:
    """One value as a number in this unit: a number, a quantity, or a text such as "20 ms"."""
    if are_plain([given]):
        return float(given)
    from eivwidgets.uncertainty.estimate import as_estimate

    estimate = as_estimate(given, label)
    scale, shift = _conversion(estimate.unit, unit, label)
    return estimate.value * scale + shift
