"""Several series, apart and with shared parameters."""

import math

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv
from eivwidgets.fitting.series.together import MOST_SERIES, fit_series
from eivwidgets.messages import DoubtWarning
from support.fitting import cases_of, codes, decay

X = np.arange(1.0, 9)


def line(slope, intercept, seed, uy=0.1, noise=0.1, x=X, **labels):
    y = intercept + slope * x + noise * np.random.default_rng(seed).standard_normal(len(x))
    return eiv.Data(x, y, None, uy, **labels)


def wires(**more):
    return {"thin": line(2, 0.5, 1, **more), "thick": line(1, 0.5, 2, **more)}


@pytest.mark.parametrize("case", cases_of("series"), ids=lambda case: case["name"])
def test_a_reference_case(case):
    def matches(estimate, value, u):
        return (estimate.value, estimate.u) == pytest.approx(
            (float(value), float(u)), rel=case["rtol"]
        )

    fits = eiv.fit(
        {name: eiv.Data(**each) for name, each in case["series"].items()}, **case["call"]
    )
    assert (fits.chi2, fits.dof) == (pytest.approx(float(case["chi2"]), case["rtol"]), case["dof"])
    for series, parameters in case["parameters"].items():
        assert all(matches(fits[series].parameters[n], *pair) for n, pair in parameters.items())
    wanted = case["difference"]
    name, (one, other) = wanted["parameter"], wanted["of"]
    inputs = {"a": fits[one].parameters[name], "b": fits[other].parameters[name]}
    for found in (eiv.propagate("a - b", inputs), fits.derive(f"{name}_{one} - {name}_2")):
        assert matches(found, wanted["value"], wanted["u"])
    distance = float(wanted["value"]) / float(wanted["u"])
    assert fits.compare(name).chi2 == pytest.approx(distance**2, rel=1e-5)


@pytest.mark.parametrize("uy", [0.1, None])
def test_a_shared_intercept_is_that_of_one_linear_regression(uy):
    series = wires(uy=uy)
    fits = eiv.fit(series, shared="intercept")
    design = np.column_stack([np.r_[X, 0 * X], np.r_[0 * X, X], np.ones(16)])
    values, (s,), *_ = np.linalg.lstsq(
        design, np.r_[series["thin"].y, series["thick"].y], rcond=None
    )
    u = np.sqrt(np.linalg.inv(design.T @ design).diagonal()) * (uy or math.sqrt(s / 13))
    thin, thick = fits.values()
    assert (thin.slope, thick.slope, thick.intercept) == pytest.approx(values)
    assert (thin.u_slope, thick.u_slope, thick.u_intercept) == pytest.approx(u)
    k = stats.norm.ppf(0.975) if uy else stats.t.ppf(0.975, 13)
    assert thin.interval("slope") == pytest.approx((values[0] - k * u[0], values[0] + k * u[0]))
    assert fits.derive("intercept_thin - intercept_thick").u == pytest.approx(0, abs=1e-12)
    assert thin.simulate(2000).spread == pytest.approx(u[0], rel=0.08)
    assert fits.warnings == thin.warnings == ()


def test_units_are_converted_to_the_first_series_or_refused_by_name():
    first, second = wires(x_unit="cm", y_unit="V").values()
    other = eiv.Data(second.x * 10, second.y * 1000, None, 100, x_unit="mm", y_unit="mV")
    fits = eiv.fit({"a": first, "b": other})
    assert (fits["b"].slope, fits["b"].data.x_unit) == (pytest.approx(eiv.fit(second).slope), "cm")
    with pytest.raises(eiv.InputError, match="clock"):
        eiv.fit({"a": first, "clock": line(1, 0, 1, x_unit="s", y_unit="V")})


@pytest.mark.parametrize(
    ("bad", "shared", "words"),
    [
        (eiv.Data([1], [2], None, 0.1), [], "Too few"),
        (eiv.Data([], []), ["intercept"], "Too few"),
        (eiv.Data([0, 0], [1, 2], None, 0.1), ["intercept"], "x are equal"),
        (line(1, 0, 3, uy=None), ["intercept"], "no uncertainties"),
    ],
)
def test_a_series_that_cannot_be_fitted_is_named_and_hides_no_other(bad, shared, words):
    with pytest.warns(DoubtWarning, match='"third"'):
        fits = eiv.fit({**wires(), "third": bad}, shared=shared)
    assert list(fits) == ["thin", "thick"] and "third" not in fits
    assert fits.chi2 == pytest.approx(eiv.fit(wires(), shared=shared).chi2)
    assert codes(fits) == ["series_not_fitted"] and words in repr(fits)
    with pytest.raises(eiv.InputError, match=f'"third".*{words}'):
        fits["third"]


