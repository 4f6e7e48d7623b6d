"""How a model is read: its derivatives, its parameters' units, and its doubts."""

import math
import pickle

import numpy as np
import pytest
from scipy.special import erf

import eivwidgets as eiv
from eivwidgets.formulas.functions import FUNCTIONS
from eivwidgets.messages import Doubt, DoubtWarning
from eivwidgets.models import model_for

X = np.linspace(0.2, 0.9, 8)


def columns(x_name, x_unit, y_unit, x=X, y=X, uy=None):
    return eiv.Data(x, y, uy=uy, x_name=x_name, x_unit=x_unit, y_unit=y_unit)


@pytest.mark.parametrize(
    "formula",
    [
        *(f"b*{name}(a*x + {1 if name == 'acosh' else 0})" for name in FUNCTIONS),
        *(f"{name}(a*x^2, b - x)" for name in ("atan2", "hypot", "min", "max")),
        "x^a/(b - x)^3 - a^(b*x)",
        "-(a*x)/(b*x + 1)/a + (x - a)^4",
    ],
)
def test_first_and_second_derivatives_agree_with_differences(formula):
    model = model_for(formula, eiv.Data(X, X))
    point = [X, *({"a": 0.7, "b": 1.1}[name] for name in model.names)]

    def at(derivative, variable=0, step=0.0):
        moved = [value + step * (i == variable) for i, value in enumerate(point)]
        return model.derivatives((derivative,), moved[0], moved[1:])[0]

    for before in ((), (0,), (1,), (2,)):
        for variable in range(3):
            expected = (at(before, variable, 1e-6) - at(before, variable, -1e-6)) / 2e-6
            assert at((*before, variable)) == pytest.approx(expected, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize(
    ("formula", "x_unit", "y_unit", "units"),
    [
        ("y = V0*exp(-t/tau) + c", "ms", "V", ("V", "ms", "V")),
        ("f(t) = a*x^2 + b*t", "s", "cm", ("cm/s²", "cm/s")),
        ("2*pi*sqrt(t/g)", "cm", "s", ("cm/s²",)),
        ("A*sin(w*t + phi)", "s", "cm", ("cm", "rad/s", "rad")),
        ("A*sin(2*pi*f*t + phi)", "s", "cm", ("cm", "s⁻¹", "rad")),
        ("I*cos(t - t0)^2", "°", "V", ("V", "°")),
        ("V*t^n/(K^n + t^n)", "mm", "A", ("A", "", "mm")),
        ("a*ln(t/t0)", "s", "V", ("V", "s")),
        ("Ta + (T0 - Ta)*exp(-t/tau)", "min", "°C", ("°C", "°C", "min")),
        ("exponential", "min", "°C", ("Δ°C", "min", "°C")),
        ("R0*(1 + a*(t - 20))", "°C", "ohm", ("Ω", "°C⁻¹")),
        ("v0*sqrt(1 + t/273.15)", "°C", "m/s", ("m/s",)),
        ("h + v*t - 4.9*t^2", "s", "m", ("m", "m/s")),
    ],
)
def test_parameters_get_their_units_from_the_formula_and_the_columns(
    formula, x_unit, y_unit, units
):
    assert model_for(formula, columns("t", x_unit, y_unit)).units == units


@pytest.mark.parametrize(
    ("formula", "x_unit", "y_unit", "fixed", "values", "expected"),
    [
        ("a*sin(t)", "°", "V", None, [2], 2 * math.sin(math.radians(30))),
        ("a*sin(t*pi/180)", "°", "V", None, [2], 1),
        ("h - g*t^2/2", "s", "cm", {"g": "10 m/s^2"}, [0, 10], -450_000),
        ("exp(-t/tau)", "s", "%", None, [30], 100 / math.e),
        ("100*exp(-t/tau)", "s", "%", None, [30], 100 / math.e),
        ("B/t", "°C", "", None, [303.15], 1),
        ("B/(t + 273.15)", "°C", "", None, [303.15], 1),
        ("a*t + b*t^2", "°C", "mV", None, [1, 1], 930),
    ],
)
def test_only_what_no_parameter_takes_up_is_converted(
    formula, x_unit, y_unit, fixed, values, expected
):
    model = model_for(formula, columns("t", x_unit, y_unit), fixed)
    assert model.value(30, values) == pytest.approx(expected)


def test_a_named_model_keeps_its_parameters_whatever_the_column_is_called():
    assert model_for("Gaussian peak", columns("c", "", "")).names == ("A", "mu", "sigma", "c")
    assert model_for("proportional", columns("V out", "", "")).formula.text == "a*x"


def test_starts_bounds_and_fixed_values_may_have_units():
    t = np.linspace(0, 10, 9)
    data = columns("t", "min", "°C", t, 20 + 60 * np.exp(-t / 3), 0.1)
    keywords = {"fixed": {"c": "293.15 K"}, "start": {"tau": "100 s"}}
    fit = eiv.fit(data, model="exponential", bounds={"tau": ("6 s", "1 h")}, **keywords)
    assert [p.value for p in fit.plain_parameters] == pytest.approx([60, 3, 20])
    assert (fit.constraints.low[1], fit.constraints.high[1]) == pytest.approx((0.1, 60))
    with pytest.raises(eiv.InputError, match="does not convert to its unit, min"):
        eiv.fit(data, model="exponential", start={"tau": "1 kg"})
    with pytest.raises(eiv.InputError, match="the model is in kg"):
        eiv.fit(data, model="A*exp(-t/tau)", fixed={"A": "1 kg"})


CELSIUS = np.linspace(10, 90, 9)
PERCENT = columns("T", "%", "", CELSIUS, 2 - np.log10(CELSIUS), 0.01)
RADIATOR = columns("T", "°C", "W", CELSIUS, 1e-9 * (CELSIUS + 273.15) ** 4, 0.1)
PENDULUM = columns("L", "cm", "s", CELSIUS, 2 * np.pi * np.sqrt(CELSIUS / 981), 0.01)
ANGLES = eiv.Data(CELSIUS * 4, 2 * np.sin(np.radians(CELSIUS * 4)), uy=0.1)


@pytest.mark.parametrize(
    ("data", "formula"),
    [
        (RADIATOR, "a*T"),
        (columns("T", "°C", "W", CELSIUS, CELSIUS**2, 1), "a*T^2"),
        (PERCENT, "a - b*log10(T)"),
        (PENDULUM, "2*pi*sqrt(L/100/g)"),
        (ANGLES, "a*sin(x)"),
    ],
)
def test_two_readings_that_differ_are_a_doubt_and_each_mend_settles_it(data, formula):
    with pytest.warns(DoubtWarning):
        fit = eiv.fit(data, model=formula)
    (doubt,) = (warning for warning in fit.warnings if isinstance(warning, Doubt))
    taken, other = (eiv.fit(data, **mend.arguments) for mend in doubt.mends)
    assert taken.plain_parameters[0].value == pytest.approx(fit.plain_parameters[0].value)
    assert other.plain_parameters[0].value != pytest.approx(fit.plain_parameters[0].value, 1e-3, 0)
    assert not any(isinstance(w, Doubt) for w in (*taken.warnings, *other.warnings))


@pytest.mark.parametrize(
    ("data", "formula"),
    [
        (RADIATOR, "quadratic"),
        (RADIATOR, "P*(1 + a*T + b*T^2)"),
        (RADIATOR, "A*exp(T/T0)"),
        (RADIATOR, "A*exp(-B/T)"),
        (RADIATOR, "a*T^4"),
        (RADIATOR, "a*(T + 273.15)^4"),
        (PENDULUM, "2*pi*sqrt(L/g)"),
        (eiv.Data(CELSIUS / 9, np.sin(CELSIUS / 9) + 0.1, uy=0.1), "a*sin(x)"),
    ],
)
def test_a_plain_model_raises_no_doubt(data, formula):
    assert not any(isinstance(w, Doubt) for w in eiv.fit(data, model=formula).warnings)


def traceable(t, A, tau):
    return A * np.exp(-t / tau)


def one_at_a_time(t, A, tau):
    return A * math.exp(-t / tau)


def with_a_branch(t, A, tau):
    return np.where(t > -9, A * np.exp(-t / tau), 0)


@pytest.mark.parametrize("function", [traceable, one_at_a_time, with_a_branch])
def test_a_function_gives_the_result_of_its_formula(function):
    data = eiv.Data(X, 3 * np.exp(-X / 0.4) + 0.02 * np.cos(20 * X), 0.01, 0.02)
    fit, typed = (eiv.fit(data, model=model) for model in (function, "A*exp(-x/tau)"))
    assert fit.model.is_function
    assert fit.covariance_matrix == pytest.approx(typed.covariance_matrix, rel=1e-5)
    assert pickle.loads(pickle.dumps(fit)).curve(X) == pytest.approx(typed.curve(X), rel=1e-7)


def test_a_functions_parameters_have_units_too():
    def discharge(t, V0, R, C):
        return V0 * np.exp(-t / (R * C))

    data = columns("t", "ms", "V", X, 3 * np.exp(-X / 0.4), 0.01)
    fit = eiv.fit(data, model=discharge, fixed={"R": "2 kohm", "V0": "3000 mV"})
    assert fit.model.units == ("V", "kΩ", "µF")
    assert [p.value for p in fit.plain_parameters] == pytest.approx([3, 2, 0.2])


def test_a_unit_that_mixes_fixed_values_is_tidied():
    data = columns("T", "°C", "bar", CELSIUS, 0.04 * 8.314 * (CELSIUS + 273.15) / 100, 0.001)
    n = eiv.fit(data, model="n*R*T/V", fixed={"R": "8.314 J/(mol K)", "V": "1 L"}).parameters["n"]
    assert (n.value, n.unit) == (pytest.approx(0.04), "mol")


def test_a_special_function_is_fitted_with_no_start_in_si_units():
    x = np.linspace(500e-9, 700e-9, 25)
    y = 3e-5 * erf((x - 620e-9) / 2e-8)
    fit = eiv.fit(x, y, uy=1e-7, model=lambda x, A, m, w: A * erf((x - m) / w))
    assert [p.value for p in fit.plain_parameters] == pytest.approx(
        [3e-5, 620e-9, 2e-8], rel=1e-6, abs=0
    )


@pytest.mark.parametrize("function", [lambda beta, x: beta[0] * x, lambda x, *p: x, lambda x: x])
def test_a_function_must_name_its_parameters(function):
    with pytest.raises(eiv.InputError, match="each parameter by its own name"):
        eiv.fit(X, X, model=function)
