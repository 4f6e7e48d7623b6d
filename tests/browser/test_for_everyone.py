"""The keyboard, fingers, screen readers, both themes and a narrow window, around the plot."""

import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.lab import PANEL
from support.pages import accessibility_violations, drag, readout
from support.servers import wait_for
from support.workspace import button, cell, enter, point, press, settled, started, type_in


def test_the_keyboard_reaches_tabs_and_menus_and_jupyterlab_keeps_its_own_chords(lab):
    workspace = lab.explore("wire.csv")
    start = readout(workspace)
    workspace.locator('[data-axis="y"]').press("Enter")
    press(lab, "ArrowDown ArrowDown Enter")
    expect(workspace.locator('[data-axis="y"]')).to_contain_text("R²")
    expect(workspace.locator('[data-axis="y"]')).to_be_focused()

    # On a Russian keyboard, the key of Z types "я".
    device = lab.page.context.new_cdp_session(lab.page)
    button(workspace, "Data", "tab").focus()
    device.send(
        "Input.dispatchKeyEvent", {"type": "keyDown", "key": "я", "code": "KeyZ", "modifiers": 2}
    )
    settled(workspace)
    assert readout(workspace) == start

    press(lab, "ArrowRight ArrowRight")
    expect(button(workspace, "Why", "tab")).to_have_attribute("aria-selected", "true")
    button(workspace, "Point 3").press("Enter")
    lab.wait_until("explorer.selection == (2,)")
    button(workspace, "Methods").press("Enter")
    button(workspace, "York", "radio").press("ArrowUp")
    lab.wait_until("explorer.fit.method == 'orthogonal'")

    # In a notebook these keys would cut the cell, add one, and delete it.
    press(lab, "x b d d")
    assert lab.page.evaluate(f"{PANEL}.model.cells.length") == 1
    press(lab, "Control+s")
    notebook = lab.folder / "test.ipynb"
    wait_for(lambda: "widget-view" in notebook.read_text("utf-8"), "the notebook to be saved")


def test_axe_finds_no_fault_in_any_tab_in_either_theme_and_text_stays_text(lab):
    workspace = started(lab)
    assert accessibility_violations(workspace) == []
    workspace.locator('[data-start="example"]').click()
    settled(workspace)
    assert sorted(path.name for path in lab.folder.iterdir() if path.is_file()) == ["test.ipynb"]
    enter(workspace, "Name of F", "<img src=x onerror=alert>")
    drag(point(workspace, 3), 0, -60)
    button(workspace, "Result", "tab").click()
    enter(workspace, "Formula of a new quantity", "<i>k = m/slope")
    enter(workspace, "Value of m", "1.0 ± 0.1")
    stops = [("Data", "tab"), ("Result", "tab"), ("Why", "tab"), ("Methods", "button")]
    stops += [("Repeat", "button"), ("Report", "tab"), ("Handouts", "tab"), ("Export", "button")]
    for theme in ("Light", "Dark"):
        lab.set_theme(theme)
        for name, role in [*stops, ("Model: Line", "button"), ("Open…", "button")]:
            button(workspace, name, role).click()
            settled(workspace)
            assert accessibility_violations(workspace) == [], name
            assert workspace.locator("img").count() == 0
        press(lab, "Escape")
    assert lab.errors == []


@pytest.mark.browser_context(has_touch=True)
def test_on_a_phone_the_plot_stays_on_top_and_a_finger_edits_the_table_and_saves(lab):
    workspace = lab.explore("wire.csv")
    lab.set_width(420, 900)
    plot, panel = workspace.locator(".eiv-surface"), workspace.get_by_role("tabpanel")
    wait_for(lambda: plot.bounding_box()["width"] < 420, "the narrow layout")
    assert plot.bounding_box()["y"] < panel.bounding_box()["y"]
    for tab in workspace.get_by_role("tab").all():
        expect(tab).to_be_in_viewport(ratio=0.99)
    for _ in range(2):
        cell(workspace, 0, 1).tap()
    type_in(lab, "5\n")
    button(workspace, "Save…").tap()
    enter(workspace, "Keep this work in", "mine")
    expect(workspace.locator("[data-saving]")).to_have_text("Saved")
    y = eiv.read(example_path("wire")).y
    assert eiv.Session.load(lab.folder / "mine.eiv").measured.y.tolist() == [1.275, *y[1:]]
