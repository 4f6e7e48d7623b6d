"""Points, their uncertainties, names and units.

A `Table` holds the columns as they were measured, with the rules that give their uncertainties and
the formulas that give the axes. A `Data` holds the points that a table resolves to.
"""

from eivwidgets.data.data import Data, data_of, table_of
from eivwidgets.data.resolver import SharedError
from eivwidgets.data.table import Column, Source, Table

__all__ = ["Column", "Data", "SharedError", "Source", "Table", "data_of", "table_of"]
