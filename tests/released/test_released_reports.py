"""Reports, figures and tables."""

import csv
import json
from contextlib import suppress
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import eivwidgets as eiv

TABLES = [
    *("result", "data", "readings", "working", "sums", "shared", "residuals", "influence"),
    *("methods", "conventions", "budget of g", "left_out", "pins"),
]


@pytest.fixture(scope="module")
def session():
    return eiv.Session.load(Path(__file__).parent / "sessions" / "pendulum.eiv")


@pytest.mark.parametrize("name", TABLES)
def test_the_numbers_of_a_table(name, session, as_released):
    def numbers(row):
        for cell in row:
            with suppress(ValueError):
                yield float(cell)

    _, *rows = csv.reader(eiv.table(session, name, format="csv").splitlines())
    found = [list(numbers(row)) for row in rows]
    assert any(found)
    as_released(found)


def test_the_formats_of_a_table():
    session = eiv.Session(eiv.read("wire.csv"))
    session.derive("twice", "2 * slope")
    assert eiv.table(session) == eiv.table(session, "data", format="markdown")
    assert eiv.table(session).count("|") > 12 and "89.8" in eiv.table(session)
    assert r"\toprule" in eiv.table(session, "result", format="latex")
    assert "89,8;" in eiv.table(session, format="csv", decimal=",")
    assert eiv.table(session, "budget") == eiv.table(session, "budget of twice")


@pytest.mark.parametrize(("ending", "sign"), [("svg", b"<svg"), ("png", b"PNG"), ("pdf", b"%PDF")])
def test_a_figure(ending, sign):
    path = Path(f"wire.{ending}")
    figure = eiv.figure(
        eiv.read("wire.csv"), path, size=(3.4, 2.8), level=0.68, residuals=False, decimal=","
    )
    assert isinstance(figure, Figure) and len(figure.axes) == 1
    assert figure.get_size_inches().tolist() == [3.4, 2.8]
    assert sign in path.read_bytes()[:500]


def test_a_figure_has_residuals_unless_told(session):
    assert len(eiv.figure(session).axes) == 2


def test_a_report_takes_its_keywords_and_gives_its_path(shown):
    words = {"title": "Drut <b>", "author": "s001", "discussion": "The **leads**."}
    fit = eiv.fit(eiv.read("wire.csv"))
    path = eiv.report(fit, "a.html", sections=["result", "discussion"], decimal=",", **words)
    assert path == Path("a.html")
    text = shown(path)
    assert all(each in text for each in ("Drut <b>", "s001", "The leads.", "0,05576 ± 0,00070"))
    assert "89,8" not in text


def test_a_notebook_runs_without_the_data_file():
    path = eiv.report(eiv.read("wire.csv"), "a.ipynb", sections=["result", "data"])
    Path("wire.csv").unlink()
    names = {}
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    names["explorer"].close()
    assert names["fit"].slope == pytest.approx(0.05575534995)
