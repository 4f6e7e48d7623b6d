"""A figure as SVG. matplotlib's own writer takes its choices from the global settings."""

import io
import re
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

_POINTS_PER_INCH = 72
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))
_RANDOM_ID = re.compile(r'(id="|href="#|url\(#)([a-zA-Z]+[0-9a-f]{10})\b')
# The part of a text's width that lies before its anchor, and SVG's name for that.
_ANCHORS = {"left": (0.0, "start"), "center": (0.5, "middle"), "right": (1.0, "end")}


class _Renderer(RendererSVG):
    """Writes text in `font`, or as outlines if there is none."""

    font = ""

    def draw_text(  # type: ignore[override]
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, **more: Any
    ) -> None:
        if not self.font:
            RendererBase.draw_text(self, gc, x, y, s, prop, angle, **more)
            return
        # The page's font has other widths, so the text is held by the end that is aligned.
        text = more.get("mtext")
        before, anchor = _ANCHORS[text.get_horizontalalignment() if text else "left"]
        width = self.get_text_width_height_descent(s, prop, False)[0]  # type: ignore[no-untyped-call]
        attributes = {
            "x": f"{before * width:.2f}",
            "transform": f"translate({x:.2f} {y:.2f}) rotate({-angle:g})",
            "text-anchor": anchor,
            "font-family": self.font,
            "font-size": f"{prop.get_size_in_points():g}",
            "fill": to_hex(gc.get_rgb()),
        }
        self.writer.element("text", s, attrib=attributes)  # type: ignore[no-untyped-call]


def svg_of(figure: Figure, dpi: float, font: str = "") -> bytes:
    """`dpi` is that of the parts that are bitmaps."""
    width, height = figure.get_size_inches()
    stream, own_dpi = io.StringIO(), figure.dpi
    size = width * _POINTS_PER_INCH, height * _POINTS_PER_INCH
    vector = _Renderer(*size, stream, image_dpi=dpi, metadata=_NO_METADATA)  # type: ignore[no-untyped-call]
    vector.font = font
    renderer: Any = MixedModeRenderer(figure, width, height, dpi, vector)  # type: ignore[no-untyped-call]
    figure.set_dpi(_POINTS_PER_INCH)
    try:
        figure.draw(renderer)
        renderer.finalize()
    finally:
        figure.set_dpi(own_dpi)
    numbers: dict[str, int] = {}

    def numbered(found: re.Match[str]) -> str:
        return f"{found[1]}n{numbers.setdefault(found[2], len(numbers))}"

    return _RANDOM_ID.sub(numbered, stream.getvalue()).encode("utf-8")
