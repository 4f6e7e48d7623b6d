"""The warnings and doubts under the plot, and the buttons that follow a message's mends."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from eivwidgets.errors import refusal
from eivwidgets.messages import SCREEN, Doubt, Mend, Message
from eivwidgets.progress import Follower, followed_by
from eivwidgets.session import Analysis, State, mends, series
from eivwidgets.session.mends import Concern
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import offer, word, worded
from eivwidgets.widgets.pane import Host, Pane

_MOST_SHOWN = 30
# A warning about more points than this marks only these.
_MOST_MARKED = 200
_BUTTONS_REMEMBERED = 1000
_OF_THE_SESSION = ("fit", "transform", "formula", "leave_out", "read", "read_series", "models")
_OF_A_QUANTITY = ("derive", "predict", "invert", "crossing")
_ORDER = ("error", "doubt", "warning", "note", "advice")


@dataclass(frozen=True)
class _Button:
    concern: Concern
    mend: Mend
    revision: int


class WarningList(Pane):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._buttons: dict[int, _Button] = {}
        self._numbers = count(1)
        # The fit for which other models were asked for, and a button for each.
        self._models: tuple[object, Sequence[tuple[str, Mend]]] = (None, ())
        self._standing: list[tuple[int, Message]] = []

    def content(self) -> list[Json]:
        analysis = self.session.analysis
        notices = [worded(said, "warning") for at, said in self._standing if at == self._revision]
        # While the first rows are being typed, having no fit is no fault.
        found = [
            (Concern(own.failure, index), "advice" if len(own.current_rows) < 3 else "error")
            for index, own in enumerate(analysis.each)
            if own.failure and len(own.state.table)
        ]
        # A series with no fit has said so itself, unless it has yet to be typed.
        warned = [c for c in mends.concerns(analysis) if c.message.code != "series_not_fitted"]
        warned.sort(key=lambda concern: not isinstance(concern.message, Doubt))
        found += [(concern, "") for concern in warned]
        notices += [self._placed(concern, tone) for concern, tone in found[:_MOST_SHOWN]]
        notices.sort(key=lambda notice: _ORDER.index(notice["tone"]))
        if len(found) > _MOST_SHOWN:
            notices.append(worded(Message("screen.more_warnings", n=len(found) - _MOST_SHOWN)))
        return notices

    @property
    def _revision(self) -> int:
        return self.session.revision

    def on_add(self, message: Message) -> None:
        """Show a message until the session changes."""
        self._standing.append((self._revision, message))

    def notice(self, message: Message, tone: str = "", quantity: str = "") -> Json:
        return self._notice(Concern(message, self.session.state.active, (), quantity), tone)

    def _placed(self, concern: Concern, tone: str = "") -> Json:
        """With the series or the quantity that it is about."""
        state, notice = self.session.state, self._notice(concern, tone)
        owner = state.series[concern.series].name if len(state.series) > 1 else ""
        if name := concern.quantity or owner:
            notice["line"] = word("screen.about", name=name, line=notice["line"])
        return {**notice, "series": concern.series, "points": list(concern.rows[:_MOST_MARKED])}

    def _notice(self, concern: Concern, tone: str) -> Json:
        from eivwidgets.fitting.diagnostics.tone import for_moved_points, is_advice

        message = concern.message
        if concern.rows:
            message = for_moved_points(message, _moved(self.session.analysis.of(concern.series)))
        if not tone:
            tone = "advice" if is_advice(message) else "warning"
            tone = "doubt" if isinstance(message, Doubt) else tone
        actions = (*_OF_THE_SESSION, *_OF_A_QUANTITY) if concern.quantity else _OF_THE_SESSION
        buttons = [
            button
            for mend in message.mends
            if mend.action in actions
            for button in self._choices(concern, mend, SCREEN.label(mend, message))
        ]
        offers = [self._offer(label, concern, mend) for label, mend in buttons if label]
        return worded(message, tone, offers)

    def _choices(self, concern: Concern, mend: Mend, label: str) -> Sequence[tuple[str, Mend]]:
        """Other models take a while to fit, so they are offered once they have been asked for."""
        fit, models = self._models
        own = self.session.analysis.of(concern.series)
        is_known = mend.action == "models" and not own.failure and own.fit is fit
        return models if is_known else [(label, mend)]

    def _offer(self, label: str, concern: Concern, mend: Mend) -> Json:
        number = next(self._numbers)
        self._buttons[number] = _Button(concern, mend, self._revision)
        self._buttons.pop(number - _BUTTONS_REMEMBERED, None)
        return offer(label, "notices.follow", number=number)

    def on_follow(self, number: int) -> None:
        button = self._buttons.get(number)
        if button is None or not self._still_applies(button):
            raise refusal("screen.mend_is_late")
        concern, mend = button.concern, button.mend
        if mend.action == "models":
            self._try_models(self.session.analysis.of(concern.series).fit)
            return
        source = self.session.state.series[concern.series].table.source
        content = self.upload_of(source)

        def follow(state: State) -> State:
            return mends.follow(state, concern.message, mend, concern.quantity, content)

        self.session.apply(lambda state: series.on(state, concern.series, follow))

    def _still_applies(self, button: _Button) -> bool:
        if button.revision == self._revision:
            return True
        return button.concern in mends.concerns(self.session.analysis)

    def _try_models(self, fit: Any) -> None:
        from eivwidgets.fitting.diagnostics.alternatives import models_for

        def done(rows: Any) -> Message | None:
            self._models = fit, [(_model_label(row), row.mend) for row in rows]
            return None if rows else Message("screen.no_better_model")

        def work(follower: Follower) -> Any:
            with followed_by(follower):
                return models_for(fit)

        self.host.start(word("screen.trying_models"), work, done)


def _model_label(row: Any) -> str:
    if row.chi2 is None:
        return word("screen.model.without_chi2", label=row.label, r2=row.fit.r_squared)
    return word("screen.model", label=row.label, chi2=row.chi2)


def _moved(analysis: Analysis) -> list[int]:
    """The points of the fit that were dragged or added, and so were never read off anything."""
    what_if, rows = analysis.state.what_if, analysis.current_rows
    is_moved = np.isin(rows, np.union1d(what_if.x.rows, what_if.y.rows))
    return np.flatnonzero(is_moved | (rows >= len(analysis.state.table))).tolist()
