"""Many plain numbers at once. Anything else gives None, and is read cell by cell."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import simdjson

from eivwidgets.arrays import FloatArray
from eivwidgets.files.cells import Cell, Mark

_IN_NUMBERS = b"0123456789.+-eE\r"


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


def plain_column(cells: Sequence[Cell]) -> tuple[FloatArray, Mark] | None:
    """Cells that are all numbers or empty, which gives NaN."""
    texts = [cell for cell in cells if isinstance(cell, str) and cell]
    mark = Mark.NONE
    if texts:
        block = "\n".join(texts).encode(errors="replace")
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
