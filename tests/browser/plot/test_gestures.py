"""Each gesture of the mouse on the points, their bars and the sliders."""

import numpy as np
import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from eivwidgets.session import series
from support.pages import centre, drag

LENGTHS, TIMES = [20, 35, 50, 65, 80, 95], [9.02, 11.85, 14.21, 16.15, 17.98, 19.52]


def pendulum():
    names = {"x_name": "L", "x_unit": "cm", "y_name": "t", "y_unit": "s"}
    return eiv.Data(LENGTHS, TIMES, **names).transform(y="(t/10)^2")


def test_a_drag_answers_at_once_and_is_a_what_if_that_undo_redo_and_reset_take_back(plotted):
    plot = plotted("wire")
    keys, measured, before = plot.page.keyboard, plot.numbers(), plot.places(0, 3)

    drag(plot.point(3), 10, -50, release=False)
    during = plot.numbers()
    assert during != measured
    assert plot.places(0, 3) - before == pytest.approx(np.array([[0, 0], [10, -50]]), abs=0.5)
    plot.page.mouse.up()
    plot.confirm()
    assert plot.session.measured_fit.slope == measured["slope"][0]
    expect(plot.board.locator(".eiv-state")).to_have_text("What-if1 moved")
    expect(plot.board).to_contain_text("measured: 0.05576 ± 0.00070")
    expect(plot.board.locator(".eiv-ghosts")).to_be_visible()
    expect(plot.control("Keep these uncertainties")).to_be_hidden()

    for act, expected in (
        (lambda: keys.press("Control+z"), measured),
        (lambda: keys.press("Control+Shift+z"), during),
        (plot.control("Reset").click, measured),
    ):
        act()
        plot.confirm()
        assert plot.numbers()["slope"] == pytest.approx(expected["slope"], rel=1e-9)
    expect(plot.control("Reset")).to_be_disabled()

    drag(plot.point(2), 0, -40, release=False)
    keys.press("Escape")
    plot.page.mouse.up()
    plot.confirm()
    assert plot.numbers() == measured


def test_after_a_drag_is_taken_back_the_sliders_are_for_all_points_again(plotted):
    plot = plotted("wire")
    scope = plot.board.locator(".eiv-sliders .eiv-scope").first
    for take_back in (plot.control("Reset").click, lambda: plot.page.keyboard.press("Control+z")):
        drag(plot.point(3), 0, -40)
        expect(scope).to_contain_text("point 4")
        take_back()
        plot.confirm()
        expect(scope).to_contain_text("all points")
        assert plot.link.selection == ()


def test_a_hovered_point_shows_handles_that_change_one_uncertainty_down_to_zero(plotted):
    plot = plotted("pearson_york")
    mouse, handle = plot.page.mouse, plot.board.locator('[data-handle="x+"]')
    (x, y), (_, lower) = plot.places(0, 1)
    pixels = (lower - y) / 0.5
    plot.sweep((x, y + pixels), (x, y + 1.5 * pixels))
    plot.confirm()
    assert plot.session.current.uy[0] == pytest.approx(1.5, abs=0.03)
    plot.control("Deselect").click()
    expect(handle).to_have_count(0)

    # This bar is three pixels long. The handle stays while the pointer goes out to it.
    x, y = centre(plot.point(2))
    mouse.move(x, y)
    end = centre(handle)
    assert end[0] - x >= 24
    mouse.move(*end, steps=8)
    plot.sweep(end, (end[0] - 20, y))
    plot.confirm()
    assert (plot.session.current.ux[2], plot.session.current.x[2]) == (0, 1.8)
    assert centre(handle)[0] - x >= 24
    drag(handle, 40, 0)
    plot.confirm()
    assert plot.session.current.ux[2] > 0.3

    x, y = centre(plot.point(3))
    plot.sweep((x + 8, y + 8), (x + 8, y - 22))
    assert centre(plot.point(3)) == pytest.approx((x, y - 30), abs=0.5)


def test_a_point_dragged_past_the_edge_stays_within_the_axes_and_comes_back(plotted):
    plot = plotted("wire", size=(700, 400))
    start = centre(plot.point(4))
    (left, top), (right, bottom) = plot.spot(0, 0), plot.spot(1, 1)

    def is_in_sight():
        x, y = centre(plot.point(4))
        return left < x < right - 5 and top < y < bottom - 5

    drag(plot.point(4), 500, 550, release=False)
    assert is_in_sight()
    plot.page.mouse.move(start[0], start[1] + 20)
    assert centre(plot.point(4)) == pytest.approx((start[0], start[1] + 20), abs=0.5)
    plot.page.mouse.move(start[0] + 500, start[1] + 550)
    plot.page.mouse.up()
    plot.confirm()
    assert is_in_sight()
    assert plot.session.current.y[4] < 0


