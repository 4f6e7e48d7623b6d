"""Notebook 7 has no launcher, and opens each document in a browser tab of its own."""

import shutil

import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.menus import choose, file_item, open_with
from support.pages import drag, readout
from support.servers import jupyter_server, wait_for


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with jupyter_server(tmp_path_factory.mktemp("notebook7"), "notebook") as server:
        yield server


@pytest.fixture
def folder(server, page, request):
    """A folder with Pearson's points, which the page then shows."""
    folder = server.root / request.node.name
    folder.mkdir()
    shutil.copy(example_path("pearson_york"), folder / "my data.csv")
    eiv.Session(eiv.read(folder / "my data.csv"), method="wls").save(folder / "saved.eiv")
    page.goto(f"{server.url}tree/{folder.name}?token={server.token}")
    file_item(page, "my data.csv").wait_for()
    yield folder
    server.shut_down_kernels()


def test_the_file_menu_opens_a_workspace_that_saves_a_drag(page, folder):
    with page.context.expect_page() as opened:
        choose(page, "File", "Fit a line")
    tab = opened.value
    tab.locator('[data-start="example"]').click()
    before = readout(tab)
    assert before == pytest.approx(eiv.fit(eiv.read(example_path("spring"))).slope)
    drag(tab.locator('[data-point="4"]'), 0, -40)
    dragged = pytest.approx(readout(tab))
    assert before != dragged
    saved = folder / "spring.eiv"
    wait_for(lambda: saved.exists() and eiv.Session.load(saved).fit.slope == dragged, "the drag")
    tab.wait_for_url("**/spring.eiv")
    tab.reload()
    tab.locator('.eiv-workspace[data-confirmed="true"]').wait_for()
    assert readout(tab) == dragged


def test_open_with_needs_no_notebook(page, folder):
    with page.context.expect_page() as opened:
        open_with(page, "my data.csv", "Fit a line")
    assert readout(opened.value) == pytest.approx(-0.48053, abs=1e-5)
    assert [path.name for path in folder.glob("*.ipynb")] == []


def test_a_double_click_on_a_session_resumes_it(page, folder):
    with page.context.expect_page() as opened:
        file_item(page, "saved.eiv").dblclick()
    opened.value.locator('.eiv-workspace[data-confirmed="true"]').wait_for()
    assert (
        opened.value.locator(".eiv-workspace").bounding_box()["width"]
        == page.viewport_size["width"]
    )
    assert readout(opened.value) == pytest.approx(eiv.Session.load(folder / "saved.eiv").fit.slope)

    file_item(page, "saved.eiv").dblclick()
    with page.context.expect_page():
        file_item(page, "my data.csv").dblclick()
    assert sum("saved.eiv" in tab.url for tab in page.context.pages) == 1
    assert len(page.context.pages) == 3
