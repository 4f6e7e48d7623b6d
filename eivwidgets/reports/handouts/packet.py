"""The files of one student, and their row of the answers."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from eivwidgets import __version__
from eivwidgets.data import Data, take
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting import FitResult
from eivwidgets.fitting.methods import method_of
from eivwidgets.io import Student
from eivwidgets.messages import unannounced
from eivwidgets.reports.composer import compose
from eivwidgets.reports.document import Blocks, Code, Document
from eivwidgets.reports.handouts.answer_table import AnswerRow, answer_row
from eivwidgets.reports.handouts.marking import Marking, solved
from eivwidgets.reports.handouts.plan import Plan
from eivwidgets.reports.handouts.ruled_paper import empty_paper, filled_paper
from eivwidgets.reports.handouts.sheet_columns import GivenSeries, data_file
from eivwidgets.reports.handouts.student_data import Truth, simulated
from eivwidgets.reports.notation import Notation
from eivwidgets.reports.notebook_cells import NotebookCells
from eivwidgets.reports.origins import shared_error
from eivwidgets.reports.outline import blocks_of
from eivwidgets.reports.phrasebook import filled
from eivwidgets.reports.report import render
from eivwidgets.reports.subject import Subject
from eivwidgets.session import Analysis, Session
from eivwidgets.uncertainty.estimate import derivation_of
from eivwidgets.uncertainty.typeset import typeset

_KEY_SECTIONS = ("result", "data", "method", "goodness", "derived")
# Noise can take a reading to where a formula has no value. Such data are drawn again.
_ATTEMPTS = 10


class Packet(NamedTuple):
    """`files` has the contents for the paths that `paths_of` gives.

    `for_print` has the sheet and the key as PDF, if those of the class are to be combined.
    """

    files: tuple[bytes, bytes, bytes]
    answers: AnswerRow
    for_print: tuple[bytes, ...] = ()


def paths_of(student: Student, format: str) -> tuple[str, str, str]:
    """Where the data, the sheet and the key go in the output folder."""
    name = student.id
    return f"students/{name}.csv", f"students/{name}.{format}", f"keys/{name}.{format}"


def packet_of(plan: Plan, student: Student) -> Packet:
    try:
        with unannounced():
            return _Maker(plan, student).packet()
    except InputError as error:
        raise refusal("handout.of_student", id=student.id, reason=error.reason) from None


def drawn(plan: Plan, student: Student) -> tuple[list[Data], list[Truth], Subject]:
    """The student's points in each series, what they were drawn from, and their analysis."""
    if plan.variation is None:
        points = [each.printed() for each in plan.originals]
        return points, [], _analysed(plan, points)
    variation, rng = plan.variation, plan.variation.generator(student.id)

    def attempt() -> tuple[list[Data], list[Truth], Subject]:
        points, truths = zip(*simulated(plan.originals, variation, rng), strict=True)
        return list(points), list(truths), _analysed(plan, points)

    for _ in range(_ATTEMPTS - 1):
        with suppress(InputError):
            return attempt()
    return attempt()


def _analysed(plan: Plan, points: Sequence[Data]) -> Subject:
    """It is refused unless each series has a fit, and each quantity a value."""
    session, state = Session(), plan.state(points)
    session.apply(lambda _: state)
    solved(session.analysis)
    return Subject(session)


