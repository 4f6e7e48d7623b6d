"""The list of a class."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from eivwidgets.errors import refusal
from eivwidgets.io import vocabulary as words
from eivwidgets.io.cells.separator import SEPARATORS
from eivwidgets.io.cells.text_grid import TextGrid
from eivwidgets.io.paths import load
from eivwidgets.io.read_options import options_from
from eivwidgets.io.sources.grid import Grid
from eivwidgets.io.sources.pages import pages_of
from eivwidgets.io.sources.text_lines import TextLines
from eivwidgets.io.vocabulary import plain, words_of

_HEADER_WITHIN = 20
_OTHER_HEADINGS = frozenset(
    plain(
        "email mail login user username userid number nr no matrikel matrikelnummer matricule "
        "matricola group gruppe section class klasse sid studentnumber idnumber students pupil "
        "code kod grupa groupe grupo gruppo groep skupina grupp группа"
    ).split()
)


@dataclass(frozen=True)
class Student:
    """`id` is text as it was written, and `name` is empty if the roster gives none."""

    id: str
    name: str = ""


def read_roster(
    path: str | os.PathLike[str], *, sheet: str | int | None = None, encoding: str | None = None
) -> tuple[Student, ...]:
    """The students in a text file or a workbook. The ids are in the column "id", or the first.

    Ids that differ only in case are refused too, as they would be one file on most computers.
    """
    file, content = load(path)
    options = options_from({"sheet": sheet, "encoding": encoding})
    for page in pages_of(content, file.name, options):
        grid = _split_for_names(page.content)
        rows = {at: grid.texts(at) for at in range(len(grid))}
        rows = {at: cells for at, cells in rows.items() if any(cells) and not _is_remark(cells)}
        if rows:
            return _students(grid, rows)
    raise refusal("read_errors.roster.empty", file=file.name)


def _split_for_names(content: TextLines | Grid) -> Grid:
    """Numbers tell nothing here, so the separator is the one that most lines have."""
    if isinstance(content, Grid):
        return content
    lines = content.between(0, len(content))
    sample = [line for line in lines[:200] if line.strip() and not line.startswith("#")]
    counts = {s: sum(s in line for line in sample) for s in SEPARATORS if s != " "}
    separator = next((s for s, n in counts.items() if n and 2 * n >= max(counts.values())), "\t")
    # Under a header of one cell, the comma of "Surname, Name" separates nothing.
    if sample and separator not in sample[0] and _key(sample[0]) in words.PERSON:
        separator = "\t"
    cells = sample[0].split() if sample and not any(counts.values()) else []
    if len(cells) > 1 and _key(cells[0]) == "id" and not _is_heading(sample[0]):
        # The last column takes the rest of the line, as a name has blanks of its own.
        lines = ["\t".join(line.split(maxsplit=len(cells) - 1)) for line in lines]
    return TextGrid(TextLines("\n".join(lines), content.name), separator)


def _is_remark(cells: Sequence[str]) -> bool:
    is_comment = cells[0].startswith(("#", "//", "```")) and not any(map(_is_heading, cells))
    return is_comment or not "".join(cells).strip("-:= ")


def _key(cell: str) -> str:
    return "".join(word for word in words_of(cell) if word != "#")


def _is_heading(cell: str) -> bool:
    names = words.IDENTIFIER | words.PERSON | words.GIVEN_NAME | words.FAMILY_NAME
    return _key(cell) in names | _OTHER_HEADINGS or words_of(cell)[-1:] == ["id"]


def _headings_in(cells: Sequence[str]) -> int:
    return sum(map(_is_heading, cells))


def _without_notes(body: dict[int, list[str]], keys: list[str]) -> dict[int, list[str]]:
    """The rows without notes beside the table, and without a sentence past a gap below it."""
    if keys:
        width = max((at + 1 for at, key in enumerate(keys) if key), default=len(keys))
        body = {at: cells for at, cells in body.items() if any(cells[:width])}
    places = list(body)
    gaps = [at for before, at in pairwise(places) if at > before + 1]

    def is_sentence(at: int) -> bool:
        filled = list(filter(None, body[at]))
        return " " in filled[0] and len(filled) == 1

    if gaps and all(is_sentence(at) == (at >= gaps[-1]) for at in places):
        has_names_first = bool(keys) and keys[0] not in words.IDENTIFIER | _OTHER_HEADINGS
        if not has_names_first:
            return {at: cells for at, cells in body.items() if at < gaps[-1]}
    return body


def _header_row(rows: dict[int, list[str]]) -> int | None:
    head = list(rows)[:_HEADER_WITHIN]
    for at in head:
        if any(_key(cell) in words.IDENTIFIER for cell in rows[at]):
            return at
    # A title such as "Group, A" has a heading's word too, but fewer, and a gap below it.
    best = max(head, key=lambda at: (_headings_in(rows[at]), at + 1 in rows))
    if _headings_in(rows[best]):
        return best
    # An unknown heading shows by having no digit, over ids that all have one.
    firsts = [next(filter(None, rows[at])) for at in head]
    has_digit = [any(map(str.isdigit, text)) for text in firsts]
    return head[0] if len(head) > 1 and not has_digit[0] and all(has_digit[1:]) else None


def _students(grid: Grid, rows: dict[int, list[str]]) -> tuple[Student, ...]:
    header = _header_row(rows)
    keys = [] if header is None else [_key(cell) for cell in rows[header]]
    body = {at: cells for at, cells in rows.items() if header is None or at > header}
    body = _without_notes(body, keys)
    if not body:
        raise refusal("read_errors.roster.no_students", file=grid.name)

    def headed(vocabulary: frozenset[str]) -> list[int]:
        return [column for column, key in enumerate(keys) if key in vocabulary][:1]

    first = min(next(at for at, cell in enumerate(cells) if cell) for cells in body.values())
    first = next((column for column, key in enumerate(keys) if key), first)
    id_column = (headed(frozenset({"id"})) or [first])[0]
    given, family, whole = map(headed, (words.GIVEN_NAME, words.FAMILY_NAME, words.PERSON))
    name_columns = (given or whole) + (family or (whole if given else []))
    students: dict[str, tuple[int, Student]] = {}
    for at, cells in body.items():
        cells = cells + [""] * (len(keys) + id_column + 1 - len(cells))
        # ="007" and '007 are how a spreadsheet is told to keep the zeros.
        identifier = re.sub(r"""^="(.*)"$|^'(?=\d)""", r"\1", cells[id_column])
        if not identifier:
            raise refusal("read_errors.roster.blank_id", place=grid.place(at))
        name = " ".join(filter(None, (cells[column] for column in name_columns)))
        # Two students may have the same name, but never the same id.
        if id_column in name_columns or (header is None and " " in identifier):
            own, count = identifier, 1
            while identifier.casefold() in students:
                count += 1
                identifier, name = f"{own} ({count})", name or own
        earlier, _ = students.setdefault(identifier.casefold(), (at, Student(identifier, name)))
        if earlier != at:
            also = grid.span(earlier, earlier)
            raise refusal(
                "read_errors.roster.same_id", place=grid.place(at), id=identifier, also=also
            )
    return tuple(student for _, student in students.values())
