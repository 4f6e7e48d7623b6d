"""The explorer's top half: toolbar, plot, readouts and sliders, drawn by frontend/src/explorer.

Edits come as messages and results leave as traits, which the browser never writes. The browser
sends a batch of edits and gathers the next until `answer` names that batch or the user turns away.
So a flood of gestures costs one fit for each round trip, and no late answer moves a point back.
"""

import math
import mimetypes
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import anywidget
import traitlets

from eivwidgets.bundles import bundle
from eivwidgets.session import Session
from eivwidgets.session import payload as drawing
from eivwidgets.session.payload import Payload
from eivwidgets.session.state import Pin, State
from eivwidgets.widgets.failures import describe

# Each load of the page is a new client.
_CLIENTS_REMEMBERED = 16


@dataclass(frozen=True)
class Guide:
    """A labelled line for the main plot."""

    label: str
    slope: float
    intercept: float


class Screen(anywidget.AnyWidget):
    measured = traitlets.Dict().tag(sync=True)
    supposed = traitlets.Dict().tag(sync=True)
    selection = traitlets.Dict().tag(sync=True)
    answer = traitlets.Dict().tag(sync=True)
    guides = traitlets.Dict().tag(sync=True)
    problem = traitlets.Dict().tag(sync=True)

    def __init__(self, session: Session) -> None:
        self._esm, self._css = bundle("explorer.js"), bundle("explorer.css")
        self.answered: dict[str, int] = {}
        self._shown: State | None = None
        self._pins: dict[Pin, Payload] = {}
        self._serials = count(1)
        # The browser starts as soon as the comm opens, and must find a whole scene there.
        super().__init__(**self._parts(session, (), ""))

    def show(self, session: Session, selection: Sequence[int], author: str = "") -> None:
        """Send what has changed. `author` is the client whose edits alone have led to it."""
        parts = self._parts(session, selection, author)
        with self.hold_sync():
            for name, part in parts.items():
                setattr(self, name, part)

    def _parts(self, session: Session, selection: Sequence[int], author: str) -> Payload:
        analysis, before = session.analysis, self._shown
        state = analysis.state
        self._pins = {pin: self._pins.get(pin) or drawing.pin_part(pin) for pin in state.pins}
        self.answered = dict(list(self.answered.items())[-_CLIENTS_REMEMBERED:])
        parts: Payload = {"selection": {"points": drawing.packed(selection)}}
        if before is None or before.table is not state.table:
            parts["measured"] = drawing.measured_part(analysis)
        if before is None or before.what_if is not state.what_if:
            parts["supposed"] = drawing.supposed_part(state)
        parts["answer"] = {
            "result": drawing.result_part(analysis, list(self._pins.values())),
            "serial": next(self._serials),
            "revision": session.revision,
            "answered": dict(self.answered),
            "author": author,
            "canUndo": session.can_undo,
            "canRedo": session.can_redo,
        }
        self._shown = state
        return parts

    def draw(self, lines: Sequence[Guide], methods: Sequence[str]) -> None:
        drawn = [
            {"label": line.label, "slope": float(line.slope), "intercept": float(line.intercept)}
            for line in lines
            if math.isfinite(line.slope + line.intercept)
        ]
        self.guides = {"lines": drawn, "methods": list(methods)}

    def complain(self, error: Exception) -> None:
        message, details = describe(error)
        self.problem = {"serial": next(self._serials), "message": message, "details": details}

    def download(self, name: str, content: bytes) -> None:
        """Through the comm, as the browser may have no URL by which to reach the kernel's files."""
        kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
        self.send({"type": "download", "name": name, "kind": kind}, [content])
