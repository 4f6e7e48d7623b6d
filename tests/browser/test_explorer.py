"""The explorer as a whole: screen, kernel, saved file and reports tell the same story."""

import random

import nbformat
import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from eivwidgets.formatting import format_pair
from support.explorer import (
    answered,
    assert_confirmed,
    control,
    numbers,
    places,
    point,
    spot,
    sweep,
)
from support.lab import KERNEL, PANEL
from support.pages import centre, drag, readout
from support.servers import wait_for
from support.table import cell, type_in


def export(lab, explorer, name):
    control(explorer, "Export").click()
    return lab.download(control(explorer, name).click)


def test_the_main_job_from_pearson_and_yorks_file_to_the_reports(lab):
    explorer = lab.explore("pearson_york.csv")
    measured = numbers(explorer)
    assert measured == pytest.approx([-0.480533, 0.057617, 5.479910, 0.291934], abs=1e-6)
    assert readout(explorer, "chi2") == pytest.approx(11.866, abs=1e-3)

    seen = [measured]
    drag(point(explorer, 4), 15, -25)
    seen.append(numbers(explorer))
    (x, y), (_, lower) = places(explorer, 0, 1)
    cap = y + 2 * (lower - y)
    sweep(explorer, (x, cap), (x, cap - 15))
    seen.append(numbers(explorer))
    control(explorer, "Deselect").click()
    drag(control(explorer, "u(x)", "slider"), -10, 0)
    assert_confirmed(lab, explorer)
    supposed = numbers(explorer)
    assert len({slope for slope, *_ in [*seen, supposed]}) == 4

    html, notebook = (export(lab, explorer, name) for name in ("HTML report", "Notebook"))
    assert (html.name, notebook.name) == ("pearson_york.html", "pearson_york.ipynb")
    nbformat.validate(nbformat.read(notebook, 4))
    cells = str(nbformat.read(notebook, 4).cells)
    for text in (html.read_text(encoding="utf-8"), cells):
        for pair in (measured[:2], measured[2:], supposed[:2]):
            assert format_pair(*pair) in text
    assert export(lab, explorer, "PDF report").read_bytes().startswith(b"%PDF")

    report = lab.page.context.new_page()
    report.goto(html.as_uri())
    body = report.locator("body")
    assert numbers(body) == measured
    drag(point(body, 4), 15, -25)
    assert numbers(body) != measured
    expect(body.locator(".eiv-state")).to_contain_text("What-if")
    control(body, "Reset").click()
    assert numbers(body) == measured


def test_a_correlated_point_has_an_ellipse_that_leans_its_way_and_spans_its_bars(page, tmp_path):
    data = eiv.Data([0, 1, 2], [0, 1, 2], 0.5, [0.5, 1, 0.5], [0, 0.9, 0])
    eiv.report(data, tmp_path / "tilted.html")
    page.goto((tmp_path / "tilted.html").as_uri())
    (left, low), (x, y) = places(page.locator("body"), 0, 1)
    ellipse = page.locator(".eiv-ellipses")
    size = ellipse.evaluate("(path) => [path.getBBox().width, path.getBBox().height]")
    assert size == pytest.approx([x - left, 2 * (low - y)], rel=0.02)
    holds = """(path, rise) => {
        const { x, y, width, height } = path.getBBox();
        return path.isPointInFill(new DOMPoint(x + 0.9 * width, y + (0.5 - rise) * height));
    }"""
    assert [ellipse.evaluate(holds, rise) for rise in (0.4, -0.4)] == [True, False]


def test_two_explorers_in_one_notebook_leave_each_other_alone(lab):
    lab.copy_example("wire.csv")
    start = "import eivwidgets as eiv\n{0} = eiv.explore('wire.csv')\n{0}"
    lab.notebook(start.format("one"), start.format("two"))
    one, two = lab.explorer(0), lab.explorer(1)
    measured = numbers(one)
    drag(point(two, 2), 0, -30)
    point(one, 0).click(modifiers=["Shift"])
    lab.page.keyboard.press("Control+z")
    assert_confirmed(lab, one, "one")
    assert_confirmed(lab, two, "two")
    assert numbers(one) == measured != numbers(two)
    assert lab.evaluate("one.selection, two.selection") == [[0], [2]]
    assert lab.page.locator(".jp-Cell.jp-mod-multiSelected").count() == 0

    # What a reader with no kernel gets.
    shown = lab.page.evaluate(f"{PANEL}.model.toJSON().cells[0].outputs.at(-1).data")
    assert format_pair(*measured[:2]) in shown["text/html"]
    assert "image/png" in shown


