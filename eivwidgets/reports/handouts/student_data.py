"""One student's data, rounded as they will be printed."""

import hashlib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data, data_of
from eivwidgets.data.data import with_points
from eivwidgets.fitting.result import Parameter
from eivwidgets.reports.handouts.bench import Bench
from eivwidgets.reports.handouts.printed_digits import as_printed, as_read, to_digits, to_place
from eivwidgets.reports.handouts.true_curves import TrueCurves, Values

Sizes = tuple[FloatArray, FloatArray]


@dataclass(frozen=True, eq=False)
class Original:
    """One measured series. `data` holds just the uncertainties that the method uses.

    `errors` are the sizes of the errors in x and y that a simulation gives it. With a `bench`, the
    students get the readings behind the points.
    """

    name: str
    data: Data
    errors: Sizes
    bench: Bench | None = None

    def printed(self) -> Data:
        return data_of(self.bench.measured()) if self.bench else as_printed(self.data)


@dataclass(frozen=True, eq=False)
class Variation:
    """How the students' data differ. There are `curves` for each series."""

    seed: int
    curves: Sequence[TrueCurves]
    outlier: float = 0.0
    offset: float = 0.0
    held: Sequence[Parameter] = ()

    def generator(self, student: str) -> np.random.Generator:
        """It depends on the seed and this id alone."""
        name = f"{self.seed}\n{unicodedata.normalize('NFC', student)}".encode()
        return np.random.default_rng(int.from_bytes(hashlib.sha256(name).digest()))


class Truth(NamedTuple):
    """The parameters that one series was drawn from, and the index of its planted outlier."""

    values: Mapping[str, float]
    outlier: int | None

    @property
    def slope(self) -> float:
        return self.values["slope"]

    @property
    def intercept(self) -> float:
        return self.values["intercept"]


def simulated(
    originals: Sequence[Original], variation: Variation, rng: np.random.Generator
) -> list[tuple[Data, Truth]]:
    """Planting a fault changes nothing else. The order of the draws is fixed for all time."""
    # All series move alike, so those that agreed still do, and a shared parameter stays shared.
    fractions = {name: rng.random() for name in variation.curves[0].ranges}
    # Each later series has draws of its own, which a fault in an earlier one does not shift.
    generators = [rng, *rng.spawn(len(originals) - 1)]
    found = []
    for original, curves, own in zip(originals, variation.curves, generators, strict=True):
        values = curves.chosen(fractions)
        draw = _readings if original.bench else _points
        data, outlier = draw(original, curves, values, variation, own)
        found.append((data, Truth(curves.parameters(values), outlier)))
    return found


def _points(
    original: Original,
    curves: TrueCurves,
    values: Values,
    variation: Variation,
    rng: np.random.Generator,
) -> tuple[Data, int | None]:
    data = original.data
    first, second = rng.standard_normal((2, len(data)))

    # The errors have the sizes that the student is told, which are the rounded ones.
    size_x, size_y = (to_digits(size, 2) for size in original.errors)
    rho = np.zeros(len(data)) if data.rho is None else to_place(data.rho, -3)
    true_x = data.x if size_x.any() else as_read(data.x, size_x)
    true_y = curves.height(true_x, values)
    x = true_x + size_x * first
    y = true_y + size_y * (rho * first + np.sqrt(1 - rho**2) * second) + variation.offset

    outlier = None
    if variation.outlier:
        slope = curves.steepness(true_x, values)
        u = _along_y(size_x, size_y, rho, slope)
        outlier, distance = _outlier(true_x, u, variation, rng)
        on_curve = true_y + slope * (x - true_x) + variation.offset
        y[outlier] = on_curve[outlier] + distance

    own = with_points(
        data,
        as_read(x, size_x),
        as_read(y, size_y),
        None if data.ux is None else to_digits(data.ux, 2),
        None if data.uy is None else to_digits(data.uy, 2),
        None if data.rho is None else rho,
    )
    return own, outlier


def _readings(
    original: Original,
    curves: TrueCurves,
    values: Values,
    variation: Variation,
    rng: np.random.Generator,
) -> tuple[Data, int | None]:
    assert original.bench
    data, carried = original.data, data_of(original.bench.carried())
    slope = curves.steepness(data.x, values)
    u = _along_y(*original.errors, data.rho, slope)
    # What the readings' own errors do not explain, such as extra scatter, is added to y.
    explained = _along_y(carried.ux, carried.uy, carried.rho, slope)
    rest = np.sqrt(np.maximum(1 - (explained / np.where(u > 0, u, np.inf)) ** 2, 0)) * u
    shift = variation.offset + rest * rng.standard_normal(len(data))
    (of_readings,) = rng.spawn(1)
    outlier = None
    if variation.outlier:
        outlier, distance = _outlier(data.x, u, variation, rng)
        shift[outlier] = variation.offset + distance
    curve = partial(curves.height, values=values)
    return data_of(original.bench.drawn(curve, shift, u, of_readings, outlier)), outlier


def _along_y(
    ux: FloatArray | None, uy: FloatArray | None, rho: FloatArray | None, slope: FloatArray
) -> FloatArray:
    """The uncertainty of each point's vertical distance from a curve of this slope."""
    ux, uy, rho = (np.zeros(len(slope)) if each is None else each for each in (ux, uy, rho))
    return np.hypot(uy - slope * rho * ux, slope * ux * np.sqrt(1 - rho**2))


def _outlier(
    x: FloatArray, u: FloatArray, variation: Variation, rng: np.random.Generator
) -> tuple[int, float]:
    """Its index, and how far it lies above the curve."""
    # At either end, a point would pull the fit with it and hide.
    inner = np.argsort(x, kind="stable")[1:-1]
    index = int(rng.choice(inner[u[inner] >= u[inner].max() * 1e-9]))
    return index, float(rng.choice((-1, 1)) * variation.outlier * u[index])
