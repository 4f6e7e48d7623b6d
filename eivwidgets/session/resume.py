"""Starting from an .eiv file, and noticing that the data have changed since it was saved."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from eivwidgets.data import Data, table_of
from eivwidgets.errors import InputError
from eivwidgets.io import read
from eivwidgets.session import choices
from eivwidgets.session.autosave import flush_all
from eivwidgets.session.column_edits import digest, open_data
from eivwidgets.session.session import Session
from eivwidgets.session.state import FitKeywords, State
from eivwidgets.session.storage import MAX_BYTES


@dataclass(frozen=True)
class ChangedData:
    """A question for the user. `data` are the new data, or None if they cannot be read."""

    message: str
    data: Data | None


def resume(path: Path, data: Data | None = None, **keywords: Any) -> Session:
    """The session in the file if there is one, and else a new one on `data`.

    Running the same call again must bring back the settings that were chosen on the screen, so
    only a keyword that differs from the earlier call's takes effect.
    """
    flush_all(path)
    if not path.exists():
        return Session(data, **keywords)
    session = Session.load(path)
    earlier = session.state.origin.settings
    given = choices.changed_settings(FitKeywords(), **keywords)
    new = {k: v for k, v in vars(given).items() if k in keywords and v != getattr(earlier, k)}
    if new:
        session.apply(choices.configure, **new)
        session.amend(origin=replace(session.state.origin, settings=replace(earlier, **new)))
    return session


def changed_data(state: State, given: Data | None = None) -> ChangedData | None:
    """Whether the `given` data, or the file that the table came from, differ from the session's."""
    known = (state.origin.given, state.origin.opened)
    source = state.table.source
    if given is not None and digest(table_of(given)) not in known:
        theirs = table_of(given).source
        if theirs and source and theirs.name == source.name and theirs.sha256 != source.sha256:
            return _changed(source.name, given)
        name = theirs.name if theirs else "The data in this cell"
        return ChangedData(
            f"{name}: these are not the data that the session was saved with.", given
        )
    if source is None or not _differs(Path(source.path), source.sha256):
        return None
    try:
        data = read(source.path, **source.arguments)
    except (InputError, TypeError) as error:
        return ChangedData(f"{source.name} has changed, and cannot be read now. {error}", None)
    return None if digest(table_of(data)) in known else _changed(source.name, data)


def _changed(name: str, data: Data) -> ChangedData:
    return ChangedData(f"{name} has changed since this session was saved.", data)


def _differs(path: Path, sha256: str) -> bool:
    """A file that has gone is no change: the session holds its own copy of the data."""
    try:
        if not sha256 or not path.is_file() or path.stat().st_size > MAX_BYTES:
            return False
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() != sha256
    except (OSError, ValueError):
        return False


def answer(session: Session, changed: ChangedData, *, use_new: bool) -> None:
    """Act on the user's choice, and do not ask about the same data again. Undo takes it back."""
    if changed.data is not None:
        if use_new:
            session.apply(open_data, changed.data, keep_recipes=True)
        session.amend(origin=replace(session.state.origin, given=digest(table_of(changed.data))))
