"""The same source, options, seed and id give a student the same data, to the last digit."""

import csv
from pathlib import Path

import pytest

import eivwidgets as eiv


def wire(**keywords):
    return eiv.read("wire.csv", **keywords)


def resistivity():
    session = eiv.Session(wire())
    session.derive("rho", "slope * pi * d^2 / 4", {"d": "0.40 ± 0.01 mm"}, unit="uohm cm")
    session.leave_out(5, "loose clip")
    session.suppose(2, y=3.5)
    return session


def correlated():
    return eiv.Data([1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.3], 0.1, 0.2, 0.4)


def pendulum():
    return eiv.read("pendulum.csv").with_uncertainty(y="1 %; gain 1 %").transform(y="T^2")


SEED = {"seed": 7}
CASES = {
    "stated": (wire, SEED),
    "scatter": (lambda: wire(ux=False, uy=False), SEED),
    "only_uy": (lambda: eiv.fit(wire(), method="wls"), SEED),
    "deming": (lambda: eiv.fit(wire(), method="deming", ratio=0.1), SEED),
    "scaled": (lambda: eiv.fit(wire(), scale=True), SEED),
    "through": (lambda: eiv.Session(pendulum(), through=(0, 0)), SEED),
    "ranges": (wire, SEED | {"slope_range": (0.04, 0.07), "intercept_range": (0.1, 0.6)}),
    "faults": (resistivity, SEED | {"outlier": 5, "offset": 0.3}),
    # With no seed given, the way in which it follows from the source is held too.
    "own_seed_of_a_path": (lambda: "wire.csv", {}),
    "own_seed_of_a_session": (resistivity, {}),
    "own_seed_of_correlated_arrays": (correlated, {}),
    "own_seed_of_a_transform": (pendulum, {}),
    "own_seed_of_a_saved_session": (lambda: Path(__file__).parent / "sessions/pendulum.eiv", {}),
}


def answers(folder):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text

    with Path(folder, "answers.csv").open(encoding="utf-8-sig", newline="") as file:
        return [{name: cell(text) for name, text in row.items()} for row in csv.DictReader(file)]


def files(folder):
    return {path.relative_to(folder).as_posix() for path in Path(folder).rglob("*.*")}


@pytest.mark.parametrize("case", CASES)
def test_a_students_data_and_answers(case, as_released, of_data):
    source, options = CASES[case]
    assert eiv.handout(source(), "out", ["s001"], **options) == Path("out")
    assert files("out") - {"answers.xlsx"} == {
        "answers.csv",
        "keys/s001.html",
        "students/s001.csv",
        "students/s001.html",
    }
    (row,) = answers("out")
    data = of_data(eiv.read("out/students/s001.csv"))
    # As texts, the student's numbers are compared exactly.
    digits = {k: repr(v.tolist()) if hasattr(v, "tolist") else v for k, v in data.items()}
    as_released({"data": digits, "answers": row, "first_columns": list(row)[:11]})


def test_a_roster_file_gives_each_student_data_of_their_own(put, shown, as_released):
    put("class.csv", "name,id\nAda,Żółć\nBo,s001\n")
    eiv.handout(wire(), "out", roster="class.csv", seed=7, jobs=1, tasks="Own **tasks**.")
    rows = answers("out")
    as_released(rows)
    fit = eiv.fit(eiv.read("out/students/s001.csv"))
    assert [rows[1]["slope"], rows[1]["chi2"]] == pytest.approx([fit.slope, fit.chi2])
    result = str(fit.derive("slope"))
    sheet = shown("out/students/s001.html")
    assert "Bo" in sheet and "Own tasks." in sheet and result not in sheet
    assert result in shown("out/keys/s001.html")


@pytest.mark.parametrize(("format", "start"), [("ipynb", b"{"), ("pdf", b"%PDF")])
def test_with_no_roster_there_is_one_handout_of_the_measured_data(format, start, as_released):
    if format == "pdf":
        pytest.importorskip("typst")
    eiv.handout(wire(), "out", format=format)
    sheets = {f"students/handout.{format}", f"keys/handout.{format}"}
    assert files("out") - {"answers.xlsx"} == {"answers.csv", "students/handout.csv", *sheets}
    assert all(Path("out", name).read_bytes().startswith(start) for name in sheets)
    assert eiv.read("out/students/handout.csv") == wire()
    as_released(answers("out"))


@pytest.mark.parametrize("roster", [["a", "a"], ["a/b"]])
def test_a_bad_id_is_refused_before_anything_is_written(roster):
    with pytest.raises(eiv.InputError):
        eiv.handout(wire(), "out", roster)
    assert not Path("out").exists()
