"""Many plain numbers at once, rounded exactly as `float` rounds them, with NumPy alone.

A plain number is a sign, digits with at most one decimal mark, and an exponent. All else is left to
`content_of`.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.io.cells.cell import OTHER_MARK, SURE_MARK, Mark
from eivwidgets.io.cells.spans import Codes, Spans

_WIDEST = 24
_FEW = 20
_EXACT_POWERS = np.array([float(10**n) for n in range(23)])
_LARGEST_POWER = 250


@dataclass(frozen=True)
class PlainNumbers:
    """`values` and `marks` mean nothing where a cell is not plain."""

    values: FloatArray
    marks: NDArray[np.int8]
    is_plain: BoolArray


@dataclass(frozen=True)
class _Digits:
    """Each cell is ±whole / 10^places, and has `length` characters after its sign."""

    whole: NDArray[np.uint64]
    places: NDArray[np.uint8]
    length: NDArray[np.uint8]
    is_negative: BoolArray
    has_point: BoolArray
    has_comma: BoolArray
    is_plain: BoolArray


def plain_numbers(cells: Spans, decimal: str | None) -> PlainNumbers:
    """`decimal` settles 1,234 and 1.234, as it does for a single cell."""
    # Exponents cost time, so the first cell tells whether to look for them at once.
    expects_powers = "e" in cells.text(0).lower()
    numbers = _numbers(cells, decimal, with_powers=expects_powers)
    rest = np.flatnonzero(~numbers.is_plain)
    if len(rest) > _FEW and not expects_powers:
        more = _numbers(cells[rest], decimal, with_powers=True)
        numbers.values[rest], numbers.marks[rest] = more.values, more.marks
        numbers.is_plain[rest] = more.is_plain
    return numbers


def _numbers(cells: Spans, decimal: str | None, *, with_powers: bool) -> PlainNumbers:
    ends, power, has_power = _without_powers(cells) if with_powers else (cells.ends, 0, False)
    digits = _digits(Spans(cells.codes, cells.starts, ends))
    values, is_sure = _scaled(digits.whole, power - digits.places.astype(np.intp))
    marks = digits.has_point * np.int8(Mark.POINT) + digits.has_comma * np.int8(Mark.COMMA)
    either = np.flatnonzero((digits.places == 3) & (digits.length <= 7) & ~np.array(has_power))
    # 0.123 and 012.345 have no group of thousands.
    either = either[digits.whole[either] >= _EXACT_POWERS[np.maximum(digits.length[either], 5) - 2]]
    if decimal is None:
        marks[either] += Mark.POINT_OR_GROUP - Mark.POINT
    else:
        grouped = either[marks[either] == SURE_MARK[OTHER_MARK[decimal]]]
        values[grouped], marks[grouped] = digits.whole[grouped], SURE_MARK[decimal]
    if digits.is_negative.any():
        values *= 1 - 2 * digits.is_negative.view(np.int8)
    return PlainNumbers(values, marks, digits.is_plain & is_sure)


def _without_powers(cells: Spans) -> tuple[IntArray, IntArray, BoolArray]:
    """Where the digits of each cell end, its exponent, and whether it has one."""
    # The last five letters of each cell, the last one first. An exponent has up to three digits.
    tail = np.ascontiguousarray(cells.window(cells.ends - 8, 8).T[:2:-1])
    digits = tail[:3] - np.uint8(ord("0"))
    one, two, three = (digits < 10).view(np.uint8)
    two &= one
    three &= two
    size = digits[0] + np.uint8(10) * two * digits[1] + 100 * (three * digits[2]).astype(np.int16)
    # The two letters before the digits. Sums that wrap round are quicker than `where`.
    first, second = tail[1:3] + two * (tail[2:4] - tail[1:3]) + three * (tail[3:] - tail[2:4])
    is_negative = first == ord("-")
    is_signed = (is_negative | (first == ord("+"))).view(np.uint8)
    taken = 2 + two + three + is_signed
    has_power = ((first + is_signed * (second - first)) | 0x20) == ord("e")
    has_power &= one.view(bool) & (taken < cells.ends - cells.starts)
    power = size * has_power * (1 - 2 * is_negative.view(np.int8))
    return cells.ends - has_power * taken, power.astype(np.intp), has_power


def _digits(cells: Spans) -> _Digits:
    first = cells.codes.take(cells.starts)
    is_negative = first == ord("-")
    lengths = cells.ends - cells.starts - (is_negative | (first == ord("+")))
    length = lengths.clip(0, _WIDEST + 1).astype(np.uint8)
    width = min(_WIDEST, -(-max(1, int(length.max())) // 8) * 8)
    # A row for each place, counted back from the cell's end, and a column for each cell.
    letters = np.ascontiguousarray(cells.window(cells.ends - width, width).T)
    back = np.arange(width - 1, -1, -1, dtype=np.uint8)[:, None]
    letters -= np.uint8(ord("0"))
    letters *= (back < length).view(np.uint8)
    # The comma and the point differ in one bit.
    is_mark = ((letters | 2) == (ord(".") - ord("0")) % 256).view(np.uint8)
    marks, places = _total(is_mark), _total(is_mark * back)
    letters &= is_mark - np.uint8(1)
    is_plain = (letters.max(axis=0) < 10) & (marks <= 1) & (marks < length) & (length <= width)
    whole, fits = _whole(letters, np.uint8(10) - np.uint8(9) * is_mark)
    has_comma = cells.codes.take(cells.ends - 1 - places, mode="clip") == ord(",")
    has_comma &= marks > 0
    is_plain &= fits & (~has_comma | (places > 0))
    has_point = (marks > 0) & ~has_comma
    return _Digits(whole, places, length, is_negative, has_point, has_comma, is_plain)


def _total(rows: Codes) -> Codes:
    total: Codes = rows.sum(axis=0, dtype=np.uint8)
    return total


def _whole(digits: NDArray[Any], steps: NDArray[Any]) -> tuple[NDArray[np.uint64], BoolArray]:
    """Horner's rule, on pairs first, as narrow integers are quick. A mark has a step of 1."""
    for kind in (np.uint8, np.uint16, np.uint32):
        digits, steps = digits.astype(kind, copy=False), steps.astype(kind, copy=False)
        digits, steps = digits[::2] * steps[1::2] + digits[1::2], steps[::2] * steps[1::2]
    whole, fits = digits[0].astype(np.uint64), np.ones(digits.shape[1], bool)
    for at in range(1, len(digits)):
        if at == 2:
            fits = whole.astype(float) * steps[at] < 1e19
        whole = whole * steps[at] + digits[at]
    return whole, fits


