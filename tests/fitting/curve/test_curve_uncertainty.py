"""A curve's uncertainties and intervals, against slow and obvious second methods."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import eivwidgets as eiv

DECAY = "A*exp(-x/tau) + c"
X = np.linspace(0, 8, 12)
Y = 5 * np.exp(-X / 2) + 0.3 + 0.08 * np.cos(2.4 * np.arange(12))


def values(fit):
    return np.array([parameter.value for parameter in fit.plain_parameters])


def u(fit):
    return np.array([parameter.u for parameter in fit.plain_parameters])


def change(fit_at, step=1e-3):
    return (values(fit_at(step)) - values(fit_at(-step))) / (2 * step)


def test_propagation_is_the_law_of_propagation_over_all_readings():
    ux, uy, rho = 0.15, 0.05, -0.5
    fit = eiv.fit(X, Y, ux, uy, rho=rho, model=DECAY)
    covariance = np.zeros((3, 3))
    for one in np.eye(len(X)):
        a = ux * change(lambda h, e=one: fit.refit(eiv.Data(X + h * e, Y, ux, uy, rho)))
        b = uy * change(lambda h, e=one: fit.refit(eiv.Data(X, Y + h * e, ux, uy, rho)))
        covariance += np.outer(a, a) + np.outer(b, b) + rho * (np.outer(a, b) + np.outer(b, a))
    assert fit.covariance_matrix == pytest.approx(covariance, rel=2e-4)


def test_a_fixed_value_passes_its_uncertainty_on():
    exact = eiv.fit(X, Y, 0.1, 0.05, model=DECAY, fixed={"c": 0.3})
    shift = 0.02 * change(lambda h: eiv.fit(X, Y, 0.1, 0.05, model=DECAY, fixed={"c": 0.3 + h}))
    fit = eiv.fit(X, Y, 0.1, 0.05, model=DECAY, fixed={"c": "0.30 ± 0.02"})
    expected = exact.covariance_matrix + np.outer(shift, shift)
    assert fit.covariance_matrix == pytest.approx(expected, rel=1e-4)
    assert (fit.chi2, fit.dof) == (pytest.approx(exact.chi2), 10)


def test_a_fixed_resistor_cancels_from_the_time_constant():
    data = eiv.Data(X, Y - 0.3, 0.02, 0.08, x_name="t", x_unit="ms", y_unit="V")
    fit = eiv.fit(data, model="V0*exp(-t/(R*C))", fixed={"R": "2.00 ± 0.02 kohm"})
    tau = eiv.fit(data, model="V0*exp(-t/tau)").parameters["tau"]
    product = fit.derive("R*C").to("ms")
    assert (product.value, product.u) == pytest.approx((tau.value, tau.u), rel=1e-5)
    assert fit.parameters["C"].unit == "µF"


@pytest.mark.parametrize(
    ("axis", "rule", "moved"),
    [
        ("y", "gain 2 %", lambda A, tau, c: [0.02 * A, 0, 0.02 * c]),
        ("x", "gain 2 %", lambda A, tau, c: [0, 0.02 * tau, 0]),
        ("y", "offset 0.1", lambda A, tau, c: [0, 0, 0.1]),
        ("x", "offset 0.1", lambda A, tau, c: [0.1 * A / tau, 0, 0]),
    ],
)
def test_a_shared_error_moves_the_parameters_that_can_take_it_up(axis, rule, moved):
    data = eiv.Data(X, Y, 0.1, 0.1, rho=0.4)
    plain = eiv.fit(data, model=DECAY)
    fit = eiv.fit(data.with_uncertainty(**{axis: f"0.1; {rule}"}), model=DECAY)
    assert u(fit) == pytest.approx(np.hypot(u(plain), moved(*values(plain))), rel=1e-6)


def test_scaling_multiplies_the_covariance_by_the_reduced_chi2():
    plain, scaled = (eiv.fit(X, Y, 0.05, 0.02, model=DECAY, scale=s) for s in (None, True))
    assert u(scaled) == pytest.approx(u(plain) * math.sqrt(plain.chi2 / 9))


@pytest.mark.parametrize("scale", [None, True])
def test_the_interval_ends_where_the_profile_has_risen_by_k_squared(scale):
    fit = eiv.fit(X, Y, 0.2, 0.2, model=DECAY, scale=scale)
    k2 = stats.t.ppf(0.975, 9) ** 2 * fit.chi2 / 9 if scale else stats.norm.ppf(0.975) ** 2

    def least_s(tau):
        def distances(p):
            return np.append(X - p[2:], Y - p[0] * np.exp(-p[2:] / tau) - p[1]) / 0.2

        return 2 * optimize.least_squares(distances, [5, 0.3, *X], xtol=1e-14, ftol=1e-14).cost

    low, high = fit.interval("tau")
    assert low < values(fit)[1] < high
    assert [least_s(low), least_s(high)] == pytest.approx([fit.chi2 + k2] * 2, rel=1e-6)


def test_an_interval_is_endless_or_stops_at_a_bound_where_the_points_set_no_limit():
    x = np.linspace(0.2, 1, 6)
    data = eiv.Data(x, 3 * x / (4 + x), uy=0.05)
    assert eiv.fit(data, model="saturation").interval("K")[1] == math.inf
    assert eiv.fit(data, model="saturation", bounds={"K": (0, 9)}).interval("K")[1] == 9


@pytest.mark.parametrize("convention", ["propagation", "adjusted", "curvature"])
def test_trials_fitted_together_agree_with_fits_one_by_one(convention):
    from eivwidgets.fitting.solution import Errors

    fit = eiv.fit(X, Y, 0.15, 0.1, rho=0.3, model=DECAY, uncertainty=convention)
    dx, dy = np.random.default_rng(1).normal(0, 0.12, (2, len(X), 6))
    found, promised = fit._solution.refit_trials(Errors(dx, dy))
    x, y = fit.adjusted_points
    for trial in range(6):
        one = fit.refit(eiv.Data(x + dx[:, trial], y + dy[:, trial], 0.15, 0.1, 0.3))
        assert (found[trial] - values(one)) / u(one) == pytest.approx(0, abs=1e-3)
        assert promised[trial] == pytest.approx(u(one), rel=1e-3)


PEARSON = (
    [0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4],
    [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5],
    np.array([1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1]) ** -0.5,
    np.array([1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500]) ** -0.5,
)


@pytest.mark.parametrize("origin", [0, 1.7e9])
@pytest.mark.parametrize("convention", ["propagation", "adjusted", "curvature"])
def test_a_straight_formula_gives_the_lines_result(convention, origin):
    x, y, ux, uy = PEARSON
    data = eiv.Data(np.add(x, origin), y, ux, uy)
    line, fit = (eiv.fit(data, model=m, uncertainty=convention) for m in (None, "m*x + b"))
    assert values(fit) == pytest.approx(values(line), rel=1e-6)
    assert u(fit) == pytest.approx(u(line), rel=1e-5)
    assert fit.interval("m") == line.slope_interval()


def test_a_straight_formula_finds_the_lines_global_minimum_after_any_drag():
    random = np.random.default_rng(2)
    x, y, ux, uy = map(np.array, PEARSON)
    for _ in range(30):
        moved = random.normal(0, 6, (2, 1)) * (np.arange(10) == random.integers(10))
        data = eiv.Data(x + moved[0], y + moved[1], ux, uy)
        assert eiv.fit(data, model="(x - x0)/R").chi2 == pytest.approx(eiv.fit(data).chi2)
        through = eiv.fit(data, through=(0, 0))
        assert values(eiv.fit(data, model="proportional"))[0] == pytest.approx(through.slope)


def test_a_cubic_in_years_keeps_its_digits():
    years = np.arange(1990.0, 2020)
    y = 350 + 0.01 * (years - 1985) ** 2 + np.cos(2.4 * years)
    far, near = (eiv.fit(years - zero, y, 0.1, 0.7, model="cubic") for zero in (0, 2005))
    assert far.curve(years) == pytest.approx(near.curve(years - 2005), rel=1e-8)
    assert far.u_curve(years) == pytest.approx(near.u_curve(years - 2005), rel=1e-5)
