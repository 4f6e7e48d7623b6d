"""What a caller may give as the uncertainty of a column."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data.checks import as_column, check_column, masked_rows
from eivwidgets.data.foreign_columns import bare_u
from eivwidgets.data.recipes import kept_rule, with_rule, with_stated_u
from eivwidgets.data.rule_sizes import mean_and_standard_error
from eivwidgets.data.rules import EXAMPLES, parse_rule, with_digit
from eivwidgets.data.table import Column, Table
from eivwidgets.errors import refusal
from eivwidgets.messages import Message


def checked_digit(digit: Any) -> str | None:
    """The step of a meter's last digit as text: "0.01", or "10 mV"."""
    if digit is None or (isinstance(digit, str) and re.fullmatch(r"[.\d][^;]*", digit)):
        return digit
    if isinstance(digit, bool) or not (isinstance(digit, Real) and 0 < float(digit) < math.inf):
        raise refusal("rules.bad_digit", given={"digit": digit})
    return repr(float(digit))


def with_uncertainty(table: Table, index: int, given: Any, digit: str | None = None) -> Table:
    """The table with a number, a text, a number a row, several of those, or readings a row.

    Random parts replace the random ones that the column had, and shared parts the shared ones.
    """
    column, role = table.columns[index], "ux" if index == table.axis("x") else "uy"
    given = list(given) if isinstance(given, Iterator) else given
    if not isinstance(given, str):
        given = bare_u(given, table, index, role)
    items = list(given) if isinstance(given, list | tuple) else [given]
    if _are_rules(items, len(table)):
        lists = [item for item in items if _is_list(item)]
        if len(lists) > 1:
            raise refusal("rules.two_lists", name=column.name)
        if lists:
            table = _with_each(table, index, lists[0], role)
    elif _is_list(given):
        return _with_each(table, index, given, role)
    text = "; ".join(_as_text(item, role) for item in items)
    if digit is not None:
        text = with_digit(text, digit)
    kinds = {part.shared for part in parse_rule(text)}
    if not kinds:
        raise refusal("rules.empty", name=column.name, examples=EXAMPLES)
    kept = [kept_rule(column, shared=shared) for shared in {False, True} - kinds]
    return with_rule(table, index, "; ".join([text, *kept]))


def _is_list(given: Any) -> bool:
    return isinstance(given, list | tuple | range) or getattr(given, "ndim", 0) > 0


def _are_rules(items: list[Any], rows: int) -> bool:
    """Numbers that were read from a file as text, one a row, must not be added in quadrature."""
    texts = [item for item in items if isinstance(item, str)]
    are_numbers = all(re.fullmatch(r"[-+.,\deE\s]*", text) for text in texts)
    return bool(texts) and not (are_numbers and len(items) == rows > 1)


def _as_text(item: Any, role: str) -> str:
    if isinstance(item, str):
        return item
    if _is_list(item):
        return "stated"
    if isinstance(item, bool):
        raise refusal("rules.not_an_uncertainty", given=item, examples=EXAMPLES)
    u = as_column(item, role, 1)
    check_column(u, role)
    return repr(float(u[0]))


def _with_each(table: Table, index: int, given: Any, role: str) -> Table:
    is_nested = getattr(given, "ndim", 0) == 2 or _is_list(next(iter(given), None))
    if is_nested and len(given) == len(table):
        rows = np.asanyarray(given) if hasattr(given, "ndim") else given
        readings = [
            _filled(as_column(row, Message("points.readings_of_row", row=number)), row)
            for number, row in enumerate(rows, 1)
        ]
        if (most := max(map(len, readings), default=0)) > 1:
            stack = np.full((most, len(table)), np.nan)
            for row, each in enumerate(readings):
                stack[: len(each), row] = each
            return _with_readings(table, index, stack)
    u = _filled(as_column(given, role, len(table)), given)
    check_column(u, role)
    return with_stated_u(table, index, u, Message("data.u_note.given"))


def _filled(numbers: FloatArray, given: Any) -> FloatArray:
    """The numbers, with a blank for each that was masked."""
    masked = masked_rows([given], len(numbers))
    return numbers if masked is None else np.where(masked, np.nan, numbers)


def _with_readings(table: Table, index: int, stack: Any) -> Table:
    """The table with the mean of each row's readings as its value, and s/√n as its u."""
    column = table.columns[index]
    if column.formula:
        raise refusal("rules.readings_of_formula", name=column.name)
    with np.errstate(all="ignore"):
        mean, u = mean_and_standard_error([Column("", "", each) for each in stack], "", "")
    if len(bad := np.flatnonzero(~np.isfinite(u))):
        raise refusal("rules.single_reading", row=bad[0] + 1)
    table = with_stated_u(table, index, u, Message("data.u_note.standard_errors"))
    scatter = np.nanmax(stack, axis=0) - np.nanmin(stack, axis=0)
    if np.all(np.abs(column.values - mean) > scatter + 1e-9 * np.abs(mean)):
        warning = Message("data.values_replaced", name=column.name)
        table = replace(table, warnings=(*table.warnings, warning))
    return table.with_column(index, values=mean)
