"""`Message`, and the `Mend`s that it offers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, Self

# The catalogue of messages whose one value, `text`, is a finished sentence.
VERBATIM = "verbatim"


@dataclass(frozen=True)
class Mend:
    """One way out of what a message describes.

    `arguments` are the keywords that do it, and `action` names what takes them, such as "fit" or
    "read". The screen makes a button of the two. Advice that no call can follow has neither.
    """

    key: str
    action: str = ""
    arguments: Mapping[str, Any] = field(default_factory=dict, hash=False)
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "arguments", _plain(self.arguments))
        object.__setattr__(self, "values", _plain(self.values))


@dataclass(frozen=True, init=False)
class Message:
    """A warning, the reason for an error, or a line of a record.

    Attributes
    ----------
    code
        Its kind, which is stable between releases.
    message
        Its text, for a reader of Python.
    points
        The indices, from 0, of the points that it concerns.
    values
        The numbers and names in its text.
    mends
        The ways out.
    """

    key: str
    values: Mapping[str, Any] = field(hash=False)
    mends: tuple[Mend, ...]
    points: tuple[int, ...]

    def __init__(
        self,
        key: str,
        /,
        values: Mapping[str, Any] | None = None,
        mends: Iterable[Mend] = (),
        points: Iterable[int] = (),
        **more: Any,
    ) -> None:
        object.__setattr__(self, "key", key)
        object.__setattr__(self, "values", _plain({**(values or {}), **more}))
        object.__setattr__(self, "mends", tuple(mends))
        object.__setattr__(self, "points", tuple(map(int, points)))

    @classmethod
    def verbatim(cls, text: str, code: str = "text", points: Iterable[int] = ()) -> Self:
        """A sentence that is shown as it is, such as one from an older .eiv file."""
        return cls(f"{VERBATIM}.{code}", text=text, points=points)

    @property
    def code(self) -> str:
        """The kind of message, which is stable between releases."""
        return self.key.split(".")[1]

    @property
    def message(self) -> str:
        """The text, with its mends as Python's keywords."""
        from eivwidgets.messages.voice import PYTHON

        return PYTHON.say(self)

    def changed(self, **fields: Any) -> Self:
        """The same message with other `points`, `mends` or `values`."""
        kept = {"values": self.values, "mends": self.mends, "points": self.points}
        return type(self)(self.key, **{**kept, **fields})

    def __str__(self) -> str:
        return self.message

    def __repr__(self) -> str:
        kind = type(self).__name__
        return f"{kind}(code={self.code!r}, message={self.message!r}, points={self.points})"


class Doubt(Message):
    """A sensible person could have meant something else. Each mend chooses one reading."""


def _plain(value: Any) -> Any:
    """A value as immutable text, numbers and messages, so that it can be stored and compared."""
    if value is None or isinstance(value, bool | Message):
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, Iterable):
        return tuple(map(_plain, value))
    return str(value)
