"""A file by its path."""

import os
import stat
from pathlib import Path

from eivwidgets.errors import InputError, refusal
from eivwidgets.io import size_limits


def home_expanded(path: str | os.PathLike[str]) -> Path:
    """The path with a leading ~ spelled out, if that stands for a folder.

    "~run.csv" is the name of a file, though Windows would make another user's home of it.
    """
    given = Path(path)
    if not given.parts or (len(given.parts) == 1 and given.name != "~"):
        return given
    home = Path(os.path.expanduser(given.parts[0]))  # noqa: PTH111, as pathlib's can raise
    return home.joinpath(*given.parts[1:]) if given.parts[0] == "~" or home.is_dir() else given


def load(path: str | os.PathLike[str]) -> tuple[Path, bytes]:
    """A file's absolute path, and its content if that is within the limit."""
    if not isinstance(path, str | os.PathLike):
        raise refusal("read_errors.no_path", kind=type(path).__name__)
    try:
        file = home_expanded(path).absolute()
        status = file.stat()
        if stat.S_ISDIR(status.st_mode):
            raise refusal("read_errors.folder", path=path)
        size_limits.check_file_size(file.name, status.st_size)
        with file.open("rb") as stream:
            # A pipe does not know its size.
            return file, stream.read(-1 if status.st_size else size_limits.MAX_FILE_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        if Path(path).is_absolute():
            raise refusal("read_errors.no_file", path=path) from None
        raise refusal("read_errors.no_file.in_folder", path=path, folder=Path.cwd()) from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refusal("read_errors.unopened", path=repr(str(path)[:200]), cause=cause) from None
