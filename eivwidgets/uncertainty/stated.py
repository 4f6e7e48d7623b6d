"""A value with its uncertainty, as people type it: "0.40 ± 0.01 mm, rectangular, dof 9"."""

import math
import re
import statistics
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.errors import InputError, refusal
from eivwidgets.formatting import FROM_SUPERSCRIPT, format_pair
from eivwidgets.messages import Doubt, Mend, Message
from eivwidgets.probability import coverage_factor
from eivwidgets.uncertainty.lineage import Distribution
from eivwidgets.units.algebra import factor_between
from eivwidgets.units.remarks import without_remark
from eivwidgets.units.spelling import parse_unit
from eivwidgets.units.symbols import LEVELS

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

_EXAMPLE = (Mend("estimate.example"),)
_RELATIVE = {"%": 1e-2, "ppm": 1e-6}
# A yield or a recovery may pass 100 %, but not by much.
_LARGEST_SHARE = 1.2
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
_K = r"(?:k|coverage factor(?: k)?) ?[=≈:]? ?(?P<k>[0-9]+(?:[.,][0-9]+)?)"
_SIGMAS = r"(?P<sigmas>[0-9](?:[.,][0-9]+)?)[ -]?(?:σ|sigma|s\.?d\.?)"
_LEVEL = (
    r"(?:(?:p|c\.?l\.?|c\.?i\.?) ?[=:]? ?)?(?P<level>[0-9]+(?:[.,][0-9]+)?) ?%"
    r"(?: ?(?:c\.?[il]\.?|(?:level of )?confidence|coverage|level|interval|probability))*"
)
_PROBABILITY = r"p ?= ?(?P<probability>0[.,](?:68|9)[0-9]*)"
# What a certificate puts after an expanded uncertainty: (k = 2), (95 %), (k = 2, 95 %), at 2σ.
_COVERAGE = rf"(?:(?:{_K}|{_SIGMAS}|{_LEVEL}|{_PROBABILITY})(?:[,;] ?| )?){{1,2}}"
_COVERAGES = (
    re.compile(rf"[,;]? ?[(\[] ?{_COVERAGE}[)\]]$", re.IGNORECASE),
    re.compile(rf"(?:[,;] ?| (?:at|with|for|@) | (?=k ?=)){_COVERAGE}$", re.IGNORECASE),
)


class Stated(NamedTuple):
    value: float
    u: float = 0.0
    unit: str = ""
    distribution: Distribution = "normal"
    dof: float = math.inf
    doubts: tuple[Message, ...] = ()


class Parts(NamedTuple):
    """The text of the quantity, and of the options that follow it."""

    quantity: str
    distribution: str = ""
    half_width: bool = False
    dof: str = ""

    def __str__(self) -> str:
        options = (
            self.distribution,
            "half-width" if self.half_width else "",
            f"dof {self.dof}" if self.dof else "",
        )
        return ", ".join([self.quantity, *filter(None, options)])


def finite_number(given: Any, place: Message | str) -> float:
    if type(given) is np.ndarray and given.ndim == 0:
        given = given.item()
    if isinstance(given, bool) or not isinstance(given, Real | Decimal):
        raise refusal("estimate.not_a_number", place=place, given=repr(given)[:60])
    try:
        number = float(given)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise refusal("estimate.not_finite", place=place, given=str(number))
    return number


def mean_of(readings: Sequence[float], unit: str) -> Stated:
    """The mean of n readings has s/√n, with n − 1 degrees of freedom."""
    n = len(readings)
    if n < 2:
        raise refusal("estimate.one_reading")
    mean = statistics.mean(readings)
    spread = math.hypot(*(reading - mean for reading in readings))
    return Stated(mean, spread / math.sqrt(n * (n - 1)), unit, "t", n - 1)


def text_of(value: float, u: float, unit: str, distribution: str, dof: float) -> str:
    """Text that reads back with every digit."""
    numbers = f"({value!r} ± {u!r})" if u else repr(value)
    unit = f"“{unit}”" if without_remark(unit)[1] else unit
    shape = "" if distribution == "normal" else distribution
    degrees = "" if dof == math.inf else repr(dof).removesuffix(".0")
    return str(Parts(f"{numbers} {unit}".strip(), shape, dof=degrees))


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
        raise refusal("estimate.long_text", start=text[:20], length=len(text), limit=MAX_LENGTH)
    try:
        return _without_remark(_with_options(split_options(text)), text)
    except InputError as error:
        raise refusal("estimate.bad_text", text=text[:80], cause=error.reason) from None


