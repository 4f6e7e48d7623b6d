"""A formula that can be meant in two ways is fitted in both, and doubted if the results differ."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from eivwidgets.errors import InputError
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solution import Solution
from eivwidgets.formatting import format_number
from eivwidgets.formulas.meanings import Choice
from eivwidgets.messages import Message
from eivwidgets.models import Model

ANGLES = "meaning.angle_in_radians"


def doubts_of(
    model: Model, taken: Sequence[Solution], solve: Callable[[Settings], Sequence[Solution]]
) -> tuple[Message, ...]:
    """`taken` has a solution for each series, and `solve` gives those for other settings."""
    doubts = []
    for choice in model.choices:
        if choice.key == ANGLES and not _may_be_degrees(taken[0]):
            continue
        try:
            other = solve(taken[0].settings._replace(model=choice.texts[1], start=None))
        except InputError:
            continue
        s, other_s = (sum(solution.s for solution in fit) for fit in (taken, other))
        is_ruled_out = other_s > s + 9 * max(taken[0].noise ** 2, s / max(taken[0].dof, 1))
        if (choice in model.unlikely and is_ruled_out) or (choice.key == ANGLES and other_s >= s):
            continue
        if shown := _results(choice, taken, other):
            doubts.append(choice.doubt(shown, lambda text: ("fit", {"model": text})))
    return tuple(doubts)


def _may_be_degrees(solution: Solution) -> bool:
    """A formula that follows the points closely in radians is meant in radians."""
    y = solution.data.y
    return bool(np.sum(solution.residuals**2) > 1e-3 * np.sum((y - y.mean()) ** 2))


def _results(
    choice: Choice, taken: Sequence[Solution], other: Sequence[Solution]
) -> tuple[Any, Any] | None:
    """What tells the two fits apart, or None if nothing does that matters."""
    one, two = taken[0], other[0]
    s, other_s = (sum(solution.s for solution in fit) for fit in (taken, other))
    exact = 1e-20 * float(one.terms.weight @ one.data.y**2)
    is_same_curve = math.isclose(s, other_s, rel_tol=1e-6, abs_tol=exact)
    # Another zero of temperature that the parameters take up is no other meaning.
    if is_same_curve and "temperature" in choice.key:
        return None
    sizes = np.abs(one.values) + np.abs(two.values)
    apart = np.abs(one.values - two.values) > 1e-5 * sizes + 1e-3 * one.u
    apart |= np.array(one.units) != np.array(two.units)
    if is_same_curve and not apart.any():
        return None
    # The parameter that shapes the curve says more than the amplitude before it.
    index = int(np.flatnonzero(apart)[-1]) if apart.any() else one.main
    return _shown(one, index, s, is_same_curve), _shown(two, index, other_s, is_same_curve)


def _shown(solution: Solution, index: int, s: float, is_same_curve: bool) -> str:
    value = format_number(float(solution.values[index]), 4)
    text = f"{solution.names[index]} = {value} {solution.units[index]}".strip()
    if is_same_curve or solution.chi2 is None:
        return text
    return f"{text} (χ² = {format_number(s, 3)})"
