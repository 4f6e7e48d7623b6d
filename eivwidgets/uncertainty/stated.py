"""A value with its uncertainty, as people type it: "0.40 ± 0.01 mm, rectangular, dof 9"."""

import math
import re
import statistics
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.errors import InputError
from eivwidgets.formatting import FROM_SUPERSCRIPT
from eivwidgets.uncertainty.lineage import Distribution
from eivwidgets.units.algebra import factor_between
from eivwidgets.units.spelling import parse_unit

MAX_LENGTH = 2000

DISTRIBUTIONS: dict[str, Distribution] = {
    "normal": "normal",
    "gaussian": "normal",
    "rectangular": "rectangular",
    "uniform": "rectangular",
    "triangular": "triangular",
    "t": "t",
    "student": "t",
}
HALF_WIDTHS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6)}

_EXAMPLE = 'Write it like "0.40 ± 0.01 mm", "0.40(1) mm" or "5 V ± 2 %".'
_RELATIVE = {"%": 1e-2, "ppm": 1e-6}
# Digits may be grouped in threes by spaces: 299 792 458 and 6.626 070 15.
_WHOLE = r"(?:[0-9]{1,3}(?: [0-9]{3})+(?![0-9])|[0-9]+)"
_FRACTION = r"(?:(?:[0-9]{3} )+[0-9]{1,4}(?![0-9.,/^·⁰¹²³⁴⁵⁶⁷⁸⁹⁻])|[0-9]+)"
_DIGITS = rf"[-+]? ?(?:{_WHOLE}(?:[.,]{_FRACTION}|\.)?|[.,][0-9]+)"
_TEN = r"10(?: ?(?:\^|\*\*) ?(?:[({][-+]?[0-9]+[)}]|[-+]?[0-9]+)|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
_POWER = rf"(?: ?[eE][-+]?[0-9]+| ?[×x*·⋅] ?{_TEN})"
_NUMBER = rf"(?:-?{_TEN}|{_DIGITS}{_POWER}?)"
_BRACKETED = re.compile(rf"\( ?({_NUMBER}) ?± ?({_NUMBER}) ?\)({_POWER})?(.*)")
_CONCISE = re.compile(rf"({_DIGITS}) ?\(([0-9]+(?:[.,][0-9]+)?)\)({_POWER})?(.*)")
_PAIR = re.compile(rf"({_NUMBER})([^±]*)± ?({_NUMBER})(.*)")
_EXACT = re.compile(rf"({_NUMBER})(.*)")
_READINGS = re.compile(r"(?i:mean) ?\(([^()]*)\)(.*)")
_OPTION = re.compile(
    r"(?:(?:[,;] ?| )\(?(?P<shape>normal|gaussian|rectangular|uniform|triangular|student)\)?"
    r"|[,;] ?(?P<t>(?-i:t))"
    r"|(?:[,;] ?| )(?P<half>half[- ]?width)"
    r"|(?:[,;] ?| )(?:dof|df|ν) ?[=:]? ?(?P<dof>[-+]?[0-9][0-9.e+]*|inf|∞)"
    r"|[,;] ?(?P<count>[0-9][0-9.]*) ?(?:dof|degrees? of freedom))$",
    re.IGNORECASE,
)


class Stated(NamedTuple):
    value: float
    u: float = 0.0
    unit: str = ""
    distribution: Distribution = "normal"
    dof: float = math.inf


class Parts(NamedTuple):
    """The text of the quantity, and of the options that follow it."""

    quantity: str
    distribution: str = ""
    half_width: bool = False
    dof: str = ""

    def __str__(self) -> str:
        options = (
            self.distribution,
            "half-width" * self.half_width,
            self.dof and f"dof {self.dof}",
        )
        return ", ".join([self.quantity, *filter(None, options)])


