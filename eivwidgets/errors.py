"""The two ways in which the package tells a user that something is wrong."""

from dataclasses import dataclass


class InputError(ValueError):
    """Bad input. The message gives the place, the cause and the mend."""


@dataclass(frozen=True)
class Notice:
    """A warning that travels with a result.

    `code` is stable between releases, and `message` is for people. `points` holds the indices,
    from 0, of the points that the warning concerns.
    """

    code: str
    message: str
    points: tuple[int, ...] = ()

    def __str__(self) -> str:
        return self.message
