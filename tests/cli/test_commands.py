"""The `eivwidgets` command. `tests/browser/test_lab_command.py` follows `lab` into the browser."""

import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import nbformat
import pytest

import eivwidgets as eiv
from eivwidgets.cli import main
from eivwidgets.cli.arguments import FITTING, READING, given, parse
from eivwidgets.cli.lab import root_for
from eivwidgets.examples import EXAMPLES, example_path
from eivwidgets.io import READ_ARGUMENTS
from eivwidgets.messages.keywords import as_flags, for_shell
from eivwidgets.session.state import FitKeywords


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name in EXAMPLES:
        shutil.copy(example_path(name), tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def printed(capsys):
    def run(line):
        status = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert status == 0, err
        return out

    return run


@pytest.fixture
def fitted(printed):
    def not_json(constant):
        raise AssertionError(f"{constant} is not JSON")

    return lambda line: json.loads(printed(f"fit {line} --json"), parse_constant=not_json)


@pytest.fixture
def refusal(capsys):
    def run(line):
        status = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert (status, out) == (2, "")
        assert err.count("eivwidgets: ") == 1
        return err

    return run


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


def in_a_new_process(line, **env):
    command = [sys.executable, "-m", "eivwidgets", *shlex.split(line)]
    return subprocess.run(command, capture_output=True, env={**os.environ, **env})


def test_json_holds_the_published_fit_of_pearsons_points(fitted):
    result = fitted("pearson_york.csv")
    published = {"slope": -0.480533, "u_slope": 0.057617, "u_intercept": 0.291934}
    assert {name: result[name] for name in published} == pytest.approx(published, abs=1e-6)
    assert (result["method"], result["dof"], len(result["residuals"])) == ("york", 8, 10)


def test_json_is_unrounded_and_keyed_by_the_attributes(fitted):
    result, fit = fitted("wire.csv"), eiv.fit(eiv.read("wire.csv"))
    for name in ("slope", "intercept", "u_slope", "u_intercept", "covariance", "chi2", "p_value"):
        assert result[name] == getattr(fit, name)
    assert result["influence"] == fit.influence.tolist()
    assert (result["x_name"], result["x_unit"]) == ("L", "cm")


def test_json_has_null_for_what_is_infinite_or_missing(fitted):
    write("blob.csv", "x,y,u(x),u(y)\n1,2,5,5\n2,1,5,5\n3,4,5,5\n4,3,5,5\n")
    result = fitted("blob.csv")
    assert result["slope_interval"] == [None, None]
    assert all(warning["code"] and warning["message"] for warning in result["warnings"])
    assert result["warnings"]
    assert fitted("blob.csv --method ols")["chi2"] is None


def test_the_text_shows_the_reading_the_result_and_the_warnings(printed):
    write("gap.csv", Path("wire.csv").read_text(encoding="utf-8") + "100,,0.4,0.05\n")
    text, data = printed("fit gap.csv"), eiv.read("gap.csv")
    assert "0.05576 ± 0.00070 Ω/cm" in text
    assert "u(L)" in text
    assert data.warnings[0].message in text


def test_every_argument_of_read_and_of_a_sessions_fit_is_an_option():
    assert set(READING) == set(READ_ARGUMENTS)
    assert set(FITTING) == {field.name for field in fields(FitKeywords)}


@pytest.mark.parametrize(
    ("options", "reading", "fitting"),
    [
        ("--x R --y 0", {"x": "R", "y": 0}, {}),
        ("--ux none --lines 3 7", {"ux": False, "lines": (3, 7)}, {}),
        ("--uncertainty adjusted --scale", {}, {"uncertainty": "adjusted", "scale": True}),
        ("--through -1e-3 0.4", {}, {"through": (-1e-3, 0.4)}),
        ("--method deming --ratio 0.01", {}, {"method": "deming", "ratio": 0.01}),
    ],
)
def test_options_mirror_the_python_arguments(fitted, options, reading, fitting):
    expected = eiv.fit(eiv.read("wire.csv", **reading), **fitting)
    result = fitted(f"wire.csv {options}")
    assert (result["slope"], result["u_slope"]) == (expected.slope, expected.u_slope)
    assert result["u_slope"] != fitted("wire.csv")["u_slope"]


def test_rules_apply_to_the_measured_columns_before_the_formulas(fitted):
    data = eiv.read("pendulum.csv")
    expected = eiv.fit(data.x, data.y**2, data.ux, 0.02 * data.y**2)
    result = fitted("pendulum.csv --with-uy '1 %' --transform-y T^2")
    assert result["u_slope"] == pytest.approx(expected.u_slope)


def test_a_session_gives_its_measured_fit_and_says_what_is_not_in_it(fitted, printed):
    session = eiv.Session(eiv.read("wire.csv"), method="wls")
    session.suppose(0, y=5)
    session.leave_out(2, "loose clip")
    session.save("wire.eiv")
    before = Path("wire.eiv").read_bytes()
    assert fitted("wire.eiv")["slope"] == session.measured_fit.slope != session.fit.slope
    assert fitted("wire.eiv --method ols")["method"] == "ols"
    text = printed("fit wire.eiv")
    assert "what-ifs" in text
    assert "row 3" in text
    assert Path("wire.eiv").read_bytes() == before


@pytest.mark.parametrize(
    ("line", "mention"),
    [
        ("fit missing.csv", "missing.csv"),
        ("fit typo.csv --json", "2.9O"),
        ("fit wire.csv --x Q", "Q"),
        ("fit wire.csv --method best", "--method"),
        ("fit wire.csv --ratio 2", "--method"),
        ("fit wire.csv --through 0", "--through"),
        ("fit wire.csv --through nan 0", "--through"),
        ("fit wire.csv --digit 0.1", "--with-uy"),
        ("fit wire.csv --colour red", "--colour"),
        ("fit broken.eiv", "broken.eiv"),
        ("fit broken.eiv --x L", "--x"),
        ("fit", "FILE"),
        ("plot wire.csv", "plot"),
        ("report wire.csv", "-o"),
        ("report wire.csv -o fit.odt", ".html"),
        ("report wire.csv -o wire.csv/fit.html", "wire.csv"),
        ("handout wire.csv --roster missing.csv -o out", "missing.csv"),
        ("lab missing.csv", "missing.csv"),
        ("lab --method best", "--method"),
        ("lab --x L", "FILE"),
    ],
)
def test_bad_input_ends_with_one_message_and_status_2(refusal, line, mention):
    write("typo.csv", "x,y\n1,2.1\n2,2.9O\n3,4.2\n4,5.0\n")
    write("broken.eiv", "{")
    assert mention in refusal(line)


def test_the_mend_in_a_message_is_an_option_that_works(refusal, fitted):
    write("once.csv", "x,y,u(y)\n1,2.1,0.1\n2,2.9,\n3,4.2,\n4,5.0,\n")
    assert "--fill-u" in refusal("fit once.csv")
    assert fitted("once.csv --fill-u")["u_slope"] == pytest.approx(0.1 / 5**0.5)


@pytest.mark.parametrize(
    ("action", "arguments"),
    [
        ("read", {"x": "L (cm)", "y": 2, "ux": False, "lines": (2, 9), "missing": -9999.0}),
        ("read", {"y": "2024", "repeats": True, "confirm": ("groups", "odd")}),
        ("read_series", {"y": ("R 1", "R2"), "sheets": True}),
        ("fit", {"model": "a*x^b", "start": {"a": -2e-5, "b": 1.0}, "fixed": {"R": "100 ± 1 ohm"}}),
        ("fit", {"bounds": {"a": (0.0, None), "b": ("1 ms", 2.0)}, "shared": ("a", "b")}),
        ("transform", {"y": "1/kelvin(T)"}),
    ],
)
def test_a_mends_flags_are_read_back_as_its_arguments(action, arguments):
    wanted = for_shell(action, arguments)
    typed = given(parse(["fit", "a.csv", *shlex.split(as_flags(wanted))]), wanted)
    assert {name: tuple(v) if isinstance(v, list) else v for name, v in typed.items()} == wanted


def test_a_curve_takes_its_model_its_constraints_and_a_range(fitted, printed):
    data = eiv.read("capacitor.csv")
    high = float(data.x[-3])
    keywords = {"model": "V0*exp(-t/tau) + c", "fixed": {"c": 0}, "bounds": {"tau": (0, None)}}
    expected = eiv.fit(data[:-2], **keywords).parameters["tau"]
    line = f"capacitor.csv --model '{keywords['model']}' --fixed c=0 --bounds tau=0,none"
    result = fitted(f"{line} --range none {high}")
    assert result["parameters"]["tau"] == {
        "value": pytest.approx(expected.value),
        "u": pytest.approx(expected.u),
        "unit": expected.unit,
    }
    assert "slope" not in result
    assert str(expected) in printed(f"fit {line} --range none {high}")


def test_series_come_from_a_column_or_from_several_files(fitted, printed):
    expected = eiv.fit(eiv.read_series("two_wires.csv", by="wire"), shared=["intercept"])
    result = fitted("two_wires.csv --by wire --shared intercept")
    assert list(result["series"]) == list(expected)
    assert result["chi2"] == pytest.approx(expected.chi2)
    assert all(name in printed("fit two_wires.csv --by wire") for name in expected)
    shutil.copy("wire.csv", "again.csv")
    assert list(fitted("wire.csv again.csv")["series"]) == ["wire", "again"]


def test_a_doubt_is_printed_once_with_formulas_that_settle_it(printed, recwarn):
    write("vapour.csv", "T (°C),A (%)\n10,80\n20,61\n30,45\n40,35\n")
    text = printed("fit vapour.csv --transform-y '2-log10(A)'")
    mends = re.findall(r"write (\S+ \S+\))\.", text)
    assert len(mends) == 2
    assert not recwarn.list
    assert all("write" not in printed(f"fit vapour.csv --transform-y '{mend}'") for mend in mends)


@pytest.mark.parametrize(
    ("encoding", "expected"), [("ascii", "+/- 0.00070 ohm/cm"), ("cp1252", "± 0.00070 ohm/cm")]
)
def test_a_console_without_unicode_gets_plain_spellings(encoding, expected):
    done = in_a_new_process("fit wire.csv", PYTHONIOENCODING=encoding)
    assert done.returncode == 0, done.stderr
    assert expected in done.stdout.decode(encoding)


def test_a_report_needs_no_utf8_locale():
    legacy = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = in_a_new_process("report wire.csv -o fit.html", **legacy)
    assert done.returncode == 0, done.stderr
    assert "0.05576 ± 0.00070" in Path("fit.html").read_text(encoding="utf-8")


def test_report_writes_a_notebook_with_the_title_and_the_options(printed):
    printed("report pearson_york.csv -o fit.ipynb --title 'Ten points' --uncertainty adjusted")
    notebook = nbformat.read("fit.ipynb", as_version=4)
    nbformat.validate(notebook)
    assert "Ten points" in notebook.cells[0].source
    assert "adjusted" in nbformat.writes(notebook)


def test_report_takes_the_discussion_the_sections_and_the_decimal_comma(printed):
    write("words.md", "The clip was *loose*.")
    options = "--discussion words.md --sections result,discussion --decimal-comma"
    printed(f"report wire.csv -o fit.html {options}")
    page = Path("fit.html").read_text(encoding="utf-8")
    assert "0,05576 ± 0,00070" in page
    assert "<em>loose</em>" in page
    assert page.count("<h2") == 2


def test_handout_takes_the_teachers_tasks_and_range(printed):
    write("class.csv", "id\ns001\n")
    write("tasks.md", "Name the alloy.")
    printed("handout wire.csv --roster class.csv -o out --tasks tasks.md --slope-range -0.3 -0.2")
    assert "Name the alloy." in Path("out/students/s001.html").read_text(encoding="utf-8")
    assert -0.31 < eiv.fit(eiv.read("out/students/s001.csv")).slope < -0.19


def test_handout_gives_each_student_data_that_fit_to_the_answers():
    write("class.csv", "id\ns001\ns002\n")
    done = in_a_new_process("handout wire.csv --roster class.csv -o out --seed 3 --jobs 2")
    assert done.returncode == 0, done.stderr
    with Path("out/answers.csv").open(encoding="utf-8-sig", newline="") as file:
        answers = {row["id"]: float(row["slope"]) for row in csv.DictReader(file)}
    assert list(answers) == ["s001", "s002"]
    for student, slope in answers.items():
        assert eiv.fit(eiv.read(f"out/students/{student}.csv")).slope == slope
        assert Path(f"out/keys/{student}.html").exists()


def test_lab_without_jupyterlab_says_what_to_install(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "jupyterlab", None)
    assert "pip install" in refusal("lab wire.csv")


@pytest.mark.parametrize(
    ("holder", "served"), [("work/data", "work"), ("other", "other"), ("work/.a/b", "work/.a/b")]
)
def test_lab_serves_a_folder_from_which_the_file_can_be_seen(tmp_path, holder, served):
    assert root_for(tmp_path / holder, tmp_path / "work") == tmp_path / served


@pytest.mark.parametrize("line", ["", "--help", "lab -h", "fit -h", "report -h", "handout -h"])
def test_help_is_plain_ascii_that_names_the_command(capsys, line):
    with pytest.raises(SystemExit) as stop:
        main(line.split())
    text = capsys.readouterr().out
    assert stop.value.code == 0
    assert text.isascii()
    assert f"eivwidgets {line.split()[0] if ' ' in line else 'lab data.csv'}" in text
