"""Drive JupyterLab as a user would, and ask its kernel what it holds.

    def test_the_screen_shows_the_kernels_fit(lab):
        explorer = lab.explore("wire.csv")
        before = readout(explorer)
        drag(explorer.locator('[data-point="3"]'), 0, -40)
        lab.wait_until(f"explorer.fit.slope != {before}")
        assert readout(explorer) == pytest.approx(lab.evaluate("explorer.fit.slope"))

`drag` and `readout` are in `support.pages`.
"""

import json
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from playwright.sync_api import Locator, Page

import eivwidgets
from support import pages
from support.servers import PATIENCE, Server, wait_for

EXAMPLES = Path(eivwidgets.__file__).parent / "examples"
KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
# The notebook in front, as JavaScript.
PANEL = "window.jupyterapp?.shell.currentWidget"
KERNEL = f"{PANEL}?.sessionContext?.session?.kernel"
OUTPUT = ".jp-NotebookPanel:not(.lm-mod-hidden) .jp-OutputArea-output"


class Lab:
    """One browser tab on a server. `folder` is the test's own, and the kernel's working folder.

    `errors` collects the page's uncaught JavaScript exceptions.
    """

    def __init__(self, page: Page, server: Server, folder: Path) -> None:
        self.page = page
        self.server = server
        self.folder = folder
        self.errors: list[str] = []
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("dialog", lambda dialog: dialog.accept())

    def copy_example(self, name: str, as_name: str | None = None) -> Path:
        return Path(shutil.copy(EXAMPLES / name, self.folder / (as_name or name)))

    def open(self, name: str = "") -> None:
        """Load JupyterLab in a fresh workspace, on the test's folder or a file in it."""
        path = quote((self.folder / name).relative_to(self.server.root).as_posix())
        workspace = f"{self.server.url}lab/workspaces/{self.folder.name}"
        self.page.goto(f"{workspace}/tree/{path}?reset&token={self.server.token}")
        self.wait_for_application()
        if not name:
            # The file browser reaches the folder after the rest has loaded.
            self.page.locator(".jp-Launcher-cwd", has_text=self.folder.name).wait_for()

    def wait_for_application(self) -> None:
        self.page.wait_for_function("window.jupyterapp?.restored.then(() => true)")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def notebook(self, *cells: str, name: str = "test.ipynb") -> None:
        """Open a new notebook of these code cells and run them. A cell that raises fails here."""
        content = nbformat.v4.new_notebook(
            cells=[nbformat.v4.new_code_cell(cell) for cell in cells],
            metadata={"kernelspec": KERNELSPEC},
        )
        (self.folder / name).write_text(nbformat.writes(content), encoding="utf-8")
        self.open(name)
        self.page.evaluate("jupyterapp.shell.collapseLeft()")
        self.run_all()

    def run_all(self) -> None:
        self.wait_for_kernel()
        self.command("notebook:run-all-cells")
        outputs = self.page.evaluate(f"{PANEL}.model.toJSON().cells.flatMap(c => c.outputs ?? [])")
        for output in outputs:
            assert output["output_type"] != "error", "\n".join(output["traceback"])

    def explore(self, example: str = "wire.csv", arguments: str = "") -> Locator:
        """Run `explorer = eiv.explore(example, arguments)` on an example or a file in `folder`."""
        if not (self.folder / example).exists():
            self.copy_example(example)
        call = f"eiv.explore({example!r}, {arguments})"
        self.notebook(f"import eivwidgets as eiv\nexplorer = {call}\nexplorer")
        return self.explorer()

    def explorer(self, index: int = 0) -> Locator:
        """The index-th workspace of the notebook, once it shows what Python has sent."""
        workspace = self.page.locator(f"{OUTPUT} .eiv-workspace").nth(index)
        workspace.and_(self.page.locator('[data-confirmed="true"]')).wait_for()
        return workspace

    def command(self, name: str, **arguments: object) -> None:
        """Run one of JupyterLab's commands to its end."""
        self.page.evaluate(
            "async ([name, args]) => { await jupyterapp.commands.execute(name, args); }",
            [name, arguments],
        )

    def wait_for_kernel(self) -> None:
        self.page.wait_for_function(f"{KERNEL}?.connectionStatus === 'connected'")
        self.page.wait_for_function(f"{KERNEL}.status === 'idle'")

    def execute(self, code: str) -> None:
        """Run statements in the notebook's kernel, in no cell."""
        self._request(code, {})

    def evaluate(self, expression: str) -> Any:
        """The value of a Python expression in the kernel, through JSON. Arrays become lists.

        The kernel may take widget messages on another thread, so this can overtake the last
        gesture: `wait_until` that has arrived.
        """
        dumped = f"__import__('json').dumps(({expression}), default=lambda array: array.tolist())"
        wrapped = f"__import__('IPython').display.Pretty({dumped} + ' ')"
        value = self._request("", {"value": wrapped})["user_expressions"]["value"]
        assert value["status"] == "ok", "\n".join(value["traceback"])
        return json.loads(value["data"]["text/plain"])

    def wait_until(self, expression: str) -> Any:
        """The first true value of a Python expression in the kernel."""
        return wait_for(lambda: self.evaluate(expression), expression)

    def _request(self, code: str, expressions: dict[str, str]) -> Any:
        reply = self.page.evaluate(
            f"""([code, user_expressions, patience]) => new Promise((resolve, reject) => {{
                setTimeout(() => reject(new Error("The kernel did not answer.")), patience);
                {KERNEL}.requestExecute({{ code, user_expressions, store_history: false }})
                    .done.then((reply) => resolve(reply.content), reject);
            }})""",
            [code, expressions, PATIENCE * 1000],
        )
        assert reply["status"] == "ok", "\n".join(reply.get("traceback", [reply["status"]]))
        return reply

    def restart_kernel(self) -> None:
        """Restart, and run nothing: `run_all` does that."""
        self.page.evaluate(f"{PANEL}.sessionContext.restartKernel()")
        self.wait_for_kernel()

    def kill_kernel(self) -> None:
        """Shut the kernel down for good, and leave the page as it is."""
        self.page.evaluate(f"{PANEL}.sessionContext.shutdown()")

    def set_theme(self, theme: str) -> None:
        """`theme` is "Light", "Dark" or "Dark High Contrast"."""
        self.command("apputils:change-theme", theme=f"JupyterLab {theme}")
        themed = self.page.locator(f'body[data-jp-theme-name="JupyterLab {theme}"]')
        themed.wait_for(state="attached")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def set_width(self, width: int, height: int = pages.LAPTOP["height"]) -> None:
        self.page.set_viewport_size({"width": width, "height": height})

    def download(self, action: Callable[[], object]) -> Path:
        """The file that `action` makes the browser download."""
        return pages.download(self.page, action, self.folder / "downloads")

    def screenshot(self, path: Path | str, element: Locator | None = None) -> None:
        (element or self.page).screenshot(path=path)
