"""`Data`: the points of one experiment."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray, IntArray, frozen
from eivwidgets.data import recipes
from eivwidgets.data.checks import as_column, check_column, index_notices, masked_rows
from eivwidgets.data.resolver import SharedError, resolve
from eivwidgets.data.stated_u import checked_digit, with_uncertainty
from eivwidgets.data.table import Column, Table
from eivwidgets.errors import InputError, Notice
from eivwidgets.messages import Message
from eivwidgets.notebook_display import Displayed

_ARRAYS = ("x", "y", "ux", "uy", "rho")
_LABELS = ("x_name", "x_unit", "y_name", "y_unit")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Data(Displayed):
    """Points with their standard uncertainties, names and units. Immutable.

    `ux`, `uy` and `rho` (the correlation of a point's two errors) take one number for all points or
    one for each, and are None where there are none. Masked points are left out, with a warning.
    """

    x: FloatArray
    y: FloatArray
    ux: FloatArray | None
    uy: FloatArray | None
    rho: FloatArray | None
    x_name: str
    x_unit: str
    y_name: str
    y_unit: str
    warnings: tuple[Message, ...] = ()
    _shared: tuple[SharedError, ...] = ()
    _table: Table | None = None
    _rows: IntArray | None = None  # Each point's row in a session, which may leave some out.
    _supposed: bool = False  # Holds what-ifs, which a report must not pass off as measured.

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        ux: ArrayLike | None = None,
        uy: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        x_name: str = "x",
        x_unit: str = "",
        y_name: str = "y",
        y_unit: str = "",
    ) -> None:
        fields = self.__dict__
        fields.update(x_name=x_name, x_unit=x_unit, y_name=y_name, y_unit=y_unit)
        for name, label in fields.items():
            if not isinstance(label, str):
                raise InputError(f'{name}={label!r} is not a text. Put it in quotes, or use "".')
        arrays = {"x": as_column(x, "x")}
        length = len(arrays["x"])
        arrays["y"] = as_column(y, "y", length)
        for name, given in (("ux", ux), ("uy", uy), ("rho", rho)):
            fields[name] = None
            if given is not None:
                arrays[name] = as_column(given, name, length)
        masked = masked_rows((x, y, ux, uy, rho), length)
        rows = None if masked is None else np.flatnonzero(~masked)
        for name, array in arrays.items():
            fields[name] = frozen(array if rows is None else array[rows])
            check_column(fields[name], name, rows)
        if masked is not None:
            fields["warnings"] = (_masked_notice((np.flatnonzero(masked) + 1).tolist()),)
        if hasattr(x, "iloc"):
            others = {"y": y, "ux": ux, "uy": uy, "rho": rho}
            fields["warnings"] = self.warnings + index_notices(x, others)

    def with_uncertainty(
        self, x: Any = None, y: Any = None, *, digit: float | str | None = None, **columns: Any
    ) -> "Data":
        """New data, with the uncertainty of an axis, or of a column by its name, replaced.

        Each is a number, one number a point, or a text: "2 %", "0.5 % + 2 digits" (with `digit`,
        the step of the last digit), "resolution 0.1", "sqrt(N)", "readings T1, T2, T3", a formula
        of the columns, "offset 0.05" or "gain 1 %". Several texts, in a list or joined by ";", add
        in quadrature. A list of readings for each point gives their mean and its standard error.
        """
        table = table_of(self)
        step = checked_digit(digit)
        wanted = [(table.axis("x"), x), (table.axis("y"), y)]
        for name, given in columns.items():
            wanted.append((recipes.require_column(table, name), given))
        for index, given in wanted:
            if given is not None:
                table = with_uncertainty(table, index, given, step)
        return data_of(table)

    def transform(self, x: str | None = None, y: str | None = None) -> "Data":
        """New data whose axes are formulas of the columns, such as y="T^2".

        The uncertainties and their correlation are carried over to first order. The original
        columns are kept, and later formulas can use them.
        """
        return data_of(recipes.with_axes(table_of(self), x, y))

    def __len__(self) -> int:
        return len(self.x)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Data):
            return NotImplemented
        return (
            all(np.array_equal(getattr(self, n), getattr(other, n)) for n in _ARRAYS + _LABELS)
            and len(self._shared) == len(other._shared)
            and all(
                np.array_equal(value, vars(theirs)[name])
                for ours, theirs in zip(self._shared, other._shared, strict=True)
                for name, value in vars(ours).items()
            )
        )

    def __repr__(self) -> str:
        x, y = (
            f"{name} / {unit}" if unit else name
            for name, unit in ((self.x_name, self.x_unit), (self.y_name, self.y_unit))
        )
        extras = [name for name in _ARRAYS[2:] if getattr(self, name) is not None]
        stated = f"with {', '.join(extras)}" if extras else "no uncertainties"
        source = self._table and self._table.source
        lines = [f"<Data: {len(self)} points, {y} against {x}, {stated}>"]
        lines += source.description if source else ()
        return "\n".join([*lines, *(f"Warning: {notice}" for notice in self.warnings)])


def _masked_notice(rows: list[int]) -> Message:
    listed = ", ".join(map(str, rows[:10])) + (f" and {len(rows) - 10} more" * (len(rows) > 10))
    return Notice(
        "masked_points",
        f"Masked rows were left out: {listed}. The other points are numbered without them. "
        "Remove the mask to use them.",
    )


def rows_of(data: Data, points: Iterable[int]) -> list[int]:
    """The rows by which the user knows these points, for a message. Both count from 0."""
    return [int(point if data._rows is None else data._rows[point]) for point in points]


def table_of(data: Data) -> Table:
    """The columns behind the points."""
    if data._table is not None:
        return data._table
    x = Column(data.x_name, data.x_unit, data.x, data.ux)
    y = Column(data.y_name, data.y_unit, data.y, data.uy)
    return Table((x, y), rho=data.rho, warnings=data.warnings)


def data_of(table: Table) -> Data:
    """The points that a table resolves to. Every row must give one."""
    resolved = resolve(table)
    recipes.require_complete(table, resolved)
    x, y = resolved.x, resolved.y
    data = Data(x.values, y.values, x.u, y.u, resolved.rho, x.name, x.unit, y.name, y.unit)
    warnings = tuple(dict.fromkeys((*table.warnings, *x.warnings, *y.warnings)))
    data.__dict__.update(warnings=warnings, _shared=resolved.shared, _table=table)
    return data


def with_points(
    data: Data,
    x: FloatArray,
    y: FloatArray,
    ux: FloatArray | None,
    uy: FloatArray | None,
    rho: FloatArray | None,
    shared: tuple[SharedError, ...] | None = None,
    warnings: tuple[Message, ...] = (),
) -> Data:
    """Other points under the same names and units. They are no longer those of any source.

    The shared errors are those of `data` unless others are given.
    """
    other = Data(x, y, ux, uy, rho, *(getattr(data, name) for name in _LABELS))
    other.__dict__.update(_shared=data._shared if shared is None else shared, warnings=warnings)
    return other


def take(data: Data, rows: Any) -> Data:
    """Some of the points, with all that is known of them."""
    if data._table is not None:
        return data_of(data._table.take(rows))
    x, y, ux, uy, rho = (getattr(data, name) for name in _ARRAYS)
    ux, uy, rho = (None if array is None else array[rows] for array in (ux, uy, rho))
    return with_points(data, x[rows], y[rows], ux, uy, rho, take_shared(data._shared, rows))


def take_shared(shared: tuple[SharedError, ...], rows: Any) -> tuple[SharedError, ...]:
    def cut(offset: float | FloatArray) -> float | FloatArray:
        return offset[rows] if isinstance(offset, np.ndarray) else offset

    return tuple(replace(s, x_offset=cut(s.x_offset), y_offset=cut(s.y_offset)) for s in shared)
