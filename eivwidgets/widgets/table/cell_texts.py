"""A column's numbers as text: short and aligned for the eye, and exact for editing and copying."""

import math
from collections.abc import Sequence
from decimal import Decimal

# Beside the largest number of its column, one this small is what a subtraction has left of zero.
_NOISE = 1e-13
_MOST_DECIMALS = 9
_MOST_WHOLE_DIGITS = 13
_ORDINARY = 0.01


def exact(value: float) -> str:
    """The shortest text that reads back as this float."""
    return repr(value).removesuffix(".0") if math.isfinite(value) else ""


def aligned(values: Sequence[float], digits: int) -> list[str]:
    """Texts with equally many decimals, as few as will do.

    The smallest number, and the range of them all, keep up to `digits` significant digits.
    """
    finite = [value for value in values if math.isfinite(value)]
    largest = max(map(abs, finite), default=0.0)
    sizes = [abs(value) for value in finite if abs(value) > _NOISE * largest]
    if not sizes:
        return ["0" if math.isfinite(value) else "" for value in values]
    spread = max(finite) - min(finite)
    scale = spread if spread > _NOISE * largest else largest
    finest = min(*sizes, scale)
    # A float has no more than 15 digits that are not noise.
    most = min(digits - 1 - _power(finest), 14 - _power(largest))
    decimals = max(_decimals(f"{size:.{max(most, 0)}f}") for size in sizes)
    if decimals <= _MOST_DECIMALS and _power(largest) < _MOST_WHOLE_DIGITS:
        return [_plain(value, decimals) for value in values]
    if largest >= _ORDINARY and _power(largest) < _MOST_WHOLE_DIGITS:
        # One value near zero must not turn 4.98 into 4.98e0.
        decimals = min(decimals, max(digits - 1 - _power(scale), 0))
        return [_plain(value, decimals) for value in values]
    most = min(digits - 1 + _power(min(sizes)) - _power(finest), 14)
    decimals = max(_decimals(f"{size:.{most}e}".partition("e")[0]) for size in sizes)
    return [_scientific(value, decimals) for value in values]


def _power(size: float) -> int:
    return Decimal(repr(size)).adjusted()


def _decimals(text: str) -> int:
    return len(text.partition(".")[2].rstrip("0"))


def _plain(value: float, decimals: int) -> str:
    if not math.isfinite(value):
        return ""
    text = f"{value:z.{decimals}f}"
    has_lost_its_digits = abs(float(text) - value) > 0.05 * abs(value)
    return _scientific(value, 1) if has_lost_its_digits else text


def _scientific(value: float, decimals: int) -> str:
    if not math.isfinite(value):
        return ""
    mantissa, _, power = f"{value:.{decimals}e}".partition("e")
    return f"{mantissa}e{int(power)}" if value else "0"
