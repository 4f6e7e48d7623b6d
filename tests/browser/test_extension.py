"""Every way to a running explorer in JupyterLab that needs no code typed."""

import json
import os
import sys

import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.lab import Lab
from support.menus import choose, file_item, open_with
from support.pages import drag, readout
from support.servers import jupyter_server, wait_for, write_json

# The published slope of Pearson's points with York's weights.
PEARSON_YORK = pytest.approx(-0.48053, abs=1e-5)


def names_in(folder):
    return {path.name for path in folder.iterdir() if not path.name.startswith(".")}


def start_with_the_example(lab):
    lab.page.locator('[data-start="example"]').click()
    lab.page.locator('.eiv-workspace[data-confirmed="true"] [data-point="3"]').wait_for()
    assert readout(lab.page) == pytest.approx(eiv.fit(eiv.read(example_path("spring"))).slope)
    expect(lab.page.locator(".jp-Dialog")).to_have_count(0)


def drag_until_saved(lab, path):
    drag(lab.page.locator('[data-point="3"]'), 0, -40)
    wait_for(path.exists, "the session's file")
    assert eiv.Session.load(path).fit.slope == pytest.approx(readout(lab.page))


def test_an_example_from_the_launcher_leaves_no_file_until_it_is_changed(lab):
    lab.open()
    card = lab.page.locator(".jp-LauncherCard", has_text="Fit a line")
    assert card.locator("img").evaluate("image => image.naturalWidth") > 0
    card.click()
    start_with_the_example(lab)
    assert names_in(lab.folder) == set()
    drag_until_saved(lab, lab.folder / "spring.eiv")
    expect(lab.page.locator(".lm-TabBar-tab.lm-mod-current", has_text="spring.eiv")).to_be_visible()
    assert names_in(lab.folder) == {"spring.eiv"}
    assert lab.errors == []


def test_the_palette_opens_the_workspace(lab):
    lab.open()
    lab.command("apputils:activate-command-palette")
    lab.page.locator(".lm-CommandPalette-input").fill("fit a line")
    lab.page.locator(".lm-CommandPalette-item", has_text="Fit a line").click()
    start_with_the_example(lab)


def test_the_file_menu_opens_the_workspace_and_replaces_nothing(lab):
    (lab.folder / "spring.eiv").write_text("mine", encoding="utf-8")
    lab.open()
    choose(lab.page, "File", "Fit a line")
    start_with_the_example(lab)
    drag_until_saved(lab, lab.folder / "spring-2.eiv")
    assert (lab.folder / "spring.eiv").read_text(encoding="utf-8") == "mine"


def test_open_with_takes_any_name_and_any_encoding(lab):
    stem = "~Zoë's {run} #2 50% & co" + ("" if os.name == "nt" else ' "a") \\n')
    text = example_path("pearson_york").read_text(encoding="utf-8")
    data = lab.folder / f"{stem}.txt"
    data.write_text(text, encoding="utf-16")
    before = data.read_bytes()
    lab.open()
    open_with(lab.page, data.name, "Fit a line")
    assert readout(lab.page) == PEARSON_YORK
    drag(lab.page.locator('[data-point="3"]'), 0, -40)
    (saved,) = wait_for(lambda: list(lab.folder.glob("*.eiv")), "the session's file")
    assert names_in(lab.folder) == {data.name, saved.name}
    assert data.read_bytes() == before
    expect(lab.page.locator(".lm-DockPanel-tabBar").get_by_text(data.name)).to_have_count(0)


@pytest.mark.parametrize(
    ("name", "viewer"), [("points.csv", ".jp-CSVViewer"), ("points.dat", ".jp-FileEditor")]
)
def test_a_double_click_on_data_still_opens_the_usual_viewer(lab, name, viewer):
    lab.copy_example("wire.csv", name)
    lab.open()
    file_item(lab.page, name).dblclick()
    expect(lab.page.locator(viewer)).to_be_visible()
    assert names_in(lab.folder) == {name}


def test_a_kernel_without_the_package_is_told_how_to_get_it(page, tmp_path):
    hide = "--IPKernelApp.exec_lines=import sys; sys.modules['eivwidgets'] = None"
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", hide]
    spec = {"argv": argv, "display_name": "Bare Python", "language": "python"}
    write_json(tmp_path / "data" / "kernels" / "bare" / "kernel.json", spec)
    default = {"MappingKernelManager": {"default_kernel_name": "bare"}}
    write_json(tmp_path / "config" / "jupyter_config.json", default)
    with jupyter_server(tmp_path) as server:
        lab = Lab(page, server, server.root / "course")
        lab.folder.mkdir()
        lab.open()
        page.locator(".jp-LauncherCard", has_text="Fit a line").click()
        expect(page.locator(".eiv-failure")).to_contain_text("not installed")
        page.get_by_role("button", name="Open in a notebook").click()
        advice = page.locator(".jp-RenderedMarkdown")
        expect(advice).to_contain_text("eivwidgets is not installed in this notebook's kernel")
        expect(advice).to_contain_text("%pip install")
        notebook = json.loads((lab.folder / "fit.ipynb").read_text(encoding="utf-8"))
        assert notebook["metadata"]["kernelspec"]["name"] == "bare"
