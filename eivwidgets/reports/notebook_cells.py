"""The code cells of a report's notebook, and what each of them prints.

The data are written out as plain calls where those give exactly the same points. Otherwise the
notebook carries the session's own text.
"""

import json
import keyword
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from eivwidgets.data import Data, Table, data_of
from eivwidgets.data.recipes import symbol
from eivwidgets.data.resolver import parts_of
from eivwidgets.errors import InputError, refusal
from eivwidgets.reports.document import MAX_ROWS, Code
from eivwidgets.reports.function_source import source_of_model
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates
from eivwidgets.session.state import FitKeywords
from eivwidgets.session.storage import Encoder
from eivwidgets.uncertainty.estimate import as_estimate, as_text

_TAKEN = {
    "eiv",
    "data",
    "series",
    "session",
    "fit",
    "fits",
    "repeats",
    "print",
    "explorer",
    "saved",
}
_WRAPPED_UP_TO = 50_000

Keywords = dict[str, Any]


class CellRecipe(NamedTuple):
    """The arguments of `Data`, and the methods that are then called on it."""

    arguments: Keywords
    steps: list[tuple[str, Keywords]]


class NotebookCells:
    """What templates/cells.py.j2 needs. `whole` says that the report leaves no section out."""

    def __init__(self, subject: Subject, templates: Templates, whole: bool) -> None:
        self._subject, self._templates, self._whole = subject, templates, whole

    def source(self, name: str, **context: Any) -> str:
        own = {"subject": self._subject, "state": self._subject.state, **context}
        return self._templates.block("cells.py.j2", name, cells=self, **own)

    def cell(self, name: str, *printed: object, **context: Any) -> Code:
        """A block of cells.py.j2, which prints these things, one to a line."""

        def output() -> str:
            return "".join(f"{each}\n" for each in printed)

        return Code(lambda: self.source(name, **context), output if printed else None)

    def long_cell(self, name: str) -> Code:
        """One of the cells that hold bulk. It is empty where the notebook does not need it."""
        return Code(lambda: self.source(name), folded=True)

    @cached_property
    def recipes(self) -> dict[str, CellRecipe] | None:
        """For each series, if plain calls can build them all."""
        subject, state = self._subject, self._subject.state
        if subject.fit.settings.shared and not subject.is_several:
            raise refusal("report.no_notebook.one_of_several")
        if sum(len(each.table) for each in state.series) > MAX_ROWS:
            return None
        if any(each.copy_of for each in state.series) or state.view.log_x or state.view.log_y:
            return None
        found = {each.name: _checked_recipe(each.table) for each in state.series}
        recipes = {name: recipe for name, recipe in found.items() if recipe}
        return recipes if len(recipes) == len(found) else None

    @property
    def has_session(self) -> bool:
        """A session can hold neither matrices nor a function, so those go straight to `fit`."""
        return not (self._subject.has_matrices or callable(self._subject.state.settings.model))

    @property
    def restores_at_the_end(self) -> bool:
        """Whether the session holds more than the cells build up."""
        subject, state = self._subject, self._subject.state
        if self.recipes is None or not self.has_session:
            return False
        if state.pins or state.compared or any(each.log or each.bad_cells for each in state.series):
            return True
        if not self._whole and (state.derived or state.has_what_ifs):
            return True
        return bool(state.derived) and any(o.reason for o in subject.analysis.measured_derived)

    @property
    def saved(self) -> list[str]:
        """The session's text, in pieces that each fill a line."""
        state = self._subject.state
        if not self.has_session:
            state = replace(state, settings=FitKeywords())
        text = json.dumps(json.loads(Encoder().encode(state)), separators=(",", ":"))
        width = 88 if len(text) <= _WRAPPED_UP_TO else len(text)
        return [text[start : start + width] for start in range(0, len(text), width)]

    @property
    def settings(self) -> Keywords:
        """The keywords of the fit that differ from the defaults."""
        chosen = self._subject.state.settings.keywords()
        for name in chosen.keys() & {"start", "fixed", "bounds"}:
            chosen[name] = {key: _as_typed(value) for key, value in chosen[name].items()}
        return {**chosen, "model": Markup("model")} if self.model else chosen

    @cached_property
    def model(self) -> Markup:
        """The source of a model that is a function."""
        model = self._subject.state.settings.model
        return Markup(source_of_model(model) if callable(model) else "")

    @property
    def matrices(self) -> Keywords:
        settings = self._subject.fit.settings
        both = {"cov_x": settings.cov_x, "cov_y": settings.cov_y}
        return {name: matrix for name, matrix in both.items() if matrix is not None}

    @staticmethod
    def variable(name: str) -> str:
        is_free = name.isidentifier() and not (keyword.iskeyword(name) or name in _TAKEN)
        return name if is_free and name.isascii() and name[0] != "_" else "quantity"


def _as_typed(value: Any) -> Any:
    """A start, a fixed value or a pair of bounds, with any object in it as its text."""
    if isinstance(value, tuple | list):
        return tuple(map(_as_typed, value))
    if value is None or isinstance(value, str):
        return value
    return float(value) if isinstance(value, Real) else as_text(as_estimate(value, ""))


def _checked_recipe(table: Table) -> CellRecipe | None:
    """None unless it gives exactly the table's points, and shows all the readings."""
    if any(column.repeat_of is not None for column in table.columns):
        return None
    with suppress(InputError):
        recipe = _recipe_of(table)
        data = Data(**recipe.arguments)
        for method, keywords in recipe.steps:
            data = getattr(data, method)(**keywords)
        if data == data_of(table) and data.warnings == data_of(table).warnings:
            return recipe
    return None


def _recipe_of(table: Table) -> CellRecipe:
    measured = dict(zip("xy", (table.columns[table.x], table.columns[table.y]), strict=True))
    arguments: Keywords = {axis: column.values for axis, column in measured.items()}
    for axis, column in measured.items():
        kinds = {part.kind for part in parts_of(column) if not part.shared}
        if column.u is not None and (not kinds or "stated" in kinds):
            arguments[f"u{axis}"] = _briefly(column.u)
    if table.rho is not None:
        arguments["rho"] = _briefly(table.rho)
    for axis, column in measured.items():
        if column.name != axis:
            arguments[f"{axis}_name"] = column.name
        if column.unit:
            arguments[f"{axis}_unit"] = column.unit

    plotted = {
        axis: table.columns[index]
        for axis, index, own in zip("xy", table.plotted, (table.x, table.y), strict=True)
        if index != own
    }
    formulas = {axis: column for axis, column in plotted.items() if column.formula}
    steps: list[tuple[str, Keywords]] = [
        ("with_uncertainty", {a: c.rule.text for a, c in measured.items() if c.rule}),
        (
            "transform",
            {a: c.formula.text if c.formula else symbol(c.name) for a, c in plotted.items()},
        ),
        ("with_uncertainty", {a: c.u for a, c in formulas.items() if c.u is not None}),
        ("with_uncertainty", {a: c.rule.text for a, c in formulas.items() if c.rule}),
    ]
    return CellRecipe(arguments, [step for step in steps if step[1]])


def _briefly(values: Any) -> Any:
    return values[0] if len(values) and np.all(values == values[0]) else values
