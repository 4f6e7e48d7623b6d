"""The pictures of a simulation: the histogram, the fan of lines, and each method's slopes."""

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.fitting.methods import METHODS, OLS
from eivwidgets.fitting.simulation.rival_methods import Repeat
from eivwidgets.fitting.simulation.tallies import tally
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.why.charts import ChartAxis, chart, line, lines, span_of, strip, stroke
from eivwidgets.widgets.why.page import Topic, short_name

_FAN_LINES = 60
# A fan narrower than this share of the line's rise would be drawn as one thick line.
_VISIBLE = 0.04


def histogram(topic: Topic, values: FloatArray, u: float, ols: FloatArray | None = None) -> Json:
    """Against the curve that u promises, and with the slopes of OLS if they are near."""
    values = values[np.isfinite(values)]
    truth, own = topic.value, tally(values)
    width = 4 * max(own.spread, min(u, 3 * own.spread))
    ends = [truth - width, truth + width, own.median - width / 2, own.median + width / 2]
    drawn = [("area", topic.method, values)]
    if ols is not None and abs((other := tally(ols)).median - truth) < 5 * width:
        drawn.append(("ols", short_name(OLS.name), ols))
        ends += [other.median - 3 * other.spread, other.median + 3 * other.spread]
    shown = span_of(ends, 0)
    edges = np.linspace(shown[0], shown[1], (40 if len(values) >= 500 else 16) + 1)
    counts = [np.histogram(each, edges)[0] for _, _, each in drawn]
    outlines = [
        line(look, np.repeat(edges, 2), np.concatenate([[0], np.repeat(count, 2), [0]]), key)
        for (look, key, _), count in zip(drawn, counts, strict=True)
    ]
    z = np.linspace(-4, 4, 81)
    peak = len(values) * (edges[1] - edges[0]) / (u * np.sqrt(2 * np.pi))
    tallest = max(int(count.max()) for count in counts)
    top = 1.08 * max(tallest, min(peak, 2 * tallest), 1)
    outside = len(values) - int(counts[0].sum())
    return chart(
        topic.says("histogram.cut" if outside else "histogram", n=outside),
        ChartAxis(topic.name, topic.unit, shown),
        ChartAxis(topic.says("key.repeats"), "", (0, float(top))),
        *outlines,
        line("promise", truth + u * z, peak * np.exp(-z * z / 2), topic.says("key.promise")),
        line("truth", [truth, truth], [0, top], topic.says("key.truth")),
    )


def fan(topic: Topic, run: Repeat) -> Json:
    data, through = topic.fit.data, topic.fit.settings.through
    x = np.array(span_of(data.x if through is None else np.append(data.x, through[0]), 0.03))
    heights = run.values[:_FAN_LINES, None] + run.slopes[:_FAN_LINES, None] * (x - run.centre)
    truth, name = run.true_intercept + run.true_slope * x, data.y_name
    is_magnified = run.spread < _VISIBLE * abs(run.true_slope)
    if is_magnified:
        heights, truth, name = heights - truth, np.zeros(2), topic.says("less_truth", column=name)
    # A nearly vertical line must not squeeze the rest.
    shown = span_of([*np.quantile(heights, [0.03, 0.97], axis=0).ravel(), *truth])
    return chart(
        topic.says("fan.magnified" if is_magnified else "fan", n=len(heights)),
        ChartAxis(data.x_name, topic.x_unit, (float(x[0]), float(x[1]))),
        ChartAxis(name, topic.y_unit, shown),
        lines("fan", (stroke(x, ends) for ends in heights)),
        line("truth", x, truth),
    )


def method_strips(topic: Topic, run: Repeat) -> list[Json]:
    """The scale does not follow the noise, or the methods would never be seen to part."""
    truth, u = run.true_slope, run.spread or run.u_slope
    reach = max(abs(truth), 8 * topic.u)
    found = {name: tally(run.by_method[name]) for name in METHODS if name in run.by_method}
    return [
        {
            "label": short_name(name),
            "current": name == topic.fit.method,
            "strip": strip(
                (truth - reach, truth + reach), truth, 0, own.median, (own.low, own.high)
            ),
            "median": topic.say.beside(own.median, u),
            "spread": topic.say.beside(own.spread, u),
        }
        for name, own in found.items()
    ]
