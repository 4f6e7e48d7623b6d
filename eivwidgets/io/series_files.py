"""`read_series`: several sets of points, from one file or from several."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from eivwidgets.data import Data, Source, Table, data_of, in_units_of
from eivwidgets.errors import refusal
from eivwidgets.io import size_limits
from eivwidgets.io.columns.file_points import FileTable, points_of
from eivwidgets.io.columns.split import by_columns, by_labels, by_runs
from eivwidgets.io.frames import frame_source, frame_table
from eivwidgets.io.paths import load
from eivwidgets.io.read import source_for
from eivwidgets.io.read_options import ReadOptions, options_from
from eivwidgets.io.sources.frame_columns import is_frame
from eivwidgets.io.sources.pages import pages_of, sheet_page
from eivwidgets.io.sources.workbook import Workbook, is_workbook
from eivwidgets.io.stages import TABLE_ROWS, first_table, found, table_on
from eivwidgets.messages import Message, announce

Selector = str | int
PathName = str | os.PathLike[str]


@dataclass(frozen=True)
class _Part:
    """A table that gives one series or more, and the name that it lends them."""

    name: str
    table: FileTable
    source: Source


def read_series(
    source: PathName | Sequence[PathName] | Any,
    *,
    by: Selector | None = None,
    y: Selector | Sequence[Selector] | None = None,
    sheets: Sequence[Selector] | bool | None = None,
    **arguments: Any,
) -> dict[str, Data]:
    """Read several series, all in the units of the first.

    With none of `by`, `y` and `sheets`, runs that stand side by side are each a series, and so is
    each of several files.

    Parameters
    ----------
    source
        A file, a list of files, or a data frame.
    by
        The column whose labels sort the rows into series: a heading, or a position from 0.
    y
        A list of columns, each the y of a series.
    sheets
        A list of sheets, each with a series. True takes all visible sheets that hold a table.
    **arguments
        Those of `read`, for each series.

    Returns
    -------
    dict
        The `Data` of each series by its name, in the order of the file. At most 1,000.

    Examples
    --------
    >>> from eivwidgets.examples import example_path
    >>> wires = read_series(example_path("two_wires"), by="wire")
    >>> {name: len(data) for name, data in wires.items()}
    {'thin': 6, 'thick': 6}
    """
    if is_frame(source) or isinstance(source, Mapping):
        if sheets:
            raise refusal("read_errors.for_files", name="sheets")
        options = _options(y, arguments)
        with np.errstate(all="ignore"):
            part = _Part("data", frame_table(source, options), frame_source(options))
        return _series([part], by, y, options)
    paths: list[Any] = list(source) if isinstance(source, list | tuple | Iterator) else [source]
    size_limits.check_series_count(Message("read.files"), len(paths))
    files = [(file.name, content, str(file)) for file, content in map(load, paths)]
    return _of_files(files, by, y, sheets, arguments)


def read_series_bytes(
    files: Sequence[tuple[str, bytes]],
    *,
    by: Selector | None = None,
    y: Selector | Sequence[Selector] | None = None,
    sheets: Sequence[Selector] | bool | None = None,
    **arguments: Any,
) -> dict[str, Data]:
    """As `read_series`, for uploads: the name and the content of each."""
    size_limits.check_series_count(Message("read.files"), len(files))
    return _of_files(
        [(name, bytes(content), "") for name, content in files], by, y, sheets, arguments
    )


def _storable(given: Any) -> Any:
    return list(given) if isinstance(given, tuple | list) else given


def _options(y: Any, arguments: Mapping[str, Any]) -> ReadOptions:
    return options_from({**arguments, "y": None if isinstance(y, list | tuple) else y})


def _of_files(
    files: Sequence[tuple[str, bytes, str]],
    by: Any,
    y: Any,
    sheets: Any,
    arguments: Mapping[str, Any],
) -> dict[str, Data]:
    options, parts = _options(y, arguments), []
    stems = [Path(name).stem for name, _, _ in files]
    for stem, (name, content, path) in zip(stems, files, strict=True):
        # Files of one name are told apart by their folders.
        label = f"{Path(path).parent.name}/{name}".lstrip("/") if stems.count(stem) > 1 else stem
        source = source_for(content, name, path, options)
        with np.errstate(all="ignore"):
            if sheets is None or sheets is False:
                _, table = first_table(pages_of(content, name, options), options)
                parts.append(_Part(label, found(table), source))
                continue
            own = replace(source, arguments={**source.arguments, "sheets": _storable(sheets)})
            for sheet, table in _sheets(content, name, sheets, options):
                parts.append(_Part(f"{label} {sheet}" if len(files) > 1 else sheet, table, own))
    if not parts:
        raise refusal("read_errors.no_series")
    return _series(parts, by, y, options)


def _sheets(
    content: bytes, name: str, sheets: Any, options: ReadOptions
) -> Iterator[tuple[str, FileTable]]:
    if not is_workbook(content):
        raise refusal("read_errors.no_sheets.several", file=name)
    book = Workbook(content, name)
    listed = sheets if isinstance(sheets, list | tuple) else [sheets]
    wanted = book.visible if sheets is True else list(dict.fromkeys(map(book.find, listed)))
    size_limits.check_series_count(name, len(wanted))
    for sheet in wanted:
        size, table = table_on(sheet_page(book, sheet), options)
        if sheets is not True or size >= TABLE_ROWS - 1:
            yield sheet, found(table)


def _series(parts: Sequence[_Part], by: Any, y: Any, options: ReadOptions) -> dict[str, Data]:
    series: dict[str, Data] = {}
    for part in parts:
        with np.errstate(all="ignore"):
            tables = _split(part, by, y, options)
        size_limits.check_series_count(part.table.grid.name, len(series) + len(tables))
        for own, table in tables:
            name = " ".join(filter(None, (part.name, own))) if len(parts) > 1 or not own else own
            if name in series:
                name = next(n for k in count(2) if (n := f"{name} ({k})") not in series)
            data = data_of(table)
            series[name] = in_units_of(data, next(iter(series.values()), data), name)
    announce(dict.fromkeys(warning for data in series.values() for warning in data.warnings))
    return series


def _split(part: _Part, by: Any, y: Any, options: ReadOptions) -> list[tuple[str, Table]]:
    if isinstance(y, list | tuple):
        if not y:
            raise refusal("read_errors.no_series")
        ways = by_columns(part.table, y, options)
    else:
        ways = by_runs(part.table, options) if by is None else [("", options)]
    # All series keep the arguments of the one call, by which they can be read again.
    call = {key: _storable(given) for key, given in (("by", by), ("y", y)) if given is not None}
    source = replace(part.source, arguments={**part.source.arguments, **call})
    tables = []
    for name, own in ways:
        if by is None:
            tables.append((name, points_of(part.table, source, own).table))
        else:
            labelled = by_labels(part.table, by, source, own)
            tables += [(f"{name} {label}".strip(), table) for label, table in labelled]
    return tables
