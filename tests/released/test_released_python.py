"""Data, fits and estimates give the released numbers."""

import numpy as np
import pandas as pd
import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path

X, Y = [1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.3]
UX, UY = [0.1, 0.1, 0.2, 0.2, 0.3], [0.2, 0.3, 0.2, 0.4, 0.3]
LINKED = 0.04 * np.eye(5) + 0.01
ESTIMATE = "value u unit dof"


@pytest.fixture
def wire():
    return eiv.fit(eiv.read("wire.csv"))


@pytest.mark.parametrize("name", ["wire", "pendulum.csv", "pearson_york", "calibration"])
def test_an_example(name, as_released, of_data, of_fit):
    fit = eiv.fit(eiv.read(example_path(name)))
    assert isinstance(fit, eiv.Fit) and isinstance(fit.data, eiv.Data)
    assert fit.data.warnings == ()
    as_released(of_data(fit.data) | of_fit(fit) | {"codes": [n.code for n in fit.warnings]})


BOTH = {"ux": UX, "uy": UY}
FITS = {
    "no_u": {},
    "uy": {"uy": 0.2},
    "ux": {"ux": 0.1},
    "both": BOTH,
    "rho": BOTH | {"rho": 0.4},
    "scale": BOTH | {"scale": True},
    "through": BOTH | {"through": (0.5, 1)},
    "ratio": {"method": "deming", "ratio": 3},
    "cov_y": {"cov_y": LINKED},
    "matrices": {"cov_x": LINKED / 4, "cov_y": LINKED},
    **{m: BOTH | {"method": m} for m in ("auto", "york", "wls", "ols", "deming", "orthogonal")},
    **{u: BOTH | {"uncertainty": u} for u in ("propagation", "adjusted", "curvature")},
}


@pytest.mark.parametrize("case", FITS)
def test_a_fit(case, as_released, of_fit, members):
    fit = eiv.fit(X, Y, **FITS[case])
    arrays = members(fit, "residuals normalized_residuals influence cov_x cov_y")
    intervals = [fit.slope_interval(), fit.slope_interval(0.68)]
    as_released(of_fit(fit) | arrays | {"intervals": intervals})


def test_other_ways_to_a_slope(wire, as_released, members):
    found = members(
        wire.max_min_gradient(), "steepest shallowest slope u_slope steepest_line shallowest_line"
    )
    for name in ("york_steps", "effective_variance_steps"):
        steps = getattr(eiv.fit(eiv.read("pearson_york.csv")), name)()
        found[name] = [steps.slopes[:3], steps.slopes[-1], steps.chi2[:3]]
        found[name] += [steps.converged, steps.reaches_fit]
    as_released(found)


def test_a_seed_repeats_the_experiment_alike(wire, as_released, members):
    trials = wire.simulate(trials=200, seed=3, progress=False)
    arrays = members(trials, "slopes intercepts u_slopes")
    assert {len(array) for array in arrays.values()} == {200}
    as_released(members(trials, "spread bias true_slope") | {k: v[:4] for k, v in arrays.items()})


def test_data_are_copied_compared_and_immutable(wire):
    x = np.array(X, dtype=float)
    data = eiv.Data(x, pd.Series(Y), 0.1, UY, 0.2, "t", "s", "h", "m")
    x[0] = 99
    assert len(data) == 5
    assert data == eiv.Data(X, Y, [0.1] * 5, UY, [0.2] * 5, "t", "s", "h", "m")
    assert data != eiv.Data(X, Y, 0.1, UY, 0.2, "t", "s", "h", "cm")
    assert not data.x.flags.writeable
    for thing, name in ((data, "x"), (wire, "slope"), (eiv.Estimate(1, 0.1), "value")):
        with pytest.raises(AttributeError):
            setattr(thing, name, 0)


