"""From a table's columns, rules and formulas to the numbers on the two axes.

Each independent error of a row is a *source*, named by the position of its column. A quantity
carries its sensitivity to each source times that source's size, from which follow its uncertainty
and its correlation with any other.
"""

from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.data import rule_sizes
from eivwidgets.data.repeats import Readings, readings_of, repeats_of
from eivwidgets.data.rules import RulePart, parse_rule
from eivwidgets.data.table import Column, Recipe, Table
from eivwidgets.messages import Message


@dataclass(frozen=True, eq=False)
class SharedError:
    """An error that all readings of one instrument have in common.

    One standard uncertainty of it moves the points by x_offset + x_gain·x and y_offset + y_gain·y.
    """

    name: str
    x_offset: float | FloatArray = 0.0
    y_offset: float | FloatArray = 0.0
    x_gain: float = 0.0
    y_gain: float = 0.0


@dataclass(frozen=True, eq=False)
class Quantity:
    """A column, worked out. `shared` maps the name of a shared error to its offset and gain.

    Where the values are means of repeats, `account` says how they and their u were got.
    """

    name: str
    unit: str
    values: FloatArray
    u: FloatArray | None = None
    errors: dict[int, FloatArray] = field(default_factory=dict)
    shared: dict[str, tuple[float | FloatArray, float]] = field(default_factory=dict)
    warnings: tuple[Message, ...] = ()
    account: Message | None = None


@dataclass(frozen=True, eq=False)
class Resolved:
    """Both axes for every row of a table. A row that cannot be worked out holds a NaN."""

    x: Quantity
    y: Quantity
    rho: FloatArray | None
    shared: tuple[SharedError, ...]

    def complete(self) -> BoolArray:
        good = np.isfinite(self.x.values) & np.isfinite(self.y.values)
        offsets = (offset for each in self.shared for offset in (each.x_offset, each.y_offset))
        for array in (self.x.u, self.y.u, self.rho, *offsets):
            if array is not None:
                good &= np.isfinite(array)
        return good


def resolve(table: Table, used: BoolArray | None = None) -> Resolved:
    """Both axes. Only the rows that are `used` count towards the pooled scatter of repeats."""
    resolver = Resolver(table, used)
    x, y = (resolver.quantity(index) for index in table.plotted)
    shared = []
    for name in {**x.shared, **y.shared}:
        (x_offset, x_gain), (y_offset, y_gain) = (q.shared.get(name, (0.0, 0.0)) for q in (x, y))
        shared.append(SharedError(name, x_offset, y_offset, x_gain, y_gain))
    rho = table.rho if set(table.plotted) == {table.x, table.y} else _correlation(x, y)
    return Resolved(x, y, rho, tuple(shared))


def parts_of(column: Column) -> tuple[RulePart, ...]:
    return parse_rule(column.rule.text) if column.rule else ()


def states_u(column: Column) -> bool:
    """Whether the column has random uncertainties of its own, as numbers or by a rule."""
    return column.u is not None or any(not part.shared for part in parts_of(column))


