"""An .eiv file is a document: it has a tab and a kernel of its own, and loses nothing."""

import json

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


def wire():
    return eiv.read(example_path("wire"))


def linearised():
    return eiv.Session(eiv.read(example_path("pendulum")).transform(y="T^2"), through=(0, 0))


def with_a_what_if():
    session = eiv.Session(wire().with_uncertainty(y="2 %"))
    session.suppose(1, y=3.0)
    session.leave_out(0)
    return session


def opened_with_no_kernel(lab, path):
    """Gives the request for a kernel, which is held back."""
    lab.open()
    held = []
    lab.page.route(
        "**/api/sessions?*",
        lambda r: held.append(r) if r.request.method == "POST" else r.continue_(),
    )
    file_item(lab.page, path.name).dblclick()
    lab.page.locator('[data-point="3"]').first.wait_for()
    return held


@pytest.mark.parametrize(
    ("make", "has_sketch"),
    [
        (linearised, True),
        (with_a_what_if, True),
        (lambda: eiv.Session({"a": wire(), "b": wire()[:3]}), True),
        (lambda: eiv.Session(wire()), False),
    ],
)
def test_the_points_can_be_dragged_before_there_is_a_kernel(lab, make, has_sketch):
    path, session = lab.folder / "early.eiv", make()
    session.save(path)
    if not has_sketch:
        stored = json.loads(path.read_bytes())
        del stored["sketch"]
        path.write_text(json.dumps(stored))
    held = opened_with_no_kernel(lab, path)
    assert readout(lab.page) == pytest.approx(session.fit.slope)
    drag(lab.page.locator('[data-point="3"]').first, 0, -40)
    dragged = readout(lab.page)
    assert dragged != pytest.approx(session.fit.slope)
    assert lab.server.api("kernels") == []
    held[0].continue_()
    settled(lab)
    saved = eiv.Session.load(path)
    row = saved.analysis.current_rows.tolist().index(3)
    assert saved.current.y[row] > saved.measured.y[row]
    assert saved.fit.slope == pytest.approx(dragged)
    assert saved.measured.y.tolist() == session.measured.y.tolist()


def test_a_curve_shows_its_points_and_no_numbers_before_there_is_a_kernel(lab):
    path = lab.folder / "early.eiv"
    session = eiv.Session(eiv.read(example_path("capacitor")), model="V0*exp(-t/tau)")
    session.save(path)
    held = opened_with_no_kernel(lab, path)
    expect(lab.page.locator("[data-readout][data-value]")).to_have_count(0)
    held[0].continue_()
    settled(lab)
    assert readout(lab.page, "tau") == pytest.approx(session.fit.parameters["tau"].value)


def test_an_export_leaves_no_library_for_drawing_in_the_kernel(lab, path):
    lab.page.get_by_role("tab", name="Report").click()
    with lab.page.expect_download() as download:
        lab.page.get_by_role("button", name="PDF", exact=True).click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    kernel = kernel_process(lab)
    loaded = " ".join(each.path for each in kernel.memory_maps())
    assert [name in loaded for name in ("numpy", "matplotlib", "typst")] == [True, False, False]
    assert kernel.children() == []


def test_it_follows_its_file_when_that_is_renamed(lab, path):
    old, new = (f"{lab.folder.name}/{name}" for name in (path.name, "b.eiv"))
    lab.page.evaluate("([a, b]) => jupyterapp.serviceManager.contents.rename(a, b)", [old, new])
    type_y(lab, 1, "2.2")
    wait_for(lambda: eiv.Session.load(lab.folder / "b.eiv").measured.y[1] == 2.2, "the edit")
    expect(lab.page.locator(TABS, has_text="b.eiv")).to_have_count(1)
    assert not path.exists()


def test_it_is_renamed_from_its_header_but_never_over_another_file(lab, path):
    (lab.folder / "taken.eiv").write_text("other work")
    measured = readout(lab.page)
    type_y(lab, 1, "2.2")
    lab.page.get_by_role("tab", name="Report").click()
    lab.page.locator(".eiv-header").get_by_role("button", name="Rename").click()
    field = lab.page.get_by_label("Keep this work in")
    expect(field).to_be_focused()
    for name, said in (("../up", "has no /"), ("taken", "a taken.eiv already")):
        field.fill(name)
        field.press("Enter")
        expect(lab.page.locator(".eiv-workspace")).to_contain_text(said)
    field.fill("pendulum 2.5")
    field.press("Enter")
    expect(lab.page.locator(".eiv-header strong")).to_have_text("pendulum 2.5.eiv")
    assert {each.name for each in lab.folder.glob("*.eiv")} == {"taken.eiv", "pendulum 2.5.eiv"}
    assert (lab.folder / "taken.eiv").read_text() == "other work"
    expect(lab.page.get_by_label("Discussion").first).to_be_visible()
    lab.page.get_by_role("button", name="Undo").click()
    settled(lab)
    assert eiv.Session.load(lab.folder / "pendulum 2.5.eiv").fit.slope == pytest.approx(measured)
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
