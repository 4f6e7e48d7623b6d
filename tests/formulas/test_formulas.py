import math

import latex2mathml.converter
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eivwidgets as eiv
from eivwidgets.formulas.column_formula import evaluate, names_in
from eivwidgets.formulas.functions import FUNCTIONS, FUNCTIONS_OF_TWO
from eivwidgets.uncertainty.typeset import latex_name, typeset
from eivwidgets.units import quotient


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("x^2/4", 2.25),
        ("x**2/4", 2.25),
        ("-x^2", -9),
        ("2^-x", 0.125),
        ("2^x^2", 512),
        ("x/2/3", 0.5),
        ("x - 1 - 1", 1),
        ("4π²x", 12 * math.pi**2),
        ("2(x + 1)", 8),
        ("x⁻¹ × 6 − 1", 1),
        ("√x", math.sqrt(3)),
        ("log(x)", math.log(3)),
        ("ln x", math.log(3)),
        ("LOG10(x)", math.log10(3)),
        ("e^(-x)", math.exp(-3)),
        ("x * sin(30°)", 1.5),
        ("1.5e3 * x", 4500),
    ],
)
def test_a_formula_means_what_it_does_on_paper(formula, value):
    assert eiv.propagate(formula, {"x": (3, 0.1)}).value == pytest.approx(value)


@pytest.mark.parametrize(
    "name",
    ["I", "E", "N", "S", "lambda", "gamma", "e", "pi", "in", "λ", "µ", "Δx", "R_0", "R₀", "x'"],
)
def test_any_name_is_an_ordinary_name(name):
    result = eiv.propagate(f"{name}^2", {name: (3, 0.1)})
    assert (result.value, result.u) == pytest.approx((9, 0.6))
    assert eiv.propagate(result.derivatives[name], {name: 3}).value == 6


def test_the_micro_sign_and_mu_are_one_name():
    assert eiv.propagate("\u00b5", {"\u03bc": 2}).value == 2


