"""`Data`: the points of one experiment."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data import recipes, subsets
from eivwidgets.data.checks import checked_columns
from eivwidgets.data.foreign_columns import are_plain, table_from
from eivwidgets.data.resolver import SharedError, resolve
from eivwidgets.data.stated_u import checked_digit, with_uncertainty
from eivwidgets.data.table import Column, Source, Table
from eivwidgets.errors import refusal
from eivwidgets.messages import Message, announce
from eivwidgets.notebook_display import Displayed

_ARRAYS = ("x", "y", "ux", "uy", "rho")
_LABELS = ("x_name", "x_unit", "y_name", "y_unit")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Data(Displayed):
    """Points with their standard uncertainties, names and units. Immutable.

    Parameters
    ----------
    x, y
        One value for each point. Units, uncertainties and masks that they carry are kept: see
        docs/data-files.md. Masked points are left out, with a warning.
    ux, uy
        Standard uncertainties: one for all points, or one for each.
    rho
        The correlation of a point's two errors, likewise.
    x_name, x_unit, y_name, y_unit
        What the axes are called, and their units.

    Attributes
    ----------
    x, y, ux, uy, rho
        Read-only arrays, or None where there are none.
    warnings
        Messages, each with a stable `code`.

    Examples
    --------
    >>> Data([1, 2, 3], [2.1, 3.9, 6.2], uy=0.2, x_name="L", x_unit="cm")
    <Data: 3 points, y against L / cm, with uy>
    """

    x: FloatArray
    y: FloatArray
    ux: FloatArray | None = None
    uy: FloatArray | None = None
    rho: FloatArray | None = None
    x_name: str = "x"
    x_unit: str = ""
    y_name: str = "y"
    y_unit: str = ""
    warnings: tuple[Message, ...] = ()
    _shared: tuple[SharedError, ...] = ()
    _table: Table | None = None
    _rows: IntArray | None = None  # Each point's row in a session, which may leave some out.
    _supposed: bool = False  # Holds what-ifs, which a report must not pass off as measured.

    # Indexing would otherwise make a Data pass for a list of Data.
    __iter__ = None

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
        given = {"x": x, "y": y, "ux": ux, "uy": uy, "rho": rho}
        labels = {"x_name": x_name, "x_unit": x_unit, "y_name": y_name, "y_unit": y_unit}
        for name, label in labels.items():
            if not isinstance(label, str):
                raise refusal("points.label_not_text", given={name: label})
        if are_plain(given.values()):
            arrays, warnings = checked_columns(given, given)
            _initialise(self, {**labels, **arrays, "warnings": warnings})
        else:
            _initialise(self, _fields_of(data_of(table_from(given, labels))))
            announce(self.warnings)

    def with_uncertainty(
        self, x: Any = None, y: Any = None, *, digit: float | str | None = None, **columns: Any
    ) -> "Data":
        """New data, with the uncertainty of an axis, or of a column by its name, replaced.

        Parameters
        ----------
        x, y, **columns
            A number, one number a point, or a text: "2 %", "0.5 % + 2 digits", "resolution 0.1",
            "sqrt(N)", "readings T1, T2, T3", a formula of the columns, "offset 0.05" or
            "gain 1 %". Several texts, in a list or joined by ";", add in quadrature. A list of
            readings for each point gives their mean and its standard error.
        digit
            The step of a meter's last digit.

        Returns
        -------
        Data

        Examples
        --------
        >>> Data([1, 2], [50, 100]).with_uncertainty(y="2 %").uy.tolist()
        [1.0, 2.0]
        """
        table = table_of(self)
        step = checked_digit(digit)
        wanted = [(table.axis("x"), x), (table.axis("y"), y)]
        for name, given in columns.items():
            wanted.append((recipes.require_column(table, name), given))
        for index, given in wanted:
            if given is not None:
                table = with_uncertainty(table, index, given, step)
        return self._changed_to(table)

    def transform(self, x: str | None = None, y: str | None = None) -> "Data":
        """New data whose axes are formulas of the columns.

        The uncertainties and their correlation are carried over to first order. The original
        columns are kept, and later formulas can use them.

        Parameters
        ----------
        x, y
            A formula, or a column's name. An axis that is not given stays as it is.

        Returns
        -------
        Data

        Examples
        --------
        >>> Data([1, 2], [2, 3], uy=0.1, y_name="T", y_unit="s").transform(y="T^2")
        <Data: 2 points, T² / s² against x, with uy>
        """
        return self._changed_to(recipes.with_axes(table_of(self), x, y))

    def select(self, x: tuple[Any, Any]) -> "Data":
        """Keep the points whose x lies in a range.

        Parameters
        ----------
        x
            The lowest and the highest x, both included, in the column's unit or with a unit of
            their own, such as "20 ms". None leaves an end open.

        Returns
        -------
        Data

        Examples
        --------
        >>> len(Data([1, 2, 3, 4], [2, 4, 6, 8]).select(x=(2, 4)))
        3
        """
        return self._changed_to(subsets.in_range(table_of(self), x))

    def merge_repeats(self) -> "Data":
        """Make one point of the points that have the same x.

        With stated u(y) it is their weighted mean. Without, it is their mean, with u = s/√n and s
        pooled over all the groups. A stated u(x) belongs to the one setting, and is not reduced.

        Returns
        -------
        Data

        Examples
        --------
        >>> merged = Data([1, 1, 2, 2], [9, 11, 19, 21]).merge_repeats()
        >>> merged.y.tolist(), merged.uy.tolist()
        ([10.0, 20.0], [1.0, 1.0])
        """
        return self._changed_to(subsets.merged(table_of(self)))

    def __getitem__(self, points: Any) -> "Data":
        """The points of a slice, an index, a list of indices or a mask, as new data."""
        rows = subsets.chosen_rows(len(self), points)
        return self._changed_to(subsets.with_only(table_of(self), rows))

    def _changed_to(self, table: Table) -> "Data":
        data = _copy(data_of(table), _supposed=self._supposed)
        known = {(warning.key, str(warning.values)) for warning in self.warnings}
        announce(new for new in data.warnings if (new.key, str(new.values)) not in known)
        return data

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
        source = source_of(self)
        lines = [f"<Data: {len(self)} points, {y} against {x}, {stated}>"]
        lines += map(str, source.description if source else ())
        return "\n".join([*lines, *(f"Warning: {notice}" for notice in self.warnings)])


def _initialise(data: Data, values: Mapping[str, Any]) -> None:
    """Set the fields of a Data that is being made, as a frozen dataclass's own __init__ does."""
    for name, value in values.items():
        object.__setattr__(data, name, value)


