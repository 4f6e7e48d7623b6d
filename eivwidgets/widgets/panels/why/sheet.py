"""A panel whose whole content is described in Python and drawn by frontend/src/charts."""

from collections.abc import Callable, Mapping
from typing import Any

import anywidget
import ipywidgets
import traitlets

from eivwidgets.bundles import bundle
from eivwidgets.widgets.panels.base import Panel
from eivwidgets.widgets.panels.why.markup import Content
from eivwidgets.widgets.panels.why.subject import Subject

Actions = Mapping[str, Callable[[str], object]]


class Sheet(anywidget.AnyWidget):
    content = traitlets.List[Content]().tag(sync=True)

    def __init__(self) -> None:
        self._esm, self._css = bundle("charts.js"), bundle("charts.css")
        super().__init__()


class SheetPanel(Panel):
    """Subclasses write `content` and `actions`.

    The browser sends one batch of actions and gathers the next until it is answered. The content
    is worked out once for each batch, so a dragged slider leaves no stale work behind.
    """

    def build(self) -> ipywidgets.Widget:
        self.sheet = Sheet()
        self.sheet.on_msg(self._receive)
        return self.sheet

    def content(self, subject: Subject) -> list[Content]:
        raise NotImplementedError

    def actions(self) -> Actions:
        raise NotImplementedError

    def refresh(self) -> None:
        self.sheet.content = self.content(Subject(self.session))

    def perform(self, *actions: tuple[str, str]) -> None:
        """Do what the controls with these actions and values do, and show the result."""
        session = self.session
        known = {
            "undo": lambda _: session.undo(),
            "redo": lambda _: session.redo(),
            **self.actions(),
        }
        with self.explorer._lock, self.guarded():
            revision = session.revision
            for name, value in actions:
                revision = session.revision
                known[name](value)
            # A change to the session has refreshed the panel already.
            if session.revision == revision:
                self.refresh()

    def close(self) -> None:
        if hasattr(self, "sheet"):
            self.sheet.close()
        super().close()

    def _receive(self, _: object, message: Mapping[str, Any], buffers: object) -> None:
        self.perform(*message["actions"])
        self.sheet.send({"view": message["view"]})
