"""A session, a fit or data, described as a document."""

import datetime
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from eivwidgets import __version__
from eivwidgets.errors import InputError
from eivwidgets.figures import OtherLine, fit_figure
from eivwidgets.figures.marks import MAX_WITH_BARS, has_ellipses, has_tiny_bars
from eivwidgets.formatting import Style
from eivwidgets.io.read import home_expanded
from eivwidgets.reports.composer import compose
from eivwidgets.reports.departures import Departures
from eivwidgets.reports.document import MAX_ROWS, Blocks, Document, Logo
from eivwidgets.reports.facts import Facts
from eivwidgets.reports.notebook_cells import NotebookCells
from eivwidgets.reports.numbers import Numbers
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates, filled
from eivwidgets.session import Analysis
from eivwidgets.session.payload import plot_json

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SECTIONS = (
    *("result", "data", "figure", "method", "goodness"),
    *("limits", "derived", "what_ifs", "discussion", "record"),
)
MAX_TITLE = 1000
MAX_LOGO_BYTES = 5_000_000
# The points travel in the HTML file, at about 43 bytes each.
MAX_LIVE_POINTS = 100_000


def section_titles(templates: Templates | None = None) -> dict[str, str]:
    """The name of each section with its title, in the order of the report."""
    titles = (templates or Templates()).words()["sections"]
    return {name: titles[name] for name in SECTIONS}


def describe(
    subject: Subject,
    templates: Templates,
    *,
    title: str | None = None,
    author: str | None = None,
    discussion: str | None = None,
    sections: Iterable[str] | None = None,
    decimal: str | None = None,
    logo: str | os.PathLike[str] | None = None,
    live: bool = True,
) -> Document:
    """The report. What is None is taken from the session. `live` allows the draggable plot."""
    own, data = subject.state.report, subject.data
    title = checked_text("title", title, own.title, MAX_TITLE)
    author = checked_text("author", author, own.author, MAX_TITLE)
    discussion = checked_text("discussion", discussion, own.discussion)
    picture = logo_of(logo, templates)
    chosen = [s for s in SECTIONS if s not in own.omitted] if sections is None else _named(sections)
    usual = filled(templates.words()["page"]["title"], x=data.x_name, y=data.y_name)
    style = style_of(subject, decimal)
    blocks = blocks_of(subject, templates, style, chosen, discussion=discussion, live=live)
    return Document(title.strip() or usual, blocks, author.strip(), today(), picture)


def blocks_of(
    subject: Subject,
    templates: Templates,
    style: Style,
    sections: Iterable[str],
    *,
    discussion: str = "",
    live: bool = False,
    parts: bool = False,
) -> Blocks:
    """The body of a report. For `parts`, the tables are whole, and there are a few more."""
    chosen = [name for name in SECTIONS if name in set(sections)]
    departures = Departures(subject)
    labels = templates.words()["figure"]
    can_drag = not (subject.has_matrices or subject.has_what_if_points)
    can_drag &= subject.keeps_shared_errors and len(subject.state.table) <= MAX_LIVE_POINTS
    return compose(
        "report.md.j2",
        templates,
        style,
        max_rows=None if parts else MAX_ROWS,
        subject=subject,
        fit=subject.fit,
        data=subject.data,
        state=subject.state,
        facts=Facts(subject, style, everything=parts),
        departures=departures,
        cells=NotebookCells(subject, templates, whole={"derived", "what_ifs"} <= set(chosen)),
        all_sections=SECTIONS,
        sections=chosen,
        discussion=discussion,
        parts=parts,
        decimal=style.decimal,
        version=__version__,
        figures={
            "main": partial(main_figure, subject, labels, style.decimal),
            "what_if": partial(_what_if_figure, subject, departures, labels, style.decimal),
            "live": partial(_live_plot, subject, style) if live and can_drag else None,
            "ellipses": has_ellipses(subject.data),
            "tiny_bars": has_tiny_bars(subject.data),
            "bars": len(subject.data) <= MAX_WITH_BARS,
        },
    )


def main_figure(
    subject: Subject, labels: Mapping[str, str], decimal: str, **options: Any
) -> "Figure":
    options.setdefault("level", subject.state.view.band_level)
    left_out = Departures(subject).left_out_points
    if subject.has_what_if_points:
        labels = {**labels, "points": labels["supposed"]}
    return fit_figure(subject.fit, left_out=left_out, decimal=decimal, labels=labels, **options)


def _what_if_figure(
    subject: Subject, departures: Departures, labels: Mapping[str, str], decimal: str
) -> "Figure":
    fit = departures.what_if.fit
    others = [OtherLine(labels["what_if"], fit, what_if=True)] if fit else []
    supposed = departures.supposed_points
    return main_figure(
        subject, labels, decimal, supposed=supposed, others=others, residuals=False, size=(6.3, 3.3)
    )


def _live_plot(subject: Subject, style: Style) -> str:
    """The plot shows what the caption describes, so other methods' lines are taken off."""
    state = subject.state
    shown = replace(state, view=replace(state.view, overlays=()), style=style)
    return plot_json(Analysis(shown, subject.analysis))


def style_of(subject: Subject, decimal: Any) -> Style:
    style = subject.state.style
    return Numbers(style if decimal is None else replace(style, decimal=decimal)).style


def today() -> str:
    return datetime.date.today().isoformat()


def logo_of(path: str | os.PathLike[str] | None, templates: Templates) -> Logo | None:
    """The picture in this file, or else the one called logo in the course's folder."""
    if path is None:
        names = (f"logo.{ending}" for ending in ("svg", "png", "jpg", "jpeg"))
        found = (templates.folder / name for name in names) if templates.folder else ()
        path = next((each for each in found if each.is_file()), None)
        if path is None:
            return None
    mend = "Give a PNG, JPEG or SVG file of at most 5 MB."
    if not isinstance(path, str | os.PathLike) or not home_expanded(path).is_file():
        raise InputError(f"The logo {str(path)!r} is not a file. {mend}")
    try:
        with home_expanded(path).open("rb") as stream:
            content = stream.read(MAX_LOGO_BYTES + 1)
    except OSError as error:
        raise InputError(f"The logo {path} cannot be read: {error.strerror}. {mend}") from None
    if len(content) > MAX_LOGO_BYTES:
        raise InputError(f"The logo {path} is too large. {mend}")
    if content.startswith(b"\x89PNG"):
        return Logo(content, "png")
    if content.startswith(b"\xff\xd8"):
        return Logo(content, "jpeg")
    if b"<svg" in content[:4096]:
        return Logo(content, "svg")
    raise InputError(f"The logo {path} is not a picture. {mend}")


def checked_text(name: str, given: Any, own: str, longest: int | None = None) -> str:
    text = own if given is None else given
    if not isinstance(text, str):
        raise InputError(f"{name}={given!r} is not a text. Put it in quotes.")
    if longest and len(text) > longest:
        raise InputError(f"The {name} has over {longest} characters. Shorten it.")
    return text


def _named(sections: Any) -> list[str]:
    names = list(sections) if isinstance(sections, Iterable) else [sections]
    names = [sections] if isinstance(sections, str) else names
    for name in names:
        if name not in SECTIONS:
            raise InputError(f"sections: {name!r} is not a section. Use {', '.join(SECTIONS)}.")
    return names
