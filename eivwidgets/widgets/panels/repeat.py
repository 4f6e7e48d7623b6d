"""The Repeat tab: the experiment simulated many times, as a check of what the fit promises."""

import numpy as np

from eivwidgets.fitting import Fit
from eivwidgets.fitting.band import believed_uncertainties
from eivwidgets.fitting.line.problem import root_mean_square
from eivwidgets.fitting.simulation.simulate import Repeat, repeat
from eivwidgets.widgets.panels.why import findings, trials
from eivwidgets.widgets.panels.why.markup import (
    Content,
    button,
    element,
    section,
    sentences,
    slider,
)
from eivwidgets.widgets.panels.why.sheet import Actions, SheetPanel
from eivwidgets.widgets.panels.why.subject import Subject

TRIALS = 2000
# Trials × points that take about a second, and the factor by which the user may ask for more.
_READINGS = 600_000
_FEWEST_TRIALS = 10
_PATIENCE = 10
# Finding each trial's lopsided interval takes several times as long as fitting it.
_MOST_POINTS_WITH_INTERVALS = 100
_STOPS = [float(f"{digit}e{power}") for power in range(-1, 9) for digit in (1, 2, 3, 5)]


class RepeatPanel(SheetPanel):
    _noise = 1.0
    _seed = 1
    _patient_with: Fit | None = None
    _latest: tuple[Fit, tuple[float, ...], Repeat] | None = None

    def actions(self) -> Actions:
        return {
            "noise": lambda index: setattr(self, "_noise", _STOPS[int(index)]),
            "again": lambda _: setattr(self, "_seed", self._seed + 1),
            "more": lambda _: setattr(self, "_patient_with", self.session.fit),
        }

    def content(self, subject: Subject) -> list[Content]:
        fit, say = subject.fit, subject.say
        if subject.is_certain:
            return subject.opening("There are no errors to draw again.", subject.why_certain)
        stops = noise_stops(fit)
        self._noise = min(self._noise, stops[-1])
        run = self._run(fit, subject.level)
        labels = [f"× {say.exact(stop)}" for stop in stops]
        controls = element(
            *("div", "controls"),
            slider("Noise", "noise", labels, stops.index(self._noise)),
            button("Draw again", "again"),
            element("span", "quiet", f"seed {self._seed}", data_part="seed"),
        )
        pictures = (
            section("Lines", *trials.fan(subject, run)),
            section("Slopes", *trials.histogram(subject, run)),
        )
        parting = findings.parting(run, can_be_louder=self._noise < stops[-1])
        methods = section(
            "Which methods find the true slope",
            sentences("bias", parting, findings.ols_bias(subject, run)),
            trials.method_strips(subject, run),
            sentences(
                "strips", "Each bar holds the middle 68 % of a method's slopes.", look="note"
            ),
        )
        lead, _, scope = subject.opening(findings.spread(subject, run))
        return [
            *(lead, findings.coverage(subject, run), scope, controls),
            self._what_is_cut(subject, run),
            element("div", "columns even", *pictures),
            methods,
            sentences("premise", findings.premise(subject), look="note"),
        ]

    def _run(self, fit: Fit, level: float) -> Repeat:
        count = _trials(fit, patient=self._patient_with is fit)
        asked = count, self._seed, self._noise, level
        if self._latest is None or self._latest[0] is not fit or self._latest[1] != asked:
            intervals = len(fit.data) <= _MOST_POINTS_WITH_INTERVALS
            run = repeat(
                fit, count, self._seed, noise=self._noise, level=level, intervals=intervals
            )
            self._latest = fit, asked, run
        return self._latest[2]

    def _what_is_cut(self, subject: Subject, run: Repeat) -> Content:
        fit = subject.fit
        count, most = len(run.slopes), _trials(fit, patient=True)
        if _trials(fit, patient=False) == TRIALS:
            return ""
        said = (
            f"With {subject.count(len(fit.data))} points, {subject.count(count)} repeats were run"
        )
        said += f" and not {subject.count(TRIALS)}, to answer in time." if count < TRIALS else "."
        more = button(f"Run {subject.count(most)} (slower)", "more", enabled=count < most)
        return element("div", "controls", sentences("cut", said, look="quiet"), more)


def _trials(fit: Fit, *, patient: bool) -> int:
    quick = max(_FEWEST_TRIALS, _READINGS // len(fit.data))
    return min(TRIALS, quick * _PATIENCE if patient else quick)


def noise_stops(fit: Fit) -> list[float]:
    """From a tenth of the present noise to errors about as large as the spread of the points."""
    data, relative = fit.data, []
    believed = believed_uncertainties(fit)
    for values, u in zip((data.x, data.y) * 2, (*believed, data.ux, data.uy), strict=True):
        extent = root_mean_square(values - values.mean()) or root_mean_square(values)
        relative.append(root_mean_square(u) / (extent or np.inf))
    return [stop for stop in _STOPS if stop <= 5 or stop * max(relative) <= 1.5]
