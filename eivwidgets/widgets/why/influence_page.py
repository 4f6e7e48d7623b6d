"""Influence: which points, and which of their uncertainties, limit a parameter."""

import math
from collections.abc import Sequence

import numpy as np

from eivwidgets.arrays import IntArray
from eivwidgets.fitting import Fit, FitResult
from eivwidgets.fitting.diagnostics.influence import (
    halving_gains,
    influence_of,
    joint_ellipse,
    values_without,
)
from eivwidgets.fitting.methods import is_stated
from eivwidgets.messages import SCREEN, Message
from eivwidgets.session.derived import Outcome
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.why.charts import ChartAxis, chart, dots, line, span_of, strip
from eivwidgets.widgets.why.page import Page, Topic, input_name, per

ALL_ROWS_UP_TO = 30
_LARGEST_SHOWN, _MOVERS_SHOWN, _SELECTED_SHOWN = 10, 3, 10
_GROUPS = 10
# A gain counts as the larger from this factor on, and as worth having from this size on.
_CLEARLY, _WORTHWHILE = 1.5, 0.05


class Shares:
    """A fit's influence, worked out once. `total`, `x` and `y` leave room for the shared errors."""

    def __init__(self, fit: FitResult, name: str, value: float) -> None:
        self.of = fit, name
        influence = influence_of(fit, name)
        self.shared, self.correlated = influence.shared, influence.correlated
        parts = influence.share, influence.share_x, influence.share_y
        self.total, self.x, self.y = (part * (1 - self.shared) for part in parts)
        self.is_split = not self.correlated and bool(self.x.any() and self.y.any())
        self.halving = halving_gains(fit, name)
        self.without, self.refitted = values_without(fit, name)
        self.by_share: IntArray = np.argsort(-self.total, kind="stable")
        change = np.abs(self.without - value)
        self.by_change: IntArray = np.argsort(-np.nan_to_num(change, nan=-1), kind="stable")


class InfluencePage(Page):
    _shares: Shares | None = None

    def about(self, topic: Topic) -> Json:
        if topic.is_certain:
            return topic.certain()
        shares = self._shares
        if shares is None or shares.of[0] is not topic.fit or shares.of[1] != topic.name:
            shares = self._shares = Shares(topic.fit, topic.name, topic.value)
        halving, heaviest = _halving(topic, shares), _heaviest(topic, shares)
        selected = np.isin(topic.rows, self.host.selection)
        is_cut = len(topic.rows) > ALL_ROWS_UP_TO
        return {
            "lead": halving or heaviest,
            "more": _for_the_result(topic, _advice(topic, shares), self.session.analysis.derived),
            "influence": {
                "said": " ".join(filter(None, [halving and heaviest, _mover(topic, shares)])),
                "headings": [f"u({topic.name})²", per(topic.says("without"), topic.unit)],
                "split": [topic.x_measured, topic.y_measured] if shares.is_split else [],
                "points": _points(topic, shares, np.flatnonzero(selected)),
                "groups": _groups(topic, shares) if is_cut else [],
                "notes": _caveats(topic, shares, is_cut=is_cut),
                "together": topic.line and _together(topic, topic.line),
            },
        }

    def on_group(self, index: int) -> None:
        analysis = self.session.analysis
        rows = analysis.current_rows[_tenths(analysis.fit)[index]]
        self.host.select(tuple(sorted(rows.tolist())))


def _tenths(fit: FitResult) -> list[IntArray]:
    return np.array_split(np.argsort(fit.data.x, kind="stable"), _GROUPS)


def _bar(topic: Topic, shares: Shares, points: IntArray) -> Json:
    total, x, y = (float(part[points].sum()) for part in (shares.total, shares.x, shares.y))
    return {"share": total, "text": topic.share(total), "parts": [x, y] if shares.is_split else []}


def _points(topic: Topic, shares: Shares, selected: IntArray) -> list[Json]:
    listed = list(range(len(shares.total)))
    if len(listed) > ALL_ROWS_UP_TO:
        largest, movers = shares.by_share[:_LARGEST_SHOWN], shares.by_change[:_MOVERS_SHOWN]
        wanted = np.concatenate([largest, movers, selected[:_SELECTED_SHOWN]])
        listed = list(dict.fromkeys(wanted.tolist()))
    reach = 1.15 * float(np.nanmax([topic.u, *np.abs(shares.without[listed] - topic.value)]))

    def row(k: int) -> Json:
        value = float(shares.without[k])
        without = topic.say.beside(value, topic.u) if math.isfinite(value) else "–"
        return {
            "label": str(topic.rows[k] + 1),
            "point": int(topic.rows[k]),
            **_bar(topic, shares, np.array([k])),
            "without": without if shares.refitted[k] else f"≈ {without}",
            "strip": strip((-reach, reach), 0, topic.u, value - topic.value),
        }

    rows = [row(k) for k in listed]
    if shares.shared:
        bar = {"share": shares.shared, "text": topic.share(shares.shared), "parts": []}
        rows.append({"label": topic.says("shared"), **bar})
    return rows


def _groups(topic: Topic, shares: Shares) -> list[Json]:
    x = topic.fit.data.x
    step = float(np.ptp(x)) / 20

    def label(group: IntArray) -> str:
        low, high = (topic.say.beside(x[end], step) for end in (group[0], group[-1]))
        return topic.says("from_to", low=low, high=high)

    return [{"label": label(group), **_bar(topic, shares, group)} for group in _tenths(topic.fit)]


