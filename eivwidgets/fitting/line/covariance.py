"""The covariance of a line, and its derivatives with respect to each point."""

from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.line.points import Real, Sums
from eivwidgets.fitting.line.search import Minimum


class ScaledTerms(NamedTuple):
    """For each fitted point, in the scaled coordinates. The value is that at the centre."""

    residual: FloatArray
    normalized: FloatArray
    adjusted_x: FloatArray
    adjusted_y: FloatArray
    slope_by_x: FloatArray
    slope_by_y: FloatArray
    value_by_x: FloatArray
    value_by_y: FloatArray


def variances(sums: Sums, convention: str, swapped: bool) -> tuple[Real, Real, Real]:
    """var(value at the weighted centre), its covariance with the slope, and var(slope)."""
    mean_q = sums.q * sums.var_centre
    if convention == "adjusted":
        pivot, covariance, var_slope = mean_q, 0.0, 1 / sums.adjusted_spread
    elif convention == "curvature":
        pivot, covariance, var_slope = 2 * mean_q, 0.0, 1 / sums.curvature
    else:
        curvature = sums.curvature
        pivot, covariance = 2 * mean_q, -mean_q / curvature
        var_slope = (sums.xx + 2 * sums.xq + sums.rr) / curvature / curvature
    var_value = sums.var_centre + pivot * (pivot * var_slope - 2 * covariance)
    covariance = covariance - pivot * var_slope
    if swapped:
        m = 1 / sums.slope
        return var_value * m**2, covariance * m**3, var_slope * m**4
    return var_value, covariance, var_slope


def scaled_terms(minimum: Minimum) -> ScaledTerms:
    points, sums, m = minimum.points, minimum.sums, minimum.sums.slope
    x = points.x - sums.centre_x
    r = points.y - sums.centre_y - m * x
    pull = points.weigh(m, r)
    q = points.shift(m, pull)
    pivot = 2 * sums.q * sums.var_centre
    slope_by_y = points.weigh(m, x + 2 * q - pivot) / sums.curvature
    slope_by_x = pull / sums.curvature - m * slope_by_y
    share = points.weigh(m, np.full(len(x), sums.var_centre))
    value_by_y, value_by_x = share - pivot * slope_by_y, -m * share - pivot * slope_by_x
    normalized = r / np.sqrt(points.effective_variance(m))
    adjusted_x = points.x + q + minimum.anchor[0]
    adjusted_y = points.y - r + m * q + minimum.anchor[1]
    if not minimum.swapped:
        return ScaledTerms(
            r, normalized, adjusted_x, adjusted_y, slope_by_x, slope_by_y, value_by_x, value_by_y
        )
    m = 1 / m
    return ScaledTerms(
        residual=-m * r,
        normalized=-np.sign(m) * normalized,
        adjusted_x=adjusted_y,
        adjusted_y=adjusted_x,
        slope_by_x=-m * m * slope_by_y,
        slope_by_y=-m * m * slope_by_x,
        value_by_x=-m * value_by_y,
        value_by_y=-m * value_by_x,
    )
