"""Fits with no starting values, the choice among equal minima, and what goes wrong."""

import math

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.models import NAMED_MODELS, model_for

PEAK = "A*exp(-(x - m)^2/(2*s^2))"


def simulated(formula, truth, x, noise=0.01, ux=None):
    model = model_for(formula, eiv.Data(x, x))
    y = model.value(x, [truth[name] for name in model.names])
    uy = noise * (np.ptp(y) or 1)
    return eiv.Data(x, np.random.default_rng(1).normal(y, uy), ux, uy)


def assert_near(fit, truth):
    for parameter in fit.plain_parameters:
        assert abs(parameter.value - truth[parameter.name]) <= 4.5 * parameter.u, parameter


def codes(fit):
    return {warning.code for warning in fit.warnings}


def refused(code, data, model, **keywords):
    with pytest.raises(eiv.InputError) as caught:
        eiv.fit(data, model=model, **keywords)
    assert caught.value.reason.code == code
    return caught.value


TRUTH = {"a": 2, "b": -1, "c": 0.5, "d": 3, "A": 4, "tau": 3, "n": 1.5, "mu": 6, "sigma": 0.7}
TRUTH |= {"x0": 4, "gamma": 0.5, "omega": 3, "phi": -2, "K": 2}


@pytest.mark.parametrize("name", NAMED_MODELS)
def test_each_named_model_finds_its_own_curve(name):
    data = simulated(name, TRUTH, np.linspace(0.1, 10, 60), ux=0.002)
    fit = eiv.fit(data, model=name)
    assert_near(fit, TRUTH)
    assert fit.model.label.message


@pytest.mark.parametrize(("X", "Y"), [(1e-7, 1e7), (1e7, 1e-7)])
@pytest.mark.parametrize(
    ("formula", "truth"),
    [
        ("I/sqrt(1 + Q^2*(x/f - f/x)^2)", lambda X, Y: {"I": Y, "Q": 7, "f": 0.4 * X}),
        (
            "1/sqrt(R^2 + (x*L - 1/(x*C))^2)",
            lambda X, Y: {"R": 1 / Y, "L": 9 / X / Y, "C": Y / X / 2},
        ),
        ("I*(sin(k*(x - m))/(k*(x - m)))^2", lambda X, Y: {"I": Y, "k": 22 / X, "m": 0.45 * X}),
        ("exp(a - x/t) + c", lambda X, Y: {"a": math.log(Y), "t": 0.2 * X, "c": 0.3 * Y}),
        ("A*cos(w*x + p)^2 + c", lambda X, Y: {"A": Y, "w": 14 / X, "p": 1.2, "c": Y}),
        ("A*(exp(-x/s) - exp(-x/t))", lambda X, Y: {"A": Y, "s": 0.5 * X, "t": 0.1 * X}),
    ],
)
def test_the_search_follows_the_units(formula, truth, X, Y):
    data = simulated(formula, truth(X, Y), np.linspace(0.05, 1, 70) * X, ux=1e-4 * X)
    assert_near(eiv.fit(data, model=formula), truth(X, Y))


def test_the_same_input_gives_the_same_result():
    data = simulated("damped oscillation", TRUTH, np.linspace(0, 10, 50))
    one, two = (eiv.fit(data, model="damped oscillation") for _ in range(2))
    assert one.plain_parameters == two.plain_parameters


def test_a_narrow_peak_and_a_fast_wave_are_found_in_many_points():
    x, truth = np.linspace(0, 100, 20_000), TRUTH | {"mu": 61, "sigma": 0.08, "omega": 14}
    for name in ("gaussian", "sine"):
        assert_near(eiv.fit(simulated(name, truth, x, ux=1e-4), model=name), truth)


def test_a_start_keeps_its_signs_labels_and_turns():
    formula = f"{PEAK} + B*exp(-(x - n)^2/(2*r^2))"
    truth = {"A": 1, "m": 7, "s": -0.5, "B": 2, "n": 3, "r": 1}
    data = simulated(formula, truth, np.linspace(0, 10, 80))
    assert_near(eiv.fit(data, model=formula, start=truth), truth)
    assert_near(eiv.fit(data, model=formula, start={"m": 7, "s": -1}), truth)
    assert_near(eiv.fit(data, model=formula), {"A": 2, "m": 3, "s": 1, "B": 1, "n": 7, "r": 0.5})
    wave = {"A": -4, "omega": 3, "phi": 20.0, "c": 0}
    data = simulated("sine", wave, np.linspace(0, 10, 60))
    assert_near(eiv.fit(data, model="sine", start=wave), wave)


