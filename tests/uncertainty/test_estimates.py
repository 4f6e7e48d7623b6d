import copy
import math
import pickle

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv
from eivwidgets.uncertainty.estimate import correlation


def test_the_area_of_a_wire():
    area = eiv.propagate("pi * d^2 / 4", {"d": eiv.Estimate(0.40, 0.01, unit="mm")})
    assert str(area) == "0.1257 ± 0.0063 mm²"
    assert str(area.to("m^2")) == "(1.257 ± 0.063) × 10⁻⁷ m²"
    assert area.to("m^2").budget[0].sensitivity == pytest.approx(math.pi * 0.2e-6)


def test_an_estimate_cannot_be_changed():
    with pytest.raises(AttributeError):
        eiv.Estimate(1, 0.1).value = 2


@pytest.mark.parametrize(
    "arguments",
    [
        *({"value": math.nan}, {"value": None}, {"value": [1, 2]}, {"value": True}, {"u": -1}),
        *({"u": math.inf}, {"dof": 0}, {"dof": math.nan}, {"distribution": "flat"}, {"unit": 3}),
        {"value": "1 ± 2"},
    ],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(eiv.InputError):
        eiv.Estimate(**{"value": 1.0, "u": 0.1, **arguments})


def test_the_mean_of_readings_has_one_degree_of_freedom_fewer():
    readings = 1e9 + np.array([0.0, 1.0, 2.0, 5.0])
    mean = eiv.Estimate.from_readings(readings, "s")
    assert (mean.value, mean.u, mean.dof) == pytest.approx((1e9 + 2, stats.sem([0, 1, 2, 5]), 3))
    assert mean.expanded(0.95) == pytest.approx(stats.t.ppf(0.975, 3) * mean.u)


@pytest.mark.parametrize(
    "same", [lambda x: x, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_result_stays_correlated_with_its_input(same):
    d = eiv.Estimate(2, 0.1, "mm")
    area = same(eiv.propagate("d^2", {"d": d}).to("m^2"))
    one = eiv.propagate("A / d^2", {"A": area, "d": d})
    assert (one.value, one.u, one.simulate(1000).u) == pytest.approx((1, 0, 0), abs=1e-14)
    assert one.warnings == ()


def test_gum_h2_gives_the_correlations_between_its_three_results():
    """JCGM 100:2008 table H.3, as quoted by other projects' tests."""
    inputs = {
        "V": eiv.Estimate(4.999, 0.003209361307, "V"),
        "I": eiv.Estimate(19.661, 0.009471008394, "mA"),
        "phi": eiv.Estimate(1.04446, 0.000752063827, "rad"),
    }
    stated = [("I", "V", -0.35531122), ("phi", "V", 0.857624211), ("phi", "I", -0.645111218)]
    r, x, z = (eiv.propagate(f, inputs, stated) for f in ("V/I*cos(phi)", "V/I*sin(phi)", "V/I"))
    found = correlation(r, x), correlation(r, z), correlation(x, z)
    assert found == pytest.approx((-0.588, -0.485, 0.993), abs=1e-3)
    assert eiv.propagate("sqrt(R^2 + X^2)", {"R": r, "X": x}).u == pytest.approx(z.u)


def test_a_correlation_can_be_stated_between_two_results():
    a = eiv.propagate("p + q", {"p": (1, 3), "q": (1, 4)})
    b = eiv.propagate("p - q", {"p": (1, 5), "q": (1, 12)})
    total = eiv.propagate("a + b", {"a": a, "b": b}, [("a", "b", 0.4)])
    assert total.u == pytest.approx(math.sqrt(25 + 169 + 2 * 0.4 * 5 * 13))
    assert total.simulate(200_000).u == pytest.approx(total.u, rel=0.01)


@pytest.mark.parametrize(
    ("correlations", "message"),
    [
        ([("a", "b", 1.2)], "between −1 and 1"),
        ([("a", "z", 0.2)], '"z" is not one of the inputs'),
        ([("a", "b", 0.2), ("b", "a", 0.3)], "twice"),
        ([("a", "b", 0.9), ("b", "c", 0.9), ("a", "c", -0.9)], "a, b, c are impossible"),
        ([("a", "b", 0.9), ("b", "c", 0.9)], "impossible"),
        ([("a", "twin", 0.5)], "known already"),
        ([("a", "b", 0.5), ("twin", "b", 0.1)], "impossible"),
        (("a", "b", 0.5), "two names and a number"),
    ],
)
def test_impossible_correlations_are_refused(correlations, message):
    a = eiv.Estimate(1, 1)
    with pytest.raises(eiv.InputError, match=message):
        eiv.propagate("a + b + c", {"a": a, "twin": a, "b": (1, 1), "c": (1, 1)}, correlations)


def test_the_budget_adds_up_with_a_row_for_the_correlations():
    result = eiv.propagate("a - 2*b", {"a": (1, 3), "b": (1, 2)}, [("a", "b", 0.5)])
    assert {row.name: row.share for row in result.budget} == pytest.approx(
        {"b": 16 / 13, "a": 9 / 13, "correlations": -12 / 13}
    )
    assert (result.budget[0].sensitivity, result.budget[0].contribution) == (-2, 4)
    assert "−92.3 %" in str(result.budget)


def test_welch_satterthwaite_sees_through_an_earlier_result():
    a, b = eiv.Estimate(1, 3, dof=4), eiv.Estimate(1, 4, dof=9)
    result = eiv.propagate("s + a", {"s": eiv.propagate("a + b", {"a": a, "b": b}), "a": a})
    assert result.dof == pytest.approx(52**2 / (6**4 / 4 + 4**4 / 9))


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_extreme_magnitudes_do_not_overflow(size):
    result = eiv.propagate("a + b", {"a": (size, 3 * size), "b": (0, 4 * size)}, [("a", "b", 1)])
    assert result.u / size == pytest.approx(7)
    assert result.simulate(10_000).u / size == pytest.approx(7, rel=0.03)


def test_a_comparison_is_in_units_of_the_combined_u():
    comparison = eiv.Estimate(10.0, 0.3, "mm").compare("1.1 ± 0.04 cm")
    assert comparison == pytest.approx(-2)
    assert comparison.p_value == pytest.approx(2 * stats.norm.sf(2))
    assert "1.00 ± 0.50 mm below" in str(comparison)
    assert eiv.Estimate(20, 0.5, "°C").compare("292.15 K") == pytest.approx(2)
    assert eiv.Estimate(20, 0.5, "°C").compare(19) == pytest.approx(2)
    with pytest.raises(eiv.InputError, match="does not convert"):
        eiv.Estimate(1, 1, "m").compare("1 s")


@pytest.mark.parametrize(
    ("distribution", "dof", "exact"),
    [
        ("normal", math.inf, stats.norm()),
        ("rectangular", math.inf, stats.uniform(-math.sqrt(3), math.sqrt(12))),
        ("triangular", math.inf, stats.triang(0.5, -math.sqrt(6), math.sqrt(24))),
        ("t", 5, stats.t(5)),
    ],
)
def test_each_distribution_is_drawn_and_expanded_as_it_should_be(distribution, dof, exact):
    estimate = eiv.Estimate(0, 1, distribution=distribution, dof=dof)
    assert stats.kstest(estimate.simulate(50_000).samples, exact.cdf).pvalue > 0.001
    assert estimate.expanded(0.95) == pytest.approx(exact.ppf(0.975))


def test_correlated_rectangular_inputs_are_drawn_with_the_stated_correlation():
    inputs = dict.fromkeys("ab", "0 ± 1, rectangular")
    result = eiv.propagate("a - b", inputs, [("a", "b", 0.9)])
    assert result.simulate(400_000).u == pytest.approx(math.sqrt(0.2), rel=0.005)


def test_a_simulation_goes_through_every_earlier_formula():
    square = eiv.propagate("x^2", {"x": (0, 1)})
    run = eiv.propagate("s + 1", {"s": square}).simulate(400_000)
    assert (run.value, run.u) == pytest.approx((2, math.sqrt(2)), rel=0.01)


def test_a_long_chain_of_results_can_be_simulated():
    total = x = eiv.Estimate(1, 0.1)
    for _ in range(1200):
        total = eiv.propagate("total + x", {"total": total, "x": x})
    assert total.simulate(2000).u == pytest.approx(120.1, rel=0.05)


def test_a_seed_repeats_a_simulation():
    runs = [eiv.propagate("a*b", {"a": (1, 1), "b": (2, 1)}).simulate(99, s).u for s in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize(
    ("formula", "x", "codes"),
    [
        ("1/x", (1, 0.05), set()),
        ("x^3", "1 ± 0.01, t, dof 1", set()),
        ("(x + 1e6) - 1e6 - x", (1, 0.1), set()),
        ("x/3", (1e9, 1e-7), set()),
        ("exp(x)", (0, 0.6), {"first_order_biased", "first_order_too_small"}),
        ("cos(x)", (0, 0.01), {"first_order_biased", "first_order_too_small"}),
        ("sin(x)", (0, 1), {"first_order_too_large"}),
        ("sqrt(x)", (1, 0.35), {"undefined_in_trials"}),
    ],
)
def test_first_order_is_checked(formula, x, codes):
    assert {notice.code for notice in eiv.propagate(formula, {"x": x}).warnings} == codes


@pytest.mark.parametrize(
    ("dof", "codes"), [(2, ["no_standard_deviation"]), (4, ["student_is_wider"]), (30, [])]
)
def test_a_simulation_says_when_student_makes_it_wider_than_u(dof, codes):
    run = eiv.Estimate(0, 1, distribution="t", dof=dof).simulate(100)
    assert [notice.code for notice in run.warnings] == codes


def test_bad_levels_and_trials_are_refused():
    estimate = eiv.Estimate(1, 0.1)
    for call in (
        lambda: estimate.expanded(95),
        lambda: estimate.simulate(10**12),
        lambda: estimate.simulate(100, seed=-1),
        lambda: estimate.simulate(100).interval(0),
    ):
        with pytest.raises(eiv.InputError):
            call()