def finite_number(given: Any, place: str) -> float:
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given.item()
    if isinstance(given, bool) or not isinstance(given, Real | Decimal):
        raise InputError(f"{place} is {repr(given)[:60]}, which is not a number. Give one number.")
    try:
        number = float(given)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise InputError(f"{place} is {number}. Give a finite number.")
    return number


def mean_of(readings: Sequence[float], unit: str) -> Stated:
    """The mean of n readings has s/√n, with n − 1 degrees of freedom."""
    n = len(readings)
    if n < 2:
        raise InputError("One reading has no scatter. Give two or more, or state its uncertainty.")
    mean = statistics.mean(readings)
    spread = math.hypot(*(reading - mean for reading in readings))
    return Stated(mean, spread / math.sqrt(n * (n - 1)), unit, "t", n - 1)


def is_mean(quantity: str) -> bool:
    """Whether these are repeated readings, which settle the distribution and the dof themselves."""
    return _READINGS.fullmatch(quantity) is not None


def split_options(text: str) -> Parts:
    parts = Parts(" ".join(text.split()))
    while option := _OPTION.search(parts.quantity):
        shape = (option["shape"] or option["t"] or "").lower()
        parts = Parts(
            parts.quantity[: option.start()].rstrip(),
            parts.distribution or DISTRIBUTIONS.get(shape, ""),
            parts.half_width or bool(option["half"]),
            parts.dof or option["dof"] or option["count"] or "",
        )
    return parts


def parse_stated(text: str) -> Stated:
    if len(text) > MAX_LENGTH:
        raise InputError(f'"{text[:20]}…" has {len(text)} characters. The limit is {MAX_LENGTH}.')
    try:
        return _with_options(split_options(text))
    except InputError as error:
        raise InputError(f'"{text[:80]}": {error}') from None


def _with_options(parts: Parts) -> Stated:
    plain = re.sub("[−–]", "-", parts.quantity)
    stated = _quantity(re.sub(r"\+ ?/ ?-|\+ ?-|\\pm", "±", plain))
    distribution = DISTRIBUTIONS.get(parts.distribution, stated.distribution)
    if parts.half_width:
        distribution = DISTRIBUTIONS.get(parts.distribution, "rectangular")
        if distribution not in HALF_WIDTHS:
            raise InputError("Only a rectangular or a triangular distribution has a half-width.")
        stated = stated._replace(u=stated.u / HALF_WIDTHS[distribution])
    try:
        dof = float(parts.dof.replace("∞", "inf") or stated.dof)
    except ValueError:
        raise InputError(f'The degrees of freedom, "{parts.dof}", are not a number.') from None
    return stated._replace(distribution=distribution, dof=dof)


def _quantity(text: str) -> Stated:
    if match := _READINGS.fullmatch(text):
        separator = r" ?; ?" if ";" in match[1] else r", ?" if "." in match[1] else r",? "
        readings = re.split(separator, match[1].strip())
        if not all(re.fullmatch(_NUMBER, reading) for reading in readings):
            raise InputError("The readings are not all numbers. Write mean(0.41, 0.40, 0.39) mm.")
        return mean_of(_numbers(*readings), _unit(match[2]))
    if match := _BRACKETED.fullmatch(text):
        value, u = _numbers(match[1], match[2], power=_exponent(match[3] or ""))
        return Stated(value, u, _unit(match[4]))
    if match := _CONCISE.fullmatch(text):
        power = _exponent(match[3] or "")
        digits = _decimal(match[1])
        places = 0 if re.search("[.,]", match[2]) else len(digits.partition(".")[2])
        u = float(f"{_decimal(match[2])}e{power - places}")
        return Stated(float(f"{digits}e{power}"), u, _unit(match[4]))
    if match := _PAIR.fullmatch(text):
        return _pair(match[1], _unit(match[2]), match[3], match[4])
    if match := _EXACT.fullmatch(text):
        return Stated(_numbers(match[1])[0], 0.0, _unit(match[2]))
    raise InputError(f"This is not a value with its uncertainty. {_EXAMPLE}")