RULES = [
    *("0.02", "20 mohm", "2 %", "50 ppm", "0.5 % + 0.02", "0.5 % + 2 digits of 0.01"),
    *("0.5 % + 0.1 % of range 20", "limit 1 %", "resolution 0.1", "sqrt(N)", "0.01*R + 0.1"),
    *("stated; 1 %", "offset 0.05", "gain 1 %", "gain limit 1 %"),
]


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_for_u(rule, as_released):
    fit = eiv.fit(eiv.read("wire.csv").with_uncertainty(y=rule))
    as_released([fit.data.uy, fit.slope, fit.u_slope, fit.u_intercept])


RECIPES = {
    "digit": lambda data: data.with_uncertainty(0.002, "0.5 % + 2 digits", digit=0.01),
    "digit_as_text": lambda data: data.with_uncertainty(y="1% + 2d", digit="10 ms"),
    "list_of_rules": lambda data: data.with_uncertainty(x=["resolution 1 mm", "0.002"]),
    "list_of_numbers": lambda data: data.with_uncertainty(y=[0.01, 0.02, 0.03]),
    "columns_of_readings": lambda data: data.with_uncertainty(y="readings T, T2, T3"),
    "lists_of_readings": lambda data: data.with_uncertainty(
        y=[[1.28, 1.26, 1.27], [1.54, 1.57], [1.80, 1.79, 1.82]]
    ),
    "square": lambda data: data.transform(y="T^2"),
    "logarithms": lambda data: data.transform("ln(L)", "ln(T)"),
    "correlated_axes": lambda data: data.transform(x="L*T"),
    "by_name": lambda data: data.transform(y="T^2").with_uncertainty(T=0.02),
    "back": lambda data: data.transform(y="T^2").transform(y="T"),
}


@pytest.mark.parametrize("case", RECIPES)
def test_a_recipe(case, put, as_released, of_data):
    text = """L (m),T (s),u(L),u(T),T2 (s),T3 (s)
0.4,1.28,0.003,0.01,1.26,1.27
0.6,1.54,0.003,0.01,1.57,1.55
0.8,1.80,0.003,0.01,1.79,1.82
"""
    as_released(of_data(RECIPES[case](eiv.read(put("swings.csv", text)))))


INPUTS = [
    *("0.40 ± 0.01 mm", "0.40(1) mm", "0,40 +/- 0,01 mm", "(1.2 +- 0.1)e-3", "5 V ± 2 %"),
    *("(1.2 ± 0.1) × 10^-3", "5 V ± 20 mV", "(50 ± 2) %", "1.602e-9 C"),
    *("mean(0.41, 0.40, 0.38) mm", "1 ± 0.1, rectangular", "1 ± 0.1, triangular"),
    *("1 ± 0.1, t, dof 9", "0.40 ± 0.005 mm, half-width", "3 ± 0.1 kOhm", "4.2 ± 0.1 J/kg K"),
]


@pytest.mark.parametrize("text", INPUTS, ids=range(len(INPUTS)))
def test_an_input_as_text(text, as_released, members):
    estimate = eiv.Estimate(text)
    as_released(members(estimate, ESTIMATE) | {"text": text, "str": str(estimate)})


FUNCTIONS = "ln log log10 log2 sqrt cbrt abs exp sin cos tan cot asin acos atan sinh cosh tanh"
FORMULAS = {
    **{name: (f"{name}(a)", {"a": (0.5, 0.01)}) for name in FUNCTIONS.split()},
    "areas": ("asinh(a) + acosh(1 + a) + atanh(a)", {"a": (0.5, 0.01)}),
    "angles": ("sin(radians(a)) + cos²(30°)", {"a": (20, 0.5)}),
    "degrees": ("degrees(a)", {"a": (0.5, 0.01)}),
    "products": ("4π²L/T**2", {"L": "99.5 ± 0.2 cm", "T": "2.00 ± 0.01 s"}),
    "names": ("e*lambda + `a b` − I", {"e": 2, "lambda": (3, 0.1), "a b": 1, "I": (1, 0.2)}),
    "max_as_a_name": ("(max - min)/2", {"max": (5, 0.1), "min": (1, 0.1)}),
    "ohm": ("V / I", {"V": "4.999 ± 0.003 V", "I": "19.661 ± 0.009 mA"}),
    "correlated": ("a / b", {"a": (5, 0.1), "b": (2, 0.1)}, [("a", "b", -0.36)]),
    "temperatures": ("T - T0", {"T": "30.0 ± 0.2 °C", "T0": "20.0 ± 0.2 °C"}),
    "complement": ("sin(90 - theta)", {"theta": "30.0 ± 0.5 deg"}),
}