def test_gestures_made_while_the_kernel_is_away_show_at_once_and_arrive_together(lab):
    explorer = lab.explore("wire.csv")
    lab.execute(
        "batches = []\n"
        "explorer._screen.on_msg(lambda _, m, __: batches.append(m.get('serial')))\n"
        "import pathlib, time\n"
        "def stall():\n"
        "    with explorer._lock:\n"
        "        pathlib.Path('stalled').touch()\n"
        "        while not pathlib.Path('go').exists(): time.sleep(0.02)"
    )
    lab.page.evaluate(f"void {KERNEL}.requestExecute({{ code: 'stall()' }})")
    wait_for((lab.folder / "stalled").exists, "the kernel to be busy")

    seen = []
    for step in range(12):
        drag(point(explorer, step % 4), 0, -5)
        seen.append(numbers(explorer))
    control(explorer, "Undo").click()
    assert numbers(explorer) == seen[-2] != seen[-1]
    expect(explorer.locator(".eiv-waiting")).to_contain_text("The kernel is busy")

    # The answers come in the middle of the next drag, and must not move the point back.
    drag(point(explorer, 4), 0, 30, release=False)
    held = centre(point(explorer, 4))
    (lab.folder / "go").touch()
    answered(explorer)
    assert centre(point(explorer, 4)) == held
    assert lab.evaluate("len(set(batches) - {None}), explorer.session.revision") == [3, 13]
    lab.page.mouse.up()
    assert_confirmed(lab, explorer)
    expect(explorer.locator(".eiv-waiting")).to_be_empty()


def test_a_cell_and_an_export_asked_of_a_busy_kernel_come_after_all_that_was_done_before(lab):
    explorer = lab.explore("wire.csv", "session='wire.eiv'")
    saved = explorer.get_by_text("Saved in wire.eiv")
    expect(saved).to_be_visible()
    stall = (
        "import os, time; open('stalled', 'w').close()\n"
        "while not os.path.exists('go'): time.sleep(0.02)"
    )
    lab.page.evaluate(f"(code) => void {KERNEL}.requestExecute({{ code }})", stall)
    wait_for((lab.folder / "stalled").exists, "the kernel to be busy")

    for row in range(3):
        drag(point(explorer, row), 0, -10)
    slope = numbers(explorer)[0]
    lab.page.locator(".jp-InputPrompt").first.click()
    lab.page.evaluate(f"void {KERNEL}.requestExecute({{ code: 'seen = explorer.fit.slope' }})")
    cell(explorer, 3, 1).click()
    type_in(lab, "3.71\n4.61\n5.43\n")
    expect(saved).to_be_hidden()
    control(explorer, "Export").click()
    control(explorer, "HTML report").click()

    report = lab.download((lab.folder / "go").touch).read_text(encoding="utf-8")
    assert lab.evaluate("seen") == pytest.approx(slope, rel=1e-9)
    assert lab.evaluate("explorer.session.measured.y[3:]") == [3.71, 4.61, 5.43]
    measured = "explorer.session.measured_fit"
    assert format_pair(*lab.evaluate(f"{measured}.slope, {measured}.u_slope")) in report
    expect(saved).to_be_visible()

    lab.kill_kernel()
    control(explorer, "Open…").click()
    expect(explorer.locator(".eiv-waiting")).to_contain_text("has stopped")


def test_a_reloaded_page_goes_on_where_it_was_and_with_the_kernel_gone_shows_the_result(lab):
    explorer = lab.explore("wire.csv")
    measured = numbers(explorer)
    drag(point(explorer, 2), 0, -30)
    assert_confirmed(lab, explorer)
    supposed = numbers(explorer)
    lab.command("docmanager:save")
    lab.open("test.ipynb")
    explorer = lab.explorer()
    assert numbers(explorer) == supposed
    control(explorer, "Undo").click()
    answered(explorer)
    assert numbers(explorer) == measured

    lab.kill_kernel()
    lab.open("test.ipynb")
    lab.wait_for_kernel()
    still = lab.page.locator(".jupyter-widgets .eiv-still")
    expect(still).to_contain_text(format_pair(*measured[:2]))
    expect(still.locator("img")).to_be_visible()
    lab.run_all()
    assert numbers(lab.explorer()) == measured
    expect(still).to_have_count(0)


