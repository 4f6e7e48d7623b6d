"""Data frames, read by the rules for files."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from eivwidgets.data import Data, Source, data_of
from eivwidgets.errors import refusal
from eivwidgets.io import size_limits
from eivwidgets.io.cells.scan import Scan
from eivwidgets.io.columns.file_points import FileTable, columns_at, points_of
from eivwidgets.io.layout.body import Body
from eivwidgets.io.layout.header import Header
from eivwidgets.io.layout.name_and_unit import ColumnHeading, heading_from
from eivwidgets.io.layout.table_place import TablePlace
from eivwidgets.io.read_options import ReadOptions, options_from
from eivwidgets.io.sources.frame_columns import FrameColumn, columns_of_frame, index_of
from eivwidgets.io.sources.grid import CellGrid
from eivwidgets.messages import Message, announce

_NAME = Message("read.frame")
_OF_FILES = ("sheet", "separator", "encoding", "header", "lines")


def read_frame(frame: Any, **arguments: Any) -> Data:
    """As `read`, for a pandas or polars frame, an astropy table, or a mapping of columns.

    Units, masks, uncertainties and their correlations are kept. A pandas index that has a name, or
    holds times, comes first among the default columns. It has no position of its own, so positions
    are those of `frame.columns`.
    """
    options = options_from(arguments)
    with np.errstate(all="ignore"):
        table = frame_table(frame, options)
        data = data_of(points_of(table, frame_source(options), options).table)
    announce(data.warnings)
    return data


def frame_source(options: ReadOptions) -> Source:
    return Source("data frame", arguments=options.given())


def frame_table(frame: Any, options: ReadOptions) -> FileTable:
    if misplaced := [key for key in options.given() if key in _OF_FILES]:
        raise refusal("read_errors.for_files", name=misplaced[0])
    columns, leading = columns_of_frame(frame), index_of(frame)
    columns = leading + columns
    if len({len(column.cells) for column in columns}) != 1 or not columns[0].cells:
        raise refusal("read_errors.frame_shape")
    size_limits.check_shape(_NAME, len(columns[0].cells), len(columns))
    texts = [column.heading for column in columns]
    header = Header(tuple(_heading(column, texts) for column in columns), width=len(texts))
    grid = CellGrid(_NAME, list(zip(*(column.cells for column in columns), strict=True)))
    grid.is_file = False
    body = Body(np.arange(len(grid)), list(range(len(columns))))
    scan = Scan(grid, options.decimal, has_comments=False)
    scan.widen(len(columns))
    table = columns_at(TablePlace(scan, body, header), options, body.core)
    fields = [
        replace(field, items=columns[field.index].items, first=len(leading))
        for field in table.fields
    ]
    return replace(table, fields=fields)


def _heading(column: FrameColumn, texts: Sequence[str]) -> ColumnHeading:
    heading = heading_from(column.heading, others=texts)
    return replace(heading, unit=column.unit) if column.unit else heading
