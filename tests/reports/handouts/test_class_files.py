"""The files of a whole class, and what a run that fails leaves of them."""

import os
from pathlib import Path

import docx
import openpyxl
import pytest
from pypdf import PdfReader

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.reports.handouts import handout as running

WIRE = eiv.read(example_path("wire"))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path("out").rglob("*")}


def test_each_student_starts_on_a_new_leaf():
    session = eiv.Session(WIRE)
    for name in "abcd":
        session.derive(name, "2*slope")
    eiv.handout(session, "out", ["s1", "s2"], format="pdf", combined=True)
    assert len(PdfReader("out/students/s1.pdf").pages) == 3
    for name, folder in (("sheets", "students"), ("keys", "keys")):
        expected = []
        for student in ("s1", "s2"):
            pages = [page.extract_text() for page in PdfReader(f"out/{folder}/{student}.pdf").pages]
            expected += pages + [""] * (len(pages) % 2)
        assert [page.extract_text() for page in PdfReader(f"out/{name}.pdf").pages] == expected
    eiv.handout(WIRE, "out", ["s1"])
    assert not Path("out/sheets.pdf").exists()


def test_word_has_the_title_and_the_introduction_as_text():
    eiv.handout(WIRE, "out", format="docx", title="A <w:p> wire", introduction="Mind **{{ 1 }}**.")
    texts = [each.text for each in docx.Document("out/students/handout.docx").paragraphs]
    assert "A <w:p> wire" in texts and "Mind {{ 1 }}." in texts


def test_the_workbook_has_numbers_as_numbers_and_text_as_text():
    roster = {"007": "=1+1", "Żółć": "mailto:a"}
    eiv.handout(WIRE, "out", roster)
    headings, *rows = openpyxl.load_workbook("out/answers.xlsx").active.iter_rows()
    headings = [cell.value for cell in headings]
    assert ",".join(headings) == Path("out/answers.csv").read_text("utf-8").splitlines()[0]
    for row, (id, name) in zip(rows, roster.items(), strict=True):
        cells = dict(zip(headings, row, strict=True))
        assert [(cells[n].value, cells[n].data_type) for n in ("id", "name")] == [
            (id, "s"),
            (name, "s"),
        ]
        assert cells["slope"].value == pytest.approx(
            eiv.fit(eiv.read(f"out/students/{id}.csv")).slope
        )


def test_two_students_may_have_one_name():
    eiv.handout(WIRE, "out", ["Li Wei", "Li Wei"])
    one, other = (eiv.read(f"out/students/{id}.csv") for id in ("Li Wei", "Li Wei (2)"))
    assert one != other


def test_an_interrupted_run_changes_nothing(monkeypatch):
    eiv.handout(WIRE, "out", ["s1"], seed=1)
    before, made = contents(), running.packet_of

    def interrupted(plan, student):
        if student.id == "s2":
            raise KeyboardInterrupt
        return made(plan, student)

    monkeypatch.setattr(running, "packet_of", interrupted)
    for folder in ("out", "new"):
        with pytest.raises(KeyboardInterrupt):
            eiv.handout(WIRE, folder, ["s1", "s2"], seed=2)
    assert contents() == before
    assert not Path("new").exists()


@pytest.mark.parametrize("failing", [3, 6, 9])
def test_a_file_that_cannot_be_moved_puts_the_earlier_run_back(failing, monkeypatch):
    eiv.handout(WIRE, "out", ["s1"], seed=1)
    before, replace, calls = contents(), os.replace, iter(range(100))

    def held_open(start, end):
        if next(calls) == failing:
            raise PermissionError(13, "In use")
        replace(start, end)

    monkeypatch.setattr(os, "replace", held_open)
    with pytest.raises(eiv.InputError, match="In use"):
        eiv.handout(WIRE, "out", ["s1"], seed=2)
    assert contents() == before


def test_without_processes_it_runs_in_one(monkeypatch):
    monkeypatch.setattr(running, "has_processes", lambda: False)
    monkeypatch.setattr("loky.ProcessPoolExecutor", None)
    eiv.handout(WIRE, "out", ["s1", "s2"], jobs=2)
    assert Path("out/keys/s2.html").exists()
