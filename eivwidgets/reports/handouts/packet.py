"""The files of one student, and their row of the answers."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from eivwidgets import __version__
from eivwidgets.data import Data, Source, data_of, table_of
from eivwidgets.data.data import take
from eivwidgets.errors import InputError
from eivwidgets.figures import graph_paper
from eivwidgets.fitting import Fit, fit
from eivwidgets.io import Student, read_bytes
from eivwidgets.io.output import data_csv
from eivwidgets.reports.composer import compose
from eivwidgets.reports.document import Blocks, Document
from eivwidgets.reports.handouts.plan import Plan
from eivwidgets.reports.handouts.student_data import Truth, as_printed, simulated
from eivwidgets.reports.notebook_cells import NotebookCells
from eivwidgets.reports.outline import blocks_of
from eivwidgets.reports.report import render
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates
from eivwidgets.session import Session
from eivwidgets.session.derived import Outcome
from eivwidgets.uncertainty.typeset import typeset

_KEY_SECTIONS = ("result", "data", "figure", "method", "goodness", "derived")
_RESULTS = ("slope", "u_slope", "intercept", "u_intercept", "covariance", "chi2", "dof")


class Packet(NamedTuple):
    """`files` has the contents for the paths that `paths_of` gives."""

    files: tuple[bytes, bytes, bytes]
    answers: list[tuple[str, Any]]


def paths_of(student: Student, format: str) -> tuple[str, str, str]:
    """Where the data, the sheet and the key go in the output folder."""
    name = student.id
    return f"students/{name}.csv", f"students/{name}.{format}", f"keys/{name}.{format}"


def packet_of(plan: Plan, student: Student) -> Packet:
    try:
        return _packet(plan, student)
    except InputError as error:
        raise InputError(f'The handout of "{student.id}": {error}') from None


def _packet(plan: Plan, student: Student) -> Packet:
    templates = Templates(plan.templates)
    words = templates.words()["handout"]
    drawn, truth = (
        simulated(plan.data, plan.variation, student.id)
        if plan.variation
        else (as_printed(plan.data), None)
    )
    text = data_csv(drawn, comments=[words["simulated"]] * bool(truth), decimal=plan.style.decimal)
    # Without the mark, Excel reads Ω and ü in another code page.
    csv = text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")

    # The key starts from the very file that the student gets.
    name = f"{student.id}.csv"
    table = replace(table_of(read_bytes(csv, name)), source=Source(name))
    session = Session(data_of(table), **plan.settings.keywords())
    session.apply(lambda state: replace(state, derived=plan.derived, style=plan.style))
    subject = Subject(session)
    without = _without_outlier(subject.data, plan, truth)

    write = partial(compose, templates=templates, style=plan.style, student=student)
    sheet = write("sheet.md.j2", **_for_the_student(plan, subject, templates))
    key = write(
        "key.md.j2", plan=plan, subject=subject, truth=truth, without=without, version=__version__
    )
    key += blocks_of(subject, templates, plan.style, _KEY_SECTIONS)

    def page(title: str, blocks: Blocks) -> bytes:
        document = Document(title, blocks, plan.author, plan.date, plan.logo)
        return render(document, plan.format, templates)

    files = csv, page(plan.title, sheet), page(words["key"].format(title=plan.title), key)
    return Packet(files, _answers(student, subject, truth, without))


def _for_the_student(plan: Plan, subject: Subject, templates: Templates) -> dict[str, Any]:
    """The sheet's template is given no fit, no true line and no seed, so it cannot show them."""
    data = subject.data
    cells = NotebookCells(Subject(data), templates, whole=True)
    return {
        "data": data,
        "rows": subject.rows,
        "precision": plan.variation.errors if plan.variation else None,
        "simulated": plan.variation is not None,
        "method": subject.fit.method,
        "settings": plan.settings,
        "derived": [replace(each, accepted="") for each in plan.derived],
        "formulas": {
            each.derived.name: typeset(each.estimate, each.derived.name).formula
            for each in _outcomes(subject)
            if each.estimate
        },
        "tasks": plan.tasks,
        "paper": partial(graph_paper, data, decimal=plan.style.decimal),
        "data_cells": (cells.long_cell("saved_first"), cells.cell("data")),
    }


def _outcomes(subject: Subject) -> tuple[Outcome, ...]:
    outcomes = subject.analysis.measured_derived
    if failed := next((each for each in outcomes if each.error), None):
        raise InputError(f'The derived quantity "{failed.derived.name}": {failed.error}')
    return outcomes


def _without_outlier(data: Data, plan: Plan, truth: Truth | None) -> Fit | None:
    if truth is not None and truth.outlier is not None:
        with suppress(InputError):
            rest = take(data, np.arange(len(data)) != truth.outlier)
            return fit(rest, **plan.settings.keywords())
    return None


def _answers(
    student: Student, subject: Subject, truth: Truth | None, without: Fit | None
) -> list[tuple[str, Any]]:
    row: list[tuple[str, Any]] = [("id", student.id)]
    row += [(name, getattr(subject.fit, name)) for name in _RESULTS]
    if truth is not None:
        row += [("true_slope", truth.slope), ("true_intercept", truth.intercept)]
        if truth.outlier is not None:
            row.append(("outlier_row", truth.outlier + 1))
            row += [(f"{n}_without_outlier", without and getattr(without, n)) for n in _RESULTS[:4]]
    row.append(("name", student.name))
    for outcome in subject.analysis.measured_derived:
        name, estimate = outcome.derived.name, outcome.estimate
        while {name, f"u_{name}"} & {heading for heading, _ in row}:
            name += "_"
        for heading, field in ((name, "value"), (f"u_{name}", "u"), (f"{name}_unit", "unit")):
            row.append((heading, estimate and getattr(estimate, field)))
    return row
