"""What the Report tab writes, as bytes. Importing this loads matplotlib."""

import warnings
from typing import Any

from eivwidgets.figures import figure_bytes
from eivwidgets.figures.fonts import MissingFontWarning
from eivwidgets.messages import Message, unannounced
from eivwidgets.reports.parts import figure
from eivwidgets.reports.report import report_bytes
from eivwidgets.session import Session, State


def content_of(session: Session, format: str, **options: Any) -> bytes:
    """The figure alone is the format "figure.png", and so on."""
    kind, _, ending = format.rpartition(".")
    if kind:
        return figure_bytes(figure(session), ending, dpi=300)
    text = session.state.report
    return report_bytes(session, format, length=text.length, appendix=text.appendix, **options)


def file_of(work: Session | State, format: str) -> tuple[bytes, Message | None]:
    """With any warning of letters that no font has, which nobody at the screen would see."""
    if isinstance(work, Session):
        session = work
    else:
        session = Session()
        session.apply(lambda _: work)
    with warnings.catch_warnings(record=True) as caught, unannounced():
        warnings.simplefilter("always", MissingFontWarning)
        content = content_of(session, format)
    found = (each.message for each in caught)
    return content, next((w.reason for w in found if isinstance(w, MissingFontWarning)), None)
