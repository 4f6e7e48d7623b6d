"""An offset or a gain that all readings share widens the result and leaves the fit alone."""

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.data import SharedError
from eivwidgets.data.data import with_points
from eivwidgets.fitting.diagnostics.influence import influence_of
from support.fitting import pearson_york

X, Y, UX, UY = pearson_york()


def fit_sharing(error, ux=UX, uy=UY, **keywords):
    data = with_points(eiv.Data(X, Y), X, Y, ux, uy, None, (error,))
    return eiv.fit(data, **keywords)


@pytest.mark.parametrize("through", [None, (1.0, 5.0)])
@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    "error",
    [
        SharedError("a", y_offset=0.3),
        SharedError("a", x_offset=0.3),
        SharedError("a", y_gain=0.1),
        SharedError("a", x_gain=0.1),
        SharedError("a", x_offset=0.1, y_gain=0.1, x_gain=0.05),
        SharedError("a", x_offset=0.2 / (1 + X), y_offset=0.3 / Y),
    ],
)
def test_the_effect_is_that_of_refitting_the_moved_readings(error, exact, through):
    keep = np.arange(10) != 4 if exact and not through else 1.0
    ux, uy = UX * keep, UY * keep

    def moved(k):
        for_x, for_y = 1 + k * error.x_gain, 1 + k * error.y_gain
        x, y = X * for_x + k * error.x_offset, Y * for_y + k * error.y_offset
        fit = eiv.fit(x, y, ux * for_x, uy * for_y, through=through)
        return np.array([fit.slope, fit.intercept])

    slope, intercept = (moved(1e-5) - moved(-1e-5)) / 2e-5
    fit, plain = fit_sharing(error, ux, uy, through=through), eiv.fit(X, Y, ux, uy, through=through)
    assert (fit.slope, fit.chi2) == (plain.slope, plain.chi2)
    assert fit.u_slope == pytest.approx(np.hypot(plain.u_slope, slope), rel=1e-8)
    assert fit.u_intercept == pytest.approx(np.hypot(plain.u_intercept, intercept), rel=1e-8)
    assert fit.covariance == pytest.approx(plain.covariance + slope * intercept, rel=1e-7)


def test_a_gain_stated_on_the_data_reaches_the_interval_and_the_simulation():
    plain = eiv.fit(X, Y, None, 0.3)
    fit = eiv.fit(eiv.Data(X, Y).with_uncertainty(y=["0.3", "gain 10 %"]))
    low, high = fit.slope_interval(0.95)
    assert fit.u_slope == pytest.approx(np.hypot(plain.u_slope, 0.1 * plain.slope))
    assert (high - low) / 2 == pytest.approx(1.959964 * fit.u_slope)
    assert fit.simulate().slopes.std() == pytest.approx(fit.u_slope, rel=0.03)
    assert influence_of(fit).shared == pytest.approx(1 - fit.influence.sum() / fit.u_slope**2)


def test_scaling_leaves_a_shared_error_as_stated():
    fit, plain = fit_sharing(SharedError("a", y_gain=0.1), None, None), eiv.fit(X, Y)
    assert fit.u_slope == pytest.approx(np.hypot(plain.u_slope, 0.1 * plain.slope))
    assert 1.96 < fit.coverage_factor() < plain.coverage_factor()
