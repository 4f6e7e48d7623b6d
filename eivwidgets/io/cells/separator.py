"""The separator between the cells of a line, and a line cut at it."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from eivwidgets.io.cells.cell import Kind, content_of
from eivwidgets.io.sources.text_lines import TextLines

# The separator of lines such as "1, 3,15", whose numbers have decimal commas.
COMMA_AND_BLANK = ", "
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_NUMERIC = (Kind.NUMBER, Kind.QUANTITY, Kind.TIME)
_SPACED_CELL = re.compile(
    r'"((?:[^"]|"")*)"(?![^ \t])'
    r"|((?:\d{1,4}[-/.]\d\d?[-/.]\d{2,4} +(?=\d\d?:\d\d))?[^ \t]+"
    r"(?:(?: +± *| +\+/?- +|(?<=±) +)[^ \t]+| +[AP]M\b|(?<=\d) \(\d+\))?)"
)
_CLOCK = re.compile(r"^\s*\d+:[0-5]\d(?!\d)|10\^")
_SAMPLE_LINES = 20


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = re.sub(r"(?<=\d)\s+#(?![A-Z/0]+[!?]|N/A).*", "", line)
        return [bare or inner.replace('""', '"') for inner, bare in _SPACED_CELL.findall(line)]
    if separator == "|":
        return [cell.strip(" *`") for cell in line.strip().removeprefix("|").split("|")]
    if '"' in line and len(separator) == 1:
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            # A quote that is never closed, such as a ditto mark, must not swallow its neighbours.
            if line.count('"') % 2 == 0 or separator not in cells[-1]:
                return cells
    return line.split(separator)


def find_separator(lines: TextLines) -> str:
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
    if separator == "\t" and (_tabs_only_align(sample) or _has_blanks_for_tabs(sample)):
        return " "
    if separator in ", " and _has_commas_in_both_roles(sample):
        return COMMA_AND_BLANK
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


def _has_blanks_for_tabs(sample: Sequence[str]) -> bool:
    """Whether some rows of numbers have blanks where the others have tabs, and lack no cell."""
    rows = [line for line in sample if _cleanness(split(line, " ")) == 1]
    rows = [line for line in rows if content_of(split(line, " ")[0]).kind in _NUMERIC]
    is_miscut = (
        content_of(cell).kind > Kind.TIME
        and all(c.kind == Kind.NUMBER for c in map(content_of, cell.split()))
        for line in rows
        for cell in line.split("\t")
    )
    return len({len(split(line, " ")) for line in rows}) == 1 and any(is_miscut)


def _has_commas_in_both_roles(sample: Sequence[str]) -> bool:
    """Whether a blank follows each comma that separates, and none follows a decimal comma."""
    rows = [line.split(COMMA_AND_BLANK) for line in sample if re.search(r"\d,\d", line)]
    cells = [cell.strip() for row in rows for cell in row if "," in cell]
    if 2 * len(rows) < len(sample) or len({len(row) for row in rows}) != 1 or len(rows[0]) < 2:
        return False
    headings = [line for line in sample if "," in line and not re.search(r"\d,\d", line)]
    agrees = all(line.count(",") == len(rows[0]) - 1 for line in headings[-1:])
    return agrees and all(re.fullmatch(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?", cell) for cell in cells)


def _blanks_fit_better(sample: Sequence[str]) -> bool:
    """For lines such as "1,5 127,5", which commas cut into numbers as well as blanks do."""

    def agreeing(separator: str) -> int:
        widths = Counter(len(split(line, separator)) for line in sample)
        return max((count for width, count in widths.items() if width > 1), default=0)

    return agreeing(" ") >= agreeing(",") and not any(
        ", " in line or ":" in line for line in sample
    )
