"""The effect of leaving points out, with the weights and the adjusted points held.

It is exact for a line where x is exact. The caller silences NumPy's warnings.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.solution import Solution, length


class Deletions(NamedTuple):
    """The fit as a linear one, in any convenient scale, for the points that are not exact.

    P = W − takenᵀ·taken is the matrix that turns errors in y into pulls. `levers` and `carried`
    have an entry for each parameter that these points determine, by its position.
    """

    rows: IntArray
    s: float
    noise: float  # what the fit believes of one residual, in the scale of √s
    adjusted: FloatArray  # X, about a centre
    pull: FloatArray  # w·r
    weigh: Callable[[FloatArray], FloatArray]  # W times a vector
    shapes: FloatArray  # a row for each way in which the parameters can move the fit
    taken: FloatArray
    freedom: FloatArray  # the diagonal of P, which is the variance of the pull
    least_freedom: FloatArray  # below this the fit passes through the point, whatever it is
    levers: dict[int, FloatArray]  # how far a move of each point moves the parameter, in its unit
    carried: dict[int, FloatArray]  # the same, over the parameter's u

    def changes(self, index: int) -> FloatArray:
        """By how much a parameter changes without each point."""
        freedom = np.where(self.freedom > self.least_freedom, self.freedom, np.nan)
        return -self.levers.get(index, np.nan) * self.pull / freedom

    @property
    def drops(self) -> FloatArray:
        """By how much S falls without each point."""
        return np.where(self.freedom > self.least_freedom, self.pull**2 / self.freedom, 0.0)

    def growth(self, index: int) -> FloatArray:
        """The factor by which a parameter's u grows without each point."""
        freedom = np.maximum(self.freedom, self.least_freedom)
        return np.asarray(np.sqrt(np.nan_to_num(1 + self.carried[index] ** 2 / freedom)))

    def worst_in_turn(self, count: int) -> list[tuple[int, float]]:
        """The point that lowers S most and its drop, then the same among the rest, and so on."""
        rest, found = self, []
        for _ in range(count):
            drops = rest.drops
            i = int(drops.argmax())
            if not drops[i] > 0:
                break
            found.append((i, float(drops[i])))
            column = self.weigh((np.arange(len(drops)) == i).astype(float))
            column = (column - rest.taken[:, i] @ rest.taken) / np.sqrt(rest.freedom[i])
            rest = rest._replace(
                pull=rest.pull - column * (rest.pull[i] / np.sqrt(rest.freedom[i])),
                freedom=rest.freedom - column * column,
                taken=np.vstack([rest.taken, column]),
            )
        return found

    def drops_with(self, further: list[FloatArray]) -> list[float]:
        """By how much S would fall as each further shape, in turn, is added to the model."""
        basis: list[tuple[FloatArray, FloatArray]] = []
        drops = []
        for shape in (*self.shapes, *further):
            before = shape @ self.weigh(shape)
            for earlier, weighted in basis * 2:
                shape = shape - (weighted @ shape) * earlier
            weighted = self.weigh(shape)
            norm = shape @ weighted
            # Points at only two or three values of x cannot show the higher shapes.
            is_distinct = norm > 1e-16 * before
            drops.append(float((self.pull @ shape) ** 2 / norm) if is_distinct else 0.0)
            if is_distinct:
                basis.append((shape, weighted / norm))
        return drops[len(self.shapes) :]


def deletions(solution: Solution) -> Deletions:
    return _of_line(solution) if isinstance(solution, LineSolution) else _of_any(solution)


def _of_any(solution: Solution) -> Deletions:
    """In units of each point's own uncertainty, where W is 1."""
    terms, indices = solution.terms, np.flatnonzero(solution.own).tolist()
    rows = np.flatnonzero(np.isfinite(terms.weight))
    x, root_w = terms.adjusted_x[rows], np.sqrt(terms.weight[rows])
    gradient = solution.gradient_at(x)
    if solution.through is not None:
        gradient = gradient - solution.gradient_at(np.array(solution.through[:1]))
    shapes = np.nan_to_num(gradient.T[indices] * root_w, posinf=0, neginf=0)
    sizes = length(shapes)
    shapes /= np.where(sizes > 0, sizes, 1.0)[:, None]
    turn, values, taken = np.linalg.svd(shapes, full_matrices=False)
    kept = values > 1e-10
    levers = turn[:, kept] / values[kept] @ taken[kept]
    # From here on W is the true one, so that further shapes can be given as functions of x.
    unit = 1 / root_w.max()
    root_w, pull = root_w * unit, terms.normalized[rows]
    pull = pull - taken[kept] @ pull @ taken[kept]
    return Deletions(
        rows,
        float(pull @ pull),
        solution.noise,
        adjusted=(x - x.min()) / (np.ptp(x) or 1.0) * 2 - 1,
        pull=pull * root_w,
        weigh=lambda vector: vector * root_w**2,
        shapes=shapes / root_w,
        taken=taken[kept] * root_w,
        freedom=(1 - np.square(taken[kept]).sum(axis=0)) * root_w**2,
        least_freedom=1e-12 * root_w**2,
        levers=dict(zip(indices, levers / sizes[:, None] * root_w, strict=True)),
        carried=dict(zip(indices, levers / length(levers)[:, None] * root_w, strict=True)),
    )


def _of_line(solution: LineSolution) -> Deletions:
    """In the scaled coordinates, which keeps matrices, timestamps and steep lines exact."""
    minimum, frame, rows = solution.minimum, solution.problem.frame, solution.problem.rows
    points, sums, m = minimum.points, minimum.sums, minimum.sums.slope
    x, ones = points.x - sums.centre_x, np.ones(len(points))
    pull = points.weigh(m, points.y - sums.centre_y - m * x)
    adjusted = x + points.shift(m, pull)
    lever = points.weigh(m, adjusted - sums.q * sums.var_centre)
    w, own = points.weigh(m, ones), points.own_weights(m)
    taken = np.array([lever / np.sqrt(sums.adjusted_spread), w * np.sqrt(sums.var_centre)])
    to_slope, to_y = (-1 / (m * m), -1 / m) if minimum.swapped else (1.0, 1.0)
    slope = lever * (to_slope / sums.curvature * frame.unit_y / frame.unit_x)
    height = w * (to_y * sums.var_centre * frame.unit_y)
    return Deletions(
        np.arange(len(points)) if rows is None else rows,
        float(sums.s),
        solution.scaled_noise,
        adjusted=adjusted,
        pull=pull,
        weigh=lambda vector: points.weigh(m, vector),
        shapes=np.array([adjusted] if points.fixed else [adjusted, ones]),
        taken=taken,
        freedom=own - np.square(taken).sum(axis=0),
        least_freedom=1e-12 * own,
        levers={0: slope, 1: height - solution.line.centre * slope},
        carried={0: taken[0]} if solution.line.u_slope else {},
    )
