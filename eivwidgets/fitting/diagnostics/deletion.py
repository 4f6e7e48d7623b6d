"""The effect of leaving points out, with the weights and the adjusted points held.

Everything is in the scaled coordinates, and is exact where x is exact.
"""

from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.line.search import Minimum


class Deletions(NamedTuple):
    """For each fitted point, with P the matrix that turns errors in y into pulls."""

    minimum: Minimum
    adjusted: FloatArray  # X, about the weighted centre
    pull: FloatArray  # w·r
    weight: FloatArray  # w
    lever: FloatArray  # w·X
    freedom: FloatArray  # the diagonal of P, which is the variance of the pull
    least_freedom: FloatArray  # below this the line passes through the point, whatever it is

    @property
    def slopes(self) -> FloatArray:
        """The slope without each point."""
        sums = self.minimum.sums
        freedom = np.where(self.freedom > self.least_freedom, self.freedom, np.nan)
        slopes: FloatArray = sums.slope - self.pull * self.lever / freedom / sums.curvature
        return 1 / slopes if self.minimum.swapped else slopes

    @property
    def drops(self) -> FloatArray:
        """By how much S falls without each point."""
        return np.where(self.freedom > self.least_freedom, self.pull**2 / self.freedom, 0.0)

    @property
    def growth(self) -> FloatArray:
        """The factor by which u(slope)² grows without each point."""
        freedom = np.maximum(self.freedom, self.least_freedom)
        return np.asarray(1 + self.lever**2 / self.minimum.sums.adjusted_spread / freedom)

    def worst_in_turn(self, count: int) -> list[tuple[int, float]]:
        """The point that lowers S most and its drop, then the same among the rest, and so on."""
        points, sums = self.minimum.points, self.minimum.sums
        rest, columns, found = self, list[FloatArray](), []
        for _ in range(count):
            drops = rest.drops
            i = int(drops.argmax())
            if not drops[i] > 0:
                break
            found.append((i, float(drops[i])))
            column = points.weigh(sums.slope, (np.arange(len(drops)) == i).astype(float))
            column -= self.weight * (self.weight[i] * sums.var_centre)
            column -= self.lever * (self.lever[i] / sums.adjusted_spread)
            for earlier in columns:
                column -= earlier * earlier[i]
            column /= np.sqrt(rest.freedom[i])
            columns.append(column)
            pull = rest.pull - column * (rest.pull[i] / np.sqrt(rest.freedom[i]))
            rest = rest._replace(pull=pull, freedom=rest.freedom - column * column)
        return found


def deletions(minimum: Minimum) -> Deletions:
    """The caller silences NumPy's warnings, also when it reads the result."""
    points, sums, m = minimum.points, minimum.sums, minimum.sums.slope
    x = points.x - sums.centre_x
    pull = points.weigh(m, points.y - sums.centre_y - m * x)
    adjusted = x + points.shift(m, pull)
    lever = points.weigh(m, adjusted - sums.q * sums.var_centre)
    w, own = points.weigh(m, np.ones(len(points))), points.own_weights(m)
    freedom = own - w * w * sums.var_centre - lever * lever / sums.adjusted_spread
    return Deletions(minimum, adjusted, pull, w, lever, freedom, 1e-12 * own)
