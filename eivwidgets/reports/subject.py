"""What a report is about: a session, or a fit that stands in for one."""

import os
import re
from copy import copy
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from eivwidgets import units
from eivwidgets.data import Data, Table, table_of
from eivwidgets.data.recipes import with_rule
from eivwidgets.errors import InputError
from eivwidgets.fitting import Fit
from eivwidgets.fitting.band import correlation_of, settings_of
from eivwidgets.fitting.phrases import without_keywords
from eivwidgets.io.output import write_atomically
from eivwidgets.io.read import home_expanded
from eivwidgets.session import Analysis, Session, State
from eivwidgets.session.state import FitKeywords

# The fit's messages name keywords, which mean nothing to the reader of a report.
_KEYWORDS = {
    "use scale=True": "scale the uncertainties to the scatter",
    'method="auto"': "the automatic choice of method",
}


class Subject:
    """`fit` is always the measured one, and its point k is row `rows[k]`, counted from 1."""

    def __init__(self, source: Any) -> None:
        if not isinstance(source, Session | Fit | Data):
            source = getattr(source, "session", source)
        if isinstance(source, Session):
            self.analysis = source.analysis
            self.fit = self.analysis.measured_fit
        elif isinstance(source, Fit):
            self.analysis = Analysis(_state_of(source.data, settings_of(source)[:5]))
            # The report numbers these points afresh, whatever a session once left out among them.
            data = copy(source.data)
            vars(data).update(_rows=None)
            self.fit = replace(source, data=data)
        elif isinstance(source, Data):
            self.analysis = Analysis(_state_of(source, ()))
            self.fit = self.analysis.measured_fit
        else:
            raise InputError(
                f"A report is made from an explorer, a Session, a Fit or Data, not from a "
                f"{type(source).__name__}. Use eiv.read for a data file, and eiv.Session.load for "
                "an .eiv file."
            )
        self.state = self.analysis.state
        self.data = self.fit.data
        self.rows = self.analysis.measured_rows + 1
        self.has_what_if_points = (
            isinstance(source, Fit | Data)
            and (source.data if isinstance(source, Fit) else source)._supposed
        )
        self.has_matrices = self.fit.cov_x is not None or self.fit.cov_y is not None
        self.x_unit, self.y_unit = map(units.display, (self.data.x_unit, self.data.y_unit))
        self.slope_unit = slope_unit_of(self.data)

    @property
    def keeps_shared_errors(self) -> bool:
        """False for a fit whose shared errors differ from point to point and have no table."""
        return len(self.analysis.resolved.shared) == len(self.data._shared)

    @property
    def correlation(self) -> float:
        return correlation_of(self.fit)

    @cached_property
    def warnings(self) -> list[str]:
        """The fit's warnings. A report's tables call the points rows."""
        messages = [re.sub(r"^Point(?=s? \d)", "Row", n.message) for n in self.fit.warnings]
        return [without_keywords(message, _KEYWORDS) for message in messages]

    def write(self, path: Path, content: bytes) -> None:
        """Write a file whole or not at all, unless it is one that the data came from."""
        tables = [self.state.table, *(pin.scene.table for pin in self.state.pins)]
        for source in (table.source for table in tables if table.source and table.source.path):
            if is_same_file(path, source.path):
                raise InputError(
                    f"{path} is the file that the data came from, which is never written to. "
                    "Choose another name."
                )
        write_atomically(path, content)


def slope_unit_of(data: Data) -> str:
    return units.of_slope(data.y_unit, data.x_unit)


def is_same_file(one: Path, other: str | os.PathLike[str]) -> bool:
    try:
        return home_expanded(one).samefile(other)
    except (OSError, ValueError, RuntimeError):
        return False


def _state_of(data: Data, settings: tuple[Any, ...]) -> State:
    table = table_of(data) if data._table is not None else _with_shared(table_of(data), data)
    return State(table, settings=FitKeywords(*settings))


def _with_shared(table: Table, data: Data) -> Table:
    """Points that have lost their table get back the rules for their offsets and gains."""
    rules: tuple[list[str], list[str]] = ([], [])
    for error in data._shared:
        sizes = (error.x_offset, error.x_gain, error.y_offset, error.y_gain)
        if any(np.ndim(size) for size in sizes):
            return table
        for index, size in enumerate(map(float, sizes)):
            if size:
                rule = f"gain {100 * size!r} %" if index % 2 else f"offset {size!r}"
                rules[index // 2].append(rule)
    for index, parts in enumerate(rules):
        table = with_rule(table, index, "; ".join(parts)) if parts else table
    return table


def checked_path(path: Any, formats: tuple[str, ...]) -> tuple[Path, str]:
    """The path, and the format that its ending names."""
    endings = ", ".join(f".{format}" for format in formats[:-1]) + f" or .{formats[-1]}"
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{path!r} is not a file name. Give one that ends in {endings}.")
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in formats:
        raise InputError(
            f'"{path}" does not name a format that can be written. End it in {endings}.'
        )
    return Path(path), format
