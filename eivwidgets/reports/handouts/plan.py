"""What all handouts of a class have in common, checked before any is made."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from eivwidgets.data import Data, shared_errors_of, table_of
from eivwidgets.data.data import with_points
from eivwidgets.errors import refusal
from eivwidgets.fitting import FitResult
from eivwidgets.fitting.methods import method_of
from eivwidgets.formatting import Style
from eivwidgets.messages import language_named
from eivwidgets.reports.composer import MAX_MARKDOWN
from eivwidgets.reports.document import Logo
from eivwidgets.reports.handouts.bench import bench_of
from eivwidgets.reports.handouts.held_values import holding, targets_of
from eivwidgets.reports.handouts.marking import solved
from eivwidgets.reports.handouts.student_data import Original, Variation
from eivwidgets.reports.handouts.true_curves import Ends, true_curves
from eivwidgets.reports.outline import usual_title
from eivwidgets.reports.report import check_format
from eivwidgets.reports.report_options import (
    MAX_TITLE,
    PathName,
    checked_text,
    language_of,
    logo_of,
    style_of,
)
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates
from eivwidgets.session import State
from eivwidgets.session.digest import digest, joint_digest
from eivwidgets.session.state import Derived, FitKeywords, Series
from eivwidgets.speedups import library

MAX_POINTS = 10_000
MAX_SERIES = 12


@dataclass(frozen=True, eq=False)
class Plan:
    """With no `variation`, the `originals` are handed out as they are.

    `unshared` names the source's shared errors, which a data file cannot hold. `compared` names the
    parameters on which the series may agree.
    """

    originals: tuple[Original, ...]
    settings: FitKeywords
    derived: tuple[Derived, ...]
    compared: tuple[str, ...]
    unshared: tuple[str, ...]
    format: str
    combined: bool
    title: str
    author: str
    date: str
    introduction: str
    tasks: str
    style: Style
    language: str
    templates: Path | None
    logo: Logo | None
    variation: Variation | None = None

    def course(self) -> Templates:
        return Templates(self.templates, language_named(self.language))

    def state(self, points: Sequence[Data]) -> State:
        """That of a student who has these points, one set for each series."""
        pairs = zip(self.originals, points, strict=True)
        return State(
            tuple(Series(original.name, table_of(data)) for original, data in pairs),
            settings=self.settings,
            derived=self.derived,
            compared=self.compared,
            style=self.style,
        )


def plan_of(
    subject: Subject,
    *,
    simulated: bool,
    format: str = "html",
    combined: bool = False,
    readings: bool = False,
    title: str | None = None,
    author: str | None = None,
    introduction: str | None = None,
    tasks: str | None = None,
    decimal: str | None = None,
    language: PathName | None = None,
    templates: PathName | None = None,
    logo: PathName | None = None,
    **varying: Any,
) -> Plan:
    """The keywords are those of `handout`. What is None is taken from the session."""
    check_format(format)
    for name, given in (("combined", combined), ("readings", readings)):
        if not isinstance(given, bool):
            raise refusal("report.not_yes_or_no", given={name: given})
    if combined:
        check_format("pdf")
        library("pypdf", "eivwidgets[pdf]")
    _check_source(subject)
    wishes = {name: value for name, value in varying.items() if value is not None}
    if not simulated and (unused := wishes.keys() - {"seed"}):
        raise refusal("handout.needs_roster", keyword=min(unused))
    state, fits = subject.state, [each.fit for each in subject.series]
    course = Templates(templates, language_of(subject, language))
    originals = tuple(_original(each.name, each.fit, readings) for each in subject.series)
    title = checked_text("title", title, state.report.title, MAX_TITLE).strip()
    plan = Plan(
        originals,
        state.settings if any(each.bench for each in originals) else _needed(subject),
        state.derived,
        _compared(subject),
        tuple(dict.fromkeys(error.name for fit in fits for error in shared_errors_of(fit.data))),
        format,
        combined,
        title or usual_title(subject, course),
        checked_text("author", author, "", MAX_TITLE).strip(),
        course.today(),
        checked_text("introduction", introduction, state.handout.introduction, MAX_MARKDOWN),
        checked_text("tasks", tasks, state.handout.tasks, MAX_MARKDOWN),
        style_of(subject, decimal, course.language),
        course.language.name,
        course.folder,
        logo_of(logo, course.folder),
    )
    return _varied(plan, subject, **wishes) if simulated else plan


def _check_source(subject: Subject) -> None:
    if subject.has_matrices:
        raise refusal("handout.matrices")
    if subject.has_what_if_points:
        raise refusal("handout.what_ifs")
    if len(subject.series) > MAX_SERIES:
        raise refusal("handout.too_many_series", n=len(subject.series), most=MAX_SERIES)
    if subject.fit.settings.shared and not subject.is_several:
        raise refusal("handout.one_of_several")
    for each in subject.series:
        if reason := each.analysis.measured_failure:
            raise refusal("handout.bad_series", name=each.name, reason=reason)
    if (points := sum(len(each.data) for each in subject.series)) > MAX_POINTS:
        raise refusal("handout.too_many_points", n=points, most=MAX_POINTS)


def _original(name: str, fit: FitResult, readings: bool) -> Original:
    """Without what the method ignores, a student's own fit of the file chooses that method."""
    data, method = fit.data, method_of(fit)
    ux = data.ux if method.x_uncertain else None
    uy = data.uy if method.x_uncertain or method.believes_stated else None
    rho = data.rho if method.uses_correlations else None
    errors = fit.believed_uncertainties
    if method.believes_stated:
        size_x, size_y = (np.zeros(len(data)) if u is None else u for u in (ux, uy))
        errors = size_x, np.hypot(size_y, fit.scatter or 0.0)
    bench = bench_of(table_of(data), method.x_uncertain) if readings else None
    return Original(name, with_points(data, data.x, data.y, ux, uy, rho, shared=()), errors, bench)


