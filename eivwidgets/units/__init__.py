"""Units as text, for the layers that only need to show or convert them.

Nothing here refuses a unit: text that `parse_unit` would refuse is shown as it was typed.
"""

from eivwidgets.errors import InputError
from eivwidgets.units.algebra import Unit, as_named, conversion, factor_between, single
from eivwidgets.units.spelling import parse_unit
from eivwidgets.units.symbols import is_label, spoken


def display(unit: str) -> str:
    """The unit as it was read: "ohm" is "Ω", and "J/kg K" is "J/(kg·K)"."""
    return str(_read(unit))


def over_unit(name: str, unit: str) -> str:
    """The heading "R / Ω", for a unit that is already in its displayed form."""
    if not unit:
        return name
    return f"{name} / ({unit})" if any(sign in unit for sign in "/·* ") else f"{name} / {unit}"


def in_words(unit: str) -> str:
    """The unit with its symbols spelled out: "Nm" is "newton·metre"."""
    read = _read(unit)
    if read.symbol and not is_label(read.symbol) and spoken(read.symbol) == read.symbol:
        return str(read)
    return str(Unit(tuple((spoken(symbol), power) for symbol, power in read.powers)))


def quotient(y_unit: str, x_unit: str) -> str:
    """The unit of a slope. A degree Celsius in it is a difference."""
    try:
        return str(_read(y_unit) / _read(x_unit))
    except InputError:
        return f"({y_unit})/({x_unit})"


def of_slope(y_unit: str, x_unit: str) -> str:
    """The `quotient`, as it is displayed."""
    return display(quotient(y_unit, x_unit))


def difference_factor(from_unit: str, to_unit: str) -> float | None:
    """What an uncertainty or a difference is multiplied by, or None if the units do not convert."""
    if from_unit == to_unit:
        return 1.0
    return factor_between(_read(from_unit), _read(to_unit))


def value_conversion(from_unit: str, to_unit: str) -> tuple[float, float] | None:
    """The factor and the offset that convert a value, or None if the units do not convert."""
    return conversion(_read(from_unit), _read(to_unit))


def for_name(unit: str, name: str) -> str:
    """The unit of a quantity so called: that of ΔT is "Δ°C" where "°C" was typed."""
    named = as_named(_read(unit), name)
    return unit if named == _read(unit) else str(named)


def as_difference(unit: str) -> str:
    """The unit, with a reading on a scale of temperature taken as it stands."""
    read = _read(unit)
    return str(Unit(read.powers)) if read.on_scale else unit


def is_known(unit: str) -> bool:
    """Whether this is a unit with no label in it. The empty text is not."""
    read = _read(unit)
    return bool(read) and not any(is_label(symbol) for symbol, _ in read.powers)


def _read(unit: str) -> Unit:
    try:
        return parse_unit(unit)
    except InputError:
        return single(f"“{unit}”")
