"""Start JupyterLab, and ask the extension in it (frontend/src/lab) to open an explorer."""

import json
import os
import sys
import uuid
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from eivwidgets.errors import refusal


def start_lab(file: Path | None, keywords: Mapping[str, Any], options: Sequence[str]) -> None:
    """Serve until interrupted. `keywords` are for `explore`, and `options` for JupyterLab."""
    if find_spec("jupyterlab") is None:
        raise refusal("command.no_jupyterlab", python=sys.executable)
    from jupyterlab.labapp import LabApp

    folder = Path.cwd() if file is None else file.parent.resolve()
    argv = list(options)
    if not any(name in option for option in options for name in ("root_dir", "notebook-dir")):
        argv.append(f"--ServerApp.root_dir={root_for(folder, Path.cwd())}")
    # Jupyter refuses to run as root unless told to, and in a container there is no other user.
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in options:
        argv.append("--allow-root")
    server = LabApp.initialize_server(argv=argv)  # type: ignore[no-untyped-call]

    request: dict[str, Any] = {"id": uuid.uuid4().hex, "cwd": ""}
    request["keywords"] = {name: repr(value) for name, value in keywords.items()}
    if file is not None:
        request["path"] = _on_server(folder / file.name, Path(server.root_dir).resolve())
    server.web_app.settings["page_config_data"]["eivwidgetsStartup"] = json.dumps(request)
    server.start()


def root_for(folder: Path, working: Path) -> Path:
    """The folder to serve: the working one, if the server would show `folder` from there."""
    if not folder.is_relative_to(working):
        return folder
    hidden = any(part.startswith(".") for part in folder.relative_to(working).parts)
    return folder if hidden else working


def _on_server(file: Path, root: Path) -> str:
    if not file.is_relative_to(root):
        raise refusal("command.not_served", file=file, root=root)
    return file.relative_to(root).as_posix()
