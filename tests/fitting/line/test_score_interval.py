"""The score interval."""

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv
from eivwidgets.fitting.simulation.rival_methods import repeat
from support.fitting import honest, pearson_york, reference_call


def score(slopes, x, y, ux, uy, rho, through):
    """K and S, straight from their definitions."""
    m, c = slopes[:, None], rho * ux * uy
    w = 1 / (uy**2 + m * m * ux**2 - 2 * m * c)

    def centred(values):
        if through:
            return values
        return values - (w * values).sum(axis=1, keepdims=True) / w.sum(axis=1, keepdims=True)

    r = centred(y - m * x)
    adjusted = centred(x + w * r * (m * ux**2 - c))
    k = (w * r * adjusted).sum(axis=1) ** 2 / (w * adjusted**2).sum(axis=1)
    return k, (w * r * r).sum(axis=1)


@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("through", [None, (0, 0)])
def test_the_limits_are_where_k_first_reaches_its_quantile(scale, through):
    bounded = 0
    for seed in range(120):
        rng = np.random.default_rng(seed)
        n, rho = [4, 6, 12][seed % 3], [0, 0, 0.7, -0.95][seed % 4]
        points = honest(rng, n, rng.uniform(0.1, 1.2), rho=rho)
        fit = eiv.fit(*points, rho=rho, scale=scale, through=through)
        quantile = stats.f.ppf(0.9, 1, fit.dof) if scale else stats.chi2.ppf(0.9, 1)
        angles = np.linspace(-np.pi / 2, np.pi / 2, 8001)[1:-1]
        k, s = score(np.tan(angles), *points, rho, through)
        outside = angles[(fit.dof * k > quantile * (s - k)) if scale else k > quantile]
        below, above = (outside[side * (outside - np.arctan(fit.slope)) > 0] for side in (-1, 1))
        limits = fit.slope_interval(0.9)
        if len(below) and len(above):
            bounded += 1
            assert np.arctan(limits) == pytest.approx([below[-1], above[0]], abs=4e-4)
            k, s = score(np.array(limits), *points, rho, through)
            assert (fit.dof * k / (s - k) if scale else k) == pytest.approx(quantile, rel=1e-8)
        else:
            assert limits == (-np.inf, np.inf)
    assert 30 < bounded < 120


def test_with_exact_x_it_is_the_usual_interval():
    x, y, _, uy = pearson_york()
    for fit, k in (
        (eiv.fit(x, y), stats.t.ppf(0.975, 8)),
        (eiv.fit(x, y, 1e-9, uy), 1.95996398454),
    ):
        usual = (fit.slope - k * fit.u_slope, fit.slope + k * fit.u_slope)
        assert fit.slope_interval() == pytest.approx(usual, rel=1e-10)


def test_it_is_infinite_where_the_data_do_not_bound_the_slope():
    assert eiv.fit(**reference_call("beyond-the-vertical")).slope_interval() == (-np.inf, np.inf)


@pytest.mark.parametrize("level", [0, 1, 95, np.nan, "0.95"])
def test_a_level_that_is_no_probability_is_refused(level):
    with pytest.raises(eiv.InputError, match="between 0 and 1"):
        eiv.fit(*pearson_york()).slope_interval(level)


@pytest.mark.parametrize(
    ("n", "noise", "least"), [(10, 0.05, 0.935), (4, 0.5, 0.935), (10, 1, 0.9)]
)
def test_it_keeps_its_promise_where_slope_and_u_do_not(n, noise, least):
    x = np.linspace(0, 10, n)
    _, _, ux, uy = honest(np.random.default_rng(0), n, noise)
    result = repeat(eiv.fit(x, 2 * x, ux, uy), 10_000, methods=())
    assert least <= result.interval_coverage <= 0.965
    assert (result.coverage < 0.9) == (noise >= 0.5)
