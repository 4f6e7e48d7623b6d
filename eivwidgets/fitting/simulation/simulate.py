"""Repeating the experiment: the adjusted points are the truth, with new errors in each trial."""

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.data import Data
from eivwidgets.data.data import with_points
from eivwidgets.data.redraw import is_transformed
from eivwidgets.errors import InputError
from eivwidgets.fitting.band import adjusted_points, believed_uncertainties, coverage_factor
from eivwidgets.fitting.fit import Fit
from eivwidgets.fitting.line.problem import is_stated, pose
from eivwidgets.fitting.settings import METHODS, SCATTER_METHODS, Method
from eivwidgets.fitting.simulation.trials import (
    Draw,
    Errors,
    Refits,
    Refitter,
    linked_errors,
    measured_errors,
    normal_errors,
)
from eivwidgets.probability import checked_level
from eivwidgets.probability import coverage_factor as normal_factor

MOST_TRIALS = 10_000_000

_READINGS_IN_A_BLOCK = 2**14
_QUIET_SECONDS = 2.0


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The result of each simulated trial. The true line is that of the fit which was repeated."""

    slopes: FloatArray
    intercepts: FloatArray
    u_slopes: FloatArray
    true_slope: float
    true_intercept: float
    seed: int | None

    @property
    def spread(self) -> float:
        """Half the width of the middle 68.3 % of the slopes, to compare with u_slope.

        Unlike their standard deviation it is not ruled by a few nearly vertical lines.
        """
        low, high = np.quantile(self.slopes, [0.158655, 0.841345])
        return float(high - low) / 2

    @property
    def bias(self) -> float:
        """The median slope less the true one."""
        return float(np.median(self.slopes)) - self.true_slope

    def __repr__(self) -> str:
        return (
            f"<Simulation: {len(self.slopes)} trials about the slope {self.true_slope:.6g}, "
            f"spread {self.spread:.2g}, bias {self.bias:.2g}>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Repeat(Simulation):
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
    by_method: Mapping[Method, FloatArray]
    expected_ols: float


class TransformBias(NamedTuple):
    """The median slope less the true one, when errors are drawn in the measured columns.

    `u_bias` is the simulation's own standard error. `lost` is the share of simulated readings for
    which a formula had no value, and which were left out.
    """

    bias: float
    u_bias: float
    trials: int
    lost: float


def simulate(fit: Fit, trials: int, seed: int | None, progress: bool = True) -> Simulation:
    """Errors of the size that the fit believes, and the fit's own method: a check of u_slope."""
    rng = _generator(trials, seed)
    draw = _believed_errors(fit, 1.0)
    own = _refitter(fit, _truth(fit), fit.method)
    refits = _with_shared(fit, _run([own], draw, trials, rng, progress)[0], rng)
    return Simulation(*_simulation_fields(fit, refits, seed))


