"""Random values of the parameters, at which the formula does something within the data's range.

The tree is filled from the top. A function's argument is made to vary by about 1 over the points,
the terms of a sum are made alike in size or made to cancel somewhere, and a frequency is taken from
the data's spectrum. So the guesses follow the units, whatever those are.
"""

import math
from collections.abc import Collection
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.curve.constraints import Constraints
from eivwidgets.formulas.evaluation import value_of
from eivwidgets.formulas.tree import Call, Name, Node, Power, Product, Sum, children, names_under
from eivwidgets.models import Model
from eivwidgets.models.structure import PERIODIC

_ROOTS = {"sqrt": 0.5, "cbrt": 1 / 3, "abs": 1.0}


class Landscape:
    """What is to be explained: `y`, or what a curve leaves of it, at `x` in rising order."""

    def __init__(self, x: FloatArray, y: FloatArray) -> None:
        self.x, self.y = x, y
        self.span = float(x[-1] - x[0]) or abs(float(x[0])) or 1.0

    @cached_property
    def fastest(self) -> float:
        """The angular frequency above which the points cannot tell a wave from a slower one."""
        gaps = np.diff(self.x)
        gaps = np.sort(gaps[gaps > 0])
        if not len(gaps):
            return math.inf
        # Readings that are repeated at many settings of x resolve no more than the settings do.
        typical = gaps[np.searchsorted(np.cumsum(gaps), self.span / 2)]
        between = gaps[gaps > 0.05 * typical]
        gaps = between if len(between) >= 5 else gaps
        return math.pi / float(gaps[len(gaps) // 4])

    @cached_property
    def features(self) -> FloatArray:
        """The cumulative share of the points in how far they stand out."""
        weight = np.cumsum((self.y - np.median(self.y)) ** 2)
        return np.asarray(weight / weight[-1] if weight[-1] else np.linspace(0, 1, len(weight)))

    @cached_property
    def frequencies(self) -> FloatArray:
        """The angular frequencies of the highest peaks of the spectrum, the highest first."""
        size = min(2 * len(self.x) + 32, 1 << 16)
        along = np.linspace(0, 1, size)
        even = np.interp(self.x[0] + self.span * along, self.x, self.y)
        power = np.abs(np.fft.rfft(even - np.polyval(np.polyfit(along, even, 1), along), 8 * size))
        peaks = 1 + np.flatnonzero((power[1:-1] >= power[:-2]) & (power[1:-1] >= power[2:]))
        highest = peaks[np.argsort(-power[peaks], kind="stable")[:8]] if len(peaks) else np.ones(1)
        return np.asarray(highest * (math.tau * (size - 1) / (8 * size * self.span)))


class _Goal(NamedTuple):
    """A node is to have this size at x. Where `since` is a number, it is to change so much from
    there. A sum is to have the value `level`, if one is given.
    """

    size: Any
    x: FloatArray
    since: FloatArray | None = None
    level: FloatArray | None = None


class Guesser:
    """Draws `count` sets of values. Parameters that are not NaN in `known` are kept."""

    def __init__(
        self,
        model: Model,
        constraints: Constraints,
        linear: Collection[int],
        landscape: Landscape,
        random: "np.random.Generator",
        known: FloatArray,
    ) -> None:
        self.model, self.constraints, self.land, self.random = model, constraints, landscape, random
        self.count = len(known)
        self.linear = {model.names[i] for i in linear}
        self.values = {
            name: known[:, i] for i, name in enumerate(model.names) if not np.isnan(known[0, i])
        }

    def drawn(self, y: FloatArray) -> FloatArray:
        """A row for each guess. `y` gives the size that the whole formula should have."""
        if self.model.tree is None:
            for name in self.model.names:
                if name not in self.values:
                    self._set(name, self._any_scale(y))
        else:
            rows = self.random.integers(len(y), size=self.count)
            self._fill(self.model.tree, _Goal(y[rows], self.land.x[rows], level=y[rows]))
        return np.column_stack([self.values[name] for name in self.model.names])

    def _fill(self, node: Node, goal: _Goal | None = None) -> None:
        if not self._is_open(node):
            return
        match node:
            case Name():
                free = self._signs(0.85) * self._decades(-1.5, 0, 1.5)
                if goal is None and node.name not in self.linear:
                    free = np.where(self._chance(0.25), self._any_scale(self.land.y), free)
                self._set(node.name, free if goal is None else goal.size)
            case Sum() if len(node.parts) == 1:
                sign, part = node.parts[0]
                self._fill(part, goal and goal._replace(size=sign * goal.size))
            case Sum():
                self._sum(node, goal)
            case Product():
                self._product(node, goal)
            case Power():
                self._power(node, goal)
            case Call():
                self._call(node, goal)
            case _:
                # The two arguments of atan2, hypot, min and max are alike, as those of a sum are.
                one, other = children(node)
                self._sum(Sum(node.span, ((1, one), (-1, other))), goal and _Goal(*goal[:2]))

    def _sum(self, node: Sum, goal: _Goal | None) -> None:
        known: list[tuple[int, Node]] = []
        was_open = {name for name in names_under(node) if self._is_open(Name(node.span, name))}
        for sign, part in sorted(node.parts, key=self._rank):
            if self._has_amplitude(part):
                self._fill(part)
                continue
            rest = Sum(node.span, tuple(known))
            twice = [
                name for name in names_under(part) if name in was_open & set(names_under(rest))
            ]
            if twice and not self._is_open(part) and self._is_power_of(part, twice[0]):
                self._balance(rest, part, twice[0])
            elif not self._scales(part) or (goal is None and not known):
                self._fill(part)
            else:
                wanted = self._goal_beside(rest, part, goal)
                self._fill(part, wanted._replace(size=sign * wanted.size))
            known.append((sign, part))

    def _goal_beside(self, rest: Sum, term: Node, goal: _Goal | None) -> _Goal:
        """For a term of a sum, of which `rest` is already known."""
        if goal is not None and not rest.parts:
            return goal._replace(level=None)
        if goal is not None and goal.level is not None:
            if self._is_level(term):
                return _Goal(goal.level - self._at(rest, goal.x), goal.x)
            return _Goal(goal.size * self._signs(0.5) * self._decades(-2, 0, 1), goal.x, goal.since)
        x = self._places()
        is_place = self._is_level(term) and not self._is_level(rest)
        ratio = self._signs(0.7) * self._decades(-3, 0, 3.5)
        return _Goal(
            np.where(self._chance(0.75 if is_place else 0.2), -1, ratio) * self._at(rest, x), x
        )

    def _is_power_of(self, node: Node, name: str) -> bool:
        """Whether the node is a power of this parameter, times what does not depend on it."""
        if isinstance(node, Name) or name not in names_under(node):
            return True
        parts = children(node)
        is_plain = isinstance(node, Product) or (isinstance(node, Sum) and len(parts) == 1)
        is_plain |= isinstance(node, Power) and name not in names_under(parts[1])
        return is_plain and all(self._is_power_of(part, name) for part in parts)

    def _balance(self, one: Node, other: Node, name: str) -> None:
        """In x/f − f/x, no term is left to scale, but f can still make them equal somewhere."""
        x, value, logs = self._places(), self.values[name], []
        for factor in (1.0, math.e):
            self.values[name] = factor * value
            logs.append(np.log(np.abs(self._at(one, x) / self._at(other, x))))
        power = logs[1] - logs[0]
        self._set(name, np.where(np.abs(power) > 0.1, value * np.exp(-logs[0] / power), value))

    def _rank(self, part: tuple[int, Node]) -> tuple[bool, bool]:
        """What cannot be scaled is filled first, and what does not depend on x last."""
        return self._scales(part[1]), self._is_level(part[1])

    def _product(self, node: Product, goal: _Goal | None) -> None:
        if self._has_amplitude(node):
            goal = None
        parts = sorted(node.parts, key=self._rank)
        for at, (power, part) in enumerate(parts):
            is_last = not any(self._scales(later) for _, later in parts[at + 1 :])
            if goal is None or not (is_last and self._scales(part)):
                self._fill(part)
                continue
            others = Product(node.span, tuple(parts[:at] + parts[at + 1 :]))
            for _, later in parts[at + 1 :]:
                self._fill(later)
            size = self._at(others, goal.x)
            if goal.since is not None and not self._is_level(others):
                size = size - np.nan_to_num(self._at(others, goal.since))
            self._fill(part, _Goal((goal.size / size) ** power, goal.x, goal.since))

    def _power(self, node: Power, goal: _Goal | None) -> None:
        if self._is_level(node.exponent):
            size = self._signs(0.7) * self._decades(-1, 0, 1)
            self._fill(node.exponent, _Goal(size, self._points(), level=size))
            exponent = self._at(node.exponent, self.land.x[0])
            self._fill(node.base, goal and _Goal(np.abs(goal.size) ** (1 / exponent), goal.x))
            return
        growth = self._argument()
        if self._scales(node.exponent):
            self._fill(node.base, _Goal(self._decades(-1, 0, 1), growth.x))
            size = growth.size / np.log(np.abs(self._at(node.base, growth.x)))
            self._fill(node.exponent, growth._replace(size=size))
        else:
            self._fill(node.exponent)
            size = np.exp(growth.size / self._at(node.exponent, growth.x))
            self._fill(node.base, _Goal(size, growth.x))

    def _call(self, node: Call, goal: _Goal | None) -> None:
        inner: _Goal | None
        if node.function in _ROOTS:
            inner = goal and _Goal(np.abs(goal.size) ** (1 / _ROOTS[node.function]), goal.x)
        elif node.function in PERIODIC:
            x, first = self._points(), np.full(self.count, self.land.x[0])
            x = np.where(x > first, x, self.land.x[-1])
            phase = self.random.uniform(-math.pi, math.pi, self.count)
            turn = phase if self._is_level(node) else self._frequencies() * (x - first)
            inner = _Goal(turn, x, first, phase)
        elif node.function in ("ln", "log10", "log2", "acosh"):
            inner = _Goal(self._decades(-3, 0, 3), self._points())
        elif node.function in ("asin", "acos", "atanh"):
            inner = _Goal(self._signs(0.7) * self._decades(-2, -0.3, 0), self._points())
        else:
            inner = self._argument()
            if goal is not None and node.function == "exp" and self._scales(node):
                inner = inner._replace(x=goal.x, level=np.log(np.abs(goal.size)))
        self._fill(node.argument, inner)

    def _argument(self) -> _Goal:
        """For exp and its kin. Far from x = 0, it is the change over the points that matters."""
        size = self._signs(0.5) * self._decades(-1.5, 0.3, 3)
        since = np.where(self._chance(0.5), self._points(), np.nan)
        return _Goal(size, self._points(), since, self.random.normal(0, 2, self.count))

    def _is_open(self, node: Node) -> bool:
        return any(n not in self.values and n != self.model.variable for n in names_under(node))

    def _is_level(self, node: Node) -> bool:
        return self.model.variable not in names_under(node)

    def _has_amplitude(self, node: Node) -> bool:
        """Whether the node's size is solved for later."""
        return not self.linear.isdisjoint(names_under(node))

    def _scales(self, node: Node) -> bool:
        """Whether the parameters that are still open can give the node any size."""
        match node:
            case Name():
                return self._is_open(node)
            case Sum():
                names = [name for part in children(node) for name in names_under(part)]
                own = {
                    n for n in names if names.count(n) == 1 and self._is_open(Name(node.span, n))
                }
                return all(self._scales(p) and own & set(names_under(p)) for p in children(node))
            case Product():
                return any(self._scales(part) for part in children(node))
            case Power():
                return self._scales(node.base) and self._is_level(node.exponent)
            case Call(function="exp", argument=Sum() as terms):
                return any(self._scales(t) and self._is_level(t) for t in children(terms))
            case Call():
                return node.function in _ROOTS and self._scales(node.argument)
        return False

    def _at(self, node: Node, x: Any) -> FloatArray:
        return value_of(node, {**self.values, self.model.variable: x})

    def _set(self, name: str, values: FloatArray) -> None:
        index = self.model.names.index(name)
        low, high = self.constraints.low[index], self.constraints.high[index]
        values = np.broadcast_to(values, self.count)
        if low > -math.inf or high < math.inf:
            if high - low < math.inf:
                inside = self.random.uniform(low, high, self.count)
            else:
                size = np.abs(values) * self._decades(-2, 0, 0.5)
                inside = low + size if high == math.inf else high - size
            inside = np.where((low < -values) & (-values < high), -values, inside)
            values = np.where((low < values) & (values < high), values, inside)
        self.values[name] = values

    def _any_scale(self, y: FloatArray) -> FloatArray:
        """For a function of which nothing is known: any of the data's own scales."""
        span, size = self.land.span, float(np.abs(y).max())
        scales = np.array(
            [1, 1, span, span, 1 / span, 1 / span, span**2, span**-2, size, size / span]
        )
        values = self.random.choice(scales, self.count) * self._decades(-2, 0, 1.5)
        rate = self._frequencies() / self.random.choice([1, math.tau], self.count)
        values = np.where(self._chance(0.1), rate ** self._signs(0.7), values * self._signs(0.85))
        return np.where(self._chance(0.25), self._places(), values)

    def _points(self) -> FloatArray:
        return self.random.choice(self.land.x, self.count)

    def _places(self) -> FloatArray:
        """Values of x: where the points stand out, anywhere among them, or beyond their ends."""
        land, share = self.land, self.random.random(self.count)
        marked = np.interp(share, land.features, land.x)
        beyond = land.span * self._decades(-2.5, -0.3, 1.5)
        outside = np.where(self._chance(0.6), land.x[0] - beyond, land.x[-1] + beyond)
        anywhere = np.interp(share * (len(land.x) - 1), np.arange(len(land.x)), land.x)
        kind = self.random.choice(3, self.count, p=[0.4, 0.35, 0.25])
        return np.asarray(np.choose(kind, [marked, anywhere, outside]))

    def _frequencies(self) -> FloatArray:
        land, random = self.land, self.random
        rank = np.minimum(random.geometric(0.35, self.count), len(land.frequencies)) - 1
        # The square of a sine has twice its frequency.
        seen = land.frequencies[rank] * np.where(self._chance(0.25), 0.5, 1.0)
        seen += random.normal(0, 0.5 / land.span, self.count)
        least, most = math.log(0.3 / land.span), math.log(min(land.fastest, 1e6 / land.span))
        return np.where(self._chance(0.55), seen, np.exp(random.uniform(least, most, self.count)))

    def _chance(self, probability: float) -> Any:
        return self.random.random(self.count) < probability

    def _signs(self, positive: float) -> FloatArray:
        return np.where(self._chance(positive), 1.0, -1.0)

    def _decades(self, least: float, likeliest: float, most: float) -> FloatArray:
        return 10 ** self.random.triangular(least, likeliest, most, self.count)
