"""CSV that is safe to open in a spreadsheet."""

import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real

from eivwidgets.data import Data
from eivwidgets.errors import InputError, refusal
from eivwidgets.io.columns.stored_labels import labels_comment
from eivwidgets.io.read import read_bytes
from eivwidgets.messages import unannounced

_FORMULA = re.compile(r"[\t\r\n]|[\s\x00-\x1f\ufeff]*[-=+@＝＋－＠]")
_ROWS_TRIED = 1000
_NEEDS_QUOTES = re.compile(r'[,;\t\r\n"]|^\s|\s$')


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
        raise refusal("write.decimal_mark", given={"decimal": decimal})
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
        with unannounced():
            back = read_bytes(text.encode(), "")
    except (InputError, UnicodeError):
        return len(data) == 0
    rows = slice(_ROWS_TRIED)
    ux, uy, rho = (None if a is None else a[rows] for a in (data.ux, data.uy, data.rho))
    labels = data.x_name, data.x_unit, data.y_name, data.y_unit
    return back == Data(data.x[rows], data.y[rows], ux, uy, rho, *labels)
