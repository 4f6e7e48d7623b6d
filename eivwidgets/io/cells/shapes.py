"""Texts that differ only in their digits, as a logger's times and labels do, are judged once."""

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import IntArray


def shapes_of(texts: NDArray[np.bytes_]) -> tuple[list[str], IntArray]:
    """The distinct texts with each digit as a 1, and the position of each text among those."""
    codes = np.ascontiguousarray(texts).view(np.uint8)
    digits = codes - np.uint8(ord("0"))
    shaped = codes - (digits - np.uint8(1)) * (digits < 10).view(np.uint8)
    shapes, width = shaped.view(texts.dtype), texts.itemsize
    if (shaped[width:] == shaped[:-width]).all():
        return [shapes[0].decode()], np.zeros(len(texts), np.intp)
    distinct, which = distinct_of(shapes)
    return [shape.decode() for shape in distinct], which


def distinct_of(texts: NDArray[np.bytes_]) -> tuple[list[bytes], IntArray]:
    """The distinct texts in the order of their first rows, and each row's position among those."""
    is_new = np.concatenate([[True], texts[1:] != texts[:-1]])
    runs: list[bytes] = texts[is_new].tolist()
    position = {text: at for at, text in enumerate(dict.fromkeys(runs))}
    of_runs = np.fromiter(map(position.__getitem__, runs), np.intp, len(runs))
    return list(position), of_runs[np.cumsum(is_new) - 1]
