"""S and its derivatives for points whose errors are independent of each other.

The symbols are those of docs/methods.md, and the coordinates are already centred and scaled.
Points run along the first axis. A second axis, where there is one, holds the trials of a
simulation, so that a float and an array of slopes pass through the same formulas.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import FloatArray, IntArray

# A float for one set of points, or an array with one entry for each trial.
Real: TypeAlias = Any

# Long arrays are summed in pieces that stay in the processor's cache.
BLOCK = 8192
_ONES = np.ones(BLOCK)

# An error ellipse of no width has infinite weight for a line along it. These widths, as shares of
# its length, keep the weight finite and are too small to change any other result.
THINNEST = 1e-20
THINNEST_TILTED = 1e-12


class Sums(NamedTuple):
    """The weighted sums at one slope, with x and r taken about the weighted centre."""

    slope: Real
    centre_x: Real
    centre_y: Real
    var_centre: Real  # 1/Σw, or 0 for a line through a fixed point
    s: Real  # S = Σw·r²
    xx: Real  # Σw·x²
    xr: Real  # Σw·x·r
    qr: Real  # Σw·q·r
    xq: Real  # Σw·x·q
    qq: Real  # Σw·q²
    q: Real  # Σw·q
    rr: Real  # Σw²·r²·u(x)²
    stiffness: Real  # the largest w·u(x)², which is 1/L²

    @property
    def descent(self) -> Real:
        """Σw·r·X, which is −½·dS/dm."""
        return self.xr + self.qr

    @property
    def curvature(self) -> Real:
        """½·d²S/dm², with the intercept following the slope."""
        return self.xx + 4 * (self.xq + self.qq - self.q * self.q * self.var_centre) - self.rr

    @property
    def adjusted_spread(self) -> Real:
        """Σw·X², with X about its own weighted mean."""
        return self.xx + 2 * self.xq + self.qq - self.q * self.q * self.var_centre


def column_dot(a: FloatArray, b: FloatArray) -> Real:
    """Σa·b over the points, for each trial."""
    return np.einsum("i...,i...->...", a, b)


@dataclass
class Points:
    """Points with a variance for each coordinate. `fixed` holds the line through (0, 0)."""

    x: FloatArray
    y: FloatArray
    var_x: FloatArray
    var_y: FloatArray
    rho: FloatArray | None
    fixed: bool

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def tilt(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """u(x), the part of u(y) that follows the error of x, and the variance of the rest."""
        if self.rho is None:
            return np.sqrt(self.var_x), np.zeros_like(self.var_y), self.var_y
        free = np.maximum((1 - self.rho) * (1 + self.rho), THINNEST_TILTED**2)
        return np.sqrt(self.var_x), self.rho * np.sqrt(self.var_y), free * self.var_y

    @cached_property
    def _blocks(self) -> list["Points"]:
        return [self.rows(slice(i, i + BLOCK)) for i in range(0, len(self), BLOCK)]

    def rows(self, chosen: slice | IntArray) -> "Points":
        """Some of the points."""
        rho = None if self.rho is None else self.rho[chosen]
        x, y, var_x, var_y = (a[chosen] for a in (self.x, self.y, self.var_x, self.var_y))
        return Points(x, y, var_x, var_y, rho, self.fixed)

    def trials(self, chosen: int | IntArray) -> "Points":
        """Some trials of a batch, or one of them as a plain set of points."""

        def pick(array: FloatArray) -> FloatArray:
            if array.shape[1] > 1:
                return array.take(chosen, axis=1)
            return array[:, 0] if isinstance(chosen, int) else array

        rho = None if self.rho is None else pick(self.rho)
        x, y, var_x, var_y = map(pick, (self.x, self.y, self.var_x, self.var_y))
        return Points(x, y, var_x, var_y, rho, self.fixed)

    def as_batch(self) -> "Points":
        """The same points, as a batch of one trial."""
        rho = None if self.rho is None else self.rho[:, None]
        x, y, var_x, var_y = (a[:, None] for a in (self.x, self.y, self.var_x, self.var_y))
        return Points(x, y, var_x, var_y, rho, self.fixed)

    def swapped(self) -> "Points":
        """With x and y exchanged, so that a slope m becomes 1/m."""
        return type(self)(self.y, self.x, self.var_y, self.var_x, self.rho, self.fixed)

    def widened(self) -> "Points":
        """With a trace of width given to error bars that have none."""
        if np.count_nonzero(self.var_x) + np.count_nonzero(self.var_y) == 2 * self.var_x.size:
            return self
        return replace(
            self,
            var_x=np.where(self.var_x > 0, self.var_x, THINNEST**2 * self.var_y),
            var_y=np.where(self.var_y > 0, self.var_y, THINNEST**2 * self.var_x),
        )

    def effective_variance(self, slope: Real) -> FloatArray:
        """Variance of each point's vertical distance from a line of this slope."""
        if self.rho is None:
            variance: FloatArray = self.var_x * (slope * slope)
            variance += self.var_y
            return variance
        # As a sum of squares it cannot cancel when ρ is near ±1.
        ux, tied, free = self.tilt
        return np.asarray(np.square(slope * ux - tied) + free)

    def weigh(self, slope: Real, values: FloatArray) -> FloatArray:
        """w·values."""
        return values / self.effective_variance(slope)

    def own_weights(self, slope: Real) -> FloatArray:
        """w."""
        return 1 / self.effective_variance(slope)

    def shift(self, slope: Real, pull: FloatArray) -> FloatArray:
        """q, from the pull w·r on each point."""
        if self.rho is None:
            return np.asarray(slope * self.var_x * pull)
        ux, tied, _ = self.tilt
        return np.asarray((slope * ux - tied) * ux * pull)

    def sums(self, slope: Real) -> Sums:
        """All that the search and the covariance need to know at this slope."""
        dot = np.ndarray.dot if self.x.ndim == 1 else column_dot
        if len(self.x) <= BLOCK or self.x.ndim > 1:
            w = np.reciprocal(self.effective_variance(slope))
            centre = (0.0, 0.0, 0.0)
            if not self.fixed:
                var_centre = 1 / np.add.reduce(w)
                centre = (dot(w, self.x) * var_centre, dot(w, self.y) * var_centre, var_centre)
            return Sums(slope, *centre, *self._about(centre, slope, w, dot))

        weighted = [(b, np.reciprocal(b.effective_variance(slope))) for b in self._blocks]
        centre = (0.0, 0.0, 0.0)
        if not self.fixed:
            total, x, y = np.sum([(w.sum(), w @ b.x, w @ b.y) for b, w in weighted], axis=0)
            centre = (x / total, y / total, 1 / total)
        parts = np.array([b._about(centre, slope, w, dot) for b, w in weighted])
        return Sums._make((slope, *centre, *parts[:, :-1].sum(axis=0), parts[:, -1].max()))

    def _about(
        self, centre: tuple[Real, ...], slope: Real, w: FloatArray, dot: Any
    ) -> tuple[Real, ...]:
        x = self.x - centre[0]
        r = self.y - centre[1]
        r -= slope * x
        wx, wr = w * x, w * r
        stiffness = w * self.var_x
        largest = stiffness[stiffness.argmax()] if w.ndim == 1 else stiffness.max(axis=0)
        stiffness *= r
        # Without correlations q is the slope times this, and the slope can wait for the sums.
        q, m = (stiffness, slope) if self.rho is None else (self.shift(slope, wr), 1.0)
        qr = dot(wr, q)
        return (
            dot(wr, r),
            dot(wx, x),
            dot(wx, r),
            m * qr,
            m * dot(wx, q),
            m * m * dot(w * q, q),
            m * dot(w, q),
            qr if self.rho is None else dot(wr, stiffness),
            largest,
        )

    def poles(self) -> NDArray[np.complex128]:
        """The complex slopes at which a weight is infinite. S changes quickly only near them."""
        ux, tied, free = self.tilt
        return np.asarray((tied + 1j * np.sqrt(free)) / ux).ravel()

    def weights_along(self, directions: FloatArray) -> FloatArray:
        """Weights of the distances y·run − x·rise, with a row for each direction (run, rise)."""
        if self.rho is None:
            variance = (directions * directions).dot(np.array([self.var_y, self.var_x]))
        else:
            ux, tied, free = self.tilt
            variance = np.square(directions.dot(np.array([tied, -ux])))
            variance += np.square(directions[:, :1]) * free
        return np.asarray(np.reciprocal(variance, out=variance))

    def profile(self, directions: FloatArray) -> FloatArray:
        """S for the best line in each direction (run, rise), the vertical included."""
        step = max(4, 4 * BLOCK // len(self.x))
        if len(directions) > step:
            starts = range(0, len(directions), step)
            return np.concatenate([self.profile(directions[i : i + step]) for i in starts])
        if len(self.x) <= BLOCK:
            total, first, second = self._moments(directions)
        else:
            total, first, second = np.sum([b._moments(directions) for b in self._blocks], axis=0)
        if self.fixed:
            return second
        s: FloatArray = second - first * first / total
        (cancelled,) = (s < 1e-6 * second).nonzero()
        if len(cancelled):
            s[cancelled] = self._profile_about_heaviest(directions[cancelled])
        return s

    def _moments(self, directions: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Σw, Σw·d and Σw·d², for the distances d from a line through the origin."""
        w = self.weights_along(directions)
        distance = directions.dot(np.array([self.y, -self.x]))
        ones = _ONES[: len(self.x)]
        total = w.dot(ones)
        w *= distance
        first = w.dot(ones)
        w *= distance
        return total, first, w.dot(ones)

    def _profile_about_heaviest(self, directions: FloatArray) -> FloatArray:
        run, rise = directions.T
        w = self.weights_along(directions)
        heaviest = w.argmax(axis=1)[:, None]
        distance = (self.y - self.y[heaviest]) * run[:, None]
        distance -= (self.x - self.x[heaviest]) * rise[:, None]
        distance -= ((w * distance).sum(axis=1) / w.sum(axis=1))[:, None]
        return np.asarray((w * distance * distance).sum(axis=1))

    def score(self, angle: Real) -> tuple[Real, Real, Real]:
        """K, S and the reach L in radians, for lines at this angle to the x axis.

        Distances are taken across and along the line, which stays accurate up to the vertical.
        """
        run, rise = np.cos(angle), np.sin(angle)
        ux, tied, free = self.tilt
        tied_across, tied_along = run * tied - rise * ux, run * ux + rise * tied
        w = 1 / (tied_across * tied_across + run * run * free)
        share = 0.0 if self.fixed else w / w.sum(axis=0)
        across = self.y * run - self.x * rise
        across -= (share * across).sum(axis=0)
        pull = w * across
        along = self.x * run + self.y * rise - (tied_across * tied_along + run * rise * free) * pull
        along -= (share * along).sum(axis=0)
        k = column_dot(pull, along) ** 2 / column_dot(w * along, along)
        stiffness = (w * (tied_along * tied_along + rise * rise * free)).max(axis=0)
        return k, column_dot(pull, across), 1 / np.sqrt(stiffness)
