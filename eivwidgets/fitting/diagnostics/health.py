"""The reasons not to trust a fit. docs/methods.md lists each code with its rule."""

from collections.abc import Iterator

import numpy as np

from eivwidgets.fitting.diagnostics import residual_checks
from eivwidgets.fitting.diagnostics.deletion import deletions
from eivwidgets.fitting.diagnostics.line_checks import line_notices
from eivwidgets.fitting.diagnostics.tone import SHOW, for_moved_points, is_advice, points_named
from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.matrices import is_diagonal
from eivwidgets.fitting.methods import is_stated
from eivwidgets.fitting.settings import USE_ALL
from eivwidgets.fitting.solution import Solution
from eivwidgets.messages import Message

__all__ = ["for_moved_points", "is_advice", "warnings_of"]


@np.errstate(all="ignore")
def warnings_of(solution: Solution) -> tuple[Message, ...]:
    """The data's own warnings, then those of the settings, then those of the result."""
    notices = [*solution.data.warnings, *solution.notices()]
    for check in (_ignored, _units, _exact_points, _rounded_values):
        notices += check(solution)
    degenerate = list(_degenerate(solution))
    if degenerate:
        return (*notices, *degenerate)
    if solution.dof == 0:
        notices.append(Message("fit_health.no_degrees_of_freedom"))
    effects = deletions(solution)
    notices += residual_checks.scatter_notices(solution)
    notices += residual_checks.pattern_notices(solution, effects)
    notices += residual_checks.leverage_notices(solution, effects)
    if isinstance(solution, LineSolution):
        notices += line_notices(solution)
    return tuple(notices)


def _ignored(solution: Solution) -> Iterator[Message]:
    data, settings, method = solution.data, solution.settings, solution.weights.method
    stated = [name for name, u in (("u(x)", data.ux), ("u(y)", data.uy)) if is_stated(u)]
    correlated = data.rho is not None and bool(data.rho.any())
    if correlated and len(stated) < 2:
        yield Message("fit_health.ignored_correlation")
    matrices = [settings.cov_x, settings.cov_y]
    if method.believes_stated:
        stated = [] if method.x_uncertain else [name for name in stated if name == "u(x)"]
        matrices = [settings.cov_x]
    if not stated:
        return
    if method.takes_ratio and settings.ratio is None:
        what = Message("fit_health.ignored.but_ratio", names=stated)
    else:
        what = Message("fit_health.ignored.stated", names=stated)
    if correlated or any(c is not None and not is_diagonal(c) for c in matrices):
        what = Message("fit_health.ignored.and_correlations", what=what)
    yield Message("fit_health.ignored_uncertainty", mends=[USE_ALL], method=method.label, what=what)


def _units(solution: Solution) -> Iterator[Message]:
    data = solution.data
    if solution.weights.method.depends_on_units and data.x_unit != data.y_unit:
        x, y = (f"1 {unit}".strip() for unit in (data.x_unit, data.y_unit))
        yield Message("fit_health.orthogonal_units", x=x, y=y)


def _exact_points(solution: Solution) -> Iterator[Message]:
    weights = solution.weights
    points = np.flatnonzero(np.broadcast_to(weights.ux + weights.uy, len(solution.data)) == 0)
    if len(points):
        key = "fit_health.exact_point" if weights.method.x_uncertain else "fit_health.exact_point.y"
        yield Message(key, {"where": points_named(solution.data, points)}, [SHOW], points)


def _rounded_values(solution: Solution) -> Iterator[Message]:
    """Beyond 2⁵³ floats skip whole numbers, such as a clock's nanoseconds."""
    for axis, values in (("x", solution.data.x), ("y", solution.data.y)):
        step = float(np.spacing(np.abs(values).max()))
        if step > 1 and 0 < np.ptp(values) < 1e5 * step:
            yield Message("fit_health.rounded_values", axis=axis, step=step, span=np.ptp(values))


def _degenerate(solution: Solution) -> Iterator[Message]:
    if solution.scaled and solution.has_no_scatter:
        # A series can lie on its fit while the others supply the scatter.
        if solution.own_dof == solution.dof:
            yield Message("fit_health.no_scatter")
    elif isinstance(solution, LineSolution) and solution.line.u_slope == 0 and solution.is_pinned:
        yield Message("fit_health.line_along_errors")
