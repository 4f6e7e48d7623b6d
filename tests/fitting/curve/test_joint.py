"""Several series with shared parameters, against one dense least-squares problem."""

import numpy as np
import pytest
from scipy.optimize import least_squares

import eivwidgets as eiv

X = np.linspace(0, 10, 30)


def test_many_series_agree_with_one_dense_fit():
    random, heights = np.random.default_rng(1), np.linspace(1, 9, 40)
    ys = random.normal(heights[:, None] * np.exp(-X / 2) + 0.3, 0.05)
    series = {f"run {i}": eiv.Data(X, y, uy=0.05) for i, y in enumerate(ys)}
    fits = eiv.fit(series, model="exponential", shared=["tau", "c"], uncertainty="adjusted")

    def distances(p):
        return ((ys - p[2:, None] * np.exp(-X / p[0]) - p[1]) / 0.05).ravel()

    dense = least_squares(distances, [2, 0.3, *heights], "3-point", xtol=1e-14, ftol=1e-14)
    u = np.sqrt(np.linalg.inv(dense.jac.T @ dense.jac).diagonal())
    found = fits["run 39"].plain_parameters
    assert [p.value for p in found] == pytest.approx(dense.x[[-1, 0, 1]], rel=1e-7)
    assert [p.u for p in found] == pytest.approx(u[[-1, 0, 1]], rel=1e-6)
    assert (fits.chi2, fits.dof) == (pytest.approx(2 * dense.cost), 40 * 30 - 42)


def test_each_series_finds_its_own_peak_beside_a_shared_width():
    random, places = np.random.default_rng(2), np.linspace(1.5, 8.5, 9)
    series = {
        str(mu): eiv.Data(X, random.normal(np.exp(-2 * (X - mu) ** 2), 0.02), 0.005, 0.02)
        for mu in places
    }
    fits = eiv.fit(series, model="gaussian", shared=["sigma"])
    assert [fit.parameters["mu"].value for fit in fits.values()] == pytest.approx(places, abs=0.04)


def test_a_series_too_short_to_stand_alone_is_fitted_with_the_others():
    series = {
        "long": eiv.Data(X, 5 * np.exp(-X / 2), 0.01, 0.01),
        "short": eiv.Data([2.0], [3 / np.e], 0.01, 0.01),
    }
    fits = eiv.fit(series, model="A*exp(-x/tau)", shared=["tau"])
    assert fits["short"].parameters["A"].value == pytest.approx(3)


@pytest.mark.parametrize("through", [(0, 1), (2, 3)])
def test_lines_through_one_point_with_one_slope_are_one_line(through):
    y = 1 + X + 0.2 * np.cos(5 * X)
    halves = {name: eiv.Data(X[i::2], y[i::2], 0.1, 0.2) for i, name in enumerate("ab")}
    fits = eiv.fit(halves, shared=["slope"], through=through)
    line = eiv.fit(X, y, 0.1, 0.2, through=through)
    slope = fits["b"].parameters["slope"]
    assert (slope.value, slope.u) == pytest.approx((line.slope, line.u_slope), rel=1e-5)
    assert (fits.chi2, fits.dof) == (pytest.approx(line.chi2, rel=1e-6), line.dof)


def test_the_interval_of_a_shared_parameter_is_that_of_all_the_points():
    y = 5 * np.exp(-X / 2) + 0.3 * np.cos(5 * X)
    halves = {name: eiv.Data(X[i::2], y[i::2], 0.1, 0.3) for i, name in enumerate("ab")}
    fits = eiv.fit(halves, model="A*exp(-x/tau)", shared=["A", "tau"])
    whole = eiv.fit(X, y, 0.1, 0.3, model="A*exp(-x/tau)")
    assert fits["a"].interval("tau") == pytest.approx(whole.interval("tau"), rel=1e-6)
