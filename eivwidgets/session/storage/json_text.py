"""A state as the text of an .eiv file, and back."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from eivwidgets import __version__, speedups
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError, refusal
from eivwidgets.messages import Message, unannounced
from eivwidgets.session.choices import storable
from eivwidgets.session.payload import sketch_json
from eivwidgets.session.state import Scene, Series, State
from eivwidgets.session.storage.consistency import check_state
from eivwidgets.session.storage.field_kinds import WHOLE
from eivwidgets.session.storage.migrations import MIGRATIONS
from eivwidgets.session.storage.schema import STATE, VERSION

FORMAT = "eivwidgets session"
# Numbers are turned into text in pieces of this many, so that the kernel's main thread gets a turn.
_PIECE = 20_000


class Encoder:
    """Writes states. It remembers the text of each array, as a gesture changes few of them."""

    def __init__(self) -> None:
        self._texts: dict[int, tuple[Any, bytes]] = {}

    def encode(self, state: State, folder: Path | None = None) -> bytes:
        """The file's content. The data file's path is given from `folder`, or else left out."""
        storable(state.settings)
        header = {"format": FORMAT, "version": VERSION, "written_by": __version__}
        document = {**header, **STATE.write(state)}
        _share_tables(document, state, None, folder)
        for pin, stored in zip(state.pins, document["pins"], strict=True):
            _share_tables(stored["scene"], pin.scene, state, folder)
        if sketch := sketch_json(state):
            document["sketch"] = sketch
        earlier, self._texts = self._texts, {}
        return b"".join([*self._pieces(document, b"\n", earlier), b"\n"])

    def _pieces(self, value: Any, indent: bytes, earlier: dict[int, Any]) -> Iterator[bytes]:
        if isinstance(value, np.ndarray):
            self._texts[id(value)] = earlier.get(id(value)) or (value, _numbers(value))
            yield self._texts[id(value)][1]
        elif isinstance(value, dict | list) and value:
            is_dict = isinstance(value, dict)
            inner = indent + b"  "
            yield b"{" if is_dict else b"["
            for index, key in enumerate(value):
                yield b"," + inner if index else inner
                if is_dict:
                    yield _scalar(key) + b": "
                yield from self._pieces(value[key if is_dict else index], inner, earlier)
            yield indent + (b"}" if is_dict else b"]")
        else:
            yield _scalar(value)


def _share_tables(stored: Any, scene: Scene, session: State | None, folder: Path | None) -> None:
    """Write each table once: a copy has none, and a pin may point at one of the session's."""
    tables = [series.table for series in session.series] if session else []
    for series, entry in zip(scene.series, stored["series"], strict=True):
        if series.copy_of:
            entry["table"] = None
        elif series.table in tables:
            entry["table"] = tables.index(series.table)
        elif source := entry["table"]["source"]:
            source["path"] = _relative(source["path"], folder)


def _scalar(value: Any) -> bytes:
    # Half of a surrogate pair cannot be UTF-8, and its Python escape is also JSON's.
    return json.dumps(value, ensure_ascii=False, allow_nan=False).encode(
        "utf-8", "backslashreplace"
    )


def _numbers(array: Any) -> bytes:
    """The shortest texts that give back the same floats, and null for NaN."""
    orjson, array = speedups.speedup("orjson"), np.ascontiguousarray(array)
    if not orjson and np.isinf(array).any():
        array = np.where(np.isinf(array), np.nan, array)

    def text(piece: Any) -> bytes:
        if orjson:
            return bytes(orjson.dumps(piece, option=orjson.OPT_SERIALIZE_NUMPY)).replace(
                b",", b", "
            )
        return json.dumps(piece.tolist()).encode().replace(b"NaN", b"null")

    pieces = (text(array[i : i + _PIECE])[1:-1] for i in range(0, len(array), _PIECE))
    return b"".join([b"[", b", ".join(pieces), b"]"])


def _parsed(content: bytes) -> Any:
    if orjson := speedups.speedup("orjson"):
        # The slower parser also takes a byte order mark, UTF-16 and half of a surrogate pair.
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(content)
    return json.loads(content)


def _relative(path: str, folder: Path | None) -> str:
    """A path that survives the folder's being moved or handed in."""
    if not path or folder is None:
        return ""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On Windows, two drives have no path between them.
        return Path(path).as_posix()


def decode(content: bytes, name: str, folder: Path | None = None) -> State:
    """The state in a file's content. `name` is the file's, for messages."""
    try:
        document = _parsed(content)
    except json.JSONDecodeError as error:
        cause = Message("session_file.not_json", line=error.lineno, column=error.colno)
        raise _damaged(name, cause) from None
    except (ValueError, RecursionError):
        raise _damaged(name, Message("session_file.not_text")) from None
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise refusal("session_file.not_a_session", name=name)
    version = document.pop("version", None)
    if type(version) is int and version > VERSION:
        raise refusal("session_file.newer", name=name, version=version, most=VERSION)
    try:
        with unannounced():
            return _state(document, WHOLE.read(version, "version"), folder)
    except InputError as error:
        raise _damaged(name, error.reason) from None
    except (ValueError, OverflowError, RecursionError) as error:
        raise _damaged(name, Message.verbatim(f"{str(error).rstrip('.')}.")) from None


def _damaged(name: str, cause: Message) -> InputError:
    return refusal("session_file.damaged", name=name, cause=cause)


def _state(document: dict[str, Any], version: int, folder: Path | None) -> State:
    if version < 1:
        raise refusal("session_file.impossible", place="version")
    for unused in ("written_by", "sketch"):
        document.pop(unused, None)
    steps = [MIGRATIONS[old] for old in range(version, VERSION)]
    for step in steps:
        document = step.document(document)
    state: State = STATE.read(document, "")
    state = replace(state, series=_with_tables(state.series, (), folder))
    pins = (
        replace(
            pin,
            scene=replace(pin.scene, series=_with_tables(pin.scene.series, state.series, folder)),
        )
        for pin in state.pins
    )
    state = replace(state, pins=tuple(pins))
    check_state(state)
    for step in steps:
        state = step.meaning(state)
    return state


def _with_tables(
    stored: tuple[Series, ...], session: tuple[Series, ...], folder: Path | None
) -> tuple[Series, ...]:
    """The series with the tables that `_share_tables` left out, and with their paths in full."""

    def whole(series: Series) -> Series:
        table: Any = series.table
        if isinstance(table, Table):
            return replace(series, table=_located(table, folder))
        if table is None or not 0 <= table < len(session):
            raise refusal("session_file.impossible", place="series.table")
        return replace(series, table=session[table].table)

    originals = {series.name: whole(series) for series in stored if not series.copy_of}
    if len(originals) != sum(not series.copy_of for series in stored):
        raise refusal("session_file.impossible", place="series.name")
    if any(series.original not in originals for series in stored):
        raise refusal("session_file.impossible", place="series.copy_of")
    return tuple(
        replace(originals[each.original], name=each.name, range=each.range, copy_of=each.copy_of)
        for each in stored
    )


def _located(table: Table, folder: Path | None) -> Table:
    if table.source is None or not table.source.path:
        return table
    path = "" if folder is None else os.path.normpath(folder / table.source.path)
    return replace(table, source=replace(table.source, path=path))
