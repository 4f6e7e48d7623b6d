"""Doubts about the numbers and the headings of the columns that are used."""

import numpy as np

from eivwidgets.arrays import IntArray
from eivwidgets.io.columns.axis_doubts import RoleCase
from eivwidgets.io.columns.behaviour import judged, placeholder_in
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.powers import power_in
from eivwidgets.io.questions import choice, confirmation
from eivwidgets.io.sources.grid import Grid
from eivwidgets.io.vocabulary import REMARKS, words_of
from eivwidgets.messages import Doubt, Mend, Message


def value_doubts(case: RoleCase, grid: Grid, rows: IntArray) -> list[Message]:
    used = [*case.roles.chosen.values(), *case.roles.repeats]
    found = (
        [_passed_over(case, column) for column in case.fields],
        [_zero_formulas(case, column, grid, rows) for column in used],
        [_placeholder(case, column, grid, rows) for column in used],
        [_power_of_ten(case, column) for column in case.roles.axes],
    )
    return [message for own in found for message in [m for m in own if m][:1]]


def _passed_over(case: RoleCase, column: Field) -> Message | None:
    """A column that would have been an axis, had it been filled with numbers."""
    is_named = column.name and not set(words_of(column.name)) & REMARKS
    if case.options.y is not None or column.index >= case.y.index or not is_named:
        return None
    if column.holds == "nothing" or (column.holds == "text" and np.isfinite(column.values).any()):
        keep = choice("keep", case.selecting(y=case.y))
        return Message(
            "read.empty_column", mends=[keep], file=case.file, column=column.label, y=case.y.label
        )
    return None


def _zero_formulas(case: RoleCase, column: Field, grid: Grid, rows: IntArray) -> Doubt | None:
    """Libraries that write workbooks store 0 for each formula, until a spreadsheet works it out."""
    if not grid.zero_formulas:
        return None
    filled = ~np.isnan(column.values)
    is_formula = np.array([(row, column.index) in grid.zero_formulas for row in rows.tolist()])
    # The first cell of a column that counts on from it is no formula.
    if is_formula.sum() < max(2, filled.sum() - 1):
        return None
    mends = [Mend("read.advice.recalculate"), confirmation("zero_formulas", case.options)]
    return Doubt("read.zero_formulas", mends=mends, file=case.file, column=column.label)


def _placeholder(case: RoleCase, column: Field, grid: Grid, rows: IntArray) -> Doubt | None:
    missing = case.options.missing
    if missing is False or column.holds != "numbers":
        return None
    values = column.values[~np.isin(column.values, missing)] if missing else column.values
    mark = placeholder_in(values) if len(values) else None
    if mark is None:
        return None
    others = values[values != mark]
    mends = [
        choice("missing", {"missing": (*missing, mark) if missing else mark}),
        confirmation("missing_value", case.options)
        if missing
        else choice("keep", {"missing": False}),
    ]
    place = grid.places(rows[column.values == mark].tolist(), column.label)
    ends = {"low": np.nanmin(others), "high": np.nanmax(others)}
    return Doubt("read.missing_value", ends, mends, place=place, mark=mark)


def _power_of_ten(case: RoleCase, column: Field) -> Doubt | None:
    power = power_in(column.name)
    if power is None or case.options.power:
        return None
    (values,) = judged(column)
    first = float(values[np.abs(values[:2]).argmax()]) if len(values) else 1.0
    mends = [
        choice("power", {"power": way}, number=first * power.factor(way), name=power.name)
        for way in ("multiply", "divide")
    ]
    mends.append(choice("keep", {"power": "keep"}))
    return Doubt("read.power_of_ten", mends=mends, file=case.file, column=column.label, first=first)


def code_page_doubt(case: RoleCase, codecs: tuple[str, ...]) -> Doubt | None:
    """`codecs` has the guessed code page, and then its rivals if it reads badly."""
    text = next((f.heading.text for f in case.fields if not f.heading.text.isascii()), "")[:100]
    if len(codecs) < 2 or not text:
        return None
    content = text.encode(codecs[0], errors="replace")
    readings: dict[str, str] = {}
    for codec in codecs:
        readings.setdefault(content.decode(codec, errors="replace"), codec)
    mends = [
        choice("encoding", {"encoding": codec}, reading=reading)
        for reading, codec in list(readings.items())[1:]
        if "\ufffd" not in reading
    ]
    mends = [*mends[:3], choice("keep", {"encoding": codecs[0]})]
    return Doubt("read.code_page", mends=mends, file=case.file, codec=codecs[0], text=text)