class Resolver:
    """Works out the columns of one table, each at most once."""

    def __init__(self, table: Table, used: BoolArray | None = None) -> None:
        self._table = table
        self._used = used
        self._bare: dict[int, tuple[Quantity, dict[int, FloatArray]]] = {}
        self._whole: dict[int, Quantity] = {}

    def quantity(self, index: int) -> Quantity:
        if index not in self._whole:
            with np.errstate(all="ignore"):
                self._whole[index] = self._with_shared(index, self._with_errors(index))
        return self._whole[index]

    def _values(self, index: int) -> tuple[Quantity, dict[int, FloatArray]]:
        """The column's values, and their derivatives by the columns that its formula uses."""
        if index in self._bare:
            return self._bare[index]
        column = self._table.columns[index]
        values, unit = column.values, column.unit
        gradients: dict[int, FloatArray] = {}
        warnings: tuple[Message, ...] = ()
        if column.formula:
            from eivwidgets.formulas.column_formula import evaluate

            inputs, units = self._inputs(column.formula)
            titles = {
                name: self._table.columns[i].name for name, i in column.formula.columns.items()
            }
            result = evaluate(column.formula.text, inputs, units, titles)
            unit = unit or result.unit
            warnings = tuple(self._for_axis(index, warning) for warning in result.warnings)
            scale, shift = rule_sizes.conversion(result.unit, unit, column.formula.text)
            values = np.broadcast_to(result.values, len(self._table)) * scale + shift
            for name, gradient in result.gradients.items():
                source = column.formula.columns[name]
                gradients[source] = gradients.get(source, 0.0) + gradient * scale
        if repeats_of(self._table, index):
            values = self._repeats(index).mean
        for part in parts_of(column):
            if part.kind == "readings":
                values = self._readings(column, part)[0]
        self._bare[index] = Quantity(column.name, unit, values, warnings=warnings), gradients
        return self._bare[index]

    def _for_axis(self, index: int, doubt: Message) -> Message:
        """A doubt about an axis's formula is settled by giving that axis another."""
        if index not in self._table.plotted:
            return doubt
        axis = "x" if index == self._table.axis("x") else "y"
        mends = [
            replace(mend, action="transform", arguments={axis: mend.arguments["formula"]})
            for mend in doubt.mends
        ]
        return doubt.changed(mends=mends)

    def _inputs(
        self, recipe: Recipe, names: tuple[str, ...] | None = None
    ) -> tuple[dict[str, FloatArray], dict[str, str]]:
        from eivwidgets.units import for_name

        used = recipe.columns if names is None else names
        found = {name: self._values(recipe.columns[name])[0] for name in used}
        units = {name: for_name(each.unit, each.name) for name, each in found.items()}
        return {name: each.values for name, each in found.items()}, units

    def _readings(self, column: Column, part: RulePart) -> tuple[FloatArray, FloatArray]:
        assert column.rule
        readings = [self._table.columns[column.rule.columns[name]] for name in part.names]
        return rule_sizes.mean_and_standard_error(readings, column.unit, part.text)

    def _repeats(self, index: int) -> Readings:
        return readings_of(self._table, index, self._used)

    def _with_errors(self, index: int) -> Quantity:
        table = self._table
        bare, gradients = self._values(index)
        column = table.columns[index]
        misgivings = [
            rule_sizes.misgiving(p, bare.name, self._subject(column, bare, p))
            for p in parts_of(column)
        ]
        inherited = (notice for source in gradients for notice in self.quantity(source).warnings)
        warnings = dict.fromkeys((*inherited, *bare.warnings, *filter(None, misgivings)))
        bare = replace(bare, warnings=tuple(warnings))
        errors: dict[int, FloatArray] = {}
        for source, gradient in gradients.items():
            for key, error in self.quantity(source).errors.items():
                # An exact input adds nothing, even where the formula is infinitely steep.
                errors[key] = errors.get(key, 0.0) + np.where(error == 0, 0.0, gradient * error)
        carried = _in_quadrature(list(errors.values()))
        u = self._own_u(index, bare)
        if repeats_of(table, index):
            u, account, warned = self._repeats(index).uncertainty(u)
            bare = replace(bare, account=account, warnings=bare.warnings + warned)
        if u is None:
            return replace(bare, u=carried, errors=errors)
        if carried is not None:
            # Stating the size of a carried uncertainty leaves its correlations as they are.
            errors = {key: np.where(carried > 0, e / carried * u, 0) for key, e in errors.items()}
            errors[index] = np.where(carried > 0, 0.0, u)
        elif index == table.y and table.rho is not None:
            errors = {table.x: u * table.rho, index: u * np.sqrt(1 - table.rho**2)}
        else:
            errors = {index: u}
        return replace(bare, u=u, errors=errors)

    def _own_u(self, index: int, bare: Quantity) -> FloatArray | None:
        column = self._table.columns[index]
        parts = [part for part in parts_of(column) if not part.shared]
        sizes = [self._size(column, bare, part) for part in parts if part.kind != "repeats"]
        return _in_quadrature(sizes) if parts else column.u

    def _subject(self, column: Column, bare: Quantity, part: RulePart) -> FloatArray:
        """The values that a part acts on: the column's own, or those of the N in √N."""
        assert column.rule
        is_named = part.kind == "counts" and part.names
        source = column.rule.columns.get(part.names[0]) if is_named else None
        return bare.values if source is None else self._values(source)[0].values

    def _size(self, column: Column, bare: Quantity, part: RulePart) -> FloatArray:
        assert column.rule
        if part.kind == "stated":
            return np.zeros_like(bare.values) if column.u is None else column.u
        if part.kind == "readings":
            return self._readings(column, part)[1]
        if part.kind == "counts":
            return np.sqrt(self._subject(column, bare, part))
        if part.kind == "formula":
            from eivwidgets.formulas.column_formula import names_in

            values, units = self._inputs(column.rule, names_in(part.text, column.rule.columns))
            size = rule_sizes.from_formula(part.text, values, units, bare.unit)
            return np.where(np.broadcast_to(size, bare.values.shape) >= 0, size, np.nan)
        return part.share / part.divisor * np.abs(bare.values) + rule_sizes.amount(part, bare.unit)

    def _with_shared(self, index: int, quantity: Quantity) -> Quantity:
        shared: dict[str, tuple[float | FloatArray, float]] = {
            name: (sizes, 0.0) for name, sizes in self._table.columns[index].shared.items()
        }
        for source, gradient in self._values(index)[1].items():
            inner = self.quantity(source)
            for name, (offset, gain) in inner.shared.items():
                size = offset + gain * inner.values
                moved = np.where(size == 0, 0.0, gradient * size)
                shared[name] = shared.get(name, (0.0, 0.0))[0] + moved, 0.0
        columns = self._table.columns
        twins = sum(column.name == quantity.name for column in columns) > 1
        owner = f"{quantity.name} (column {index + 1})" if twins else quantity.name
        for part in parts_of(columns[index]):
            if part.shared:
                offset, gain = shared.get(f"{part.kind} of {owner}", (0.0, 0.0))
                shared[f"{part.kind} of {owner}"] = (
                    float(np.hypot(offset, rule_sizes.amount(part, quantity.unit))),
                    float(np.hypot(gain, part.share / part.divisor)),
                )
        return replace(quantity, shared=shared)


def _in_quadrature(sizes: list[FloatArray]) -> FloatArray | None:
    return np.abs(reduce(np.hypot, sizes)) if sizes else None


def _correlation(x: Quantity, y: Quantity) -> FloatArray | None:
    common = x.errors.keys() & y.errors.keys()
    if not common or x.u is None or y.u is None:
        return None
    with np.errstate(all="ignore"):
        rho = sum((x.errors[key] / x.u) * (y.errors[key] / y.u) for key in common)
    return np.where((x.u == 0) | (y.u == 0), 0.0, np.clip(rho, -1, 1))
