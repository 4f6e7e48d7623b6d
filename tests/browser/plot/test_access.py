"""The plot by keyboard and by finger, for a screen reader, in the dark, and in any box."""

import numpy as np
import pytest
from playwright.sync_api import expect

from support.pages import accessibility_violations, centre, drag

DARK = "document.body.classList.add('vscode-dark'); document.body.style.background = '#111'"


def test_the_keyboard_does_it_all_and_the_result_is_spoken(plotted):
    plot = plotted("wire")
    keys, start, session = plot.page.keyboard, plot.numbers(), plot.session
    plot.control("View").focus()
    for _ in range(3):
        keys.press("Tab")
    second = plot.point(1)
    expect(second).to_be_focused()
    expect(second).to_have_accessible_name("Point 2: L = 30.10 ± 0.30 cm, R = 2.050 ± 0.030 Ω")

    for _ in range(8):
        keys.down("ArrowUp")
    keys.up("ArrowUp")
    plot.confirm()
    assert session.current.y[1] > 2.2
    slope = plot.board.locator('[data-readout="slope"]').inner_text()
    expect(plot.board.locator(".eiv-spoken")).to_contain_text(f"What-if: slope {slope}")
    second.dispatch_event("keydown", {"key": "я", "code": "KeyZ", "ctrlKey": True})
    assert plot.numbers() == start
    # On a German keyboard the key that is marked Y has the code of Z.
    second.dispatch_event("keydown", {"key": "y", "code": "KeyZ", "ctrlKey": True})
    assert plot.numbers() != start

    for key in ("Alt+ArrowRight", "PageDown", "Space", "Delete", "n", "Shift+ArrowUp"):
        keys.press(key)
    plot.confirm()
    expect(plot.point(6)).to_be_focused()
    assert session.current.ux[1] > 0.4
    assert (plot.link.selection, list(session.state.left_out)) == ((2,), [2])
    keys.press("Delete")
    expect(plot.point(5)).to_be_focused()
    keys.press("+")
    expect(plot.control("Fit to view")).to_be_visible()
    keys.press("0")
    expect(plot.control("Fit to view")).to_be_hidden()


@pytest.mark.browser_context(has_touch=True)
def test_fingers_drag_select_and_pinch_and_still_scroll_the_page(plotted):
    plot = plotted("wire")
    device = plot.page.context.new_cdp_session(plot.page)

    def slide(*fingers):
        """Each finger is its start and its end."""
        paths = [np.linspace(start, end, 6).tolist() for start, end in fingers]
        for step, places in enumerate([*zip(*paths, strict=True), ()]):
            kind = "touchStart" if step == 0 else "touchMove" if places else "touchEnd"
            touches = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(places)]
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})

    x, y = centre(plot.point(3))
    slide(((x, y), (x, y - 50)))
    plot.confirm()
    assert centre(plot.point(3)) == pytest.approx((x, y - 50), abs=1)
    x, y = centre(plot.board.locator('[data-handle="y-"]'))
    slide(((x, y), (x, y + 30)))
    x, y = centre(plot.control("End of the fitted range", "slider"))
    slide(((x, y), (x - 60, y)))
    plot.confirm()
    assert plot.session.current.uy[3] > 0.3
    assert len(plot.session.current) == 5

    plot.choose_in_view("Select several")
    for index in (0, 4):
        plot.point(index).tap()
    plot.answer()
    assert plot.link.selection == (0, 3, 4)
    plot.control("Done").tap()

    gap = np.ptp(plot.places(2, 3)[:, 0])
    x, y = plot.spot(0.6, 0.8)
    slide(((x - 40, y), (x - 80, y)), ((x + 40, y), (x + 80, y)))
    assert np.ptp(plot.places(2, 3)[:, 0]) == pytest.approx(2 * gap, rel=0.05)
    plot.control("Fit to view").tap()
    slide(((x, y), (x, y - 120)))
    plot.page.wait_for_function("scrollY > 0")


def test_axe_finds_no_fault_in_either_theme(plotted):
    plot = plotted("pearson_york")
    drag(plot.point(5), 0, -70)
    drag(plot.control("u(x)", "slider"), 30, 0)
    drag(plot.control("End of the fitted range", "slider"), -60, 0)
    plot.control("Pin").click()
    plot.answer()
    for tool, theme in (("Read a value off", "null"), ("Try your own line", DARK)):
        plot.page.evaluate(theme)
        plot.control(tool).click()
        plot.control("View").click()
        assert accessibility_violations(plot.board) == []
        plot.page.keyboard.press("Escape")


@pytest.mark.parametrize("size", [(900, 640), (650, 570), (620, 430), (340, 380)])
def test_the_plot_fills_its_box_and_no_target_is_small_or_beyond_its_sides(plotted, size):
    plot = plotted("wire")
    plot.resize(*size)
    plot.page.wait_for_function(
        "[...document.querySelectorAll('.eiv-plot, .eiv-surface')]"
        ".map((each) => each.clientWidth + each.clientHeight).reduce((a, b) => a - b) === 0"
    )
    box, area = plot.board.bounding_box(), plot.board.locator(".eiv-surface").bounding_box()
    assert (box["width"], box["height"]) == size
    assert area["width"] * area["height"] > 0.5 * size[0] * size[1]
    assert area["y"] + area["height"] <= box["y"] + box["height"]

    plot.control("View").click()
    misfits = plot.board.evaluate(
        """(board) => {
            const sides = board.getBoundingClientRect();
            const all = board.querySelectorAll("button, label, input:not(label *), .eiv-target");
            return [...all].filter((each) => {
                const box = each.getBoundingClientRect();
                const isBeyond = box.left < sides.left - 0.5 || box.right > sides.right + 0.5;
                return box.width && (isBeyond || Math.min(box.width, box.height) < 23.9);
            }).map((each) => each.outerHTML);
        }"""
    )
    assert misfits == []
