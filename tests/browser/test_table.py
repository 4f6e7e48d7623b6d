"""The table and Open…, under real keys, clicks and clipboards."""

import pytest
from playwright.sync_api import expect

from support.pages import readout
from support.servers import wait_for
from support.workspace import (
    button,
    cell,
    clipboard,
    expect_row,
    paste,
    point,
    press,
    said,
    settled,
    started,
    type_in,
)

MEASURED = "explorer.session.measured"


def test_no_keystroke_is_lost_or_misplaced_while_the_kernel_does_not_answer(lab):
    workspace = started(lab)
    # Holding the controller's turn stalls its messages on whichever thread they arrive.
    lab.execute(
        "import os, threading, time\n"
        "held = threading.Event()\n"
        "def stall():\n"
        "    with explorer._controller.turn():\n"
        "        held.set()\n"
        "        while not os.path.exists('go'): time.sleep(0.05)\n"
        "threading.Thread(target=stall).start(); held.wait()"
    )
    workspace.locator('[data-start="type"]').click()
    type_in(lab, "".join(f"{i}\t{2 * i},5\n" for i in range(1, 15)))
    press(lab, "ArrowUp ArrowUp ArrowUp Control+Delete ArrowUp Control+Enter")
    type_in(lab, "-1\t−2e1\n")
    press(lab, "ArrowDown")
    type_in(lab, "77")
    expect_row(workspace, 10, "-1", "−2e1")
    expect(workspace).to_contain_text("The kernel is busy")
    (lab.folder / "go").touch()
    expect_row(workspace, 10, "−1", "−20.0")
    type_in(lab, "7\n")
    settled(workspace)
    assert lab.evaluate(f"{MEASURED}.x") == [*range(1, 11), -1, 11, 777, 14]
    assert lab.evaluate(f"{MEASURED}.y[9:]") == [20.5, -20, 22.5, 26.5, 28.5]
    assert lab.page.locator(".jp-Notebook .jp-Cell").count() == 1


def test_cells_are_opened_mended_copied_selected_and_undone_as_in_a_spreadsheet(lab):
    workspace = lab.explore("wire.csv")
    slope = readout(workspace)
    cell(workspace, 2, 1).dblclick()
    press(lab, "Enter F2 End 9 Escape ArrowUp")
    expect_row(workspace, 3, "60.2", "3.74")
    type_in(lab, "2.9O\n")
    expect(cell(workspace, 2, 1)).to_have_attribute("aria-invalid", "true")
    expect(said(workspace)).to_contain_text("Row 3, R")
    assert readout(workspace) == slope
    button(workspace, "Go to it").click()
    press(lab, "F2 Backspace 1 Tab")
    lab.wait_until(f"{MEASURED}.y[2] == 2.91")
    press(lab, "Control+z Control+z")
    expect_row(workspace, 2, "44.9", "2.96")
    assert not lab.evaluate("explorer.session.can_undo")

    point(workspace, 4).click()
    expect(workspace.locator('[data-row="4"]')).to_have_attribute("aria-selected", "true")
    cell(workspace, 0, 0).click()
    cell(workspace, 1, 1).click(modifiers=["Shift"])
    press(lab, "Control+c")
    assert clipboard(lab) == "15.0\t1.27\n30.1\t2.05"
    lab.wait_until("explorer.selection == (0, 1)")
    button(workspace, "Rows").click()
    button(workspace.get_by_role("group", name="Rows"), "Leave out").click()
    cell(workspace, 0, 4).click()
    type_in(lab, "loose clip\n")
    lab.wait_until("explorer.session.state.left_out == {0: 'loose clip', 1: ''}")

    cell(workspace, 0, 0).click()
    press(lab, "Control+a Control+c")
    wait_for(lambda: clipboard(lab).startswith("L (cm)\tR (Ω)"), "the copy")
    assert lab.errors == []


def test_a_long_table_holds_a_handful_of_rows_and_reaches_them_all(lab):
    workspace = started(lab, "eiv.Data(range(100_000), [i + i % 7 for i in range(100_000)])")
    assert workspace.locator("[data-cell]").count() < 60
    cell(workspace, 0, 0).click()
    press(lab, "Control+ArrowDown")
    expect_row(workspace, 99_999, "99999")
    workspace.locator(".eiv-cells").evaluate("(cells) => cells.scrollTo(0, 26 * 50_000)")
    expect_row(workspace, 50_001, "50001")


def test_a_pasted_block_in_doubt_and_a_large_upload_go_through_the_dialog(lab):
    workspace = started(lab)
    workspace.locator('[data-start="type"]').click()
    paste(lab, "1\t2\t0.1\n2\t4\t0.1\n3\t7\t0.2\n")
    dialog = workspace.get_by_role("dialog")
    dialog.get_by_role("combobox").nth(2).select_option("ux")
    button(dialog, "Use these data").click()
    settled(workspace)
    assert lab.evaluate(f"{MEASURED}.ux") == [0.1, 0.1, 0.2]

    # More than the 10 MB at which a Jupyter server drops a message.
    rows = "".join(f"{i}.{'0' * 60},{2 * i + i % 3}.{'0' * 60}\n" for i in range(90_000))
    (lab.folder / "big.csv").write_text(f"t,s\n{rows}", encoding="utf-8")
    button(workspace, "Open…").click()
    dialog.locator("input[type=file]").set_input_files(lab.folder / "big.csv")
    expect(dialog).to_be_hidden()
    assert lab.evaluate(f"len({MEASURED})") == 90_000
    assert readout(workspace) == pytest.approx(2)
