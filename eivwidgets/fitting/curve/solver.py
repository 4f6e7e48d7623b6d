"""From data and settings to the solution of a curve, for one series or for several."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from eivwidgets.data import Data
from eivwidgets.data.data import rows_of
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.curve.constraints import constraints_of
from eivwidgets.fitting.curve.curve_points import PINNED, exact_rows, points_of
from eivwidgets.fitting.curve.curve_solution import CurveSolution, Whole
from eivwidgets.fitting.curve.descent import Landing, descend
from eivwidgets.fitting.curve.diagnoses import failure, is_sound
from eivwidgets.fitting.curve.joint import joint_minimum
from eivwidgets.fitting.curve.minimum import Lowest, minimum_of, nearest_minimum
from eivwidgets.fitting.curve.objective import Objective
from eivwidgets.fitting.curve.straight import from_the_line
from eivwidgets.fitting.methods import Weights
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solution import Solution
from eivwidgets.fitting.weights import weights_of
from eivwidgets.models import model_for

MOST_JOINT_PARAMETERS = 4000


def solve_curve(data: Data, settings: Settings, near: Solution | None = None) -> CurveSolution:
    """The global minimum, or an InputError. With `near`, it is the one nearest to that solution."""
    return _solved((), [data], settings, None if near is None else [near])[0]


def solve_jointly(
    datas: Mapping[str, Data],
    settings: Settings,
    shared: tuple[str, ...],
    near: Mapping[str, Solution] | None = None,
) -> dict[str, Solution]:
    """One solution for each series, with the `shared` parameters the same in all."""
    known = [near[name] for name in datas] if near and near.keys() >= datas.keys() else None
    return dict(zip(datas, _solved(shared, list(datas.values()), settings, known), strict=True))


@np.errstate(all="ignore")
def _solved(
    shared: Sequence[str], datas: list[Data], settings: Settings, near: Sequence[Solution] | None
) -> list[CurveSolution]:
    weights = [weights_of(data, settings) for data in datas]
    objective, exact = _posed(datas, weights, settings, shared)
    line, minimum = None, None
    if near is not None and near[0].names == objective.model.names:
        start = objective.vector_of([solution.values for solution in near])
        minimum = Lowest(nearest_minimum(objective, start), ())
    if len(datas) == 1 and objective.model.is_straight:
        line, minimum = from_the_line(objective, datas[0], settings) or (None, minimum)
    if minimum is None or not is_sound(objective, minimum.landing):
        minimum = _pinned(objective, exact) if any(exact) else _lowest(objective)
        if not (minimum.is_checked or is_sound(objective, minimum.landing)):
            raise failure(objective, minimum.landing, datas)

    if any(exact) and not objective.is_at_bound(minimum.landing.vector):
        _take_last_step(objective, minimum.landing)
    again = partial(_solved, tuple(shared))
    whole = Whole(objective, minimum, datas, weights, settings, line, again)
    for solution, rows in zip(whole.members, exact, strict=True):
        own = [row for row in rows if row < len(solution.data)]
        if own and solution.terms.normalized[own[0]] ** 2 > 1e-4 * (1 + minimum.landing.place.s):
            raise refusal("model.exact_point_missed", points=rows_of(solution.data, own))
    return whole.members


def _lowest(objective: Objective) -> Lowest:
    if len(objective.series) == 1:
        return minimum_of(objective)
    return Lowest(joint_minimum(objective), ())


def _pinned(objective: Objective, exact: list[list[int]]) -> Lowest:
    """An exact point makes a valley too narrow to follow, so its weight is raised by stages."""

    def loosened(factor: float) -> Objective:
        series = []
        for points, rows in zip(objective.series, exact, strict=True):
            var_y = points.var_y.copy()
            var_y[rows] *= factor
            series.append(points._replace(var_y=var_y))
        return objective.with_series(series)

    minimum = _lowest(loosened(1 / PINNED))
    landing = minimum.landing
    for factor in (1e-3 / PINNED, 1e-7 / PINNED):
        landing = descend(loosened(factor), landing.vector)
    return Lowest(descend(objective, landing.vector), (), minimum.has_left_start)


def _take_last_step(objective: Objective, landing: Landing) -> None:
    """An exact point's λ is a vast weight times a residual that is all rounding, until the step
    that is left has been taken off that.
    """
    assert landing.linearised is not None
    place, step = landing.place, landing.linearised.step()[0]
    for i, (block, tangents) in enumerate(zip(objective.blocks, place.tangents, strict=True)):
        change = step[objective.columns[block.series]] @ place.rows[i][:-1] / place.roots[i]
        residual = tangents.residual - change
        place.tangents[i] = tangents._replace(residual=residual, pull=tangents.weight * residual)


def _posed(
    datas: list[Data],
    weights: list[Weights],
    settings: Settings,
    shared: Sequence[str],
) -> tuple[Objective, list[list[int]]]:
    """The objective, and the exact points of each series."""
    pins = [settings.through] * len(datas)
    if settings.through is not None and settings.through[0] == 0:
        fixed = {**(settings.fixed or {}), "intercept": settings.through[1]}
        settings, pins = settings._replace(fixed=fixed), [None] * len(datas)
    elif len(shared) == 2:
        pins[1:] = [None] * (len(datas) - 1)
    model = model_for(settings.model, datas[0], settings.fixed)
    constraints = constraints_of(model, settings)
    series, exact = [], []
    for data, own, pin in zip(datas, weights, pins, strict=True):
        if own.method.believes_stated != weights[0].method.believes_stated:
            raise refusal("model.mixed_uncertainties")
        if not len(data.x):
            raise _too_few(0, int(constraints.free.sum()), False)
        series.append(points_of(data, own, pin))
        exact.append(exact_rows(data, own) + ([] if pin is None else [len(data)]))
    objective = Objective(model, constraints, series, [model.names.index(n) for n in shared])
    if objective.size > MOST_JOINT_PARAMETERS:
        limit = MOST_JOINT_PARAMETERS
        raise refusal("model.too_many_parameters.series", count=objective.size, limit=limit)
    needs_scatter = not weights[0].method.believes_stated or settings.scale or settings.scatter
    if objective.dof < (1 if needs_scatter else 0):
        raise _too_few(objective.dof + objective.size, objective.size, objective.dof == 0)
    # Mostly the first few points already tell that there are enough different x.
    is_doubtful = len(set(series[0].x[: 2 * objective.size].tolist())) < objective.size
    if len(datas) == 1 and is_doubtful and (count := len(np.unique(series[0].x))) < objective.size:
        raise refusal("model.too_few_points.places", n=count, parameters=objective.size)
    return objective, exact


def _too_few(points: int, parameters: int, is_just_enough: bool) -> InputError:
    key = "model.too_few_points.scatter" if is_just_enough else "model.too_few_points"
    return refusal(key, count=points, parameters=parameters)
