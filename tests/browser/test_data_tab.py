import os
import signal

import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from support.pages import accessibility_violations, centre, drag, readout
from support.servers import wait_for
from support.table import cell, clipboard, empty_explorer, expect_row, paste, press, said, type_in

MEASURED = "explorer.session.measured"
BLOCK = (
    "U (V)\tu(U) (mV)\tI (mA)\tu(I) (mA)\n"
    "1,0\t20\t2,1\t0,1\n2,0\t20\t3,9\t0,1\n3,0\t30\t6,2\t0,2\n4,0\t30\t7,8\t0,2\n"
)


def test_a_pasted_block_and_a_drag_outlive_a_killed_kernel(lab):
    explorer = empty_explorer(lab, 'session="work.eiv"')
    cell(explorer, 0, 0).click()
    paste(lab, BLOCK)
    expect_row(explorer, 2, "3", "6.2", "0.03", "0.2")
    pasted = eiv.fit(
        [1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], [0.02, 0.02, 0.03, 0.03], [0.1, 0.1, 0.2, 0.2]
    )
    wait_for(lambda: readout(explorer) == pytest.approx(pasted.slope), "the pasted slope")
    cell(explorer, 1, 4).click()
    type_in(lab, "loose clip\n")
    drag(explorer.locator('[data-point="3"]'), 0, 40)
    lab.wait_until("explorer.session.current.y[-1] < 7.8")
    slope = lab.evaluate("explorer.fit.slope")
    wait_for(lambda: eiv.Session.load(lab.folder / "work.eiv").fit.slope == slope, "the file")

    os.kill(lab.evaluate("__import__('os').getpid()"), getattr(signal, "SIGKILL", signal.SIGTERM))
    lab.page.get_by_role("dialog").get_by_role("button").last.click()
    lab.run_all()
    explorer = lab.explorer()
    expect_row(explorer, 1, "2", "3.9", "0.02", "0.1", "loose clip")
    expect_row(explorer, 3, "4", "7.8")
    expect(explorer.get_by_label("Unit of y")).to_have_value("mA")
    assert readout(explorer) == slope == lab.evaluate("explorer.fit.slope")
    assert lab.evaluate(f"{MEASURED}.y") == [2.1, 6.2, 7.8]
    assert lab.errors == []


def test_no_keystroke_is_lost_or_misplaced_while_the_kernel_does_not_answer(lab):
    explorer = empty_explorer(lab)
    # Holding the explorer's lock stalls its messages on whichever thread they arrive.
    lab.execute(
        "import threading\n"
        "held, go = threading.Event(), threading.Event()\n"
        "def stall():\n"
        "    with explorer._lock:\n"
        "        held.set()\n"
        "        while not __import__('os').path.exists('go'): go.wait(0.05)\n"
        "threading.Thread(target=stall).start(); held.wait()"
    )
    cell(explorer, 0, 0).click()
    type_in(lab, "".join(f"{i}\t{2 * i},5\n" for i in range(1, 15)))
    press(lab, "ArrowUp ArrowUp ArrowUp Control+Delete ArrowUp Control+Enter")
    type_in(lab, "-1\t−2e1\n")
    press(lab, "ArrowDown")
    type_in(lab, "77")
    expect_row(explorer, 10, "-1", "−2e1")
    expect(said(explorer)).to_contain_text("busy")
    (lab.folder / "go").touch()
    expect_row(explorer, 10, "−1", "−20.0")
    type_in(lab, "7\n")
    lab.wait_until(f"777 in {MEASURED}.x")
    assert lab.evaluate(f"{MEASURED}.x") == [*range(1, 11), -1, 11, 777, 14]
    assert lab.evaluate(f"{MEASURED}.y") == [
        *(2 * i + 0.5 for i in range(1, 11)),
        -20,
        22.5,
        26.5,
        28.5,
    ]
    assert lab.page.locator(".jp-Notebook .jp-Cell").count() == 1


def test_cells_are_opened_mended_copied_and_undone_as_in_a_spreadsheet(lab):
    explorer = lab.explore("wire.csv")
    slope = readout(explorer)
    cell(explorer, 2, 1).dblclick()
    press(lab, "Enter F2 End 9 Escape ArrowUp")
    expect_row(explorer, 3, "60.2", "3.74")
    type_in(lab, "2.9O\n")
    expect(cell(explorer, 2, 1)).to_have_attribute("aria-invalid", "true")
    expect(said(explorer)).to_contain_text("Row 3, R")
    assert readout(explorer) == slope
    assert accessibility_violations(explorer.locator(".eiv-data")) == []
    explorer.get_by_role("button", name="Go to it").click()
    press(lab, "F2 Backspace 1 Tab")
    lab.wait_until(f"{MEASURED}.y[2] == 2.91")
    mended = lab.evaluate("explorer.fit.slope")
    expect(explorer.locator(".eiv-spoken")).to_contain_text(f"{mended:.5f}")
    press(lab, "Control+z Control+z")
    expect_row(explorer, 2, "44.9", "2.96")
    assert not lab.evaluate("explorer.session.can_undo")

    cell(explorer, 0, 1).click()
    type_in(lab, "=1+1\n")
    cell(explorer, 0, 0).click()
    cell(explorer, 1, 1).click(modifiers=["Shift"])
    press(lab, "Control+c")
    assert clipboard(lab) == "15.0\t'=1+1\n30.1\t2.05"
    press(lab, "Control+z Control+a Control+c Delete")
    wait_for(lambda: clipboard(lab).startswith("L (cm)\tR (Ω)"), "the copy")
    lab.wait_until(f"len({MEASURED}) == 0")
    press(lab, "Control+v")
    lab.wait_until(f"len({MEASURED}) == 6")
    assert lab.evaluate("explorer.fit.slope") == slope

    press(lab, "Escape Tab")
    expect(explorer.get_by_label("Name of x")).to_be_focused()
    assert lab.errors == []


