"""The code cells of a report's notebook, and what each of them prints.

The data are written out as plain calls where those give exactly the same points. Otherwise the
notebook carries the session's own text.
"""

import json
import keyword
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.data import Data, Table, data_of
from eivwidgets.data.recipes import symbol
from eivwidgets.data.resolver import parts_of
from eivwidgets.errors import InputError
from eivwidgets.reports.document import MAX_ROWS, Code
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates
from eivwidgets.session.format import Encoder
from eivwidgets.session.state import FitKeywords

_TAKEN = {"eiv", "data", "session", "fit", "repeats", "print", "explorer", "saved"}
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
        subject = self._subject
        return self._templates.block(
            "cells.py.j2", name, cells=self, subject=subject, state=subject.state, **context
        )

    def cell(self, name: str, *printed: object, **context: Any) -> Code:
        """A block of cells.py.j2, which prints these things, one to a line."""

        def output() -> str:
            return "".join(f"{each}\n" for each in printed)

        return Code(lambda: self.source(name, **context), output if printed else None)

    def long_cell(self, name: str) -> Code:
        """One of the cells that hold bulk. It is empty where the notebook does not need it."""
        return Code(lambda: self.source(name), folded=True)

    @cached_property
    def recipe(self) -> CellRecipe | None:
        if not self._subject.keeps_shared_errors:
            raise InputError(
                "A notebook cannot hold this fit's shared errors, as its points no longer have the "
                "columns that they came from. Report the session, or write .html or .pdf."
            )
        table = self._subject.state.table
        if len(table) <= MAX_ROWS:
            with suppress(InputError):
                recipe = _recipe_of(table)
                data = Data(**recipe.arguments)
                for method, keywords in recipe.steps:
                    data = getattr(data, method)(**keywords)
                if data == data_of(table):
                    return recipe
        return None

    @property
    def restores_at_the_end(self) -> bool:
        """Whether the session holds more than the cells build up."""
        state = self._subject.state
        if self.recipe is None or self._subject.has_matrices:
            return False
        if state.log or state.pins or state.bad_cells:
            return True
        if not self._whole and (state.derived or state.what_if):
            return True
        return bool(state.derived) and any(o.error for o in self._subject.analysis.measured_derived)

    @property
    def saved(self) -> list[str]:
        """The session's text, in pieces that each fill a line."""
        document = json.loads(Encoder().encode(self._subject.state))
        text = json.dumps(document, separators=(",", ":"))
        width = 88 if len(text) <= _WRAPPED_UP_TO else len(text)
        return [text[start : start + width] for start in range(0, len(text), width)]

    @property
    def settings(self) -> Keywords:
        """The keywords of the fit that differ from the defaults."""
        usual, chosen = FitKeywords().keywords(), self._subject.state.settings.keywords()
        return {name: value for name, value in chosen.items() if value != usual[name]}

    @property
    def matrices(self) -> Keywords:
        both = {"cov_x": self._subject.fit.cov_x, "cov_y": self._subject.fit.cov_y}
        return {name: matrix for name, matrix in both.items() if matrix is not None}

    @property
    def left_out(self) -> dict[str, list[int]]:
        by_reason: dict[str, list[int]] = {}
        for row, reason in sorted(self._subject.state.left_out.items()):
            by_reason.setdefault(reason, []).append(int(row))
        return by_reason

    @staticmethod
    def variable(name: str) -> str:
        is_free = name.isidentifier() and not (keyword.iskeyword(name) or name in _TAKEN)
        return name if is_free and name.isascii() and name[0] != "_" else "quantity"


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
        labels = {f"{axis}_name": column.name, f"{axis}_unit": column.unit}
        arguments |= {key: text for key, text in labels.items() if text != key[0] * ("name" in key)}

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
