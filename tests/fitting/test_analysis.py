"""The data behind the explanations: iterations, comparisons, and what limits the slope."""

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv
from eivwidgets.fitting.diagnostics.comparison import compare_conventions, compare_methods
from eivwidgets.fitting.diagnostics.influence import halving_gains, joint_ellipse, slopes_without
from eivwidgets.fitting.line.steps import chi2_curve
from support.fitting import honest, pearson_york, plain_s, reference_call

X, Y, UX, UY = POINTS = pearson_york()


def test_yorks_iteration_goes_from_the_ols_slope_to_the_fit():
    steps = eiv.fit(*POINTS).york_steps()
    assert (steps.slopes[0], steps.slopes[3]) == pytest.approx((-0.5396, -0.4805), abs=5e-5)
    assert steps.chi2 == pytest.approx(plain_s(steps.slopes, *POINTS))
    assert steps.reaches_fit


def test_yorks_iteration_is_reported_when_it_fails():
    assert not eiv.fit(**reference_call("far-below")).york_steps().converged
    assert not eiv.fit(**reference_call("two-minima")).york_steps().reaches_fit


def test_effective_variance_alone_settles_on_another_slope():
    steps = eiv.fit(*POINTS).effective_variance_steps()
    assert steps.slopes[-1] == pytest.approx(-0.46345, abs=5e-6)
    assert (steps.converged, steps.reaches_fit) == (True, False)


def test_the_curve_of_chi2_holds_the_ols_slope_and_the_minimum():
    fit = eiv.fit(*POINTS)
    curve = chi2_curve(fit)
    assert curve.chi2 == pytest.approx(plain_s(curve.slopes, *POINTS))
    assert curve.slopes[0] < -0.5396 < curve.slopes[curve.chi2.argmin()] == fit.slope


@pytest.mark.parametrize("sign", [1, -1])
def test_the_max_min_gradient_joins_the_corners_of_the_end_boxes(sign):
    found = eiv.fit([5, 1, 3], sign * np.array([10, 2, 6.1]), 0.5, 1).max_min_gradient()
    assert (found.steepest, found.shallowest) == pytest.approx((sign * 10 / 3, sign * 6 / 5))
    assert found.u_slope == pytest.approx((10 / 3 - 6 / 5) / 2)
    assert found.steepest_line == ((1.5, sign * 1), (4.5, sign * 11))


def test_the_max_min_gradient_pivots_on_a_fixed_point():
    found = eiv.fit([1, 4], [2, 8], None, 1, through=(0, 0)).max_min_gradient()
    assert (found.steepest, found.shallowest) == (9 / 4, 7 / 4)


@pytest.mark.parametrize(("ux", "words"), [(None, "needs error bars"), (5, "overlap")])
def test_the_max_min_gradient_needs_separate_boxes(ux, words):
    with pytest.raises(eiv.InputError, match=words):
        eiv.fit(X, Y, ux).max_min_gradient()


def test_the_conventions_are_what_the_keywords_give():
    rows = compare_conventions(eiv.fit(*POINTS, uncertainty="adjusted"))
    assert [row.current for row in rows] == [False, True, False, False, False, False]
    for row in rows:
        fit = eiv.fit(*POINTS, uncertainty=row.uncertainty, scale=row.scaled)
        assert (row.u_slope, row.u_intercept) == pytest.approx((fit.u_slope, fit.u_intercept))


@pytest.mark.parametrize(
    ("ux", "uy", "met"),
    [
        (UX, UY, {"york"}),
        (0.3, 0.3, {"york", "deming", "orthogonal"}),
        (0.6, 0.1, {"york", "deming"}),
        (0.001, UY, {"york", "wls"}),
        (None, 0.3, {"york", "wls", "ols", "deming"}),
    ],
)
def test_each_method_says_whether_the_data_meet_its_assumptions(ux, uy, met):
    rows = compare_methods(eiv.fit(X, Y, ux, uy))
    assert {row.method for row in rows if row.met} == met
    assert [row.fit.slope for row in rows] == [
        eiv.fit(X, Y, ux, uy, method=row.method).slope for row in rows
    ]


def test_without_uncertainties_methods_are_unusable_or_cannot_be_judged():
    rows = {row.method: row for row in compare_methods(eiv.fit(X, Y))}
    assert (rows["ols"].met, rows["york"].fit) == (None, None)
    assert "needs u(x) or u(y)" in rows["york"].verdict.message


@pytest.mark.parametrize("n", [3, 10, 600])
def test_the_slope_without_each_point_is_that_of_a_refit(n):
    points = honest(np.random.default_rng(n), n, 0.2)
    fit = eiv.fit(*points)
    found = slopes_without(fit)
    expected = np.array([eiv.fit(*(np.delete(c, i) for c in points)).slope for i in range(n)])
    assert found.refitted.all() == (n <= 300)
    assert found.slopes[found.refitted] == pytest.approx(expected[found.refitted], rel=1e-12)
    assert found.slopes == pytest.approx(expected, abs=1e-3 * fit.u_slope)


def test_the_slope_without_a_point_is_nan_only_where_the_rest_give_no_line():
    slopes = slopes_without(eiv.fit([1, 1, 3], [1, 2, 6])).slopes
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