@pytest.mark.parametrize("case", FORMULAS)
def test_a_formula(case, as_released, members):
    as_released(members(eiv.propagate(*FORMULAS[case]), ESTIMATE))


def test_a_derived_quantity(wire, as_released, members):
    d = eiv.Estimate(0.40, 0.01, "mm", "rectangular", 9)
    rho = wire.derive("slope * pi * d^2 / 4", {"d": d})
    compared = rho.compare("(6.9 ± 0.1)e-7 ohm m")
    trials = rho.simulate(trials=2000, seed=2)
    assert isinstance(compared, float) and len(trials.samples) == 2000
    assert set(rho.derivatives) == {"slope", "d"} and r"\sqrt" in rho.u_latex
    styles = [{}, {"digits": 1}, {"digits": "pdg"}, {"decimal": ","}]
    styles += [{"notation": name} for name in ("pm", "parentheses", "latex")]
    as_released(
        members(rho, ESTIMATE)
        | {
            "texts": [str(rho), *(rho.format(**style) for style in styles)],
            "to": members(rho.to("uohm cm"), ESTIMATE),
            "expanded": [rho.expanded(), rho.expanded(level=0.68)],
            "compare": [compared, members(compared, "difference u unit dof p_value")],
            "simulate": members(trials, "value u unit trials"),
            "intervals": [trials.interval(), trials.interval(level=0.68)],
        }
    )


def test_a_budget(as_released, members):
    fit = eiv.fit(eiv.read("wire.csv").with_uncertainty(y="gain 1 %"))
    inputs = {"a": "1 ± 0.03, triangular", "b": "2 ± 0.01"}
    budget = fit.derive("slope * a * b", inputs, [("a", "b", 0.5)]).budget
    more = "name value u unit distribution dof sensitivity contribution"
    as_released([members(row, "kind share " + more * (row.kind == "input")) for row in budget])


def test_reading_the_line(wire, as_released, members):
    estimates = [
        wire.predict(50),
        wire.predict(50, ux=0.3),
        wire.predict("0.5 m", "2 %"),
        wire.invert([3.02, 2.98], uy=0.04),
        eiv.fit(X, Y).invert(5),
        wire.derive("intercept / slope"),
        eiv.propagate("b - a", {"a": wire.predict(20), "b": wire.predict(21)}),
        eiv.Estimate.from_readings([0.41, 0.40, 0.38, 0.41], unit="mm"),
    ]
    as_released([members(estimate, ESTIMATE) for estimate in estimates])


REFUSED = {
    "nan": lambda: eiv.Data([1, 2, np.nan], [1, 2, 3]),
    "lengths": lambda: eiv.fit(X, Y[:3]),
    "negative_u": lambda: eiv.fit(X, Y, uy=-1),
    "method": lambda: eiv.fit(X, Y, method="best"),
    "no_file": lambda: eiv.read("absent.csv"),
    "no_column": lambda: eiv.read("wire.csv", y="absent"),
    "no_example": lambda: example_path("absent"),
    "no_input": lambda: eiv.propagate("a * b", {"a": 1}),
    "dimensions": lambda: eiv.propagate("a + b", {"a": "1 m", "b": "1 s"}),
    "two_readings": lambda: eiv.propagate("1/2x", {"x": 1}),
}


@pytest.mark.parametrize("case", REFUSED)
def test_bad_input_is_an_input_error(case):
    with pytest.raises(eiv.InputError):
        REFUSED[case]()
