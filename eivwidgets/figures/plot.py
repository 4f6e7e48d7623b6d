"""The main figure: for each series its points, its fit with the band, and its residuals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.figures.axes import dress, one_line, padded
from eivwidgets.figures.canvas import FAINT, FIT, INK, WHAT_IF, add_fonts, new_axes, new_figure
from eivwidgets.figures.frame import LegendEntry, finish, legend_inside
from eivwidgets.figures.marks import MAX_WITH_CAPS, draw_dots, draw_line, draw_points, reach
from eivwidgets.fitting import Fit, FitResult

# As on the screen. Their numbers have no common factor, so the first 42 series all differ.
COLOURS = (FIT, "#d1397a", "#1b8f5c", "#9560d6", "#10889a", "#858514", "#70808f")
MARKERS = ("o", "s", "^", "d", "v", "*")
MOST_IN_LEGEND = 12
_DASHED, _DOTTED = (0, (4, 2)), (0, (1, 1.8))


class Trace(NamedTuple):
    """One series. `points` are those of its fit, and `outside` those beyond its `span`."""

    points: Data
    fit: FitResult | None = None
    name: str = ""
    left_out: Data | None = None
    outside: Data | None = None
    span: tuple[float, float] = (-math.inf, math.inf)
    supposed: Data | None = None
    what_if: FitResult | None = None


class Landmark(NamedTuple):
    """A named place on the plot, such as a crossing or a value that was read off."""

    name: str
    x: float
    y: float


@dataclass(frozen=True)
class Plot:
    """What to draw. `labels` are the group "figure" of words.j2, and `log` is for x and y."""

    traces: Sequence[Trace]
    labels: Mapping[str, str]
    places: Sequence[Landmark] = ()
    level: float = 0.95
    decimal: str = "."
    log: tuple[bool, bool] = (False, False)

    def figure(self, size: tuple[float, float] = (6.3, 4.2), residuals: bool = True) -> Figure:
        """A figure of its own, whose `size` is in inches."""
        figure = new_figure(size)
        has_panel = residuals and any(trace.fit and trace.fit.dof for trace in self.traces)
        heights = [3.2, 1] if has_panel else [1]
        rows = figure.add_gridspec(len(heights), height_ratios=heights)
        top = new_axes(figure, rows[0])
        bottom = new_axes(figure, rows[1], sharex=top) if has_panel else None
        painter = _Painter(self, top)
        finish(figure, painter.paint(bottom), painter.entries())
        return figure

    def draw_on(self, axes: Axes, residuals: Axes | None = None) -> None:
        """Draw in someone else's axes, whose fonts and margins are left to them."""
        painter = _Painter(self, axes)
        painter.paint(residuals)
        legend_inside(axes, painter.entries(), loc="best")
        for each in filter(None, (axes, residuals)):
            add_fonts(each)


