"""marimo has its own kernel and its own widget manager, and puts a widget in a shadow tree."""

import pytest
from hosts.installed import served
from hosts.pendulum import do_the_main_job

NOTEBOOK = """
import marimo

app = marimo.App(width="full")


@app.cell
def _():
    import eivwidgets as eiv
    import marimo as mo

    explorer = {}
    explorer
    return
"""
CALL = 'eiv.explore(session="work.eiv")'


@pytest.mark.parametrize("call", [CALL, f"mo.ui.anywidget({CALL})"], ids=["bare", "wrapped"])
def test_the_main_job_in_marimo(servers, window, tmp_path, call):
    (tmp_path / "notebook.py").write_text(NOTEBOOK.format(call), encoding="utf-8")
    (tmp_path / "config" / "marimo").mkdir(parents=True)
    (tmp_path / "config/marimo/marimo.toml").write_text("[runtime]\nauto_instantiate = true\n")
    arguments = ["marimo", "edit", "../notebook.py", "--headless", "--no-token"]
    server = servers.enter_context(served("marimo", tmp_path, *arguments))
    window.goto(server.url)
    do_the_main_job(window, server.root)
