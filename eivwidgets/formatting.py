"""Numbers as text. Every number that a person reads is rounded here.

Rounding acts on a float's shortest decimal form, and a tie goes away from zero, as it does on
paper: 0.125 becomes 0.13. `frontend/src/rounding.ts` is the browser's twin of this file.
"""

import math
import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import Literal

from eivwidgets.errors import refusal

TO_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")

# Wide enough for the largest float written to the place of the smallest.
_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)
_DIGITS_OF_AN_EXACT_VALUE = 12
_DIGITS_WITHOUT_U = 6
MAX_DIGITS = 15
_LATEX = {
    **{character: "\\" + character for character in "#$%&_{} "},
    "\\": r"\backslash ",
    "^": r"\wedge ",
    "~": r"\sim ",
    "·": r"\cdot ",
    "°": r"{}^{\circ}",
    "Ω": r"\Omega ",
    "µ": r"\mu ",
    "Δ": r"\Delta ",
}


@dataclass(frozen=True)
class Style:
    """How a value and its uncertainty are written. `digits` and `rounding` are those of u."""

    digits: int | Literal["pdg"] = 2
    notation: Literal["pm", "parentheses", "latex"] = "pm"
    decimal: Literal[".", ","] = "."
    rounding: Literal["nearest", "up"] = "nearest"

    def __post_init__(self) -> None:
        allowed_digits = ("pdg", *range(1, MAX_DIGITS + 1))
        if type(self.digits) not in (int, str) or self.digits not in allowed_digits:
            raise refusal("unit.style.digits", given=repr(self.digits), most=MAX_DIGITS)
        for name, allowed in (
            ("notation", ("pm", "parentheses", "latex")),
            ("decimal", (".", ",")),
            ("rounding", ("nearest", "up")),
        ):
            given = getattr(self, name)
            if type(given) is not str or given not in allowed:
                choices = map(repr, allowed)
                raise refusal("unit.style", name=name, given=repr(given), choices=choices)


DEFAULT_STYLE = Style()


def format_pair(value: float, u: float, unit: str = "", style: Style = DEFAULT_STYLE) -> str:
    """The value to the last place of its rounded uncertainty. The unit is printed as given."""
    if u == 0 or not (math.isfinite(value) and math.isfinite(u)):
        return _without_place(value, u, unit, style)
    rounded_u, place = _rounded_u(_decimal(abs(u)), style)
    rounded = _round(_decimal(value), place)
    power = _shared_power(max(rounded.copy_abs(), rounded_u).adjusted(), place)
    value_text, u_text = _digits(rounded, power, style), _digits(rounded_u, power, style)
    if style.notation == "parentheses":
        text = f"{value_text}({u_text.lstrip('0.,')})"
    else:
        text = value_text + _plus_minus(style) + u_text
        # "5 ± 2 %" would read as a relative uncertainty.
        if power or unit == "°" or unit.startswith("%"):
            text = f"({text})"
    return text + _times_ten(power, style) + _unit(unit, style)


def format_number(value: float, digits: int, style: Style = DEFAULT_STYLE) -> str:
    """The value to this many significant digits."""
    if not math.isfinite(value):
        return _not_finite(value, style)
    if value == 0:
        return "0"
    place = _place_of_digit(_decimal(value), digits)
    rounded = _round(_decimal(value), place)
    power = _shared_power(rounded.adjusted(), place)
    return _digits(rounded, power, style) + _times_ten(power, style)


def format_exact(value: float, style: Style = DEFAULT_STYLE) -> str:
    """A value that has no uncertainty, with no trailing zeros and no floating-point dust."""
    if value == 0 or not math.isfinite(value):
        return format_number(value, 1, style)
    exact = _decimal(value)
    rounded = _round(exact, _place_of_digit(exact, _DIGITS_OF_AN_EXACT_VALUE))
    return format_number(value, len(rounded.normalize(_EXACT).as_tuple().digits), style)


def format_value(value: float, u: float, unit: str = "", style: Style = DEFAULT_STYLE) -> str:
    """The value alone, with the digits that it has beside its uncertainty."""
    if not (u and value and math.isfinite(value) and math.isfinite(u)):
        return format_exact(value, style) + _unit(unit, style)
    digits = _decimal(value).adjusted() - _rounded_u(_decimal(abs(u)), style)[1] + 1
    return format_number(value, min(max(digits, 1), 17), style) + _unit(unit, style)


