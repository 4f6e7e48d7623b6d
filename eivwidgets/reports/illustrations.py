"""The figures of a report, and its draggable plot."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from eivwidgets.errors import InputError
from eivwidgets.figures import Landmark, Plot, Trace
from eivwidgets.figures.marks import MAX_WITH_BARS, has_ellipses, has_tiny_bars
from eivwidgets.fitting.methods import is_stated
from eivwidgets.formatting import Style
from eivwidgets.messages import Language, Voice
from eivwidgets.reports.overview import Overview, SeriesFacts
from eivwidgets.reports.subject import Subject
from eivwidgets.session import Analysis
from eivwidgets.session.payload import can_be_drawn, plot_json

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The points travel in the HTML file, at about 43 bytes each.
MAX_LIVE_POINTS = 100_000
_MOST_PLACES = 12


class Illustrations:
    """`labels` are the group "figure" of words.j2."""

    def __init__(
        self, subject: Subject, overview: Overview, labels: Mapping[str, str], style: Style
    ) -> None:
        self._subject, self._overview, self._style = subject, overview, style
        self._labels = dict(labels)
        if subject.has_what_if_points:
            self._labels["points"] = labels["supposed"]
        points = [each.data for each in overview.series if len(each.data)]
        self.stated = any(is_stated(data.ux) or is_stated(data.uy) for data in points)
        self.ellipses = any(map(has_ellipses, points))
        self.tiny_bars = all(map(has_tiny_bars, points))
        self.bars = all(len(data) <= MAX_WITH_BARS for data in points)

    @cached_property
    def plot(self) -> Plot:
        view, traces = self._subject.state.view, list(map(_trace, self._overview.series))
        log = view.log_x, view.log_y
        return Plot(traces, self._labels, self.places, view.band_level, self._style.decimal, log)

    @cached_property
    def places(self) -> list[Landmark]:
        """The crossings, and the values that were read off."""
        found: dict[tuple[float, float], Landmark] = {}
        for place in self._named_places():
            found.setdefault((place.x, place.y), place)
        if crossing := self._overview.crossing:
            return [*found.values(), Landmark("", crossing[0].value, crossing[1].value)]
        return list(found.values())[:_MOST_PLACES]

    def main(self, size: tuple[float, float]) -> Callable[[], "Figure"]:
        """What draws the main figure, at this size in inches."""
        return lambda: self.plot.figure(size)

    def what_if(self) -> "Figure":
        traces = [
            trace._replace(
                supposed=each.departures.supposed_points, what_if=each.departures.what_if.fit
            )
            if each.state.what_if
            else trace
            for trace, each in zip(self.plot.traces, self._overview.series, strict=True)
        ]
        return replace(self.plot, traces=traces, places=()).figure((6.3, 2.7), residuals=False)

    @property
    def can_drag(self) -> bool:
        subject, settings = self._subject, self._subject.fit.settings
        if subject.has_matrices or subject.has_what_if_points or not can_be_drawn(subject.analysis):
            return False
        points = sum(len(each.table) for each in subject.state.series)
        is_whole = not settings.shared or subject.is_several
        return is_whole and points <= MAX_LIVE_POINTS

    def live(self, language: Language) -> str:
        """The plot shows what the caption describes, so other methods' lines are taken off."""
        state = self._subject.state
        shown = replace(state, view=replace(state.view, overlays=()), style=self._style)
        voice = Voice("paper", replace(language, decimal_mark=self._style.decimal))
        return plot_json(Analysis(shown, self._subject.analysis), voice)

    def _named_places(self) -> Iterator[Landmark]:
        by_name = {each.subject.name: each.subject for each in self._overview.fitted}
        for quantity in self._overview.quantities:
            derived = quantity.derived
            if quantity.estimate is None:
                continue
            if derived.crossing:
                with suppress(InputError):
                    x, y = self._overview.fits.crossing(
                        derived.crossing.first, derived.crossing.second
                    )
                    yield Landmark(derived.name, x.value, y.value)
            elif derived.read_off:
                fit = by_name.get(derived.read_off.series or quantity.series, self._subject).fit
                at = quantity.as_worked_out if derived.read_off.axis == "x" else quantity.reading
                if at is not None:
                    yield Landmark(derived.name, at.value, float(fit.curve(at.value)))


def _trace(series: SeriesFacts) -> Trace:
    low, high = series.state.range or (None, None)
    return Trace(
        series.data,
        series.fit,
        series.subject.name,
        left_out=series.departures.left_out_points,
        outside=series.departures.outside,
        span=(-math.inf if low is None else low, math.inf if high is None else high),
    )
