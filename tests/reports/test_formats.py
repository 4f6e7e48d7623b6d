"""What holds for every format, and between them."""

import errno
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.formatting import format_pair
from eivwidgets.reports import document as doc
from eivwidgets.reports.report import report_bytes
from eivwidgets.reports.sections import section_titles
from eivwidgets.reports.writers.mathml import tree_of
from eivwidgets.session.state import ReportText
from support.reported import (
    BEYOND_LINES,
    CASES,
    Page,
    document_of,
    edited,
    example,
    fit_of,
    html_text,
    mostly_slow,
    notebook_page,
    pdf_text,
    simulated,
    squeezed,
    wire_session,
)

# Those whose text the tests can read back. The Word writer has tests of its own.
FORMATS = ("html", "ipynb", "pdf")
PAIR = r"−?\d+(?:[.,]\d+)?±\d+(?:[.,]\d+)?"


def texts_of(source, **options):
    html, notebook, pdf = (report_bytes(source, format, **options) for format in FORMATS)
    return Page(html).text, notebook_page(notebook).text, pdf_text(pdf)


@pytest.mark.parametrize(
    "case",
    [
        "edited",
        "deming",
        "correlated",
        "timestamps",
        "shared, transformed",
        "matrices",
        "one point",
    ],
)
def test_all_formats_give_the_fit_and_the_same_other_numbers(case):
    source = CASES[case]()
    fit = fit_of(source)
    found = [re.findall(PAIR, re.sub(r"\s*±\s*", "±", text)) for text in texts_of(source)]
    assert found[0] == found[1] == found[2]
    headline = squeezed(format_pair(fit.slope, fit.u_slope))
    assert found[0][:1] == re.findall(PAIR, headline)


@pytest.mark.parametrize("case", mostly_slow([*CASES, *BEYOND_LINES]))
def test_no_formula_fails_and_no_markup_or_missing_number_shows(case):
    blocks = document_of({**CASES, **BEYOND_LINES}[case]()).blocks
    assert all(tree_of(b.latex) for b in blocks if isinstance(b, doc.Equation))
    for paragraph in (b for b in blocks if isinstance(b, doc.Paragraph)):
        assert all(tree_of(span.text) for span in paragraph.line if span.kind == "math")
        text = " ".join(span.text for span in paragraph.line if span.kind != "math")
        assert not re.search(
            r"\$|\*\*|\\|&#|\b(None|nan|inf|undefined|False)\b|[\ufff9\ufffc]", text
        )


@pytest.mark.parametrize("format", FORMATS)
def test_each_kind_of_source_is_written(format, tmp_path):
    session = wire_session()
    explorer = type("Explorer", (), {"session": session})()
    for source in (explorer, session, session.fit, session.measured):
        path = eiv.report(source, tmp_path / f"wire.{format.upper()}")
        content = path.read_bytes()
        text = pdf_text(content) if format == "pdf" else content.decode("utf-8")
        assert "0.05576±0.00070" in squeezed(text)
    assert len(list(tmp_path.iterdir())) == 1


def test_the_same_session_gives_the_same_html_also_once_saved(tmp_path):
    session = edited()
    session.save(tmp_path / "wire.eiv")
    first, second = (
        report_bytes(s, "html") for s in (session, eiv.Session.load(tmp_path / "wire.eiv"))
    )
    assert re.sub(rb"<time>.*?<", b"", first) == re.sub(rb"<time>.*?<", b"", second)


def test_the_html_refers_to_no_other_file():
    content = report_bytes(edited(), "html")
    tags = Page(content).tags
    addresses = [
        value for _, given in tags for key, value in given.items() if key in ("src", "href")
    ]
    assert addresses
    assert all(address.startswith("data:") for address in addresses)
    assert not re.search(rb"@import|url\((?!#|[\"']?data:)", content.split(b"</head>")[0])
    assert sum(tag == "math" for tag, _ in tags) > 20


@pytest.mark.parametrize("format", FORMATS)
def test_a_report_does_not_give_away_the_folder_of_the_data(format):
    folder = example_path("wire").parent.name.encode()
    assert folder + b"/" not in report_bytes(edited(), format)


def test_sections_come_in_order_and_are_numbered_without_gaps():
    def headings(source, **options):
        blocks = document_of(source, **options).blocks
        return [doc.plain_text(b.line) for b in blocks if getattr(b, "level", 0) == 2]

    titles = section_titles().values()
    assert headings(edited(), discussion="Done.") == [
        f"{i}\u2002{t}" for i, t in enumerate(titles, 1)
    ]
    assert headings(example("wire"))[5:] == ["6\u2002What limits the result", "7\u2002Record"]
    assert headings(edited(), sections=["method", "result"]) == ["1\u2002Result", "2\u2002Method"]
    assert headings(edited(), sections=(name for name in ["data"])) == ["1\u2002Data"]


def test_the_session_s_text_is_used_unless_a_keyword_replaces_it():
    session = wire_session()
    session.amend(report=ReportText("Its title", "s001", "Its *words*.", ("method",)))
    text = html_text(session)
    assert all(words in text for words in ("Its title", "s001", "Its words."))
    assert "calculator" not in text
    text = html_text(session, title="Another", author="", discussion="")
    assert "Another" in text
    assert not any(words in text for words in ("Its title", "s001", "Discussion"))


