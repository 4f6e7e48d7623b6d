"""The two ways in which the package tells a user that something is wrong."""

from dataclasses import dataclass
from pathlib import Path


class InputError(ValueError):
    """Bad input. The message gives the place, the cause and the mend."""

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
