"""Warnings that come from the residuals. Each fires on about one honest fit in a hundred."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import chdtr, chdtrc, ndtr, stdtr

from eivwidgets.fitting.diagnostics.deletion import Deletions
from eivwidgets.fitting.diagnostics.tone import (
    CHECK_FOR_SLIP,
    CHECK_POINT,
    LEAVE_OUT,
    SHOW,
    points_named,
)
from eivwidgets.fitting.line.points import Real
from eivwidgets.fitting.solution import Solution
from eivwidgets.messages import Mend, Message

FALSE_ALARMS = 0.01

# Up to this factor on u, one point's weight is what ordinary spacings give, such as 1, 10, 100.
_ORDINARY_LEVER = 15

_FIT_SCATTER = Mend("fit_health.fit_scatter", "fit", {"scatter": True})
_SCALE = Mend("fit_health.scale", "fit", {"scale": True})
_TRY_MODELS = Mend("fit_health.try_models", "models")


def chi2_notices(chi2: float, dof: int, is_widened: bool = False) -> Iterator[Message]:
    """χ² against its degrees of freedom. `is_widened`: any excess has already been fitted."""
    ratio = math.sqrt(chi2 / dof)
    # With very many points a misjudgement of a few per cent is significant, yet harmless.
    if chdtrc(dof, chi2) < FALSE_ALARMS and ratio > 1.05 and not is_widened:
        mends = [_FIT_SCATTER, _SCALE]
        yield Message("fit_health.scatter_too_large", mends=mends, ratio=ratio, chi2=chi2, n=dof)
    elif chi2 == 0:
        yield Message("fit_health.scatter_too_small.none", n=dof)
    elif chdtr(dof, chi2) < FALSE_ALARMS and ratio < 0.95:
        yield Message("fit_health.scatter_too_small", ratio=ratio, chi2=chi2, n=dof)


def scatter_notices(solution: Solution) -> Iterator[Message]:
    """χ², where the stated uncertainties are believed."""
    if not solution.scaled and solution.chi2 is not None and solution.own_dof > 0:
        chi2 = 0.0 if solution.has_no_scatter else solution.chi2
        yield from chi2_notices(chi2, solution.own_dof, solution.settings.scatter)


def pattern_notices(solution: Solution, deletions: Deletions) -> Iterator[Message]:
    """An outlier, a curve, or a missed fixed point. One can mimic another, so the best is named."""
    if solution.own_dof < 2 or solution.has_no_scatter:
        return
    is_scaled = solution.scaled or solution.settings.added > 0
    judge = _Judge(deletions.s, solution.own_dof, None if is_scaled else deletions.noise)
    shapes = _bends if solution.settings.model is None else _misfit
    found = [*_outliers(solution, deletions, judge), *shapes(solution, deletions, judge)]
    if not found:
        return
    (_, best), *others = sorted(found, key=lambda pair: -pair[0])
    yield best
    # Among many points one fault cannot account for another.
    if judge.dof > 100:
        yield from (notice for drop, notice in others if judge.chance(drop) < 1e-6)


def leverage_notices(solution: Solution, deletions: Deletions) -> Iterator[Message]:
    """One point without which a parameter's u would more than double."""
    growths = {index: deletions.growth(index) for index in deletions.carried}
    if solution.own_dof < 2 or not growths:
        return
    index = max(growths, key=lambda each: growths[each].max())
    factor, points = growths[index].max(), [deletions.rows[growths[index].argmax()]]
    if not factor > 2:
        return
    values = {"where": points_named(solution.data, points), "name": solution.names[index]}
    if factor < _ORDINARY_LEVER:
        yield Message("fit_health.dominant_point.advice", values, [SHOW], points, factor=factor)
    elif factor < 1e4:
        yield Message(
            "fit_health.dominant_point", values, [CHECK_POINT, SHOW], points, factor=factor
        )
    else:
        yield Message("fit_health.dominant_point.alone", values, [CHECK_POINT, SHOW], points)


