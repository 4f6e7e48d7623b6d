"""One table as several series: by a column of labels, by columns of y, or by runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from eivwidgets.data import Source, Table
from eivwidgets.errors import refusal
from eivwidgets.io import size_limits
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.file_points import FileTable, points_of
from eivwidgets.io.columns.groups import labels_of, rows_by_label
from eivwidgets.io.columns.repeats_and_runs import runs_among, stem_of
from eivwidgets.io.columns.roles import find_roles
from eivwidgets.io.columns.selectors import matching, selector_of
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.messages import Message


def _column(found: FileTable, keyword: str, selector: Any) -> Field:
    is_selector = isinstance(selector, str) or type(selector) is int
    columns = matching(found.fields, selector) if is_selector else []
    if len(columns) != 1:
        labels = [field.label for field in found.fields[:30]]
        given = {keyword: selector}
        raise refusal(
            "read_errors.no_such_column", file=found.grid.name, given=given, columns=labels
        )
    return columns[0]


def by_labels(
    found: FileTable, by: Any, source: Source, options: ReadOptions
) -> list[tuple[str, Table]]:
    column = _column(found, "by", by)
    rest = replace(found, fields=[field for field in found.fields if field is not column])
    points = points_of(rest, source, replace(options, confirm=(*(options.confirm or ()), "groups")))
    labels = labels_of(found.grid, found.rows, column)
    groups = rows_by_label([labels[at] for at in found.rows.searchsorted(points.rows).tolist()])
    size_limits.check_series_count(found.grid.name, len(groups))
    if "" in groups:
        place = found.grid.place(int(points.rows[groups[""][0]]), column.label)
        raise refusal("read_errors.no_label", place=place)
    whole, tables = points.table.source or source, []
    for label, rows in groups.items():
        line = Message("read.selected.by_label", column=column.label, label=label)
        own = replace(whole, description=(*whole.description, line))
        tables.append((label, replace(points.table.take(rows), source=own)))
    return tables


def by_columns(
    found: FileTable, ys: Sequence[Any], options: ReadOptions
) -> list[tuple[str, ReadOptions]]:
    """The name and the arguments of each series. Its x is that of its run, if there are runs."""
    size_limits.check_series_count(found.grid.name, len(ys))
    columns = [_column(found, "y", selector) for selector in ys]
    values = find_roles(found.fields, replace(options, x=None)).values
    runs = runs_among(values)
    run_of = {column: name for name, run in runs.items() for column in run}
    names = [run_of.get(column, "") for column in columns]
    if len(set(names)) < len(columns) or not all(name and not name.isdigit() for name in names):
        names = [column.name or f"column {column.position}" for column in columns]
    ways = []
    for name, column in zip(names, columns, strict=True):
        near = runs[run_of[column]] if column in run_of else values
        x = _in_run(near, options.x) if column in run_of else None
        if options.x is None:
            x = next((f for f in near if f not in columns), None)
        ways.append((name, _with_axes(found, options, x, column)))
    return ways


def by_runs(found: FileTable, options: ReadOptions) -> list[tuple[str, ReadOptions]]:
    """One series with no name, if no runs stand side by side."""
    runs = runs_among(find_roles(found.fields, replace(options, x=None, y=None)).values)
    size_limits.check_series_count(found.grid.name, len(runs))
    ways = []
    for name, run in runs.items():
        x, y = _in_run(run, options.x), _in_run(run, options.y)
        if (x is None) != (options.x is None) or (y is None) != (options.y is None):
            return [("", options)]
        x = x or next(f for f in run if f is not y)
        y = y or next(f for f in run if f is not x)
        ways.append((name, _with_axes(found, options, x, y)))
    return ways or [("", options)]


def _in_run(run: Sequence[Field], selector: str | int | None) -> Field | None:
    """The column that a name such as "Time" means in one run."""
    if not isinstance(selector, str):
        return None
    return next(iter(matching(run, selector) or [f for f in run if stem_of(f) == selector]), None)


def _with_axes(found: FileTable, options: ReadOptions, x: Field | None, y: Field) -> ReadOptions:
    along = options.x if x is None else selector_of(x, found.fields)
    return replace(options, x=along, y=selector_of(y, found.fields))
