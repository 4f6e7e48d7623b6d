"""The Monte Carlo method of JCGM 101, and the check of first order that it gives."""

import math
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.errors import refusal
from eivwidgets.formatting import DEFAULT_STYLE, Style, format_number, format_pair, interval_ends
from eivwidgets.messages import Doubt, Mend, Message
from eivwidgets.probability import checked_level, coverage_factor
from eivwidgets.uncertainty.bare_estimate import BareEstimate
from eivwidgets.uncertainty.draws import batches, first_order, outcomes
from eivwidgets.uncertainty.stated import HALF_WIDTHS, finite_number

MAX_TRIALS = 10_000_000
CHECK_TRIALS = 20_000
# In units of u. For 1/x these are reached when u(x) is about 15 % of x.
NOTABLE_BIAS = 0.2
NOTABLE_SPREAD = 0.1
INTERVAL_TRIALS = 200_000
# With less of u² than this, the other inputs round off the edges of a rectangular one.
DOMINANT_SHARE = 0.75


@dataclass(frozen=True, eq=False, repr=False)
class MonteCarlo:
    """The mean and the standard deviation of the `samples`.

    Attributes
    ----------
    value, u, unit
        The mean and the standard deviation, and their unit.
    trials, samples
        The number of trials, and the result of each in which the formula had a value.
    warnings
        Those of the estimate, and those about the run.
    """

    value: float
    u: float
    unit: str
    trials: int
    samples: FloatArray
    warnings: tuple[Message, ...]

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The interval with this probability that leaves equal tails outside.

        Parameters
        ----------
        level
            The probability.
        """
        tail = (1 - checked_level(level)) / 2
        low, high = np.quantile(self.samples, [tail, 1 - tail])
        return float(low), float(high)

    def __repr__(self) -> str:
        lines = [f"{format_pair(self.value, self.u, self.unit)}, from {self.trials} trials"]
        return "\n".join([*lines, *map(str, self.warnings)])


def simulate(
    estimate: BareEstimate, trials: Any, seed: Any, known: tuple[Message, ...] = ()
) -> MonteCarlo:
    """`known` are the warnings that the estimate has already."""
    wanted = finite_number(trials, Message("estimate.place.argument", name="trials"))
    if not (wanted.is_integer() and 2 <= wanted <= MAX_TRIALS):
        raise refusal("estimate.trials", given=str(trials), limit=MAX_TRIALS)
    if seed is not None and not (isinstance(seed, Integral) and int(seed) >= 0):
        raise refusal("estimate.seed", given=repr(seed))
    lineage, rng = estimate._lineage, np.random.default_rng(None if seed is None else int(seed))
    drawn = np.concatenate(
        [outcomes(lineage, draws, count) for count, draws in batches(lineage, int(wanted), rng)]
    )
    samples = drawn[np.isfinite(drawn)]
    if len(samples) < 2:
        raise refusal("estimate.no_trials")
    bias, u = _moments(samples - estimate.value)
    warnings = [notice for notice in known if notice.code != "undefined_in_trials"]
    if len(samples) < len(drawn):
        warnings.append(_undefined(1 - len(samples) / len(drawn)))
    warnings += _student_notices(estimate)
    return MonteCarlo(
        estimate.value + bias, u, estimate.unit, len(drawn), frozen(samples), tuple(warnings)
    )


def beyond_limits(
    estimate: BareEstimate, level: float = 0.95, style: Style = DEFAULT_STYLE
) -> Message | None:
    """The Monte Carlo interval, where k·u passes the limits of the inputs that make up u."""
    terms = estimate._lineage.terms
    expanded = coverage_factor(level, estimate.dof, estimate.distribution) * estimate.u
    bounded = {s: abs(size) for s, size in terms.items() if s.distribution in HALF_WIDTHS}
    limits = {source: HALF_WIDTHS[source.distribution] * size for source, size in bounded.items()}
    limit = math.fsum(limits.values()) if len(bounded) == len(terms) else math.inf
    for source, size in bounded.items():
        if estimate.u * math.sqrt(DOMINANT_SHARE) < size <= estimate.u * (1 + 1e-9):
            limit = min(limit, limits[source])
    if expanded <= limit:
        return None
    low, high = simulate(estimate, INTERVAL_TRIALS, 1).interval(level)
    ends = interval_ends(low, high, estimate.unit, style)
    return Message("result.beyond_limits", per_cent=100 * level, low=ends[0], high=ends[1])


def check_limits(estimate: BareEstimate, level: float) -> list[Message]:
    """The same as a doubt, since a script prints k·u and never looks."""
    message = beyond_limits(estimate, level)
    return [Doubt(message.key, message.values)] if message else []


def check_first_order(estimate: BareEstimate) -> tuple[Message, ...]:
    """Compares the formula with its linear model on the same draws, so that chance cancels."""
    lineage = estimate._lineage
    if estimate._working is None or not lineage.terms:
        return ()
    parts = []
    with np.errstate(all="ignore"):
        for count, draws in batches(lineage, CHECK_TRIALS, np.random.default_rng(0), student=False):
            # Errors a million times smaller leave only rounding, which is no disagreement.
            tiny = {source: z * 1e-6 for source, z in draws.items()}
            dust = (
                outcomes(lineage, tiny, count) - lineage.value - first_order(lineage, tiny, count)
            )
            change = outcomes(lineage, draws, count) - lineage.value
            parts.append((change, first_order(lineage, draws, count), dust))
    trials = np.concatenate(parts, axis=1)
    change, linear, dust = trials[:, np.isfinite(trials).all(axis=0)]
    failed = 1 - len(change) / CHECK_TRIALS
    notices = [_undefined(failed)] if failed > 1e-3 else []
    if len(change) < 2:
        return tuple(notices)
    rounding = max(math.hypot(*_moments(dust)), 2e-16 * abs(lineage.value))
    bias, departure = _moments(change - linear)
    if math.hypot(bias, departure) > 100 * rounding:
        notices += _disagreement(estimate, bias, _moments(change)[1], _moments(linear)[1])
    return tuple(notices)


def _disagreement(
    estimate: BareEstimate, bias: float, spread: float, linear: float
) -> list[Message]:
    u = estimate.u
    if u > 0 and linear > 0:
        spread *= u / linear

    def amount(number: float) -> str:
        return f"{format_number(number, 2)} {estimate.unit}".strip()

    mends = [Mend("result.quote_interval")]
    notices = []
    if abs(bias) > NOTABLE_BIAS * (u or spread):
        key = f"result.first_order_biased.{'above' if bias > 0 else 'below'}"
        notices.append(Message(key, mends=mends, bias=amount(abs(bias))))
    if abs(spread - u) > NOTABLE_SPREAD * u:
        key = f"result.first_order_too_{'small' if spread > u else 'large'}"
        notices.append(Message(key, mends=mends, u=amount(u), spread=amount(spread)))
    return notices


def _student_notices(estimate: BareEstimate) -> list[Message]:
    """JCGM 101 scales Student's distribution by u, so its standard deviation is larger than u."""
    terms = estimate._lineage.terms
    student = {s: size for s, size in terms.items() if s.distribution == "t" and size}
    if any(source.dof <= 2 for source in student):
        return [Message("result.no_standard_deviation")]
    excess = math.hypot(*(size * math.sqrt(2 / (s.dof - 2)) for s, size in student.items()))
    if math.hypot(estimate.u, excess) <= (1 + NOTABLE_SPREAD) * estimate.u:
        return []
    return [Message("result.student_is_wider")]


def _undefined(share: float) -> Message:
    return Message("result.undefined_in_trials", per_cent=100 * share)


def _moments(values: FloatArray) -> tuple[float, float]:
    """The mean and the standard deviation, scaled so that no square overflows."""
    scale = float(np.abs(values).max()) or 1.0
    return scale * float(np.mean(values / scale)), scale * float(np.std(values / scale, ddof=1))
