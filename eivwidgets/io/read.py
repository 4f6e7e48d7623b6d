"""`read`, and its kin for uploads and data frames."""

import hashlib
import os
import stat
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from eivwidgets.data import Data, Source, data_of
from eivwidgets.errors import InputError, Notice
from eivwidgets.io import limits
from eivwidgets.io.asking import question_of
from eivwidgets.io.assembling import Assembly
from eivwidgets.io.fields import Field
from eivwidgets.io.labels import with_stored_labels
from eivwidgets.io.opening import Opened, open_table
from eivwidgets.io.options import Options, options_from
from eivwidgets.io.roles import find_roles
from eivwidgets.io.vocabulary import REMARKS, words_of
from eivwidgets.messages import Message


def read(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    x: str | int | None = None,
    y: str | int | None = None,
    ux: str | int | None = None,
    uy: str | int | None = None,
    rho: str | int | None = None,
    fill_u: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    lines: tuple[int, int] | None = None,
    dates: str | None = None,
    clock: str | None = None,
) -> Data:
    """The points in a CSV, TSV or text file, or in an xlsx, xls or ods workbook.

    All that is not given is found from the file, and printing the result shows what was found.
    Where the file leaves a doubt, the `InputError` shows the argument that settles it.

    sheet: a sheet's name, or its position from 0.
    x, y, ux, uy, rho: a heading, with or without its unit, or a position from 0. False for ux, uy
        or rho does without that column.
    fill_u: True applies an uncertainty given in the first row alone to all rows.
    separator, decimal, encoding: such as ";", "," and "cp1250". " " is any run of blanks.
    header: the line of the headings, from 1, or False if there is none.
    lines: the first and the last line of the data, from 1.
    dates: "dmy", "mdy" or "ymd", for dates such as 01/02/2024.
    clock: "h:m" or "m:s", for times such as 1:30.
    """
    options = options_from({key: value for key, value in locals().items() if key != "path"})
    file, content = load(path)
    return _read(content, file.name, str(file), options)


def read_bytes(content: bytes, name: str, **arguments: Any) -> Data:
    """As `read`, for the content of an upload or a pasted text. `name` is for the messages."""
    return _read(bytes(content), name, "", options_from(arguments))


def home_expanded(path: str | os.PathLike[str]) -> Path:
    """The path with ~ spelled out. `Path.expanduser` fails on a file called "~run.csv"."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def load(path: str | os.PathLike[str]) -> tuple[Path, bytes]:
    """A file's absolute path, and its content if that is within the limit."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"A file is named by its path, not by a {type(path).__name__}. For numbers that are "
            "in memory, use eiv.Data(x, y, ux, uy)."
        )
    try:
        file = home_expanded(path).absolute()
        status = file.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Name a file in it.")
        limits.check_file_size(file.name, status.st_size)
        with file.open("rb") as stream:
            # A pipe does not know its size.
            return file, stream.read(-1 if status.st_size else limits.MAX_FILE_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        where = "" if Path(path).is_absolute() else f" in {Path.cwd()}"
        raise InputError(
            f"There is no file {path}{where}. Check its name and its folder."
        ) from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{str(path)[:200]!r} cannot be opened: {cause}. Check its name and its permissions."
        ) from None


def _read(content: bytes, name: str, path: str, options: Options) -> Data:
    source = Source(name, hashlib.sha256(content).hexdigest(), path, options.given())
    with np.errstate(all="ignore"):
        return points_of(open_table(content, name, options), source, options)


def points_of(opened: Opened, source: Source, options: Options) -> Data:
    roles = find_roles(opened.fields, options)
    if roles.question:
        # A bad cell may be why the columns made no sense.
        if len(roles.values) < 2:
            for field in roles.values:
                if field.problem:
                    raise field.problem
        raise question_of(roles, opened.fields, opened.grid.name)
    assembly = Assembly(opened.grid, opened.rows, roles, options)
    table = with_stored_labels(assembly.table(), opened.grid)
    passed_over = _passed_over(opened, roles.chosen["y"]) if options.y is None else []
    doubts = [Notice("column_reading", f"{opened.grid.name}: {doubt}") for doubt in roles.doubts]
    description = (*opened.description, *assembly.description(opened.fields))
    return data_of(
        replace(
            table,
            source=replace(source, description=description),
            warnings=(*opened.warnings, *passed_over[:1], *doubts, *assembly.warnings),
        )
    )


def _passed_over(opened: Opened, y: Field) -> list[Message]:
    """A warning for each column that would have been an axis, had it been filled with numbers."""
    return [
        Notice(
            "empty_column",
            f"{opened.grid.name}: column {field.label} has few numbers or none, so y is column "
            f"{y.label}. Fill it in, or name the columns with x= and y=.",
        )
        for field in opened.fields
        if field.index < y.index and field.name and not set(words_of(field.name)) & REMARKS
        if field.holds == "nothing" or (field.holds == "text" and np.isfinite(field.values).any())
    ]
