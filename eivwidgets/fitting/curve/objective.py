"""S as a function of the free parameters, for one series or for several that share some."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.fitting.curve.constraints import Constraints
from eivwidgets.fitting.curve.once import cached_property
from eivwidgets.fitting.curve.tangents import (
    CurvePoints,
    Tangents,
    bends_slightly,
    doubtful_places,
    held_at_corners,
    nearest_places,
    tangents_at,
)
from eivwidgets.models import Model

# Long arrays are worked in pieces that stay in the processor's cache.
BLOCK = 4096


class PointBlock(NamedTuple):
    """Some points of one series."""

    series: int
    points: CurvePoints


@dataclass
class Standpoint:
    """S and its tangents at one `vector`. `error` bounds what S lacks as X has not settled."""

    vector: FloatArray
    tangents: list[Tangents]
    s: float
    error: float
    has_corners: bool = False

    @property
    def adjusted(self) -> list[FloatArray]:
        return [tangents.adjusted for tangents in self.tangents]

    @cached_property
    def roots(self) -> list[FloatArray]:
        """√w, for each block."""
        return [np.sqrt(tangents.weight) for tangents in self.tangents]

    @cached_property
    def rows(self) -> list[FloatArray]:
        """For each block, √w·J with a row for each free parameter, and then √w·r."""
        blocks = []
        for tangents in self.tangents:
            root = np.sqrt(tangents.weight)
            rows = np.empty((len(tangents.gradient) + 1, len(root)))
            for i, derivative in enumerate(tangents.gradient):
                rows[i] = derivative
            rows[-1] = tangents.residual
            rows *= root
            blocks.append(rows)
        return blocks


class _Layout(NamedTuple):
    shared: list[int]
    varied: IntArray
    columns: IntArray
    parameters: IntArray
    wanted: dict[bool, tuple[tuple[int, ...], ...]]


@lru_cache(maxsize=64)
def _layout(is_free: tuple[bool, ...], common: tuple[int, ...], series: int) -> _Layout:
    own = [i for i, free in enumerate(is_free) if free and i not in common]
    shared = [i for i, free in enumerate(is_free) if free and i in common]
    last = range(series * len(own), series * len(own) + len(shared))
    columns = [[*range(i * len(own), (i + 1) * len(own)), *last] for i in range(series)]
    gradient = tuple((i + 1,) for i in own + shared)
    return _Layout(
        shared,
        np.array(own + shared, dtype=np.intp),
        np.array(columns, dtype=np.intp),
        np.array(own * series + shared, dtype=np.intp),
        {True: ((), *gradient), False: ((), (0,), (0, 0), *gradient)},
    )


class Objective:
    """The vector holds each series' own parameters, one series after another, and then the shared.

    `varied` are the model's free parameters, the shared ones last. `columns` says where each series
    has them in the vector, and `parameters` which of the model's each entry of the vector is.
    """

    def __init__(
        self,
        model: Model,
        constraints: Constraints,
        series: Sequence[CurvePoints],
        shared: Sequence[int] = (),
    ) -> None:
        self.model, self.constraints, self.series = model, constraints, series
        layout = _layout(tuple(constraints.free.tolist()), tuple(shared), len(series))
        self.shared, self.varied, self.columns, self.parameters, self._wanted = layout
        self.own, self.size = len(self.varied) - len(self.shared), len(self.parameters)
        # Whether the vector is just the model's parameters, in their order.
        self.is_plain = self.size == self.own == len(model.names)
        self.dof = -self.size
        self.blocks: list[PointBlock] = []
        for i, points in enumerate(series):
            count = len(points.x)
            self.dof += count
            for at in range(0, count, BLOCK):
                own = points if count <= BLOCK else points.rows(slice(at, at + BLOCK))
                self.blocks.append(PointBlock(i, own))

    def with_series(self, series: Sequence[CurvePoints]) -> "Objective":
        """The same problem for other points."""
        return Objective(self.model, self.constraints, series, self.shared)

    def wanted(self, points: CurvePoints) -> tuple[tuple[int, ...], ...]:
        """The derivatives that `tangents_at` takes for these points."""
        return self._wanted[points.var_x is None]

    @cached_property
    def low(self) -> FloatArray:
        return self.constraints.low[self.parameters]

    @cached_property
    def high(self) -> FloatArray:
        return self.constraints.high[self.parameters]

    @cached_property
    def linear(self) -> BoolArray:
        """The entries of the vector in which the curve is linear, all together."""
        linear = self.model.linear_among(tuple(self.varied.tolist()), self.series[0].x)
        return np.isin(self.parameters, linear)

    @cached_property
    def blocks_of(self) -> list[range]:
        """The blocks of each series."""
        ends = accumulate((-(-len(points.x) // BLOCK) for points in self.series), initial=0)
        return [range(first, last) for first, last in pairwise(ends)]

    @cached_property
    def span(self) -> float:
        """The width of the range of x."""
        low, high = math.inf, -math.inf
        for points in self.series:
            x = points.x
            low, high = min(low, x.item(x.argmin())), max(high, x.item(x.argmax()))
        return high - low

    def is_at_bound(self, vector: FloatArray) -> bool:
        if not self.constraints.is_bounded:
            return False
        return bool(((vector == self.low) | (vector == self.high)).any())

    def values_of(self, vector: FloatArray, series: int = 0) -> FloatArray:
        """All of the model's parameters, for one series."""
        if self.is_plain:
            return vector.copy()
        values = self.constraints.values.copy()
        values[self.varied] = vector if len(self.series) == 1 else vector[self.columns[series]]
        return values

    def numbers_of(self, vector: FloatArray, series: int = 0) -> list[Any]:
        """The same as a program takes them: NumPy's numbers, which can be divided by zero."""
        return list((vector if self.is_plain else self.values_of(vector, series)).flat)

    def vector_of(self, values: Sequence[FloatArray]) -> FloatArray:
        """From all of the model's parameters for each series. The last gives the shared ones."""
        vector = np.empty(self.size)
        for columns, own in zip(self.columns, values, strict=True):
            vector[columns] = own[self.varied]
        return vector

    def place(
        self,
        vector: FloatArray,
        adjusted: Sequence[FloatArray] | None = None,
        tolerance: float = math.inf,
        ceiling: float = math.inf,
        carefully: bool = False,
    ) -> Standpoint:
        """S to within the tolerance, and to 1 %. It is NaN where the formula has no value.

        No effort is spent on an S that is well above the ceiling. `carefully` mends derivatives
        that are not finite.
        """
        place = Standpoint(vector, [], 0.0, 0.0)
        share = tolerance / len(self.blocks)
        for i, (series, points) in enumerate(self.blocks):
            values = self.numbers_of(vector, series)
            at = points.x if adjusted is None else adjusted[i]
            if not self._settle(place, points, values, at, share, ceiling, carefully):
                self._settle_slowly(place, points, values)
        return place

    def _settle(
        self,
        place: Standpoint,
        points: CurvePoints,
        values: list[Any],
        at: FloatArray,
        tolerance: float,
        ceiling: float,
        carefully: bool,
    ) -> bool:
        """Add a block to the place, if Newton's method finds its X."""
        wanted = self._wanted[points.var_x is None]
        run = self.model.mended(wanted) if carefully else self.model.program(wanted)
        for _ in range(12):
            tangents = tangents_at(points, at, run(at, values))
            s, error = float(tangents.pull.dot(tangents.residual)), 0.0
            if tangents.move is not None:
                curl = abs(tangents.pull * tangents.bend)
                error = float((curl * tangents.move).dot(tangents.move))
            if not (carefully or math.isfinite(s + error)):
                return self._settle(place, points, values, at, tolerance, ceiling, True)
            enough = min(tolerance + 1e-15 * s, 0.01 * s)
            is_lost = not math.isfinite(s + error)
            if is_lost and at is not points.x and tangents.move is not None:
                return False
            if is_lost or error <= enough or s - 4 * error > ceiling:
                place.tangents.append(tangents)
                place.s, place.error = place.s + s, place.error + error
                return True
            at = tangents.adjusted_after(points)
        return False

    def _settle_slowly(self, place: Standpoint, points: CurvePoints, values: list[Any]) -> None:
        assert points.var_x is not None
        at, uncertain = points.x.copy(), points.var_x.nonzero()[0]
        if np.isfinite(self.model.value(at, values)).all():
            at[uncertain] = nearest_places(self.model, values, points.rows(uncertain), self.span)
        tangents = tangents_at(points, at, self.model.mended(self._wanted[False])(at, values))
        stuck = (tangents.move * tangents.move > 1e-8 * points.var_x).nonzero()[0]
        if len(stuck):
            tangents, place.has_corners = held_at_corners(points, tangents, stuck), True
        place.tangents.append(tangents)
        place.s += float(tangents.pull.dot(tangents.residual))

    def after(self, place: Standpoint, step: FloatArray) -> list[FloatArray]:
        """Where X is expected to be after a step."""
        expected = []
        for i, (series, points) in enumerate(self.blocks):
            change = None
            if points.var_x is not None:
                own = step if len(self.series) == 1 else step[self.columns[series]]
                change = own.dot(place.rows[i][:-1]) / place.roots[i]
            expected.append(place.tangents[i].adjusted_after(points, change))
        return expected

    def has_settled(self, place: Standpoint) -> bool:
        """Whether X is as good as a result needs."""
        for tangents in place.tangents:
            if tangents.move is not None:
                enough = 1e-7 * self.span + 1e-15 * abs(tangents.adjusted.item(0))
                if float(tangents.move.dot(tangents.move)) > enough * enough * len(tangents.move):
                    return False
        return True

    def nearer(self, place: Standpoint) -> Standpoint | None:
        """The same curve with a lower S, if any point has a nearer place on it than its X."""
        adjusted, has_moved = place.adjusted, False
        for i, (series, points) in enumerate(self.blocks):
            if points.var_x is None or bends_slightly(self.model, points, place.tangents[i]):
                continue
            values = self.numbers_of(place.vector, series)
            rows: IntArray = doubtful_places(self.model, values, points, place.tangents[i])
            if len(rows):
                found = nearest_places(self.model, values, points.rows(rows), self.span)
                is_other = (found - adjusted[i][rows]) ** 2 > 1e-6 * points.var_x[rows]
                adjusted[i] = adjusted[i].copy()
                adjusted[i][rows[is_other]] = found[is_other]
                has_moved |= bool(is_other.any())
        if not has_moved:
            return None
        other = self.place(place.vector, adjusted, 1e-12 * place.s)
        return other if other.s < place.s * (1 - 1e-9) else None
