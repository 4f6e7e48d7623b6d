"""Word files: real styles, tables and captions, and equations that can be edited."""

from io import BytesIO
from zipfile import ZipFile

import docx
import pytest
from lxml import etree

import eivwidgets as eiv
from eivwidgets.reports.writers.omml import display_omml, inline_omml

M = {"m": "http://schemas.openxmlformats.org/officeDocument/2006/math"}
DATA = eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], 0.1, 0.2, x_name="I", x_unit="mA")
SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 30 10"><path d="M0 0h30v10z"/></svg>'


def written(folder, source=DATA, **options):
    return docx.Document(eiv.report(source, folder / "a.docx", **options))


def found(latex, path):
    nodes = etree.fromstring(inline_omml(latex)).xpath(path, namespaces=M)
    return ["".join(node.itertext()) for node in nodes]


def test_a_report_has_styles_tables_captions_and_equations(tmp_path):
    word = written(tmp_path, title="Ohm's law")
    styles = {paragraph.style.name for paragraph in word.paragraphs}
    assert {"Title", "Heading 1", "Caption", "Equation", "Callout"} <= styles
    assert word.core_properties.title == "Ohm's law"
    cells = [cell.text for table in word.tables for row in table.rows for cell in row.cells]
    assert {"I / mA", "2.1"} <= set(cells)
    assert len(word.inline_shapes) == 1
    assert "SEQ Table" in word.element.xml
    assert "m:oMathPara" in word.element.xml
    assert str(eiv.fit(DATA).parameters["intercept"]) in " ".join(
        p.text for p in word.paragraphs
    ).replace("\u00a0", " ")


@pytest.mark.parametrize("text", ['</w:t><w:br/> & "x" {a} $b$', "a\x00b\x0bc\ud800", "x" * 400])
def test_a_users_text_stays_text(tmp_path, text):
    data = eiv.Data(DATA.x, DATA.y, y_name=text.replace("\ud800", ""))
    word = written(tmp_path, data, title=text, author=text)
    shown = "".join(c if c.isprintable() else " " for c in text)
    assert word.paragraphs[0].text.split() == shown.split()


def test_each_numbered_list_counts_on_its_own(tmp_path):
    word = written(tmp_path, discussion="1. a\n2. b\n\nThen\n\n1. c")
    lists = [p._p.pPr.numPr.numId.val for p in word.paragraphs if p.style.name == "List Number"]
    assert lists[0] == lists[1] != lists[2]


def test_an_svg_logo_is_kept_beside_its_bitmap(tmp_path):
    (tmp_path / "logo.svg").write_text(SVG)
    word = written(tmp_path, logo=tmp_path / "logo.svg")
    logo = word.inline_shapes[0]
    assert logo.width / logo.height == pytest.approx(3, rel=0.02)
    with ZipFile(BytesIO((tmp_path / "a.docx").read_bytes())) as package:
        assert package.read("word/media/logo.svg").decode() == SVG


@pytest.mark.parametrize("latex", ["(a+b)^2", r"\left(a+b\right)^2", "c[(a+b)^2]"])
def test_an_exponent_stands_on_a_delimiter_and_not_on_a_bracket(latex):
    assert found(latex, "//m:sSup/m:e/m:d/m:e") == ["a+b"]


def test_a_sum_holds_its_term_and_a_fraction_its_parts():
    latex = r"\frac{\sum_i w x}{2} + 1"
    assert found(latex, "//m:f/m:num/m:nary/m:e") == ["wx"]
    assert found(latex, "//m:nary/m:sub | //m:f/m:den") == ["i", "2"]


def test_a_unit_of_one_letter_is_upright():
    assert found(r"t = 2\,\mathrm{s}", "//m:r[m:rPr/m:nor]")[-1] == "s"


def test_a_long_equation_is_broken_before_a_sign():
    lines = display_omml("a = " + " + ".join(["1234.5678"] * 12))
    texts = ["".join(etree.fromstring(line).itertext()) for line in lines]
    assert len(texts) > 1
    assert all(text.startswith("+") for text in texts[1:])
    assert "".join(texts).count("1234.5678") == 12
