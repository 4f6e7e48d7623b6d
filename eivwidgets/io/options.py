"""The arguments of `read`, checked."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any

from eivwidgets.errors import InputError

ROLES = ("x", "y", "ux", "uy", "rho")

Selector = str | int | None

_CHOICES: Mapping[str, tuple[Any, ...]] = {
    "decimal": (".", ","),
    "dates": ("dmy", "mdy", "ymd"),
    "clock": ("h:m", "m:s"),
    "fill_u": (True, False),
}


@dataclass(frozen=True)
class Options:
    """None leaves a matter to the reader. See `read` for the meanings."""

    sheet: Selector = None
    x: Selector = None
    y: Selector = None
    ux: Selector = None
    uy: Selector = None
    rho: Selector = None
    fill_u: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    lines: tuple[int, int] | None = None
    dates: str | None = None
    clock: str | None = None

    def given(self) -> dict[str, Any]:
        """The arguments that were given, in types that JSON can hold."""
        return {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in vars(self).items()
            if value is not None
        }


READ_ARGUMENTS = tuple(field.name for field in fields(Options))


def options_from(arguments: Mapping[str, Any]) -> Options:
    return Options(**{k: _checked(k, v) for k, v in arguments.items() if v is not None})


def _checked(key: str, value: Any) -> Any:
    if key not in READ_ARGUMENTS:
        raise InputError(f"{key}= is not an argument of read. Use {', '.join(READ_ARGUMENTS)}.")
    if isinstance(value, Integral) and not isinstance(value, bool):
        value = int(value)
    if key in _CHOICES:
        if isinstance(value, str | bool) and value in _CHOICES[key]:
            return value
        mend = "Use " + " or ".join(map(repr, _CHOICES[key]))
    elif key == "lines":
        is_pair = isinstance(value, list | tuple) and len(value) == 2
        if is_pair and all(isinstance(n, Integral) for n in value) and 0 < value[0] <= value[1]:
            return int(value[0]), int(value[1])
        mend = "Give the first and the last line of the data, counted from 1, as in lines=(2, 9)"
    elif key == "header":
        if value is False or (type(value) is int and value > 0):
            return value
        mend = "Give the line of the headings, counted from 1, or False if there is none"
    elif key == "separator":
        value = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(value), value)
        if isinstance(value, str) and len(value) == 1 and value not in '"\r\n.+-eE0123456789':
            return value
        mend = 'Give one character, such as ";", or "tab", or "space"'
    elif key == "encoding":
        if isinstance(value, str):
            return value
        mend = 'Give a name such as "utf-8" or "cp1250"'
    else:
        is_optional = key in ROLES[2:]
        if isinstance(value, str) or (type(value) is int and value >= 0):
            return value
        if value is False and is_optional:
            return value
        mend = f"Give the {'name' if key == 'sheet' else 'heading'}, or its position from 0"
        if is_optional:
            mend += ", or False for none. For one u for all points, use Data.with_uncertainty"
    raise InputError(f"{key}={repr(value)[:60]} cannot be used. {mend}.")