class _Judge(NamedTuple):
    """Of what one more parameter does to S. `noise` is None where the scatter is all there is."""

    s: float
    dof: int
    noise: float | None

    def chance(self, drop: Real) -> Real:
        """That it lowers S by `drop`, judged by the scatter that remains."""
        rest = np.maximum(self.s - drop, 1e-14 * self.s)
        return 2 * stdtr(self.dof - 1, -np.sqrt(drop / rest * (self.dof - 1)))

    def stated_chance(self, drop: Real) -> Real:
        """The same, judged by the stated uncertainties."""
        return 2 * ndtr(-np.sqrt(drop) / self.noise)

    def is_real(self, drop: float, chance: float) -> bool:
        if self.noise is None:
            return bool(self.chance(drop) < chance)
        return bool(self.stated_chance(drop) < chance and self.chance(drop) < 5 * chance)

    def is_outlier(self, drop: Real, n: int, removed: int = 0, explained: float = 0.0) -> Real:
        """`removed` points, which `explained` that much of S, are already left out."""
        rest = _Judge(max(self.s - explained, 1e-14 * self.s), self.dof - removed, self.noise)
        chance = n * rest.chance(drop) * (10 if removed else 1)
        if self.noise is None:
            return (chance < FALSE_ALARMS) & (self.dof > 2)
        # It must also stand out from the others, or too small a u would make every point one.
        return (chance < 0.2) & (n * self.stated_chance(drop) < FALSE_ALARMS)


Findings = Iterator[tuple[float, Message]]


def _outliers(solution: Solution, deletions: Deletions, judge: _Judge) -> Findings:
    """Outliers hide each other, so the worst few are left out in turn, as in Rosner's test."""
    in_turn, n = deletions.worst_in_turn(max(1, min(5, judge.dof // 3))), len(solution.data)
    count, explained = 0, np.cumsum([0.0, *(drop for _, drop in in_turn)])
    for removed, (_, drop) in enumerate(in_turn):
        if judge.is_outlier(drop, n, removed, explained[removed]):
            count = removed + 1
    if not count:
        return
    odd = np.array([point for point, _ in in_turn[:count]])
    if count == 5:
        drops = deletions.drops
        suspects = np.flatnonzero(drops > 9 * drops.mean())
        odd = np.union1d(odd, suspects[judge.is_outlier(drops[suspects], n)])
    points = deletions.rows[np.sort(odd)]
    rest = max(judge.s - explained[count], 0) / (judge.dof - count)
    distance = np.sqrt(max(drop for _, drop in in_turn[:count])) / (judge.noise or np.sqrt(rest))
    values = {"where": points_named(solution.data, points)}
    mends = [CHECK_FOR_SLIP, SHOW, LEAVE_OUT]
    if distance < 1e6:
        message = Message("fit_health.outlier", values, mends, points, distance=distance)
    else:
        message = Message("fit_health.outlier.far", values, mends, points)
    yield float(explained[count]), message


def _bends(solution: Solution, deletions: Deletions, judge: _Judge) -> Findings:
    """What a line lacks: a constant where it is held at a point, X², or X³."""
    x, through = deletions.adjusted, solution.through
    _, offset, square, cube = deletions.drops_with([x, np.ones(len(x)), x * x, x * x * x])
    if through is not None and judge.is_real(offset, FALSE_ALARMS):
        free = [Mend("fit.free_the_line", "fit", {"through": None})]
        mends = free if solution.settings.through else []
        yield (
            offset,
            Message("fit_health.fixed_point_missed", mends=mends, x=through[0], y=through[1]),
        )
    if judge.is_real(square, FALSE_ALARMS) or judge.is_real(cube, FALSE_ALARMS / 5):
        drop = square + cube if judge.is_real(cube, FALSE_ALARMS) else square
        yield drop, Message("fit_health.curved_residuals", mends=[_TRY_MODELS])


def _misfit(solution: Solution, deletions: Deletions, judge: _Judge) -> Findings:
    """Slow waves in a curve's residuals, which its parameters cannot follow."""
    from scipy.special import fdtrc

    # By rank, so that points on a logarithmic spacing are all seen.
    _, ranks = np.unique(solution.data.x[deletions.rows], return_inverse=True)
    angles = math.pi * (ranks + 0.5) / (ranks.max() + 1)
    most = min(judge.dof // 2, 3 + len(deletions.shapes) + judge.dof // 20, 24)
    drops = deletions.drops_with([np.cos(wave * angles) for wave in range(most + 2)])
    drops = [drop for drop in drops if drop][:most]
    for count in sorted({1, min(3, len(drops)), len(drops)}) if drops else ():
        drop, dof = sum(drops[:count]), judge.dof - count
        chance = fdtrc(count, dof, drop / count / (max(judge.s - drop, 1e-14 * judge.s) / dof))
        if judge.noise is not None:
            chance = max(chance / 5, chdtrc(count, drop / judge.noise**2))
        if chance < FALSE_ALARMS / 2:
            yield drop, Message("fit_health.curved_residuals.model", mends=[_TRY_MODELS])
            return
