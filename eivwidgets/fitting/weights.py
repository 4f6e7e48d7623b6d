"""From data and settings to the uncertainties that S is weighted by."""

import math

import numpy as np

from eivwidgets.data import Data
from eivwidgets.errors import refusal
from eivwidgets.fitting.methods import METHODS, Weights, automatic, is_stated
from eivwidgets.fitting.settings import USE_ALL, Settings
from eivwidgets.messages import Mend


def weights_of(data: Data, settings: Settings) -> Weights:
    """The weights, or an InputError if the data lack what the method needs."""
    method = METHODS.get(settings.method) or automatic(data)
    if settings.scale is False and not method.believes_stated:
        mend = Mend("fit.leave_scale_out", "fit", {"scale": None})
        raise refusal("fit.nothing_to_believe", [mend], method=method.label)
    stated_x = data.ux if data.ux is not None and is_stated(data.ux) else 0.0
    stated_y = data.uy if data.uy is not None and is_stated(data.uy) else 0.0
    sizes = method.sizes(stated_x, stated_y, settings.ratio)
    if sizes is None:
        raise refusal("fit.method_lacks", [USE_ALL], needs=method.needs)
    ux, uy = sizes
    ratio = rho = cov_x = cov_y = None
    if method.takes_ratio:
        ratio = float(uy / ux) if ux else math.inf
    if method.believes_stated:
        cov_y = settings.cov_y
    if method.uses_correlations:
        cov_x = settings.cov_x
        rho = data.rho if data.rho is not None and data.rho.any() else None
    if settings.added:
        wider = np.hypot(uy, np.full(len(data), settings.added))
        # The covariance of a point's two errors stays as it was.
        rho = None if rho is None else rho * uy / wider
        cov_y = None if cov_y is None else cov_y + settings.added**2 * np.eye(len(data))
        uy = wider
    return Weights(method, ratio, ux, uy, rho, cov_x, cov_y)