def test_the_decimal_comma_reaches_every_number():
    session = edited()
    session.configure(method="wls")
    sections = [name for name in section_titles() if name != "record"]
    html, notebook, pdf = texts_of(session, decimal=",", sections=sections)
    slope = format_pair(session.measured_fit.slope, session.measured_fit.u_slope)
    for text in (html, notebook, pdf):
        assert squeezed(slope.replace(".", ",")) in squeezed(text)
        assert re.findall(r".{9}\d\.\d.{9}", text) == []


def test_the_decimal_comma_reaches_the_constants_of_a_formula():
    session = eiv.Session(example("wire"), model="a * L^1.5 + c")
    session.derive("q", "2.75 * c^2")
    text = html_text(session, decimal=",", sections=["result", "derived"])
    assert all(number in text for number in ("1,5", "2,75"))
    assert re.findall(r"\d\.\d", text) == []


def test_long_tables_stop_at_200_rows_and_say_so():
    data = simulated(210)
    for text in texts_of(data):
        assert "Onlythefirst200of210rowsareprinted" in squeezed(text)
    tables = [block for block in document_of(data).blocks if isinstance(block, doc.TableBlock)]
    (points,) = (table for table in tables if table.name == "data")
    rows = [row for c in points.columns if doc.plain_text(c.heading) == "Row" for row in c.cells]
    assert rows == [str(row) for row in range(1, 201)]
    assert "Only the first" not in html_text(simulated(200))


def test_a_report_of_100_000_points_stays_small():
    data = simulated(100_000)
    assert len(report_bytes(data, "html", live=False)) < 1_000_000
    assert len(report_bytes(data, "pdf")) < 1_500_000


def test_the_data_file_is_never_written_to(tmp_path):
    original = example_path("wire").read_bytes()
    (tmp_path / "wire.csv").write_bytes(original)
    (tmp_path / "wire.html").hardlink_to(tmp_path / "wire.csv")
    (tmp_path / "wire.svg").hardlink_to(tmp_path / "wire.csv")
    data = eiv.read(tmp_path / "wire.csv")
    for source in (data, eiv.fit(data), eiv.Session(data.transform(y="R^2"))):
        for write, name in ((eiv.report, "wire.html"), (eiv.figure, "wire.svg")):
            with pytest.raises(eiv.InputError, match="the data came from"):
                write(source, tmp_path / name)
    with pytest.raises(eiv.InputError, match=r"\.html, \.ipynb, \.pdf or \.docx"):
        eiv.report(data, tmp_path / "wire.csv")
    assert (tmp_path / "wire.csv").read_bytes() == original


@pytest.mark.parametrize(
    ("arguments", "mentions"),
    [
        ({"source": "wire.csv"}, "eiv.read"),
        ({"source": eiv.Data([1], [2])}, "Too few points"),
        ({"source": eiv.Session()}, "Too few points"),
        ({"path": None}, "not a file name"),
        ({"path": Path("absent", "wire.html")}, "folder does not exist"),
        ({"title": 5}, "title=5"),
        ({"author": "a" * 1001}, "over 1000"),
        ({"discussion": "a" * 200_001}, "limit is 200000"),
        ({"sections": ["results"]}, "'results' is not a section"),
        ({"decimal": ";"}, "decimal=';'"),
        ({"templates": "absent"}, "not a folder"),
        ({"length": "brief"}, "one of short, full"),
        ({"appendix": "yes"}, "neither True nor False"),
        ({"logo": "absent.png"}, "not a file"),
        ({"logo": __file__}, "not a picture"),
    ],
)
def test_bad_arguments_are_refused_and_write_nothing(arguments, mentions, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(eiv.InputError, match=mentions):
        eiv.report(**{"source": example("wire"), "path": "wire.html", **arguments})
    assert not list(tmp_path.iterdir())


def test_a_full_disk_during_a_pdf_names_the_file(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(eiv.InputError, match=r"wire\.pdf was not written.*No space left"):
        eiv.report(example("wire"), tmp_path / "wire.pdf", length="short")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_html_needs_no_thread_no_process_and_no_further_compiled_package():
    script = """
import os, sys, threading
def refuse(*_):
    raise RuntimeError("not here")
threading.Thread.start = os.fork = refuse
for name in ("typst", "orjson", "lxml", "rpds", "_multiprocessing", "markupsafe._speedups"):
    sys.modules[name] = None
import eivwidgets as eiv
from eivwidgets.reports.report import report_bytes
session = eiv.Session(eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], 0.1, 0.2))
session.derive("d", "2 * slope")
assert b"Monte Carlo" in report_bytes(session, "html")
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_without_typst_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(eiv.InputError, match=r"eivwidgets\[pdf\]"):
        eiv.report(example("wire"), tmp_path / "wire.pdf")
    assert json.loads(report_bytes(example("wire"), "ipynb"))["cells"]
