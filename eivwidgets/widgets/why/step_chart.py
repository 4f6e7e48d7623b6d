"""The curve of χ² against a line's slope, with an iteration stepping along it."""

import math

from eivwidgets.fitting import Fit
from eivwidgets.fitting.line.iterations import MOST_STEPS
from eivwidgets.fitting.line.valley import chi2_curve, intercept_at
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import word
from eivwidgets.widgets.why.charts import ChartAxis, chart, dots, line, span_of
from eivwidgets.widgets.why.page import Topic

# Steps smaller than this many u(slope) change no digit on the screen.
_SETTLED = 1e-3


class Iteration:
    """York's steps, or with `reweighting` those of the common mistake. Step 0 is the OLS slope."""

    def __init__(self, fit: Fit, reweighting: bool) -> None:
        self.fit, self.reweighting, self.step = fit, reweighting, 0
        self._curve = chi2_curve(fit)
        steps = self._steps = fit.effective_variance_steps() if reweighting else fit.york_steps()
        gaps = [abs(slope - steps.slopes[-1]) for slope in steps.slopes]
        settled = (i for i, gap in enumerate(gaps) if gap <= _SETTLED * fit.u_slope)
        self._last = next(settled) if steps.converged else len(gaps) - 1

    def move(self, by: int) -> None:
        self.step = min(self._last, max(0, self.step + by))

    def guides(self) -> list[Json]:
        slope = float(self._steps.slopes[self.step])
        intercept = float(intercept_at(self.fit, slope))
        guide = {"label": word("why.step", step=self.step), "slope": slope, "intercept": intercept}
        return [guide] if self.step and math.isfinite(slope + intercept) else []

    def content(self, topic: Topic) -> Json:
        fit, (slopes, chi2), steps, step = self.fit, self._curve, self._steps, self.step
        height = "χ²" if fit.chi2 is not None else topic.says("sum_of_squares")
        visited, ahead, heights = slice(step + 1), slice(step + 1, self._last + 1), span_of(chi2)
        has_ux = bool(fit.believed_uncertainties[0].any())
        picture = chart(
            " ".join([topic.says("valley", height=height), self._path(topic, has_ux=has_ux)]),
            ChartAxis(topic.name, topic.unit, span_of(slopes, 0)),
            ChartAxis(height, "", heights),
            line("truth", [fit.slope] * 2, heights),
            line("curve", slopes, chi2),
            dots("ahead", steps.slopes[ahead], steps.chi2[ahead]),
            line("path", steps.slopes[visited], steps.chi2[visited]),
            dots("", steps.slopes[visited], steps.chi2[visited]),
            dots("big", [steps.slopes[step]], [steps.chi2[step]]),
        )
        where = topic.says(
            "at_step" if step else "at_step.start",
            step=step,
            last=self._last,
            slope=topic.say.beside(steps.slopes[step], fit.u_slope / 10, topic.unit),
            height=height,
            value=topic.say.decimals(steps.chi2[step], 2),
        )
        state = {
            "step": step,
            "last": self._last,
            "reweighting": self.reweighting if has_ux else None,
        }
        return {"chart": picture, "where": where, **state}

    def _path(self, topic: Topic, *, has_ux: bool) -> str:
        fit, steps = self.fit, self._steps
        if not has_ux and self._last <= 1:
            return topic.says("path.exact_x")
        who = topic.says("who.reweighting" if self.reweighting else "who.york")
        if not steps.converged:
            return topic.says("path.unsettled", who=who, most=MOST_STEPS)
        if steps.reaches_fit:
            return topic.says("path.reaches", who=who, n=self._last)
        end = topic.say.beside(steps.slopes[-1], fit.u_slope / 10, topic.unit)
        miss = abs(steps.slopes[-1] - fit.slope) / fit.u_slope
        return topic.says("path.stops", who=who, end=end, times=topic.times(miss))
