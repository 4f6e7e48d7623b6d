"""The keywords of `fit`, checked against each other."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import refusal
from eivwidgets.fitting.methods import CONVENTIONS, DEMING, METHODS, Method
from eivwidgets.messages import Mend

_BOOLEANS = (bool, np.bool_)

AUTOMATIC = "auto"
USE_ALL = Mend("fit.use_all", "fit", {"method": AUTOMATIC})


class Settings(NamedTuple):
    """The keywords as the caller gave them.

    `added` is no keyword: it is the σ that is being tried, or was found, for `scatter`.
    """

    method: str = AUTOMATIC
    uncertainty: str | None = None
    scale: bool | None = None
    through: tuple[float, float] | None = None
    ratio: float | None = None
    cov_x: FloatArray | None = None
    cov_y: FloatArray | None = None
    model: Any = None
    start: Mapping[str, Any] | None = None
    fixed: Mapping[str, Any] | None = None
    bounds: Mapping[str, Any] | None = None
    scatter: bool = False
    shared: tuple[str, ...] = ()
    added: float = 0.0

    @property
    def is_plain_line(self) -> bool:
        """Whether the line's own solver can do it."""
        return self.model is None and not (self.start or self.fixed or self.bounds or self.shared)

    def convention(self, method: Method) -> str:
        """The one that was asked for. For a curve with no stated u the default is NIST's."""
        if self.uncertainty is not None:
            return self.uncertainty
        return "propagation" if self.model is None or method.believes_stated else "adjusted"

    def keywords(self) -> dict[str, Any]:
        """Those that are not the default. `fit(data, **keywords)` repeats the fit."""
        return {
            name: value
            for name, value in self._asdict().items()
            if name != "added"
            and (isinstance(value, np.ndarray) or value != self._field_defaults[name])
        }


def checked_settings(
    method: Any = AUTOMATIC,
    uncertainty: Any = None,
    scale: Any = None,
    through: Any = None,
    ratio: Any = None,
    *,
    model: Any = None,
    start: Any = None,
    fixed: Any = None,
    bounds: Any = None,
    scatter: Any = False,
    shared: Any = None,
) -> Settings:
    """The settings, or an InputError that names the keyword at fault.

    What needs the model's parameters, or the data, is checked by the solvers.
    """
    if method != AUTOMATIC or not isinstance(method, str):
        method = _choice("method", method, (AUTOMATIC, *reversed(METHODS)))
    if uncertainty is not None:
        uncertainty = _choice("uncertainty", uncertainty, tuple(CONVENTIONS))
    if scale is not None:
        scale = _yes_or_no("scale", scale)
    if ratio is not None:
        ratio = _ratio(ratio, method)
    if isinstance(model, str) and model.strip().lower() in ("", "line"):
        model = None
    if through is not None:
        through = _point(through)
        if model is not None:
            raise refusal("fit.through_with_model", [Mend("fit.drop", "fit", {"through": None})])
    scatter = scatter is not None and _yes_or_no("scatter", scatter)
    if scatter and scale:
        only_scatter = Mend("fit.only_scatter", "fit", {"scale": None})
        only_scale = Mend("fit.only_scale", "fit", {"scatter": False})
        raise refusal("fit.scatter_with_scale", [only_scatter, only_scale])
    return Settings(
        method,
        uncertainty,
        scale,
        through,
        ratio,
        model=model,
        start=None if start is None else _by_name("start", start),
        fixed=None if fixed is None else _by_name("fixed", fixed),
        bounds=None if bounds is None else _by_name("bounds", bounds),
        scatter=scatter,
        shared=() if shared is None else _names(shared),
    )


def _choice(keyword: str, given: Any, choices: tuple[str, ...]) -> str:
    if isinstance(given, str) and given.lower() in choices:
        return given.lower()
    raise refusal("fit_input.unknown_choice", name=keyword, given=repr(given), choices=choices)


def _yes_or_no(keyword: str, given: Any) -> bool:
    if not isinstance(given, _BOOLEANS):
        raise refusal(
            "fit_input.not_yes_or_no", name=keyword, given=repr(given), yes={keyword: True}
        )
    return bool(given)


def _ratio(given: Any, method: str) -> float:
    if method == AUTOMATIC or not METHODS[method].takes_ratio:
        mend = Mend("fit_input.add_method", "fit", {"method": DEMING.name})
        raise refusal("fit_input.ratio_ignored", [mend], method={"method": method})
    if isinstance(given, bool) or not isinstance(given, Real) or not 0 < float(given) < math.inf:
        raise refusal("fit_input.bad_ratio", given=repr(given))
    return float(given)


def _point(given: Any) -> tuple[float, float]:
    try:
        x, y = (float(value) for value in given)
    except (TypeError, ValueError):
        x = y = math.nan
    if isinstance(given, str | bytes | set | dict) or not (math.isfinite(x) and math.isfinite(y)):
        raise refusal("fit_input.not_a_point", given=repr(given), example={"through": (0, 0)})
    return x, y


def _by_name(keyword: str, given: Any) -> dict[str, Any] | None:
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        example = {keyword: {"tau": (0, None) if keyword == "bounds" else 2}}
        raise refusal("fit_input.not_by_name", name=keyword, example=example)
    return dict(given) or None


def _names(given: Any) -> tuple[str, ...]:
    names = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not all(isinstance(name, str) for name in names):
        raise refusal("fit_input.not_names", given=repr(given))
    return tuple(dict.fromkeys(names))
