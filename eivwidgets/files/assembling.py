"""From columns with roles to a table of points, with the account of how it was made."""

from dataclasses import dataclass

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray, frozen
from eivwidgets.data import Column, Table
from eivwidgets.data.checks import fault
from eivwidgets.errors import InputError, Notice
from eivwidgets.files.fields import Field
from eivwidgets.files.grid import Grid
from eivwidgets.files.options import Options
from eivwidgets.files.pairing import is_relative, unit_factor, unit_of
from eivwidgets.files.questions import Answer, SingleUncertainty, listed, offer, quoted
from eivwidgets.files.roles import Roles
from eivwidgets.files.u_names import Claim
from eivwidgets.files.vocabulary import looks_like_unit

_SHARES = {"%": 100, "‰": 1000, "ppm": 1e6}
_ROLE_NAMES = {"x": "x", "y": "y", "ux": "u(x)", "uy": "u(y)", "rho": "Correlation"}


@dataclass(frozen=True)
class Scaling:
    """What turns a column into standard uncertainties, and that in words."""

    factor: float = 1.0
    divisor: float = 1.0
    is_relative: bool = False
    words: str = ""
    doubt: str = ""

    def apply(self, u: FloatArray, values: FloatArray) -> FloatArray:
        with np.errstate(over="ignore", invalid="ignore"):
            return (u * np.abs(values) if self.is_relative else u) * self.factor / self.divisor


def scaling_of(u: Field, claim: Claim, value: Field, name: str) -> Scaling:
    unit, coverage = unit_of(claim, u), claim.coverage or 1
    notes = [f"divided by {coverage}"] * (coverage > 1)
    doubt = ""
    if coverage > 1:
        doubt = (
            f"is divided by {coverage} to give standard uncertainties. If it has those, rename it."
        )
    elif claim.symbol == "U" and not value.heading.text.isupper():
        doubt = "is taken as a standard uncertainty. If it is expanded, add (k=2) to its heading."
    if is_relative(claim, u, value):
        how = f"in {unit} of the value" if unit in _SHARES else "as a fraction of the value"
        if unit not in _SHARES and (u.values > 1).any():
            raise InputError(
                f"{name}, column {u.label}: a relative uncertainty above 1 is likely to be in per "
                "cent. Add (%) to the heading, or write it as a fraction."
            )
        return Scaling(1, _SHARES.get(unit, 1) * coverage, True, ", ".join([how, *notes]), doubt)
    factor = 1.0
    own_unit = value.unit or _unit_in_name(value)
    if unit and own_unit:
        found = unit_factor(unit, own_unit)
        if found is None:
            raise InputError(
                f"{name}, column {u.label}: an uncertainty in {quoted(unit)} cannot be that of "
                f"{value.label}, which is in {quoted(own_unit)}. Correct one of the units, or name "
                "the columns with ux= and uy= (False for none)."
            )
        factor = found
        notes = [f"converted from {unit} to {own_unit}"] * (factor != 1) + notes
    elif unit and looks_like_unit(unit):
        doubt = (
            doubt or f"is in {unit}, so {value.label} is taken to be too. If not, give it its unit."
        )
    # Dividing by 10 gives 0.3 from 3, where multiplying by 0.1 does not.
    inverse = round(1 / factor) if 1e-15 < factor < 1 else 0
    if inverse and abs(inverse * factor - 1) < 1e-12:
        return Scaling(1, inverse * coverage, False, ", ".join(notes), doubt)
    return Scaling(factor, coverage, False, ", ".join(notes), doubt)


def _unit_in_name(value: Field) -> str:
    """The m of x_m, which alone could as well be an index."""
    stem, _, suffix = value.name.rpartition("_")
    return suffix if stem and looks_like_unit(suffix) else ""


class Assembly:
    """Builds the table, and collects the warnings and the description on the way."""

    def __init__(self, grid: Grid, rows: IntArray, roles: Roles, options: Options) -> None:
        self._grid, self._rows, self._roles, self._options = grid, rows, roles, options
        self.warnings: list[Notice] = []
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
            self.warnings += field.warnings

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
        if field.index not in self._roles.u_of:
            if field.u is None or (axis and getattr(self._options, role) is not None):
                return None
            self._notes[role] = f"in the cells of column {field.label}"
            return self._complete(field.u, field, role)
        source, claim = self._roles.u_of[field.index]
        if source.problem:
            raise source.problem
        scaling = scaling_of(source, claim, field, self._grid.name)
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