def test_one_point_is_enough_for_a_series_that_shares_its_slope():
    fits = eiv.fit({"long": line(2, 0, 1), "one": eiv.Data([3], [10], None, 0.1)}, shared=["slope"])
    assert fits["one"].intercept == pytest.approx(10 - 3 * fits["long"].slope)
    assert "one" in repr(fits)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: eiv.fit({}), "no series"),
        (lambda: eiv.fit({"a": (X, X)}), '"a" is a tuple'),
        (lambda: eiv.fit({"a": eiv.Data([1], [2])}), '"a" could not be fitted. Too few'),
        (lambda: eiv.fit(wires(), uy=1), "uy was given beside"),
        (lambda: eiv.fit(wires(), shared=["offset"]), '"offset".*slope and intercept'),
        (lambda: eiv.fit(wires(), model="a*x^n", shared=["tau"]), '"tau".*a and n'),
        (lambda: eiv.fit(dict.fromkeys(range(MOST_SERIES + 1), line(1, 0, 1))), "limit is 1,000"),
        (lambda: eiv.fit(wires())["fat"], '"fat".*"thin" and "thick"'),
        (lambda: eiv.fit(wires(), shared=["slope"]).compare("slope"), "by design"),
        (lambda: eiv.fit({"a": line(1, 0, 1)}).compare("slope"), "two or more"),
        (lambda: eiv.fit(wires(), shared=["slope"]).crossing("thin", "thick"), "do not cross"),
        (lambda: eiv.fit(wires()).crossing("thin", "thin"), "twice"),
        (lambda: eiv.fit(wires()).derive("2*slope"), "as in slope_thin"),
        (lambda: eiv.fit(wires()).collect("slope"), "not numbers"),
        (lambda: eiv.fit(wires()).collect("slope", x=[1, 2, 3]), "2 series, and x has 3"),
        (lambda: eiv.fit(wires()).collect("slope", x={"thin": 1}), '"thick"'),
    ],
)
def test_bad_input_is_refused_by_name(call, words):
    with pytest.raises(eiv.InputError, match=words):
        call()


def test_sharing_what_differs_is_warned_of():
    fits = eiv.fit(wires(), shared=["slope"])
    assert codes(fits) == ["scatter_too_large", "not_shared"]
    assert codes(eiv.fit(wires(uy=None), shared=["slope"])) == ["not_shared"]


def test_series_with_shared_parameters_have_one_scatter():
    series = wires(noise=0.5)
    fits = eiv.fit(series, shared=["intercept"], scatter=True)
    assert fits["thin"].scatter == fits["thick"].scatter
    wide = eiv.fit(wires(noise=0.5, uy=math.hypot(0.1, fits["thin"].scatter)), shared=["intercept"])
    assert (wide.chi2, wide["thin"].u_slope) == pytest.approx((13, fits["thin"].u_slope))
    assert fits.chi2 == pytest.approx(eiv.fit(series, shared=["intercept"]).chi2)
    assert (
        eiv.fit(series, scatter=True)["thin"].scatter
        == eiv.fit(series["thin"], scatter=True).scatter
    )


@pytest.mark.parametrize("shared", [[], ["intercept"]])
def test_one_meters_gain_cancels_in_a_ratio_and_is_said_to(shared):
    series = {name: data.with_uncertainty(y="0.1; gain 5 %") for name, data in wires().items()}
    fits, plain = eiv.fit(series, shared=shared), eiv.fit(wires(), shared=shared)
    assert fits.derive("slope_1/slope_2").u == pytest.approx(plain.derive("slope_1/slope_2").u)
    assert fits.compare("slope").chi2 == pytest.approx(plain.compare("slope").chi2)
    assert fits.compare("slope").mean.u > 0.05 * fits.compare("slope").mean.value
    assert codes(fits) == ["one_instrument"]


def test_a_fixed_value_with_an_uncertainty_is_one_value_for_all_series():
    rng = np.random.default_rng(1)
    series = {"a": decay(rng), "b": decay(rng)}
    fits = eiv.fit(series, model="A*exp(-x/(R*C))", fixed={"R": "2 ± 0.5"})
    exact = eiv.fit(series, model="A*exp(-x/(R*C))", fixed={"R": 2})
    assert fits.derive("C_a/C_b").u == pytest.approx(exact.derive("C_a/C_b").u, rel=1e-4)


def test_names_in_formulas_never_mean_another_series():
    fits = eiv.fit({"2": line(2, 0, 1), "1": line(1, 0, 2), "Run #3": line(3, 0, 3)})
    assert fits.derive("slope_1").value == fits["1"].slope
    assert fits.derive("slope_Run_3").value == fits["Run #3"].slope


def test_comparing_is_the_weighted_mean_and_its_chi2():
    fits = eiv.fit({str(i): line(2, i, i, uy=0.1 * i, noise=0.1 * i) for i in (1, 2, 3)})
    values, w = np.array([(fit.slope, fit.u_slope**-2) for fit in fits.values()]).T
    mean, found = values @ w / w.sum(), fits.compare("slope")
    chi2 = w @ (values - mean) ** 2
    assert (found.mean.value, found.mean.u, found.chi2) == pytest.approx(
        (mean, w.sum() ** -0.5, chi2)
    )
    assert (found.dof, found.p_value) == (2, pytest.approx(stats.chi2.sf(chi2, 2)))
    assert "agree" in repr(found) and str(found.mean) in repr(found)
    assert "differ in intercept" in repr(fits.compare("intercept"))


