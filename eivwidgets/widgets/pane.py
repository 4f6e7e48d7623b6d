"""`Pane`: one part of the screen, with its content and the actions that it takes."""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar, Protocol

from eivwidgets.data import Source
from eivwidgets.messages import Message
from eivwidgets.progress import Follower
from eivwidgets.session import Session
from eivwidgets.widgets.link import Json


class Host(Protocol):
    """What a pane may ask of the controller."""

    session: Session
    tab: str
    saves_when_changed: bool
    owns_kernel: bool
    # The content of the data on the screen, if they came from no file, to read it another way.
    upload: bytes

    @property
    def client(self) -> str:
        """The browser tab whose action is being performed."""

    @property
    def selection(self) -> tuple[int, ...]: ...

    def select(self, points: tuple[int, ...]) -> None: ...

    def perform(self, kind: str, **arguments: Any) -> Message | None:
        """Do an action of any pane."""

    def notice(self, message: Message, tone: str = "", quantity: str = "") -> Json:
        """A message as the screen shows it, with a button for each mend that can be followed."""

    def reply(self, buffers: Sequence[bytes] = (), **content: Any) -> None:
        """Answer the present action. With `download=`, the browser saves the buffer so named."""

    def start(
        self, label: str, work: Callable[[Follower], Any], done: Callable[[Any], Message | None]
    ) -> None:
        """Do long work beside the screen, which shows its progress and a Cancel button."""

    def changed(self, part: str = "") -> None:
        """Have the screen, or one part of it, brought up to date. For any thread."""

    def use(self, session: Session, path: Path | None) -> None:
        """Show another session, and keep it in this file."""


class Pane:
    """The action "name.verb" calls `on_verb` of the pane so named, with its fields as keywords.

    That changes things through `self.session`, and may give a message that says what it did. An
    error that it raises is shown where the action was made.
    """

    # Otherwise a tab is worked out only once the gestures on the plot have paused.
    is_quick: ClassVar[bool] = False

    def __init__(self, host: Host) -> None:
        self.host = host

    @property
    def session(self) -> Session:
        """Ask each time: opening an .eiv file puts another in its place."""
        return self.host.session

    def upload_of(self, source: Source | None) -> bytes | None:
        """The content that a table was read from, if that was the last to be uploaded or pasted."""
        content = self.host.upload
        return content if source and hashlib.sha256(content).hexdigest() == source.sha256 else None

    def content(self) -> Any:
        """What the pane's component shows, as JSON values."""
        raise NotImplementedError

    def close(self) -> None:
        """Let go of whatever outlives the screen."""
