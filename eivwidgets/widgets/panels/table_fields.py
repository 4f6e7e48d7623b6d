"""What stands beside the table: names, units, rules for u, the axes, and notes on the data."""

from typing import Any

from eivwidgets import units
from eivwidgets.data.recipes import symbol
from eivwidgets.data.resolver import Resolver
from eivwidgets.data.table import Table
from eivwidgets.session import State
from eivwidgets.session import column_edits as recipes
from eivwidgets.widgets.panels.table_columns import quantities, uncertain

_LOG_SHOWN = 20
_RULES = (
    ("0.02", "a standard uncertainty; also 20 mV, or 2 %"),
    ("0.5 % + 2 digits of 0.01", "a meter's specification"),
    ("resolution 0.1", "the step of a scale"),
    ("sqrt(N)", "counts"),
    ("readings T1, T2, T3", "their mean and its standard error"),
    ("0.01*L + 0.1", "a formula of the columns"),
    ("offset 0.05; gain 1 %", "errors that all readings share"),
    ("stated; 1 %", "parts joined by ; add in quadrature"),
)


def set_field(state: State, field: str, text: str) -> State:
    """`field` is one of the ids in `fields_part`."""
    kind, _, which = field.partition(":")
    table = state.table
    if kind == "axis":
        formulas = dict(zip("xy", recipes.axis_formulas(table), strict=True))
        measured = table.columns[table.x if which == "x" else table.y]
        formulas[which] = "" if text.strip() == symbol(measured.name) else text
        return recipes.set_axes(state, formulas["x"], formulas["y"])
    index = int(which)
    if kind == "u":
        return recipes.set_rule(state, index, text)
    column = table.columns[index]
    name, unit = (text, column.unit) if kind == "name" else (column.name, text)
    return recipes.relabel(state, index, name, unit)


def fields_part(state: State) -> dict[str, Any]:
    table = state.table
    resolver, has_u = Resolver(table), uncertain(table)
    return {
        "quantities": [_quantity(table, resolver, i) for i in quantities(table) if i in has_u],
        "axes": [_axis(table, axis) for axis in "yx"],
        "notes": [note for note in (_help(table), _log(state), _source(table)) if note],
    }


def _field(name: str, label: str, value: str, placeholder: str = "") -> dict[str, str]:
    return {"id": name, "label": label, "value": value, "placeholder": placeholder}


def _quantity(table: Table, resolver: Resolver, index: int) -> dict[str, Any]:
    column, unit = table.columns[index], resolver.quantity(index).unit
    axis = next((axis for axis in "xy" if table.axis(axis) == index), "")
    who = axis or column.name
    if column.u is not None:
        without_rule = "as in the table"
    else:
        without_rule = "carried over" if column.formula else "none yet"
    hints = [_unit_in_words(unit)]
    if column.u_note and not column.rule:
        hints.append(f"u was {column.u_note}.")
    return {
        "axis": axis,
        "fields": [
            _field(f"name:{index}", f"Name of {who}", column.name),
            _field(f"unit:{index}", f"Unit of {who}", column.unit, units.display(unit) or "none"),
            _field(
                f"u:{index}", f"u({who})", column.rule.text if column.rule else "", without_rule
            ),
        ],
        "hint": " ".join(filter(None, hints)),
    }


def _unit_in_words(unit: str) -> str:
    if not unit:
        return ""
    shown = units.display(unit)
    if not units.is_known(unit):
        return f"{shown} is carried as a label, and is never converted."
    words = units.in_words(unit)
    return f"Read as {shown}." if words == shown else f"Read as {shown}: {words}."


def _axis(table: Table, axis: str) -> dict[str, str]:
    column = table.columns[table.axis(axis)]
    measured = table.columns[table.x if axis == "x" else table.y]
    text = column.formula.text if column.formula else symbol(column.name)
    return _field(f"axis:{axis}", f"Formula of the {axis} axis", text, symbol(measured.name))


def _note(title: str, lines: list[Any], *, is_open: bool = False) -> dict[str, Any]:
    """Each line is a text, or a piece of code and what it means."""
    return {"title": title, "lines": lines, "open": is_open}


def _help(table: Table) -> dict[str, Any]:
    names = list(dict.fromkeys(symbol(c.name) for c in table.columns if not c.formula))
    y = symbol(table.columns[table.y].name)
    axes = (
        f"An axis is a column, or a formula such as {y}^2, ln({y}) or 1/{y}. "
        f"The columns are {', '.join(names[:30])}{', …' * (len(names) > 30)}."
    )
    return _note("Ways to give an uncertainty or an axis", [*map(list, _RULES), axes])


def _source(table: Table) -> dict[str, Any] | None:
    source = table.source
    if source is None:
        return None
    return _note(f"How {source.name} was read", [" ".join(source.description)], is_open=True)


def _log(state: State) -> dict[str, Any] | None:
    log = state.log
    if not log:
        return None
    earlier = [f"The last {_LOG_SHOWN} are:"] * (len(log) > _LOG_SHOWN)
    title = f"{len(log):,} change{'s' * (len(log) > 1)} to the measured data"
    return _note(title, [*earlier, *log[-_LOG_SHOWN:]])
