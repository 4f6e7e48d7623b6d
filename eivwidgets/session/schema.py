"""Dataclasses to plain JSON values and back, checked against their annotations."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.messages import Message


class Mismatch(Exception):
    """A stored value that is not of the kind that belongs in its place."""


@dataclass(frozen=True)
class _Sentence:
    code: str
    message: str
    points: tuple[int, ...] = ()


def plain(value: Any) -> Any:
    """The value as dicts, lists and scalars. Arrays stay arrays."""
    if isinstance(value, Message):
        return {"code": value.code, "message": value.message, "points": list(value.points)}
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def typed(value: Any, kind: Any, place: str) -> Any:
    """The stored value as an instance of `kind`. `place` is its path, for the message."""
    origin, arguments = get_origin(kind), get_args(kind)
    if kind is Any:
        return value
    if kind is Message:
        stored = _instance(_expect(value, dict, place), _Sentence, place)
        return Message.verbatim(stored.message, stored.code, stored.points)
    if kind in (FloatArray, IntArray):
        return _array(value, kind == IntArray, place)
    if isinstance(kind, type) and is_dataclass(kind):
        return _instance(_expect(value, dict, place), kind, place)
    if origin in (Union, UnionType):
        if value is None and NoneType in arguments:
            return None
        return typed(value, arguments[0], place)
    if origin is Literal:
        if not any(value == option and type(value) is type(option) for option in arguments):
            raise Mismatch(f"{place} is not one of {', '.join(map(repr, arguments))}")
        return value
    if origin is tuple:
        items = _expect(value, list, place)
        kinds = [arguments[0]] * len(items) if arguments[-1] is ... else arguments
        if len(kinds) != len(items):
            raise Mismatch(f"{place} has {len(items)} entries, where {len(kinds)} belong")
        return tuple(typed(item, kinds[i], f"{place}[{i}]") for i, item in enumerate(items))
    if origin is Mapping:
        return {
            _key(key, arguments[0], place): typed(item, arguments[1], f"{place}.{key}")
            for key, item in _expect(value, dict, place).items()
        }
    if kind is float:
        number = float(_expect(value, int if type(value) is int else float, place))
        if not math.isfinite(number):
            raise Mismatch(f"{place} is not finite")
        return number
    return _expect(value, kind, place)


_hints = cache(get_type_hints)
_NOUNS = {dict: "an object", list: "a list", str: "a text", bool: "true or false"}


def _expect(value: Any, kind: type, place: str) -> Any:
    if type(value) is not kind:
        raise Mismatch(f"{place} is not {_NOUNS.get(kind, 'a number of the right kind')}")
    return value


def _instance(stored: dict[str, Any], kind: type, place: str) -> Any:
    hints = _hints(kind)
    prefix = f"{place}." if place else ""
    if unknown := stored.keys() - hints.keys():
        raise Mismatch(f"{prefix}{min(unknown)} does not belong there")
    for field in fields(kind):
        is_required = field.default is MISSING and field.default_factory is MISSING
        if is_required and field.name not in stored:
            raise Mismatch(f"{prefix}{field.name} is missing")
    return kind(**{name: typed(item, hints[name], prefix + name) for name, item in stored.items()})


def _key(key: str, kind: type, place: str) -> Any:
    if kind is int and not (key.isascii() and key.isdigit()):
        raise Mismatch(f'{place} has the key "{key}", which is not a row')
    return kind(key)


def _array(value: Any, is_whole: bool, place: str) -> Any:
    allowed = {int} if is_whole else {int, float, NoneType}
    if not set(map(type, _expect(value, list, place))) <= allowed:
        raise Mismatch(f"{place} holds something other than numbers")
    array = np.array(value, dtype=np.intp if is_whole else np.float64)
    if np.isinf(array).any():
        raise Mismatch(f"{place} holds a number that is not finite")
    return array
