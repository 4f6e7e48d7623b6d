"""Repeat: the experiment simulated many times, as a check of what the fit promises.

No sentence claims a difference that chance could have made.
"""

from typing import Any

import numpy as np

from eivwidgets.fitting import Fit, FitResult
from eivwidgets.fitting.methods import OLS, root_mean_square
from eivwidgets.fitting.simulation.rival_methods import Repeat, promised_u, repeat
from eivwidgets.fitting.simulation.tallies import Tally, tally, u_share
from eivwidgets.progress import Follower, followed_by
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import word
from eivwidgets.widgets.why import trial_charts
from eivwidgets.widgets.why.page import Page, Topic, short_name

TRIALS = 2000
# Trials × points that take about a second, and the factor by which the user may ask for more.
_READINGS_OF_A_LINE, _READINGS_OF_A_CURVE = 600_000, 100_000
_PATIENCE = 10
_FEWEST_TRIALS, _ENOUGH_TRIALS = 10, 100
# Finding each trial's lopsided interval takes several times as long as fitting it.
_MOST_POINTS_WITH_INTERVALS = 100
_STOPS = [float(f"{digit}e{power}") for power in range(-1, 9) for digit in (1, 2, 3, 5)]
# A difference counts from this many standard errors of the simulation.
_BEYOND_CHANCE = 3
# These are too small to matter, however sure: a share of u, and a bias in units of the spread.
_HARMLESS_U, _HARMLESS_BIAS = 0.1, 0.2


class RepeatPage(Page):
    _noise = 1.0
    _seed = 1
    # The fit, the seed, noise and level, and the run that they gave.
    _latest: tuple[FitResult, tuple[float, ...], Any] | None = None

    def takes_parameter(self, topic: Topic) -> bool:
        return topic.line is None

    def about(self, topic: Topic) -> Json:
        topic = topic if topic.line is None else Topic(self.session)
        if topic.is_certain:
            return topic.certain()
        fit = topic.fit
        stops = noise_stops(topic.line) if topic.line else []
        self._noise = min(self._noise, stops[-1]) if stops else 1.0
        asked = self._seed, self._noise, topic.level
        if self._latest is None or self._latest[0] is not fit or self._latest[1] != asked:
            self._latest = fit, asked, _run(fit, _trials(fit, 1), asked)
        run = self._latest[2]
        values = run.parameters[topic.name]
        u = promised_u(topic.line, run) if topic.line else topic.u
        most = _trials(fit, _PATIENCE)
        shown = {
            "stops": [f"× {topic.say.exact(stop)}" for stop in stops],
            "noise": stops.index(self._noise) if stops else 0,
            "slower": topic.says("slower", trials=topic.count(most)) if len(values) < most else "",
            "premise": topic.says("premise.stated" if topic.states_u else "premise.scatter"),
        }
        lead = _spread(topic, tally(values[np.isfinite(values)]), u, self._noise)
        if topic.line is None:
            charts = [trial_charts.histogram(topic, values, u)]
            return {"lead": lead, "more": [], "repeat": {**shown, "charts": charts}}
        ols = None if fit.method == OLS.name else run.by_method.get(OLS.name)
        shown |= {
            "charts": [trial_charts.histogram(topic, values, u, ols), trial_charts.fan(topic, run)],
            "bias": " ".join([_parting(topic, run), _ols_bias(topic, run)]).strip(),
            "methods": trial_charts.method_strips(topic, run),
        }
        return {"lead": lead, "more": _coverage(topic, run), "repeat": shown}

    def on_noise(self, index: int) -> None:
        self._noise = _STOPS[index]

    def on_again(self) -> None:
        self._seed += 1

    def on_more(self) -> None:
        fit = self.session.fit
        asked = self._seed, self._noise, self.session.state.view.band_level

        def done(run: Any) -> None:
            self._latest = fit, asked, run

        def work(follower: Follower) -> Any:
            with followed_by(follower):
                return _run(fit, _trials(fit, _PATIENCE), asked)

        self.host.start(word("why.simulating"), work, done)


