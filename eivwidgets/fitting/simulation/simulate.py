"""Repeating the experiment: the adjusted points are the truth, with new errors in each trial."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.errors import refusal
from eivwidgets.fitting.parameters import unknown_parameter
from eivwidgets.fitting.simulation.new_errors import believed_errors
from eivwidgets.fitting.simulation.tallies import Tally, tally
from eivwidgets.fitting.simulation.trial_blocks import blocks, checked_generator
from eivwidgets.fitting.solution import Solution, length


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The result of each simulated trial.

    Attributes
    ----------
    parameters
        For each parameter's name, its value in each trial.
    truth
        The values of the fit that was repeated.
    failed
        The number of trials that gave no fit, and are left out.
    """

    parameters: Mapping[str, FloatArray]
    truth: Mapping[str, float]
    seed: int | None
    failed: int

    def spread_of(self, name: str) -> float:
        """Half the width of the middle 68.3 % of a parameter's values, to compare with its u.

        Unlike their standard deviation it is not ruled by a few wild trials.

        Parameters
        ----------
        name
            One of `parameters`.
        """
        return self._tally(name).spread

    def bias_of(self, name: str) -> float:
        """The median of a parameter's values less the true one.

        Parameters
        ----------
        name
            One of `parameters`.
        """
        return self._tally(name).median - self.truth[name]

    def _tally(self, name: str) -> Tally:
        if name not in self.parameters:
            raise unknown_parameter(name, tuple(self.parameters))
        return tally(self.parameters[name])

    def __repr__(self) -> str:
        each = "; ".join(
            f"{name} {value:.6g}, spread {self.spread_of(name):.2g}, bias {self.bias_of(name):.2g}"
            for name, value in self.truth.items()
        )
        trials = len(next(iter(self.parameters.values())))
        failed = f"; {self.failed} more gave no fit" if self.failed else ""
        return f"<Simulation: {trials} trials about the {each}{failed}>"


@dataclass(frozen=True, eq=False, repr=False)
class LineSimulation(Simulation):
    """The same for a line. `u_slopes` is the u(slope) that each trial gave."""

    u_slopes: FloatArray

    @property
    def slopes(self) -> FloatArray:
        """The slope in each trial."""
        return self.parameters["slope"]

    @property
    def intercepts(self) -> FloatArray:
        """The intercept in each trial."""
        return self.parameters["intercept"]

    @property
    def true_slope(self) -> float:
        """The slope of the fit that was repeated."""
        return self.truth["slope"]

    @property
    def true_intercept(self) -> float:
        """The intercept of the fit that was repeated."""
        return self.truth["intercept"]

    @property
    def spread(self) -> float:
        """The spread of the slopes, to compare with u_slope."""
        return self.spread_of("slope")

    @property
    def bias(self) -> float:
        """The median slope less the true one."""
        return self.bias_of("slope")


def simulate(solution: Solution, trials: int, seed: int | None, progress: bool) -> Simulation:
    """Errors of the size that the fit believes, and the fit's own method: a check of each u."""
    rng, draw = checked_generator(trials, seed), believed_errors(solution)
    with np.errstate(all="ignore"):
        counts = blocks(trials, len(solution.data), progress)
        refits = [solution.refit_trials(draw(rng, count)) for count in counts]
    values, u = (np.concatenate(part) for part in zip(*refits, strict=True))
    shifts = solution.spread.root[:, solution.spread.own.shape[1] :]
    values += (shifts @ rng.standard_normal((shifts.shape[1], trials))).T
    fitted = ~np.isnan(values).any(axis=1)
    if not fitted.any():
        raise refusal("fit.no_trial_fitted", n=trials)
    parameters = {name: frozen(values[fitted, i]) for i, name in enumerate(solution.names)}
    truth = dict(zip(solution.names, solution.values.tolist(), strict=True))
    failed = trials - int(fitted.sum())
    if solution.settings.model is not None:
        return Simulation(parameters, truth, seed, failed)
    u_slopes = frozen(np.hypot(u[fitted, 0], length(shifts[0])))
    return LineSimulation(parameters, truth, seed, failed, u_slopes)
