"""A row above the data as a heading for each column, if it can be one."""

import re
from dataclasses import dataclass

import numpy as np

from eivwidgets.io.cells.cell import Kind, content_of
from eivwidgets.io.cells.scan import Scan
from eivwidgets.io.cells.separator import COMMA_AND_BLANK, SEPARATORS, split
from eivwidgets.io.layout.body import Body, is_units_with_ones
from eivwidgets.io.layout.name_and_unit import heading_from, unit_from
from eivwidgets.io.vocabulary import PROSE, looks_like_unit, plain

_COMMENT_START = re.compile(r"^\s*(?:#+|%+|//|!) ?(?:\s*(?:columns?|fields|units)\s*[:=])?", re.I)
_TOKEN = re.compile(r'"[^"]*"|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+')
_DATE_AND_TIME = re.compile(r"(?i)\b(dat[eau]m?|fecha)\s+(time|\w*zeit|heure|h?ora|tijd?|czas)\b")
_PREFIXES = frozenset({"delta", "sigma", "δ", "σ", "±", "+/-"})


@dataclass(frozen=True)
class HeaderRow:
    """`covered` counts the columns of numbers over which it has a cell."""

    row: int
    cells: list[str]
    covered: int
    is_comment: bool


def header_row(scan: Scan, body: Body, row: int) -> HeaderRow | None:
    if not scan.is_comment[row] and not scan.kinds[:, row].any():
        return None
    cells = cells_as_headings(scan, body, row)
    if cells is None:
        return None
    own = [cells[column] if column < len(cells) else "" for column in body.core]
    kinds = [content_of(text).kind for text in own]
    words = sum(
        kind >= Kind.WORD and not re.fullmatch(r"[-=_*:`~#]+", t)
        for kind, t in zip(kinds, own, strict=True)
    )
    numbers = sum(kind in (Kind.NUMBER, Kind.TIME, Kind.TYPO) for kind in kinds)
    if is_units_with_ones(cells, body.core):
        numbers = 0
    is_title = words == 1 and kinds[0] >= Kind.WORD and len(own) > 1
    is_setting = own[0].endswith((":", "=")) and not own[-1].endswith((":", "="))
    if words <= numbers or is_setting or (is_title and not is_unit_row(cells, body.core)):
        return None
    covered = sum(bool(text) for text in own)
    return HeaderRow(row, cells, covered, bool(scan.is_comment[row]))


def cells_as_headings(scan: Scan, body: Body, row: int) -> list[str] | None:
    """A row as headings, one over each column; None if it cannot be cut so."""
    grid, first = scan.grid, int(body.rows[0])
    width = max(body.core[-1] + 1, int(scan.widths[first]) if grid.separator == " " else 0)
    cells, line = grid.texts(row), grid.line(row)
    if grid.separator == " ":
        # A date and the time after it are one cell, under two words.
        if re.search(r"\d +\d\d?:\d\d", " ".join(c for c in grid.texts(first) if " " in c)):
            line = _DATE_AND_TIME.sub(r'"\1 \2"', line, count=1)
        for text in (_COMMENT_START.sub("", line), line):
            widest = int(scan.widths[body.rows].max())
            for wanted in dict.fromkeys((width, body.core[-1] + 1, widest, widest + 1)):
                if spaced := _spaced_headings(text, wanted):
                    return spaced
        spaced = _spaced_headings(line, width - 1)
        return ["", *spaced] if spaced and _has_row_names(scan, body, line) else None
    if scan.is_comment[row]:
        bare = _COMMENT_START.sub("", line)
        if len(cells) < width and grid.separator:
            return _spaced_headings(bare, width)
        # "% ethanol" is a heading, unless other lines show that % starts a comment.
        if (
            not cells[0].startswith("%")
            or scan.is_comment[:first].sum() > 1
            or cells[0][1:2].isalpha()
        ):
            cells[0] = _COMMENT_START.sub("", cells[0]).strip().strip('"')
    elif len(cells) == body.core[-1] and grid.separator and _has_row_names(scan, body, ""):
        return ["", *cells]
    elif grid.separator == COMMA_AND_BLANK:
        return [cell.strip() for cell in split(line, ",")]
    elif len(cells) == 1 and grid.separator == "\t":
        # Symbols typed with blanks over pasted columns. The words of a title are longer.
        spaced = _spaced_headings(line, width)
        if spaced and all(h.unit or len(h.name) < 3 for h in map(heading_from, spaced)):
            return spaced
    return cells


def _has_row_names(scan: Scan, body: Body, line: str) -> bool:
    """Whether the first column names the rows and has no heading, as R and pandas print it."""
    first = int(body.rows[0])
    is_text = bool((scan.kinds[0, body.rows] >= Kind.WORD.value).all())
    is_quoted = scan.grid.line(first).startswith('"') and not scan.grid.line(first).endswith('"')
    counts_up = bool((np.diff(scan.values[0, body.rows]) == 1).all())
    return is_text or is_quoted or (counts_up and line[:1].isspace())


def _spaced_headings(line: str, width: int) -> list[str] | None:
    """A line cut into `width` headings, though blanks both part them and occur in them."""
    tokens = _TOKEN.findall(line[:5000])
    cuts = [
        _joined(tokens, {"/"}, set()),
        re.split(r"\s{2,}|\t", line.strip()),
        *(split(line, s) for s in SEPARATORS if s != " " and s in line),
        _joined(tokens, {"/", "in", "of"}, _PREFIXES),
        tokens,
    ]
    for cut in cuts:
        cells = [re.sub(r"^\d+:(?=\D)", "", cell.strip().strip('"')) for cell in cut]
        is_prose = any(cell.lower() in PROSE for cell in cells if cell[1:].islower())
        has_stray_unit = len({is_bracketed(cell) for cell in cells if cell != "-"}) > 1
        if len(cells) == width and all(cells) and not is_prose and not has_stray_unit:
            return cells
    return None


def _joined(tokens: list[str], links: set[str], prefixes: frozenset[str] | set[str]) -> list[str]:
    cells: list[str] = []
    for before, token in zip(["", *tokens], tokens, strict=False):
        is_unit = is_bracketed(token) and not is_bracketed(before)
        if cells and (is_unit or token in links or before in links or plain(before) in prefixes):
            cells[-1] += f" {token}"
        else:
            cells.append(token)
    return cells


def is_bracketed(text: str) -> bool:
    return text[:1] + text[-1:] in ("()", "[]", "{}") and text.count(text[0]) == 1


def is_unit_row(cells: list[str], core: list[int]) -> bool:
    own = [cells[column] for column in core if column < len(cells) and unit_from(cells[column])]
    units = sum(is_bracketed(text) or looks_like_unit(unit_from(text)) for text in own)
    named = (t for t in own if " (" in t or not looks_like_unit(unit_from(t)))
    has_names = any(heading_from(text).unit for text in named)
    # Half the alphabet is units, so a row such as "t, V, dt, dV" must have nothing else.
    is_symbols = all(len(text) == 1 or text[1:] in own for text in own)
    needed = len(own) if is_symbols else len(own) / 2
    return bool(own) and units >= needed and not has_names
