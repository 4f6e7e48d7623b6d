"""Whether one parameter is the same in all series."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import refusal
from eivwidgets.fitting.estimates import linear, parameter_estimate
from eivwidgets.fitting.series.collect import checked_index, own_root, shared_shifts
from eivwidgets.fitting.solution import Solution, length
from eivwidgets.formatting import Style, format_pair
from eivwidgets.messages import Message
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.estimate import unit_read

# The chances below which the values are said to agree only doubtfully, and to differ.
_DOUBTFUL, _DIFFERENT = 0.05, 0.01


@dataclass(frozen=True, repr=False)
class Agreement:
    """The answer to "Is this parameter the same in all series?". It prints as a sentence.

    Attributes
    ----------
    name
        The parameter.
    chi2, dof
        χ² of its values about their mean, with one degree of freedom fewer than there are series.
    p_value
        The chance of differences this large if it is the same. It allows for uncertainties that
        came from the scatter.
    mean
        The weighted mean, an `Estimate`.
    """

    name: str
    chi2: float
    dof: int
    p_value: float
    mean: Estimate

    @property
    def agree(self) -> bool:
        """Whether `p_value` is at least 0.05."""
        return self.p_value >= _DOUBTFUL

    @property
    def message(self) -> Message:
        """The answer as a sentence."""
        return self.worded(Style())

    def worded(self, style: Style) -> Message:
        """The answer, with the mean rounded in one's own way.

        Parameters
        ----------
        style
            The digits and the notation.
        """
        kind = "same" if self.agree else "doubtful" if self.p_value >= _DIFFERENT else "different"
        if self.p_value < 0.001:
            chance = Message("fit_series.chance.tiny")
        else:
            chance = Message("fit_series.chance", p=self.p_value)
        evidence = Message("fit_series.evidence", chi2=self.chi2, n=self.dof, chance=chance)
        mean = format_pair(self.mean.value, self.mean.u, self.mean.unit, style)
        return Message(f"fit_series.agreement.{kind}", name=self.name, evidence=evidence, mean=mean)

    def __repr__(self) -> str:
        return self.message.message


def agreement_of(solutions: Mapping[str, Solution], name: str) -> Agreement:
    members, index = list(solutions.values()), checked_index(solutions, name)
    if len(members) < 2:
        raise refusal("fit_series.compare_needs_two")
    # An error that all series have in common cannot make them differ, and is left to the mean.
    partly = [s for s in shared_shifts(members, index).values() if not s.all()]
    root = np.column_stack([own_root(members, index), *partly])
    u, values = length(root), np.array([each.values[index] for each in members])
    if not u.all():
        raise refusal(
            "fit_series.compare_exact", name=name, series=str(list(solutions)[u.argmin()])
        )
    root /= u[:, None]
    inverse = np.linalg.pinv(root @ root.T, hermitian=True)
    weights = inverse @ (u.min() / u) * (u.min() / u)
    weights /= weights.sum()
    mean = values[0] + weights @ (values - values[0])
    distances = (values - mean) / u
    chi2 = float(distances @ inverse @ distances)
    parts = [parameter_estimate(each, index) for each in members]
    estimate = linear(zip(weights.tolist(), parts, strict=True), mean, unit_read(parts[0]))
    return Agreement(name, chi2, len(members) - 1, _chance(chi2, members, weights), estimate)


def _chance(chi2: float, members: list[Solution], weights: FloatArray) -> float:
    """By χ² for stated uncertainties, F for one common scatter, and Welch's test for several."""
    from scipy.special import chdtrc, fdtrc

    k, dofs = len(members), np.array([each.u_dof for each in members])
    if (dofs == math.inf).all():
        return float(chdtrc(k - 1, chi2))
    if members[0].settings.shared:
        return float(fdtrc(k - 1, dofs[0], chi2 / (k - 1)))
    doubt = max(float(np.sum(np.square(1 - weights) / dofs)) / (k * k - 1), 1e-9)
    return float(fdtrc(k - 1, 1 / (3 * doubt), chi2 / (k - 1) / (1 + 2 * (k - 2) * doubt)))
