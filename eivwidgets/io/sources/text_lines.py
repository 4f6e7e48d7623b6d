"""The lines of a text, kept in one piece, as a million separate strings are slow and large."""

import re
from itertools import pairwise

import numpy as np

from eivwidgets.io import size_limits
from eivwidgets.io.questions import FileName

_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) ?"(?:[^"]|"")*$')
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*"(?:$|[,;\t|])')
_DATA_LINE = re.compile(r"(?:[^,;\t]*[,;\t])?\s*-?[\d.]+\s*[,;\t]\s*-?\d")
_MOST_LINES_IN_A_CELL = 20
_PIECE = 1 << 18


class TextLines:
    """Lines with any ends. A quoted cell of several lines is brought onto its first."""

    def __init__(self, text: str | bytes, name: FileName) -> None:
        self.name = name
        content = text.encode(errors="replace") if isinstance(text, str) else text
        if b"\r" in content and _has_lone_return(content):
            # A file that passed twice through Windows ends its lines with two returns.
            content = (
                content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            )
        self._index(content)
        self.ends_mid_line = not content.endswith(b"\n")
        if b'"' in content:
            self._join_quoted()

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> str:
        return self.block(index, index + 1).decode()

    def block(self, start: int, stop: int) -> bytes:
        """These lines in UTF-8, without the end of the last. The others may end in CR LF."""
        stop = min(stop, len(self))
        return self._content[self._starts[start] : self._starts[stop] - 1].removesuffix(b"\r")

    def between(self, start: int, stop: int) -> list[str]:
        if start >= min(stop, len(self)):
            return []
        return self.block(start, stop).decode().replace("\r", "").split("\n")

    def _index(self, content: bytes) -> None:
        codes, ends, count = np.frombuffer(content, np.uint8), [], 0
        # In pieces that stay in the processor's cache, and that stop at the limit.
        for start in range(0, len(codes), _PIECE):
            ends.append(np.flatnonzero(codes[start : start + _PIECE] == ord("\n")) + (start + 1))
            count += len(ends[-1])
            size_limits.check_shape(self.name, count)
        last = [len(content) + 1] if content and not content.endswith(b"\n") else []
        self._content = content
        self._starts = np.concatenate([[0], *ends, np.array(last, np.intp)])
        size_limits.check_line_length(self.name, int(np.diff(self._starts).max(initial=1)) - 1)

    def _join_quoted(self) -> None:
        is_quote = np.frombuffer(self._content, np.uint8) == ord('"')
        counts = np.add.reduceat(is_quote.view(np.uint8), self._starts[:-1], dtype=np.uint8)
        odd = np.flatnonzero(counts % 2).tolist()
        pieces, done = [], 0
        for first, last in pairwise(odd):
            if first < done or last - first >= _MOST_LINES_IN_A_CELL:
                continue
            own = self.between(first, last + 1)
            # Two ditto marks must not swallow the points between them.
            is_cell = not any(map(_DATA_LINE.match, own[1:]))
            if is_cell and _OPEN_QUOTE.search(own[0]) and _CLOSING_QUOTE.match(own[-1]):
                pieces.append(self._content[self._starts[done] : self._starts[first]])
                # Empty comments keep the later lines at their numbers.
                pieces.append((" ".join(own) + "\n#" * (last - first) + "\n").encode())
                done = last + 1
        if pieces:
            self._index(b"".join([*pieces, self._content[self._starts[done] :]]))


def _has_lone_return(content: bytes) -> bool:
    codes = np.frombuffer(content, np.uint8)
    return bool(((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))).any() or codes[-1] == 13)