def test_the_selection_is_the_plots_and_points_are_left_out_with_a_reason(lab):
    explorer = lab.explore("wire.csv")
    selected = explorer.locator('.eiv-data tr[aria-selected="true"] th')
    explorer.get_by_role("grid").wait_for()
    lab.page.mouse.click(*centre(explorer.locator('[data-point="4"]')))
    expect(selected).to_have_text(["5"])
    drag(cell(explorer, 1, 0), 0, 26)
    lab.wait_until("explorer.selection == (1, 2)")
    explorer.get_by_role("button", name="Leave out").last.click()
    type_in(lab, "<b>kink</b>\n")
    lab.wait_until("explorer.session.state.left_out == dict.fromkeys((1, 2), '<b>kink</b>')")
    expect(cell(explorer, 2, 4)).to_have_text("<b>kink</b>")
    cell(explorer, 2, 0).click()
    explorer.locator(".eiv-data").get_by_role("button", name="Put back").press("Enter")
    lab.wait_until(f"len({MEASURED}) == 5")
    lab.execute("explorer.selection = [0, 3, 5]")
    explorer.get_by_role("button", name="Delete 3 rows").click()
    lab.wait_until(f"{MEASURED}.x.tolist() == [44.9, 75]")


def test_an_example_is_linearised_and_given_uncertainties_with_no_code(lab):
    explorer = empty_explorer(lab)
    data = explorer.locator(".eiv-data")
    assert accessibility_violations(data) == []
    data.get_by_role("button", name="Period of a pendulum").click()
    expect(data).to_contain_text("Simulated")
    rule = data.get_by_label("u(y)", exact=True)
    rule.fill("0.5 % + 2 digits")
    rule.press("Enter")
    expect(data.get_by_role("alert")).to_contain_text("digit")
    expect(rule).to_have_value("0.5 % + 2 digits")
    rule.fill("2 %")
    data.get_by_label("Formula of the y axis").fill("T^2")
    press(lab, "Enter")
    expect(data.get_by_role("columnheader", name="u(T²)")).to_be_visible()
    expect(data.get_by_role("alert")).to_have_count(0)
    y, uy = lab.evaluate(f"{MEASURED}.y, {MEASURED}.uy")
    assert uy == pytest.approx([0.04 * value for value in y])
    cell(explorer, 0, 4).click()
    type_in(lab, "5\n")
    expect(said(explorer)).to_contain_text("formula")
    assert lab.evaluate(f"{MEASURED}.y") == y
    lab.set_theme("Dark")
    assert accessibility_violations(data) == []


def test_a_long_table_holds_a_handful_of_rows_and_reaches_them_all(lab):
    lab.notebook(
        "import eivwidgets as eiv, numpy as np\n"
        "x = np.arange(100_000)\n"
        "explorer = eiv.explore(eiv.Data(x, 2 * x + x % 3, uy=1))\nexplorer"
    )
    explorer = lab.explorer()
    cell(explorer, 0, 0).click()
    lab.page.mouse.wheel(0, 26 * 50_000)
    expect_row(explorer, 50_000, "50000", "100002")
    press(lab, "Control+ArrowDown ArrowRight")
    expect_row(explorer, 99_999, "99999", "199998")
    type_in(lab, "5\n")
    lab.wait_until(f"bool({MEASURED}.y[-1] == 5)")
    assert explorer.locator(".eiv-data tr").count() == 11
    press(lab, "Control+a Control+c")
    expect(said(explorer)).to_have_text("Copied.")
    lines = clipboard(lab).splitlines()
    assert (len(lines), lines[70_001]) == (100_001, "70000\t140001\t\t1")
    # A page served over plain HTTP has no such interface.
    lab.page.evaluate("() => { navigator.clipboard.writeText = undefined; }")
    explorer.get_by_role("columnheader", name="y", exact=True).click()
    press(lab, "Control+c")
    expect(said(explorer)).to_contain_text("Press Ctrl+C")
    press(lab, "Control+c")
    assert clipboard(lab).splitlines()[::50_000] == ["y", "99999", "5"]


@pytest.mark.browser_context(has_touch=True)
def test_a_finger_chooses_a_cell_and_opens_it_on_a_narrow_screen(lab):
    explorer = lab.explore("wire.csv")
    lab.set_width(400)
    cell(explorer, 1, 1).tap()
    cell(explorer, 1, 1).tap()
    lab.page.keyboard.insert_text("5")
    cell(explorer, 3, 1).tap()
    lab.wait_until(f"bool({MEASURED}.y[1] == 2.055)")
    assert explorer.locator(".eiv-data").evaluate("(e) => e.scrollWidth <= e.clientWidth")
