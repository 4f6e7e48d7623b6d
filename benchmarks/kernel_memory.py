"""The memory that one student needs: a JupyterLab server, and a kernel with an explorer open.

    python benchmarks/kernel_memory.py

"Own" memory is what one more student costs. "Resident" adds the libraries' code, which all the
processes on one machine share, and is what a per-user limit should allow for.
"""

import sys
import tempfile
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.lab import Lab
from support.menus import file_item
from support.pages import drag, launch_chromium, new_context
from support.servers import jupyter_server
from support.workspace import button, settled

CLASS_SIZE = 300
DERIVE = """
explorer.session.derive("rho", "slope * pi * d^2 / 4", {"d": "0.40 ± 0.01 mm"}, unit="ohm*m")
eiv.report(explorer, "wire.html")
"""


def megabytes(process: psutil.Process) -> tuple[float, float]:
    memory = process.memory_full_info()
    return memory.rss / 1e6, memory.uss / 1e6


def kernel_of(lab: Lab) -> psutil.Process:
    return psutil.Process(lab.evaluate("__import__('os').getpid()"))


def measure(lab: Lab) -> dict[str, tuple[float, float]]:
    lab.notebook("pass", name="empty.ipynb")
    rows = {"an empty kernel": megabytes(kernel_of(lab))}
    lab.kill_kernel()

    explorer = lab.explore("wire.csv", "session='wire.eiv'")
    drag(explorer.locator('[data-point="3"]'), 0, -40)
    lab.wait_until("explorer.fit.slope != explorer.session.measured_fit.slope")
    kernel = kernel_of(lab)
    rows["a notebook's kernel with an explorer, after a drag"] = megabytes(kernel)
    lab.execute(DERIVE)
    rows["the same, after a derived quantity and an HTML report"] = megabytes(kernel)
    lab.execute("eiv.report(explorer, 'wire.pdf')")
    rows["the same, after a PDF report too"] = megabytes(kernel)
    server = kernel.parent()
    lab.page.goto("about:blank")
    lab.server.shut_down_kernels()
    return (
        rows | in_a_document(lab, server) | {"the student's JupyterLab server": megabytes(server)}
    )


def in_a_document(lab: Lab, server: psutil.Process) -> dict[str, tuple[float, float]]:
    lab.open()
    file_item(lab.page, "wire.eiv").dblclick()
    workspace = lab.page.locator(".eiv-workspace")
    settled(workspace)
    drag(workspace.locator('[data-point="2"]'), 0, -40)
    (kernel,) = server.children()
    rows = {}
    for tabs, name in (
        (["Result"], "a document's kernel, after a drag, a derived quantity and a PDF"),
        (["Why", "Report"], "the same, after the Why and Report tabs and another PDF"),
    ):
        for tab in tabs:
            button(workspace, tab, "tab").click()
            settled(workspace)
        button(workspace, "Export").click()
        lab.download(button(workspace, "PDF").first.click)
        rows[name] = megabytes(kernel)
    return rows


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        jupyter_server(Path(home)) as server,
        sync_playwright() as playwright,
    ):
        folder = server.root / "student"
        folder.mkdir()
        rows = measure(Lab(new_context(launch_chromium(playwright)).new_page(), server, folder))
    empty = next(iter(rows.values()))[0]
    print("| process | resident / MB | own / MB | resident, over an empty kernel's |")
    print("|---|---|---|---|")
    for name, (resident, own) in rows.items():
        print(f"| {name} | {resident:.0f} | {own:.0f} | {resident / empty:.1f} |")
    student = sum(resident for resident, _ in list(rows.values())[-2:])
    print(f"\nOne student, resident: {student:.0f} MB.", end=" ")
    print(f"{CLASS_SIZE} at once: {CLASS_SIZE * student / 1000:.0f} GB.")


if __name__ == "__main__":
    main()