def _halving(topic: Topic, shares: Shares) -> str:
    """Empty where the fit uses no stated uncertainty."""
    sentences = []
    for column, gain in zip((topic.x_measured, topic.y_measured), shares.halving, strict=True):
        if gain is not None:
            way = "little" if abs(gain) < 0.005 else "cut" if gain > 0 else "raise"
            size = topic.say.percent(abs(gain))
            sentences.append(topic.says(f"halving.{way}", column=column, size=size))
    return " ".join(sentences)


def _advice(topic: Topic, shares: Shares) -> str:
    data, (x, y) = topic.fit.data, shares.halving
    if shares.shared > 0.5:
        return topic.says("advice.calibrate", share=topic.share(shares.shared))
    if not topic.states_u:
        return topic.says("advice.state_u")
    if topic.fit.chi2 is None:
        return topic.says("advice.from_scatter")
    if x is None and y is not None:
        return topic.says(
            "advice.ignored" if is_stated(data.ux) else "advice.exact", column=topic.x_measured
        )
    if x is not None and not is_stated(data.uy):
        return topic.says("advice.exact", column=topic.y_measured)
    if min(x or 0, y or 0) < -_WORTHWHILE:
        return topic.says("advice.cancel" if shares.correlated else "advice.moves")
    if x is None or y is None or max(x, y) < _WORTHWHILE:
        return ""
    if max(x, y) < _CLEARLY * min(x, y):
        return topic.says("advice.both", columns=(topic.x_measured, topic.y_measured))
    return topic.says("advice.first", column=topic.x_measured if x > y else topic.y_measured)


def _for_the_result(topic: Topic, advice: str, quantities: Sequence[Outcome]) -> list[str]:
    """The advice, with what the parameter means for the last quantity that rests on it."""
    for quantity in reversed(quantities):
        budget = [] if quantity.estimate is None else list(quantity.estimate.budget)
        share = next((row.share for row in budget if row.name == topic.name), 0)
        if not 0 < share < 1.001:
            continue
        top, derived = budget[0], quantity.derived
        values = {"quantity": derived.name, "share": topic.share(share)}
        if top.name in (("x", "y") if derived.read_off else derived.inputs):
            name, most = input_name(derived, top.name), topic.share(min(top.share, 1))
            return [topic.says("bearing.input", input=name, most=most, **values)]
        return [advice, topic.says("bearing.all" if share > 0.995 else "bearing", **values)]
    return [advice]


def _heaviest(topic: Topic, shares: Shares) -> str:
    """The fewest points that give half of what the points give."""
    running = np.cumsum(shares.total[shares.by_share])
    count = int(np.argmax(running >= running[-1] / 2 * (1 - 1e-9))) + 1
    # A point that ties with the last one counted has the same right to be named.
    count = int(np.count_nonzero(shares.total >= shares.total[shares.by_share[count - 1]] * 0.999))
    if not count:
        return ""
    share = topic.share(running[count - 1])
    if count > 4:
        some, every = topic.count(count), topic.count(len(running))
        return topic.says("heaviest.many", some=some, all=every, share=share)
    points = sorted(topic.rows[shares.by_share[:count]].tolist())
    return SCREEN.text(Message("why.heaviest", points=points, name=topic.name, share=share))


def _mover(topic: Topic, shares: Shares) -> str:
    k = shares.by_change[0]
    change = abs(shares.without[k] - topic.value) / topic.u
    if not math.isfinite(change):
        return topic.says("mover.none_spare")
    if change < 0.005:
        return topic.says("mover.none")
    return topic.says("mover", point=topic.rows[k] + 1, times=topic.times(change))


def _caveats(topic: Topic, shares: Shares, *, is_cut: bool) -> list[str]:
    fit = topic.fit
    applies = {
        "cut": is_cut,
        "estimated": is_cut and not shares.refitted.all(),
        "correlated": shares.correlated,
        "shared": bool(shares.shared),
        "propagated": fit.settings.uncertainty not in (None, "propagation"),
        "scaled": fit.scaled and fit.chi2 is not None,
    }
    return [topic.says(f"note.{key}") for key, is_so in applies.items() if is_so]


def _together(topic: Topic, fit: Fit) -> Json | None:
    if fit.u_intercept == 0 or fit.u_slope == 0:
        return None
    ellipse, r = joint_ellipse(fit, topic.level), float(fit.correlation_matrix[0, 1])
    tie = "independent" if abs(r) <= 0.2 else "lower" if r < 0 else "higher"
    if abs(r) > 0.9995:
        tie = "far" if fit.through is None else "held"
    correlation = topic.say.decimals(r, 3 if abs(r) > 0.99 else 2)
    said = topic.says(
        "together", tie=Message(f"why.tie.{tie}"), r=correlation, level=topic.level_text
    )
    slope, intercept = fit.plain_parameters
    return chart(
        said,
        ChartAxis(slope.name, slope.unit, span_of(ellipse.slopes)),
        ChartAxis(intercept.name, intercept.unit, span_of(ellipse.intercepts)),
        line("area", ellipse.slopes, ellipse.intercepts),
        dots("", [fit.slope], [fit.intercept]),
    )
