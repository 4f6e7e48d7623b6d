"""Arguments as they are typed, in Python and in a shell. A flag is named after its keyword."""

from collections.abc import Mapping
from typing import Any

# The flags that take no value, and so are switched off by being left out.
_SWITCHES = ("scale", "scatter", "fill_u")
# The actions whose flags have the action's name before the keyword's.
_PREFIXED = ("transform",)


def as_keywords(arguments: Mapping[str, Any]) -> str:
    """`x="L", lines=(9, 11)`"""
    return ", ".join(f"{name}={_literal(value)}" for name, value in arguments.items())


def as_flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def as_flags(arguments: Mapping[str, Any]) -> str:
    """`--x "L" --lines 9 11`"""
    return " ".join(_option(name, value) for name, value in arguments.items())


def for_shell(action: str, arguments: Mapping[str, Any]) -> Mapping[str, Any]:
    """A mend's arguments under the names of their flags."""
    prefix = f"{action}_" if action in _PREFIXED else ""
    return {prefix + name: value for name, value in arguments.items()}


def _option(name: str, value: Any) -> str:
    if value is True:
        return as_flag(name)
    if value is None or (value is False and name in _SWITCHES):
        return f"no {as_flag(name)}"
    if name == "y" and isinstance(value, tuple):
        return " ".join(_option(name, each) for each in value)
    return f"{as_flag(name)} {_shell_words(value)}"


def _literal(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, str) and value.isprintable() and not set(value) & set('"\\'):
        return f'"{value}"'
    return repr(value)


def _shell_words(value: Any) -> str:
    if value is False or value is None:
        return "none"
    if isinstance(value, Mapping):
        return " ".join(_shell_words(f"{name}={item}") for name, item in value.items())
    if isinstance(value, tuple):
        return " ".join(map(_shell_words, value))
    if not isinstance(value, str):
        return repr(value)
    if value.isascii() and value.isdigit():
        # Bare digits would be a column's number, and not its name.
        return f"'\"{value}\"'"
    if set(value) & set('"\\$`!'):
        return "'" + value.replace("'", "'\\''") + "'"
    return f'"{value}"'
