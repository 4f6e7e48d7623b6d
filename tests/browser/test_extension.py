"""Every way to a running explorer in JupyterLab that needs no code typed."""

import json
import os
import sys

import nbformat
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


def assert_runs_on_the_wire(lab, stem="wire"):
    assert readout(lab.explorer()) == pytest.approx(eiv.fit(eiv.read(example_path("wire"))).slope)
    expect(lab.page.locator(".jp-Dialog")).to_have_count(0)
    wait_for((lab.folder / f"{stem}.eiv").exists, "the session's file")


def test_the_launcher_card_leaves_a_notebook_and_its_session(lab):
    lab.open()
    lab.page.locator(".jp-LauncherCard", has_text="Fit a line").click()
    assert_runs_on_the_wire(lab)
    assert names_in(lab.folder) == {"wire.csv", "wire.ipynb", "wire.eiv"}

    def saved():
        return lab.server.api(f"contents/{lab.folder.name}/wire.ipynb")["content"]

    wait_for(lambda: saved()["cells"][0]["outputs"], "the notebook to be saved with its output")
    nbformat.validate(nbformat.from_dict(saved()))
    assert lab.errors == []


def test_the_palette_opens_the_explorer(lab):
    lab.open()
    lab.command("apputils:activate-command-palette")
    lab.page.locator(".lm-CommandPalette-input").fill("fit a line")
    lab.page.locator(".lm-CommandPalette-item", has_text="Fit a line").click()
    assert_runs_on_the_wire(lab)


def test_the_file_menu_opens_the_explorer_and_replaces_nothing(lab):
    theirs = ["wire.csv", "Wire-2.ipynb", "wire-3.eiv"]
    for name in theirs:
        (lab.folder / name).write_text("mine", encoding="utf-8")
    lab.open()
    choose(lab.page, "File", "Fit a line")
    assert_runs_on_the_wire(lab, "wire-4")
    assert names_in(lab.folder) == {*theirs, "wire-4.csv", "wire-4.ipynb", "wire-4.eiv"}
    assert {(lab.folder / name).read_text(encoding="utf-8") for name in theirs} == {"mine"}


def test_open_with_takes_any_name_and_any_encoding(lab):
    stem = "~Zoë's {run} #2 50% & co" + ("" if os.name == "nt" else ' "a") \\n')
    text = example_path("pearson_york").read_text(encoding="utf-8")
    data = lab.folder / f"{stem}.txt"
    data.write_text(text, encoding="utf-16")
    before = data.read_bytes()
    lab.open()
    open_with(lab.page, data.name, "Fit a line")
    assert readout(lab.explorer()) == PEARSON_YORK
    wait_for((lab.folder / f"{stem}.eiv").exists, "the session's file")
    assert names_in(lab.folder) == {data.name, f"{stem}.ipynb", f"{stem}.eiv"}
    assert data.read_bytes() == before
    expect(lab.page.locator(".lm-DockPanel-tabBar").get_by_text(data.name)).to_have_count(0)


def test_data_in_a_read_only_folder_get_their_notebook_in_the_top_folder(lab):
    def refuse_writing(route):
        if route.request.method == "PUT":
            route.fulfill(status=403, json={"message": "Permission denied"})
        else:
            route.continue_()

    # File permissions would not stop a server that runs as root.
    lab.page.route(f"**/api/contents/{lab.folder.name}/*", refuse_writing)
    lab.copy_example("pearson_york.csv", "course data.csv")
    lab.open()
    open_with(lab.page, "course data.csv", "Fit a line")
    assert readout(lab.explorer()) == PEARSON_YORK
    wait_for((lab.server.root / "course data.eiv").exists, "the session's file")
    assert names_in(lab.folder) == {"course data.csv"}


@pytest.mark.parametrize(
    ("name", "viewer"), [("points.csv", ".jp-CSVViewer"), ("points.dat", ".jp-FileEditor")]
)
def test_a_double_click_on_data_still_opens_the_usual_viewer(lab, name, viewer):
    lab.copy_example("wire.csv", name)
    lab.open()
    file_item(lab.page, name).dblclick()
    expect(lab.page.locator(viewer)).to_be_visible()
    assert names_in(lab.folder) == {name}


def test_a_double_click_on_a_session_resumes_it_each_time_in_one_notebook(lab):
    session = eiv.Session(eiv.read(example_path("pearson_york")))
    session.suppose(9, y=3.0)
    path = lab.folder / "día 1.eiv"
    session.save(path)
    lab.open()
    file_item(lab.page, path.name).dblclick()
    explorer = lab.explorer()
    assert readout(explorer) == pytest.approx(session.fit.slope)

    drag(explorer.locator('[data-point="5"]'), 0, -40)
    dragged = pytest.approx(readout(explorer))
    assert session.fit.slope != dragged
    wait_for(lambda: eiv.Session.load(path).fit.slope == dragged, "the drag to be saved")

    lab.command("docmanager:save")
    lab.kill_kernel()
    lab.command("application:close")
    file_item(lab.page, path.name).dblclick()
    assert readout(lab.explorer()) == dragged
    assert names_in(lab.folder) == {path.name, "día 1.ipynb"}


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
        advice = page.locator(".jp-RenderedMarkdown")
        expect(advice).to_contain_text("eivwidgets is not installed in this notebook's kernel")
        expect(advice).to_contain_text("%pip install")
        notebook = json.loads((lab.folder / "wire.ipynb").read_text(encoding="utf-8"))
        assert notebook["metadata"]["kernelspec"]["name"] == "bare"
