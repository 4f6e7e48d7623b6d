"""The lines or curves about which the students' data of one series are drawn."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, cast

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import refusal
from eivwidgets.fitting import Fit, FitResult

if TYPE_CHECKING:
    from eivwidgets.fitting.curve import CurveFit
    from eivwidgets.models import Model

# Unless the teacher gives a range, the true values lie this far to either side of the fitted ones.
_SPREAD = 0.2
_MOST_HALVINGS = 60

Ends = tuple[float, float]
Values = Mapping[str, float]


@dataclass(frozen=True, eq=False)
class TrueCurves:
    """Each parameter's lowest and highest true value.

    With no `model` they are lines, whose "intercept" here is the height at x = `pivot`.
    """

    ranges: Mapping[str, Ends]
    model: "Model | None" = None
    pivot: float = 0.0

    def chosen(self, fractions: Values) -> dict[str, float]:
        """The values that lie these fractions of the way through their ranges."""
        return {n: low + (high - low) * fractions[n] for n, (low, high) in self.ranges.items()}

    @property
    def middle(self) -> dict[str, float]:
        return self.chosen(dict.fromkeys(self.ranges, 0.5))

    def height(self, x: FloatArray, values: Values) -> FloatArray:
        if self.model is None:
            return values["intercept"] + values["slope"] * (x - self.pivot)
        return self.model.value(x, [values[name] for name in self.model.names])

    def steepness(self, x: FloatArray, values: Values) -> FloatArray:
        if self.model is None:
            return np.full(len(x), values["slope"])
        step = 1e-5 * (float(np.ptp(x)) or abs(x[0]) or 1.0)
        rise = self.height(x + step, values) - self.height(x - step, values)
        return np.nan_to_num(rise / (2 * step), posinf=0.0, neginf=0.0)

    def parameters(self, values: Values) -> dict[str, float]:
        """The same values as a fit gives them."""
        if self.model is not None:
            return dict(values)
        return {**values, "intercept": values["intercept"] - values["slope"] * self.pivot}

    def within(self, ranges: Mapping[str, Ends]) -> "TrueCurves":
        return replace(self, ranges={**self.ranges, **ranges})


def true_curves(fits: list[FitResult], wished: Mapping[str, Ends]) -> list[TrueCurves]:
    """Those of each series. `wished` has the teacher's ranges, by the names of their parameters."""
    first = fits[0]
    free = [each.name for each in first.plain_parameters if not each.fixed]
    for name in wished:
        keyword = f"{name}_range"
        if name not in free:
            raise refusal("handout.no_such_range", keyword=keyword, name=name)
        if len(fits) > 1 and name not in first.settings.shared:
            raise refusal("handout.range_of_several", keyword=keyword, name=name)
    if "intercept" in wished and first.settings.through is not None:
        raise refusal("handout.intercept_is_set")
    found = [
        _lines(fit, "intercept" in wished) if isinstance(fit, Fit) else _curves(fit) for fit in fits
    ]
    common = {
        name: (
            max(each.ranges[name][0] for each in found),
            min(each.ranges[name][1] for each in found),
        )
        for name in first.settings.shared
        if not (name == "intercept" and first.settings.through)
    }
    return [each.within({**common, **wished}) for each in found]


def _lines(fit: Fit, at_zero: bool) -> TrueCurves:
    slopes = _around(fit.slope, max(_SPREAD * abs(fit.slope), 2 * fit.u_slope))
    if fit.through is not None:
        heights = _around(fit.through[1], 0)
        return TrueCurves({"slope": slopes, "intercept": heights}, pivot=fit.through[0])
    low, high = float(fit.data.x.min()), float(fit.data.x.max())
    # Turning about a distant origin, as that of timestamps, would throw the points far away.
    pivot = 0.0 if at_zero or min(abs(low), abs(high)) <= high - low else (low + high) / 2
    height, u = float(fit.curve(pivot)), float(fit.u_curve(pivot))
    rise = abs(fit.slope) * (high - low)
    heights = _around(height, max(_SPREAD * min(abs(height), rise), 2 * u))
    return TrueCurves({"slope": slopes, "intercept": heights}, pivot=pivot)


def _curves(fit: FitResult) -> TrueCurves:
    """No parameter moves the curve by much, so a peak stays among the points."""
    curve, x = cast("CurveFit", fit), fit.data.x
    values = {each.name: each.value for each in fit.plain_parameters}
    found = TrueCurves({}, None if fit.settings.model is None else curve.model)
    if through := fit.settings.through:
        found, values["intercept"] = replace(found, pivot=through[0]), through[1]
    usual = found.height(x, values)
    allowed = _SPREAD * float(np.ptp(usual) or np.abs(usual).max())

    def stays_near(name: str, width: float) -> bool:
        ends = (found.height(x, {**values, name: end}) for end in _around(values[name], width))
        return all(bool((np.abs(end - usual) <= 1.001 * allowed).all()) for end in ends)

    ranges, limits = {}, curve.constraints
    for each, low, high in zip(fit.plain_parameters, limits.low, limits.high, strict=True):
        is_set = each.fixed or (through and each.name == "intercept")
        widths = (_SPREAD * abs(each.value) / 2**n for n in range(_MOST_HALVINGS))
        width = 0.0 if is_set else next((w for w in widths if stays_near(each.name, w)), 0.0)
        least, most = _around(values[each.name], width)
        ranges[each.name] = max(least, float(low)), min(most, float(high))
    return found.within(ranges)


def _around(centre: float, half_width: float) -> Ends:
    return centre - half_width, centre + half_width
