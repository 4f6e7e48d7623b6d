"""The curve of χ² against slope, with an iteration stepping along it."""

from eivwidgets.fitting import Fit
from eivwidgets.fitting.band import believed_uncertainties
from eivwidgets.fitting.line.steps import MOST_STEPS, Steps, chi2_curve, intercept_at
from eivwidgets.widgets.panels import Guide
from eivwidgets.widgets.panels.why.charts import Axis, chart, dots, line, range_of
from eivwidgets.widgets.panels.why.markup import (
    Content,
    button,
    choice,
    element,
    number,
    section,
    sentences,
)
from eivwidgets.widgets.panels.why.subject import Subject

# Steps smaller than this many u(slope) change no digit on the screen.
_SETTLED = 1e-3


class Iteration:
    """York's steps, or with `reweighting` those of the common mistake. Step 0 is the OLS slope."""

    def __init__(self, fit: Fit, reweighting: bool) -> None:
        self.fit, self.reweighting = fit, reweighting
        self.curve = chi2_curve(fit)
        self.steps = fit.effective_variance_steps() if reweighting else fit.york_steps()
        self.last = _last_visible(self.steps, fit.u_slope)

    def guide(self, step: int) -> Guide:
        slope = self.steps.slopes[step]
        return Guide(f"step {step}", slope, intercept_at(self.fit, slope))


def _last_visible(steps: Steps, u_slope: float) -> int:
    if not steps.converged:
        return len(steps.slopes) - 1
    end = steps.slopes[-1]
    return next(i for i, slope in enumerate(steps.slopes) if abs(slope - end) <= _SETTLED * u_slope)


def iteration_section(subject: Subject, iteration: Iteration, step: int) -> Content:
    fit, (slopes, chi2), steps = subject.fit, iteration.curve, iteration.steps
    name = "χ²" if fit.chi2 is not None else "S / scatter²"
    least = "χ²" if fit.chi2 is not None else "S, the sum of the squared residuals"
    shown, say = range_of(slopes, 0), subject.say
    visited, ahead = slice(step + 1), slice(step + 1, iteration.last + 1)
    picture = chart(
        f"{name} against slope. It is least at {say.beside(fit.slope, fit.u_slope)}.",
        subject.slope_axis(shown),
        Axis(name, "", heights := range_of(chi2)),
        line("truth", [fit.slope] * 2, heights),
        line("curve", slopes, chi2),
        dots("ahead", steps.slopes[ahead], steps.chi2[ahead]),
        line("path", steps.slopes[visited], steps.chi2[visited]),
        dots("", steps.slopes[visited], steps.chi2[visited]),
        dots("big", [steps.slopes[step]], [steps.chi2[step]]),
    )
    slope = steps.slopes[step]
    where = element(
        *("p", "note"),
        f"Step {step} of {iteration.last}: slope " if step else "Start: the OLS slope ",
        number(say.beside(slope, fit.u_slope / 10, subject.slope_unit), "step", slope),
        f", {name} = {say.decimals(steps.chi2[step], 2)}.",
        "" if shown[0] <= slope <= shown[1] else " That is off the chart.",
        " Its line is on the plot." if step else "",
        data_part="step",
    )
    controls = [
        button("Back", "back", enabled=step > 0, says="step"),
        button("Next step", "next", enabled=step < iteration.last, says="step"),
    ]
    has_ux = bool(believed_uncertainties(fit)[0].any())
    if has_ux:
        label, ticked = "Only re-weight (a common mistake)", iteration.reweighting
        controls.append(choice("checkbox", "reweight", "", label, checked=ticked, data_says="path"))
    return section(
        "How the slope is found",
        sentences(
            "path", f"The fit is the lowest point of {least}.", _path(subject, iteration, has_ux)
        ),
        picture,
        element("div", "controls", *controls),
        where,
    )


def _path(subject: Subject, iteration: Iteration, has_ux: bool) -> str:
    fit, steps, last = subject.fit, iteration.steps, iteration.last
    if not has_ux and last <= 1:
        start = (
            "one step from the OLS slope reaches it" if last else "the OLS slope is there already"
        )
        return f"With x exact the weights do not depend on the slope, and {start}."
    who = "Re-weighting alone" if iteration.reweighting else "York's iteration"
    search = "The fit searches all slopes, and does not rely on it."
    if not steps.converged:
        return f"{who} does not settle in {MOST_STEPS} steps from the OLS slope. {search}"
    if steps.reaches_fit and not last:
        return f"{who} starts from the OLS slope, which here is already the answer."
    count = f"{last} step{'s' * (last != 1)}"
    if steps.reaches_fit:
        return f"{who} reaches it from the OLS slope in {count}."
    end = subject.say.beside(steps.slopes[-1], fit.u_slope / 10, subject.slope_unit)
    if not iteration.reweighting:
        return f"{who} stops at {end}, which is not the lowest point. {search}"
    miss = abs(steps.slopes[-1] - fit.slope) / fit.u_slope
    size = f"{subject.times(miss)} u" if miss >= 0.005 else "less than 0.01 u"
    return f"{who} leaves the points' x unadjusted, and stops at {end}: {size} from the fit."
