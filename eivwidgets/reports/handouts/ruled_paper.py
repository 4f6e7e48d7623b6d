"""Graph paper: empty for a sheet, and with the points and the fit for its key.

matplotlib's axes take most of the time of a whole handout to make and draw, so this has none: it
is a few lines and texts, placed in inches.
"""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data
from eivwidgets.figures.axes import label_of, one_line, padded, ticks_for
from eivwidgets.figures.canvas import FAINT, FRAME, INK, TYPE_SIZE, new_figure
from eivwidgets.figures.fonts import families_for, upright
from eivwidgets.figures.marks import MAX_WITH_BARS, reach
from eivwidgets.figures.plot import COLOURS, MARKERS
from eivwidgets.fitting import FitResult

_WIDTH, _HEIGHT = 6.3, 4.0
_BELOW, _STRIP, _GAP, _ROW = 0.45, 0.7, 0.15, 0.18
_NAMES_IN_A_ROW = 4


class _Ruler:
    """Round limits for these values, laid from `start` to `end` on the page."""

    def __init__(self, values: FloatArray, start: float, end: float, decimal: str) -> None:
        locator = MaxNLocator(9, steps=[1, 2, 5, 10])
        self.marks = np.asarray(locator.tick_values(*padded(values, margin=0)))
        self.limits = float(self.marks[0]), float(self.marks[-1])
        self.ends = start, end
        self.ticks = ticks_for(self.limits, decimal)
        self.labels = self.ticks.format_ticks(self.marks.tolist())

    def at(self, values: ArrayLike) -> FloatArray:
        """What lies beyond the limits is put on them."""
        return np.asarray(np.interp(np.asarray(values, dtype=float), self.limits, self.ends))

    def rulings(self, parts: int) -> FloatArray:
        return np.linspace(*self.ends, parts * (len(self.marks) - 1) + 1)


class _Paper:
    def __init__(self, points: Sequence[Data], decimal: str, below: float, above: float) -> None:
        self.figure = new_figure((_WIDTH, _HEIGHT))
        self._inches = self.figure.dpi_scale_trans
        xs, ys = (np.concatenate(ends) for ends in zip(*map(reach, points), strict=True))
        self.y = y = _Ruler(ys, _BELOW + below, _HEIGHT - 0.1 - above, decimal)
        left = 0.38 + 0.068 * max(3, *map(len, y.labels))
        self.x = x = _Ruler(xs, left, _WIDTH - 0.2, decimal)
        for parts, colour, width in ((10, "#d5dde5", 0.3), (1, "#9fb0c0", 0.5)):
            self.strokes(x.rulings(parts), y.ends[0], x.rulings(parts), y.ends[1], colour, width)
            self.strokes(x.ends[0], y.rulings(parts), x.ends[1], y.rulings(parts), colour, width)
        self.line([left, left, x.ends[1]], [y.ends[1], y.ends[0], y.ends[0]], FRAME, 0.7)
        for place, label in zip(x.rulings(1), x.labels, strict=True):
            self.text(place, _BELOW - 0.17, label)
        for place, label in zip(y.rulings(1), y.labels, strict=True):
            self.text(left - 0.07, place - 0.04, label, "right")
        first = points[0]
        self.text(sum(x.ends) / 2, 0.07, label_of(first.x_name, first.x_unit, x.ticks))
        self.text(0.17, sum(y.ends) / 2, label_of(first.y_name, first.y_unit, y.ticks), angle=90)

    def line(self, x: Any, y: Any, colour: str, width: float, marker: str = "") -> None:
        look: dict[str, Any] = {"linestyle": "-" if width else "none", "marker": marker}
        look |= {"markersize": 3.2, "markeredgewidth": 0, "markerfacecolor": colour}
        self.figure.add_artist(
            Line2D(x, y, color=colour, linewidth=width, transform=self._inches, **look)
        )

    def strokes(self, x0: Any, y0: Any, x1: Any, y1: Any, colour: str, width: float) -> None:
        """Many straight pieces, as one line with gaps."""
        x0, y0, x1, y1, gap = np.broadcast_arrays(x0, y0, x1, y1, np.nan)
        self.line(np.ravel([x0, x1, gap], "F"), np.ravel([y0, y1, gap], "F"), colour, width)

    def shade(self, x: Any, under: Any, over: Any, colour: str, alpha: float) -> None:
        corners = np.column_stack([np.r_[x, x[::-1]], np.r_[under, over[::-1]]])
        corners = corners[np.isfinite(corners).all(axis=1)]
        self.figure.add_artist(
            Polygon(corners, facecolor=colour, alpha=alpha, linewidth=0, transform=self._inches)
        )

    def text(self, x: float, y: float, text: str, align: str = "center", angle: int = 0) -> None:
        look: dict[str, Any] = {"ha": align, "va": "baseline", "rotation_mode": "anchor"}
        look |= {"color": INK, "usetex": False, "parse_math": False, "transform": self._inches}
        font = upright(families_for(text), TYPE_SIZE)
        self.figure.text(x, y, text, fontproperties=font, rotation=angle, **look)


