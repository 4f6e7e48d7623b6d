"""Other fits to hold beside one: the named curves, and the direct fit of straightened points.

Each takes a search, so they are worked out when they are asked for, and never in `warnings`.
"""

import math
from contextlib import suppress
from typing import NamedTuple

from eivwidgets.errors import InputError
from eivwidgets.fitting.diagnostics.unstraightened import unstraightened
from eivwidgets.fitting.line.line_fit import Fit
from eivwidgets.fitting.result import FitResult
from eivwidgets.fitting.settings import Settings
from eivwidgets.fitting.solvers import fit_with
from eivwidgets.messages import Mend, Message
from eivwidgets.models import NAMED_MODELS
from eivwidgets.progress import advance

_MOST_OFFERED = 4
# What a parameter must lower S by, in units of the variance, to have earned its place.
_PRICE = 4.0


class Alternative(NamedTuple):
    """A named model on the same points. `mend` chooses it. `chi2` is None with no stated u."""

    model: str
    label: Message
    fit: FitResult
    chi2: float | None
    dof: int
    mend: Mend


def models_for(fit: FitResult) -> list[Alternative]:
    """The few named models that fit better than this one, the best for its size first."""
    settings = _for_another_model(fit.settings)
    found = []
    for done, (name, named) in enumerate(NAMED_MODELS.items()):
        advance(done / len(NAMED_MODELS))
        with suppress(InputError):
            other = fit_with(fit.data, settings._replace(model=name))
            if other.dof > 0:
                mend = _choice(name, named.label, fit.settings)
                found.append(Alternative(name, named.label, other, other.chi2, other.dof, mend))
    if not found:
        return []
    # Judged by the scatter about the best, as the stated uncertainties may be wrong too.
    variance = min(_s(each.fit) / each.dof for each in found) or math.ulp(0)
    if not fit.scaled:
        variance = max(variance, 1.0)

    def cost(other: FitResult) -> float:
        return _s(other) / variance - _PRICE * other.dof

    better = [each for each in found if cost(each.fit) < cost(fit) - 1]
    return sorted(better, key=lambda each: cost(each.fit))[:_MOST_OFFERED]


def direct_fit(fit: FitResult) -> FitResult | None:
    """The same law fitted to the measured columns, where the axes' formulas straightened them.

    Its parameters are `slope` and `intercept`, as bare numbers in the units of the line's. None if
    the axes have no formula, it cannot be solved for the measured column, or no curve fits.
    """
    if not isinstance(fit, Fit) or fit.is_linked:
        return None
    with suppress(InputError):
        if (found := unstraightened(fit.data, fit.through)) is not None:
            start = {"slope": fit.slope, "intercept": fit.intercept}
            if fit.through is not None:
                del start["intercept"]
            # A ratio of the uncertainties on the axes says nothing of those of the columns.
            settings = Settings(uncertainty=fit.settings.uncertainty, scale=fit.settings.scale)
            settings = settings._replace(
                model=found.model, start=start, scatter=fit.settings.scatter
            )
            return fit_with(found.data, settings)
    return None


def _s(fit: FitResult) -> float:
    return fit._solution.s if fit.chi2 is None else fit.chi2


def _for_another_model(settings: Settings) -> Settings:
    return Settings(settings.method, settings.uncertainty, settings.scale, ratio=settings.ratio)


def _choice(name: str, label: Message, settings: Settings) -> Mend:
    """What belonged to the earlier model goes with it."""
    dropped = {
        key: None for key in ("through", "start", "fixed", "bounds") if getattr(settings, key)
    }
    arguments = {"model": name, **dropped, **({"shared": ()} if settings.shared else {})}
    return Mend("fit_health.use_model", "fit", arguments, {"label": label})
