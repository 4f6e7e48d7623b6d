"""From a double-click on an .eiv file to a plot that can be dragged, in a running JupyterLab.

    python benchmarks/open_speed.py

The peer is a notebook whose one cell explores the same file, run as soon as it is open. Each time
is the median of three, each with a new kernel.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.lab import KERNELSPEC, Lab
from support.menus import file_item
from support.pages import launch_chromium, new_context
from support.servers import jupyter_server

RUNS = 3


def seconds(lab: Lab, name: str) -> tuple[float, float]:
    """Until the points are there, and until Python has answered."""
    lab.open()
    item = file_item(lab.page, name)
    item.wait_for()
    start = time.perf_counter()
    item.dblclick()
    if name.endswith(".ipynb"):
        lab.run_all()
    lab.page.locator('[data-point="0"]').wait_for()
    drawn = time.perf_counter() - start
    lab.page.locator('.eiv-workspace[data-confirmed="true"]').wait_for()
    answered = time.perf_counter() - start
    lab.page.goto("about:blank")
    lab.server.shut_down_kernels()
    return drawn, answered


def write_files(folder: Path) -> None:
    eiv.Session(eiv.read(example_path("wire"))).save(folder / "plain.eiv")
    eiv.Session(eiv.read(example_path("pendulum")).transform(y="T^2")).save(folder / "axis.eiv")
    cell = nbformat.v4.new_code_cell('import eivwidgets as eiv\neiv.explore("plain.eiv")')
    notebook = nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": KERNELSPEC})
    nbformat.write(notebook, folder / "cell.ipynb")


def main() -> None:
    cases = {
        "a notebook's cell": "cell.ipynb",
        "a document": "plain.eiv",
        "a document whose axis is a formula": "axis.eiv",
    }
    with (
        tempfile.TemporaryDirectory() as home,
        jupyter_server(Path(home)) as server,
        sync_playwright() as playwright,
    ):
        lab = Lab(new_context(launch_chromium(playwright)).new_page(), server, server.root / "a")
        lab.folder.mkdir()
        write_files(lab.folder)
        runs = {case: [seconds(lab, name) for _ in range(RUNS)] for case, name in cases.items()}
    times = {
        case: list(map(statistics.median, zip(*each, strict=True))) for case, each in runs.items()
    }
    peer = times["a notebook's cell"][0]
    print("| opened as | can be dragged / s | Python has answered / s | times as quick |")
    print("|---|--:|--:|--:|")
    for case, (drawn, answered) in times.items():
        print(f"| {case} | {drawn:.2f} | {answered:.2f} | {peer / drawn:.1f} |")


if __name__ == "__main__":
    main()
