"""Errors that a choice settles. A dialog can offer what their messages show as arguments."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from eivwidgets.errors import InputError


@dataclass(frozen=True)
class Answer:
    """One way to settle a question: its words, and the arguments of `read` to add."""

    label: str
    arguments: Mapping[str, Any]


class ChoiceNeeded(InputError):
    """The file can be read in more than one way. Read it again with one of the `answers`."""

    def __init__(self, message: str, answers: Sequence[Answer] = ()) -> None:
        super().__init__(message)
        self.answers = tuple(answers)


class ColumnChoiceNeeded(ChoiceNeeded):
    """The headings do not tell which column is which."""


class SingleUncertainty(ChoiceNeeded):
    """An uncertainty stands in the first row alone. The one answer applies it to all rows."""


def as_code(arguments: Mapping[str, Any]) -> str:
    """Arguments as they are typed in Python."""
    return ", ".join(
        f'{key}="{value}"'
        if isinstance(value, str) and value.isprintable() and not set(value) & set('"\\')
        else f"{key}={value!r}"
        for key, value in arguments.items()
    )


def offer(answers: Sequence[Answer]) -> str:
    """The sentence that ends a question."""
    return "Add " + ", or ".join(f"{as_code(a.arguments)} for {a.label}" for a in answers) + "."


def quoted(text: object, length: int = 60) -> str:
    """A user's text for a message: on one line, and short."""
    line = " ".join(str(text)[: 4 * length].split())
    line = "".join(character if character.isprintable() else "�" for character in line)
    return f'"{line}"' if len(line) <= length else f'"{line[: length - 1]}…"'


def listed(items: Iterable[object], most: int = 10) -> str:
    words = list(items)
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(map(str, words[:most])) + more
