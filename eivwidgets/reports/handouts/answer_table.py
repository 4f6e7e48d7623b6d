"""A student's row of the answers, and the rows of a class as a workbook."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from eivwidgets.fitting import Fit, FitResult
from eivwidgets.io import Student
from eivwidgets.reports.handouts.student_data import Truth
from eivwidgets.reports.subject import Subject
from eivwidgets.speedups import library

AnswerRow = dict[str, Any]


def answer_row(
    student: Student, subject: Subject, truths: Sequence[Truth], cleaned: Sequence[FitResult]
) -> AnswerRow:
    """With several series, a heading ends in the name of the one that it belongs to.

    `cleaned` has the fits without the planted outliers, if those could be made.
    """
    row: AnswerRow = {"id": student.id}
    ends = [f"_{each.name}" if subject.is_several else "" for each in subject.series]
    for index, (each, end) in enumerate(zip(subject.series, ends, strict=True)):
        fit = each.fit
        for name, value, u, _, _ in fit.plain_parameters:
            _add(row, name + end, {"{}": value, "u_{}": u})
        whole: AnswerRow = {"covariance": fit.covariance} if isinstance(fit, Fit) else {}
        whole |= {"chi2": fit.chi2, "dof": fit.dof}
        whole |= {} if fit.scatter is None else {"scatter": fit.scatter}
        truth = truths[index] if truths else Truth({}, None)
        whole |= {f"true_{name}": value for name, value in truth.values.items()}
        if truth.outlier is not None:
            whole["outlier_row"] = truth.outlier + 1
            without = cleaned[index].plain_parameters if cleaned else None
            for place, parameter in enumerate(fit.plain_parameters):
                whole[f"{parameter.name}_without_outlier"] = without and without[place].value
                whole[f"u_{parameter.name}_without_outlier"] = without and without[place].u
        for name, value in whole.items():
            _add(row, name + end, {"{}": value})
    _add(row, "name", {"{}": student.name})
    for index, (each, end) in enumerate(zip(subject.series, ends, strict=True)):
        for outcome in each.analysis.measured_derived:
            found = outcome.estimate
            if found is not None and (outcome.per_series or not index):
                name = outcome.derived.name + (end if outcome.per_series else "")
                _add(row, name, {"{}": found.value, "u_{}": found.u, "{}_unit": found.unit})
    return row


def _add(row: AnswerRow, name: str, cells: AnswerRow) -> None:
    """The name goes into each heading, and gets underscores until none of those is taken."""
    while any(heading.format(name) in row for heading in cells):
        name += "_"
    row |= {heading.format(name): value for heading, value in cells.items()}


def write_workbook(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """The first row has the headings. A text is never taken for a formula, a number or a link."""
    with path.open("wb") as file, library("xlsxwriter").Workbook(file, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("answers"), book.add_format({"bold": True})
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    text = cell.encode("utf-8", "backslashreplace").decode()
                    sheet.write_string(number, column, text, None if number else bold)
                elif cell is not None and math.isfinite(cell):
                    sheet.write_number(number, column, cell)
        sheet.freeze_panes(1, 1)
        sheet.autofit()
