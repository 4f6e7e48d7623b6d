"""The files that Open… offers in a folder of the kernel's machine."""

import os
import re
from pathlib import Path
from typing import Any

from eivwidgets.errors import refusal
from eivwidgets.widgets.notices import word

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".eiv")
MAX_LISTED = 300


def listing(folder: Path) -> dict[str, Any]:
    """Data files and sessions, then folders. Any other file can be opened by typing its name."""
    try:
        with os.scandir(folder) as found:
            kinds = {e.name: _is_folder(e) for e in found if not e.name.startswith((".", "~$"))}
    except OSError as error:
        raise refusal("screen.cannot_list", folder=str(folder), why=error.strerror) from None
    names = [
        name
        for name, is_folder in kinds.items()
        if (is_folder or name.lower().endswith(SUFFIXES)) and name.isprintable()
    ]
    names.sort(key=lambda name: (kinds[name], _in_natural_order(name)))
    entries = [{"name": name, "isFolder": kinds[name]} for name in names[:MAX_LISTED]]
    remark = ""
    if len(names) > MAX_LISTED:
        remark = word("screen.more_files", n=len(names) - MAX_LISTED)
    elif all(kinds[name] for name in names):
        remark = word("screen.no_files")
    up = [] if folder.parent == folder else [{"name": "..", "isFolder": True}]
    return {"path": str(folder), "entries": [*up, *entries], "remark": remark}


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False


def _in_natural_order(name: str) -> str:
    """Puts run2 before run10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())
