import csv
import html
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from pypdf import PdfReader

import eivwidgets as eiv
from eivwidgets.examples import example_path
from support.experiments import class_of

WIRE = eiv.read(example_path("wire"))
SOURCES = {
    "wire": WIRE,
    "pearson": eiv.read(example_path("pearson_york")),
    "no_u": eiv.Data(WIRE.x, WIRE.y),
    "correlated": WIRE.transform(x="L/R", y="1/R"),
    "timestamps": eiv.Data(1.7e9 + WIRE.x, WIRE.y, uy=WIRE.uy),
    "tiny": eiv.Data(WIRE.x * 1e13, WIRE.y * 1e-19, WIRE.ux * 1e13, WIRE.uy * 1e-19),
    "wls": eiv.fit(WIRE, method="wls"),
    "ols": eiv.fit(WIRE, method="ols"),
    "shared": WIRE.with_uncertainty(y="gain 5 %"),
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def answers(folder="out"):
    with Path(folder, "answers.csv").open(encoding="utf-8", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def text_of(path):
    if path.endswith(".pdf"):
        reader = PdfReader(path)
        return str(reader.metadata) + " ".join(page.extract_text() for page in reader.pages)
    return html.unescape(Path(path).read_text(encoding="utf-8"))


def printed_rows(path):
    def number(cell):
        cell = re.sub("<.*?>", "", cell).replace("−", "-").replace(" × 10", "e")
        return float(cell.translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")))

    rows = (re.findall("<td.*?>(.*?)</td>", row) for row in text_of(path).split("<tr>"))
    return [[number(cell) for cell in row[1:]] for row in rows if row]


@pytest.mark.parametrize("roster", [["s001"], None])
@pytest.mark.parametrize("name", SOURCES)
def test_the_sheet_the_file_and_the_key_have_the_same_numbers(name, roster):
    eiv.handout(SOURCES[name], "out", roster)
    ((student, row),) = answers().items()
    data = eiv.read(f"out/students/{student}.csv")
    columns = [c for c in (data.x, data.ux, data.y, data.uy, data.rho) if c is not None]
    assert printed_rows(f"out/students/{student}.html") == np.transpose(columns).tolist()
    fit = eiv.fit(data)
    assert (float(row["slope"]), float(row["u_slope"])) == (fit.slope, fit.u_slope)
    assert str(eiv.Estimate(fit.slope, fit.u_slope)).strip("(")[:8] in text_of(
        f"out/keys/{student}.html"
    )
    assert ("simulated" in text_of(f"out/students/{student}.html")) == bool(roster)


def test_a_plain_handout_has_the_measured_data():
    session = eiv.Session(WIRE)
    session.suppose(0, y=9)
    eiv.handout(session, "out")
    assert eiv.read("out/students/handout.csv") == WIRE


@pytest.mark.parametrize("name", ["wire", "pearson", "correlated", "timestamps", "tiny"])
def test_the_simulated_errors_have_the_stated_size(name):
    drawn = [first for (first,) in class_of(SOURCES[name], 400, seed=1)]
    fits = [eiv.fit(data) for data, _ in drawn]
    pulls = [(f.slope - t.slope) / f.u_slope for f, (_, t) in zip(fits, drawn, strict=True)]
    assert np.mean([f.chi2 / f.dof for f in fits]) == pytest.approx(1, abs=0.12)
    assert (np.mean(pulls), np.std(pulls)) == pytest.approx((0, 1), abs=0.15)


def test_data_depend_on_the_seed_and_the_id_alone():
    eiv.handout(WIRE, "few", ["s002", "s003"], seed=7)
    eiv.handout(WIRE, "more", ["s001", "s003", "s002"], seed=7, jobs=2)
    eiv.handout(WIRE, "other", ["s002"], seed=8)
    few, more = answers("few"), answers("more")
    assert list(more) == ["s001", "s003", "s002"]
    assert few == {student: more[student] for student in few}
    assert len({row["true_slope"] for row in (*more.values(), *answers("other").values())}) == 4


def test_true_lines_stay_in_the_teachers_ranges():
    ranges = {"slope_range": (1, 2), "intercept_range": (-6, -5)}
    truths = [truth for ((_, truth),) in class_of(WIRE, 200, **ranges)]
    slopes, intercepts = [t.slope for t in truths], [t.intercept for t in truths]
    assert 1 <= min(slopes) < 1.1 < 1.9 < max(slopes) <= 2
    assert -6 <= min(intercepts) < max(intercepts) <= -5


@pytest.mark.parametrize("format", ["html", "ipynb", "pdf"])
def test_a_sheet_holds_no_answer(format):
    session = eiv.Session(WIRE)
    session.derive("rho", "slope*pi*d^2/4", {"d": "0.40 ± 0.01 mm"}, accepted="7.123e-7 ohm m")
    eiv.handout(session, "out", ["s001"], format=format, seed=424242, outlier=6)
    row, sheet, key = (
        answers()["s001"],
        *(text_of(f"out/{f}/s001.{format}") for f in ("students", "keys")),
    )
    sheet = re.sub(r'base64,[^"]*|"image/png": "[^"]*"', "", sheet)
    secrets = [row["slope"][:6], row["true_slope"][:6], "424242", "planted"]
    assert [secret for secret in secrets if secret in key] == secrets
    assert [secret for secret in (*secrets, "7.123", "<script") if secret in sheet] == []
    assert "0.40 ± 0.01 mm" in sheet.replace("\\", "")
    if format == "ipynb":
        nbformat.validate(nbformat.read("out/students/s001.ipynb", 4))


def test_planted_faults_can_be_found_and_change_nothing_else():
    eiv.handout(WIRE, "clean", ["s001"])
    eiv.handout(WIRE, "out", ["s001"], outlier=8, offset=0.5)
    clean, planted = (eiv.read(f"{folder}/students/s001.csv") for folder in ("clean", "out"))
    index = int(answers()["s001"]["outlier_row"]) - 1
    assert np.delete(planted.y - clean.y, index) == pytest.approx([0.5] * 5)
    assert (index,) in [w.points for w in eiv.fit(planted).warnings if w.code == "outlier"]


def test_settings_are_stated_on_the_sheet_and_used_in_the_key():
    eiv.handout(eiv.fit(WIRE, method="deming", ratio=0.1, through=(0, 0)), "out", ["s001"])
    fit = eiv.fit(eiv.read("out/students/s001.csv"), method="deming", ratio=0.1, through=(0, 0))
    row = answers()["s001"]
    assert (float(row["slope"]), float(row["true_intercept"])) == (fit.slope, 0)
    assert re.search("Deming.*through the origin", text_of("out/students/s001.html"))


def test_the_teachers_text_and_the_rosters_stay_text():
    Path("class.csv").write_text("Name;ID\n<script>Żółć;=1+1\n", encoding="utf-16")
    eiv.handout(WIRE, "out", "class.csv", tasks="1. Find **R**. <script>{{ 7*7 }}", decimal=",")
    sheet = Path("out/students/=1+1.html").read_text(encoding="utf-8")
    assert "<strong>R</strong>" in sheet
    assert "{{ 7*7 }}" in sheet
    assert "&lt;script&gt;Żółć" in sheet
    assert "<script" not in sheet
    assert float(answers()["'=1+1"]["slope"]) == eiv.fit(eiv.read("out/students/=1+1.csv")).slope


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(
            ({"roster": ["s001", bad]}, "cannot be the name")
            for bad in ("../x", "a\\b", "..", "/x", "NUL", "C:x", "")
        ),
        ({"roster": ["s001", "S001"]}, '"S001" is in the roster twice'),
        ({"roster": []}, "0 students"),
        ({"roster": None, "outlier": 5}, "Give a roster"),
        ({"slope_range": 3}, "not a range"),
        ({"seed": 1.5}, "whole number"),
        ({"jobs": 0}, "number of cores"),
        ({"format": "odt"}, "html"),
        ({"readings": "yes"}, "neither True nor False"),
        ({"hold": "g"}, "cannot be held"),
        ({"hold": "slope", "slope_range": (1, 2)}, "nothing for slope_range to vary"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_written(arguments, message):
    with pytest.raises(eiv.InputError, match=message):
        eiv.handout(WIRE, "out", **{"roster": ["s001"], **arguments})
    assert list(Path().iterdir()) == []


def test_the_roster_is_never_written_over():
    Path("answers.csv").write_text("id\ns001\n", encoding="utf-8")
    with pytest.raises(eiv.InputError, match="holds the roster"):
        eiv.handout(WIRE, ".", "answers.csv")


def test_a_script_needs_no_main_guard_for_several_jobs():
    source = str(example_path("wire"))
    script = f"import eivwidgets as eiv\neiv.handout({source!r}, 'out', ['a', 'b'], jobs=2)"
    Path("script.py").write_text(script, encoding="utf-8")
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, check=True)
    assert list(answers()) == ["a", "b"]
    assert b"2/2" in done.stderr
