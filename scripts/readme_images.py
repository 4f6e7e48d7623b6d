"""Make the README's screenshot and its animation, from a real drag in a real JupyterLab."""

import io
import math
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import Locator, sync_playwright

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from support.lab import Lab  # noqa: E402
from support.pages import centre, launch_chromium, new_context  # noqa: E402
from support.servers import jupyter_server  # noqa: E402

IMAGES = ROOT / "docs" / "images"
WINDOW = {"width": 1140, "height": 1100}
FRAMES = 30
POINTER = [(0, 0), (0, 16), (4, 12), (7, 19), (10, 18), (7, 11), (12, 11)]


def top_half(explorer: Locator) -> dict[str, float]:
    """Down to the row of tabs, so that the README's commands stay on its first screen."""
    box, tabs = explorer.bounding_box(), explorer.get_by_role("tablist").first.bounding_box()
    return {**box, "height": tabs["y"] + tabs["height"] - box["y"]}


def film_a_drag(explorer: Locator, point: int) -> list[Image.Image]:
    """Pull one point up, then down, then back. A screenshot has no pointer, so one is drawn in."""
    page = explorer.page
    x, y = centre(explorer.locator(f'[data-point="{point}"]'))
    box = top_half(explorer)
    page.mouse.move(x, y)
    page.mouse.down()
    frames = []
    for step in range(FRAMES):
        lifted = y - 70 * math.sin(2 * math.pi * step / FRAMES)
        page.mouse.move(x, lifted)
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        frame = Image.open(io.BytesIO(page.screenshot(clip=box))).convert("RGB")
        outline = [(x - box["x"] + dx, lifted - box["y"] + dy) for dx, dy in POINTER]
        ImageDraw.Draw(frame).polygon(outline, fill="black", outline="white")
        frames.append(frame)
    page.mouse.up()
    return frames


def save_animation(frames: list[Image.Image], path: Path) -> None:
    # With one palette, the file holds only what changes from frame to frame.
    palette = frames[FRAMES // 4].quantize(64, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=110, loop=0, optimize=True)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as home,
        jupyter_server(Path(home)) as server,
        sync_playwright() as playwright,
    ):
        folder = server.root / "bench"
        folder.mkdir()
        page = new_context(launch_chromium(playwright), viewport=WINDOW).new_page()
        explorer = Lab(page, server, folder).explore("pearson_york.csv", "session='points.eiv'")
        page.wait_for_timeout(2000)
        page.screenshot(path=IMAGES / "explorer.png", clip=top_half(explorer))
        save_animation(film_a_drag(explorer, 5), IMAGES / "drag.gif")


if __name__ == "__main__":
    main()
