"""A file's way through the four stages, up to its columns."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from eivwidgets.errors import InputError
from eivwidgets.io.cells.scan import Scan, is_numeric
from eivwidgets.io.cells.text_grid import grid_of
from eivwidgets.io.columns.file_points import FileTable, columns_at
from eivwidgets.io.layout.table_place import find_table
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.sources.pages import SourcePage

# So many rows of numbers make a sheet the one that is meant.
TABLE_ROWS = 3


def table_on(page: SourcePage, options: ReadOptions) -> tuple[int, FileTable | InputError]:
    """How many rows of numbers a page has, and its table or why it has none."""
    grid, account = grid_of(page, options.separator)
    scan = Scan(grid, options.decimal)
    if _is_labelled_with_hashes(scan):
        scan = Scan(grid, options.decimal, has_comments=False)
    size = int(np.count_nonzero(is_numeric(scan.kinds).sum(axis=0, dtype=np.int16) >= 2))
    try:
        table = columns_at(find_table(scan, options), options)
    except InputError as error:
        return size, error
    return size, replace(table, account=(*account, *table.account), codecs=page.codecs)


def first_table(
    pages: Iterable[SourcePage], options: ReadOptions
) -> tuple[SourcePage, FileTable | InputError]:
    """The first page with a table of some size, or else that with the largest."""
    tried = []
    for page in pages:
        size, outcome = table_on(page, options)
        tried.append((size, page, outcome))
        if size >= TABLE_ROWS:
            break
    return max(tried, key=lambda own: own[0])[1:]


def found(outcome: FileTable | InputError) -> FileTable:
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _is_labelled_with_hashes(scan: Scan) -> bool:
    """Whether the rows that start with #1, #2 and so on are the data, and no comments."""
    comments = np.flatnonzero(scan.is_comment)[:10].tolist()
    starts = {scan.grid.texts(row)[0] for row in comments}
    return {"#1", "#2"} <= starts and not is_numeric(scan.kinds).any()
