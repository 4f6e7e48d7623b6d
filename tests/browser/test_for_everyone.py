"""The keyboard, fingers, screen readers, both themes and a narrow window."""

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
)
from support.lab import PANEL
from support.pages import accessibility_violations, centre, drag
from support.servers import wait_for

CURRENT = "explorer.session.current"


def test_the_keyboard_does_it_all_and_jupyterlab_keeps_its_own_chords(lab):
    explorer = lab.explore("wire.csv")
    keys, start = lab.page.keyboard, numbers(explorer)
    control(explorer, "Export").focus()
    for _ in range(3):
        keys.press("Tab")
    second = point(explorer, 1)
    expect(second).to_be_focused()
    expect(second).to_have_accessible_name("Point 2: L = 30.10 ± 0.30 cm, R = 2.050 ± 0.030 Ω")

    for _ in range(5):
        keys.down("ArrowUp")
    keys.up("ArrowUp")
    assert_confirmed(lab, explorer)
    assert lab.evaluate(f"{CURRENT}.y[1]") > 2.2
    expect(second).to_be_focused()
    slope = explorer.locator('[data-readout="slope"]').inner_text()
    expect(explorer.locator(".eiv-spoken")).to_contain_text(f"What-if: slope {slope}")
    keys.press("Control+z")
    assert_confirmed(lab, explorer)
    assert numbers(explorer) == start
    keys.press("Control+Shift+z")
    assert numbers(explorer) != start

    for key in ("Alt+ArrowRight", "PageDown", "Space", "Delete", "n", "Shift+ArrowUp"):
        keys.press(key)
    assert_confirmed(lab, explorer)
    expect(point(explorer, 6)).to_be_focused()
    assert lab.evaluate(f"{CURRENT}.ux[1]") > 0.4
    assert lab.evaluate("explorer.selection, list(explorer.session.state.left_out)") == [[2], [2]]
    keys.press("Delete")
    expect(point(explorer, 5)).to_be_focused()

    keys.press("+")
    expect(control(explorer, "Fit to view")).to_be_visible()
    keys.press("0")
    keys.press("Escape")
    before = numbers(explorer)
    control(explorer, "u(y)", "slider").press("ArrowUp")
    assert_confirmed(lab, explorer)
    assert numbers(explorer)[1] > before[1]

    # In a notebook these keys would cut the cell, add one, and delete it.
    for key in "xbdd":
        second.press(key)
    assert lab.page.evaluate(f"{PANEL}.model.cells.length") == 1
    second.press("Control+s")
    notebook = lab.folder / "test.ipynb"
    wait_for(lambda: "widget-view" in notebook.read_text("utf-8"), "the notebook to be saved")

    # The tabs' own controls get their keys too.
    explorer.get_by_role("tab", name="Data").press("ArrowRight")
    keys.press("Enter")
    expect(explorer.get_by_role("tab", name="Influence")).to_have_attribute("aria-selected", "true")


@pytest.mark.browser_context(has_touch=True)
def test_fingers_drag_add_select_and_pinch_and_still_scroll_the_page(lab):
    explorer = lab.explore("wire.csv")
    device = lab.page.context.new_cdp_session(lab.page)

    def touch(*paths):
        """Each path is one finger's start and end."""
        for step, share in enumerate(np.linspace(0, 1, 6)):
            at = [np.add(a, share * np.subtract(b, a)) for a, b in paths]
            fingers = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(at)]
            kind = "touchMove" if step else "touchStart"
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    x, y = centre(point(explorer, 3))
    touch(((x, y), (x, y - 50)))
    assert_confirmed(lab, explorer)
    assert centre(point(explorer, 3)) == pytest.approx((x, y - 50), abs=1)
    x, y = centre(explorer.locator('[data-handle="y-"]'))
    touch(((x, y), (x, y + 30)))
    assert_confirmed(lab, explorer)
    assert lab.evaluate(f"{CURRENT}.uy[3]") > 0.3

    x, y = spot(explorer, 0.3, 0.2)
    # With the times given, as a busy machine would otherwise stretch the gap between the taps.
    now = lab.page.evaluate("Date.now() / 1000")
    for i, fingers in enumerate([[{"x": x, "y": y}], []] * 2):
        kind = "touchStart" if fingers else "touchEnd"
        event = {"type": kind, "touchPoints": fingers, "timestamp": now + 0.05 * i}
        device.send("Input.dispatchTouchEvent", event)
    assert_confirmed(lab, explorer)
    assert lab.evaluate(f"len({CURRENT})") == 7

    choose_in_view(explorer, "Select several")
    for index in (0, 4):
        point(explorer, index).tap()
    answered(explorer)
    assert lab.evaluate("explorer.selection") == [0, 4]
    control(explorer, "Done").tap()

    gap = np.ptp(places(explorer, 2, 3)[:, 0])
    x, y = spot(explorer, 0.6, 0.8)
    touch(((x - 40, y), (x - 80, y)), ((x + 40, y), (x + 80, y)))
    assert np.ptp(places(explorer, 2, 3)[:, 0]) == pytest.approx(2 * gap, rel=0.05)

    control(explorer, "Fit to view").tap()
    touch(((x, y), (x, y - 120)))
    lab.page.wait_for_function("document.querySelector('.jp-WindowedPanel-outer').scrollTop > 0")


def test_axe_finds_no_fault_in_either_theme_and_all_fits_a_laptop_and_a_phone(lab):
    explorer = lab.explore("pearson_york.csv")
    board = explorer.locator(".eiv-board")
    expect(board).to_be_in_viewport(ratio=1)
    expect(board).to_contain_text("Drag a point")
    assert accessibility_violations(board) == []

    drag(point(explorer, 5), 0, -70)
    drag(control(explorer, "u(x)", "slider"), 30, 0)
    control(explorer, "Pin").click()
    expect(explorer.locator(".eiv-pin")).to_be_visible()
    assert accessibility_violations(board) == []
    for theme, mode in (("Light", "Read a value off"), ("Dark", "Try your own line")):
        lab.set_theme(theme)
        choose_in_view(explorer, mode)
        control(explorer, "View").click()
        assert accessibility_violations(board) == []
        lab.page.keyboard.press("Escape")
    control(explorer, "Done").click()
    assert accessibility_violations(board) == []

    lab.set_width(400, 900)
    lab.page.wait_for_function("document.querySelector('.eiv-surface').clientWidth < 400")
    control(explorer, "View").click()
    misfits = board.evaluate(
        """(board) => {
            const edge = board.getBoundingClientRect();
            const targets = "button, select, label, input:not(label *), .eiv-target";
            return [...board.querySelectorAll(targets)].filter((target) => {
                const { left, right, width, height } = target.getBoundingClientRect();
                const outside = left < edge.left - 0.5 || right > edge.right + 0.5;
                return width && (outside || Math.min(width, height) < 23.9);
            }).map((target) => target.outerHTML);
        }"""
    )
    assert misfits == []
    lab.page.keyboard.press("Escape")
    explorer.locator(".lm-TabBar").scroll_into_view_if_needed()
    for tab in explorer.get_by_role("tab").all():
        expect(tab).to_be_in_viewport(ratio=0.99)
    cut_short = "(cells) => cells.filter((c) => c.scrollWidth > c.clientWidth).length"
    assert explorer.locator(".eiv-data thead th").evaluate_all(cut_short) == 0

    explorer.get_by_role("button", name="Save…").click()
    explorer.get_by_role("textbox", name="Keep this session in").fill("mine")
    lab.page.keyboard.press("Enter")
    expect(explorer).to_contain_text("Saved in mine.eiv")
