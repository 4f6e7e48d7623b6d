"""What is copied for pasting into a document."""

import pytest

import eivwidgets as eiv
from eivwidgets.reports.clipboard import clip, table_names
from support.reported import BEYOND_LINES, Page, X, edited, wire_session


def test_the_figure_is_a_png_also_inside_html():
    copied = clip(wire_session(), "figure")
    assert copied["image/png"].startswith(b"\x89PNG")
    assert Page(copied["text/html"]).tags[0][1]["src"].startswith("data:image/png;base64,")


def test_the_result_has_its_numbers_and_hides_no_point_left_out():
    copied = clip(wire_session(), "result")
    assert "Slope m = 0.05576 ± 0.00070 Ω/cm\n" in copied["text/plain"]
    assert "<i>ρ</i>" in copied["text/html"]
    assert "budget" not in copied["text/plain"]
    assert "1 row was left out" in clip(edited(), "result")["text/plain"]


def test_a_table_suits_a_spreadsheet_and_a_name_stays_text():
    data = eiv.Data(X, [-2e-7, 4e-7, 6e-7, 8e-7, 9e-7], x_name="=A1", y_name="<b>")
    copied = clip(data, "data")
    assert copied["text/plain"].splitlines()[:2] == ["Row\t'=A1\t<b>", "1\t1.00\t-2e-7"]
    assert "Row =A1 <b>" in Page(copied["text/html"]).text


@pytest.mark.parametrize("make", [wire_session, BEYOND_LINES["shared parameter"]])
def test_each_table_that_is_offered_can_be_copied(make):
    source = make()
    names = table_names(source)
    assert "data" in names
    assert any(name.startswith("budget of") for name in names)
    assert all("<table" in clip(source, name)["text/html"] for name in names)