def _needed(subject: Subject) -> FitKeywords:
    """The settings that the data do not imply."""
    settings, method = subject.state.settings, method_of(subject.fit)
    if method.x_uncertain and not method.believes_stated:
        return replace(settings, ratio=settings.ratio if method.takes_ratio else None)
    return replace(settings, method="auto", ratio=None)


def _compared(subject: Subject) -> tuple[str, ...]:
    answers = solved(subject.analysis, strict=False).values()
    own = [answer.name for answer in answers if answer.series and not answer.is_derived]
    usual = own[:1] if len({each.original for each in subject.state.series}) > 1 else []
    return tuple([name for name in subject.state.compared if name in own] or usual)


def _varied(
    plan: Plan,
    subject: Subject,
    seed: Any = None,
    slope_range: Any = None,
    intercept_range: Any = None,
    outlier: Any = 0,
    offset: Any = 0,
    hold: Any = (),
) -> Plan:
    originals, fits = plan.originals, [each.fit for each in subject.series]
    if seed is None:
        digests = {each.name: digest(table_of(each.data)) for each in originals}
        seed = int(joint_digest(digests)[:8], 16)
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise refusal("handout.bad_seed", given={"seed": seed})
    if not _is_number(outlier):
        raise refusal("handout.not_a_number.outlier", given={"outlier": outlier})
    if not _is_number(offset):
        raise refusal("handout.not_a_number", given={"offset": offset}, name=subject.data.y_name)
    for fit in fits:
        if outlier and (fit.dof < 2 or len(fit.data) < 3):
            raise refusal("handout.too_few_for_outlier", n=len(fit.data))
        if fit.chi2 is None and fit.has_no_scatter:
            raise refusal("handout.no_noise")
    wished = _ranges({"slope": slope_range, "intercept": intercept_range})
    variation = Variation(int(seed), true_curves(fits, wished), float(outlier), float(offset))
    targets = targets_of(hold, subject.analysis) if hold != () else []
    # An accepted value says nothing about a curve that was made up without regard to it.
    names = {target.name for target in targets}
    derived = (each if each.name in names else replace(each, accepted="") for each in plan.derived)
    plan = replace(plan, derived=tuple(derived))
    if targets:
        state = plan.state([each.data for each in originals])
        curves, held = holding(targets, variation.curves, originals, state, wished)
        variation = replace(variation, curves=curves, held=held)
    return replace(plan, variation=variation)


def _is_number(given: Any) -> bool:
    return isinstance(given, Real) and not isinstance(given, bool) and math.isfinite(given)


def _ranges(given: Mapping[str, Any]) -> dict[str, Ends]:
    found = {}
    for name, ends in given.items():
        if ends is None:
            continue
        if not isinstance(ends, tuple | list) or len(ends) != 2 or not all(map(_is_number, ends)):
            raise refusal("handout.bad_range", given={f"{name}_range": ends})
        found[name] = float(min(ends)), float(max(ends))
    return found
