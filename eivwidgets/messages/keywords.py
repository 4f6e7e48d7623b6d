"""Arguments as they are typed, in Python and in a shell. A flag is named after its keyword."""

from collections.abc import Mapping
from typing import Any

# The keywords whose flags are not simply their names.
_FLAGS = {"correlations": "--correlation", "inputs": "--input"}


def as_keywords(arguments: Mapping[str, Any]) -> str:
    """`x="L", lines=(9, 11)`"""
    return ", ".join(f"{name}={_literal(value)}" for name, value in arguments.items())


def as_flag(name: str) -> str:
    return _FLAGS.get(name, "--" + name.replace("_", "-"))


def as_flags(arguments: Mapping[str, Any]) -> str:
    """`--x "L" --lines 9 11`"""
    return " ".join(
        as_flag(name) if value is True else f"{as_flag(name)} {_shell_words(value)}"
        for name, value in arguments.items()
    )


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
