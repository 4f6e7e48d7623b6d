"""The headings above the data, and their row of units."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from eivwidgets.errors import InputError
from eivwidgets.io.cells import Kind, content_of
from eivwidgets.io.headings import Heading, heading_from, unit_from
from eivwidgets.io.layout import Body, is_units_with_ones
from eivwidgets.io.options import Options
from eivwidgets.io.scanning import Scan
from eivwidgets.io.text import SEPARATORS, split
from eivwidgets.io.vocabulary import (
    GENERIC,
    PROSE,
    UNCERTAINTY,
    looks_like_unit,
    plain,
    words_of,
)

_MOST_ROWS_ABOVE = 40
_COMMENT_START = re.compile(r"^\s*(?:#+|%+|//|!) ?(?:\s*(?:columns?|fields|units)\s*[:=])?", re.I)
_TOKEN = re.compile(r'"[^"]*"|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+')
_DATE_AND_TIME = re.compile(r"(?i)\b(dat[eau]m?|fecha)\s+(time|\w*zeit|heure|h?ora|tijd?|czas)\b")
_PREFIXES = frozenset({"delta", "sigma", "δ", "σ", "±", "+/-"})


@dataclass(frozen=True)
class Header:
    """`width` counts the header's cells, empty ones included. With no header it is 0."""

    headings: tuple[Heading, ...] = ()
    row: int | None = None
    unit_row: int | None = None
    width: int = 0

    def heading(self, column: int) -> Heading:
        return self.headings[column] if column < len(self.headings) else Heading()


@dataclass(frozen=True)
class _Candidate:
    row: int
    cells: list[str]
    covered: int
    is_comment: bool


def find_header(scan: Scan, body: Body, options: Options) -> Header:
    if options.header is False:
        return Header()
    first = int(body.rows[0])
    if options.header:
        return _given_header(scan, body, options.header - 1, first)
    ceiling = 0 if options.lines else body.ceiling
    above = range(first - 1, max(ceiling, first - _MOST_ROWS_ABOVE) - 1, -1)
    found = [c for row in above if (c := _candidate(scan, body, row))]
    if not found and options.lines:
        top = reversed(range(min(first, _MOST_ROWS_ABOVE)))
        found = [c for row in top if (c := _candidate(scan, body, row))]
    groups = [
        _nearest_group(scan, [c for c in found if c.is_comment == is_comment], body.core)
        for is_comment in (False, True)
    ]
    group = max(groups, key=lambda own: max((c.covered for c in own), default=0))
    if len(group) == 1 and is_unit_row(group[0].cells, body.core):
        # Names in a comment over plain units, or the other way round.
        group = sorted(groups[0][-1:] + groups[1][-1:], key=lambda candidate: candidate.row)
    elif group and groups[1] and groups[1][0].row == group[-1].row + 1:
        # Plain names over units in a comment.
        group = group + [c for c in groups[1][:1] if is_unit_row(c.cells, body.core)]
    return _header_of(group, body.core) if group else Header()


def _given_header(scan: Scan, body: Body, row: int, first: int) -> Header:
    cells = _cells(scan, body, row)
    if cells is None:
        raise InputError(
            f"{scan.grid.place(row)} cannot be cut into one heading for each column. Put quotes "
            "round the headings that hold spaces."
        )
    group = [_Candidate(row, cells, len(body.core), is_comment=False)]
    below = _candidate(scan, body, row + 1) if row + 1 < first else None
    if below and is_unit_row(below.cells, body.core):
        group.append(below)
    return _header_of(group, body.core)


def _nearest_group(scan: Scan, found: list[_Candidate], core: list[int]) -> list[_Candidate]:
    """The candidates next to each other that are nearest the data, from the top down."""
    group = found[:1]
    for candidate in found[1:]:
        is_next = scan.is_comment[candidate.row + 1 : group[-1].row].all()
        wants_names = len(group) == 1 and all(_is_bracketed(c) for c in group[0].cells if c)
        if not (is_next or wants_names):
            break
        group.append(candidate)
    return group[::-1]


