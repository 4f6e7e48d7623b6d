"""The max–min gradient, as schools teach it. It is shown for comparison only."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.methods import is_stated

Corner = tuple[float, float]


@dataclass(frozen=True)
class MaxMin:
    """The max–min gradient: `slope` is midway between the two lines, `u_slope` half their gap.

    The error boxes reach one standard uncertainty each way. Each line is given by the two corners,
    as (x, y), that it joins.
    """

    slope: float
    u_slope: float
    steepest: float
    shallowest: float
    steepest_line: tuple[Corner, Corner]
    shallowest_line: tuple[Corner, Corner]


def max_min_gradient(solution: LineSolution) -> MaxMin:
    """From the boxes of least and greatest x, or from the fixed point to the farthest box."""
    data, through = solution.data, solution.settings.through
    if not (is_stated(data.ux) or is_stated(data.uy)):
        raise refusal("fit.no_error_boxes")

    def box(row: np.intp) -> list[Corner]:
        ux, uy = (0.0 if u is None else float(u[row]) for u in (data.ux, data.uy))
        x, y = float(data.x[row]), float(data.y[row])
        return list(product((x - ux, x + ux), (y - uy, y + uy)))

    if through is None:
        first, last = box(data.x.argmin()), box(len(data) - 1 - data.x[::-1].argmax())
    else:
        first, last = sorted(([through], box(np.abs(data.x - through[0]).argmax())))
    if first[-1][0] >= last[0][0]:
        raise refusal("fit.error_boxes_overlap")
    lines = sorted(((b[1] - a[1]) / (b[0] - a[0]), (a, b)) for a, b in product(first, last))
    (shallow, shallow_line), (steep, steep_line) = lines[0], lines[-1]
    if abs(shallow) > abs(steep):
        (shallow, shallow_line), (steep, steep_line) = lines[-1], lines[0]
    middle, half_gap = (steep + shallow) / 2, abs(steep - shallow) / 2
    return MaxMin(middle, half_gap, steep, shallow, steep_line, shallow_line)
