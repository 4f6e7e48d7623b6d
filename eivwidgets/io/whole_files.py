"""A file is written whole or not at all."""

import errno
import os
import re
import secrets
import stat
import time
from contextlib import suppress
from pathlib import Path

from eivwidgets.errors import InputError, refusal
from eivwidgets.io.paths import home_expanded

# A virus scanner or a sync client lets go of a file within about a second.
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5)
_ATTEMPTS = 20
_FULL = (errno.ENOSPC, errno.EDQUOT)


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Put the content in a file, so that it holds either all of that or what it held before.

    An existing file keeps its permissions, and a symbolic link stays a link. What a killed write
    of the same file left behind is removed.
    """
    try:
        _replace(Path(os.path.realpath(home_expanded(path))), content, str(path))
    except FileNotFoundError:
        raise refusal("write.unwritten.no_folder", path=path) from None
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        key = "write.unwritten.full" if getattr(error, "errno", 0) in _FULL else "write.unwritten"
        raise refusal(key, path=path, cause=getattr(error, "strerror", None) or error) from None


def _replace(target: Path, content: bytes, path: str) -> None:
    status = target.stat() if target.exists() else None
    if status and not stat.S_ISREG(status.st_mode):
        kind = "folder" if target.is_dir() else "special"
        raise refusal(f"write.unwritten.{kind}", path=path)
    # Renaming would get round the file's own protection.
    if status and not os.access(target, os.W_OK):
        raise refusal("write.unwritten.read_only", path=path)
    # Another save may take ours for abandoned, and then ours is simply made again.
    for attempts_left in reversed(range(_ATTEMPTS)):
        temporary = target.with_name(f".{target.name[:40]}.{secrets.token_hex(6)}.tmp")
        try:
            _write(temporary, content, status)
            _rename(temporary, target, path)
            break
        except FileNotFoundError:
            if not attempts_left:
                raise
        finally:
            with suppress(OSError):
                temporary.unlink()
    _remove_abandoned(target)
    # The new name is on the disk only when its folder is. Windows cannot open a folder.
    with suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _write(file: Path, content: bytes, like: os.stat_result | None) -> None:
    with file.open("xb") as stream:
        if like:
            # Some network drives have no modes to set.
            with suppress(OSError):
                file.chmod(stat.S_IMODE(like.st_mode))
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def _rename(temporary: Path, target: Path, path: str) -> None:
    for pause in (*_PAUSES, None):
        try:
            temporary.replace(target)
            return
        except OSError as error:
            if not (isinstance(error, PermissionError) or error.errno == errno.EBUSY):
                raise
            if pause is None:
                raise refusal("write.unwritten.held", path=path) from None
            time.sleep(pause)


def _remove_abandoned(target: Path) -> None:
    start = f".{target.name[:40]}."
    with suppress(OSError):
        for name in os.listdir(target.parent):  # noqa: PTH208, as a Path for each is slow
            if name.startswith(start) and re.fullmatch(r"[0-9a-f]{12}\.tmp", name[len(start) :]):
                with suppress(OSError):
                    (target.parent / name).unlink()