def empty_paper(points: Sequence[Data], decimal: str) -> Figure:
    """Ruled axes with round limits, on which these points would fit."""
    return _Paper(points, decimal, 0, 0).figure


def filled_paper(
    fits: Sequence[FitResult], names: Sequence[str], residuals: str, decimal: str
) -> Figure:
    """The same with the points, their fits and, under the label `residuals`, those."""
    is_several = len(fits) > 1
    legend = _ROW * -(-len(fits) // _NAMES_IN_A_ROW) if is_several else 0.0
    paper = _Paper([fit.data for fit in fits], decimal, _STRIP + _GAP, legend)
    left, right = paper.x.ends
    largest = max(2.5, *(1.2 * float(np.abs(fit.normalized_residuals).max()) for fit in fits))
    zero, scale = _BELOW + _STRIP / 2, _STRIP / 2 / largest
    paper.shade([left, right], [zero - scale] * 2, [zero + scale] * 2, "#000000", 0.06)
    paper.strokes(left, [zero, _BELOW], right, [zero, _BELOW], FAINT, 0.7)
    for mark in (-int(0.85 * largest), 0, int(0.85 * largest)):
        paper.text(left - 0.07, zero + mark * scale - 0.04, str(mark).replace("-", "−"), "right")
    paper.text(0.17, zero, residuals, angle=90)
    looks = zip(fits, names, cycle(COLOURS), cycle(MARKERS))
    for index, (fit, name, colour, marker) in enumerate(looks):
        ink, x = colour if is_several else INK, paper.x.at(fit.data.x)
        _draw_fit(paper, fit, colour)
        _draw_points(paper, fit.data, ink, marker)
        paper.line(x, zero + scale * fit.normalized_residuals, ink, 0, marker)
        if is_several:
            row, column = divmod(index, _NAMES_IN_A_ROW)
            at = left + column * (right - left) / _NAMES_IN_A_ROW, _HEIGHT - _ROW * (row + 1)
            paper.line([at[0]], [at[1] + 0.04], colour, 0, marker)
            paper.text(at[0] + 0.1, at[1], one_line(name, 18), "left")
    return paper.figure


def _draw_fit(paper: _Paper, fit: FitResult, colour: str) -> None:
    low, high = np.clip(padded(fit.data.x), *paper.x.limits)
    steps = 81 if fit.settings.model is None else int(np.clip(12 * len(fit.data), 400, 3000))
    xs = np.linspace(low, high, steps)
    height, (under, over) = fit.curve(xs), fit.band(xs)
    paper.shade(paper.x.at(xs), paper.y.at(under), paper.y.at(over), colour, 0.17)
    is_inside = (paper.y.limits[0] <= height) & (height <= paper.y.limits[1])
    paper.line(paper.x.at(xs), np.where(is_inside, paper.y.at(height), np.nan), colour, 1.1)


def _draw_points(paper: _Paper, data: Data, colour: str, marker: str) -> None:
    x, y = paper.x.at(data.x), paper.y.at(data.y)
    if data.ux is not None and len(data) <= MAX_WITH_BARS:
        paper.strokes(paper.x.at(data.x - data.ux), y, paper.x.at(data.x + data.ux), y, colour, 0.7)
    if data.uy is not None and len(data) <= MAX_WITH_BARS:
        paper.strokes(x, paper.y.at(data.y - data.uy), x, paper.y.at(data.y + data.uy), colour, 0.7)
    paper.line(x, y, colour, 0, marker)
