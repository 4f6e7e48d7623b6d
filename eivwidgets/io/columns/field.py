"""The columns of a table: their headings, their numbers, and what is wrong with them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.errors import InputError, refusal
from eivwidgets.io.cells.cell import TIMELIKE, Kind, Mark, content_of, why_not_a_number
from eivwidgets.io.cells.scan import Scan, is_numeric
from eivwidgets.io.columns.decimals import Decimals
from eivwidgets.io.columns.times import compact_dates, times_from
from eivwidgets.io.layout.body import Body
from eivwidgets.io.layout.header import Header
from eivwidgets.io.layout.name_and_unit import ColumnHeading
from eivwidgets.io.questions import FileName, choice
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.sources.grid import Grid, as_text, quick
from eivwidgets.io.vocabulary import REMARKS, ROW_NUMBER, looks_like_unit, words_of
from eivwidgets.messages import Message
from eivwidgets.units import difference_factor

_NUMBERLIKE = re.compile(r"[-+−<>~≈(]?\s*\d+(?:[.,:/]\d|\s|$|[-+]\d)|#\w+.*[!?]")

Holds = Literal["numbers", "times", "text", "nothing"]


@dataclass(frozen=True, eq=False)
class Field:
    """One column of a file. A blank or bad cell is NaN in `values`.

    `u` comes from cells such as 1.2 ± 0.1, and `is_share` says that all are such as 2 %. `problem`
    is raised and `warnings` are given only if the column is used. `how` explains times.
    `items` are a frame's uncertain values, and `first` counts the levels of its index.
    """

    index: int
    heading: ColumnHeading
    holds: Holds
    values: FloatArray
    u: FloatArray | None = None
    is_share: bool = False
    problem: InputError | None = None
    warnings: tuple[Message, ...] = ()
    how: tuple[Message, ...] = ()
    items: Sequence[Any] | None = None
    first: int = 0

    @property
    def position(self) -> int:
        """As x= and y= count it."""
        return self.index - self.first

    @property
    def label(self) -> Message:
        """The column, for a message."""
        if self.heading.text:
            return Message("read.column.headed", text=self.heading.text[:200])
        return Message("read.column.placed", index=self.position)

    @property
    def name(self) -> str:
        return self.heading.name

    @property
    def unit(self) -> str:
        return self.heading.unit


def read_fields(
    scan: Scan, body: Body, header: Header, columns: list[int], options: ReadOptions
) -> tuple[list[Field], list[Message]]:
    """These columns of the body, and the account of their decimal mark."""
    holds = {c: _holds(scan, body.rows, c, header.heading(c)) for c in columns}
    decimals = Decimals(scan, body.rows, [c for c in columns if holds[c] == "numbers"])
    fields: list[Field] = []
    for column in columns:
        field = Field(column, header.heading(column), holds[column], np.empty(0))
        before = fields[-1] if fields and fields[-1].index == column - 1 else None
        if before and not field.name and _is_plus_minus(scan, body.rows, before):
            field = replace(field, heading=ColumnHeading("±", "±"))
        if before and before.holds == field.holds == "times" and _is_day(scan, body, before, field):
            fields[-1] = _read_times(scan, body.rows, _joined(before, field), options, column)
        elif field.holds == "times":
            fields.append(_read_times(scan, body.rows, field, options))
        else:
            fields.append(_as_dates(_read_numbers(scan, body.rows, field, decimals)))
    return fields, decimals.account()


def table_columns(scan: Scan, body: Body, header: Header) -> list[int]:
    """The columns of the table, without the notes beside it."""
    width = max(len(scan.kinds), len(header.headings))
    scan.widen(width)
    rows = quick(body.rows)
    headed = {column for column in range(width) if header.heading(column).text}
    columns = headed or set(body.core)
    # A column with no heading belongs to the table if it touches it, and is full or holds numbers.
    for step, order in ((1, range(width)), (-1, reversed(range(width)))):
        for column in order:
            if column not in columns and column - step in columns:
                kinds = scan.kinds[column, rows]
                is_numbers = is_numeric(kinds[0]) and not (kinds >= Kind.WORD.value).any()
                if column in body.core or kinds.all() or (is_numbers and not headed):
                    columns.add(column)
    # Notes on the left, past an empty column, would be taken for x.
    gaps = [c for c in range(body.core[0]) if c not in headed and not scan.kinds[c, rows].any()]
    columns -= set(range(max(gaps, default=0)))
    if len(columns & set(body.core)) < 2:
        columns |= set(body.core)
    return sorted(columns)


def _holds(scan: Scan, rows: IntArray, column: int, heading: ColumnHeading) -> Holds:
    kinds = scan.kinds[column, quick(rows)]
    filled = np.count_nonzero(kinds > Kind.MISSING.value)
    if not filled:
        return "nothing"
    times = np.count_nonzero(kinds == Kind.TIME.value)
    numbers = np.count_nonzero(is_numeric(kinds)) - times
    words = set(words_of(heading.name))
    if words and words <= REMARKS:
        return "text"
    if times > numbers and 3 * times >= filled:
        return "times"
    if 3 * numbers >= filled or (numbers and heading.unit) or looks_like_unit(heading.unit):
        return "numbers"
    # Passing over a column of unreadable numbers would put its neighbour in its place.
    sample = [as_text(c) for c in scan.grid.column(column, rows[kinds > Kind.MISSING.value][:20])]
    numberlike = sum(bool(_NUMBERLIKE.match(text) or TIMELIKE.search(text)) for text in sample)
    is_label = bool(words & ROW_NUMBER)
    return "numbers" if 2 * numberlike > len(sample) and not is_label else "text"


def _is_plus_minus(scan: Scan, rows: IntArray, field: Field) -> bool:
    cells = scan.grid.column(field.index, rows[:20])
    return field.holds == "text" and all(as_text(cell) in ("±", "+/-", "+-") for cell in cells)


def _is_day(scan: Scan, body: Body, day: Field, clock: Field) -> bool:
    """Whether two columns are the date and the time of day."""
    first, second = (as_text(scan.grid.cell(int(body.rows[0]), f.index)) for f in (day, clock))
    is_dotted = re.fullmatch(r"\d\d?\.\d\d\.\d\d", second) and re.search(r"\d{4}", first)
    is_clock = re.match(r"\d\d?:", second) or is_dotted
    return bool(first and is_clock) and ":" not in first and not first.endswith(" s")


def _joined(day: Field, clock: Field) -> Field:
    text = f"{day.heading.text} {clock.heading.text}".strip()
    return replace(day, heading=ColumnHeading(text, clock.name or day.name, alias=day.heading.text))


def _first_problem(scan: Scan, rows: IntArray, field: Field, bad: BoolArray) -> InputError | None:
    if not bad.any():
        return None
    at, grid = int(bad.argmax()), scan.grid
    row = int(rows[at])
    cell = grid.cell(row, field.index)
    cause = why_not_a_number(cell)
    if field.holds == "times":
        cause = Message("read.bad_cell.no_time", text=str(cell))
    elif scan.kinds[field.index, row] == Kind.QUANTITY:
        cause = Message("read.bad_cell.other_unit", text=str(cell))
    mends = []
    if scan.kinds[field.index, row] >= Kind.WORD and len(rows) > 1 and grid.is_file:
        if at == 0:
            mends.append(choice("header_here", {"header": row + 1}))
        elif at > 1:
            mends.append(choice("end_above", {"lines": (rows[0] + 1, rows[at - 1] + 1)}))
    return refusal("read_errors.bad_cell", mends, place=grid.place(row, field.label), cause=cause)


def _read_numbers(scan: Scan, rows: IntArray, field: Field, decimals: Decimals) -> Field:
    column = field.index
    if field.holds == "numbers":
        try:
            field = replace(field, warnings=decimals.settle(column, field.label))
        except InputError as error:
            is_open = np.isin(
                scan.marks[column, quick(rows)], (Mark.POINT_OR_GROUP, Mark.COMMA_OR_GROUP)
            )
            values = np.where(is_open, np.nan, scan.values[column, quick(rows)])
            return replace(field, values=values, problem=error)
    u = scan.u[column][rows] if column in scan.u else None
    u = None if u is None or np.isnan(u).all() else u
    field = replace(field, values=scan.values[column, quick(rows)], u=u)
    if column in scan.units:
        field = _in_one_unit(field, scan.units[column][rows])
    bad = (scan.kinds[column, quick(rows)] > Kind.MISSING.value) & ~np.isfinite(field.values)
    if bad.any():
        field = replace(field, values=np.where(bad, np.nan, field.values))
    field = replace(field, problem=_first_problem(scan, rows, field, bad))
    return _with_spread(field, scan.grid.name) if field.heading.spread and u is None else field


def _as_dates(field: Field) -> Field:
    """The field as it is, unless it holds dates such as 20240131."""
    days = None if field.u is not None else compact_dates(field.values, field.heading.text)
    if days is None:
        return field
    heading = replace(field.heading, unit=days.unit)
    return replace(field, heading=heading, holds="times", values=days.values, how=days.how)


def _with_spread(field: Field, name: FileName) -> Field:
    """The field with the uncertainty that its heading states."""
    spread = content_of(field.heading.spread, "," if "," in field.heading.spread else ".")
    if spread.unit == "%" and field.unit != "%":
        return replace(field, u=np.abs(field.values) * spread.value / 100)
    factor = difference_factor(spread.unit or field.unit, field.unit)
    if factor is None or np.isnan(spread.value):
        problem = refusal("read_errors.spread_unit", file=name, column=field.label)
        return replace(field, problem=field.problem or problem)
    return replace(field, u=np.full(len(field.values), spread.value * factor))


def _in_one_unit(field: Field, units: np.ndarray) -> Field:
    """The field with the units typed in its cells taken into account."""
    is_number = ~np.isnan(field.values)
    counts = Counter(units[is_number].tolist())
    bare = counts.pop("", 0)
    if not counts:
        return field
    unit, count = counts.most_common(1)[0]
    # A lone "2.9A" among bare numbers is a slip of the finger, and no unit of the column.
    is_usual = count > bare
    if is_usual and (not field.unit or (not bare and _factor(unit, field.unit) is None)):
        is_share = unit == "%" and not bare
        if field.unit and not is_share:
            return replace(field, values=np.full(len(units), np.nan))
        field = replace(field, heading=replace(field.heading, unit=unit), is_share=is_share)
    factors = np.ones(len(units))
    for own in counts:
        factor = (
            _factor(own, field.unit) if field.unit and (is_usual or own == field.unit) else None
        )
        factors[units == own] = np.nan if factor is None else factor
    with np.errstate(over="ignore"):
        u = None if field.u is None else field.u * factors
        return replace(field, values=field.values * factors, u=u)


def _factor(unit: str, to: str) -> float | None:
    """The factor between two units of a value; scales of temperature need more than a factor."""
    factor = difference_factor(unit, to)
    has_offset = any(re.search("[°º℃℉]|deg|celsius", text, re.IGNORECASE) for text in (unit, to))
    return None if has_offset and unit != to else factor


def _read_times(
    scan: Scan, rows: IntArray, field: Field, options: ReadOptions, clock: int | None = None
) -> Field:
    """`clock` is a second column that holds the time of day for the dates in the first."""
    grid, values = scan.grid, np.full(len(rows), np.nan)
    parts = [field.index] if clock is None else [field.index, clock]
    good = np.ones(len(rows), bool)
    problem = None
    for column in parts:
        kinds = scan.kinds[column, quick(rows)]
        good &= kinds == Kind.TIME.value
        bad = (kinds > Kind.MISSING.value) & (kinds != Kind.TIME.value)
        problem = problem or _first_problem(scan, rows, replace(field, index=column), bad)
    field = replace(field, values=values, problem=problem)
    if not good.any():
        return field
    own = rows[good]
    # Only a cell that its source types as a duration has a value yet.
    durations = scan.values[field.index, quick(own)]
    if not np.isnan(durations).all():
        return _with_durations(field, good, durations, grid, own)
    texts = grid.encoded(field.index, own)
    if clock is not None:
        texts = np.char.add(np.char.add(texts, b" "), grid.encoded(clock, own))
    try:
        times = times_from(
            texts,
            f"{field.heading.text} {field.unit}",
            options,
            lambda at: grid.place(int(own[at]), field.label),
        )
    except InputError as error:
        return replace(field, problem=problem or error)
    values[good] = times.values
    heading = replace(field.heading, unit=times.unit)
    return replace(field, heading=heading, warnings=times.warnings, how=times.how)


def _with_durations(
    field: Field, good: BoolArray, durations: FloatArray, grid: Grid, rows: IntArray
) -> Field:
    """Among durations, a cell that is only formatted as a time of day is one too."""
    seconds = durations.copy()
    for at in np.flatnonzero(np.isnan(durations)).tolist():
        text, place = (
            as_text(grid.cell(int(rows[at]), field.index)),
            grid.place(int(rows[at]), field.label),
        )
        if not re.fullmatch(r"\d+:\d\d:\d\d(?:\.\d+)?", text):
            cause = Message("read.bad_cell.no_duration", text=text)
            return replace(field, problem=refusal("read_errors.bad_cell", place=place, cause=cause))
        seconds[at] = np.dot([float(part) for part in text.split(":")], (3600, 60, 1))
    field.values[good] = seconds
    heading = replace(field.heading, unit="s")
    return replace(field, heading=heading, holds="numbers", how=(Message("read.since.duration"),))