def _scaled(whole: NDArray[np.uint64], power: IntArray) -> tuple[FloatArray, BoolArray]:
    """whole × 10^power, and whether that is surely the nearest float."""
    size, high = np.abs(power), whole.astype(float)
    if whole.max() < 2**53 and size.max() < len(_EXACT_POWERS):
        # Both factors are exact, so the one operation rounds correctly.
        factor = _EXACT_POWERS.take(size)
        values = (
            high / factor if power.max() <= 0 else np.where(power > 0, high * factor, high / factor)
        )
        return values, np.ones(len(whole), bool)
    low = (whole - np.minimum(high, 1e19).astype(np.uint64)).view(np.int64).astype(float)
    ten, ten_low = _powers_of_ten().take(power + _LARGEST_POWER, axis=1, mode="clip")
    product = high * ten
    (a, b), (c, d) = _halves(high), _halves(ten)
    # Dekker's exact error of a product. With it the sum has about 100 good bits.
    rest = ((a * c - product) + a * d + b * c) + b * d + (high * ten_low + low * ten)
    slack = product * 2.0**-95
    values = product + (rest + slack)
    return values, (values == product + (rest - slack)) & (size <= _LARGEST_POWER)


def _halves(numbers: FloatArray) -> tuple[FloatArray, FloatArray]:
    spread = numbers * (2.0**27 + 1)
    upper = spread - (spread - numbers)
    return upper, numbers - upper


@cache
def _powers_of_ten() -> FloatArray:
    """Each as the nearest float, and below it what that leaves over."""
    from fractions import Fraction

    exact = [Fraction(10) ** n for n in range(-_LARGEST_POWER, _LARGEST_POWER + 1)]
    return np.array([[float(p) for p in exact], [float(p - Fraction(float(p))) for p in exact]])
