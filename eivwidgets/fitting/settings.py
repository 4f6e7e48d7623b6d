"""The keywords of `fit`, checked against each other."""

import math
from numbers import Real
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError

Method = Literal["york", "wls", "ols", "deming", "orthogonal"]
Convention = Literal["propagation", "adjusted", "curvature"]

METHODS: tuple[Method, ...] = get_args(Method)
CONVENTIONS: tuple[Convention, ...] = get_args(Convention)
SCATTER_METHODS = ("ols", "deming", "orthogonal")


class Settings(NamedTuple):
    """The keywords as the caller gave them. `fit(data, **settings._asdict())` repeats the fit."""

    method: Method | Literal["auto"] = "auto"
    uncertainty: Convention = "propagation"
    scale: bool | None = None
    through: tuple[float, float] | None = None
    ratio: float | None = None
    cov_x: FloatArray | None = None
    cov_y: FloatArray | None = None


def checked_settings(
    method: Any, uncertainty: Any, scale: Any, through: Any, ratio: Any
) -> Settings:
    """The settings, or an InputError that names the keyword at fault."""
    method = _choice("method", method, ("auto", *METHODS))
    uncertainty = _choice("uncertainty", uncertainty, CONVENTIONS)
    if scale is not None:
        if not isinstance(scale, bool | np.bool_):
            raise InputError(
                f"scale={scale!r} is not a yes or no. Use scale=True to take the size of the "
                "uncertainty from the scatter, or leave it out."
            )
        scale = bool(scale)
    if ratio is not None:
        if method != "deming":
            raise InputError(
                f"ratio= belongs to Deming's method, and method={method!r} would ignore it. "
                'Add method="deming", or leave ratio out.'
            )
        if (
            isinstance(ratio, bool)
            or not isinstance(ratio, Real)
            or not 0 < float(ratio) < math.inf
        ):
            raise InputError(f"ratio={ratio!r} cannot be u(y)/u(x). Give a positive number.")
        ratio = float(ratio)
    return Settings(method, uncertainty, scale, None if through is None else _point(through), ratio)


def _choice(keyword: str, given: Any, choices: tuple[str, ...]) -> str:
    if isinstance(given, str) and given.lower() in choices:
        return given.lower()
    raise InputError(f"{keyword}={given!r} is not known. Choose one of {', '.join(choices)}.")


def _point(given: Any) -> tuple[float, float]:
    try:
        x, y = (float(value) for value in given)
    except (TypeError, ValueError):
        x = y = math.nan
    if isinstance(given, str | bytes | set | dict) or not (math.isfinite(x) and math.isfinite(y)):
        raise InputError(
            f"through={given!r} is not a point. Give two finite numbers, such as through=(0, 0)."
        )
    return x, y