def _pair(value_text: str, value_unit: str, u_text: str, rest: str) -> Stated:
    # 1 ± 2e-9 is plain, but nobody who means a u of 10⁻²² alone writes 1.602 ± 0.001e-19.
    looks_shared = re.fullmatch(r"0?[.,][0-9]+ ?[eE](?!-0*[0-3]$)[-+]?[0-9]+", u_text)
    has_power = looks_shared or re.search(rf"[×x*·⋅] ?{_TEN}", u_text)
    if has_power and not re.search(_POWER, value_text):
        raise InputError(
            "It is not clear whether the power of ten belongs to the value too. "
            "Write (1.2 ± 0.1) × 10^-3 if it does, and 1.2 ± 1e-4 if not."
        )
    value, u = _numbers(value_text, u_text)
    for sign, size in _RELATIVE.items():
        relative, after = rest.lstrip().startswith(sign), rest.partition(sign)[2]
        if relative and not re.match("[/·]", after) and value_unit != sign:
            if value_unit and after:
                raise InputError(f"There are two units. {_EXAMPLE}")
            return Stated(value, abs(value) * u * size, value_unit or _unit(after))
    u_unit = _unit(rest)
    if value_unit and u_unit:
        factor = factor_between(parse_unit(u_unit), parse_unit(value_unit))
        if factor is None:
            raise InputError(
                f"The uncertainty is in {u_unit}, which does not convert to {value_unit}."
            )
        u *= factor
    return Stated(value, u, value_unit or u_unit)


def _unit(text: str) -> str:
    """Any word is a unit, so what is left of a mistyped number must not pass for one."""
    unit = text.strip()
    scaled = re.match(rf"1 ?/ ?[^\s0-9]|(?:{_TEN}|[0-9.]+)[·/][^0-9]|{_TEN}(?:$| )", unit)
    stray = re.match(r"[-+*^.,;:=×·)0-9⁰¹²³⁴⁵⁶⁷⁸⁹⁻]|[/(] ?[-+.0-9]|[eE][-+]|[Ox][0-9]|O\b", unit)
    # The 15 of 30° 15′ and the 30 of 1 h 30 min would be taken for factors of the unit.
    second = re.search(r"(?:°|[^\W\d](?<!per)(?<![ (]x) ) ?(?!10[\^*⁻⁰¹²³⁴⁵⁶⁷⁸⁹])[0-9]", unit)
    if second and parse_unit(unit).powers[1:]:
        raise InputError(f'"{unit}" holds a second number. Give one number, in one unit.')
    if (stray and not (scaled and text.startswith(" "))) or re.search("[±,;]", unit):
        raise InputError(f'"{unit}" is neither part of a number nor a unit. {_EXAMPLE}')
    return unit


def _numbers(*texts: str, power: int = 0) -> list[float]:
    unclear = [text for text in texts if re.fullmatch(r"[-+]? ?[1-9][0-9]{0,2},[0-9]{3}", text)]
    if unclear and not any("," in text for text in texts if text not in unclear):
        raise InputError(
            f"The comma in {unclear[0]} could mark decimals or thousands. "
            f"Write {unclear[0].replace(',', '.')} or {unclear[0].replace(',', '')}."
        )
    numbers = []
    for text in texts:
        if re.fullmatch(f"-?{_TEN}", text):
            text = re.sub("10", "1×10", text, count=1)
        digits, exponent = re.split(rf"({_POWER}|)$", text, maxsplit=1)[:2]
        numbers.append(float(f"{_decimal(digits)}e{_exponent(exponent) + power}"))
    return [finite_number(number, "A number") for number in numbers]


def _decimal(digits: str) -> str:
    return digits.replace(" ", "").replace(",", ".")


def _exponent(power: str) -> int:
    digits = re.sub("^.*?(?:[eE]|10)", "", power).translate(FROM_SUPERSCRIPT)
    return int(re.sub("[^-0-9]", "", digits) or 0)
