"""`report`, and a report as bytes."""

from collections.abc import Iterable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from eivwidgets.errors import InputError, refusal
from eivwidgets.messages import unannounced
from eivwidgets.reports.document import Document
from eivwidgets.reports.formats import FORMATS, WRITERS
from eivwidgets.reports.outline import describe
from eivwidgets.reports.report_options import PathName, checked_choice, checked_path, language_of
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.typesetter import require_typst


def report(
    source: Any,
    path: PathName,
    *,
    title: str | None = None,
    author: str | None = None,
    discussion: str | None = None,
    sections: Iterable[str] | None = None,
    decimal: str | None = None,
    templates: PathName | None = None,
    logo: PathName | None = None,
    language: PathName | None = None,
    length: str = "full",
    appendix: bool = False,
) -> Path:
    """Write an analysis up as a PDF, a Word file, a web page or a notebook.

    Parameters
    ----------
    source
        An explorer, a `Session`, the result of `fit`, `Data`, or a dict of `Data`.
    path
        Its ending, .pdf, .docx, .html or .ipynb, chooses the format. An existing file is replaced,
        unless the data came from it.
    title, author
        Plain text. Like the next three and `language`, they default to what the session holds.
    discussion
        Your own words, in Markdown with $mathematics$.
    sections
        Those to include, of "result", "figure", "data", "method", "goodness", "limits", "derived",
        "what_ifs", "discussion" and "record".
    decimal
        "." or ",". A language that writes a comma brings it by default.
    templates
        A course's folder, whose templates and logo take the place of the built-in ones.
    logo
        A PNG, JPEG or SVG file for the head of the first page.
    language
        "en", "de", "fr" or "es", or the path of a course's .po file.
    length
        "full", or "short" for about two pages without the working.
    appendix
        Whether a short report is followed by all that it leaves out.

    Returns
    -------
    Path
        That of the file.

    Examples
    --------
    >>> import eivwidgets as eiv, pathlib, tempfile
    >>> fit = eiv.fit([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     eiv.report(fit, pathlib.Path(folder, "lab.html"), length="short").name
    'lab.html'
    """
    target, format = checked_path(path, FORMATS)
    subject = Subject(source)
    try:
        content = _content(
            subject,
            format,
            templates,
            language,
            title=title,
            author=author,
            discussion=discussion,
            sections=sections,
            decimal=decimal,
            logo=logo,
            length=length,
            appendix=appendix,
        )
    except InputError as error:
        if error.reason.code != "no_room":
            raise
        raise refusal("report.not_written", path=str(target), reason=error.reason) from None
    subject.write(target, content)
    return target


def report_bytes(
    source: Any,
    format: str,
    *,
    templates: PathName | None = None,
    language: PathName | None = None,
    **options: Any,
) -> bytes:
    """The content of a report in one of the `FORMATS`. The options are those of `describe`."""
    return _content(Subject(source), format, templates, language, **options)


def render(document: Document, format: str, templates: Templates) -> bytes:
    """Any document, in one of the `FORMATS`."""
    check_format(format)
    writer = import_module(f"eivwidgets.reports.writers.{WRITERS[format]}")
    with unannounced():
        content: bytes = getattr(writer, f"to_{WRITERS[format]}")(document, templates)
    return content


def check_format(format: str) -> None:
    """Refuse a format that is unknown or not installed, before any work is done."""
    if checked_choice("format", format, FORMATS) == "pdf" and not find_spec("typst"):
        require_typst()


def _content(subject: Subject, format: str, folder: Any, language: Any, **options: Any) -> bytes:
    check_format(format)
    templates = Templates(folder, language_of(subject, language))
    return render(describe(subject, templates, **options), format, templates)
