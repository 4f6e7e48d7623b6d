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

from eivwidgets.io import size_limits

Position = tuple[int, int]
UNCALCULATED = "#UNCALCULATED!"

_BUILT_IN_PERCENT = ("9", "10")
_REFERENCE = re.compile(rb"""\br=["']([A-Za-z]*)([0-9]+)""")
_ROW_OR_FILLED_CELL = re.compile(rb"<(?:\w+:)?(?:c|row(?=[^>]*><(?:\w+:)?c>))\s([^>]*[^/>])>(?!</)")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]+)([0-9]+):[A-Z]+([0-9]+)""")
_ODS_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(\d+)H(\d+)M([\d.]+)S")
_WITH_ZERO = re.compile(rb"(?:</f>|<f\b[^>]*/>)<v>0(?:\.0)?</v>")
_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f\b[^>]*/>)(?:<v ?/>|<v></v>)?</c>")


@dataclass
class CellFormats:
    """`errors` has the texts of cells, `durations` their seconds, and `merged` their heights."""

    percent: set[Position] = field(default_factory=set)
    errors: dict[Position, str] = field(default_factory=dict)
    durations: dict[Position, float] = field(default_factory=dict)
    merged: dict[Position, int] = field(default_factory=dict)
    zero_formulas: set[Position] = field(default_factory=set)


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
    for match in _WITH_ZERO.finditer(xml) if b"<f" in xml else ():
        if cell := _cell_around(xml, xml.rfind(b"<c ", 0, match.start()) + 1):
            shown.zero_formulas.add(cell[0])
    for letters, top, bottom in _MERGED.findall(xml):
        shown.merged[int(top) - 1, _column_number(letters) - 1] = int(bottom) - int(top) + 1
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
    if not size_limits.fits_workbook(rows, columns):
        # Cells that are formatted but empty take no room.
        rows = columns = 1
        for tag in _ROW_OR_FILLED_CELL.finditer(xml):
            if reference := _REFERENCE.search(tag[1]):
                rows = max(rows, int(reference[2]))
                columns = max(columns, _column_number(reference[1]))
                size_limits.check_workbook_shape(name, rows, columns)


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
        # The formats that count hours past 24, and the styles that use them.
        self._elapsed: set[str] = set()
        self._column_styles: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            columns = range(self._column, self._column + repeats)
            self._column = columns.stop
            if kind := attributes.get("calcext:value-type") or attributes.get("office:value-type"):
                self._cell(kind, columns, attributes)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
        elif tag == "table:table":
            self._shown = self.sheets[attributes.get("table:name", "")] = CellFormats()
            self._rows, self._width = range(0), 0
            self._column_styles = []
        elif tag == "table:table-column":
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            style = attributes.get("table:default-cell-style-name", "")
            room = size_limits.MAX_COLUMNS - len(self._column_styles)
            self._column_styles += [style] * min(repeats, room)
        elif (
            attributes.get("number:truncate-on-overflow") == "false"
            or attributes.get("style:data-style-name") in self._elapsed
        ):
            self._elapsed.add(attributes.get("style:name", "?"))

    def _cell(self, kind: str, columns: range, attributes: dict[str, str]) -> None:
        self._width = max(self._width, columns.stop)
        if not size_limits.fits_workbook(self._rows.stop, self._width):
            size_limits.check_workbook_shape(self._name, self._rows.stop, self._width)
        shown = self._shown
        positions = ((row, column) for row in self._rows for column in columns)
        if (height := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            shown.merged[self._rows.start, columns.start] = height
        if kind == "percentage":
            shown.percent.update(positions)
        elif kind == "error":
            shown.errors.update(dict.fromkeys(positions, "#VALUE!"))
        elif "table:formula" in attributes and attributes.get("office:value") in ("0", "0.0"):
            shown.zero_formulas.update(positions)
        elif time := _ODS_DURATION.fullmatch(attributes.get("office:time-value", "")):
            days, hours, minutes, seconds = (float(part or 0) for part in time.groups()[1:])
            seconds += 60 * (minutes + 60 * (hours + 24 * days))
            default = self._column_styles[columns.start : columns.start + 1] or [""]
            style = attributes.get("table:style-name", default[0])
            if style in self._elapsed or time[1] or seconds >= 86_400:
                shown.durations.update(dict.fromkeys(positions, -seconds if time[1] else seconds))
