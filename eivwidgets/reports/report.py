"""`report`, and a report as bytes."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from eivwidgets.errors import InputError
from eivwidgets.reports.document import Document
from eivwidgets.reports.outline import describe
from eivwidgets.reports.subject import Subject, checked_path
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.html import to_html
from eivwidgets.reports.writers.pdf import require_typst, to_pdf

FORMATS = ("html", "ipynb", "pdf")


def report(
    source: Any,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    author: str | None = None,
    discussion: str | None = None,
    sections: Iterable[str] | None = None,
    decimal: str | None = None,
    templates: str | os.PathLike[str] | None = None,
    logo: str | os.PathLike[str] | None = None,
) -> Path:
    """Write up an explorer, a Session, a Fit or Data as .html, .ipynb or .pdf, and give the path.

    title, author: plain text.
    discussion: your own words, in Markdown with $mathematics$.
    sections: those to include, of "result", "data", "figure", "method", "goodness", "limits",
        "derived", "what_ifs", "discussion" and "record".
    decimal: "." or ",".
    templates: a course's folder, whose templates and logo take the place of the built-in ones.
    logo: a PNG, JPEG or SVG file for the head of the first page.

    The first five default to what the session holds. An existing file is replaced, unless the data
    came from it.
    """
    target, format = checked_path(path, FORMATS)
    subject = Subject(source)
    content = _content(
        subject,
        format,
        templates,
        title=title,
        author=author,
        discussion=discussion,
        sections=sections,
        decimal=decimal,
        logo=logo,
    )
    subject.write(target, content)
    return target


def report_bytes(
    source: Any, format: str, *, templates: str | os.PathLike[str] | None = None, **options: Any
) -> bytes:
    """The content of a report in one of the `FORMATS`. The options are those of `describe`."""
    return _content(Subject(source), format, templates, **options)


def render(document: Document, format: str, templates: Templates) -> bytes:
    """Any document, in one of the `FORMATS`."""
    check_format(format)
    if format == "ipynb":
        # nbformat takes as long to import as the rest of a report takes to write.
        from eivwidgets.reports.writers.notebook import to_notebook

        return to_notebook(document)
    return (to_html if format == "html" else to_pdf)(document, templates)


def check_format(format: str) -> None:
    """Refuse a format that is unknown or not installed, before any work is done."""
    if format not in FORMATS:
        raise InputError(f"format={format!r} is not known. Choose one of {', '.join(FORMATS)}.")
    if format == "pdf":
        require_typst()


def _content(subject: Subject, format: str, folder: Any, **options: Any) -> bytes:
    check_format(format)
    templates = Templates(folder)
    return render(describe(subject, templates, **options), format, templates)
