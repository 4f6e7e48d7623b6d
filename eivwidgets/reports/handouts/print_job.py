"""The PDFs of a class as one, for a printer that prints on both sides."""

from io import BytesIO
from pathlib import Path

from eivwidgets.speedups import library


class PrintJob:
    def __init__(self) -> None:
        self._writer = library("pypdf", "eivwidgets[pdf]").PdfWriter()

    def add(self, pdf: bytes, bookmark: str) -> None:
        """It starts on a new leaf, as each earlier one was given an even number of pages."""
        self._writer.append(BytesIO(pdf), bookmark, import_outline=False)
        # Otherwise the writer holds on to each file that it has read.
        self._writer.reset_translation()
        if len(self._writer.pages) % 2:
            self._writer.add_blank_page()

    def write(self, path: Path) -> None:
        self._writer.write(path)
