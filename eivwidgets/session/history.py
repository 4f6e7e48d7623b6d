"""A state with its past: each change is one step that can be undone."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

from eivwidgets.messages import unannounced
from eivwidgets.session.analysis import Analysis
from eivwidgets.session.state import State
from eivwidgets.session.storage import SessionFile

P = ParamSpec("P")

MAX_UNDO = 1000
# Each step may hold whole columns, so a large table gets fewer: about this many rows in all.
_UNDO_ROWS = 20_000_000


class History:
    """What `Session` is built on. All but `undo` and `redo` serve the workspace and the reports."""

    def __init__(self, state: State) -> None:
        self._analysis = Analysis(state)
        self._revision = 0
        self._past: deque[State] = deque(maxlen=MAX_UNDO)
        self._future: list[State] = []
        self._observers: list[Callable[[], None]] = []
        self._files: dict[Path, SessionFile] = {}

    def undo(self) -> None:
        """Take back the last change, if there is one. What the author has written stays."""
        if self._past:
            self._future.append(self.state)
            self._restore(self._past.pop())

    def redo(self) -> None:
        """Make again the last change that was taken back, if there is one."""
        if self._future:
            self._past.append(self.state)
            self._restore(self._future.pop())

    @property
    def state(self) -> State:
        """All that the session holds."""
        return self._analysis.state

    @property
    def analysis(self) -> Analysis:
        """All that follows from the state."""
        return self._analysis

    @property
    def revision(self) -> int:
        """A count of the changes, undoing included."""
        return self._revision

    @property
    def can_undo(self) -> bool:
        """Whether there is a change to take back."""
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        """Whether there is a change to make again."""
        return bool(self._future)

    @property
    def is_saved(self) -> bool:
        """Whether some file holds the present state."""
        return any(file.state is self.state for file in self._files.values())

    def apply(
        self, change: Callable[Concatenate[State, P], State], *args: P.args, **kwargs: P.kwargs
    ) -> None:
        """Make one step that can be undone. A change that raises leaves all as it was."""
        with unannounced():
            state = change(self.state, *args, **kwargs)
        if state is not self.state:
            analysis = Analysis(state, self._analysis)
            self._past.append(self.state)
            self._future.clear()
            rows = sum(len(each.table) for each in state.series)
            while len(self._past) > max(10, _UNDO_ROWS // (rows + 1)):
                self._past.popleft()
            self._show(analysis)

    def amend(self, **fields: Any) -> None:
        """Set `view`, `style`, `report`, `handout` or `origin`, which undo leaves alone."""
        if any(getattr(self.state, name) != value for name, value in fields.items()):
            self._show(Analysis(replace(self.state, **fields), self._analysis))

    def reload(self, path: Path) -> None:
        """Take on all that is in a file, as a step that can be undone."""
        state = self.file(path).read()
        self.apply(lambda _: state)

    def observe(self, callback: Callable[[], None]) -> Callable[[], None]:
        """Call back after each change, until the function that this returns is called."""
        self._observers.append(callback)

        def stop() -> None:
            self._observers = [other for other in self._observers if other is not callback]

        return stop

    def file(self, path: Path) -> SessionFile:
        """The file at this path, with what this session last saw in it."""
        return self._files.setdefault(path, SessionFile(path))

    def _restore(self, state: State) -> None:
        names = ("view", "style", "report", "handout", "origin")
        kept = {name: getattr(self.state, name) for name in names}
        self._show(Analysis(replace(state, **kept), self._analysis))

    def _show(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._revision += 1
        for callback in list(self._observers):
            callback()
