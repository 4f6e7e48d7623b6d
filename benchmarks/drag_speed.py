"""From the pointer to the readout in a real JupyterLab, beside a bqplot scatter.

    python benchmarks/drag_speed.py
    python benchmarks/drag_speed.py --alone    the plot on a page of its own, with no peer

The bqplot scatter and its ipywidgets slider call the same `eiv.fit` in the kernel, and draw no
bars, band or residuals. The clock runs from the pointer event's arrival in the page to the change
of the readout's text. "Work a move" is the processor time of the browser's main thread, with
style, layout and painting, and must fit in a frame of 16.7 ms. A busy kernel is one that is running
a cell of pure Python.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import BrowserContext, Locator, sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import eivwidgets as eiv
from support.lab import KERNEL, Lab
from support.pages import centre, launch_chromium, new_context
from support.plot_page import PlotPage
from support.servers import jupyter_server, wait_for
from support.workspace import settled

MOVES = 24
# Seconds after which a readout counts as not having answered.
LIMIT = 2

POINTS = """
import pathlib, numpy as np, eivwidgets as eiv
def points(n):
    rng, x = np.random.default_rng(1), np.linspace(0, 10, n)
    ux, uy = 0.1 * np.exp(rng.uniform(-1, 1, (2, n)))
    return eiv.Data(rng.normal(x, ux), rng.normal(2 * x, uy), ux, uy)
def peak(n):
    rng, x = np.random.default_rng(1), np.linspace(0, 10, n)
    y = 8 * np.exp(-((x - 5) ** 2) / 2) + 1 + 0.1 * x
    return eiv.Data(rng.normal(x, 0.05), rng.normal(y, 0.2), 0.05, 0.2)
def work():
    pathlib.Path("busy").touch()
    while pathlib.Path("busy").exists():
        sum(range(1_000_000))
"""
PEAK = "A*exp(-(x-m)^2/(2*s^2)) + b + k*x"
# A label, the function in POINTS that makes the data, their number, and the model.
CASES = [
    ("10, a line", "points", 10, None),
    ("1,000, a line", "points", 1000, None),
    ("100,000, a line", "points", 100_000, None),
    ("200, a curve of five parameters", "peak", 200, PEAK),
    ("10,000, a curve of five parameters", "peak", 10_000, PEAK),
]
BQPLOT = """
import bqplot, ipywidgets
data = points(10)
scales = {"x": bqplot.LinearScale(min=-1, max=11), "y": bqplot.LinearScale(min=-2, max=22)}
dots = bqplot.Scatter(x=data.x, y=data.y, scales=scales, enable_move=True, update_on_move=True)
line = bqplot.Lines(scales=scales)
slider = ipywidgets.FloatSlider(1, min=0.1, max=3, step=0.01)
label = ipywidgets.Label().add_class("peer")
def refit(_):
    fit = eiv.fit(dots.x, dots.y, slider.value * data.ux, data.uy)
    label.value = f"{fit.slope} ± {fit.u_slope}"
    line.x, line.y = [0, 10], [fit.intercept, fit.intercept + 10 * fit.slope]