def _without_remark(stated: Stated, text: str) -> Stated:
    unit, remark = without_remark(stated.unit)
    if not remark:
        return stated
    mends = [
        Mend(
            key,
            values={"text": text_of(stated.value, stated.u, each, stated.distribution, stated.dof)},
        )
        for key, each in (("result.as_remark", unit), ("result.as_label", stated.unit))
        if not re.search("[±,;]", each)
    ]
    value = format_pair(stated.value, stated.u, str(parse_unit(unit)))
    doubt = Doubt("result.text_after_value", mends=mends, text=text, value=value, remark=remark)
    return stated._replace(unit=unit, doubts=(*stated.doubts, doubt))


def _with_options(parts: Parts) -> Stated:
    coverage = next(filter(None, (each.search(parts.quantity) for each in _COVERAGES)), None)
    if coverage:
        parts = split_options(str(parts._replace(quantity=parts.quantity[: coverage.start()])))
    plain = re.sub("[−–]", "-", parts.quantity)
    # Copying from a page loses the superscript of × 10⁻³.
    plain = re.sub(r"(?<=[0-9)])( ?[×x*·⋅] ?10)(?=-[0-9])", r"\1^", plain)
    plain = re.sub(r"\+ ?/ ?-|\+ ?-|\\pm", "±", plain)
    stated = _quantity(plain)
    distribution = DISTRIBUTIONS.get(parts.distribution, stated.distribution)
    try:
        dof = float(parts.dof.replace("∞", "inf") or stated.dof)
    except ValueError:
        raise refusal("estimate.dof_text", given=parts.dof) from None
    divisor = 1.0
    if parts.half_width:
        distribution = DISTRIBUTIONS.get(parts.distribution, "rectangular")
        if distribution not in HALF_WIDTHS:
            raise refusal("estimate.no_half_width")
        divisor = HALF_WIDTHS[distribution]
    if coverage:
        if not stated.u or parts.half_width or is_mean(parts.quantity):
            raise refusal("estimate.coverage")
        divisor = _coverage_factor(coverage, max(dof, 1), distribution)
    stated = stated._replace(u=stated.u / divisor, distribution=distribution, dof=dof)
    return stated._replace(doubts=_share_or_unit(stated, plain))


def _share_or_unit(stated: Stated, text: str) -> tuple[Message, ...]:
    """80 ± 2 % is 80 ± 1.6, but it is also how people write (80 ± 2) %."""
    pair = _PAIR.fullmatch(text)
    sign = pair[4].strip() if pair else ""
    if sign not in _RELATIVE or stated.unit or not stated.u:
        return ()
    size = abs(stated.value)
    typed = stated.u / size / _RELATIVE[sign]
    if typed >= size or size * _RELATIVE[sign] > _LARGEST_SHARE:
        return ()
    mends = []
    for u, unit in ((stated.u, ""), (typed, sign)):
        written = text_of(stated.value, float(f"{u:.12g}"), unit, stated.distribution, stated.dof)
        values = {"text": written, "result": format_pair(stated.value, u, unit)}
        mends.append(Mend("result.as_written", values=values))
    value, other = (mend.values["result"] for mend in mends)
    return (
        Doubt(
            "result.share_or_unit", {"value": value, "other": other}, mends, text=text, unit=sign
        ),
    )


def _coverage_factor(coverage: re.Match[str], dof: float, distribution: str) -> float:
    """A stated k is believed. A level alone gives k by JCGM 100, 4.3.4."""
    typed = coverage["k"] or coverage["sigmas"]
    if coverage["probability"] and not typed:
        return coverage_factor(float(_decimal(coverage["probability"])), dof, distribution)
    number = float(_decimal(typed or coverage["level"]))
    if not (number >= 0.5 if typed else 50 <= number < 100):
        raise refusal("estimate.coverage")
    return number if typed else coverage_factor(number / 100, dof, distribution)


def _quantity(text: str) -> Stated:
    if match := _READINGS.fullmatch(text):
        separator = r" ?; ?" if ";" in match[1] else r", ?" if "." in match[1] else r",? "
        readings = re.split(separator, match[1].strip())
        if not all(re.fullmatch(_NUMBER, reading) for reading in readings):
            raise refusal("estimate.readings_text")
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
    raise refusal("estimate.not_a_value", _EXAMPLE)


