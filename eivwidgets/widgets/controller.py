"""`Controller`: one session, the browser's actions on it, and what the screen then shows.

The browser numbers its batches of actions, and holds each until the part "screen" names it as
answered. So they are performed in the order in which they were made, each once, however slow the
kernel is. Each is a step of its own for Undo, but only the last is fitted.
"""

import secrets
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

from eivwidgets.errors import InputError, refusal
from eivwidgets.messages import Message, unannounced
from eivwidgets.progress import Follower
from eivwidgets.session import Session
from eivwidgets.session.series import Given
from eivwidgets.widgets.gestures import PlotLink
from eivwidgets.widgets.jobs import Job
from eivwidgets.widgets.link import Json, Link
from eivwidgets.widgets.model_menu import ModelMenu
from eivwidgets.widgets.notices import fault
from eivwidgets.widgets.open_dialog.dialog import OpenDialog
from eivwidgets.widgets.pane import Pane
from eivwidgets.widgets.save_status import SaveStatus
from eivwidgets.widgets.warning_list import WarningList

# Each load of the page is a new client.
_CLIENTS_REMEMBERED = 16
_OUTCOMES_REMEMBERED = 50


class Controller:
    """`path` is the file to keep the session in, and `given` are the data of the call.

    `parts` is all that the screen shows. Set `link` to have changes sent. With `saves_at_once`, an
    action is in the file before it is answered, so that a kernel which dies takes none with it.
    """

    def __init__(
        self, session: Session, path: Path | None = None, given: Given | None = None
    ) -> None:
        self.id = secrets.token_hex(6)
        self.link: Link | None = None
        self.parts: dict[str, Json] = {}
        self.saves_at_once = False
        # Set by a host that names a file as soon as there is something to keep.
        self.saves_when_changed = False
        # Set by a host in whose kernel no code of the user's runs.
        self.owns_kernel = False
        self.session = session
        self.tab = "data"
        self.upload = b""
        self.job: Job | None = None
        # A kernel may deliver the browser's messages on a thread of their own.
        self._lock = threading.RLock()
        self._depth = 0
        self._behind: set[str] = set()
        self._plot = PlotLink()
        self._clients: dict[str, Json] = {}
        self._asker: Json = {}
        self._content: Json = {"content": None, "failure": None}
        self._content_is_of: object = None
        self._wants_content = False
        self._saving, self._warnings = SaveStatus(self), WarningList(self)
        self._fixtures: dict[str, Pane] = {
            "model": ModelMenu(self),
            "notices": self._warnings,
            "saving": self._saving,
            "opening": OpenDialog(self),
        }
        self._tabs: dict[str, Pane] = {}
        self._stop_observing: Callable[[], None] = lambda: None
        self.use(session, path, given)

    @property
    def path(self) -> Path | None:
        """The file in which the session is kept."""
        return self._saving.path

    @property
    def client(self) -> str:
        return str(self._asker.get("client", ""))

    @property
    def selection(self) -> tuple[int, ...]:
        return tuple(self._plot.selection)

    def select(self, points: tuple[int, ...]) -> None:
        if points != self.selection:
            with self.turn():
                self._plot.selection = points
                self.changed()

    def use(self, session: Session, path: Path | None, given: Given | None = None) -> None:
        with self.turn():
            self._stop_observing()
            self.session = session
            self._stop_observing = session.observe(self.changed)
            self._saving.follow(path, given)
            self.changed()

    def close(self) -> None:
        """Save what is waiting, and stop following the session."""
        with self.turn():
            self.link = None
            self._stop_observing()
            self._cancel()
            for pane in (*self._fixtures.values(), *self._tabs.values()):
                pane.close()

    def receive(self, batch: Mapping[str, Any], buffers: Sequence[Any] = ()) -> None:
        """Take a message from the browser."""
        with self.turn():
            client = self._clients.pop(batch["client"], {"serial": 0, "outcomes": {}})
            # The browser cannot tell a lost message from a busy kernel. So a batch may come twice,
            # or ahead of one that was lost, in which case both come again.
            if batch["after"] <= client["serial"] < batch["serial"]:
                outcomes = [*client["outcomes"].items(), *self._outcomes(batch, iter(buffers))]
                kept = dict(outcomes[-_OUTCOMES_REMEMBERED:])
                client = {"serial": batch["serial"], "outcomes": kept}
            others = list(self._clients.items())[1 - _CLIENTS_REMEMBERED :]
            self._clients = {**dict(others), batch["client"]: client}
            if self.saves_at_once:
                self._saving.on_write()
            self.changed()

    def _outcomes(
        self, batch: Mapping[str, Any], buffers: Iterator[Any]
    ) -> Iterator[tuple[str, Json]]:
        """An action that fails does not hold up the next."""
        for action in batch["actions"]:
            arguments = {k: v for k, v in action.items() if k not in ("id", "buffers", "quiet")}
            if action.get("buffers"):
                arguments["piece"] = b"".join(islice(buffers, action["buffers"]))
            self._asker = {"client": batch["client"], "id": action["id"]}
            self._wants_content |= action["kind"] != "plot"
            try:
                if (said := self.perform(**arguments)) is not None:
                    yield str(action["id"]), self.notice(said, "note")
            except Exception as error:
                yield str(action["id"]), self._failure(error)

    def perform(self, kind: str, **arguments: Any) -> Message | None:
        name, _, verb = kind.partition(".")
        said = None
        with self.turn():
            self.changed()
            match name:
                case "plot":
                    self._plot.perform(self.session, arguments["edit"])
                case "undo":
                    self.session.undo()
                case "redo":
                    self.session.redo()
                case "tab":
                    self.tab = arguments["name"]
                case "cancel":
                    self._cancel()
                case "refresh":
                    pass
                case _:
                    said = getattr(self._pane(name), f"on_{verb}")(**arguments)
                    self._content_is_of = None
        return said

    def _pane(self, name: str) -> Pane:
        """A tab is imported only now, so that the first picture does not wait for what it needs."""
        if name not in self._fixtures and name not in self._tabs:
            self._tabs[name] = import_module(f"eivwidgets.widgets.tabs.{name}_tab").TAB(self)
        return self._fixtures.get(name) or self._tabs[name]

    def notice(self, message: Message, tone: str = "", quantity: str = "") -> Json:
        return self._warnings.notice(message, tone, quantity)

    def _failure(self, error: Exception) -> Json:
        return self.notice(error.reason, "error") if isinstance(error, InputError) else fault(error)

    def reply(self, buffers: Sequence[bytes] = (), **content: Any) -> None:
        if self.link is not None:
            self.link.send({**self._asker, **content}, buffers)

    def start(
        self, label: str, work: Callable[[Follower], Any], done: Callable[[Any], Message | None]
    ) -> None:
        if self.job is not None:
            raise refusal("screen.busy")
        job = self.job = Job(label, lambda: self.changed("job"))
        asker = self._asker

        def finish(result: Any, error: Exception | None) -> None:
            with self.turn():
                if self.job is not job:
                    return
                self.job, self._asker = None, asker
                self._content_is_of, self._wants_content = None, True
                try:
                    if error is not None:
                        raise error
                    if (said := done(result)) is not None:
                        self.reply(remark=self.notice(said, "note"))
                except Exception as failure:
                    self.reply(remark=self._failure(failure))
                self.changed()

        job.start(work, finish)

    def _cancel(self) -> None:
        if self.job is not None:
            self.job.is_cancelled, self.job = True, None

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Make changes with no other thread's between them, and publish once at the end."""
        try:
            with self._lock, unannounced():
                self._depth += 1
                try:
                    yield
                finally:
                    self._depth -= 1
        finally:
            self._catch_up()

    def changed(self, part: str = "") -> None:
        self._behind.add(part)
        self._catch_up()

    def _catch_up(self) -> None:
        """It never waits, as the saver calls it while holding a lock that an action may need."""
        while self._behind and self._lock.acquire(blocking=False):
            try:
                if self._depth:
                    return
                self._depth, behind, self._behind = 1, self._behind, set()
                try:
                    with unannounced():
                        self._publish(behind)
                finally:
                    self._depth = 0
            finally:
                self._lock.release()

    def _publish(self, behind: set[str]) -> None:
        parts: dict[str, Json] = {}
        faults: list[Json] = []

        def attempt(work: Callable[[], Any]) -> Any:
            try:
                return work()
            except Exception as error:
                faults.append(self._failure(error))
                return None

        session, job = self.session, self.job
        screen = dict(self.parts.get("screen", {}))
        if "" in behind:
            parts |= attempt(lambda: self._plot.parts(session)) or {}
            screen |= {name: attempt(pane.content) for name, pane in self._fixtures.items()}
            screen |= {
                "id": self.id,
                "revision": f"{id(session)}:{session.revision}",
                "clients": dict(self._clients),
                "notices": [*faults, *(screen["notices"] or ())],
                **self._open_tab(),
            }
        screen["saving"] = self._saving.content()
        screen["job"] = job and {"label": job.label, "share": job.share}
        parts["screen"] = screen
        self.parts = {**self.parts, **parts}
        if self.link is not None:
            self.link.publish(parts)

    def _is_quick(self) -> bool:
        return self.tab not in self._tabs or self._tabs[self.tab].is_quick

    def _open_tab(self) -> Json:
        now = (self.tab, self.session, self.session.revision, self.selection)
        wanted, self._wants_content = self._wants_content or self._is_quick(), False
        if wanted and now != self._content_is_of:
            self._content_is_of = now
            try:
                self._content = {"content": self._pane(self.tab).content(), "failure": None}
            except Exception as error:
                self._content = {"content": None, "failure": self._failure(error)}
        if now != self._content_is_of:
            # The browser keeps what it had, and dims it.
            return {"tab": self.tab, "content": None, "failure": None, "stale": True}
        return {"tab": self.tab, **self._content, "stale": False}
