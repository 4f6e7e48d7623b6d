"""The arguments of `read`, checked."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, Literal

from eivwidgets.errors import refusal
from eivwidgets.messages import Message

ROLES = ("x", "y", "ux", "uy", "rho")

Selector = str | int | None

_CHOICES: Mapping[str, tuple[Any, ...]] = {
    "decimal": (".", ","),
    "dates": ("dmy", "mdy", "ymd"),
    "clock": ("h:m", "m:s", "h.m.s", "duration"),
    "fill_u": (True, False),
    "repeats": (True, False),
    "power": ("multiply", "divide", "keep"),
}


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a matter to the reader. See `read` for the meanings."""

    sheet: Selector = None
    x: Selector = None
    y: Selector = None
    ux: Selector = None
    uy: Selector = None
    rho: Selector = None
    kx: float | None = None
    ky: float | None = None
    fill_u: bool | None = None
    repeats: bool | None = None
    power: str | None = None
    missing: tuple[float, ...] | Literal[False] | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    lines: tuple[int, int] | None = None
    dates: str | None = None
    clock: str | None = None
    confirm: tuple[str, ...] | None = None

    def given(self) -> dict[str, Any]:
        """The arguments that were given, in types that JSON can hold."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in values.items()
            if value is not None
        }

    def plus(self, arguments: Mapping[str, Any]) -> "ReadOptions":
        return options_from({**self.given(), **arguments})


READ_ARGUMENTS = tuple(field.name for field in fields(ReadOptions))


def options_from(arguments: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(**{k: _checked(k, v) for k, v in arguments.items() if v is not None})


def _checked(key: str, value: Any) -> Any:
    if key not in READ_ARGUMENTS:
        raise refusal("read_errors.unknown_argument", name=key, known=READ_ARGUMENTS)
    if isinstance(value, Integral) and not isinstance(value, bool):
        value = int(value)
    usable = _usable(key, value)
    if usable is not None:
        return usable
    if key in _CHOICES:
        wanted = Message("read_errors.wanted.choice", choices=list(map(repr, _CHOICES[key])))
    else:
        kinds = {"y": "x", "uy": "ux", "rho": "ux", "ky": "kx"}
        wanted = Message(f"read_errors.wanted.{kinds.get(key, key)}")
    raise refusal("read_errors.bad_argument", name=key, value=repr(value)[:60], wanted=wanted)


def _usable(key: str, value: Any) -> Any:
    """The value in its usual form, or None if it cannot be used."""
    if key in _CHOICES:
        return value if isinstance(value, str | bool) and value in _CHOICES[key] else None
    if key == "lines":
        is_pair = isinstance(value, list | tuple) and len(value) == 2
        is_pair = is_pair and all(isinstance(n, Integral) for n in value)
        return (int(value[0]), int(value[1])) if is_pair and 0 < value[0] <= value[1] else None
    if key == "confirm":
        codes = (value,) if isinstance(value, str) else value
        are_codes = isinstance(codes, list | tuple) and all(isinstance(c, str) for c in codes)
        return tuple(codes) if are_codes else None
    if key in ("kx", "ky"):
        return float(value) if _is_number(value) and value > 0 else None
    if value is False:
        return False if key in ("header", "missing", *ROLES[2:]) else None
    if key == "missing":
        marks = value if isinstance(value, list | tuple) else (value,)
        return tuple(map(float, marks)) if marks and all(map(_is_number, marks)) else None
    if key == "header":
        return value if type(value) is int and value > 0 else None
    if key == "separator":
        value = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(value), value)
        is_one = isinstance(value, str) and len(value) == 1
        return value if is_one and value not in '"\r\n.+-eE0123456789' else None
    is_position = key != "encoding" and type(value) is int and value >= 0
    return value if isinstance(value, str) or is_position else None


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
