"""Many plain cells at once. Anything else gives None, and is read cell by cell."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import cast

import numpy as np
import simdjson
from numpy.typing import NDArray

from eivwidgets.arrays import FloatArray
from eivwidgets.io.cells import Cell, Kind, Mark, content_of
from eivwidgets.io.shapes import shapes_of

NO_NUMBER = re.compile(r'[^-+0-9.,eE"\s]')
_IN_NUMBERS = b"0123456789.+-eE\r"
_UNIT_SEPARATOR = "\x1f"


def unquoted(block: bytes, separator: str) -> tuple[bytes, str] | None:
    """Lines whose quotes each wrap a whole cell, without them, and with a separator no cell has."""
    if _UNIT_SEPARATOR.encode() in block:
        return None
    codes = np.frombuffer(b"\n%b\n" % block.replace(b"\r", b""), np.uint8).copy()
    is_quote, is_end, is_separator = (codes == ord(c) for c in ('"', "\n", separator))
    is_inside = np.logical_xor.accumulate(is_quote)
    is_edge = is_end | is_separator
    opens_late = (is_quote & is_inside)[1:] & ~is_edge[:-1]
    closes_early = (is_quote & ~is_inside)[:-1] & ~is_edge[1:]
    if (is_end & is_inside).any() or opens_late.any() or closes_early.any():
        return None
    codes[is_separator & ~is_inside] = ord(_UNIT_SEPARATOR)
    return codes[1:-1].tobytes().translate(None, b'"'), _UNIT_SEPARATOR


def plain_rows(block: bytes, separator: str) -> tuple[FloatArray, Mark] | None:
    """Lines that all have the same number of cells. The separator " " is any run of blanks."""
    if not separator.isascii():
        return None
    mark = Mark.POINT_UNSEEN if b"." in block else Mark.NONE
    if separator != "," and b"," in block:
        if mark:
            return None
        block, mark = block.translate(bytes.maketrans(b",", b".")), Mark.COMMA_UNSEEN
    values = _parsed(block, separator.encode())
    return (values, mark) if values is not None and np.isfinite(values).all() else None


def _parsed(block: bytes, separator: bytes) -> FloatArray | None:
    is_spaced = separator == b" "
    skeleton = block.translate(None, _IN_NUMBERS + b" " * (not is_spaced)) + b"\n"
    first = skeleton[: skeleton.index(b"\n") + 1]
    count = skeleton.count(b"\n")
    if skeleton.translate(None, separator + b"\n" + b"\t" * is_spaced) or not block.strip():
        return None
    if skeleton == first * count:
        # A JSON parser rounds as exactly as Python does, in a tenth of the time of NumPy's.
        with suppress(ValueError, RuntimeError):
            listed = block.replace(b"\n", b",")
            listed = listed if separator == b"," else listed.replace(separator, b",")
            array = simdjson.Parser().parse(b"[%b]" % listed)
            assert isinstance(array, simdjson.Array)
            return np.frombuffer(array.as_buffer(of_type="d")).reshape(count, len(first))
    with suppress(ValueError):
        lines = block.decode().split("\n")
        delimiter = None if is_spaced else separator.decode()
        values = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
        return values if len(values) == count else None
    return None


def plain_kinds(cells: Sequence[Cell]) -> NDArray[np.int8] | None:
    """The kinds of cells that are all times, labels or blank, and so have no value to be read."""
    try:
        shapes, which = shapes_of(cast("Sequence[str]", cells))
    except TypeError:
        return None
    kinds = []
    for shape in shapes:
        kind = content_of(shape).kind
        is_label = kind >= Kind.WORD and shape.lstrip()[:1].isalpha()
        if not (is_label or kind in (Kind.BLANK, Kind.MISSING, Kind.TIME)):
            return None
        kinds.append(kind)
    return np.array(kinds, np.int8)[which]


def plain_column(cells: Sequence[Cell]) -> tuple[FloatArray, Mark] | None:
    """Cells that are all numbers or empty, which gives NaN."""
    if isinstance(cells[0], str) and NO_NUMBER.search(cells[0]):
        return None
    # Joining is the quickest test of whether all cells are text.
    try:
        texts = cast("Sequence[str]", cells if all(cells) else [c for c in cells if c != ""])
        block = "\n".join(texts).encode(errors="replace")
    except TypeError:
        texts = [cell for cell in cells if isinstance(cell, str) and cell]
        block = "\n".join(texts).encode(errors="replace")
    mark = Mark.NONE
    if texts:
        parsed = None if b"\r" in block else plain_rows(block, ";")
        if parsed is None or parsed[0].shape != (len(texts), 1):
            return None
        numbers, mark = parsed[0][:, 0], parsed[1]
    else:
        numbers = np.array([cell for cell in cells if cell != ""], dtype=float)
    if len(numbers) == len(cells):
        return None if np.isinf(numbers).any() else (numbers, mark)
    is_filled = np.array([cell != "" for cell in cells])
    if is_filled.sum() != len(numbers) or np.isinf(numbers).any():
        return None
    values = np.full(len(cells), np.nan)
    values[is_filled] = numbers
    return values, mark
