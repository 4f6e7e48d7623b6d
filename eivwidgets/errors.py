"""The error that bad input raises."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from eivwidgets.messages import Mend, Message


class InputError(ValueError):
    """Bad input. Its text gives the place, the cause and the mend.

    Parameters
    ----------
    reason
        The text, or the message that gives it.

    Attributes
    ----------
    reason
        The same as data, with a `code`, its `values` and its `mends`.
    """

    def __init__(self, reason: Any = "", *more: Any) -> None:
        is_message = isinstance(reason, Message)
        self.reason: Message = reason if is_message else Message.verbatim(str(reason))
        super().__init__(reason.message if is_message else reason, *more)

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows: the user's own lines and the message, with none of ours."""
        import traceback

        package = Path(__file__).parent
        frames = traceback.extract_tb(self.__traceback__)
        own = (frame for frame in frames if package not in Path(frame.filename).parents)
        lines = [
            f"Line {f.lineno}: {f.line}" for f in own if "IPython" not in Path(f.filename).parts
        ]
        return [*lines, f"InputError: {self}"]


def refusal(
    key: str, /, mends: Iterable[Mend] = (), points: Iterable[int] = (), **values: Any
) -> InputError:
    """The error whose reason is this message."""
    return InputError(Message(key, values, mends, points))
