"""The parts of a file that may each hold a table: its text, or the sheets of a workbook."""

from collections.abc import Iterator
from dataclasses import dataclass

from eivwidgets.errors import refusal
from eivwidgets.io import size_limits
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.sources.charset import decode
from eivwidgets.io.sources.grid import CellGrid
from eivwidgets.io.sources.tabular import is_tabular, without_markup
from eivwidgets.io.sources.text_lines import TextLines
from eivwidgets.io.sources.workbook import Workbook, is_workbook
from eivwidgets.messages import Message

# What other formats start with, in small letters.
_OTHER_FORMATS = {
    "pdf": (b"%pdf",),
    "picture": (b"\x89png", b"\xff\xd8\xff"),
    "compressed": (b"\x1f\x8b",),
    "rtf": (b"{\\rtf",),
}
_MARKUP = ("<!doctype", "<html", "<?xml", "<table", '{"', "{\n", "{\r", "[{")


@dataclass(frozen=True)
class SourcePage:
    """`separator` is one that the format implies. `codecs` has the guessed one, and its rivals."""

    content: TextLines | CellGrid
    account: tuple[Message, ...] = ()
    separator: str | None = None
    codecs: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None


def pages_of(content: bytes, name: str, options: ReadOptions) -> Iterator[SourcePage]:
    """The text, the sheet that is asked for, or the visible sheets."""
    size_limits.check_file_size(name, len(content))
    if not is_workbook(content):
        yield _text_page(content, name, options)
        return
    book = Workbook(content, name)
    if not book.sheets:
        raise refusal("read_errors.no_sheet_of_cells", file=name)
    wanted = book.visible or book.sheets if options.sheet is None else [book.find(options.sheet)]
    for sheet in wanted:
        yield sheet_page(book, sheet)


def sheet_page(book: Workbook, sheet: str) -> SourcePage:
    others = [other for other in book.sheets if other != sheet]
    key = "read.sheet.among" if others else "read.sheet"
    account = Message(key, sheet=sheet, format=book.format, others=others[:100])
    return SourcePage(book.grid(sheet), (account,), sheets=tuple(book.sheets), sheet=sheet)


def text_of(content: bytes, name: str) -> str:
    """The text of a file in any encoding. `name` is for the messages."""
    return decode(content, name).content.decode()


def _text_page(content: bytes, name: str, options: ReadOptions) -> SourcePage:
    if options.sheet not in (None, 0, "0"):
        raise refusal("read_errors.no_sheets", file=name)
    for kind, starts in _OTHER_FORMATS.items():
        if content[:8].lower().startswith(starts):
            raise refusal(f"read_errors.other_format.{kind}", file=name)
    decoded = decode(content, name, options.encoding)
    content, head = decoded.content, decoded.content[:20_000].decode(errors="replace")
    start = head[:200].lstrip().lower()
    if start.startswith("<") and "<document>" in start:
        raise refusal("read_errors.other_format.logger_pro", file=name)
    if start.startswith(_MARKUP):
        raise refusal("read_errors.other_format.markup", file=name)
    separator = "&" if is_tabular(head) else None
    lines = TextLines(without_markup(content.decode()) if separator else content, name)
    return SourcePage(lines, (decoded.account,), separator, (decoded.codec, *decoded.rivals))
