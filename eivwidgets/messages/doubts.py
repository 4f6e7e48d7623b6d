"""A doubt is also a Python warning, because scripts print numbers and never look."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import FrameType

from eivwidgets.messages.message import Doubt, Message

_PACKAGE = Path(__file__).parents[1]
_is_heard = ContextVar("is_heard", default=True)


class DoubtWarning(UserWarning):
    """Something was read in one of two sensible ways. The text gives both, and how to choose.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", DoubtWarning)  # No doubt passes unanswered here.
    """


def announce(messages: Iterable[Message]) -> None:
    """Warn of each doubt among the messages, at the line of the user's code that led to it."""
    doubts = [message for message in messages if isinstance(message, Doubt)]
    if not doubts or not _is_heard.get():
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and _is_ours(frame):
        level, frame = level + 1, frame.f_back
    for doubt in doubts:
        warnings.warn(doubt.message, DoubtWarning, stacklevel=level)


@contextmanager
def unannounced() -> Iterator[None]:
    """For work whose doubts are shown in another way, as on the screen or in a report."""
    token = _is_heard.set(False)
    try:
        yield
    finally:
        _is_heard.reset(token)


def _is_ours(frame: FrameType) -> bool:
    is_between = frame.f_globals.get("__name__") in ("functools", "contextlib")
    return is_between or _PACKAGE in Path(frame.f_code.co_filename).parents
