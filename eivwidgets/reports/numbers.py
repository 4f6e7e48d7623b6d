"""Numbers as they are printed, one at a time and in columns."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any, overload

import numpy as np
from markupsafe import Markup

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.result import FitResult, Parameter
from eivwidgets.formatting import (
    FROM_SUPERSCRIPT,
    TO_SUPERSCRIPT,
    Style,
    fixed_point,
    format_exact,
    format_number,
    format_pair,
)

_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)
_DUST = 1e-11


class PrintedValue(str):
    """A rounded number that remembers its whole `value`, and its `u` if that is shown too."""

    value: float
    u: float | None

    def __new__(cls, text: str, value: float, u: float | None = None) -> "PrintedValue":
        self = super().__new__(cls, text)
        self.value, self.u = value, u
        return self


@dataclass(frozen=True)
class PrintedColumn(Sequence[str]):
    """A column of numbers, each written only when it is asked for. NaN is a blank."""

    values: Any
    show: Callable[[float], str]

    def __len__(self) -> int:
        return len(self.values)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> "PrintedColumn": ...
    def __getitem__(self, index: int | slice) -> "str | PrintedColumn":
        if isinstance(index, slice):
            return replace(self, values=self.values[index])
        value = self.values[index]
        return "" if value is None or math.isnan(value) else self.show(float(value))


class Numbers:
    """The ways of writing a number in one style. Templates have these methods as filters."""

    def __init__(self, style: Style) -> None:
        self.style = replace(style, notation="pm") if style.notation == "latex" else style

    def pm(self, value: float, u: float, unit: str = "") -> PrintedValue:
        return PrintedValue(format_pair(value, u, unit, self.style), value, u)

    def digits(self, value: float, digits: int = 2, unit: str = "") -> PrintedValue:
        return PrintedValue(f"{format_number(value, digits, self.style)} {unit}".strip(), value)

    def exact(self, value: float, unit: str = "") -> PrintedValue:
        """A number that was typed or counted, with all its digits."""
        text = format_exact(value, self.style)
        if math.isfinite(value) and abs(float(f"{value:.11e}") - value) > 2 * math.ulp(value):
            digits = len(Decimal(repr(float(value))).normalize().as_tuple().digits)
            text = format_number(value, digits, self.style)
        elif value == round(value, 0) and abs(value) < 1e12:
            text = self._at_place(value, 0, 0)
        return PrintedValue(f"{text} {unit}".strip(), value)

    def decimals(self, value: float, decimals: int = 1) -> PrintedValue:
        """So many decimals, unless the number is so large that they would mean nothing."""
        return self._at_place(value, -decimals, 0) if abs(value) < 1e7 else self.digits(value, 3)

    def chi_squared(self, value: float) -> PrintedValue:
        """Points that lie exactly on the fit have zero, not what rounding leaves of it."""
        if 1 <= value < 1e6:
            return self.decimals(value, 2 if value < 100 else 1)
        return self.digits(undusted(value, 1e-3), 3)

    def near_one(self, value: float) -> PrintedValue:
        """R² or a correlation, with the decimals that it takes to tell it from 1."""
        gap = abs(1 - abs(value))
        return self.decimals(value, min(8, max(3, 1 - _magnitude(gap))) if gap > 1e-9 else 3)

    def percent(self, share: float, decimals: int = 0) -> PrintedValue:
        return PrintedValue(f"{self.decimals(100 * share, decimals)} %", 100 * share)

    def beside(self, value: float, u: float, unit: str = "") -> PrintedValue:
        """A number to the second digit of an uncertainty that is not shown."""
        if not (u > 0 and math.isfinite(value)):
            return self.digits(value, 6, unit)
        place = _magnitude(u) - 1
        text = self._at_place(value, place, _power(max(abs(value), u), place))
        return PrintedValue(f"{text} {unit}".strip(), value)

    def each(self, values: Iterable[float | None], way: str, *arguments: Any) -> PrintedColumn:
        """A column written in one of the ways above."""
        show = getattr(self, way)
        values = values if isinstance(values, np.ndarray) else list(values)
        return PrintedColumn(values, lambda value: show(value, *arguments))

    def aligned(self, values: FloatArray, digits: int) -> PrintedColumn:
        """A column to one decimal place, which gives the largest number so many digits."""
        return self._column(values, _magnitude(_largest(values)) - digits + 1)

    def measured(self, values: FloatArray, u: FloatArray | None = None) -> PrintedColumn:
        """A column as it was typed; or, if it was computed, to the third digit of the least u."""
        finite = values[np.isfinite(values)]
        top = _magnitude(_largest(values))
        # Whole numbers are written out, unless they are huge.
        coarsest = 0 if top < 12 else top
        if u is not None and (u > 0).any():
            place = _magnitude(float(u[u > 0].min())) - 2
            coarsest = min(coarsest, max(place + 2, top - 15))
        else:
            place = _magnitude(float(np.ptp(finite)) if len(finite) > 1 else _largest(values)) - 5
        place = max(min(place, top - 2), top - 15)
        # An uncertainty that a formula gave can end after six digits, yet earns three.
        finest = place - 2 if values is u else min(place - 2, top - 6)
        for typed in range(top, max(finest, top - 16, -308), -1):
            steps = finite / 10.0**typed
            if (np.abs(steps - steps.round()) <= 1e-15 * np.abs(steps)).all():
                return self._column(values, min(typed, coarsest))
        return self._column(values, place)

    def sentence(self, text: str) -> str:
        """What a user typed, such as an input, with this decimal mark, except in its quotes."""
        return re.sub(
            r'"[^"]*"|(?<![\w.])(\d+)\.(?=\d+(?!\d|\.\w))',
            lambda found: found[1] + self.style.decimal if found[1] else found[0],
            text,
        )

    def constants(self, latex: str) -> Markup:
        """A formula in LaTeX, with this decimal mark in its numbers."""
        mark = as_latex(self.style.decimal)
        return Markup(re.sub(r"(?<=\d)\.(?=\d)", mark, latex))

    def _column(self, values: FloatArray, place: int) -> PrintedColumn:
        power = _power(_largest(values), place)
        return PrintedColumn(values, lambda value: self._at_place(value, place, power))

    def _at_place(self, value: float, place: int, power: int) -> PrintedValue:
        if not math.isfinite(value):
            return PrintedValue(format_number(value, 1, self.style), value)
        rounded = Decimal(repr(float(value))).quantize(Decimal(f"1e{place}"), context=_EXACT)
        text = fixed_point(rounded.scaleb(-power, _EXACT))
        text = text.replace("-", "−").replace(".", self.style.decimal)
        times = f" × 10{str(power).translate(TO_SUPERSCRIPT)}" if power else ""
        return PrintedValue(text + times, value)


def undusted(value: float, scale: float) -> float:
    """Zero for what only rounding has left of terms of this size."""
    return 0.0 if abs(value) < _DUST * abs(scale) else value


def parameters_of(fit: FitResult) -> tuple[Parameter, ...]:
    """Where the points lie exactly on the fit, a u from their scatter is rounding, and is zero."""
    if not (fit.scaled and fit.has_no_scatter):
        return fit.plain_parameters
    height = float(np.abs(fit.data.y).max())
    return tuple(
        each._replace(value=0.0 if abs(each.value) < 30 * each.u else each.value, u=0.0)
        if each.u < _DUST * max(abs(each.value), height)
        else each
        for each in fit.plain_parameters
    )


def as_latex(number: str) -> str:
    """A number that was written here, without a unit, for use inside a formula."""
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"^{{{run[0]}}}", number)
    for plain, latex in (("−", "-"), (",", "{,}"), ("×", r"\times"), ("±", r"\pm"), ("%", r"\%")):
        raised = raised.replace(plain, latex)
    return raised.translate(FROM_SUPERSCRIPT)


def as_factor(number: str) -> str:
    """The same, in brackets where a sign or a power of ten would be misread."""
    return f"({as_latex(number)})" if re.search("[−×]", number) else as_latex(number)


def _largest(values: FloatArray) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def _magnitude(value: float) -> int:
    return Decimal(repr(float(value))).adjusted() if value and math.isfinite(value) else 0


def _power(largest: float, place: int) -> int:
    top = _magnitude(largest)
    return top if top < -4 or (top > 4 and place > 0) else 0
