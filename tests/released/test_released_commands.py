"""The commands and their options. Those for reading are in test_released_reading.py."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import eivwidgets as eiv
from eivwidgets.cli import main

READING = "x y ux uy rho sheet fill-u separator decimal encoding header lines dates clock"
FITTING = "method uncertainty scale through ratio"
RECIPES = "with-ux with-uy digit transform-x transform-y"
LAYOUT = "output title author templates logo decimal-comma"
OPTIONS = {
    "lab": "no-browser port ip",
    "fit": f"json {RECIPES}",
    "report": f"discussion sections {RECIPES} {LAYOUT}",
    "handout": "roster format seed jobs slope-range intercept-range outlier offset tasks "
    f"{RECIPES} {LAYOUT}",
}
FITS = {
    "plain": "wire.csv",
    "method": "wire.csv --method ols",
    "ratio": "wire.csv --method deming --ratio 0.1",
    "convention": "pearson_york.csv --uncertainty adjusted --scale",
    "negative": "wire.csv --through -1e-3 0.4",
    "rules": "wire.csv --with-ux 0.5 --with-uy '0.5 % + 2 digits' --digit 0.01",
    "pendulum": "pendulum.csv --with-uy '1 %' --transform-y T^2 --through 0 0",
    "transform_x": "pendulum.csv --transform-x sqrt(L)",
    "unbounded": "wire.csv --with-ux 200",
}


def run(line):
    return main(shlex.split(line))


@pytest.mark.parametrize("command", OPTIONS)
def test_help_lists_the_options(command, capsys):
    try:
        status = run(f"{command} --help")
    except SystemExit as stop:
        status = stop.code
    listed = set(re.findall(r"--([\w-]+)", capsys.readouterr().out))
    assert status == 0
    assert set(f"{OPTIONS[command]} {READING} {FITTING}".split()) <= listed


@pytest.mark.parametrize("case", FITS)
def test_json(case, capsys, as_released):
    assert run(f"fit {FITS[case]} --json") == 0
    printed = json.loads(capsys.readouterr().out)
    notes = printed.pop("notes")
    assert notes and all(isinstance(note, str) for note in notes)
    assert all(warning.pop("message") for warning in printed["warnings"])
    as_released(printed)


def test_a_session_prints_its_measured_result_and_quantities(capsys):
    session = eiv.Session(eiv.read("wire.csv"))
    session.derive("rho", "slope * pi * d^2 / 4", {"d": "0.40 ± 0.01 mm"})
    session.suppose(2, y=9)
    session.save("wire.eiv")
    assert run("fit wire.eiv") == 0
    printed = capsys.readouterr().out
    for result in ("0.05576 ± 0.00070 Ω/cm", "0.413 ± 0.035 Ω", "(7.01 ± 0.36) × 10⁻⁷ Ω·m"):
        assert result in printed
    assert run("fit wire.eiv --x R") == 2


@pytest.mark.parametrize(
    "line", ["fit absent.csv", "fit wire.csv --nonsense", "report wire.csv -o wire.xyz"]
)
def test_bad_input_has_status_2(line, capsys):
    assert run(line) == 2
    printed = capsys.readouterr()
    assert printed.err and not printed.out


def test_the_module_is_the_command():
    home = Path(eiv.__file__).parents[1]
    command = [sys.executable, "-m", "eivwidgets", "--version"]
    done = subprocess.run(command, cwd=home, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["eivwidgets", eiv.__version__]


@pytest.fixture
def layout(put):
    put("course/words.j2", '{% set page = {"language": "pl"} %}')
    put("words.md", "Own **words**.")
    Image.new("RGB", (30, 20), "red").save("crest.jpg")
    return "--title Drut --author s001 --templates course --logo crest.jpg --decimal-comma"


def assert_laid_out(path, text):
    page = Path(path).read_text(encoding="utf-8")
    assert 'lang="pl"' in page and "data:image/jpeg" in page
    assert all(words in text for words in ("Drut", "s001", "Own words."))


def test_report(layout, shown, capsys):
    own = "--discussion words.md --sections result,discussion"
    assert run(f"report wire.csv -o wire.html {own} {layout}") == 0
    assert_laid_out("wire.html", shown("wire.html"))
    assert "0,05576 ± 0,00070" in shown("wire.html") and "89,8" not in shown("wire.html")
    assert "0.05576 ± 0.00070" in capsys.readouterr().out


def test_handout(layout, put, shown, as_released):
    put("class.csv", "id\ns1\n")
    own = "--roster class.csv --format html --seed 5 --jobs 1 --tasks words.md"
    varied = "--slope-range 0.04 0.07 --intercept-range -0.2 0.2 --outlier 5 --offset 0.3"
    assert run(f"handout wire.csv --output out {own} {varied} {layout}") == 0
    assert_laid_out("out/students/s1.html", shown("out/students/s1.html"))
    data = eiv.read("out/students/s1.csv")
    as_released([data.x, data.y], rel=0)
