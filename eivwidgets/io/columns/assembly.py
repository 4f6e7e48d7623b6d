"""From columns with roles to a table of points, with the account of how it was made."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray, frozen
from eivwidgets.data import Column, Table
from eivwidgets.data.checks import fault
from eivwidgets.errors import InputError, refusal
from eivwidgets.io.columns.behaviour import placeholder_in
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.powers import power_in
from eivwidgets.io.columns.repeats_and_runs import stem_of
from eivwidgets.io.columns.roles import Roles
from eivwidgets.io.layout.name_and_unit import heading_from
from eivwidgets.io.questions import SingleUncertainty, choice
from eivwidgets.io.read_options import ROLES, ReadOptions
from eivwidgets.io.sources.grid import Grid, as_text
from eivwidgets.messages import Message

_COLUMNS_LISTED = 20


class Assembly:
    """Builds the table, and collects the warnings and the account on the way.

    `keep` tells which of the rows are points.
    """

    def __init__(self, grid: Grid, rows: IntArray, roles: Roles, options: ReadOptions) -> None:
        self._grid, self._rows, self._roles, self._options = grid, rows, roles, options
        self.warnings: list[Message] = []
        self._notes: dict[str, list[Message]] = {role: [] for role in ROLES}
        self.keep: BoolArray = np.ones(len(rows), bool)
        self._check_cells()
        self._leave_out_blanks()
        self.table = self._table()

    def _table(self) -> Table:
        roles, chosen = self._roles, self._roles.chosen
        fields = [f for f in roles.values if f in chosen.values() or np.isfinite(f.values).any()]
        fields += roles.row_numbers
        columns = [self._column(field) for field in fields]
        counts = Counter(column.name for column in columns)
        for at, field in enumerate(fields):
            if roles.repeats.get(field) in fields:
                columns[at] = replace(columns[at], repeat_of=fields.index(roles.repeats[field]))
            elif field in roles.repeats.values() and (stem := stem_of(field)) not in {"", *counts}:
                # The column stands for the mean of t1, t2 and t3, which is t.
                columns[at] = replace(columns[at], name=stem)
            if field.heading.run and counts[field.name] > 1 and field not in roles.axes:
                columns[at] = replace(columns[at], name=f"{field.name} {field.heading.run}")
        x, y = (fields.index(chosen[axis]) for axis in "xy")
        table = Table(tuple(columns), x, y, self._rho(columns[x], columns[y]))
        return self._with_correlations(table)

    def _with_correlations(self, table: Table) -> Table:
        """Those that a frame's uncertain values have, unless their u were set aside."""
        items = [
            [item for item, is_kept in zip(field.items, self.keep, strict=True) if is_kept]
            if field.items and getattr(self._options, f"u{axis}") is None
            else None
            for axis, field in zip("xy", self._roles.axes, strict=True)
        ]
        if not any(items):
            return table
        from eivwidgets.data.correlated import with_correlations

        axes = with_correlations(Table((table.columns[table.x], table.columns[table.y])), items)
        self.warnings += axes.warnings
        for index, column in zip((table.x, table.y), axes.columns, strict=True):
            table = table.with_column(index, u=column.u, shared=column.shared)
        is_given = table.rho is not None or self._options.rho is False
        return table if is_given else replace(table, rho=axes.rho)

    def account(self, fields: Sequence[Field]) -> list[Message]:
        lines, roles = [], self._roles
        for role in ROLES:
            column = roles.chosen.get(role)
            parts = [*(column.how if column else ()), *self._notes[role]]
            if column:
                parts.insert(0, Message("read.column", column=column.label))
            if parts or role != "rho":
                lines.append(Message(f"read.role.{role}", parts=parts or [Message("read.none")]))
        if self._options.missing:
            lines.append(Message("read.missing", marks=self._options.missing))
        if roles.row_numbers:
            lines.append(Message("read.row_numbers", columns=_labels(roles.row_numbers)))
        used = {*roles.chosen.values(), *roles.row_numbers, *roles.repeats}
        if unused := [f for f in fields if f not in used]:
            lines.append(Message("read.unused", columns=_labels(unused)))
        return lines

    def _place(self, at: int, field: Field) -> Message:
        return self._grid.place(int(self._rows[at]), field.label)

    def _kept(self, array: FloatArray) -> FloatArray:
        return frozen(array if self.keep.all() else array[self.keep])

    def _values(self, field: Field) -> FloatArray:
        if not self._options.missing:
            return field.values
        return np.where(np.isin(field.values, self._options.missing), np.nan, field.values)

    def _readings(self, axis: Field) -> list[Field]:
        return [axis, *(own for own, first in self._roles.repeats.items() if first is axis)]

    def _check_cells(self) -> None:
        for role, column in self._roles.chosen.items():
            for field in self._readings(column):
                if field.problem:
                    raise field.problem
                self.warnings += field.warnings
            if role in ("x", "y"):
                self._refuse_spreads(column)
            elif column.holds == "times":
                raise refusal("read_errors.times_as_u", place=self._place(0, column))

    def _refuse_spreads(self, field: Field) -> None:
        """A row of "± 0.3" above or below the data is no point."""
        for at in (0, -1):
            text = as_text(self._grid.cell(int(self._rows[at]), field.index))
            if text.startswith(("±", "+/-")):
                place = self._place(at, field)
                raise refusal("read_errors.spread_row", place=place, text=text, name=field.name)

    def _leave_out_blanks(self) -> None:
        chosen = self._roles.chosen
        for axis in self._roles.axes:
            self.keep &= ~np.logical_and.reduce(
                [np.isnan(self._values(f)) for f in self._readings(axis)]
            )
        is_blank = ~self.keep
        for field in chosen.values() if self._options.missing else ():
            if field not in self._roles.axes:
                self.keep &= ~np.isin(field.values, self._options.missing or ())
        labels = {axis: chosen[axis].label for axis in "xy"}
        if not self.keep.any():
            raise refusal(
                "read_errors.no_point", file=self._grid.name, x=labels["x"], y=labels["y"]
            )
        is_reported = ~self.keep
        # Beside a longer run, a shorter one ends in rows with neither x nor y.
        end = len(self.keep) - int(self.keep[::-1].argmax())
        if all(np.isnan(axis.values[end:]).all() for axis in self._roles.axes):
            is_reported[end:] = False
        if is_reported.any():
            rows = self._rows[is_reported].tolist()
            key = "read.blank_rows" if is_blank[is_reported].all() else "read.blank_rows.marked"
            self.warnings.append(Message(key, labels, place=self._grid.places(rows), n=len(rows)))

    def _column(self, field: Field) -> Column:
        axis = next((axis for axis in "xy" if self._roles.chosen[axis] is field), "")
        name, values = field.name or axis or f"column {field.index}", self._values(field)
        try:
            u = self._u(field, axis)
        except InputError:
            if axis:
                raise
            # A formula that uses this column then stops at the missing uncertainty.
            u = np.full(len(values), np.nan)
        notes = self._notes[axis] if axis else []
        if others := self._readings(field)[1:]:
            notes.append(Message("read.with_repeats", columns=_labels(others)))
        power = power_in(name) if self._options.power in ("multiply", "divide") else None
        unit = field.unit
        if power:
            factor = power.factor(self._options.power)
            rest = heading_from(power.name, unit)
            name, unit = rest.name, rest.unit
            values, u = values * factor, None if u is None else u * factor
            notes.append(Message("read.u_scaled.multiplied", factor=factor))
        return Column(name, unit, self._kept(values), None if u is None else self._kept(u))

    def _u(self, field: Field, axis: str) -> FloatArray | None:
        role = f"u{axis}"
        notes = self._notes[role] if axis else []
        k = getattr(self._options, f"k{axis}") if axis else None
        if field not in self._roles.u_of:
            if field.u is None or (axis and getattr(self._options, role) is not None):
                return None
            key = "read.u_in.heading" if field.heading.spread else "read.u_in.cells"
            notes.append(Message(key, column=field.label))
            notes += [Message("read.u_scaled.divided", k=k)] if k else []
            return self._complete(field.u, field, role) / (k or 1)
        pair = self._roles.u_of[field]
        if pair.u.problem:
            raise pair.u.problem
        scaling = pair.scaling(self._grid.name, k)
        notes += scaling.how
        return scaling.apply(self._complete(self._values(pair.u), pair.u, role), field.values)

    def _rho(self, x: Column, y: Column) -> FloatArray | None:
        field = self._roles.chosen.get("rho")
        if field is None:
            return None
        values = self._values(field)
        if self._roles.is_covariance:
            if x.u is None or y.u is None:
                raise refusal(
                    "read_errors.lone_covariance",
                    [choice("no_u", {"rho": False})],
                    file=self._grid.name,
                    column=field.label,
                )
            self._notes["rho"].append(Message("read.u_scaled.covariance"))
            values, given = np.full(len(values), np.nan), values[self.keep]
            values[self.keep] = np.where(given == 0, 0, given / (x.u * y.u))
        return self._kept(self._complete(values, field, "rho"))

    def _complete(self, array: FloatArray, field: Field, role: str) -> FloatArray:
        """The uncertainties or correlations of a column, with a usable one in each row."""
        is_blank = np.isnan(array)
        first = 0 if not is_blank[0] else int(self.keep.argmax())
        is_single = not is_blank[first] and np.count_nonzero(is_blank) == len(array) - 1
        if is_single and self._options.fill_u:
            array, is_blank = np.full(len(array), array[first]), np.zeros(len(array), bool)
            self._notes.get(role, []).append(Message("read.u_in.first_row"))
        is_wrong = np.abs(array) > 1 if role == "rho" else array < 0
        if role == "u":
            return np.where(is_wrong, np.nan, array)
        without = [choice("no_u", {role: False})]
        if (is_wrong & self.keep).any():
            at = int((is_wrong & self.keep).argmax())
            if placeholder_in(array) == array[at]:
                without.insert(
                    0,
                    choice(
                        "missing",
                        {"missing": (*(self._options.missing or ()), array[at])},
                        mark=array[at],
                    ),
                )
            cause = fault(float(array[at]), role)
            raise refusal(
                "read_errors.bad_cell", without, place=self._place(at, field), cause=cause
            )
        if not (is_blank & self.keep).any():
            return array
        what = "correlation" if role == "rho" else "uncertainty"
        if is_single:
            values = {"place": self._place(first, field), "number": array[first]}
            mends = [choice("fill_u", {"fill_u": True})]
            raise SingleUncertainty(Message(f"read_errors.single.{what}", values, mends))
        place = self._place(int((is_blank & self.keep).argmax()), field)
        raise refusal(f"read_errors.blank.{what}", without, place=place)


def _labels(fields: Sequence[Field]) -> list[Message]:
    more = len(fields) - _COLUMNS_LISTED
    labels = [field.label for field in fields[:_COLUMNS_LISTED]]
    return [*labels, Message("common.more", n=more)] if more > 0 else labels
