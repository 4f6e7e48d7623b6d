"""From a file, data or a session to a controller, whichever host is to show it."""

import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from eivwidgets import io
from eivwidgets.data import Data
from eivwidgets.errors import InputError, refusal
from eivwidgets.messages import Message, unannounced
from eivwidgets.session import Session
from eivwidgets.session.resume import resume
from eivwidgets.session.series import Given
from eivwidgets.session.state import FitKeywords
from eivwidgets.session.storage import session_path
from eivwidgets.widgets.controller import Controller

_SETTINGS = [field.name for field in fields(FitKeywords)]
_OF_THE_FIT = {*_SETTINGS, "cov_x", "cov_y"}


def controller_for(
    source: Any = None, session: str | os.PathLike[str] | None = None, **keywords: Any
) -> Controller:
    """It takes the arguments of `explore`."""
    settings = {name: value for name, value in keywords.items() if name in _OF_THE_FIT}
    reading = {name: value for name, value in keywords.items() if name not in _OF_THE_FIT}
    path = None if session is None else session_path(session)
    is_file = isinstance(source, str | os.PathLike)
    if is_file and Path(source).suffix.lower() == ".eiv":
        path = path or session_path(source)
        source, is_file = resume(path) if path.exists() else Session.load(source), False

    if reading and (source is None or isinstance(source, Data | Session | dict)):
        raise refusal("screen.unused_keyword", name=next(iter(reading)), known=_SETTINGS)
    if isinstance(source, Session):
        source.configure(**settings)
        return Controller(source, path)

    try:
        with unannounced():
            data = _data_in(source, reading)
    except InputError as error:
        if not is_file:
            raise
        return _without_the_file(error, Path(source), reading, path, settings)
    started = Session(data, **settings) if path is None else resume(path, data, **settings)
    return Controller(started, path, data)


def _data_in(source: Any, reading: dict[str, Any]) -> Given | None:
    is_file = isinstance(source, str | os.PathLike)
    if source is None or isinstance(source, Data | Mapping):
        return source
    is_list = isinstance(source, list | tuple)
    are_files = is_list and all(isinstance(each, str | os.PathLike) for each in source)
    if not (is_file or are_files or io.is_frame(source)):
        raise refusal("screen.cannot_explore", kind=type(source).__name__)
    if are_files or {"by", "sheets"} & reading.keys() or isinstance(reading.get("y"), list | tuple):
        return io.read_series(source, **reading)
    return io.read(source, **reading) if is_file else io.read_frame(source, **reading)


def _without_the_file(
    error: InputError,
    file: Path,
    reading: dict[str, Any],
    path: Path | None,
    settings: dict[str, Any],
) -> Controller:
    """A saved session holds its own copy of the data, and doubtful columns can be asked about."""
    saved = None if path is None else resume(path, **settings)
    in_doubt = isinstance(error, io.ChoiceNeeded)
    if saved is not None and len(saved.state.table):
        controller = Controller(saved, path)
        if not in_doubt:
            said = Message("screen.saved_instead", why=error.reason)
            controller.perform("notices.add", message=said)
        return controller
    if not in_doubt or not reading.keys() <= set(io.READ_ARGUMENTS):
        raise error
    controller = Controller(saved or Session(**settings), path)
    controller.perform("opening.choose_columns", path=str(file), arguments=reading)
    return controller
