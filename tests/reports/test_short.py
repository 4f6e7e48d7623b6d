"""The short report, and what holds for both lengths."""

import io
import re

import pypdf
import pytest

import eivwidgets as eiv
from eivwidgets.reports import document as doc
from eivwidgets.reports.report import report_bytes
from support.reported import (
    BEYOND_LINES,
    CASES,
    X,
    document_of,
    edited,
    example,
    html_text,
    simulated,
    wire_session,
)

DISCUSSION = "The leads add a resistance of their own, which the intercept shows. " * 8


def blocks(source, kind, **options):
    return [block for block in document_of(source, **options).blocks if isinstance(block, kind)]


def headings(source, **options):
    found = blocks(source, doc.SectionHeading, **options)
    return [doc.plain_text(block.line).split("\u2002")[-1] for block in found if block.level == 2]


@pytest.mark.parametrize(
    "make", [wire_session, *(BEYOND_LINES[name] for name in ("repeats", "series", "titration"))]
)
def test_a_usual_experiment_takes_two_pages(make):
    pdf = report_bytes(make(), "pdf", length="short", discussion=DISCUSSION)
    assert len(pypdf.PdfReader(io.BytesIO(pdf)).pages) <= 2


def test_it_has_what_a_marker_expects_in_order_and_no_working():
    options = {"length": "short", "discussion": DISCUSSION}
    assert headings(wire_session(), **options) == [
        *("Result", "Figure", "Data", "Method", "Derived quantities", "Goodness of fit"),
        "Discussion",
    ]
    text = html_text(wire_session(), **options)
    assert "agrees with the accepted" in text.partition("Figure")[0]
    assert all(words in text for words in ("uncertainty budget", "R2=0.99", "89.8"))
    assert not any(words in text for words in ("calculator", "Monte Carlo", "SHA-256"))


@pytest.mark.parametrize("make", [edited, BEYOND_LINES["curve"], lambda: simulated(70)])
def test_the_appendix_has_every_number_that_the_short_report_leaves_out(make):
    def numbers(**options):
        # The sum of the squared contributions only repeats the budget.
        text = re.sub(r"u\(\w+\)=[^ ]*≈", "", html_text(make(), **options))
        return set(re.findall(r"\d+\.\d{2,} ± [\d.]+|\d\.\d{3,}", text))

    assert numbers() - numbers(length="short", appendix=True) <= {"1.000"}
    assert "Appendix" in headings(make(), length="short", appendix=True)


def test_it_hides_no_what_if_no_point_left_out_and_no_edit():
    text = html_text(edited(), length="short")
    for words in ("Row 3 was left out: “Loose clip”", "Row 5: R is 4.90 Ω", "from 1.27 to 1.25"):
        assert words in text


@pytest.mark.parametrize("length", ["short", "full"])
def test_an_open_doubt_stands_beside_the_result(length):
    session = BEYOND_LINES["doubts"]()
    result = (
        html_text(session, length=length).partition("2\u2002Figure")[0].partition("2 Figure")[0]
    )
    assert result.count("Open doubt.") == 2
    assert result.count("(in doubt)") == 2
    assert "23.3" in result
    assert not re.search(r"\w=[\"(]|kelvin\(|celsius\(", result)


def test_many_points_go_to_the_appendix():
    assert "too many to be listed" in html_text(simulated(200), length="short")
    assert not blocks(simulated(200), doc.TableBlock, length="short")


def test_a_folded_table_holds_each_point_once():
    (table,) = blocks(
        eiv.Data(range(23), [x * x for x in range(23)]), doc.TableBlock, length="short"
    )
    assert len(list(table.rows())) < 12
    ys = [cell for c in table.columns if doc.plain_text(c.heading) == "y" for cell in c.cells]
    assert [int(y) for y in ys if y] == [x * x for x in range(23)]


def test_the_reader_s_log_is_in_the_record():
    prose, _, record = html_text(example("wire")).rpartition("Record")
    assert "Header" in record
    assert "Header" not in prose


@pytest.mark.parametrize(
    ("names", "equation"),
    [
        (("L", "R"), r"R = b + m\,L"),
        (("m", "F"), r"F = b + a\,m"),
        (("L", "T²"), r"T^{2} = b + m\,L"),
        (("1/T", "ln(k)"), r"\ln\left(k\right) = b + m\,(1/T)"),
        (("Length of wire", "U_0"), r"U_{0} = b + m\,x"),
        (("y", "x"), r"y = b + m\,x"),
    ],
)
def test_formulas_use_the_quantities_own_symbols(names, equation):
    data = eiv.Data(X, [2, 4.1, 6, 8.2, 9.9], x_name=names[0], y_name=names[1])
    summary = blocks(data, doc.Paragraph, sections=["result"])[0].line
    assert next(span.text for span in summary if span.kind == "math") == equation


DUSTY = {
    "gain": lambda: eiv.Data(X, [2.1, 3.9, 6.2, 7.8, 10.3], uy=0.1).with_uncertainty(x="gain 1 %"),
    "offset": lambda: example("wire").with_uncertainty(y="offset 0.05"),
    "equal weights": lambda: eiv.Data(X, [2.1, 3.9, 6.2, 7.8, 10.3], 0.1, 0.2),
    "on a line": lambda: eiv.Data([0.1, 0.2, 0.3, 0.7], [0.33, 0.66, 0.99, 2.31], 0.01, 0.02),
    "on a line, with no u": lambda: eiv.Data([0.1, 0.2, 0.3, 0.7], [0.33, 0.66, 0.99, 2.31]),
    **{name: CASES[name] for name in ("wire", "deming", "orthogonal", "shared", "level")},
}


@pytest.mark.parametrize("case", DUSTY)
def test_there_is_no_rounding_dust(case):
    text = html_text(DUSTY[case]())
    assert (
        re.findall(
            r".{30}× ?10(?:⁻(?:¹[²³⁴⁵⁶⁷⁸⁹]|[²³][⁰¹²³⁴⁵⁶⁷⁸⁹])|−(?:1[4-9]|[23]\d))|\.0{12}", text
        )
        == []
    )


def test_one_number_for_all_readings_is_told_with_its_unit(tmp_path):
    data = eiv.Data([20, 35, 50], [0.9, 1.2, 1.4], x_name="L", x_unit="cm").with_uncertainty(x=0.2)
    page = eiv.report(data, tmp_path / "a.html", length="short").read_text(encoding="utf-8")
    assert "Each reading of L has the standard uncertainty 0.2 cm." in page.replace("\u00a0", " ")
