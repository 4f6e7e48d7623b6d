"""Why a descent gave no result, and what is to be said of one that it gave."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.data import Data
from eivwidgets.data.data import rows_of
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.curve.descent import Landing
from eivwidgets.fitting.curve.model_doubts import ANGLES
from eivwidgets.fitting.curve.objective import Objective
from eivwidgets.fitting.curve.starts import typical_values
from eivwidgets.formulas.evaluation import value_of
from eivwidgets.formulas.tree import Node, children
from eivwidgets.messages import Mend, Message

# Another minimum counts if its S is within this many variances: 95 % for one parameter.
_NEARLY = 4.0


def is_sound(objective: Objective, landing: Landing) -> bool:
    """Whether this is a minimum that determines every parameter."""
    if not landing.has_converged or _without_effect(objective, landing):
        return False
    assert landing.linearised is not None
    return landing.linearised.is_well_posed or not _tangled(objective, landing).any()


def failure(objective: Objective, landing: Landing, datas: Sequence[Data]) -> InputError:
    """The error for a landing that is not sound."""
    if landing.linearised is None:
        return _no_value(objective, landing, datas)
    sizes = [np.abs(column).max() for data in datas for column in (data.x, data.y)]
    if any(size and not 1e-60 < size < 1e60 for size in sizes):
        return refusal("model.out_of_range")
    names = objective.model.names

    def named(chosen: BoolArray | list[int]) -> list[str]:
        return [names[i] for i in sorted(set(objective.parameters[chosen].tolist()))]

    idle, tangled = named(_without_effect(objective, landing)), named(_tangled(objective, landing))
    if len(tangled) > 1 and landing.has_converged and _is_always_tangled(objective):
        return refusal("model.cannot_tell_apart", [Mend("model.fix_one")], names=tangled)
    values = typical_values(objective.model, objective.constraints, objective.series[0])
    shapes = named(~objective.linear) or named(objective.linear)
    example = {"start": {name: _short(values[names.index(name)]) for name in shapes}}
    mends = [Mend("model.give_start", values={"names": shapes, "example": example})]
    for choice in objective.model.choices:
        if choice.key != ANGLES or np.abs(objective.series[0].x).max() > math.tau:
            other = {"model": choice.texts[1]}
            mends.append(Mend("model.other_reading", "fit", other, {"formula": choice.texts[1]}))
    x = objective.series[0].x
    if np.abs(x).min() > 20 * np.ptp(x):
        mends.insert(0, Mend("model.move_x", values={"name": datas[0].x_name, "x": float(x.min())}))
    if tangled and objective.linear.all():
        return refusal("model.cannot_tell_apart.points", mends[:-1], names=tangled)
    if idle := idle or tangled[: len(tangled) == 1]:
        return refusal("model.no_effect", mends, names=idle, n=len(idle))
    if tangled := tangled or named(_tangled(objective, landing, 1e4)):
        return refusal("model.cannot_tell_apart.here", mends, names=tangled)
    return refusal("model.no_convergence", mends)


def _short(value: float) -> float:
    return float(f"{value:.3g}") if value < 1e300 else 1.0


def _is_always_tangled(objective: Objective) -> bool:
    """Whether the fault is the formula's: it is there for plain numbers too."""
    model, random = objective.model, np.random.default_rng(0)
    wanted = tuple((i + 1,) for i in objective.varied.tolist())
    for _ in range(5):
        x, values = random.uniform(0.2, 3, 100), random.uniform(0.5, 2, len(model.names))
        rows = np.array(model.derivatives(wanted, x, list(values)))
        rows = rows[:, np.isfinite(rows).all(axis=0)]
        rows /= np.linalg.norm(rows, axis=1)[:, None] + 1e-300
        if rows.size and np.linalg.matrix_rank(rows, 1e-9) == len(rows):
            return False
    return True


def _tangled(objective: Objective, landing: Landing, most: float = 3e10) -> BoolArray:
    """The entries whose u is raised by more than this factor, as others make up for them."""
    linearised = landing.linearised
    assert linearised is not None
    if objective.model.tree is None:
        most = min(most, 1e8)
    inflation = np.zeros(objective.size)
    scaled = linearised.bases * linearised.norms[objective.columns][:, :, None]
    inflation[objective.columns] = np.sqrt((scaled * scaled).sum(axis=2))
    worst = inflation.max()
    return np.asarray(inflation > 1e-3 * worst if worst > most else inflation < 0)