@pytest.mark.parametrize("function", FUNCTIONS)
def test_both_derivatives_of_each_function_match_a_difference_quotient(function):
    formula, x = f"{function}(x^2)", 1.3 if function == "acosh" else 0.7
    above, below = (eiv.propagate(formula, {"x": x + h}).value for h in (1e-6, -1e-6))
    result = eiv.propagate(formula, {"x": (x, 0.01)})
    slope = pytest.approx((above - below) / 2e-6)
    assert result.budget[0].sensitivity == slope
    assert eiv.propagate(result.derivatives["x"], {"x": x}).value == slope


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("x + Length", 'character 5: the name "Length" is unknown. Did you mean "length"'),
        ("x +* 2", "character 4"),
        ("2 * (x + 1", "character 5: .* never closed"),
        ("x + 1)", "character 6: .* closes nothing"),
        ("x +", "character 4: the formula ends"),
        ("x length", "operator is missing"),
        ("1/2x", "above or below the line"),
        ("sin x / 2", "where the argument"),
        ("0,5 * x", "decimals with a point"),
        ("1 + ln(x - 5)", r"character 5: ln\(x - 5\) has no value.* −2"),
        ("1 / (x - 3)", r"character 5: \(x - 3\) is zero"),
        ("(-x)^0.5", "no real value"),
        ("sqrt(x - 3)", "no finite derivative with respect to x"),
        ("exp(1000 * x)", "too large"),
        ("", "empty"),
    ],
)
def test_a_mistake_is_pointed_at(formula, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.propagate(formula, {"x": (3, 0.1), "length": 1})


@pytest.mark.parametrize(
    "formula",
    [
        *("__import__('os').getcwd()", "open('f', 'w')", "x.real", "x[0]", "lambda: 1", "'a'"),
        *("[x for x in x]", "x if x else x", "(y := 1)", "x; x", "eval(x)", "x\0", "1j"),
        *("9^9^9", "9**9**9**9", "x^9^9^9", "0 * 9^9^9", "1e999", "x^x^x^x"),
        *("(" * 33 + "x" + ")" * 33, "-" * 3000 + "x", "sin " * 900 + "x", "1^" * 900 + "x"),
        "x+" * 100_000 + "x",
    ],
    ids=lambda formula: ascii(formula[:20]),
)
def test_code_towers_and_deep_nests_are_refused(formula):
    with pytest.raises(eiv.InputError):
        eiv.propagate(formula, {"x": (3, 0.1)})


@pytest.mark.parametrize(
    "formula",
    [
        "(2*x)^999999999",
        "((((((((2*x)^60)^60)^60)^60)^60)^60)^60)^60",
        "exp(9999*9999*9999*ln(2*x))",
        "(2*x)^(x/x*9999*9999*9999)",
        "x*sqrt(9973*9967*9949*9941*9931*9929*9923*9907 + 2)",
        "sin(" * 32 + "x" + ")" * 32,
        "*".join(["(x+0.5)"] * 400),
    ],
    ids=lambda formula: formula[:20],
)
def test_a_short_formula_cannot_have_vast_derivatives(formula):
    assert eiv.propagate(formula, {"x": (0.5, 1e-20)}).u_latex.startswith(r"u(f) = \sqrt")


def formulas():
    leaves = st.sampled_from(["x", "y", "2", "3", "0.5", "pi"])
    return st.recursive(
        leaves,
        lambda inner: (
            st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
            | st.builds("{}({})".format, st.sampled_from(["sqrt", "ln", "sin", "exp", "-"]), inner)
        ),
        max_leaves=7,
    )


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(formulas())
def test_the_written_derivatives_give_the_sensitivities_that_were_used(formula):
    values = {"x": 0.7, "y": 1.9}
    try:
        result = eiv.propagate(formula, {name: (value, 0.01) for name, value in values.items()})
    except eiv.InputError:
        return
    sensitivities = {row.name: row.sensitivity for row in result.budget}
    for name, text in result.derivatives.items():
        assert eiv.propagate(text, values).value == pytest.approx(
            sensitivities[name], rel=1e-9, abs=1e-9
        )


@pytest.mark.parametrize(
    ("formula", "derivative"),
    [
        ("a * pi * x^2 / 4", "a*pi*x/2"),
        ("4*pi^2*a/(x/10)^2", "-800*pi^2*a/x^3"),
        ("0.5*a*x^2 + 0.606*x", "a*x + 0.606"),
        ("2*pi*sqrt(x/a)", "pi/(sqrt(x/a)*a)"),
        ("a*x/(a + x)", "a/(a + x) - a*x/(a + x)^2"),
        ("a*exp(-b/x)", "a*exp(-b/x)*b/x^2"),
        ("x^a", "a*(x^(a - 1))"),
        ("atan2(x, a)", "a/(x^2 + a^2)"),
        ("const.h/x", "-const.h/x^2"),
        ("x - x", "0"),
    ],
)
def test_a_derivative_is_written_as_by_hand(formula, derivative):
    assert eiv.propagate(formula, {"x": 3, "a": 2, "b": 1}).derivatives["x"] == derivative


@pytest.mark.parametrize(
    "formula",
    [
        *(f"{name}({pair})" for name in FUNCTIONS_OF_TWO for pair in ("x^2, y*x", "y*x, x^2")),
        *("number(x, mm)^2", "quantity(2*number(x, mm), s)", "x*quantity(3, s)"),
    ],
)
def test_the_derivatives_of_the_other_functions_match_a_difference_quotient(formula):
    def at(x, text=formula):
        return eiv.propagate(text, {"x": (x, 0.01, "cm"), "y": "19 mm"})

    result = at(0.7)
    slope = pytest.approx((at(0.7 + 1e-6).value - at(0.7 - 1e-6).value) / 2e-6)
    assert next(row.sensitivity for row in result.budget if row.name == "x") == slope
    assert at(0.7, result.derivatives["x"]).to(quotient(result.unit, "cm")).value == slope


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("max(x)", "two or more"),
        ("ATAN2(x, 1)", "spreadsheet"),
        ("sin(x, 1)", "decimals with a point"),
        ("number(x)", "needs a unit"),
        ("kelvin(x)", "x has no unit, so it cannot be taken in K"),
        ("number(x, mm", "never closed"),
        ("const.q", "not one of the constants"),
    ],
)
def test_a_mistake_in_a_newer_function_is_pointed_at(formula, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.propagate(formula, {"x": (3, 0.1)})


def test_the_working_is_typeset():
    result = eiv.propagate("a / b^2", {"a": (1, 0.1), "b": (2, 0.1)}, [("a", "b", 0.5)])
    working = typeset(result, "rho")
    assert working.formula == r"\rho = \frac{a}{b^{2}}"
    assert working.derivatives["a"] == r"\frac{\partial \rho}{\partial a} = \frac{1}{b^{2}}"
    assert r"\mathrm{cov}(a, b)" in result.u_latex
    assert "<msqrt>" in latex2mathml.converter.convert(result.u_latex)


def test_names_are_typeset_and_cannot_act_as_latex():
    names = ["R0", "lambda_max", "Δx", "slope"]
    assert [latex_name(name) for name in names] == [
        *("R_{0}", r"\lambda_{\mathrm{max}}", r"\Delta x", r"\mathrm{slope}")
    ]
    assert r"\input" not in eiv.propagate(r"`\input{a}`", {r"\input{a}": (1, 1)}).u_latex


def test_columns_keep_their_own_units_and_shape():
    side = np.array([[1.0, 2.0], [3.0, 4.0]])
    result = evaluate("L^2 + d*L", {"L": side, "d": 10 * side}, {"L": "cm", "d": "mm"})
    assert result.unit == "cm²"
    np.testing.assert_allclose(result.values, 2 * side**2)
    np.testing.assert_allclose(result.gradients["d"], side / 10)


@pytest.mark.filterwarnings("error")
def test_a_row_with_no_value_comes_back_as_nan():
    result = evaluate("ln V", {"V": np.array([math.e, -1])}, {"V": "mV"})
    np.testing.assert_allclose(result.values, [1, np.nan])


@pytest.mark.parametrize("formula", ["1/T", "1/(T + 273.15)"])
def test_an_arrhenius_axis_is_in_kelvin_once(formula):
    result = evaluate(formula, {"T": np.array([26.85])}, {"T": "°C"})
    assert (result.values[0], result.unit) == (pytest.approx(1 / 300), "K⁻¹")


def test_a_heading_with_spaces_is_one_name():
    assert names_in("Fall time^2 * pi / `a-b`", ["Fall time"]) == ("Fall time", "a-b")
