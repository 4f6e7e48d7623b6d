"""The point at which two fits meet, propagated through both."""

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.fitting.estimates import axis_unit, exact, height_estimate, linear, worked_out
from eivwidgets.fitting.predict import several_answers, tangent
from eivwidgets.fitting.roots import roots_of
from eivwidgets.fitting.solution import Solution
from eivwidgets.messages import Message, unannounced
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.estimate import unit_read


def crossing_of(
    one: Solution, other: Solution, names: tuple[str, str], near: float | None
) -> tuple[Estimate, Estimate]:
    labels = {"first": str(names[0]), "second": str(names[1])}
    if one is other:
        raise refusal("fit_series.crossing_itself", name=labels["first"])
    points = np.concatenate([one.data.x, other.data.x])
    if one.settings.model is None:
        middle, gap = points.mean(keepdims=True), one.values[0] - other.values[0]
        roots = (middle - (one.at(middle) - other.at(middle)) / gap).tolist() if gap else []
    else:
        roots = roots_of(lambda x: one.at(x) - other.at(x), points, near)
    if not roots:
        raise refusal("fit_series.no_crossing", first=labels["first"], second=labels["second"])
    slopes = [tangent(each, roots[0])["slope"] for each in (one, other)]
    gap = linear(
        zip((1, -1), slopes, strict=True), slopes[0].value - slopes[1].value, unit_read(slopes[0])
    )
    warnings = list(several_answers(roots, "crossing"))
    if abs(gap.value) < 4 * gap.u:
        warnings.append(Message("fit_series.nearly_parallel", labels))
    inputs = {
        "x_c": exact(roots[0], axis_unit(one.data, "x")),
        "y_1": height_estimate(one, roots[0]),
        "y_2": height_estimate(other, roots[0]),
        "slope_1": slopes[0],
        "slope_2": slopes[1],
    }
    x = worked_out("x_c + (y_2 - y_1) / (slope_1 - slope_2)", inputs, warnings)
    with unannounced():
        y = worked_out("y_1 + slope_1 * (y_2 - y_1) / (slope_1 - slope_2)", inputs, warnings)
    return x, y
