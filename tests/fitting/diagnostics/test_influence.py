"""What limits a parameter."""

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv
from eivwidgets.fitting.diagnostics.influence import (
    halving_gains,
    influence_of,
    joint_ellipse,
    values_without,
)
from support.fitting import decay, honest, pearson_york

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


DATA = decay(np.random.default_rng(4))


@pytest.mark.parametrize(("model", "name"), [(None, "intercept"), ("A*exp(-x/tau)", "tau")])
def test_the_influences_on_any_parameter_follow_from_moving_each_point(model, name):
    fit, step = eiv.fit(DATA, model=model), 1e-5
    found = influence_of(fit, name)
    for row in (0, 7):
        nudge = step * (np.arange(len(DATA)) == row)
        up, down = (eiv.Data(DATA.x, DATA.y + sign * nudge, DATA.ux, DATA.uy) for sign in (1, -1))
        change = fit.refit(up).parameters[name].value - fit.refit(down).parameters[name].value
        assert found.y[row] == pytest.approx((change / (2 * step) * DATA.uy[row]) ** 2, rel=1e-3)
    assert found.total.sum() == pytest.approx(fit.parameters[name].u ** 2)


@pytest.mark.parametrize(
    ("model", "name", "n"), [(None, "intercept", 500), ("A*exp(-x/tau)", "tau", 200)]
)
def test_any_parameter_without_a_point_is_near_that_of_a_refit(model, name, n):
    rng = np.random.default_rng(4)
    data = decay(rng, n) if model else eiv.Data(*honest(rng, n))
    fit = eiv.fit(data, model=model)
    found, whole = values_without(fit, name), fit.parameters[name]
    for row in (*np.flatnonzero(found.refitted)[:2], *np.flatnonzero(~found.refitted)[:4]):
        expected = fit.refit(data[np.arange(n) != row]).parameters[name].value
        assert found.values[row] - whole.value == pytest.approx(expected - whole.value, rel=0.1)


def test_halving_an_only_uncertainty_halves_that_of_a_curves_parameter():
    fit = eiv.fit(DATA.x, DATA.y, None, DATA.uy, model="A*exp(-x/tau)")
    assert halving_gains(fit, "tau") == (None, pytest.approx(0.5))
