"""The look that all figures share, and a figure as the bytes of a file.

The look is set on each artist, never through matplotlib's global settings: those belong to the
user, whose own cell may be drawing at the same moment.
"""

import io
import warnings
from contextlib import ExitStack
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from eivwidgets.figures.fonts import (
    FAMILIES,
    families_for,
    letters_without_font,
    upright,
    warn_of_boxes,
)
from eivwidgets.figures.svg import svg_of

FIGURE_FORMATS = ("pdf", "svg", "png")

INK = "#1a1a1a"
FIT = "#1f66b0"
WHAT_IF = "#c4560a"
FAINT = "#8a8a8a"
FRAME = "#555555"
SCREEN_DPI = 110
# That of a report's captions and tables, in points.
TYPE_SIZE = 9.5

_NO_METADATA: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "png": {"Software": None}}


class ShownFigure(Figure):
    """A figure that shows itself in a notebook, which a plain one does only after pyplot."""

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", SCREEN_DPI)


def new_figure(size: tuple[float, float]) -> Figure:
    return ShownFigure(size, 100, facecolor="white", edgecolor="white", layout="none")  # type: ignore[arg-type]


def new_axes(figure: Figure, *place: Any, **options: Any) -> Axes:
    axes: Axes = figure.add_subplot(*place, facecolor="white", **options)
    axes.grid(False, which="both")
    axes.minorticks_off()
    for side, spine in axes.spines.items():
        spine.set(visible=side in ("left", "bottom"), linewidth=0.7, edgecolor=FRAME)
    axes.tick_params(which="both", direction="out", color=FRAME, top=False, right=False)
    axes.tick_params(bottom=True, left=True, length=3.5, width=0.7, pad=3.5, labelcolor=INK)
    axes.xaxis.labelpad = axes.yaxis.labelpad = 4
    return axes


def set_type(figure: Figure) -> None:
    """Give all the text of a finished figure our font. Ticks that are added later copy it."""
    for text in figure.findobj(Text):
        font = upright(families_for(text.get_text()), TYPE_SIZE)
        text.set(fontproperties=font, color=INK, usetex=False, parse_math=False)


def add_fonts(axes: Axes) -> None:
    """In someone else's axes, put fonts behind theirs only where the letters call for it."""
    for text in axes.findobj(Text):
        if further := families_for(text.get_text())[len(FAMILIES) :]:
            text.set_fontfamily([*text.get_fontfamily(), *further])


def figure_bytes(figure: Figure, format: str, dpi: float = 200, *, font: str = "") -> bytes:
    """The figure as a file in one of `FIGURE_FORMATS`. The same figure gives the same bytes.

    With a `font`, which is a list of families as in CSS, the text of an SVG stays text, for the
    page that shows it to set in its own type.
    """
    words = "".join(text.get_text() for text in figure.findobj(Text))
    has_boxes = bool(letters_without_font(words))
    if format != "svg":
        warn_of_boxes(words)
    with ExitStack() as quiet:
        if has_boxes:
            quiet.enter_context(warnings.catch_warnings())
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        if format == "svg":
            # The viewer may have a font for letters that this computer lacks.
            return svg_of(figure, dpi, font or ("serif" if has_boxes else ""))
        buffer = io.BytesIO()
        figure.savefig(
            buffer,
            format=format,
            dpi=dpi,
            metadata=_NO_METADATA[format],
            facecolor="auto",
            transparent=False,
            bbox_inches=figure.bbox_inches.frozen(),
        )
        return buffer.getvalue()
