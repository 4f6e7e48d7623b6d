"""Replacing the files of an earlier run with those of a new one: all of them, or none."""

# Those of os.path answer False for a path that cannot be looked at, where Path raises an error.
# ruff: noqa: PTH110, PTH112, PTH113

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from eivwidgets.errors import refusal


def check_replaceable(path: Path) -> None:
    """Renaming would get round a file's own protection."""
    if os.path.isdir(path):
        raise refusal("write.unwritten.folder", path=str(path))
    if os.path.exists(path) and not os.path.isfile(path):
        raise refusal("write.unwritten.special", path=str(path))
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise refusal("write.unwritten.read_only", path=str(path))


@contextmanager
def replacing(folder: Path, files: Sequence[str], outdated: Sequence[str]) -> Iterator[Path]:
    """Gives a place to write the files in. If all goes well, they are then moved to the folder.

    Those that are `outdated` are removed from it.
    """
    parts = {Path(name).parent for name in files}
    absent = [path for path in {folder, *(folder / p for p in parts)} if not os.path.exists(path)]
    work = None
    try:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except ValueError as error:
            raise OSError(str(error)) from None
        work = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=folder))
        for place in (folder, work / "new", work / "old"):
            for part in parts:
                (place / part).mkdir(parents=True, exist_ok=True)
        yield work / "new"
        _exchange(folder, work, files, outdated)
    except OSError as error:
        cause = error.strerror or str(error)
        raise refusal("handout.unwritten", path=str(folder), cause=cause) from None
    finally:
        if work is not None:
            _clear(work)
        for path in sorted(absent, reverse=True):
            with suppress(OSError, ValueError):
                path.rmdir()


def _exchange(folder: Path, work: Path, files: Sequence[str], outdated: Sequence[str]) -> None:
    """All the old files go before any new one comes, so not even a kill leaves some of each."""
    old = [name for name in (*reversed(files), *outdated) if os.path.isfile(folder / name)]
    moves = [(folder / name, work / "old" / name) for name in old]
    moves += [(work / "new" / name, folder / name) for name in files]
    begun = []
    try:
        for start, end in moves:
            begun.append((start, end))
            start.replace(end)
    except BaseException:
        for start, end in reversed(begun):
            if not os.path.lexists(start):
                end.replace(start)
        raise
    shutil.rmtree(work / "old", ignore_errors=True)


def _clear(work: Path) -> None:
    """Old files that could not be put back are kept."""
    shutil.rmtree(work / "new", ignore_errors=True)
    if not any(path.is_file() for path in (work / "old").rglob("*")):
        shutil.rmtree(work, ignore_errors=True)
