"""The kernel's end of an .eiv document in JupyterLab. frontend/src/lab/kernel.ts is the other.

The kernel serves this one document, over a plain comm, and needs no ipywidgets. Its working
directory is the document's folder, from which all paths are counted.
"""

import ast
import os
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from comm import get_comm_manager

from eivwidgets.data.table import empty_table
from eivwidgets.errors import InputError
from eivwidgets.messages import SCREEN
from eivwidgets.session import State, series
from eivwidgets.session.digest import digest
from eivwidgets.session.storage import session_path, unused_path
from eivwidgets.widgets.controller import Controller
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.save_status import file_stem
from eivwidgets.widgets.startup import controller_for

TARGET = "eivwidgets.document"
# A page that is reloaded does not close its comm, so only the latest are written to.
_WINDOWS = 3


class DocumentHost:
    """One controller, and the windows that show it."""

    def __init__(self) -> None:
        self._controller: Controller | None = None
        self._comms: deque[Any] = deque(maxlen=_WINDOWS)
        self._spare_folder = Path()

    def greet(self, comm: Any, opening: Mapping[str, Any]) -> None:
        """Take on a window. Its message says what to open, unless that is open already."""
        request = opening["content"]["data"]
        try:
            if self._controller is None:
                self._open(request)
            elif request.get("moved"):
                self._follow(self._controller, session_path(request["source"]))
        except (InputError, OSError) as error:
            why = SCREEN.say(error.reason) if isinstance(error, InputError) else str(error)
            comm.send({"failure": why})
            return
        assert self._controller is not None
        comm.on_msg(self._receive)
        self._comms.append(comm)
        self._publish_to([comm], self._controller.parts)

    @staticmethod
    def _follow(controller: Controller, renamed: Path) -> None:
        """The same work goes on, with all that can be undone, in the file's new place."""
        controller.session.file(renamed).read()
        controller.use(controller.session, renamed)

    def _open(self, request: Mapping[str, Any]) -> None:
        keywords = {name: ast.literal_eval(text) for name, text in request["keywords"].items()}
        source = request["source"] and Path.cwd() / request["source"]
        controller = controller_for(source or None, **keywords)
        if not source and request["example"]:
            controller.session.apply(series.open_example, request["example"])
        controller.saves_at_once = controller.saves_when_changed = controller.owns_kernel = True
        controller.changed()
        controller.link = self
        self._controller, self._spare_folder = controller, Path(request["top"])
        self._as_opened, self._is_of_a_file = controller.session.state, bool(source)

    def _receive(self, message: Mapping[str, Any]) -> None:
        if self._controller is not None:
            with self._controller.turn():
                self._controller.receive(message["content"]["data"], message["buffers"])
                self._name_if_changed(self._controller)

    def _name_if_changed(self, controller: Controller) -> None:
        """Work gets a file as soon as there is any, and an example that is only looked at none."""
        session, state = controller.session, controller.session.state
        if controller.path or state is self._as_opened or self._is_only_example(state):
            return
        if all(digest(each.table) == digest(empty_table()) for each in state.series):
            return
        # A course's shared folder is often read-only, and the user's top folder is not.
        for folder in (Path.cwd(), self._spare_folder.absolute()):
            with suppress(InputError, OSError):
                path = unused_path(folder, file_stem(state))
                session.save(path)
                controller.use(session, path)
                return
        controller.saves_when_changed = False

    def _is_only_example(self, state: State) -> bool:
        """An example's file, opened as data, would not come back with the example's model."""
        return state.is_untouched_example and not self._is_of_a_file

    def publish(self, parts: Mapping[str, Json]) -> None:
        self._publish_to(list(self._comms), parts)

    def _publish_to(self, comms: Sequence[Any], parts: Mapping[str, Json]) -> None:
        if (controller := self._controller) is None:
            return
        buffers: list[bytes] = []
        state = controller.session.state
        content = {
            "parts": _without_bytes(dict(parts), buffers),
            "file": Path(os.path.relpath(controller.path)).as_posix() if controller.path else "",
            "example": state.shown.example if self._is_only_example(state) else "",
        }
        for comm in comms:
            comm.send(content, buffers=buffers)

    def send(self, content: Json, buffers: Sequence[bytes]) -> None:
        for comm in list(self._comms):
            comm.send({"reply": content}, buffers=list(buffers))


def _without_bytes(value: Any, buffers: list[bytes]) -> Any:
    """The value as JSON, with the place in `buffers` of each string of bytes."""
    if isinstance(value, bytes | memoryview):
        buffers.append(bytes(value))
        return {"$buffer": len(buffers) - 1}
    if isinstance(value, Mapping):
        return {name: _without_bytes(item, buffers) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_bytes(item, buffers) for item in value]
    return value


_host = DocumentHost()


def serve() -> None:
    """Let the browser connect. It runs this before each connection."""
    get_comm_manager().register_target(TARGET, _host.greet)
