"""Messages and buttons as frontend/src/workspace/screen.ts takes them."""

import traceback
from collections.abc import Iterable
from typing import Any

from eivwidgets.messages import SCREEN, Message
from eivwidgets.widgets.link import Json

word = SCREEN.word

# A longer text that has no line of its own is no line.
_LONGEST_LINE = 240


def offer(label: str, kind: str, /, **arguments: Any) -> Json:
    """A button that does an action."""
    return {"label": label, "action": {"kind": kind, **arguments}}


def choice(value: str, label: str, hint: str = "") -> Json:
    return {"value": value, "label": label, "hint": hint}


def worded(message: Message, tone: str = "note", offers: Iterable[Json] = ()) -> Json:
    """One line, and the rest to unfold. Where there is no short line, the advice stays in view."""
    line, whole = SCREEN.line(message), SCREEN.say(message)
    if line == SCREEN.text(message) and len(whole) <= _LONGEST_LINE:
        line = whole
    more = "" if whole == line else whole.removeprefix(line).strip()
    return {"code": message.code, "tone": tone, "line": line, "more": more, "offers": list(offers)}


def fault(error: Exception) -> Json:
    """An exception that is not the user's doing, and would go to a log that nobody reads."""
    message = Message("screen.fault", kind=type(error).__name__, text=str(error))
    return {**worded(message, "error"), "traceback": "".join(traceback.format_exception(error))}
