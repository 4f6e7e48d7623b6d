"""Chromium, and what tests do on any page: in JupyterLab or in an exported report."""

import shutil
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Browser, BrowserContext, Locator, Page, Playwright, expect

from support.servers import PATIENCE

AXE = Path(__file__).parents[2] / "frontend" / "node_modules" / "axe-core" / "axe.min.js"
LAPTOP = {"width": 1366, "height": 768}


def launch_chromium(playwright: Playwright) -> Browser:
    """The Chromium on the PATH, or else Playwright's own. With neither, this raises."""
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    expect.set_options(timeout=PATIENCE * 1000 / 2)
    return playwright.chromium.launch(
        executable_path=next(filter(None, found), None),
        args=["--disable-gpu", "--disable-quic", "--disable-sync", "--no-proxy-server"],
    )


def new_context(browser: Browser, **options: object) -> BrowserContext:
    """A fresh browser profile with a laptop's screen. `options` are Playwright's."""
    defaults = {
        "viewport": LAPTOP,
        "locale": "en-GB",
        "permissions": ["clipboard-read", "clipboard-write"],
    }
    context = browser.new_context(**{**defaults, **options})
    context.set_default_timeout(PATIENCE * 1000)
    return context


def centre(element: Locator) -> tuple[float, float]:
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    assert box is not None, f"{element} is not on the screen"
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(element: Locator, dx: float, dy: float, *, release: bool = True) -> None:
    """Drag from the element's centre by so many pixels, right and down."""
    x, y = centre(element)
    mouse = element.page.mouse
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + dx, y + dy, steps=5)
    if release:
        mouse.up()


def readout(within: Page | Locator, name: str = "slope", part: str = "value") -> float:
    """The unrounded number behind a live readout. `part` is "value" or "u"."""
    element = within.locator(f'[data-readout="{name}"][data-{part}]').first
    return float(element.get_attribute(f"data-{part}"))


def download(page: Page, action: Callable[[], object], folder: Path) -> Path:
    """The file that `action` makes the browser download, saved in `folder` under its own name."""
    with page.expect_download() as caught:
        action()
    path = folder / caught.value.suggested_filename
    caught.value.save_as(path)
    return path


def accessibility_violations(element: Locator) -> list[str]:
    """What axe-core finds against WCAG 2.1 A and AA inside the element, one line a node."""
    element.page.evaluate(AXE.read_text(encoding="utf-8") + "; null")
    return element.evaluate(
        """async (element) => {
            const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"];
            const { violations } = await axe.run(element, { runOnly });
            return violations.flatMap((rule) =>
                rule.nodes.map((node) => `${rule.id}: ${node.html} ${node.failureSummary}`));
        }"""
    )