def test_comparing_uncertainties_from_the_scatter_is_welchs_test():
    series = {"a": line(0, 5, 1, None, 0.1, X[:4]), "b": line(0, 5.3, 2, None, 0.4)}
    expected = stats.ttest_ind(series["a"].y, series["b"].y, equal_var=False).pvalue
    assert eiv.fit(series, model="constant").compare("c").p_value == pytest.approx(expected)


@pytest.mark.parametrize("start", [0, 1.7e9])
def test_two_lines_cross_where_their_formula_says(start):
    def fitted(offset):
        series = {"before": line(-1, 10, 1), "after": line(2, -5, 2)}
        labels = {"x_unit": "mL", "y_unit": "mS"}
        return eiv.fit(
            {n: eiv.Data(d.x + offset, d.y, 0.02, 0.1, **labels) for n, d in series.items()}
        )

    near = fitted(0)
    x = near.derive("(intercept_2 - intercept_1)/(slope_1 - slope_2)")
    y = near.derive("intercept_1 + slope_1*x", {"x": x})
    found = fitted(start).crossing("before", "after")
    assert (found[0].value - start, found[0].u, found[1].value, found[1].u) == pytest.approx(
        (x.value, x.u, y.value, y.u)
    )
    assert [(each.unit, each.warnings) for each in found] == [("mL", ()), ("mS", ())]


def test_curves_that_cross_twice_say_so():
    series = {
        "up": eiv.Data(X, (X - 4) ** 2, None, 0.1),
        "down": eiv.Data(X, 8 - (X - 4) ** 2, None, 0.1),
    }
    fits = eiv.fit(series, model="quadratic")
    with pytest.warns(DoubtWarning, match="near=6") as heard:
        assert fits.crossing("up", "down")[0].value == pytest.approx(2)
    x, y = fits.crossing("up", "down", near=6)
    assert (len(heard), x.value, y.value, x.warnings) == (1, pytest.approx(6), pytest.approx(4), ())


def test_collect_gives_a_point_for_each_series():
    labels = {"x_unit": "s", "y_unit": "m"}
    fits = eiv.fit({f"{t} °C": line(t / 10, 0, t, **labels) for t in (20, 30, 40)})
    by_name = fits.collect("slope", x_name="T")
    assert (by_name.x.tolist(), by_name.x_unit, by_name.y_unit) == ([20, 30, 40], "°C", "m/s")
    assert (
        pytest.approx(np.array([(f.slope, f.u_slope) for f in fits.values()]))
        == np.array([by_name.y, by_name.uy]).T
    )
    given = fits.collect(
        "slope", x={"40 °C": "4 ± 0.1 mm", "20 °C": "2 ± 0.2 mm", "30 °C": "3 ± 0.1 mm"}
    )
    assert (given.x.tolist(), given.ux.tolist()) == ([2, 3, 4], [0.2, 0.1, 0.1])
    assert eiv.fit(fits.collect("slope", [1, 2, 3], 0.01)).slope == pytest.approx(1, abs=0.05)


def test_collect_skips_the_x_of_a_series_that_failed():
    with pytest.warns(DoubtWarning):
        fits = eiv.fit({"none": eiv.Data([], []), **wires()})
    assert fits.collect("slope", x=[1, 2, 3]).x.tolist() == [2, 3]


def test_collected_values_that_are_correlated_say_so_and_have_their_matrix():
    fits = eiv.fit(wires(), shared=["intercept"])
    with pytest.warns(DoubtWarning, match="covariance_of"):
        data = fits.collect("slope", x=[0, 1])
    further = eiv.fit(data, cov_y=fits.covariance_of("slope"))
    assert further.u_slope == pytest.approx(fits.derive("slope_2 - slope_1").u)
    assert "correlated_points" not in codes(further)


def test_a_hundred_series_share_a_parameter():
    fits = eiv.fit({f"s{i}": line(i, 0.5, i) for i in range(100)}, shared=["intercept"])
    shared = fits.parameters["intercept"]
    assert (fits.dof, abs(shared.value - 0.5) < 3 * shared.u) == (699, True)
    assert fits.derive("slope_s99 - slope_s98").value == pytest.approx(1, abs=0.05)


def test_an_earlier_result_lends_only_its_unchanged_series():
    series = wires()
    earlier = eiv.fit(series)
    changed = {**series, "thick": line(5, 0, 4)}
    later = fit_series(changed, earlier.settings, earlier)
    assert [fit.slope for fit in later.values()] == [fit.slope for fit in eiv.fit(changed).values()]
    assert later["thin"].line is earlier["thin"].line


@pytest.mark.parametrize("through", [(0, 0.5), (1, 2.5)])
def test_a_held_line_that_shares_its_slope_uses_up_none_of_its_points(through):
    fits = eiv.fit({"a": line(2, 0.5, 1), "b": line(2, 0.5, 2)}, shared=["slope"], through=through)
    assert (fits.dof, fits["a"].dof) == (15, 8)
