"""`read`, and its kin for uploads."""

import hashlib
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from eivwidgets.data import Data, Source, data_of
from eivwidgets.io.columns.file_points import points_of
from eivwidgets.io.frames import read_frame
from eivwidgets.io.paths import home_expanded, load  # noqa: F401
from eivwidgets.io.read_options import ReadOptions, options_from
from eivwidgets.io.sources.frame_columns import is_frame
from eivwidgets.io.sources.pages import pages_of
from eivwidgets.io.stages import first_table, found
from eivwidgets.messages import announce


def read(
    path: str | os.PathLike[str] | Any,
    *,
    sheet: str | int | None = None,
    x: str | int | None = None,
    y: str | int | None = None,
    ux: str | int | None = None,
    uy: str | int | None = None,
    rho: str | int | None = None,
    kx: float | None = None,
    ky: float | None = None,
    fill_u: bool | None = None,
    repeats: bool | None = None,
    power: str | None = None,
    missing: float | Sequence[float] | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    lines: tuple[int, int] | None = None,
    dates: str | None = None,
    clock: str | None = None,
    confirm: str | Sequence[str] | None = None,
) -> Data:
    """Read the points in a CSV, TSV or text file, or in an xlsx, xls or ods workbook.

    All that is not given is found from the file, and printing the result shows what was found.
    Where something else could be meant, a warning or an error shows the arguments that settle it.

    Parameters
    ----------
    path
        The file. Its content decides the format, not its extension. A pandas or polars frame, or
        an astropy table, is read by the same rules.
    sheet
        A sheet's name, or its position from 0.
    x, y, ux, uy, rho
        A heading, with or without its unit, or a position from 0. False for ux, uy or rho does
        without that column.
    kx, ky
        What the file's uncertainties of x or y are divided by, such as 2 for expanded ones.
    fill_u
        True applies an uncertainty that is given in the first row alone to all rows.
    repeats
        True takes columns such as t1, t2 and t3 as repeated readings, and False does not.
    power
        "multiply", "divide" or "keep", for the numbers under a heading such as "f × 10^14".
    missing
        The number, or numbers, that mark a missing reading, such as -9999. False if none does.
    separator, decimal, encoding
        Such as ";", "," and "cp1250". The separator " " is any run of blanks.
    header
        The line of the headings, from 1, or False if there is none.
    lines
        The first and the last line of the data, from 1.
    dates
        "dmy", "mdy" or "ymd", for dates such as 01/02/2024.
    clock
        "h:m" or "m:s", for times such as 1:30, and "h.m.s" for 14.08.30. "duration" counts hours
        and minutes from 0:00, and not from the first row.
    confirm
        The codes of warnings whose reading is right, such as "groups". They are not given again.

    Returns
    -------
    Data
        Its `warnings` hold what was left out, and the doubts, which are also Python warnings.

    Raises
    ------
    InputError
        If the file cannot be read, or not without a choice.

    Examples
    --------
    >>> from eivwidgets.examples import example_path
    >>> data = read(example_path("wire"), x="R", y="L (cm)")
    >>> len(data), data.x_unit, data.uy[0].item()
    (6, 'ohm', 0.3)
    """
    options = options_from({key: value for key, value in locals().items() if key != "path"})
    if is_frame(path):
        return read_frame(path, **options.given())
    file, content = load(path)
    return _read(content, file.name, str(file), options)


def read_bytes(content: bytes, name: str, **arguments: Any) -> Data:
    """As `read`, for the content of an upload or a pasted text. `name` is for the messages."""
    return _read(bytes(content), name, "", options_from(arguments))


def source_for(content: bytes, name: str, path: str, options: ReadOptions) -> Source:
    return Source(name, hashlib.sha256(content).hexdigest(), path, options.given())


def _read(content: bytes, name: str, path: str, options: ReadOptions) -> Data:
    with np.errstate(all="ignore"):
        _, table = first_table(pages_of(content, name, options), options)
        points = points_of(found(table), source_for(content, name, path, options), options)
    data = data_of(points.table)
    announce(data.warnings)
    return data
