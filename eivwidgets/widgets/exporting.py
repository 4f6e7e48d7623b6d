"""Reports as files for the browser to download."""

import re
from pathlib import PurePath

from eivwidgets.session import Session


def file_stem(session: Session) -> str:
    """A name for what is downloaded or saved: that of the data file, where there is one."""
    source = session.state.table.source
    stem = PurePath(source.name).stem if source else ""
    return re.sub(r"[^\w.-]+", "_", stem).strip("._")[:80] or "fit"


def exported(session: Session, suffix: str) -> tuple[str, bytes]:
    """The name and the content of the session's report in one of the formats."""
    from eivwidgets.reports.report import report_bytes

    return f"{file_stem(session)}.{suffix}", report_bytes(session, suffix)
