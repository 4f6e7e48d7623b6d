"""The look that all figures share, and a figure as the bytes of a file."""

import io
import warnings
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

FIGURE_FORMATS = ("pdf", "svg", "png")

INK = "#1a1a1a"
FIT = "#1f66b0"
WHAT_IF = "#c4560a"
FAINT = "#8a8a8a"
SCREEN_DPI = 110

_LOOK = {
    "font.size": 9.5,
    "axes.linewidth": 0.7,
    "axes.edgecolor": "#555555",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": "#555555",
    "ytick.color": "#555555",
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "text.parse_math": False,
    "pdf.fonttype": 42,
    # A fixed salt gives the same ids, and so the same file, every time.
    "svg.hashsalt": "eivwidgets",
}
_NO_METADATA: dict[str, dict[str, Any]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
    "png": {"Software": None},
}


class ShownFigure(Figure):
    """A figure that shows itself in a notebook, which a plain one does only after pyplot."""

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", SCREEN_DPI)


def look(**changes: Any) -> AbstractContextManager[None]:
    """Our settings in the place of the user's, who may have chosen a dark theme or LaTeX."""
    return matplotlib.style.context(["default", {**_LOOK, **changes}])


def figure_bytes(figure: Figure, format: str, dpi: float = 200) -> bytes:
    """The figure as a file in one of `FIGURE_FORMATS`. The same figure gives the same bytes."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        content = _saved(figure, format, dpi)
        if format == "svg" and any("Glyph" in str(warning.message) for warning in caught):
            # The viewer may have a font for letters that matplotlib's own lacks.
            content = _saved(figure, format, dpi, **{"svg.fonttype": "none"})
    return content


def _saved(figure: Figure, format: str, dpi: float, **changes: Any) -> bytes:
    buffer = io.BytesIO()
    with look(**changes):
        figure.savefig(buffer, format=format, dpi=dpi, metadata=_NO_METADATA[format])
    return buffer.getvalue()
