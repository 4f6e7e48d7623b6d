"""`explore`: from a file, data or a session to an explorer."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from eivwidgets.data import Data
from eivwidgets.errors import InputError
from eivwidgets.io import ChoiceNeeded, read, read_frame
from eivwidgets.session import Session
from eivwidgets.session.resume import resume
from eivwidgets.session.state import FitKeywords
from eivwidgets.session.storage import session_path
from eivwidgets.widgets.explorer import Explorer

_OF_THE_FIT = {field.name for field in fields(FitKeywords)} | {"cov_x", "cov_y"}


def explore(
    source: Any = None, *, session: str | os.PathLike[str] | None = None, **keywords: Any
) -> Explorer:
    """An explorer on a data file, an .eiv file, Data, a Session, a data frame or an empty table.

    It takes the keywords of `read` and of `fit`, but no covariance matrices. With `session`, all
    work is kept in that .eiv file, and running the same call again brings it back.
    """
    settings = {name: value for name, value in keywords.items() if name in _OF_THE_FIT}
    reading = {name: value for name, value in keywords.items() if name not in _OF_THE_FIT}
    path = None if session is None else session_path(session)
    is_file = isinstance(source, str | os.PathLike)
    if is_file and Path(source).suffix.lower() == ".eiv":
        path = path or session_path(source)
        source, is_file = resume(path) if path.exists() else Session.load(source), False

    if source is None or isinstance(source, Data | Session):
        _refuse_unused(reading)
    if isinstance(source, Session):
        source.configure(**settings)
        return Explorer(source, path, None)

    try:
        data = read(source, **reading) if is_file else _data_in(source, reading)
    except InputError as error:
        if not is_file:
            raise
        return _without_the_file(error, Path(source), reading, path, settings)
    started = Session(data, **settings) if path is None else resume(path, data, **settings)
    return Explorer(started, path, data)


def _refuse_unused(reading: dict[str, Any]) -> None:
    if reading:
        known = ", ".join(field.name for field in fields(FitKeywords))
        raise InputError(
            f"{next(iter(reading))}= is not a setting of the fit ({known}), and there is no data "
            "file or data frame to read with it. Leave it out."
        )


def _data_in(source: Any, reading: dict[str, Any]) -> Data | None:
    if source is None or isinstance(source, Data):
        return source
    if hasattr(source, "columns"):
        return read_frame(source, **reading)
    raise InputError(
        f"explore takes a path, Data, a Session or a data frame, not a {type(source).__name__}. "
        "For arrays, use eiv.explore(eiv.Data(x, y, ux, uy))."
    )


def _without_the_file(
    error: InputError,
    file: Path,
    reading: dict[str, Any],
    path: Path | None,
    settings: dict[str, Any],
) -> Explorer:
    """A saved session holds its own copy of the data, and doubtful columns can be asked about."""
    saved = None if path is None else resume(path, **settings)
    in_doubt = isinstance(error, ChoiceNeeded)
    if saved is not None and len(saved.state.table):
        explorer = Explorer(saved, path, None)
        if not in_doubt:
            explorer._screen.complain(InputError(f"{error} The saved session is shown instead."))
        return explorer
    if not in_doubt:
        raise error
    explorer = Explorer(saved or Session(**settings), path, None)
    explorer._dialog().choose_columns(file, reading)
    return explorer
