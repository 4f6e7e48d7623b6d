"""Each gesture of the mouse, in a real JupyterLab."""

import numpy as np
import pytest
from playwright.sync_api import expect

from support.explorer import (
    answered,
    assert_confirmed,
    choose_in_view,
    control,
    numbers,
    places,
    point,
    spot,
    sweep,
)
from support.pages import centre, drag, readout

CURRENT, MEASURED = "explorer.session.current", "explorer.session.measured"


def test_a_drag_answers_at_once_and_is_a_what_if_that_undo_redo_and_reset_take_back(lab):
    explorer = lab.explore("wire.csv")
    measured, data = numbers(explorer), lab.evaluate(f"{MEASURED}.y")
    before = places(explorer, 0, 3)

    drag(point(explorer, 3), 10, -50, release=False)
    during = numbers(explorer)
    assert during != measured
    assert lab.evaluate("explorer.fit.slope") == measured[0]
    assert places(explorer, 0, 3) - before == pytest.approx(np.array([[0, 0], [10, -50]]), abs=0.5)
    lab.page.mouse.up()
    assert_confirmed(lab, explorer)
    assert numbers(explorer) == pytest.approx(during, rel=1e-9)
    assert lab.evaluate(f"{MEASURED}.y") == data
    expect(explorer.locator(".eiv-state")).to_have_text("What-if1 moved")
    expect(explorer.locator(".eiv-legend")).to_contain_text("measured")
    expect(explorer.locator(".eiv-ghosts")).to_be_visible()
    expect(control(explorer, "Keep these uncertainties")).to_be_hidden()

    for name, expected in (("Undo", measured), ("Redo", during), ("Reset", measured)):
        control(explorer, name).click()
        assert_confirmed(lab, explorer)
        assert numbers(explorer) == pytest.approx(expected, rel=1e-9)
    expect(control(explorer, "Reset")).to_be_disabled()

    drag(point(explorer, 2), 0, -40, release=False)
    lab.page.keyboard.press("Escape")
    lab.page.mouse.up()
    assert_confirmed(lab, explorer)
    assert numbers(explorer) == measured


def test_caps_and_handles_change_one_uncertainty_down_to_zero(lab):
    explorer = lab.explore("pearson_york.csv")
    (x, y), (_, lower) = places(explorer, 0, 1)
    pixels = (lower - y) / 0.5
    sweep(explorer, (x, y + pixels), (x, y + 1.5 * pixels))
    assert_confirmed(lab, explorer)
    assert lab.evaluate(f"{CURRENT}.uy[0]") == pytest.approx(1.5, abs=0.03)

    # This bar is three pixels long. Near the centre a press takes the point all the same.
    x, y = centre(point(explorer, 2))
    lab.page.mouse.click(x + 11, y)
    handle = explorer.locator('[data-handle="x+"]')
    assert centre(handle)[0] - x >= 24
    drag(handle, -20, 0)
    assert_confirmed(lab, explorer)
    assert lab.evaluate(f"{CURRENT}.ux[2], {CURRENT}.x[2]") == [0, 1.8]
    assert centre(handle)[0] - x >= 24
    drag(handle, 40, 0)
    assert_confirmed(lab, explorer)
    assert lab.evaluate(f"{CURRENT}.ux[2]") > 0.3


def test_sliders_scale_in_proportion_or_set_all_alike_and_can_be_kept(lab):
    (lab.folder / "bare.csv").write_text("x,y,u(y)\n1,2,0.1\n2,4.1,0.2\n3,5.9,0.4\n", "utf-8")
    explorer = lab.explore("bare.csv")
    along_x, along_y = (control(explorer, name, "slider") for name in ("u(x)", "u(y)"))
    before, place = numbers(explorer), centre(along_y)

    along_y.press("ArrowRight")
    along_y.press("ArrowLeft")
    assert_confirmed(lab, explorer)
    assert not lab.evaluate("bool(explorer.session.state.what_if)")

    drag(along_y, 40, 0, release=False)
    assert numbers(explorer) != before
    assert centre(along_y) == place
    lab.page.mouse.up()
    drag(along_x, 5, 0)
    assert_confirmed(lab, explorer)
    ux, uy, method = lab.evaluate(f"{CURRENT}.ux, {CURRENT}.uy, explorer.fit.method")
    assert np.divide(uy, uy[0]) == pytest.approx([1, 2, 4])
    assert ux[0] == ux[1] == ux[2] > 0
    assert (method, lab.evaluate(f"{MEASURED}.ux")) == ("york", None)

    control(explorer, "Keep these uncertainties").click()
    assert_confirmed(lab, explorer)
    assert lab.evaluate(f"{MEASURED}.ux, {MEASURED}.uy") == [ux, uy]
    expect(explorer.locator(".eiv-state")).to_contain_text("Measured")

    drag(along_x, -150, 0)
    point(explorer, 1).click()
    typed = control(explorer, "Typical u of y", "textbox")
    typed.fill("lots")
    typed.press("Enter")
    expect(typed).to_have_attribute("aria-invalid", "true")
    typed.fill("0,75")
    typed.press("Enter")
    assert_confirmed(lab, explorer)
    assert lab.evaluate(f"{CURRENT}.ux, {CURRENT}.uy") == [[0, 0, 0], [uy[0], 0.75, uy[2]]]


