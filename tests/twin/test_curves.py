"""The twin's curves, and its series with shared parameters, are Python's to 1e-6."""

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.fitting.methods import CONVENTIONS, METHODS
from eivwidgets.formulas.functions import FUNCTIONS, FUNCTIONS_OF_TWO
from eivwidgets.formulas.parser import parse_formula
from eivwidgets.session.twin_input import tree_of
from support.node import run_typescript
from support.twin import assert_same, twin_fits, twin_series

# Each formula with its true values, and the ends of x.
EXPERIMENTS = {
    "A*exp(-x/tau) + c": ({"A": 5, "tau": 2.5, "c": 0.3}, (0, 10)),
    "a*x^n": ({"a": 2, "n": 1.5}, (0.5, 6)),
    "A*exp(-(x-m)^2/(2*s^2)) + b + k*x": ({"A": 8, "m": 5, "s": 1, "b": 1, "k": 0.1}, (0, 10)),
    "A*exp(-g*x)*cos(w*x + p)": ({"A": 4, "g": 0.15, "w": 1.3, "p": 0.4}, (0, 10)),
    "V*x/(K + x)": ({"V": 9, "K": 2}, (0.2, 12)),
    "a + b*x + c*x^2 + d*x^3": ({"a": 1, "b": -2, "c": 0.7, "d": -0.05}, (0, 9)),
}
DECAY = "A*exp(-x/tau) + c"


def measured(formula, seed=0, count=30, rho=None, **other_truth):
    truth, ends = EXPERIMENTS[formula]
    rng, x = np.random.default_rng(seed), np.linspace(*ends, count)
    names = {"x": x, "exp": np.exp, "cos": np.cos, **truth, **other_truth}
    y = eval(formula.replace("^", "**"), names)
    ux, uy = rng.uniform(0.02, 0.08, count), rng.uniform(0.05, 0.2, count)
    return eiv.Data(rng.normal(x, ux), rng.normal(y, uy), ux, uy, rho)


def assert_agreement(cases):
    """Both start from the true values, as the twin starts from the last move's."""
    starts = [EXPERIMENTS[keywords["model"]][0] for _, keywords in cases]
    sent = [(*case, start.values()) for case, start in zip(cases, starts, strict=True)]
    for (data, keywords), start, twin in zip(cases, starts, twin_fits(sent), strict=True):
        free = {
            name: value for name, value in start.items() if name not in keywords.get("fixed", ())
        }
        for name, (low, high) in keywords.get("bounds", {}).items():
            free[name] = np.clip(free[name], low, high)
        assert_same(twin, eiv.fit(data, start=free, **keywords), 1e-6)


@pytest.mark.parametrize("formula", EXPERIMENTS)
def test_each_convention_agrees_with_and_without_correlations_and_scaling(formula):
    assert_agreement(
        [
            (measured(formula, rho=rho), {"model": formula, "uncertainty": kind, "scale": scale})
            for kind in CONVENTIONS
            for rho, scale in ((None, None), (0.6, True))
        ]
    )


def test_points_dragged_far_off_and_bars_stretched_agree():
    rng, fits = np.random.default_rng(1), []
    for seed, formula in enumerate(10 * list(EXPERIMENTS)):
        data = measured(formula, seed)
        x, y, ux, uy = (column.copy() for column in (data.x, data.y, data.ux, data.uy))
        row = rng.integers(len(x))
        x[row], y[row] = rng.uniform(x.min(), x.max()), rng.uniform(y.min(), y.max())
        uy[row] *= rng.uniform(1, 4)
        ux[rng.integers(len(x))] *= rng.choice([0, 8])
        fits.append(eiv.fit(x, y, ux, uy, model=formula, start=EXPERIMENTS[formula][0]))
    # Such points make several minima. The twin is in Python's, where the last move left it.
    cases = [
        (fit.data, {"model": fit.settings.model}, [p.value + p.u for p in fit.plain_parameters])
        for fit in fits
    ]
    for twin, fit in zip(twin_fits(cases), fits, strict=True):
        assert_same(twin, fit, 1e-6, typical_residual=np.sqrt(fit.chi2 / fit.dof))


def test_each_method_missing_and_shared_uncertainties_and_extra_scatter_agree():
    d = measured(DECAY)
    spared = np.arange(len(d)) != 3
    shared = d.with_uncertainty(x="0.05; gain 1 %", y="0.1; offset 0.05; gain 2 %")
    cases = [(d, {"method": method}) for method in METHODS]
    cases += [(eiv.Data(d.x, d.y), {}), (eiv.Data(d.x, d.y, d.ux, d.uy * spared), {})]
    cases += [(eiv.Data(d.x, d.y, d.ux * spared, d.uy * spared), {})]
    cases += [(shared, {"uncertainty": kind}) for kind in CONVENTIONS]
    cases += [(eiv.Data(d.x, d.y, d.ux / 3, d.uy / 3), {"scatter": True})]
    assert_agreement([(data, {"model": DECAY, **keywords}) for data, keywords in cases])