def test_of_aliased_frequencies_the_lowest_is_chosen_unless_the_bounds_forbid_it():
    data = simulated("sine", TRUTH | {"omega": 1 + math.tau}, np.arange(30.0))
    assert eiv.fit(data, model="sine").parameters["omega"].value == pytest.approx(1, abs=0.01)
    fit = eiv.fit(data, model="sine", bounds={"omega": (6.5, 8)})
    assert fit.parameters["omega"].value == pytest.approx(1 + math.tau, abs=0.01)


def test_repeats_at_each_setting_do_not_open_the_way_to_an_alias():
    x = np.repeat(np.linspace(0, 10, 12), 4) + 1e-3 * np.cos(np.arange(48))
    fit = eiv.fit(simulated("sine", TRUTH, x, noise=0.03), model="sine")
    assert_near(fit, TRUTH)
    assert "second_minimum" not in codes(fit)


def test_another_minimum_is_told_of_with_a_start_that_reaches_it():
    x = np.linspace(0, 30, 121)

    def two_peaks(height):
        return eiv.Data(x, np.exp(-((x - 5) ** 2)) + height * np.exp(-((x - 25) ** 2)), uy=0.2)

    fit = eiv.fit(two_peaks(0.99), model=PEAK)
    (warning,) = (w for w in fit.warnings if w.code == "second_minimum")
    other = eiv.fit(fit.data, model=PEAK, **warning.mends[0].arguments)
    assert [f.parameters["m"].value for f in (fit, other)] == pytest.approx([5, 25], abs=1e-3)
    assert "better_minimum" in codes(other)
    assert "second_minimum" not in codes(eiv.fit(two_peaks(0.5), model=PEAK))


def test_a_start_that_leads_nowhere_gives_way_to_the_search():
    truth = {"A": 1, "m": 5, "s": 1}
    data = simulated(PEAK, truth, np.linspace(0, 10, 30))
    fit = eiv.fit(data, model=PEAK, start=truth | {"m": 900})
    assert_near(fit, truth)
    assert "start_not_used" in codes(fit)


def test_a_parameter_at_its_bound_gives_the_fit_with_it_fixed_there():
    data = simulated("exponential", TRUTH, np.linspace(0, 10, 20), ux=0.02)
    fit = eiv.fit(data, model="exponential", bounds={"tau": (None, 2.5), "c": (0, None)})
    held = eiv.fit(data, model="exponential", fixed={"tau": 2.5})
    assert [p.value for p in fit.plain_parameters] == pytest.approx(
        [p.value for p in held.plain_parameters]
    )
    assert "at_bound" in codes(fit)
    assert fit.interval("tau")[1] == 2.5


@pytest.mark.parametrize("seed", range(5, 9))
def test_a_line_pressed_hard_against_a_bound_is_the_line_through_that_point(seed):
    x = np.arange(1.0, 13)
    data = eiv.Data(x, np.random.default_rng(seed).normal(2 * x - 1, 0.1), 0.05, 0.1)
    fit = eiv.fit(data, bounds={"intercept": (0, None)})
    assert fit.slope == pytest.approx(eiv.fit(data, through=(0, 0)).slope, rel=1e-8)


def test_each_point_is_measured_to_the_nearest_place_on_a_sharp_peak():
    random, x = np.random.default_rng(4), np.linspace(-3, 3, 25)
    data = eiv.Data(random.normal(x, 0.25), random.normal(np.exp(-2 * x**2), 0.02), 0.25, 0.02)
    fit = eiv.fit(data, model=PEAK)
    fine = np.linspace(-5, 5, 100_001)[:, None]
    squares = ((fine - data.x) / 0.25) ** 2 + ((fit.curve(fine) - data.y) / 0.02) ** 2
    assert fit.chi2 == pytest.approx(squares.min(axis=0).sum(), rel=1e-4)