def test_a_hundred_thousand_points_can_be_dragged_and_have_no_elements_of_their_own(lab):
    lab.notebook(
        "import numpy as np, eivwidgets as eiv\n"
        "rng = np.random.default_rng(1)\n"
        "x = np.linspace(0, 10, 100_000)\n"
        "explorer = eiv.explore(eiv.Data(rng.normal(x, 0.1), rng.normal(2 * x, 0.3), 0.1, 0.3))\n"
        "explorer"
    )
    explorer = lab.explorer()
    board = explorer.locator(".eiv-board")
    expect(board.locator("canvas").first).to_be_visible()
    assert board.locator("*").count() < 400
    before = numbers(explorer)
    sweep(explorer, spot(explorer, 0.5, 0.5), spot(explorer, 0.6, 0.1))
    assert_confirmed(lab, explorer)
    assert lab.evaluate("len(explorer.session.state.what_if.y)") == 1
    control(explorer, "Deselect").click()
    drag(control(explorer, "u(y)", "slider"), 40, 0)
    assert_confirmed(lab, explorer)
    assert numbers(explorer)[1] > before[1]


def test_hundreds_of_random_gestures_leave_screen_kernel_and_file_in_agreement(lab):
    explorer = lab.explore("pearson_york.csv", "session='work.eiv'")
    rng, page = random.Random(6), lab.page
    names = ("Undo", "Redo", "Reset", "Pin")
    fixed = {name: centre(control(explorer, name)) for name in names}
    sliders = [centre(control(explorer, name, "slider")) for name in ("u(x)", "u(y)")]
    (left, top), (right, bottom) = spot(explorer, 0.05, 0.05), spot(explorer, 0.95, 0.95)

    def anywhere():
        return rng.uniform(left, right), rng.uniform(top, bottom)

    def any_point():
        return point(explorer, rng.randrange(10))

    def handle():
        any_point().focus()
        page.keyboard.press(rng.choice(["Alt+ArrowUp", "Alt+ArrowRight", "Shift+ArrowDown"]))

    def slide():
        x, y = rng.choice(sliders)
        sweep(explorer, (x, y), (x + rng.uniform(-30, 60), y))

    def keep():
        if (button := control(explorer, "Keep these uncertainties")).is_visible():
            button.press("Enter")

    method = control(explorer, "Method", "combobox")
    gestures = {
        lambda: sweep(explorer, centre(any_point()), anywhere()): 6,
        lambda: sweep(explorer, anywhere(), anywhere()): 1,
        lambda: page.mouse.dblclick(*anywhere()): 1,
        lambda: any_point().press("Delete"): 1,
        lambda: method.select_option(rng.choice(["auto", "wls", "ols", "deming", "york"])): 1,
        lambda: page.mouse.click(*fixed["Undo"]): 5,
        lambda: page.mouse.click(*fixed["Redo"]): 3,
        lambda: page.mouse.click(*fixed["Reset"]): 0.5,
        lambda: page.mouse.click(*fixed["Pin"]): 0.2,
        handle: 2,
        slide: 2,
        keep: 0.5,
    }
    for step, gesture in enumerate(rng.choices(list(gestures), list(gestures.values()), k=300)):
        gesture()
        if step % 30 == 29:
            # After a pin the browser cannot foresee an undo, so it ends on a step that it can.
            answered(explorer)
            any_point().press("ArrowUp")
            assert_confirmed(lab, explorer)

    assert lab.evaluate("explorer.session.revision") > 150
    on_screen = numbers(explorer)

    def saved():
        fit = eiv.Session.load(lab.folder / "work.eiv").fit
        return [fit.slope, fit.u_slope, fit.intercept, fit.u_intercept] == on_screen

    wait_for(saved, "the file to hold the fit on the screen")
    plotted = lab.evaluate("len(explorer.session.analysis.plotted)")
    expect(explorer.locator("[data-point]")).to_have_count(plotted)
