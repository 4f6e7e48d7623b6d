"""What `fit` accepts, what it refuses, and degenerate data."""

import numpy as np
import pandas as pd
import pytest

import eivwidgets as eiv
from eivwidgets.fitting.matrices import MOST_LINKED_POINTS

X, Y = [1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.1]
GOOD = {"x": X, "y": Y, "ux": 0.1, "uy": 0.2}
NO_U = {"ux": None, "uy": None}
EYE = np.eye(5)
INDEFINITE = np.where(EYE, 1, -0.5)


def codes(fit):
    return [notice.code for notice in fit.warnings]


def test_lists_arrays_masked_arrays_and_pandas_columns_agree():
    expected = eiv.fit(**GOOD)
    masked = np.ma.masked_greater([*Y, 99.0], 50)
    frame = pd.DataFrame({"x": X, "y": Y}, index=[9, 7, 5, 3, 1])
    for x, y in ((np.array(X, dtype=np.uint8), tuple(Y)), ([*X, 6], masked), (frame.x, frame.y)):
        fit = eiv.fit(x, y, 0.1, 0.2)
        assert (fit.slope, fit.u_slope) == (expected.slope, expected.u_slope)


def test_booleans_count_as_zero_and_one():
    assert eiv.fit([False, False, True, True], [1, 2, 5, 6]).slope == pytest.approx(4)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"y": Y[:4]}, "row 5"),
        ({"y": [1, 2, np.nan, 4, 5]}, "row 3"),
        ({"ux": [1, -1, 1, 1, 1]}, "row 2"),
        ({"y": None}, "y is missing"),
        ({"x": [1], "y": [1]}, "Too few"),
        ({"x": [1, 2], "y": [1, 2], **NO_U}, "Too few.*two points"),
        ({"x": [1, 2], "y": [1, 2], "scale": True}, "Too few"),
        ({"x": [3] * 5}, "All x are equal"),
        ({"x": [3] * 5, "through": (3, 0)}, "fixed point"),
        ({"method": "odr"}, "york, orthogonal"),
        ({"uncertainty": "hessian"}, "propagation, adjusted"),
        ({"scale": "no"}, "scale='no'"),
        ({"scale": False, "method": "ols"}, "scale=False"),
        ({"ratio": 2}, "deming"),
        ({"ratio": -1, "method": "deming"}, "positive"),
        ({"method": "deming", **NO_U}, "ratio="),
        ({"method": "york", **NO_U}, "Give ux and uy"),
        ({"method": "wls", "uy": 0}, "Give uy"),
        ({"through": 0}, "two finite numbers"),
        ({"through": "00"}, "two finite numbers"),
        ({"through": (0, np.inf)}, "two finite numbers"),
        ({"ux": [0, 1, 1, 0, 1], "uy": [0, 1, 1, 0, 1]}, "Row 1 and row 4"),
        ({"ux": None, "uy": [1, 0, 1, 1, 1], "through": (0, 0)}, "Row 2"),
        ({"ux": [1e-100, 1, 1, 1, 1e100], "uy": 0}, "row 5.*row 1"),
        ({"x": np.array(X) * 1e-200, "y": np.array(Y) * 1e200, **NO_U}, "another unit"),
        ({"x": [-1, 1, -1, 1], "y": [-5, -5, 5, 5], "ux": 1, "uy": 1}, "vertical"),
        ({"x": [-1, 1, -1, 1], "y": [-1, -1, 1, 1], "uy": 0}, "vertical"),
        ({"x": [-1, 1, 0, -1, 1], "y": [-5, -5, 0, 5, 5], "ux": [1, 1, 0, 1, 1]}, "vertical"),
        ({"x": [-1, 1, -1, 1], "y": [-1, -1, 1, 1], "ux": 1, "uy": 1}, "no direction"),
        ({"x": eiv.Data(X, Y), "y": None}, "ux was given beside a Data"),
        ({"x": eiv.Data(X, Y, 1, 1, 0.1), "y": None, **NO_U, "rho": 0.2}, "has its own"),
        ({"cov_y": EYE}, "Both uy and cov_y"),
        ({**NO_U, "cov_y": np.eye(4)}, "cov_y has the shape"),
        ({**NO_U, "cov_y": [["a"] * 5] * 5}, "cov_y is not a table"),
        ({**NO_U, "cov_x": np.where(EYE, np.nan, 0)}, "cov_x, row 1, column 1"),
        ({**NO_U, "cov_x": np.tril(EYE + 1)}, "cov_x is not symmetric"),
        ({**NO_U, "cov_y": 1e-40 * np.tril(EYE + 1)}, "cov_y is not symmetric"),
        ({**NO_U, "cov_y": -EYE}, "cov_y is not positive semi-definite"),
        ({**NO_U, "cov_y": 2 - EYE}, "cov_y is not positive semi-definite"),
        ({**NO_U, "cov_x": 1e-40 * INDEFINITE}, "cov_x is not positive semi-definite"),
        ({**NO_U, "cov_y": np.ones((5, 5))}, "singular"),
        ({**NO_U, "cov_x": EYE + 9, "cov_y": EYE + 9, "rho": 0.9}, "together"),
        ({**NO_U, "x": np.ma.masked_equal(X, 2), "cov_y": EYE}, "Masked"),
    ],
)
def test_bad_input_is_refused_with_its_cause(change, words):
    with pytest.raises(eiv.InputError, match=words):
        eiv.fit(**GOOD | change)


