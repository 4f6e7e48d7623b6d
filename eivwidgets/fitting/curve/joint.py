"""Starting values for several series that share some parameters.

The clearest series is fitted alone. With the shared parameters held at its values, each other
series is started from it, and searched only if that fits badly.
"""

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.curve.constraints import Constraints
from eivwidgets.fitting.curve.descent import Landing, descend
from eivwidgets.fitting.curve.diagnoses import is_sound
from eivwidgets.fitting.curve.equal_minima import conventional
from eivwidgets.fitting.curve.minimum import minimum_of
from eivwidgets.fitting.curve.objective import Objective
from eivwidgets.fitting.curve.starts import starts_for
from eivwidgets.fitting.curve.tangents import CurvePoints

_MOST_LEADS = 3
# Up to this many series, each is searched.
_FEW = 6


def joint_minimum(objective: Objective) -> Landing:
    """It is for the caller to check that the landing is sound."""
    count = len(objective.varied)
    if objective.linear.all():
        return descend(objective, _plain_start(objective))
    enough = [points for points in objective.series if len(points.x) > count]
    leads = sorted(enough, key=_signal, reverse=True)[:_MOST_LEADS]
    landings: list[tuple[bool, float, int, Landing]] = []
    for points in (*leads, _pooled(objective)):
        alone = Objective(objective.model, objective.constraints, [points])
        lead = minimum_of(alone).landing
        variance = lead.place.s / max(alone.dof, 1)
        landing = _from_lead(objective, alone.values_of(lead.vector), variance)
        landings.append((not is_sound(objective, landing), landing.place.s, len(landings), landing))
        if not landings[-1][0] and landing.place.s <= 4 * variance * objective.dof:
            break
    return min(landings)[-1]


def _plain_start(objective: Objective) -> FloatArray:
    """For a model that is linear in all its parameters: the fit with x as exact."""
    exact = objective.with_series([_without_x(points) for points in objective.series])
    return descend(exact, np.zeros(objective.size), enough=1e-3).vector


def _without_x(points: CurvePoints) -> CurvePoints:
    variance = points.var_y
    if points.var_x is not None and np.ptp(points.x):
        variance = variance + points.var_x * (np.ptp(points.y) / np.ptp(points.x)) ** 2
    return CurvePoints(points.x, points.y, None, variance, None, None)


def _signal(points: CurvePoints) -> float:
    weight = 1 / _without_x(points).var_y
    return float(weight @ (points.y - np.average(points.y, weights=weight)) ** 2)


def _pooled(objective: Objective) -> CurvePoints:
    plain = [_without_x(points) for points in objective.series]
    x, y, variance = np.concatenate([(p.x, p.y, p.var_y) for p in plain], axis=1)
    return CurvePoints(x, y, None, variance, None, None)


def _from_lead(objective: Objective, lead: FloatArray, variance: float) -> Landing:
    held = objective.constraints.holding(objective.shared, lead)
    values = [_own_start(objective, held, points, lead, variance) for points in objective.series]
    landing = descend(objective, objective.vector_of(values))
    if not landing.has_converged or not objective.own:
        return landing
    values = [objective.values_of(landing.vector, i) for i in range(len(objective.series))]
    chosen = [
        conventional(objective.model, held, points.x, own, objective.constraints.values)
        for points, own in zip(objective.series, values, strict=True)
    ]
    if all(a is b for a, b in zip(chosen, values, strict=True)):
        return landing
    return descend(objective, objective.vector_of(chosen), landing.place.adjusted)


def _own_start(
    objective: Objective, held: Constraints, points: CurvePoints, lead: FloatArray, variance: float
) -> FloatArray:
    if not objective.own:
        return lead
    found = starts_for(objective.model, held, points, lead)
    is_poor = not len(found.s) or found.s[0] > variance * (2 * len(points.x) + 10)
    is_started = not np.isnan(held.values).any()
    if is_poor or (len(objective.series) <= _FEW and not is_started):
        found = found.joined(starts_for(objective.model, held, points, np.full(len(lead), np.nan)))
    best = found.best(1)
    return np.asarray(found.values[best[0]]) if len(best) else lead
