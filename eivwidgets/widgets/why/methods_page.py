"""Methods: the same data by every method and convention, and the choice among them."""

import math
from dataclasses import replace
from typing import Any

from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting import Fit
from eivwidgets.fitting.diagnostics.comparison import (
    MethodRow,
    compare_conventions,
    compare_methods,
)
from eivwidgets.fitting.methods import CONVENTIONS, METHODS, automatic
from eivwidgets.io import parse_cell
from eivwidgets.messages import SCREEN
from eivwidgets.session import Analysis, choices
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import choice
from eivwidgets.widgets.why.charts import span_of, strip
from eivwidgets.widgets.why.page import Page, Topic, per, short_name
from eivwidgets.widgets.why.step_chart import Iteration

# Slopes within this many u of each other lead to the same conclusions.
_AGREEMENT = 0.5
# A slope further off than this many u would squeeze the others into one spot.
_FARTHEST_SHOWN = 12
# It is drawn beside the methods, but is no fit and cannot be chosen.
_MAX_MIN = "max_min"


class MethodsPage(Page):
    _iteration: Iteration | None = None
    _reweighting = False

    def takes_parameter(self, topic: Topic) -> bool:
        return False

    def about(self, topic: Topic) -> Json:
        settings, fit = topic.state.settings, topic.line
        if fit is None:
            return _of_a_curve(topic)
        topic = Topic(self.session)
        methods = compare_methods(fit, settings.ratio)
        rows = [*(_method_row(topic, row) for row in methods), _max_min_row(topic, fit)]
        table = {
            "heading": per(topic.name, topic.unit),
            "rows": _with_strips(topic, rows),
            "isAutomatic": settings.method == "auto",
            "ratio": "" if settings.ratio is None else f"{settings.ratio:.15g}",
            "conventions": _conventions(topic, fit),
        }
        if topic.is_certain:
            return {**topic.certain(), "methods": table}
        iteration = self._iteration_of(fit)
        return {
            "lead": _agreement(topic, fit, methods),
            "more": _fitness(topic, methods),
            "methods": {**table, "steps": iteration.content(topic)},
            "guides": {"lines": iteration.guides()},
        }

    def _iteration_of(self, fit: Fit) -> Iteration:
        """Other data, or the other iteration, start again from the first step."""
        known = self._iteration
        if known is None or known.fit is not fit or known.reweighting != self._reweighting:
            known = self._iteration = Iteration(fit, self._reweighting)
        return known

    def on_step(self, by: int) -> None:
        if isinstance(fit := self.session.fit, Fit):
            self._iteration_of(fit).move(by)

    def on_reweight(self, on: bool) -> None:
        self._reweighting = on

    def _configure(self, **settings: Any) -> None:
        """Settings that allow no fit are refused."""
        session = self.session
        if session.state.settings.scale is False:
            settings.setdefault("scale", None)
        failure = Analysis(choices.configure(session.state, **settings), session.analysis).failure
        if failure and not session.analysis.failure:
            raise InputError(failure)
        session.configure(**settings)

    def on_method(self, name: str) -> None:
        self._configure(method=name)

    def on_ratio(self, method: str, text: str) -> None:
        entry = parse_cell(text.replace(",", "."))
        if text.strip() and (entry.problem or entry.unit or entry.u is not None):
            raise refusal("why.not_a_ratio", text=text)
        self._configure(method=method, ratio=entry.value if text.strip() else None)

    def on_convention(self, name: str, scaled: bool) -> None:
        is_free = self.session.fit.chi2 is not None
        self._configure(uncertainty=name, scale=True if scaled and is_free else None)

    def on_overlay(self, name: str, on: bool) -> None:
        view = self.session.state.view
        kept = {*view.overlays, name} if on else {*view.overlays} - {name}
        overlays = tuple(each for each in (*METHODS, _MAX_MIN) if each in kept)
        self.session.amend(view=replace(view, overlays=overlays))


def _of_a_curve(topic: Topic) -> Json:
    """The choices alone. What belongs to lines is absent."""
    fit, settings = topic.fit, topic.state.settings
    usual = topic.says("automatic", method=short_name(automatic(fit.data).name))
    methods = [choice(name, SCREEN.text(each.label)) for name, each in METHODS.items()]
    return {
        "lead": topic.says("in_use"),
        "more": [SCREEN.text(METHODS[fit.method].assumes)],
        "choices": {
            "method": settings.method,
            "methods": [choice("auto", usual), *methods],
            "convention": fit.uncertainty,
            "conventions": [choice(name, SCREEN.text(each)) for name, each in CONVENTIONS.items()],
            "scaled": fit.scaled,
            "canScale": fit.chi2 is not None,
        },
    }


