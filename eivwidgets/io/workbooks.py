"""The sheets of xlsx, xls and ods files, as rows of cells."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any
from zipfile import ZipFile

from eivwidgets.errors import InputError
from eivwidgets.io import limits
from eivwidgets.io.cells import Cell
from eivwidgets.io.grid import CellGrid
from eivwidgets.io.questions import listed, quoted
from eivwidgets.io.workbook_cells import CellFormats, is_percent_format, shown_in_ods, shown_in_xlsx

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
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._archive = ZipFile(io.BytesIO(content))
        members = self._archive.namelist()
        limits.check_unpacked_size(self._name, sum(m.file_size for m in self._archive.infolist()))
        if "xl/workbook.xml" not in members and "content.xml" not in members:
            raise InputError(
                f"{self._name} is an archive of {listed(map(quoted, members), 4)}, and no xlsx or "
                "ods workbook. Unpack it, or save the table as xlsx or CSV."
            )
        self.format = "xlsx" if "xl/workbook.xml" in members else "ods"
        self._shown = shown_in_ods(self._archive, self._name) if self.format == "ods" else {}
        self._book: Any = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets: list[str] = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def _open_xls(self, content: bytes) -> None:
        # Unlike python-calamine, xlrd tells which cells of this format are shown as per cent.
        import xlrd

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
        raise InputError(
            f"{self._name} has no sheet {quoted(sheet)}. Give one of "
            f"{listed(map(quoted, self.sheets), 20)}, or its position from 0."
        )

    def grid(self, sheet: str) -> CellGrid:
        with _blamed_on(self._name):
            rows = self._xls_rows(sheet) if self.format == "xls" else self._zipped_rows(sheet)
        place = f"{self._name}, sheet {quoted(sheet)}" if len(self.sheets) > 1 else self._name
        return CellGrid(place, rows)

    def _zipped_rows(self, sheet: str) -> list[list[Cell]]:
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
        for (at, column), text in shown.errors.items():
            limits.check_workbook_shape(self._name, at + 1, column + 1)
            rows += [[] for _ in range(at + 1 - len(rows))]
            rows[at] += [""] * (column + 1 - len(rows[at]))
            rows[at][column] = text
        return rows

    def _xls_rows(self, sheet: str) -> list[list[Cell]]:
        return [
            list(map(self._xls_cell, row)) for row in self._book.sheet_by_name(sheet).get_rows()
        ]

    def _xls_cell(self, cell: Any) -> Cell:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return as_cell(bool(cell.value))
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return str(cell.value)
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        code = style.format_str if style and style.format_str else ""
        if cell.ctype == xlrd.XL_CELL_NUMBER or not 0 <= cell.value < 2e6:
            return _as_percent(cell.value) if is_percent_format(code) else float(cell.value)
        if cell.value < 1 or not set(code.lower()) & set("dy"):
            return as_cell(timedelta(milliseconds=round(cell.value * 86_400_000)))
        moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        return as_cell(moment if cell.value % 1 else moment.date())


def as_cell(value: object) -> Cell:
    """A typed value as a number, or as the text that a file would hold for it."""
    if isinstance(value, str):
        return value
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value) if abs(float(str(value))) < float("inf") else str(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(value.days * 86_400 + value.seconds, 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}.{value.microseconds:06}"
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _as_percent(cell: Cell) -> Cell:
    # The exponent keeps 1.234 % from looking like a group of thousands.
    return cell if isinstance(cell, str) else f"{Decimal(repr(cell)).scaleb(2):e}%"


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    """The libraries fail on a damaged file in many ways, a panic of Rust among them."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(
            f"{name} cannot be read as a workbook: it is damaged, or locked by a password "
            f"({quoted(str(error) or type(error).__name__)}). Save it again as xlsx or CSV."
        ) from None
