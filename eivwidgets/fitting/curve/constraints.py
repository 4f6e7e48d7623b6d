"""The keywords `start`, `fixed` and `bounds`, as numbers in the parameters' units."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.errors import refusal
from eivwidgets.fitting.settings import Settings
from eivwidgets.messages import Mend
from eivwidgets.models import Model
from eivwidgets.models.given_values import given_value

if TYPE_CHECKING:
    from eivwidgets.uncertainty import Estimate


class Constraints(NamedTuple):
    """An entry for each of the model's parameters.

    `values` are the fixed ones and the starts, and NaN where there is neither. `u` is the
    uncertainty of a fixed value, and `given` its `Estimate` if it was given as one.
    """

    values: FloatArray
    free: BoolArray
    low: FloatArray
    high: FloatArray
    u: FloatArray
    given: "tuple[Estimate | None, ...]"
    is_bounded: bool

    def holding(self, indices: list[int], values: FloatArray) -> "Constraints":
        """With these parameters fixed too."""
        own, free = self.values.copy(), self.free.copy()
        own[indices], free[indices] = values[indices], False
        return self._replace(values=own, free=free)


def constraints_of(model: Model, settings: Settings) -> Constraints:
    """The constraints, or an InputError that names the keyword and the parameter at fault."""
    count = len(model.names)
    values, u = [math.nan] * count, [0.0] * count
    low, high = [-math.inf] * count, [math.inf] * count
    free = [True] * count
    given: list[Estimate | None] = [None] * count
    for i, _, value in _entries(model, "start", settings.start):
        values[i] = _number(value, model, i, "start")
    for i, name, value in _entries(model, "fixed", settings.fixed):
        read = given_value(value, "fixed", name)
        values[i], u[i] = read.in_unit(model.units[i], "fixed", name)
        free[i], given[i] = False, read.estimate
    for i, name, value in _entries(model, "bounds", settings.bounds):
        low[i], high[i] = _limits(value, model, i)
        if values[i] < low[i] or values[i] > high[i]:
            keyword = "start" if free[i] else "fixed"
            raise refusal("model.outside_bounds", keyword=keyword, name=name, value=values[i])
    if not any(free):
        raise refusal("model.all_fixed")
    return Constraints(
        np.array(values),
        np.array(free),
        np.array(low),
        np.array(high),
        np.array(u),
        tuple(given),
        bool(settings.bounds),
    )


def _entries(
    model: Model, keyword: str, given: Mapping[str, Any] | None
) -> list[tuple[int, str, Any]]:
    if not given:
        return []
    for name in given:
        if name not in model.names:
            rest = {other: value for other, value in given.items() if other != name}
            is_plain = all(isinstance(v, int | float | str | tuple) for v in rest.values())
            mends = [Mend("model.drop", "fit", {keyword: rest or None})] if is_plain else []
            raise refusal(
                "model.no_such_parameter", mends, keyword=keyword, name=name, names=model.names
            )
    return [(model.names.index(name), name, value) for name, value in given.items()]


def _number(value: Any, model: Model, index: int, keyword: str) -> float:
    if type(value) is float and math.isfinite(value):
        return value
    name = model.names[index]
    return given_value(value, keyword, name).in_unit(model.units[index], keyword, name)[0]


def _limits(pair: Any, model: Model, index: int) -> tuple[float, float]:
    name = model.names[index]
    if not isinstance(pair, tuple | list | np.ndarray) or np.ndim(np.array(pair, object)) != 1:
        pair = ()
    if len(pair) != 2:
        raise refusal("model.bad_bounds", name=name, example={"bounds": {name: (0, None)}})
    low, high = (
        endless
        if end is None or (isinstance(end, float) and end == endless)
        else _number(end, model, index, "bounds")
        for end, endless in zip(pair, (-math.inf, math.inf), strict=True)
    )
    if not low < high:
        raise refusal("model.empty_bounds", name=name, low=low, high=high)
    return low, high
