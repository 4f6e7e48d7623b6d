"""What python-calamine does not tell of a sheet: its extent, and how some cells are shown.

It gives 0.02 for a cell that shows 2 %, and a blank for #DIV/0!. Either would be misread. It also
lays a sheet out in full before its size can be asked.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from posixpath import normpath
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from eivwidgets.io import limits
from eivwidgets.io.cells import UNCALCULATED

Position = tuple[int, int]

_BUILT_IN_PERCENT = ("9", "10")
_REFERENCE = re.compile(rb"""\br=["']([A-Za-z]*)([0-9]+)""")
_ROW_OR_FILLED_CELL = re.compile(rb"<(?:\w+:)?(?:c|row(?=[^>]*><(?:\w+:)?c>))\s([^>]*[^/>])>(?!</)")
_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f\b[^>]*/>)(?:<v ?/>|<v></v>)?</c>")


@dataclass
class CellFormats:
    """The cells formatted as per cent, and the texts of those that hold errors."""

    percent: set[Position] = field(default_factory=set)
    errors: dict[Position, str] = field(default_factory=dict)


def is_percent_format(code: str) -> bool:
    """A quoted or escaped % is only printed, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_].', "", code)


def shown_in_xlsx(archive: ZipFile, sheet: str, name: str) -> CellFormats:
    xml = archive.read(_sheet_member(archive, sheet))
    _check_extent(xml, name)
    shown = CellFormats()
    if styles := _percent_styles(archive):
        for match in re.finditer(rb"""\ss=["'](?:%b)["']""" % b"|".join(styles), xml):
            if cell := _cell_around(xml, match.start()):
                shown.percent.add(cell[0])
    for match in re.finditer(rb"""t=["']e["'][^>]*(?<!/)>""", xml):
        if cell := _cell_around(xml, match.start()):
            text = re.search(rb"v>(#[^<]{1,20})<", xml[match.end() : match.end() + 10_000])
            shown.errors[cell[0]] = text[1].decode(errors="replace") if text else "#VALUE!"
    for match in _WITHOUT_VALUE.finditer(xml) if b"<f" in xml else ():
        cell = _cell_around(xml, xml.rfind(b"<c ", 0, match.start()) + 1)
        if cell and b'"str"' not in cell[1]:
            shown.errors[cell[0]] = UNCALCULATED
    return shown


def _cell_around(xml: bytes, at: int) -> tuple[Position, bytes] | None:
    tag = xml[xml.rfind(b"<", 0, at) : xml.find(b">", at)]
    reference = _REFERENCE.search(tag)
    if not reference or not reference[1]:
        return None
    return (int(reference[2]) - 1, _column_number(reference[1]) - 1), tag


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**at for at, code in enumerate(reversed(letters.upper()[:8])))


def _check_extent(xml: bytes, name: str) -> None:
    letters = set(re.findall(rb""" r=["']([A-Za-z]+)""", xml))
    numbers = set(re.findall(rb""" r=["'][A-Za-z]*([0-9]+)""", xml))
    rows, columns = max(map(int, numbers), default=0), max(map(_column_number, letters), default=1)
    if not limits.fits_workbook(rows, columns):
        # Cells that are formatted but empty take no room.
        rows = columns = 1
        for tag in _ROW_OR_FILLED_CELL.finditer(xml):
            if reference := _REFERENCE.search(tag[1]):
                rows = max(rows, int(reference[2]))
                columns = max(columns, _column_number(reference[1]))
                limits.check_workbook_shape(name, rows, columns)


def _sheet_member(archive: ZipFile, sheet: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    entry = next(e for e in book.iterfind(".//{*}sheet") if e.get("name") == sheet)
    key = next(value for attribute, value in entry.items() if attribute.endswith("}id"))
    target = next(link.get("Target", "") for link in links if link.get("Id") == key)
    return target.lstrip("/") if target.startswith(("/", "xl/")) else normpath(f"xl/{target}")


def _percent_styles(archive: ZipFile) -> list[bytes]:
    with suppress(KeyError):
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
        is_percent = dict.fromkeys(_BUILT_IN_PERCENT, True) | {
            entry.get("numFmtId", ""): is_percent_format(entry.get("formatCode", ""))
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        return [
            b"%d" % number
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if is_percent.get(style.get("numFmtId", ""))
        ]
    return []


def shown_in_ods(archive: ZipFile, name: str) -> dict[str, CellFormats]:
    """For every sheet, by its name."""
    walker = _OdsWalker(name)
    parser = expat.ParserCreate()
    parser.StartElementHandler = walker.start
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    return walker.sheets


class _OdsWalker:
    """Follows the position in an OpenDocument sheet, whose rows and cells can be repeated."""

    def __init__(self, name: str) -> None:
        self.sheets: dict[str, CellFormats] = {}
        self._name, self._shown = name, CellFormats()
        self._rows, self._column, self._width = range(0), 0, 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            columns = range(self._column, self._column + repeats)
            self._column = columns.stop
            if kind := attributes.get("calcext:value-type") or attributes.get("office:value-type"):
                self._cell(kind, columns)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
        elif tag == "table:table":
            self._shown = self.sheets[attributes.get("table:name", "")] = CellFormats()
            self._rows, self._width = range(0), 0

    def _cell(self, kind: str, columns: range) -> None:
        self._width = max(self._width, columns.stop)
        if not limits.fits_workbook(self._rows.stop, self._width):
            limits.check_workbook_shape(self._name, self._rows.stop, self._width)
        if kind in ("percentage", "error"):
            positions = [(row, column) for row in self._rows for column in columns]
            if kind == "percentage":
                self._shown.percent.update(positions)
            else:
                self._shown.errors.update(dict.fromkeys(positions, "#VALUE!"))
