"""Reading a fit forwards, from x to y, and backwards."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.fitting.axis_value import is_sequence, value_on_axis
from eivwidgets.fitting.estimates import (
    axis_unit,
    exact,
    height_estimate,
    parameter_estimate,
    worked_out,
)
from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.mean_reading import mean_reading
from eivwidgets.fitting.roots import roots_of, told_apart
from eivwidgets.fitting.solution import Solution
from eivwidgets.messages import Doubt, Mend, Message
from eivwidgets.uncertainty import Estimate


def predict(solution: Solution, x: Any, ux: Any = 0) -> Estimate:
    if is_sequence(x):
        raise refusal("fit_reading.one_x")
    at, doubts = value_on_axis(solution.data, "x", x, ux)
    inputs = {**tangent(solution, at.value), "x": at}
    u = float(np.hypot(inputs["y_c"].u, inputs["slope"].value * at.u))
    return worked_out(
        "y_c + slope * (x - x_c)", inputs, [*doubts, *_bend(solution, at.value, at.u, u)]
    )


def invert(solution: Solution, y: Any, uy: Any = None, near: Any = None) -> Estimate:
    reading, warnings = mean_reading(solution, y, uy)
    roots = [0.0] if solution.settings.model is None else _answers(solution, reading, near)
    inputs = {**tangent(solution, roots[0]), "y": reading}
    if inputs["slope"].value == 0:
        raise refusal("fit_reading.level")
    u = float(np.hypot(inputs["y_c"].u, reading.u))
    warnings += [*several_answers(roots, "invert")]
    warnings += _bend(solution, roots[0], u / abs(inputs["slope"].value), u)
    return worked_out("x_c + (y - y_c) / slope", inputs, warnings)


def tangent(solution: Solution, x: float) -> dict[str, Estimate]:
    """The fit near x, as the line through (x_c, y_c) with this slope.

    A line is taken about its weighted centre, where its height and its slope hardly correlate.
    """
    x_unit, y_unit = axis_unit(solution.data, "x"), axis_unit(solution.data, "y")
    if solution.settings.model is None:
        x = solution.line.centre if isinstance(solution, LineSolution) else solution.data.x.mean()
        slope = parameter_estimate(solution, 0)
    else:
        with np.errstate(all="ignore"):
            height, rise = solution.at(np.array([x]))[0], solution.slope_at(np.array([x]))[0]
        if not np.isfinite(height + rise):
            raise refusal("fit_reading.no_value", x=x)
        slope = exact(rise, y_unit / x_unit)
    return {"y_c": height_estimate(solution, x), "slope": slope, "x_c": exact(x, x_unit)}


def several_answers(roots: list[float], action: str) -> Iterator[Message]:
    """The doubt, if there is more than the first root, with a mend for each of the first few."""
    if len(roots) > 1:
        places = told_apart(roots)
        mends = [Mend("fit_reading.choose", action, {"near": x}, {"x": x}) for x in places[:4]]
        yield Doubt("fit_reading.several_answers", mends=mends, places=places, first=places[0])


def _answers(solution: Solution, reading: Estimate, near: Any) -> list[float]:
    roots = roots_of(lambda x: solution.at(x) - reading.value, solution.data.x, near)
    if not roots:
        heights = solution.terms.adjusted_y
        raise refusal(
            "fit_reading.never_reached", y=reading.value, low=heights.min(), high=heights.max()
        )
    return roots


@np.errstate(all="ignore")
def _bend(solution: Solution, x: float, ux: float, uy: float) -> Iterator[Message]:
    """Whether the curve leaves its tangent within u(x), by much against the u(y) that is found."""
    if solution.settings.model is not None and ux:
        before, here, after = solution.at(np.array([x - ux, x, x + ux]))
        if not abs(before + after - 2 * here) / 2 <= 0.2 * uy + 1e-14 * abs(here):
            yield Message("fit_reading.curve_bends", x=x)
