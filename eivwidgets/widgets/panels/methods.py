"""The Methods tab: the same data by every method, and why their answers differ."""

import math
from dataclasses import replace
from typing import Any

from eivwidgets.errors import InputError
from eivwidgets.fitting.diagnostics.comparison import (
    MethodRow,
    compare_conventions,
    compare_methods,
)
from eivwidgets.session import choices
from eivwidgets.session.analysis import Analysis
from eivwidgets.widgets.panels.why.charts import SHORT_NAMES
from eivwidgets.widgets.panels.why.iteration import Iteration, iteration_section
from eivwidgets.widgets.panels.why.markup import Content, element
from eivwidgets.widgets.panels.why.rivals import convention_section, method_table, rivals_of
from eivwidgets.widgets.panels.why.sheet import Actions, SheetPanel
from eivwidgets.widgets.panels.why.subject import STATE_THEM, Subject

# Slopes within this many u of each other lead to the same conclusions.
_AGREEMENT = 0.5


class MethodsPanel(SheetPanel):
    _iteration: Iteration | None = None
    _reweighting = False
    _step = 0

    def actions(self) -> Actions:
        return {
            "method": lambda method: self._configure(method=method),
            "ratio": self._set_ratio,
            "convention": self._set_convention,
            "overlay": lambda method: self._overlay(method, wanted=True),
            "not_overlay": lambda method: self._overlay(method, wanted=False),
            "next": lambda _: self._move(1),
            "back": lambda _: self._move(-1),
            "reweight": lambda _: setattr(self, "_reweighting", True),
            "not_reweight": lambda _: setattr(self, "_reweighting", False),
        }

    def content(self, subject: Subject) -> list[Content]:
        fit = subject.fit
        methods = compare_methods(fit, subject.state.settings.ratio)
        table = element("div", "section", method_table(subject, rivals_of(subject, methods)))
        conventions = convention_section(subject, compare_conventions(fit))
        if subject.is_certain:
            self.draw()
            lead = "The slope has no uncertainty to compare the methods by."
            if subject.is_perfect:
                lead = "The points lie exactly on a line, so every method finds it."
            can_unscale = subject.is_perfect and fit.chi2 is not None
            opening = subject.opening(lead, subject.why_certain)
            return [*opening, table, conventions if can_unscale else ""]
        iteration = self._iteration_now()
        self.draw([iteration.guide(self._step)] if self._step else [])
        path = iteration_section(subject, iteration, self._step)
        return [
            *subject.opening(_agreement(subject, methods), *_fitness(subject, methods)),
            table,
            element("div", "columns", conventions, path),
        ]

    def _iteration_now(self) -> Iteration:
        """Other data, or the other iteration, start again from the first step."""
        fit, known = self.session.fit, self._iteration
        if known is None or known.fit is not fit or known.reweighting != self._reweighting:
            known = self._iteration = Iteration(fit, self._reweighting)
            self._step = 0
        return known

    def _move(self, by: int) -> None:
        last = self._iteration_now().last
        self._step = min(last, max(0, self._step + by))

    def _configure(self, **settings: Any) -> None:
        """Settings that allow no line are refused, as they would hide the way back."""
        session = self.session
        if session.state.settings.scale is False:
            settings.setdefault("scale", None)
        _ = Analysis(choices.configure(session.state, **settings), session.analysis).fit
        session.configure(**settings)

    def _set_ratio(self, text: str) -> None:
        try:
            ratio = float(text.replace(",", ".").replace("−", "-")) if text.strip() else None
        except ValueError:
            raise InputError(
                f'The ratio "{text}" is not a number. Type u(y)/u(x), such as 0.5, or leave it '
                "empty to take it from the stated uncertainties."
            ) from None
        self._configure(method="deming", ratio=ratio)

    def _set_convention(self, value: str) -> None:
        convention, _, scaled = value.partition(" ")
        if self.session.fit.chi2 is None:
            self._configure(uncertainty=convention)
        else:
            self._configure(uncertainty=convention, scale=True if scaled else None)

    def _overlay(self, method: str, *, wanted: bool) -> None:
        view = self.session.state.view
        kept = {*view.overlays, method} if wanted else {*view.overlays} - {method}
        overlays = tuple(name for name in SHORT_NAMES if name in kept)
        self.session.amend(view=replace(view, overlays=overlays))


def _agreement(subject: Subject, methods: tuple[MethodRow, ...]) -> str:
    fit = subject.fit
    others = [row.fit for row in methods if row.fit is not None and not row.current]
    if not others:
        return f"Of these methods only {subject.method} gives a line for these data."
    farthest = max(others, key=lambda other: abs(other.slope - fit.slope))
    gap = abs(farthest.slope - fit.slope) / fit.u_slope
    if gap < 1e-6:
        return "Here every method finds the same slope."
    if gap <= _AGREEMENT:
        within = f"{subject.times(math.ceil(100 * gap) / 100)} u of {subject.method}'s"
        return f"Here the method hardly changes the slope: all the fits lie within {within}."
    theirs = subject.say.beside(farthest.slope, fit.u_slope)
    ours = subject.say.beside(fit.slope, fit.u_slope, subject.slope_unit)
    return (
        f"Here the method matters: {SHORT_NAMES[farthest.method]} gives {theirs} and "
        f"{subject.method} {ours}, {subject.times(gap)} u apart."
    )


def _fitness(subject: Subject, methods: tuple[MethodRow, ...]) -> list[str]:
    met = next(row.met for row in methods if row.current)
    using = f"{subject.method} is in use"
    said = {
        True: f"{using}, and suits the stated uncertainties.",
        False: f"{using}, but these data do not meet what it assumes. They suit York.",
        None: f"{using}. {STATE_THEM}, to see whether it suits these data.",
    }[met]
    if met and any(notice.code == "scatter_too_large" for notice in subject.fit.warnings):
        return [said, "But the points scatter more than those allow: look at the residuals."]
    return [said]
