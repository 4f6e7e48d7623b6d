"""Writing files whole or not at all, and CSV that is safe to open in a spreadsheet."""

import math
import os
import re
import secrets
import stat
from collections.abc import Iterable, Sequence
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path

from eivwidgets.data import Data
from eivwidgets.errors import InputError
from eivwidgets.io.labels import labels_comment
from eivwidgets.io.read import home_expanded, read_bytes

_FORMULA = re.compile(r"[\t\r\n]|[\s\x00-\x1f\ufeff]*[-=+@＝＋－＠]")
_ROWS_TRIED = 1000
_NEEDS_QUOTES = re.compile(r'[,;\t\r\n"]|^\s|\s$')


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Put the content in a file, so that it holds either all of that or what it held before.

    An existing file keeps its permissions, and a symbolic link stays a link.
    """
    try:
        _replace(Path(os.path.realpath(home_expanded(path))), content)
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        if isinstance(error, FileNotFoundError):
            cause = "its folder does not exist"
        raise InputError(
            f"{path} was not written: {cause}. Any earlier file of that name is as it was. "
            "Check the folder, its permissions and the free space, or choose another place."
        ) from None


def _replace(target: Path, content: bytes) -> None:
    status = target.stat() if target.exists() else None
    if status and not stat.S_ISREG(status.st_mode):
        raise OSError("it is a folder" if target.is_dir() else "it is not an ordinary file")
    # Renaming would get round the file's own protection.
    if status and not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    temporary = target.with_name(f".{target.name[:40]}.{secrets.token_hex(6)}.tmp")
    try:
        with temporary.open("xb") as stream:
            if status:
                # Some network drives have no modes to set.
                with suppress(OSError):
                    temporary.chmod(stat.S_IMODE(status.st_mode))
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()
    # The new name is on the disk only when its folder is. Windows cannot open a folder.
    with suppress(OSError):
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def csv_text(
    rows: Iterable[Sequence[object]],
    *,
    comments: Iterable[str] = (),
    decimal: str = ".",
    separator: str | None = None,
) -> str:
    """Rows as CSV, after a line that starts with # for each line of the comments.

    Numbers keep all their digits, and None and NaN are blank. Anything else is text: where a
    spreadsheet would take it for a formula, it gets a leading apostrophe. So pass numbers as
    numbers. The separator is a comma, or a semicolon with decimal=",".
    """
    if decimal not in (".", ","):
        raise InputError(f"decimal={decimal!r} cannot be used. Use '.' or ','.")
    separator = separator or ("," if decimal == "." else ";")
    lines = [_quoted(f"# {line}".strip()) for text in comments for line in text.splitlines()]
    lines += [separator.join(_cell(cell, decimal, separator) for cell in row) for row in rows]
    return "".join(f"{line}\n" for line in lines)


def _cell(cell: object, decimal: str, separator: str) -> str:
    if isinstance(cell, float) or (isinstance(cell, Real) and not isinstance(cell, Integral)):
        if not math.isfinite(cell):
            return "" if math.isnan(cell) else _cell(str(cell), decimal, separator)
        text = repr(float(cell))
        # A mark in every number leaves no doubt that it is not one of thousands.
        text = (text if "." in text else text.replace("e", ".0e")).replace(".", decimal)
        return f'"{text}"' if separator in text else text
    text = "" if cell is None else str(cell)
    if isinstance(cell, Integral):
        return text
    return _quoted(f"'{text}" if _FORMULA.match(text) else text)


def _quoted(text: str) -> str:
    # Each separator is guarded against, as a spreadsheet goes by its locale and not by the file.
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def data_csv(data: Data, *, comments: Iterable[str] = (), decimal: str = ".") -> str:
    """The points as CSV that `read` gives back equal: numbers, names, units, u and rho.

    Errors shared by all points (an offset or a gain) have no place in it. Encode it as "utf-8-sig"
    for Excel to show more than ASCII.
    """
    comments = list(comments)
    named = _table(data, (data.x_name, data.x_unit), (data.y_name, data.y_unit))
    if _reads_back(csv_text(named[: _ROWS_TRIED + 1], comments=comments, decimal=decimal), data):
        return csv_text(named, comments=comments, decimal=decimal)
    # Names such as "dx" or "a (b)" would be read as something else.
    plain = csv_text(_table(data, ("x", ""), ("y", "")), comments=comments, decimal=decimal)
    return f"{labels_comment(data)}\n{plain}"


def _table(data: Data, x: tuple[str, str], y: tuple[str, str]) -> list[Sequence[object]]:
    columns = [
        (*x, data.x),
        (*y, data.y),
        (f"u({x[0]})", x[1], data.ux),
        (f"u({y[0]})", y[1], data.uy),
        ("correlation", "", data.rho),
    ]
    present = [(name, unit, array) for name, unit, array in columns if array is not None]
    headings = [f"{name} ({unit})" if unit else name for name, unit, _ in present]
    return [headings, *zip(*(array.tolist() for _, _, array in present), strict=True)]


def _reads_back(text: str, data: Data) -> bool:
    try:
        back = read_bytes(text.encode(), "")
    except (InputError, UnicodeError):
        return len(data) == 0
    rows = slice(_ROWS_TRIED)
    ux, uy, rho = (None if a is None else a[rows] for a in (data.ux, data.uy, data.rho))
    labels = data.x_name, data.x_unit, data.y_name, data.y_unit
    return back == Data(data.x[rows], data.y[rows], ux, uy, rho, *labels)
