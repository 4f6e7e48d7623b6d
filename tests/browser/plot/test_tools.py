"""The tools on the plot, and the derived quantities beside it."""

import numpy as np
import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.io import read_bytes
from eivwidgets.session.edits import set_cells
from eivwidgets.session.state import Cell
from support.pages import centre, drag


def read_off(plot):
    answer = plot.board.locator("[data-reading]")
    return tuple(float(answer.get_attribute(f"data-{part}")) for part in ("value", "u"))


def same_as(estimate):
    return pytest.approx((estimate.value, estimate.u), rel=1e-7)


def test_the_origin_the_band_overlays_pins_and_guides(plotted):
    plot = plotted("pearson_york")
    plot.control("Pin").click()
    plot.answer()
    expect(plot.control("Name of pin 1", "textbox")).to_have_value("Pin 1")
    plot.enter("Name of pin 1", "free line")
    band = plot.board.locator(".eiv-band")
    wide = band.bounding_box()["height"]
    plot.choose_in_view("68 %")
    assert band.bounding_box()["height"] < wide
    plot.choose_in_view("Max–min", "checkbox")
    plot.answer()
    keyed = "YorkOrdinary least squaresMax–mindirectfree line"
    guide = {"label": "direct", "x": [0, 4, 8], "y": [6, None, 2]}
    plot.page.evaluate("(guide) => board.show({ methods: ['ols'], curves: [guide] })", guide)
    expect(plot.board.locator(".eiv-legend")).to_have_text(keyed)

    origin = plot.control("Through the origin")
    origin.click()
    plot.confirm()
    assert plot.value("intercept") == 0
    expect(origin).to_have_attribute("aria-pressed", "true")
    expect(plot.board.locator(".eiv-pin")).to_contain_text("−0.481 ± 0.058")
    expect(plot.board).to_contain_text("More scatter than the bars allow.")
    origin.click()
    plot.control("Remove free line").click()
    plot.answer()
    expect(plot.board.locator(".eiv-pin")).to_have_count(0)
    view = plot.session.state.view
    assert (view.band_level, view.overlays) == (0.68, ("max_min",))


@pytest.mark.parametrize("method", ["ols", "wls", "deming", "orthogonal", "york"])
def test_a_drag_is_fitted_by_the_method_that_the_session_has(plotted, method):
    plot = plotted("pearson_york", method=method)
    drag(plot.point(4), 20, -30)
    plot.confirm()


def test_the_axes_titles_are_buttons_and_a_warnings_point_is_ringed(plotted):
    plot = plotted("wire")
    plot.control("R / Ω").click()
    plot.control("L / cm").click()
    assert plot.page.evaluate("pressed") == [["y", "R / Ω"], ["x", "L / cm"]]
    plot.page.evaluate("board.stress([5])")
    ring = plot.board.locator(".eiv-stressed")
    assert centre(ring) == pytest.approx(centre(plot.point(5)), abs=0.5)


def test_derived_quantities_and_their_verdict_follow_each_move(plotted):
    session = eiv.Session(eiv.read(example_path("wire")))
    d = {"d": "0.50 ± 0.01 mm"}
    session.derive("rho", "slope * pi * d^2 / 4", d, unit="µΩ m", accepted="1.10 ± 0.02 µΩ m")
    session.derive("ratio", "rho / (slope * d^2) + ln(intercept / R0)", {**d, "R0": "1 ohm"})
    plot = plotted(session)
    verdict = plot.board.locator('[data-readout="rho"] + dd')
    expect(verdict).to_have_text("agrees with 1.100 ± 0.020 µΩ·m")

    drag(plot.point(5), 0, 60, release=False)
    seen = {plot.value("rho")}
    x, y = centre(plot.point(5))
    plot.page.mouse.move(x, y + 120)
    assert plot.value("rho") not in seen
    expect(verdict).to_contain_text("disagrees with")
    plot.page.mouse.up()
    plot.confirm()
    expect(verdict).to_contain_text("disagrees with")


