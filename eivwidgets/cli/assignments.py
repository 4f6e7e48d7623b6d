"""Options that give a value for each of some parameters, such as --fixed c=0 "R=100 ± 1 ohm"."""

import re
from collections.abc import Sequence
from typing import Any

from eivwidgets.errors import refusal


def by_name(option: str, words: Sequence[str]) -> dict[str, Any]:
    """The keyword of `fit` that the words after an option stand for."""
    found = {}
    for word in words:
        for assignment in re.split(r",(?=\s*[^\W\d]\w*\s*=)", word):
            name, _, text = (part.strip() for part in assignment.partition("="))
            if not (name and text):
                raise refusal("command.not_an_assignment", option=option, word=assignment)
            found[name] = _limits(text) if option == "bounds" else _value(text)
    return found


def _limits(text: str) -> tuple[Any, Any]:
    ends = [end.strip(" '\"") for end in re.split("[,:]", text.strip("()"))]
    if len(ends) != 2:
        raise refusal("command.not_two_limits", text=text)
    low, high = (None if end.lower() in ("", "none") else _value(end) for end in ends)
    return low, high


def _value(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