class _Maker:
    def __init__(self, plan: Plan, student: Student) -> None:
        self._plan, self._student, self._templates = plan, student, plan.course()
        self._points, self._truths, self._subject = drawn(plan, student)
        self._notation = Notation(self._subject)
        self._series = [
            GivenSeries(original, data, bool(self._truths))
            for original, data in zip(plan.originals, self._points, strict=True)
        ]

    def packet(self) -> Packet:
        plan, words = self._plan, self._templates.words()
        comments = [words["handout"]["simulated"]] if self._truths else []
        csv = data_file(self._series, comments, plan.style.decimal)
        titles = plan.title, filled(words["handout"]["key"], title=plan.title)
        bodies = self._sheet(), self._key(words["figure"]["residuals"])
        documents = [
            Document(title, blocks, plan.author, plan.date, plan.logo, is_one_of_many=True)
            for title, blocks in zip(titles, bodies, strict=True)
        ]
        made = {
            format: tuple(render(each, format, self._templates) for each in documents)
            for format in ({plan.format, "pdf"} if plan.combined else {plan.format})
        }
        sheet, key = made[plan.format]
        answers = answer_row(self._student, self._subject, self._truths, self._cleaned)
        return Packet((csv, sheet, key), answers, made["pdf"] if plan.combined else ())

    def _compose(self, template: str, **context: Any) -> Blocks:
        context |= {"student": self._student, "sym": self._notation, "number": self._numbers()}
        return compose(template, self._templates, self._plan.style, **context)

    def _numbers(self) -> dict[str, int]:
        """Each task's number, or 0 if it is not set. The teacher's own tasks have none."""
        plan = self._plan
        if plan.tasks.strip():
            return {}
        wanted = {
            "means": any(each.repeated for each in self._series),
            "axes": any(each.conversions for each in self._series),
            **dict.fromkeys(("plot", "fit", "judge"), True),
            "compare": bool(plan.compared),
            "derived": True,
        }
        order = [task for task in wanted if wanted[task]]
        return {task: order.index(task) + 1 if task in order else 0 for task in wanted}

    def _sheet(self) -> Blocks:
        """Its template is given no fit, no true value and no seed, so it cannot show them."""
        plan, subject, first = self._plan, self._subject, self._series[0]
        answers = solved(subject.analysis).values()
        outcomes, formulas = subject.analysis.measured_derived, {}
        for outcome in outcomes:
            derivation = derivation_of(outcome.estimate) if outcome.estimate is not None else None
            if outcome.estimate is not None and derivation and outcome.derived.formula:
                latex = typeset(outcome.estimate, outcome.derived.name).formula
                formulas[outcome.derived.name] = self._notation.within(latex, (*derivation.inputs,))
        return self._compose(
            "sheet.md.j2",
            series=self._series,
            data=first.data,
            rows=first.rows,
            precision=first.precision,
            simulated=bool(self._truths),
            steps=list(dict.fromkeys(step for each in self._series for step in each.conversions)),
            is_line=subject.is_line,
            method=subject.fit.method,
            assumed=method_of(subject.fit),
            settings=plan.settings,
            free=list(dict.fromkeys(each.name for each in answers if not each.is_derived)),
            fixed=[
                each for each in subject.fit.plain_parameters if each.name in plan.settings.fixed
            ],
            compared=plan.compared,
            derived=[replace(each, accepted="") for each in plan.derived],
            for_each=[each.derived.name for each in outcomes if each.per_series],
            formulas=formulas,
            introduction=plan.introduction,
            tasks=plan.tasks,
            paper=partial(empty_paper, self._points, plan.style.decimal),
            data_cells=self._data_cells(),
        )

    def _data_cells(self) -> tuple[Code, ...]:
        """What a notebook starts from: the numbers of the sheet, and nothing worked out."""
        series = self._series
        if len(series) == 1 and not series[0].is_raw:
            cells = NotebookCells(Subject(series[0].data), self._templates, whole=True)
            return cells.long_cell("saved_first"), cells.cell("data")
        return (Code(partial(self._templates.render, "readings.py.j2", series=series)),)

    def _key(self, residuals: str) -> Blocks:
        plan, subject = self._plan, self._subject
        fits, names = zip(*((each.fit, each.name) for each in subject.series), strict=True)
        head = self._compose(
            "key.md.j2",
            plan=plan,
            subject=subject,
            marking=Marking(subject.analysis, plan.compared),
            plot=partial(filled_paper, fits, names, residuals, plan.style.decimal),
            truths=self._truths,
            truth=next(iter(self._truths), None),
            cleaned=self._cleaned,
            without=next(iter(self._cleaned), None),
            shared_error=shared_error,
            version=__version__,
        )
        return head + blocks_of(subject, self._templates, plan.style, _KEY_SECTIONS)

    @cached_property
    def _cleaned(self) -> list[FitResult]:
        """The fit of each series without its planted outlier."""
        if any(truth.outlier is not None for truth in self._truths):
            pairs = zip(self._points, self._truths, strict=True)
            with suppress(InputError):
                rest = [take(data, np.arange(len(data)) != truth.outlier) for data, truth in pairs]
                return [each.measured_fit for each in Analysis(self._plan.state(rest)).each]
        return []