def test_a_value_is_read_off_either_way_can_be_kept_and_then_follows_a_drag(plotted):
    plot = plotted("wire")
    fit = plot.session.fit
    plot.point(1).hover()
    tooltip = plot.board.locator(".eiv-tooltip")
    expect(tooltip).to_contain_text("L = 30.10 ± 0.30 cm")
    expect(tooltip).to_contain_text("times its uncertainty")

    plot.control("Read a value off").click()
    given = plot.control("Given value", "textbox")
    given.fill("50")
    assert read_off(plot) == same_as(fit.predict(50))
    plot.control("Keep this value").click()
    drag(plot.control("Read off from y"), 0, -40)
    uy = plot.control("Uncertainty of the given value", "textbox").input_value()
    typical = float((fit.data.uy**2).mean() ** 0.5)
    assert float(uy) == pytest.approx(typical, abs=5e-4)
    unknown = fit.invert(float(given.input_value()), typical)
    assert read_off(plot) == same_as(unknown)
    plot.control("Keep this value").click()
    plot.control("Done").click()
    plot.answer()
    assert plot.numbers()["R_1"] == same_as(fit.predict(50))
    assert plot.numbers()["L_1"] == same_as(unknown)

    plot.session.derive("twice", "2 * L_1 - R_1 / slope")
    plot.answer()
    drag(plot.point(4), 10, -30)
    plot.confirm()


def test_with_no_bars_a_kept_reading_is_as_uncertain_as_the_scatter_shows(plotted):
    plot = plotted(eiv.Data([1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.1]))
    plot.control("Read a value off").click()
    plot.control("Given quantity", "combobox").select_option("y")
    plot.control("Given value", "textbox").fill("7")
    assert read_off(plot) == same_as(plot.session.fit.invert(7))
    plot.control("Keep this value").click()
    plot.control("Done").click()
    plot.answer()
    drag(plot.point(1), 0, -30)
    plot.confirm()
    assert plot.numbers()["x_1"] == same_as(plot.session.fit.invert(7))


def test_an_unknown_is_one_reading_unless_more_are_typed_and_follows_the_standards_scatter(plotted):
    table = "c,A 1,A 2,A 3\n0,0.002,0,0.003\n2,0.151,0.155,0.149\n4,0.305,0.299,0.303\n"
    table += "6,0.452,0.548,0.455\n8,0.601,0.607,0.604\n"
    plot = plotted(read_bytes(table.encode(), "a.csv", repeats=True))
    session, readings = plot.session, np.loadtxt(table.split("\n")[1:], delimiter=",")[:, 1:]

    def pooled():
        return np.sqrt(readings.var(axis=1, ddof=1).mean())

    plot.control("Read a value off").click()
    plot.control("Given quantity", "combobox").select_option("y")
    plot.control("Given value", "textbox").fill("1 234")
    expect(plot.control("Keep this value")).to_be_disabled()
    for text, values in (("0,412", 0.412), ("0.412, 0,415; 0.409", [0.412, 0.415, 0.409])):
        plot.control("Given value", "textbox").fill(text)
        assert read_off(plot) == same_as(session.fit.invert(values, pooled()))
        plot.control("Keep this value").click()
    plot.control("Done").click()
    plot.answer()
    readings[3, 1] = 0.458
    session.apply(set_cells, {Cell(3, 2): 0.458})
    plot.answer()
    assert plot.numbers()["c_1"] == same_as(session.fit.invert(0.412, pooled()))
    assert plot.numbers()["c_2"] == same_as(session.fit.invert(0.412, pooled() / 3**0.5))


def test_ones_own_line_is_scored_while_the_fit_is_hidden(plotted):
    plot = plotted("wire")
    plot.control("Try your own line").click()
    expect(plot.board.locator('[data-readout="slope"]')).to_be_hidden()
    expect(plot.board.locator(".eiv-line")).to_be_hidden()
    guess = plot.board.locator("[data-guess]")
    flat = float(guess.get_attribute("data-value"))
    for side, index in (("Left", 0), ("Right", 5)):
        plot.sweep(centre(plot.control(f"{side} end of your line")), centre(plot.point(index)))
    best = plot.session.fit.chi2
    assert best < float(guess.get_attribute("data-value")) < min(10 * best, flat)
    plot.control("Reveal the fit").click()
    expect(plot.board.locator(".eiv-line")).to_be_visible()
    expect(plot.board.locator(".eiv-tool:visible")).to_contain_text("The fit reaches 3.68")
    plot.control("Done").click()
    assert plot.page.evaluate("outbox") == []