class _Painter:
    def __init__(self, plot: Plot, axes: Axes) -> None:
        self._plot, self._axes = plot, axes
        self._several = len(plot.traces) > 1
        self._series: list[LegendEntry] = []
        # One entry of the legend for each kind of mark, by its key in the labels.
        self._kinds: dict[str, Any] = {}
        self._sets = [
            points
            for trace in plot.traces
            for points in (trace.points, trace.left_out, trace.outside, trace.supposed)
            if points is not None and len(points)
        ]
        # A logarithmic axis would lose points that are not positive.
        self._log_x = plot.log[0] and all((points.x > 0).all() for points in self._sets)
        self._log_y = plot.log[1] and all((points.y > 0).all() for points in self._sets)

    def paint(self, bottom: Axes | None) -> int:
        """Gives the length of the longest tick label at the left."""
        plot, axes, first = self._plot, self._axes, self._plot.traces[0].points
        xs, ys = self._extent()
        x_limits = padded(xs, log=self._log_x)
        for each in (axes, bottom) if bottom else (axes,):
            dress(each.xaxis, x_limits, first.x_name, first.x_unit, plot.decimal, self._log_x)
        if self._log_y:
            axes.set_yscale("log")
        looks = list(zip(plot.traces, cycle(COLOURS), cycle(MARKERS)))
        edges = [self._fit(trace, colour, x_limits) for trace, colour, _ in looks]
        for trace, colour, marker in looks:
            self._points(trace, colour, marker)
        for place in plot.places:
            self._place(place)
        # A wild band is cut off rather than allowed to squeeze the points.
        allowed = np.clip(np.concatenate(edges), *padded(ys, margin=0.27, log=self._log_y))
        y_limits = padded(ys, allowed, margin=0.04, log=self._log_y)
        letters = dress(axes.yaxis, y_limits, first.y_name, first.y_unit, plot.decimal, self._log_y)
        if bottom is not None:
            axes.tick_params(labelbottom=False)
            axes.set_xlabel("")
            letters = max(letters, self._residuals(bottom, looks))
        return letters

    def entries(self) -> list[LegendEntry]:
        labels = self._plot.labels
        level = f"{100 * self._plot.level:.6g}".replace(".", self._plot.decimal)
        kinds = [(self._kinds[key], labels[key]) for key in labels if key in self._kinds]
        series = self._series[:MOST_IN_LEGEND]
        if len(self._series) > MOST_IN_LEGEND:
            series.append((Line2D([], [], linestyle="none", marker=""), "…"))
        return [*series, *((mark, label.replace("{level}", level)) for mark, label in kinds)]

    def _extent(self) -> tuple[FloatArray, FloatArray]:
        """The x and the y of all that must be in view."""
        xs, ys = (np.concatenate(ends) for ends in zip(*map(reach, self._sets), strict=True))
        fits = [trace.fit for trace in self._plot.traces]
        wanted = [fit.through for fit in fits if isinstance(fit, Fit) and fit.through]
        wanted += [(place.x, place.y) for place in self._plot.places]
        span = float(np.ptp(xs)) or math.inf
        near = [(x, y) for x, y in wanted if xs.min() - span <= x <= xs.max() + span]
        return np.append(xs, [x for x, _ in near]), np.append(ys, [y for _, y in near])

    def _grid(self, fit: FitResult, low: float, high: float) -> FloatArray:
        # An oscillation that the points can show needs several steps between two of them.
        count = 81 if isinstance(fit, Fit) else int(np.clip(12 * len(fit.data), 400, 3000))
        return np.geomspace(low, high, count) if self._log_x else np.linspace(low, high, count)

    def _fit(self, trace: Trace, colour: str, limits: tuple[float, float]) -> FloatArray:
        """Draw the fit. Gives the heights that should be in view too."""
        axes, fit = self._axes, trace.fit
        if trace.what_if is not None:
            xs = self._grid(trace.what_if, *limits)
            self._kinds["what_if"] = draw_line(
                axes, xs, trace.what_if.curve(xs), WHAT_IF, 1, linestyle=(0, (6, 2))
            )
        if fit is None:
            return np.empty(0)
        low, high = max(limits[0], trace.span[0]), min(limits[1], trace.span[1])
        xs = self._grid(fit, low, high)
        height, (under, over) = fit.curve(xs), fit.band(xs, self._plot.level)
        shade = axes.fill_between(xs, under, over, color=colour, alpha=0.17, linewidth=0)
        line = draw_line(axes, xs, height, colour, 1.1, zorder=2.5)
        self._kinds.setdefault("band", shade)
        if not self._several:
            self._kinds["line"] = line
        for start, end in ((limits[0], low), (high, limits[1])):
            if start < end:
                beyond = self._grid(fit, start, end)
                draw_line(axes, beyond, fit.curve(beyond), colour, 0.9, linestyle=_DASHED)
        for shift in (-fit.scatter, fit.scatter) if fit.scatter else ():
            dotted = draw_line(axes, xs, height + shift, colour, 0.8, linestyle=_DOTTED)
            self._kinds.setdefault("scatter", dotted)
        edges = np.concatenate([under, over])
        return edges[edges > 0] if self._log_y else edges

    def _points(self, trace: Trace, colour: str, marker: str) -> None:
        axes, ink = self._axes, colour if self._several else INK
        dots = draw_points(axes, trace.points, ink, marker)
        if self._several:
            self._series.append((_sample(dots, has_line=trace.fit is not None), trace.name))
        else:
            self._kinds["points"] = dots
        for kind, points, shade, shape in (
            ("outside", trace.outside, _pale(ink), marker),
            ("left_out", trace.left_out, FAINT, "x"),
            ("supposed", trace.supposed, WHAT_IF, "D"),
        ):
            if points is not None and len(points):
                drawn = draw_points(axes, points, shade, shape, behind=kind == "outside")
                self._kinds.setdefault(kind, drawn)

    def _place(self, place: Landmark) -> None:
        ring = {"marker": "o", "markersize": 7, "markerfacecolor": "none", "markeredgewidth": 0.9}
        draw_line(self._axes, [place.x], [place.y], INK, 0, zorder=5, **ring)
        self._axes.annotate(
            one_line(place.name, 24) if len(self._plot.places) > 1 else "",
            (place.x, place.y),
            (-4, 6),
            horizontalalignment="right",
            textcoords="offset points",
            parse_math=False,
            usetex=False,
        )

    def _residuals(self, axes: Axes, looks: Sequence[tuple[Trace, str, str]]) -> int:
        axes.axhspan(-1, 1, color="#000000", alpha=0.06, linewidth=0)
        zero = FAINT if self._several else FIT
        axes.axhline(0, color=zero, linewidth=0.9, linestyle="-", marker="", zorder=2.5)
        largest = 2.5
        for trace, colour, marker in looks:
            if trace.fit is None:
                continue
            x, z = trace.fit.data.x, trace.fit.normalized_residuals
            if len(x) <= MAX_WITH_CAPS:
                axes.vlines(x, 0, z, color=FAINT, linewidth=0.6, linestyle="-")
            draw_dots(axes, x, z, colour if self._several else INK, marker)
            largest = max(largest, 1.2 * float(np.abs(z).max()))
        label = self._plot.labels["residuals"]
        letters = dress(axes.yaxis, (-largest, largest), label, "", self._plot.decimal)
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], symmetric=True))
        return letters


def _sample(dots: Line2D, has_line: bool) -> Line2D:
    """A series in the legend: its marker, large enough to tell, on its line."""
    sample = Line2D([], [])
    sample.update_from(dots)
    sample.set(markersize=5, linewidth=1.1, linestyle="-" if has_line else "none")
    return sample


def _pale(colour: str) -> str:
    red, green, blue = (0.68 + 0.32 * part for part in to_rgb(colour))
    return to_hex((red, green, blue))
