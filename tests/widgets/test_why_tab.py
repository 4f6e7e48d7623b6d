import json
import re
from pathlib import Path

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.formatting import Style
from eivwidgets.messages.catalogue import entries
from eivwidgets.widgets import why
from support.screen import example, workspace

PAGES = ("influence", "methods", "repeat")
X = np.arange(1.0, 9)
WOBBLE = np.array([0.1, -0.2, 0.15, 0.0, -0.1, 0.2, -0.15, 0.05])
AWKWARD = {
    "two points": eiv.Data([1, 2], [1, 3], 0.1, 0.1),
    "no uncertainties": eiv.Data(X, 2 * X + WOBBLE),
    "a perfect line": eiv.Data(X, 2 * X),
    "level": eiv.Data(X, np.full(8, 3.0), 0.1, 0.1),
    "only x uncertain": eiv.Data(X, 2 * X + WOBBLE, 0.1),
    "correlated": eiv.Data(X, 2 * X + WOBBLE, 0.1, 0.2, 0.9),
    "timestamps": eiv.Data(1.7e9 + X, 1e-19 * (X + WOBBLE), 0.1, 1e-20),
    "unbounded": eiv.Data(X, 2 * X + WOBBLE, 30, 0.1),
}


def page(browser, name):
    browser.do("tab", name="why")
    browser.do("why.page", name=name)
    return browser.content


def act(browser, name, verb, /, **fields):
    return browser.do("why.do", page=name, verb=verb, **fields)


def test_each_entry_that_a_page_names_is_in_the_catalogue():
    source = "".join(path.read_text("utf-8") for path in Path(why.__file__).parent.glob("*.py"))
    named = set(re.findall(r'\.says\(\s*"([\w.]+)"', source))
    assert len(named) > 40
    assert {key for key in named if f"why.{key}" not in entries()} == set()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("case", AWKWARD)
def test_each_page_has_something_to_say_for_awkward_data(case):
    browser = workspace(AWKWARD[case])
    for name in PAGES:
        content = page(browser, name)
        assert re.fullmatch(r"[A-Z\d].{20,}\.", content["lead"])
        assert not re.search(r"\b(nan|inf|None)\b|…|name=", json.dumps(content, ensure_ascii=False))


@pytest.mark.parametrize("name", PAGES)
def test_a_page_owns_to_what_ifs_follows_the_decimal_mark_and_recovers_from_no_fit(name):
    browser = example("wire")
    assert page(browser, name)["scope"] == []
    browser.session.suppose(5, y=6)
    browser.session.amend(style=Style(decimal=","))
    assert "include your what-ifs" in browser.content["scope"][0]
    assert not re.search(r"\d\.\d", browser.content["lead"])
    browser.session.leave_out([0, 1, 2, 3, 4])
    assert "few" in browser.content["failure"]["line"]
    browser.session.put_back([0, 1])
    assert browser.content["scope"][1] == "The 3 points that are left out take no part."


def test_with_equal_weights_a_share_goes_as_the_square_of_the_distance_from_the_centre():
    browser = workspace(eiv.Data(X, 2 * X + WOBBLE, None, 0.1))
    browser.session.leave_out(0)
    content, x = page(browser, "influence"), X[1:]
    rows = content["influence"]["points"]
    assert [row["point"] for row in rows] == list(range(1, 8))
    assert [row["share"] for row in rows] == pytest.approx((x - 5) ** 2 / 28)
    without = np.polyfit(x[1:], (2 * X + WOBBLE)[2:], 1)[0]
    assert float(rows[0]["without"]) == pytest.approx(without, abs=5e-4)
    assert content["lead"] == "Halving u(y) would cut u(slope) by 50 %."


def test_it_names_the_column_that_was_measured_and_opens_on_what_limits_the_result():
    data = eiv.Data(X + 1, np.sqrt(2 * X + 9), 0.001, 0.05, x_name="L", y_name="T")
    browser = workspace(data.transform(y="T^2"))
    browser.session.derive("q", "3*intercept")
    content = page(browser, "influence")
    assert content["parameter"] == "intercept"
    assert "Halving u(T) would cut u(intercept) by 50 %." in content["lead"]
    assert content["more"] == [
        "So measure T better first.",
        "All of u(q) comes from u(intercept), so the same holds for q.",
    ]
    browser.session.derive("g", "k/slope", {"k": "1.0 ± 0.01"})
    browser.open("result")
    browser.do("why.explain", name=browser.content["quantities"][-1]["details"]["limiting"])
    slope = browser.session.fit.parameters["slope"]
    share = 100 / (1 + (0.01 * slope.value / slope.u) ** 2)
    assert browser.screen["tab"] == "why"
    assert browser.content["more"][-1] == f"u(slope) gives {share:.0f} % of u(g)²."
    browser.session.derive("g", "k/slope", {"k": "1.0 ± 0.2"})
    (advice,) = browser.content["more"]
    assert advice.endswith("So for g, measure k better first.")


