"""Workbooks in each format, from {sheet name: rows}."""

import io
from datetime import date, datetime, time, timedelta
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZipFile

import openpyxl
import xlwt

DIVISION_ERROR = "#DIV/0!"
_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss", time: "hh:mm:ss"}


class Tall(float):
    """A number that is merged over its row and the next."""


class Percent(float):
    """A fraction that the sheet shows as per cent."""


def _cells(rows):
    for i, row in enumerate(rows):
        yield from ((i, j, value) for j, value in enumerate(row) if value is not None)


def _saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for i, j, value in _cells(rows):
            cell = sheet.cell(i + 1, j + 1, value)
            if isinstance(value, Percent):
                cell.number_format = "0.0%"
            elif isinstance(value, Tall):
                sheet.merge_cells(
                    start_row=i + 1, end_row=i + 2, start_column=j + 1, end_column=j + 1
                )
    return _saved(book)


def xls(sheets):
    book = xlwt.Workbook()
    styles = {k: xlwt.easyxf(num_format_str=v) for k, v in {**_FORMATS, Percent: "0%"}.items()}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, j, value in _cells(rows):
            if value == DIVISION_ERROR:
                sheet.row(i).set_cell_error(j, value)
            elif isinstance(value, Tall):
                sheet.write_merge(i, i + 1, j, j, value)
            elif isinstance(value, timedelta):
                sheet.write(i, j, value / timedelta(1), xlwt.easyxf(num_format_str="[h]:mm"))
            else:
                sheet.write(i, j, value, styles.get(type(value), xlwt.Style.default_style))
    return _saved(book)


def _ods_cell(value):
    if value is None:
        return "<table:table-cell/>"
    if value == DIVISION_ERROR:
        typed = '"string" office:string-value="" calcext:value-type="error"'
    elif isinstance(value, str):
        typed = '"string"'
    elif isinstance(value, date):
        typed = f'"date" office:date-value="{value.isoformat()}"'
    elif isinstance(value, Tall):
        typed = f'"float" office:value="{value}" table:number-rows-spanned="2"'
    elif isinstance(value, timedelta):
        hours = value // timedelta(hours=1)
        typed = f'"time" office:time-value="PT{hours:02}H00M00S" table:style-name="elapsed"'
    elif isinstance(value, time):
        typed = f'"time" office:time-value="{value:PT%HH%MM%SS}"'
    else:
        typed = (
            f'"{"percentage" if isinstance(value, Percent) else "float"}" office:value="{value}"'
        )
    text = f"<text:p>{escape(str(value))}</text:p>"
    return f"<table:table-cell office:value-type={typed}>{text}</table:table-cell>"


def ods_of(tables):
    """A file round the XML of its tables."""
    spaces = {
        n: f"urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"
        for n in ("office", "table", "text", "style", "number")
    }
    spaces["calcext"] = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    declared = " ".join(f'xmlns:{name}="{space}"' for name, space in spaces.items())
    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {declared}><office:automatic-styles>"
            '<number:time-style style:name="N1" number:truncate-on-overflow="false"/>'
            '<style:style style:name="elapsed" style:data-style-name="N1"/>'
            f"</office:automatic-styles><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


def ods(sheets):
    # LibreOffice fills each sheet up to its full size with repeated empty cells.
    filler = '<table:table-cell table:number-columns-repeated="16000"/>'
    last = f'<table:table-row table:number-rows-repeated="1048000">{filler}</table:table-row>'
    tables = []
    for name, rows in sheets.items():
        cells = ("".join(map(_ods_cell, row)) + filler for row in rows)
        body = "".join(f"<table:table-row>{own}</table:table-row>" for own in cells)
        tables.append(f"<table:table table:name={quoteattr(name)}>{body}{last}</table:table>")
    return ods_of("".join(tables))


WRITERS = {"xlsx": xlsx, "xls": xls, "ods": ods}
