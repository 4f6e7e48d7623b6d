"""An .eiv file is a document: it has a tab and a kernel of its own, and loses nothing."""

import psutil
import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.menus import file_item
from support.pages import drag, readout
from support.servers import wait_for

TABS = ".lm-DockPanel-tabBar .lm-TabBar-tab"


@pytest.fixture
def path(lab):
    """A session that is open in its tab."""
    path = lab.folder / "día 1.eiv"
    eiv.Session(eiv.read(example_path("wire"))).save(path)
    lab.open()
    file_item(lab.page, path.name).dblclick()
    settled(lab)
    return path


def settled(lab):
    lab.page.locator('.eiv-workspace[data-confirmed="true"]').wait_for()


def type_y(lab, row, text):
    lab.page.locator(f'[data-cell="{row},1"]').click()
    lab.page.keyboard.type(f"{text}\n")


def kernel_process(lab):
    (kernel,) = lab.server.api("kernels")
    children = psutil.Process().children(recursive=True)
    return next(child for child in children if kernel["id"] in " ".join(child.cmdline()))


def test_it_opens_once_with_no_notebook_and_ends_its_kernel_when_closed(lab, path):
    assert readout(lab.page) == pytest.approx(eiv.Session.load(path).fit.slope)
    file_item(lab.page, path.name).dblclick()
    drag(lab.page.locator('[data-point="3"]'), 0, -40)
    dragged = readout(lab.page)
    expect(lab.page.locator(TABS, has_text=path.name)).to_have_count(1)
    expect(lab.page.locator(".jp-NotebookPanel")).to_have_count(0)
    assert len(lab.server.api("kernels")) == 1

    lab.page.keyboard.press("Control+s")
    lab.page.locator(TABS, has_text=path.name).locator(".lm-TabBar-tabCloseIcon").click()
    wait_for(lambda: not lab.server.api("kernels"), "the kernel to end")
    assert eiv.Session.load(path).fit.slope == pytest.approx(dragged)
    assert [each.name for each in lab.folder.glob("[!.]*")] == [path.name]
    assert lab.errors == []


def test_it_comes_back_after_a_reload_with_the_same_kernel(lab, path):
    type_y(lab, 1, "2.2")
    settled(lab)
    (before,) = lab.server.api("kernels")
    layouts = lab.server.root.parent / "workspaces"
    wait_for(
        lambda: any(
            lab.folder.name in (text := file.read_text()) and "eivwidgets:" in text
            for file in layouts.glob("*")
        ),
        "the layout to be saved",
    )
    lab.page.goto(lab.page.url.split("?")[0])
    settled(lab)
    assert readout(lab.page) == pytest.approx(eiv.Session.load(path).fit.slope)
    assert eiv.Session.load(path).measured.y[1] == 2.2
    assert [kernel["id"] for kernel in lab.server.api("kernels")] == [before["id"]]


@pytest.mark.parametrize("death", ["killed", "shut down"])
def test_a_dead_kernel_is_replaced_and_what_was_typed_meanwhile_is_kept(lab, path, death):
    type_y(lab, 0, "1.3")
    settled(lab)
    if death == "killed":
        kernel_process(lab).kill()
    else:
        lab.server.shut_down_kernels()
    type_y(lab, 1, "2.2")
    drag(lab.page.locator('[data-point="4"]'), 0, -30)
    settled(lab)
    saved = eiv.Session.load(path)
    assert saved.measured.y[:2].tolist() == [1.3, 2.2]
    assert saved.current.y[4] > saved.measured.y[4]
    assert readout(lab.page) == pytest.approx(saved.fit.slope)
    expect(lab.page.locator(".jp-Dialog")).to_have_count(0)


def test_the_points_can_be_dragged_before_there_is_a_kernel(lab):
    path = lab.folder / "early.eiv"
    eiv.Session(eiv.read(example_path("wire"))).save(path)
    lab.open()
    held = []
    lab.page.route(
        "**/api/sessions?*",
        lambda r: held.append(r) if r.request.method == "POST" else r.continue_(),
    )
    file_item(lab.page, path.name).dblclick()
    drag(lab.page.locator('[data-point="3"]'), 0, -40)
    assert lab.server.api("kernels") == []
    held[0].continue_()
    settled(lab)
    saved = eiv.Session.load(path)
    assert saved.current.y[3] > saved.measured.y[3]


def test_it_follows_its_file_when_that_is_renamed(lab, path):
    old, new = (f"{lab.folder.name}/{name}" for name in (path.name, "b.eiv"))
    lab.page.evaluate("([a, b]) => jupyterapp.serviceManager.contents.rename(a, b)", [old, new])
    type_y(lab, 1, "2.2")
    wait_for(lambda: eiv.Session.load(lab.folder / "b.eiv").measured.y[1] == 2.2, "the edit")
    expect(lab.page.locator(TABS, has_text="b.eiv")).to_have_count(1)
    assert not path.exists()


def test_open_in_a_notebook_gives_a_cell_with_the_same_work(lab, path):
    lab.page.get_by_role("button", name="Export").click()
    lab.page.get_by_text("Open in a notebook").click()
    assert readout(lab.explorer()) == pytest.approx(eiv.Session.load(path).fit.slope)
    assert (lab.folder / "día 1.ipynb").exists()
    expect(lab.page.locator(TABS, has_text=path.name)).to_have_count(0)


def test_a_damaged_file_is_refused_by_name_and_left_as_it_is(lab):
    (lab.folder / "broken.eiv").write_text("{")
    lab.open()
    file_item(lab.page, "broken.eiv").dblclick()
    expect(lab.page.get_by_role("alert").filter(has_text="broken.eiv")).to_be_visible()
    wait_for(lambda: not lab.server.api("kernels"), "the kernel to end")
    assert (lab.folder / "broken.eiv").read_text() == "{"
