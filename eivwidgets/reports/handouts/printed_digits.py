"""Readings and uncertainties, rounded as a sheet prints them."""

import math

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.data.data import with_points


def as_printed(data: Data) -> Data:
    """Measured data, without the endless digits that a formula or a rule gives."""
    ux, uy = (None if u is None else to_digits(u, 3) for u in (data.ux, data.uy))
    x, y = (
        to_place(values, _finest_place(values, u) - 1) for values, u in ((data.x, ux), (data.y, uy))
    )
    return with_points(data, x, y, ux, uy, None if data.rho is None else to_place(data.rho, -3))


def as_read(values: FloatArray, u: FloatArray) -> FloatArray:
    """To the last digit of the least u, or one more where rounding would add to the errors."""
    place = _finest_place(values, u)
    if u.any():
        least = float(u[u > 0].min())
        has_one_digit = round(least, -place - 1) == least
        if has_one_digit and least > 1.5 * 10.0 ** (place + 1):
            place += 1
    return to_place(values, place)


def as_shown_by(instrument: FloatArray, values: FloatArray, u: FloatArray) -> FloatArray:
    """To the last digit of the `instrument`'s own readings, unless that would add to the errors."""
    if u.any():
        known, least = instrument[np.isfinite(instrument)], float(u[u > 0].min())
        for place in range(min(0, _power(least / 1.5)), _finest_place(values, u), -1):
            if np.array_equal(to_place(known, place), known):
                return to_place(values, place)
    return as_read(values, u)


def _finest_place(values: FloatArray, u: FloatArray | None) -> int:
    """The power of ten of the second digit of the least u, or else of the fifth of the range."""
    if u is not None and u.any():
        return _power(float(u[u > 0].min())) - 1
    return _power(float(np.ptp(values) or np.abs(values).max() or 1)) - 4


def _power(size: float) -> int:
    return math.floor(math.log10(size * (1 + 1e-12)))


def to_place(values: FloatArray, place: int) -> FloatArray:
    # Python's rounding, unlike NumPy's, gives the float that the printed digits read back as.
    return np.array([round(value, -place) + 0.0 for value in values.tolist()])


def to_digits(values: FloatArray, digits: int) -> FloatArray:
    return np.array([float(f"{value:.{digits - 1}e}") for value in values.tolist()])
