"""The `Explorer`: one session, and the widgets that show it."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import ipywidgets
import traitlets

from eivwidgets.data import Data
from eivwidgets.errors import InputError
from eivwidgets.fitting import Fit
from eivwidgets.session import Session
from eivwidgets.session.payload import layout_of
from eivwidgets.session.whatifs import as_indices
from eivwidgets.widgets import gestures
from eivwidgets.widgets.exporting import exported
from eivwidgets.widgets.part import build_part
from eivwidgets.widgets.screen import Screen
from eivwidgets.widgets.tabs import Tabs

# The JupyterLab extension knows an explorer's output by this class.
_STILL = '<div class="eiv-still"><p>Run this cell to start the explorer.</p>{}</div>'


class Explorer(ipywidgets.VBox):  # type: ignore[misc]
    """The plot with its readouts and tabs. `explore` makes one.

    `selection` holds the indices of the selected points. It can be set and observed.
    """

    selection: Any = traitlets.Any(())

    def __init__(self, session: Session, path: Path | None, given: Data | None) -> None:
        super().__init__()
        self.add_class("eiv").add_class("eiv-explorer")
        # A kernel may deliver the browser's messages on a thread of their own.
        self._lock = threading.RLock()
        self._holding = False
        self._session = session
        self._layout = layout_of(session.state)
        self._stop_observing: Callable[[], None] = lambda: None
        self._screen = Screen(session)
        self._screen.on_msg(self._receive)
        self._tabs = Tabs(self)
        self._dialog_slot, status_slot = ipywidgets.VBox(), ipywidgets.VBox()
        self.children = (self._dialog_slot, self._screen, status_slot, self._tabs)
        self._status_bar: Any = None
        with self._guarded():
            self._status_bar = build_part("saving", "StatusBar", self)
            status_slot.children = (self._status_bar,)
        self._use(session, path, given)
        self.observe(lambda _: self._show(), "selection")
        self._tabs.open_selected()

    @property
    def session(self) -> Session:
        return self._session

    @property
    def fit(self) -> Fit:
        """The fit on the screen, what-ifs included."""
        return self._session.fit

    def close(self) -> None:
        """Save what is waiting, and stop following the session."""
        if self.comm is not None and hasattr(self, "_status_bar"):
            self._stop_observing()
            for part in (*self._tabs.panels.values(), self._status_bar, *self.children):
                if part is not None:
                    part.close()
        super().close()

    def __repr__(self) -> str:
        return f"<Explorer of {self._session!r}>"

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        """With the measured result and its figure, for a notebook that is read with no kernel."""
        bundle: dict[str, Any] = super()._repr_mimebundle_(**kwargs)
        result = ""
        with self._guarded(), suppress(InputError):
            bundle |= self._session.measured_fit._repr_mimebundle_()
            result = f"<p>The measured result when it was last run:</p>{bundle['text/html']}"
        return {**bundle, "text/html": _STILL.format(result)}

    @traitlets.validate("selection")
    def _valid_selection(self, proposal: Any) -> tuple[int, ...]:
        indices = as_indices(proposal["value"], len(self._session.analysis.plotted))
        return tuple(sorted(set(indices.tolist())))

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._screen.complain(error)

    @contextmanager
    def _held(self) -> Iterator[None]:
        """Make several changes with no fit and no redraw between them."""
        before, self._holding = self._holding, True
        try:
            yield
        finally:
            self._holding = before

    def _use(self, session: Session, path: Path | None, given: Data | None) -> None:
        with self._lock:
            self._stop_observing()
            self._session = session
            self._stop_observing = session.observe(self._changed)
            self._changed()
            if self._status_bar is not None:
                with self._guarded():
                    self._status_bar.follow(path, given)

    def _changed(self) -> None:
        with self._lock:
            before, self._layout = self._layout, layout_of(self._session.state)
            state = self._session.state
            count = (len(state.table) + len(state.what_if.added)) * (before == self._layout)
            if self.selection and self.selection[-1] >= count:
                with self._held():
                    self.selection = [index for index in self.selection if index < count]
            if not self._holding:
                self._show()
                self._tabs.refresh()

    def _show(self, author: str = "") -> None:
        with self._lock, self._guarded():
            if not self._holding:
                self._screen.show(self._session, self.selection, author)

    def _dialog(self) -> Any:
        if not self._dialog_slot.children:
            self._dialog_slot.children = (build_part("opening", "OpenDialog", self),)
        return self._dialog_slot.children[0]

    def _open(self) -> None:
        self._dialog().present()

    def _receive(self, _: object, message: Mapping[str, Any], buffers: Sequence[Any]) -> None:
        with self._lock, self._guarded():
            match message["type"]:
                case "edits":
                    self._perform(message, buffers)
                case "paused":
                    self._tabs.refresh()
                case "open":
                    self._open()
                case "export":
                    self._screen.download(*exported(self._session, message["suffix"]))

    def _perform(self, batch: Mapping[str, Any], buffers: Sequence[Any]) -> None:
        """Each edit is a step of its own for Undo, but only the last is fitted."""
        client, answered = batch["client"], self._screen.answered
        author = client
        if gestures.is_next(batch, answered.get(client, 0)):
            answered.pop(client, None)
            answered[client] = batch["serial"]
            with self._held():
                for packed in batch["edits"]:
                    try:
                        self._perform_one(gestures.unpacked(packed, buffers))
                    except Exception as error:
                        self._screen.complain(error)
                        author = ""
        self._show(author)

    def _perform_one(self, edit: gestures.Edit) -> None:
        if edit["kind"] != "select":
            gestures.perform(self._session, edit)
        elif edit["layout"] == self._layout:
            points = gestures.points_in(edit)
            self.selection = points[points < len(self._session.analysis.plotted)]
