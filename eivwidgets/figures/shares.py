"""An uncertainty budget as bars."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from eivwidgets.figures.axes import Ticks, one_line
from eivwidgets.figures.canvas import FIT, new_axes, new_figure, set_type

MAX_BARS = 12


def shares_figure(shares: Sequence[tuple[str, float]], label: str, decimal: str = ".") -> Figure:
    """The largest of these named shares of a variance, in per cent. A share may be negative."""
    shown = sorted(shares, key=lambda share: -abs(share[1]))[:MAX_BARS]
    names = [one_line(name, 24) for name, _ in shown]
    width, height = 4.4, 0.65 + 0.26 * len(shown)
    figure = new_figure((width, height))
    axes = new_axes(figure)
    axes.barh(range(len(shown)), [100 * share for _, share in shown], 0.65, color=FIT)
    axes.set_yticks(range(len(shown)), names)
    axes.invert_yaxis()
    axes.xaxis.set_major_formatter(Ticks(decimal=decimal))
    axes.set_xlabel(label)
    left = 0.25 + 0.075 * max(map(len, names), default=0)
    figure.subplots_adjust(left / width, 0.5 / height, 0.96, 1 - 0.05 / height)
    set_type(figure)
    return figure
