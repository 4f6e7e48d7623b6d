"""A course's folder changes one thing at a time, in all formats."""

import io
import json

import pypdf
import pytest
from PIL import Image

import eivwidgets as eiv
from eivwidgets.reports.report import report_bytes
from support.reported import Page, example, html_text, notebook_page, pdf_text, squeezed

FORMATS = ("html", "ipynb", "pdf")


def put(folder, name, text):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")


def override(folder, name, block, text):
    extends = f'{{% extends "eivwidgets/{name}" %}}'
    put(folder, name, f"{extends}{{% block {block} %}}{text}{{% endblock %}}")


def test_one_block_and_one_word_are_changed_and_the_rest_stays(tmp_path):
    override(
        tmp_path, "sections/result.md.j2", "meaning", "Nachylenie: {{ fit.slope | digits(3) }}."
    )
    override(tmp_path, "report.md.j2", "closing", "Podpis: {{ room(2) }}")
    put(tmp_path, "words.j2", '{% set sections = {"data": "Dane źródłowe"} %}')
    html, notebook, pdf = (report_bytes(example("wire"), f, templates=tmp_path) for f in FORMATS)
    for text in map(squeezed, (Page(html).text, notebook_page(notebook).text, pdf_text(pdf))):
        assert all(words in text for words in ("Nachylenie:0.0558.", "Daneźródłowe", "Podpis"))
        assert all(words in text for words in ("0.05576±0.00070", "Goodnessoffit"))
        assert "coveragefactor" not in text
    assert "Nachylenie" not in html_text(example("wire"))


def test_the_frames_and_the_cells_have_blocks_too(tmp_path):
    override(tmp_path, "page.html.j2", "footer", "<footer>Physics 101</footer>")
    override(tmp_path, "cells.py.j2", "explore", "eiv.explore(session, session={{ 'a.eiv' }})")
    put(tmp_path, "words.j2", '{% set page = {"paper": "us-letter"} %}')
    html, notebook, pdf = (report_bytes(example("wire"), f, templates=tmp_path) for f in FORMATS)
    assert Page(html).text.endswith("Physics 101")
    assert json.loads(notebook)["cells"][-1]["source"] == ['eiv.explore(session, session="a.eiv")']
    assert pypdf.PdfReader(io.BytesIO(pdf)).pages[0].mediabox.upper_right == (612, 792)


def test_a_file_that_is_added_later_is_used_without_a_restart(tmp_path):
    assert "Signed" not in html_text(example("wire"), templates=tmp_path, sections=["record"])
    override(tmp_path, "sections/record.md.j2", "record", "{{ super() }}- Signed.")
    text = html_text(example("wire"), templates=tmp_path, sections=["record"])
    assert "Written by" in text
    assert text.endswith("Signed.")


def test_a_logo_is_found_in_the_folder_or_given_by_name(tmp_path):
    Image.new("RGB", (40, 20), "red").save(tmp_path / "logo.png")
    Image.new("RGB", (30, 20), "red").save(tmp_path / "crest.jpg")
    for kind, width, options in (("png", 40, {}), ("jpeg", 30, {"logo": tmp_path / "crest.jpg"})):
        options |= {"templates": tmp_path, "sections": ["result"]}
        html, notebook, pdf = (report_bytes(example("wire"), f, **options) for f in FORMATS)
        assert f"data:image/{kind};base64,".encode() in html
        assert f"image/{kind}" in json.loads(notebook)["cells"][0]["attachments"]["logo"]
        assert pypdf.PdfReader(io.BytesIO(pdf)).pages[0].images[0].image.width == width


@pytest.mark.parametrize(
    ("name", "text", "mentions"),
    [
        ("sections/record.md.j2", "Fine\n{{ slop }}", r"record.md.j2, line 2: .*'slop'"),
        ("sections/record.md.j2", "\n\n{% if %}", r"record.md.j2, line 3"),
        ("sections/record.md.j2", '{% extends "sections/record.md.j2" %}', "extends itself"),
        ("record.md.j2", '{% extends "eivwidgets/sections/record.md.j2" %}', "Move it to"),
        (
            "report.md.j2",
            '{% extends "eivwidgets/report.md.j2" %}{% block end %}{% endblock %}',
            'no block "end". Use opening, closing',
        ),
        ("page.typ.j2", "#nothing()", "unknown variable"),
    ],
)
def test_a_fault_in_a_template_is_named(name, text, mentions, tmp_path):
    put(tmp_path, name, text)
    with pytest.raises(eiv.InputError, match=mentions):
        report_bytes(example("wire"), "pdf", templates=tmp_path, sections=["record"])
