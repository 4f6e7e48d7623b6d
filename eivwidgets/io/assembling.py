"""From columns with roles to a table of points, with the account of how it was made."""

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray, frozen
from eivwidgets.data import Column, Table
from eivwidgets.data.checks import fault
from eivwidgets.errors import InputError, Notice
from eivwidgets.io.fields import Field
from eivwidgets.io.grid import Grid, as_text
from eivwidgets.io.options import Options
from eivwidgets.io.questions import Answer, SingleUncertainty, listed, offer, quoted
from eivwidgets.io.roles import Roles
from eivwidgets.messages import Message

_ROLE_NAMES = {"x": "x", "y": "y", "ux": "u(x)", "uy": "u(y)", "rho": "Correlation"}


class Assembly:
    """Builds the table, and collects the warnings and the description on the way."""

    def __init__(self, grid: Grid, rows: IntArray, roles: Roles, options: Options) -> None:
        self._grid, self._rows, self._roles, self._options = grid, rows, roles, options
        self.warnings: list[Message] = []
        self._notes: dict[str, str] = {}
        self._keep: BoolArray = np.ones(len(rows), bool)

    def table(self) -> Table:
        chosen = self._roles.chosen
        self._check_cells()
        self._leave_out_blanks()
        fields = [
            f for f in self._roles.values if f in chosen.values() or np.isfinite(f.values).any()
        ]
        fields += self._roles.row_numbers
        columns = tuple(self._column(field) for field in fields)
        rho = chosen.get("rho")
        return Table(
            columns,
            fields.index(chosen["x"]),
            fields.index(chosen["y"]),
            None if rho is None else self._kept(self._complete(rho.values, rho, "rho")),
        )

    def description(self, fields: list[Field]) -> list[str]:
        lines = []
        chosen = self._roles.chosen
        for role, words in _ROLE_NAMES.items():
            column = chosen.get(role)
            how = self._notes.get(role) or (column.how if column else "")
            if column or how:
                where = f"column {column.label}" if column else ""
                lines.append(f"{words}: {', '.join(filter(None, (where, how)))}.")
            elif role != "rho":
                lines.append(f"{words}: none.")
        if self._roles.row_numbers:
            lines.append(f"Row numbers: column {listed(f.label for f in self._roles.row_numbers)}.")
        unused = [f for f in fields if f not in [*chosen.values(), *self._roles.row_numbers]]
        if unused:
            lines.append(f"Unused columns: {listed((f.label for f in unused), 20)}.")
        return lines

    def _place(self, at: int, field: Field) -> str:
        return self._grid.place(int(self._rows[at]), field.label)

    def _kept(self, array: FloatArray) -> FloatArray:
        return frozen(array if self._keep.all() else array[self._keep])

    def _check_cells(self) -> None:
        for role, field in self._roles.chosen.items():
            if field.problem:
                raise field.problem
            if field.holds == "times" and role not in ("x", "y"):
                raise InputError(
                    f"{self._place(0, field)} holds times, which cannot be {_ROLE_NAMES[role]}. "
                    "Give it as a number of seconds."
                )
            if role in ("x", "y"):
                self._refuse_spreads(field)
            self.warnings += field.warnings

    def _refuse_spreads(self, field: Field) -> None:
        """A row of "± 0.3" above or below the data is no point."""
        for at in (0, -1):
            text = as_text(self._grid.cell(int(self._rows[at]), field.index))
            if text.startswith(("±", "+/-")):
                raise InputError(
                    f"{self._place(at, field)}: {quoted(text)} is an uncertainty, and no value. "
                    f"For one that all rows share, end the heading with it: {field.name} {text}"
                )

    def _leave_out_blanks(self) -> None:
        x, y = self._roles.chosen["x"], self._roles.chosen["y"]
        self._keep = ~(np.isnan(x.values) | np.isnan(y.values))
        if not self._keep.any():
            raise InputError(
                f"{self._grid.name}: no {self._grid.noun} has a number in both column {x.label} "
                f"and column {y.label}. Fill them in, or choose others with x= and y=."
            )
        if not self._keep.all():
            numbers = (self._rows[~self._keep] + 1).tolist()
            several = len(numbers) > 1
            self.warnings.append(
                Notice(
                    "blank_rows",
                    f"{self._grid.name}, {self._grid.noun}{'s' * several} {listed(numbers)}: left "
                    f"out, as column {x.label} or {y.label} is blank there. Fill in both to use "
                    f"{'them' if several else 'it'}.",
                )
            )

    def _column(self, field: Field) -> Column:
        axis = next((axis for axis in "xy" if self._roles.chosen[axis] is field), "")
        name = field.name or axis or f"column {field.index}"
        try:
            u = self._u(field, axis)
        except InputError:
            if axis:
                raise
            # A formula that uses this column then stops at the missing uncertainty.
            u = np.full(len(field.values), np.nan)
        return Column(
            name, field.unit, self._kept(field.values), None if u is None else self._kept(u)
        )

    def _u(self, field: Field, axis: str) -> FloatArray | None:
        role = f"u{axis}"
        if field not in self._roles.u_of:
            if field.u is None or (axis and getattr(self._options, role) is not None):
                return None
            where = "heading" if field.heading.spread else "cells"
            self._notes[role] = f"in the {where} of column {field.label}"
            return self._complete(field.u, field, role)
        pair = self._roles.u_of[field]
        source = pair.u
        if source.problem:
            raise source.problem
        scaling = pair.scaling(self._grid.name)
        self._notes[role] = scaling.words
        if scaling.doubt and axis:
            message = f"{self._grid.name}: column {source.label} {scaling.doubt}"
            self.warnings.append(Notice("uncertainty_reading", message))
        return scaling.apply(self._complete(source.values, source, role), field.values)

    def _complete(self, array: FloatArray, field: Field, role: str) -> FloatArray:
        """The uncertainties or correlations of a column, with a usable one in each row."""
        is_blank = np.isnan(array)
        first = 0 if not is_blank[0] else int(self._keep.argmax())
        is_single = not is_blank[first] and is_blank.sum() == len(array) - 1
        if is_single and self._options.fill_u:
            array, is_blank = np.full(len(array), array[first]), np.zeros(len(array), bool)
            self._notes[role] = ", ".join(
                filter(None, (self._notes.get(role), "the first row's for all"))
            )
        is_wrong = np.abs(array) > 1 if role == "rho" else array < 0
        if role == "u":
            return np.where(is_wrong, np.nan, array)
        if (is_wrong & self._keep).any():
            at = int((is_wrong & self._keep).argmax())
            raise InputError(
                f"{self._place(at, field)}: {fault(float(array[at]), role)} If the column is "
                f"something else, add {role}=False."
            )
        if not (is_blank & self._keep).any():
            return array
        what = "correlation" if role == "rho" else "uncertainty"
        if is_single:
            answers = [Answer("the same in all rows", {"fill_u": True})]
            raise SingleUncertainty(
                f"{self._place(first, field)}: the {what} {array[first]:g} is given in the first "
                f"row alone, and the rest are blank. {offer(answers)}",
                answers,
            )
        raise InputError(
            f"{self._place(int((is_blank & self._keep).argmax()), field)}: the {what} is blank. "
            f"Fill it in (0 for none), or add {role}=False to do without the column."
        )
