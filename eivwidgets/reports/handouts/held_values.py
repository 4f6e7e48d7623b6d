"""Choosing the true curves so that a quantity, such as g, has its true value for all students."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import table_of
from eivwidgets.data.data import with_points
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.result import Parameter
from eivwidgets.reports.handouts.marking import Solved, solved, with_tables
from eivwidgets.reports.handouts.student_data import Original
from eivwidgets.reports.handouts.true_curves import TrueCurves
from eivwidgets.session import Analysis, State
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.estimate import as_estimate, in_unit_of

_MOST_STEPS = 30
# Both in uncertainties of the quantity.
_NEAR_ENOUGH, _NO_EFFECT = 0.01, 1e-4


def targets_of(hold: Any, analysis: Analysis) -> list[Solved]:
    """Each value that is held: the one given, or the accepted one, or else the measured one."""
    names = [hold] if isinstance(hold, str) else hold
    if not isinstance(names, Iterable):
        raise refusal("handout.bad_hold", given={"hold": hold})
    wished = names if isinstance(names, Mapping) else dict.fromkeys(map(str, names))
    answers, found = solved(analysis).values(), []
    for name, given in wished.items():
        named = [answer for answer in answers if answer.name == name]
        if not named:
            choices = list(dict.fromkeys(answer.name for answer in answers))
            raise refusal("handout.unknown_hold", name=str(name), choices=choices)
        for answer in named:
            accepted = answer.outcome.derived.accepted if answer.outcome else ""
            wanted = (accepted or answer.value) if given is None else given
            model = Estimate(answer.value, answer.u, answer.unit)
            value = in_unit_of(as_estimate(wanted, name), model, name).value
            found.append(answer._replace(value=value))
    return found


def holding(
    targets: Sequence[Solved],
    curves: Sequence[TrueCurves],
    originals: Sequence[Original],
    state: State,
    wished: Collection[str],
) -> tuple[list[TrueCurves], list[Parameter]]:
    """The curves with one value for each parameter that the targets depend on, and what is held.

    `state` has the students' settings and quantities, and `wished` names the parameters for which
    the teacher gave a range.
    """
    # A parameter that can vary, with the series that have it in common.
    places = [
        (name, range(len(curves)) if name in state.settings.shared else [index])
        for index, each in enumerate(curves)
        for name, (low, high) in each.ranges.items()
        if low < high and not (index and name in state.settings.shared)
    ]
    ends = np.array([curves[series[0]].ranges[name] for name, series in places]).reshape(-1, 2)

    def set_to(steps: FloatArray, moved: Iterable[int]) -> list[TrueCurves]:
        """A step of 1 is from the middle of a range to its end."""
        found, values = list(curves), ends.mean(axis=1) + steps * np.ptp(ends, axis=1) / 2
        for place in moved:
            name, series = places[place]
            for index in series:
                found[index] = found[index].within({name: (float(values[place]),) * 2})
        return found

    def misses(steps: FloatArray) -> FloatArray:
        exact = solved(_without_errors(set_to(steps, range(len(places))), originals, state))
        return np.array([(exact[t.key].value - t.value) / (t.u or t.value or 1) for t in targets])

    names = list(dict.fromkeys(target.name for target in targets))
    steps, matters = _root(misses, len(places))
    if steps is None:
        raise refusal("handout.cannot_hold", names=names)
    for place in np.flatnonzero(matters):
        if places[place][0] in wished:
            raise refusal(
                "handout.held_and_varied", names=names, keyword=f"{places[place][0]}_range"
            )
    held = dict.fromkeys(Parameter(t.name, t.value, 0.0, t.unit, True) for t in targets)
    return set_to(steps, np.flatnonzero(matters)), list(held)


def _without_errors(
    curves: Sequence[TrueCurves], originals: Sequence[Original], state: State
) -> Analysis:
    """That of points which lie on the middle ones of the curves."""
    tables = []
    for each, original in zip(curves, originals, strict=True):
        data = original.data
        y = each.height(data.x, each.middle)
        tables.append(table_of(with_points(data, data.x, y, data.ux, data.uy, data.rho)))
    settings = replace(state.settings, scatter=False)
    if settings.model is not None and len(curves) == 1:
        start = {n: value for n, value in curves[0].middle.items() if n not in settings.fixed}
        settings = replace(settings, start=start)
    return Analysis(replace(with_tables(state, tables), settings=settings))


def _root(
    misses: Callable[[FloatArray], FloatArray], size: int
) -> tuple[FloatArray | None, FloatArray]:
    """The steps nearest to none that miss nothing, by Gauss and Newton, and which ones matter."""
    steps, small = np.zeros(size), 0.01
    missed = misses(steps)

    def slopes() -> FloatArray:
        changes = [(misses(steps + small * unit) - missed) / small for unit in np.eye(size)]
        return np.reshape(changes, (size, len(missed))).T

    jacobian = slopes()
    matters = (
        np.abs(jacobian) > _NO_EFFECT * np.maximum(np.abs(jacobian).max(initial=0), 100)
    ).any(0)
    damping = 1.0
    for _ in range(_MOST_STEPS):
        if np.abs(missed).max() <= _NEAR_ENOUGH:
            return steps, matters
        tried = steps - damping * np.linalg.lstsq(jacobian * matters, missed, rcond=None)[0]
        try:
            after = misses(tried)
        except InputError:
            after = np.full(len(missed), np.inf)
        if np.linalg.norm(after) >= np.linalg.norm(missed):
            damping /= 2
            continue
        is_slow = np.linalg.norm(after) > 0.2 * np.linalg.norm(missed)
        steps, missed, damping = tried, after, 1.0
        jacobian = slopes() if is_slow else jacobian
    return None, matters
