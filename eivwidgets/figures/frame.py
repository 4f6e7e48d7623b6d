"""What surrounds a plot: its margins and its legend."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eivwidgets.figures.axes import one_line
from eivwidgets.figures.canvas import set_type

# What a legend shows, and its label.
LegendEntry = tuple[Any, str]

_LONGEST_LABEL = 36
# In inches, at the size of our type.
_LETTER, _HANDLE, _ROW = 0.062, 0.5, 0.175


def legend_inside(axes: Axes, entries: Sequence[LegendEntry], **options: Any) -> None:
    # Labels are set afterwards, as matplotlib drops those that begin with an underscore.
    legend = axes.legend([handle for handle, _ in entries], ["-"] * len(entries), **options)
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=one_line(label, _LONGEST_LABEL), parse_math=False, usetex=False)


def finish(figure: Figure, letters: int, entries: Sequence[LegendEntry] = ()) -> None:
    """Set the margins for tick labels of so many letters, and a legend where it hides nothing.

    They are reckoned, as a layout engine would draw the whole figure a second time.
    """
    width, height = figure.get_size_inches()
    left, right = 0.38 + 0.068 * max(letters, 3), 0.15
    rows = _legend_above(figure.axes[0], entries, width - left - right) if entries else 0
    top = min(0.08 + _ROW * rows, 0.4 * height)
    figure.subplots_adjust(left / width, 0.45 / height, 1 - right / width, 1 - top / height, 0, 0.1)
    figure.align_ylabels()
    set_type(figure)


def _legend_above(axes: Axes, entries: Sequence[LegendEntry], room: float) -> int:
    """Gives the number of its rows."""
    widths = [_HANDLE + _LETTER * min(len(label), _LONGEST_LABEL) for _, label in entries]
    columns = len(entries) if sum(widths) <= room else max(1, int(room / max(widths)))
    rows = math.ceil(len(entries) / columns)
    legend_inside(
        axes,
        entries,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=math.ceil(len(entries) / rows),
        frameon=False,
        fontsize=9,
        borderpad=0,
        borderaxespad=0.3,
        labelspacing=0.3,
        handlelength=1.6,
        handletextpad=0.5,
        columnspacing=1.5,
    )
    return rows
