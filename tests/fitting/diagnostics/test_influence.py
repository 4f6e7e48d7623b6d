"""What limits a parameter."""

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv
from eivwidgets.fitting.diagnostics.comparison import compare_conventions, compare_methods
from eivwidgets.fitting.diagnostics.influence import halving_gains, joint_ellipse, values_without
from eivwidgets.fitting.line.valley import chi2_curve
from support.fitting import honest, pearson_york, plain_s, reference_call

X, Y, UX, UY = POINTS = pearson_york()


@pytest.mark.parametrize("n", [3, 10, 600])
def test_the_slope_without_each_point_is_that_of_a_refit(n):
    points = honest(np.random.default_rng(n), n, 0.2)
    fit = eiv.fit(*points)
    found = values_without(fit)
    expected = np.array([eiv.fit(*(np.delete(c, i) for c in points)).slope for i in range(n)])
    assert found.refitted.all() == (n <= 300)
    assert found.values[found.refitted] == pytest.approx(expected[found.refitted], rel=1e-12)
    assert found.values == pytest.approx(expected, abs=1e-3 * fit.u_slope)


def test_the_slope_without_a_point_is_nan_only_where_the_rest_give_no_line():
    slopes = values_without(eiv.fit([1, 1, 3], [1, 2, 6])).values
    assert slopes == pytest.approx([2, 2.5, np.nan], nan_ok=True)


def test_the_gain_from_halving_comes_from_a_refit():
    fit = eiv.fit(*POINTS)
    halved = eiv.fit(X, Y, UX / 2, UY), eiv.fit(X, Y, UX, UY / 2)
    expected = [1 - other.u_slope / fit.u_slope for other in halved]
    assert halving_gains(fit) == pytest.approx(expected)
    assert halving_gains(eiv.fit(*POINTS, scale=True)) == pytest.approx(expected)
    assert halving_gains(eiv.fit(X, Y, None, UY)) == (None, pytest.approx(0.5))
    assert halving_gains(eiv.fit(X, Y)) == (None, None)


@pytest.mark.parametrize("scale", [False, True])
def test_the_joint_ellipse_is_a_contour_of_the_covariance(scale):
    fit = eiv.fit(*POINTS, scale=scale)
    ellipse = joint_ellipse(fit, 0.9)
    offsets = np.array([ellipse.slopes - fit.slope, ellipse.intercepts - fit.intercept])
    covariance = [[fit.u_slope**2, fit.covariance], [fit.covariance, fit.u_intercept**2]]
    quantile = 2 * stats.f.ppf(0.9, 2, 8) if scale else stats.chi2.ppf(0.9, 2)
    assert (offsets * np.linalg.solve(covariance, offsets)).sum(axis=0) == pytest.approx(quantile)
