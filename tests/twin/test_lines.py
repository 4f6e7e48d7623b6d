"""The TypeScript twin of the line's fit gives Python's numbers."""

import math

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.fitting.methods import CONVENTIONS, METHODS
from support.node import run_typescript
from support.twin import assert_same, twin_fits


def close(expected, scale=0.0):
    """To 1e-9 of the value, or of the scale against which a value near zero is judged."""
    return pytest.approx(expected, rel=1e-9, abs=1e-9 * scale)


def assert_agreement(cases):
    for (data, settings), twin in zip(cases, twin_fits(cases), strict=True):
        assert_same(twin, eiv.fit(data, **settings), 1e-9)


def pearson_york():
    return eiv.read(example_path("pearson_york"))


def wild_drags(count, seed):
    """Points flung far away, with bars stretched, shrunk to nothing, or strongly correlated."""
    rng, start = np.random.default_rng(seed), pearson_york()
    for trial in range(count):
        x, y, ux, uy = (array.copy() for array in (start.x, start.y, start.ux, start.uy))
        for row in rng.choice(10, rng.integers(1, 4), replace=False):
            x[row], y[row] = rng.uniform(-20, 30, 2)
            ux[row] *= 10 ** rng.uniform(-2, 2)
            uy[row] *= 10 ** rng.uniform(-2, 2)
        if trial % 3 == 1:
            flat, upright = rng.choice(10, 2, replace=False)
            uy[flat] = ux[upright] = 0
        rho = rng.uniform(-0.999, 0.999, 10) if trial % 3 == 2 else None
        yield eiv.Data(x, y, ux, uy, rho)


def s_of(data, slopes):
    """S at each slope with its best intercept, the slow and obvious way."""
    m = np.asarray(slopes, dtype=float).reshape(-1, 1)
    c = (0 if data.rho is None else data.rho) * data.ux * data.uy
    w = 1 / (data.uy**2 + m**2 * data.ux**2 - 2 * m * c)
    heights = data.y - m * data.x
    intercepts = (w * heights).sum(axis=1, keepdims=True) / w.sum(axis=1, keepdims=True)
    return (w * (heights - intercepts) ** 2).sum(axis=1)


def test_a_dense_scan_finds_no_lower_s_after_wild_drags_in_either_language():
    cases = [(data, {}) for data in wild_drags(450, seed=1)]
    steep = np.geomspace(1e-6, 1e6, 2000)
    scan = np.concatenate([np.tan(np.linspace(-1.57, 1.57, 8000)), steep, -steep])
    for (data, _), twin in zip(cases, twin_fits(cases), strict=True):
        found = s_of(data, [twin["values"][0], eiv.fit(data).slope])
        assert found.max() <= s_of(data, scan).min() * (1 + 1e-9)


def test_the_two_agree_after_wild_drags():
    assert_agreement([(data, {}) for data in wild_drags(900, seed=2)])


def test_every_method_convention_scaling_and_fixed_point_agrees():
    assert_agreement(
        [
            (data, {"method": method, "uncertainty": kind, "scale": scale, "through": through})
            for data in [pearson_york(), *wild_drags(1, seed=3), *list(wild_drags(3, seed=4))[2:]]
            for method in METHODS
            for kind in CONVENTIONS
            for scale in (None, True)
            for through in (None, (0.0, 0.0), (1.0, 5.0))
        ]
    )


def test_missing_uncertainties_exact_points_and_a_given_ratio_agree():
    d = pearson_york()
    spared = np.arange(10) != 3
    assert_agreement(
        [
            (eiv.Data(d.x, d.y), {}),
            (eiv.Data(d.x, d.y, None, d.uy), {}),
            (eiv.Data(d.x, d.y, d.ux), {}),
            (eiv.Data(d.x, d.y, d.ux), {"method": "deming"}),
            (eiv.Data(d.x, d.y), {"method": "deming", "ratio": 0.5}),
            (eiv.Data(d.x, d.y, d.ux * spared, d.uy * spared), {}),
            (eiv.Data(d.x, d.y, d.ux, d.uy * spared), {"method": "wls"}),
            (eiv.Data(d.x[:2], d.y[:2], 0.1, 0.2), {}),
            (eiv.Data(d.x, np.full(10, 5.0), 0.1, 0.2), {}),
            (eiv.Data(d.x, d.y, d.ux, d.uy, np.resize([1.0, -1.0, 0.0], 10)), {}),
        ]
    )


def test_timestamps_si_magnitudes_and_a_thousand_points_agree():
    d, rng = pearson_york(), np.random.default_rng(5)
    x = rng.uniform(0, 10, 1000)
    ux, uy = 10 ** rng.uniform(-3, 0, (2, 1000))
    assert_agreement(
        [
            (eiv.Data(1.7e9 + 1024 * d.x, d.y, 1024 * d.ux, d.uy), {}),
            (eiv.Data(d.x * 1e30, d.y * 1e-30, d.ux * 1e30, d.uy * 1e-30), {}),
            (eiv.Data(d.x * 1e14, d.y * 1e-19), {"method": "orthogonal"}),
            (eiv.Data(rng.normal(x, ux), rng.normal(2 * x, uy), ux, uy), {}),
        ]
    )


