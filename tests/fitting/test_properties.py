"""Invariances, closed forms, and derivatives by finite differences."""

import pickle
import subprocess
import sys

import mpmath
import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.fitting.diagnostics.influence import influence_of
from support.fitting import honest, pearson_york, reference_call

CONVENTIONS = ("propagation", "adjusted", "curvature")


def close(expected, rel=1e-10):
    return pytest.approx(expected, rel=rel, abs=0)


def numbers(fit):
    return [fit.slope, fit.intercept, fit.u_slope, fit.u_intercept, fit.covariance, fit.chi2]


@pytest.fixture(params=range(12))
def sample(request):
    """x, y, ux, uy and rho, from tame to very noisy."""
    rng = np.random.default_rng(request.param)
    n, noise = [(5, 0.02), (10, 0.3), (8, 1.5), (40, 1)][request.param % 4]
    return *honest(rng, n, noise), rng.uniform(-0.9, 0.9, n) * (request.param % 3 == 0)


def test_a_shift_moves_only_the_intercept(sample):
    x, y, ux, uy, rho = sample
    fit, moved = eiv.fit(x, y, ux, uy, rho=rho), eiv.fit(x + 100, y - 30, ux, uy, rho=rho)
    assert (moved.slope, moved.u_slope, moved.chi2) == close((fit.slope, fit.u_slope, fit.chi2))
    assert moved.intercept == close(fit.intercept - 30 - 100 * fit.slope)
    assert moved.u_intercept == close(fit.u_curve(-100))


@pytest.mark.parametrize(("a", "b"), [(1e-30, 1e30), (1e30, 1e30), (-3, 1e-30), (1e150, 1e-140)])
def test_the_result_follows_a_rescaling(sample, a, b):
    x, y, ux, uy, rho = sample
    fit = eiv.fit(x, y, ux, uy, rho=rho)
    scaled = eiv.fit(a * x, b * y, abs(a) * ux, b * uy, rho=np.sign(a) * rho)
    assert scaled.slope == close(fit.slope * b / a)
    assert scaled.u_slope == close(fit.u_slope * b / abs(a))
    assert scaled.u_intercept == close(fit.u_intercept * b)
    assert scaled.chi2 == close(fit.chi2)
    limits = sorted(limit * b / a for limit in fit.slope_interval())
    assert scaled.slope_interval() == close(limits, 1e-9)


def test_the_order_of_the_points_does_not_matter(sample):
    order = np.random.default_rng(0).permutation(len(sample[0]))
    fit = eiv.fit(*sample[:4], rho=sample[4])
    shuffled = eiv.fit(*(column[order] for column in sample[:4]), rho=sample[4][order])
    assert numbers(shuffled) == close(numbers(fit))
    assert shuffled.influence == close(fit.influence[order], 1e-8)


@pytest.mark.parametrize("uncertainty", CONVENTIONS)
def test_swapping_the_axes_inverts_the_slope(sample, uncertainty):
    x, y, ux, uy, rho = sample
    fit = eiv.fit(x, y, ux, uy, rho=rho, uncertainty=uncertainty)
    swapped = eiv.fit(y, x, uy, ux, rho=rho, uncertainty=uncertainty)
    assert swapped.slope == close(1 / fit.slope)
    assert swapped.u_slope == close(fit.u_slope / fit.slope**2)
    assert swapped.u_intercept == close(fit.u_curve(swapped.intercept) / abs(fit.slope))
    assert swapped.normalized_residuals == close(
        -np.sign(fit.slope) * fit.normalized_residuals, 1e-8
    )


def test_the_influences_add_up_to_the_propagated_variance(sample):
    fit = eiv.fit(*sample[:4], rho=sample[4])
    other = eiv.fit(*sample[:4], rho=sample[4], uncertainty="adjusted")
    assert fit.influence.sum() == close(fit.u_slope**2)
    assert other.influence == close(fit.influence)


def jacobian(refit, values):
    """The derivatives of slope and intercept by central differences, one column for each value."""
    steps = 1e-6 * np.eye(len(values))
    pairs = [(refit(values + step), refit(values - step)) for step in steps]
    return np.array([(a.slope - b.slope, a.intercept - b.intercept) for a, b in pairs]).T / 2e-6


def assert_propagates(fit, refit, covariance):
    j = jacobian(refit, np.concatenate([fit.data.x, fit.data.y]))
    (var_slope, cross), (_, var_intercept) = j @ covariance @ j.T
    expected = (var_slope, cross, var_intercept)
    assert (fit.u_slope**2, fit.covariance, fit.u_intercept**2) == close(expected, 1e-5)
    return j


@pytest.mark.parametrize("through", [None, (-1.0, 0.5)])
def test_the_derivatives_match_finite_differences(sample, through):
    x, y, ux, uy, rho = sample

    def refit(values):
        return eiv.fit(*np.split(values, 2), ux, uy, rho=rho, through=through)

    fit, c = refit(np.concatenate([x, y])), np.diag(rho * ux * uy)
    j = assert_propagates(fit, refit, np.block([[np.diag(ux**2), c], [c, np.diag(uy**2)]]))
    by_x, by_y = np.split(j[0], 2)
    terms, slack = influence_of(fit), 1e-6 * fit.u_slope**2
    assert terms.x == pytest.approx((by_x * ux) ** 2, abs=slack, rel=1e-5)
    assert terms.y == pytest.approx((by_y * uy) ** 2, abs=slack, rel=1e-5)
    assert terms.correlation == pytest.approx(2 * by_x * by_y * c.diagonal(), abs=slack, rel=1e-5)