def test_selecting_moving_together_leaving_out_and_adding(lab):
    explorer = lab.explore("wire.csv")
    first, second = places(explorer, 0, 1)
    sweep(explorer, second + np.array([30, -30]), first + np.array([-20, 12]))
    point(explorer, 4).click(modifiers=["Shift"])
    answered(explorer)
    assert lab.evaluate("explorer.selection") == [0, 1, 4]

    drag(point(explorer, 1), 6, -30, release=False)
    lab.page.keyboard.down("Shift")
    lab.page.mouse.move(second[0] + 8, second[1] - 30)
    lab.page.mouse.up()
    lab.page.keyboard.up("Shift")
    assert_confirmed(lab, explorer)
    dx, dy = lab.evaluate(f"{CURRENT}.x - {MEASURED}.x, {CURRENT}.y - {MEASURED}.y")
    assert not any(dx)
    assert dy == pytest.approx(dy[0] * np.array([1, 1, 0, 0, 1, 0])) and dy[0] > 0
    control(explorer, "Reset").click()

    answered(explorer)
    lab.execute("explorer.selection = [2]")
    expect(point(explorer, 2)).to_have_attribute("aria-pressed", "true")
    control(explorer, "Leave out").click()
    control(explorer, "Reason for leaving out", "textbox").fill("loose <clip>")
    lab.page.keyboard.press("Enter")
    assert_confirmed(lab, explorer)
    assert lab.evaluate("explorer.session.state.left_out") == {"2": "loose <clip>"}
    point(explorer, 2).hover()
    expect(explorer.locator(".eiv-board .eiv-tooltip")).to_contain_text("left out: loose <clip>")
    control(explorer, "Put back").click()

    where = spot(explorer, 0.3, 0.2)
    lab.page.mouse.dblclick(*where)
    assert_confirmed(lab, explorer)
    assert centre(point(explorer, 6)) == pytest.approx(where, abs=1)
    assert lab.evaluate(f"len({CURRENT}), len({MEASURED})") == [7, 6]
    point(explorer, 6).click()
    control(explorer, "Remove").click()
    assert_confirmed(lab, explorer)
    expect(point(explorer, 6)).to_have_count(0)


def test_zoom_and_pan_leave_the_plain_wheel_to_the_page(lab):
    explorer = lab.explore("wire.csv")
    home = places(explorer, 2, 3)
    lab.page.mouse.move(*home[0])
    lab.page.keyboard.down("Control")
    lab.page.mouse.wheel(0, -200)
    lab.page.keyboard.up("Control")
    expect(control(explorer, "Fit to view")).to_be_visible()
    near = places(explorer, 2, 3)
    assert near[0] == pytest.approx(home[0], abs=1)
    assert near[1, 0] - near[0, 0] > 1.2 * (home[1, 0] - home[0, 0])

    x, y = spot(explorer, 0.2, 0.2)
    sweep(explorer, (x, y), (x + 30, y + 10))
    assert places(explorer, 2, 3) - near == pytest.approx(np.array([[30, 10]] * 2), abs=0.5)
    control(explorer, "Fit to view").click()
    assert places(explorer, 2, 3) == pytest.approx(home, abs=0.5)
    assert lab.evaluate("explorer.session.revision") == 0

    lab.page.mouse.move(x, y)
    lab.page.mouse.wheel(0, 100)
    lab.page.wait_for_function("document.querySelector('.jp-WindowedPanel-outer').scrollTop > 0")
    expect(control(explorer, "Fit to view")).to_be_hidden()


