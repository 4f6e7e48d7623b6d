"""The lowest minimum of S for one series: from the start that was given, or by a search."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.curve.descent import LONG, MOST_STEPS, Landing, descend
from eivwidgets.fitting.curve.diagnoses import is_sound
from eivwidgets.fitting.curve.equal_minima import conventional
from eivwidgets.fitting.curve.objective import Objective
from eivwidgets.fitting.curve.sprint import sprint
from eivwidgets.fitting.curve.starts import SAMPLE, is_aliased, sample_of, starts_for

# Above twice this many points, most steps are taken on a sample of this size.
_LARGE = 1500
_MOST_CANDIDATES = 5


class Lowest(NamedTuple):
    """`rivals` are the other minima that a search met, and None if there was no search.

    `is_checked` says that the landing is already known to be sound.
    """

    landing: Landing
    rivals: Sequence[Landing] | None = None
    has_left_start: bool = False
    is_checked: bool = False


def minimum_of(objective: Objective) -> Lowest:
    """Unless it `is_checked`, it is for the caller to check that the landing is sound."""
    start = objective.constraints.values
    vector = start[objective.varied]
    lacking = sum(map(math.isnan, vector.tolist()))
    is_started, landings = lacking < len(vector), []
    if not lacking:
        landing = nearest_minimum(objective, vector)
        if is_sound(objective, landing):
            landings.append(_as_started(objective, landing))
    # From far off, where a descent ends is much a matter of luck, so a second way is tried.
    if is_started and (not landings or landing.steps > LONG):
        other = searched(objective, start).landing
        is_lower = not landings or other.place.s < landings[0].place.s * (1 - 1e-6)
        if is_lower and is_sound(objective, other):
            landings.append(other)
    if landings:
        return Lowest(landings[-1], is_checked=True)
    found = searched(objective, np.full(len(start), np.nan))
    return found._replace(has_left_start=is_started)


def nearest_minimum(objective: Objective, vector: FloatArray) -> Landing:
    """The minimum that a descent from here reaches."""
    sample = _sample(objective)
    nearer, adjusted = sprint(sample, vector)
    enough = 0.0 if sample is objective else 1e-3
    landing = descend(sample, nearer, adjusted, enough=enough)
    if not landing.has_converged and adjusted is not None:
        landing = descend(sample, vector, enough=enough)
    if sample is objective:
        return landing
    # A descent that needs more steps than this from so near will not end.
    whole = descend(objective, landing.vector if landing.has_converged else vector, most=40)
    return whole._replace(steps=landing.steps)


def searched(objective: Objective, wish: FloatArray) -> Lowest:
    """The lowest minimum that the search finds from these starts, which may be NaN."""
    model, constraints, sample = objective.model, objective.constraints, _sample(objective)
    found = starts_for(model, constraints, objective.series[0], wish)
    if not len(found.s):
        values = np.where(np.isnan(wish), np.nan_to_num(constraints.values, nan=0.7), wish)
        vector = np.clip(values[objective.varied], objective.low, objective.high)
        return Lowest(descend(objective, vector), ())
    landings: list[Landing] = []
    margin = 1.0 if sample.series[0].var_x is None and len(sample.series[0].x) <= SAMPLE else 2.0
    for values, s in zip(found.values[:_MOST_CANDIDATES], found.s, strict=False):
        # Where the search takes a sample, or x as exact, its order is only a guide.
        is_far = s > found.s[0] * (margin + 20 / max(sample.dof, 1))
        if is_far and any(is_sound(sample, landing) for landing in landings):
            break
        values = conventional(model, constraints, sample.series[0].x, values, constraints.values)
        most = 60 if landings else MOST_STEPS
        landing = descend(sample, values[objective.varied], most=most)
        own = objective.series[0]
        if is_aliased(model, own, objective.values_of(landing.vector)) > is_aliased(
            model, own, values
        ):
            landing = descend(sample, values[objective.varied], most=0)
        landings.append(landing)
    # With u(x), a curve that swings wildly is near every point, and is no fit for all that.
    landings = [each for each in landings if _follows_the_points(sample, each)] or landings
    landings.sort(key=lambda landing: np.nan_to_num(landing.place.s, nan=np.inf))
    sound = [landing for landing in landings if is_sound(sample, landing)]
    # If S is clearly lower on the way to infinity, a minimum elsewhere is not the fit.
    if not sound or sound[0].place.s > landings[0].place.s * (1 + 9 / max(sample.dof, 1)):
        sound = landings[:1]
    if sample is not objective:
        close = [each for each in sound[:3] if not each.place.s > 1.05 * sound[0].place.s]
        sound = [descend(objective, each.vector, most=40) for each in close]
        sound.sort(key=lambda landing: (not landing.has_converged, landing.place.s))
    return Lowest(_as_started(objective, sound[0]), sound[1:])


def _follows_the_points(objective: Objective, landing: Landing) -> bool:
    points = objective.series[0]
    if points.var_x is None:
        return True
    curve = objective.model.value(points.x, list(objective.values_of(landing.vector)))
    return bool(np.mean(np.abs(points.y - curve) <= 0.7 * np.ptp(points.y)) >= 0.9)


def _as_started(objective: Objective, landing: Landing) -> Landing:
    """The same curve with the signs and labels of the start, or else with the usual ones."""
    if not landing.has_converged:
        return landing
    constraints, values = objective.constraints, objective.values_of(landing.vector)
    x = objective.series[0].x
    chosen = conventional(objective.model, constraints, x, values, constraints.values)
    if chosen is values:
        return landing
    other = descend(objective, chosen[objective.varied], landing.place.adjusted)
    return other if other.has_converged else landing


def _sample(objective: Objective) -> Objective:
    points = objective.series[0]
    if len(objective.series) > 1 or len(points.x) <= 2 * _LARGE:
        return objective
    return objective.with_series([points.rows(sample_of(points, _LARGE))])
