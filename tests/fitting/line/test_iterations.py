"""Other ways to a slope: the two iterations, and the max–min gradient."""

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.fitting.line.valley import chi2_curve
from support.fitting import pearson_york, plain_s, reference_call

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
