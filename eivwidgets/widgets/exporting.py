"""Reports as files for the browser to download."""

import re
import tempfile
from pathlib import Path, PurePath

from eivwidgets.session import Session

SUFFIXES = ("html", "ipynb", "pdf")


def file_stem(session: Session) -> str:
    """A name for what is downloaded or saved: that of the data file, where there is one."""
    source = session.state.table.source
    stem = PurePath(source.name).stem if source else ""
    return re.sub(r"[^\w.-]+", "_", stem).strip("._")[:80] or "fit"


def exported(session: Session, suffix: str) -> tuple[str, bytes]:
    """The name and the content of the session's report in one of the `SUFFIXES`."""
    from eivwidgets.reports import report

    if suffix not in SUFFIXES:
        raise ValueError(f"unknown format {suffix!r}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{file_stem(session)}.{suffix}")
        report(session, path)
        return path.name, path.read_bytes()
