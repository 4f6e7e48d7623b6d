"""Points, their uncertainties, names and units.

A `Table` holds the columns as they were measured, with the rules that give their uncertainties and
the formulas that give the axes. `resolver.py` works those out, and a `Data` holds the points that
result. `foreign_columns.py` makes a table of other libraries' columns, and `subsets.py` one of
fewer rows.
"""

from eivwidgets.data.conversion import in_units_of
from eivwidgets.data.data import (
    Data,
    data_of,
    is_supposed,
    rows_of,
    shared_errors_of,
    source_of,
    table_of,
    take,
    with_rows,
    with_warnings,
)
from eivwidgets.data.resolver import SharedError
from eivwidgets.data.table import Column, Source, Table

__all__ = [
    "Column",
    "Data",
    "SharedError",
    "Source",
    "Table",
    "data_of",
    "in_units_of",
    "is_supposed",
    "rows_of",
    "shared_errors_of",
    "source_of",
    "table_of",
    "take",
    "with_rows",
    "with_warnings",
]
