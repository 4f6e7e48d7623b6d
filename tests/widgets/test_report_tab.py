"""The Report tab."""

import io
import zipfile
from pathlib import Path

import pytest

from support.screen import example, workspace


@pytest.fixture
def wire(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return example("wire")


def downloaded(browser, format="html"):
    browser.do("report.download", format=format)
    return browser.finish()


def test_the_report_is_short_unless_more_is_asked_for_and_has_the_authors_words(wire):
    wire.open("report")
    wire.do("report.text", field="title", text="A <b>wire</b>")
    short = downloaded(wire)
    assert short["download"] == "wire.html"
    assert b"A &lt;b&gt;wire" in short["buffers"][0]
    wire.do("report.length", length="appendix")
    assert downloaded(wire)["buffers"][0].count(b"<table") > short["buffers"][0].count(b"<table")
    wire.do("report.preview", wanted=True)
    assert "A &lt;b&gt;wire" in wire.content["preview"]["page"]


def test_word_the_figure_and_the_clipboard(wire):
    assert (
        "word/document.xml"
        in zipfile.ZipFile(io.BytesIO(downloaded(wire, "docx")["buffers"][0])).namelist()
    )
    assert downloaded(wire, "figure.svg")["download"] == "wire-figure.svg"
    wire.do("report.copy", what="result")
    assert "0.05576" in wire.replies[-1]["texts"]["text/plain"]
    wire.do("report.copy", what="figure")
    assert wire.replies[-1]["buffers"][0].startswith(b"\x89PNG")


def test_with_no_data_it_says_so():
    assert "nothing to report" in workspace().do("report.download", format="html")


def test_saving_asks_before_it_replaces_a_file(wire):
    Path("wire.html").write_text("mine", encoding="utf-8")
    wire.open("report")
    wire.do("report.save", format="html")
    assert Path("wire.html").read_text(encoding="utf-8") == "mine"
    wire.press("Replace")
    assert wire.finish()["remark"]["line"] == "Saved as wire.html."
    assert "0.05576" in Path("wire.html").read_text(encoding="utf-8")
