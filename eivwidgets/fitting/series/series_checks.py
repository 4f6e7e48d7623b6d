"""The warnings that concern several series together."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

from eivwidgets.data import shared_errors_of
from eivwidgets.errors import InputError
from eivwidgets.fitting.diagnostics.residual_checks import FALSE_ALARMS, chi2_notices
from eivwidgets.fitting.solution import Solution
from eivwidgets.fitting.solvers import solve
from eivwidgets.messages import Mend, Message


def joint_notices(solutions: Mapping[str, Solution]) -> Iterator[Message]:
    members = list(solutions.values())
    first = members[0]
    names = Counter(error.name for each in members for error in shared_errors_of(each.data))
    if common := [name for name, count in names.items() if count > 1]:
        yield Message("fit_series.one_instrument.advice", names=common)
    if first.settings.shared and len(members) > 1 and first.dof > 0:
        if not first.scaled:
            chi2 = math.fsum(each.chi2 or 0.0 for each in members)
            yield from chi2_notices(chi2, first.dof, first.settings.scatter)
        yield from _wrongly_shared(members)


def _wrongly_shared(members: list[Solution]) -> Iterator[Message]:
    """Whether S falls by more than chance allows when each series has parameters of its own."""
    from scipy.special import chdtrc, fdtrc

    first = members[0]
    settings = first.settings._replace(shared=(), scale=None)
    try:
        apart = [solve(each.data, settings, each) for each in members]
    except InputError:
        return
    rest, dof = math.fsum(each.s for each in apart), sum(each.dof for each in apart)
    drop, count = math.fsum(each.s for each in members) - rest, first.dof - dof
    if count < 1 or not drop > 1e-20 * len(members):
        return
    by_scatter = fdtrc(count, dof, drop / count / (rest / dof)) if dof and rest else 0.0
    if first.u_dof < math.inf:
        chance = by_scatter if dof else 1.0
    else:
        # Too small a u would otherwise make every shared parameter look wrong.
        chance = max(chdtrc(count, drop), by_scatter / 5)
    if chance < FALSE_ALARMS:
        mend = Mend("fit_series.fit_apart", "fit", {"shared": ()})
        yield Message("fit_series.not_shared", mends=[mend], names=first.settings.shared)
