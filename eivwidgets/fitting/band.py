"""MOVED to FitResult."""

from typing import Any

from eivwidgets.fitting.methods import root_mean_square


def line_of(fit: Any) -> Any:
    return fit.line


def settings_of(fit: Any) -> Any:
    return fit.settings._replace(uncertainty=fit.uncertainty)


def band(fit: Any, x: Any) -> Any:
    return fit.curve(x), fit.u_curve(x)


def coverage_factor(fit: Any, level: float = 0.95) -> Any:
    return fit.coverage_factor(level)


def scatter_of(fit: Any) -> Any:
    return tuple(map(root_mean_square, fit.believed_uncertainties)) if fit.scaled else None


def believed_uncertainties(fit: Any) -> Any:
    return fit.believed_uncertainties


def adjusted_points(fit: Any) -> Any:
    return fit.adjusted_points


def correlation_of(fit: Any) -> float:
    return float(fit.correlation_matrix[0, 1])
