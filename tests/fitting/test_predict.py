import math

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv

X = np.array([15.0, 30.1, 44.9, 60.2, 75.0, 89.8])
Y = np.array([1.27, 2.05, 2.96, 3.74, 4.63, 5.41])
WIRE = eiv.Data(X, Y, 0.3, 0.04, x_unit="cm", y_unit="ohm")


@pytest.fixture
def fit():
    return eiv.fit(WIRE)


def test_a_slope_and_a_diameter_give_a_resistivity_in_ohm_metres(fit):
    rho = fit.derive("slope * pi * d^2 / 4", {"d": "0.40 ± 0.01 mm"})
    assert rho.unit == "Ω·m"
    assert rho.value == pytest.approx(100 * fit.slope * math.pi * 0.2e-3**2, rel=1e-12, abs=0)
    assert rho.u / rho.value == pytest.approx(math.hypot(0.05, fit.u_slope / fit.slope))
    assert [row.name for row in rho.budget] == ["d", "slope"]


def test_predict_follows_the_textbook_formula(fit):
    variance = fit.u_intercept**2 + (50 * fit.u_slope) ** 2 + 100 * fit.covariance
    for y in (fit.predict(50, 2), fit.predict("0.5 ± 0.02 m"), fit.predict(50, "20 mm")):
        assert (y.value, y.unit) == (pytest.approx(fit.intercept + 50 * fit.slope), "Ω")
        assert y.u == pytest.approx(math.sqrt(variance + (2 * fit.slope) ** 2))


def test_all_results_of_one_fit_keep_their_covariance(fit):
    rise = eiv.propagate("b - a", {"a": fit.predict(10), "b": fit.predict(11)})
    assert rise.u == pytest.approx(fit.u_slope)
    assert rise.simulate(100_000).u == pytest.approx(fit.u_slope, rel=0.01)
    assert fit.invert(fit.predict(40)).u == pytest.approx(0, abs=1e-12)
    back = fit.derive("x0 * slope + intercept", {"x0": fit.derive("-intercept / slope")})
    assert (back.u, back.simulate(1000).u) == pytest.approx((0, 0), abs=1e-12)


def test_two_fits_are_independent(fit):
    other = eiv.fit(eiv.Data(X, Y[::-1], 0.3, 0.04, x_unit="cm", y_unit="ohm"))
    total = fit.derive("slope + m", {"m": other.derive("slope")})
    assert total.u == pytest.approx(math.hypot(fit.u_slope, other.u_slope))


def test_timestamps_cost_no_digits():
    t, start = np.arange(6.0), 1.7e9
    near, far = eiv.fit(t, Y, 0.01, 0.04), eiv.fit(start + t, Y, 0.01, 0.04)
    assert far.predict(start + 2).u == pytest.approx(near.predict(2).u, rel=1e-9)
    assert far.invert(3, 0.04).u == pytest.approx(near.invert(3, 0.04).u, rel=1e-9)
    derived = far.derive("intercept + slope * t", {"t": start + 2})
    assert derived.u == pytest.approx(near.predict(2).u, rel=1e-6)
    assert derived.warnings == ()


def test_a_calibration_from_the_scatter_follows_the_closed_form():
    fit, line = eiv.fit(X, Y), stats.linregress(X, Y)
    s = math.sqrt(np.sum((Y - line.intercept - line.slope * X) ** 2) / 4)
    lever = (3.1 - Y.mean()) ** 2 / (line.slope**2 * np.sum((X - X.mean()) ** 2))
    x = fit.invert([3.0, 3.1, 3.2])
    assert x.value == pytest.approx((3.1 - line.intercept) / line.slope)
    assert x.u == pytest.approx(s / line.slope * math.sqrt(1 / 3 + 1 / 6 + lever))
    assert x.dof == 4


def test_slope_and_intercept_are_one_component_of_the_degrees_of_freedom():
    fit = eiv.fit(X, Y)
    y = fit.derive("intercept + 20 * slope")
    assert y.dof == 4
    assert fit.derive("y + z", {"y": y, "z": (0, y.u)}).dof == pytest.approx(16)
    low, high = y.simulate(400_000).interval(0.95)
    assert (high - low) / 2 == pytest.approx(stats.t.ppf(0.975, 4) * y.u, rel=0.01)


def test_repeated_readings_average_down(fit):
    assert fit.invert([2.9, 3.1, 3.0, 3.0], 0.04).u == pytest.approx(fit.invert(3.0, 0.02).u)


def test_a_shared_error_has_its_own_row():
    data = WIRE.with_uncertainty(y="0.04; gain 2 %")
    fit = eiv.fit(data)
    slope = fit.derive("slope")
    assert slope.u == pytest.approx(fit.u_slope)
    shared, own = slope.budget
    assert (shared.kind, shared.contribution) == ("shared", pytest.approx(0.02 * fit.slope))
    assert own.contribution == pytest.approx(eiv.fit(WIRE).u_slope)
    assert fit.derive("intercept / slope").budget[2].share == pytest.approx(0, abs=1e-12)


def test_celsius_works_as_either_axis():
    gas = eiv.fit(eiv.Data(X, 100 + X * 100 / 273.15, uy=0.1, x_unit="°C", y_unit="kPa"))
    assert gas.derive("slope").to("kPa/K").value == pytest.approx(100 / 273.15)
    assert gas.derive("-intercept / slope").to("K").value == pytest.approx(0, abs=1e-9)
    assert gas.invert(200, 0.1).to("K").value == pytest.approx(2 * 273.15)
    at_20 = gas.derive("intercept + slope * T", {"T": "20 °C"})
    assert at_20.value == pytest.approx(gas.predict("293.15 K").value)
    heating = eiv.fit(eiv.Data(X, 20 + X / 10, uy=0.1, x_unit="s", y_unit="degC"))
    assert heating.predict(50).to("K").value == pytest.approx(298.15)
    assert heating.derive("slope * C", {"C": "4 kJ/K"}).to("W").value == pytest.approx(400)
    assert heating.invert(25, 0.1).value == pytest.approx(50)


@pytest.mark.parametrize("x_unit", ["", "deg", "%", "rpm", "°F", "K", "div", "mV", "10^3 Hz"])
@pytest.mark.parametrize("y_unit", ["", "deg", "%", "°C", "K", "counts", "V"])
def test_the_line_is_read_in_the_units_of_its_axes(x_unit, y_unit):
    fit = eiv.fit(eiv.Data(X, Y, uy=0.04, x_unit=x_unit, y_unit=y_unit))
    y, x = fit.predict(50), fit.invert(3, 0.04)
    assert (y.unit, x.unit) == (eiv.Estimate(1, 0, y_unit).unit, eiv.Estimate(1, 0, x_unit).unit)
    assert y.value == pytest.approx(fit.intercept + 50 * fit.slope)
    assert x.value == pytest.approx((3 - fit.intercept) / fit.slope)


def test_bad_readings_are_refused(fit):
    for call, message in (
        (lambda: fit.invert(3), "uy is missing"),
        (lambda: fit.invert([], 0.1), "no reading"),
        (lambda: fit.invert([3, math.nan], 0.1), "Reading 2"),
        (lambda: fit.predict(3, -1), "negative"),
        (lambda: fit.predict([1, 2]), "one x"),
        (lambda: fit.predict("3 s"), "does not convert"),
        (lambda: fit.derive("slope", {"slope": 1}), "fit's own"),
        (lambda: fit.derive("slope", {}, [("slope", "intercept", 0)]), "known already"),
    ):
        with pytest.raises(eiv.InputError, match=message):
            call()
