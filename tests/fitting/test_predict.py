import math
import warnings

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv
from eivwidgets.messages import DoubtWarning
from support.fitting import codes, decay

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


def doubted(call, *arguments, **keywords):
    """The value of a call that raises one doubt, and the value that each of its mends gives."""
    with pytest.warns(DoubtWarning) as heard:
        result = call(*arguments, **keywords)
    (doubt,) = (notice for notice in result.warnings if notice.mends)
    assert len(heard) == 1
    given = dict(
        zip(("x", "ux") if call.__name__ == "predict" else ("y", "uy"), arguments, strict=False)
    )
    return result, [plain(call, **given | keywords | mend.arguments) for mend in doubt.mends]


def plain(call, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return call(*arguments, **keywords)


ANGLES = np.array([10.0, 20, 35, 40, 50])
SINES = np.sin(np.radians(ANGLES))


@pytest.mark.parametrize(
    "data",
    [
        lambda: eiv.Data(ANGLES, 1.5 * SINES, 0.5, 0.01, x_name="r", x_unit="°").transform(
            x="sin(r)"
        ),
        lambda: eiv.Data(SINES, 1.5 * SINES, None, 0.01, x_name="sin(r)"),
        lambda: eiv.Data(SINES, 1.5 * SINES, None, 0.01, x_name="sin r"),
    ],
)
def test_an_angle_on_an_axis_of_its_sine_is_a_doubt(data):
    fit = eiv.fit(data())
    result, (as_axis, as_measured) = doubted(fit.predict, "30 ± 1 °")
    assert (result.value, as_axis.value) == pytest.approx((1.5 * math.pi / 6,) * 2)
    assert as_measured.value == pytest.approx(0.75)
    assert as_measured.u == pytest.approx(fit.predict(0.5, math.radians(1) * 0.75**0.5).u, rel=1e-5)


def test_a_measured_value_that_does_not_fit_the_axis_is_refused_with_its_place_on_it():
    fit = eiv.fit(WIRE.transform(x="1/x"))
    with pytest.raises(eiv.InputError, match=r"x=0\.02\b"):
        fit.predict("0.5 m")


def test_per_cent_on_an_axis_with_no_unit_is_a_doubt_unless_the_points_settle_it():
    assert plain(eiv.fit(X / 100, Y).predict, "50 %").warnings == ()
    wide = eiv.fit(X + 200, Y)
    _, readings = doubted(wide.predict, "250 %")
    assert [each.value for each in readings] == pytest.approx(wide.curve([2.5, 250]))


@pytest.mark.parametrize(
    ("unit", "given", "shift"), [("°C", "10 K", -273.15), ("K", "10 °C", 273.15)]
)
def test_a_temperature_on_an_axis_that_may_be_a_rise_is_a_doubt(unit, given, shift):
    fit = eiv.fit(eiv.Data(X, Y, uy=0.04, x_name="rise", x_unit=unit))
    result, readings = doubted(fit.predict, given)
    assert [each.value for each in (result, *readings)] == pytest.approx(
        fit.curve([10 + shift, 10 + shift, 10])
    )
    back = eiv.fit(eiv.Data(Y, X, uy=0.4, y_name="rise", y_unit=unit))
    assert doubted(back.invert, given, 0.4)[1][1].value == pytest.approx(back.invert(10, 0.4).value)


@pytest.mark.parametrize(
    ("name", "unit", "given", "meant"),
    [
        ("T", "°C", "10 K", -263.15),
        ("ΔT", "°C", "10 K", 10),
        ("ΔT", "K", "10 °C", 10),
        ("rise", "°C", "10 °C", 10),
        ("bath", "°C", "323.15 K", 50),
        ("L", "cm", "0.5 m", 50),
        ("angle", "°", "1 rad", math.degrees(1)),
    ],
)
def test_a_plain_value_is_no_doubt(name, unit, given, meant):
    fit = eiv.fit(eiv.Data(X, Y, uy=0.04, x_name=name, x_unit=unit))
    assert plain(fit.predict, given).value == pytest.approx(fit.curve(meant))


def test_a_masked_reading_is_left_out_with_its_uncertainty(fit):
    found = fit.invert(np.ma.masked_equal([3.0, -1, 3.04], -1), [0.04, 9, 0.04])
    expected = fit.invert([3.0, 3.04], 0.04)
    assert (found.value, found.u, codes(found)) == (expected.value, expected.u, ["masked_readings"])
    with pytest.raises(eiv.InputError, match="no reading"):
        fit.invert(np.ma.masked, 0.04)


def test_other_libraries_readings_keep_their_units_and_uncertainties(fit):
    import pandas as pd
    import pint
    from uncertainties import ufloat

    quantity, expected = pint.get_application_registry().Quantity, fit.invert([3.0, 3.04], 0.04)
    for y, uy in (
        (quantity([3000, 3040], "milliohm"), quantity(40, "milliohm")),
        (pd.Series([3.0, 3.04], index=[5, 9]), 0.04),
        ([ufloat(3.0, 0.04), ufloat(3.04, 0.04)], None),
        (["3000 mΩ", "3.04 ohm"], "40 mΩ"),
        (iter([3.0, 3.04]), 0.04),
    ):
        found = fit.invert(y, uy)
        assert (found.value, found.u) == pytest.approx((expected.value, expected.u))
    zero = ufloat(0, 0.04)
    assert fit.invert([3.0 + zero, 3.04 + zero]).u == pytest.approx(fit.invert(3.02, 0.04).u)


def test_repeats_that_disagree_are_a_doubt(fit):
    result, (kept, widened) = doubted(fit.invert, [2.5, 3.0, 3.5], 0.04)
    assert codes(result) == ["repeats_disagree"]
    assert (kept.u, widened.u) == pytest.approx((result.u, fit.invert(3, 0.5 / 3**0.5).u), rel=1e-5)
    assert plain(fit.invert, [2.97, 3.0, 3.05], 0.04).warnings == ()
    assert "repeats_disagree" in codes(doubted(eiv.fit(X, Y).invert, [2.5, 3.0, 3.5])[0])


def test_a_curve_is_read_both_ways_as_its_formula_would_be():
    data = decay(np.random.default_rng(1), x_name="t", x_unit="s", y_unit="V")
    fit = eiv.fit(data, model="A*exp(-t/tau)")
    for found, expected in (
        (fit.predict("1500 ± 20 ms"), fit.derive("A*exp(-t/tau)", {"t": "1.5 ± 0.02 s"})),
        (fit.invert(2, 0.03), fit.derive("tau*ln(A/V)", {"V": "2 ± 0.03 V"})),
        (fit.invert(1e-3, 0), fit.derive("tau*ln(A/V)", {"V": "0.001 V"})),
    ):
        assert (found.value, found.u) == pytest.approx((expected.value, expected.u))
        assert (found.unit, found.warnings) == (expected.unit, ())
    assert fit.invert(fit.predict(2)).u == pytest.approx(0, abs=1e-9)
    with pytest.raises(eiv.InputError, match="does not reach"):
        fit.invert(-1, 0.03)


def test_a_curve_that_reaches_y_twice_says_so():
    x = np.linspace(0, 10, 11)
    fit = eiv.fit(x, (x - 4) ** 2, None, 0.1, model="quadratic")
    result, answers = doubted(fit.invert, 9, 0.1)
    assert [each.value for each in (result, *answers)] == pytest.approx([1, 1, 7])
    assert plain(fit.invert, 30, 0.1).value == pytest.approx(4 + 30**0.5)
    assert plain(fit.invert, 30, 0.1, near=-1).value == pytest.approx(4 - 30**0.5)
    assert "curve_bends" in codes(fit.predict(4, 1))


def test_a_pole_is_no_answer():
    x = np.array([-3.0, -2, -1, 1, 2, 3])
    fit = eiv.fit(x, 2 / x, None, 0.01, model="a/x")
    assert plain(fit.invert, 1.5, 0.01).value == pytest.approx(4 / 3)


def test_a_temperature_in_the_lines_own_formula_is_a_place_on_an_axis_in_kelvin():
    fit = eiv.fit(eiv.Data(X + 273.15, Y, uy=0.04, x_name="T", x_unit="K", y_unit="ohm"))
    found = plain(fit.derive, "intercept + slope*T", {"T": "30 °C"})
    assert found.value == pytest.approx(fit.curve(303.15))