def repeat(
    fit: Fit,
    trials: int = 2000,
    seed: int | None = 1,
    *,
    noise: float = 1.0,
    level: float = 0.95,
    methods: tuple[Method, ...] = METHODS,
    intervals: bool = True,
) -> Repeat:
    """The experiment repeated with each point's errors `noise` times as large.

    A method that ignores stated uncertainties still suffers them here, which shows its bias. The
    time grows as trials × points × methods; `affordable_trials` keeps it near a second. Most of it
    goes on each trial's `slope_interval`, which `intervals=False` leaves out.
    """
    rng = _generator(trials, seed)
    if not 0 < noise < math.inf:
        raise InputError(f"noise={noise!r} cannot multiply the errors. Give a positive number.")
    data, truth = fit.data, _truth(fit)
    ux, uy = believed_uncertainties(fit)
    if _ignores_stated(fit):
        ux, uy = (np.zeros(len(data)) if u is None else u for u in (data.ux, data.uy))
        draw = _errors(noise * ux, noise * uy, data.rho, fit.cov_x, fit.cov_y)
    else:
        draw = _believed_errors(fit, noise)
    level = checked_level(level)
    refitters = {fit.method: _refitter(fit, truth, fit.method, noise, level if intervals else None)}
    for method in methods:
        try:
            refitters.setdefault(method, _refitter(fit, truth, method))
        except InputError:
            continue
    results = _run(list(refitters.values()), draw, trials, rng, progress=False)
    shift_seed = rng.integers(2**63)
    results = [_with_shared(fit, r, np.random.default_rng(shift_seed), level) for r in results]
    own, line = results[0], fit._line
    holds = np.abs(own.slopes - fit.slope) <= coverage_factor(fit, level) * own.u_slopes
    inside = (own.low <= fit.slope) & (fit.slope <= own.high)
    has_limits = not np.isnan(own.low).all()
    return Repeat(
        *_simulation_fields(fit, own, seed),
        centre=line.centre,
        values=frozen(own.values),
        noise=noise,
        u_slope=math.hypot(noise * line.u_slope, *(effect.slope for effect in line.shared)),
        level=level,
        coverage=float(holds.mean()),
        interval_coverage=float(inside.mean()) if has_limits else None,
        unbounded=float(np.isinf(own.low).mean()) if has_limits else None,
        by_method={m: frozen(r.slopes) for m, r in zip(refitters, results, strict=True)},
        expected_ols=_expected_ols(fit, truth.x, noise * ux, noise * uy),
    )


