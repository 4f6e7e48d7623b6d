"""The warnings that belong to lines alone."""

import math
from collections.abc import Iterator

from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.line.search import minima
from eivwidgets.fitting.simulation.transform_bias import transform_bias
from eivwidgets.messages import Mend, Message


def line_notices(solution: LineSolution) -> Iterator[Message]:
    yield from _second_minimum(solution)
    yield from _interval(solution)
    yield from _transform(solution)


def _second_minimum(solution: LineSolution) -> Iterator[Message]:
    points, frame, best = solution.problem.points, solution.problem.frame, solution.minimum
    if not points.var_x.any():
        return
    # Where the points scatter more than stated, a difference in S is worth that much less.
    noise, line = solution.scaled_noise, solution.line
    variance = max(noise * noise, best.sums.s / max(solution.dof, 1))
    margin = solution.coverage_factor() ** 2 * variance
    for other in minima(points, best, margin):
        sums, slope = other.sums, other.slope * frame.unit_y / frame.unit_x
        is_valley = sums.curvature > 1e-9 * (sums.xx + sums.rr)
        apart = abs(slope - line.slope) > 1e-3 * line.u_slope + 1e-9 * abs(line.slope)
        if is_valley and apart and sums.s < best.sums.s + margin:
            if abs(other.slope) > 1e12:
                yield Message("fit_health.second_minimum.vertical", slope=line.slope)
            else:
                yield Message("fit_health.second_minimum", slope=line.slope, other=slope)
            return


def _interval(solution: LineSolution) -> Iterator[Message]:
    (low, high), slope = solution.interval(0, 0.95), solution.line.slope
    if math.isinf(high):
        yield Message("fit_health.unbounded_slope")
        return
    short, long = sorted((slope - low, high - slope))
    usual = solution.coverage_factor() * solution.u[0]
    if short > 1e-12 * abs(slope) and long > 1.5 * min(short, usual):
        digits = 2 + max(0, math.ceil(math.log10(max(abs(low), abs(high)) / (high - low))))
        ends = {"low": _rounded(low, digits), "high": _rounded(high, digits)}
        mends = [Mend("fit_health.quote_interval")]
        if long > 1.5 * short:
            yield Message("fit_health.lopsided_interval", ends, mends)
        else:
            yield Message("fit_health.lopsided_interval.wide", ends, mends)


def _rounded(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):.{max(6, digits)}g}".replace("-", "−")


def _transform(solution: LineSolution) -> Iterator[Message]:
    found, u = transform_bias(solution), float(solution.u[0])
    if found is None or not u:
        return
    if abs(found.bias) > max(0.25 * u, 3 * found.u_bias):
        share = abs(found.bias) / u
        yield Message(
            "fit_health.transform_bias", trials=found.trials, bias=found.bias, share=share
        )
    elif found.lost * len(solution.data) > 0.05:
        yield Message("fit_health.transform_bias.lost", trials=found.trials, lost=100 * found.lost)
