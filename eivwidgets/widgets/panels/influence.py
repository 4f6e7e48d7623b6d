"""The Influence tab: which points, and which of their uncertainties, limit the slope."""

from typing import Any

import ipywidgets

from eivwidgets.fitting.band import correlation_of
from eivwidgets.fitting.diagnostics.influence import joint_ellipse
from eivwidgets.fitting.phrases import rows_named
from eivwidgets.session import State
from eivwidgets.widgets.panels.why import limits
from eivwidgets.widgets.panels.why.charts import Axis, chart, dots, line, range_of
from eivwidgets.widgets.panels.why.markup import Content, element, section, sentences
from eivwidgets.widgets.panels.why.shares import (
    ALL_ROWS_UP_TO,
    LARGEST_SHOWN,
    Shares,
    group_table,
    point_table,
)
from eivwidgets.widgets.panels.why.sheet import Actions, SheetPanel
from eivwidgets.widgets.panels.why.subject import Subject


class InfluencePanel(SheetPanel):
    _shares: Shares | None = None
    _shown: tuple[State | None, tuple[int, ...]] = None, ()

    def build(self) -> ipywidgets.Widget:
        self.explorer.observe(self._follow_selection, "selection")
        self.explorer._tabs.observe(self._follow_selection, "selected_index")
        return super().build()

    def actions(self) -> Actions:
        return {"point": lambda row: self._select((int(row),)), "group": self._select_group}

    def content(self, subject: Subject) -> list[Content]:
        fit, selection = subject.fit, self.explorer.selection
        self._shown = subject.state, selection
        if subject.is_certain:
            lead = "The slope has no uncertainty to share out."
            return subject.opening(lead, subject.why_certain)
        shares = self._shares_now()
        halving, heaviest = limits.halving(subject, shares), limits.heaviest(subject, shares)
        points = section(
            "Which points matter",
            sentences("points", halving and heaviest, limits.mover(subject, shares)),
            point_table(subject, shares, selection),
            sentences(
                "cut", _what_is_cut(subject, shares), *limits.caveats(subject, shares), look="note"
            ),
        )
        along = None
        if len(fit.data) > ALL_ROWS_UP_TO:
            along = section(
                "All points, in tenths along x", group_table(subject, shares, selection)
            )
        chosen = f"Selected: {rows_named(selection)}." if selection else "No point is selected."
        return [
            *subject.opening(halving or heaviest, limits.advice(subject, shares)),
            element("div", "columns", points, element("div", "", along, _together(subject))),
            element("p", "", chosen, data_part="selected", hidden=True),
        ]

    def _shares_now(self) -> Shares:
        if self._shares is None or self._shares.fit is not self.session.fit:
            self._shares = Shares(self.session.fit)
        return self._shares

    def _select(self, rows: tuple[int, ...]) -> None:
        self.explorer.selection = () if rows == self.explorer.selection else rows

    def _select_group(self, index: str) -> None:
        rows = self.session.analysis.current_rows[self._shares_now().groups[int(index)]]
        self._select(tuple(sorted(rows.tolist())))

    def _follow_selection(self, _: Any) -> None:
        """In the middle of a gesture the shares are stale, and the refresh that follows will do."""
        state, selection = self._shown
        if self.is_open and state is self.session.state and selection != self.explorer.selection:
            with self.guarded():
                self.refresh()


def _what_is_cut(subject: Subject, shares: Shares) -> str:
    count = len(subject.fit.data)
    if count <= ALL_ROWS_UP_TO:
        return "Click a bar to select its point on the plot."
    return (
        f"Of {subject.count(count)} points, these are the {LARGEST_SHOWN} with the largest shares "
        "and those that move the slope most. Select a point on the plot to add its row."
        + " A slope marked ≈ is an estimate, not a refit."
        * (not shares.without.refitted.all())
    )


def _together(subject: Subject) -> Content:
    fit, level = subject.fit, subject.level_text
    if fit.u_intercept == 0:
        fixed = "The line is held at a point on the y axis, so only its slope is uncertain."
        return section("Slope and intercept together", sentences("ellipse", fixed))
    ellipse, r = joint_ellipse(fit, subject.level), correlation_of(fit)
    is_segment = fit.through is not None and abs(r) > 1 - 1e-9
    holds = f"The {'segment' if is_segment else 'ellipse'} holds the true pair with probability"
    tie = "They are nearly independent"
    if is_segment:
        tie = "The line is held at a point, so the slope fixes the intercept"
    elif abs(r) > 0.9995:
        tie = "The points lie so far from x = 0 that the slope all but fixes the intercept"
    elif abs(r) > 0.2:
        tie = f"A greater slope goes with a {'lower' if r < 0 else 'higher'} intercept"
    said = f"{tie} (correlation {subject.say.decimals(r, 3 if abs(r) > 0.99 else 2)})."
    picture = chart(
        f"The {level} region of slope and intercept. {said}",
        subject.slope_axis(range_of(ellipse.slopes)),
        Axis("intercept", subject.y_unit, range_of(ellipse.intercepts)),
        line("area", ellipse.slopes, ellipse.intercepts),
        dots("", [fit.slope], [fit.intercept]),
    )
    words = sentences("ellipse", said, f"{holds} {level}.")
    return section("Slope and intercept together", words, picture)
