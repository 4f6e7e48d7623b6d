"""What release 0.1.0 gave its users, held through public names alone.

`recorded/` has the results of that release, and `sessions/` has files that it wrote. Neither is
ever made anew: a test that fails here means that somebody's script, course or file has broken.
Messages may be reworded and results may gain members, so neither is compared.

To add a case, run it on the code of 0.1.0 with EIV_RECORD=1, which only fills in what is missing.
"""

import html
import json
import math
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from eivwidgets.examples import example_path


def plain(value):
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    return value


def assert_same(found, released, rel, place):
    if isinstance(released, dict):
        for key, item in released.items():
            assert key in found, f"{place} has lost {key}"
            assert_same(found[key], item, rel, f"{place}.{key}")
    elif isinstance(released, list):
        assert isinstance(found, list) and len(found) == len(released), f"{place} is {found}"
        for index, item in enumerate(released):
            assert_same(found[index], item, rel, f"{place}[{index}]")
    elif isinstance(released, float) and rel:
        assert found == pytest.approx(released, rel=rel, abs=1e-14), place
    else:
        assert found == released, place


@pytest.fixture
def as_released(request):
    """Asserts that a value is the one recorded for this test. Call it once in a test."""
    topic = request.path.stem.removeprefix("test_released_")
    path, name = Path(__file__).parent / "recorded" / f"{topic}.json", request.node.name

    def check(value, rel=1e-6):
        records = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
        if name not in records and os.environ.get("EIV_RECORD"):
            records[name] = plain(value)
            lines = (json.dumps({k: v}, ensure_ascii=False)[1:-1] for k, v in records.items())
            path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
        assert_same(plain(value), records[name], rel, name)

    return check


@pytest.fixture(autouse=True)
def in_a_folder_with_the_examples(tmp_path, monkeypatch):
    for name in ("wire", "pendulum", "pearson_york", "calibration"):
        shutil.copy(example_path(name), tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def put():
    def write(name, text, encoding="utf-8"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding=encoding)
        return name

    return write


@pytest.fixture
def shown():
    """The text of an HTML file, with no markup and single blanks."""

    def text(path):
        page = Path(path).read_text(encoding="utf-8")
        page = re.sub(r"(?s)<(script|style)\b.*?</\1>|<[^>]*>", "", page)
        return " ".join(html.unescape(page).split())

    return text


@pytest.fixture
def members():
    return lambda thing, names: {name: getattr(thing, name) for name in names.split()}


@pytest.fixture
def of_data(members):
    return lambda data: members(data, "x y ux uy rho x_name x_unit y_name y_unit")


@pytest.fixture
def of_fit(members):
    names = "slope intercept u_slope u_intercept covariance chi2 dof p_value"
    return lambda fit: members(fit, f"{names} method uncertainty scaled through ratio")
