"""Text as rows of cells: its lines, and the separator between the cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np
import orjson

from eivwidgets.arrays import FloatArray
from eivwidgets.files import limits
from eivwidgets.files.cells import Kind, Mark, content_of
from eivwidgets.files.grid import Grid

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_NUMERIC = (Kind.NUMBER, Kind.QUANTITY, Kind.TIME)
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)
_SPACED_CELL = re.compile(
    r'"((?:[^"]|"")*)"(?![^ \t])'
    r"|((?:\d{1,4}[-/.]\d\d?[-/.]\d{2,4} +(?=\d\d?:\d\d))?[^ \t]+"
    r"(?:(?: +± *| +\+/?- +|(?<=±) +)[^ \t]+| +[AP]M\b)?)"
)
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) ?"(?:[^"]|"")*$')
_DATA_LINE = re.compile(r"(?:[^,;\t]*[,;\t])?\s*-?[\d.]+\s*[,;\t]\s*-?\d")
_MOST_LINES_IN_A_CELL = 20
_SAMPLE_LINES = 30


class TextGrid(Grid):
    """Lines, split when they are asked for. The separator " " stands for any run of blanks."""

    noun = "line"

    def __init__(self, text: str, name: str, separator: str | None = None) -> None:
        if "\r" in text:
            text = re.sub("\r+\n", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
            text = text.replace("\r", "\n")
        limits.check_shape(name, text.count("\n"))
        lines = text.split("\n")
        self.ends_mid_line = bool(lines[-1].strip())
        if not lines[-1]:
            lines.pop()
        limits.check_line_length(name, max(map(len, lines), default=0))
        if '"' in text:
            _join_quoted_lines(lines, name)
        if lines and (declared := _DECLARATION.fullmatch(lines[0])) and declared[1] != '"':
            separator, lines[0] = separator or declared[1], ""
        self.name, self._lines = name, lines
        self.separator = separator or _find_separator(lines)

    def __len__(self) -> int:
        return len(self._lines)

    def line(self, index: int) -> str:
        return self._lines[index]

    def rows(self, start: int, stop: int) -> list[list[str]]:
        return [split(line, self.separator) for line in self._lines[start:stop]]

    def numbers(self, start: int, stop: int) -> tuple[FloatArray, Mark] | None:
        lines = self._lines[start:stop]
        text = "\n".join(lines)
        if not text.isascii() or not self.separator.isascii():
            return None
        block, separator = text.encode(), self.separator.encode()
        has_comma = separator != b"," and b"," in block
        if has_comma and b"." in block:
            return None
        mark = Mark.COMMA_UNSEEN if has_comma else Mark.POINT_UNSEEN if b"." in block else Mark.NONE
        values = _plain_numbers(block.replace(b",", b".") if has_comma else block, separator)
        if values is None or len(values) != len(lines) or not np.isfinite(values).all():
            return None
        return values, mark


def _plain_numbers(block: bytes, separator: bytes) -> FloatArray | None:
    skeleton = block.translate(None, b"0123456789.+-eE" + (b"" if separator == b" " else b" "))
    if skeleton.translate(None, separator + b"\n" + (b"\t" if separator == b" " else b"")):
        return None
    if not re.search(rb"\d", block):
        return None
    first = skeleton.partition(b"\n")[0]
    count = skeleton.count(b"\n") + 1
    if skeleton + b"\n" == (first + b"\n") * count:
        # A JSON parser rounds as exactly as Python does, and is four times as fast as NumPy's.
        with suppress(ValueError):
            commas = bytes.maketrans(separator + b"\n", b",,")
            numbers = orjson.loads(b"[" + block.translate(commas) + b"]")
            return np.fromiter(numbers, float, len(numbers)).reshape(count, len(first) + 1)
    with suppress(ValueError):
        delimiter = None if separator == b" " else separator.decode()
        return np.loadtxt(block.decode().split("\n"), delimiter=delimiter, comments=None, ndmin=2)
    return None


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = re.sub(r"(?<=\d)\s+#(?![A-Z/0]+[!?]|N/A).*", "", line)
        return [bare or inner.replace('""', '"') for inner, bare in _SPACED_CELL.findall(line)]
    if separator == "|":
        return [cell.strip(" *`") for cell in line.strip().removeprefix("|").split("|")]
    if '"' in line:
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            # A quote that is never closed, such as a ditto mark, must not swallow its neighbours.
            if line.count('"') % 2 == 0 or separator not in cells[-1]:
                return cells
    return line.split(separator)


def _join_quoted_lines(lines: list[str], name: str) -> None:
    """Bring a quoted cell of several lines onto its first. Empty comments keep the numbering."""
    odd = [index for index, line in enumerate(lines) if line.count('"') % 2]
    for start, end in pairwise(odd):
        if (
            end - start < _MOST_LINES_IN_A_CELL
            and _OPEN_QUOTE.search(lines[start])
            and re.match(r'(?:[^"]|"")*"(?:$|[,;\t|])', lines[end])
            and not any(_DATA_LINE.match(line) for line in lines[start + 1 : end + 1])
        ):
            lines[start] = " ".join(lines[start : end + 1])
            lines[start + 1 : end + 1] = ["#"] * (end - start)
            limits.check_line_length(name, len(lines[start]))


def _find_separator(lines: Sequence[str]) -> str:
    """The separator that cuts the most lines cleanly into numbers."""
    step = max(1, len(lines) // _SAMPLE_LINES)
    picked = sorted({*range(min(len(lines), _SAMPLE_LINES)), *range(0, len(lines), step)})
    sample = [lines[i][:1000] for i in picked if lines[i].strip()]
    sample = [line for line in sample if not line.lstrip().startswith(("#", "%", "//"))] or sample
    scores = {
        separator: sum(_cleanness(split(line, separator)) for line in sample)
        for separator in SEPARATORS
        if separator == " " or any(separator in line for line in sample)
    }
    best = max(scores.values())
    if best == 0:
        counts = {s: sum(s in line for line in sample) for s in SEPARATORS if s != " "}
        return max(counts, key=counts.__getitem__) if any(counts.values()) else " "
    # A comma or a blank also occurs inside cells, and the others hardly do, so they go first.
    separator = next(s for s, score in scores.items() if score > 0.6 * best)
    if separator == "\t" and _tabs_only_align(sample):
        return " "
    if separator == "," and scores[" "] >= scores[","] and _blanks_fit_better(sample):
        return " "
    return separator


def _cleanness(cells: Sequence[str]) -> float:
    kinds = [content_of(cell).kind for cell in cells[:40]]
    if sum(kind in _NUMERIC for kind in kinds) < 2:
        return 0
    is_miscut = any(
        kind == Kind.TYPO and re.search(r"\d[\s,;|]", cell.strip())
        for kind, cell in zip(kinds, cells, strict=False)
    )
    return 0.5 if is_miscut else 1


def _tabs_only_align(sample: Sequence[str]) -> bool:
    """Whether a run of tabs is one separator, and not a run of empty cells."""
    rows = [line.rstrip().split("\t") for line in sample if "\t" in line.strip()]
    filled = {sum(bool(cell.strip()) for cell in row) for row in rows}
    raw_widths = {line.count("\t") for line in sample if "\t" in line.strip()}
    return len(filled) == 1 and len({len(row) for row in rows}) > 1 and len(raw_widths) > 1


def _blanks_fit_better(sample: Sequence[str]) -> bool:
    """For lines such as "1,5 127,5", which commas cut into numbers as well as blanks do."""

    def agreeing(separator: str) -> int:
        widths = Counter(len(split(line, separator)) for line in sample)
        return max((count for width, count in widths.items() if width > 1), default=0)

    return agreeing(" ") >= agreeing(",") and not any(
        ", " in line or ":" in line for line in sample
    )