def test_sliders_bear_the_columns_names_scale_in_proportion_and_can_be_kept(plotted):
    data = eiv.Data([1, 2, 3], [2, 4.1, 5.9], None, [0.1, 0.2, 0.4], y_name="U", y_unit="V")
    plot = plotted(data)
    slider = plot.control("u(U)", "slider")
    before, place = plot.numbers(), centre(slider)
    expect(plot.board.locator(".eiv-sliders").first).to_contain_text("from 0.10 to 0.40 V")

    slider.press("ArrowRight")
    slider.press("ArrowLeft")
    plot.confirm()
    assert not plot.session.state.what_if

    drag(slider, 30, 0, release=False)
    assert plot.numbers() != before
    assert centre(slider) == place
    plot.page.mouse.up()
    plot.confirm()
    uy = plot.session.current.uy
    assert uy / uy[0] == pytest.approx([1, 2, 4])
    assert plot.session.measured.uy[0] == 0.1 != uy[0]

    plot.control("Keep these uncertainties").click()
    plot.confirm()
    assert list(plot.session.measured.uy) == list(uy)
    expect(plot.board.locator(".eiv-state")).to_contain_text("Measured")

    plot.point(1).click()
    plot.enter("Typical u of U", "lots")
    expect(plot.control("Typical u of U", "textbox")).to_have_attribute("aria-invalid", "true")
    plot.enter("Typical u of U", "0,75")
    plot.confirm()
    assert list(plot.session.current.uy) == [uy[0], 0.75, uy[2]]


def test_a_u_given_where_there_was_none_is_measured_and_is_that_of_the_measured_column(plotted):
    plot = plotted(pendulum())
    state = plot.board.locator(".eiv-state")
    # A selected point does not keep the first uncertainty from the others.
    plot.point(2).click()
    plot.enter("Typical u of t", "0.2")
    expect(state).to_contain_text("Measured")
    plot.confirm()
    assert plot.session.measured.uy == pytest.approx(2 * np.array(TIMES) * 0.2 / 100)

    plot.point(2).click()
    for _ in range(2):
        drag(plot.control("u(L)", "slider"), 10, 0)
        expect(state).to_contain_text("Measured")
        plot.confirm()
    (size,) = set(plot.session.measured.ux)
    assert size > 0
    assert not plot.session.state.what_if


def test_the_slider_of_a_stated_u_under_a_formula_supposes_that_columns_u(plotted):
    data = eiv.Data(LENGTHS, TIMES, 0.2, 0.1, y_name="t").transform(y="t^2")
    plot = plotted(data)
    expect(plot.control("Typical u of t", "textbox")).to_have_value("0.10")
    plot.enter("Typical u of t", "0.3")
    plot.confirm()
    assert plot.session.current.uy == pytest.approx(2 * np.array(TIMES) * 0.3)
    plot.enter("Typical u of t", "0.1")
    plot.confirm()
    assert not plot.session.state.what_if


def test_selecting_moving_together_leaving_out_and_adding(plotted):
    plot = plotted("wire")
    page, session = plot.page, plot.session
    first, second = plot.places(0, 1)
    plot.sweep(second + np.array([30, -30]), first + np.array([-20, 12]))
    plot.point(4).click(modifiers=["Shift"])
    plot.answer()
    assert plot.link.selection == (0, 1, 4)

    drag(plot.point(1), 6, -30, release=False)
    page.keyboard.down("Shift")
    page.mouse.move(second[0] + 8, second[1] - 30)
    page.mouse.up()
    page.keyboard.up("Shift")
    plot.confirm()
    dy = session.current.y - session.measured.y
    assert list(session.current.x) == list(session.measured.x)
    assert dy == pytest.approx(dy[0] * np.array([1, 1, 0, 0, 1, 0])) and dy[0] > 0
    plot.control("Reset").click()
    plot.answer()

    plot.link.selection = (2,)
    plot.answer()
    expect(plot.point(2)).to_have_attribute("aria-pressed", "true")
    plot.control("Leave out").click()
    plot.enter("Reason for leaving out", "loose <clip>")
    plot.confirm()
    assert session.state.left_out == {2: "loose <clip>"}
    plot.point(2).hover()
    expect(plot.board.locator(".eiv-tooltip")).to_contain_text("left out: loose <clip>")
    plot.control("Put back").click()

    where = plot.spot(0.3, 0.2)
    page.mouse.dblclick(*where)
    plot.confirm()
    assert centre(plot.point(6)) == pytest.approx(where, abs=1)
    assert (len(session.current), len(session.measured)) == (7, 6)
    plot.point(6).click()
    plot.control("Remove").click()
    plot.confirm()
    expect(plot.point(6)).to_have_count(0)


def test_a_buried_point_can_be_taken_and_one_points_first_u_offered_to_the_others(plotted):
    plot = plotted(eiv.Data([1, 1, 2, 3, 4], [2, 2, 4.1, 5.9, 8.2]))
    plot.page.evaluate("store.select([0, 99])")
    drag(plot.point(0), 0, -30)
    plot.confirm()
    assert list(plot.session.current.y[:2] > 2) == [True, False]

    x, y = centre(plot.point(3))
    plot.page.mouse.move(x, y)
    plot.sweep((x, y - 26), (x, y - 40))
    plot.control("Give the other points this u").click()
    plot.confirm()
    (size,) = set(plot.session.current.uy)
    assert size > 0


