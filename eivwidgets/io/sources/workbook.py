"""The sheets of xlsx, xls and ods files, as rows of cells."""

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any
from zipfile import ZipFile

from eivwidgets.errors import InputError, refusal
from eivwidgets.io import size_limits
from eivwidgets.io.sources.grid import Cell, CellGrid, TypedCell
from eivwidgets.io.sources.sheet_formats import (
    CellFormats,
    is_percent_format,
    shown_in_ods,
    shown_in_xlsx,
)
from eivwidgets.messages import Message
from eivwidgets.speedups import library

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Judged by the content, as instruments often call their text files .xls."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    """`sheets` names all sheets in their order, and `visible` those that are not hidden."""

    def __init__(self, content: bytes, name: str) -> None:
        self._name = name
        with _blamed_on(name):
            if content.startswith(_ZIP):
                self._open_zipped(content)
            else:
                self._open_xls(content)

    def _open_zipped(self, content: bytes) -> None:
        self._archive = ZipFile(io.BytesIO(content))
        members = self._archive.namelist()
        size_limits.check_unpacked_size(
            self._name, sum(m.file_size for m in self._archive.infolist())
        )
        if "xl/workbook.xml" not in members and "content.xml" not in members:
            raise refusal("read_errors.other_format.archive", file=self._name, members=members[:4])
        calamine = library("python_calamine", "python-calamine")
        self.format = "xlsx" if "xl/workbook.xml" in members else "ods"
        self._shown = shown_in_ods(self._archive, self._name) if self.format == "ods" else {}
        self._book: Any = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [
            s for s in self._book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        self.sheets: list[str] = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible]

    def _open_xls(self, content: bytes) -> None:
        # Unlike python-calamine, xlrd tells which cells of this format are shown as per cent.
        xlrd = self._xlrd = library("xlrd")
        self.format = "xls"
        self._book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.sheets = self._book.sheet_names()
        self.visible = [sheet.name for sheet in self._book.sheets() if not sheet.visibility]

    def find(self, sheet: str | int) -> str:
        """The name of the sheet that a name or a position from 0 means."""
        for keys in (self.sheets, [name.strip().casefold() for name in self.sheets]):
            for wanted in (sheet, str(sheet).strip().casefold()) if isinstance(sheet, str) else ():
                if wanted in keys:
                    return self.sheets[keys.index(wanted)]
        if str(sheet) in map(str, range(len(self.sheets))):
            return self.sheets[int(sheet)]
        raise refusal("read_errors.no_such_sheet", file=self._name, sheet=sheet, sheets=self.sheets)

    def grid(self, sheet: str) -> CellGrid:
        with _blamed_on(self._name):
            rows, shown = (
                self._xls_rows(sheet) if self.format == "xls" else self._zipped_rows(sheet)
            )
            _fill_merged(rows, shown.merged)
        place = Message("read.place.sheet", file=self._name, sheet=sheet)
        grid = CellGrid(place if len(self.sheets) > 1 else self._name, rows)
        grid.zero_formulas = frozenset(shown.zero_formulas)
        return grid

    def _zipped_rows(self, sheet: str) -> tuple[list[list[Cell]], CellFormats]:
        if self.format == "xlsx":
            shown = shown_in_xlsx(self._archive, sheet, self._name)
        else:
            shown = self._shown.get(sheet, CellFormats())
        rows: list[list[Any]] = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        for row in rows:
            row[:] = [cell if type(cell) is float else as_cell(cell) for cell in row]
        for at, column in shown.percent:
            if at < len(rows) and column < len(rows[at]):
                rows[at][column] = _as_percent(rows[at][column])
        durations = {at: duration(seconds) for at, seconds in shown.durations.items()}
        for (at, column), cell in {**shown.errors, **durations}.items():
            size_limits.check_workbook_shape(self._name, at + 1, column + 1)
            rows += [[] for _ in range(at + 1 - len(rows))]
            rows[at] += [""] * (column + 1 - len(rows[at]))
            rows[at][column] = cell
        return rows, shown

    def _xls_rows(self, sheet: str) -> tuple[list[list[Cell]], CellFormats]:
        page = self._book.sheet_by_name(sheet)
        merged = {(top, left): bottom - top for top, bottom, left, _ in page.merged_cells}
        rows = [list(map(self._xls_cell, row)) for row in page.get_rows()]
        return rows, CellFormats(merged=merged)

    def _xls_cell(self, cell: Any) -> Cell:
        xlrd = self._xlrd
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return as_cell(bool(cell.value))
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return str(cell.value)
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        code = style.format_str if style and style.format_str else ""
        if re.search(r"(?i)\[(?:h+|m+|s+)\]", code):
            return duration(round(cell.value * 86_400, 3))
        if cell.ctype == xlrd.XL_CELL_NUMBER or not 0 <= cell.value < 2e6:
            return _as_percent(cell.value) if is_percent_format(code) else float(cell.value)
        if cell.value < 1 or not set(code.lower()) & set("dy"):
            since = timedelta(milliseconds=round(cell.value * 86_400_000))
            return as_cell(since if since.days else (datetime.min + since).time())
        moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return as_cell(moment if cell.value % 1 else moment.date())


def as_cell(value: object) -> Cell:
    """A typed value as a number, or as a text that can be read in one way only."""
    if isinstance(value, str | TypedCell):
        return value
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value) if abs(float(str(value))) < float("inf") else str(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, timedelta):
        # pandas keeps nanoseconds, which total_seconds leaves out.
        return duration(timedelta.total_seconds(value) + getattr(value, "nanoseconds", 0) / 1e9)
    return value.isoformat() if isinstance(value, date | time) else str(value)


def duration(seconds: float) -> TypedCell:
    return TypedCell(seconds, "s", is_duration=True)


def _as_percent(cell: Cell) -> Cell:
    # Times 100, a float of 0.07 would be 7.000000000000001.
    return TypedCell(float(Decimal(repr(cell)).scaleb(2)), "%") if type(cell) is float else cell


def _fill_merged(rows: list[list[Cell]], merged: Mapping[tuple[int, int], int]) -> None:
    """A cell that is merged down over rows of numbers holds for each of them."""
    for (top, column), height in merged.items():
        cell = rows[top][column] if top < len(rows) and column < len(rows[top]) else ""
        spanned = rows[top : top + height] if cell != "" and height > 1 else []
        if isinstance(cell, str) and spanned and all(isinstance(c, str) for c in spanned[0]):
            continue
        for row in spanned[1:]:
            if any(own != "" for own in row):
                row += [""] * (column + 1 - len(row))
                row[column] = cell


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    """The libraries fail on a damaged file in many ways, a panic of Rust among them."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        cause = str(error) or type(error).__name__
        raise refusal("read_errors.damaged_workbook", file=name, cause=cause) from None
