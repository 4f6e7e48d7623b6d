"""The kinds of value in an .eiv file. Each writes JSON values, and checks those that it reads."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from inspect import signature
from typing import Any

import numpy as np

from eivwidgets.errors import InputError, refusal
from eivwidgets.messages.stored import as_json, from_json


@dataclass(frozen=True)
class FieldKind:
    """`read` takes a stored value and its place in the file. `write` leaves arrays as they are."""

    read: Callable[[Any, str], Any]
    write: Callable[[Any], Any] = lambda value: value
    keys: tuple[str, ...] = ()


def wrong(place: str) -> InputError:
    return refusal("session_file.wrong_kind", place=place)


def expect(value: Any, place: str, *types: type) -> Any:
    if type(value) not in types:
        raise wrong(place)
    return value


def _number(value: Any, place: str) -> float:
    number = float(expect(value, place, int, float))
    if not math.isfinite(number):
        raise wrong(place)
    return number


def _array(value: Any, place: str, types: set[type], dtype: type) -> Any:
    if not set(map(type, expect(value, place, list))) <= types:
        raise wrong(place)
    array: Any = np.array(value, dtype=dtype)
    if np.isinf(array).any():
        raise wrong(place)
    return array


def _message(value: Any, place: str) -> Any:
    try:
        return from_json(value)
    except ValueError:
        raise wrong(place) from None


def _json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_json(item) for item in value]
    if isinstance(value, np.generic):
        return value.item()
    return value if value is None or isinstance(value, str | int | float) else str(value)


TEXT = FieldKind(lambda value, place: expect(value, place, str), str)
WHOLE = FieldKind(lambda value, place: expect(value, place, int), int)
TRUTH = FieldKind(lambda value, place: expect(value, place, bool), bool)
NUMBER = FieldKind(_number, float)
NUMBER_OR_TEXT = FieldKind(lambda v, place: v if type(v) is str else _number(v, place), _json)
NUMBERS = FieldKind(lambda v, place: _array(v, place, {int, float, type(None)}, np.float64))
ROWS = FieldKind(lambda value, place: _array(value, place, {int}, np.intp))
MESSAGE = FieldKind(_message, as_json)
ANY = FieldKind(lambda value, _: value, _json)


def one_of(*options: str) -> FieldKind:
    def read(value: Any, place: str) -> Any:
        if expect(value, place, str) not in options:
            raise wrong(place)
        return value

    return FieldKind(read)


def optional(kind: FieldKind) -> FieldKind:
    return FieldKind(
        lambda value, place: None if value is None else kind.read(value, place),
        lambda value: None if value is None else kind.write(value),
    )


def list_of(kind: FieldKind) -> FieldKind:
    def read(value: Any, place: str) -> Any:
        items = enumerate(expect(value, place, list))
        return tuple(kind.read(item, f"{place}[{index}]") for index, item in items)

    return FieldKind(read, lambda items: [kind.write(item) for item in items])


def row_of(*kinds: FieldKind) -> FieldKind:
    """A list with one entry of each of these kinds."""

    def read(value: Any, place: str) -> Any:
        if len(expect(value, place, list)) != len(kinds):
            raise wrong(place)
        return tuple(kind.read(value[i], f"{place}[{i}]") for i, kind in enumerate(kinds))

    return FieldKind(read, lambda items: [k.write(v) for k, v in zip(kinds, items, strict=True)])


def by_name(kind: FieldKind) -> FieldKind:
    def read(value: Any, place: str) -> Any:
        items = expect(value, place, dict).items()
        return {key: kind.read(item, f"{place}.{key}") for key, item in items}

    return FieldKind(read, lambda items: {str(k): kind.write(v) for k, v in items.items()})


def by_row(kind: FieldKind) -> FieldKind:
    named = by_name(kind)

    def read(value: Any, place: str) -> Any:
        items = named.read(value, place)
        if not all(key.isascii() and key.isdigit() for key in items):
            raise wrong(place)
        return {int(key): item for key, item in items.items()}

    return FieldKind(read, named.write)


def record(build: Callable[..., Any], /, *, whole: bool = False, **kinds: FieldKind) -> FieldKind:
    """An object with these keys, which are keywords of `build` and attributes of its result.

    An unknown key is refused, since saving again would lose it. One that has a default may be
    missing, unless the record must be `whole`.
    """
    parameters = signature(build).parameters
    required = [key for key in kinds if whole or parameters[key].default is parameters[key].empty]

    def read(value: Any, place: str) -> Any:
        prefix = f"{place}." if place else ""
        if unknown := expect(value, place, dict).keys() - kinds.keys():
            raise refusal("session_file.unknown_key", place=prefix + min(unknown))
        if missing := [key for key in required if key not in value]:
            raise refusal("session_file.missing_key", place=prefix + missing[0])
        return build(**{key: kinds[key].read(item, prefix + key) for key, item in value.items()})

    def write(instance: Any) -> Any:
        return {key: kind.write(getattr(instance, key)) for key, kind in kinds.items()}

    return FieldKind(read, write, tuple(kinds))
