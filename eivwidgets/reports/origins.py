"""Where one series' points and their uncertainties came from."""

import re
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data.means import with_unit
from eivwidgets.data.repeats import repeats_of
from eivwidgets.data.resolver import Resolver, parts_of
from eivwidgets.data.rules import RulePart
from eivwidgets.data.table import Column, Table
from eivwidgets.examples import EXAMPLES
from eivwidgets.io import changes_numbers, names_columns
from eivwidgets.messages import Message
from eivwidgets.reports.subject import Subject
from eivwidgets.session.digest import digest
from eivwidgets.session.headings import Heading, used_columns

# The codes of what was done to the points after they were read.
_STEPS = ("merged", "selected", "sliced")


class DataOrigin(NamedTuple):
    """Where one column's uncertainty came from. `stated` says that it was given as numbers.

    `account` tells how the mean of repeated readings and its uncertainty were got. `size` is
    the one number that is each reading's uncertainty, if the rule is no more than that.
    """

    name: str
    formula: str
    stated: bool
    note: Message | None
    account: Message | None
    random: list[RulePart]
    shared: list[RulePart]
    has_u: bool
    axis: str
    size: Message | None = None


def _one_size(parts: list[RulePart], unit: str) -> Message | None:
    if len(parts) != 1 or parts[0].kind != "standard" or parts[0].share:
        return None
    size, own_unit = parts[0].amounts[0]
    return with_unit(size, own_unit or unit)


class MeasuredColumn(NamedTuple):
    """`is_mean` marks the mean of the repeats before it, and `is_plotted` an axis."""

    name: str
    unit: str
    values: FloatArray
    u: FloatArray | None = None
    is_mean: bool = False
    is_plotted: bool = False
    is_of_x: bool = False


class Origins:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._table = subject, subject.state.table
        used = np.zeros(len(self._table), dtype=bool)
        self._rows = subject.analysis.measured_rows
        used[self._rows] = True
        self._resolver = Resolver(self._table, used)
        source = self._table.source
        self._description = source.description if source else ()

    @property
    def credit(self) -> Message | None:
        """That of the package's own example, if the data are one: most of those are simulated."""
        example = EXAMPLES.get(self._subject.state.shown.example)
        return example.origin if example else None

    @property
    def steps(self) -> list[Message]:
        """What makes the points differ from the numbers in the file."""
        return [m for m in self._description if m.code in _STEPS or changes_numbers(m)]

    @property
    def reading_log(self) -> list[Message]:
        """How the file was read. Its choice of columns may have been changed since."""
        steps = self.steps
        return [m for m in self._description if m not in steps and not names_columns(m)]

    @property
    def used(self) -> list[Heading]:
        return [heading for heading in used_columns(self._table) if heading.role != "formula"]

    @cached_property
    def digest(self) -> str:
        return digest(self._table)

    @cached_property
    def columns(self) -> list[DataOrigin]:
        """For the two axes, after the columns that their formulas use."""
        table, found = self._table, []
        for index in _inputs_first(table):
            column, quantity = table.columns[index], self._resolver.quantity(index)
            parts = parts_of(column)
            random = [part for part in parts if not part.shared and part.kind != "repeats"]
            has_u = quantity.u is not None and bool(np.nan_to_num(quantity.u[self._rows]).any())
            says_all = quantity.account is not None and any(p.kind == "repeats" for p in parts)
            found.append(
                DataOrigin(
                    name=column.name,
                    formula=column.formula.text if column.formula else "",
                    stated=column.u is not None and not random,
                    note=column.u_note,
                    account=quantity.account,
                    random=[] if says_all else random,
                    shared=[part for part in parts if part.shared],
                    has_u=has_u,
                    axis=dict(zip(table.plotted, "xy", strict=True)).get(index, ""),
                    size=_one_size(random, quantity.unit),
                )
            )
        return found

    @cached_property
    def readings(self) -> list[MeasuredColumn]:
        """The columns as they were measured, unless they are just the two axes."""
        table, rows = self._table, self._rows
        if set(table.needed_by(table.plotted)) == set(table.plotted) == {table.x, table.y}:
            return []
        found, of_x = [], table.needed_by(table.plotted[:1])
        for index in table.measured_columns():
            column, quantity = table.columns[index], self._resolver.quantity(index)
            if column.repeat_of is not None:
                continue
            is_plotted, is_of_x = index in table.plotted, index in of_x
            u = None if quantity.u is None or is_plotted else quantity.u[rows]
            repeats = [table.columns[each] for each in repeats_of(table, index)]
            for each in [column, *repeats] if repeats else ():
                unit = each.unit or column.unit
                name = _first_reading(column.name, repeats[0].name) if each is column else each.name
                found.append(MeasuredColumn(name, unit, each.values[rows], is_of_x=is_of_x))
            is_one_of_several = _averages_itself(column, index)
            values = (column.values if is_one_of_several else quantity.values)[rows]
            is_axis = is_plotted and not is_one_of_several
            found.append(
                MeasuredColumn(column.name, column.unit, values, u, bool(repeats), is_axis, is_of_x)
            )
        return found


def shared_error(name: str) -> tuple[str, str]:
    """The kind of a shared error and what it belongs to, from the name that the data give it."""
    found = re.fullmatch(r"(offset|gain) of (.*)|(common) (\d+)", name, re.DOTALL)
    return (found[1] or found[3], found[2] or found[4] or "") if found else ("", name)


def _inputs_first(table: Table) -> list[int]:
    def chain(index: int) -> list[int]:
        formula = table.columns[index].formula
        inputs = sorted(formula.columns.values()) if formula else []
        return [*(earlier for each in inputs for earlier in chain(each)), index]

    return list(dict.fromkeys(index for axis in table.plotted for index in chain(axis)))


def _first_reading(mean: str, second: str) -> str:
    """A column's name stands for its mean, so its own reading is numbered like its repeats."""
    first = f"{second[:-1]}1" if second.endswith("2") else mean
    return f"{mean} (1)" if first == mean else first


def _averages_itself(column: Column, index: int) -> bool:
    """Whether the column holds one of the readings whose mean has taken its place."""
    names = (name for part in parts_of(column) if part.kind == "readings" for name in part.names)
    return any(column.rule and column.rule.columns[name] == index for name in names)
