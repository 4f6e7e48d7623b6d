"""Keeping a session's file up to date, away from the thread that answers gestures."""

import atexit
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from weakref import WeakSet

from eivwidgets.errors import InputError
from eivwidgets.session.session import Session
from eivwidgets.session.state import State
from eivwidgets.session.storage import Conflict, SessionFile, unused_path

DELAY_SECONDS = 0.2
# The first write of a larger table would hold up the first picture.
_ROWS_WRITTEN_AT_ONCE = 10_000


@dataclass(frozen=True)
class Status:
    kind: Literal["saved", "waiting", "conflict", "failed"]
    message: str = ""


class Autosaver:
    """Writes the session to `path` now, and shortly after each change.

    `report` hears each new status, on any thread. After a conflict or a failure, the next change
    tries again. A file that this session has never seen is a conflict. When other data take the
    place of some that were worked on, those go into a file of their own, `set_aside`.
    """

    def __init__(
        self, session: Session, path: Path, report: Callable[[Status], None] = lambda _: None
    ) -> None:
        self.path = path
        self.status = Status("waiting")
        self.report = report
        self.set_aside: Path | None = None
        self._latest = session.state
        self._displaced: list[State] = []
        self._session = session
        self._writing = threading.RLock()
        self._timer: threading.Timer | None = None
        self._stop_observing = session.observe(self._schedule)
        _running.add(self)
        if len(session.state.table) <= _ROWS_WRITTEN_AT_ONCE:
            self.flush()
        else:
            self._schedule()

    def flush(self, *, overwrite: bool = False) -> Status:
        """Write whatever is unsaved before returning."""
        with self._writing:
            self._timer = None
            file, state = self._session.file(self.path), self._session.state
            try:
                self._spare()
                if overwrite or file.state is not state:
                    file.write(state, overwrite=overwrite, replace_unseen=False)
                self._tell(Status("saved" if self._session.state is state else "waiting"))
            except InputError as error:
                kind: Literal["conflict", "failed"]
                kind = "conflict" if isinstance(error, Conflict) else "failed"
                self._tell(Status(kind, str(error)))
            except Exception as error:
                # On the timer's thread an exception would reach nobody.
                self._tell(Status("failed", f"{self.path.name} was not saved: {error!r}"))
            return self.status

    def close(self) -> None:
        """Save what is waiting, and stop."""
        self._stop_observing()
        _running.discard(self)
        if self._timer:
            self._timer.cancel()
        self.flush()

    def _spare(self) -> None:
        while self._displaced:
            earlier = SessionFile(unused_path(self.path.parent, f"{self.path.stem}-earlier"))
            earlier.write(self._displaced[0], replace_unseen=False)
            self.set_aside = earlier.path
            del self._displaced[0]

    def _schedule(self) -> None:
        before, self._latest = self._latest, self._session.state
        if before.origin.opened != self._latest.origin.opened and _holds_work(before):
            self._displaced.append(before)
        if self.status.kind == "saved":
            self._tell(Status("waiting"))
        # A running timer is left to run, so that a stream of gestures cannot put saving off.
        if self._timer is None:
            timer = self._timer = threading.Timer(DELAY_SECONDS, self.flush)
            timer.daemon = True
            timer.start()

    def _tell(self, status: Status) -> None:
        if status != self.status:
            self.status = status
            self.report(status)


def _holds_work(state: State) -> bool:
    """Whether there is more to the points than reading their file again would give."""
    was_typed = len(state.table) > 0 and state.table.source is None
    return bool(was_typed or state.log or state.left_out or state.what_if or state.bad_cells)


_running: WeakSet[Autosaver] = WeakSet()


@atexit.register
def flush_all(path: Path | None = None) -> None:
    """Finish the writes that are waiting in this process, to one file or to any."""
    for saver in list(_running):
        # The status alone can lag behind a change that came just as a write ended.
        is_waiting = saver.status.kind == "waiting" or saver._timer is not None
        if path in (None, saver.path) and is_waiting:
            saver.flush()