def format_interval(low: float, high: float, unit: str = "", style: Style = DEFAULT_STYLE) -> str:
    return " to ".join(interval_ends(low, high, unit, style))


def interval_ends(
    low: float, high: float, unit: str = "", style: Style = DEFAULT_STYLE
) -> tuple[str, str]:
    """Finite ends, both to the second digit of the half-width. The unit follows the second."""
    if low == high:
        return format_exact(low, style), format_exact(high, style) + _unit(unit, style)
    place = _place_of_digit(_decimal(high / 2 - low / 2), 2)
    ends = [_round(_decimal(end), place) for end in (low, high)]
    power = _shared_power(max(end.copy_abs() for end in ends).adjusted(), place)
    first, second = (_digits(end, power, style) + _times_ten(power, style) for end in ends)
    return first, second + _unit(unit, style)


def fixed_point(number: Decimal) -> str:
    """All the digits, with no exponent and no sign on a zero. Pyodide lacks the format "zf"."""
    return format(number if number else number.copy_abs(), "f")


def latex_unit(unit: str) -> str:
    """A unit or a label in upright LaTeX, with nothing in it left to act as a command."""
    escaped = "".join(_LATEX.get(character, character) for character in unit)
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"^{{{run[0]}}}", escaped)
    return rf"\mathrm{{{raised.translate(FROM_SUPERSCRIPT)}}}" if unit else ""


def _without_place(value: float, u: float, unit: str, style: Style) -> str:
    if u == 0:
        return format_exact(value, style) + _unit(unit, style)
    text = format_number(value, _DIGITS_WITHOUT_U, style)
    return text + _plus_minus(style) + format_number(abs(u), 2, style) + _unit(unit, style)


def _decimal(value: float) -> Decimal:
    return Decimal(repr(float(value)))


def _round(number: Decimal, place: int, mode: str = ROUND_HALF_UP) -> Decimal:
    return number.quantize(Decimal(f"1e{place}"), mode, _EXACT)


def _place_of_digit(number: Decimal, digits: int, mode: str = ROUND_HALF_UP) -> int:
    """The power of ten of the last digit kept, allowing for 0.0996 becoming 0.10."""
    return _round(number, number.adjusted() - digits + 1, mode).adjusted() - digits + 1


def _rounded_u(u: Decimal, style: Style) -> tuple[Decimal, int]:
    """The uncertainty as it is shown, and the power of ten of its last digit."""
    mode = ROUND_HALF_UP
    if style.rounding == "up":
        # 0.30000000000000004 must not become 0.31.
        u, mode = _round(u, _place_of_digit(u, _DIGITS_OF_AN_EXACT_VALUE)), ROUND_UP
    if isinstance(style.digits, int):
        place = _place_of_digit(u, style.digits, mode)
    else:
        # The Particle Data Group keeps two digits for 100 to 354 and one for 355 to 949. From 950
        # it rounds up to 1000 and keeps two, which is the same place as one digit before rounding.
        leading = int(u.scaleb(2 - u.adjusted(), _EXACT))
        place = u.adjusted() - 1 if leading < 355 else u.adjusted()
    return _round(u, place, mode), place


def _shared_power(magnitude: int, place: int) -> int:
    """Zero where plain digits read well: few leading zeros, and few that only hold a place."""
    return magnitude if magnitude < -3 or (magnitude > 4 and place > 0) else 0


def _digits(number: Decimal, power: int, style: Style) -> str:
    text = format(number.copy_abs().scaleb(-power, _EXACT), "f")
    if style.decimal == ",":
        text = text.replace(".", "{,}" if style.notation == "latex" else ",")
    return _minus(style) + text if number < 0 else text


def _minus(style: Style) -> str:
    return "-" if style.notation == "latex" else "−"


def _plus_minus(style: Style) -> str:
    return r" \pm " if style.notation == "latex" else " ± "


def _times_ten(power: int, style: Style) -> str:
    if power == 0:
        return ""
    if style.notation == "latex":
        return rf" \times 10^{{{power}}}"
    return " × 10" + str(power).translate(TO_SUPERSCRIPT)


def _unit(unit: str, style: Style) -> str:
    joined = unit in ("", "°")
    if style.notation == "latex":
        return ("" if joined else r"\,") + latex_unit(unit)
    return unit if joined else " " + unit


def _not_finite(value: float, style: Style) -> str:
    latex = style.notation == "latex"
    if math.isnan(value):
        return r"\mathrm{undefined}" if latex else "undefined"
    return (_minus(style) if value < 0 else "") + (r"\infty" if latex else "∞")
