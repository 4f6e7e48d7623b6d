"""The columns that a student is given, on the sheet and in the data file."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data import Data, Table, table_of
from eivwidgets.data.repeats import repeats_of
from eivwidgets.io import csv_text, data_csv
from eivwidgets.reports.handouts.student_data import Original, Sizes

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class GivenColumn(NamedTuple):
    name: str
    unit: str
    values: FloatArray
    is_u: bool = False
    is_correlation: bool = False
    is_numbered: bool = False

    @property
    def label(self) -> str:
        """On paper, the number of a repeat is a subscript."""
        if not self.is_numbered:
            return self.name
        return re.sub(r" (\d+\)?)$", lambda found: found[1].translate(_SUBSCRIPTS), self.name)

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def cells(self) -> list[float | None]:
        return [None if np.isnan(value) else value for value in self.values.tolist()]


class Conversion(NamedTuple):
    """A column that the student works out. There is no `formula` where its name says it all."""

    name: str
    unit: str
    formula: str


class GivenSeries:
    """One series of a sheet. If it `is_raw`, the points are still to be worked out from it."""

    def __init__(self, original: Original, data: Data, is_simulated: bool) -> None:
        self.name, self.data, self.is_raw = original.name, data, original.bench is not None
        self.precision: Sizes | None = original.errors if is_simulated else None
        self.rows: IntArray = np.arange(1, len(data) + 1)
        self._table = table_of(data)
        self.pooled = self._table.pooled
        self.columns = list(_columns(self._table))

    @property
    def repeated(self) -> dict[str, str]:
        """For each quantity that has repeats, what the uncertainty of their mean comes from."""
        table, found = self._table, {}
        for index in table.measured_columns():
            column = table.columns[index]
            if repeats := repeats_of(table, index):
                stated = "stated" if table.columns[repeats[0]].u is None else "weighted"
                own = "both" if column.rule else stated
                found[column.name] = "scatter" if column.u is None else own
        return found

    @property
    def conversions(self) -> list[Conversion]:
        table, found = self._table, []
        units = dict(zip(table.plotted, (self.data.x_unit, self.data.y_unit), strict=True))
        for index in table.needed_by(table.plotted):
            column = table.columns[index]
            if column.formula:
                text = column.formula.text
                source = column.formula.columns.get(text)
                is_plain = source is not None and table.columns[source].name == column.name
                shown = "" if is_plain or _bare(text) == _bare(column.name) else text
                found.append(Conversion(column.name, units.get(index, column.unit), shown))
        return found


def _bare(formula: str) -> str:
    return re.sub(r"[\s^*·()]", "", unicodedata.normalize("NFKC", formula).replace("√", "sqrt"))


def _columns(table: Table) -> Iterator[GivenColumn]:
    for index in table.needed_by(table.plotted):
        column = table.columns[index]
        if column.repeat_of is not None:
            continue
        group = [column, *(table.columns[each] for each in repeats_of(table, index))]
        has_each_u = len(group) > 1 and group[1].u is not None
        for number, each in enumerate(() if column.formula else group, start=1):
            name = f"{column.name} {number}" if len(group) > 1 else column.name
            yield GivenColumn(name, column.unit, each.values, is_numbered=len(group) > 1)
            if has_each_u and each.u is not None:
                yield GivenColumn(f"u({name})", column.unit, each.u, is_u=True, is_numbered=True)
        if column.u is not None and not has_each_u:
            yield GivenColumn(f"u({column.name})", column.unit, column.u, is_u=True)
    if table.rho is not None:
        yield GivenColumn("correlation", "", table.rho, is_correlation=True)


def data_file(series: Sequence[GivenSeries], comments: Sequence[str], decimal: str) -> bytes:
    """Several series stand one below another, and a first column, "series", tells them apart."""
    if len(series) == 1 and not series[0].is_raw:
        text = data_csv(series[0].data, comments=comments, decimal=decimal)
    else:
        text = csv_text(_rows(series), comments=comments, decimal=decimal)
    # Without the mark, Excel reads Ω and ü in another code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def _rows(series: Sequence[GivenSeries]) -> Iterator[Sequence[object]]:
    # Points are plotted together whatever each series calls them, so they share their headings.
    tables = [_by_heading(each, series[0]) for each in series]
    headings = list(dict.fromkeys(heading for table in tables for heading in table))
    start = 0 if len(series) > 1 else 1
    yield ["series", *(heading for heading, _ in headings)][start:]
    for each, table in zip(series, tables, strict=True):
        for row in range(len(each.data)):
            cells = [float(table[key][row]) if key in table else None for key in headings]
            yield [each.name, *cells][start:]


def _by_heading(own: GivenSeries, first: GivenSeries) -> dict[tuple[str, int], FloatArray]:
    """The number tells apart columns of one name."""
    found: dict[tuple[str, int], FloatArray] = {}
    columns = own.columns
    if not own.is_raw:
        table = table_of(own.data).with_column(0, name=first.data.x_name)
        columns = list(_columns(table.with_column(1, name=first.data.y_name)))
    for column in columns:
        earlier = sum(heading == column.heading for heading, _ in found)
        found[column.heading, earlier] = column.values
    return found