def test_too_large_a_matrix_is_refused_before_it_is_read():
    n = MOST_LINKED_POINTS + 1
    with pytest.raises(eiv.InputError, match=f"limited to {MOST_LINKED_POINTS}"):
        eiv.fit(np.arange(n), np.arange(n), cov_y=object())


def test_a_fit_with_matrices_can_be_repeated_from_its_own_attributes():
    fit = eiv.fit(X, Y, 0.1, cov_y=0.04 * (EYE + 0.5))
    assert eiv.fit(fit.data, cov_y=fit.cov_y).u_intercept == fit.u_intercept


@pytest.mark.parametrize("method", ["york", "wls"])
def test_an_exact_point_is_the_limit_of_a_very_good_one(method):
    def fit(u):
        return eiv.fit(X, Y, [0.1, u, 0.1, 0.1, 0.1], [0.2, u, 0.2, 0.2, 0.2], method=method)

    exact, good = fit(0), fit(1e-30)
    assert (exact.through, exact.dof) == ((2, 3.9), 3)
    for name in ("slope", "intercept", "u_slope", "u_intercept", "chi2", "residuals", "influence"):
        assert getattr(exact, name) == pytest.approx(getattr(good, name), rel=1e-12, abs=1e-15)
    assert [n.points for n in exact.warnings if n.code == "exact_point"] == [(1,)]


@pytest.mark.parametrize("axes", [("ux",), ("uy",), ("ux", "uy")])
def test_a_huge_uncertainty_leaves_the_point_out(axes):
    fit = eiv.fit(**GOOD | {axis: [1e40, *[GOOD[axis]] * 4] for axis in axes})
    rest = eiv.fit(X[1:], Y[1:], 0.1, 0.2)
    assert (fit.slope, fit.u_slope) == pytest.approx((rest.slope, rest.u_slope), rel=1e-12)


def test_a_level_line_through_a_point_of_exact_y_pivots_on_it():
    fit = eiv.fit(X, [5.1, 4.9, 5, 4.9, 5.1], 0.1, [0.1, 0.1, 0, 0.1, 0.1])
    nearly = eiv.fit(X, [5.1, 4.9, 5, 4.9, 5.1], 0.1, [0.1, 0.1, 1e-5, 0.1, 0.1])
    assert fit.slope == pytest.approx(0, abs=1e-15)
    assert fit.u_slope == pytest.approx(nearly.u_slope, rel=1e-6)


@pytest.mark.parametrize(
    ("change", "slope"),
    [
        ({"y": [5] * 5, "uy": 0}, 0),
        ({"y": [5.1, 5, 4.9, 5, 5.05], "uy": [0.1, 0, 0.1, 0, 0.1]}, 0),
        ({"y": [2, 4, 6, 8, 10], "rho": 1}, 2),
    ],
)
def test_a_line_pinned_by_error_bars_of_no_width_says_so(change, slope):
    fit = eiv.fit(**GOOD | change)
    assert (fit.slope, fit.u_slope) == pytest.approx((slope, 0), abs=1e-14)
    assert codes(fit) == ["line_along_errors"]


def test_a_correlation_of_one_is_the_limit_of_strong_ones():
    for rho in (1, -1):
        fit, nearly = eiv.fit(**GOOD, rho=rho), eiv.fit(**GOOD, rho=rho * (1 - 1e-12))
        assert (fit.slope, fit.u_slope) == pytest.approx((nearly.slope, nearly.u_slope), rel=1e-8)


def test_a_nearly_vertical_line_keeps_its_digits():
    x, y = [-1, 1, -1, 1 + 2**-20], [-5, -5, 5, 5]
    steep, flat = eiv.fit(x, y, 1, 1), eiv.fit(y, x, 1, 1)
    assert steep.slope > 1e7
    assert steep.u_slope == pytest.approx(flat.u_slope / flat.slope**2, rel=1e-7)


@pytest.mark.parametrize("method", ["ols", "orthogonal"])
def test_a_perfect_line_with_no_stated_u_warns_of_its_zero_uncertainty(method):
    fit = eiv.fit(np.array(X) / 10, 0.3 * np.array(X) + 0.1, method=method)
    assert (fit.slope, fit.u_slope) == pytest.approx((3, 0), abs=1e-14)
    assert codes(fit) == ["no_scatter"]
    assert np.isfinite(fit.normalized_residuals).all()


def test_one_point_and_a_fixed_point_give_the_ratio():
    fit = eiv.fit([2], [3], 0.1, 0.1, through=(0, 0))
    assert (fit.slope, fit.u_slope) == pytest.approx((1.5, 1.5 * np.hypot(0.1 / 2, 0.1 / 3)))
    assert (fit.intercept, fit.u_intercept, fit.dof, fit.p_value) == (0, 0, 0, None)


def test_deming_with_one_stated_axis_is_regression_on_that_axis():
    assert eiv.fit(X, Y, None, 0.2, method="deming").slope == pytest.approx(eiv.fit(X, Y).slope)
    assert eiv.fit(X, Y, 0.2, method="deming").slope == pytest.approx(1 / eiv.fit(Y, X).slope)
