"""Curves, several series and extra scatter, on the plot and in an exported report."""

import numpy as np
import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.session import series
from support.pages import accessibility_violations, centre, drag, readout

DECAY = "V0*exp(-t/tau)"


def discharge():
    session = eiv.Session(eiv.read(example_path("capacitor")), model=DECAY)
    session.derive("C", "tau / R", {"R": "100 ± 1 kohm"}, unit="µF")
    return session


def two_wires(**keywords):
    return eiv.Session(eiv.read_series(example_path("two_wires"), by="wire"), **keywords)


def test_a_curve_and_what_is_derived_from_it_follow_points_and_bars(plotted):
    plot = plotted(discharge())
    assert list(plot.numbers()) == ["C", "V0", "tau"]
    for absent in ("Through the origin", "Try your own line"):
        expect(plot.control(absent)).to_be_hidden()
    before = plot.value("C")
    drag(plot.point(3), 30, -60, release=False)
    assert plot.value("C") != before
    plot.page.mouse.up()
    plot.confirm(1e-6)
    drag(plot.board.locator('[data-handle="x+"]'), 30, 0)
    plot.confirm(1e-6)
    expect(plot.board.locator("[data-note]")).to_have_count(0)
    assert accessibility_violations(plot.board) == []


def test_a_curve_is_tried_by_hand_and_serves_as_a_start(plotted):
    plot = plotted(discharge())
    fit, trial = plot.session.fit, plot.board.locator("[data-trial]")
    slider = plot.control("tau", "slider")
    place = centre(slider)
    drag(slider, 15, 0, release=False)
    assert centre(slider) == place
    plot.page.mouse.up()
    expect(plot.board.locator(".eiv-guess")).to_be_visible()
    assert plot.page.evaluate("outbox") == []

    plot.enter("Your V0", "5")
    plot.enter("Your tau", "12")
    own = eiv.fit(
        fit.data, model=DECAY + " + c", fixed={"V0": 5, "tau": 12}, bounds={"c": (0, 1e-13)}
    )
    assert float(trial.get_attribute("data-value")) == pytest.approx(own.chi2, rel=1e-6)
    plot.control("Start the fit here").click()
    plot.confirm(1e-6)
    assert plot.session.state.settings.start == {"V0": 5, "tau": 12}
    expect(plot.board.locator(".eiv-guess")).to_have_count(0)


def test_the_screen_says_so_when_python_finds_a_better_minimum(plotted):
    x = np.arange(21.0)
    y = np.exp(-((x - 4) ** 2) / 2) + 0.7 * np.exp(-((x - 15) ** 2) / 2)
    plot = plotted(eiv.Data(x, y, None, 0.05), model="A*exp(-(x-m)^2/(2*s^2))")
    drag(plot.point(15), 0, -220)
    assert plot.value("m") == pytest.approx(4, abs=0.1)
    plot.answer()
    assert plot.value("m") == pytest.approx(15, abs=0.1)
    expect(plot.board.locator("[data-note]")).to_contain_text("found a better fit")
    drag(plot.point(2), 0, -10)
    plot.confirm(1e-6)
    expect(plot.board.locator("[data-note]")).to_have_count(0)


def test_of_two_answers_the_one_that_is_clicked_is_read_off_and_kept(plotted):
    x = np.linspace(-3, 3, 13)
    plot = plotted(eiv.Data(x, x**2 + 0.1 * np.cos(5 * x), None, 0.1), model="quadratic")
    plot.control("Read a value off").click()
    plot.control("Given quantity", "combobox").select_option("y")
    plot.control("Given value", "textbox").fill("4")
    expect(plot.board.locator(".eiv-tool:visible")).to_contain_text("One of 2 answers")
    for across in (0.1, 0.9):
        plot.page.mouse.click(*plot.spot(across, 0.5))
        plot.control("Keep this value").click()
    plot.control("Done").click()
    plot.answer()
    assert (plot.value("x_1"), plot.value("x_2")) == pytest.approx((-2, 2), abs=0.05)
    drag(plot.point(1), 0, -30)
    plot.confirm(1e-6)


@pytest.mark.parametrize("shared", [[], ["intercept"]])
def test_each_series_can_be_dragged_and_what_is_derived_from_both_follows(plotted, shared):
    session = two_wires(shared=shared)
    first, second = (each.name for each in session.state.series)
    session.derive("ratio", f"slope_{first} / slope_{second}")
    session.derive("own", "intercept / slope")
    session.crossing("meet", first, second, "y")
    plot = plotted(session)
    looks = plot.board.locator(".eiv-marks > :not(.eiv-pale) .eiv-dots:not(.eiv-supposed)")
    read = (
        "(all) => all.map((p) => [getComputedStyle(p).fill, p.getAttribute('d').match(/[am]/)[0]])"
    )
    (colour, marker), (other_colour, other_marker) = looks.evaluate_all(read)
    assert colour != other_colour and marker != other_marker

    before = plot.value("slope")
    drag(plot.point(2, second), 0, -25)
    plot.confirm(1e-6)
    assert session.state.shown.name == second
    assert not session.state.series[0].what_if
    expect(plot.control(second)).to_have_attribute("aria-pressed", "true")
    plot.control(first).click()
    plot.confirm(1e-6)
    assert (plot.value("slope") != before) == bool(shared)
    assert accessibility_violations(plot.board) == []


def test_a_copy_with_another_range_shares_the_points_and_each_is_taken_in_its_own(plotted):
    x = np.arange(12.0)
    session = eiv.Session({"acid": eiv.Data(x, abs(x - 5.5) + 0.05 * np.cos(3 * x), None, 0.05)})
    session.set_range(None, 5)
    session.apply(series.copy, "acid", "base", (6, None))
    session.crossing("end", "acid", "base")
    plot = plotted(session)
    for index, name in ((2, "acid"), (9, "base")):
        drag(plot.point(index, name), 0, -20)
        assert centre(plot.point(index, "acid")) == centre(plot.point(index, "base"))
        plot.confirm()
        assert session.state.shown.name == name


def test_a_series_with_no_fit_does_not_hide_the_others(plotted):
    both = {
        "good": eiv.Data([1, 2, 3], [2, 4.1, 5.9], None, 0.1),
        "one": eiv.Data([2], [1], None, 1),
    }
    plot = plotted(both)
    drag(plot.point(0, "one"), 0, -20)
    plot.answer()
    assert plot.numbers() == {}
    drag(plot.point(1, "good"), 0, -20)
    plot.confirm()


def test_extra_scatter_is_drawn_and_fitted_on_each_move(plotted):
    plot = plotted("wire", scatter=True)
    expect(plot.board.locator(".eiv-scatter")).to_be_hidden()
    drag(plot.point(2), 0, -60)
    during = plot.value("scatter"), plot.value("chi2")
    expect(plot.board.locator(".eiv-scatter")).to_be_visible()
    plot.confirm(1e-8)
    assert during == pytest.approx((plot.session.fit.scatter, plot.session.fit.chi2), rel=1e-8)


@pytest.mark.parametrize(("make", "name"), [(discharge, "C"), (two_wires, "slope")])
def test_an_exported_report_has_the_hooks_and_can_be_dragged(page, tmp_path, make, name):
    page.goto(eiv.report(make(), tmp_path / "report.html").as_uri())
    measured = readout(page, name)
    drag(page.locator('[data-point="3"]').first, 0, -40)
    assert readout(page, name) != measured
    expect(page.locator("[data-bracket]").first).to_be_hidden()
    page.get_by_role("button", name="Reset").click()
    assert readout(page, name) == measured
