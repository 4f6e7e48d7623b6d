"""Warnings that come from the residuals. Each fires on about one honest fit in a hundred."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import chdtr, ndtr, stdtr

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data.data import rows_of
from eivwidgets.errors import Notice
from eivwidgets.fitting.diagnostics.deletion import Deletions
from eivwidgets.fitting.fit import Fit
from eivwidgets.fitting.line.points import Real
from eivwidgets.fitting.phrases import degrees_of_freedom, rough, rows_named
from eivwidgets.messages import Message

FALSE_ALARMS = 0.01


def has_no_scatter(fit: Fit) -> bool:
    """Whether the residuals are no more than the rounding of the numbers."""
    data = fit.data
    rounding = np.abs(data.y).max() + abs(fit.slope) * np.abs(data.x).max()
    return bool(np.abs(fit.residuals).max() <= 4 * np.finfo(float).eps * rounding)


def scatter_notices(fit: Fit) -> Iterator[Message]:
    """χ² against its degrees of freedom, where the stated uncertainties are believed."""
    if fit.scaled or fit.chi2 is None or fit.p_value is None:
        return
    ratio = math.sqrt(fit.chi2 / fit.dof)
    chi2 = 0.0 if has_no_scatter(fit) else fit.chi2
    evidence = f"(χ² = {rough(chi2, 3)} for {degrees_of_freedom(fit.dof)})"
    # With very many points a misjudgement of a few per cent is significant, yet harmless.
    if fit.p_value < FALSE_ALARMS and ratio > 1.05:
        yield Notice(
            "scatter_too_large",
            f"The points scatter {rough(ratio)} times as much as their uncertainties allow "
            f"{evidence}. Look for a curve in the residuals or an uncertainty that is too small, "
            "or use scale=True.",
        )
    elif chdtr(fit.dof, fit.chi2) < FALSE_ALARMS and ratio < 0.95:
        fault = "do not scatter, though their uncertainties say that they should"
        if chi2:
            fault = f"scatter only {rough(ratio)} times as much as their uncertainties predict"
        yield Notice(
            "scatter_too_small",
            f"The points {fault} {evidence}. Check that "
            "these are standard uncertainties, not limits, and state an error that all readings "
            "share as an offset or a gain.",
        )


def pattern_notices(fit: Fit, deletions: Deletions) -> Iterator[Message]:
    """An outlier, a curve, or a missed fixed point. One can mimic another, so the best is named."""
    if fit.dof < 2 or has_no_scatter(fit):
        return
    found = [*_outliers(fit, deletions), *_shapes(fit, deletions)]
    if not found:
        return
    (_, best), *others = sorted(found, key=lambda pair: -pair[0])
    yield best
    # Among many points one fault cannot account for another.
    if fit.dof > 100:
        yield from (notice for drop, notice in others if _chance(fit, drop) < 1e-6)


def leverage_notices(fit: Fit, deletions: Deletions) -> Iterator[Message]:
    """One point without which u(slope) would more than double."""
    growth = np.nan_to_num(deletions.growth)
    worst = int(growth.argmax())
    factor = math.sqrt(growth[worst])
    if fit.dof < 2 or not factor > 2 or fit._line.u_slope == 0:
        return
    rows = _rows(fit, np.array([worst]))
    effect = f"u(slope) would be about {rough(factor)} times as large"
    yield Notice(
        "dominant_point",
        f"Point {rows_of(fit.data, rows)[0] + 1} carries the slope: without it "
        f"{effect if factor < 1e4 else 'the others would give hardly any'}, so a mistake in it "
        "would barely show. Check that point, and measure more points near it.",
        rows,
    )


def _rows(fit: Fit, fitted: IntArray) -> tuple[int, ...]:
    rows = fit._solution.problem.rows
    return tuple((fitted if rows is None else rows[fitted]).tolist())


def _chance(fit: Fit, drop: Real, removed: int = 0, explained: float = 0.0) -> Real:
    """That one more parameter lowers S by `drop`, judged by the scatter that remains.

    `removed` points, which `explained` that much of S, are already left out.
    """
    s, dof = fit._solution.minimum.sums.s, fit.dof - 1 - removed
    rest = np.maximum(s - explained - drop, 1e-14 * s)
    return 2 * stdtr(dof, -np.sqrt(drop / rest * dof))


def _stated_chance(fit: Fit, drop: Real) -> Real:
    """The same, judged by the stated uncertainties."""
    return 2 * ndtr(-np.sqrt(drop) / fit._solution.noise)


def _is_outlier(fit: Fit, drop: Real, removed: int = 0, explained: float = 0.0) -> Real:
    n = len(fit.data)
    chance = n * _chance(fit, drop, removed, explained) * (10 if removed else 1)
    if fit.scaled:
        return (chance < FALSE_ALARMS) & (fit.dof > 2)
    # It must also stand out from the others, or too small a u would make every point one.
    return (chance < 0.2) & (n * _stated_chance(fit, drop) < FALSE_ALARMS)


def _outliers(fit: Fit, deletions: Deletions) -> Iterator[tuple[float, Message]]:
    """Outliers hide each other, so the worst few are left out in turn, as in Rosner's test."""
    in_turn = deletions.worst_in_turn(max(1, min(5, fit.dof // 3)))
    count, explained = 0, np.cumsum([0.0, *(drop for _, drop in in_turn)])
    for removed, (_, drop) in enumerate(in_turn):
        if _is_outlier(fit, drop, removed, explained[removed]):
            count = removed + 1
    if not count:
        return
    odd = np.array([point for point, _ in in_turn[:count]])
    if count == 5:
        drops = deletions.drops
        suspects = np.flatnonzero(drops > 9 * drops.mean())
        odd = np.union1d(odd, suspects[_is_outlier(fit, drops[suspects])])
    rows, solution = _rows(fit, np.sort(odd)), fit._solution
    rest = max(solution.minimum.sums.s - explained[count], 0) / (fit.dof - count)
    worst = max(drop for _, drop in in_turn[:count])
    distance = np.sqrt(worst) / (np.sqrt(rest) if fit.scaled else solution.noise)
    far = f"{'up to about ' if len(rows) > 1 else ''}{rough(distance)} standard uncertainties"
    verb, them = ("lies", "it") if len(rows) == 1 else ("lie", "them")
    named = rows_named(rows_of(fit.data, rows)).capitalize()
    message = (
        f"{named} {verb} {far if distance < 1e6 else 'far'} from the line "
        f"of the others. Check {them} for a slip in reading or typing, and leave {them} out only "
        "for a reason that you can state."
    )
    yield float(explained[count]), Notice("outlier", message, rows)


def _shapes(fit: Fit, deletions: Deletions) -> Iterator[tuple[float, Message]]:
    offset, square, cube = _polynomial_drops(deletions)

    def is_real(drop: float, chance: float) -> bool:
        if fit.scaled:
            return bool(_chance(fit, drop) < chance)
        return bool(_stated_chance(fit, drop) < chance and _chance(fit, drop) < 5 * chance)

    if fit.through is not None and is_real(offset, FALSE_ALARMS):
        message = (
            "The points do not line up with ({:g}, {:g}), where the line is held. ".format(
                *fit.through
            )
            + "Look for a zero error, or free the line."
        )
        yield offset, Notice("fixed_point_missed", message)
    if is_real(square, FALSE_ALARMS) or is_real(cube, FALSE_ALARMS / 5):
        message = (
            "The residuals follow a curve, so a straight line does not describe these points. "
            "Transform an axis to straighten them, or fit a narrower range of x."
        )
        yield square + cube * is_real(cube, FALSE_ALARMS), Notice("curved_residuals", message)


def _polynomial_drops(deletions: Deletions) -> list[float]:
    """By how much S would fall with a constant, then X², then X³ added to the line."""
    points, m = deletions.minimum.points, deletions.minimum.sums.slope
    x, pull = deletions.adjusted, deletions.pull
    basis: list[tuple[FloatArray, FloatArray]] = []
    drops = []
    for shape in (x, np.ones(len(x)), x * x, x * x * x):
        before = shape @ points.weigh(m, shape)
        for earlier, weighted in basis * 2:
            shape = shape - (weighted @ shape) * earlier
        weighted = points.weigh(m, shape)
        norm = shape @ weighted
        # Points at only two or three values of x cannot show the higher shapes.
        distinct = norm > 1e-16 * before
        drops.append(float((pull @ shape) ** 2 / norm) if distinct else 0.0)
        if distinct:
            basis.append((shape, weighted / norm))
    return drops[1:]