def affordable_trials(fit: Fit, wanted: int = 2000) -> int:
    """`wanted`, or fewer for so many points that they would take long; at least 10."""
    return max(10, min(wanted, 500_000 // len(fit.data)))


def transform_bias(fit: Fit) -> TransformBias | None:
    """The bias that the axes' formulas cause. None without a formula or stated uncertainties."""
    data = fit.data
    if not (is_transformed(data) and (is_stated(data.ux) or is_stated(data.uy))):
        return None
    if fit.cov_x is not None or fit.cov_y is not None:
        return None
    trials, lost = affordable_trials(fit), []
    draw = measured_errors(data, with_x=fit.method not in ("ols", "wls"))

    def counted(rng: np.random.Generator, count: int) -> Errors:
        errors = draw(rng, count)
        lost.append(0 if errors.lost is None else int(errors.lost.sum()))
        return errors

    own = _refitter(fit, _truth(fit), fit.method)
    refits = _run([own], counted, trials, np.random.default_rng(1), progress=False)[0]
    result = Simulation(*_simulation_fields(fit, refits, 1))
    u_median = math.sqrt(math.pi / 2 / trials) * result.spread
    return TransformBias(result.bias, u_median, trials, sum(lost) / (trials * len(data)))


def _generator(trials: Any, seed: Any) -> np.random.Generator:
    if (
        isinstance(trials, bool)
        or not isinstance(trials, Integral)
        or not 1 <= int(trials) <= MOST_TRIALS
    ):
        raise InputError(f"trials={trials!r}: give a whole number from 1 to {MOST_TRIALS:,}.")
    if seed is not None and not (isinstance(seed, Integral) and int(seed) >= 0):
        raise InputError(f"seed={seed!r}: give a whole number from 0 up, or None for a fresh one.")
    return np.random.default_rng(None if seed is None else int(seed))


def _truth(fit: Fit) -> Data:
    return with_points(fit.data, *adjusted_points(fit), fit.data.ux, fit.data.uy, fit.data.rho)


def _ignores_stated(fit: Fit) -> bool:
    if fit.method in SCATTER_METHODS:
        return is_stated(fit.data.ux) or is_stated(fit.data.uy)
    return fit.method == "wls" and is_stated(fit.data.ux)


def _believed_errors(fit: Fit, noise: float) -> Draw:
    cov_x = fit.cov_x if fit.method == "york" else None
    cov_y = fit.cov_y if fit.method in ("york", "wls") else None
    if noise == 1 and not fit.scaled and cov_x is cov_y is None and is_transformed(fit.data):
        return measured_errors(fit.data, with_x=fit.method == "york")
    ux, uy = believed_uncertainties(fit)
    rho = fit.data.rho if fit.method == "york" else None
    return _errors(noise * ux, noise * uy, rho, cov_x, cov_y)


def _errors(
    ux: FloatArray,
    uy: FloatArray,
    rho: FloatArray | None,
    cov_x: FloatArray | None,
    cov_y: FloatArray | None,
) -> Draw:
    if cov_x is None and cov_y is None:
        return normal_errors(ux, uy, rho)
    return linked_errors(ux, uy, rho, cov_x, cov_y)


def _refitter(
    fit: Fit, truth: Data, method: Method, noise: float = 1.0, level: float | None = None
) -> Refitter:
    settings = fit._solution.settings
    if method != fit.method:
        settings = settings._replace(method=method, scale=None, ratio=None)
    with np.errstate(all="ignore"):
        problem = pose(truth, settings)
    scaled = method in SCATTER_METHODS or bool(settings.scale)
    return Refitter(problem, fit.slope, fit._line.centre, scaled, fit.uncertainty, noise, level)


def _run(
    refitters: list[Refitter], draw: Draw, trials: int, rng: np.random.Generator, progress: bool
) -> list[Refits]:
    n = len(refitters[0].problem.points)
    # NumPy is slow along a short last axis, so long trials go one at a time.
    size = 1 if n > 1000 else max(64, _READINGS_IN_A_BLOCK // n)
    tables = np.empty((len(refitters), len(Refits._fields), trials))
    with np.errstate(all="ignore"):
        for start, stop in _blocks(trials, size, progress):
            errors = draw(rng, stop - start)
            for table, refitter in zip(tables, refitters, strict=True):
                table[:, start:stop] = refitter(errors)
    return [Refits(*table) for table in tables]


def _blocks(trials: int, size: int, progress: bool) -> Iterator[tuple[int, int]]:
    """The ranges of trials, with a progress bar once they have taken a while."""
    began, bar = time.monotonic(), None
    try:
        for start in range(0, trials, size):
            if progress and bar is None and time.monotonic() - began > _QUIET_SECONDS:
                from tqdm.auto import tqdm

                bar = tqdm(
                    total=trials, initial=start, desc="Simulating", unit="trial", leave=False
                )
            stop = min(start + size, trials)
            yield start, stop
            if bar is not None:
                bar.update(stop - start)
    finally:
        if bar is not None:
            bar.close()


def _with_shared(fit: Fit, refits: Refits, rng: np.random.Generator, level: float = 0.95) -> Refits:
    """The refits, moved by one draw of each shared error for each trial."""
    if not fit._line.shared:
        return refits
    effects = np.array([(effect.value, effect.slope) for effect in fit._line.shared])
    values, slopes = effects.T @ rng.standard_normal((len(effects), len(refits.slopes)))
    u = math.hypot(*effects[:, 1])
    margin, slopes = normal_factor(level) * u, slopes + refits.slopes
    return Refits(
        slopes,
        refits.values + values,
        np.hypot(refits.u_slopes, u),
        slopes - np.hypot(refits.slopes - refits.low, margin),
        slopes + np.hypot(refits.high - refits.slopes, margin),
    )


def _simulation_fields(
    fit: Fit, refits: Refits, seed: int | None
) -> tuple[FloatArray, FloatArray, FloatArray, float, float, int | None]:
    intercepts = refits.values - refits.slopes * fit._line.centre
    slopes, u_slopes = frozen(refits.slopes.copy()), frozen(refits.u_slopes.copy())
    return slopes, frozen(intercepts), u_slopes, fit.slope, fit.intercept, seed


@np.errstate(all="ignore")
def _expected_ols(fit: Fit, x: FloatArray, ux: FloatArray, uy: FloatArray) -> float:
    frame, through = fit._solution.problem.frame, fit._solution.settings.through
    x = (x - (x.mean() if through is None else through[0])) / frame.unit_x
    spread = x @ x / (len(x) - (through is None))
    ux = ux / frame.unit_x
    tied = 0.0 if fit.data.rho is None else np.mean(fit.data.rho * ux * uy) / frame.unit_x
    return float((fit.slope * spread + tied) / (spread + np.mean(ux * ux)))
