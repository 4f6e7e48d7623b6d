"""JupyterLab of any version, in any window."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hosts.installed import CELL, served, write_notebook
from hosts.windows import Window

from support.lab import KERNEL
from support.servers import Server


@contextmanager
def jupyterlab(host: str | None, home: Path) -> Iterator[Server]:
    with served(host, home, "jupyterlab", "--no-browser", "--allow-root") as server:
        yield server


def load(window: Window, server: Server, path: str) -> None:
    window.goto(f"{server.url}lab{path}?token={server.token}")
    window.wait_until("Boolean(window.jupyterapp)")
    window.run("jupyterapp.restored.then(() => { window.isRestored = true; });")
    window.wait_until("window.isRestored && !find('#jupyterlab-splash')")
    window.run("jupyterapp.shell.collapseLeft();")


def start_in_a_cell(window: Window, server: Server) -> None:
    write_notebook(server.root / "job.ipynb", CELL)
    load(window, server, "/tree/job.ipynb")
    window.wait_until(f"{KERNEL}?.connectionStatus === 'connected' && {KERNEL}.status === 'idle'")
    window.run("jupyterapp.commands.execute('notebook:run-all-cells');")


def start_as_a_document(window: Window, server: Server) -> None:
    load(window, server, "")
    window.click(".jp-LauncherCard", "Fit a line")
