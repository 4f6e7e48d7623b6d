"""A logo in a Word file. An SVG needs a bitmap beside it, for programs that cannot draw it."""

import re
import tempfile
from io import BytesIO
from pathlib import Path
from typing import Any

from docx.image.exceptions import (
    InvalidImageStreamError,
    UnexpectedEndOfFileError,
    UnrecognizedImageError,
)
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from eivwidgets.errors import refusal
from eivwidgets.reports.document import Logo
from eivwidgets.speedups import speedup

_SVG_EXTENSION = (
    '<a:extLst {namespaces}><a:ext uri="{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}">'
    '<asvg:svgBlip xmlns:asvg="http://schemas.microsoft.com/office/drawing/2016/SVG/main" '
    'r:embed="{relation}"/></a:ext></a:extLst>'
)


def add_logo(paragraph: Any, logo: Logo, height: int) -> None:
    bitmap = _bitmap_of(logo.content) if logo.format == "svg" else logo.content
    try:
        picture = paragraph.add_run().add_picture(BytesIO(bitmap), height=height)
    except (InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError):
        raise refusal("word.bad_logo") from None
    if logo.format == "svg":
        name = PackURI("/word/media/logo.svg")
        part = Part(name, "image/svg+xml", logo.content, paragraph.part.package)
        relation = paragraph.part.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
        extension = _SVG_EXTENSION.format(namespaces=nsdecls("a", "r"), relation=relation)
        picture._inline.xpath(".//a:blip")[0].append(parse_xml(extension))


def _bitmap_of(svg: bytes) -> bytes:
    """The drawing as a PNG, or without Typst a clear one of its shape."""
    typst = speedup("typst")
    if typst is None:
        return _clear_png(svg)
    page = '#set page(width: auto, height: auto, margin: 0pt)\n#image("a.svg", height: 1in)'
    with tempfile.TemporaryDirectory() as root:
        Path(root, "a.svg").write_bytes(svg)
        Path(root, "a.typ").write_text(page, encoding="utf-8")
        try:
            png: bytes = typst.compile(Path(root, "a.typ"), root=root, format="png", ppi=200)
        except typst.TypstError:
            raise refusal("word.bad_logo") from None
    return png


def _clear_png(svg: bytes) -> bytes:
    import numpy as np
    from matplotlib.image import imsave

    box = re.search(rb"""viewBox=["'](?:\S+[ ,]+){2}(\d+\.?\d*)[ ,]+(\d+\.?\d*)""", svg)
    ratio = float(box[1]) / float(box[2]) if box and float(box[2]) else 1.0
    png = BytesIO()
    imsave(png, np.zeros((20, min(max(round(20 * ratio), 1), 200), 4)), format="png")
    return png.getvalue()
