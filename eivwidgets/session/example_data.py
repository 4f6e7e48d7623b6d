"""Telling the package's examples from one's own data, and keeping the two apart."""

import hashlib
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from eivwidgets import io
from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data, Table, data_of, table_of
from eivwidgets.examples import EXAMPLES, example_path
from eivwidgets.messages import unannounced
from eivwidgets.session.digest import digest
from eivwidgets.session.headings import without_stated_u
from eivwidgets.session.state import State


def example_in(table: Table) -> str:
    """The name of the example that the table was read from, or of a copy of it; or else ""."""
    source = table.source
    name = source.name.removesuffix(".csv") if source else ""
    if source is None or name not in EXAMPLES:
        return ""
    is_ours = hashlib.sha256(example_path(name).read_bytes()).hexdigest() == source.sha256
    return name if is_ours else ""


def example_data(name: str) -> Data | dict[str, Data]:
    """An example's data. They have no path, as that would be one inside this installation."""

    def pathless(data: Data) -> Data:
        table = table_of(data)
        return data_of(replace(table, source=table.source and replace(table.source, path="")))

    path = example_path(name)
    with unannounced():
        if arguments := EXAMPLES[path.stem].arguments:
            return {
                name: pathless(each) for name, each in io.read_series(path, **arguments).items()
            }
        return pathless(io.read(path))


def retyped(state: State, rows: Collection[int]) -> State:
    """The state after the y of these rows was typed anew, or rows were deleted.

    With the example's last y gone the data are the user's own. They keep neither its description
    nor the uncertainties and further columns that came with it, and were never edited.
    """
    series = state.shown
    if not series.example:
        return state
    if left := tuple(row for row in series.example_rows if row not in rows):
        return state.with_series(example_rows=left)
    table = replace(_without_numbers_of(series.example, series.table), source=None, warnings=())
    return state.with_series(table=table, log=(), example="", example_rows=(), opened=digest(table))


def _without_numbers_of(example: str, table: Table) -> Table:
    with unannounced():
        originals = table_of(io.read(example_path(example))).columns if example in EXAMPLES else ()
    needed = table.measured_columns()
    for index, (column, original) in enumerate(zip(table.columns, originals, strict=False)):
        if column.u_note is None and _is_among(column.u, original.u):
            table = without_stated_u(table, index)
        is_spare = index not in needed and not column.formula
        if is_spare and _is_among(column.values, original.values):
            table = table.with_column(index, values=np.full(len(table), np.nan))
    return table


def _is_among(numbers: FloatArray | None, originals: FloatArray | None) -> bool:
    if numbers is None or originals is None:
        return False
    return bool(np.isin(numbers[np.isfinite(numbers)], originals).all())
