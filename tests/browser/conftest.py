"""One Chromium and one JupyterLab for the whole run; a fresh tab and folder for each test."""

import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from support.lab import Lab
from support.pages import launch_chromium, new_context
from support.servers import jupyter_server


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, request):
    """A blank tab. `@pytest.mark.browser_context(has_touch=True)` passes options to Playwright."""
    marker = request.node.get_closest_marker("browser_context")
    with new_context(browser, **(marker.kwargs if marker else {})) as context:
        yield context.new_page()


@pytest.fixture(scope="session")
def lab_server(tmp_path_factory):
    with jupyter_server(tmp_path_factory.mktemp("jupyterlab")) as server:
        yield server


@pytest.fixture
def lab(page, lab_server):
    """JupyterLab, not yet loaded: begin with `lab.explore`, `lab.notebook` or `lab.open`."""
    folder = Path(tempfile.mkdtemp(prefix="test", dir=lab_server.root))
    yield Lab(page, lab_server, folder)
    page.close()
    lab_server.shut_down_kernels()
    # The theme is a setting that the server keeps, and the next test expects the light one.
    settings = lab_server.root.parent / "settings" / "@jupyterlab" / "apputils-extension"
    (settings / "themes.jupyterlab-settings").unlink(missing_ok=True)