def test_methods_the_origin_the_band_overlays_pins_and_warnings(lab):
    explorer = lab.explore("pearson_york.csv")
    for method in ("ols", "wls", "deming", "orthogonal", "york"):
        control(explorer, "Method", "combobox").select_option(method)
        assert_confirmed(lab, explorer)
        assert lab.evaluate("explorer.fit.method") == method

    control(explorer, "Pin").click()
    name = control(explorer, "Name of pin 1", "textbox")
    expect(name).to_have_value("Pin 1")
    name.fill("free line")
    name.press("Enter")
    band = explorer.locator(".eiv-surface .eiv-band")
    wide = band.bounding_box()["height"]
    choose_in_view(explorer, "68 %")
    assert band.bounding_box()["height"] < wide
    choose_in_view(explorer, "Max–min", "checkbox")
    expect(explorer.locator(".eiv-board .eiv-legend")).to_have_text("YorkMax–minfree line")

    choose_in_view(explorer, "Through the origin", "checkbox")
    assert_confirmed(lab, explorer)
    assert readout(explorer, "intercept") == 0
    expect(explorer.locator(".eiv-pin")).to_contain_text("−0.481 ± 0.058")
    expect(explorer.locator('[data-warning="scatter_too_large"]')).to_be_visible()
    choose_in_view(explorer, "Through the origin", "checkbox")
    control(explorer, "Remove free line").click()
    expect(explorer.locator(".eiv-pin")).to_have_count(0)
    view = lab.evaluate("vars(explorer.session.state.view)")
    assert view == {"band_level": 0.68, "overlays": ["max_min"], "show_pins": True}

    drag(point(explorer, 5), 0, -70)
    explorer.locator('[data-warning="outlier"]').click()
    ring = explorer.locator(".eiv-stressed")
    assert centre(ring) == pytest.approx(centre(point(explorer, 5)), abs=0.5)


def test_hovering_reading_off_and_trying_ones_own_line(lab):
    explorer = lab.explore("wire.csv")
    point(explorer, 1).hover()
    tooltip = explorer.locator(".eiv-board .eiv-tooltip")
    expect(tooltip).to_contain_text("L = 30.10 ± 0.30 cm")
    expect(tooltip).to_contain_text("adjusted to (29.9")

    choose_in_view(explorer, "Read a value off")
    answer, given = explorer.locator("[data-reading]"), control(explorer, "Given value", "textbox")

    def assert_read(call):
        expected = lab.evaluate(f"explorer.fit.{call}.value, explorer.fit.{call}.u")
        shown = [float(answer.get_attribute(f"data-{part}")) for part in ("value", "u")]
        assert shown == pytest.approx(expected, rel=1e-9)

    given.fill("50")
    assert_read("predict(50)")
    drag(control(explorer, "Read off from y"), 0, -40)
    uy = control(explorer, "Uncertainty of the given value", "textbox").input_value()
    assert_read(f"invert({given.input_value()}, {uy})")
    expect(answer).to_contain_text("L = ")

    choose_in_view(explorer, "Try your own line")
    expect(answer).to_be_hidden()
    expect(explorer.locator('[data-readout="slope"]')).to_be_hidden()
    expect(explorer.locator(".eiv-surface .eiv-line")).to_be_hidden()
    guess = explorer.locator("[data-guess]")
    flat = float(guess.get_attribute("data-value"))
    for side, index in (("Left", 0), ("Right", 5)):
        end = control(explorer, f"{side} end of your line")
        sweep(explorer, centre(end), centre(point(explorer, index)))
    best = lab.evaluate("explorer.fit.chi2")
    assert best < float(guess.get_attribute("data-value")) < min(10 * best, flat)
    control(explorer, "Reveal the fit").click()
    expect(explorer.locator(".eiv-surface .eiv-line")).to_be_visible()
    expect(explorer.locator(".eiv-tool:visible")).to_contain_text("The fit reaches 3.68")
    control(explorer, "Done").click()
    assert lab.evaluate("explorer.session.revision") == 0


def test_a_first_uncertainty_reaches_all_points_and_a_buried_point_can_be_taken(lab):
    (lab.folder / "bare.csv").write_text("x,y\n1,2\n1,2\n2,4.1\n3,5.9\n4,8.2\n", encoding="utf-8")
    explorer = lab.explore("bare.csv")
    explorer.locator('.eiv-data tr[data-row="0"] th').click()
    expect(explorer).to_contain_text("Point 1 selected")
    drag(point(explorer, 0), 0, -30)
    answered(explorer)
    assert lab.evaluate("(explorer.session.current.y > 2)[:2]") == [True, False]

    # The dragged point is still selected, and a u for it alone would leave no fit.
    drag(control(explorer, "u(y)", "slider"), 20, 0)
    assert_confirmed(lab, explorer)
    (size,) = set(lab.evaluate("explorer.session.current.uy"))
    assert size > 0
    control(explorer, "Keep these uncertainties").click()
    lab.page.keyboard.press("Control+z")
    answered(explorer)
    assert lab.evaluate("explorer.session.measured.uy") is None

    control(explorer, "Reset").click()
    point(explorer, 3).click()
    x, y = centre(point(explorer, 3))
    sweep(explorer, (x, y - 26), (x, y - 40))
    control(explorer, "Give the other points this u").click()
    assert_confirmed(lab, explorer)
    (size,) = set(lab.evaluate("explorer.session.current.uy"))
    assert size > 0
