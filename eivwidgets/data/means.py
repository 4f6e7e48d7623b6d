"""The mean of repeated readings and its uncertainty, for each group of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.messages import Message

# Readings that scatter this unlikely much are held not to have their stated uncertainty, or to
# hold a slip.
_UNLIKELY = 0.001


def with_unit(value: float, unit: str) -> Message:
    """A number with its unit, for a message."""
    from eivwidgets.units import display

    if not unit:
        return Message("common.quantity.bare", value=value)
    return Message("common.quantity", value=value, unit=display(unit))


def _step_of(values: FloatArray) -> float:
    """The coarsest step of which all readings are multiples, as far as nine digits show."""
    finest = 10.0 ** (np.floor(np.log10(np.abs(values).max())) - 8)
    return float(np.gcd.reduce(np.round(values / finest).astype(np.int64)) * finest)


@dataclass(frozen=True, eq=False)
class Means:
    """Readings of the quantity `name`, each in one of `size` groups.

    With their `u` the means are weighted. Only the groups that are `used` are pooled.
    """

    name: str
    unit: str
    values: FloatArray
    group: IntArray
    size: int
    u: FloatArray | None = None
    used: BoolArray | None = None

    @cached_property
    def count(self) -> IntArray:
        return np.bincount(self.group, minlength=self.size)

    def total(self, terms: FloatArray) -> FloatArray:
        return np.bincount(self.group, terms, self.size).astype(np.float64)

    @cached_property
    def share(self) -> FloatArray:
        """Each reading's part in the mean of its group. Exact readings leave the others none."""
        weights = np.ones(len(self.values))
        if self.u is not None:
            least = np.full(self.size, np.inf)
            np.fmin.at(least, self.group, self.u)
            with np.errstate(all="ignore"):
                weights = np.where(self.u > 0, (least[self.group] / self.u) ** 2, 1.0)
        return weights / self.total(weights)[self.group]

    @cached_property
    def mean(self) -> FloatArray:
        # About one of the readings, so that equal readings give exactly their value.
        origin = np.full(self.size, np.nan)
        origin[self.group] = self.values
        mean: FloatArray = origin + self.total(self.share * (self.values - origin[self.group]))
        return mean

    @cached_property
    def stated_u(self) -> FloatArray:
        """The uncertainty of each weighted mean."""
        assert self.u is not None
        parts = np.zeros(self.size)
        np.hypot.at(parts, self.group, self.share * self.u)
        return parts

    @cached_property
    def _squares(self) -> FloatArray:
        return self.total((self.values - self.mean[self.group]) ** 2)

    @cached_property
    def _pool(self) -> BoolArray:
        return self.count > 1 if self.used is None else (self.count > 1) & self.used

    @property
    def dof(self) -> int:
        return int((self.count[self._pool] - 1).sum())

    @property
    def pooled_s(self) -> float:
        return float(np.sqrt(self._squares[self._pool].sum() / self.dof))

    def scatter_u(self, pooled: bool) -> FloatArray | None:
        """s/√n, or None where nothing was repeated. Alone, a single reading gives NaN."""
        if not self.dof:
            return None
        with np.errstate(all="ignore"):
            s = self.pooled_s if pooled else np.sqrt(self._squares / (self.count - 1))
            u: FloatArray = s / np.sqrt(self.count)
        return u

    def account(self, how: str) -> Message:
        """How the means were got: "pooled", "own", "stated", "weighted" or "plain"."""
        counts = self.count[self.count > 0]
        least, most = (int(counts.min()), int(counts.max())) if len(counts) else (0, 0)
        readings = Message("data.readings", n=most)
        if least < most:
            readings = Message("data.readings.between", least=least, most=most)
        pool = {"s": self.shown_s(), "dof": self.dof} if how == "pooled" else {}
        return Message(f"data.mean.{how}", pool, name=self.name, readings=readings)

    def shown_s(self) -> Message:
        return with_unit(float(f"{self.pooled_s:.2g}"), self.unit)

    def scatter_warnings(self) -> tuple[Message, ...]:
        """For means whose u comes from the scatter alone."""
        is_flat = self.dof > 0 and self.pooled_s == 0
        return (Message("data.identical_repeats", name=self.name),) if is_flat else ()

    def odd_reading(self) -> tuple[Message, ...]:
        """For a pooled scatter, in which one slip widens every bar and so hides itself from χ².

        The reading that adds most to it is held against the scatter of the rest, by Student's t.
        """
        counted = self._pool[self.group]
        if self.dof < 2 or not self.pooled_s > 0:
            return ()
        from scipy.special import stdtr

        values, group = self.values[counted], self.group[counted]
        count, deviations = self.count[group], values - self.mean[group]
        adds = deviations**2 * count / (count - 1)
        worst = int(adds.argmax())
        rest = max(self._squares[self._pool].sum() - adds[worst], 0) / (self.dof - 1)
        # Readings that are mostly alike are still uncertain by their last digit.
        rest = max(rest, (_step_of(values) / 2) ** 2)
        chance = 2 * len(values) * stdtr(self.dof - 1, -np.sqrt(adds[worst] / rest))
        if not chance < _UNLIKELY:
            return ()
        own = values[group == group[worst]]
        low, high = (with_unit(float(f"{end:.12g}"), self.unit) for end in (own.min(), own.max()))
        return (Message("data.odd_reading", name=self.name, low=low, high=high),)

    def stated_warnings(self, u: FloatArray) -> tuple[Message, ...]:
        """For means whose u follows from that of each reading, which their scatter can belie."""
        counted = self._pool[self.group] & (u > 0)
        if not counted.any():
            return ()
        from scipy.special import chdtrc

        deviations = (self.values - self.mean[self.group])[counted] / u[counted]
        chi2 = float(deviations @ deviations)
        if chdtrc(self.dof, chi2) >= _UNLIKELY:
            return ()
        return (Message("data.scattered_repeats", name=self.name, ratio=(chi2 / self.dof) ** 0.5),)
