import math

import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.reported import html_text, squeezed
from support.screen import example, workspace


def card(browser, name):
    return next(each for each in browser.content["quantities"] if each["name"] == name)


def value(browser, name, kind="measured"):
    return float(card(browser, name)[kind]["value"])


@pytest.fixture
def wire():
    browser = example("wire")
    browser.open("result")
    browser.do("result.formula", name="", text="rho = slope*pi*d^2/4")
    return browser


def give(browser, text, part="text"):
    return browser.do("result.input", name="rho", of="d", part=part, text=text)


def test_a_formula_asks_for_its_inputs_and_shows_the_values_put_in_the_budget_and_a_verdict(wire):
    assert "Give a value for d" in card(wire, "rho")["notices"][0]["line"]
    give(wire, "0.40 ± 0.01 mm")
    wire.do("result.unit", name="rho", text="µΩ m")
    wire.do("result.accepted", name="rho", text="0.70 µΩ m")
    assert value(wire, "rho") == pytest.approx(wire.session.fit.slope * 100 * math.pi * 0.16 / 4)
    shown = card(wire, "rho")
    assert (shown["agreement"], "agrees with" in shown["verdict"]) == ("agree", True)
    assert "0.4" in shown["details"]["putIn"]
    assert [row["name"] for row in shown["details"]["budget"]] == ["d", "slope"]


def test_the_unit_of_a_bare_accepted_value_is_asked_for_before_it_is_said_to_disagree():
    browser = example("wire")
    browser.open("result")
    browser.do("result.formula", name="", text="length = 1/slope*R")
    browser.do("result.input", name="length", of="R", part="text", text="5.576 ohm")
    browser.do("result.accepted", name="length", text="1.00")
    (question,) = card(browser, "length")["notices"]
    assert card(browser, "length")["verdict"] is None
    assert browser.controller.parts["result"]["derived"][0][-1]["accepted"] is None
    (metres,) = [each for each in question["offers"] if each["label"].split()[-1] == "m"]
    browser.do(metres["action"]["kind"], number=metres["action"]["number"])
    shown = card(browser, "length")
    assert (shown["agreement"], shown["notices"]) == ("agree", [])
    assert shown["measured"]["text"].endswith(" m")


def test_the_measured_value_stays_first_beside_a_what_if(wire):
    give(wire, "0.40 ± 0.01 mm")
    measured = value(wire, "rho")
    wire.session.suppose(5, y=7)
    assert value(wire, "rho") == measured < value(wire, "rho", "supposed")


def test_a_slip_in_the_formula_loses_no_input_and_a_second_quantity_shares_it(wire):
    give(wire, "0.40 ± 0.01 mm")
    wire.do("result.formula", name="rho", text="rho = slope*pi*d^2/(")
    assert card(wire, "rho")["notices"][0]["tone"] == "error"
    wire.do("result.formula", name="rho", text="r = slope*d^2")
    wire.do("result.formula", name="", text="back = r/d^2")
    assert float(card(wire, "back")["measured"]["u"]) / value(wire, "back") == pytest.approx(
        wire.session.fit.u_slope / wire.session.fit.slope
    )
    assert "already" in wire.do("result.formula", name="", text="r = 2*slope")


def test_limits_that_k_times_u_passes_bring_the_monte_carlo_interval(wire):
    give(wire, "0.40 ± 0.10 mm")
    give(wire, "rectangular_limits", "shape")
    wire.do("result.formula", name="rho", text="rho = 2*d")
    assert float(card(wire, "rho")["measured"]["u"]) == pytest.approx(0.2 / math.sqrt(3))
    assert "0.61" in str([card(wire, "rho")["details"]["notices"], wire.screen["notices"]])
    assert "cannot be" in give(wire, "many", "dof")


def test_a_correlation_is_checked_and_used(wire):
    wire.do("result.formula", name="rho", text="rho = d - e")
    give(wire, "3 ± 1")
    wire.do("result.input", name="rho", of="e", part="text", text="1 ± 1")
    assert "between −1 and 1" in wire.do("result.correlate", name="rho", names=["d", "e"], text="2")
    wire.do("result.correlate", name="rho", names=["d", "e"], text="0,5")
    assert float(card(wire, "rho")["measured"]["u"]) == pytest.approx(1)


