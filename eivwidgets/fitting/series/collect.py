"""One parameter across the series: its covariance, and its values as points for a further fit."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.data import Data, SharedError, shared_errors_of
from eivwidgets.data.data import with_points
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.axis_value import is_sequence
from eivwidgets.fitting.parameters import index_of
from eivwidgets.fitting.solution import Solution, length
from eivwidgets.messages import Doubt, Message, announce
from eivwidgets.uncertainty import Estimate


def checked_index(solutions: Mapping[str, Solution], name: str) -> int:
    """The position of a parameter that can differ between the series."""
    first = next(iter(solutions.values()))
    index = index_of(first, str(name))
    if not first.own[index]:
        raise refusal("fit_series.same_by_design", name=name)
    return index


def own_root(members: Sequence[Solution], index: int) -> FloatArray:
    """How far each of the points' sources moves the parameter, with a row for each series."""
    rows = [each.spread.own[index] for each in members]
    return np.array(rows) if members[0].settings.shared else np.diag([length(row) for row in rows])


def shared_shifts(members: Sequence[Solution], index: int) -> dict[str, FloatArray]:
    """How far each shared error, by its name, moves the parameter of each series."""
    shifts: dict[str, FloatArray] = {}
    for row, each in enumerate(members):
        for error in each.spread.shared:
            shifts.setdefault(error.name, np.zeros(len(members)))[row] = error.shifts[index]
    return {name: each for name, each in shifts.items() if each.any()}


def covariance_between(solutions: Mapping[str, Solution], name: str) -> FloatArray:
    root = own_root(list(solutions.values()), checked_index(solutions, name))
    return frozen(root @ root.T)


def collected(
    solutions: Mapping[str, Solution],
    series: list[str],
    name: str,
    x: Any,
    ux: Any,
    x_name: str,
    x_unit: str,
) -> Data:
    members, index = list(solutions.values()), checked_index(solutions, name)
    covariance = covariance_between(solutions, name)
    u = np.sqrt(covariance.diagonal())
    y = [each.values[index] for each in members]
    x = _for_each(list(solutions) if x is None else x, series, list(solutions), "x", x is None)
    if isinstance(ux, Mapping) or is_sequence(ux):
        ux = _for_each(ux, series, list(solutions), "ux")
    data = Data(x, y, ux, u, None, x_name, x_unit, name, members[0].units[index])

    shifts = shared_shifts(members, index)
    shared = [SharedError(label, y_offset=frozen(each)) for label, each in shifts.items()]
    with np.errstate(all="ignore"):
        correlation = np.abs(np.triu(np.nan_to_num(covariance / u / u[:, None]), 1)).max()
    warnings: list[Message] = []
    if correlation > 0.05:
        warnings.append(Doubt("fit_series.correlated_points", name=name, largest=correlation))
        announce(warnings)
    if not (shared or warnings):
        return data
    shared += shared_errors_of(data)
    return with_points(
        data, data.x, data.y, data.ux, data.uy, None, tuple(shared), (*data.warnings, *warnings)
    )


def _for_each(
    given: Any, series: list[str], fitted: list[str], keyword: str, are_names: bool = False
) -> Any:
    """The values of the series that were fitted, from a dict or a sequence for all or for those."""
    if isinstance(given, Mapping):
        if missing := [str(name) for name in fitted if name not in given]:
            raise refusal("fit_series.collect_lacks", name=keyword, names=missing)
        given = [given[name] for name in fitted]
    elif not (is_sequence(given) and hasattr(given, "__len__")):
        raise refusal("fit_series.collect_lengths", name=keyword, given=1, n=len(series))
    elif len(given) == len(series) != len(fitted):
        items = list(given)
        rows = [series.index(name) for name in fitted]
        given = given[rows] if isinstance(given, np.ndarray) else [items[row] for row in rows]
    elif len(given) != len(fitted):
        raise refusal("fit_series.collect_lengths", name=keyword, given=len(given), n=len(series))
    if not any(isinstance(each, str) for each in given):
        return given
    try:
        return [Estimate(each) if isinstance(each, str) else each for each in given]
    except InputError:
        if are_names:
            raise refusal("fit_series.collect_needs_x") from None
        raise
