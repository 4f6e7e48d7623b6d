"""Files laid out as people save theirs. Those in field/ are invented, in layouts of real work."""

import json
from pathlib import Path

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.io import ChoiceNeeded
from support.tables import doubts, readings

FOLDER = Path(__file__).with_name("files")
CASES = {
    path.parent / name: case
    for path in sorted(FOLDER.rglob("expected.json"))
    for name, case in json.loads(path.read_text(encoding="utf-8")).items()
}


def matches(data, case):
    for name in {"x", "y", "ux", "uy", "rho"} & set(case):
        got, wanted = getattr(data, name), case[name]
        if got is None or wanted is None:
            if got is not wanted:
                return False
        elif len(got) != len(wanted) or not np.allclose(got, wanted, rtol=1e-12, atol=0):
            return False
    labels = {"x_name", "y_name", "x_unit", "y_unit"} & set(case)
    is_named = all(getattr(data, name) == case[name] for name in labels)
    return is_named and data.y_unit != case.get("y_unit_not")


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_a_file_gives_what_was_meant_or_offers_it(path):
    case = CASES[path]
    arguments = case.get("args", {})
    if case.get("error"):
        with pytest.raises(eiv.InputError) as caught:
            eiv.read(path, **arguments)
        assert [word for word in case["mentions"] if word not in str(caught.value)] == []
        return
    try:
        data = eiv.read(path, **arguments)
    except ChoiceNeeded as question:
        assert case.get("or_doubt")
        offered = [eiv.read(path, **arguments | dict(a.arguments)) for a in question.answers]
    else:
        offered = readings(path.read_bytes(), path.name, **arguments)
        assert doubts(data) or not case.get("doubt")
        if path.parent == FOLDER and not arguments:
            assert not doubts(data)
        if matches(data, case):
            return
        assert case.get("or_doubt"), data
    assert any(matches(other, case) for other in offered if isinstance(other, eiv.Data)), offered