def _pair(value_text: str, value_unit: str, u_text: str, rest: str) -> Stated:
    # 1 ± 2e-9 is plain, but nobody who means a u of 10⁻²² alone writes 1.602 ± 0.001e-19.
    looks_shared = re.fullmatch(r"0?[.,][0-9]+ ?[eE](?!-0*[0-3]$)[-+]?[0-9]+", u_text)
    has_power = looks_shared or re.search(rf"[×x*·⋅] ?{_TEN}", u_text)
    if has_power and not re.search(_POWER, value_text):
        raise refusal("estimate.whose_power")
    value, u = _numbers(value_text, u_text)
    for sign, size in _RELATIVE.items():
        relative, after = rest.lstrip().startswith(sign), rest.partition(sign)[2]
        if relative and not re.match("[/·]", after) and value_unit != sign:
            if value_unit and after and not without_remark(value_unit + after)[1]:
                raise refusal("estimate.two_units", _EXAMPLE)
            return Stated(value, abs(value) * u * size, _unit(value_unit + after))
    u_unit = _unit(rest)
    if value_unit and u_unit:
        u_unit, remark = without_remark(u_unit)
        is_level = value_unit in LEVELS and u_unit == "dB"
        factor = (
            1.0
            if is_level
            else factor_between(parse_unit(u_unit), parse_unit(without_remark(value_unit)[0]))
        )
        if factor is None:
            raise refusal("estimate.u_unit", unit=u_unit, wanted=value_unit)
        u *= factor
        value_unit = value_unit if value_unit.endswith(remark) else f"{value_unit} {remark}"
    return Stated(value, u, value_unit or u_unit)


def _unit(text: str) -> str:
    """Any word is a unit, so what is left of a mistyped number must not pass for one."""
    unit, remark = without_remark(text.strip())
    scaled = re.match(rf"1 ?/ ?[^\s0-9]|(?:{_TEN}|[0-9.]+)[·/][^0-9]|{_TEN}(?:$| )", unit)
    stray = re.match(
        r"[-+*^.,;:=×·)0-9⁰¹²³⁴⁵⁶⁷⁸⁹⁻]|[/(] ?[-+.0-9]|[eE][-+]|[Ox][0-9]|x 10[0-9]|O\b", unit
    )
    # The 15 of 30° 15′ and the 30 of 1 h 30 min would be taken for factors of the unit.
    second = re.search(r"(?:°|[^\W\d](?<!per)(?<![ (]x) ) ?(?!10[\^*⁻⁰¹²³⁴⁵⁶⁷⁸⁹])[0-9]", unit)
    if second and parse_unit(unit).powers[1:]:
        raise refusal("estimate.second_number", unit=unit)
    if (stray and not (scaled and text.startswith(" "))) or re.search("[±,;]", unit):
        raise refusal("estimate.not_a_unit", _EXAMPLE, unit=unit)
    return text.strip() if remark else unit


def _numbers(*texts: str, power: int = 0) -> list[float]:
    unclear = [text for text in texts if re.fullmatch(r"[-+]? ?[1-9][0-9]{0,2},[0-9]{3}", text)]
    if unclear and not any("," in text for text in texts if text not in unclear):
        decimal, whole = unclear[0].replace(",", "."), unclear[0].replace(",", "")
        raise refusal("estimate.comma", number=unclear[0], decimal=decimal, whole=whole)
    numbers = []
    for text in texts:
        if re.fullmatch(f"-?{_TEN}", text):
            text = re.sub("10", "1×10", text, count=1)
        digits, exponent = re.split(rf"({_POWER}|)$", text, maxsplit=1)[:2]
        numbers.append(float(f"{_decimal(digits)}e{_exponent(exponent) + power}"))
    return [finite_number(number, Message("estimate.place.number")) for number in numbers]


def _decimal(digits: str) -> str:
    return digits.replace(" ", "").replace(",", ".")


def _exponent(power: str) -> int:
    digits = re.sub("^.*?(?:[eE]|10)", "", power).translate(FROM_SUPERSCRIPT)
    return int(re.sub("[^-0-9]", "", digits) or 0)
