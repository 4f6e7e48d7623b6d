"""The Influence tab's sentences: what limits the slope, and what to measure better."""

import math

import numpy as np

from eivwidgets.fitting.line.problem import is_stated
from eivwidgets.fitting.phrases import rows_named
from eivwidgets.widgets.panels.why.shares import Shares
from eivwidgets.widgets.panels.why.subject import STATE_THEM, Subject

# A gain counts as the larger from this factor on, and as worth having from this size on.
_CLEARLY = 1.5
_WORTHWHILE = 0.05


def halving(subject: Subject, shares: Shares) -> str:
    """Empty where the fit uses no stated uncertainty."""
    gains = [(axis, gain) for axis, gain in shares.halving._asdict().items() if gain is not None]
    clauses, verb_before = [], ""
    for axis, gain in gains:
        verb = "change" if abs(gain) < 0.005 else "cut" if gain > 0 else "raise"
        size = "less than 1 %" if verb == "change" else subject.say.percent(abs(gain))
        if not verb_before:
            clauses.append(f"Halving u({axis}) would {verb} u(slope) by {size}")
        elif verb in (verb_before, "change"):
            clauses.append(f"halving u({axis}), by {size}")
        else:
            clauses.append(f"halving u({axis}) would {verb} it by {size}")
        verb_before = verb
    return "; ".join(clauses) + "." if clauses else ""


def advice(subject: Subject, shares: Shares) -> str:
    data, (x, y) = subject.fit.data, shares.halving
    if shares.shared > 0.5:
        return (
            f"Errors that all points share give {subject.share(shares.shared)} of u(slope)². More "
            "points will not reduce them: calibrate the instrument."
        )
    if not subject.states_u:
        return (
            "No uncertainties are stated, so u(slope) comes from the scatter. "
            f"{STATE_THEM}, to see which is worth measuring better."
        )
    if subject.fit.chi2 is None:
        return (
            f"{subject.method} takes u(slope) from the scatter, and not from the size of your "
            "uncertainties. Choose York to see which is worth measuring better."
        )
    if x is None and y is not None:
        if is_stated(data.ux):
            return f"{subject.method} ignores your u(x). Choose York to see what it costs."
        return f"No u(x) is stated, so {data.x_name} counts as exact."
    if x is not None and not is_stated(data.uy):
        return f"No u(y) is stated, so {data.y_name} counts as exact."
    if min(x or 0, y or 0) < -_WORTHWHILE:
        if shares.correlated:
            return "The correlated errors partly cancel, and shrinking one alone spoils that."
        return "A rise means that the line itself would move. Look at the residuals first."
    if x is None or y is None or max(x, y) < _WORTHWHILE:
        return ""
    if max(x, y) < _CLEARLY * min(x, y):
        return f"So {data.x_name} and {data.y_name} limit the slope about equally."
    return f"So measure {data.x_name if x > y else data.y_name} better first."


def heaviest(subject: Subject, shares: Shares) -> str:
    """The fewest points that give half of what the points give."""
    running = np.cumsum(shares.total[shares.by_share])
    count = int(np.argmax(running >= running[-1] / 2 * (1 - 1e-9))) + 1
    # A point that ties with the last one counted has the same right to be named.
    count = int(np.count_nonzero(shares.total >= shares.total[shares.by_share[count - 1]] * 0.999))
    if not count:
        return ""
    points = f"{subject.count(count)} of the {subject.count(len(running))} points"
    if count <= 4:
        points = rows_named(sorted(subject.rows[shares.by_share[:count]].tolist())).capitalize()
    return f"{points} give{'s' * (count == 1)} {subject.share(running[count - 1])} of u(slope)²."


def mover(subject: Subject, shares: Shares) -> str:
    fit, k = subject.fit, shares.by_change[0]
    change = abs(shares.without.slopes[k] - fit.slope) / fit.u_slope
    if not math.isfinite(change):
        return "No point can be spared: without it there is no line."
    if change < 0.005:
        return "Leaving out any one point would move the slope by less than 0.01 u."
    return (
        f"Leaving out point {subject.rows[k] + 1} would move the slope most: by "
        f"{subject.times(change)} u."
    )


def caveats(subject: Subject, shares: Shares) -> list[str]:
    notes = []
    if shares.correlated:
        notes.append(
            "The errors of x and y are correlated, so their parts can cancel and each bar is a "
            "point's total."
        )
    if shares.shared:
        notes.append("Errors that all points share belong to no point, and have their own bar.")
    if subject.fit.uncertainty != "propagation":
        notes.append("The shares are those of the propagated u, whichever convention is chosen.")
    if subject.fit.scaled and subject.fit.chi2 is not None:
        notes.append("Halving keeps the present scaling by the scatter.")
    return notes
