"""The sizes past which a file is refused. Each is checked before the work that it bounds."""

from eivwidgets.errors import refusal
from eivwidgets.io.questions import FileName

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
MAX_SERIES = 1_000
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000
MAX_WORKBOOK_CELLS = 25_000_000
MAX_LINE_CHARACTERS = 100_000


def check_file_size(name: FileName, size: int) -> None:
    """Refuse a file of this many bytes, if that is too many."""
    if size > MAX_FILE_BYTES:
        raise refusal("read_errors.too_large.file", file=name, limit=MAX_FILE_BYTES / 1e6)


def check_unpacked_size(name: FileName, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES / 1e6
        raise refusal("read_errors.too_large.unpacked", file=name, size=size / 1e6, limit=limit)


def check_shape(name: FileName, rows: int, columns: int = 1, most_cells: int | None = None) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, most_cells or MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise refusal(f"read_errors.too_large.{what}", file=name, n=count, limit=limit)


def check_line_length(name: FileName, length: int) -> None:
    if length > MAX_LINE_CHARACTERS:
        raise refusal("read_errors.too_large.line", file=name, n=length, limit=MAX_LINE_CHARACTERS)


def check_series_count(name: FileName, count: int) -> None:
    if count > MAX_SERIES:
        raise refusal("read_errors.too_large.series", file=name, n=count, limit=MAX_SERIES)


def fits_workbook(rows: int, columns: int) -> bool:
    return rows <= MAX_ROWS and columns <= MAX_COLUMNS and rows * columns <= MAX_WORKBOOK_CELLS


def check_workbook_shape(name: FileName, rows: int, columns: int) -> None:
    check_shape(name, rows, columns, MAX_WORKBOOK_CELLS)
