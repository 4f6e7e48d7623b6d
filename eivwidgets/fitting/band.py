"""MOVED to FitResult."""

from typing import Any


def band(fit: Any, x: Any) -> Any:
    return fit.curve(x), fit.u_curve(x)


def believed_uncertainties(fit: Any) -> Any:
    return fit.believed_uncertainties