def _trials(fit: FitResult, patience: int) -> int:
    readings = _READINGS_OF_A_LINE if isinstance(fit, Fit) else _READINGS_OF_A_CURVE
    return min(TRIALS, patience * max(_FEWEST_TRIALS, readings // len(fit.data)))


def _run(fit: FitResult, trials: int, asked: tuple[int, float, float]) -> Any:
    seed, noise, level = asked
    if not isinstance(fit, Fit):
        return fit.simulate(trials, seed, progress=False)
    intervals = len(fit.data) <= _MOST_POINTS_WITH_INTERVALS
    return repeat(fit, trials, seed, noise=noise, level=level, intervals=intervals)


def noise_stops(fit: Fit) -> list[float]:
    """From a tenth of the present noise to errors about as large as the spread of the points."""
    data, relative = fit.data, []
    sizes = (*fit.believed_uncertainties, data.ux, data.uy)
    for values, u in zip((data.x, data.y) * 2, sizes, strict=True):
        extent = root_mean_square(values - values.mean()) or root_mean_square(values)
        relative.append(root_mean_square(u) / (extent or np.inf))
    return [stop for stop in _STOPS if stop <= 5 or stop * max(relative) <= 1.5]


def _spread(topic: Topic, found: Tally, u: float, noise: float) -> str:
    ratio, verdict = found.spread / u, "kept"
    if abs(ratio - 1) > max(_HARMLESS_U, _BEYOND_CHANCE * found.relative_u_spread):
        verdict = "more" if ratio > 1 else "less"
    elif found.trials < _ENOUGH_TRIALS:
        verdict = "rough"
    key = "repeats" if noise == 1 else "repeats.louder"
    repeats = topic.says(key, trials=topic.count(found.trials), noise=topic.say.exact(noise))
    size = topic.size(found.spread, 2, topic.unit)
    return topic.says(f"spread.{verdict}", repeats=repeats, size=size, u=topic.size(u))


def _coverage(topic: Topic, run: Repeat) -> list[str]:
    trials = len(run.slopes)
    is_off = abs(run.coverage - run.level) > _BEYOND_CHANCE * u_share(run.level, trials)
    verdict = "kept" if trials >= _ENOUGH_TRIALS else "rough"
    if is_off:
        verdict = "fewer" if run.coverage < run.level else "more"
    decimals = 1 if trials >= 1000 else 0
    share = topic.say.percent(run.coverage, decimals)
    said = [topic.says(f"coverage.{verdict}", share=share, level=topic.level_text)]
    if is_off and (lopsided := run.interval_coverage) not in (None, run.coverage):
        said.append(
            topic.says("coverage.lopsided", share=topic.say.percent(lopsided or 0, decimals))
        )
    if run.unbounded and run.unbounded >= 0.01:
        said.append(topic.says("coverage.unbounded", share=topic.share(run.unbounded)))
    return said


def _is_biased(run: Repeat, method: str) -> bool:
    found = tally(run.by_method[method])
    # A few trials can lie close together by chance, and their median is no surer for it.
    u_median = found.u_median * (1 if found.trials >= _ENOUGH_TRIALS else 2)
    least = max(_BEYOND_CHANCE * u_median, _HARMLESS_BIAS * found.spread)
    return abs(found.median - run.true_slope) > least


def _parting(topic: Topic, run: Repeat) -> str:
    biased = [short_name(method) for method in run.by_method if _is_biased(run, method)]
    if len(biased) in (0, len(run.by_method)):
        return topic.says("parting.all" if biased else "parting.none")
    return topic.says("parting", n=len(biased), methods=biased)


def _ols_bias(topic: Topic, run: Repeat) -> str:
    truth = run.true_slope
    if OLS.name not in run.by_method or not _is_biased(run, OLS.name):
        return ""

    def size(bias: float) -> str:
        is_relative = abs(truth) > abs(bias) / 2
        return (
            topic.share(abs(bias / truth))
            if is_relative
            else topic.say.digits(abs(bias), 2, topic.unit)
        )

    bias = tally(run.by_method[OLS.name]).median - truth
    way = "high" if bias > 0 else "low"
    if abs(truth) > abs(bias) / 2:
        way = "steep" if bias * truth > 0 else "shallow"
    return topic.says("ols_bias", way=way, size=size(bias), expected=size(run.expected_ols - truth))
