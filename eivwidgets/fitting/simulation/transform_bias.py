"""The bias that comes from carrying uncertainties through the axes' formulas to first order."""

from typing import NamedTuple

import numpy as np

from eivwidgets.data.redraw import is_transformed
from eivwidgets.fitting.methods import is_stated
from eivwidgets.fitting.simulation.new_errors import measured_errors
from eivwidgets.fitting.simulation.tallies import tally
from eivwidgets.fitting.simulation.trial_blocks import affordable, blocks
from eivwidgets.fitting.solution import Solution


class TransformBias(NamedTuple):
    """The median slope less the true one, when errors are drawn in the measured columns.

    `u_bias` is the simulation's own standard error. `lost` is the share of simulated readings for
    which a formula had no value, and which were left out.
    """

    bias: float
    u_bias: float
    trials: int
    lost: float


@np.errstate(all="ignore")
def transform_bias(solution: Solution) -> TransformBias | None:
    """None without a formula or stated uncertainties."""
    data, settings = solution.data, solution.settings
    if not (is_transformed(data) and (is_stated(data.ux) or is_stated(data.uy))):
        return None
    if settings.cov_x is not None or settings.cov_y is not None:
        return None
    draw = measured_errors(data, with_x=solution.weights.method.x_uncertain)
    trials, rng = affordable(len(data)), np.random.default_rng(1)
    lost, slopes = 0, []
    for count in blocks(trials, len(data)):
        errors = draw(rng, count)
        lost += 0 if errors.lost is None else int(errors.lost.sum())
        slopes.append(solution.refit_trials(errors)[0][:, solution.main])
    found = tally(np.concatenate(slopes))
    bias = found.median - float(solution.values[solution.main])
    return TransformBias(bias, found.u_median, trials, lost / (trials * len(data)))
