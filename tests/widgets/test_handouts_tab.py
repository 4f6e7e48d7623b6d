"""The Handouts tab."""

import io
import zipfile
from pathlib import Path

import pytest

import eivwidgets as eiv
from support.experiments import timed_pendulum
from support.screen import example, workspace


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_teacher_makes_handouts_from_an_uploaded_roster():
    wire = example("wire")
    wire.open("handouts")
    roster = {"kind": "handouts.roster", "name": "class.csv", "buffers": 1}
    wire.deliver(wire.batch(roster), [b"id,name\ns1,Ada\ns2,Bo\n"])
    wire.do("handouts.field", name="slope_from", text="0.05")
    assert "both ends" in wire.do("handouts.make")
    wire.do("handouts.field", name="slope_to", text="0.06")
    wire.do("handouts.make")
    wire.finish()
    assert "Wrote 2 sheets" in wire.content["status"]["line"]
    wire.press("Download them")
    names = zipfile.ZipFile(io.BytesIO(wire.replies[-1]["buffers"][0])).namelist()
    assert {"answers.csv", "answers.xlsx", "students/s2.html"} <= set(names)
    wire.do("handouts.make")
    assert "holds handouts already" in wire.content["status"]["line"]


def test_pasted_names_are_previewed_as_they_are_then_made_and_are_kept():
    session = timed_pendulum()
    screen = workspace(session)
    screen.open("handouts")
    screen.do("handouts.field", name="names", text="Li Wei\r\n\nLi Wei\nA/B Jr.\n")
    screen.do("handouts.field", name="title", text="Ten swings")
    screen.do("handouts.preview", page="key")
    assert "held at 9.810" in screen.content["preview"]["page"].replace("</span>", "").replace(
        '<span class="whole">', ""
    )
    screen.do("handouts.preview", page="sheet")
    sheet = screen.content["preview"]["page"]
    assert "Ten swings" in sheet and "t₃" in sheet
    screen.do("handouts.make")
    screen.finish()
    assert Path("handouts/students/Li Wei.html").read_text(encoding="utf-8") == sheet
    files = {path.stem: path.read_bytes() for path in Path("handouts/students").glob("*.csv")}
    assert set(files) == {"Li Wei", "Li Wei (2)", "A_B Jr"}
    assert len(set(files.values())) == 3
    session.save("kept.eiv")
    reopened = eiv.Session.load("kept.eiv")
    assert reopened.state.handout.names == ("Li Wei", "Li Wei", "A/B Jr.")


def test_a_preview_that_fails_leaves_the_form():
    wire = example("wire")
    wire.open("handouts")
    wire.do("handouts.field", name="outlier", text="5")
    wire.do("handouts.preview", page="sheet")
    assert "Give some names" in str(wire.content["preview"]["failure"])
    assert wire.content["form"]["outlier"] == "5"
