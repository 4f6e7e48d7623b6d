"""The sizes past which a file is refused. Each is checked before the work that it bounds."""

from eivwidgets.errors import InputError

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
MAX_SERIES = 1_000
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000
MAX_WORKBOOK_CELLS = 25_000_000
MAX_LINE_CHARACTERS = 100_000


def check_file_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name} is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB. "
            "Save the part that you need as a file of its own."
        )


def check_unpacked_size(name: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to {size / 1e6:.0f} MB, and the limit is "
            f"{MAX_UNPACKED_BYTES / 1e6:g} MB. Save the sheet that you need as CSV."
        )


def check_shape(name: str, rows: int, columns: int = 1, most_cells: int | None = None) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, most_cells or MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"{name} spans {count:,} {what} or more, and the limit is {limit:,}. "
                "Save the part that you need as a file of its own."
            )


def check_line_length(name: str, length: int) -> None:
    if length > MAX_LINE_CHARACTERS:
        raise InputError(
            f"{name} has a line of {length:,} characters, and the limit is "
            f"{MAX_LINE_CHARACTERS:,}. Save it as a table with one point on each line."
        )


def fits_workbook(rows: int, columns: int) -> bool:
    return rows <= MAX_ROWS and columns <= MAX_COLUMNS and rows * columns <= MAX_WORKBOOK_CELLS


def check_workbook_shape(name: str, rows: int, columns: int) -> None:
    check_shape(name, rows, columns, MAX_WORKBOOK_CELLS)