@pytest.mark.parametrize("seed", [0, 5, 34])
def test_a_high_point_beside_a_peak_is_measured_to_its_flank_and_not_to_the_background(seed):
    random, x = np.random.default_rng([1, seed]), np.linspace(-5, 5, 30)
    ux, truth = random.uniform(0.4, 0.9), {"A": 5.0, "m": 0.0, "s": 0.8, "c": 1.0}
    x, y = x + random.normal(0, ux, 30), 1 + 5 * np.exp(-x * x / 1.28) + random.normal(0, 0.1, 30)
    grid = np.linspace(-8, 8, 40_001)[:, None]
    for start in (None, truth):
        fit = eiv.fit(x, y, ux, 0.1, model=f"{PEAK} + c", start=start)
        distances = ((grid - x) / ux) ** 2 + ((fit.curve(grid) - y) / 0.1) ** 2
        assert fit.chi2 == pytest.approx(distances.min(axis=0).sum(), rel=1e-3)
        assert fit.chi2 < 30


def test_a_limit_stands_in_where_the_formula_is_zero_over_zero():
    x = np.arange(-10, 11) / 2
    fit = eiv.fit(x, 3 * np.sinc(x / 2) ** 2, 0.01, 0.01, model="I*(sin(k*x)/(k*x))^2")
    assert [p.value for p in fit.plain_parameters] == pytest.approx([3, math.pi / 2])
    x = np.arange(6.0)
    assert eiv.fit(x, 2 * x**0.5, 0.05, 0.05, model="power law").curve([9]) == pytest.approx(6)


def test_one_exact_point_pins_the_curve_and_two_are_refused():
    x = np.arange(7.0)
    y = 1 + x**2 + np.cos(3 * x)
    pinned = eiv.fit(x, y, uy=0.5 * (x > 0), model="quadratic")
    held = eiv.fit(x[1:], y[1:], uy=0.5, model="quadratic", fixed={"c": 2})
    assert (pinned.chi2, pinned.dof) == (pytest.approx(held.chi2), held.dof)
    assert pinned.plain_parameters[0][1:3] == pytest.approx(held.plain_parameters[0][1:3], 1e-4)
    assert refused("exact_points", eiv.Data(x, y, uy=0.5 * (x > 1)), "quadratic").reason.points
    refused("exact_point_missed", eiv.Data(x, y - 2, uy=0.5 * (x > 0)), "A*exp(x/t)")


STRAIGHT = eiv.Data(np.arange(8.0), 2 * np.arange(8.0) + 1, 0.1, 0.1)


@pytest.mark.parametrize(
    ("model", "keywords", "code", "words"),
    [
        ("a*b*x", {}, "cannot_tell_apart", "a and b cannot be told apart"),
        ("A*exp(x/t + b)", {}, "cannot_tell_apart", "A and b"),
        ("exponential", {}, "cannot_tell_apart", 'start={"tau": '),
        ("a*ln(x)", {}, "no_value", "point 1: at x = 0, ln(x)"),
        ("a*t + b", {}, "no_variable", "does not depend on x"),
        ("exp(x)", {}, "no_parameters", "nothing to fit"),
        ("gausian", {}, "unknown_model", "gaussian"),
        ("ln(y) = a*x", {}, "not_solved_for_y", "ln(y)"),
        ("a*foo(x)", {}, "bad_formula", '"foo" is not a function'),
        ("+".join(f"a{i}*x^{i}" for i in range(9)), {}, "too_few_points", "at least 9"),
        ("+".join(f"a{i}*x" for i in range(31)), {}, "too_many_parameters", "limit is 30"),
        ("a*x", {"start": {"b": 1}}, "no_such_parameter", '"b"'),
        ("a*x", {"start": {"a": math.nan}}, "not_finite", "a is not a finite"),
        ("a*x", {"fixed": {"a": 1}}, "all_fixed", "Free at least one"),
        ("a*x", {"bounds": {"a": 0}}, "bad_bounds", "(0, None)"),
        ("a*x", {"bounds": {"a": (2, 1)}}, "empty_bounds", "not below"),
        ("a*x", {"bounds": {"a": (0, 1)}, "start": {"a": 2}}, "outside_bounds", "a = 2"),
    ],
)
def test_what_gives_no_curve_is_refused_with_its_cause(model, keywords, code, words):
    assert words in str(refused(code, STRAIGHT, model, **keywords))


def test_a_parameter_that_the_points_leave_open_is_refused():
    level = eiv.Data(np.arange(8.0), np.ones(8), uy=0.1)
    assert "tau" in str(refused("no_effect", level, "exponential"))


def test_covariance_matrices_are_refused_by_name():
    data = eiv.Data(STRAIGHT.x, STRAIGHT.y)
    assert "cov_y" in str(refused("no_matrices", data, "quadratic", cov_y=np.eye(8) + 0.1))