def _without_effect(objective: Objective, landing: Landing) -> list[int]:
    """The entries that have run off to where the curve no longer depends on them."""
    assert landing.linearised is not None
    norms, place = landing.linearised.norms, landing.place
    effects = (norms * place.vector).tolist()
    size = math.hypot(*effects)
    variance = max(place.s / max(objective.dof, 1), 1e-18 * size * size)
    least, found = 1e-4 * math.sqrt(variance), []
    for i, effect in enumerate(effects):
        # A parameter that merely happens to be near zero still moves S as its derivative says.
        if abs(effect) <= least and not (
            norms[i] > 0 and _moves_s(objective, landing, i, variance)
        ):
            found.append(i)
    return found


def _moves_s(objective: Objective, landing: Landing, entry: int, variance: float) -> bool:
    assert landing.linearised is not None
    if objective.linear[entry] or not variance > 0:
        return True
    place, rise = landing.place, 0.0
    for side in (-1, 1):
        vector = place.vector.copy()
        vector[entry] += side * math.sqrt(variance) / landing.linearised.norms[entry]
        rise += objective.place(vector, place.adjusted, 0.01 * variance).s - place.s
    return 0.2 * variance < rise < 20 * variance


def _no_value(objective: Objective, landing: Landing, datas: Sequence[Data]) -> InputError:
    model = objective.model
    for series, data in enumerate(datas):
        values = objective.values_of(landing.vector, series)
        points = np.flatnonzero(~np.isfinite(model.value(data.x, list(values))))
        if not len(points):
            continue
        x = float(data.x[points[0]])
        rows, name = rows_of(data, points), data.x_name
        if model.formula is None or model.tree is None:
            return refusal("model.no_value.function", points=rows, name=name, x=x)
        numbers = dict(zip((model.variable, *model.names), np.append(x, values), strict=True))
        part = model.formula.quote(_innermost_without_value(model.tree, numbers))
        leave_out = [Mend("model.leave_out", "leave_out")] if len(points) < len(data) else []
        return refusal("model.no_value", leave_out, rows, part=part, name=name, x=x)
    return refusal("model.out_of_range")


def _innermost_without_value(node: Node, numbers: Mapping[str, Any]) -> Node:
    for child in children(node):
        if not np.isfinite(value_of(child, numbers)):
            return _innermost_without_value(child, numbers)
    return node


def bound_notices(objective: Objective, values: FloatArray) -> Iterator[Message]:
    """For each of these parameters that is at one of its bounds."""
    constraints, model = objective.constraints, objective.model
    for i in np.flatnonzero(constraints.free):
        for side, bound in (("lower", constraints.low[i]), ("upper", constraints.high[i])):
            if values[i] == bound:
                yield Message(f"model.at_bound.{side}", name=model.names[i], bound=bound)


def rival_notices(
    objective: Objective, best: Landing, rivals: Sequence[Landing], is_believed: bool
) -> Iterator[Message]:
    """For the lowest other minimum, if it is another curve and is better or nearly as good."""
    s, model, x = best.place.s, objective.model, objective.series[0].x
    variance = max(s / max(objective.dof, 1), 1.0 if is_believed else 0.0)
    between = np.linspace(x.min(), x.max(), 101)
    own = model.value(between, list(objective.values_of(best.vector)))
    weight = float(np.median(best.place.tangents[0].weight))
    for rival in sorted(rivals, key=lambda landing: landing.place.s):
        values = objective.values_of(rival.vector)
        apart = np.nanmax(np.abs(model.value(between, list(values)) - own))
        is_same = apart <= 1e-2 * math.sqrt(variance / weight) + 1e-7 * np.nanmax(np.abs(own))
        if is_same or not rival.has_converged or rival.place.s > s + _NEARLY * variance:
            continue
        assert rival.linearised is not None
        # As many digits as bring the curve back to within its uncertainty.
        sizes = np.abs(rival.vector) * rival.linearised.norms / math.sqrt(variance or 1.0)
        start = {
            model.names[i]: float(f"{values[i]:.{min(17, 2 + len(str(int(size))))}g}")
            for i, size in zip(objective.varied, sizes, strict=True)
        }
        shown = [Message("model.equals", name=name, value=value) for name, value in start.items()]
        scale = 1.0 if is_believed else 1 / (variance or 1.0)
        key = "better_minimum" if rival.place.s < s - 0.01 * variance else "second_minimum"
        yield Message(
            f"model.{key}" if is_believed else f"model.{key}.scatter",
            mends=[Mend("model.start_there", "fit", {"start": start})],
            there=shown,
            other=rival.place.s * scale,
            own=s * scale,
            percent=100 * abs(rival.place.s / (s or 1.0) - 1),
        )
        return