def test_zoom_and_pan_leave_the_plain_wheel_to_the_page(plotted):
    plot = plotted("wire")
    page, home = plot.page, plot.places(2, 3)
    page.mouse.move(*home[0])
    page.keyboard.down("Control")
    page.mouse.wheel(0, -200)
    page.keyboard.up("Control")
    expect(plot.control("Fit to view")).to_be_visible()
    near = plot.places(2, 3)
    assert near[0] == pytest.approx(home[0], abs=1)
    assert near[1, 0] - near[0, 0] > 1.2 * (home[1, 0] - home[0, 0])

    x, y = plot.spot(0.2, 0.2)
    plot.sweep((x, y), (x + 30, y + 10))
    assert plot.places(2, 3) - near == pytest.approx(np.array([[30, 10]] * 2), abs=0.5)
    plot.control("Fit to view").click()
    assert plot.places(2, 3) == pytest.approx(home, abs=0.5)
    assert page.evaluate("outbox") == []

    page.mouse.move(x, y)
    page.mouse.wheel(0, 100)
    page.wait_for_function("scrollY > 0")


def test_on_logarithmic_scales_decades_are_even_and_a_drag_multiplies(plotted):
    x, y = [0, 1, 10, 100, 1000], [0.5, 2, 20, 200, 2000]
    plot = plotted(eiv.Data(x, y, None, [0.3, 0.3, 3, 30, 300]))
    plot.page.evaluate("store.commit({ kind: 'view', view: { logX: true, logY: true } })")
    plot.answer()
    assert plot.session.state.view.log_x and plot.session.state.view.log_y
    expect(plot.point(0)).to_be_hidden()
    expect(plot.board).to_contain_text("Not shown, being zero or less: 1")
    steps = np.diff(plot.places(1, 2, 3, 4), axis=0)
    assert steps == pytest.approx(np.array([steps[0]] * 3), abs=0.3)

    drag(plot.point(2), 0, steps[0, 1])
    plot.confirm()
    assert plot.session.current.y[2] == pytest.approx(200, rel=0.02)
    assert plot.session.fit.dof == 3
    plot.point(3).hover()
    drag(plot.board.locator('[data-handle="y+"]'), 0, steps[0, 1] * np.log10(2))
    plot.confirm()
    assert 200 + plot.session.current.uy[3] == pytest.approx(2 * 230, rel=0.02)


def test_the_brackets_set_the_range_and_the_fit_follows_as_they_move(plotted):
    x = np.arange(40.0)
    plot = plotted(eiv.Data(x, np.minimum(2 * x, 40 + 0.2 * x) + 0.3 * np.cos(x), None, 0.3))
    high, whole = plot.control("End of the fitted range", "slider"), plot.value("slope")
    drag(high, centre(plot.point(20))[0] + 4 - centre(high)[0], 0, release=False)
    assert plot.value("slope") == pytest.approx(2, abs=0.02) != whole
    plot.page.mouse.up()
    plot.confirm()
    assert plot.session.state.range[0] is None
    assert len(plot.session.measured) == 21
    expect(plot.board.locator(".eiv-state")).to_have_text("Measured21 of 40 points")
    for outside in (".eiv-pale .eiv-dots", ".eiv-beyond"):
        assert plot.board.locator(outside).bounding_box()["x"] > centre(plot.point(20))[0]

    plot.enter("Fit from", "30")
    expect(plot.control("Fit from", "textbox")).to_have_attribute("aria-invalid", "true")
    plot.enter("Fit from", "5")
    high.press("Shift+ArrowLeft")
    plot.confirm()
    assert plot.session.measured.x[0] == 5 and plot.session.measured.x[-1] < 20

    drag(high, 600, 0)
    plot.confirm()
    assert plot.session.state.range == (5, None)
    plot.control("Fit all points").click()
    plot.confirm()
    assert plot.value("slope") == whole

    plot.session.apply(series.set_range, 100, 200)
    plot.answer()
    assert plot.numbers() == {}


def test_among_thirty_thousand_points_one_can_be_taken_and_many_moved(plotted):
    rng, x = np.random.default_rng(1), np.linspace(0, 10, 30_000)
    plot = plotted(eiv.Data(rng.normal(x, 0.1), rng.normal(2 * x, 0.2), 0.1, 0.2))
    plot.sweep(plot.spot(0.5, 0.5), plot.spot(0.3, 0.1))
    plot.confirm(1e-7)
    assert len(plot.session.state.what_if.y) == 1

    plot.sweep(plot.spot(0.99, 0.5), plot.spot(0.7, 0.01))
    plot.sweep(plot.spot(0.8, 0.2), plot.spot(0.8, 0.3))
    plot.confirm(1e-7)
    assert len(plot.session.state.what_if.y) > 5000
