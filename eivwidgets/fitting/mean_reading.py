"""Repeated readings of one unknown y, as their mean with its uncertainty."""

import math
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.data.foreign_columns import on_the_clock
from eivwidgets.errors import refusal
from eivwidgets.fitting.axis_value import doubts_about, is_sequence, on_axis, uncertainty_on_axis
from eivwidgets.fitting.diagnostics.residual_checks import FALSE_ALARMS
from eivwidgets.fitting.estimates import axis_unit, linear, own_source
from eivwidgets.fitting.methods import root_mean_square
from eivwidgets.fitting.solution import Solution, length
from eivwidgets.messages import Doubt, Mend, Message
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.estimate import as_estimate, from_lineage
from eivwidgets.uncertainty.lineage import Lineage, new_source
from eivwidgets.units.foreign import taken_apart

if TYPE_CHECKING:
    from eivwidgets.fitting.result import FitResult


def mean_reading(solution: Solution, y: Any, uy: Any) -> tuple[Estimate, list[Message]]:
    """`uy` is that of each reading. Masked readings are left out."""
    data, unit = solution.data, axis_unit(solution.data, "y")
    stated, each_u, warnings = _unmasked(data, y, uy)
    readings = [on_axis(data, "y", each) for each in stated]
    warnings += doubts_about(data, "y", stated)
    values, dof = np.array([each.value for each in readings]), math.inf
    has_own = any(each.u for each in readings)
    if uy is not None:
        # One percentage for all would otherwise give the lower readings more weight.
        sizes = values if is_sequence(uy) else np.full(len(values), values.mean())
        pairs = zip(each_u, sizes, strict=True)
        u = np.array([uncertainty_on_axis(data, "y", each, size) for each, size in pairs])
        if has_own and u.any():
            raise refusal("fit_reading.u_twice", name="y", u="uy", value=str(readings[0]))
    if has_own:
        u = np.array([each.u for each in readings])
    elif uy is None:
        if solution.u_dof == math.inf:
            raise refusal("fit_reading.uy_missing")
        u, dof = np.full(len(values), root_mean_square(solution.believed()[1])), solution.u_dof

    weights = np.square(u.min() / u) if u.all() else (u == 0).astype(float)
    weights /= weights.sum()
    mean, size = math.fsum(weights * values), float(length(weights * u))
    if has_own:
        parts = zip(weights.tolist(), readings, strict=True)
        result = readings[0] if len(readings) == 1 else linear(parts, mean, unit)
    else:
        # The same scatter can set this uncertainty and the fit's, and then they share their dof.
        source = new_source() if dof == math.inf else own_source(solution, os.urandom(16))
        result = from_lineage(Lineage(mean, {source: size} if size else {}), unit)
    if (sigma := solution.settings.added) > u.max() > 0:
        wider = float(f"{math.hypot(sigma, u.max()):.3g}")
        mend = Mend("fit_reading.include_scatter", "invert", {"uy": wider})
        warnings.append(Message("fit_reading.scatter_left_out", mends=[mend], sigma=sigma))
    return result, [*warnings, *_disagreement(values, u, dof, result)]


def u_of_one_reading(fit: "FitResult", per_point: float) -> float | None:
    """Like that of the fit's own readings, of which each point is the mean of `per_point`.

    None where `invert` takes just that from the scatter by itself, with its degrees of freedom.
    """
    solution = fit._solution
    if per_point == 1 and solution.u_dof < math.inf:
        return None
    return root_mean_square(solution.believed()[1]) * math.sqrt(per_point)


def _unmasked(data: Data, y: Any, uy: Any) -> tuple[list[Estimate], list[Any], list[Message]]:
    given = list(y) if is_sequence(y) else [y]
    each_u = list(uy) if is_sequence(uy) else [uy] * len(given)
    if len(each_u) != len(given):
        raise refusal("fit_reading.lengths_differ", sizes=len(each_u), readings=len(given))
    foreign = taken_apart(given if isinstance(y, Iterator) else y)
    if foreign is not None and foreign.is_time:
        foreign = on_the_clock(foreign, data.y_name, data.warnings)
    mask = [False] * len(given) if foreign is None or foreign.mask is None else foreign.mask.ravel()
    if foreign is not None and foreign.u is None:
        # A table's column loses its unit when it is taken item by item.
        given = [(value, 0, foreign.unit) for value in foreign.values.ravel().tolist()]
    kept = [i for i, is_masked in enumerate(mask) if not is_masked]
    if not kept:
        raise refusal("fit_reading.no_reading")
    places = [Message("fit_reading.reading", n=i + 1) if is_sequence(y) else "y" for i in kept]
    stated = [as_estimate(given[i], place) for i, place in zip(kept, places, strict=True)]
    left_out = len(given) - len(kept)
    warnings = [Message("fit_reading.masked_readings", n=left_out)] if left_out else []
    return stated, [each_u[i] for i in kept], warnings


def _disagreement(
    values: FloatArray, u: FloatArray, dof: float, mean: Estimate
) -> Iterator[Message]:
    """Repeats that scatter more than their u allows, which has `dof` degrees of freedom."""
    if not np.ptp(values):
        return
    from scipy.special import chdtrc, fdtrc

    n = len(values)
    with np.errstate(all="ignore"):
        chi2 = np.nansum(np.square((values - mean.value) / u))
    chance = chdtrc(n - 1, chi2) if dof == math.inf else fdtrc(n - 1, dof, chi2 / (n - 1))
    if chance < FALSE_ALARMS:
        spread = float(f"{np.std(values, ddof=1):.3g}")
        kept = {"y": float(f"{mean.value:.12g}"), "uy": float(f"{mean.u:.6g}")}
        mends = [
            Mend("fit_reading.keep_stated", "invert", kept),
            Mend("fit_reading.use_spread", "invert", {"y": values, "uy": spread}),
        ]
        yield Doubt(
            "fit_reading.repeats_disagree", mends=mends, spread=spread, u=root_mean_square(u), n=n
        )
