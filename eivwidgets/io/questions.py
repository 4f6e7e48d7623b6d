"""Errors that a choice settles, and the mends that make the choice."""

from collections.abc import Mapping
from typing import Any

from eivwidgets.errors import InputError
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.messages import Mend, Message

# The name of a file, or a message that names a sheet of it.
FileName = str | Message


class ChoiceNeeded(InputError):
    """The file can be read in more than one way. Read it again with one of the `answers`."""

    @property
    def answers(self) -> tuple[Mend, ...]:
        """The mends whose `arguments` are keywords to add to `read`."""
        return tuple(mend for mend in self.reason.mends if mend.action == "read")


class ColumnChoiceNeeded(ChoiceNeeded):
    """The headings do not tell which column is which."""


class SingleUncertainty(ChoiceNeeded):
    """An uncertainty stands in the first row alone. The one answer applies it to all rows."""


def choice(name: str, arguments: Mapping[str, Any], /, **values: Any) -> Mend:
    """The mend `name` of the catalogue, which reads the file again with these keywords added."""
    return Mend(f"read.choose.{name}", "read", arguments, values)


def confirmation(code: str, options: ReadOptions) -> Mend:
    """The mend that keeps today's reading, where no other keyword says it."""
    return choice("keep", {"confirm": (*(options.confirm or ()), code)})