def _method_row(topic: Topic, row: MethodRow) -> Json:
    other, method = row.fit, METHODS[row.method]
    result = other and (other.slope, 0 if other.scaled and other.has_no_scatter else other.u_slope)
    return {
        "name": method.name,
        "label": short_name(method.name),
        "title": SCREEN.text(method.label),
        "assumes": SCREEN.text(method.assumes),
        "met": row.met,
        "verdict": SCREEN.text(row.verdict),
        "result": result,
        "current": row.current,
        "usable": other is not None,
        "takesRatio": method.takes_ratio,
    }


def _max_min_row(topic: Topic, fit: Fit) -> Json:
    try:
        gradient = fit.max_min_gradient()
        result, verdict = (gradient.slope, gradient.u_slope), topic.says("max_min.verdict")
    except InputError as error:
        result, verdict = None, SCREEN.text(error.reason)
    label, assumes = topic.says("short.max_min"), topic.says("max_min")
    words = {"name": _MAX_MIN, "label": label, "title": label, "assumes": assumes}
    return {**words, "met": False, "verdict": verdict, "result": result, "usable": False}


def _with_strips(topic: Topic, rows: list[Json]) -> list[Json]:
    results = [row["result"] for row in rows if row["result"]]
    ends = [value + sign * u - topic.value for value, u in results for sign in (-1, 1)]
    limit = _FARTHEST_SHOWN * topic.u
    shown = span_of([min(limit, max(-limit, end)) for end in ends], 0.05)
    for row in rows:
        row["drawn"] = row["name"] in topic.state.view.overlays
        if result := row.pop("result"):
            off, u = result[0] - topic.value, result[1]
            row["text"] = topic.say.pm(result[0], u)
            if not topic.is_certain:
                row["strip"] = strip(shown, 0, topic.u, off, (off - u, off + u))
    return rows


def _conventions(topic: Topic, fit: Fit) -> Json:
    ways = compare_conventions(fit)
    is_exact = fit.has_no_scatter and not fit.line.shared
    sizes = [way.u_slope for way in ways if way.scaled == fit.scaled]
    said = []
    if min(sizes) > 0 and not topic.is_certain:
        gap = max(sizes) / min(sizes) - 1
        said.append(
            topic.says("conventions.agree" if gap < 0.001 else "conventions", gap=topic.share(gap))
        )
    if fit.chi2 is None:
        said.append(topic.says("scaling.always"))
    elif fit.dof:
        said.append(topic.says("scaling", factor=topic.times(math.sqrt(fit.chi2 / fit.dof))))
    rows = [
        {
            "name": way.uncertainty,
            "scaled": way.scaled,
            "label": topic.says(
                "convention.scaled" if way.scaled else "convention", way=way.uncertainty
            ),
            "u": topic.size(0 if is_exact and way.scaled else way.u_slope, 4),
            "about": SCREEN.text(CONVENTIONS[way.uncertainty]),
            "programs": topic.says("as_in", programs=way.programs) if way.programs else "",
            "current": way.current,
        }
        for way in ways
    ]
    return {"said": " ".join(said), "heading": per(f"u({topic.name})", topic.unit), "rows": rows}


def _agreement(topic: Topic, fit: Fit, methods: tuple[MethodRow, ...]) -> str:
    others = [row.fit for row in methods if row.fit is not None and not row.current]
    if not others:
        return topic.says("agreement.alone")
    farthest = max(others, key=lambda other: abs(other.slope - fit.slope))
    gap = abs(farthest.slope - fit.slope) / fit.u_slope
    if gap <= _AGREEMENT:
        return topic.says("agreement.same" if gap < 1e-6 else "agreement.close")
    return topic.says(
        "agreement.apart",
        other=short_name(farthest.method),
        theirs=topic.say.beside(farthest.slope, fit.u_slope),
        ours=topic.say.beside(fit.slope, fit.u_slope, topic.unit),
        times=topic.times(gap),
    )


def _fitness(topic: Topic, methods: tuple[MethodRow, ...]) -> list[str]:
    met = next(row.met for row in methods if row.current)
    said = [topic.says({True: "suits", False: "suits.not", None: "suits.unknown"}[met])]
    if met and any(each.code == "scatter_too_large" for each in topic.fit.warnings):
        said.append(topic.says("suits.but_scatter"))
    return said
