"""The hosts that scripts/test_hosts.py installs, serving eivwidgets from this tree."""

import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import nbformat

from support.lab import KERNELSPEC
from support.servers import Server, free_port, private_environment, running

TOP = Path(__file__).parents[2]
INSTALLED = TOP / "build" / "hosts"
CELL = "import eivwidgets as eiv\nexplorer = eiv.explore(session='work.eiv')\nexplorer"


def python_of(host: str | None) -> Path:
    return INSTALLED / host / "bin" / "python" if host else Path(sys.executable)


@contextmanager
def served(host: str | None, home: Path, *arguments: str) -> Iterator[Server]:
    """`python -m ARGUMENTS` in the host's environment, or with None in ours, in `home/root`."""
    root, extensions = home / "root", home / "data" / "labextensions"
    root.mkdir(exist_ok=True)
    extensions.mkdir(parents=True)
    (extensions / "eivwidgets").symlink_to(TOP / "eivwidgets" / "labextension")
    python, port, token = python_of(host), free_port(), secrets.token_hex(16)
    env = private_environment(home)
    env |= {
        "PATH": f"{python.parent}:{env['PATH']}",
        "PYTHONPATH": str(TOP),
        "JUPYTER_TOKEN": token,
        "XDG_CONFIG_HOME": str(home / "config"),
        "XDG_STATE_HOME": str(home / "state"),
        "MARIMO_SKIP_UPDATE_CHECK": "1",
    }
    command, log = ["-m", *arguments, f"--port={port}"], home / "server.log"
    with running(command, program=python, cwd=root, env=env, log=log, port=port):
        yield Server(f"http://127.0.0.1:{port}/", token, root)


def write_notebook(path: Path, *cells: str) -> None:
    code = [nbformat.v4.new_code_cell(cell) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata={"kernelspec": KERNELSPEC}), path)
