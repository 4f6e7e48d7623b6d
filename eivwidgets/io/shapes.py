"""Texts that differ only in their digits, as a logger's times and labels do, are judged once."""

from collections.abc import Sequence

import numpy as np

from eivwidgets.arrays import IntArray

_ALL_ONES = bytes.maketrans(b"0123456789", b"1" * 10)


def shapes_of(texts: Sequence[str]) -> tuple[list[str], IntArray]:
    """The distinct texts with each digit as a 1, and the position of each text among those."""
    joined = "\n".join(texts)
    if joined.count("\n") >= len(texts):
        joined = "\n".join(text.replace("\n", " ") for text in texts)
    joined = joined.encode(errors="replace").translate(_ALL_ONES).decode() + "\n"
    first = joined[: joined.index("\n") + 1]
    if len(first) * len(texts) == len(joined) and first * len(texts) == joined:
        return [first[:-1]], np.zeros(len(texts), np.intp)
    shapes = joined[:-1].split("\n")
    position = {shape: at for at, shape in enumerate(dict.fromkeys(shapes))}
    return list(position), np.fromiter(map(position.__getitem__, shapes), np.intp, len(shapes))