def _fields_of(data: Data) -> dict[str, Any]:
    return {field.name: getattr(data, field.name) for field in fields(data)}


def _copy(data: Data, **changes: Any) -> Data:
    other = object.__new__(Data)
    _initialise(other, _fields_of(data) | changes)
    return other


def with_rows(data: Data, rows: IntArray, supposed: bool = False) -> Data:
    """The same points, known by these rows of a session, and marked if they hold what-ifs."""
    return _copy(data, _rows=rows, _supposed=supposed)


def with_warnings(data: Data, warnings: Iterable[Message]) -> Data:
    """The same points with these warnings in the place of their own."""
    return _copy(data, warnings=tuple(warnings))


def is_supposed(data: Data) -> bool:
    return data._supposed


def shared_errors_of(data: Data) -> tuple[SharedError, ...]:
    return data._shared


def source_of(data: Data) -> Source | None:
    return None if data._table is None else data._table.source


def rows_of(data: Data, points: Iterable[int]) -> list[int]:
    """The rows by which the user knows these points, for a message. Both count from 0."""
    return [int(point if data._rows is None else data._rows[point]) for point in points]


def table_of(data: Data) -> Table:
    """The columns behind the points."""
    if data._table is not None:
        return data._table
    x = Column(data.x_name, data.x_unit, data.x, data.ux, shared=_moves(data, "x"))
    y = Column(data.y_name, data.y_unit, data.y, data.uy, shared=_moves(data, "y"))
    return Table((x, y), rho=data.rho, warnings=data.warnings)


def _moves(data: Data, axis: str) -> dict[str, FloatArray]:
    """How far each shared error moves the points along one axis."""
    moves = {
        error.name: error.x_offset + error.x_gain * data.x
        if axis == "x"
        else error.y_offset + error.y_gain * data.y
        for error in data._shared
    }
    return {name: sizes for name, sizes in moves.items() if sizes.any()}


def data_of(table: Table) -> Data:
    """The points that a table resolves to. Every row must give one."""
    resolved = resolve(table)
    recipes.require_complete(table, resolved)
    x, y = resolved.x, resolved.y
    data = Data(x.values, y.values, x.u, y.u, resolved.rho, x.name, x.unit, y.name, y.unit)
    warnings = tuple(dict.fromkeys((*table.warnings, *x.warnings, *y.warnings)))
    return _copy(data, warnings=warnings, _shared=resolved.shared, _table=table)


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
    other = Data(x, y, ux, uy, rho, data.x_name, data.x_unit, data.y_name, data.y_unit)
    return _copy(other, _shared=data._shared if shared is None else shared, warnings=warnings)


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
