"""Fitting a dict of series. One that cannot be fitted is set aside with its reason."""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import partial

from eivwidgets.data import Data, in_units_of
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.line.line_solution import LineSolution
from eivwidgets.fitting.parameters import unknown_parameter
from eivwidgets.fitting.result import FitResult
from eivwidgets.fitting.scatter import with_scatter
from eivwidgets.fitting.series.fits import Fits, failure_of
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solution import Solution, new_origin
from eivwidgets.fitting.solvers import fit_with, result_of
from eivwidgets.fitting.weights import weights_of
from eivwidgets.messages import Doubt, Message, announce

MOST_SERIES = 1000


def fit_series(given: Mapping[str, Data], settings: Settings, earlier: Fits | None = None) -> Fits:
    """`earlier` saves fitting again the series that are unchanged, where nothing is shared."""
    if not given:
        raise refusal("fit_series.no_series")
    if len(given) > MOST_SERIES:
        raise refusal("fit_series.too_many_series", n=len(given), most=MOST_SERIES)
    first = next(iter(given.values()))
    series = {name: in_units_of(data, first, str(name)) for name, data in given.items()}
    failures: dict[str, Message] = {}
    if settings.shared:
        solutions = _jointly(series, settings, failures)
    else:
        known = earlier if earlier is not None and earlier.settings == settings else None
        solutions = _apart(series, settings, failures, known or {})
    if not solutions:
        raise InputError(failure_of(*next(iter(failures.items()))))
    common = new_origin()
    for solution in solutions.values():
        own = common if settings.shared else new_origin()
        solution.origin = own._replace(instruments=common.instruments)
    failures = {name: failures[name] for name in series if name in failures}
    # A script that prints only numbers must still hear that a series is missing from them.
    failed = [failure_of(name, reason) for name, reason in failures.items()]
    announce([Doubt(message.key, message.values) for message in failed])
    announce(next(iter(solutions.values())).doubts())
    fits = {name: result_of(solution) for name, solution in solutions.items()}
    return Fits(fits, series, failures, settings)


def _apart(
    series: Mapping[str, Data],
    settings: Settings,
    failures: dict[str, Message],
    known: Mapping[str, FitResult],
) -> dict[str, Solution]:
    solutions = {}
    for name, data in series.items():
        if name in known and known[name].data is data:
            solutions[name] = copy(known[name]._solution)
            continue
        try:
            solutions[name] = fit_with(data, settings)._solution
        except InputError as error:
            failures[name] = error.reason
    return solutions


def _jointly(
    series: Mapping[str, Data], settings: Settings, failures: dict[str, Message]
) -> dict[str, Solution]:
    from eivwidgets.fitting.curve import solve_jointly

    usable = _usable(series, settings, failures)
    if not usable:
        return {}
    try:
        solutions = solve_jointly(usable, settings, settings.shared)
    except InputError:
        # The culprits are those that cannot be fitted alone either.
        rest = _apart(usable, settings._replace(shared=(), scatter=False), failures, {})
        if not 0 < len(rest) < len(usable):
            raise
        solutions = solve_jointly({name: usable[name] for name in rest}, settings, settings.shared)
    if not settings.scatter:
        return dict(solutions)
    widened = with_scatter(list(solutions.values()), partial(_widened, list(solutions)))
    return dict(zip(solutions, widened, strict=True))


def _widened(names: list[str], solutions: Sequence[Solution], size: float) -> Sequence[Solution]:
    from eivwidgets.fitting.curve import solve_jointly

    near, settings = dict(zip(names, solutions, strict=True)), solutions[0].settings
    series = {name: solution.data for name, solution in near.items()}
    return list(
        solve_jointly(series, settings._replace(added=size), settings.shared, near).values()
    )


def _usable(
    series: Mapping[str, Data], settings: Settings, failures: dict[str, Message]
) -> dict[str, Data]:
    """The series that can take part in one sum S."""
    names = _parameter_names(next(iter(series.values())), settings)
    for name in settings.shared:
        if name not in names:
            raise unknown_parameter(name, names)
    own = set(names) - set(settings.shared) - set(settings.fixed or ())
    least = max(1, len(own) - (settings.through is not None))
    stated = {}
    for name, data in series.items():
        try:
            if len(data) < least:
                raise refusal("fit_series.too_few_points", n=len(data), least=least)
            stated[name] = weights_of(data, settings).method.believes_stated
        except InputError as error:
            failures[name] = error.reason
    if any(stated.values()):
        failures |= {name: Message("fit_series.no_weights") for name in stated if not stated[name]}
    return {name: data for name, data in series.items() if name not in failures}


def _parameter_names(data: Data, settings: Settings) -> Sequence[str]:
    if settings.model is None:
        return LineSolution.names
    from eivwidgets.models import model_for

    return model_for(settings.model, data, settings.fixed).names
