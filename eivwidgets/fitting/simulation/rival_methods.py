"""A line's experiment repeated, with its coverage and with every method fitted to each trial."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting.line.line_fit import Fit
from eivwidgets.fitting.line.refitter import RefittedLines
from eivwidgets.fitting.methods import METHODS, is_stated, method_of
from eivwidgets.fitting.result import FitResult
from eivwidgets.fitting.simulation.new_errors import believed_errors, errors_of_size
from eivwidgets.fitting.simulation.simulate import LineSimulation
from eivwidgets.fitting.simulation.trial_blocks import affordable, blocks, checked_generator
from eivwidgets.probability import checked_level, coverage_factor


@dataclass(frozen=True, eq=False, repr=False)
class Repeat(LineSimulation):
    """A simulation with its coverage, and with other methods fitted to the same trials.

    Trial i's line is `values[i] + slopes[i]·(x − centre)`. `u_slope` is the fit's own, at this
    `noise`. `coverage` is the share of trials in which slope ± k·u held the true slope, at `level`;
    `interval_coverage` is that for `slope_interval`, and `unbounded` the share of those intervals
    that were infinite (both None for matrices together with rho). `by_method` holds the slopes of
    each method that can be used on these data, the fit's own included. `expected_ols` is
    true_slope·var(X)/(var(X) + u(x)²), with a term for rho: where OLS is expected to centre.
    """

    centre: float
    values: FloatArray
    noise: float
    u_slope: float
    level: float
    coverage: float
    interval_coverage: float | None
    unbounded: float | None
    by_method: Mapping[str, FloatArray]
    expected_ols: float


def repeat(
    fit: Fit,
    trials: int = 2000,
    seed: int | None = 1,
    *,
    noise: float = 1.0,
    level: float = 0.95,
    methods: Iterable[str] = tuple(METHODS),
    intervals: bool = True,
) -> Repeat:
    """The experiment repeated with each point's errors `noise` times as large.

    A method that ignores stated uncertainties still suffers them here, which shows its bias. The
    time grows as trials × points × methods; `affordable_trials` keeps it near a second. Most of it
    goes on each trial's `slope_interval`, which `intervals=False` leaves out.
    """
    rng, level = checked_generator(trials, seed), checked_level(level)
    if not 0 < noise < math.inf:
        raise refusal("fit_input.bad_noise", given=repr(noise))
    data, solution, line = fit.data, fit._solution, fit.line
    ux, uy = fit.believed_uncertainties
    if _ignores_stated(fit):
        ux, uy = (np.zeros(len(data)) if u is None else u for u in (data.ux, data.uy))
        draw = errors_of_size(noise * ux, noise * uy, data.rho, fit.cov_x, fit.cov_y)
    else:
        draw = believed_errors(solution, noise)
    refitters = {fit.method: solution.refitter(fit.settings, noise, level if intervals else None)}
    for method in methods:
        settings = fit.settings._replace(method=method, scale=None, ratio=None, added=0.0)
        with suppress(InputError):
            refitters.setdefault(method, solution.refitter(settings))
    with np.errstate(all="ignore"):
        drawn = (draw(rng, count) for count in blocks(trials, len(data)))
        tables = [[refitter(errors) for refitter in refitters.values()] for errors in drawn]
    shift_seed = rng.integers(2**63)
    results = [
        _with_shared(fit, RefittedLines._make(table), np.random.default_rng(shift_seed), level)
        for table in np.concatenate(tables, axis=2)
    ]
    own = results[0]
    holds = np.abs(own.slopes - fit.slope) <= fit.coverage_factor(level) * own.u_slopes
    inside = (own.low <= fit.slope) & (fit.slope <= own.high)
    has_limits = not np.isnan(own.low).all()
    return Repeat(
        {"slope": frozen(own.slopes), "intercept": frozen(own.values - own.slopes * line.centre)},
        {"slope": fit.slope, "intercept": fit.intercept},
        seed,
        failed=0,
        u_slopes=frozen(own.u_slopes),
        centre=line.centre,
        values=frozen(own.values),
        noise=noise,
        u_slope=math.hypot(noise * line.u_slope, *(effect.slope for effect in line.shared)),
        level=level,
        coverage=float(holds.mean()),
        interval_coverage=float(inside.mean()) if has_limits else None,
        unbounded=float(np.isinf(own.low).mean()) if has_limits else None,
        by_method={m: frozen(r.slopes) for m, r in zip(refitters, results, strict=True)},
        expected_ols=_expected_ols(fit, fit.adjusted_points[0], noise * ux, noise * uy),
    )


def affordable_trials(fit: FitResult, wanted: int = 2000) -> int:
    """`wanted`, or fewer for so many points that they would take long; at least 10."""
    return affordable(len(fit.data), wanted)


def promised_u(fit: Fit, run: Repeat) -> float:
    """The u(slope) to hold the spread against: the fit's, or at another noise the trials' median.

    The fit's own, times the noise, would be too small: with errors in x, u grows faster than that.
    """
    if run.noise == 1:
        return fit.u_slope
    shared = math.hypot(*(effect.slope for effect in fit.line.shared))
    own = max(float(np.median(run.u_slopes)) ** 2 - shared**2, 0.0)
    if fit.scaled:
        from scipy.special import chdtri

        # A variance from the scatter is right on average, and so too small in most trials.
        own *= fit.dof / float(chdtri(fit.dof, 0.5))
    return math.sqrt(own + shared**2)


def _ignores_stated(fit: Fit) -> bool:
    method, data = method_of(fit), fit.data
    if method.believes_stated:
        return not method.x_uncertain and is_stated(data.ux)
    return is_stated(data.ux) or is_stated(data.uy)


def _with_shared(
    fit: Fit, refits: RefittedLines, rng: np.random.Generator, level: float
) -> RefittedLines:
    """The refits, moved by one draw of each shared error for each trial."""
    if not fit.line.shared:
        return refits
    effects = np.array([(effect.value, effect.slope) for effect in fit.line.shared])
    values, slopes = effects.T @ rng.standard_normal((len(effects), len(refits.slopes)))
    u = math.hypot(*effects[:, 1])
    margin, slopes = coverage_factor(level) * u, slopes + refits.slopes
    return RefittedLines(
        slopes,
        refits.values + values,
        np.hypot(refits.u_slopes, u),
        slopes - np.hypot(refits.slopes - refits.low, margin),
        slopes + np.hypot(refits.high - refits.slopes, margin),
    )


@np.errstate(all="ignore")
def _expected_ols(fit: Fit, x: FloatArray, ux: FloatArray, uy: FloatArray) -> float:
    frame, through = fit._solution.problem.frame, fit.settings.through
    x = (x - (x.mean() if through is None else through[0])) / frame.unit_x
    spread = x @ x / (len(x) - (through is None))
    ux = ux / frame.unit_x
    tied = 0.0 if fit.data.rho is None else np.mean(fit.data.rho * ux * uy) / frame.unit_x
    return float((fit.slope * spread + tied) / (spread + np.mean(ux * ux)))
