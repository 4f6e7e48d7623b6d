"""One .eiv file on the disk, read and written without losing anyone's work."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from itertools import count
from pathlib import Path

from eivwidgets import speedups
from eivwidgets.errors import InputError, refusal
from eivwidgets.io import home_expanded, write_atomically
from eivwidgets.messages import Message
from eivwidgets.session.state import State
from eivwidgets.session.storage.earlier_work import holds_all_of
from eivwidgets.session.storage.json_text import Encoder, decode

MAX_BYTES = 2_000_000_000
_LOCK_SECONDS = 30


class Conflict(InputError):
    """The file holds work that this session has not seen."""


def session_path(path: str | os.PathLike[str]) -> Path:
    """The path in full, so that it stays the same file when the working directory changes."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise refusal("session_file.not_a_name", given=repr(path))
    return home_expanded(path).resolve()


def unused_path(folder: Path, stem: str) -> Path:
    """stem.eiv, or else the first of stem-2.eiv, stem-3.eiv and so on that is free."""
    return next(path for path in _numbered(folder, stem) if not os.path.lexists(path))


def _numbered(folder: Path, stem: str) -> Iterator[Path]:
    yield folder / f"{stem}.eiv"
    yield from (folder / f"{stem}-{n}.eiv" for n in count(2))


class SessionFile:
    """A file, and what this session last read from it or wrote to it.

    `set_aside` is where the work went that the file held before this session first wrote it.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.state: State | None = None
        self.set_aside: Path | None = None
        self._aside: tuple[State, bytes] | None = None
        self._digest: bytes | None = None
        self._encoder = Encoder()

    def read(self) -> State:
        content = self._content()
        if content is None:
            raise refusal("session_file.missing", path=self.path)
        self.state = decode(content, self.path.name, self.path.parent)
        self._digest = hashlib.sha256(content).digest()
        return self.state

    def write(self, state: State, *, overwrite: bool = False, replace_unseen: bool = True) -> None:
        """Write the file whole or not at all.

        Unless told to `overwrite`, this refuses a file that has changed since it was last seen and
        one that cannot be read. `replace_unseen` allows a sound session that was never seen, and
        keeps it under another name if it holds work that the state lacks.
        """
        if self.path.suffix.lower() != ".eiv":
            raise refusal("session_file.wrong_ending", name=self.path.name)
        content = self._encoder.encode(state, self.path.parent)
        try:
            with self._locked():
                if not overwrite:
                    self._keep_other_work(state, content, replace_unseen)
                write_atomically(self.path, content)
                self.state, self._digest = state, hashlib.sha256(content).digest()
                self._drop_needless_copy(state)
        except OSError as error:
            raise refusal("session_file.not_saved", name=self.path.name, cause=error) from None

    def _keep_other_work(self, state: State, content: bytes, replace_unseen: bool) -> None:
        if self._digest and self.path.is_file() and self.path.stat().st_size <= MAX_BYTES:
            # Reading a large file whole would compete with the gestures for memory.
            with self.path.open("rb") as file:
                if hashlib.file_digest(file, "sha256").digest() == self._digest:
                    return
        found = self._content()
        if not found or found == content:
            return
        if self._digest is not None or not replace_unseen:
            raise Conflict(Message("session_file.conflict", name=self.path.name))
        earlier = decode(found, self.path.name, self.path.parent)
        if holds_all_of(state, earlier):
            return
        for path in _numbered(self.path.parent, f"{self.path.stem}-earlier"):
            if not os.path.lexists(path):
                write_atomically(path, found)
                self._aside = earlier, found
            if _holds(path, found):
                self.set_aside = path
                return

    def _drop_needless_copy(self, state: State) -> None:
        """A script that saves as it goes has, by its end, done again all that it displaced."""
        if self._aside and self.set_aside and holds_all_of(state, self._aside[0]):
            with suppress(OSError):
                if _holds(self.set_aside, self._aside[1]):
                    self.set_aside.unlink()
            self._aside = self.set_aside = None

    def _content(self) -> bytes | None:
        try:
            if not self.path.exists():
                return None
            if not self.path.is_file():
                raise refusal("session_file.not_a_file", path=self.path)
            if self.path.stat().st_size > MAX_BYTES:
                raise refusal(
                    "session_file.too_large", name=self.path.name, most=MAX_BYTES // 10**9
                )
            return self.path.read_bytes()
        except OSError as error:
            raise refusal(
                "session_file.unreadable", name=self.path.name, cause=error.strerror
            ) from None

    def _locked(self) -> AbstractContextManager[object]:
        """Two kernels of one user take turns by a file that is kept out of the user's way."""
        filelock = speedups.speedup("filelock") if _has_locks() else None
        if filelock is None:
            return nullcontext()
        key = hashlib.sha256(os.fsencode(f"{Path.home()}\n{self.path}")).hexdigest()[:24]
        path = Path(tempfile.gettempdir()) / f"eivwidgets-{key}.lock"
        lock: AbstractContextManager[object] = filelock.FileLock(path, timeout=_LOCK_SECONDS)
        return lock


def _has_locks() -> bool:
    """Without the platform's own, filelock would use a plain file, which outlives a crash."""
    fcntl = speedups.speedup("fcntl")
    if fcntl is None:
        return speedups.speedup("msvcrt") is not None
    try:
        with tempfile.TemporaryFile() as probe:
            fcntl.flock(probe.fileno(), fcntl.LOCK_EX)
    except OSError:
        return False
    return True


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
