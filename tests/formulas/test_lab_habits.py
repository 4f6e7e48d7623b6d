"""What people write in a lab report, against the arithmetic that they mean by it."""

import math

import numpy as np
import pytest

import eivwidgets as eiv

THETA = np.array([20.0, 40, 60, 80])
GAS = eiv.Data(THETA, 100 + THETA * 100 / 273.15, uy=0.1, x_unit="°C", y_unit="kPa")


@pytest.mark.parametrize(
    "angle", ["a", "radians(a)", "a*3.14159/180", "a/57.2958", "a*0.0174533", "2*pi*a/360"]
)
def test_degrees_are_converted_once(angle):
    result = eiv.propagate(f"sin({angle})", {"a": "30 ± 1 deg"})
    assert (result.value, result.u) == pytest.approx((0.5, 0.75**0.5 * math.pi / 180), rel=1e-5)


@pytest.mark.parametrize(
    ("formula", "a", "b", "unit", "value"),
    [
        ("degrees(asin(a / b))", "1 m", "2 m", "°", 30),
        ("a * cos²(b) + a * cos^2 b", "4 V", "60°", "V", 2),
        ("a * b", "2 m", "90°", "m", math.pi),
        ("2 * pi * a * b", "60 rpm", "1", "rad/s", math.tau),
        ("2 * pi * a / 60 * b", "60 rpm", "2 m", "m/s", 2 * math.tau),
        ("a * (1 + b/100)", "2 m", "5 %", "m", 2.1),
        ("1 / (a + b)", "26.85 °C", "273.15 K", "1/K", 1 / 300),
        ("1 / (a + b)", "26.85 °C", 273.15, "1/K", 1 / 300),
        ("a * b", "2 ohm/°C", "68 °F", "ohm", 40),
    ],
)
def test_a_conversion_by_hand_is_not_made_again(formula, a, b, unit, value):
    assert eiv.propagate(formula, {"a": a, "b": b}).to(unit).value == pytest.approx(value)


@pytest.mark.parametrize(
    ("formula", "is_doubted"),
    [
        ("pi * (d/1000)^2 / 4", True),
        ("d * 1e-3", True),
        ("1000 * V / I", True),
        ("V / 1000", False),
        ("d / 100", False),
        ("(L - d) / L * 100", False),
    ],
)
def test_a_number_that_is_the_factor_to_si_is_warned_of(formula, is_doubted):
    result = eiv.propagate(formula, {"d": "0.4 mm", "L": "2 cm", "V": "2 V", "I": "4 mA"})
    assert [notice.code for notice in result.warnings] == ["converted_by_hand"] * is_doubted


def test_units_come_out_as_they_are_quoted():
    heating = {"P": "50 W", "m": "250 g", "rate": "0.05 °C/s"}
    assert str(eiv.propagate("P / (m * rate)", heating)) == "4000 J/(kg·K)"
    assert str(eiv.propagate("n * k", {"n": "3 divisions", "k": "2 V/division"})) == "6 V"


def test_degrees_with_no_unit_are_warned_of():
    (notice,) = eiv.propagate("sin(theta)", {"theta": (30, 0.01)}).warnings
    assert notice.code == "angle_in_radians"
    assert eiv.propagate("sin(theta)", {"theta": (0.5, 0.01)}).warnings == ()


def test_a_difference_of_temperatures_is_not_shifted_unnoticed():
    rise = eiv.propagate("T - T0", {"T": "30 °C", "T0": "20 °C"})
    assert rise.to("°F").to("°C").to("K").value == pytest.approx(10)
    in_kelvin = eiv.propagate("T - T0", {"T": "300 K", "T0": "290 K"})
    assert [n.code for n in in_kelvin.to("°C").warnings] == ["shifted_as_temperature"]
    assert in_kelvin.to("delta_degC").value == 10
    assert eiv.propagate("T - dT", {"T": "300 K", "dT": "2 K"}).to("°C").warnings == ()


def test_two_temperatures_are_not_added():
    with pytest.raises(eiv.InputError, match="adds two temperatures"):
        eiv.propagate("T + c", {"T": "20 °C", "c": "0.2 °C"})
    assert str(eiv.propagate("T + δT", {"T": "20 °C", "δT": "0.2 °C"})) == "20.2 °C"


def test_c_is_celsius_only_for_a_temperature():
    assert eiv.propagate("1 / T", {"T": "26.85 C"}).value == pytest.approx(1 / 300)
    assert str(eiv.propagate("Q / t", {"Q": "6 C", "t": "2 s"})) == "3 A"
    with pytest.raises(eiv.InputError, match="is the coulomb"):
        eiv.Estimate(20, 1, "C").to("K")


@pytest.mark.parametrize("at", ["20 °C", "293.15 K", "68 °F"])
def test_a_celsius_axis_is_read_forwards_from_any_scale(at):
    fit = eiv.fit(GAS)
    found = fit.derive("intercept + slope * T", {"T": at})
    assert (found.value, found.u) == pytest.approx((GAS.y[0], fit.predict(20).u))
    assert fit.derive("slope * T", {"T": "293.15 K"}).to("kPa").value == pytest.approx(GAS.y[0])


@pytest.mark.parametrize(
    ("formula", "inputs", "kelvin"),
    [
        ("(p - intercept) / slope", {"p": "2 bar"}, 546.3),
        ("(p - intercept) / slope", {"p": "2e5 N/m^2"}, 546.3),
        ("(p - intercept) / slope + 273.15", {"p": "2 bar"}, 546.3),
        ("-intercept / slope + T0", {"T0": "273.15 K"}, 0),
        ("-intercept / slope - T0", {"T0": "-270.15 °C"}, -3),
        ("intercept / slope", {}, 273.15),
    ],
)
def test_a_celsius_axis_is_read_backwards_with_its_zero(formula, inputs, kelvin):
    assert eiv.fit(GAS).derive(formula, inputs).to("K").value == pytest.approx(kelvin, abs=1e-9)


@pytest.mark.parametrize("unit", ["", "V"])
def test_a_percentage_is_of_the_reading(unit):
    fit = eiv.fit(eiv.Data(THETA, 2 * THETA, uy=0.1, x_unit=unit, y_unit=unit))
    assert fit.predict(50, "2 %").u == pytest.approx(fit.predict(50, 1).u)
    assert fit.invert(50, "2 %").u == pytest.approx(fit.invert(50, 1).u)
    assert str(fit.invert([40, 60], "2 %")) == str(fit.invert([40, 60], 1))


@pytest.mark.parametrize(
    "text", ["1.602 ± 0.001e-19 C", "3.00 ± 0.02e8 m/s", "30° 15′", "1 h 30 min", "5 ft 3 in"]
)
def test_a_text_that_would_lose_part_of_its_value_is_refused(text):
    with pytest.raises(eiv.InputError, match=r"power of ten|second number"):
        eiv.Estimate(text)


def test_an_estimate_can_be_aligned_but_not_rounded_by_a_format():
    assert f"{eiv.Estimate(1, 0.1):>12}" == " 1.00 ± 0.10"
    with pytest.raises(eiv.InputError, match="rounds itself"):
        f"{eiv.Estimate(1, 0.1):.3f}"
