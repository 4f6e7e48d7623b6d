"""Colab has ipywidgets 7.7. The classic Notebook is a front end that works with that."""

import subprocess

from hosts.installed import CELL, python_of, served, write_notebook
from hosts.pendulum import do_the_main_job


def test_our_dependencies_leave_the_hosts_ipywidgets_in_place():
    code = "import anywidget, ipywidgets; print(ipywidgets.__version__)"
    assert subprocess.check_output([python_of("ipywidgets7"), "-c", code], text=True) == "7.7.1\n"


def test_the_main_job_with_ipywidgets_7(servers, window, tmp_path):
    server = servers.enter_context(
        served("ipywidgets7", tmp_path, "notebook", "--no-browser", "--allow-root")
    )
    write_notebook(server.root / "job.ipynb", CELL)
    window.goto(f"{server.url}notebooks/job.ipynb?token={server.token}")
    window.wait_until("window.Jupyter?.notebook?.kernel?.info_reply?.status")
    window.wait_until("Boolean(Jupyter.notebook.kernel.widget_manager)")
    window.run("Jupyter.notebook.execute_all_cells();")
    do_the_main_job(window, server.root)
