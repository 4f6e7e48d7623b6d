"""What a report is about: a session, or a result that stands in for one."""

import os
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from eivwidgets import units
from eivwidgets.arrays import IntArray
from eivwidgets.data import Data, data_of, is_supposed, rows_of, shared_errors_of, table_of
from eivwidgets.data.recipes import with_rule
from eivwidgets.errors import refusal
from eivwidgets.fitting import Fit, FitResult, Fits
from eivwidgets.io import home_expanded, is_frame, read_frame, write_atomically
from eivwidgets.session import Analysis, Session, State
from eivwidgets.session.series import state_of


class Subject:
    """One series of a source, and through `series` all of them.

    It starts as the first that has a fit. `fit` is always the measured one, and its point k is row
    `rows[k]`, counted from 1.
    """

    def __init__(self, source: Any) -> None:
        if is_frame(source):
            source = read_frame(source)
        if not isinstance(source, Session | FitResult | Data | Mapping):
            source = getattr(source, "session", source)
        self._given = {} if isinstance(source, Session) else _data_in(source)
        self._own_rows = {
            name: np.array(rows_of(data, range(len(data))), dtype=np.intp)
            for name, data in self._given.items()
            if isinstance(source, FitResult | Fits)
        }
        whole = source.analysis if isinstance(source, Session) else _analysis(source, self._given)
        self.analysis = next((each for each in whole.each if not each.measured_failure), whole)
        # Where no series has a fit, this gives the reason.
        self.analysis.measured_fit  # noqa: B018

    @cached_property
    def series(self) -> tuple["Subject", ...]:
        """Also those that have a `failure` in the place of a fit."""
        found = tuple(copy(self) for _ in self.state.series)
        for index, each in enumerate(found):
            each.analysis, each.series = self.analysis.of(index), found
        return found

    @property
    def fitted(self) -> list["Subject"]:
        return [each for each in self.series if not each.analysis.measured_failure]

    @property
    def is_several(self) -> bool:
        return len(self.state.series) > 1

    @property
    def state(self) -> State:
        return self.analysis.state

    @property
    def name(self) -> str:
        return self.analysis.name

    @property
    def tag(self) -> str:
        """What follows a name to say that it is this series', as in "residuals (thin)"."""
        return f" ({self.name})" if self.is_several else ""

    @property
    def fit(self) -> FitResult:
        return self.analysis.measured_fit

    @property
    def data(self) -> Data:
        return self.analysis.measured if self.analysis.measured_failure else self.fit.data

    @property
    def rows(self) -> IntArray:
        """A fit that came out of a session keeps the numbers that its warnings use."""
        own = self._own_rows.get(self.name)
        return (self.analysis.measured_rows if own is None else own) + 1

    @property
    def is_line(self) -> bool:
        """Whether the model is the straight line, if perhaps with shared or fixed parameters."""
        return self.fit.settings.model is None

    @property
    def is_plain_line(self) -> bool:
        """Whether it has all that belongs to lines alone, such as a working by hand."""
        return isinstance(self.fit, Fit)

    @property
    def through(self) -> tuple[float, float] | None:
        return self.fit.through if isinstance(self.fit, Fit) else self.fit.settings.through

    @property
    def has_what_if_points(self) -> bool:
        return any(map(is_supposed, self._given.values()))

    @property
    def has_matrices(self) -> bool:
        return self.fit.settings.cov_x is not None or self.fit.settings.cov_y is not None

    @property
    def has_shared_errors(self) -> bool:
        return any(shared_errors_of(each.data) for each in self.fitted)

    @property
    def x_unit(self) -> str:
        return units.display(self.data.x_unit)

    @property
    def y_unit(self) -> str:
        return units.display(self.data.y_unit)

    @property
    def slope_unit(self) -> str:
        return slope_unit_of(self.data)

    def write(self, path: Path, content: bytes) -> None:
        """Write a file whole or not at all, unless it is one that the data came from."""
        scenes = [self.state, *(pin.scene for pin in self.state.pins)]
        sources = (series.table.source for scene in scenes for series in scene.series)
        if any(source and source.path and is_same_file(path, source.path) for source in sources):
            raise refusal("report.data_file", path=str(path))
        write_atomically(path, content)


def slope_unit_of(data: Data) -> str:
    return units.of_slope(data.y_unit, data.x_unit)


def is_same_file(one: Path, other: str | os.PathLike[str]) -> bool:
    try:
        return home_expanded(one).samefile(other)
    except (OSError, ValueError, RuntimeError):
        return False


def _data_in(source: Any) -> Mapping[str, Data]:
    if isinstance(source, Fits):
        return source.series
    if isinstance(source, FitResult | Data):
        return {"": source if isinstance(source, Data) else source.data}
    if isinstance(source, Mapping) and {*map(type, source.values())} == {Data}:
        return source
    raise refusal("report.not_a_source", kind=type(source).__name__)


def _analysis(source: Any, given: Mapping[str, Data]) -> Analysis:
    tabled = {name: _with_rules(data) for name, data in given.items()}
    state = state_of(tabled if isinstance(source, Mapping) else tabled[""])
    if not isinstance(source, FitResult | Fits):
        return Analysis(state)
    keywords = {k: v for k, v in source.settings.keywords().items() if k not in ("cov_x", "cov_y")}
    return Analysis(replace(state, settings=replace(state.settings, **keywords)), fitted=source)


def _with_rules(data: Data) -> Data:
    """Points that have lost their table get back the rules for their offsets and gains.

    As a size for each row, which is how the table would keep it, a gain acts a little differently.
    """
    table = whole = table_of(data)
    for axis, other in ((table.x, table.y), (table.y, table.x)):
        own, rules = table.columns[axis].shared, {}
        for error in shared_errors_of(data):
            is_x = axis == table.x
            offset, gain = (
                (error.x_offset, error.x_gain) if is_x else (error.y_offset, error.y_gain)
            )
            is_alone = error.name in own and error.name not in whole.columns[other].shared
            if is_alone and np.ndim(offset) == 0:
                rules[error.name] = (
                    f"gain {100 * gain!r} %" if gain else f"offset {float(offset)!r}"
                )
        if rules:
            others = {name: sizes for name, sizes in own.items() if name not in rules}
            table = with_rule(
                table.with_column(axis, shared=others), axis, "; ".join(rules.values())
            )
    return data if table is whole else data_of(table)
