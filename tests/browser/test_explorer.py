"""The workspace in a notebook's cell: beside a busy kernel, another workspace, or none at all."""

import random

import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from eivwidgets.formatting import format_pair
from support.lab import KERNEL, PANEL
from support.pages import centre, drag, readout
from support.servers import wait_for
from support.workspace import button, cell, clipboard, numbers, point, settled, type_in


def kernels(lab, name="explorer"):
    return lab.evaluate(
        f"[getattr({name}.fit, n) for n in 'slope u_slope intercept u_intercept'.split()]"
    )


def test_two_workspaces_in_one_notebook_leave_each_other_alone(lab):
    lab.copy_example("wire.csv")
    start = "import eivwidgets as eiv\n{0} = eiv.explore('wire.csv')\n{0}"
    lab.notebook(start.format("one"), start.format("two"))
    one, two = lab.explorer(0), lab.explorer(1)
    measured = numbers(one)
    drag(point(two, 2), 0, -30)
    point(one, 0).click(modifiers=["Shift"])
    lab.page.keyboard.press("Control+z")
    settled(one)
    settled(two)
    assert numbers(one) == measured != numbers(two) == kernels(lab, "two")
    assert lab.evaluate("one.selection, two.selection") == [[0], [2]]
    assert lab.page.locator(".jp-Cell.jp-mod-multiSelected").count() == 0


def test_a_cell_and_an_export_asked_of_a_busy_kernel_come_after_all_that_was_done_before(lab):
    workspace = lab.explore("wire.csv", "session='wire.eiv'")
    saving = workspace.locator("[data-saving]")
    expect(saving).to_have_text("Saved")
    stall = (
        "import os, time\n"
        "with explorer._controller.turn():\n"
        "    open('stalled', 'w').close()\n"
        "    while not os.path.exists('go'): time.sleep(0.02)"
    )
    lab.page.evaluate(f"(code) => void {KERNEL}.requestExecute({{ code }})", stall)
    wait_for((lab.folder / "stalled").exists, "the kernel to be busy")

    seen = []
    for row in range(4):
        drag(point(workspace, row), 0, -10)
        seen.append(readout(workspace))
    button(workspace, "Undo").click()
    assert readout(workspace) == seen[-2] != seen[-1]
    cell(workspace, 3, 1).click()
    type_in(lab, "3.71\n4.61\n5.43\n")
    expect(saving).to_have_text("Not saved yet")
    button(workspace, "Export").click()
    button(workspace, "HTML").click()

    report = lab.download((lab.folder / "go").touch).read_text(encoding="utf-8")
    assert lab.evaluate("explorer.session.measured.y[3:]") == [3.71, 4.61, 5.43]
    measured = "explorer.session.measured_fit"
    assert format_pair(*lab.evaluate(f"{measured}.slope, {measured}.u_slope")) in report
    expect(saving).to_have_text("Saved")

    lab.kill_kernel()
    button(workspace, "Open…").click()
    expect(workspace).to_contain_text("has stopped")


def test_a_reloaded_page_goes_on_and_a_reopened_notebook_shows_the_last_result(lab):
    workspace = lab.explore("wire.csv")
    cell(workspace, 5, 1).click()
    type_in(lab, "5.5\n")
    settled(workspace)
    measured = numbers(workspace)
    still = lab.page.locator(".eiv-still", has_text=format_pair(*measured[:2]))
    still.locator("img").wait_for(state="attached")
    expect(still).to_be_hidden()
    drag(point(workspace, 2), 0, -30)
    settled(workspace)
    supposed = numbers(workspace)
    lab.command("docmanager:save")
    lab.open("test.ipynb")
    workspace = lab.explorer()
    assert numbers(workspace) == supposed
    button(workspace, "Undo").click()
    settled(workspace)
    assert numbers(workspace) == measured
    # The saved result goes on following in the page that was loaded again.
    cell(workspace, 1, 1).click()
    type_in(lab, "5.1\n")
    settled(workspace)
    assert numbers(workspace) != measured
    still = lab.page.locator(".eiv-still", has_text=format_pair(*numbers(workspace)[:2]))
    expect(still).to_have_count(1)
    expect(still).to_be_hidden()
    lab.command("docmanager:save")

    lab.kill_kernel()
    lab.open("test.ipynb")
    expect(still.locator("img")).to_be_visible()
    assert lab.page.evaluate(f"{PANEL}.model.cells.length") == 1


def test_the_result_the_table_and_the_figure_reach_the_clipboard(lab):
    workspace = lab.explore("wire.csv")
    for what, text in (("result", "0.05576"), ("table", "44.9")):
        button(workspace, "Export").click()
        button(workspace, f"Copy the {what}").click()
        expect(workspace).to_contain_text("Copied.")
        assert text in clipboard(lab)
    button(workspace, "Report", "tab").click()
    button(workspace, "Table").click()
    button(workspace, "correlations").click()
    wait_for(lambda: "intercept" in clipboard(lab), "the table of correlations")
    button(workspace, "Export").click()
    button(workspace, "Copy the figure").click()
    types = "async () => (await navigator.clipboard.read())[0].types"
    wait_for(lambda: lab.page.evaluate(types) == ["image/png"], "the figure")


def test_random_gestures_and_edits_leave_screen_kernel_and_file_in_agreement(lab):
    workspace = lab.explore("pearson_york.csv", "session='work.eiv'")
    rng, page = random.Random(6), lab.page
    undo, redo = (centre(button(workspace, name)) for name in ("Undo", "Redo"))

    def retype():
        cell(workspace, rng.randrange(10), 1).click()
        type_in(lab, f"{rng.uniform(1, 6):.2f}\n")

    gestures = {
        lambda: drag(point(workspace, rng.randrange(10)), 0, rng.uniform(-15, 15)): 5,
        lambda: point(workspace, rng.randrange(10)).press("Alt+ArrowUp"): 1,
        lambda: page.mouse.click(*undo): 4,
        lambda: page.mouse.click(*redo): 2,
        retype: 3,
    }
    for step, gesture in enumerate(rng.choices(list(gestures), list(gestures.values()), k=120)):
        gesture()
        if step % 20 == 19:
            settled(workspace)
            assert numbers(workspace) == kernels(lab)
    on_screen = pytest.approx(readout(workspace))
    wait_for(lambda: eiv.Session.load(lab.folder / "work.eiv").fit.slope == on_screen, "the file")
    assert lab.errors == []
