"""A file's way through the stages runs forward only."""

import re
from pathlib import Path

import eivwidgets.io

FOLDER = Path(eivwidgets.io.__file__).parent
SHARED = {"paths", "questions", "read_options", "size_limits", "vocabulary"}
STAGES = ["sources", "cells", "layout", "columns"]


def imported_by(path):
    found = re.findall(r"from eivwidgets\.io(?:\.| import )(\w+)", path.read_text(encoding="utf-8"))
    return set(found)


def test_each_stage_imports_only_from_those_before_it():
    for at, stage in enumerate(STAGES):
        imported = set().union(*map(imported_by, (FOLDER / stage).glob("*.py")))
        assert stage in imported
        assert imported <= SHARED | set(STAGES[: at + 1]), stage


def test_what_the_stages_share_knows_none_of_them():
    assert set().union(*(imported_by(FOLDER / f"{name}.py") for name in SHARED)) <= SHARED
