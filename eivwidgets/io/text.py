"""Text as rows of cells: its lines, and the separator between the cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from eivwidgets.arrays import FloatArray
from eivwidgets.io import limits
from eivwidgets.io.bulk import NO_NUMBER, plain_rows, unquoted
from eivwidgets.io.cells import Kind, Mark, content_of
from eivwidgets.io.grid import Grid
from eivwidgets.io.lines import Lines

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_NUMERIC = (Kind.NUMBER, Kind.QUANTITY, Kind.TIME)
_DECLARATION = re.compile(r'"?sep=([^"\d.+-])"?[,;\t]*', re.IGNORECASE)
_SPACED_CELL = re.compile(
    r'"((?:[^"]|"")*)"(?![^ \t])'
    r"|((?:\d{1,4}[-/.]\d\d?[-/.]\d{2,4} +(?=\d\d?:\d\d))?[^ \t]+"
    r"(?:(?: +± *| +\+/?- +|(?<=±) +)[^ \t]+| +[AP]M\b|(?<=\d) \(\d+\))?)"
)
_CLOCK = re.compile(r"^\s*\d+:[0-5]\d(?!\d)|10\^")
_SAMPLE_LINES = 20


class TextGrid(Grid):
    """Lines, split when they are asked for. The separator " " stands for any run of blanks."""

    noun = "line"

    def __init__(self, text: str, name: str, separator: str | None = None) -> None:
        self.name, self._lines = name, Lines(text, name)
        self.ends_mid_line = self._lines.ends_mid_line
        declared = _DECLARATION.fullmatch(self._lines[0]) if len(self) else None
        self._is_declared = declared is not None
        self.separator = separator or (declared[1] if declared else _find_separator(self._lines))

    def __len__(self) -> int:
        return len(self._lines)

    def line(self, index: int) -> str:
        return self._lines[index]

    def rows(self, start: int, stop: int) -> list[list[str]]:
        rows = [split(line, self.separator) for line in self._lines.between(start, stop)]
        return [[], *rows[1:]] if rows and start == 0 and self._is_declared else rows

    def numbers(self, start: int, stop: int) -> tuple[FloatArray, Mark] | None:
        # One line shows whether the whole block is worth a try.
        if NO_NUMBER.search(self._lines[start].replace(self.separator, " ")):
            return None
        bare = self._bare(start, stop)
        return plain_rows(*bare) if bare else None

    def columns(self, start: int, stop: int) -> list[list[str]] | None:
        bare = self._bare(start, stop) if start and self.separator not in " |" else None
        if not bare:
            return None
        block, separator = bare
        others = bytes(set(range(256)) - set(f"{separator}\n".encode()))
        skeleton = block.translate(None, others) + b"\n"
        first = skeleton[: skeleton.index(b"\n") + 1]
        if len(first) > limits.MAX_COLUMNS or skeleton != first * (stop - start):
            return None
        cells = block.decode().replace("\r", "").replace("\n", separator).split(separator)
        return [cells[column :: len(first)] for column in range(len(first))]

    def _bare(self, start: int, stop: int) -> tuple[bytes, str] | None:
        """These lines without quotes, and the separator that they then have."""
        block = self._lines.block(start, stop)
        if not self.separator.isascii():
            return None
        if b'"' not in block:
            return block, self.separator
        return None if self.separator in " |" else unquoted(block, self.separator)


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


def _find_separator(lines: Lines) -> str:
    """The separator that cuts the most lines cleanly into numbers."""
    step = max(1, len(lines) // _SAMPLE_LINES)
    picked = sorted({*range(min(len(lines), _SAMPLE_LINES)), *range(0, len(lines), step)})
    sample = [line[:1000] for line in map(lines.__getitem__, picked) if line.strip()]
    sample = [line for line in sample if not line.lstrip().startswith(("#", "%", "//"))] or sample
    if unusual := _unusual_separator(sample):
        return unusual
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


def _unusual_separator(sample: Sequence[str]) -> str | None:
    """A sign such as the colon, if it cuts most lines into nothing but numbers, and no times."""
    for sign in ":~^&":
        cut = [line.split(sign) for line in sample if sign in line and not _CLOCK.search(line)]
        if 2 * sum(all(content_of(c).kind == Kind.NUMBER for c in row) for row in cut) > len(
            sample
        ):
            return sign
    return None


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