def test_a_doubt_is_two_buttons_and_the_choice_is_stored(wire, tmp_path):
    wire.do("result.formula", name="rho", text="rho = 6.112*exp(17.62*T/(243.12+T))")
    wire.do("result.input", name="rho", of="T", part="text", text="20.0 ± 0.1 °C")
    (doubt,) = (each for each in wire.screen["notices"] if each["tone"] == "doubt")
    assert len(doubt["offers"]) == 2
    wire.deliver(wire.batch(next(o for o in doubt["offers"] if "°C" in o["label"])["action"]))
    wire.session.save(tmp_path / "a.eiv")
    again = workspace(eiv.Session.load(tmp_path / "a.eiv"))
    again.open("result")
    assert value(again, "rho") == pytest.approx(23.3, abs=0.05)
    assert [each for each in again.screen["notices"] if each["tone"] == "doubt"] == []


def test_a_value_read_off_is_kept_with_its_budget_and_can_be_renamed():
    browser = example("calibration")
    browser.deliver(
        browser.batch(browser.gesture("keepReading", given="y", value=0.3, u=0.004, near=None))
    )
    name = browser.open("result")["quantities"][0]["name"]
    browser.do("result.formula", name=name, text="sample")
    assert value(browser, "sample") == browser.session.fit.invert(0.3, 0.004).value
    assert len(card(browser, "sample")["details"]["budget"]) >= 2


def test_series_stand_side_by_side_and_are_asked_about():
    browser = workspace(example_path("two_wires"), by="wire")
    fits = eiv.fit(eiv.read_series(example_path("two_wires"), by="wire"))
    several = browser.open("result")["series"]
    assert [row["name"] for row in several["rows"]] == list(fits)
    assert several["questions"][0]["label"] == "Are the slopes the same?"
    browser.do("result.compare", name="slope", wanted=True)
    assert str(fits.compare("slope").mean) in browser.content["series"]["questions"][0]["answer"]
    first, second = fits
    browser.do("result.cross", first=first, second=second)
    crossing = browser.content["quantities"][0]
    assert float(crossing["measured"]["value"]) == fits.crossing(first, second)[0].value


def test_a_series_with_no_fit_hides_no_other_and_parameters_become_points():
    runs = {f"{k}": eiv.Data([1, 2, 3], [k, 2 * k + 0.1, 3 * k], uy=0.1) for k in (1, 2, 3)}
    browser = workspace({**runs, "short": eiv.Data([1], [1])})
    rows = browser.open("result")["series"]["rows"]
    assert [bool(row["failure"]) for row in rows] == [False, False, False, True]
    browser.do("result.collect", parameter="slope", heading="T / K", values=["10", "20", "30"])
    assert (browser.session.fit.slope, browser.session.measured.x_unit) == (pytest.approx(0.1), "K")


def test_a_series_can_have_an_input_of_its_own_which_all_later_changes_keep():
    browser = workspace(eiv.read_series(example_path("two_wires"), by="wire"))
    session = browser.session
    browser.open("result")
    browser.do("result.formula", name="", text="rho = slope*pi*d^2/4")
    give(browser, "0.40 ± 0.01 mm")
    thin = value(browser, "rho")
    session.activate("thick")
    assert card(browser, "rho")["form"]["inputs"][0]["own"]["is"] is False
    browser.do("result.own", name="rho", of="d", wanted=True)
    give(browser, "0.65 ± 0.01 mm")
    browser.do("result.formula", name="rho", text="rho = pi*d^2/4*slope")
    browser.do("data.rename_series", index=1, name="stout")
    thick = value(browser, "rho")
    assert thick == pytest.approx(thin * (0.65 / 0.40) ** 2 * ratio_of_slopes(session))
    shown = squeezed(card(browser, "rho")["measured"]["text"])
    assert shown in squeezed(html_text(session))

    session.activate("thin")
    assert value(browser, "rho") == pytest.approx(thin)
    session.activate("stout")
    browser.do("result.own", name="rho", of="d", wanted=False)
    assert value(browser, "rho") == pytest.approx(thin * ratio_of_slopes(session))


def test_a_value_goes_to_the_input_that_is_used_once_a_quantity_is_no_longer_for_each_series():
    browser = workspace(eiv.read_series(example_path("two_wires"), by="wire"))
    browser.session.derive("rho", "slope*d", {"d": "1 ± 0.1", "d_thin": "2 ± 0.1"})
    browser.open("result")
    browser.do("result.formula", name="rho", text="rho = slope_thin*d")
    give(browser, "3 ± 0.1")
    assert value(browser, "rho") == pytest.approx(3 * browser.session.fit.slope)


def ratio_of_slopes(session):
    first, second = (each.fit.slope for each in session.analysis.each)
    return second / first