dots.observe(refit, "y"), slider.observe(refit, "value"), refit(None)
ipywidgets.VBox([label, slider, bqplot.Figure(marks=[line, dots], layout={"height": "350px"})])
"""
WATCH = """(readout) => {
    window.watching?.abort();
    const { signal } = (window.watching = new AbortController());
    let moved = null;
    const start = () => { moved = performance.now(); };
    addEventListener("pointermove", start, { capture: true, signal });
    const observer = new MutationObserver(() => {
        if (moved === null) return;
        const elapsed = performance.now() - moved;
        moved = null;
        requestAnimationFrame(() => { window.timed = [elapsed]; });
    });
    observer.observe(readout, { subtree: true, childList: true, attributeFilter: ["data-value"] });
    signal.onabort = () => observer.disconnect();
}"""
COLLECT = """async (limit) => {
    const end = performance.now() + 1000 * limit;
    while (!window.timed && performance.now() < end) await new Promise((go) => setTimeout(go, 5));
    const timed = window.timed;
    window.timed = null;
    return timed;
}"""

Timing = tuple[float, float] | None


def timed_drag(readout: Locator, start: tuple[float, float], step: tuple[int, int]) -> Timing:
    """The median milliseconds to the readout, and the mean work for a move, over one drag."""
    page, samples = readout.page, []
    page.mouse.move(*start)
    page.mouse.down()
    readout.evaluate(WATCH)
    meter = page.context.new_cdp_session(page)
    meter.send("Performance.enable", {"timeDomain": "threadTicks"})
    for move in range(MOVES):
        steps = 1 + move % 8
        page.mouse.move(start[0] + steps * step[0], start[1] + steps * step[1])
        samples.append(page.evaluate(COLLECT, LIMIT))
        if samples[-2:] == [None, None]:
            break
    metrics = {
        each["name"]: each["value"] for each in meter.send("Performance.getMetrics")["metrics"]
    }
    meter.detach()
    page.mouse.move(*start)
    page.mouse.up()
    page.evaluate("watching.abort(); window.timed = null")
    if samples[-2:] == [None, None]:
        return None
    to_readout = statistics.median(sample[0] for sample in samples if sample)
    return to_readout, 1000 * metrics["TaskDuration"] / MOVES


@contextmanager
def busy(lab: Lab) -> Iterator[None]:
    lab.page.evaluate(f"void {KERNEL}.requestExecute({{ code: 'work()' }})")
    wait_for((lab.folder / "busy").exists, "the kernel to be busy")
    yield
    (lab.folder / "busy").unlink()


def ours(within: Locator, n: int) -> list[Timing]:
    readout = within.locator('[data-readout="chi2"]')
    slider = within.locator('[data-slider="ux"]')
    # Among very many points, the one that has an element is the one that the keyboard is at.
    point = within.locator(f'[data-point="{n // 4 if n <= 1000 else 0}"]')
    dragged = timed_drag(readout, centre(point), (0, -4))
    within.get_by_role("button", name="Deselect").click()
    return [dragged, timed_drag(readout, centre(slider), (3, 0))]


def peers(lab: Lab) -> list[Timing]:
    readout = lab.page.locator(".peer")
    dot, thumb = lab.page.locator(".bqplot .dot").nth(2), lab.page.locator(".noUi-handle")
    return [timed_drag(readout, centre(dot), (0, -4)), timed_drag(readout, centre(thumb), (5, 0))]


def opened(lab: Lab, data: str, n: int, model: str | None = None) -> Locator:
    call = f"eiv.explore({data}({n}), model={model!r})"
    lab.notebook(f"{POINTS}\n{call}".strip(), name=f"{data}{n}.ipynb")
    workspace = lab.explorer()
    settled(workspace)
    return workspace


def alone(context: BrowserContext, data: str, n: int, model: str | None) -> Locator:
    makers: dict[str, Any] = {}
    exec(POINTS, makers)
    return PlotPage(context.new_page(), eiv.Session(makers[data](n), model=model)).board


def milliseconds(timing: Timing, part: int = 0) -> str:
    return f"{timing[part]:.1f} ms" if timing else f"over {LIMIT} s"


def print_beside_peer(lab: Lab) -> None:
    lab.notebook(POINTS + BQPLOT, name="peer.ipynb")
    # bqplot animates its points into place.
    lab.page.locator(".bqplot .dot").first.wait_for()
    time.sleep(1)
    theirs = peers(lab)
    with busy(lab):
        theirs += peers(lab)
    explorer = opened(lab, "points", 10)
    own = ours(explorer, 10)
    with busy(lab):
        own += ours(explorer, 10)

    print("| 10 points | kernel | eivwidgets | bqplot | times as quick |\n|---|---|---|---|---|")
    cases = [(gesture, state) for state in ("idle", "busy") for gesture in ("drag", "slider")]
    for (gesture, state), mine, peer in zip(cases, own, theirs, strict=True):
        ratio = f"{peer[0] / mine[0]:.0f}" if mine and peer else "–"
        print(f"| {gesture} | {state} | {milliseconds(mine)} | {milliseconds(peer)} | {ratio} |")


def print_sizes(mounted: Callable[[str, int, str | None], Locator]) -> None:
    print("\n| points | drag: to readout | work a move | slider: to readout | work a move |")
    print("|---|---|---|---|---|")
    for label, data, n, model in CASES:
        timings = ours(mounted(data, n, model), n)
        cells = [milliseconds(timing, part) for timing in timings for part in (0, 1)]
        print(f"| {label} | {' | '.join(cells)} |")


def main(context: BrowserContext) -> None:
    if "--alone" in sys.argv:
        print_sizes(partial(alone, context))
        return
    with tempfile.TemporaryDirectory() as home, jupyter_server(Path(home)) as server:
        (folder := server.root / "bench").mkdir()
        lab = Lab(context.new_page(), server, folder)
        print_beside_peer(lab)
        print_sizes(partial(opened, lab))


if __name__ == "__main__":
    with sync_playwright() as playwright, new_context(launch_chromium(playwright)) as context:
        main(context)
