"""The Monte Carlo method of JCGM 101, and the check of first order that it gives."""

import math
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from eivwidgets.arrays import FloatArray, frozen
from eivwidgets.errors import InputError, Notice
from eivwidgets.formatting import format_number, format_pair
from eivwidgets.messages import Message
from eivwidgets.probability import checked_level
from eivwidgets.uncertainty.draws import batches, first_order, outcomes
from eivwidgets.uncertainty.stated import finite_number

if TYPE_CHECKING:
    from eivwidgets.uncertainty.estimate import Estimate

MAX_TRIALS = 10_000_000
CHECK_TRIALS = 20_000
# In units of u. For 1/x these are reached when u(x) is about 15 % of x.
NOTABLE_BIAS = 0.2
NOTABLE_SPREAD = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class MonteCarlo:
    """The mean and the standard deviation of the `samples`.

    Trials in which the formula had no value are not among them, and `warnings` says so.
    """

    value: float
    u: float
    unit: str
    trials: int
    samples: FloatArray
    warnings: tuple[Message, ...]

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The interval with this probability that leaves equal tails outside."""
        tail = (1 - checked_level(level)) / 2
        low, high = np.quantile(self.samples, [tail, 1 - tail])
        return float(low), float(high)

    def __repr__(self) -> str:
        lines = [f"{format_pair(self.value, self.u, self.unit)}, from {self.trials} trials"]
        return "\n".join([*lines, *map(str, self.warnings)])


def simulate(estimate: "Estimate", trials: Any, seed: Any) -> MonteCarlo:
    wanted = finite_number(trials, "trials")
    if not (wanted.is_integer() and 2 <= wanted <= MAX_TRIALS):
        raise InputError(f"trials is {trials}. Give a whole number from 2 to {MAX_TRIALS}.")
    if seed is not None and not (isinstance(seed, Integral) and int(seed) >= 0):
        raise InputError(f"seed is {seed!r}. Give a whole number of zero or more, or None.")
    lineage, rng = estimate._lineage, np.random.default_rng(None if seed is None else int(seed))
    drawn = np.concatenate(
        [outcomes(lineage, draws, count) for count, draws in batches(lineage, int(wanted), rng)]
    )
    samples = drawn[np.isfinite(drawn)]
    if len(samples) < 2:
        raise InputError("The formula has no value in almost every trial. Check the uncertainties.")
    bias, u = _moments(samples - estimate.value)
    warnings = [notice for notice in estimate.warnings if notice.code != "undefined_in_trials"]
    if len(samples) < len(drawn):
        warnings.append(_undefined(1 - len(samples) / len(drawn)))
    warnings += _student_notices(estimate)
    return MonteCarlo(
        estimate.value + bias, u, estimate.unit, len(drawn), frozen(samples), tuple(warnings)
    )


def check_first_order(estimate: "Estimate") -> tuple[Message, ...]:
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


def _disagreement(estimate: "Estimate", bias: float, spread: float, linear: float) -> list[Message]:
    u = estimate.u
    if u > 0 and linear > 0:
        spread *= u / linear

    def amount(number: float) -> str:
        return f"{format_number(number, 2)} {estimate.unit}".strip()

    mend = "Quote the interval of the Monte Carlo run, or measure the inputs more closely."
    notices = []
    if abs(bias) > NOTABLE_BIAS * (u or spread):
        message = (
            "The formula is curved over the range of its inputs: the Monte Carlo mean lies "
            f"about {amount(abs(bias))} {'above' if bias > 0 else 'below'} the first-order value."
        )
        notices.append(Notice("first_order_biased", f"{message} {mend}"))
    if abs(spread - u) > NOTABLE_SPREAD * u:
        size = "small" if spread > u else "large"
        message = (
            f"The first-order uncertainty, {amount(u)}, is too {size}: "
            f"a Monte Carlo run gives about {amount(spread)}."
        )
        notices.append(Notice(f"first_order_too_{size}", f"{message} {mend}"))
    return notices


def _student_notices(estimate: "Estimate") -> list[Message]:
    """JCGM 101 scales Student's distribution by u, so its standard deviation is larger than u."""
    terms = estimate._lineage.terms
    student = {s: size for s, size in terms.items() if s.distribution == "t" and size}
    if any(source.dof <= 2 for source in student):
        message = (
            "An input has at most 2 degrees of freedom, and such a Student distribution has no "
            "standard deviation. Use the interval of this run, or take more readings."
        )
        return [Notice("no_standard_deviation", message)]
    excess = math.hypot(*(size * math.sqrt(2 / (s.dof - 2)) for s, size in student.items()))
    if math.hypot(estimate.u, excess) <= (1 + NOTABLE_SPREAD) * estimate.u:
        return []
    message = (
        "With few degrees of freedom, Student's distribution makes the spread of the trials larger "
        "than u. Compare the intervals instead."
    )
    return [Notice("student_is_wider", message)]


def _undefined(share: float) -> Message:
    message = (
        f"The formula has no value in {format_number(100 * share, 2)} % of the Monte Carlo trials: "
        "an input lies within a few u of where a root or a logarithm ends. Those trials are left "
        "out, so treat the uncertainty as rough, or measure that input more closely."
    )
    return Notice("undefined_in_trials", message)


def _moments(values: FloatArray) -> tuple[float, float]:
    """The mean and the standard deviation, scaled so that no square overflows."""
    scale = float(np.abs(values).max()) or 1.0
    return scale * float(np.mean(values / scale)), scale * float(np.std(values / scale, ddof=1))
