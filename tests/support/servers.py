"""Real Jupyter servers on loopback, which share nothing with the user's own or with each other."""

import json
import os
import secrets
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

# Seconds. Only a failing test waits this long, so it can suit the slowest machine.
PATIENCE = 120

SETTINGS = {
    "@jupyterlab/apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    # A cell that is scrolled away must stay in the page, where a test can find it.
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
}
OFFLINE_LAB = {
    "expose_app_in_browser": True,
    "news_url": None,
    "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    "extension_manager": "readonly",
}

_direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclass(frozen=True)
class Server:
    """A running server. `url` ends with a slash, and `root` is the folder that it serves."""

    url: str
    token: str
    root: Path

    def api(self, path: str, method: str = "GET", body: object = None) -> Any:
        request = urllib.request.Request(
            f"{self.url}api/{path}",
            method=method,
            data=None if body is None else json.dumps(body).encode(),
            headers={"Authorization": f"token {self.token}"},
        )
        with _direct.open(request, timeout=PATIENCE) as response:
            return json.loads(response.read() or "null")

    def shut_down_kernels(self) -> None:
        for session in self.api("sessions"):
            self.api(f"sessions/{session['id']}", "DELETE")
        for kernel in self.api("kernels"):
            self.api(f"kernels/{kernel['id']}", "DELETE")


def wait_for(condition: Callable[[], Any], what: str) -> Any:
    """The first true value of `condition`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {PATIENCE} s for {what}.")
        time.sleep(0.1)
    return value


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def write_json(path: Path, content: object) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content), encoding="utf-8")


def private_environment(home: Path) -> dict[str, str]:
    """Environment variables that keep all of Jupyter's configuration and state under `home`."""
    for plugin, values in SETTINGS.items():
        write_json(home / "settings" / f"{plugin}.jupyterlab-settings", values)
    write_json(
        home / "config" / "jupyter_server_config.json",
        {
            "ServerApp": {"ip": "127.0.0.1", "jpserver_extensions": {"jupyter_lsp": False}},
            "LabApp": OFFLINE_LAB,
            "JupyterNotebookApp": {"expose_app_in_browser": True},
        },
    )
    return {
        **os.environ,
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
        "IPYTHONDIR": str(home / "ipython"),
        "OMP_NUM_THREADS": "1",
    }


@contextmanager
def running(
    arguments: Sequence[str],
    *,
    cwd: Path,
    env: Mapping[str, str],
    log: Path,
    port: int,
    program: str | Path = sys.executable,
) -> Iterator[None]:
    """Run `PROGRAM ARGUMENTS` from when it listens on `port`, then end it and all it started."""
    with log.open("wb") as output:
        process = psutil.Popen(
            [program, *arguments],
            cwd=cwd,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
        )

    def listening() -> bool:
        if process.poll() is not None:
            raise RuntimeError(log.read_text(encoding="utf-8", errors="replace"))
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_for(listening, f"the server whose log is {log}")
        yield
    finally:
        with suppress(psutil.NoSuchProcess):
            children = process.children(recursive=True)
            process.terminate()
            psutil.wait_procs([process], timeout=15)
            for survivor in [process, *children]:
                with suppress(psutil.NoSuchProcess):
                    survivor.kill()


@contextmanager
def jupyter_server(home: Path, module: str = "jupyterlab") -> Iterator[Server]:
    """JupyterLab, or with `module="notebook"` Notebook 7, serving the new folder `home/root`."""
    root = home / "root"
    root.mkdir()
    port, token = free_port(), secrets.token_hex(16)
    arguments = [
        *("-m", module, "--no-browser", "--allow-root"),
        *(f"--port={port}", "--ServerApp.port_retries=0"),
    ]
    env = {**private_environment(home), "JUPYTER_TOKEN": token}
    with running(arguments, cwd=root, env=env, log=home / "server.log", port=port):
        yield Server(f"http://127.0.0.1:{port}/", token, root)
