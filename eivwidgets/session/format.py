"""A state as the text of an .eiv file, and back. docs/eiv-format.md describes the format."""

import json
import os
from collections.abc import Iterator
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from eivwidgets import __version__
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError
from eivwidgets.session.consistency import check_state
from eivwidgets.session.schema import Mismatch, plain, typed
from eivwidgets.session.state import State

FORMAT = "eivwidgets session"
VERSION = 1
_SAME_TABLE = "as in the session"
# Numbers are turned into text in pieces of this many, so that the kernel's main thread gets a turn.
_PIECE = 20_000


class Encoder:
    """Writes states. It remembers the text of each array, as a gesture changes few of them."""

    def __init__(self) -> None:
        self._texts: dict[int, tuple[Any, bytes]] = {}

    def encode(self, state: State, folder: Path | None = None) -> bytes:
        """The file's content. The data file's path is given from `folder`, or else left out."""
        document = {"format": FORMAT, "version": VERSION, "written_by": __version__, **plain(state)}
        scenes = [document]
        for pin, stored in zip(state.pins, document["pins"], strict=True):
            if pin.scene.table is state.table:
                stored["scene"]["table"] = _SAME_TABLE
            else:
                scenes.append(stored["scene"])
        for source in filter(None, (scene["table"]["source"] for scene in scenes)):
            source["path"] = _relative(source["path"], folder)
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
                yield b"," * (index > 0) + inner + (_scalar(key) + b": " if is_dict else b"")
                yield from self._pieces(value[key if is_dict else index], inner, earlier)
            yield indent + (b"}" if is_dict else b"]")
        else:
            yield _scalar(value)


def _scalar(value: Any) -> bytes:
    # Half of a surrogate pair cannot be UTF-8, and its Python escape is also JSON's.
    return json.dumps(value, ensure_ascii=False, allow_nan=False).encode(
        "utf-8", "backslashreplace"
    )


def _numbers(array: Any) -> bytes:
    """orjson writes the shortest text that gives back the same float, and null for NaN."""
    array = np.ascontiguousarray(array)
    pieces = (
        orjson.dumps(array[i : i + _PIECE], option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]
        for i in range(0, len(array), _PIECE)
    )
    return b"".join([b"[", b", ".join(piece.replace(b",", b", ") for piece in pieces), b"]"])


def _parsed(content: bytes) -> Any:
    try:
        return orjson.loads(content)
    except orjson.JSONDecodeError:
        # The slower parser also takes a byte order mark, UTF-16 and half of a surrogate pair.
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
        if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
            raise InputError(
                f"{name} is not a session file. Open data with eiv.read, or choose an .eiv file "
                "that the explorer saved."
            )
        version = typed(document.pop("version", None), int, "version")
        if version > VERSION:
            raise InputError(
                f"{name} was saved by a newer eivwidgets, in format {version}; this one reads up "
                f"to format {VERSION}. Upgrade eivwidgets to open it. The file is left as it is."
            )
        return _state(document, version, folder)
    except json.JSONDecodeError as error:
        cause = f"at line {error.lineno}, column {error.colno} it is not valid JSON"
    except UnicodeDecodeError:
        cause = "it is not text"
    except InputError:
        raise
    except (Mismatch, ValueError, OverflowError, RecursionError) as error:
        cause = str(error)
    raise InputError(
        f"{name} is damaged: {cause}{'' if cause.endswith('?') else '.'} It is left as it is. "
        "Restore it from a backup, or start a session under another name."
    )


def _state(document: dict[str, Any], version: int, folder: Path | None) -> State:
    if version < 1:
        raise Mismatch(f"there is no format {version}")
    document.pop("written_by", None)
    if missing := [field.name for field in fields(State) if field.name not in document]:
        raise Mismatch(f"{missing[0]} is missing")
    sharing = set()
    for index, pin in enumerate(document["pins"] if isinstance(document["pins"], list) else ()):
        scene = pin.get("scene") if isinstance(pin, dict) else None
        if isinstance(scene, dict) and scene.get("table") == _SAME_TABLE:
            del scene["table"]
            sharing.add(index)
    try:
        state: State = typed(document, State, "")
        table = _located(state.table, folder)
        pins = []
        for index, pin in enumerate(state.pins):
            own = table if index in sharing else _located(pin.scene.table, folder)
            pins.append(replace(pin, scene=replace(pin.scene, table=own)))
        state = replace(state, table=table, pins=tuple(pins))
        check_state(state)
    except InputError as error:
        raise Mismatch(str(error).rstrip(".")) from None
    except KeyError as error:
        raise Mismatch(f"a rule or formula uses the name {error}, which has no column") from None
    return state


def _located(table: Table, folder: Path | None) -> Table:
    if table.source is None or not table.source.path:
        return table
    path = "" if folder is None else os.path.normpath(folder / table.source.path)
    return replace(table, source=replace(table.source, path=path))
