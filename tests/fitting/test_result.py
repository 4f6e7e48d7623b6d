"""What every fit offers, tried on the line against its own numbers and on slow second methods."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import eivwidgets as eiv
from eivwidgets.fitting.methods import METHODS
from eivwidgets.messages import Doubt, DoubtWarning
from support.fitting import decay, honest, pearson_york

POINTS = X, Y, UX, UY = pearson_york()


def test_a_line_has_its_numbers_as_parameters():
    fit = eiv.fit(eiv.Data(*POINTS, x_unit="cm", y_unit="ohm"))
    slope, intercept = fit.parameters.values()
    assert list(fit.parameters) == ["slope", "intercept"]
    assert (slope.value, slope.u, intercept.u) == pytest.approx(
        (fit.slope, fit.u_slope, fit.u_intercept)
    )
    assert [(p.unit, p.fixed) for p in fit.plain_parameters] == [("Ω/cm", False), ("Ω", False)]
    expected = [[fit.u_slope**2, fit.covariance], [fit.covariance, fit.u_intercept**2]]
    assert fit.covariance_matrix == pytest.approx(np.array(expected))
    height = eiv.propagate("b + m*x", {"b": intercept, "m": slope, "x": "3 cm"})
    assert (height.value, height.u) == pytest.approx((fit.curve(3), fit.u_curve(3)))


def test_an_unknown_parameter_is_named_beside_the_known_ones():
    fit = eiv.fit(*POINTS)
    assert "tau" not in fit.parameters and fit.parameters.get("tau") is None
    for call in (fit.parameters.__getitem__, fit.interval):
        with pytest.raises(eiv.InputError, match=r'"tau".*slope and intercept'):
            call("tau")


def test_the_band_and_r_squared_of_a_plain_regression_are_the_textbook_ones():
    fit, line, xs = eiv.fit(X, Y), stats.linregress(X, Y), np.array([[0.0, 3], [5, 9]])
    s = np.sqrt(np.sum(fit.residuals**2) / 8)
    margin = stats.t.ppf(0.95, 8) * s * np.sqrt(0.1 + (xs - X.mean()) ** 2 / (10 * X.var()))
    height = line.intercept + line.slope * xs
    assert np.array(fit.band(xs, 0.9)) == pytest.approx(
        np.array([height - margin, height + margin])
    )
    assert fit.r_squared == pytest.approx(line.rvalue**2)
    assert fit.interval("intercept", 0.9) == pytest.approx(np.ravel(fit.band(0, 0.9)))


@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("swap", [False, True])
def test_at_the_ends_of_the_intercepts_interval_chi2_has_risen_by_k_squared(scale, swap):
    points = (Y, X, UY, UX) if swap else POINTS
    fit = eiv.fit(*points, scale=scale)
    rise = stats.f.ppf(0.95, 1, 8) * fit.chi2 / 8 if scale else stats.chi2.ppf(0.95, 1)
    low, high = fit.interval("intercept")
    assert low < fit.intercept < high
    for end in (low, high):
        assert eiv.fit(*points, through=(0, end)).chi2 == pytest.approx(fit.chi2 + rise)
    assert fit.interval("slope") == fit.slope_interval()


def test_the_intercept_of_a_held_line_follows_its_slope():
    assert eiv.fit(*POINTS, through=(0, 5)).interval("intercept") == pytest.approx((5, 5))
    fit = eiv.fit(*POINTS, through=(2, 4))
    assert fit.interval("intercept") == pytest.approx(4 - 2 * np.array(fit.slope_interval())[::-1])
    assert eiv.fit(X, Y, 20, 0.1).interval("intercept") == (-np.inf, np.inf)


def test_a_fit_is_immutable_and_keeps_its_correlations_when_pickled():
    fit = eiv.fit(*POINTS, scatter=True)
    with pytest.raises(AttributeError):
        fit.slope = 1
    slope, copied = fit.parameters["slope"], pickle.loads(pickle.dumps(fit))
    assert eiv.propagate("a - b", {"a": slope, "b": copied.parameters["slope"]}).u == 0
    assert copied.scatter_interval() == fit.scatter_interval()


@pytest.mark.parametrize("name", METHODS)
def test_each_method_has_its_words_and_does_what_it_says(name):
    method, fit = METHODS[name], eiv.fit(*POINTS, method=name)
    assert method.label.message in repr(fit) and method.assumes.message.endswith(".")
    assert (fit.chi2 is not None) == method.believes_stated
    assert fit.believed_uncertainties[0].any() == method.x_uncertain
    assert eiv.fit(fit.data, **fit.settings.keywords()).slope == fit.slope


def test_only_a_curve_with_no_stated_u_has_the_adjusted_convention_by_default():
    data = decay(np.random.default_rng(1))
    assert eiv.fit(data.x, data.y, model="A*exp(-x/tau)").uncertainty == "adjusted"
    assert eiv.fit(data, model="A*exp(-x/tau)").uncertainty == "propagation"
    assert eiv.fit(data.x, data.y).uncertainty == "propagation"


def test_what_belongs_to_lines_is_absent_from_a_curve():
    fit = eiv.fit(decay(np.random.default_rng(1)), model="A*exp(-x/tau)")
    assert not any(hasattr(fit, name) for name in ("slope", "york_steps", "max_min_gradient"))
    assert "tau" in repr(fit) and "slope" not in repr(fit)


def test_a_line_with_a_fixed_intercept_is_one_through_that_point():
    fixed, held = eiv.fit(*POINTS, fixed={"intercept": 5}), eiv.fit(*POINTS, through=(0, 5))
    assert (fixed.slope, fixed.u_slope, fixed.chi2) == pytest.approx(
        (held.slope, held.u_slope, held.chi2)
    )


def test_a_frame_or_a_dict_of_columns_is_read_as_a_table():
    columns = dict(
        zip(("L (cm)", "R (ohm)", "u(L)", "u(R)"), honest(np.random.default_rng(1)), strict=True)
    )
    for table in (columns, pd.DataFrame(columns)):
        fit = eiv.fit(table)
        assert (fit.slope, fit.parameters["slope"].unit) == (
            eiv.fit(*columns.values()).slope,
            "Ω/cm",
        )
    with pytest.raises(eiv.InputError, match=r"eiv\.read"):
        eiv.fit(pd.DataFrame(columns), "R (ohm)")


def test_dates_are_fitted_and_read_off_in_seconds():
    days = pd.date_range("2026-03-01", periods=5)
    fit = eiv.fit(days, [1, 2, 3, 4, 5], uy=0.1)
    assert fit.slope == pytest.approx(1 / 86400)
    assert fit.curve(days) == pytest.approx([1, 2, 3, 4, 5])
    assert fit.predict(days[2]).value == pytest.approx(3)
    with pytest.raises(eiv.InputError, match="from which moment"):
        eiv.fit(X, Y).predict(days[2])


def test_a_doubt_of_the_data_is_announced_once():
    with pytest.warns(DoubtWarning):
        data = eiv.Data(10 * X + 5, Y).transform(x="sin(x)")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert any(isinstance(notice, Doubt) for notice in eiv.fit(data).warnings)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"shared": ["slope"]}, "several series"),
        ({"model": "a*x^2", "through": (0, 0)}, "Only the straight line"),
        ({"model": "a*x^2", "start": [1]}, "by its parameter's name"),
        ({"scatter": 0.3}, "yes or no"),
        ({"scatter": True, "scale": True}, "Choose one"),
        ({"scatter": True, "method": "deming"}, "none beyond the bars"),
    ],
)
def test_keywords_that_do_not_go_together_are_refused(keywords, words):
    with pytest.raises(eiv.InputError, match=words):
        eiv.fit(*POINTS, **keywords)