def test_the_search_among_thousands_of_points_finds_the_same_minimum():
    rng, cases = np.random.default_rng(6), []
    for data in wild_drags(24, seed=7):
        # Each wild point becomes a crowd of 500, with bars and correlations that differ a little.
        ux, uy = (np.repeat(u, 500) * rng.lognormal(0, 0.1, 5000) for u in (data.ux, data.uy))
        x, y = rng.normal(np.repeat(data.x, 500), ux), rng.normal(np.repeat(data.y, 500), uy)
        rho = None if data.rho is None else np.repeat(data.rho, 500) * rng.uniform(0.98, 1, 5000)
        cases.append((eiv.Data(x, y, ux, uy, rho), {"through": (0, 5) if len(cases) % 4 else None}))
    assert_agreement(cases)


@pytest.mark.parametrize("settings", [{}, {"through": (0.0, 6.0)}, {"method": "ols"}])
def test_errors_that_all_readings_share_agree(settings):
    shared = pearson_york().with_uncertainty(x="0.1; gain 1 %", y="0.2; offset 0.05; gain 2 %")
    assert_agreement([(shared, settings), (shared.transform(y="y^2"), settings)])


def test_very_many_points_are_fitted_from_the_last_slope():
    rng, x = np.random.default_rng(8), np.linspace(0, 10, 25_000)
    data = eiv.Data(rng.normal(x, 0.5), rng.normal(2 * x, 0.3), rng.uniform(0.3, 0.7, len(x)), 0.3)
    for twin in twin_fits([(data, {}, [slope, 0]) for slope in (1.98, -30)]):
        assert_same(twin, eiv.fit(data), 1e-7)


def test_extra_scatter_agrees():
    d = pearson_york()
    bare = [eiv.Data(d.x, d.y), eiv.Data(d.x, d.y, d.ux / 10), eiv.Data(d.x, d.y, 1, 1)]
    assert_agreement([(data, {"scatter": True}) for data in [d, *bare, *wild_drags(30, seed=9)]])


def test_the_two_refuse_the_same_points():
    x, y = [1, 2, 3], [1, 3, 2]
    cases = [
        (eiv.Data([], []), {}),
        (eiv.Data([1], [1], 0.1, 0.1), {}),
        (eiv.Data(x[:2], y[:2]), {}),
        (eiv.Data([2, 2, 2], y, 0.1, 0.1), {}),
        (eiv.Data(x, y), {"method": "york"}),
        (eiv.Data(x, y), {"method": "deming"}),
        (eiv.Data(x, y, 0.1), {"method": "wls"}),
        (eiv.Data(x, y), {"scale": False}),
        (eiv.Data(x, y, None, [0, 0, 1]), {}),
        (eiv.Data(x, y, None, [0, 1, 1]), {"through": (0.0, 0.0)}),
    ]
    assert twin_fits(cases) == [None] * len(cases)
    for data, settings in cases:
        with pytest.raises(eiv.InputError):
            eiv.fit(data, **settings)


@pytest.mark.parametrize("through", [None, (0.0, 0.0)])
def test_reading_off_the_max_min_lines_and_the_s_of_any_line_agree(through):
    data = eiv.read(example_path("wire"))
    stated, scattered = twin_fits(
        [(data, {"through": through, "method": m}) for m in ("york", "ols")]
    )
    fit = eiv.fit(data, through=through)
    extremes = fit.max_min_gradient()
    assert stated["maxMin"] == close([extremes.shallowest, extremes.steepest])
    assert stated["own"] == close(fit.chi2)
    unknown = fit.invert(data.y[0], math.sqrt(np.mean(data.uy**2)))
    assert stated["inverted"] == close([unknown.value, unknown.u])
    unknown = eiv.fit(data, through=through, method="ols").invert(data.y[0])
    assert scattered["inverted"] == close([unknown.value, unknown.u])


def test_the_distributions_are_scipys():
    dofs = (1, 2, 3, 8, 51, 998, 99_998)
    tails = [(float(stats.chi2.isf(p, n)), n) for n in dofs for p in (1e-9, 0.01, 0.4, 0.6, 0.999)]
    got = run_typescript("twin/index.ts", "(t, all) => all.map((a) => t.pValue(...a))", tails)
    assert got == close([stats.chi2.sf(*each) for each in tails])

    levels = [(level, n) for n in (*dofs, 2.5, math.inf) for level in (0.68, 0.95, 0.99)]
    code = "(t, all) => all.map((a) => t.coverageFactor(...a))"
    expected = [stats.t.ppf((1 + level) / 2, n) for level, n in levels]
    assert run_typescript("twin/index.ts", code, levels) == close(expected)