@pytest.mark.parametrize("kind", CONVENTIONS)
def test_fixed_and_bounded_parameters_agree(kind):
    limits = [
        {"fixed": {"c": 0}},
        {"fixed": {"tau": "2.4 ± 0.1"}},
        {"bounds": {"tau": (0, 10)}},
        {"bounds": {"c": (0.5, None)}},
        {"bounds": {"tau": (None, 2.2)}, "fixed": {"A": "5 ± 0.2"}},
    ]
    common = {"model": DECAY, "uncertainty": kind}
    assert_agreement([(measured(DECAY), common | each) for each in limits])


def test_units_and_si_magnitudes_agree():
    d = measured(DECAY)
    data = eiv.Data(d.x * 1e-7, d.y * 1e-12, d.ux * 1e-7, d.uy * 1e-12, x_unit="s", y_unit="A")
    keywords = {"model": "I*exp(-x/(R*C)) + c", "fixed": {"R": "2 ± 0.1 kohm"}}
    fit = eiv.fit(data, **keywords)
    near = [1.1 * parameter.value for parameter in fit.plain_parameters]
    assert_same(twin_fits([(data, keywords, near)])[0], fit, 1e-6)


def test_a_line_with_a_fixed_intercept_agrees():
    data, keywords = measured("a*x^n"), {"fixed": {"intercept": "-3 ± 0.5"}}
    assert_same(twin_fits([(data, keywords, [4, 0])])[0], eiv.fit(data, **keywords), 1e-6)


@pytest.mark.parametrize(
    "keywords",
    [
        {"shared": ["intercept"]},
        {"shared": ["slope"], "uncertainty": "adjusted", "scale": True},
        {"shared": ["slope"], "through": (1.0, 2.0)},
        {"shared": ["slope"], "method": "ols"},
        {"shared": ["intercept"], "scatter": True},
        {"shared": ["tau", "c"], "model": DECAY},
        {
            "shared": ["tau"],
            "model": DECAY,
            "fixed": {"c": "0.3 ± 0.1"},
            "uncertainty": "curvature",
        },
    ],
)
def test_series_with_shared_parameters_agree(keywords):
    series = {name: measured(DECAY, seed, 12 + seed, A=4 + seed) for seed, name in enumerate("abc")}
    near = [5, 2.5, 0.3] if "model" in keywords else None
    (twins,) = twin_series([(series, keywords, near)])
    for twin, fit in zip(twins, eiv.fit(series, **keywords).values(), strict=True):
        assert_same(twin, fit, 1e-6)


def test_what_allows_no_curve_is_refused():
    d = measured(DECAY)
    cases = [
        (d[:2], {"model": DECAY}, [5, 2.5, 0.3]),
        (d, {"model": "a*b*x"}, [1, 1]),
        (d, {"model": "a*sqrt(x - b)"}, [1, 5]),
        (d, {"model": DECAY}, None),
    ]
    assert twin_fits(cases) == [None] * len(cases)


def test_every_function_has_pythons_value_and_the_derivatives_of_its_values():
    texts = [f"{name}(x)" for name in FUNCTIONS if name != "acosh"] + ["acosh(1 + x)"]
    texts += [f"{name}({a}, {b})" for name in FUNCTIONS_OF_TWO for a, b in (("x", 2), (0.7, "x"))]
    texts += ["x^x", "-x - 2 + x^3 - 1/x/x*3 + x", "2/x"]
    step = 1e-4
    work = """(twin, [trees, places]) => trees.map((tree) => {
        const tape = new twin.Tape(["x"]);
        const value = tape.add(tree);
        const first = tape.derivative(value, 0);
        const all = [value, first, tape.derivative(first, 0)];
        return places.map((x) => {
            tape.values[0] = x;
            tape.run();
            return all.map((place) => tape.values[place]);
        });
    })"""
    trees = [tree_of(parse_formula(text, ["x"]).root) for text in texts]
    found = run_typescript("twin/index.ts", work, [trees, [0.4 - step, 0.4, 0.4 + step]])
    for text, (below, here, above) in zip(texts, np.array(found), strict=True):
        assert here[0] == pytest.approx(eiv.propagate(text, {"x": 0.4}).value, rel=1e-13), text
        assert here[1:] == pytest.approx((above - below)[:2] / (2 * step), rel=1e-6, abs=1e-9), text
