"""The explorer needs no JupyterLab around it."""

import nbformat
import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.lab import KERNELSPEC
from support.pages import drag, readout
from support.servers import free_port, private_environment, running, wait_for


def test_a_drag_under_voila_reaches_the_kernel(page, tmp_path):
    code = (
        "import eivwidgets as eiv\n"
        f"eiv.explore({str(example_path('pearson_york'))!r}, session='app.eiv')"
    )
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(code)], metadata={"kernelspec": KERNELSPEC}
    )
    nbformat.write(notebook, tmp_path / "app.ipynb")
    port = free_port()
    arguments = ["-m", "voila", "app.ipynb", "--no-browser", "--Voila.ip=127.0.0.1"]
    env, log = private_environment(tmp_path), tmp_path / "voila.log"
    with running([*arguments, f"--port={port}"], cwd=tmp_path, env=env, log=log, port=port):
        page.goto(f"http://127.0.0.1:{port}/")
        before = readout(page)
        assert before == pytest.approx(-0.48053, abs=1e-5)
        drag(page.locator('[data-point="5"]'), 0, -40)
        dragged = pytest.approx(readout(page))
        assert before != dragged
        saved = tmp_path / "app.eiv"
        wait_for(
            lambda: saved.exists() and eiv.Session.load(saved).fit.slope == dragged, "the drag"
        )
