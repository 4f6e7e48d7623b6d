"""A course's folder that was written for the release still works."""

from pathlib import Path

import numpy as np
import pypdf
import pytest
from PIL import Image

import eivwidgets as eiv

MARKDOWN = {
    "report.md.j2": "opening closing",
    "sections/result.md.j2": "summary headline meaning cautions",
    "sections/data.md.j2": "source uncertainties readings points matrices",
    "sections/figure.md.j2": "figure",
    "sections/method.md.j2": "choice matrices shared",
    "sections/working.md.j2": "principle terms sums line uncertainties",
    "sections/goodness.md.j2": "test warnings",
    "sections/limits.md.j2": "influence methods conventions monte_carlo",
    "sections/derived.md.j2": "formula derivatives budget comparison",
    "sections/what_ifs.md.j2": "left_out edits what_ifs pins",
    "sections/discussion.md.j2": "discussion",
    "sections/record.md.j2": "record",
}


@pytest.fixture
def session():
    return eiv.Session.load(Path(__file__).parent / "sessions" / "pendulum.eiv")


@pytest.fixture
def extend(put):
    """Adds a mark to each of a file's blocks, in the given form, and gives the marks."""

    def write(name, blocks, form="MARK"):
        stem = Path(name).name.partition(".")[0]
        marks = {block: f"Z{stem}0{block}Z".replace("_", "") for block in blocks.split()}
        text = f'{{% extends "eivwidgets/{name}" %}}\n'
        for block, mark in marks.items():
            own = form.replace("MARK", mark)
            text += f"{{% block {block} %}}\n{{{{ super() }}}}\n\n{own}\n\n{{% endblock %}}\n"
        put(f"course/{name}", text)
        return list(marks.values())

    return write


def missing(marks, text):
    return [mark for mark in marks if mark not in text]


def test_each_markdown_block_is_used_and_has_the_fit_and_the_data(session, extend, shown):
    form = "MARK {{ fit.dof }} {{ data.x_name }}"
    marks = [mark for name, blocks in MARKDOWN.items() for mark in extend(name, blocks, form)]
    data = session.measured
    linked = eiv.fit(eiv.Data(data.x, data.y, x_name="L"), cov_y=np.diag(data.uy**2) + 1e-5)
    text = shown(eiv.report(session, "all.html", templates="course"))
    text += shown(eiv.report(linked, "cov.html", templates="course", sections=["data", "method"]))
    assert missing([f"{mark} {len(data) - 2} L" for mark in marks], text) == []


def test_the_names_that_last(put, shown):
    put(
        "course/sections/record.md.j2",
        """A {{ fit.intercept | pm(fit.u_intercept, data.y_unit | unit) }}
B {{ fit.slope | digits(3) }} C {{ data.y_unit | unit }} D {{ data | length }} E {{ "*a*" }}
F ${{ fit.slope | digits(3) | tex }}$ G

{{ room(2) }}

{{ page_break() }}
""",
    )
    path = eiv.report(eiv.read("wire.csv"), "a.html", templates="course", sections=["record"])
    assert "A 0.413 ± 0.035 Ω B 0.0558 C Ω D 6 E *a* F 0.0558" in shown(path)
    assert "<math" in path.read_text(encoding="utf-8")


def test_each_cell_of_a_notebook(session, extend):
    marks = extend("cells.py.j2", "data fit figure simulation derived what_ifs explore", "# MARK")
    path = eiv.report(session, "all.ipynb", templates="course")
    assert missing(marks, path.read_text(encoding="utf-8")) == []


def test_the_page_its_style_and_its_logo(extend, put):
    marks = extend("page.html.j2", "style extra_style header footer", "/* MARK */")
    put("course/page.css", ".own-style { color: red }")
    Image.new("RGB", (40, 20), "red").save("course/logo.png")
    path = eiv.report(eiv.read("wire.csv"), "a.html", templates="course", sections=["result"])
    assert missing([*marks, ".own-style", "data:image/png"], path.read_text(encoding="utf-8")) == []


def test_the_page_of_a_pdf(extend, put):
    pytest.importorskip("typst")
    marks = extend("page.typ.j2", "page style functions header footer")
    put("course/words.j2", '{% set page = {"paper": "us-letter"} %}')
    path = eiv.report(eiv.read("wire.csv"), "a.pdf", templates="course", sections=["result"])
    pages = pypdf.PdfReader(path).pages
    assert missing(marks, "".join(page.extract_text() for page in pages)) == []
    assert pages[0].mediabox.upper_right == (612, 792)


def test_the_words(session, put, shown):
    words = {
        "page": "title",
        "sections": "result data figure method goodness limits derived what_ifs discussion record",
        "captions": "table figure",
        "methods": "york",
        "short_methods": "york wls ols",
        "handout": "key",
    }
    own = {g: {key: f"Z{g}0{key}Z" for key in keys.split()} for g, keys in words.items()}
    put("course/words.j2", "\n".join(f"{{% set {g} = {texts} %}}" for g, texts in own.items()))
    eiv.handout("wire.csv", "out", templates="course")
    text = shown(eiv.report(session, "a.html", templates="course", sections=list(own["sections"])))
    text += shown("out/students/handout.html") + shown("out/keys/handout.html")
    assert missing([mark for texts in own.values() for mark in texts.values()], text) == []


def test_the_sheet_and_the_key(extend, shown):
    sheet = extend("sheet.md.j2", "student data method tasks", "MARK {{ data | length }}")
    key = extend("key.md.j2", "student truth", "MARK {{ fit.dof }}")
    eiv.handout("wire.csv", "out", ["s1"], templates="course")
    assert missing([f"{mark} 6" for mark in sheet], shown("out/students/s1.html")) == []
    assert missing([f"{mark} 4" for mark in key], shown("out/keys/s1.html")) == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("sections/record.md.j2", "{{ slop }}"),
        ("record.md.j2", '{% extends "eivwidgets/sections/record.md.j2" %}'),
        ("report.md.j2", '{% extends "eivwidgets/report.md.j2" %}{% block end %}{% endblock %}'),
    ],
    ids=["unknown_name", "misplaced_file", "misspelt_block"],
)
def test_a_fault_is_refused_with_its_file(name, text, put):
    put(f"course/{name}", text)
    with pytest.raises(eiv.InputError, match=Path(name).name):
        eiv.report(eiv.read("wire.csv"), "a.html", templates="course", sections=["record"])
