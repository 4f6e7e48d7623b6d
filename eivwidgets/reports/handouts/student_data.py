"""One student's data, rounded as they will be printed."""

import hashlib
import math
import unicodedata
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.data.data import with_points
from eivwidgets.reports.handouts.plan import Variation


class Truth(NamedTuple):
    """The line that the data were drawn from, and the index of the planted outlier."""

    slope: float
    intercept: float
    outlier: int | None


def simulated(data: Data, variation: Variation, student: str) -> tuple[Data, Truth]:
    """Data that depend on the seed and this id alone. Planting a fault changes nothing else."""
    name = f"{variation.seed}\n{unicodedata.normalize('NFC', student)}".encode()
    rng = np.random.default_rng(int.from_bytes(hashlib.sha256(name).digest()))
    slope, height = rng.uniform(*variation.slopes), rng.uniform(*variation.heights)
    first, second = rng.standard_normal((2, len(data)))

    # The errors have the sizes that the student is told, which are the rounded ones.
    size_x, size_y = (_to_digits(size, 2) for size in variation.errors)
    rho = np.zeros(len(data)) if data.rho is None else _to_place(data.rho, -3)
    true_x = data.x if size_x.any() else _as_read(data.x, size_x)
    true_y = height + slope * (true_x - variation.pivot)
    x = true_x + size_x * first
    y = true_y + size_y * (rho * first + np.sqrt(1 - rho**2) * second) + variation.offset

    outlier = None
    if variation.outlier:
        u = np.hypot(size_y - slope * rho * size_x, slope * size_x * np.sqrt(1 - rho**2))
        # At either end, a point would pull the line with it and hide.
        inner = np.argsort(true_x, kind="stable")[1:-1]
        outlier = int(rng.choice(inner[u[inner] >= u[inner].max() * 1e-9]))
        on_line = true_y[outlier] + slope * (x[outlier] - true_x[outlier]) + variation.offset
        y[outlier] = on_line + rng.choice((-1, 1)) * variation.outlier * u[outlier]

    own = with_points(
        data,
        _as_read(x, size_x),
        _as_read(y, size_y),
        None if data.ux is None else _to_digits(data.ux, 2),
        None if data.uy is None else _to_digits(data.uy, 2),
        None if data.rho is None else rho,
    )
    return own, Truth(slope, height - slope * variation.pivot, outlier)


def as_printed(data: Data) -> Data:
    """Measured data, without the endless digits that a formula or a rule gives."""
    ux, uy = (None if u is None else _to_digits(u, 3) for u in (data.ux, data.uy))
    x, y = (
        _to_place(values, _finest_place(values, u) - 1)
        for values, u in ((data.x, ux), (data.y, uy))
    )
    return with_points(data, x, y, ux, uy, None if data.rho is None else _to_place(data.rho, -3))


def _as_read(values: FloatArray, u: FloatArray) -> FloatArray:
    """To the last digit of the least u, or one more where rounding would add to the errors."""
    place = _finest_place(values, u)
    if u.any():
        least = float(u[u > 0].min())
        has_one_digit = round(least, -place - 1) == least
        place += has_one_digit and least > 1.5 * 10.0 ** (place + 1)
    return _to_place(values, place)


def _finest_place(values: FloatArray, u: FloatArray | None) -> int:
    """The power of ten of the second digit of the least u, or else of the fifth of the range."""
    if u is not None and u.any():
        return _power(float(u[u > 0].min())) - 1
    return _power(float(np.ptp(values) or np.abs(values).max() or 1)) - 4


def _power(size: float) -> int:
    return math.floor(math.log10(size * (1 + 1e-12)))


def _to_place(values: FloatArray, place: int) -> FloatArray:
    # Python's rounding, unlike NumPy's, gives the float that the printed digits read back as.
    return np.array([round(value, -place) + 0.0 for value in values.tolist()])


def _to_digits(values: FloatArray, digits: int) -> FloatArray:
    return np.array([float(f"{value:.{digits - 1}e}") for value in values.tolist()])
