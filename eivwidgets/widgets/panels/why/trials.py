"""The Repeat tab's pictures: the fan of lines, the histogram, and each method's slopes."""

import numpy as np

from eivwidgets.fitting.diagnostics.comparison import LABELS
from eivwidgets.fitting.settings import Method
from eivwidgets.fitting.simulation.simulate import Repeat
from eivwidgets.fitting.simulation.tallies import promised_u, tally
from eivwidgets.widgets.panels.why.charts import (
    SHORT_NAMES,
    Axis,
    chart,
    keys,
    line,
    lines,
    range_of,
    strip,
    stroke,
)
from eivwidgets.widgets.panels.why.markup import Content, column, element, number, table
from eivwidgets.widgets.panels.why.subject import Subject, per

FAN_LINES = 60
# A fan narrower than this share of the line's rise would be drawn as one thick line.
_VISIBLE = 0.04


def fan(subject: Subject, run: Repeat) -> list[Content]:
    data, through = subject.fit.data, subject.fit.through
    x = np.array(range_of(data.x if through is None else np.append(data.x, through[0]), 0.03))
    heights = run.values[:FAN_LINES, None] + run.slopes[:FAN_LINES, None] * (x - run.centre)
    truth = run.true_intercept + run.true_slope * x
    name, said = data.y_name, f"The lines fitted in {len(heights)} of the repeats"
    if run.spread < _VISIBLE * abs(run.true_slope):
        heights, truth = heights - truth, np.zeros(2)
        name = f"({name} − true line)" if subject.y_unit else f"{name} − true line"
        said += ", less the true line to magnify them"
    # A nearly vertical line must not squeeze the rest.
    shown = range_of([*np.quantile(heights, [0.03, 0.97], axis=0).ravel(), *truth])
    picture = chart(
        f"{said}.",
        Axis(data.x_name, subject.x_unit, (float(x[0]), float(x[1]))),
        Axis(name, subject.y_unit, shown),
        lines("fan", (stroke(x, ends) for ends in heights)),
        line("truth", x, truth),
    )
    key = keys(("fan", f"{subject.method} fits"), ("truth", "true line"))
    return [element("p", "text", f"{said}."), picture, key]


def histogram(subject: Subject, run: Repeat) -> list[Content]:
    trials, truth, u = len(run.slopes), run.true_slope, promised_u(subject.fit, run)
    series = {"area": run.slopes}
    width = 4 * max(run.spread, min(u, 3 * run.spread))
    ends = [
        truth - width,
        truth + width,
        truth + run.bias - width / 2,
        truth + run.bias + width / 2,
    ]
    if subject.fit.method != "ols" and "ols" in run.by_method:
        ols = tally(run.by_method["ols"])
        if abs(ols.median - truth) < 5 * width:
            series["ols"] = run.by_method["ols"]
            ends += [ols.median - 3 * ols.spread, ols.median + 3 * ols.spread]
    shown = range_of(ends, 0)
    edges = np.linspace(*shown, (40 if trials >= 500 else 16) + 1)
    counts = {look: np.histogram(slopes, edges)[0] for look, slopes in series.items()}
    outlines = [
        line(look, np.repeat(edges, 2), np.concatenate([[0], np.repeat(count, 2), [0]]))
        for look, count in counts.items()
    ]
    z = np.linspace(-4, 4, 81)
    peak = trials * (edges[1] - edges[0]) / (u * np.sqrt(2 * np.pi))
    tallest = max(int(count.max()) for count in counts.values())
    top = 1.08 * max(tallest, min(peak, 2 * tallest), 1)
    picture = chart(
        f"Histogram of {subject.count(trials)} slopes, with the curve that u(slope) promises.",
        subject.slope_axis(shown),
        Axis("repeats", "", (0, float(top))),
        *outlines,
        line("promise", truth + u * z, peak * np.exp(-z * z / 2)),
        line("truth", [truth, truth], [0, top]),
    )
    key = [("area", subject.method), ("promise", "as u promises"), ("truth", "true slope")]
    if "ols" in series:
        key.insert(1, ("ols", "OLS"))
    outside = trials - int(counts["area"].sum())
    said = "All the slopes, against the curve that u(slope) promises."
    if outside:
        said += f" {subject.count(outside)} {'lies' if outside == 1 else 'lie'} off the chart."
    return [element("p", "text", said), picture, keys(*key)]


def method_strips(subject: Subject, run: Repeat) -> Content:
    """The scale does not follow the noise, or the methods would never be seen to part."""
    truth, say = run.true_slope, subject.say
    reach = max(abs(truth), 8 * subject.fit.u_slope)
    shown = truth - reach, truth + reach
    u = run.spread or run.u_slope

    def row(method: Method) -> Content:
        found = tally(run.by_method[method])
        picture = strip(shown, truth, 0, found.median, (found.low, found.high), method)
        return element(
            *("tr", "current" * (method == subject.fit.method)),
            element("th", "", SHORT_NAMES[method], scope="row"),
            element("td", "", picture),
            element("td", "number", number(say.beside(found.median, u), "median", found.median)),
            element("td", "number wide", say.beside(found.spread, u)),
            data_method=method,
        )

    low, high = (element("span", "", say.beside(end, reach)) for end in shown)
    columns = [
        column("", "Method"),
        column("middle", element("span", "scale", low, element("span", "", "true"), high)),
        column("number", per("Median", subject.slope_unit)),
        column("number wide", per("Spread", subject.slope_unit)),
    ]
    rows = (row(method) for method in LABELS if method in run.by_method)
    return table("The slopes that each method finds", "compact", columns, rows)