def test_a_shared_error_has_its_own_bar_and_the_bars_add_up():
    browser = example("wire")
    browser.head(1, rule="stated; gain 5 %")
    content = page(browser, "influence")
    rows = content["influence"]["points"]
    assert (rows[-1]["label"], sum(row["share"] for row in rows)) == ("Shared", pytest.approx(1))
    assert "calibrate" in content["more"][0]


def test_many_points_send_little_and_each_can_be_reached():
    rng = np.random.default_rng(1)
    x = np.linspace(0, 10, 20_000)
    browser = workspace(eiv.Data(x, x + rng.normal(0, 0.1, len(x)), None, 0.1))
    groups = page(browser, "influence")["influence"]["groups"]
    assert sum(group["share"] for group in groups) == pytest.approx(1)
    act(browser, "influence", "group", index=4)
    assert browser.controller.selection == tuple(range(8000, 10_000))
    assert 8000 in [row["point"] for row in browser.content["influence"]["points"]]
    assert "only a rough check" in page(browser, "repeat")["lead"]
    assert len(json.dumps(browser.screen)) < 100_000
    act(browser, "repeat", "more")
    browser.finish()
    assert browser.content["lead"].startswith("In 300 ")


def test_the_methods_have_the_published_slopes_and_can_be_chosen_and_drawn():
    browser = example("pearson_york")
    table = page(browser, "methods")["methods"]
    texts = {row["name"]: row.get("text", "")[:6] for row in table["rows"]}
    assert (texts["ols"], texts["wls"], texts["york"]) == ("−0.540", "−0.611", "−0.481")
    sizes = {row["label"]: row["u"] for row in table["conventions"]["rows"]}
    assert (sizes["Propagation"], sizes["Adjusted"]) == ("0.05762", "0.05799")
    act(browser, "methods", "convention", name="adjusted", scaled=True)
    assert browser.session.fit.u_slope == pytest.approx(0.07062, abs=1e-5)
    act(browser, "methods", "overlay", name="max_min", on=True)
    assert browser.session.state.view.overlays == ("max_min",)
    assert "not a number" in act(browser, "methods", "ratio", method="deming", text="half")
    act(browser, "methods", "ratio", method="deming", text="0,5")
    assert (browser.session.fit.method, browser.session.fit.ratio) == ("deming", 0.5)


def test_a_method_that_gives_no_fit_is_refused_and_ols_does_not_scale_york_later():
    browser = workspace(AWKWARD["no uncertainties"])
    page(browser, "methods")
    assert act(browser, "methods", "method", name="wls")
    act(browser, "methods", "convention", name="adjusted", scaled=True)
    assert (browser.session.state.settings.method, browser.session.state.settings.scale) == (
        "auto",
        None,
    )


def test_the_steps_go_from_ols_to_the_fit_and_reweighting_alone_stops_beside_it():
    browser = example("pearson_york")
    page(browser, "methods")
    for reweighting, slope in ((False, -0.4805), (True, -0.4634)):
        act(browser, "methods", "reweight", on=reweighting)
        act(browser, "methods", "step", by=50)
        assert browser.content["guides"]["lines"][0]["slope"] == pytest.approx(slope, abs=2e-4)


def test_repeats_keep_the_promise_until_the_noise_flattens_ols():
    browser = example("wire")
    first = page(browser, "repeat")
    assert ("promises" in first["lead"], "as they should" in first["more"][0]) == (True, True)
    assert "every method" in first["repeat"]["bias"]
    act(browser, "repeat", "again")
    assert browser.content["repeat"]["charts"] != first["repeat"]["charts"]
    act(browser, "repeat", "noise", index=len(first["repeat"]["stops"]) - 3)
    assert "OLS is too shallow" in browser.content["repeat"]["bias"]


def test_a_method_that_ignores_u_x_is_shown_to_break_its_promise():
    browser = workspace(eiv.Data(X, 2 * X + WOBBLE, 0.3, 0.1), method="wls")
    content = page(browser, "repeat")
    assert ("more than" in content["lead"], "fewer than" in content["more"][0]) == (True, True)


def test_a_curve_has_influence_and_repeats_for_each_parameter_and_nothing_of_a_line():
    browser = example("capacitor", model="V0*exp(-t/tau)")
    page(browser, "influence")
    browser.do("why.parameter", name="tau")
    assert ("u(tau)" in browser.content["lead"], browser.content["influence"]["together"]) == (
        True,
        None,
    )
    assert re.search("tau spreads by .*, as u = .* promises", page(browser, "repeat")["lead"])
    assert "methods" not in page(browser, "methods")
    act(browser, "methods", "method", name="ols")
    assert browser.session.fit.chi2 is None


def test_a_linearised_fit_has_the_direct_fit_beside_it():
    browser = example("capacitor")
    assert "direct" not in str(page(browser, "influence")["pages"])
    name = browser.session.measured.y_name
    browser.do("model.axis", axis="y", formula=f"ln({name})")
    tau = eiv.fit(example("capacitor").session.measured, model="V0*exp(-t/tau)").parameters["tau"]
    direct = page(browser, "direct")["direct"][1][2]
    assert float(direct.split()[0].replace("−", "-")) == pytest.approx(-1 / tau.value, rel=1e-2)
