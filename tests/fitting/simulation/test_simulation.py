"""Repeating the experiment."""

import tracemalloc

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.fitting.line.problem import pose
from eivwidgets.fitting.line.refitter import Refitter
from eivwidgets.fitting.simulation import trial_blocks
from eivwidgets.fitting.simulation.rival_methods import repeat
from eivwidgets.fitting.solution import Errors
from support.fitting import decay, honest, pearson_york, reference_call

LINKS = 0.5 ** np.abs(np.subtract.outer(range(8), range(8)))


def variants(noise):
    x, y, ux, uy = honest(np.random.default_rng(4), 8, noise)
    plain = {"x": x, "y": y, "ux": ux, "uy": uy}
    linked = {"x": x, "y": y, "cov_x": LINKS * np.outer(ux, ux), "cov_y": LINKS * np.outer(uy, uy)}
    return {
        "york": plain,
        "correlated": plain | {"rho": 0.8},
        "through": plain | {"through": (0, 1)},
        "scaled": plain | {"scale": True, "uncertainty": "adjusted"},
        "wls": plain | {"method": "wls"},
        "ols": {"x": x, "y": y},
        "deming": {"x": x, "y": y, "method": "deming", "ratio": 3},
        "matrices": linked,
        "even matrices": {"x": x, "y": y, "cov_x": noise**2 * LINKS, "uy": 6 * noise},
        "matrices through": linked | {"through": (0, 1)},
        "matrices and rho": linked | {"rho": 0.3},
    }


@pytest.mark.parametrize("name", variants(1))
@pytest.mark.parametrize("noise", [0.03, 1.0])
def test_each_trial_is_what_fit_gives_for_its_points(name, noise):
    call = variants(noise)[name]
    fit = eiv.fit(**call)
    dx, dy = 4 * noise * np.random.default_rng(0).standard_normal((2, 8, 25))
    with np.errstate(all="ignore"):
        problem = pose(fit.data, fit._solution.settings)
        refitter = Refitter(problem, fit.slope, 0.0, fit.scaled, fit.uncertainty, level=0.95)
        refits = refitter(Errors(dx, dy))
    for i, (slope, intercept, u_slope, *limits) in enumerate(zip(*refits, strict=True)):
        one = eiv.fit(**call | {"x": call["x"] + dx[:, i], "y": call["y"] + dy[:, i]})
        expected = (one.slope, one.intercept, one.u_slope)
        assert (slope, intercept, u_slope) == pytest.approx(expected, rel=1e-8)
        if name != "matrices and rho":
            assert limits == pytest.approx(one.slope_interval(), rel=1e-7)


@pytest.mark.parametrize("name", variants(1))
def test_at_small_noise_the_spread_is_the_propagated_u(name):
    fit = eiv.fit(**variants(0.01)[name])
    result = fit.simulate(2500, seed=2)
    assert result.slopes.std() == pytest.approx(fit.u_slope, rel=0.05)
    assert result.intercepts.std() == pytest.approx(fit.u_intercept, rel=0.05, abs=1e-12)
    assert result.slopes.mean() == pytest.approx(fit.slope, abs=0.08 * fit.u_slope)
    assert result.intercepts.mean() == pytest.approx(
        fit.intercept, abs=0.08 * fit.u_intercept + 1e-12
    )


@pytest.mark.parametrize("name", ["timestamps", "si-units", "exact-y", "one-exact-x", "two-points"])
def test_hard_cases_simulate(name):
    fit = eiv.fit(**reference_call(name))
    assert fit.simulate().spread == pytest.approx(fit.u_slope, rel=0.04)


def test_long_trials_simulate():
    fit = eiv.fit(*honest(np.random.default_rng(1), 2000))
    assert fit.simulate(400).slopes.std() == pytest.approx(fit.u_slope, rel=0.12)


def test_the_seed_decides_the_trials():
    fit = eiv.fit(*pearson_york())
    first = fit.simulate(100, seed=1).slopes
    assert np.array_equal(first, fit.simulate(100, seed=1).slopes)
    assert not np.isin(first, fit.simulate(100, seed=2).slopes).any()


@pytest.mark.parametrize(
    "keywords", [{"trials": 0}, {"trials": 10**12}, {"seed": -1}, {"seed": "a"}]
)
def test_bad_arguments_are_refused(keywords):
    with pytest.raises(eiv.InputError, match=next(iter(keywords))):
        eiv.fit(*pearson_york()).simulate(**keywords)


def test_memory_does_not_grow_with_points_times_trials():
    fit = eiv.fit(*honest(np.random.default_rng(1), 500))
    tracemalloc.start()
    fit.simulate(5000, progress=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500 * 5000 * 8 / 2


def test_only_a_long_run_shows_progress(monkeypatch, capsys):
    fit = eiv.fit(*pearson_york())
    monkeypatch.setattr(trial_blocks, "_QUIET_SECONDS", np.inf)
    fit.simulate(100)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(trial_blocks, "_QUIET_SECONDS", -1)
    fit.simulate(100)
    assert "Simulating" in capsys.readouterr().err


def test_ols_is_biased_towards_zero_however_many_points_there_are():
    x = np.linspace(0, 10, 300)
    result = repeat(eiv.fit(x, 2 * x, 0.5, 0.25), 300, noise=4)
    flattened = 2 * x.var() / (x.var() + 2**2)
    assert result.expected_ols == pytest.approx(flattened, rel=0.005)
    assert result.by_method["ols"].mean() == pytest.approx(flattened, rel=0.01)
    assert result.by_method["york"].mean() == pytest.approx(2, rel=0.01)
    assert result.by_method["deming"] == pytest.approx(result.slopes)
    assert result.spread == pytest.approx(result.u_slope, rel=0.15)


def test_a_method_that_ignores_u_x_suffers_it_in_a_repeat():
    x = np.linspace(0, 10, 300)
    result = repeat(eiv.fit(x, 2 * x, 2, 1, method="ols"), 100)
    assert result.coverage == 0


def test_a_repeat_leaves_out_methods_that_cannot_be_used():
    assert set(repeat(eiv.fit(*pearson_york()[:2]), 10).by_method) == {"ols", "orthogonal"}


def test_the_trials_of_a_curve_spread_as_its_uncertainties_say():
    data = decay(np.random.default_rng(2)).with_uncertainty(y="0.03; gain 1 %")
    fit = eiv.fit(data, model="A*exp(-x/tau)")
    run = fit.simulate(3000)
    for name, estimate in fit.parameters.items():
        assert run.spread_of(name) == pytest.approx(estimate.u, rel=0.06)
        assert abs(run.bias_of(name)) < 0.1 * estimate.u
    assert not hasattr(run, "slopes")