@pytest.mark.parametrize("noise", [0.05, 1.0])
def test_the_derivatives_match_finite_differences_with_matrices(noise):
    x, y, ux, uy = honest(np.random.default_rng(3), 6, noise)
    links = 0.5 ** np.abs(np.subtract.outer(range(6), range(6)))
    cov_x, cov_y, c = links * np.outer(ux, ux), links * np.outer(uy, uy), np.diag(0.3 * ux * uy)

    def refit(values):
        return eiv.fit(*np.split(values, 2), cov_x=cov_x, cov_y=cov_y, rho=0.3)

    fit = refit(np.concatenate([x, y]))
    assert_propagates(fit, refit, np.block([[cov_x, c], [c, cov_y]]))
    assert fit.influence.sum() == close(fit.u_slope**2)


@pytest.mark.parametrize("link", [0, 1e-30])
@pytest.mark.parametrize("uncertainty", CONVENTIONS)
def test_diagonal_matrices_give_the_plain_result(sample, uncertainty, link):
    x, y, ux, uy, rho = sample
    plain = eiv.fit(x, y, ux, uy, rho=rho, uncertainty=uncertainty)
    cov_x, cov_y = np.diag(ux**2) + link, np.diag(uy**2) + link
    fit = eiv.fit(x, y, cov_x=cov_x, cov_y=cov_y, rho=rho, uncertainty=uncertainty)
    assert numbers(fit) == close(numbers(plain), 1e-9)
    assert fit.influence == close(plain.influence, 1e-7)
    assert fit.slope_interval() == close(plain.slope_interval(), 1e-8)


def test_the_slope_is_polished_to_full_precision(sample):
    x, y, ux, uy, rho = sample
    fit = eiv.fit(x, y, ux, uy, rho=rho)
    with mpmath.workdps(50):
        rows = [[mpmath.mpf(value) for value in row] for row in zip(*sample, strict=True)]

        def s(m):
            w = [1 / (b * b + m * m * a * a - 2 * m * r * a * b) for _, _, a, b, r in rows]
            d = [row[1] - m * row[0] for row in rows]
            return mpmath.fdot(w, [v * v for v in d]) - mpmath.fdot(w, d) ** 2 / mpmath.fsum(w)

        step = mpmath.diff(s, fit.slope) / mpmath.diff(s, fit.slope, 2)
    assert abs(step) < 1e-12 * abs(fit.slope)


def test_with_exact_x_york_is_weighted_least_squares():
    x, y, _, uy = pearson_york()
    (slope, intercept), cov = np.polyfit(x, y, 1, w=1 / uy, cov="unscaled")
    expected = [slope, intercept, cov[0, 0] ** 0.5, cov[1, 1] ** 0.5, cov[0, 1]]
    for fit in (eiv.fit(x, y, 0, uy, method="york"), eiv.fit(x, y, None, uy)):
        assert numbers(fit)[:5] == close(expected, 1e-13)
    assert fit.method == "wls"


def test_deming_is_orthogonal_after_dividing_each_axis_by_its_u():
    x, y, ux, uy = pearson_york()
    fit = eiv.fit(x, y, ux, uy, method="deming")
    ratio = np.sqrt(np.mean(uy**2) / np.mean(ux**2))
    orthogonal = eiv.fit(x, y / ratio, method="orthogonal")
    assert (fit.ratio, fit.chi2, fit.p_value, fit.scaled) == (close(ratio), None, None, True)
    assert (fit.slope, fit.u_slope) == close((ratio * orthogonal.slope, ratio * orthogonal.u_slope))


@pytest.mark.parametrize("name", ["pearson-york", "beyond-the-vertical", "two-minima"])
def test_residuals_and_adjusted_points_follow_their_definitions(name):
    fit = eiv.fit(**reference_call(name))
    data, m = fit.data, fit.slope
    r, w = data.y - fit.intercept - m * data.x, 1 / (data.uy**2 + m * m * data.ux**2)
    adjusted = data.x + w * r * m * data.ux**2
    assert fit.residuals == close(r, 1e-9)
    assert fit.normalized_residuals == close(r * np.sqrt(w), 1e-9)
    assert fit.adjusted_points == pytest.approx(np.array([adjusted, fit.intercept + m * adjusted]))
    assert fit.correlation_matrix[0, 1] == close(fit.covariance / fit.u_slope / fit.u_intercept)


def test_the_band_of_timestamps_does_not_cancel():
    call = reference_call("timestamps")
    fit, near = eiv.fit(**call), eiv.fit(**call | {"x": np.array(call["x"]) - 1.7e9})
    assert fit.curve(fit.data.x) == close(near.curve(near.data.x), 1e-12)
    assert fit.u_curve(fit.data.x) == close(near.u_curve(near.data.x), 1e-12)


def test_a_result_is_plain_immutable_and_picklable():
    fit = eiv.fit(*pearson_york())
    assert {type(value) for value in [*numbers(fit), fit.p_value, *fit.slope_interval()]} == {float}
    assert fit.p_value == pytest.approx(0.157, abs=1e-3)
    with pytest.raises(AttributeError):
        fit.slope = 1
    with pytest.raises(ValueError, match="read-only"):
        fit.residuals[0] = 0
    assert numbers(pickle.loads(pickle.dumps(fit))) == numbers(fit)
    assert "−0.481 ± 0.058" in repr(fit)


def test_a_fit_loads_no_heavy_library():
    code = (
        "import sys, eivwidgets as eiv; eiv.fit([1, 2, 3], [2, 4, 7], 0.1, 0.2).u_slope;"
        "print(*{'scipy', 'sympy', 'pint', 'matplotlib', 'tqdm'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""
