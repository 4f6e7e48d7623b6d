"""A session, a fit or data, described as a document."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from markupsafe import Markup

from eivwidgets import __version__
from eivwidgets.errors import refusal
from eivwidgets.formatting import Style
from eivwidgets.messages import unannounced
from eivwidgets.reports.composer import compose
from eivwidgets.reports.document import MAX_ROWS, Blocks, Document
from eivwidgets.reports.illustrations import Illustrations
from eivwidgets.reports.notebook_cells import NotebookCells
from eivwidgets.reports.origins import shared_error
from eivwidgets.reports.overview import Overview
from eivwidgets.reports.phrasebook import filled
from eivwidgets.reports.report_options import (
    MAX_TITLE,
    PathName,
    checked_choice,
    checked_text,
    logo_of,
    style_of,
)
from eivwidgets.reports.sections import SECTIONS
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates

LENGTHS = ("short", "full")


def describe(
    subject: Subject,
    templates: Templates,
    *,
    title: str | None = None,
    author: str | None = None,
    discussion: str | None = None,
    sections: Iterable[str] | None = None,
    decimal: str | None = None,
    logo: PathName | None = None,
    length: str = "full",
    appendix: bool = False,
    live: bool = True,
) -> Document:
    """The report. What is None is taken from the session. `live` allows the draggable plot."""
    own = subject.state.report
    title = checked_text("title", title, own.title, MAX_TITLE)
    author = checked_text("author", author, own.author, MAX_TITLE)
    if not isinstance(appendix, bool):
        raise refusal("report.not_yes_or_no", given={"appendix": appendix})
    picture = logo_of(logo, templates.folder)
    blocks = blocks_of(
        subject,
        templates,
        style_of(subject, decimal, templates.language),
        [s for s in SECTIONS if s not in own.omitted] if sections is None else _named(sections),
        discussion=checked_text("discussion", discussion, own.discussion),
        short=checked_choice("length", length, LENGTHS) == "short",
        appendix=appendix,
        live=live,
    )
    title = title.strip() or usual_title(subject, templates)
    return Document(title, blocks, author.strip(), templates.today(), picture)


def usual_title(subject: Subject, templates: Templates) -> str:
    text = templates.words()["page"]["title" if subject.is_line else "curve_title"]
    return filled(text, x=subject.data.x_name, y=subject.data.y_name)


def blocks_of(
    subject: Subject,
    templates: Templates,
    style: Style,
    sections: Iterable[str],
    *,
    discussion: str = "",
    short: bool = False,
    appendix: bool = False,
    live: bool = False,
    parts: bool = False,
) -> Blocks:
    """The body of a report. For `parts`, the tables are whole, and there are a few more."""
    wanted = set(sections)
    with unannounced():
        overview = Overview(subject, style, everything=parts)
        figures = Illustrations(subject, overview, templates.words()["figure"], style)
        return compose(
            "report.md.j2",
            templates,
            style,
            max_rows=None if parts else MAX_ROWS,
            **overview.fitted[0]._asdict(),
            overview=overview,
            each=overview.each,
            several=subject.is_several,
            sym=overview.notation,
            minor=Markup("####" if subject.is_several else "###"),
            shared_error=shared_error,
            cells=NotebookCells(subject, templates, whole={"derived", "what_ifs"} <= wanted),
            figures=figures,
            live=partial(figures.live, templates.language) if live and figures.can_drag else None,
            all_sections=SECTIONS,
            sections=[name for name in SECTIONS if name in wanted],
            main=True,
            rest=not short,
            short=short,
            appendix=short and appendix,
            discussion=discussion,
            parts=parts,
            decimal=style.decimal,
            version=__version__,
        )


def _named(sections: Any) -> list[str]:
    is_several = isinstance(sections, Iterable) and not isinstance(sections, str)
    names = list(sections) if is_several else [sections]
    for name in names:
        if name not in SECTIONS:
            raise refusal("report.unknown_section", given=repr(name), choices=SECTIONS)
    return names
