"""Many cells as places in one array of bytes, as a million separate strings are slow and large."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import BoolArray, IntArray

Codes = NDArray[np.uint8]

# The room before the first cell and after the last, and so the widest that can be taken at once.
WIDEST = 64
_MARGIN = b"\n" * WIDEST


@dataclass(frozen=True)
class Spans:
    """Each cell is `codes[start:end]`, in UTF-8."""

    codes: Codes
    starts: IntArray
    ends: IntArray

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: IntArray | BoolArray | slice) -> "Spans":
        return Spans(self.codes, self.starts[rows], self.ends[rows])

    def text(self, at: int) -> str:
        return self.codes[self.starts[at] : self.ends[at]].tobytes().decode()

    def texts(self) -> list[str]:
        content = self.codes.tobytes()
        places = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        return [content[start:end].decode() for start, end in places]

    def stripped(self) -> "Spans":
        starts, ends = self.starts, self.ends
        for _ in range(WIDEST):
            before, after = self.codes[starts] == ord(" "), self.codes[ends - 1] == ord(" ")
            before &= starts < ends
            after &= starts + before < ends
            if not (before.any() or after.any()):
                break
            starts, ends = starts + before, ends - after
        return Spans(self.codes, starts, ends)

    def window(self, starts: IntArray, width: int) -> Codes:
        """A row of `width` bytes from each start."""
        count = len(self.codes) - width + 1
        overlapping = np.ndarray(count, f"V{width}", self.codes, strides=(1,))
        return overlapping[starts].view(np.uint8).reshape(len(starts), width)

    def encoded(self) -> NDArray[np.bytes_] | None:
        """The cells as one array of texts, unless one is too long for that."""
        lengths = self.ends - self.starts
        width = max(1, int(lengths.max(initial=0)))
        if width > WIDEST:
            return None
        letters = self.window(self.starts, width)
        if lengths.min(initial=width) < width:
            letters *= np.arange(width, dtype=np.uint8) < lengths.astype(np.uint8)[:, None]
        return letters.view(f"S{width}")[:, 0]


def spans_of(texts: Sequence[str]) -> Spans | None:
    """None if a text has several lines."""
    codes = _with_margins("\n".join(texts).encode(errors="replace"))
    columns = _columns(codes, codes == ord("\n"), len(texts))
    return columns[0] if columns and len(columns) == 1 else None


def columns_of(block: bytes, separator: str, rows: int) -> list[Spans] | None:
    """Lines as columns, if all have as many cells, and any quotes each wrap a whole cell."""
    block = block.replace(b"\r", b"") if b"\r" in block else block
    codes, sign = _with_margins(block), ord(separator)
    if separator == " ":
        return None if b'"' in block else _between_blanks(codes, rows)
    is_edge = (codes == ord("\n")) | (codes == sign)
    if b'"' not in block:
        return _columns(codes, is_edge, rows)
    is_quote = codes == ord('"')
    is_inside = np.bitwise_xor.accumulate(is_quote.view(np.uint8)).view(bool)
    is_edge &= ~is_inside
    opens_late = (is_quote & is_inside)[1:] & ~is_edge[:-1]
    closes_early = (is_quote & ~is_inside)[:-1] & ~is_edge[1:]
    if is_inside[-1] or opens_late.any() or closes_early.any():
        return None
    unquoted = []
    for column in _columns(codes, is_edge, rows) or []:
        is_quoted = is_quote[column.starts]
        unquoted.append(Spans(codes, column.starts + is_quoted, column.ends - is_quoted))
    return unquoted or None


def _with_margins(block: bytes) -> Codes:
    return np.frombuffer(b"".join((_MARGIN, block, _MARGIN)), np.uint8)


def _columns(codes: Codes, is_edge: BoolArray, rows: int) -> list[Spans] | None:
    edges = np.flatnonzero(is_edge)[WIDEST - 1 : 1 - WIDEST]
    width, rest = divmod(len(edges) - 1, rows)
    if rest or not width or not (codes[edges[width::width]] == ord("\n")).all():
        return None
    return [
        Spans(codes, edges[at:-1:width] + 1, edges[at + 1 :: width].copy()) for at in range(width)
    ]


def _between_blanks(codes: Codes, rows: int) -> list[Spans] | None:
    is_end = codes == ord("\n")
    is_blank = is_end | (codes == ord(" ")) | (codes == ord("\t"))
    turns = np.flatnonzero(is_blank[1:] != is_blank[:-1]) + 1
    starts, ends = turns[::2], turns[1::2]
    width, rest = divmod(len(starts), rows)
    line_ends = np.flatnonzero(is_end)[WIDEST : WIDEST + rows]
    if rest or not width:
        return None
    ends_in_time = (ends[width - 1 :: width] <= line_ends).all()
    if not ends_in_time or not (starts[width::width] > line_ends[:-1]).all():
        return None
    return [Spans(codes, starts[at::width].copy(), ends[at::width].copy()) for at in range(width)]
