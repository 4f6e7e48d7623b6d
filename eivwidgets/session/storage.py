"""One .eiv file on the disk, read and written without losing anyone's work."""

import hashlib
import os
import tempfile
from itertools import count
from pathlib import Path

from eivwidgets.errors import InputError
from eivwidgets.io.output import write_atomically
from eivwidgets.io.read import home_expanded
from eivwidgets.session.format import Encoder, decode
from eivwidgets.session.state import State

MAX_BYTES = 2_000_000_000
_LOCK_SECONDS = 30


class Conflict(InputError):
    """The file holds work that this session has not seen."""


def session_path(path: str | os.PathLike[str]) -> Path:
    """The path in full, so that it stays the same file when the working directory changes."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f'{path!r} is not a file name. Give one such as "wire.eiv".')
    return home_expanded(path).resolve()


def unused_path(folder: Path, stem: str) -> Path:
    """stem.eiv, or else the first of stem-2.eiv, stem-3.eiv and so on that is free."""
    paths = (folder / f"{stem}{f'-{n}' * (n > 1)}.eiv" for n in count(1))
    return next(path for path in paths if not os.path.lexists(path))


class SessionFile:
    """A file, and what this session last read from it or wrote to it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.state: State | None = None
        self._digest: bytes | None = None
        self._encoder = Encoder()

    def read(self) -> State:
        content = self._content()
        if content is None:
            raise InputError(f"There is no file {self.path}. Check its name and its folder.")
        self.state = decode(content, self.path.name, self.path.parent)
        self._digest = hashlib.sha256(content).digest()
        return self.state

    def write(self, state: State, *, overwrite: bool = False, replace_unseen: bool = True) -> None:
        """Write the file whole or not at all.

        Unless told to `overwrite`, this refuses a file that has changed since it was last seen and
        one that cannot be read. `replace_unseen` allows a sound session that was never seen.
        """
        if self.path.suffix.lower() != ".eiv":
            raise InputError(
                f"{self.path.name} is not a name for a session, and might be data. End it in .eiv."
            )
        from filelock import FileLock

        content = self._encoder.encode(state, self.path.parent)
        try:
            with FileLock(self._lock_path(), timeout=_LOCK_SECONDS):
                if not overwrite:
                    self._refuse_to_lose(replace_unseen)
                write_atomically(self.path, content)
                self.state, self._digest = state, hashlib.sha256(content).digest()
        except OSError as error:
            raise InputError(f"{self.path.name} was not saved: {error}. Save again.") from None

    def _refuse_to_lose(self, replace_unseen: bool) -> None:
        if self._digest and self.path.is_file() and self.path.stat().st_size <= MAX_BYTES:
            # Reading a large file whole would compete with the gestures for memory.
            with self.path.open("rb") as file:
                if hashlib.file_digest(file, "sha256").digest() == self._digest:
                    return
        found = self._content()
        if not found:
            return
        if self._digest is None and replace_unseen:
            decode(found, self.path.name)
            return
        raise Conflict(
            f"{self.path.name} was written by another explorer or program, so this session was "
            "not saved over it. Save under another name, load that file, or overwrite it on "
            "purpose (overwrite=True)."
        )

    def _content(self) -> bytes | None:
        try:
            if not self.path.exists():
                return None
            if not self.path.is_file():
                raise InputError(f"{self.path} is not a file. Give the name of an .eiv file.")
            if self.path.stat().st_size > MAX_BYTES:
                raise InputError(
                    f"{self.path.name} is over {MAX_BYTES // 10**9} GB, the limit for a session. "
                    "Check that it is the file that you meant."
                )
            return self.path.read_bytes()
        except OSError as error:
            raise InputError(
                f"{self.path.name} cannot be read: {error.strerror}. Check its permissions."
            ) from None

    def _lock_path(self) -> Path:
        """Two kernels of one user take turns by this file, which is kept out of the user's way."""
        key = hashlib.sha256(os.fsencode(f"{Path.home()}\n{self.path}")).hexdigest()[:24]
        return Path(tempfile.gettempdir()) / f"eivwidgets-{key}.lock"
