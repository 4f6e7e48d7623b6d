"""Keeping a session's file up to date, on a thread of its own where there are threads."""

import atexit
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from weakref import WeakSet

from eivwidgets import speedups
from eivwidgets.errors import InputError
from eivwidgets.messages import Message
from eivwidgets.session.digest import digest
from eivwidgets.session.session import Session
from eivwidgets.session.state import Series, State
from eivwidgets.session.storage import Conflict, SessionFile, unused_path

DELAY_SECONDS = 0.2
# The first write of a larger table would hold up the first picture.
_ROWS_WRITTEN_AT_ONCE = 10_000


@dataclass(frozen=True)
class Status:
    kind: Literal["saved", "waiting", "conflict", "failed"]
    reason: Message | None = None

    @property
    def message(self) -> str:
        return self.reason.message if self.reason else ""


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
        self._is_due = False
        self._closed = threading.Event()
        self._stop_observing = session.observe(self._schedule)
        _running.add(self)
        if len(session.state.table) <= _ROWS_WRITTEN_AT_ONCE:
            self.flush()
        else:
            self._schedule()

    def flush(self, *, overwrite: bool = False) -> Status:
        """Write whatever is unsaved before returning."""
        with self._writing:
            self._is_due = False
            file, state = self._session.file(self.path), self._session.state
            try:
                self._spare()
                if overwrite or file.state is not state:
                    file.write(state, overwrite=overwrite, replace_unseen=False)
                self._tell(Status("saved" if self._session.state is state else "waiting"))
            except InputError as error:
                kind: Literal["conflict", "failed"]
                kind = "conflict" if isinstance(error, Conflict) else "failed"
                self._tell(Status(kind, error.reason))
            except Exception as error:
                # On its own thread an exception would reach nobody.
                reason = Message("session_file.not_saved", name=self.path.name, cause=repr(error))
                self._tell(Status("failed", reason))
            return self.status

    def close(self) -> None:
        """Save what is waiting, and stop."""
        self._stop_observing()
        _running.discard(self)
        self._closed.set()
        self.flush()

    def _spare(self) -> None:
        while self._displaced:
            earlier = SessionFile(unused_path(self.path.parent, f"{self.path.stem}-earlier"))
            earlier.write(self._displaced[0], replace_unseen=False)
            self.set_aside = earlier.path
            del self._displaced[0]

    def _schedule(self) -> None:
        before, self._latest = self._latest, self._session.state
        staying = {series.opened for series in self._latest.series}
        if not any(series.opened in staying for series in before.series):
            has_lost_quantities = before.derived and not self._latest.derived
            if has_lost_quantities or any(
                _holds_work(each, self._latest) for each in before.series
            ):
                self._displaced.append(before)
        if self.status.kind == "saved":
            self._tell(Status("waiting"))
        # A wait that has begun runs on, so that a stream of gestures cannot put saving off.
        if not self._is_due:
            self._is_due = True
            if speedups.started_thread(self._flush_later, "eivwidgets autosave") is None:
                self.flush()

    def _flush_later(self) -> None:
        if not self._closed.wait(DELAY_SECONDS):
            self.flush()

    def _tell(self, status: Status) -> None:
        if status != self.status:
            self.status = status
            self.report(status)


def _holds_work(series: Series, following: State) -> bool:
    """Whether there is more to the points than reading their file again would give."""
    if series.example:
        return bool(series.log)
    is_only_here = len(series.table) > 0 and not series.is_from_a_file
    return series.is_marked or (is_only_here and not _is_read_again(series, following))


def _is_read_again(series: Series, following: State) -> bool:
    """What was pasted has no file, but loses nothing by being read in another way."""
    source = series.table.source
    if source is None or not source.sha256:
        return False
    sources = (each.table.source for each in following.series)
    is_same = any(each and each.sha256 == source.sha256 for each in sources)
    return is_same and digest(series.table) == series.opened


_running: WeakSet[Autosaver] = WeakSet()


@atexit.register
def flush_all(path: Path | None = None) -> None:
    """Finish the writes that are waiting in this process, to one file or to any."""
    for saver in list(_running):
        # The status alone can lag behind a change that came just as a write ended.
        is_waiting = saver.status.kind == "waiting" or saver._is_due
        if path in (None, saver.path) and is_waiting:
            saver.flush()