def _candidate(scan: Scan, body: Body, row: int) -> _Candidate | None:
    if not scan.is_comment[row] and not scan.kinds[:, row].any():
        return None
    cells = _cells(scan, body, row)
    if cells is None:
        return None
    own = [cells[column] if column < len(cells) else "" for column in body.core]
    kinds = [content_of(text).kind for text in own]
    words = sum(
        kind >= Kind.WORD and not re.fullmatch(r"[-=_*:`~#]+", t)
        for kind, t in zip(kinds, own, strict=True)
    )
    numbers = sum(kind in (Kind.NUMBER, Kind.TIME, Kind.TYPO) for kind in kinds)
    numbers *= not is_units_with_ones(cells, body.core)
    is_title = words == 1 and kinds[0] >= Kind.WORD and len(own) > 1
    is_setting = own[0].endswith((":", "=")) and not own[-1].endswith((":", "="))
    if words <= numbers or is_setting or (is_title and not is_unit_row(cells, body.core)):
        return None
    covered = sum(bool(text) for text in own)
    return _Candidate(row, cells, covered, bool(scan.is_comment[row]))


def _cells(scan: Scan, body: Body, row: int) -> list[str] | None:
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
        is_prose = any(cell.lower() in PROSE for cell in cells if len(cell) > 1)
        has_stray_unit = len({_is_bracketed(cell) for cell in cells if cell != "-"}) > 1
        if len(cells) == width and all(cells) and not is_prose and not has_stray_unit:
            return cells
    return None


def _joined(tokens: list[str], links: set[str], prefixes: frozenset[str] | set[str]) -> list[str]:
    cells: list[str] = []
    for before, token in zip(["", *tokens], tokens, strict=False):
        is_unit = _is_bracketed(token) and not _is_bracketed(before)
        if cells and (is_unit or token in links or before in links or plain(before) in prefixes):
            cells[-1] += f" {token}"
        else:
            cells.append(token)
    return cells


def _is_bracketed(text: str) -> bool:
    return text[:1] + text[-1:] in ("()", "[]", "{}") and text.count(text[0]) == 1


def is_unit_row(cells: list[str], core: list[int]) -> bool:
    own = [cells[column] for column in core if column < len(cells) and unit_from(cells[column])]
    units = sum(_is_bracketed(text) or looks_like_unit(unit_from(text)) for text in own)
    has_names = any(heading_from(t).unit for t in own if " (" in t or not looks_like_unit(t))
    # Half the alphabet is units, so a row such as "t, V, dt, dV" must have nothing else.
    is_symbols = all(len(text) == 1 or text[1:] in own for text in own)
    needed = len(own) if is_symbols else len(own) / 2
    return bool(own) and units >= needed and not has_names


def _telling(candidate: _Candidate) -> int:
    """How many cells carry a unit or speak of an uncertainty, as those of a title rarely do."""
    count = sum(
        bool(heading_from(text).unit or UNCERTAINTY & set(words_of(text)) or text[:2] == "u(")
        for text in candidate.cells
    )
    return count if count > 1 else 0


def _header_of(group: list[_Candidate], core: list[int]) -> Header:
    units = next(
        (
            below
            for above, below in pairwise(group)
            if is_unit_row(below.cells, core)
            and above.covered >= below.covered
            # Under "Time, Force" and over "s, N", the row "t, F" holds symbols and not units.
            and not any(c.row > below.row and _is_surer(c, below, core) for c in group)
        ),
        None,
    )
    rows = [c for c in group if units is None or c.row < units.row]
    names = max(rows, key=lambda c: (c.covered, _telling(c), c.row))
    upper = next((c.cells for c in reversed(rows) if c.row < names.row), [])
    texts = _with_groups(names.cells, upper)
    unit_cells = units.cells if units else []
    headings = tuple(
        heading_from(
            text,
            unit_from(unit_cells[column]) if column < len(unit_cells) else "",
            others=texts,
            alias=upper[column] if column < len(upper) else "",
        )
        for column, text in enumerate(texts)
    )
    return Header(headings, names.row, units.row if units else None, len(names.cells))


def _is_surer(lower: _Candidate, upper: _Candidate, core: list[int]) -> bool:
    def count(candidate: _Candidate) -> int:
        return sum(looks_like_unit(unit_from(text)) for text in candidate.cells)

    return is_unit_row(lower.cells, core) and count(lower) >= count(upper)


def _with_groups(names: list[str], upper: list[str]) -> list[str]:
    """Under a heading merged over columns, "value" stands for it; and x under "Error" is one."""
    texts, merged = list(names), ""
    for column, name in enumerate(names):
        group = upper[column] if column < len(upper) else ""
        merged, lower = group or merged, heading_from(name)
        if group and (plain(lower.name) in GENERIC or not lower.name):
            has_unit = lower.unit and not heading_from(group).unit
            texts[column] = f"{group} ({lower.unit})" if has_unit else group
        elif plain(merged) in UNCERTAINTY and name in names[:column]:
            texts[column] = f"{merged} {name}"
    return texts
