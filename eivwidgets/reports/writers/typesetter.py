"""Typst itself. Nothing else is loaded here, so that it starts quickly in a process of its own."""

import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from eivwidgets.errors import refusal
from eivwidgets.speedups import library


def require_typst() -> Any:
    return library("typst", "eivwidgets[pdf]")


def typeset(files: Mapping[str, bytes], font_folder: str) -> bytes:
    """The PDF of the file "main.typ"."""
    typst = require_typst()
    try:
        # Typst can read only under its root, and that holds nothing but the pictures.
        with tempfile.TemporaryDirectory() as root:
            for name, content in files.items():
                Path(root, name).write_bytes(content)
            main = Path(root, "main.typ")
            pdf: bytes = typst.compile(main, root=root, font_paths=_fonts(font_folder))
    except typst.TypstError as error:
        raise refusal("report.typst_failed", cause=error.message) from None
    except OSError as error:
        raise refusal("report.no_room", cause=error.strerror or str(error)) from None
    return pdf


@cache
def _fonts(folder: str) -> Any:
    """Typst's own fonts, with the folder's and the system's for letters that they lack."""
    return require_typst().Fonts(font_paths=[folder])
